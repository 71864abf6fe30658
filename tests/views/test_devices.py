"""Trackpads and foreign keyboards, emulated by the events that each system sends for them."""

import runpy
import sys
from types import SimpleNamespace

import pytest
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt
from PySide6.QtGui import QInputDevice, QKeyEvent, QNativeGestureEvent, QPointingDevice, QWheelEvent
from PySide6.QtWidgets import QApplication

from fase_gui.views import app as app_module
from fase_gui.views.widgets import devices

PLAIN, CTRL = Qt.KeyboardModifier.NoModifier, Qt.KeyboardModifier.ControlModifier
ALTGR = CTRL | Qt.KeyboardModifier.AltModifier
SWIPE, NO_PHASE = Qt.ScrollPhase.ScrollUpdate, Qt.ScrollPhase.NoScrollPhase
PLACE = QPointF(200, 150)


def emulate(monkeypatch, system, plugin=""):
    monkeypatch.setattr(devices, "sys", SimpleNamespace(platform=system))
    monkeypatch.setattr(devices, "QGuiApplication", SimpleNamespace(platformName=lambda: plugin))


def scroll(angle, pixels=(0, 0), phase=NO_PHASE, keys=PLAIN, time=0):
    event = QWheelEvent(
        PLACE, PLACE, QPoint(*pixels), QPoint(0, angle), Qt.MouseButton.NoButton, keys, phase, False
    )
    event.setTimestamp(time)
    return event


def test_two_fingers_pan_and_a_pinch_zooms_about_the_pointer(app):
    canvas = app.canvas
    zoom, held = canvas.zoom, canvas.to_picture(PLACE)
    QApplication.sendEvent(canvas, scroll(-40, (30, -20), SWIPE))
    moved = PLACE + QPointF(30, -20)
    assert canvas.zoom == zoom
    assert (canvas.transform().map(held) - moved).manhattanLength() < 2
    kind, device = Qt.NativeGestureType.ZoomNativeGesture, QPointingDevice.primaryPointingDevice()
    QApplication.sendEvent(canvas, QNativeGestureEvent(kind, device, 2, moved, moved, moved, 0.5, QPointF()))
    assert canvas.zoom == pytest.approx(1.5 * zoom)
    assert (canvas.transform().map(held) - moved).manhattanLength() < 3


@pytest.mark.parametrize(
    ("system", "events", "pans"),
    [
        ("darwin", [(120, (0, 20)), (8, (0, 4), SWIPE), (8, (0, 4), SWIPE, CTRL)], [False, True, False]),
        ("win32", [(120,), (-30,), (7, (0, 0), NO_PHASE, CTRL)], [False, False, False]),
        (
            "win32",
            [(7,), (30, (0, 0), NO_PHASE, PLAIN, 20), (120, (0, 0), NO_PHASE, PLAIN, 900)],
            [True, True, False],
        ),
    ],
)
def test_only_a_trackpad_pans(qapp, monkeypatch, system, events, pans):
    emulate(monkeypatch, system)
    detector = devices.SwipeDetector()
    assert [detector.pan(scroll(*event)) is not None for event in events] == pans


@pytest.mark.parametrize(("plugin", "pans"), [("xcb", True), ("wayland", False)])
def test_the_kind_of_device_is_believed_only_on_x11(qapp, monkeypatch, plugin, pans):
    emulate(monkeypatch, "linux", plugin)
    event = scroll(120)
    event.deviceType = lambda: QInputDevice.DeviceType.TouchPad
    assert (devices.SwipeDetector().pan(event) is not None) == pans


def test_shortcuts_work_on_a_french_keyboard(app, monkeypatch):
    def press(text, keys, scan_code=0, virtual_key=0):
        event = QKeyEvent(QEvent.Type.KeyPress, ord(text.upper()), keys, scan_code, virtual_key, 0, text)
        QApplication.sendEvent(app.canvas, event)

    camera, toolbox = app.context.camera, app.context.toolbox
    for system, zero in (("linux", (19, 0)), ("darwin", (0, 29)), ("win32", (11, 0))):
        emulate(monkeypatch, system)
        camera.zoom_by(3)
        press("à", CTRL, *zero)
        assert camera.magnification == 1
    size, mask = toolbox.size, app.experiment.mask.copy()
    press("]", ALTGR, 12)
    assert toolbox.size > size
    press("[", Qt.KeyboardModifier.GroupSwitchModifier)  # AltGr on X11
    assert toolbox.size == size
    app.press("G")
    assert app.experiment.mask.sum() > mask.sum()
    app.press("Ctrl+Z")
    app.press("Ctrl+Y")
    assert app.experiment.mask.sum() > mask.sum()
    press("é", CTRL, 3)
    assert app.window.tabs.bar.currentIndex() == 1

    for action in app.context.commands.actions.values():  # Ctrl cannot be told from AltGr on Windows.
        keys = action.shortcut().toString()
        assert not (keys.startswith("Ctrl+") and (keys[-1] in "~#{[|`\\^@]}" or "Alt+" in keys)), keys


def test_macos_is_not_told_to_drag_with_ctrl(monkeypatch):
    emulate(monkeypatch, "darwin")
    assert devices.unmark_key() == "⌥"


def test_the_switch_interval_survives_the_whole_milliseconds_of_windows(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", "win32")
        seconds = runpy.run_path(app_module.__file__)["SWITCH_SECONDS"]
    assert int(1e6 * seconds) // 1000 == 1
