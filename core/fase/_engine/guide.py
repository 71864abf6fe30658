"""What an earlier fill tells about each area: the direction of its edges, and its shade."""

import math

import numpy as np

from fase._arrays import Array
from fase._compiled import helper, kernel
from fase._engine.scene import Guide, Scene
from fase._engine.simd import LANES, count_from, exp2, if_less, load, spread, store, total
from fase._planning.stamps import ABSENT, FILLED

#: The σ of the guide's two blurs.
SHARP, SOFT = 0.7, 2.0
#: Gradients are pooled under a Gaussian of this σ, out to REACH pixels from the area's centre.
POOLING, REACH = 3.2, 8
#: How much more a known pixel's gradient counts than a filled one's.
KNOWN_TRUST = 2.8
#: How far beyond a window the guide reads, on each axis. A row is also read in whole sets of lanes.
MARGIN = (0, REACH, LANES)

NO_GUIDE = Guide(*np.zeros((2, 1, 1, 1), np.float32))


class Blur:
    """A Gaussian mean within each frame, over the pixels that are present."""

    def __init__(self, stamp: Array, sigma: float) -> None:
        reach = round(2.5 * sigma)
        self._taps = np.exp(-0.5 * (np.arange(-reach, reach + 1) / sigma) ** 2).astype(np.float32)
        self._across = np.zeros(stamp.shape, np.float32)
        self._mass = self._sums((stamp < ABSENT).astype(np.float32))
        self._mass += 1e-20

    def __call__(self, plane: Array) -> Array:
        sums = self._sums(plane)
        sums /= self._mass
        return sums

    def _sums(self, plane: Array) -> Array:
        sums = np.zeros(plane.shape, np.float32)
        if plane.shape[1] == 1:
            _convolve(plane, self._taps, 1, sums)
        else:
            _convolve(plane, self._taps, 1, self._across)
            _convolve(self._across, self._taps, plane.shape[2], sums)
        return sums


@kernel
def _convolve(source: Array, taps: Array, stride: int, target: Array) -> None:
    """Along the flattened array: what wraps from one row to the next stays in the margin."""
    reach = len(taps) // 2 * stride
    for at in range(reach, source.size - reach - LANES + 1, LANES):
        value = spread(0)
        for tap in range(len(taps)):
            value += taps[tap] * load(source, at - reach + tap * stride)
        store(target, at, value)


@helper
def surroundings(scene: Scene, t: int, y: float, x: float) -> tuple[float, float, float]:
    """Near a point: the share of known pixels, and the direction (a, b) of the guide's edges.

    [[a, b], [b, −a]] is (2J − tr J) / tr J for the structure tensor J. Its size is 1 at a clean edge and 0
    where the gradients point every way, whatever the picture's contrast.
    """
    sharp, stamp, recipe = scene.guide.sharp, scene.plan.stamp, scene.recipe
    _, height, width = stamp.shape
    mass = known = yy = xx = yx = spread(0)
    left = int(x) - REACH + 1
    dx = count_from(left - x)
    for row in range(max(0, int(y) - REACH + 1), min(height, int(y) + REACH + 1)):
        at = (t * height + row) * width + left
        near = exp2((dx * dx + (row - y) ** 2) * (-0.5 / math.log(2) / POOLING**2))
        near = if_less(load(stamp, at), ABSENT, near, 0)
        near_known = if_less(load(stamp, at), FILLED, near, 0)
        mass, known = mass + near, known + near_known
        if recipe.edge_weights or recipe.edge_prior:
            down = load(sharp, at + width) - load(sharp, at - width)
            across = load(sharp, at + 1) - load(sharp, at - 1)
            trust = near + (KNOWN_TRUST - 1) * near_known
            yy, xx, yx = yy + trust * down * down, xx + trust * across * across, yx + trust * down * across
    trace = total(yy + xx) + 1e-20
    return total(known) / (total(mass) + 1e-20), total(yy - xx) / trace, 2 * total(yx) / trace
