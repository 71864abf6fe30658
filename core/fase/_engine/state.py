"""The kernels' inputs and outputs. They are named tuples, which numba reads like plain structures."""

import math
from typing import NamedTuple

import numpy as np

from fase._arrays import Array, Shape
from fase._engine.planning.plan import Plan
from fase._passes import Pass


class KernelSettings(NamedTuple):
    """The numbers of `Settings` that a kernel needs. Those from `gamma` on are copied by name."""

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
    def of(pass_: Pass, guided: bool) -> "KernelSettings":
        window, settings = pass_.geometry.window, pass_.settings
        others = {name: getattr(settings, name) for name in KernelSettings._fields[2:]}
        if not guided or window[1] == 1:  # A signal has no edges to follow.
            others.update(edge_weights=0.0, edge_prior=0.0)
        return KernelSettings(window, math.log2(settings.rho), **others)


class Guide(NamedTuple):
    """The fill so far, as one channel: slightly blurred for its edges, and more for its shades."""

    sharp: Array
    soft: Array

    @staticmethod
    def empty() -> "Guide":
        """The planes for a pass without a guide, which have the types that the kernels are compiled for."""
        return Guide(*np.zeros((2, 1, 1, 1), np.float32))


class PassState(NamedTuple):
    """All that the kernels know of one pass over one region. They write each area's result into `canvas`."""

    canvas: Array
    plan: Plan
    guide: Guide
    settings: KernelSettings


class Traces(NamedTuple):
    """The traces of a batch of areas. For each, model = mean + Re Σ coefficient · function."""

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
