"""The one open document: the original, the finished fills, the open loss and the settings."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from PySide6.QtCore import QObject, Signal

from fase import PRESETS, Dictionary, Settings
from fase_gui.files.arrays import format_shape
from fase_gui.files.display import Display
from fase_gui.files.experiments.saved import Pinned, SavedExperiment
from fase_gui.files.masks import grow, shrink
from fase_gui.files.pictures.picture import Mask, Picture, Pixels
from fase_gui.model.compositor import Compositor
from fase_gui.model.geometry import Box, bounding_box, copy_mask
from fase_gui.model.history import History, MaskEdit, MaskPatch, Revision, revert


@dataclass(frozen=True, eq=False)
class ExperimentState(SavedExperiment):
    """An experiment at one moment. It never changes and holds no Qt object, so a worker may keep it."""

    history: History | None = field(default=None, repr=False, kw_only=True)

    @classmethod
    def of(cls, saved: SavedExperiment) -> "ExperimentState":
        return cls(**vars(saved))

    @property
    def retouching(self) -> bool:
        """Whether it is as the Retouch tab shows it, so that `settings` are Heal's."""
        return self.other_settings is not None

    @property
    def panel_settings(self) -> Settings:
        """Those of the settings panel, which every tab but Retouch uses."""
        return self.other_settings or self.settings

    @property
    def truth(self) -> Picture:
        """What PSNR is measured against."""
        return self.reference or self.picture

    @property
    def true_colours(self) -> Pixels:
        """The truth as (H, W, colour channels). Alpha is easy to fill, and would flatter any measure.

        It is NaN if the loss holds the no-data value, since there is then nothing to measure against.
        """
        colours, nodata = self.truth.planes[..., : self.picture.colour_channels], self.truth.nodata
        unknown = nodata is not None and (colours[self.mask] == nodata).any()
        return np.broadcast_to(np.nan, colours.shape) if unknown else colours


class Experiment(QObject):
    """The open document and its undo history. Views subscribe to its signals."""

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
    retouching_changed = Signal()
    pixels_touched = Signal(object)
    """The finished fills in this `Box` changed, so `picture` is a new object. `mask_changed` follows."""
    flushing = Signal()
    """Retouch must apply its waiting strokes now, because the experiment is about to be read or changed."""

    def __init__(self, picture: Picture, settings: Settings, parent: QObject) -> None:
        super().__init__(parent)
        self.aside: ExperimentState | None = None
        """The user's own work, while something else, such as a lesson, is on show."""
        self._adopt(ExperimentState(picture, np.zeros(picture.size, bool), settings))

    def _adopt(self, state: ExperimentState) -> None:
        self.original = state.original or state.picture
        self.picture = state.picture
        """The original with the finished fills."""
        self.settings = state.panel_settings
        """Those of every tab but Retouch."""
        self.retouching = state.retouching
        """Whether Heal fills the open loss, in place of `settings`."""
        self.display = Display(self.original)
        self.reference, self.source = state.reference, state.source
        self.pinned, self.dictionaries = state.pinned, state.dictionaries
        self.mask: Mask = state.mask.copy()
        self.bounds = Box(0, 0, *self.mask.shape)
        self._history = state.history.copy() if state.history else History.leading_to(state)
        self._compositor = Compositor(self.original)
        self._stroke: MaskEdit = []
        self._frozen_mask: Mask | None = None

    def snapshot(self) -> ExperimentState:
        """The state as of the last complete edit. The mask is copied once for each edit, not each call."""
        if self._frozen_mask is None:
            self._frozen_mask = copy_mask(self.mask)
            revert(self._stroke, self._frozen_mask)
            self._frozen_mask.flags.writeable = False
        revision = self.revision
        return ExperimentState(
            self.picture,
            self._frozen_mask,
            self.heal_settings if self.retouching else self.settings,
            self.reference,
            self.dictionaries,
            self.pinned,
            source=self.source,
            original=self.original if revision.fills else None,
            fills=revision.fills,
            seed=revision.seed,
            other_settings=self.settings if self.retouching else None,
            history=self._history.copy(),
        )

    @property
    def painting(self) -> bool:
        return bool(self._stroke)

    @property
    def revision(self) -> Revision:
        """The present revision. While it is the same, so are the mask and the finished fills."""
        return self._history.revision

    @property
    def heal_settings(self) -> Settings:
        return replace(PRESETS["heal"], seed=self.revision.seed)

    def set_retouching(self, retouching: bool) -> None:
        if retouching != self.retouching:
            self.flushing.emit()
            self.retouching = retouching
            self.retouching_changed.emit()

    def own_work(self) -> ExperimentState:
        """The user's own work, even while a lesson is on show. This is what is saved and autosaved."""
        return self.aside or self.snapshot()

    def set_aside(self) -> None:
        """Keep the user's work safe until `take_back`. Nothing that is shown meanwhile counts as work."""
        if self.aside is None:
            self.flushing.emit()
            self.aside = self.snapshot()
            self.aside_changed.emit()

    def take_back(self) -> None:
        if (state := self.aside) is not None:
            self.restore(state)
            self.aside = None
            self.aside_changed.emit()

    def restore(self, state: ExperimentState) -> None:
        """Replace everything at once, including the undo history where the state has one."""
        self._adopt(state)
        self.picture_changed.emit()
        self.reference_changed.emit()
        self.dictionaries_changed.emit()
        self.pinned_changed.emit()
        self.settings_changed.emit()
        self.mask_changed.emit()
        self.retouching_changed.emit()

    def open(self, picture: Picture, mask: Mask | None = None) -> None:
        """Start afresh on another picture, with the same settings and pins."""
        mask = np.zeros(picture.pixels.shape[:2], bool) if mask is None else mask
        self._check_shape(mask, picture)
        other = self.settings if self.retouching else None
        self.restore(ExperimentState(picture, mask, self.settings, pinned=self.pinned, other_settings=other))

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
        """The name of the preset that the settings equal. Another try is still the same preset."""
        settings = replace(self.settings, seed=0)
        return next((name for name, preset in PRESETS.items() if preset == settings), None)

    def paint(self, box: Box, stencil: Mask, lost: bool) -> None:
        """Mark or unmark the stencil's pixels. All painting up to `commit` is one undo step."""
        part = self.mask[box.slices]
        if (part[stencil] != lost).any():
            self._stroke.append(MaskPatch.of(self.mask, box))
            part[stencil] = lost
            self.mask_touched.emit(box)

    def commit(self, revision: Revision | None = None) -> None:
        """End an undo step. `revision` is for one that changes more than the mask."""
        before = self.revision
        if revision is None and not self._stroke:
            return
        if (before.source or before.seed) and not self.mask.any():  # they belonged to that loss
            revision = Revision((revision or before).fills)
        self._history.push(self._stroke, revision or replace(before, healed=None))
        self._stroke = []
        self._announce([], before)

    def abandon(self) -> None:
        """Take back the painting since the last `commit`."""
        stroke, self._stroke = self._stroke, []
        for patch in revert(stroke, self.mask):
            self.mask_touched.emit(patch.box)

    def set_mask(self, mask: Mask, *, new_loss: bool = False) -> None:
        """Replace the whole mask, as one undo step. In Retouch, a `new_loss` finishes the last fill."""
        self._check_shape(mask, self.picture)
        self.flushing.emit()
        if box := bounding_box(mask != self.mask):
            self._stroke.append(MaskPatch.of(self.mask, box))
            self.mask[box.slices] = mask[box.slices]
            self.mask_touched.emit(box)
            self.commit(self.revision.finished() if new_loss and self.retouching else None)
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
        self.flushing.emit()
        self.commit()
        if self.can_undo:
            before = self.revision
            self._announce(self._history.undo(self.mask), before)

    def redo(self) -> None:
        self.flushing.emit()
        self.commit()
        if self.can_redo:
            before = self.revision
            self._announce(self._history.redo(self.mask), before)

    def _announce(self, edit: MaskEdit, before: Revision) -> None:
        """Bring `picture` and `source` up to the present revision, and say what has changed."""
        revision, self._frozen_mask = self.revision, None
        if revision.source is not before.source:
            self.source = revision.source.as_mask(self.mask.shape) if revision.source else None
        if revision.fills != before.fills:
            self.picture = self.original  # frees the last one's memory for the next
            self.picture = self._compositor.picture(revision.fills)
            for fill in set(revision.fills) ^ set(before.fills):
                self.pixels_touched.emit(Box(*fill.bounds))
        for patch in edit:
            self.mask_touched.emit(patch.box)
        self.mask_changed.emit()

    @staticmethod
    def _check_shape(mask: Mask, picture: Picture) -> None:
        height, width = picture.pixels.shape[:2]
        if mask.shape != (height, width):
            size = format_shape(mask.shape[::-1])
            raise ValueError(f"The mask is {size} pixels, but the picture is {width} × {height}.")
