"""The key to the variants' colours, with a result beside each name."""

from collections.abc import Sequence

from PySide6.QtWidgets import QWidget

from fase_gui.model.compare.variants import MAX_VARIANTS
from fase_gui.views.widgets.colour_keys import ColourLabel
from fase_gui.views.widgets.controls import plain_tip
from fase_gui.views.widgets.layouts import column


class VariantKey(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.lines = [ColourLabel(12) for _ in range(MAX_VARIANTS)]
        column(*self.lines, on=self, spacing=0)

    def show_lines(self, lines: Sequence[tuple[str, str, str]]) -> None:
        """Each is a name, a colour's concept and a result."""
        for place, line in enumerate(self.lines):
            line.setVisible(place < len(lines))
        for line, (name, concept, result) in zip(self.lines, lines, strict=False):
            line.show_text(name, concept, result)
            line.setToolTip(plain_tip(result, name))
