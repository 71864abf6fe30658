"""BMP, whose only metadata is its resolution and, in version 5, a colour profile."""

from dataclasses import replace
from typing import BinaryIO

from PIL import Image

from fase_gui.files.pictures.picture import Dropped, Metadata, Pixels, valid_dpi
from fase_gui.files.pictures.pillow_images import image_samples, open_frame

_FILE_HEADER, _VERSION_4, _VERSION_5 = 14, 108, 124  # bytes


def read(file: BinaryIO, frame: int) -> tuple[Pixels, Metadata]:
    with open_frame(file, frame, "BMP") as (image, _):
        samples, metadata = image_samples(image)
        metadata = replace(metadata, dpi=valid_dpi(image.info.get("dpi")))
    file.seek(_FILE_HEADER)
    header = file.read(_VERSION_5)
    size, start, length = (int.from_bytes(header[at : at + 4], "little") for at in (0, 112, 116))
    space = header[56:60][::-1] if size >= _VERSION_4 else b"sRGB"
    if space == b"MBED" and size >= _VERSION_5:
        file.seek(_FILE_HEADER + start)
        metadata = replace(metadata, icc=file.read(min(length, 1 << 24)))
    elif space == b"LINK" or (space == bytes(4) and any(header[60:_VERSION_4])):
        metadata = replace(metadata, dropped=(Dropped("BMP's colour space", "unsupported"),))
    return samples, metadata


def write(file: BinaryIO, samples: Pixels, metadata: Metadata) -> None:
    Image.fromarray(samples).save(file, "BMP", dpi=metadata.dpi or (96, 96))
