"""Writes a TIFF: tifffile writes the pixels, and a directory with all the tags then replaces its own."""

import io
import struct
from typing import Any, BinaryIO

import numpy as np
import tifffile
from PIL.ExifTags import Base
from tifffile import COMPRESSION, EXTRASAMPLE, PHOTOMETRIC, RESUNIT

from fase_gui.files.pictures.embedded.descriptions import describe_shape
from fase_gui.files.pictures.embedded.directories import (
    BYTE,
    LONG,
    SHORT,
    UNDEFINED,
    Directory,
    DirectoryReader,
    lay_out,
)
from fase_gui.files.pictures.embedded.exif import parse_exif
from fase_gui.files.pictures.picture import COLOUR_CHANNELS, Metadata, Pixels
from fase_gui.files.pictures.tiff.reading import PHOTOMETRICS, recode
from fase_gui.files.pictures.tiff.tags import ICC, IPTC, PHOTOSHOP, PIXEL_LAYOUT, RESOLUTION, STORAGE, XMP

_WITH_PREDICTOR = (
    COMPRESSION.LZW,
    COMPRESSION.ADOBE_DEFLATE,
    COMPRESSION.DEFLATE,
    COMPRESSION.ZSTD,
    COMPRESSION.LZMA,
)
_LOSSLESS = (COMPRESSION.NONE, COMPRESSION.PACKBITS, *_WITH_PREDICTOR)
_SAMPLES_AT_ONCE = 1 << 20


def write(file: BinaryIO, samples: Pixels, metadata: Metadata) -> None:
    """Writes one page. `metadata.white`, if set, is one below a power of two."""
    exif, carried = parse_exif(metadata.exif, []), parse_exif(metadata.tiff_tags, [])
    order = exif.order if metadata.exif else carried.order  # both come from one file
    planes = recode(samples, metadata).reshape(*samples.shape[:2], -1)
    bits = 1 if samples.dtype.kind == "b" else (metadata.white or 0).bit_length()
    extras = [EXTRASAMPLE.UNSPECIFIED] * (planes.shape[2] - COLOUR_CHANNELS[metadata.colour])
    if extras and (metadata.alpha or metadata.band_tagged_alpha):
        extras[0] = EXTRASAMPLE.ASSOCALPHA if metadata.premultiplied else EXTRASAMPLE.UNASSALPHA
    photometric = PHOTOMETRIC.MINISWHITE if metadata.zero_is_white else PHOTOMETRICS[metadata.colour]
    options = _storage(carried, planes, packed=bool(bits))
    if bits:  # as rows of bytes, which the directory below describes rightly
        data, options["photometric"] = _pack_rows(planes, bits), PHOTOMETRIC.MINISBLACK
    else:
        data = planes[..., 0] if planes.shape[2] == 1 else planes
        data = np.moveaxis(data, 2, 0) if options.get("planarconfig") == "separate" else data
        options |= {"photometric": photometric, "extrasamples": extras or None}
    if metadata.dpi:
        options |= {"resolution": metadata.dpi, "resolutionunit": RESUNIT.INCH}
    tifffile.imwrite(file, data, byteorder=order, bigtiff=False, software=False, metadata=None, **options)  # type: ignore[arg-type]

    file.seek(4)
    (start,) = struct.unpack(order + "I", file.read(4))
    page = DirectoryReader(file, order, []).read(start)
    if bits:
        page.put_numbers(Base.ImageWidth, LONG, planes.shape[1])
        page.put_numbers(Base.BitsPerSample, SHORT, *[bits] * planes.shape[2])
        page.put_numbers(Base.SamplesPerPixel, SHORT, planes.shape[2])
        page.put_numbers(Base.PhotometricInterpretation, SHORT, photometric)
        page.put_numbers(Base.ExtraSamples, SHORT, *extras)
    shape = (samples if bits else data).shape
    carried.entries = [entry._replace(value=describe_shape(entry.value, shape)) for entry in carried.entries]
    _add_metadata(page, exif, carried, metadata)
    file.write(bytes(file.seek(0, io.SEEK_END) % 2))  # directories start on a word
    start, content = lay_out(page, file.tell())
    file.write(content)
    file.seek(4)
    file.write(struct.pack(order + "I", start))


def _storage(source: Directory, planes: Pixels, packed: bool) -> dict[str, Any]:
    """tifffile's options for the source's compression, if that is exact, and for its tiles and planes."""
    compression, planar, predictor, width, length = ((*source.numbers(tag), 0)[0] for tag in STORAGE)
    if compression not in _LOSSLESS:
        compression, predictor = (
            COMPRESSION.ADOBE_DEFLATE,
            2 * (planes.dtype.kind == "u" and planes.itemsize <= 2),
        )
    options: dict[str, Any] = {"compression": compression}
    if packed:
        return options
    options["predictor"] = (
        predictor > 1 and compression in _WITH_PREDICTOR and planes.dtype.str[1:] not in ("i8", "u8")
    )
    if planes.shape[2] > 1:
        options["planarconfig"] = "separate" if planar == 2 else "contig"
    if all(0 < side <= 4096 and side % 16 == 0 for side in (length, width)):
        options["tile"] = length, width
    return options


def _pack_rows(planes: Pixels, bits: int) -> Pixels:
    """Each row as bytes, with `bits` for a sample, the highest first."""
    rows = planes.reshape(len(planes), -1)
    if planes.dtype.kind == "b":
        return np.packbits(rows, axis=1)
    parts, step = [], max(1, _SAMPLES_AT_ONCE // rows.shape[1])
    for top in range(0, len(rows), step):
        part = np.ascontiguousarray(rows[top : top + step, :, None], rows.dtype.newbyteorder(">"))
        parts.append(
            np.packbits(
                np.unpackbits(part.view(np.uint8), axis=2)[..., -bits:].reshape(len(part), -1), axis=1
            )
        )
    return np.concatenate(parts)


def _add_metadata(page: Directory, exif: Directory, carried: Directory, metadata: Metadata) -> None:
    if metadata.tiff_tags:  # the source's own numbers and unit, which may be none
        page.remove(*RESOLUTION)
    exif.remove(*PIXEL_LAYOUT, *STORAGE, *RESOLUTION)
    carried.remove(*PIXEL_LAYOUT, *STORAGE)
    page.entries += exif.entries + carried.entries
    page.children = exif.children
    for tag, kind, value in (
        (ICC, UNDEFINED, metadata.icc),
        (XMP, BYTE, metadata.xmp),
        (IPTC, UNDEFINED, metadata.iptc),
        (PHOTOSHOP, BYTE, metadata.photoshop),
    ):
        if value:
            page.put(tag, kind, value)
