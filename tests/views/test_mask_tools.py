import os
import subprocess
import sys

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from scipy import ndimage

from fase_gui.files.pictures import picture_from_array

LEFT = Qt.MouseButton.LeftButton
SHIFT, CTRL = Qt.KeyboardModifier.ShiftModifier, Qt.KeyboardModifier.ControlModifier
Y, X = np.indices((60, 80))


@pytest.fixture
def app(start_app):
    """On a small grey picture with two patches of 200 and one of 170, and nothing lost."""
    app = start_app()
    pixels = np.full((60, 80), 50, np.uint8)
    pixels[5:10, 5:10] = pixels[40:45, 60:65] = 200
    pixels[20:25, 30:35] = 170
    app.experiment.open(picture_from_array(pixels, "patches"))
    app.experiment.change(window=16, block=8, iterations=5)
    app.settle()
    return app


def assert_mask(app, expected):
    np.testing.assert_array_equal(app.experiment.mask, expected)


def test_a_rectangle_is_dragged_from_any_corner_and_ctrl_takes_away(app):
    app.press("R")
    assert app.context.commands["edit.shapes"].isChecked()
    app.drag((30, 20), (20, 15), (10, 8))
    whole = (X >= 10) & (X <= 30) & (Y >= 8) & (Y <= 20)
    assert_mask(app, whole)
    app.drag((20, -1), (81, 12), modifiers=CTRL)
    assert_mask(app, whole & ~((X >= 20) & (Y <= 12)))
    app.press("Ctrl+Z")
    assert_mask(app, whole)


def test_shift_makes_a_circle(app):
    app.press("C")
    app.drag((10, 10), (30, 16), modifiers=SHIFT)
    assert_mask(app, np.hypot(X - 20, Y - 20) <= 10.5)


def test_an_ellipse_off_the_picture_keeps_its_shape(app):
    app.press("C")
    app.drag((20, 10), (-20, 30))
    assert_mask(app, np.hypot(X / 20.5, (Y - 20) / 10.5) <= 1)


def test_a_lasso_closes_itself_and_going_round_twice_leaves_no_hole(app):
    app.press("L")
    app.drag(*[(10, 10), (50, 10), (10, 50)] * 2)
    assert app.experiment.mask[(X > 10) & (Y > 10) & (X + Y < 59)].all()
    assert not app.experiment.mask[(X < 10) | (Y < 10) | (X + Y > 61)].any()


@pytest.mark.parametrize("key", "RCL")
def test_a_click_a_drag_beside_the_picture_and_escape_mark_nothing(app, key):
    app.press(key)
    app.click(app.canvas, app.at(40, 30))
    app.drag((-30, -30), (-5, -20), (-10, -5))
    QTest.mousePress(app.canvas, LEFT, pos=app.at(10, 10))
    for place in ((40, 10), (40, 40)):
        QTest.mouseMove(app.canvas, app.at(*place))
    assert app.colour_at(30, 20)[0] > 100  # the preview
    app.press("Esc")
    QTest.mouseRelease(app.canvas, LEFT, pos=app.at(40, 40))
    assert not app.experiment.can_undo


def test_shift_straightens_a_drag_and_joins_a_click_to_the_last_stroke(app):
    app.context.toolbox.set(size=1)
    app.drag((10, 30), (25, 5), (40, 30), modifiers=SHIFT)
    across = (Y == 30) & (X >= 10) & (X <= 40)
    assert_mask(app, across)
    app.drag((40, 50), modifiers=SHIFT)
    assert_mask(app, across | ((X == 40) & (Y >= 30) & (Y <= 50)))
    app.press("Ctrl+Z")
    assert_mask(app, across)


def test_a_colour_is_selected_and_the_tolerance_revises_the_click(app):
    pixels, slider = app.experiment.picture.pixels, app.window.toolbar.option.tolerance
    app.press("W")
    app.click(app.canvas, app.at(7, 7))
    assert_mask(app, pixels == 200)
    app.slide(slider, 0.5)
    assert_mask(app, pixels >= 170)
    app.slide(slider, 0.1)
    assert_mask(app, pixels == 200)
    app.press("Ctrl+Z")
    assert not app.experiment.can_undo
    app.slide(slider, 0.5)
    assert not app.experiment.mask.any()
    app.drag((7, 7), modifiers=SHIFT)
    assert_mask(app, (pixels == 200) & (X < 20))


def test_grow_shrink_and_invert(app):
    start, square = (np.hypot(X - 30, Y - 30) < 6) | ((X < 4) & (Y < 4)), np.ones((3, 3))
    app.experiment.set_mask(start)
    app.press("Ctrl+]")
    assert_mask(app, ndimage.binary_dilation(start, square))
    app.press("Ctrl+Z")
    app.press("Ctrl+[")
    shrunk = ndimage.binary_erosion(start, square, border_value=1)
    assert_mask(app, shrunk)
    app.press("Ctrl+I")
    assert_mask(app, ~shrunk)


@pytest.mark.parametrize("magnification", [0.6, 1, 5])
def test_a_stroke_is_drawn_under_the_pointer(app, magnification):
    """Judged by the screen's own pixels, not by the canvas's idea of where things are."""
    app.context.camera.zoom_by(magnification)
    app.context.toolbox.set(size=1)
    place, ratio = app.canvas.rect().center() + QPoint(83, 47), app.canvas.devicePixelRatioF()
    assert ratio == float(os.environ.get("QT_SCALE_FACTOR", 1))
    QTest.mousePress(app.canvas, LEFT, pos=place)
    seen = app.seen().astype(int)
    QTest.mouseRelease(app.canvas, LEFT, pos=place)
    rows, cols = np.nonzero(seen[..., 0] > seen[..., 1] + 60)
    assert cols.min() <= place.x() * ratio <= cols.max()
    assert rows.min() <= place.y() * ratio <= rows.max()
    assert np.ptp(cols) <= (2 * app.canvas.zoom + 4) * ratio


def test_also_on_a_display_scaled_to_200_per_cent():
    test = f"{__file__}::test_a_stroke_is_drawn_under_the_pointer"
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", test]
    run = subprocess.run(command, env=os.environ | {"QT_SCALE_FACTOR": "2"}, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout


def test_one_leap_across_the_whole_picture_has_no_gap(app):
    app.context.toolbox.set(size=1)
    app.drag((-40, -20), (130, 85))
    assert ndimage.label(app.experiment.mask, np.ones((3, 3)))[1] == 1
    assert app.experiment.mask[:, :78].any(axis=0).all()
