"""Masks as people draw them, in whatever program. Each reading says how it was understood."""

import os
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fase_gui.files.display import Display
from fase_gui.files.errors import FileError
from fase_gui.files.pictures import Picture, check_suffix, picture_from_array, read_picture, write_picture
from fase_gui.files.pictures.picture import Mask, Pixels

_PROBES = 20_000  # pixels compared to tell a picture with holes from a layer of strokes


class MaskSizeError(FileError):
    """The mask has another size than the picture. Reading it with `scale=True` will work."""


@dataclass(frozen=True, eq=False)
class MaskReading:
    mask: Mask
    how: str  # such as "white is lost"

    def describe(self, remedy: str = "invert it") -> str:
        """One line for the user: the rule, the share that is lost, and a hint if that looks wrong."""
        line = f"{self.how[0].upper()}{self.how[1:]}: {amount_lost(self.mask)}."
        if np.count_nonzero(self.mask) > self.mask.size / 2:
            line += f" That is over half: if the mask is the wrong way round, {remedy}."
        return line


def amount_lost(mask: Mask) -> str:
    count = int(np.count_nonzero(mask))
    share = "under 0.1" if 0 < count < mask.size / 1000 else f"{100 * count / mask.size:.1f}"
    return f"{count:,} of {mask.size:,} pixels ({share} %)"


def read_mask(
    path: str | os.PathLike[str],
    picture: Picture,
    *,
    invert: bool = False,
    scale: bool = False,
    transpose: bool = False,
) -> MaskReading:
    """Read the mask for `picture`. One of another size is a MaskSizeError, unless it may be adapted.

    `transpose` lets one mask serve landscape and portrait pictures alike; `scale` fits any size.
    """
    layer = read_picture(path)
    turn = transpose and layer.size != picture.size and layer.size[::-1] == picture.size
    if layer.size != picture.size and not (turn or scale):
        raise MaskSizeError(
            f"The mask {os.fspath(path)} is {layer.size[1]} × {layer.size[0]}, "
            f"but {picture.name} is {picture.size[1]} × {picture.size[0]}"
        )
    mask, how = _by_alpha(layer, picture) or _by_brightness(layer)
    if turn:
        mask, how = np.ascontiguousarray(mask.T), f"{how}, transposed"
    elif layer.size != picture.size:
        mask, how = _scaled(mask, picture.size), f"{how}, scaled from {layer.size[1]} × {layer.size[0]}"
    return MaskReading(~mask, f"{how}, then inverted") if invert else MaskReading(mask, how)


def write_mask(path: str | os.PathLike[str], mask: Mask) -> None:
    """Write white on black, in a format that gives exactly this mask back."""
    form = check_suffix(Path(path))
    if form.loss:
        raise FileError(f"Cannot write {os.fspath(path)}: {form.title} {form.loss}; save a mask as PNG")
    layer = picture_from_array(mask, "the mask")
    write_picture(path, layer, layer.pixels)


def _by_alpha(layer: Picture, picture: Picture) -> tuple[Mask, str] | None:
    if not layer.metadata.alpha:
        return None
    alpha = layer.planes[..., layer.colour_channels]
    most = float(np.nanmax(alpha))
    opaque = alpha >= most / 2
    if opaque.all() or not opaque.any():
        return None
    solid = np.flatnonzero(alpha == most)
    rows, columns = np.divmod(solid[:: max(1, len(solid) // _PROBES)], layer.size[1])
    drawn = layer.planes[rows, columns]
    # White paint over a white scratch matches the picture too, but is one colour on a mostly clear layer.
    paint = (drawn == drawn[0]).all() and opaque.mean() < 0.5
    under = picture.planes[
        rows * picture.size[0] // layer.size[0], columns * picture.size[1] // layer.size[1]
    ]
    if not paint and _alike(layer, drawn, picture, under):
        return ~opaque, "the mask is the picture with holes, so transparent is lost"
    return opaque, "the mask is a transparent layer, so what is painted on it is lost"


def _alike(layer: Picture, drawn: Pixels, picture: Picture, under: Pixels) -> bool:
    """Whether the numbers agree, or the looks do: an editor may keep either when it drops a profile."""

    def close(first: Pixels, second: Pixels) -> bool:
        return bool(np.mean(np.abs(first - second).max(axis=-1) <= 0.04) >= 0.75)

    count = layer.colour_channels
    if count == picture.colour_channels and close(
        drawn[:, :count] / layer.full_scale, under[:, :count] / picture.full_scale
    ):
        return True
    return close(Display(layer).rgba(drawn)[:, :3] / 255, Display(picture).rgba(under)[:, :3] / 255)


def _by_brightness(layer: Picture) -> tuple[Mask, str]:
    planes = layer.planes if layer.metadata.colour in ("grey", "RGB") else Display(layer).rgba(layer.planes)
    channels = [planes[..., index] for index in range(min(layer.colour_channels, 3))]
    level = np.maximum.reduce(channels)
    if level.dtype.kind == "f":
        level = np.nan_to_num(level, posinf=0)
    top = float(level.max())
    if top <= 0:
        return np.zeros(layer.size, bool), "the mask is all black, so nothing is lost"
    mask = level >= top / 2
    soft = bool(np.any((level != 0) & (level != top)))
    coloured = any(not np.array_equal(channel, level) for channel in channels)
    if coloured and soft:
        mask = _by_luma(channels, level, top) if layer.metadata.jpeg_tables else _each_stroke(level, top)
    what = "colour on black" if coloured else "white" if top == layer.full_scale else f"the value {top:g}"
    return mask, f"{what} is lost" + (", cut at half" if soft else "")


def _by_luma(channels: list[Pixels], level: Pixels, top: float) -> Mask:
    """JPEG smears colour across a stroke's rim but keeps luma sharp, so luma decides there."""
    luma = sum(
        weight * channel.astype(np.uint16) for weight, channel in zip((77, 150, 29), channels, strict=True)
    )
    certain = level >= 0.75 * top
    return np.asarray(certain | ((level >= top / 4) & (luma >= np.median(np.asarray(luma)[certain]) / 2)))


def _each_stroke(level: Pixels, top: float) -> Mask:
    """Cut each stroke at half of its own brightness, so that a dark one counts beside a bright one."""
    from scipy import ndimage  # slow to import, and seldom needed

    labels, count = ndimage.label(level > top / 16)
    inside = labels > 0
    peaks = np.full(count + 1, top / 4)  # what stays below an eighth is noise
    np.maximum.at(peaks, labels[inside], level[inside])
    inside[inside] = level[inside] >= peaks[labels[inside]] / 2
    return np.asarray(inside)


def _scaled(mask: Mask, size: tuple[int, int]) -> Mask:
    """Any pixel that a lost one touches is lost, so that a thin stroke survives shrinking."""
    for axis, length in enumerate(size):
        starts = np.arange(length) * mask.shape[axis] // length
        mask = np.logical_or.reduceat(mask, starts, axis=axis)
    return mask
