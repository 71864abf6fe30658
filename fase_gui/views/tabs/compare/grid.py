"""The tiles, kept in step with the comparison and the timeline."""

import math
from functools import partial

from PySide6.QtCore import QRect, QSize
from PySide6.QtGui import QHideEvent, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QWidget

from fase_gui.model.compare.variants import MAX_VARIANTS
from fase_gui.model.experiment import ExperimentState
from fase_gui.model.geometry import bounding_box
from fase_gui.views.context import AppContext
from fase_gui.views.tabs.compare.loss_zoom import LossZoom
from fase_gui.views.tabs.compare.tile import Tile
from fase_gui.views.widgets.live import LiveRefresh
from fase_gui.views.widgets.theme import theme

_GAP = 8
_TALLEST = 1.5
"""A view may be this much taller than the picture needs, which serves when zoomed in."""


def _grid_shape(count: int, width: float, height: float, aspect: float, text_size: float) -> tuple[int, int]:
    """The (rows, columns) in which pictures of this aspect, each with `text_size` of text, are largest."""

    def merit(columns: int) -> tuple[int, int]:
        rows = math.ceil(count / columns)
        return round(min(width / columns, (height / rows - text_size) * aspect)), -rows * columns

    columns = max(range(1, count + 1), key=merit)
    return math.ceil(count / columns), columns


class TileGrid(QWidget):
    def __init__(self, context: AppContext) -> None:
        super().__init__()
        self._context, workspace = context, context.workspace
        self._comparison, self._timeline = workspace.comparison, workspace.timeline
        self.original = self._add_tile()
        self.loss_zoom = LossZoom(self.original.view)
        self._pool = [self._add_tile() for _ in range(MAX_VARIANTS + 1)]
        self.tiles: list[Tile] = []
        self._original_of: ExperimentState | None = None
        LiveRefresh(
            self,
            self._refresh,
            self._comparison.changed,
            self._timeline.moved,
            context.toolbox.changed,
            throttle_while=lambda: self._timeline.playing,
        )
        progress = self._comparison.job.progressed, workspace.solver.fill_changed
        LiveRefresh(self, self._show_progress, *progress, throttle_while=lambda: True)

    def minimumSizeHint(self) -> QSize:
        return QSize(360, 200)

    def _add_tile(self) -> Tile:
        tile = Tile(self._context.workspace.experiment, self._context.camera)
        tile.setParent(self)
        tile.adopt.clicked.connect(partial(self._adopt, tile))
        tile.pin.clicked.connect(self._context.commands["compare.pin"].trigger)
        tile.remove.clicked.connect(partial(self._remove, tile))
        return tile

    def _adopt(self, tile: Tile) -> None:
        if tile.entry and tile.entry.settings:
            self._context.workspace.experiment.set_settings(tile.entry.settings)

    def _remove(self, tile: Tile) -> None:
        if tile.entry:
            self._comparison.unpin(tile.entry.settings)

    def _refresh(self) -> None:
        summary, before = self._comparison.summary, self._original_of
        state = summary.state
        other_loss = before is None or before.mask is not state.mask or before.truth is not state.truth
        if other_loss:
            self._original_of = state
            self.original.show_original(state)
        self.tiles = self._pool[: len(summary.entries)]
        for tile, entry in zip(self.tiles, summary.entries, strict=True):
            tile.show_entry(summary, entry, self._timeline.iteration, self._comparison.errors)
            pinned, current = self._comparison.is_pinned(entry.settings), entry.settings == state.settings
            tile.adopt.setText("In use" if current else "Use")
            tile.adopt.setEnabled(not current)
            tile.adopt.setVisible(entry.settings is not None)
            tile.pin.setVisible(current and not pinned)
            tile.remove.setVisible(pinned)
            if tile.view.show_original != self._context.toolbox.show_original:
                tile.view.show_original = self._context.toolbox.show_original
                tile.view.update()
        for tile in self._pool[len(self.tiles) :]:
            tile.clear()
        self._arrange()
        if other_loss:
            self.loss_zoom.set_loss(bounding_box(state.mask))
        if summary.complete and summary.winners and len(summary.solved) > 1:
            self.loss_zoom.suggest(summary.winners.disputed[0])
        self._show_progress()

    def _show_progress(self) -> None:
        for tile in self.tiles:
            if (entry := tile.entry) and not (entry.result or entry.problem):
                share = self._comparison.share_done(entry)
                waiting = "Cancelled" if self._comparison.paused else "Waiting"
                tile.details.show_text(waiting if share is None else f"Filling in… {100 * share:.0f} %")
                tile.view.set_fill(self._comparison.early_fill(entry))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def showEvent(self, event: QShowEvent) -> None:
        self.loss_zoom.aim_unless_zoomed()

    def hideEvent(self, event: QHideEvent) -> None:
        self.loss_zoom.release()

    def _arrange(self) -> None:
        tiles, look, before = [self.original, *self.tiles], theme(), self.original.view.size()
        height, width = self._context.workspace.experiment.picture.size
        textured = self._comparison.summary.shows_texture
        aspect, text_size = min(max(width / height, 0.7), 1.6), look.px(74 + 19 * textured) + _GAP
        room = self.size() + QSize(_GAP, _GAP)
        rows, columns = _grid_shape(len(tiles), room.width(), room.height(), aspect, text_size)
        across = room.width() // columns
        down = min(room.height() // rows, math.ceil(across / aspect * _TALLEST) + text_size)
        top = (room.height() - rows * down) // 2
        for place, tile in enumerate(tiles):
            y, x = divmod(place, columns)
            for line in (tile.name, tile.score, tile.adopt, tile.pin, tile.remove):
                line.setFixedHeight(look.px(26))
            tile.texture.setVisible(textured)
            tile.setGeometry(QRect(x * across, top + y * down, across - _GAP, down - _GAP))
            tile.show()
        if self.original.view.size() != before:
            self.loss_zoom.follow_resize()
