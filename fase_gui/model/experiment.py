"""The one open experiment: a picture, its mask and the settings. Views subscribe to it."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from PySide6.QtCore import QObject, Signal

from fase import PRESETS, Dictionary, Settings
from fase_gui.files.display import Display
from fase_gui.files.experiments.saved import Pinned, SavedExperiment
from fase_gui.files.masks import grow, shrink
from fase_gui.files.pictures.picture import Picture, Pixels
from fase_gui.model.geometry import Box, Mask, bounding_box, copy_mask
from fase_gui.model.history import History, MaskPatch, Step, revert


@dataclass(frozen=True, eq=False)
class ExperimentState:
    """An experiment at one moment. It never changes and holds no Qt object, so a worker may keep it."""

    picture: Picture
    mask: Mask
    settings: Settings
    reference: Picture | None = None
    history: History | None = field(default=None, repr=False)
    pinned: tuple[Pinned, ...] = ()
    dictionaries: tuple[Dictionary, ...] = ()
    """The user's own that were loaded for this picture, whether or not any settings use them."""

    @classmethod
    def of(cls, saved: SavedExperiment) -> "ExperimentState":
        extras = saved.reference, None, saved.pinned, saved.dictionaries
        return cls(saved.picture, saved.mask, saved.settings, *extras)

    def for_saving(self) -> SavedExperiment:
        extras = self.reference, self.dictionaries, self.pinned
        return SavedExperiment(self.picture, self.mask, self.settings, *extras)

    @property
    def revision(self) -> int | None:
        return self.history.revision if self.history else None

    @property
    def truth(self) -> Picture:
        """What PSNR is measured against."""
        return self.reference or self.picture

    @property
    def true_colours(self) -> Pixels:
        """The truth as (H, W, colour channels). Alpha is easy to fill, and would flatter any measure."""
        return self.truth.planes[..., : self.picture.colour_channels]


class Experiment(QObject):
    picture_changed = Signal()
    """Another picture is open. The mask is a new array, and `mask_changed` follows."""
    mask_touched = Signal(object)
    """This `Box` of the mask has just changed, perhaps in the middle of a stroke."""
    mask_changed = Signal()
    """An edit is complete."""
    settings_changed = Signal()
    reference_changed = Signal()
    pinned_changed = Signal()
    dictionaries_changed = Signal()
    aside_changed = Signal()
    """The user's work was set aside, or is back."""

    def __init__(self, picture: Picture, settings: Settings, parent: QObject) -> None:
        super().__init__(parent)
        self.settings = settings
        self.aside: ExperimentState | None = None
        """The user's own work, while something else, such as a lesson, is on show."""
        self._adopt(ExperimentState(picture, np.zeros(picture.pixels.shape[:2], bool), settings))

    def _adopt(self, state: ExperimentState) -> None:
        self.picture = state.picture
        self.display = Display(state.picture)
        self.reference = state.reference
        self.pinned, self.dictionaries = state.pinned, state.dictionaries
        self.mask: Mask = state.mask.copy()
        self.bounds = Box(0, 0, *self.mask.shape)
        self._history = state.history.copy() if state.history else History()
        self._stroke: Step = []
        self._frozen_mask: Mask | None = None

    def snapshot(self) -> ExperimentState:
        """The state as of the last complete edit. The mask is copied once for each edit, not each call."""
        if self._frozen_mask is None:
            self._frozen_mask = copy_mask(self.mask)
            revert(self._stroke, self._frozen_mask)
            self._frozen_mask.flags.writeable = False
        extras = self.reference, self._history.copy(), self.pinned, self.dictionaries
        return ExperimentState(self.picture, self._frozen_mask, self.settings, *extras)

    @property
    def painting(self) -> bool:
        return bool(self._stroke)

    @property
    def revision(self) -> int:
        """Equal revisions mean equal masks, without comparing them."""
        return self._history.revision

    def own_work(self) -> ExperimentState:
        """What is saved, autosaved and asked about."""
        return self.aside or self.snapshot()

    def set_aside(self) -> None:
        """Keep the user's work safe until `take_back`. Nothing that is shown meanwhile counts as work."""
        if self.aside is None:
            self.aside = self.snapshot()
            self.aside_changed.emit()

    def take_back(self) -> None:
        if (state := self.aside) is not None:
            self.restore(state)
            self.aside = None
            self.aside_changed.emit()

    def restore(self, state: ExperimentState) -> None:
        """Replace everything at once, including the undo history where the snapshot has one."""
        self._check_shape(state.mask, state.picture)
        self._adopt(state)
        self.settings = state.settings
        self.picture_changed.emit()
        self.reference_changed.emit()
        self.dictionaries_changed.emit()
        self.pinned_changed.emit()
        self.settings_changed.emit()
        self.mask_changed.emit()

    def open(self, picture: Picture, mask: Mask | None = None) -> None:
        """Start afresh on another picture, with the same settings and pins."""
        mask = np.zeros(picture.pixels.shape[:2], bool) if mask is None else mask
        self.restore(ExperimentState(picture, mask, self.settings, pinned=self.pinned))

    def set_reference(self, reference: Picture | None) -> None:
        if reference is not None and reference.pixels.shape != self.picture.pixels.shape:
            raise ValueError(
                f"The reference has the shape {reference.pixels.shape}, "
                f"but the picture has {self.picture.pixels.shape}."
            )
        self.reference = reference
        self.reference_changed.emit()

    def set_pinned(self, pinned: Iterable[Pinned]) -> None:
        if (pinned := tuple(pinned)) != self.pinned:
            self.pinned = pinned
            self.pinned_changed.emit()

    def set_dictionaries(self, dictionaries: Iterable[Dictionary]) -> None:
        if (dictionaries := tuple(dictionaries)) != self.dictionaries:
            self.dictionaries = dictionaries
            self.dictionaries_changed.emit()

    def set_settings(self, settings: Settings) -> None:
        if settings != self.settings:
            self.settings = settings
            self.settings_changed.emit()

    def change(self, **fields: Any) -> None:
        """Change some settings. A block must fit its window, so the one that was not named gives way."""
        window, block = fields.get("window", self.settings.window), fields.get("block", self.settings.block)
        if isinstance(window, int) and isinstance(block, int) and block > window:
            fields = {"window": block, "block": window} | fields
        self.set_settings(replace(self.settings, **fields))

    @property
    def preset(self) -> str | None:
        """The name of the preset that the settings equal."""
        return next((name for name, preset in PRESETS.items() if preset == self.settings), None)

    def paint(self, box: Box, stencil: Mask, lost: bool) -> None:
        """Mark or unmark the stencil's pixels. All painting up to `commit` is one undo step."""
        region = self.mask[box.slices]
        if (region[stencil] != lost).any():
            self._stroke.append(MaskPatch.of(self.mask, box))
            region[stencil] = lost
            self.mask_touched.emit(box)

    def commit(self) -> None:
        if self._stroke:
            self._history.push(self._stroke)
            self._stroke = []
            self._announce([])

    def abandon(self) -> None:
        """Take back the painting since the last `commit`."""
        stroke, self._stroke = self._stroke, []
        for patch in revert(stroke, self.mask):
            self.mask_touched.emit(patch.box)

    def set_mask(self, mask: Mask) -> None:
        """Replace the whole mask, as one undo step."""
        self._check_shape(mask, self.picture)
        if box := bounding_box(mask != self.mask):
            self._stroke.append(MaskPatch.of(self.mask, box))
            self.mask[box.slices] = mask[box.slices]
            self.mask_touched.emit(box)
        self.commit()

    def clear_mask(self) -> None:
        self.set_mask(np.zeros_like(self.mask))

    def invert_mask(self) -> None:
        self.set_mask(~self.mask)

    def grow_mask(self, pixels: int) -> None:
        """Move the loss's edge outwards, or inwards by a negative number, as one undo step."""
        self.set_mask(grow(self.mask, pixels) if pixels > 0 else shrink(self.mask, -pixels))

    @property
    def can_undo(self) -> bool:
        return bool(self._history.past)

    @property
    def can_redo(self) -> bool:
        return bool(self._history.future)

    def undo(self) -> None:
        self.commit()
        if self.can_undo:
            self._announce(self._history.undo(self.mask))

    def redo(self) -> None:
        self.commit()
        if self.can_redo:
            self._announce(self._history.redo(self.mask))

    def _announce(self, step: Step) -> None:
        self._frozen_mask = None
        for patch in step:
            self.mask_touched.emit(patch.box)
        self.mask_changed.emit()

    @staticmethod
    def _check_shape(mask: Mask, picture: Picture) -> None:
        height, width = picture.pixels.shape[:2]
        if mask.shape != (height, width):
            size = " × ".join(map(str, mask.shape[::-1]))
            raise ValueError(f"The mask is {size} pixels, but the picture is {width} × {height}.")
