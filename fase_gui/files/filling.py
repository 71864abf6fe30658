"""Fills a Picture: what `fase.inpaint` is given, and the corrections that alpha and no-data need after it."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

import fase
from fase_gui.files.masks.missing import is_not_data, missing_pixels, pixels_without_data
from fase_gui.files.masks.morphology import grow, parts_touching
from fase_gui.files.pictures.picture import Mask, Picture, Pixels

#: Under this share of opacity a colour cannot be seen, and editors keep it only roughly or not at all.
_INVISIBLE = 1 / 32

Progress = Callable[[int, int], object]


def core_image(picture: Picture, mask: Mask) -> Pixels:
    """The image for `fase.inpaint` or a `Recording`: a masked array where some pixels give no support."""
    ignored = _ignored_pixels(picture, mask)
    if ignored is None:
        return picture.pixels
    each_value = np.broadcast_to(
        ignored[..., None] if picture.channel_axis else ignored, picture.pixels.shape
    )
    if not _touches(mask, ~ignored):  # the core would refuse, and the corrections set every value anyway
        return np.where(each_value, 0, picture.pixels)
    return np.ma.MaskedArray(picture.pixels, each_value, fill_value=0)


def fills_opaque(picture: Picture, mask: Mask) -> bool:
    """Whether the fill is made opaque, because only opaque pixels border the loss.

    An extrapolated alpha would only come close to opaque.
    """
    if not picture.metadata.alpha:
        return False
    alpha = picture.planes[..., picture.colour_channels]
    return not picture.translucent or not _touches(mask, alpha != picture.full_scale)


@dataclass(frozen=True, eq=False)
class Corrections:
    """What turns the core's values for the lost pixels into the exported ones, at any iteration."""

    picture: Picture
    mask: Mask
    opaque: bool
    #: Values that the core does not decide, as (lost pixels, channels), and which of them to use.
    fixed: tuple[Pixels, Mask] | None

    @classmethod
    def of(
        cls,
        picture: Picture,
        mask: Mask,
        settings: fase.Settings,
        workers: int | None = None,
        progress: Progress | None = None,
    ) -> "Corrections":
        """The corrections for a loss. If it lies on the edge of a cut-out, this fills the alpha channel."""
        opaque = fills_opaque(picture, mask)
        if _is_all_data(picture):
            return cls(picture, mask, opaque, None)
        ignored, gaps = _ignored_pixels(picture, mask), pixels_without_data(picture) & mask
        values = picture.planes[mask]
        chosen = np.zeros(values.shape, bool)
        if gaps.any():
            # Where the loss is just the picture's own gap, the bands that have data keep it.
            own = gaps & ~parts_touching(mask, ~missing_pixels(picture))
            chosen = own[mask][:, None] & ~is_not_data(picture, values)
        if picture.metadata.alpha:
            channel = picture.colour_channels
            alpha = picture.planes[..., channel]
            on_edge = _borders(mask, alpha != picture.full_scale)
            values[:, channel], chosen[:, channel] = picture.full_scale, ~on_edge & (not opaque)
            if on_edge.any() and ignored is not None and not picture.metadata.premultiplied:
                # A transparent pixel has no colour to give, but it does show where the cut-out ends.
                filled = fase.inpaint(alpha, mask, settings, workers=workers, progress=progress)
                values[on_edge, channel] = filled[mask][on_edge].clip(0, picture.full_scale)
                chosen[:, channel] = True
        if ignored is not None:
            stranded = ~_borders(mask, ~ignored)
            values[stranded], chosen[stranded] = _blank_value(picture), True
        return cls(picture, mask, opaque, (values, chosen) if chosen.any() else None)

    @property
    def nodata_substitute(self) -> float | None:
        """What a filled value becomes if it would be stored as the no-data value."""
        nodata, stored = self.picture.nodata, np.dtype(self.picture.metadata.stored)
        if nodata is None or stored.kind not in "iu":
            return None
        return nodata - 1 if nodata >= self.picture.full_scale else nodata + 1

    def apply(self, values: Pixels) -> None:
        """Correct (..., lost pixels, channels) in place. The pixels are in the order of `mask.nonzero()`."""
        if (substitute := self.nodata_substitute) is not None:
            values[np.round(values) == self.picture.nodata] = substitute
        if self.opaque:
            values[..., self.picture.colour_channels] = self.picture.full_scale
        if self.fixed:
            np.copyto(values, self.fixed[0], where=self.fixed[1])

    def finish(self, result: Pixels) -> Pixels:
        """The picture to export, from the core's result, which is left as it is."""
        result = np.ma.getdata(result)
        if not (self.opaque or self.fixed or self.picture.nodata is not None):
            return result
        values = np.atleast_3d(result)[self.mask]
        self.apply(values)
        planes = self.picture.planes.copy()
        planes[self.mask] = values
        return planes.reshape(result.shape)


def fill(
    picture: Picture,
    mask: Mask,
    settings: fase.Settings,
    workers: int | None = None,
    progress: Progress | None = None,
    source: Mask | None = None,
) -> Pixels:
    """The picture's pixels with the loss filled in, as they are exported."""
    image, axis = core_image(picture, mask), picture.channel_axis
    result = fase.inpaint(
        image, mask, settings, channel_axis=axis, source=source, workers=workers, progress=progress
    )
    # The count stays at its end, but a cancellation still gets through.
    waiting = (lambda *_: progress(1, 1)) if progress else None
    return Corrections.of(picture, mask, settings, workers, waiting).finish(result)


def _ignored_pixels(picture: Picture, mask: Mask) -> Mask | None:
    """The pixels outside the loss that give no support, or None if there are none."""
    if _is_all_data(picture):
        return None
    ignored = pixels_without_data(picture)
    if picture.translucent:
        alpha = picture.planes[..., picture.colour_channels]
        if not picture.metadata.premultiplied:
            # An alpha channel that is zero everywhere is unused, and hides nothing.
            ignored |= alpha < _INVISIBLE * np.nanmax(alpha, where=~mask, initial=0)
        elif fills_opaque(picture, mask):  # otherwise such colours fade with alpha, and are filled with it
            ignored |= alpha != picture.full_scale
    ignored &= ~mask
    return ignored if ignored.any() else None


def _is_all_data(picture: Picture) -> bool:
    """Whether every pixel must give support. It spares ordinary photographs a pass over their pixels."""
    return picture.pixels.dtype.kind == "u" and picture.nodata is None and not picture.translucent


def _touches(mask: Mask, pixels: Mask) -> bool:
    """Whether any of the pixels borders the loss from outside."""
    return bool((grow(mask, 1) & ~mask & pixels).any())


def _borders(mask: Mask, pixels: Mask) -> Mask:
    """For each lost pixel, whether any of the pixels borders its connected part of the loss from outside."""
    return parts_touching(mask, grow(pixels & ~mask, 1))[mask]


def _blank_value(picture: Picture) -> float:
    """What a loss is filled with if no data borders it: no-data, transparent black, or NaN."""
    if picture.nodata is not None:
        return picture.nodata
    return 0 if picture.metadata.alpha else math.nan
