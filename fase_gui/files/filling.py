"""Inpainting a Picture: `fase.inpaint`, and what alpha needs after it."""

from collections.abc import Callable

import numpy as np

import fase
from fase_gui.files.patterns import make_pattern
from fase_gui.files.pictures.picture import Mask, Picture, Pixels


def fills_opaque(picture: Picture, mask: Mask) -> bool:
    """Whether the fill's alpha is set to `picture.full_scale` instead of being extrapolated.

    It is where the mask is the picture's own holes, or all the rest is opaque. An extrapolated alpha
    would only come close to opaque, and would follow a hole's soft rim down to transparent.
    """
    if not picture.metadata.alpha:
        return False
    lost = picture.planes[..., picture.colour_channels][mask] if picture.translucent else np.empty(0)
    if np.count_nonzero(lost != picture.full_scale) == picture.translucent:
        return True
    holes_only = picture.pixels.dtype.kind == "f" or bool((lost < picture.full_scale / 2).all())
    return holes_only and np.array_equal(mask, make_pattern("missing", picture))


def finish(picture: Picture, mask: Mask, result: Pixels) -> Pixels:
    """Turn the core's whole result into what is exported. `result` itself is left as it is."""
    if fills_opaque(picture, mask):
        result = result.copy()
        result[mask, picture.colour_channels] = picture.full_scale
    return result


def fill(
    picture: Picture,
    mask: Mask,
    settings: "fase.Settings",
    workers: int | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Pixels:
    result = fase.inpaint(
        picture.pixels, mask, settings, channel_axis=picture.channel_axis, workers=workers, progress=progress
    )
    return finish(picture, mask, result)
