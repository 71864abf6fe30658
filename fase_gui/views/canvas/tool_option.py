"""The toolbar's one slider: the brush's size or the colour tolerance, as the current tool needs."""

from PySide6.QtWidgets import QWidget

from fase_gui.views.canvas.tools import BRUSH_SIZES, Toolbox
from fase_gui.views.widgets.controls import label
from fase_gui.views.widgets.layouts import row
from fase_gui.views.widgets.sliders import Slider

_TOLERANCES = (*range(20), *range(20, 62, 2))


class ToolOption(QWidget):
    """The slider for the current tool's `option`, with its value."""

    def __init__(self, toolbox: Toolbox) -> None:
        super().__init__()
        self._toolbox = toolbox
        self.brush_size = Slider(
            "Brush size", BRUSH_SIZES, "The brush's width in pixels of the picture ([ and ])."
        )
        self.tolerance = Slider(
            "Tolerance",
            _TOLERANCES,
            "How far a colour may lie from the one you click. Moving this revises your last click.",
        )
        self.brush_size.picked.connect(lambda size: toolbox.set(size=int(size)))
        self.tolerance.picked.connect(lambda percent: toolbox.set(tolerance=int(percent)))
        for slider in (self.brush_size, self.tolerance):
            slider.setMinimumWidth(56)
            slider.setMaximumWidth(96)
        self._value = label("", "muted")
        self._value.setMinimumWidth(48)
        row(8, self.brush_size, self.tolerance, self._value, on=self)
        toolbox.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        toolbox = self._toolbox
        option = toolbox.tool and toolbox.tool.option
        self.brush_size.setVisible(option != "tolerance")
        self.tolerance.setVisible(option == "tolerance")
        self.setEnabled(option is not None)
        self.brush_size.show_value(toolbox.size)
        self.tolerance.show_value(toolbox.tolerance)
        self._value.setText(f"± {toolbox.tolerance} %" if option == "tolerance" else f"{toolbox.size} px")
