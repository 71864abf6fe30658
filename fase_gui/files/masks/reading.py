"""Reading and writing mask files. A reading says how the file was understood, and how else it could be."""

import os
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from fase_gui.files.errors import FileError
from fase_gui.files.masks.layer import MaskLayer
from fase_gui.files.masks.morphology import rescale
from fase_gui.files.masks.rules import RULES, interpret
from fase_gui.files.pictures import Picture, check_suffix, picture_from_array, read_picture, write_picture
from fase_gui.files.pictures.picture import Mask

#: A loss of this share of the picture is more likely a mistake than meant.
NEARLY_ALL = 0.9
#: Another rule is worth offering if it changes this share of the loss.
_NOTABLE = 0.1


class MaskSizeError(FileError):
    """The mask has another size than the picture. Reading it with `scale=True` will work."""


@dataclass(frozen=True, eq=False)
class MaskReading:
    """A mask, and how its file was understood."""

    mask: Mask
    how: str  # such as "white is lost"
    alternatives: dict[str, int] = field(default_factory=dict)  # the pixels that other likely RULES lose
    doubt: str = ""  # a sentence on why this reading may be wrong

    def describe(self) -> str:
        """The rule and the share that is lost, as a sentence."""
        return f"{self.how[0].upper()}{self.how[1:]}: {amount_lost(self.mask)}. {self.doubt}".strip()

    @property
    def may_be_inverted(self) -> bool:
        """Whether over half is lost, and inverting would leave something to fill."""
        return bool(self.mask.size / 2 < np.count_nonzero(self.mask) < self.mask.size)

    def warning(self) -> str:
        """A sentence that names the likely cause if nothing or very much is lost, or else ""."""
        if not self.mask.any():
            return (
                "Nothing is filled: the file has no marks. Perhaps the layer with the strokes was not saved."
            )
        if self.mask.all():
            return "Nothing is left to fill from. Perhaps the layer with the strokes was not saved."
        if self.mask.mean() >= NEARLY_ALL:
            return "Nearly everything is lost, so the mask is probably the wrong way round."
        return "That is over half, so the mask may be the wrong way round." if self.may_be_inverted else ""


def amount_lost(mask: Mask) -> str:
    count = int(np.count_nonzero(mask))
    share = "under 0.1" if 0 < count < mask.size / 1000 else f"{100 * count / mask.size:.1f}"
    return f"{count:,} of {mask.size:,} pixels ({share} %)"


def read_mask(
    path: str | os.PathLike[str],
    picture: Picture,
    *,
    rule: str | None = None,
    invert: bool = False,
    scale: bool = False,
    transpose: bool = False,
) -> MaskReading:
    """Read the mask for `picture`, by one of RULES or else by the likeliest.

    A mask of another size is a MaskSizeError, unless it may be adapted: `transpose` lets one mask serve
    landscape and portrait pictures alike, and `scale` fits any size.
    """
    file = read_picture(path)
    turned = file.size != picture.size and file.size[::-1] == picture.size
    if file.size != picture.size and not (scale or (turned and transpose)):
        raise MaskSizeError(
            f"The mask {os.fspath(path)} is {file.size[1]} × {file.size[0]}, "
            f"but {picture.name} is {picture.size[1]} × {picture.size[0]}"
            + ("; perhaps it was drawn in a program that ignores the picture's orientation" if turned else "")
        )

    def fit(mask: Mask) -> Mask:
        if file.size != picture.size:
            mask = np.ascontiguousarray(mask.T) if turned and transpose else rescale(mask, picture.size)
        return ~mask if invert else mask

    layer = MaskLayer(file, picture)
    with np.errstate(all="ignore"):  # a file of floats may hold anything
        found = interpret(layer, rule, inverted=invert)
        rivals = {name: fit(RULES[name].apply(layer)) for name in found.rivals}
    mask, how = fit(found.mask), found.how
    if file.size != picture.size:
        how += ", transposed" if turned and transpose else f", scaled from {file.size[1]} × {file.size[0]}"
    least = _NOTABLE * min(np.count_nonzero(mask), np.count_nonzero(~mask))
    alternatives = {
        name: int(np.count_nonzero(other))
        for name, other in rivals.items()
        if np.count_nonzero(other != mask) > least and other.any() and other.mean() < NEARLY_ALL
    }
    return MaskReading(mask, f"{how}, then inverted" if invert else how, alternatives, found.doubt)


def write_mask(path: str | os.PathLike[str], mask: Mask) -> None:
    """Write white on black, in a format that gives exactly this mask back."""
    form = check_suffix(Path(path))
    if form.loss:
        raise FileError(f"Cannot write {os.fspath(path)}: {form.title} {form.loss}; save a mask as PNG")
    layer = picture_from_array(mask, "the mask")
    write_picture(path, layer, layer.pixels)
