"""The window reads, grows and fills masks as the command does."""

import numpy as np
import pytest
import tifffile
from PIL import Image
from PySide6.QtCore import Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from fase_gui.cli import main
from fase_gui.files.pictures import read_picture

Y, X = np.indices((48, 64))
BRIGHT, DIM = np.hypot(Y - 24, X - 32) < 5, (abs(Y - 6) < 3) & (X < 20)
SKY = np.dstack([70 + X, 110 + Y, 200 - X]).astype(np.uint8)


def grow_by(app, pixels):
    def answer():
        field = QApplication.activeModalWidget().focusWidget()
        QTest.keyClicks(field, str(pixels))
        QTest.keyClick(field, Qt.Key.Key_Return)

    QTimer.singleShot(0, app.window, answer)
    app.run("edit.grow_by")
    app.activate()


@pytest.mark.parametrize("name", ["cut-out.png", "no-data.tif"])
def test_another_reading_grown_in_one_step_gives_the_commands_pixels(start_app, tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    Image.fromarray(np.dstack([SKY, np.uint8(255) * (X < 35)])).save("cut-out.png")
    tifffile.imwrite("no-data.tif", SKY * (X < 35)[..., None], extratags=[(42113, "s", 0, "0", True)])
    Image.fromarray(np.uint8(255 * BRIGHT + 90 * DIM)).save("mask.png")
    app = start_app(str(tmp_path / name))
    app.settle()
    app.with_file("mask.load", tmp_path / "mask.png")
    np.testing.assert_array_equal(app.experiment.mask, BRIGHT | DIM)
    app.accept_offer("Only the bright marks")
    app.experiment.change(window=16, block=8, iterations=10)
    grow_by(app, 3)
    app.with_file("file.export", tmp_path / "window.tif")

    options = (
        "--mask mask.png --mask-rule bright --grow 3 --preset paper --window 16 --block 8 --iterations 10"
    )
    assert main(["inpaint", name, *options.split(), "-o", "command.tif"]) == 0
    expected = read_picture("command.tif").pixels
    np.testing.assert_array_equal(read_picture("window.tif").pixels, expected)
    np.testing.assert_array_equal(
        app.workspace.solver.solution.fill(10).values, expected[app.experiment.mask]
    )
    app.press("Ctrl+Z")
    np.testing.assert_array_equal(app.experiment.mask, BRIGHT)
