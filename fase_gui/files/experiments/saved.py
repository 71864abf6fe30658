"""The content of a .fase file. The fill of the open loss is left out, because it can be solved again."""

from dataclasses import KW_ONLY, dataclass
from typing import NamedTuple

from fase import Dictionary, Settings
from fase_gui.files.experiments.fills import FilledPixels
from fase_gui.files.experiments.viewpoint import Viewpoint
from fase_gui.files.pictures.picture import Mask, Picture


class Pinned(NamedTuple):
    """A variant that is kept for comparison."""

    label: str
    settings: Settings


@dataclass(frozen=True, eq=False)
class SavedExperiment:
    """An experiment at one moment. Its result is `picture`, with `mask` filled by `settings`."""

    picture: Picture  # with the finished fills
    mask: Mask  # the open loss
    settings: Settings
    reference: Picture | None = None
    dictionaries: tuple[Dictionary, ...] = ()  # the user's own, whether or not any settings use them
    pinned: tuple[Pinned, ...] = ()
    _: KW_ONLY
    viewpoint: Viewpoint | None = None
    source: Mask | None = None  # where patches may come from
    original: Picture | None = None  # the picture without its finished fills, if it has any
    fills: tuple[FilledPixels, ...] = ()
    seed: int = 0  # Retouch's try for the open loss
    other_settings: Settings | None = None  # those of the other tabs, while `settings` are Retouch's

    def __post_init__(self) -> None:
        if self.mask.shape != self.picture.size or self.mask.dtype != bool:
            raise ValueError("the mask does not fit the picture")
        if self.source is not None and self.source.shape != self.picture.size:
            raise ValueError("the source area does not fit the picture")
        if self.reference is not None and self.reference.size != self.picture.size:
            raise ValueError("the reference does not fit the picture")
