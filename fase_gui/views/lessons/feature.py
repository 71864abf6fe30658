"""The Lessons menu, opening a lesson's file, and the keys that a clicker sends."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QPoint
from PySide6.QtWidgets import QGridLayout, QScrollArea, QWidget

from fase_gui.files.experiments.viewpoint import Viewpoint
from fase_gui.files.glossary import TERMS
from fase_gui.files.lessons import LESSON_SUFFIX, Lesson, read_built_in_lessons
from fase_gui.model.lesson_player import LessonPlayer
from fase_gui.model.notices import Notice
from fase_gui.views.commands import Command
from fase_gui.views.context import AppContext
from fase_gui.views.dialogs import Question
from fase_gui.views.lessons.bar import LessonBar
from fase_gui.views.lessons.card import Invitation, LessonCard
from fase_gui.views.viewpoints import BY_HAND, show_viewpoint
from fase_gui.views.widgets.controls import label, without_mnemonics
from fase_gui.views.widgets.theme import theme

if TYPE_CHECKING:
    from fase_gui.views.lessons.editor import LessonEditor

# Outside a lesson, a clicker moves between these iterations. Most of the change comes early.
_MILESTONES = (0, 1, 2, 3, 5, 10, 20, 50, 100, 250, 500, 1000, 2500, 5000)


class _LessonCommands(QObject):
    """What the lessons' commands do."""

    def __init__(self, context: AppContext, player: LessonPlayer) -> None:
        super().__init__(context)
        self._context, self._player = context, player
        self._editor: LessonEditor | None = None
        self.opened: tuple[Lesson, Path] | None = None
        """The lesson that was last opened from a file."""
        player.staged.connect(self._show)
        context.workspace.documents.lesson_read.connect(self._start_file)

    def _show(self, viewpoint: Viewpoint) -> None:
        show_viewpoint(self._context, viewpoint)

    def _start_file(self, lesson: Lesson, path: Path) -> None:
        self.opened = lesson, path
        self._player.start(lesson)

    def editor(self) -> "LessonEditor":
        from fase_gui.views.lessons.editor import LessonEditor  # few need it, so it stays out of the start

        self._editor = self._editor or LessonEditor(self._context, self._player)
        return self._editor

    def edit(self) -> None:
        """Open the editor: on the lesson that is being played, if there is one."""
        lesson, (opened, path) = self._player.lesson, self.opened or (None, None)
        own_file = lesson is opened and path is not None and path.suffix == LESSON_SUFFIX
        self.editor().edit(lesson, path if own_file else None)

    def choose(self) -> None:
        """Show the menu in the middle of the window, since the toolbar may be hidden."""
        commands, host, lesson = self._context.commands, self._context.host, self._player.lesson
        menu = commands.menus["lessons"]
        size = menu.sizeHint()
        menu.popup(host.mapToGlobal(host.rect().center() - QPoint(size.width(), size.height()) / 2))
        if lessons := self._player.lessons:
            menu.setActiveAction(
                commands[f"lesson.{(lesson if lesson and lesson in lessons else lessons[0]).name}"]
            )

    def confirm(self) -> None:
        if self._player.marked is not None:
            self._player.answer(self._player.marked)

    def click(self, direction: int) -> None:
        """A clicker's button. It has only two, so at a question one marks a choice and the other confirms."""
        player, workspace = self._player, self._context.workspace
        if player.lesson:
            (player.forward if direction > 0 else player.back if player.marked is None else self.confirm)()
        elif self._context.tab == BY_HAND:
            (workspace.by_hand.take if direction > 0 else workspace.by_hand.take_back)()
        else:
            timeline = workspace.timeline
            stops = sorted({*_MILESTONES, timeline.length})[::direction]
            beyond = (stop for stop in stops if (stop - timeline.iteration) * direction > 0)
            timeline.seek(next(beyond, timeline.iteration))

    def show_terms(self) -> None:
        body, scroll = QWidget(), QScrollArea(widgetResizable=True)
        grid = QGridLayout(body)
        grid.setSpacing(10)
        for line, (term, meaning) in enumerate(TERMS.items()):
            grid.addWidget(label(term, "strong"), line, 0)
            grid.addWidget(label(meaning, wrap=True), line, 1)
        grid.setColumnStretch(1, 1)
        scroll.setWidget(body)
        scroll.setAccessibleName("Terms")
        scroll.setFixedSize(theme().px(720), theme().px(400))
        Question(self._context, "Terms", "In a lesson, point at an underlined word.", ["Close"], scroll).ask()


def install(context: AppContext) -> None:
    lessons, errors = read_built_in_lessons()
    for number, error in enumerate(errors):
        notice = Notice(str(error), "error", f"lesson {number}")
        context.started.connect(partial(context.workspace.notices.post, notice))
    player = LessonPlayer(lessons, context.workspace, context)
    actions = _LessonCommands(context, player)
    context.commands.add(
        Command(
            id="lessons",
            text="&Lessons",
            menu="Help",
            toolbar=30,
            labelled=True,
            icon="school-outline",
            tip="Learn the method in short steps, or write a lesson. Your own work is kept meanwhile.",
        ),
        Command(
            id="lesson.choose",
            text="&Choose a lesson…",
            run=actions.choose,
            menu="Help",
            order=10,
            keys=["Ctrl+L"],
        ),
        Command(id="lessons.further", text="&Further reading", menu="lessons", order=100),
        Command(id="lessons.terms", text="&Terms…", run=actions.show_terms, menu="lessons", order=110),
        Command(
            id="lessons.add_step",
            text="&Add this view as a step…",
            run=lambda: actions.editor().add_step(),
            menu="lessons",
            order=200,
            keys=["Ctrl+Shift+A"],
            tip="Write your own lesson. A step keeps the picture, loss, settings, tab, zoom and iteration.",
        ),
        Command(
            id="lessons.edit",
            text="&Edit the lesson…",
            run=actions.edit,
            menu="lessons",
            order=210,
            tip="Change, reorder and save the steps of the open lesson, or of the one that you are writing.",
        ),
        Command(
            id="lesson.next",
            text="Next step of the lesson",
            run=partial(actions.click, 1),
            menu="Run",
            order=310,
            keys=["PgDown"],
            tip="At a question, it marks the next choice. Outside a lesson, it leaps along the timeline.",
        ),
        Command(
            id="lesson.previous",
            text="Previous step of the lesson",
            run=partial(actions.click, -1),
            menu="Run",
            order=300,
            keys=["PgUp"],
            tip="At a question, it confirms the marked choice.",
        ),
        Command(
            id="lesson.confirm",
            text="Confirm the marked choice",
            run=actions.confirm,
            menu="Run",
            order=320,
            keys=["Return", "Enter"],
            enabled=lambda: player.marked is not None,
            watch=[player.changed],
        ),
        Command(
            id="lesson.leave",
            text="&Back to my work",
            run=player.leave,
            menu="lessons",
            order=900,
            icon="close",
            keys=["Ctrl+Shift+L"],
            tip="Leave the lessons. Your picture, mask, settings and undo history return as you left them.",
            enabled=lambda: player.lesson is not None,
            watch=[player.changed],
        ),
    )
    for order, lesson in enumerate(lessons):
        number = [each for each in lessons if each.core == lesson.core].index(lesson) + 1
        context.commands.add(
            Command(
                id=f"lesson.{lesson.name}",
                text=without_mnemonics(f"{number}. {lesson.title}"),
                run=partial(player.start, lesson),
                menu="lessons" if lesson.core else "lessons.further",
                order=order,
                checked=partial(_is_open, player, lesson),
                watch=[player.changed],
            )
        )
    context.bars.append(LessonBar(context, player))
    context.banners += [Invitation(context, player), LessonCard(player)]


def _is_open(player: LessonPlayer, lesson: Lesson) -> bool:
    return player.lesson is lesson
