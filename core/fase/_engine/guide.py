"""What an earlier fill tells about each area: the direction of its edges, and its shade."""

import math

import numpy as np

from fase._arrays import Array
from fase._constants import BLUR_REACH, KNOWN_TRUST, POOLING_SIGMA, REACH
from fase._engine.planning.plan import ABSENT, FILLED
from fase._engine.state import PassState
from fase._kernels.compiling import helper, kernel
from fase._kernels.simd import LANES, count_from, exp2, if_less, load, spread, store, total

#: How far beyond a window the guide reads, on each axis. A row is also read in whole sets of lanes.
MARGIN = (0, REACH, LANES)


def blur(shade: Array, stamp: Array, sigma: float, blurred: Array) -> None:
    """A Gaussian mean within each frame, over the pixels that are present."""
    reach = round(BLUR_REACH * sigma)
    taps = np.exp(-0.5 * (np.arange(-reach, reach + 1) / sigma) ** 2).astype(np.float32)
    _blur(shade, stamp, taps, np.zeros((2, shade.shape[2] + 2 * reach), np.float32), blurred)


@kernel
def _blur(shade: Array, stamp: Array, taps: Array, lines: Array, blurred: Array) -> None:
    """Blur down and then across, a row at a time, so that the sums in `lines` never leave the cache."""
    (frames, height, width), reach, mass_line = shade.shape, len(taps) // 2, lines.shape[1]
    for row in range(frames * height):
        y = row % height
        for start in range(0, width, LANES):
            x = min(start, width - LANES)
            value = mass = spread(0)
            for tap in range(max(0, reach - y), min(len(taps), height + reach - y)):
                at = (row + tap - reach) * width + x
                value += taps[tap] * load(shade, at)
                mass += if_less(load(stamp, at), ABSENT, taps[tap], 0)
            store(lines, reach + x, value)
            store(lines, mass_line + reach + x, mass)
        for start in range(0, width, LANES):
            x = min(start, width - LANES)
            value, mass = spread(0), spread(1e-20)
            for tap in range(len(taps)):
                value += taps[tap] * load(lines, x + tap)
                mass += taps[tap] * load(lines, mass_line + x + tap)
            store(blurred, row * width + x, value / mass)


@helper
def known_share_and_edge(state: PassState, t: int, y: float, x: float) -> tuple[float, float, float]:
    """The share of known pixels near a point, and the direction (a, b) of the guide's edges there.

    [[a, b], [b, −a]] is (2J − tr J) / tr J for the structure tensor J. Its size is 1 at a clean edge and 0
    where the gradients point every way, whatever the picture's contrast.
    """
    sharp, stamp, settings = state.guide.sharp, state.plan.stamp, state.settings
    _, height, width = stamp.shape
    mass = known = yy = xx = yx = spread(0)
    left = int(x) - REACH + 1
    dx = count_from(left - x)
    for row in range(max(0, int(y) - REACH + 1), min(height, int(y) + REACH + 1)):
        at = (t * height + row) * width + left
        near = exp2((dx * dx + (row - y) ** 2) * (-0.5 / math.log(2) / POOLING_SIGMA**2))
        near = if_less(load(stamp, at), ABSENT, near, 0)
        near_known = if_less(load(stamp, at), FILLED, near, 0)
        mass, known = mass + near, known + near_known
        if settings.edge_weights or settings.edge_prior:
            down = load(sharp, at + width) - load(sharp, at - width)
            across = load(sharp, at + 1) - load(sharp, at - 1)
            trust = near + (KNOWN_TRUST - 1) * near_known
            yy, xx, yx = yy + trust * down * down, xx + trust * across * across, yx + trust * down * across
    trace = total(yy + xx) + 1e-20
    return total(known) / (total(mass) + 1e-20), total(yy - xx) / trace, 2 * total(yx) / trace
