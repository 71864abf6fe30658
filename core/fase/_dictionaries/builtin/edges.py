"""Straight step edges at every angle and position."""

import math
from functools import cached_property
from typing import Any

import numpy as np

from fase._arrays import Array, Box, Shape, check_fits, format_shape
from fase._dictionaries.base import Dictionary, FunctionGrid
from fase._dictionaries.registry import DictionaryKind

MAX_ANGLES = 32


class Edges(Dictionary):
    """Step edges: the constant, then for each direction +1 before a cut and −1 beyond, a pixel apart.

    In a video an edge stands still or moves one pixel a frame, and there are cuts in time too.
    """

    name = "edges"
    title = "Step edges"

    def __init__(self, shape: Shape) -> None:
        self.shape = shape
        self._normals = _normals(shape)
        check_fits(32 * len(self._normals) * math.prod(shape), f"the step edges of {format_shape(shape)}")
        cuts = self._strips.reshape(len(self._normals), -1).max(axis=1)
        self._width = int(cuts.max()) + 1
        # The constant is a cut beyond the last strip.
        self._direction = np.r_[0, np.arange(len(cuts)).repeat(cuts)]
        self._cut = np.concatenate([[self._width - 1], *map(np.arange, cuts.tolist())])

    def __len__(self) -> int:
        return len(self._cut)

    @cached_property
    def _strips(self) -> Array:
        """For each direction, the number of the strip, one pixel wide, in which each sample lies."""
        distances = self._normals @ np.indices(self.shape).reshape(len(self.shape), -1)
        strips: Array = (distances - distances.min(axis=1, keepdims=True) + 0.5001).astype(np.int16)
        return strips.reshape(-1, *self.shape)

    @cached_property
    def _summing(self) -> Any:
        """The sparse matrix that sums a signal along every strip."""
        import scipy.sparse  # Slow to import.

        count, samples = len(self._normals), math.prod(self.shape)
        rows = self._strips.reshape(count, samples) + self._width * np.arange(count)[:, None]
        places = rows.ravel().astype(np.int32), np.tile(np.arange(samples, dtype=np.int32), count)
        return scipy.sparse.csc_array((np.ones(rows.size, "f4"), places), (count * self._width, samples))

    def functions(self, indices: Array, box: Box | None = None) -> Array:
        return self._signs(indices, box).astype(np.float64)

    def _weighted(self, indices: Array, weights: Array, conjugate: bool = False) -> Array:
        product: Array = self._signs(indices, None) * weights
        return product

    def _signs(self, indices: Array, box: Box | None) -> Array:
        strips = self._strips[(slice(None), *(box or ()))][self._direction[indices]]
        before = strips <= self._cut[indices].astype(np.int16).reshape(-1, *(1,) * len(self.shape))
        signs: Array = 2 * before.view(np.int8) - 1
        return signs

    def _lengths(self) -> Array:
        """For each function and each row of a picture, how many samples are +1. They are the row's first."""
        rows = self._strips.reshape(-1, self.shape[-1])
        counts = np.array([np.bincount(row, minlength=self._width) for row in rows]).cumsum(axis=1)
        lengths: Array = counts.reshape(len(self._normals), -1, self._width)[self._direction, :, self._cut]
        return lengths

    def analyse(self, signals: Array) -> Array:
        """What lies before a cut is a running sum over the strips, and the rest counts against it."""
        sums = self._summing @ signals.reshape(len(signals), -1).T
        before = sums.reshape(-1, self._width, len(signals)).cumsum(axis=1).reshape(-1, len(signals))
        products: Array = 2 * before.take(self._direction * self._width + self._cut, axis=0).T
        products -= before[self._width - 1, :, None]
        return products

    def diagonal(self, weights: Array) -> Array:
        return np.full(len(self), weights.sum())

    @cached_property
    def moments(self) -> Array:
        """f fᵀ for half a cycle along each edge's normal, the lowest of the frequencies that it holds."""
        f = self._normals[self._direction] / (2 * max(self.shape))
        f[0] = 0
        moments: Array = f[:, :, None] * f[:, None, :]
        return moments

    def describe(self, index: int) -> str:
        if not index:
            return "the constant"
        normal, cut = self._normals[self._direction[index]], int(self._cut[index])
        if len(normal) == 1 or not normal[-2:].any():
            return f"the step after {'frame' if normal[-3:].any() and normal[1:].size else 'sample'} {cut}"
        angle = round(math.degrees(math.atan2(normal[-1], normal[-2])), 1)
        offset = cut + 0.5 - int(self._strips[self._direction[index]].max()) / 2
        speed = normal[-3] if len(normal) > 2 else 0
        moving = f", moving {'back' if speed > 0 else 'forward'}" if speed else ""
        return f"the edge at {angle:g}°, {offset:+g} pixels from the centre{moving}".replace("-", "−")

    def parts(self) -> tuple[FunctionGrid, ...]:
        """A row for each direction, with the edge through the centre in the middle; the constant above."""
        grid = np.full((len(self._normals) + 1, self._width), -1)
        grid[0, self._width // 2] = 0
        direction, cut = self._direction[1:], self._cut[1:]
        indent = (self._width - np.bincount(direction)[direction]) // 2
        grid[direction + 1, cut + indent] = np.arange(1, len(self))
        return (FunctionGrid(self.title, grid),)


def _normals(shape: Shape) -> Array:
    """One row for each direction. Its length within the picture's plane is 1, or 0 for a cut in time."""
    axes = len(shape)
    if axes == 1:
        return np.ones((1, 1))
    speeds = (0, -1, 1) if axes > 2 and shape[-3] > 1 else (0,)
    count = min(4 * math.ceil(max(shape[-2:]) / 6), MAX_ANGLES // (2 if len(speeds) > 1 else 1))
    angles = np.pi * np.arange(count) / count
    in_plane = [(0, speed, math.cos(a), math.sin(a))[-axes:] for speed in speeds for a in angles]
    return np.vstack([in_plane, np.eye(axes)[:-2]])


KIND = DictionaryKind(
    Edges.name,
    Edges.title,
    "Straight steps at every angle. Good at catching a slanted outline in few iterations.",
    7,
    Edges,
)
