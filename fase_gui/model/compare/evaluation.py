"""Scores variants on many pictures, and compares each with the first. `fase evaluate` uses it too: no Qt."""

import math
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from PIL import Image

from fase import Settings
from fase.measures import psnr, ssim, texture_error
from fase.replay import warm_up
from fase_gui.files.arrays import Array
from fase_gui.files.csv_files import Numbers
from fase_gui.files.display import Display
from fase_gui.files.experiments.saved import Pinned
from fase_gui.files.filling import Progress, fill
from fase_gui.files.masks.missing import is_not_data
from fase_gui.files.pictures.picture import Mask, Picture, picture_from_array
from fase_gui.model.compare.variants import SETTING_COLUMNS, dictionary_name, setting_cells

CONFIDENCE = 0.95
_COLUMNS = (
    *("picture", "dictionary", "psnr_db", "ssim", "seconds", "texture_error_db", "variant", "difference_db"),
    *("mean_psnr_db", "mean_difference_db", "interval_low_db", "interval_high_db", "wins", "ties", "losses"),
)


class Score(NamedTuple):
    """How well one variant fills one picture."""

    psnr: float
    ssim: float
    seconds: float
    texture: float | None = None
    lost_pixels: int = 0


class Advantage(NamedTuple):
    """A variant's PSNR less the first variant's, over the pictures that both have filled.

    An exact fill has no finite PSNR, so its picture counts as a win, tie or loss, but not in the mean.
    """

    mean: float
    margin: float
    """Half the width of the mean's confidence interval, by Student's t. NaN for a single picture."""
    wins: int
    ties: int
    losses: int

    def describe(self) -> str:
        """Such as "+0.12 ± 0.05 dB, wins 14 of 24"."""
        margin = f" ± {self.margin:.2f}" * math.isfinite(self.margin)
        mean = f"{self.mean:+.2f}{margin} dB, " * math.isfinite(self.mean)
        return f"{mean}wins {self.wins} of {self.wins + self.ties + self.losses}"


@dataclass(frozen=True, eq=False)
class Evaluation:
    """The scores so far."""

    pictures: Sequence[str]
    """Their names."""
    variants: Sequence[Pinned]
    scores: Mapping[tuple[int, int], Score]
    """By the places of the variant and of the picture."""

    def psnr(self, variant: int) -> Array:
        """For each picture, with NaN where there is no score."""
        scores = (self.scores.get((variant, picture)) for picture in range(len(self.pictures)))
        return np.array([score.psnr if score else math.nan for score in scores])

    def mean_psnr(self, variant: int) -> float:
        values = self.psnr(variant)
        return float(np.nanmean(values)) if not np.isnan(values).all() else math.nan

    def differences(self, variant: int) -> Array:
        """Each picture's PSNR less that of the first variant."""
        own, first = self.psnr(variant), self.psnr(0)
        difference: Array = np.subtract(own, first, out=np.zeros(len(own)), where=own != first)
        return difference

    def advantage(self, variant: int) -> Advantage:
        differences = self.differences(variant)
        finite = differences[np.isfinite(self.psnr(variant)) & np.isfinite(differences)]
        mean, margin = float(finite.mean()) if finite.size else math.nan, math.nan
        if finite.size > 1:
            from scipy.special import stdtrit  # Slow to import.

            quantile = stdtrit(finite.size - 1, (1 + CONFIDENCE) / 2)
            margin = float(quantile * finite.std(ddof=1) / math.sqrt(finite.size))
        wins, ties, losses = (
            int(each.sum()) for each in (differences > 0, differences == 0, differences < 0)
        )
        return Advantage(mean, margin, wins, ties, losses)

    def numbers(self) -> Numbers:
        """A row for each variant and picture. Each repeats its variant's means and settings."""
        rows = []
        for variant, (label, settings) in enumerate(self.variants):
            (mean, margin, *counts), differences = self.advantage(variant), self.differences(variant).tolist()
            against = (mean, mean - margin, mean + margin, *counts) if variant else (None,) * 6
            shared = self.mean_psnr(variant), *against, *setting_cells(settings)
            for picture, name in enumerate(self.pictures):
                if score := self.scores.get((variant, picture)):
                    difference = differences[picture] if variant else None
                    *measured, lost_pixels = score
                    rows.append(
                        (name, dictionary_name(settings), *measured, label, difference, *shared, lost_pixels)
                    )
        return (*_COLUMNS, *SETTING_COLUMNS, "lost_pixels"), rows


def score_fill(
    picture: Picture,
    mask: Mask,
    settings: Settings,
    *,
    texture: bool = False,
    source: Mask | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Score:
    """Set the lost pixels of an intact picture to zero, fill them in, and measure the colours."""
    colours = np.s_[..., : picture.colour_channels]
    truth, damaged, peak = picture.planes[colours], picture.planes.copy(), picture.peak
    if is_not_data(picture, truth[mask]).any():
        raise ValueError("the lost pixels hold NaN or no-data, so there is nothing to compare with")
    damaged[colours][mask] = 0
    warm_up(settings.dictionary, patches=settings.patches)  # so that no time includes compiling
    start = time.perf_counter()
    result = fill(
        replace(picture, pixels=damaged.reshape(picture.pixels.shape)),
        mask,
        settings,
        workers,
        progress,
        source,
    )
    seconds, result = time.perf_counter() - start, np.atleast_3d(result)[colours]
    error = texture_error(result, truth, mask, peak) if texture else None
    quality = psnr(result[mask], truth[mask], peak), ssim(result, truth, mask, peak)
    return Score(*quality, seconds, error, int(np.count_nonzero(mask)))


def to_luma(picture: Picture) -> Picture:
    """Pillow's conversion, which published figures use, or its weights at a depth that it would clip."""
    if picture.metadata.colour in ("CMYK", "Lab"):
        picture = picture_from_array(Display(picture).rgba(picture.planes), picture.name)
    if picture.colour_channels == 1:
        return picture
    colours = picture.planes[..., :3]
    if colours.dtype == np.uint8:
        luma = np.asarray(Image.fromarray(colours).convert("L"))
    else:
        luma = colours @ np.array([0.299, 0.587, 0.114])
        luma = np.asarray(np.rint(luma) if colours.dtype.kind == "u" else luma, colours.dtype)
    if picture.nodata is not None:
        luma = np.where(is_not_data(picture, colours).any(axis=2), luma.dtype.type(picture.nodata), luma)
    grey = picture_from_array(luma, picture.name)
    return replace(grey, metadata=replace(grey.metadata, white=picture.metadata.white, nodata=picture.nodata))
