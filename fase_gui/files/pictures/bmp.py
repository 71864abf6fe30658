"""BMP, whose only metadata is its resolution and, in version 5, a colour profile."""

import io
import struct
from dataclasses import replace
from typing import BinaryIO

from PIL import Image

from fase_gui.files.pictures.picture import Dropped, Metadata, Pixels, valid_dpi
from fase_gui.files.pictures.pillow_images import image_samples, open_frame

_FILE_HEADER, _VERSION_4, _VERSION_5 = 14, 108, 124  # bytes
_HEADERS = 54  # bytes of the two that Pillow writes
_MASKS = (0xFF0000, 0xFF00, 0xFF, 0xFF000000)  # red, green, blue and alpha
_BIT_FIELDS, _PERCEPTUAL = 3, 4  # codes of a compression and of a rendering intent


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
    """Writes version 3, or 5 where alpha or a profile needs it. A resolution of 0 means none."""
    image = Image.fromarray(samples)
    image = image.convert("RGBA") if metadata.alpha else image
    image.save(buffer := io.BytesIO(), "BMP", dpi=metadata.dpi or (0, 0))
    header, body = bytearray(buffer.getbuffer()[:_HEADERS]), buffer.getbuffer()[_HEADERS:]
    if metadata.alpha or metadata.icc:
        space, start = (b"MBED", _VERSION_5 + len(body)) if metadata.icc else (b"sRGB", 0)
        header += struct.pack("<4I4s48x3I4x", *_MASKS, space[::-1], _PERCEPTUAL, start, len(metadata.icc))
        pixels = int.from_bytes(header[10:14], "little") + len(header) - _HEADERS
        struct.pack_into("<I4xII", header, 2, len(header) + len(body) + len(metadata.icc), pixels, _VERSION_5)
        header[30] = _BIT_FIELDS * metadata.alpha
    file.writelines([header, body, metadata.icc])
