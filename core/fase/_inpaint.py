"""Whole pictures."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from fase._arrays import Array, numbers, spell, whole_number
from fase._settings import PRESETS, Settings


def inpaint(
    image: ArrayLike,
    mask: ArrayLike,
    settings: Settings = PRESETS["balanced"],
    *,
    channel_axis: int | None = None,
    workers: int | None = None,
    progress: Callable[[int, int], object] | None = None,
) -> Array:
    """Fill the pixels where `mask` is true, and return a new array of the same shape and type.

    The image is a signal, a picture or a video: 1 to 3 axes, plus `channel_axis` if it has channels. The
    mask has no channel axis. Lost pixels are never read, and may be NaN. Other pixels are returned as they
    are; any that are not finite give no support.

    `workers` is the number of threads (one for each core by default), and does not change the result.
    `progress(done, total)` is called often, on the calling thread; an exception from it cancels the work.

    >>> picture = np.tile(np.uint8([10, 10, 200, 200]), (32, 8))
    >>> mask = np.zeros(picture.shape, bool)
    >>> mask[12:20, 12:20] = True
    >>> inpaint(np.where(mask, 0, picture), mask)[16, 12:20]
    array([ 10,  10, 200, 200,  10,  10, 200, 200], dtype=uint8)
    """
    array, lost = checked(image, mask, settings, channel_axis)
    if workers is not None:
        workers = whole_number(workers, "workers", 1, 1024)
    if progress is not None and not callable(progress):
        raise ValueError(f"progress must be a function of (done, total), not {progress!r}")
    result = np.array(array, order="C")
    if lost.any():
        from fase._engine.job import Job  # Loads numba, which `import fase` should not wait for.

        planes = result[..., None] if channel_axis is None else np.moveaxis(result, channel_axis, -1)
        Job(planes, lost, settings).run(workers, progress)
    return result


def checked(
    image: ArrayLike, mask: ArrayLike, settings: Settings, channel_axis: int | None
) -> tuple[Array, Array]:
    """The image as an array and the mask as booleans, or an error that names what is wrong."""
    if not isinstance(settings, Settings):
        raise ValueError(f"settings must be a Settings, such as PRESETS['fast'], not {settings!r}")
    array, lost = numbers(image, "the image"), numbers(mask, "the mask")
    if array.dtype.kind not in "iuf" or array.dtype.itemsize > 8:
        raise ValueError(f"the image must hold whole or real numbers of up to 64 bits, not {array.dtype}")
    shape = list(array.shape)
    if channel_axis is not None:
        del shape[whole_number(channel_axis, "channel_axis", -array.ndim, array.ndim - 1)]
    if lost.shape != tuple(shape):
        hint = channel_axis is None and lost.ndim == array.ndim - 1
        raise ValueError(
            f"the mask's shape is {spell(lost.shape)}, but the image's is {spell(tuple(shape))}"
            + (": for colour, pass channel_axis" if hint else "")
        )
    if not 1 <= lost.ndim <= 3:
        raise ValueError(f"the image must have 1 to 3 axes besides its channels, not {lost.ndim}")
    if array.size == 0:
        raise ValueError(f"the image is empty: its shape is {spell(array.shape)}")
    if lost.dtype.kind in "fc" and np.isnan(lost).any():
        raise ValueError("the mask holds NaN")
    lost = lost.astype(bool, copy=False)
    if lost.all():
        raise ValueError("the mask covers everything, so there are no known pixels to extrapolate from")
    return array, lost
