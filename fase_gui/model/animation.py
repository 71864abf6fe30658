"""An animation's frames: which iteration each shows for how long, and the worker that collects them."""

import queue
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count, groupby
from pathlib import Path
from typing import NamedTuple

import numpy as np

from fase_gui.files.animations import Frame, write_animation
from fase_gui.model.jobs import JobToken
from fase_gui.model.solution import Solution
from fase_gui.model.timeline import position_after

_TICK_MS = 100
_STILLS_MS = np.array([1200, 700, 2500])  # the loss, the last iteration and the result


class AnimationFrame(NamedTuple):
    """What one frame shows, and for how long."""

    iteration: int
    milliseconds: int
    is_loss: bool = False
    is_result: bool = False


@dataclass(frozen=True)
class FrameRequest:
    """A worker's request for a frame, since widgets draw on the main thread only."""

    frame: AnimationFrame
    reply: "queue.SimpleQueue[Frame | Exception]"


def plan_frames(iterations: int, seconds: float | None = None) -> list[AnimationFrame]:
    """The loss, the iterations, and the result with nothing drawn on it.

    The iterations speed up as the timeline's do. Without `seconds`, they also take as long.
    """
    ticks = next(tick for tick in count() if position_after(tick * _TICK_MS / 1000) >= iterations)
    stills, pace = _STILLS_MS, 1.0
    if seconds is not None:
        share = min(1, 500 * seconds / _STILLS_MS.sum())  # the stills take half of the time at most
        still_ticks = np.maximum(_STILLS_MS * share // _TICK_MS, 1).astype(int)
        moving = max(round(1000 * seconds / _TICK_MS) - int(still_ticks.sum()), 1)
        stills, pace, ticks = still_ticks * _TICK_MS, ticks / moving, moving
    shown = (min(int(position_after(pace * tick * _TICK_MS / 1000)), iterations) for tick in range(ticks))
    loss, last, result = stills.tolist()
    return [
        AnimationFrame(0, loss, is_loss=True),
        *(AnimationFrame(iteration, _TICK_MS * len(list(same))) for iteration, same in groupby(shown)),
        AnimationFrame(iterations, last),
        AnimationFrame(iterations, result, is_result=True),
    ]


def busiest_place(solution: Solution) -> tuple[int, int]:
    """A pixel of the area whose fill has the most structure, and so the most to show."""
    recording = solution.recording
    areas, values = recording.area_of(), recording.values(recording.iterations).mean(axis=1)
    means = np.bincount(areas, values) / np.maximum(np.bincount(areas), 1)
    pixel = np.argmax(areas == np.bincount(areas, np.square(values - means[areas])).argmax())
    return int(solution.rows[pixel]), int(solution.cols[pixel])


def collect_frames(path: Path, plan: list[AnimationFrame], token: JobToken) -> None:
    """Write an animation, on a worker. It publishes a `FrameRequest` for each frame."""

    def frames() -> Iterator[Frame]:
        for number, frame in enumerate(plan):
            request = FrameRequest(frame, queue.SimpleQueue())
            token.publish(request)
            yield _await(request, token)
            token.progress(number + 1, len(plan) + 1)

    write_animation(path, frames(), [frame.milliseconds for frame in plan])


def _await(request: FrameRequest, token: JobToken) -> Frame:
    while True:
        try:
            frame = request.reply.get(timeout=0.05)
        except queue.Empty:
            token.check()
            continue
        if isinstance(frame, Exception):
            raise frame
        return frame
