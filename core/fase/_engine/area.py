"""An area's inputs, for any dictionary: its weights, its weighted signal, and the prior on its scores."""

import math

from fase._arrays import Array
from fase._constants import KNEE, USUAL_SHARE
from fase._engine.guide import known_share_and_edge
from fase._engine.planning.plan import FILLED, owns, window_start
from fase._engine.state import PassState
from fase._kernels.compiling import helper, kernel
from fase._kernels.simd import (
    LANES,
    count_from,
    exp2,
    if_less,
    largest,
    load,
    log2,
    maximum,
    spread,
    sqrt,
    store,
    total,
)

#: The exponent of a pixel that is no support.
_NO_SUPPORT = -1e30


@helper
def corner(state: PassState, area: int) -> tuple[int, int, int]:
    """The first frame, row and column of an area's window."""
    box, window = state.plan.boxes[area], state.settings.window
    return (
        window_start(box[0, 0], box[1, 0], window[0]),
        window_start(box[0, 1], box[1, 1], window[1]),
        window_start(box[0, 2], box[1, 2], window[2]),
    )


@helper
def _row(state: PassState, start: tuple[int, int, int], t: int, y: int) -> int:
    """Where a row of the window begins in a flattened plane."""
    _, height, width = state.plan.stamp.shape
    return int(((start[0] + t) * height + start[1] + y) * width + start[2])


@helper
def _lost_pixels(state: PassState, area: int) -> tuple[float, float, float]:
    """The mean row and column of the pixels that an area fills, and their mean shade in the guide."""
    plan, box = state.plan, state.plan.boxes[area]
    rows = columns = shade = 0.0
    for t in range(box[0, 0], box[1, 0]):
        for y in range(box[0, 1], box[1, 1]):
            for x in range(box[0, 2], box[1, 2]):
                if owns(plan, area, t, y, x):
                    rows, columns = rows + y, columns + x
                    if state.settings.similarity:
                        shade += state.guide.soft[t, y, x]
    count = plan.pixels[area]
    return rows / count, columns / count, shade / count


@helper
def _decay(
    state: PassState,
    area: int,
    centre: tuple[float, float, float],
    log_rho: float,
    a: float,
    b: float,
    weights: Array,
) -> float:
    """Write ρ̂ to the power of the distance, over its largest value on the support. Returns log2 of that.

    Dividing by the largest changes no result, and keeps a steep decay from vanishing in single precision.
    Distances shrink along the edge (a, b), and grow across it.
    """
    settings, stamp, round_ = state.settings, state.plan.stamp, state.plan.rounds[area]
    (frames, rows, columns), start = settings.window, corner(state, area)
    t0, y0, x0 = centre[0] - start[0], centre[1] - start[1], centre[2] - start[2]
    norm = 1 / math.sqrt(1 - a * a - b * b)

    top = spread(_NO_SUPPORT)
    for t in range(frames):
        for y in range(rows):
            source, target = _row(state, start, t, y), (t * weights.shape[1] + y) * weights.shape[2]
            fixed, slope = (t - t0) ** 2 + norm * (1 + a) * (y - y0) ** 2, norm * 2 * b * (y - y0)
            for x in range(0, columns, LANES):
                dx = count_from(x - x0)
                exponent = log_rho * sqrt(maximum(fixed + dx * (slope + dx * (norm * (1 - a))), 0))
                exponent = if_less(load(stamp, source + x), round_, exponent, _NO_SUPPORT)
                exponent = if_less(count_from(x), columns, exponent, _NO_SUPPORT)
                top = maximum(top, exponent)
                store(weights, target + x, exponent)
    highest = largest(top)
    for t in range(frames):
        for y in range(rows):
            source, target = _row(state, start, t, y), (t * weights.shape[1] + y) * weights.shape[2]
            for x in range(0, columns, LANES):
                exponent = load(weights, target + x)
                weight = exp2(maximum(exponent - highest, -60))
                weight = if_less(load(stamp, source + x), FILLED, weight, weight * settings.reuse)
                store(weights, target + x, if_less(_NO_SUPPORT, exponent, weight, 0))
    return float(highest)


@helper
def _favour_similar(state: PassState, area: int, shade: float, weights: Array) -> None:
    """Divide each weight by 1 + similarity · Δ² / (the weighted mean of Δ²), Δ being the step in shade."""
    (frames, rows, columns), start = state.settings.window, corner(state, area)
    soft = state.guide.soft
    squares = mass = spread(0)
    for t in range(frames):
        for y in range(rows):
            source, target = _row(state, start, t, y), (t * weights.shape[1] + y) * weights.shape[2]
            for x in range(0, columns, LANES):
                weight, step = load(weights, target + x), load(soft, source + x) - shade
                squares += weight * step * step
                mass += weight
    strength = state.settings.similarity / (total(squares) / total(mass) + 1e-12)
    for t in range(frames):
        for y in range(rows):
            source, target = _row(state, start, t, y), (t * weights.shape[1] + y) * weights.shape[2]
            for x in range(0, columns, LANES):
                step = load(soft, source + x) - shade
                store(weights, target + x, load(weights, target + x) / (1 + strength * step * step))


@helper
def _weigh_signal(state: PassState, area: int, weights: Array, signals: Array, means: Array) -> None:
    """Write w · (s − mean) for each channel, and under `remove_mean` that mean."""
    (frames, rows, columns), start = state.settings.window, corner(state, area)
    for channel in range(len(signals)):
        plane, signal = state.canvas[channel], signals[channel]
        if state.settings.remove_mean:
            weighted = mass = spread(0)
            for t in range(frames):
                for y in range(rows):
                    source, target = _row(state, start, t, y), (t * weights.shape[1] + y) * weights.shape[2]
                    for x in range(0, columns, LANES):
                        weighted += load(weights, target + x) * load(plane, source + x)
                        mass += load(weights, target + x)
            means[channel] = total(weighted) / total(mass)
        mean = means[channel]
        for t in range(frames):
            for y in range(rows):
                source, target = _row(state, start, t, y), (t * weights.shape[1] + y) * weights.shape[2]
                for x in range(0, columns, LANES):
                    store(signal, target + x, load(weights, target + x) * (load(plane, source + x) - mean))


@helper
def _prior(power: float, a: float, b: float, frequencies: Array, squared_prior: Array) -> None:
    """Write the factor on each function's squared score, for edges in the direction (a, b)."""
    size = squared_prior.size
    for at in range(0, size, LANES):
        gain = load(frequencies, at)
        if power:
            square = load(frequencies, size + at)
            square -= a * load(frequencies, 2 * size + at) + b * load(frequencies, 3 * size + at)
            gain *= exp2(-power * log2(1 + sqrt(maximum(square, 0)) * (1 / KNEE)))
        store(squared_prior, at, gain)


@kernel
def prepare(
    state: PassState,
    area: int,
    frequencies: Array,
    weights: Array,
    signals: Array,
    means: Array,
    squared_prior: Array,
) -> float:
    """Write an area's w, w · (s − mean) and mean for each channel, and the factor on each squared score.

    `frequencies` comes from `frequency_terms`. Returns log2 of what the weights were divided by.
    """
    settings, box = state.settings, state.plan.boxes[area]
    t, y, x = (
        (box[0, 0] + box[1, 0] - 1) / 2,
        (box[0, 1] + box[1, 1] - 1) / 2,
        (box[0, 2] + box[1, 2] - 1) / 2,
    )
    shade = a = b = depth = 0.0
    if settings.centroid or settings.similarity:
        row, column, shade = _lost_pixels(state, area)
        if settings.centroid:
            y, x = row, column
    if settings.adapt or settings.edge_weights or settings.edge_prior:
        known, a, b = known_share_and_edge(state, int(t), y, x)
        depth = settings.adapt * (USUAL_SHARE - known)

    stretch = settings.edge_weights
    shift = _decay(
        state, area, (t, y, x), settings.log_rho * math.exp(-depth), stretch * a, stretch * b, weights
    )
    if settings.similarity:
        _favour_similar(state, area, shade, weights)
    _weigh_signal(state, area, weights, signals, means)
    stretch = settings.edge_prior
    _prior(settings.prior * math.exp(depth / 2), stretch * a, stretch * b, frequencies, squared_prior)
    return shift
