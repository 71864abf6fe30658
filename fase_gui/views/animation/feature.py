"""The command that exports an animation."""

from functools import partial
from pathlib import Path

from fase_gui.files.animations import KINDS
from fase_gui.model.notices import Notice
from fase_gui.views.animation.recorder import Recorder
from fase_gui.views.commands import Command
from fase_gui.views.dialogs import ask_to_save, finishes
from fase_gui.views.shell import Shell


def install(shell: Shell) -> None:
    workspace, recorder = shell.workspace, Recorder(shell)
    recorder.finished.connect(
        lambda path: workspace.notices.post(Notice(f"Exported {path.name}.", "done", "export"))
    )
    shell.guards.insert(0, partial(finishes, shell, recorder.job))
    shell.commands.add(
        Command(
            id="file.animate",
            text="Export an a&nimation…",
            run=partial(_export, shell, recorder),
            menu="File",
            order=305,
            icon="movie-open-outline",
            tip="The run as a GIF or an animated WebP for slides, with the inspected area in detail.",
            enabled=lambda: workspace.solver.is_current and workspace.focus.area is not None,
            watch=[workspace.solver.job.busy_changed, workspace.solver.settled, workspace.focus.changed],
        )
    )


def _export(shell: Shell, recorder: Recorder) -> None:
    name = f"{Path(shell.workspace.experiment.picture.name).stem}-run.gif"
    path = ask_to_save(shell, "Export an animation", name, KINDS)
    if path and (area := shell.workspace.focus.area):
        recorder.record(path, area)
