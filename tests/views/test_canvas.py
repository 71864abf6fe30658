import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from fase_gui.files.pictures import picture_from_array

LEFT, PLAIN = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier


def turn_wheel(canvas, place, notches):
    place, turn = QPointF(place), QPoint(0, 120 * notches)
    phase = Qt.ScrollPhase.NoScrollPhase
    QApplication.sendEvent(
        canvas, QWheelEvent(place, place, QPoint(), turn, Qt.MouseButton.NoButton, PLAIN, phase, False)
    )


def test_a_stroke_has_no_gaps_may_leave_the_picture_and_is_one_undo_step(app):
    before = app.experiment.mask.copy()
    app.drag((-10, 50), (60, 50), (120, 50))
    painted = app.experiment.mask.copy()
    assert painted[50, :120].all()
    assert painted[:, 30].sum() == pytest.approx(app.context.toolbox.size, abs=1)
    app.press("Ctrl+Z")
    np.testing.assert_array_equal(app.experiment.mask, before)
    app.press("Ctrl+Shift+Z")
    np.testing.assert_array_equal(app.experiment.mask, painted)
    app.press("E")
    app.press("]")
    app.drag((-10, 50), (130, 50))
    np.testing.assert_array_equal(app.experiment.mask, before)


def test_escape_gives_up_a_stroke(app):
    before = app.experiment.mask.copy()
    QTest.mousePress(app.canvas, LEFT, PLAIN, app.at(50, 50))
    assert app.experiment.mask[50, 50]
    app.press("Esc")
    QTest.mouseRelease(app.canvas, LEFT, PLAIN, app.at(60, 50))
    np.testing.assert_array_equal(app.experiment.mask, before)


def test_the_wheel_zooms_to_the_pointer_and_strokes_still_land_under_it(app):
    app.run("edit.clear")
    place, zoom = app.at(100, 300), app.canvas.zoom
    turn_wheel(app.canvas, place, 8)
    assert app.canvas.zoom > 5 * zoom
    assert (app.at(100, 300) - place).manhattanLength() <= 8
    app.context.toolbox.set(size=1)
    app.click(app.canvas, app.at(103, 298))
    assert np.argwhere(app.experiment.mask[280:320, 80:120]).tolist() == [[18, 23]]
    app.press("F")
    assert app.canvas.zoom == zoom


def test_space_pans_when_held_and_plays_when_tapped(app):
    before, place = app.experiment.mask.copy(), app.at(300, 200)
    QTest.keyPress(app.canvas, Qt.Key.Key_Space)
    app.drag((300, 200), (350, 200))
    QTest.keyRelease(app.canvas, Qt.Key.Key_Space)
    assert app.at(300, 200).x() > place.x() + 40
    assert not app.timeline.playing
    np.testing.assert_array_equal(app.experiment.mask, before)
    app.press("Space")
    assert app.timeline.playing


def test_holding_o_shows_the_original(app):
    app.press("Home")
    assert app.colour_at(210, 210).tolist() == [0, 0, 0]
    QTest.keyPress(app.canvas, Qt.Key.Key_O)
    assert np.abs(app.colour_at(210, 210) - app.experiment.picture.pixels[210, 210]).max() < 40
    QTest.keyRelease(app.canvas, Qt.Key.Key_O)
    assert app.colour_at(210, 210).tolist() == [0, 0, 0]


def test_a_large_picture_is_drawn_rightly_from_afar_and_close_up(app):
    pixels = np.full((3001, 4003), 60, np.uint8)
    pixels[1500:, 2000:] = 200
    app.experiment.open(picture_from_array(pixels, "large"))
    app.context.toolbox.set(size=60)
    app.settle()
    assert app.colour_at(3000, 2500).tolist() == [200] * 3
    QTest.mousePress(app.canvas, LEFT, PLAIN, app.at(3000, 2500))
    red, green, _ = app.colour_at(3000, 2500)
    assert red > green + 80
    QTest.mouseRelease(app.canvas, LEFT, PLAIN, app.at(3000, 2500))
    app.settle()
    app.press("End")
    assert np.abs(app.colour_at(3000, 2500) - 200).max() < 10
    app.press("1")
    assert (app.colour_at(1995, 1505)[0], app.colour_at(2005, 1505)[0]) == (60, 200)


def test_a_pattern_replaces_the_mask_and_clearing_can_be_undone(app):
    app.run("pattern.block")
    assert app.experiment.mask.sum() == 256
    app.press("Del")
    assert app.workspace.inspected.area is None
    app.press("Ctrl+Z")
    assert app.inspector.heading.text() == "Area 1 of 1"
