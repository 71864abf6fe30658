"""The undamaged picture that PSNR is measured against, brought to the damaged one's channels and depth."""

import math
import os
from dataclasses import replace

import numpy as np

from fase_gui.files.errors import FileError
from fase_gui.files.pictures import Picture, read_picture
from fase_gui.files.pictures.picture import Pixels

_LUMA = np.array([0.299, 0.587, 0.114], np.float32)


def read_reference(path: str | os.PathLike[str], picture: Picture) -> tuple[Picture, list[str]]:
    """The reference, with the shape and type of `picture`, and a sentence for each change that took."""
    found = read_picture(path)
    if found.size != picture.size:
        raise FileError(
            f"The reference {os.fspath(path)} is {found.size[1]} × {found.size[0]}, "
            f"but {picture.name} is {picture.size[1]} × {picture.size[0]}"
        )
    theirs, ours = found.metadata.colour, picture.metadata.colour
    count, channels = picture.colour_channels, picture.planes.shape[2]
    if (theirs, found.pixels.shape, found.metadata.stored, found.full_scale) == (
        (ours, picture.pixels.shape, picture.metadata.stored, picture.full_scale)
    ):
        return found, []
    mixable = theirs == ours or {theirs, ours} == {"grey", "RGB"}
    if not mixable or (
        channels > count + picture.metadata.alpha and found.pixels.shape != picture.pixels.shape
    ):
        raise FileError(
            f"The reference {os.fspath(path)} ({found.describe()}) "
            f"has other channels than {picture.name} ({picture.describe()})"
        )

    changes = [f"It was converted from {theirs} to {ours}."] if theirs != ours else []
    colours = found.planes[..., : found.colour_channels]
    colours = (colours @ _LUMA)[..., None] if (theirs, ours) == ("RGB", "grey") else colours
    ratio = picture.full_scale / found.full_scale
    factor = _factor(colours, picture, ratio)
    changes += [f"Its values were multiplied by {factor:.4g} to match the picture's depth."] * (factor != 1)
    planes = np.full(picture.planes.shape, picture.full_scale, picture.pixels.dtype)
    planes[..., :count] = _cast(colours, factor, picture)
    if picture.metadata.alpha == found.metadata.alpha and channels > count:
        rest = found.planes[..., found.colour_channels :][..., : channels - count]
        planes[..., count:] = _cast(rest, ratio if picture.metadata.alpha else factor, picture)
    planes.flags.writeable = False
    return replace(
        picture, pixels=planes.reshape(picture.pixels.shape), name=found.name, path=found.path
    ), changes


def _factor(colours: Pixels, picture: Picture, ratio: float) -> float:
    """`ratio` or 1, whichever brings the colours nearer the picture's: a deep file may hold 8-bit values."""
    step = max(1, math.isqrt(math.prod(picture.size) // 20_000))
    ours = picture.planes[::step, ::step, : picture.colour_channels].astype(np.float64)
    theirs = np.broadcast_to(colours[::step, ::step], ours.shape)
    usable = np.isfinite(ours) & np.isfinite(theirs) & (ours != 0)
    ours, theirs = ours[usable], theirs[usable].astype(np.float64)
    return min(
        ratio, 1.0, key=lambda factor: float(np.median(np.abs(factor * theirs - ours))) if ours.size else 0
    )


def _cast(values: Pixels, factor: float, picture: Picture) -> Pixels:
    dtype = picture.pixels.dtype
    scaled = values.astype(np.result_type(dtype, np.float32)) * factor
    return (
        scaled
        if dtype.kind == "f"
        else np.asarray(np.rint(np.nan_to_num(scaled)).clip(0, np.iinfo(dtype).max))
    )
