"""Everything that a person would hate to lose. Results are not here: they follow from it."""

from dataclasses import dataclass, field
from typing import NamedTuple

from fase import Dictionary, Settings
from fase_gui.files.experiments.viewpoint import Viewpoint
from fase_gui.files.pictures.picture import Mask, Picture


class Pinned(NamedTuple):
    """A variant that is kept for comparison."""

    label: str
    settings: Settings


@dataclass(frozen=True, eq=False)
class SavedExperiment:
    """A snapshot: nobody may change `mask` while it is being written."""

    picture: Picture
    mask: Mask
    settings: Settings
    reference: Picture | None = None
    dictionaries: tuple[Dictionary, ...] = ()  # the user's own, whether or not any settings use them
    pinned: tuple[Pinned, ...] = ()
    viewpoint: Viewpoint | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        if self.mask.shape != self.picture.size or self.mask.dtype != bool:
            raise ValueError("the mask does not fit the picture")
        if self.reference is not None and self.reference.size != self.picture.size:
            raise ValueError("the reference does not fit the picture")
