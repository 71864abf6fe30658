"""What the window shows of an experiment. A saved experiment and a lesson's step both keep one."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

from fase_gui.files.signals import EXAMPLES, FUNCTION_COUNT, FUNCTION_SETS, LIMIT, SAMPLE_COUNT

FASE_PICKS = -1
"""In `ByHandSetup.picks`: whichever function FaSE selects in that step."""
MAX_PICKS = 200
MAX_GAP = SAMPLE_COUNT - 4
BY_HAND_PAGES = ("choose", "both ways")
CUES = ("play", "end", "areas")


def checked_numbers(
    value: Any, name: str, count: int | None, low: float, high: float, whole: bool = True
) -> tuple[Any, ...]:
    """`value` as a tuple of `count` numbers, or of any count. Anything else raises ValueError."""
    kinds = (int,) if whole else (int, float)
    if (
        not isinstance(value, list | tuple)
        or count not in (None, len(value))
        or not all(type(each) in kinds and low <= each <= high for each in value)
    ):
        wanted = f"{count or 'a list of'} {'whole ' * whole}numbers"
        raise ValueError(f"{name} must be {wanted} from {low:g} to {high:g}, not {value!r:.40}")
    return tuple(value)


def check_keys(table: Any, name: str, known: type | tuple[str, ...]) -> None:
    """Raise ValueError unless this is a mapping with only known keys: those listed, or a dataclass's."""
    if not isinstance(table, Mapping):
        raise ValueError(f"{name} must be a table of keys and values")
    names = known if isinstance(known, tuple) else [field.name for field in fields(known)]
    if unknown := set(table) - set(names):
        raise ValueError(f"{name} has the unknown key {min(unknown)!r:.40}")


def check_choice(value: Any, name: str, choices: Any) -> None:
    """Raise ValueError unless the value is one of these names."""
    if not isinstance(value, str) or value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(choices)}, not {value!r:.40}")


@dataclass(frozen=True, kw_only=True)
class ByHandSetup:
    """Everything that a person has chosen in the By hand tab."""

    signal: str | tuple[float, ...] = "waves"
    """An example's name, or the samples."""
    gap: tuple[int, ...] = (13, 20)
    """Its first sample, and the first after it."""
    functions: str = "cosines"
    picks: tuple[int, ...] = ()
    """The function taken in each step."""
    page: str = "choose"
    against_fase: bool = False
    """Whether FaSE's own model is shown too."""

    def __post_init__(self) -> None:
        if isinstance(self.signal, str):
            check_choice(self.signal, "signal", EXAMPLES)
        else:
            samples = checked_numbers(self.signal, "signal", SAMPLE_COUNT, -LIMIT, LIMIT, whole=False)
            object.__setattr__(self, "signal", samples)
        object.__setattr__(self, "gap", checked_numbers(self.gap, "gap", 2, 0, SAMPLE_COUNT))
        picks = checked_numbers(self.picks, "picks", None, FASE_PICKS, FUNCTION_COUNT - 1)
        object.__setattr__(self, "picks", picks[:MAX_PICKS])
        if not 0 <= self.gap[1] - self.gap[0] <= MAX_GAP:
            raise ValueError(f"the gap must be from 0 to {MAX_GAP} samples wide")
        check_choice(self.functions, "functions", FUNCTION_SETS)
        check_choice(self.page, "page", BY_HAND_PAGES)
        object.__setattr__(self, "against_fase", bool(self.against_fase))


@dataclass(frozen=True, kw_only=True)
class Viewpoint:
    """The tab, zoom, area and iteration. Places are in pixels of the picture."""

    tab: str = "Watch"
    detail: str = "PSNR"
    """The tab below the inspector's panels."""
    side: str = "This picture"
    """The tab of Compare's side panel."""
    sweep: tuple[str, ...] = ()
    """The names of the settings that it sweeps."""
    sweep_range: tuple[float, ...] = ()
    """(lowest value, highest value, points) of a single one."""
    zoom: tuple[float, ...] = ()
    """(x, y, magnification), or nothing for the whole picture."""
    inspect: tuple[int, ...] = ()
    """(x, y) in the inspected area."""
    timeline: int | str = "play"
    """An iteration, or one of CUES."""
    by_hand: ByHandSetup | None = None

    def __post_init__(self) -> None:
        if not all(isinstance(each, str) for each in (self.tab, self.detail, self.side)):
            raise ValueError("tab, detail and side must be text")
        if not (isinstance(self.sweep, list | tuple) and all(isinstance(each, str) for each in self.sweep)):
            raise ValueError("sweep must be a list of names")
        object.__setattr__(self, "sweep", tuple(self.sweep))
        ends = checked_numbers(self.sweep_range, "sweep_range", 3 if self.sweep_range else 0, 0, 1e6, False)
        object.__setattr__(self, "sweep_range", ends)
        zoom = checked_numbers(self.zoom, "zoom", 3 if self.zoom else 0, 0, 1e6, whole=False)
        object.__setattr__(self, "zoom", zoom)
        if zoom and math.isclose(zoom[2], 0, abs_tol=1e-3):
            raise ValueError("the zoom's magnification must be above 0")
        place = checked_numbers(self.inspect, "inspect", 2 if self.inspect else 0, 0, 1e6)
        object.__setattr__(self, "inspect", place)
        if type(self.timeline) is not int or self.timeline < 0:
            check_choice(self.timeline, "timeline, unless it is an iteration,", CUES)

    @classmethod
    def of(cls, table: Any) -> "Viewpoint":
        """From the form that `dataclasses.asdict` gives. Raises ValueError for anything else."""
        check_keys(table, "the view", cls)
        if (by_hand := table.get("by_hand")) is not None:
            check_keys(by_hand, "by_hand", ByHandSetup)
            by_hand = ByHandSetup(**by_hand)
        return cls(**{**table, "by_hand": by_hand})
