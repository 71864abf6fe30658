"""Tells alpha from a band of measurements, and reads a declared no-data value."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from fase_gui.files.pictures.picture import COLOUR_CHANNELS, Metadata, Pixels

_LEAST_OPAQUE = 0.05  # the share of the visible pixels that a real alpha leaves fully opaque


def check_alpha(samples: Pixels, metadata: Metadata, georeferenced: bool = False) -> Metadata:
    """Withdraws `alpha` where that band holds measurements, such as near infrared.

    GDAL and tifffile tag any fourth band as alpha unless told otherwise, and an array has no tags at all.
    """
    if not metadata.alpha or metadata.premultiplied or samples.dtype.kind == "b":
        return metadata
    band = samples[..., COLOUR_CHANNELS[metadata.colour]]
    full = 1.0 if band.dtype.kind == "f" else metadata.white or np.iinfo(band.dtype).max
    low, high = band.min(), band.max()
    if not 0 <= low <= high <= full:  # NaN fails this too
        is_alpha = False
    elif low == high:
        is_alpha = True
    elif band.dtype.kind == "u" and not georeferenced:
        is_alpha = band.itemsize == 1 or high >= full / 2
    else:
        is_alpha = bool(np.count_nonzero(band == full) >= _LEAST_OPAQUE * np.count_nonzero(band))
    return metadata if is_alpha else replace(metadata, alpha=False, band_tagged_alpha=True)


def parse_nodata(text: object, dtype: np.dtype[Any]) -> float | None:
    """GDAL's no-data text as a sample of this type holds it, or None if no sample can."""
    try:
        value = float(str(text).strip("\0 ").replace(",", "."))
    except ValueError:
        return None
    if dtype.kind == "f":
        # Writers round the type's extremes to a few digits, either up or down.
        largest = float(np.finfo(dtype).max)
        if math.isfinite(value) and abs(abs(value) / largest - 1) < 1e-5:
            return math.copysign(largest, value)
        return float(dtype.type(value)) if not largest < abs(value) < math.inf else None
    if dtype.kind in "iu" and value.is_integer() and np.iinfo(dtype).min <= value <= np.iinfo(dtype).max:
        return value
    return None
