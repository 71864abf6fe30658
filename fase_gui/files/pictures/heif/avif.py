"""AVIF. Pillow decodes 8 bits; imagecodecs decodes 10 and 12, and encodes."""

from dataclasses import replace
from typing import BinaryIO

import numpy as np
from PIL.ExifTags import Base

from fase_gui.files.limits import MAX_PICTURE_BYTES, check_picture_size
from fase_gui.files.pictures.cicp import SRGB, UNSPECIFIED
from fase_gui.files.pictures.heif.metadata import DAMAGE, clean_aperture, collect_metadata, with_metadata
from fase_gui.files.pictures.orientation import apply_orientation
from fase_gui.files.pictures.picture import Dropped, Metadata, Pixels, plain_metadata
from fase_gui.files.pictures.pillow_images import image_samples, open_frame

# Of H.273's matrices, those that the encoder can convert to.
_MATRICES = (0, 1, 4, 5, 6, 7, 8, 9, 12)


def read(file: BinaryIO, frame: int) -> tuple[Pixels, Metadata]:
    content = file.read()
    with open_frame(file, frame, "AVIF") as (image, frames):
        bits, dropped = _bits(content), []
        if bits > 8 and frames > 1 and frames * image.height * image.width * 8 > MAX_PICTURE_BYTES // 2:
            dropped.append(Dropped(f"all but 8 of the {bits} bits of so long an animation", "unsupported"))
            bits = 8
        if bits > 8:
            check_picture_size(image.height, image.width, len(image.getbands()), 2)
            samples, metadata = _read_deep(content, frame if frames > 1 else None, bits)
        else:
            samples, metadata = image_samples(image)
        orientation = image.getexif().get(Base.Orientation, 1)  # Pillow puts `irot` and `imir` there
        found = [image.info.get(key) or b"" for key in ("icc_profile", "exif", "xmp")]
    try:
        samples = samples[clean_aperture(content, samples.shape) or ...]
    except DAMAGE:
        dropped.append(Dropped("the crop", "unreadable"))
    metadata = replace(
        metadata, frames=frames, icc=found[0], exif=found[1], xmp=found[2], dropped=tuple(dropped)
    )
    samples, metadata = apply_orientation(samples, metadata, orientation)
    return samples, collect_metadata(content, metadata)


def write(file: BinaryIO, samples: Pixels, metadata: Metadata, quality: int) -> None:
    import imagecodecs

    bits = 8 if samples.itemsize == 1 else 12 if metadata.bits > 10 else 10
    primaries, transfer, matrix = metadata.cicp or (
        (UNSPECIFIED, UNSPECIFIED, SRGB[2]) if metadata.icc else SRGB
    )
    bare = imagecodecs.avif_encode(
        np.ascontiguousarray(samples >> (8 * samples.itemsize - bits)),
        quality,
        speed=6,
        bitspersample=bits,
        pixelformat="yuv444" if metadata.colour == "RGB" else None,
        primaries=primaries,
        transfer=transfer,
        matrix=matrix
        if metadata.format == "AVIF" and metadata.colour == "RGB" and matrix in _MATRICES
        else SRGB[2],
        numthreads=0,
    )
    file.write(with_metadata(bytes(bare), metadata))


def _read_deep(content: bytes, frame: int | None, bits: int) -> tuple[Pixels, Metadata]:
    import imagecodecs

    # Every frame is decoded, since asking for one by `index` crashes on animations.
    samples = imagecodecs.avif_decode(content)
    samples = samples if frame is None else samples[frame]
    if samples.dtype != np.uint16:  # the depth was another item's
        return samples, plain_metadata(samples.shape)
    # Repeating the top bits fills the 16-bit range, so that any format shows the same picture.
    samples = samples << (16 - bits) | samples >> (2 * bits - 16)
    return samples, replace(plain_metadata(samples.shape), widened=f"{bits} bits", bits=bits)


def _bits(content: bytes) -> int:
    """The depth in the first AV1 configuration box, which Pillow does not report."""
    start = content.find(b"av1C")
    flags = content[start + 6] if start >= 0 else 0
    return 8 if not flags & 0x40 else 12 if flags & 0x20 else 10
