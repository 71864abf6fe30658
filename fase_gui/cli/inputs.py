"""Finding a command's pictures, and the mask for each."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import ClassVar

import click

from fase_gui.files.errors import FileError
from fase_gui.files.experiments import is_experiment
from fase_gui.files.folders import pictures_in
from fase_gui.files.masks import NEARLY_ALL, RULES, amount_lost, grow, missing_warning, read_mask
from fase_gui.files.patterns import make_pattern
from fase_gui.files.pictures import Picture
from fase_gui.files.pictures.picture import Mask
from fase_gui.files.pictures.reading import check_readable
from fase_gui.files.samples import PREFIX

_MASK_ENDINGS = ("", "_mask", "-mask", ".mask")


@dataclass(frozen=True)
class LossOptions:
    """The options that say what is lost: a mask, a folder of masks, a pattern, or none of them."""

    USAGE: ClassVar = "Say what is lost with either --mask FILE or --pattern NAME."

    path: Path | None
    pattern: str | None
    invert: bool
    rule: str | None = None
    growth: int = 0

    def __post_init__(self) -> None:
        if self.path and not self.path.is_dir():
            check_readable(self.path)  # once, instead of once for each picture

    @cached_property
    def files(self) -> list[Path]:
        if self.path is None:
            return []
        return pictures_in(self.path) if self.path.is_dir() else [self.path]

    def require(self) -> None:
        """Raise unless a mask or a pattern was given."""
        if self.path is None and self.pattern is None:
            raise click.UsageError(self.USAGE)

    def read(
        self,
        source: str,
        picture: Picture,
        stored: Mask | None = None,
        *,
        allow_empty: bool = False,
        transpose: bool = False,
    ) -> tuple[Mask, list[str]]:
        """The mask for a picture, and notes on how it was read. `stored` is a saved experiment's own."""
        if self.path:
            mask, notes = self._read_file(
                self._find_by_name(picture) if self.path.is_dir() else self.path, picture, transpose
            )
        else:
            mask, notes = self._pattern_or_stored(picture, stored)
        if self.growth and mask.any() and not mask.all():
            before, mask = mask.mean(), grow(mask, self.growth)
            notes.append(f"Grown by {self.growth}: {amount_lost(mask)}.")
            if before < NEARLY_ALL <= mask.mean():
                notes[-1] += (
                    " That is nearly everything: the marks lie close together, so use a smaller --grow."
                )
        if mask.all():
            raise FileError(f"Cannot fill {source}: the mask covers all of it. {' '.join(notes)}")
        if not (allow_empty or mask.any()):
            raise FileError(f"Cannot fill {source}: no pixel is lost. {' '.join(notes)}")
        return mask, notes

    def _read_file(self, path: Path, picture: Picture, transpose: bool) -> tuple[Mask, list[str]]:
        reading = read_mask(path, picture, rule=self.rule, invert=self.invert, transpose=transpose)
        notes = [f"Mask {path.name}: {reading.describe()}"]
        if warning := reading.warning():
            remedy = f" To swap it, {self._swap_advice}." if reading.may_be_inverted else ""
            notes.append(f"Warning: {warning}{remedy}")
        for name, count in reading.alternatives.items():
            notes.append(f"For {RULES[name].lost} instead ({count:,} pixels), add --mask-rule {name}.")
        return reading.mask, notes

    def _pattern_or_stored(self, picture: Picture, stored: Mask | None) -> tuple[Mask, list[str]]:
        if self.pattern or stored is None:
            self.require()
            title, mask = f"Pattern {self.pattern}", make_pattern(self.pattern or "", picture)
        else:
            title, mask = "The experiment's mask", stored
        warning = ""
        if self.pattern == "missing":
            cause = missing_warning(picture, mask)
            warning = cause and f"{cause} Give --mask FILE to say what is lost."
        elif not mask.any():
            warning = "Nothing was painted when it was saved. Give --mask FILE to say what is lost."
        if self.invert:
            mask = ~mask
            if mask.mean() >= NEARLY_ALL and not warning:
                warning = f"Nearly everything is lost. To swap it, {self._swap_advice}."
        return mask, [f"{title}: {amount_lost(mask)}.", *([f"Warning: {warning}"] if warning else [])]

    @property
    def _swap_advice(self) -> str:
        return "leave out --invert-mask" if self.invert else "add --invert-mask"

    def is_mask(self, path: Path, stems: set[str]) -> bool:
        """Whether a file is the mask, or the mask of a picture in its folder. `stems` names those."""
        if self.path is None:
            return False
        stem = path.stem.casefold()
        return path.resolve() == self.path.resolve() or (
            path.parent.resolve() == self.path.resolve()
            and any(stem.endswith(end) and stem.removesuffix(end) in stems for end in _MASK_ENDINGS[1:])
        )

    def _find_by_name(self, picture: Picture) -> Path:
        """The picture's mask in the folder of masks."""
        name = Path(picture.name.casefold())
        stems = {stem + ending for stem in (name.stem, name.name) for ending in _MASK_ENDINGS}
        own = picture.path and picture.path.resolve()
        found = [path for path in self.files if path.stem.casefold() in stems and path.resolve() != own]
        found = [path for path in found if path.name == picture.name] or found
        if len(found) == 1:
            return found[0]
        problem = f"several masks ({', '.join(path.name for path in found)})" if found else "no mask"
        raise FileError(f"{self.path} has {problem} with the name of {picture.name}")


def find_pictures(arguments: Iterable[str], loss: LossOptions) -> list[str]:
    """The arguments, each once, with a folder replaced by the pictures in it."""
    found: list[str] = []
    for argument in arguments:
        if not is_folder(argument):
            found.append(argument)
            continue
        paths = pictures_in(Path(argument))
        stems = {text.casefold() for path in paths for text in (path.stem, path.name)}
        pictures = [str(path) for path in paths if not loss.is_mask(path, stems)]
        if not pictures:
            raise FileError(f"There is no picture in {argument}")
        found += pictures
    return list(dict.fromkeys(found))


def is_saved_experiment(argument: str) -> bool:
    return not argument.startswith(PREFIX) and is_experiment(argument)


def is_folder(argument: str) -> bool:
    return not argument.startswith(PREFIX) and Path(argument).is_dir()
