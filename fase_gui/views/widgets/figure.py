"""The base class of panels and plots, with the menu that copies and exports them."""

from PySide6.QtCore import QBuffer, QObject, QPoint, Qt, Signal
from PySide6.QtGui import QAction, QContextMenuEvent, QKeyEvent, QMouseEvent, QPixmap
from PySide6.QtWidgets import QApplication, QMenu, QWidget

from fase_gui.views.figures.rendering import Drawing, FigureStyle, render
from fase_gui.views.widgets.layouts import find_above


class FigureExports(QObject):
    """A child of the window, through which any figure in it asks to be exported."""

    figure_requested = Signal(QWidget)
    numbers_requested = Signal(QWidget)


class Figure(QWidget):
    """A panel or plot that can be copied and exported. Actions that are added to it join its menu."""

    double_clicked = Signal()
    """Enter does the same."""

    is_plot = False
    """A plot overrides `drawing`, and a panel `pixmap`."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self._menu: QMenu | None = None

    def drawing(self) -> Drawing | None:
        """A plot's content as it is now, if it has any."""
        return None

    def pixmap(self) -> QPixmap:
        """The figure as it is now, at a size that suits a slide."""
        pixmap = QPixmap()
        if drawing := self.drawing():
            pixmap.loadFromData(render(drawing, FigureStyle("slide"), ".png"))
        return pixmap

    def png(self) -> bytes:
        buffer = QBuffer()
        self.pixmap().save(buffer, "PNG")
        return bytes(buffer.data().data())

    def set_emphasis(self, emphasis: float) -> None:
        """Make type and lines this much larger than usual, unless they grow with the figure anyway."""

    def offer_enlarging(self) -> None:
        """For an owner that enlarges the figure on `double_clicked`."""
        action = QAction("En&large\tEnter", self)
        action.triggered.connect(self.double_clicked)
        self.addAction(action)

    def export(self) -> None:
        find_above(self, FigureExports).figure_requested.emit(self)

    def export_numbers(self) -> None:
        find_above(self, FigureExports).numbers_requested.emit(self)

    def _copy(self) -> None:
        QApplication.clipboard().setPixmap(self.pixmap())

    def _open_menu(self, place: QPoint) -> None:
        self._menu = menu = self._menu or QMenu(self)
        menu.clear()
        menu.addAction("&Export as a figure…" if self.is_plot else "&Export as PNG…", self.export)
        if self.is_plot:
            menu.addAction("Export the &numbers as CSV…", self.export_numbers)
        menu.addAction("&Copy", self._copy)
        for action in menu.actions():
            action.setEnabled(not self.is_plot or self.drawing() is not None)
        menu.addSeparator()
        menu.addActions(self.actions())
        menu.popup(place)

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
