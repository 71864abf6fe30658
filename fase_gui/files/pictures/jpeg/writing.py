"""Writes a JPEG: patched into its source where that is one, or else compressed afresh."""

import io
from typing import Any, BinaryIO

from PIL import Image

from fase_gui.files.pictures.embedded.photoshop import join_iptc
from fase_gui.files.pictures.jpeg import segments as markers
from fase_gui.files.pictures.jpeg.reading import ICC_PREFIX, PHOTOSHOP_PREFIX, XMP_PREFIX
from fase_gui.files.pictures.jpeg.segments import LONGEST_CONTENT, JpegSegment, join_segments, split_segments
from fase_gui.files.pictures.picture import Metadata, Pixels

LONGEST = {
    "exif": LONGEST_CONTENT,
    "xmp": LONGEST_CONTENT - len(XMP_PREFIX),
    "icc": 255 * (LONGEST_CONTENT - len(ICC_PREFIX) - 2),
}
"""The bytes that a JPEG can hold of these fields of Metadata."""


def write(file: BinaryIO, samples: Pixels, metadata: Metadata, quality: int) -> None:
    """Compresses afresh, with the source's quantisation tables if there are any."""
    if metadata.colour == "CMYK":
        image = Image.frombytes("CMYK", (samples.shape[1], samples.shape[0]), samples.tobytes())
    else:
        image = Image.fromarray(samples)
    tables = [list(table) for table in metadata.jpeg_tables]
    options: dict[str, Any] = {"qtables": tables} if tables else {"quality": quality}
    if metadata.dpi and max(metadata.dpi) < 65535:
        options["dpi"] = metadata.dpi
    bare = io.BytesIO()
    image.save(
        bare, "JPEG", subsampling=metadata.jpeg_subsampling, progressive=metadata.jpeg_progressive, **options
    )
    write_segments(file, split_segments(bare.getvalue())[0], metadata)


def write_segments(file: BinaryIO, coding: list[JpegSegment], metadata: Metadata) -> None:
    """Writes a coded picture with this metadata."""
    added = [JpegSegment(markers.APP1, metadata.exif)] if metadata.exif else []
    added += _spread(markers.APP1, XMP_PREFIX, metadata.xmp)
    parts = _pieces(metadata.icc, LONGEST["icc"] // 255)
    added += [
        JpegSegment(markers.APP2, ICC_PREFIX + bytes([number, len(parts)]) + part)
        for number, part in enumerate(parts, 1)
    ]
    added += _spread(markers.APP13, PHOTOSHOP_PREFIX, join_iptc(metadata.iptc, metadata.photoshop))
    added += [JpegSegment(int(chunk.kind), chunk.content) for chunk in metadata.chunks]
    if not any(segment.marker == markers.COM for segment in added):
        added += _spread(markers.COM, b"", metadata.text.get("Comment", "").encode(errors="replace"))
    jfif = int(coding[0].marker == markers.APP0)  # which must come first
    file.write(join_segments(coding[:jfif] + added + coding[jfif:]))


def _spread(marker: int, prefix: bytes, content: bytes) -> list[JpegSegment]:
    return [JpegSegment(marker, prefix + part) for part in _pieces(content, LONGEST_CONTENT - len(prefix))]


def _pieces(content: bytes, size: int) -> list[bytes]:
    return [content[start : start + size] for start in range(0, len(content), size)]
