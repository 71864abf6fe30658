"""Tells alpha from a band of measurements, and reads a declared no-data value."""

import math
from dataclasses import replace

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


def parse_nodata(text: bytes, samples: Pixels) -> float | None:
    """GDAL's no-data text as these samples hold it, or None if they cannot."""
    try:
        value = float(text.strip(b"\0 ").replace(b",", b"."))
    except ValueError:
        return None
    dtype = samples.dtype
    if dtype.kind == "f":
        # Writers round the type's extremes to a few digits, either up or down.
        largest = float(np.finfo(dtype).max)
        extreme = math.copysign(largest, value)
        if abs(value / extreme - 1) < 1e-5 and (abs(value) > largest or (samples == extreme).any()):
            return extreme
        return float(dtype.type(value)) if not largest < abs(value) < math.inf else None
    if dtype.kind in "iu" and value.is_integer() and np.iinfo(dtype).min <= value <= np.iinfo(dtype).max:
        return value
    return None
