"""FaSE's loop for any dictionary. It reads cached columns of C, and returns to Python for a missing one.

Complex arrays come as floats, real and imaginary parts in turn, which is how numpy stores them.
"""

import numpy as np

from fase._arrays import Array
from fase._constants import NOISE
from fase._engine.choice import pair_factor, winner
from fase._kernels.compiling import inlined, kernel
from fase._kernels.simd import LANES, if_less, load, maximum, spread, store, swap_pairs

#: Negates the real parts. With a swap of each pair, that multiplies by j.
_TIMES_J = np.tile(np.array([-1, 1], np.float32), LANES // 2)


@inlined
def _sweep(
    products: Array, gains: Array, rows: Array, slot: int, step: Array, channels: int, is_complex: bool
) -> tuple[int, float]:
    """R −= c C(·, u) unless `slot` is −1, and the next u, in one pass over memory."""
    size, paired, first = products.shape[1], is_complex and rows.shape[1] == 2, step[0, 0]
    start, signs = slot * rows.shape[1] * size, load(_TIMES_J, 0)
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
    scales: Array,
    slots: Array,
    rows: Array,
    gamma: float,
    indices: Array,
    coefficients: Array,
    state: Array,
) -> int:
    """Go on from iteration state[0]. Returns the function whose column is missing, or −1 at the end.

    `gains` is (functions, parts): D² times the prior. state[1] is the score below which only noise is left.
    """
    parts, paired = gains.shape[1], rows.shape[1] == 2
    first, slot = int(state[0]), -1
    for iteration in range(first, len(indices)):
        step = coefficients[max(first, iteration - 1)]
        if len(products) == parts == 1:  # Worth a copy of the loop without its branches.
            place, score = _sweep(products, gains, rows, slot, step, 1, False)
        else:
            place, score = _sweep(products, gains, rows, slot, step, len(products), parts == 2)
        if score <= state[1]:
            break
        u = place // parts
        slot = slots[u]
        if slot < 0:
            state[0] = iteration
            return int(u)
        state[1] = max(state[1], NOISE * score)
        scale = scales[u] * scales[u]
        factor = gamma * scale
        if paired:
            factor *= pair_factor(scale * rows[slot, 1, 2 * u], scale * rows[slot, 1, 2 * u + 1])
        indices[iteration] = u
        for channel in range(len(products)):
            for part in range(parts):
                coefficients[iteration, channel, part] = factor * products[channel, parts * u + part]
    return -1
