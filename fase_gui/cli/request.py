"""What a command was asked for, and its application to a picture or a saved experiment."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import click
import numpy as np

from fase import PRESETS, Settings
from fase_gui.cli.dictionaries import DictionaryFile, resolve_dictionary
from fase_gui.cli.inputs import LossOptions, is_saved_experiment
from fase_gui.files.errors import FileError
from fase_gui.files.experiments import SavedExperiment, read_experiment
from fase_gui.files.masks import read_mask
from fase_gui.files.pictures.picture import Mask, Picture
from fase_gui.files.pictures.reading import check_readable
from fase_gui.files.samples import open_picture

DEFAULT_PRESET = "balanced"


@dataclass(frozen=True)
class SettingsOptions:
    """The options that choose or change the settings."""

    preset: str | None
    changes: dict[str, Any]  # new values for fields of Settings
    dictionaries: list[list[str | DictionaryFile]]  # the members of each --dictionary
    layout: str | None

    def apply(self, stored: Settings | None = None) -> tuple[Settings, ...]:
        """The settings for each --dictionary. They start from --preset, or else from the stored ones."""
        start = stored if stored and not self.preset else PRESETS[self.preset or DEFAULT_PRESET]
        changes = dict(self.changes)
        if "window" in changes and np.max(start.block) > changes["window"]:
            changes.setdefault("block", max(1, changes["window"]))
        try:
            settings = replace(start, **changes)
        except ValueError as error:
            raise click.UsageError(str(error)) from None
        rows, columns = np.resize(settings.window, 2).tolist()
        chosen = [resolve_dictionary(members, (rows, columns), self.layout) for members in self.dictionaries]
        return tuple(replace(settings, dictionary=dictionary) for dictionary in chosen) or (settings,)


@dataclass(frozen=True)
class OpenedInput:
    """A picture or a saved experiment, with the options applied."""

    experiment: SavedExperiment  # its settings are the first of the variants
    variants: tuple[Settings, ...]  # one for each --dictionary, and at least one
    notes: list[str]  # how it was read


@dataclass(frozen=True)
class Request:
    """The options that every command shares."""

    loss: LossOptions
    options: SettingsOptions
    frame: int  # from 0
    workers: int | None
    source_file: Path | None = None

    @cached_property
    def variants(self) -> tuple[Settings, ...]:
        """The settings for a picture, which stores none: one for each --dictionary, and at least one."""
        return self.options.apply()

    @property
    def files(self) -> tuple[Path, ...]:
        """The masks and dictionaries, which no output may replace."""
        members = (each for union in self.options.dictionaries for each in union)
        masks = (*self.loss.files, *filter(None, [self.source_file]))
        return (*masks, *(each.path for each in members if isinstance(each, DictionaryFile)))

    def check(self, sources: Sequence[str], *, one_dictionary: bool = False) -> None:
        """Raise an error in the options now, rather than once for each picture."""
        if one_dictionary and len(self.options.dictionaries) > 1:
            raise click.UsageError("Give --dictionary once. For a union, join the names: dct+wht")
        if not all(map(is_saved_experiment, sources)):
            self.loss.require()
            self._check_source_is_used(self.variants)
        if self.source_file:
            check_readable(self.source_file)

    def source_area(self, picture: Picture, *, transpose: bool = False) -> Mask | None:
        """The mask that --source gives for a picture."""
        if self.source_file is None:
            return None
        area = read_mask(self.source_file, picture, transpose=transpose).mask
        if not area.any():
            raise FileError(f"Cannot use {self.source_file}: it marks no pixel as a source")
        return area

    def _check_source_is_used(self, variants: Sequence[Settings]) -> None:
        if self.source_file and not any(settings.patches for settings in variants):
            raise click.UsageError("--source is for settings that copy patches: add --preset heal.")

    def open(self, source: str, *, allow_empty: bool = False) -> OpenedInput:
        """Read a picture or a saved experiment. Each option that was given overrides what that stores."""
        if not is_saved_experiment(source):
            picture, mask, notes = self.open_picture(source, allow_empty=allow_empty)
            experiment = SavedExperiment(picture, mask, self.variants[0], source=self.source_area(picture))
            return OpenedInput(experiment, self.variants, notes)
        if self.frame:
            raise FileError(f"Cannot read {source}: there is no frame {self.frame + 1}: an experiment has 1")
        saved = read_experiment(source)
        variants = self.options.apply(saved.settings)
        mask, notes = self.loss.read(source, saved.picture, saved.mask, allow_empty=allow_empty)
        self._check_source_is_used(variants)
        if saved.fills:  # With those, an empty mask is no cause for a warning.
            is_finished = mask is saved.mask and not mask.any()
            notes = [f"Finished fills: {len(saved.fills)}.", *([] if is_finished else notes)]
        area = self.source_area(saved.picture) if self.source_file else saved.source
        experiment = replace(saved, mask=mask, settings=variants[0], source=area, other_settings=None)
        return OpenedInput(experiment, variants, notes)

    def open_picture(
        self, source: str, *, allow_empty: bool = False, transpose: bool = False
    ) -> tuple[Picture, Mask, list[str]]:
        """A picture, its mask, and notes on how they were read."""
        picture = open_picture(source, self.frame)
        mask, notes = self.loss.read(source, picture, allow_empty=allow_empty, transpose=transpose)
        if picture.frames > 1:
            notes.insert(0, f"Using frame {picture.frame + 1} of {picture.frames}; --frame chooses another.")
        return picture, mask, notes
