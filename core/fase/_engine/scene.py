"""What the kernels are given, as named tuples, which numba reads like plain structures."""

import math
from typing import NamedTuple

import numpy as np

from fase._arrays import Array, Shape
from fase._engine.passes import Pass
from fase._planning.plan import Plan


class Recipe(NamedTuple):
    """The numbers of `Settings` that a kernel needs."""

    window: Shape
    log_rho: float
    gamma: float
    remove_mean: bool
    centroid: bool
    adapt: float
    prior: float
    reuse: float
    edge_weights: float
    edge_prior: float
    similarity: float

    @staticmethod
    def of(each: Pass, guided: bool) -> "Recipe":
        window, settings = each.geometry.window, each.settings
        others = {name: getattr(settings, name) for name in Recipe._fields[2:]}
        if not guided or window[1] == 1:  # A signal has no edges to follow.
            others.update(edge_weights=0.0, edge_prior=0.0)
        return Recipe(window, math.log2(settings.rho), **others)


class Guide(NamedTuple):
    """The fill so far, as one channel: slightly blurred for its edges, and more for its shades."""

    sharp: Array
    soft: Array


class Scene(NamedTuple):
    """One pass over one region. The kernels write each area's result into `canvas`."""

    canvas: Array
    plan: Plan
    guide: Guide
    recipe: Recipe


class Traces(NamedTuple):
    """For each area of a batch: model = mean + Re Σ coefficient · function."""

    indices: Array  # (areas, iterations)
    coefficients: Array  # (areas, iterations, channels, real and imaginary)
    means: Array  # (areas, channels)

    @staticmethod
    def empty(areas: int, iterations: int, channels: int) -> "Traces":
        return Traces(
            np.zeros((areas, iterations), np.int32),
            np.zeros((areas, iterations, channels, 2), np.float32),
            np.zeros((areas, channels), np.float32),
        )

    def complex_coefficients(self) -> Array:
        return self.coefficients.view(np.complex64)[..., 0]


def aligned(*shape: int) -> Array:
    """Zeros that start on a cache line, so that no set of lanes straddles two.

    Zeros lie on either side too, so a load may reach just beyond them.
    """
    size = math.prod(shape)
    spare = np.zeros(size + 48, np.float32)
    start = 16 + -spare.ctypes.data % 64 // 4
    return spare[start : start + size].reshape(shape)
