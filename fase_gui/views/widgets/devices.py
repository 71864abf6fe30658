"""What differs between systems in the keyboard and the pointer: trackpads, layouts and the names of keys."""

import sys

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QGuiApplication, QInputDevice, QKeyEvent, QKeySequence, QWheelEvent

Modifier = Qt.KeyboardModifier

_FINEST_WHEEL_STEP = 15  # an eighth of a notch, as free-spinning wheels report it
_SWIPE_GAP_MS = 300
_PIXELS_PER_ANGLE = 0.5
_DIGITS = "1234567890"
_MAC_DIGIT_ROW = (18, 19, 20, 21, 23, 22, 26, 28, 25, 29)


def unmark_key() -> str:
    """The key to name in hints for taking a shape out of the mask. On macOS, Ctrl makes a right click."""
    return "⌥" if sys.platform == "darwin" else "Ctrl"


class SwipeDetector:
    """Tells two fingers on a trackpad from a mouse wheel. Qt sends both as wheel events."""

    def __init__(self) -> None:
        self._swiping_until = -1

    def pan(self, event: QWheelEvent) -> QPointF | None:
        """How far the event moves the picture, in points, or None if it should zoom."""
        if event.modifiers() & Modifier.ControlModifier:  # which is also how Windows reports a pinch
            return None
        if not (self._is_trackpad(event) or event.angleDelta().x()):
            return None
        pixels = event.pixelDelta()
        return QPointF(event.angleDelta()) * _PIXELS_PER_ANGLE if pixels.isNull() else QPointF(pixels)

    def _is_trackpad(self, event: QWheelEvent) -> bool:
        if sys.platform == "win32":  # It does not name the device, but a wheel turns in regular steps.
            irregular = event.angleDelta().y() % _FINEST_WHEEL_STEP
            if irregular or event.timestamp() <= self._swiping_until:
                self._swiping_until = event.timestamp() + _SWIPE_GAP_MS
                return True
        # macOS and Wayland give a swipe phases, and may call a mouse a touchpad. X11 names the device only.
        named = (
            QGuiApplication.platformName() == "xcb" and event.deviceType() == QInputDevice.DeviceType.TouchPad
        )
        return named or event.phase() != Qt.ScrollPhase.NoScrollPhase


def intended_shortcut(event: QKeyEvent) -> QKeySequence | None:
    """The shortcut meant by a key that matched none, on a layout such as the French one.

    There the digits need Shift, and the brackets need AltGr, which X11 reports as a modifier of its own
    and Windows as Ctrl with Alt.
    """
    modifiers, text = event.modifiers(), event.text()
    if modifiers & Modifier.GroupSwitchModifier:
        return QKeySequence((modifiers ^ Modifier.GroupSwitchModifier).value | event.key())
    if modifiers == Modifier.ControlModifier | Modifier.AltModifier:
        typed = sys.platform == "win32" and len(text) == 1 and text.isprintable() and not text.isalnum()
        return QKeySequence(text) if typed else None
    digit = _digit_in_that_place(event)
    if digit and modifiers in (Modifier.NoModifier, Modifier.ControlModifier):
        return QKeySequence(f"Ctrl+{digit}" if modifiers == Modifier.ControlModifier else digit)
    return None


def _digit_in_that_place(event: QKeyEvent) -> str | None:
    if sys.platform == "darwin":
        return dict(zip(_MAC_DIGIT_ROW, _DIGITS, strict=True)).get(event.nativeVirtualKey())
    first_scan_code = 2 if sys.platform == "win32" else 10
    return dict(enumerate(_DIGITS, first_scan_code)).get(event.nativeScanCode())
