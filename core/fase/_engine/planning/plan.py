"""The plan of one region: its areas, and the rounds in which they are filled.

Each pixel has a stamp: the round in which it is filled. An area sees only pixels with a stamp below its own
round. So the areas of a round are independent, and any number of threads gives the same result.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fase._arrays import Array, Box, Shape
from fase._kernels.compiling import helper

# The stamps that are no round's number. Rounds count from 1.
KNOWN = -1.0
#: Filled with an earlier region.
FILLED = 0.0
#: Lost, and still to be given to an area of this region.
PENDING = 2.0**30
#: Off the picture, not finite, or left to a later region.
ABSENT = 2.0**31


class Plan(NamedTuple):
    """Which area fills each lost pixel, and when. Coordinates count from the buffer's corner."""

    stamp: Array  # for each pixel
    owner: Array  # for each lost pixel, the area that fills it
    boxes: Array  # (areas, 2, 3): the first pixel of the block or blob, and the one past its last
    rounds: Array  # (areas,)
    pixels: Array  # (areas,): how many pixels each fills


@helper
def window_start(low: int, high: int, window: int) -> int:
    """Where a window begins that is centred on the pixels from `low` to before `high`."""
    return low - (window - (high - low)) // 2


@helper
def owns(plan: Plan, area: int, t: int, y: int, x: int) -> bool:
    """Whether an area fills this pixel. The stamp comes first, as only lost pixels have an owner."""
    return bool(plan.stamp[t, y, x] == plan.rounds[area] and plan.owner[t, y, x] == area)


class Location(NamedTuple):
    """Where an area lies."""

    corner: Shape  # of the window
    in_window: Box  # the area's block or blob
    in_region: Box
    target: Array  # which of its pixels the area fills


def locate(plan: Plan, area: int, window: Shape) -> Location:
    """Where an area's window and block lie, and which pixels it fills."""
    spans = plan.boxes[area].T.tolist()
    corner = tuple(window_start(low, high, size) for (low, high), size in zip(spans, window, strict=True))
    in_window = tuple(slice(low - c, high - c) for (low, high), c in zip(spans, corner, strict=True))
    box = tuple(slice(low, high) for low, high in spans)
    return Location(
        corner, in_window, box, (plan.stamp[box] == plan.rounds[area]) & (plan.owner[box] == area)
    )


def in_rounds(plan: Plan, batch: int) -> Iterator[Array]:
    """The areas in the order of filling, up to `batch` of one round at a time."""
    order = np.argsort(plan.rounds, kind="stable")
    for round_ in np.split(order, np.flatnonzero(np.diff(plan.rounds[order])) + 1):
        for start in range(0, len(round_), batch):
            yield round_[start : start + batch]
