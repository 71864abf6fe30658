"""The settings and the presets. Pickles name this module, so `Settings` must stay in it."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field, fields, replace
from numbers import Real
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np

from fase._arrays import fraction, whole_number
from fase._dictionaries.base import Dictionary
from fase._dictionaries.registry import parse_name

MAX_WINDOW = 256
MAX_ITERATIONS = 10_000


class Refinement(NamedTuple):
    """A field of `Settings` beyond the paper's algorithm, described well enough to build its control."""

    name: str
    label: str
    help: str
    default: bool | int | float
    low: float
    high: float
    step: float


def _refinement(
    default: float, label: str, text: str, low: float = 0, high: float = 1, step: float = 1
) -> Any:
    return field(default=default, metadata={"refinement": (label, text, default, low, high, step)})


@dataclass(frozen=True)
class Settings:
    """How `inpaint` fills a picture. The defaults are the paper's plain algorithm.

    `window` is the size of an area and `block` the size of the part that it fills: one number, or one for
    each axis. Weights decay as `rho` to the power of the distance, and `gamma` is the share of each
    projection that joins the model. The keyword-only fields are refinements.
    """

    dictionary: str | Dictionary = "dft"
    window: int | tuple[int, ...] = 64
    block: int | tuple[int, ...] = 16
    rho: float = 0.8
    gamma: float = 0.5
    iterations: int = 250
    _: KW_ONLY
    remove_mean: bool = _refinement(
        False,
        "Start from the mean",
        "Start the model at the weighted mean of the support instead of at zero.",
    )
    pairs: bool = _refinement(
        False,
        "Conjugate pairs",
        "Add each complex function together with its conjugate, which does the work of two iterations.",
    )
    tiles: bool = _refinement(
        False,
        "Fill every loss by blocks",
        "Fill even a small loss block by block from its rim, instead of as one area.",
    )
    centroid: bool = _refinement(
        False,
        "Centre on the lost pixels",
        "Measure distances from the pixels that an area fills, instead of from the middle of its block.",
    )
    adapt: float = _refinement(
        0.0,
        "Reach further in deep losses",
        "Where few known pixels are near, slow the decay and favour low frequencies more.",
        high=3,
        step=0.1,
    )
    prior: float = _refinement(
        0.0,
        "Favour low frequencies",
        "Lower the scores of fine patterns, which seldom carry far into a loss.",
        high=4,
        step=0.05,
    )
    cutoff: float = _refinement(
        1.0,
        "Highest frequency",
        "Use only functions up to this share of the highest possible frequency. 1 keeps them all.",
        low=0.02,
        step=0.01,
    )
    reuse: float = _refinement(
        0.1,
        "Trust in filled pixels",
        "The weight of a pixel that was already filled, relative to a known one.",
        low=0.01,
        step=0.01,
    )
    edge_weights: float = _refinement(
        0.0,
        "Weights follow edges",
        "Stretch the weights along the edges that a quick first fill shows.",
        high=0.95,
        step=0.05,
    )
    edge_prior: float = _refinement(
        0.0,
        "Scores follow edges",
        "Favour functions whose stripes run along the edges that a quick first fill shows. "
        "It shapes “Favour low frequencies”, so it needs that too.",
        high=0.99,
        step=0.01,
    )
    similarity: float = _refinement(
        0.0,
        "Favour similar pixels",
        "Lower the weight of pixels that differ from the block in a quick first fill.",
        high=8,
        step=0.1,
    )
    passes: int = _refinement(
        1,
        "Blended passes",
        "Average this many passes, each with its own window, block and decay.",
        low=1,
        high=8,
    )
    coarse: bool = _refinement(
        False,
        "Coarse to fine",
        "Fill the middle of a hole that is wide against the window in a shrunken picture, and its rim last.",
    )
    patches: bool = _refinement(
        False,
        "Copy patches",
        "Start each area from the nearby patch of the picture that fits best, and let FaSE hide the seam. "
        "A narrow loss gets only the grain of its patch.",
    )
    seed: int = _refinement(
        0,
        "Try",
        "Another number chooses other patches. It needs “Copy patches”.",
        high=9999,
    )

    def __post_init__(self) -> None:
        checked: dict[str, object] = {
            "window": _sizes(self.window, "window", 2),
            "block": _sizes(self.block, "block", 1),
            "rho": fraction(self.rho, "rho"),
            "gamma": fraction(self.gamma, "gamma"),
            "iterations": whole_number(self.iterations, "iterations", 1, MAX_ITERATIONS),
        }
        if isinstance(self.dictionary, str):
            checked["dictionary"] = "+".join(kind.name for kind in parse_name(self.dictionary))
        elif not isinstance(self.dictionary, Dictionary):
            raise ValueError(
                f"dictionary must be a name or a Dictionary, not {type(self.dictionary).__name__}: "
                "pass an array to make_dictionary first"
            )
        for refinement in REFINEMENTS:
            checked[refinement.name] = _value(getattr(self, refinement.name), refinement)
        for name, value in checked.items():
            object.__setattr__(self, name, value)

        window, block = np.atleast_1d(self.window), np.atleast_1d(self.block)
        if isinstance(self.window, tuple) and isinstance(self.block, tuple):
            if len(window) != len(block):
                raise ValueError(
                    f"window {self.window} and block {self.block} differ in their number of axes"
                )
        else:
            # A single number applies to the picture's plane, not to time.
            window, block = window[-2:], block[-2:]
        if (block > window).any():
            raise ValueError(f"block ({self.block}) must not be larger than window ({self.window})")


def _sizes(value: object, name: str, low: int) -> int | tuple[int, ...]:
    if not isinstance(value, tuple | list):
        return whole_number(value, name, low, MAX_WINDOW)
    if not 1 <= len(value) <= 3:
        raise ValueError(f"{name} must have 1 to 3 axes, not {len(value)}")
    return tuple(whole_number(size, name, 1, MAX_WINDOW) for size in value)


def _value(value: object, refinement: Refinement) -> bool | int | float:
    name, low, high = refinement.name, refinement.low, refinement.high
    if isinstance(refinement.default, bool):
        if not isinstance(value, bool | np.bool_):
            raise ValueError(f"{name} must be True or False, not {value!r}")
        return bool(value)
    if isinstance(refinement.default, int):
        return whole_number(value, name, low, high)
    if isinstance(value, bool) or not isinstance(value, Real) or not low <= float(value) <= high:
        raise ValueError(f"{name} must be a number from {low:g} to {high:g}, not {value!r}")
    return float(value)


REFINEMENTS = tuple(Refinement(f.name, *f.metadata["refinement"]) for f in fields(Settings) if f.metadata)

_BASIC: dict[str, Any] = {
    "remove_mean": True,
    "pairs": True,
    "tiles": True,
    "centroid": True,
    "adapt": 0.7,
    "coarse": True,
}
_GUIDED: dict[str, Any] = {"edge_weights": 0.65, "edge_prior": 0.9, "similarity": 1.2}
_BLENDED = Settings(window=48, block=8, rho=0.82, prior=1.3, reuse=0.4, **_BASIC, **_GUIDED)

PRESETS: Mapping[str, Settings] = MappingProxyType(
    {
        "paper": Settings(),
        "fast": Settings(window=32, block=4, rho=0.72, iterations=50, prior=1.3, reuse=0.4, **_BASIC),
        "balanced": replace(_BLENDED, iterations=100, passes=2),
        "best": replace(_BLENDED, iterations=120, passes=5),
        "heal": replace(_BLENDED, iterations=70, passes=2, patches=True),
    }
)
