"""Small controls. Each takes a name, for screen readers, and shows any text as plain text."""

import html

from PySide6.QtCore import QEvent, QObject, QRect, QRectF, QSize, Qt
from PySide6.QtGui import QCursor, QKeyEvent, QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import (
    QAbstractButton,
    QComboBox,
    QLabel,
    QMenu,
    QStyledItemDelegate,
    QToolButton,
    QWidget,
)

from fase_gui.views.widgets.theme import theme

_NAVIGATION = {Qt.Key[f"Key_{name}"] for name in ("Left", "Right", "Up", "Down", "Home", "End")}


def plain_tip(text: str, heading: str = "") -> str:
    """A tooltip that wraps, and in which no text can become markup."""
    lines = [f"<b>{html.escape(heading)}</b>" if heading else "", html.escape(text)]
    return "<qt>" + "<br>".join(filter(None, lines)) + "</qt>"


def without_mnemonics(text: str) -> str:
    """Text for a button or a menu, in which "&" would otherwise vanish and underline the next letter."""
    return text.replace("&", "&&")


def label(text: str = "", role: str = "", *, wrap: bool = False) -> QLabel:
    """A label of plain text. Its role is muted, small, strong, heading, title, key or card."""
    widget = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    widget.setProperty("role", role)
    return widget


class ElidedLabel(QLabel):
    """A one-line label that shortens its text to fit: it drops the parts after a " · ", then ends in "…"."""

    def __init__(self, text: str = "", role: str = "") -> None:
        super().__init__(text, textFormat=Qt.TextFormat.PlainText)
        self.setProperty("role", role)
        self.setMinimumWidth(1)

    def shown_text(self) -> str:
        text, metrics = self.text(), self.fontMetrics()
        while metrics.horizontalAdvance(text) > self.width():
            if " · " not in text:
                return metrics.elidedText(text, Qt.TextElideMode.ElideRight, self.width())
            text = text.rpartition(" · ")[0]
        return text

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.drawText(self.rect(), self.alignment(), self.shown_text())


class ArrowKeyFilter(QObject):
    """Gives the arrow keys to its widget while that has the focus, instead of to the timeline."""

    def __init__(self, widget: QWidget) -> None:
        super().__init__(widget)
        widget.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        overriding = event.type() == QEvent.Type.ShortcutOverride
        if overriding and isinstance(event, QKeyEvent) and event.key() in _NAVIGATION:
            event.accept()
        return False


def _refresh_hover(control: QWidget) -> None:
    """Qt does not say that the pointer left while a popup was open, so the control would stay lit."""
    inside = control.rect().contains(control.mapFromGlobal(QCursor.pos()))
    control.setAttribute(Qt.WidgetAttribute.WA_UnderMouse, inside)
    control.update()


class Button(QToolButton):
    """A themed button, whose role is primary, outlined or quiet.

    A click leaves the focus where it was, so that held keys still work.
    """

    def __init__(self, name: str, icon: str = "", role: str = "", *, labelled: bool = True) -> None:
        super().__init__()
        self._icon = icon
        self.setText(without_mnemonics(name))
        self.setAccessibleName(name)
        self.setProperty("role", role)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        if labelled:
            self.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        else:
            self.setToolTip(plain_tip(name))
        theme().changed.connect(self._restyle)
        self._restyle()

    def set_icon(self, icon: str) -> None:
        self._icon = icon
        self._restyle()

    def open_on_click(self, menu: QMenu) -> None:
        self.setPopupMode(self.ToolButtonPopupMode.InstantPopup)
        menu.aboutToHide.connect(self._find_pointer)

    def paintEvent(self, event: QPaintEvent) -> None:
        """Squeezed to its padding, it would ask for an icon of negative size, at which Qt warns."""
        if self.height() >= theme().px(15):
            super().paintEvent(event)

    def _find_pointer(self) -> None:
        _refresh_hover(self)

    def _restyle(self) -> None:
        self.setIconSize(QSize(theme().px(18), theme().px(18)))
        if self._icon:
            concept = {"primary": "on_accent", "quiet": "muted"}.get(self.property("role"), "text")
            self.setIcon(theme().icon(self._icon, concept))


def menu_button(name: str, icon: str) -> tuple[Button, QMenu]:
    button = Button(name, icon)
    menu = QMenu(button)
    button.setMenu(menu)
    button.open_on_click(menu)
    return button, menu


class Choice(QComboBox):
    """A themed drop-down list."""

    def __init__(self, name: str, tip: str = "") -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setToolTip(plain_tip(tip, name))
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setMaxVisibleItems(20)
        self.setItemDelegate(QStyledItemDelegate(self))  # the stock one ignores the style sheet
        ArrowKeyFilter(self)

    def showPopup(self) -> None:
        self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + theme().px(12))
        super().showPopup()

    def hidePopup(self) -> None:
        super().hidePopup()
        _refresh_hover(self)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # the wheel scrolls the panel

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        side = theme().px(16)
        place = QRect(self.width() - side - theme().px(7), (self.height() - side) // 2, side, side)
        with QPainter(self) as painter:
            theme().icon("chevron-down", "muted").paint(painter, place)


class Switch(QAbstractButton):
    """A named on-off control."""

    def __init__(self, name: str, tip: str = "") -> None:
        super().__init__()
        self.setText(name)
        self.setAccessibleName(name)
        self.setToolTip(plain_tip(tip, name))
        self.setCheckable(True)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)

    def sizeHint(self) -> QSize:
        return QSize(self.fontMetrics().horizontalAdvance(self.text()) + theme().px(40), theme().px(22))

    def paintEvent(self, event: QPaintEvent) -> None:
        look, on = theme(), self.isChecked()
        height = look.px(16)
        track = QRectF(self.width() - look.px(30) - 1, (self.height() - height) / 2, look.px(30), height)
        knob = QRectF(track.right() - height if on else track.left(), track.top(), height, height)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignVCenter, self.text())
            painter.setPen(look.pen("text", 1) if self.hasFocus() else Qt.PenStyle.NoPen)
            painter.setBrush(look.colour("accent" if on else "line"))
            painter.drawRoundedRect(track, height / 2, height / 2)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(look.colour("on_accent" if on else "muted"))
            painter.drawEllipse(knob.adjusted(3, 3, -3, -3))
