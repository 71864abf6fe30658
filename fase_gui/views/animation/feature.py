"""The command that exports an animation, and its options."""

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QFormLayout, QWidget

from fase_gui.files.animations import KINDS, PANELS, AnimationOptions
from fase_gui.model.animation import plan_frames
from fase_gui.views.animation.exporter import AnimationExporter
from fase_gui.views.commands import Command
from fase_gui.views.context import AppContext
from fase_gui.views.dialogs import Question, ask_to_save
from fase_gui.views.widgets.controls import Button, Choice
from fase_gui.views.widgets.layouts import row

_SECONDS = (None, 3, 5, 10, 20, 30, 60)
_WIDTHS = (640, 1024, 1280, 1920)


def install(context: AppContext) -> None:
    workspace, exporter = context.workspace, AnimationExporter(context)
    context.commands.add(
        Command(
            id="file.animate",
            text="Export an a&nimation…",
            run=partial(_export, context, exporter),
            menu="File",
            order=305,
            icon="movie-open-outline",
            tip="The run as a GIF or an animated WebP for slides, with the inspected area in detail.",
            enabled=lambda: (
                not exporter.job.busy and workspace.solver.is_current and workspace.inspected.area is not None
            ),
            watch=[workspace.jobs.changed, workspace.solver.settled, workspace.inspected.changed],
        )
    )


class AnimationForm(QWidget):
    """The choice of an animation's length, size and panels."""

    def __init__(self, options: AnimationOptions, iterations: int) -> None:
        super().__init__()
        own = sum(frame.milliseconds for frame in plan_frames(iterations)) / 1000
        self.length, self.size_choice = Choice("Length"), Choice("Size")
        self.length.addItems(
            [f"{s} seconds" if s else f"At the timeline's pace: {own:.0f} seconds" for s in _SECONDS]
        )
        self.length.setCurrentIndex(_SECONDS.index(options.seconds))
        self.size_choice.addItems([f"{width} × {width * 9 // 16} pixels" for width in _WIDTHS])
        self.size_choice.setCurrentIndex(_WIDTHS.index(options.width))
        self.panels = {
            name: Button("PSNR" if name == "psnr" else name.capitalize(), role="outlined") for name in PANELS
        }
        for name, button in self.panels.items():
            button.setCheckable(True)
            button.setChecked(name in options.panels)
        form = QFormLayout(self)
        form.setContentsMargins(0, 0, 0, 0)
        form.addRow("Length", self.length)
        form.addRow("Size", self.size_choice)
        form.addRow("Panels", row(*self.panels.values(), spacing=4))

    def options(self) -> AnimationOptions:
        panels = tuple(name for name, button in self.panels.items() if button.isChecked())
        return AnimationOptions(
            _SECONDS[self.length.currentIndex()], _WIDTHS[self.size_choice.currentIndex()], panels
        )


def _export(context: AppContext, exporter: AnimationExporter) -> None:
    form = AnimationForm(exporter.options, context.workspace.timeline.length)
    text = "The picture fills in beside the panels that you choose. With none, it has the slide to itself."
    if Question(context, "Export an animation", text, ("Cancel", "Export…"), form).ask() != "Export…":
        return
    exporter.options = form.options()
    name = f"{Path(context.workspace.experiment.picture.name).stem}-run.gif"
    path = ask_to_save(context, "Export an animation", name, KINDS)
    if path and (area := context.workspace.inspected.area):
        exporter.export(path, area)
