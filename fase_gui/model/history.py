"""Undo and redo for the mask. A step costs what it covered, whatever the picture's size."""

import itertools
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from fase_gui.model.geometry import Box, Mask

_BUDGET_BYTES = 128 << 20
_revisions = itertools.count()


@dataclass(frozen=True)
class MaskPatch:
    """A box of the mask and the values that it held, at a bit each."""

    box: Box
    bits: NDArray[np.uint8]

    @classmethod
    def of(cls, mask: Mask, box: Box) -> "MaskPatch":
        return cls(box, np.packbits(mask[box.slices]))

    def swap(self, mask: Mask) -> "MaskPatch":
        """Put the values back, and return the patch that reverses this."""
        reverse = MaskPatch.of(mask, self.box)
        region = mask[self.box.slices]
        region[...] = np.unpackbits(self.bits, count=region.size).reshape(region.shape)
        return reverse


Step = list[MaskPatch]


def revert(step: Step, mask: Mask) -> Step:
    """Take a step back, and return the step that takes that back."""
    return [patch.swap(mask) for patch in reversed(step)]


class History:
    """The steps behind and ahead. The oldest are forgotten once they outgrow a fixed budget."""

    def __init__(self) -> None:
        self.revision = next(_revisions)
        """Names the mask as it is now, and comes back with an undo."""
        self.past: list[tuple[Step, int]] = []
        self.future: list[tuple[Step, int]] = []

    def push(self, step: Step) -> None:
        self.past.append((step, self.revision))
        self.revision = next(_revisions)
        self.future.clear()
        sizes = [sum(patch.bits.nbytes for patch in old) for old, _ in self.past]
        while len(sizes) > 1 and sum(sizes) > _BUDGET_BYTES:
            del sizes[0], self.past[0]

    def undo(self, mask: Mask) -> Step:
        return self._move(self.past, self.future, mask)

    def redo(self, mask: Mask) -> Step:
        return self._move(self.future, self.past, mask)

    def _move(self, source: list[tuple[Step, int]], target: list[tuple[Step, int]], mask: Mask) -> Step:
        step, revision = source.pop()
        target.append((revert(step, mask), self.revision))
        self.revision = revision
        return target[-1][0]

    def copy(self) -> "History":
        twin = History()
        twin.past, twin.future, twin.revision = list(self.past), list(self.future), self.revision
        return twin
