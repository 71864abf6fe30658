"""What a quick first fill tells about each area: the direction of its edges, and its shade."""

import numpy as np

from fase._arrays import Array
from fase._compiled import helper, kernel
from fase._engine.scene import EXTRA, Guide, Scene
from fase._engine.simd import LANES, count_from, exp2, if_less, load, spread, store, total
from fase._planning.stamps import ABSENT
from fase._planning.tiles import owns

SHARP, SOFT = 0.7, 1.5
#: Gradients are pooled under a Gaussian of this σ, out to REACH pixels from the area's centre.
POOLING, REACH = 3.2, 8
#: How far beyond a window the guide reads.
MARGIN = 8

NO_GUIDE = Guide(*np.zeros((2, 1, 1, 1), np.float32))


def make_guide(canvas: Array, stamp: Array) -> Guide:
    shade = canvas[0] if len(canvas) == 1 else canvas.mean(axis=0)
    present = (stamp < ABSENT).astype(np.float32)
    return Guide(_blurred(shade, present, SHARP + EXTRA[10]), _blurred(shade, present, SOFT + EXTRA[11]))


def _blurred(plane: Array, present: Array, sigma: float) -> Array:
    """A Gaussian mean over the pixels that are present, within each frame."""
    reach = round(2.5 * sigma)
    taps = np.exp(-0.5 * (np.arange(-reach, reach + 1) / sigma) ** 2).astype(np.float32)
    sums, weights, across = np.zeros((3, *plane.shape), np.float32)
    for source, target in (plane, sums), (present, weights):
        if plane.shape[1] == 1:
            _convolve(source, taps, 1, target)
        else:
            _convolve(source, taps, 1, across)
            _convolve(across, taps, plane.shape[2], target)
    weights += 1e-20
    blurred: Array = sums / weights
    return blurred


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
def edge_direction(scene: Scene, t: int, y: float, x: float) -> tuple[float, float]:
    """(a, b) of the traceless [[a, b], [b, −a]] = (2J − tr J) / tr J, for the structure tensor J at a point.

    Its size is 1 at a clean edge and 0 where the gradients point every way.
    """
    sharp, stamp = scene.guide.sharp, scene.plan.stamp
    _, height, width = stamp.shape
    E = scene.recipe.extra
    yy = xx = yx = spread(0)
    for row in range(int(y) - 2 * REACH + 1, int(y) + 2 * REACH + 1):
        for left in range(int(x) - 2 * REACH + 1, int(x) + 2 * REACH + 1, LANES):
            at = (t * height + row) * width + left
            dx = count_from(left - x)
            near = exp2((dx * dx + (row - y) ** 2) * (-0.7213 / (POOLING + E[0]) ** 2))
            near = if_less(load(stamp, at), ABSENT, near, 0)
            down, across = (
                load(sharp, at + width) - load(sharp, at - width),
                load(sharp, at + 1) - load(sharp, at - 1),
            )
            yy += near * down * down
            xx += near * across * across
            yx += near * down * across
    trace = total(yy + xx) + 1e-20 + E[1] * 4 * 6.28 * (POOLING + E[0]) ** 2
    return total(yy - xx) / trace, 2 * total(yx) / trace


@helper
def block_shade(scene: Scene, area: int) -> float:
    """The mean of the guide over the pixels that an area fills."""
    plan, box = scene.plan, scene.plan.boxes[area]
    shade = 0.0
    for t in range(box[0, 0], box[1, 0]):
        for y in range(box[0, 1], box[1, 1]):
            for x in range(box[0, 2], box[1, 2]):
                if owns(plan, area, t, y, x):
                    shade += scene.guide.soft[t, y, x]
    return float(shade / plan.pixels[area])
