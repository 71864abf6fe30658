"""The sizes of an area, from the settings and the number of axes."""

from typing import NamedTuple

from fase._arrays import Shape, format_shape
from fase._settings import Settings

#: Where `window` is a single number, a video's window spans at most this many frames, and its block one.
FRAMES = 8


class Geometry(NamedTuple):
    """An area's sizes on three axes. A `window` smaller than the functions' `shape` lies at its start."""

    shape: Shape
    window: Shape
    block: Shape


def pad_to_3d(sizes: Shape) -> Shape:
    """The same sizes on three axes."""
    return (1,) * (3 - len(sizes)) + tuple(sizes)


def geometry_for(settings: Settings, axes: int) -> Geometry:
    """The sizes that these settings give an area, on a picture with this many axes."""
    window = _per_axis(settings.window, "window", axes, FRAMES)
    block = _per_axis(settings.block, "block", axes, 1)
    if isinstance(settings.dictionary, str):
        # A window of 2 would see only one side of a pixel.
        shape = window = tuple(3 if size == 2 else size for size in window)
    else:
        shape = settings.dictionary.shape
        if len(shape) != axes:
            raise ValueError(f"functions of {format_shape(shape)} do not suit a picture with {axes} axes")
        block = tuple(b if w <= s else min(b, s // 2) for b, w, s in zip(block, window, shape, strict=True))
        window = tuple(map(min, window, shape))
    # A block needs a rim of support inside its window.
    block = tuple(max(1, min(b, w - 2)) for b, w in zip(block, window, strict=True))
    return Geometry(pad_to_3d(shape), pad_to_3d(window), pad_to_3d(block))


def _per_axis(value: int | Shape, name: str, axes: int, in_time: int) -> Shape:
    """A size for each axis. A single number gives at most `in_time` frames."""
    if isinstance(value, int):
        return (min(value, in_time), value, value)[-axes:]
    if len(value) != axes:
        raise ValueError(f"{name} {value} has {len(value)} axes, but the picture has {axes}")
    return value
