"""FaSE's loop for any dictionary. It reads stored columns of C, and asks its caller for a missing one.

Complex arrays come as floats, real and imaginary parts in turn, which is how numpy stores them.
"""

import numpy as np

from fase._arrays import Array
from fase._constants import NOISE
from fase._engine.choice import pair_factor, winner
from fase._kernels.compiling import inlined, kernel
from fase._kernels.simd import LANES, if_less, load, maximum, spread, store, swap_pairs

#: Negates the real parts. With a swap of each pair, that multiplies by j.
TIMES_J = np.tile(np.array([-1, 1], np.float32), LANES // 2)


@inlined
def _sweep(
    products: Array, gains: Array, rows: Array, slot: int, step: Array, channels: int, is_complex: bool
) -> tuple[int, float]:
    """R −= c C(·, u) unless `slot` is −1, and the next u, in one pass over memory."""
    size, paired, first = products.shape[1], is_complex and rows.shape[1] == 2, step[0, 0]
    start, signs = slot * rows.shape[1] * size, load(TIMES_J, 0)
    best = places = place = even = odd = spread(0)
    for at in range(0, size, LANES):
        if slot >= 0:
            even = odd = load(rows, start + at)
            if paired:
                other = load(rows, start + size + at)
                even, odd = 0.5 * (even + other), 0.5 * (even - other)
        power = spread(-0.0)
        for channel in range(channels):
            product = load(products, channel * size + at) - (step[channel, 0] if channel else first) * even
            if is_complex:
                product -= step[channel, 1] * signs * swap_pairs(odd)
            store(products, channel * size + at, product)
            power += product * product
        score = (power + swap_pairs(power) if is_complex else power) * load(gains, at)
        places, best = if_less(best, score, place, places), maximum(score, best)
        place += LANES
    return winner(best, places)


@kernel
def iterate(
    products: Array,
    gains: Array,
    squares: Array,
    slots: Array,
    rows: Array,
    gamma: float,
    indices: Array,
    coefficients: Array,
    resume: Array,
) -> int:
    """Run until a column is missing, and return its function; or to the end, and return −1.

    `squares` is D² and `gains` is D² times the prior, both (functions, parts). `resume` starts as zeros.
    It keeps the iteration, the score below which only noise is left, and 1 + the missing function.
    """
    parts, paired = gains.shape[1], rows.shape[1] == 2
    first, u, slot = int(resume[0]), int(resume[2]) - 1, -1
    for iteration in range(first, len(indices)):
        if u < 0:
            step = coefficients[max(0, iteration - 1)]
            if len(products) == parts == 1:  # Worth copies of the loop without its branches.
                place, score = _sweep(products, gains, rows, slot, step, 1, False)
            elif len(products) == 1:
                place, score = _sweep(products, gains, rows, slot, step, 1, True)
            else:
                place, score = _sweep(products, gains, rows, slot, step, len(products), parts == 2)
            if score <= resume[1]:
                break
            u, resume[1] = place // parts, max(resume[1], NOISE * score)
        slot = slots[u]
        if slot < 0:
            resume[0], resume[2] = iteration, u + 1
            return u
        square = squares[u, 0]
        factor = gamma * square
        if paired:
            factor *= pair_factor(square * rows[slot, 1, 2 * u], square * rows[slot, 1, 2 * u + 1])
        indices[iteration] = u
        for channel in range(len(products)):
            for part in range(parts):
                coefficients[iteration, channel, part] = factor * products[channel, parts * u + part]
        u = -1
    return -1
