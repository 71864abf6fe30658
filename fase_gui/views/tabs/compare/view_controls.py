"""The controls beside the tabs that switch the tiles to error maps, and zoom them."""

from PySide6.QtCore import QEvent, QObject
from PySide6.QtWidgets import QWidget

from fase_gui.views.context import AppContext
from fase_gui.views.tabs.compare.grid import TileGrid
from fase_gui.views.widgets.controls import Button, Switch, plain_tip
from fase_gui.views.widgets.layouts import row
from fase_gui.views.widgets.live import LiveRefresh
from fase_gui.views.widgets.theme import theme

_ROOM_FOR_ICONS = 660
_GESTURES = "The wheel or a pinch zooms, a drag or two fingers pan, and a double click looks closely."


class ViewControls(QWidget):
    def __init__(self, context: AppContext, grid: TileGrid) -> None:
        super().__init__()
        self._comparison, self._grid = context.workspace.comparison, grid
        self.errors = Switch("Error maps", "Show how far each lost pixel is from the truth.")
        self.errors.toggled.connect(self._comparison.show_errors)
        self.loss = Button("Show the whole loss", "image-filter-center-focus", "quiet", labelled=False)
        self.loss.clicked.connect(lambda: grid.loss_zoom.aim_at())
        self.fit = Button("Show the whole picture", "fit-to-screen-outline", "quiet", labelled=False)
        self.fit.clicked.connect(context.camera.fit)
        for button in (self.loss, self.fit):
            button.setToolTip(plain_tip(_GESTURES, button.accessibleName()))
        self._controls = QWidget()
        row(self.errors, 8, self.loss, self.fit, on=self._controls, spacing=2)
        row(self._controls, on=self)
        LiveRefresh(self, self._refresh, self._comparison.changed)
        grid.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Beside the tabs of a narrow page, there is room only for the switch."""
        if event.type() == QEvent.Type.Resize:
            for button in (self.loss, self.fit):
                button.setVisible(self._grid.width() >= theme().px(_ROOM_FOR_ICONS))
        return False

    def _refresh(self) -> None:
        self._controls.setVisible(self._comparison.has_loss)
        self.errors.setChecked(self._comparison.errors)
