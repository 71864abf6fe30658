"""The timeline, the inspected area and cancelling."""

from functools import partial

from PySide6.QtCore import Qt

from fase_gui.model.timeline import SPEEDS, Timeline
from fase_gui.views.commands import Command
from fase_gui.views.shell import Shell


def install(shell: Shell) -> None:
    timeline, focus, jobs = shell.workspace.timeline, shell.workspace.focus, shell.workspace.jobs
    shell.commands.add(
        Command(
            id="run.play",
            text="&Play or pause",
            run=timeline.toggle,
            menu="Run",
            icon="play",
            hold=(Qt.Key.Key_Space, partial(_space, shell)),
        ),
        Command(
            id="run.first",
            text="First iteration",
            run=partial(timeline.seek, 0),
            menu="Run",
            order=10,
            icon="skip-backward",
            keys=["Home"],
        ),
        Command(
            id="run.back",
            text="Step back",
            run=partial(timeline.step, -1),
            menu="Run",
            order=20,
            icon="step-backward",
            keys=["Left"],
        ),
        Command(
            id="run.forward",
            text="Step forward",
            run=partial(timeline.step, 1),
            menu="Run",
            order=30,
            icon="step-forward",
            keys=["Right"],
        ),
        Command(
            id="run.last",
            text="Last iteration",
            run=lambda: timeline.seek(timeline.length),
            menu="Run",
            order=40,
            icon="skip-forward",
            keys=["End"],
        ),
        Command(
            id="run.slower",
            text="Slower",
            run=partial(_shift_speed, timeline, -1),
            menu="Run",
            order=100,
            keys=["<"],
        ),
        Command(
            id="run.faster",
            text="Faster",
            run=partial(_shift_speed, timeline, 1),
            menu="Run",
            order=110,
            keys=[">"],
        ),
        Command(
            id="area.previous",
            text="Previous area",
            run=partial(focus.step, -1),
            menu="Run",
            order=200,
            icon="chevron-left",
            keys=[","],
        ),
        Command(
            id="area.next",
            text="Next area",
            run=partial(focus.step, 1),
            menu="Run",
            order=210,
            icon="chevron-right",
            keys=["."],
        ),
        Command(
            id="run.cancel",
            text="&Cancel",
            run=jobs.stop,
            menu="Run",
            order=900,
            keys=["Ctrl+."],
            enabled=lambda: any(job.title for job in jobs.busy),
            watch=[jobs.changed],
        ),
    )


def _space(shell: Shell, down: bool) -> None:
    """Held while dragging, Space pans. Tapped, it plays or pauses."""
    if not down and not shell.toolbox.pan_key_used and shell.host.isActiveWindow():
        shell.workspace.timeline.toggle()
    shell.toolbox.set(pan_key_down=down, pan_key_used=False)


def _shift_speed(timeline: Timeline, direction: int) -> None:
    beyond = [speed for speed in SPEEDS[::direction] if (speed - timeline.speed) * direction > 0]
    if beyond:
        timeline.set_speed(beyond[0])
