"""Harmonic interpolation: the plain, smooth fill that any dictionary ought to beat."""

from collections.abc import Callable
from typing import Any

import numpy as np

from fase._arrays import Array, as_type

#: Up to this many unknowns are solved directly.
_DIRECT = 2000
#: A faint pull towards the mean, which settles lost pixels that touch no known one.
_PULL = 1e-10
_STEPS = ((-1, 0), (0, -1), (0, 1), (1, 0))


def smooth_fill(image: Array, mask: Array, progress: Callable[[int, int], object] | None = None) -> Array:
    """Values (count, channels) for `image[mask]`, in its dtype, each the mean of its four neighbours.

    Only the known pixels that touch the loss are read, and those that are masked or not finite are ignored.
    Time and memory follow the number of lost pixels. An exception from `progress` cancels.
    """
    from scipy.sparse.linalg import LinearOperator, cg  # Slow to import, and seldom needed.

    planes = image.reshape(*mask.shape, -1)
    channels = planes.shape[2]
    rows, cols = np.nonzero(mask)
    if not len(rows):
        return np.empty((0, channels), image.dtype)
    matrix, sums, known = _equations(planes, mask, rows, cols)
    if not known.any():
        raise ValueError("no known pixel touches the loss, so there is nothing to interpolate")
    cycle = LinearOperator(matrix.shape, _multigrid(matrix, rows, cols), dtype=np.float64)
    values = np.empty(sums.shape, image.dtype)
    for channel in range(channels):
        mean = sums[:, channel].sum() / known.sum()
        right_side = sums[:, channel] - mean * known
        scale = np.abs(right_side).max() or 1.0
        report = (lambda _, done=channel: progress(done, channels)) if progress else None
        fill = (
            mean + scale * cg(matrix, right_side / scale, rtol=1e-8, maxiter=500, M=cycle, callback=report)[0]
        )
        values[:, channel] = as_type(fill, image.dtype)
    return values


def _equations(planes: Array, mask: Array, rows: Array, cols: Array) -> tuple[Any, Array, Array]:
    """The Laplacian among the lost pixels, and the sum and the number of each one's known neighbours."""
    from scipy.sparse import csr_array

    (height, width), count = mask.shape, len(rows)
    flat = rows * width + cols
    # Five entries a row: the neighbours, then the pixel itself. An unused one is a zero on the diagonal.
    places = np.repeat(np.arange(count, dtype=np.int32), 5).reshape(count, 5)
    entries = np.zeros((count, 5))
    sums, known = np.zeros((count, planes.shape[2])), np.zeros(count)
    for side, (down, across) in enumerate(_STEPS):
        y, x = rows + down, cols + across
        inside = np.flatnonzero((y >= 0) & (y < height) & (x >= 0) & (x < width))
        is_lost = mask[y[inside], x[inside]]
        inner, rim = inside[is_lost], inside[~is_lost]
        places[inner, side] = flat.searchsorted(flat[inner] + down * width + across)
        entries[inner, side] = -1
        values = planes[y[rim], x[rim]]
        finite = np.ma.filled(np.isfinite(values), False).all(axis=1)
        sums[rim[finite]] += np.ma.getdata(values)[finite]
        known[rim[finite]] += 1
    entries[:, 4] = known - entries.sum(axis=1) + _PULL
    starts = np.arange(0, 5 * count + 1, 5, dtype=np.int32)
    return csr_array((entries.ravel(), places.ravel(), starts), (count, count)), sums, known


def _multigrid(matrix: Any, rows: Array, cols: Array) -> Callable[[Array], Array]:
    """A rough inverse that joins pixels 2 × 2 at each level, so that wide holes need few more steps."""
    from scipy.sparse import csr_array
    from scipy.sparse.linalg import splu

    count = len(rows)
    if count <= _DIRECT:
        direct: Callable[[Array], Array] = splu(matrix.tocsc()).solve
        return direct
    width = cols.max() // 2 + 1
    cells, owner = np.unique(rows // 2 * width + cols // 2, return_inverse=True)
    spread = csr_array((np.ones(count), owner.astype(np.int32), np.arange(count + 1, dtype=np.int32)))
    coarse = _multigrid((spread.T.tocsr() @ (matrix @ spread)), *np.divmod(cells, width))
    relax = 0.8 / matrix.diagonal()

    def cycle(right_side: Array) -> Array:
        guess: Array = relax * right_side
        # Flat cells are stiffer than the surface that they stand for, so their correction is enlarged.
        guess += 1.8 * coarse(np.bincount(owner, right_side - matrix @ guess))[owner]
        guess += relax * (right_side - matrix @ guess)
        return guess

    return cycle
