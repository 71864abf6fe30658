"""The command that exports an animation."""

from functools import partial
from pathlib import Path

from fase_gui.files.animations import KINDS
from fase_gui.views.animation.recorder import FrameRenderer
from fase_gui.views.commands import Command
from fase_gui.views.context import AppContext
from fase_gui.views.dialogs import ask_to_save


def install(context: AppContext) -> None:
    workspace, recorder = context.workspace, FrameRenderer(context)
    context.commands.add(
        Command(
            id="file.animate",
            text="Export an a&nimation…",
            run=partial(_export, context, recorder),
            menu="File",
            order=305,
            icon="movie-open-outline",
            tip="The run as a GIF or an animated WebP for slides, with the inspected area in detail.",
            enabled=lambda: (
                not recorder.job.busy and workspace.solver.is_current and workspace.inspected.area is not None
            ),
            watch=[workspace.jobs.changed, workspace.solver.settled, workspace.inspected.changed],
        )
    )


def _export(context: AppContext, recorder: FrameRenderer) -> None:
    name = f"{Path(context.workspace.experiment.picture.name).stem}-run.gif"
    path = ask_to_save(context, "Export an animation", name, KINDS)
    if path and (area := context.workspace.inspected.area):
        recorder.record(path, area)
