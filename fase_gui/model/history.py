"""Undo and redo. A step costs what it covered, whatever the picture's size."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from fase_gui.files.experiments import FilledPixels, SavedExperiment
from fase_gui.files.pictures.picture import Mask
from fase_gui.model.geometry import Box, bounding_box

_BUDGET_BYTES = 128 << 20


@dataclass(frozen=True, eq=False)
class MaskPatch:
    """A box of a mask and the values that it held, at a bit each."""

    box: Box
    bits: NDArray[np.uint8]

    @classmethod
    def of(cls, mask: Mask, box: Box) -> "MaskPatch":
        return cls(box, np.packbits(mask[box.slices]))

    def swap(self, mask: Mask) -> "MaskPatch":
        """Put the values back, and return the patch that reverses this."""
        reverse = MaskPatch.of(mask, self.box)
        part = mask[self.box.slices]
        part[...] = np.unpackbits(self.bits, count=part.size).reshape(part.shape)
        return reverse

    def as_mask(self, shape: tuple[int, ...]) -> Mask:
        """A whole mask that is empty outside the box."""
        mask = np.zeros(shape, bool)
        self.swap(mask)
        return mask


MaskEdit = list[MaskPatch]


def revert(edit: MaskEdit, mask: Mask) -> MaskEdit:
    """Take an edit back, and return the edit that takes that back."""
    return [patch.swap(mask) for patch in reversed(edit)]


@dataclass(eq=False)
class Revision:
    """The document between two edits. It does not hold the mask, which the undo steps restore."""

    fills: tuple[FilledPixels, ...] = ()
    source: MaskPatch | None = None
    """The source area, as the part of its mask that is not empty."""
    seed: int = 0
    healed: FilledPixels | None = None
    """Heal's fill of the open loss. It is set once known, so that undo and redo solve nothing again."""

    def finished(self) -> "Revision":
        """The revision in which `healed` is a finished fill, and another loss is open."""
        return Revision((*self.fills, self.healed) if self.healed else self.fills)


class History:
    """The steps behind and ahead. The oldest are forgotten once they outgrow a fixed budget."""

    def __init__(self, revision: Revision) -> None:
        self.revision = revision
        self.past: list[tuple[MaskEdit, Revision]] = []
        self.future: list[tuple[MaskEdit, Revision]] = []

    @classmethod
    def leading_to(cls, saved: SavedExperiment) -> "History":
        """The history of an experiment that was just opened. Undo removes its fills, the last one first."""
        history = cls(Revision(saved.fills, seed=saved.seed))
        if saved.source is not None:
            box = bounding_box(saved.source) or Box(0, 0, 0, 0)
            history.revision.source = MaskPatch.of(saved.source, box)
        history.past = [([], Revision(saved.fills[:count])) for count in range(len(saved.fills))]
        if saved.fills and (loss := bounding_box(saved.mask)):
            empty = MaskPatch.of(np.broadcast_to(False, saved.mask.shape), loss)
            history.past.append(([empty], Revision(saved.fills)))
        return history

    @property
    def has_fills(self) -> bool:
        """Whether any revision holds pixels, which ties the history to its picture."""
        revisions = [self.revision, *(revision for _, revision in self.past + self.future)]
        return any(revision.fills or revision.healed for revision in revisions)

    def push(self, edit: MaskEdit, revision: Revision) -> None:
        """Go on to a new revision. `edit` takes its mask back to that of the present one."""
        self.past.append((edit, self.revision))
        self.revision = revision
        self.future.clear()
        finished = set(revision.fills)
        sizes = [_bytes_held(*step, finished) for step in self.past]
        while len(sizes) > 1 and sum(sizes) > _BUDGET_BYTES:
            del sizes[0], self.past[0]

    def undo(self, mask: Mask) -> MaskEdit:
        return self._move(self.past, self.future, mask)

    def redo(self, mask: Mask) -> MaskEdit:
        return self._move(self.future, self.past, mask)

    def _move(
        self, start: list[tuple[MaskEdit, Revision]], end: list[tuple[MaskEdit, Revision]], mask: Mask
    ) -> MaskEdit:
        edit, revision = start.pop()
        end.append((revert(edit, mask), self.revision))
        self.revision = revision
        return end[-1][0]

    def copy(self) -> "History":
        twin = History(self.revision)
        twin.past, twin.future = list(self.past), list(self.future)
        return twin


def _bytes_held(edit: MaskEdit, revision: Revision, finished: set[FilledPixels]) -> int:
    """The memory that forgetting a step would free. The document keeps its finished fills anyway."""
    patches = [*edit, revision.source] if revision.source else edit
    healed = revision.healed
    return sum(patch.bits.nbytes for patch in patches) + (
        healed.nbytes if healed and healed not in finished else 0
    )
