"""Mouse and keys. Events enter at the window, so Qt itself finds their widget, as it does for a person."""

from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

LEFT, RIGHT, MIDDLE = Qt.MouseButton.LeftButton, Qt.MouseButton.RightButton, Qt.MouseButton.MiddleButton
PLAIN = Qt.KeyboardModifier.NoModifier


def _aim(widget, place):
    return widget.window().windowHandle(), widget.mapTo(widget.window(), place)


def click(widget, place, button=LEFT, double=False):
    window, place = _aim(widget, place)
    (QTest.mouseDClick if double else QTest.mouseClick)(window, button, PLAIN, place)


def drag(widget, places, button=LEFT, modifiers=PLAIN, meanwhile=QApplication.processEvents):
    window, offset = _aim(widget, QPoint())
    QTest.mousePress(window, button, modifiers, places[0] + offset)
    for place in places[1:]:
        QTest.mouseMove(window, place + offset)
        meanwhile()
    QTest.mouseRelease(window, button, modifiers, places[-1] + offset)


def hover(widget, place):
    QTest.mouseMove(*_aim(widget, place))


def scroll(widget, place, notches):
    window, place = _aim(widget, place)
    QTest.wheelEvent(window, QPointF(place), QPoint(0, 120 * notches))


def press(widget, keys):
    QTest.keySequence(widget.window().windowHandle(), QKeySequence(keys))


def type_text(widget, text):
    press(widget, "Ctrl+A")
    QTest.keyClicks(widget, text)
    press(widget, "Return")


def pick(menu, action):
    """Click an entry of an open menu or of the menu bar."""
    click(menu, menu.actionGeometry(action).center())


def close_popups():
    while popup := QApplication.activePopupWidget():
        popup.close()
