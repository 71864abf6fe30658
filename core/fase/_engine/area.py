"""An area's inputs, for any dictionary: its weights, its weighted signal, and the prior on its scores."""

import math

from fase._arrays import Array
from fase._compiled import helper, kernel
from fase._engine.guide import surroundings
from fase._engine.scene import Scene
from fase._engine.simd import (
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
from fase._planning.stamps import FILLED
from fase._planning.tiles import owns, window_start

#: The prior on the squared score is (1 + |f| / KNEE) to the power of −prior, with f in cycles per pixel.
KNEE = 0.02
#: Where this share of the nearby pixels is known, `adapt` changes nothing.
USUAL_SHARE = 0.3
_UNSEEN = -1e30


@helper
def corner(scene: Scene, area: int) -> tuple[int, int, int]:
    box, window = scene.plan.boxes[area], scene.recipe.window
    return (
        window_start(box[0, 0], box[1, 0], window[0]),
        window_start(box[0, 1], box[1, 1], window[1]),
        window_start(box[0, 2], box[1, 2], window[2]),
    )


@helper
def _row(scene: Scene, start: tuple[int, int, int], t: int, y: int) -> int:
    """Where a row of the window begins in a flattened plane."""
    _, height, width = scene.plan.stamp.shape
    return int(((start[0] + t) * height + start[1] + y) * width + start[2])


@helper
def _lost_pixels(scene: Scene, area: int) -> tuple[float, float, float]:
    """The mean row and column of the pixels that an area fills, and their mean shade in the guide."""
    plan, box = scene.plan, scene.plan.boxes[area]
    rows = columns = shade = 0.0
    for t in range(box[0, 0], box[1, 0]):
        for y in range(box[0, 1], box[1, 1]):
            for x in range(box[0, 2], box[1, 2]):
                if owns(plan, area, t, y, x):
                    rows, columns = rows + y, columns + x
                    if scene.recipe.similarity:
                        shade += scene.guide.soft[t, y, x]
    count = plan.pixels[area]
    return rows / count, columns / count, shade / count


@helper
def _decay(
    scene: Scene,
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
    recipe, stamp, wave = scene.recipe, scene.plan.stamp, scene.plan.waves[area]
    (frames, rows, columns), start = recipe.window, corner(scene, area)
    t0, y0, x0 = centre[0] - start[0], centre[1] - start[1], centre[2] - start[2]
    norm = 1 / math.sqrt(1 - a * a - b * b)

    top = spread(_UNSEEN)
    for t in range(frames):
        for y in range(rows):
            source, target = _row(scene, start, t, y), (t * weights.shape[1] + y) * weights.shape[2]
            fixed, slope = (t - t0) ** 2 + norm * (1 + a) * (y - y0) ** 2, norm * 2 * b * (y - y0)
            for x in range(0, columns, LANES):
                dx = count_from(x - x0)
                exponent = log_rho * sqrt(maximum(fixed + dx * (slope + dx * (norm * (1 - a))), 0))
                exponent = if_less(load(stamp, source + x), wave, exponent, _UNSEEN)
                exponent = if_less(count_from(x), columns, exponent, _UNSEEN)
                top = maximum(top, exponent)
                store(weights, target + x, exponent)
    highest = largest(top)
    for t in range(frames):
        for y in range(rows):
            source, target = _row(scene, start, t, y), (t * weights.shape[1] + y) * weights.shape[2]
            for x in range(0, columns, LANES):
                exponent = load(weights, target + x)
                weight = exp2(maximum(exponent - highest, -60))
                weight = if_less(load(stamp, source + x), FILLED, weight, weight * recipe.reuse)
                store(weights, target + x, if_less(_UNSEEN, exponent, weight, 0))
    return float(highest)


@helper
def _favour_similar(scene: Scene, area: int, shade: float, weights: Array) -> None:
    """Divide each weight by 1 + similarity · Δ² / (the weighted mean of Δ²), Δ being the step in shade."""
    (frames, rows, columns), start = scene.recipe.window, corner(scene, area)
    soft = scene.guide.soft
    squares = mass = spread(0)
    for t in range(frames):
        for y in range(rows):
            source, target = _row(scene, start, t, y), (t * weights.shape[1] + y) * weights.shape[2]
            for x in range(0, columns, LANES):
                weight, step = load(weights, target + x), load(soft, source + x) - shade
                squares += weight * step * step
                mass += weight
    strength = scene.recipe.similarity / (total(squares) / total(mass) + 1e-12)
    for t in range(frames):
        for y in range(rows):
            source, target = _row(scene, start, t, y), (t * weights.shape[1] + y) * weights.shape[2]
            for x in range(0, columns, LANES):
                step = load(soft, source + x) - shade
                store(weights, target + x, load(weights, target + x) / (1 + strength * step * step))


@helper
def _weigh_signal(scene: Scene, area: int, weights: Array, signals: Array, means: Array) -> None:
    (frames, rows, columns), start = scene.recipe.window, corner(scene, area)
    for channel in range(len(signals)):
        plane, signal = scene.canvas[channel], signals[channel]
        if scene.recipe.remove_mean:
            weighted = mass = spread(0)
            for t in range(frames):
                for y in range(rows):
                    source, target = _row(scene, start, t, y), (t * weights.shape[1] + y) * weights.shape[2]
                    for x in range(0, columns, LANES):
                        weighted += load(weights, target + x) * load(plane, source + x)
                        mass += load(weights, target + x)
            means[channel] = total(weighted) / total(mass)
        mean = means[channel]
        for t in range(frames):
            for y in range(rows):
                source, target = _row(scene, start, t, y), (t * weights.shape[1] + y) * weights.shape[2]
                for x in range(0, columns, LANES):
                    store(signal, target + x, load(weights, target + x) * (load(plane, source + x) - mean))


@helper
def _prior(power: float, a: float, b: float, frequencies: Array, gains: Array) -> None:
    size = gains.size
    for at in range(0, size, LANES):
        gain = load(frequencies, at)
        if power:
            square = load(frequencies, size + at)
            square -= a * load(frequencies, 2 * size + at) + b * load(frequencies, 3 * size + at)
            gain *= exp2(-power * log2(1 + sqrt(maximum(square, 0)) * (1 / KNEE)))
        store(gains, at, gain)


@kernel
def prepare(
    scene: Scene, area: int, frequencies: Array, weights: Array, signals: Array, means: Array, gains: Array
) -> float:
    """Write an area's w, w · (s − mean) and mean for each channel, and the factor on each squared score.

    `frequencies` comes from `frequency_terms`. Returns log2 of what the weights were divided by.
    """
    recipe, box = scene.recipe, scene.plan.boxes[area]
    t, y, x = (
        (box[0, 0] + box[1, 0] - 1) / 2,
        (box[0, 1] + box[1, 1] - 1) / 2,
        (box[0, 2] + box[1, 2] - 1) / 2,
    )
    shade = a = b = depth = 0.0
    if recipe.centroid or recipe.similarity:
        row, column, shade = _lost_pixels(scene, area)
        if recipe.centroid:
            y, x = row, column
    if recipe.adapt or recipe.edge_weights or recipe.edge_prior:
        known, a, b = surroundings(scene, int(t), y, x)
        depth = recipe.adapt * (USUAL_SHARE - known)

    stretch = recipe.edge_weights
    shift = _decay(
        scene, area, (t, y, x), recipe.log_rho * math.exp(-depth), stretch * a, stretch * b, weights
    )
    if recipe.similarity:
        _favour_similar(scene, area, shade, weights)
    _weigh_signal(scene, area, weights, signals, means)
    stretch = recipe.edge_prior
    _prior(recipe.prior * math.exp(depth / 2), stretch * a, stretch * b, frequencies, gains)
    return shift
