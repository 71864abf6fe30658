"""Checks what a caller asks to have filled, and brings it into one form."""

import warnings
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fase._arrays import Array, as_numbers, format_shape, whole_number
from fase._settings import Settings

OUT_OF_REACH = (
    "part of the loss has no known pixel within reach: "
    "the window is too small, or the pixels around it are NaN, infinite or no data"
)


class Problem(NamedTuple):
    """An image with its channels last, and masks of its other axes."""

    image: Array
    lost: Array
    #: The pixels that a masked array marks as no data.
    absent: Array | None
    #: Where patches may come from.
    source: Array | None = None
    #: Lost pixels that no data surrounds, as indices. They get `fill_value`, and are absent and not lost.
    stranded: tuple[Array, ...] | None = None
    fill_value: float = 0


def checked_problem(
    image: ArrayLike,
    mask: ArrayLike,
    settings: Settings,
    channel_axis: int | None,
    source: ArrayLike | None = None,
) -> Problem:
    """The arguments of `inpaint` as a `Problem`, or a ValueError that names what is wrong."""
    if not isinstance(settings, Settings):
        raise ValueError(f"settings must be a Settings, such as PRESETS['fast'], not {settings!r}")
    array = as_numbers(image, "the image")
    if array.dtype.kind not in "iuf" or array.dtype.itemsize > 8:
        raise ValueError(f"the image must hold whole or real numbers of up to 64 bits, not {array.dtype}")
    if channel_axis is not None:
        whole_number(channel_axis, "channel_axis", -array.ndim, array.ndim - 1)
    planes = array[..., None] if channel_axis is None else np.moveaxis(array, channel_axis, -1)
    lost = _as_mask(mask, "the mask", array, channel_axis)
    if not 1 <= lost.ndim <= 3:
        raise ValueError(f"the image must have 1 to 3 axes besides its channels, not {lost.ndim}")
    if array.size == 0:
        raise ValueError(f"the image is empty: its shape is {format_shape(array.shape)}")
    if lost.all():
        raise ValueError("the mask covers everything, so there are no known pixels to extrapolate from")
    if channel_axis is None and array.ndim == 3 and array.shape[2] in (3, 4) and min(array.shape[:2]) > 4:
        warnings.warn(
            f"an image of {format_shape(array.shape)} is filled as a video {array.shape[2]} pixels wide; "
            "if it is a colour picture, pass channel_axis=-1",
            stacklevel=3,
        )
    allowed = None if source is None else _as_mask(source, "the source", array, channel_axis)
    if not (isinstance(image, np.ma.MaskedArray) and np.ma.is_masked(image) and lost.any()):
        return Problem(planes, lost, None, allowed)
    absent = _as_mask(image.mask, "the masked array's mask", array, channel_axis)
    stranded = _stranded(lost, absent)
    if not len(stranded[0]):
        return Problem(planes, lost, absent, allowed)
    lost, absent = lost.copy(), absent.copy()
    lost[stranded], absent[stranded] = False, True
    if not lost.any():
        raise ValueError("only masked pixels surround the loss, so there is no data to extrapolate from")
    return Problem(planes, lost, absent, allowed, stranded, _fill_value(image))


def _fill_value(image: "np.ma.MaskedArray[Any, Any]") -> Any:
    """A masked array's fill value in its own type, which numpy's default may overflow."""
    with np.errstate(over="ignore"):
        return np.asarray(image.fill_value).astype(image.dtype).item()


def _stranded(lost: Array, absent: Array) -> tuple[Array, ...]:
    """The pixels of those connected losses that touch no pixel with data."""
    from scipy import ndimage  # Slow to import.

    (tight,) = ndimage.find_objects(lost.view(np.uint8))
    box = tuple(slice(max(0, cut.start - 1), cut.stop + 1) for cut in tight)
    labels, count = ndimage.label(lost[box], np.ones((3,) * lost.ndim))
    alone = np.arange(count + 1) > 0
    alone[labels[ndimage.maximum_filter(~(lost[box] | absent[box]), 3)]] = False
    return tuple(index + cut.start for index, cut in zip(np.nonzero(alone[labels]), box, strict=True))


def _as_mask(mask: ArrayLike, what: str, image: Array, channel_axis: int | None) -> Array:
    """Booleans without a channel axis."""
    marks = as_numbers(np.ma.filled(mask, 0) if isinstance(mask, np.ma.MaskedArray) else mask, what)
    if marks.dtype.kind in "fc" and np.isnan(marks).any():
        raise ValueError(f"{what} holds NaN")
    given, shape = marks.shape, list(image.shape)
    if channel_axis is not None:
        del shape[channel_axis]
        if marks.ndim == image.ndim:
            marks = np.asarray(marks.any(axis=channel_axis))
    if marks.shape != tuple(shape):
        hint = channel_axis is None and marks.ndim == image.ndim - 1
        raise ValueError(
            f"{what}'s shape is {format_shape(given)}, but the image's is {format_shape(tuple(shape))}"
            + (": for colour, pass channel_axis" if hint else "")
        )
    return marks.astype(bool, copy=False)


def masked_like(image: ArrayLike, result: Array, problem: Problem, channel_axis: int | None) -> Array:
    """`result`, as a masked array if `image` is one. The pixels that were filled are no longer masked."""
    if not isinstance(image, np.ma.MaskedArray):
        return result
    masked = np.ma.getmaskarray(image).copy()
    planes = masked if channel_axis is None else np.moveaxis(masked, channel_axis, -1)
    planes[problem.lost] = False
    if problem.stranded:
        planes[problem.stranded] = True
    return np.ma.MaskedArray(result, masked, fill_value=_fill_value(image))
