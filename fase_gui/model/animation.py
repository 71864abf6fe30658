"""Filming a run: which iterations are shown for how long, and the worker's side of making the file."""

import queue
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count, groupby, takewhile
from pathlib import Path
from typing import NamedTuple

import numpy as np

from fase_gui.files.animations import Frame, write_animation
from fase_gui.model.jobs import JobToken
from fase_gui.model.solution import Solution
from fase_gui.model.timeline import position_after

_TICK_MS = 100
_LOSS_MS, _LAST_MS, _RESULT_MS = 1200, 700, 2500


class AnimationFrame(NamedTuple):
    iteration: int
    milliseconds: int
    is_loss: bool = False
    is_result: bool = False


@dataclass(frozen=True)
class FrameRequest:
    """Widgets draw on the main thread only, so the worker orders each frame from there."""

    shot: AnimationFrame
    delivery: "queue.SimpleQueue[Frame | Exception]"


def shots(length: int) -> list[AnimationFrame]:
    """The loss, then the iterations at the timeline's own pace, then the result with nothing drawn on it."""
    ticks = (int(position_after(tick * _TICK_MS / 1000)) for tick in count())
    held = groupby(takewhile(lambda iteration: iteration < length, ticks))
    return [
        AnimationFrame(0, _LOSS_MS, is_loss=True),
        *(AnimationFrame(iteration, _TICK_MS * len(list(same))) for iteration, same in held),
        AnimationFrame(length, _LAST_MS),
        AnimationFrame(length, _RESULT_MS, is_result=True),
    ]


def busiest_place(solution: Solution) -> tuple[int, int]:
    """A pixel of the area whose fill has the most structure, and so the most to show."""
    areas, values = solution.run.area_of(), solution.run.values(solution.run.iterations).mean(axis=1)
    means = np.bincount(areas, values) / np.maximum(np.bincount(areas), 1)
    pixel = np.argmax(areas == np.bincount(areas, np.square(values - means[areas])).argmax())
    return int(solution.rows[pixel]), int(solution.cols[pixel])


def film(path: Path, length: int, token: JobToken) -> None:
    """Write the animation of a run of this length. It publishes an `FrameRequest` for each frame."""
    script = shots(length)

    def frames() -> Iterator[Frame]:
        for number, shot in enumerate(script):
            order = FrameRequest(shot, queue.SimpleQueue())
            token.publish(order)
            yield _await(order, token)
            token.progress(number + 1, len(script) + 1)

    write_animation(path, frames(), [shot.milliseconds for shot in script])


def _await(order: FrameRequest, token: JobToken) -> Frame:
    while True:
        try:
            frame = order.delivery.get(timeout=0.05)
        except queue.Empty:
            token.check()
            continue
        if isinstance(frame, Exception):
            raise frame
        return frame
