"""From a picture's values to the screen's."""

import numpy as np
from numpy.typing import NDArray

from fase_gui.files.pictures.colour import levels, srgb_converter, straighten
from fase_gui.files.pictures.picture import Picture, Pixels

_PART = 1 << 20  # pixels converted at once, which bounds the temporary arrays


class Display:
    """Shows any values of one picture alike: its own pixels, a snapshot of the fill, or a model."""

    def __init__(self, picture: Picture) -> None:
        self._picture = picture
        self._to_srgb = srgb_converter(picture.metadata)
        self.levels = levels(picture)
        """The values shown as black and white."""
        self.stretched = self.levels != (0.0, picture.full_scale)
        """Whether the levels come from the data rather than from its type."""
        whole_bytes = picture.metadata.stored in ("uint8", "bool") and not picture.metadata.white
        self.exact = whole_bytes and not (self.stretched or self._to_srgb)
        """Whether the screen's values are the picture's own."""

    def rgba(self, values: Pixels) -> NDArray[np.uint8]:
        """Map (..., C) values in the picture's units to sRGB (..., 4). NaN comes out transparent."""
        rows = values.reshape(-1, values.shape[-1])
        shown = np.empty((len(rows), 4), np.uint8)
        for start in range(0, len(rows), _PART):
            self._convert(rows[start : start + _PART], shown[start : start + _PART])
        return shown.reshape(*values.shape[:-1], 4)

    def _convert(self, values: Pixels, shown: NDArray[np.uint8]) -> None:
        picture, count = self._picture, self._picture.colour_channels
        if picture.metadata.premultiplied:
            values = straighten(picture, values)
        colours = _to_bytes(values[:, :count], *self.levels)
        if picture.metadata.stored == "bool":
            colours = (colours >= 128) * np.uint8(255)  # as the export will be
        if self._to_srgb:
            colours = self._to_srgb(colours)
        for channel in range(3):  # several times faster than one copy in runs of three bytes
            shown[:, channel] = colours[:, channel % colours.shape[1]]
        shown[:, 3] = _to_bytes(values[:, count], 0.0, picture.full_scale) if picture.metadata.alpha else 255
        if values.dtype.kind == "f":
            shown[np.isnan(values).any(axis=1)] = 0


def _to_bytes(values: Pixels, low: float, high: float) -> Pixels:
    if values.dtype == np.uint8 and (low, high) == (0, 255):
        return values
    clipped = values.astype(np.float32 if values.itemsize <= 2 else np.float64).clip(low, high)
    return np.asarray(np.rint(np.nan_to_num((clipped - low) * (255 / (high - low)))), np.uint8)
