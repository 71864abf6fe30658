"""An overlay that shows one panel or plot at the size of the tab."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QStackedWidget, QWidget

from fase_gui.views.widgets.controls import Button, label
from fase_gui.views.widgets.figure import Figure
from fase_gui.views.widgets.image_panel import ImagePanel
from fase_gui.views.widgets.layouts import column, row

_EMPHASIS = 1.35
_MARGIN = 20


class _LargePanel(QWidget):
    """Mirrors a panel, and hands the pointer's moves back to it."""

    def __init__(self, source: ImagePanel) -> None:
        super().__init__()
        self._source, self.panel = source, ImagePanel("")
        self.panel.setToolTip("")
        self.panel.addActions([action for action in source.actions() if action.isCheckable()])
        self.panel.setParent(self)
        self.panel.hovered.connect(source.hovered)
        self.panel.dragged.connect(source.dragged)
        source.changed.connect(self._mirror)

    def event(self, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Show, QEvent.Type.Resize):
            self._mirror()
        return super().event(event)

    def _mirror(self) -> None:
        if self.isVisible():
            panel = self.panel
            panel.copy_from(self._source)
            ratio = max(panel.image.width(), 1) / max(panel.image.height(), 1)
            width = min(self.width(), round((self.height() - panel.height_for(0)) * ratio))
            height = panel.height_for(round(width / ratio))
            panel.setGeometry((self.width() - width) // 2, (self.height() - height) // 2, width, height)


class Enlargement(QWidget):
    """An overlay that covers another widget with one enlarged panel or plot, until Esc is pressed."""

    def __init__(self, covered: QWidget) -> None:
        super().__init__(covered)
        self.showing = ""
        self.pages: dict[str, QWidget] = {}
        self._covered, self._stack = covered, QStackedWidget()
        self._focused: QWidget | None = None
        self.back = Button("Back to the picture", "arrow-collapse", "quiet")
        self.back.clicked.connect(self.leave)
        heading = row(None, self.back, label("Esc", "key"))
        column(heading, (self._stack, 1), on=self, spacing=0, margins=(_MARGIN, 4, _MARGIN, _MARGIN // 2))
        self.setAutoFillBackground(True)
        self.setAttribute(Qt.WidgetAttribute.WA_NoMousePropagation)  # or a click would paint on the canvas
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
        self.setCursor(Qt.CursorShape.ArrowCursor)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.hide()
        covered.installEventFilter(self)

    def show_panel(self, panel: ImagePanel) -> None:
        self.show_page(panel.title, lambda: _LargePanel(panel))

    def show_page(self, title: str, build: Callable[[], QWidget]) -> None:
        """Show the page that `build` makes, or close it if it is shown already."""
        if title == self.showing:
            self.leave()
            return
        if title not in self.pages:
            self.pages[title] = page = build()
            self._stack.addWidget(page)
            for figure in [page] if isinstance(page, Figure) else page.findChildren(Figure):
                figure.set_emphasis(_EMPHASIS)
                figure.double_clicked.connect(self.leave)
        if not self.showing:
            self._focused = self.window().focusWidget()
        self.showing = title
        self._stack.setCurrentWidget(self.pages[title])
        self.setGeometry(self._covered.rect())
        self.show()
        self.raise_()
        self.setFocus()

    def leave(self) -> None:
        if self.showing:
            self.showing = ""
            (self._focused if isinstance(self._focused, Figure) else self._covered).setFocus()
            self.hide()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self.setGeometry(self._covered.rect())
        return False

    def event(self, event: QEvent) -> bool:
        """Esc closes this before it does anything else, such as ending a presentation."""
        if isinstance(event, QKeyEvent) and event.key() == Qt.Key.Key_Escape:
            if event.type() == QEvent.Type.KeyPress:
                self.leave()
            event.accept()
            return True
        return super().event(event)
