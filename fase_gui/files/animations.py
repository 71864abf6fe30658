"""An animation's options, and writing its frames as a looping GIF or WebP."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from fase_gui.files.atomic import replacing
from fase_gui.files.errors import FileError

Frame = NDArray[np.uint8]
"""(H, W, 3) RGB."""

KINDS = {"GIF": [".gif"], "Animated WebP": [".webp"]}
PANELS = ("signal", "model", "residual", "weights", "scores", "function", "psnr")
SECONDS = (2, 60)
WIDTHS = (480, 1920)
_UNCHANGED = 255  # the transparent index, through which the frame before shows
_FLAT = 12  # how many of the commonest colours are kept exactly
_TOLERANCE = 8  # a pixel that is further from its colour is coded again in the next frame
_NEARLY_GREY = 24  # the most by which a grey's channels differ


@dataclass(frozen=True)
class AnimationOptions:
    """An animation's length, its size, and what stands beside the picture."""

    seconds: float | None = None
    """None follows the timeline's own pace."""
    width: int = 1024
    """The height is 9/16 of it."""
    panels: tuple[str, ...] = ("signal", "model", "function", "psnr")


def check_suffix(path: Path) -> None:
    if [path.suffix.lower()] not in KINDS.values():
        raise FileError(f"Cannot write {path}: an animation's name must end in .gif or .webp")


def _quantise(pixels: Frame) -> tuple[Frame, NDArray[np.uint8]]:
    """A palette of 256 rows for (count, 3) pixels, and each pixel's index, which is never _UNCHANGED."""
    packed = pixels.astype(np.uint32) @ np.array([1 << 16, 1 << 8, 1], np.uint32)
    unique, owner, counts = np.unique(packed, return_inverse=True, return_counts=True)
    colours = np.stack([unique >> 16, unique >> 8, unique], axis=-1).astype(np.uint8)
    # Smoothed type has few colours beside a photograph's. Extra votes keep it from taking on their tint.
    greys = colours[np.ptp(colours, axis=-1) <= _NEARLY_GREY]
    votes = np.concatenate([colours, *[greys] * min(len(colours) // (8 * len(greys) + 1), 20)])
    fitted = Image.fromarray(votes[None]).quantize(_UNCHANGED - _FLAT, Image.Quantize.MEDIANCUT)
    palette, indices = np.zeros((256, 3), np.uint8), np.array(fitted)[0, : len(colours)]
    entries = np.reshape(fitted.getpalette() or (), (-1, 3))
    palette[: len(entries)] = entries
    # Panels and type keep their exact colours, or whatever had moved over them would leave a ghost.
    flat = np.argsort(counts)[-_FLAT:]
    indices[flat] = np.arange(len(flat)) + _UNCHANGED - _FLAT
    palette[indices[flat]] = colours[flat]
    return palette, indices[owner]


def _changes(frames: Iterable[Frame]) -> Iterator[Image.Image]:
    """Each frame as only the pixels that changed or are still far off, in a palette of their own.

    So a GIF's few colours go where they are needed, and what stands still neither shimmers nor takes space.
    """
    before = rough = None
    for frame in frames:
        due = np.ones(frame.shape[:2], bool) if rough is None else rough | (frame != before).any(axis=-1)
        due[0, 0] = True  # an empty frame has no palette
        palette, indices = _quantise(frame[due])
        plane = np.full(due.shape, _UNCHANGED, np.uint8)
        plane[due] = indices
        image = Image.fromarray(plane)
        image.putpalette(palette.tobytes())
        if before is not None:
            image.info["transparency"] = _UNCHANGED
        yield image
        before, rough = frame, np.zeros_like(due)
        rough[due] = np.abs(palette[indices].astype(np.int16) - frame[due]).max(axis=-1) > _TOLERANCE


def write_animation(path: Path, frames: Iterable[Frame], milliseconds: Sequence[int]) -> None:
    """Write frames, which may be made on demand. If that fails or is cancelled, `path` stays as it was."""
    check_suffix(path)
    options: dict[str, Any]
    if path.suffix.lower() == ".gif":
        images, options = list(_changes(frames)), {"format": "GIF", "disposal": 1, "optimize": False}
    else:
        images = [Image.fromarray(frame) for frame in frames]
        options = {"format": "WEBP", "lossless": True, "quality": 25, "method": 1, "kmin": 0, "kmax": 0}
    with replacing(path) as file:
        images[0].save(
            file, save_all=True, append_images=images[1:], duration=list(milliseconds), loop=0, **options
        )
