"""Fills whole pictures, signals and videos."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from fase._arrays import Array, whole_number
from fase._problem import checked_problem, masked_like
from fase._settings import PRESETS, Settings


def inpaint(
    image: ArrayLike,
    mask: ArrayLike,
    settings: Settings = PRESETS["balanced"],
    *,
    channel_axis: int | None = None,
    source: ArrayLike | None = None,
    workers: int | None = None,
    progress: Callable[[int, int], object] | None = None,
) -> Array:
    """Fill the pixels where `mask` is true, and return a new array of the same shape and type.

    The image is a signal, a picture or a video: 1 to 3 axes, plus `channel_axis` if it has channels. The
    mask has the image's shape, with or without the channels: a pixel marked in any channel is lost. Lost
    pixels are never read, and may be NaN. Other pixels are returned as they are. Any that are not finite,
    or are masked in a numpy masked array, give no support.

    Where the settings copy patches, as "heal" does, `source` is a mask of where they may come from.

    `workers` is the number of threads (one for each core by default), and does not change the result.
    `progress(done, total)` is called often, on the calling thread; an exception from it cancels the work.

    >>> picture = np.tile(np.uint8([10, 10, 200, 200]), (32, 8))
    >>> mask = np.zeros(picture.shape, bool)
    >>> mask[12:20, 12:20] = True
    >>> inpaint(np.where(mask, 0, picture), mask)[16, 12:20]
    array([ 10,  10, 200, 200,  10,  10, 200, 200], dtype=uint8)
    """
    problem = checked_problem(image, mask, settings, channel_axis, source)
    if workers is not None:
        workers = whole_number(workers, "workers", 1, 1024)
    if progress is not None and not callable(progress):
        raise ValueError(f"progress must be a function of (done, total), not {progress!r}")
    result = np.array(image, order="C")
    if problem.lost.any():
        from fase._engine.inpainting import Inpainting  # Loads numba, which `import fase` must not wait for.

        planes = result[..., None] if channel_axis is None else np.moveaxis(result, channel_axis, -1)
        Inpainting(problem._replace(image=planes), settings).run(workers, progress)
        if problem.stranded:
            planes[problem.stranded] = problem.fill_value
    return masked_like(image, result, problem, channel_axis)
