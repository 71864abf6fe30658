"""What a picture's numbers look like: its black and white levels, and its colours in sRGB."""

import io
import math
from collections.abc import Callable

import numpy as np
from PIL import Image

from fase_gui.files.pictures.cicp import profile_for
from fase_gui.files.pictures.picture import Metadata, Picture, Pixels

_MODES = {"grey": "L", "RGB": "RGB", "CMYK": "CMYK", "Lab": "LAB"}


def levels(picture: Picture) -> tuple[float, float]:
    """The values shown as black and white: the type's range, or the data's where that would hide it."""
    full = picture.full_scale
    if (
        picture.metadata.colour in ("CMYK", "Lab")
        or picture.metadata.stored == "bool"
        or picture.metadata.cicp
    ):
        return 0.0, full
    step = max(1, math.isqrt(math.prod(picture.size) // 250_000)) | 1
    values = picture.planes[::step, ::step, : picture.colour_channels]
    values = values[np.isfinite(values) & (values != picture.nodata)].astype(np.float64)
    if not values.size:
        return 0.0, full
    least, most = float(values.min()), float(values.max())
    if picture.pixels.dtype == np.uint8:
        # 8-bit pictures are made to be seen as they are, unless they would look black.
        return 0.0, most if 0 < most < full / 16 else full
    if least == most:
        return min(least, 0.0), max(most, full)
    # A few hot pixels or no-data marks must not set the range.
    low, high = (float(value) for value in np.percentile(values, [0.1, 99.9]))
    if low == high or high - low > (most - least) / 2:
        low, high = least, most
    fits = low >= -0.05 * full and high <= 1.05 * full and high - low >= full / 4
    return (0.0, full) if fits else (low, high)


def straighten(picture: Picture, values: Pixels) -> Pixels:
    """Divide premultiplied colours by their alpha."""
    count, full = picture.colour_channels, picture.full_scale
    cover = values[..., count : count + 1] / full
    colours = values[..., :count] / np.where(cover > 0, cover, 1)
    straight = values.copy()
    straight[..., :count] = colours if values.dtype.kind == "f" else np.rint(colours.clip(0, full))
    return straight


def srgb_converter(metadata: Metadata) -> Callable[[Pixels], Pixels] | None:
    """A function from 8-bit (..., colour channels) to sRGB (..., 3), or None where there is nothing to do."""
    mode = _MODES[metadata.colour]
    icc = metadata.icc or (profile_for(metadata.cicp) if metadata.cicp else b"")
    transform = _transform(icc, mode) if icc or mode == "LAB" else None
    if transform is None and mode != "CMYK":
        return None

    def convert(values: Pixels) -> Pixels:
        rows = values.reshape(-1, values.shape[-1])
        if mode == "LAB":
            rows = rows ^ np.array([0, 128, 128], np.uint8)  # Pillow takes a and b as signed bytes
        image = Image.frombytes(mode, (len(rows), 1), rows.tobytes())
        image = transform(image) if transform else image.convert("RGB")
        return np.asarray(image).reshape(*values.shape[:-1], 3)

    def convert_in_parts(values: Pixels) -> Pixels:
        rows = values.reshape(-1, values.shape[-1])
        result = np.empty((len(rows), 3), np.uint8)
        for start in range(0, len(rows), 1 << 20):
            result[start : start + (1 << 20)] = convert(rows[start : start + (1 << 20)])
        return result.reshape(*values.shape[:-1], 3)

    return convert_in_parts


def _transform(icc: bytes, mode: str) -> Callable[[Image.Image], Image.Image] | None:
    from PIL import ImageCms

    try:
        source = ImageCms.createProfile("LAB") if mode == "LAB" else ImageCms.ImageCmsProfile(io.BytesIO(icc))
        # NOCACHE makes a transform safe to share between threads.
        transform = ImageCms.buildTransform(
            source, ImageCms.createProfile("sRGB"), mode, "RGB", flags=ImageCms.Flags.NOCACHE
        )
    except (OSError, ImageCms.PyCMSError):
        return None  # a broken profile, or one for other channels: show the numbers as they are
    if mode == "RGB":
        # Most profiles are sRGB under some name, and skipping those saves seconds on a large photograph.
        probe = np.mgrid[0:256:51, 0:256:51, 0:256:51].reshape(3, 1, -1).T.astype(np.uint8)
        if np.abs(np.asarray(transform.apply(Image.fromarray(probe)), int) - probe).max() <= 1:
            return None
    return transform.apply
