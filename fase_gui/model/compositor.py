"""Lays finished fills over the original, at the cost of the fills that changed."""

import weakref
from dataclasses import dataclass, replace

import numpy as np

from fase_gui.files.experiments import FilledPixels
from fase_gui.files.pictures.picture import Picture, Pixels
from fase_gui.model.geometry import Box

_SPARE_BUFFERS = 1


@dataclass(eq=False)
class _Buffer:
    """A copy of the original's pixels, and the fills that it now holds."""

    pixels: Pixels
    fills: tuple[FilledPixels, ...] = ()
    reader: "weakref.ref[Pixels] | None" = None
    """The read-only array that was handed out. It lives as long as any view of it does."""

    @property
    def is_free(self) -> bool:
        return self.reader is None or self.reader() is None


class Compositor:
    """Makes the pictures of one original with any fills. A picture never changes while anyone holds it.

    Workers keep pictures, so none can be edited in place, and copying a large one for each stroke or undo
    would be felt. The memory of a picture that nobody holds any more is therefore patched and used again.
    """

    def __init__(self, original: Picture) -> None:
        self._original = original
        self._buffers: list[_Buffer] = []

    def picture(self, fills: tuple[FilledPixels, ...]) -> Picture:
        if not fills:
            return self._original
        free = [buffer for buffer in self._buffers if buffer.is_free]
        buffer = free.pop() if free else _Buffer(self._original.pixels.copy())
        unwanted = [buffer, *free[_SPARE_BUFFERS:]]
        self._buffers = [*(each for each in self._buffers if each not in unwanted), buffer]
        self._patch(buffer, fills)
        # Views of an array refer to the array that owns the memory, but stop at one made from a memoryview.
        reader = np.asarray(buffer.pixels.data.toreadonly())
        buffer.reader = weakref.ref(reader)
        return replace(self._original, pixels=reader)

    def _patch(self, buffer: _Buffer, fills: tuple[FilledPixels, ...]) -> None:
        wanted, present = set(fills), set(buffer.fills)
        stale = [Box(*fill.bounds) for fill in buffer.fills if fill not in wanted]
        for box in stale:
            buffer.pixels[box.slices] = self._original.pixels[box.slices]
        for fill in fills:
            box = Box(*fill.bounds)
            if fill not in present or any(not box.intersection(other).is_empty for other in stale):
                fill.write_to(buffer.pixels)
                stale.append(box)  # a later fill that overlaps this one must be written again
        buffer.fills = fills
