"""Redraws the manual's screenshots from the real window, with no display: `python docs/screenshots.py`."""

import os
import time
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image
from PySide6.QtWidgets import QApplication

from fase_gui.model.preferences import Preferences
from fase_gui.views.app import open_window
from fase_gui.views.lessons.card import Invitation
from fase_gui.views.widgets.images import to_array
from fase_gui.views.window.main_window import MainWindow

# Each file, and the commands that lead to it from the one before. A PNG in this folder is loaded as the mask.
SHOTS = {
    "watch": ("run.first", *["lesson.next"] * 7),
    "dictionary": ("run.last", "tab.Dictionary"),
    "cost": ("tab.Cost",),
    "compare": ("lesson.dictionaries", "run.last"),
    "lesson": ("lesson.decay", "lesson.next"),
    "by-hand": ("lesson.fast",),
    "retouch": ("lesson.leave", "sample.camera", "tripod-mask.png", "tab.Retouch", "retouch.split"),
}
_FOLDER = Path(__file__).parent
_QUIET_SECONDS = 0.3
_EXACT = 12


def settle(window: MainWindow) -> None:
    """Wait for a result, and until no job has run for a moment, since one may start the next."""
    workspace, deadline = window.workspace, time.monotonic() + _QUIET_SECONDS
    while time.monotonic() < deadline:
        time.sleep(0.002)
        QApplication.processEvents()
        if workspace.busy or not (workspace.inspected.area or workspace.experiment.retouching):
            deadline = time.monotonic() + _QUIET_SECONDS


def with_palette(pixels: NDArray[np.uint8]) -> Image.Image:
    """256 colours make the file a quarter of the size. The commonest, which are the theme's, stay exact."""
    image = Image.fromarray(pixels)
    reduced = image.quantize(256 - _EXACT, Image.Quantize.MAXCOVERAGE, kmeans=2)
    indices, palette = np.array(reduced), (reduced.getpalette() or [])[: 3 * (256 - _EXACT)]
    colours, counts = np.unique(pixels.reshape(-1, 3), axis=0, return_counts=True)
    for colour in colours[np.argsort(counts)[-_EXACT:]]:
        indices[(pixels == colour).all(axis=2)] = len(palette) // 3
        palette += colour.tolist()
    result = Image.fromarray(indices)
    result.putpalette(palette)
    return result


def main() -> None:
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    QApplication(["fase-lab"])
    window = open_window(None, Preferences())
    window.context.guards.clear()
    for invitation in window.findChildren(Invitation):
        invitation.dismiss.click()
    settle(window)
    for name, commands in SHOTS.items():
        for command in commands:
            if command.endswith(".png"):
                window.workspace.experiment.set_mask(np.array(Image.open(_FOLDER / command).convert("1")))
            else:
                window.context.commands[command].trigger()
            settle(window)
        path = _FOLDER / f"{name}.png"
        with_palette(to_array(window.grab().toImage())).save(path, optimize=True)
        print(f"{path.name}: {path.stat().st_size // 1000} kB")
    window.close()


if __name__ == "__main__":
    main()
