"""PNG beyond Pillow: 16-bit colour, and the chunks that say how colours are meant."""

import io
import struct
from collections.abc import Iterator
from dataclasses import replace
from typing import BinaryIO

import numpy as np
from PIL import Image, PngImagePlugin

from fase_gui.files.errors import Refusal
from fase_gui.files.limits import check_picture_size
from fase_gui.files.pictures.picture import Metadata, Pixels

_HEADER_END = 33  # the signature and the IHDR chunk
_COLOUR_CHUNKS = (b"gAMA", b"cHRM", b"sRGB", b"cICP")
_XMP_KEY = "XML:com.adobe.xmp"
_KEPT_ELSEWHERE = (_XMP_KEY, "Raw profile type exif", "exif")

# Editors write XMP histories and ICC profiles beyond Pillow's 1 MB for one chunk.
PngImagePlugin.MAX_TEXT_CHUNK = 32 * 1024 * 1024


def read_deep(file: BinaryIO, image: Image.Image) -> Pixels | None:
    """The samples of a PNG that Pillow would reduce, or whose transparent colour it would miss."""
    bits = _bits(file)
    if bits == 16:
        check_picture_size(image.height, image.width, len(image.getbands()), 2)
    image.load()  # finds truncation, and the text after the pixels
    if bits < 16 and not (image.mode in ("1", "L") and "transparency" in image.info):
        return None
    if image.tell():
        if bits == 16:
            raise Refusal("only the first frame of a 16-bit animated PNG can be read at its full depth")
        return None
    import imagecodecs

    file.seek(0)
    return np.asarray(imagecodecs.png_decode(file.read()))


def with_chunks(metadata: Metadata, file: BinaryIO, image: Image.Image) -> Metadata:
    text = {
        key: str(value) for key, value in getattr(image, "text", {}).items() if key not in _KEPT_ELSEWHERE
    }
    bits = _bits(file)
    colour = {
        kind.decode(): file.read(length)
        for kind, length in _leading_chunks(file)
        if kind in _COLOUR_CHUNKS and length <= 32
    }
    widened = metadata.widened or (f"{bits} bits" if bits in (2, 4) else "")
    return replace(metadata, text=text, png_colour=colour, widened=widened)


def write(file: BinaryIO, samples: Pixels, metadata: Metadata) -> None:
    if samples.dtype != np.uint16:
        _save(file, Image.fromarray(samples), metadata)
        return
    import imagecodecs

    # Pillow writes no 16-bit colour and imagecodecs no metadata, so each makes its own chunks.
    carrier = io.BytesIO()
    _save(carrier, Image.new("L", (1, 1)), metadata)
    end = _HEADER_END + sum(length + 12 for _, length in _leading_chunks(carrier))
    encoded = memoryview(imagecodecs.png_encode(np.ascontiguousarray(samples)))
    file.write(encoded[:_HEADER_END])
    file.write(carrier.getvalue()[_HEADER_END:end])
    file.write(encoded[_HEADER_END:])


def _save(file: BinaryIO, image: Image.Image, metadata: Metadata) -> None:
    chunks = PngImagePlugin.PngInfo()
    for kind, content in metadata.png_colour.items():
        chunks.add(kind.encode(), content)
    for key, value in metadata.text.items():
        chunks.add_text(key, value)
    if metadata.xmp:
        chunks.add_itxt(_XMP_KEY, metadata.xmp.decode(errors="replace"))
    # Level 3 takes a third of the default's time on a photograph, for a slightly larger file.
    level = 3 if image.width * image.height > 4_000_000 else 6
    image.save(
        file,
        "PNG",
        pnginfo=chunks,
        icc_profile=metadata.icc,
        exif=metadata.exif,
        dpi=metadata.dpi,
        compress_level=level,
    )


def _bits(file: BinaryIO) -> int:
    file.seek(24)
    return file.read(1)[0]


def _leading_chunks(file: BinaryIO) -> Iterator[tuple[bytes, int]]:
    """Kind and length of each chunk between header and pixels, with the file at the chunk's content."""
    position = _HEADER_END
    while True:
        file.seek(position)
        length, kind = struct.unpack(">I4s", file.read(8))
        if kind == b"IDAT":
            return
        yield kind, length
        position += length + 12
