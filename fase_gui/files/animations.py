"""Writing frames as a looping GIF or WebP."""

from collections.abc import Iterable, Iterator, Sequence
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
_UNCHANGED = 255


def check_suffix(path: Path) -> None:
    if [path.suffix.lower()] not in KINDS.values():
        raise FileError(f"Cannot write {path}: an animation's name must end in .gif or .webp")


def _changes(frames: Iterable[Frame]) -> Iterator[Image.Image]:
    """Each frame as only the pixels that changed, in a palette of their own.

    So a GIF's 255 colours go where they are needed, and what stands still neither shimmers nor takes space.
    """
    before = None
    for frame in frames:
        changed = np.ones(frame.shape[:2], bool) if before is None else (frame != before).any(axis=-1)
        pixels = frame[changed] if changed.any() else frame[0]
        # Each colour is counted only a few times, or the flat panels would claim most of the palette.
        packed, counts = np.unique(pixels.astype(np.uint32) @ np.uint32([65536, 256, 1]), return_counts=True)
        votes = np.repeat(packed, np.ceil(np.sqrt(counts)).astype(int))
        ballot = np.stack([votes >> 16, votes >> 8, votes], axis=-1).astype(np.uint8)
        palette = Image.fromarray(ballot[None]).quantize(_UNCHANGED, Image.Quantize.MAXCOVERAGE)
        nearest = Image.fromarray(frame).quantize(palette=palette, dither=Image.Dither.NONE)
        image = Image.fromarray(np.where(changed, np.asarray(nearest), np.uint8(_UNCHANGED)))
        image.putpalette(bytes(palette.getpalette() or ())[: 3 * _UNCHANGED].ljust(3 * 256, b"\0"))
        if before is not None:
            image.info["transparency"] = _UNCHANGED
        yield image
        before = frame


def write_animation(path: Path, frames: Iterable[Frame], milliseconds: Sequence[int]) -> None:
    """`frames` may be made as they are asked for. If that fails or is cancelled, `path` stays as it was."""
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
