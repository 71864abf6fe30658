"""The Lessons menu, the keys that a clicker sends, and bringing the right tab to the front."""

from functools import partial

from PySide6.QtCore import QPoint, QPointF

from fase_gui.files.lessons import read_lessons
from fase_gui.model.compare.variants import with_dictionaries
from fase_gui.model.course import Course
from fase_gui.views.commands import Command
from fase_gui.views.lessons.card import Invitation, LessonCard
from fase_gui.views.shell import Shell

# Outside a lesson, a clicker moves between these iterations. Most of the change comes early.
_MILESTONES = (0, 1, 2, 3, 5, 10, 20, 50, 100, 250, 500, 1000, 2500, 5000)


def install(shell: Shell) -> None:
    course = Course(read_lessons(), shell.workspace, shell)
    course.moved.connect(partial(_show_scene, shell, course))
    shell.commands.add(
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
            run=partial(_choose, shell, course),
            menu="Help",
            order=10,
            keys=["Ctrl+L"],
        ),
        Command(
            id="lesson.next",
            text="Next step of the lesson",
            run=partial(_advance, shell, course, 1),
            menu="Run",
            order=310,
            keys=["PgDown"],
            tip="Outside a lesson, a leap along the timeline.",
        ),
        Command(
            id="lesson.previous",
            text="Previous step of the lesson",
            run=partial(_advance, shell, course, -1),
            menu="Run",
            order=300,
            keys=["PgUp"],
        ),
        Command(
            id="lesson.leave",
            text="&Back to my work",
            run=course.leave,
            menu="lessons",
            order=900,
            icon="close",
            keys=["Ctrl+Shift+L"],
            tip="Leave the lessons. Your picture, mask, settings and undo history return as you left them.",
            enabled=lambda: course.lesson is not None,
            watch=[course.moved],
        ),
    )
    for number, lesson in enumerate(course.lessons):
        shell.commands.add(
            Command(
                id=f"lesson.{lesson.name}",
                text=f"{number + 1}. {lesson.title}".replace("&", "&&"),
                run=partial(course.open, number),
                menu="lessons",
                order=number,
                checked=partial(_is_open, course, number),
                watch=[course.moved],
            )
        )
    shell.banners += [Invitation(shell, course), LessonCard(shell, course)]


def _is_open(course: Course, number: int) -> bool:
    return course.number == number


def _choose(shell: Shell, course: Course) -> None:
    """The list in the middle of the window, for when the toolbar is tucked away."""
    menu, host = shell.commands.menus["lessons"], shell.host
    size = menu.sizeHint()
    menu.popup(host.mapToGlobal(host.rect().center() - QPoint(size.width(), size.height()) / 2))
    menu.setActiveAction(shell.commands[f"lesson.{course.lessons[course.number or 0].name}"])


def _advance(shell: Shell, course: Course, direction: int) -> None:
    if course.lesson:
        course.advance(direction)
        return
    timeline = shell.workspace.timeline
    stops = sorted({*_MILESTONES, timeline.length})[::direction]
    beyond = (stop for stop in stops if (stop - timeline.iteration) * direction > 0)
    timeline.seek(next(beyond, timeline.iteration))


def _show_scene(shell: Shell, course: Course) -> None:
    scene = course.scene
    if scene and scene.compare:
        shell.workspace.comparison.show(with_dictionaries(scene.settings, scene.compare))
    shell.tab_requested.emit(scene.tab if scene else "Watch")
    shell.detail_requested.emit(scene.detail if scene else "PSNR")
    if scene and scene.zoom:
        x, y, shell.camera.magnification = scene.zoom
        height, width = shell.workspace.experiment.picture.size
        shell.camera.look_at(QPointF(x / width, y / height))
