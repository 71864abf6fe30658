"""The patch pass: each area takes the patch that fits best, and FaSE models what that leaves over."""

from itertools import groupby, product

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from fase._arrays import Array, Shape
from fase._dictionaries.make import make_dictionary
from fase._healing.constants import (
    CANDIDATES,
    CELL,
    CELLS,
    CONTINUATION,
    DETAIL_COST,
    DISTANCE_COST,
    FREE_MEAN,
    GUIDE_TRUST,
    NEVER,
    SPAN,
)
from fase._healing.patch_problem import CELL_MARGIN, PatchFill, PatchProblem
from fase._passes import PATCH_WINDOW
from fase.reference._area import model_area
from fase.reference._pass import DamagedPicture, weighted_areas


def fill_from_patches(problem: PatchProblem) -> PatchFill:
    """Fill the problem's canvas from the rim inwards."""
    canvas, settings = problem.canvas.astype(np.float64), problem.pass_.settings
    dictionary = make_dictionary("dft", (PATCH_WINDOW, PATCH_WINDOW))
    picture = DamagedPicture(
        canvas[0, None, ..., None], problem.known[None], problem.lost[None], np.zeros_like(problem.lost[None])
    )
    trust = problem.known + GUIDE_TRUST * problem.lost
    offsets = np.full((*trust.shape, 2), np.nan)  # from each filled pixel to its patch
    (copied, models, patches), mass = np.zeros((3, *canvas.shape)), np.zeros_like(trust)

    for _, round_ in groupby(
        weighted_areas(picture, problem.pass_, dictionary, None), lambda each: each[0].round
    ):
        earlier, earlier_trust, earlier_offsets, places = canvas.copy(), trust.copy(), offsets.copy(), []
        for area, weights, prior in round_:
            corner, (_, rows, columns) = np.array(area.corner[1:]), area.pixels
            window = _window(corner)
            signal = earlier[:, *window]
            place = find_patch(
                problem, corner, signal, earlier_trust[window] * problem.decay, earlier_offsets
            )
            patch = _interpolated(problem.source, place)
            seam = model_area(np.moveaxis(signal - patch, 0, -1)[None], weights, prior, dictionary, settings)
            model = patch + np.moveaxis(seam[0], -1, 0)

            y, x = rows - corner[0], columns - corner[1]
            canvas[:, rows, columns], copied[:, rows, columns] = model[:, y, x], patch[:, y, x]
            trust[rows, columns], offsets[rows, columns] = settings.reuse, place - corner
            models[:, *window] += problem.feather * model
            patches[:, *window] += problem.feather * patch
            mass[window] += problem.feather
            places.append(place)
        problem.discourage(np.array(places))

    lost = problem.rows, problem.columns
    healed, patched = ((each[:, *lost] / mass[lost]).T for each in (models, patches))
    return PatchFill(healed, patched, copied[:, *lost].T, offsets[lost])


def find_patch(problem: PatchProblem, corner: Array, signal: Array, weights: Array, offsets: Array) -> Array:
    """The corner in the source of the cheapest patch for a window."""
    weights, floor = weights / weights.sum(), len(signal) * problem.floor**2
    first = problem.search_corners(corner[None])[0]
    extras, cell_errors = _cell_costs(problem, corner, first, signal, weights)

    def error(place: Array) -> float:
        return floor + float(_errors(problem.source[:, *_window(place)] - signal, weights))

    # The pixels near the cheapest cells are tried, and the patches that continue those of the neighbours.
    tried: list[tuple[Array, Array, float]] = []
    costs = extras + np.log2(floor + cell_errors)
    for _ in range(CANDIDATES):
        cell = np.array(np.unravel_index(np.argmin(costs), costs.shape))
        costs[tuple(slice(max(0, at - 1), at + 2) for at in cell)] = np.inf
        nearby = product(range(-CELL // 2, CELL // 2), repeat=2)
        tried += [(CELL * (first + cell - CELL_MARGIN) + step, cell, 0) for step in nearby]
    rim = (PATCH_WINDOW - problem.pass_.geometry.block[1]) // 2
    for step in product((rim - 1, PATCH_WINDOW // 2, PATCH_WINDOW - rim), repeat=2):
        if not np.isnan(offset := offsets[tuple(corner + step)]).any():
            place = corner + np.floor(offset + 0.5).astype(int)
            tried.append((place, (place + CELL // 2) // CELL + CELL_MARGIN - first, CONTINUATION))
    _, best = min(
        (np.log2(error(place)) + extras[tuple(cell)] - bonus, number)
        for number, (place, cell, bonus) in enumerate(tried)
        if 0 <= cell.min() <= cell.max() < SPAN and extras[tuple(cell)] < NEVER / 2
    )

    # In a shrunken picture, a parabola through the errors places the patch to a pixel of the whole one.
    place, scale, fractions = tried[best][0], problem.crop.scale, []
    for axis in np.eye(2, dtype=int):
        before, here, after = (error(place + side * axis) for side in (-1, 0, 1))
        curvature = before + after - 2 * here
        vertex = np.clip((before - after) / (2 * curvature), -0.5, 0.5) if curvature > 0 and scale > 1 else 0
        fractions.append(np.floor(vertex * scale + 0.5) / scale)
    return np.asarray(place + np.array(fractions))


def _cell_costs(
    problem: PatchProblem, corner: Array, first: Array, signal: Array, weights: Array
) -> tuple[Array, Array]:
    """For a patch at each cell: its cost apart from its values, and the error of its cells' means."""
    channels, middle = len(signal), np.s_[..., 2:-2, 2:-2]
    patches = sliding_window_view(problem.cells, (CELLS, CELLS), axis=(1, 2))[:, *_window(first, SPAN)]
    patches = np.moveaxis(patches, 0, 2)  # (rows, columns, planes, the patch's rows and columns)

    def pooled(values: Array) -> Array:
        return np.asarray(values.reshape(*values.shape[:-2], CELLS, CELL, CELLS, CELL).sum(axis=(-3, -1)))

    means = pooled(weights * signal) / (pooled(weights) + 1e-30)
    expected = np.moveaxis(problem.detail[_window((corner + CELL // 2) // CELL, CELLS)], 2, 0)
    mismatch = np.mean((patches[:, :, channels:] - expected)[middle] ** 2, axis=(2, 3, 4))
    distance = np.square(np.indices((SPAN, SPAN)) / (SPAN // 2) - 1).sum(axis=0)
    extras = problem.penalty[_window(first, SPAN)] + DISTANCE_COST * distance + DETAIL_COST * mismatch
    return extras, _errors(patches[:, :, :channels] - means, pooled(weights))


def _errors(differences: Array, weights: Array) -> Array:
    """The weighted squared error of (..., channels, rows, columns), with most of its mean forgiven."""
    means, squares = ((weights * each).sum(axis=(-2, -1)) for each in (differences, differences**2))
    return np.asarray((squares - FREE_MEAN * means**2).sum(axis=-1))


def _interpolated(source: Array, place: Array) -> Array:
    """The patch at a corner that may lie between pixels."""
    whole, (down, across) = np.floor(place).astype(int), place % 1
    patch = source[:, *_window(whole, PATCH_WINDOW + 1)]
    patch = (1 - down) * patch[:, :-1] + down * patch[:, 1:]
    return np.asarray((1 - across) * patch[..., :-1] + across * patch[..., 1:])


def _window(corner: Array | Shape, side: int = PATCH_WINDOW) -> tuple[slice, ...]:
    return tuple(slice(start, start + side) for start in corner)
