"""HEIC, through the optional pillow-heif."""

import io
from dataclasses import replace
from typing import Any, BinaryIO

import numpy as np

from fase_gui.files.errors import Refusal
from fase_gui.files.limits import check_picture_size
from fase_gui.files.pictures.heif.metadata import collect_metadata, with_metadata
from fase_gui.files.pictures.picture import Metadata, Pixels, check_frame, plain_metadata


def _library() -> Any:
    try:
        import pillow_heif
    except ImportError:
        raise Refusal("HEIC needs the optional extra 'heic': pip install pillow-heif") from None
    return pillow_heif


def read(file: BinaryIO, frame: int) -> tuple[Pixels, Metadata]:
    content = file.read()
    heif = _library().open_heif(content, convert_hdr_to_8bit=False)
    check_frame(frame, len(heif))
    image = sorted(heif, key=lambda each: not each.info.get("primary"))[frame]
    check_picture_size(image.size[1], image.size[0])
    samples, bits = np.array(image), image.info.get("bit_depth", 8)  # libheif has cropped and turned them
    metadata = replace(plain_metadata(samples.shape), frames=len(heif), premultiplied=image.mode[-1:] == "a")
    if bits > 8:
        metadata = replace(metadata, widened=f"{bits} bits", bits=bits)
    metadata = collect_metadata(content, metadata)
    if frame:  # that metadata was the primary picture's
        icc, exif, xmp = (image.info.get(key) or b"" for key in ("icc_profile", "exif", "xmp"))
        metadata = replace(metadata, icc=icc, exif=exif, xmp=xmp)
    return samples, metadata


def write(file: BinaryIO, samples: Pixels, metadata: Metadata, quality: int) -> None:
    mode = ("L", "LA", "RGB", "RGBA")[samples[0, 0].size - 1] + (";16" if samples.itemsize == 2 else "")
    heif = _library().from_bytes(mode, samples.shape[1::-1], samples.tobytes())
    colour = dict(zip(("color_primaries", "transfer_characteristics"), metadata.cicp or (), strict=False))
    heif.save(bare := io.BytesIO(), quality=quality, chroma=444, **colour)
    file.write(with_metadata(bare.getvalue(), metadata))
