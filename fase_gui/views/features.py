"""Everything that the window is made of. A new tab or feature is one line here.

A name is "module:function" inside `fase_gui.views`. A tab's module is imported when it is first shown.
"""

TABS = {
    # title: a function from the Shell to a Page
    "Watch": "watch.tab:build",
    "Compare": "compare.tab:build",
    "Dictionary": "dictionary.tab:build",
    "Cost": "cost.tab:build",
}

FEATURES = (
    # Functions of the Shell that add commands. They run before the window shows, so they must be quick.
    "menus.file:install",
    "menus.recent:install",
    "menus.save:install",
    "menus.attachments:install",
    "figures:install",
    "menus.edit:install",
    "menus.copy:install",
    "menus.view:install",
    "menus.run:install",
    "menus.help:install",
    "compare.commands:install",
    "dictionary.commands:install",
    "lessons.feature:install",
    "animation.feature:install",
)
