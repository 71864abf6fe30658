"""Ready losses. All but `missing` depend only on the picture's size, and shrink to fit a small one."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
from PIL import Image, ImageDraw

from fase_gui.files.masks import missing_pixels
from fase_gui.files.pictures.picture import Mask, Picture


@dataclass(frozen=True)
class Pattern:
    """A ready loss, with its words for the menu."""

    title: str
    help: str
    make: Callable[[Picture], Mask]


def _random_numbers(count: int, seed: int) -> np.ndarray[tuple[int, ...], np.dtype[np.float64]]:
    """Numbers in [0, 1) from PCG64's raw stream, which unlike a Generator's never changes."""
    return np.asarray((np.random.PCG64(seed).random_raw(count) >> np.uint64(11)) * 2.0**-53)


def _block_side(picture: Picture) -> int:
    return max(1, min(16, min(picture.size) // 4))


def _block(picture: Picture) -> Mask:
    side = _block_side(picture)
    top, left = ((length - side) // 2 for length in picture.size)
    mask = np.zeros(picture.size, bool)
    mask[top : top + side, left : left + side] = True
    return mask


def _blocks(picture: Picture) -> Mask:
    side = _block_side(picture)

    def lost_along(length: int) -> Mask:
        """Blocks three sides apart, centred on the block grid: 9 × 14 of them in 512 × 768."""
        count = max(1, (length - 4 * side) // (3 * side))
        span = (3 * count - 2) * side
        start = (length - span) // 2
        offsets = np.arange(length) - (start // side * side if count > 1 else start)
        return (offsets >= 0) & (offsets < span) & (offsets % (3 * side) < side)

    return np.outer(lost_along(picture.size[0]), lost_along(picture.size[1]))


def _strokes(picture: Picture) -> Mask:
    height, width = picture.size
    scale = min(height, width) / 512
    canvas = Image.new("1", (width, height))
    pen = ImageDraw.Draw(canvas)
    along = np.linspace(-0.5, 0.5, 24)
    # One stroke in each cell of a 3 × 3 grid, so that they spread over the picture.
    for cell, (down, across, heading, bend, wave, weight) in enumerate(
        _random_numbers(54, seed=5).reshape(9, 6)
    ):
        angles = 2 * np.pi * heading + 3 * (bend - 0.5) * along + 0.6 * np.sin(7 * along + 6 * wave)
        path = np.cumsum(np.exp(1j * angles)) * 7 * scale
        centre = complex((cell % 3 + 0.25 + across / 2) * width, (cell // 3 + 0.25 + down / 2) * height) / 3
        points = [(round(point.real), round(point.imag)) for point in path - path[12] + centre]
        radius = round((1.5 + 4.5 * weight) * min(scale, 1))
        pen.line(points, fill=1, width=2 * radius + 1)
        for point in points if radius else ():
            pen.circle(point, radius, fill=1)
    mask = np.asarray(canvas) != 0
    return mask if mask.any() and mask.mean() <= 0.5 else _block(picture)


def _scatter(picture: Picture) -> Mask:
    count = picture.size[0] * picture.size[1]
    noise = np.random.PCG64(1).random_raw(count // 8 + 1).astype("<u8").view(np.uint8)
    mask = (noise[:count] < 192).reshape(picture.size)
    if count > 1:
        mask.flat[0], mask.flat[-1] = False, True  # a tiny picture has some of both too
    return mask


PATTERNS: Mapping[str, Pattern] = {
    "block": Pattern("One block", "A block of 16 × 16 pixels in the centre", _block),
    "blocks": Pattern("Grid of blocks", "Isolated blocks of 16 × 16 pixels, as in the paper", _blocks),
    "strokes": Pattern("Strokes", "Nine brush strokes up to 13 pixels wide", _strokes),
    "scatter": Pattern("Scattered pixels", "Three quarters of all pixels, at random", _scatter),
    "missing": Pattern(
        "Missing pixels", "The picture's own transparent, NaN or no-data pixels", missing_pixels
    ),
}


def make_pattern(name: str, picture: Picture) -> Mask:
    if name not in PATTERNS:
        raise ValueError(f"There is no pattern {name!r}. The patterns are {', '.join(PATTERNS)}")
    return PATTERNS[name].make(picture)
