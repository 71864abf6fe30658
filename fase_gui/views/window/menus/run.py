"""The Run menu: playback, the choice of the inspected area, and cancelling."""

from functools import partial

from PySide6.QtCore import Qt

from fase_gui.model.timeline import SPEEDS, Timeline
from fase_gui.views.commands import TIMELINE, Command
from fase_gui.views.context import AppContext


def install(context: AppContext) -> None:
    workspace = context.workspace
    timeline, inspected, jobs = workspace.timeline, workspace.inspected, workspace.jobs
    context.commands.add(
        Command(
            id="run.play",
            text="&Play or pause",
            run=timeline.toggle,
            menu="Run",
            icon="play",
            hold=(Qt.Key.Key_Space, partial(_space, context)),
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
        group=TIMELINE,
    )
    context.commands.add(
        Command(
            id="area.previous",
            text="Previous area",
            run=partial(inspected.step, -1),
            menu="Run",
            order=200,
            icon="chevron-left",
            keys=[","],
        ),
        Command(
            id="area.next",
            text="Next area",
            run=partial(inspected.step, 1),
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


def _space(context: AppContext, down: bool) -> None:
    """Held while dragging, Space pans. Tapped, it plays or pauses."""
    if not down and not context.toolbox.pan_key_used and context.host.isActiveWindow():
        context.commands["run.play"].trigger()
    context.toolbox.set(pan_key_down=down, pan_key_used=False)


def _shift_speed(timeline: Timeline, direction: int) -> None:
    beyond = [speed for speed in SPEEDS[::direction] if (speed - timeline.speed) * direction > 0]
    if beyond:
        timeline.set_speed(beyond[0])
