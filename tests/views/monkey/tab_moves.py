"""Moves of several steps, for what lies so deep in a tab or a dialog that chance seldom leads there."""

from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest

from fase_gui.files.lessons import LESSON_SUFFIX
from fase_gui.views.lessons.card import LessonCard
from fase_gui.views.lessons.editor import LessonEditor
from fase_gui.views.widgets.figure import Figure

from . import hands
from .moves import TEXTS


def _go_to(monkey, tab):
    """The tab's page, unless a question or a lesson has kept it from coming to the front."""
    monkey.give_command(f"tab.{tab}")
    page = monkey.app.window.pages.get(tab)
    return page if page and page.main.isVisible() else None


def _go_to_compare_page(monkey, number):
    page = _go_to(monkey, "Compare")
    if page and (bar := page.side.details.bar).isVisible():
        monkey.log(f"compare, page {number}")
        hands.click(bar, bar.tabRect(number).center())
        return page.side.details.pages.get(bar.tabText(number))
    return None


def _click(monkey, widget):
    if widget.isVisible():
        monkey.log(f"click {widget.accessibleName()!r}")
        hands.click(widget, widget.rect().center())


def _have_a_loss(monkey):
    if not monkey.app.experiment.mask.any() and _go_to(monkey, "Watch"):
        monkey.paint()


def compare(monkey):
    if panel := _go_to_compare_page(monkey, monkey.random.randrange(3)):
        monkey.use_inside(panel)


def retouch(monkey):
    """Several strokes in a row, with changes to the last fill between them."""
    monkey.give_command("tab.Retouch")
    changes = ("retouch.again", "retouch.source", "retouch.anywhere", "retouch.split", "edit.undo")
    for _ in range(monkey.random.randint(1, 5)):
        monkey.paint()
        if monkey.random.random() < 0.5:
            monkey.linger()
        if monkey.random.random() < 0.4:
            monkey.give_command(monkey.random.choice(changes))
            monkey.use_popups()


def work_by_hand(monkey):
    if page := _go_to(monkey, "By hand"):
        random, plot = monkey.random, page.main.plot
        monkey.use_inside(page.corner)
        figures = plot, page.main.cards, page.main.both_ways, page.main.table
        monkey.use(random.choice([figure for figure in figures if figure.isVisible()]))
        edge = plot.edge_x(random.choice(monkey.app.workspace.by_hand.setup.gap))
        grip = QPoint(round(edge), round(plot.plot_box().center().y()))
        monkey.log(f"drag the gap from {grip.toTuple()}")
        hands.drag(plot, [grip, monkey.place(plot)])


def follow_lesson(monkey):
    """Far enough into a lesson to meet a question, which it answers with the mouse or a clicker."""
    card, random = monkey.app.window.findChild(LessonCard), monkey.random
    if not card.isVisible():
        monkey.give_command(f"lesson.{random.choice(['tour', 'formulas', 'decay', 'gamma'])}")
    for keys in random.choices(["PgDown", "PgDown", "PgUp", "Return"], k=3):
        monkey.log(f"key {keys}")
        hands.press(monkey.app.window, keys)
    if choices := [choice for choice in card.choices if choice.isVisible()]:
        monkey.use(random.choice(choices))


def write_lesson(monkey):
    monkey.give_command(monkey.random.choice(["lessons.add_step", "lessons.add_step", "lessons.edit"]))
    if editor := monkey.app.window.findChild(LessonEditor):
        if editor.isVisible() and monkey.random.random() < 0.8:
            QTest.keyClicks(editor.form.text, monkey.random.choice(TEXTS))
        for _ in range(4):
            if editor.isVisible():
                monkey.use_dialog(editor)


def finish_lesson(monkey):
    """Complete every step of the draft, save or try it, and open what was saved."""
    monkey.give_command("lessons.add_step")
    editor, random = monkey.app.window.findChild(LessonEditor), monkey.random
    if not (editor and editor.isVisible()):
        return
    form, name = editor.form, f"out{random.randint(1, 4)}{LESSON_SUFFIX}"
    monkey.log("complete the lesson")
    if random.random() < 0.5:
        _click(monkey, form.asks)
    for number in range(editor.steps.count()):
        editor.steps.setCurrentRow(number)
        for field in (editor.title, form.text, form.reason, *form.choices):
            if field.isVisible() and not (field.property("text") or field.property("plainText")):
                QTest.keyClicks(field, random.choice(TEXTS) + random.choice("abc"))
    monkey.wanted_file = name
    _click(monkey, random.choice([editor.save, editor.save, editor.play]))
    editor.close()
    monkey.app.activate()
    monkey.check()
    if (monkey.folder / name).exists():
        monkey.wanted_file = name
        monkey.give_command("file.open")


def sweep(monkey):
    _have_a_loss(monkey)
    if panel := _go_to_compare_page(monkey, 1):
        monkey.use_inside(panel)
        monkey.check()
        monkey.use_inside(panel)


def compare_on_other_pictures(monkey):
    _have_a_loss(monkey)
    if panel := _go_to_compare_page(monkey, 2):
        _click(monkey, panel.pictures)
        if (menu := panel.pictures.menu()).isVisible():
            hands.pick(menu, menu.actions()[0])
            monkey.app.activate()
        monkey.check()
        monkey.use_inside(panel)


def work_in_a_tab(monkey):
    """Use a tab, and stay until its results are checked."""
    _have_a_loss(monkey)
    tab = monkey.random.choice(["Dictionary", "Cost", "By hand", "Retouch"])
    if page := _go_to(monkey, tab):
        if tab == "Retouch":
            monkey.paint()
        else:
            monkey.use_inside(page.main)
        monkey.check()


def export_figure(monkey):
    """Export or copy a panel or plot from its menu, or export the whole comparison."""
    random = monkey.random
    tab = random.choice(["Watch", "Compare", "Compare", "Dictionary", "Cost"])
    _go_to(monkey, tab)
    monkey.check()
    figures = [w for w in monkey.widgets(monkey.app.window) if isinstance(w, Figure)]
    if tab == "Compare" and random.random() < 0.5:
        monkey.give_command(f"compare.{random.choice(['figure', 'figure', 'scores', 'areas'])}")
    elif figures:
        figure = random.choice(figures)
        monkey.log(f"menu of {figure.accessibleName()!r}")
        figure.setFocus()
        hands.press(figure, "Shift+F10")


QUICK_MOVES = {compare: 3, retouch: 3, work_by_hand: 2.5, follow_lesson: 2.5, write_lesson: 1}
"""Each move's share, beside about a hundred for the general ones."""
SLOW_MOVES = {
    work_in_a_tab: 1.2,
    export_figure: 0.8,
    sweep: 0.5,
    compare_on_other_pictures: 0.5,
    finish_lesson: 0.4,
}
"""These wait for results, or for matplotlib."""
