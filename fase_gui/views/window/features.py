"""The lists of the window's tabs and features. A new one is one line here.

A name is "module:function" inside `fase_gui.views`. A tab's module is imported when it is first shown.
"""

TABS = {
    # title: a function from the AppContext to a TabPage
    "Watch": "tabs.watch.tab:build",
    "By hand": "tabs.by_hand.tab:build",
    "Compare": "tabs.compare.tab:build",
    "Dictionary": "tabs.dictionary.tab:build",
    "Cost": "tabs.cost.tab:build",
    "Retouch": "tabs.retouch.tab:build",
}

FEATURES = (
    # Functions of the AppContext that add commands. They run before the window shows, so must be quick.
    "window.menus.file:install",
    "window.menus.recent:install",
    "window.menus.save:install",
    "window.menus.attachments:install",
    "figure_export:install",
    "window.menus.edit:install",
    "window.menus.copy:install",
    "window.menus.view:install",
    "window.menus.run:install",
    "window.menus.help:install",
    "tabs.retouch.commands:install",
    "tabs.compare.commands:install",
    "tabs.dictionary.commands:install",
    "viewpoints:install",
    "lessons.feature:install",
    "animation.feature:install",
)
