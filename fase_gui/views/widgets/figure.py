"""What panels and plots share: a place in the tab order, and a menu that exports them."""

from PySide6.QtCore import QBuffer, QObject, QPoint, Qt, Signal
from PySide6.QtGui import QAction, QContextMenuEvent, QKeyEvent, QMouseEvent, QPixmap
from PySide6.QtWidgets import QApplication, QMenu, QWidget

from fase_gui.views.widgets.layouts import find_above


class FigureExports(QObject):
    """A child of the window, through which any figure in it asks to be exported."""

    requested = Signal(QWidget)


class Figure(QWidget):
    """A panel or plot that can be copied and exported. Actions that are added to it join its menu."""

    double_clicked = Signal()
    """Enter does the same."""

    suffix = ".png"

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self._menu: QMenu | None = None

    @property
    def form(self) -> str:
        return self.suffix[1:].upper()

    def pixmap(self) -> QPixmap:
        """The figure as it is now, at a size that suits a slide."""
        raise NotImplementedError

    def file_bytes(self) -> bytes:
        """The same in the format of `suffix`."""
        buffer = QBuffer()
        self.pixmap().save(buffer, self.form)
        return bytes(buffer.data().data())

    def set_emphasis(self, emphasis: float) -> None:
        """Make type and lines this much larger than usual, unless they grow with the figure anyway."""

    def offer_enlarging(self) -> None:
        """For an owner that enlarges the figure on `double_clicked`."""
        action = QAction("En&large\tEnter", self)
        action.triggered.connect(self.double_clicked)
        self.addAction(action)

    def export(self) -> None:
        find_above(self, FigureExports).requested.emit(self)

    def _copy(self) -> None:
        QApplication.clipboard().setPixmap(self.pixmap())

    def _open_menu(self, place: QPoint) -> None:
        if self._menu is None:
            self._menu = QMenu(self)
            self._menu.addAction(f"&Export as {self.form}…", self.export)
            self._menu.addAction("&Copy", self._copy)
            self._menu.addSeparator()
        self._menu.addActions(self.actions())
        self._menu.popup(place)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self._open_menu(event.globalPos())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        shifted = event.modifiers() == Qt.KeyboardModifier.ShiftModifier
        if event.key() == Qt.Key.Key_Menu or (event.key() == Qt.Key.Key_F10 and shifted):
            self._open_menu(self.mapToGlobal(self.rect().center()))
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.double_clicked.emit()
        else:
            super().keyPressEvent(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self.double_clicked.emit()
