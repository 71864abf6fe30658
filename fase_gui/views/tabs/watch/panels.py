"""The inspector's grid of panels, which follows the timeline and the pointer."""

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QGridLayout, QWidget

from fase_gui.model.inspected_area import AreaRecord
from fase_gui.model.workspace import Workspace
from fase_gui.views.tabs.watch.area_images import AreaImages
from fase_gui.views.tabs.watch.cross_section_line import CrossSectionLine
from fase_gui.views.tabs.watch.following import follow_area
from fase_gui.views.widgets.controls import Button
from fase_gui.views.widgets.layouts import row
from fase_gui.views.widgets.live import LiveRefresh
from fase_gui.views.widgets.theme import theme

_CUT = ("signal", "model")
_GAP = 10


class Panels(QWidget):
    """The grid of an area's signal, model, residual, weights, scores and function."""

    pointed = Signal(object)
    """The index of the function whose score is under the pointer, or None."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._images = AreaImages()
        self.panels = self._images.panels
        self.wanted_height, self.row_count = 0, 2
        self._pointed: int | None = None
        self.cut = CrossSectionLine(self)
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setHorizontalSpacing(_GAP)
        grid.setVerticalSpacing(0)
        for number, panel in enumerate(self.panels.values()):
            grid.addWidget(panel, *divmod(number, 3))
        self._imaginary = QAction("&Imaginary part", self, checkable=True)
        self.panels["function"].addAction(self._imaginary)
        self.part = Button("Real or imaginary part", "swap-horizontal", "quiet", labelled=False)
        self.part.setStyleSheet("Button { padding: 0; border-radius: 3px; }")
        self.part.clicked.connect(self._imaginary.toggle)
        row(None, self.part, on=self.panels["function"]).setAlignment(self.part, Qt.AlignmentFlag.AlignTop)
        self.panels["scores"].hovered.connect(self._point)
        self.panels["scores"].tip_over_image = False  # it would cover the sentence about the score
        for name in _CUT:
            self.panels[name].dragged.connect(self._drag_cut)
        follow_area(
            self, workspace, self._show_iteration, self.pointed, self.cut.changed, self._imaginary.toggled
        )
        LiveRefresh(
            self, self._show_inputs, workspace.inspected.changed, workspace.experiment.settings_changed
        )

    def highlight(self, name: str) -> None:
        """Outline the named panel, or none."""
        for other, panel in self.panels.items():
            panel.set_highlighted(other == name)

    def height_for(self, width: int) -> int:
        return self.row_count * self.panels["signal"].height_for((width - 2 * _GAP) // 3)

    def show_rows(self, count: int) -> None:
        """Show both rows, or only the first."""
        self.row_count = count
        for number, panel in enumerate(self.panels.values()):
            panel.setVisible(number < 3 * count)

    def sizeHint(self) -> QSize:
        return QSize(theme().px(400), self.wanted_height)

    def _show_inputs(self) -> None:
        area, experiment = self._workspace.inspected.area, self._workspace.experiment
        if area is None:
            self._images.area = None
        else:
            self._images.show_inputs(area, experiment.display, experiment.settings.rho)

    def _show_iteration(self, area: AreaRecord, iteration: int) -> None:
        detail, display = area.detail, self._workspace.experiment.display
        self._images.show_iteration(area, display, iteration, self._pointed, self._imaginary.isChecked())
        for name in _CUT:
            self.panels[name].set_line(self.cut.line(detail.target) if self.cut.viewers else None)
        is_patch = detail.patch is not None and iteration == 0 and self._pointed is None
        for control in (self.part, self._imaginary):
            control.setVisible(detail.dictionary.is_complex and not is_patch)

    def _point(self, pixel: tuple[int, int] | None) -> None:
        index = int(self._images.score_map.grid[pixel]) if pixel else -1
        if (pointed := index if index >= 0 else None) != self._pointed:
            self._pointed = pointed
            self.pointed.emit(pointed)

    def _drag_cut(self, pixel: tuple[int, int]) -> None:
        if (area := self._images.area) and self.cut.viewers:
            self.cut.pass_through(area.detail.target, pixel)
