"""Snapshots: every lost pixel's value after each iteration, in bounded memory."""

import math
from collections.abc import Iterator

import numpy as np

from fase._arrays import CHUNK, Array
from fase._dictionaries.base import Dictionary
from fase._engine.state import PassState, Traces
from fase._kernels.compiling import kernel

SNAPSHOT_BYTES = 256 << 20


def kept_iterations(iterations: int, snapshot_bytes: int) -> Array:
    """The iterations that get a snapshot: all if there is room, or else fewer towards the end."""
    room = max(2, SNAPSHOT_BYTES // max(1, snapshot_bytes))
    if room > iterations:
        return np.arange(iterations + 1)
    return np.unique(np.rint(np.geomspace(1, iterations + 1, room)).astype(np.intp) - 1)


def render(
    state: PassState, areas: Array, traces: Traces, dictionary: Dictionary, kept: Array
) -> Iterator[tuple[Array, Array, Array, Array]]:
    """For some of a batch's pixels at a time: row, column, area, and values (pixels, kept, channels)."""
    plan = state.plan
    boxes = plan.boxes[areas][:, :, 1:]
    sizes = boxes[:, 1] - boxes[:, 0]
    corners = boxes[:, 0] - (np.array(state.settings.window[1:]) - sizes) // 2
    low, high = (boxes[:, 0] - corners).min(axis=0), (boxes[:, 1] - corners).max(axis=0)
    used, slots = np.unique(traces.indices, return_inverse=True)
    slots = slots.reshape(traces.indices.shape)

    frame, width = plan.boxes[0, 0, 0], high[1] - low[1]
    per_row = width * max(len(used), len(boxes) * len(kept) * traces.means.shape[1])
    step = max(1, CHUNK // per_row)
    for top in range(low[0], high[0], step):
        box = np.s_[top : min(top + step, high[0]), low[1] : high[1]]
        y, x = np.mgrid[box].reshape(2, -1)
        rows, columns = corners[:, :1] + y, corners[:, 1:] + x
        mine = (plan.stamp[frame, rows, columns] == plan.rounds[areas[0]]) & (
            plan.owner[frame, rows, columns] == areas[:, None]
        )
        which, where = map(np.ascontiguousarray, np.nonzero(mine))
        functions = dictionary.functions(used, box).reshape(len(used), math.prod(y.shape))
        values = np.empty((len(which), len(kept), traces.means.shape[1]), np.float32)
        _accumulate(
            np.ascontiguousarray(functions.T, np.complex64), slots, traces, which, where, kept, values
        )
        yield rows[mine], columns[mine], areas[which], values


@kernel
def _accumulate(
    functions: Array, slots: Array, traces: Traces, which: Array, where: Array, kept: Array, values: Array
) -> None:
    for pixel in range(len(which)):
        here, chosen, coefficients = (
            functions[where[pixel]],
            slots[which[pixel]],
            traces.coefficients[which[pixel]],
        )
        for channel in range(values.shape[2]):
            value, done = traces.means[which[pixel], channel], 0
            for k in range(len(kept)):
                while done < kept[k]:
                    function = here[chosen[done]]
                    value += (
                        coefficients[done, channel, 0] * function.real
                        - coefficients[done, channel, 1] * function.imag
                    )
                    done += 1
                values[pixel, k, channel] = value
