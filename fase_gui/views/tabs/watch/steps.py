"""Every iteration of the inspected area as a row. Choosing a row moves the timeline."""

import re
from functools import cache, partial

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, QRect, Qt
from PySide6.QtGui import QFontMetrics, QKeyEvent, QResizeEvent
from PySide6.QtWidgets import QHeaderView, QMenu, QTableView

from fase_gui.model.inspected_area import AreaRecord
from fase_gui.model.workspace import Workspace
from fase_gui.views.context import AppContext
from fase_gui.views.figure_export import export_trace
from fase_gui.views.tabs.watch.following import follow_area
from fase_gui.views.tabs.watch.panels import Panels
from fase_gui.views.tabs.watch.sentence import amount
from fase_gui.views.widgets.controls import plain_tip
from fase_gui.views.widgets.layouts import find_above
from fase_gui.views.widgets.numbers import number
from fase_gui.views.widgets.theme import theme

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole

_COLUMNS = {
    "#": "The iteration.",
    "Function": "The function that it selects.",
    "Coefficient": "How much of the function it adds. For a colour picture, the length over the channels.",
    "Energy": "The residual energy Σ w|r|² that is left.",
    "PSNR": "In decibels, over the pixels that this area fills.",
}
_FUNCTION = 1
_WALKING = {Qt.Key[f"Key_{name}"] for name in ("Up", "Down", "PageUp", "PageDown")}
_ANSWERED = {Role.DisplayRole, Role.ForegroundRole, Role.TextAlignmentRole}
_ROOT = QModelIndex()


def _brief(description: str) -> str:
    """A function's description, without the words that every row would repeat."""
    text = re.sub(r"^the (\w+ with )?", "", description).replace(" and ", ", ")
    return re.sub(r", from (?:[^,(]+\((\w+)\)|(\w+)[^,]*)$", r" (\1\2)", text)


def cells(area: AreaRecord, iteration: int) -> tuple[str, ...]:
    detail = area.detail
    function, coefficient = "start at the mean" if detail.mean.any() else "start at zero", ""
    if iteration == 0 and detail.patch is not None:
        function, coefficient = "a patch of the picture", "1"
    elif iteration > len(detail.indices):
        function = "none"
    elif iteration:
        function = _brief(detail.dictionary.describe(int(detail.indices[iteration - 1])))
        coefficient = amount(detail.coefficients[iteration - 1])
    energy, psnr = detail.energy()[iteration], area.psnr[iteration]
    return str(iteration), function, coefficient, number(energy, 4), number(psnr, 4)


class _Rows(QAbstractTableModel):
    """The step list's data: a row for each iteration of one area."""

    area: AreaRecord | None = None

    def show_area(self, area: AreaRecord) -> None:
        self.beginResetModel()
        self.area, self._cells = area, cache(partial(cells, area))
        self.endResetModel()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return self.area.detail.iterations + 1 if self.area else 0

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(_COLUMNS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> object:
        if orientation == Qt.Orientation.Vertical:
            return None
        title, tip = list(_COLUMNS.items())[section]
        if role == Role.TextAlignmentRole:
            return _alignment(section)
        return title if role == Role.DisplayRole else plain_tip(tip) if role == Role.ToolTipRole else None

    def data(self, index: Index, role: int = Role.DisplayRole) -> object:
        if role not in _ANSWERED:
            return None
        if role == Role.DisplayRole:
            return self._cells(index.row())[index.column()]
        if role == Role.ForegroundRole and index.column() < _FUNCTION:
            return theme().colour("muted")
        return _alignment(index.column()) if role == Role.TextAlignmentRole else None


@cache
def _alignment(section: int) -> Qt.AlignmentFlag:
    side = Qt.AlignmentFlag.AlignLeft if section <= _FUNCTION else Qt.AlignmentFlag.AlignRight
    return side | Qt.AlignmentFlag.AlignVCenter


class StepList(QTableView):
    """The list of an area's iterations. Its selected row and the timeline follow each other."""

    def __init__(self, workspace: Workspace, panels: Panels) -> None:
        super().__init__()
        self._timeline, self._rows = workspace.timeline, _Rows(self)
        self._following = False
        self._fitted: object = None
        self.setModel(self._rows)
        self.setAccessibleName("Steps")
        self.setShowGrid(False)
        self.setTabKeyNavigation(False)
        self.setCornerButtonEnabled(False)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(1)
        header = self.horizontalHeader()
        header.setSectionsClickable(False)
        header.setHighlightSections(False)
        header.setMinimumSectionSize(1)
        header.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        header.setSectionResizeMode(_FUNCTION, QHeaderView.ResizeMode.Stretch)
        self._menu = QMenu(self)
        self._menu.addAction("&Export as CSV…", self._export)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.customContextMenuRequested.connect(lambda at: self._menu.popup(self.viewport().mapToGlobal(at)))
        self.selectionModel().currentRowChanged.connect(self._seek)
        self._live = follow_area(self, workspace, self._show)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in _WALKING:
            super().keyPressEvent(event)
        else:
            event.ignore()  # Space still plays

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._live.request()

    def _export(self) -> None:
        export_trace(find_above(self, AppContext))

    def _seek(self, current: QModelIndex) -> None:
        if not self._following and self._rows.area and current.isValid():
            self._timeline.seek(self._rows.area.timeline_at(current.row()))

    def _show(self, area: AreaRecord, iteration: int) -> None:
        self._following = True
        if area is not self._rows.area:
            self._rows.show_area(area)
        if self._fitted != (fitted := (area, self.size(), theme().scale)):
            self._fitted = fitted
            self._fit(area)
        if self.currentIndex().row() != iteration:  # a row that was clicked stays under the pointer
            self.setCurrentIndex(self._rows.index(iteration, 0))
            self.scrollTo(self.currentIndex(), QTableView.ScrollHint.PositionAtCenter)
        self._following = False

    def _fit(self, area: AreaRecord) -> None:
        """Columns as wide as their numbers, and rows as tall as their descriptions."""
        look, last = theme(), area.detail.iterations
        size = 11 if self.width() < look.px(600) else 15
        self.setStyleSheet(f"QTableView, QHeaderView {{ font-size: {look.px(size)}px; outline: none; }}")
        metrics, padding = QFontMetrics(look.font(size)), look.px(size + 2)
        rows = [cells(area, row) for row in {*range(min(last, 250)), *range(last, 0, -1 - last // 100)}]
        room = self.width() - look.px(12) - padding
        for section, texts in enumerate(zip(_COLUMNS, *rows, strict=True)):
            if section != _FUNCTION:
                self.setColumnWidth(section, max(map(metrics.horizontalAdvance, texts)) + padding)
                room -= self.columnWidth(section)
        heights: dict[int, int] = {}
        indices = area.detail.indices.tolist()
        for row, index in enumerate([-1, *indices, *[-2] * (area.detail.iterations - len(indices))]):
            if index not in heights:
                box = QRect(0, 0, max(room, look.px(60)), 0)
                text = cells(area, row)[_FUNCTION]
                heights[index] = metrics.boundingRect(box, Qt.TextFlag.TextWordWrap, text).height()
            self.setRowHeight(row, heights[index] + look.px(size / 2))
