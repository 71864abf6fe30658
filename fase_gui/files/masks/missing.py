"""A picture's own gaps: values that are not data, and erased holes."""

import numpy as np

from fase_gui.files.masks.morphology import parts_touching
from fase_gui.files.pictures.picture import Mask, Picture, Pixels


def is_not_data(picture: Picture, values: Pixels) -> Mask:
    """Which of some values of the picture are NaN, infinite or its declared no-data value."""
    found = ~np.isfinite(values) if values.dtype.kind == "f" else np.zeros(values.shape, bool)
    if picture.nodata is not None:
        found |= values == picture.nodata
    return found


def pixels_without_data(picture: Picture) -> Mask:
    """The pixels that lack data in at least one channel."""
    found = np.zeros(picture.size, bool)
    if picture.pixels.dtype.kind == "f" or picture.nodata is not None:
        for channel in range(picture.planes.shape[2]):
            found |= is_not_data(picture, picture.planes[..., channel])
    return found


def erased_pixels(picture: Picture) -> Mask:
    """The holes that are more than half transparent, each with the soft rim that an eraser leaves."""
    if not picture.translucent:
        return np.zeros(picture.size, bool)
    alpha = picture.planes[..., picture.colour_channels]
    most = float(np.nanmax(alpha, initial=0))
    holes = np.asarray(alpha < most / 2) if most else np.ones(picture.size, bool)
    if holes.all() or not holes.any():
        return holes
    # A whole picture may be slightly translucent, so a rim ends at the commonest opacity.
    step = max(1, max(picture.size) // 500)
    values, counts = np.unique(np.append(alpha[::step, ::step], most), return_counts=True)
    usual = values[np.argmax(counts * (values >= most / 2))]
    rim = (alpha < usual) & ~holes
    return parts_touching(holes | rim, holes) if rim.any() else holes


def missing_pixels(picture: Picture) -> Mask:
    """The pixels that are erased or lack data."""
    return pixels_without_data(picture) | erased_pixels(picture)


def describe_missing(picture: Picture) -> str:
    """What the picture's missing pixels are, such as "transparent" or "NaN or infinite"."""
    kinds = {
        "transparent": erased_pixels(picture).any(),
        f"the no-data value {picture.nodata or 0:g}": (picture.pixels == picture.nodata).any()
        if picture.nodata is not None
        else False,
        "NaN or infinite": picture.pixels.dtype.kind == "f" and not np.isfinite(picture.pixels).all(),
    }
    return " or ".join(kind for kind, found in kinds.items() if found)


def missing_warning(picture: Picture, missing: Mask) -> str:
    """A sentence on the likely cause if nothing or most of the picture is missing, or else ""."""
    if not missing.any():
        cause = (
            "none is more than half transparent" if picture.translucent else "its gaps may be plain colour"
        )
        return f"The picture has no transparent, NaN or no-data pixel: {cause}."
    if missing.mean() <= 0.5:
        return ""
    bands = ", or one empty band" if picture.channel_axis and not picture.metadata.alpha else ""
    return f"Most of the picture is {describe_missing(picture)}, which may be its background{bands}."
