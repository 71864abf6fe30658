"""The Lessons menu, the keys that a clicker sends, and bringing the right tab to the front."""

from functools import partial

from PySide6.QtCore import QPoint, QPointF

from fase_gui.files.lessons import read_lessons
from fase_gui.model.compare.variants import with_dictionaries
from fase_gui.model.lesson_player import LessonPlayer
from fase_gui.views.commands import Command
from fase_gui.views.context import AppContext
from fase_gui.views.lessons.card import Invitation, LessonCard

# Outside a lesson, a clicker moves between these iterations. Most of the change comes early.
_MILESTONES = (0, 1, 2, 3, 5, 10, 20, 50, 100, 250, 500, 1000, 2500, 5000)


def install(context: AppContext) -> None:
    player = LessonPlayer(read_lessons(), context.workspace, context)
    player.moved.connect(partial(_show_scene, context, player))
    context.commands.add(
        Command(
            id="lessons",
            text="&Lessons",
            menu="Help",
            toolbar=30,
            labelled=True,
            icon="school-outline",
            tip="Learn the method in short steps. Your own work is kept meanwhile.",
        ),
        Command(
            id="lesson.choose",
            text="&Choose a lesson…",
            run=partial(_choose, context, player),
            menu="Help",
            order=10,
            keys=["Ctrl+L"],
        ),
        Command(
            id="lesson.next",
            text="Next step of the lesson",
            run=partial(_advance, context, player, 1),
            menu="Run",
            order=310,
            keys=["PgDown"],
            tip="Outside a lesson, a leap along the timeline.",
        ),
        Command(
            id="lesson.previous",
            text="Previous step of the lesson",
            run=partial(_advance, context, player, -1),
            menu="Run",
            order=300,
            keys=["PgUp"],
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
            watch=[player.moved],
        ),
    )
    for number, lesson in enumerate(player.lessons):
        context.commands.add(
            Command(
                id=f"lesson.{lesson.name}",
                text=f"{number + 1}. {lesson.title}".replace("&", "&&"),
                run=partial(player.open, number),
                menu="lessons",
                order=number,
                checked=partial(_is_open, player, number),
                watch=[player.moved],
            )
        )
    context.banners += [Invitation(context, player), LessonCard(context, player)]


def _is_open(player: LessonPlayer, number: int) -> bool:
    return player.number == number


def _choose(context: AppContext, player: LessonPlayer) -> None:
    """The list in the middle of the window, for when the toolbar is tucked away."""
    menu, host = context.commands.menus["lessons"], context.host
    size = menu.sizeHint()
    menu.popup(host.mapToGlobal(host.rect().center() - QPoint(size.width(), size.height()) / 2))
    menu.setActiveAction(context.commands[f"lesson.{player.lessons[player.number or 0].name}"])


def _advance(context: AppContext, player: LessonPlayer, direction: int) -> None:
    if player.lesson:
        player.advance(direction)
        return
    timeline = context.workspace.timeline
    stops = sorted({*_MILESTONES, timeline.length})[::direction]
    beyond = (stop for stop in stops if (stop - timeline.iteration) * direction > 0)
    timeline.seek(next(beyond, timeline.iteration))


def _show_scene(context: AppContext, player: LessonPlayer) -> None:
    scene = player.scene
    if scene and scene.compare:
        context.workspace.comparison.show(with_dictionaries(scene.settings, scene.compare))
    context.tab_requested.emit(scene.tab if scene else "Watch")
    context.detail_requested.emit(scene.detail if scene else "PSNR")
    if scene and scene.zoom:
        x, y, context.camera.magnification = scene.zoom
        height, width = context.workspace.experiment.picture.size
        context.camera.look_at(QPointF(x / width, y / height))
