"""Conversions between arrays and Qt's images, and the colour maps."""

from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PySide6.QtGui import QColor, QImage

from fase_gui.views.widgets.theme import theme

Bytes = NDArray[np.uint8]


def to_image(pixels: Bytes) -> QImage:
    """A copy of (H, W, 4) RGBA bytes, in the format that Qt draws fastest."""
    pixels = np.ascontiguousarray(pixels)
    height, width = pixels.shape[:2]
    image = QImage(pixels.data, width, height, 4 * width, QImage.Format.Format_RGBA8888)
    return image.convertToFormat(QImage.Format.Format_ARGB32_Premultiplied)


def to_array(image: QImage) -> Bytes:
    """A copy as (H, W, 3) RGB bytes."""
    image = image.convertToFormat(QImage.Format.Format_RGBX8888)
    return np.frombuffer(image.constBits(), np.uint8).reshape(image.height(), -1, 4)[..., :3].copy()


def rgba(colour: QColor) -> Bytes:
    return np.array(colour.getRgb(), np.uint8)


@cache
def _named_ramp(name: str) -> Bytes:
    import pyqtgraph  # Slow to import, and the window can show without it.

    return np.asarray(pyqtgraph.colormap.get(name).getLookupTable(nPts=256, alpha=True), np.uint8)


@cache
def _blended_ramp(*colours: str) -> Bytes:
    stops = np.array([rgba(QColor(colour)) for colour in colours])
    places = np.linspace(0, len(stops) - 1, 256)
    return np.stack([np.interp(places, range(len(stops)), part) for part in stops.T], -1).astype(np.uint8)


def colour_ramp(name: str) -> Bytes:
    """256 RGBA rows for "weights", "scores", "signed" or "grey". All suit colour-blind viewers."""
    colours = theme().colours
    if name == "signed":
        return _blended_ramp(colours.negative, colours.field, colours.positive)
    if name == "grey":
        return _blended_ramp("#101216", "#f4f5f7")
    return _named_ramp({"weights": "inferno", "scores": "viridis"}[name])


def colour_map(values: NDArray[Any], name: str, low: float, high: float) -> Bytes:
    """Values as RGBA, clipped to the levels. Where those are equal, everything gets the middle colour."""
    shares = (values - low) / (high - low) if high > low else np.full(values.shape, 0.5)
    levels = (np.nan_to_num(shares).clip(0, 1) * 255).round().astype(np.uint8)
    return np.asarray(colour_ramp(name).take(levels, axis=0))
