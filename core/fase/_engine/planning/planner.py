"""Makes the plan of one region: small losses as one area each, and the rest block by block."""

import math

import numpy as np
from scipy import ndimage

from fase._arrays import Array, Shape
from fase._constants import MAX_BLOBS
from fase._engine.planning.claiming import BlockGrid, claim_blobs, claim_blocks, count_pixels
from fase._engine.planning.plan import PENDING, Plan
from fase._geometry import Geometry
from fase._problem import OUT_OF_REACH


def plan_areas(stamp: Array, owner: Array, geometry: Geometry, anchor: Shape, whole_blobs: bool) -> Plan:
    """Give each pixel stamped PENDING its round and its owner. The grid of blocks passes through `anchor`."""
    block = geometry.block
    start = tuple(a % b for a, b in zip(anchor, block, strict=True))
    # A rim of empty cells spares the loops any check for the grid's edge.
    cells = tuple((size - s) // b + 2 for size, s, b in zip(stamp.shape, start, block, strict=True))
    blobs = _blobs(stamp == PENDING, owner, geometry, start) if whole_blobs else np.empty((0, 2, 3))

    room = len(blobs) + math.prod(cells)
    plan = Plan(
        stamp,
        owner,
        np.empty((room, 2, 3), np.int32),
        np.empty(room, np.int32),
        np.zeros(room, np.int32),
    )
    count = claim_blobs(plan, blobs.astype(np.int32), geometry.window) if len(blobs) else 0
    usable, support = np.zeros((2, math.prod(cells)), np.float32)
    pending, marks, front = np.zeros((3, math.prod(cells)), np.int32)
    steps, shares = _neighbours(cells, geometry.window)
    grid = BlockGrid(start, block, cells, usable, support, pending, marks, front, steps, shares)
    count_pixels(stamp, grid, np.zeros(stamp.shape[2], np.float32), np.zeros(stamp.shape[2], np.int32))
    count = claim_blocks(plan, grid, geometry.window, count)
    if grid.pending.any():
        raise ValueError(OUT_OF_REACH)
    return plan._replace(boxes=plan.boxes[:count], rounds=plan.rounds[:count], pixels=plan.pixels[:count])


def _neighbours(cells: Shape, window: Shape) -> tuple[Array, Array]:
    """The steps to a cell's neighbours and to itself, and how much each one's pixels count as support."""
    steps = np.indices((3, 3, 3)).reshape(3, -1).T - 1
    steps = steps[(np.abs(steps) < window).all(axis=1)]
    return steps @ (cells[1] * cells[2], cells[2], 1), 0.5 ** np.abs(steps).sum(axis=1)


def _blobs(lost: Array, labels: Array, geometry: Geometry, start: Shape) -> Array:
    """The boxes of connected losses up to half the window across. Labels become −1 − their number."""
    count = ndimage.label(lost, np.ones((3, 3, 3)), labels)
    boxes = np.array([[(cut.start, cut.stop) for cut in box] for box in ndimage.find_objects(labels)])
    boxes = boxes.transpose(0, 2, 1)
    small = (boxes[:, 1] - boxes[:, 0] <= np.maximum(1, np.array(geometry.window) // 2)).all(axis=1)
    blocks = (boxes.sum(axis=1) // 2 - start) // geometry.block
    _, block, counts = np.unique(
        np.ravel_multi_index(blocks.T, lost.shape, mode="clip"), return_inverse=True, return_counts=True
    )
    chosen = np.flatnonzero(small & (counts[block] <= MAX_BLOBS))
    numbers = np.zeros(count + 1, np.int32)
    numbers[chosen + 1] = -1 - np.arange(len(chosen))
    labels[lost] = numbers[labels[lost]]
    return np.ascontiguousarray(boxes[chosen])
