"""The tiles, kept in step with the comparison and the timeline."""

import math
from functools import partial

from PySide6.QtCore import QRect, QSize
from PySide6.QtGui import QHideEvent, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QWidget

from fase_gui.model.compare.variants import MAX_VARIANTS
from fase_gui.model.experiment import Snapshot
from fase_gui.model.geometry import bounding_box
from fase_gui.views.compare.framing import Framing
from fase_gui.views.compare.tile import Tile
from fase_gui.views.shell import Shell
from fase_gui.views.theme import theme
from fase_gui.views.widgets.live import Live

_GAP = 8
_TALLEST = 1.5
"""A view may be this much taller than the picture needs, which serves when zoomed in."""


def _grid_shape(count: int, width: float, height: float, aspect: float, chrome: float) -> tuple[int, int]:
    """The (rows, columns) in which pictures of this aspect, each with `chrome` of text, come out largest."""

    def merit(columns: int) -> tuple[int, int]:
        rows = math.ceil(count / columns)
        return round(min(width / columns, (height / rows - chrome) * aspect)), -rows * columns

    columns = max(range(1, count + 1), key=merit)
    return math.ceil(count / columns), columns


class Grid(QWidget):
    def __init__(self, shell: Shell) -> None:
        super().__init__()
        self._shell, workspace = shell, shell.workspace
        self._comparison, self._timeline = workspace.comparison, workspace.timeline
        self.original = self._add_tile()
        self.framing = Framing(self.original.view)
        self._pool = [self._add_tile() for _ in range(MAX_VARIANTS + 1)]
        self.tiles: list[Tile] = []
        self._original_of: Snapshot | None = None
        Live(
            self,
            self._refresh,
            self._comparison.changed,
            self._timeline.moved,
            shell.toolbox.changed,
            hurried=lambda: self._timeline.playing,
        )
        progress = self._comparison.job.progressed, workspace.solver.fill_changed
        Live(self, self._show_progress, *progress, hurried=lambda: True)

    def minimumSizeHint(self) -> QSize:
        return QSize(360, 300)

    def _add_tile(self) -> Tile:
        tile = Tile(self._shell.workspace.experiment, self._shell.camera)
        tile.setParent(self)
        tile.adopt.clicked.connect(partial(self._adopt, tile))
        tile.pin.clicked.connect(self._shell.commands["compare.pin"].trigger)
        tile.remove.clicked.connect(partial(self._remove, tile))
        return tile

    def _adopt(self, tile: Tile) -> None:
        if tile.entry and tile.entry.settings:
            self._shell.workspace.experiment.set_settings(tile.entry.settings)

    def _remove(self, tile: Tile) -> None:
        if tile.entry:
            self._comparison.unpin(tile.entry.settings)

    def _refresh(self) -> None:
        board, before = self._comparison.board, self._original_of
        state = board.state
        other_loss = before is None or before.mask is not state.mask or before.truth is not state.truth
        if other_loss:
            self._original_of = state
            self.original.show_original(state)
            self.framing.loss = bounding_box(state.mask)
        self.tiles = self._pool[: len(board.entries)]
        for tile, entry in zip(self.tiles, board.entries, strict=True):
            tile.show_entry(board, entry, self._timeline.iteration, self._comparison.errors)
            pinned, current = self._comparison.is_pinned(entry.settings), entry.settings == state.settings
            tile.adopt.setText("In use" if current else "Use")
            tile.adopt.setEnabled(not current)
            tile.adopt.setVisible(entry.settings is not None)
            tile.pin.setVisible(current and not pinned)
            tile.remove.setVisible(pinned)
            if tile.view.show_original != self._shell.toolbox.show_original:
                tile.view.show_original = self._shell.toolbox.show_original
                tile.view.update()
        for tile in self._pool[len(self.tiles) :]:
            tile.clear()
        self._arrange()
        if other_loss:
            self.framing.offer()
        self._show_progress()

    def _show_progress(self) -> None:
        for tile in self.tiles:
            if (entry := tile.entry) and not (entry.result or entry.problem):
                share = self._comparison.share_done(entry)
                waiting = "Cancelled" if self._comparison.paused else "Waiting"
                tile.figures.show_text(waiting if share is None else f"Filling in… {100 * share:.0f} %")
                tile.view.set_fill(self._comparison.early_fill(entry))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def showEvent(self, event: QShowEvent) -> None:
        self.framing.offer()

    def hideEvent(self, event: QHideEvent) -> None:
        self.framing.give_back()

    def _arrange(self) -> None:
        tiles, look, before = [self.original, *self.tiles], theme(), self.original.view.size()
        height, width = self._shell.workspace.experiment.picture.size
        aspect, chrome = min(max(width / height, 0.7), 1.6), look.px(74) + _GAP
        room = self.size() + QSize(_GAP, _GAP)
        rows, columns = _grid_shape(len(tiles), room.width(), room.height(), aspect, chrome)
        across = room.width() // columns
        down = min(room.height() // rows, math.ceil(across / aspect * _TALLEST) + chrome)
        top = (room.height() - rows * down) // 2
        for place, tile in enumerate(tiles):
            y, x = divmod(place, columns)
            for line in (tile.name, tile.score, tile.adopt, tile.pin, tile.remove):
                line.setFixedHeight(look.px(26))
            tile.setGeometry(QRect(x * across, top + y * down, across - _GAP, down - _GAP))
            tile.show()
        if self.original.view.size() != before:
            self.framing.follow()
