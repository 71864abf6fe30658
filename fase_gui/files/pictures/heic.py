"""HEIC, through the optional pillow-heif."""

from dataclasses import replace
from typing import Any, BinaryIO

import numpy as np
from PIL import Image

from fase_gui.files.errors import Refusal
from fase_gui.files.limits import check_picture_size
from fase_gui.files.pictures.orientation import upright, upright_exif
from fase_gui.files.pictures.picture import Metadata, Pixels, check_frame, plain_metadata


def _library() -> Any:
    try:
        import pillow_heif
    except ImportError:
        raise Refusal("HEIC needs the optional extra 'heic': pip install pillow-heif") from None
    return pillow_heif


def read(file: BinaryIO, frame: int) -> tuple[Pixels, Metadata]:
    heif = _library().open_heif(file, convert_hdr_to_8bit=False)
    check_frame(frame, len(heif))
    image = sorted(heif, key=lambda each: not each.info.get("primary"))[frame]
    check_picture_size(image.size[1], image.size[0])
    samples = np.array(image)
    exif = Image.Exif()
    exif.load(image.info.get("exif") or b"")
    bits = image.info.get("bit_depth", 8)
    metadata = replace(
        plain_metadata(samples.shape),
        frames=len(heif),
        widened=f"{bits} bits" if bits > 8 else "",
        icc=image.info.get("icc_profile") or b"",
        xmp=image.info.get("xmp") or b"",
        exif=upright_exif(exif, None),
    )
    return upright(samples, metadata, None)  # libheif has turned the pixels already


def write(file: BinaryIO, samples: Pixels, metadata: Metadata, quality: int) -> None:
    mode = ("L", "LA", "RGB", "RGBA")[samples[0, 0].size - 1] + (";16" if samples.itemsize == 2 else "")
    heif = _library().from_bytes(mode, samples.shape[1::-1], samples.tobytes())
    blocks = {"icc_profile": metadata.icc, "exif": metadata.exif, "xmp": metadata.xmp}
    heif.info.update({key: value for key, value in blocks.items() if value})
    heif.save(file, quality=quality, chroma=444)
