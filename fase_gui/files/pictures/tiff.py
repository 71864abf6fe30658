"""TIFF through tifffile, which keeps every depth. Pillow decodes palettes, fax and JPEG."""

import contextlib
import io
import logging
import struct
from dataclasses import replace
from typing import Any, BinaryIO

import numpy as np
import tifffile
from PIL import Image, TiffImagePlugin
from PIL.ExifTags import IFD, Base
from tifffile import COMPRESSION, EXTRASAMPLE, PHOTOMETRIC, RESUNIT

from fase_gui.files.errors import Refusal
from fase_gui.files.limits import check_picture_size
from fase_gui.files.pictures.bands import check_alpha, parse_nodata
from fase_gui.files.pictures.common import decode
from fase_gui.files.pictures.orientation import upright, upright_exif
from fase_gui.files.pictures.picture import (
    COLOUR_CHANNELS,
    Metadata,
    Pixels,
    check_frame,
    valid_dpi,
    working_type,
)

# Its complaints about odd files would otherwise be printed beside our own message.
logging.getLogger("tifffile").addHandler(logging.NullHandler())

_PHOTOMETRICS = {
    "grey": PHOTOMETRIC.MINISBLACK,
    "RGB": PHOTOMETRIC.RGB,
    "CMYK": PHOTOMETRIC.SEPARATED,
    "Lab": PHOTOMETRIC.CIELAB,
}
_COLOURS = {int(value): key for key, value in _PHOTOMETRICS.items()} | {PHOTOMETRIC.MINISWHITE: "grey"}
# A TIFF's first directory mixes EXIF's descriptive tags with those that lay out the pixels.
_DESCRIPTIVE = (
    Base.DocumentName,
    Base.ImageDescription,
    Base.Make,
    Base.Model,
    Base.Software,
    Base.DateTime,
    Base.Artist,
    Base.HostComputer,
    Base.Copyright,
)
_DIRECTORIES = (IFD.Exif, IFD.GPSInfo)
# Descriptions that give the shape of a whole stack, and would be false of one exported page.
_STACK_DESCRIPTIONS = ("ImageJ=", '{"shape"', "<?xml")


def read(file: BinaryIO, frame: int) -> tuple[Pixels, Metadata]:
    size = file.seek(0, io.SEEK_END)
    file.seek(0)
    with tifffile.TiffFile(file) as tiff:
        frames = len(tiff.pages)
        if not frames:
            raise Refusal("the file is damaged or truncated (it has no page)")
        check_frame(frame, frames)
        page = tiff.pages[frame].aspage()
        if page.dtype is None or page.imagedepth > 1:
            raise Refusal("this kind of TIFF sample is not supported")
        check_picture_size(
            page.imagelength, page.imagewidth, page.samplesperpixel, working_type(page.dtype).itemsize
        )
        if any(
            start + count > size for start, count in zip(page.dataoffsets, page.databytecounts, strict=True)
        ):
            raise Refusal("the file is truncated")
        orientation = page.tags.valueof(Base.Orientation)
        plain = page.photometric in _COLOURS and page.compression not in (COMPRESSION.JPEG, COMPRESSION.OJPEG)
        native = page.bitspersample > 8 or (plain and page.bitspersample == 8)
        samples, metadata = _decode_native(page) if native else _decode_with_pillow(file, frame, page)
        xmp = page.tags.valueof(Base.XMLPacket, b"")
        metadata = replace(
            metadata,
            frames=frames,
            dpi=_dpi(page),
            icc=page.iccprofile or b"",
            xmp=xmp.encode() if isinstance(xmp, str) else bytes(xmp),
            exif=_exif(file, page, orientation),
        )
    turned, metadata = upright(samples, metadata, orientation)
    return turned if native else samples, metadata  # Pillow turns a TIFF by itself


def _decode_native(page: tifffile.TiffPage) -> tuple[Pixels, Metadata]:
    if page.photometric not in _COLOURS:
        raise Refusal(
            f"TIFF colour model {getattr(page.photometric, 'name', page.photometric)} is not supported"
        )
    samples = page.asarray(squeeze=False)[:, 0]  # planes, rows, columns, interleaved samples
    samples = np.moveaxis(samples, 0, 2).reshape(page.imagelength, page.imagewidth, -1)
    colour = _COLOURS[page.photometric]
    extra = page.extrasamples[0] if page.extrasamples else None
    narrow = samples.dtype.kind == "u" and page.bitspersample < 8 * samples.itemsize
    metadata = Metadata(
        colour=colour,
        alpha=extra in (EXTRASAMPLE.ASSOCALPHA, EXTRASAMPLE.UNASSALPHA)
        or (colour == "RGB" and extra is None and samples.shape[2] == 4),
        premultiplied=extra == EXTRASAMPLE.ASSOCALPHA,
        white=2**page.bitspersample - 1 if narrow else None,
        zero_is_white=page.photometric == PHOTOMETRIC.MINISWHITE,
    )
    metadata = check_alpha(samples, metadata, georeferenced=page.is_geotiff)
    metadata = replace(metadata, nodata=parse_nodata(page.tags.valueof("GDAL_NODATA"), samples.dtype))
    return _recode(samples, metadata), metadata


def _decode_with_pillow(file: BinaryIO, frame: int, page: tifffile.TiffPage) -> tuple[Pixels, Metadata]:
    with Image.open(file, formats=["TIFF"]) as image:
        image.seek(frame)
        samples, metadata = decode(image)
    if page.bitspersample in (2, 4) and not metadata.widened:
        metadata = replace(metadata, widened=f"{page.bitspersample} bits")
    return samples, metadata


def _recode(samples: Pixels, metadata: Metadata) -> Pixels:
    """Convert between TIFF's coding and ours, either way. Lab's signed bytes would wrap round in a fill."""
    if samples.dtype.kind != "u" or not (metadata.zero_is_white or metadata.colour == "Lab"):
        return samples
    samples = samples.copy()
    planes = samples.reshape(*samples.shape[:2], -1)
    top = np.iinfo(samples.dtype).max
    if metadata.colour == "Lab":
        planes[..., 1:3] ^= top // 2 + 1
    else:
        planes[..., 0] ^= metadata.white or top
    return samples


def _dpi(page: tifffile.TiffPage) -> tuple[float, float] | None:
    if Base.XResolution not in page.tags or page.resolutionunit == RESUNIT.NONE:
        return None
    try:
        return valid_dpi(page.get_resolution(RESUNIT.INCH))
    except (ValueError, KeyError, TypeError, ZeroDivisionError):
        return None


def _exif(file: BinaryIO, page: tifffile.TiffPage, orientation: object) -> bytes:
    kept = Image.Exif()
    for code in _DESCRIPTIVE:
        value = page.tags.valueof(code)
        if isinstance(value, str) and value and not value.startswith(_STACK_DESCRIPTIONS):
            kept[code] = value.encode()
    # Broken EXIF is common, and is no reason to refuse a picture.
    with contextlib.suppress(Exception):
        if any(code in page.tags for code in _DIRECTORIES):
            source = Image.Exif()
            source.bigtiff, source.endian = page.parent.is_bigtiff, page.parent.byteorder
            source.load_from_fp(file, page.offset)
            whole = Image.Exif()
            whole.update(kept)
            whole.update({int(code): _directory(source, code) for code in _DIRECTORIES if code in source})
            kept.load(whole.tobytes())
    return upright_exif(kept, orientation)


def _directory(exif: Image.Exif, code: int) -> dict[int, Any]:
    """A directory's entries, without the offset of a further one, which means nothing in another file."""
    return {tag: value for tag, value in exif.get_ifd(code).items() if tag != IFD.Interop}


def write(file: BinaryIO, samples: Pixels, metadata: Metadata) -> None:
    if metadata.white:
        metadata = replace(metadata, zero_is_white=False)  # its white is no longer the type's
    exif = Image.Exif()
    exif.load(metadata.exif)
    text = {
        code: value.encode("latin-1", "replace")  # the bytes that Pillow decoded as Latin-1
        for code in _DESCRIPTIVE
        if isinstance(value := exif.get(code), str)
    }
    directories = {code: entries for code in _DIRECTORIES if (entries := _directory(exif, code))}
    description, software = text.pop(Base.ImageDescription, None), text.pop(Base.Software, None)
    tags: list[Any] = [(int(code), "s", 0, value, True) for code, value in text.items()]
    # tifffile refuses tags that point to directories, so each starts under the unused number below its own.
    tags += [(code - 1, "I", 1, 0, True) for code in directories]
    if metadata.xmp:
        tags.append((int(Base.XMLPacket), "B", len(metadata.xmp), metadata.xmp, True))
    extras = [EXTRASAMPLE.UNSPECIFIED] * (samples[0, 0].size - COLOUR_CHANNELS[metadata.colour])
    if metadata.alpha or metadata.band_tagged_alpha:
        extras[0] = EXTRASAMPLE.ASSOCALPHA if metadata.premultiplied else EXTRASAMPLE.UNASSALPHA
    tifffile.imwrite(
        file,
        _recode(samples, metadata),
        byteorder="<",
        bigtiff=False,
        photometric=PHOTOMETRIC.MINISWHITE if metadata.zero_is_white else _PHOTOMETRICS[metadata.colour],
        planarconfig="contig" if samples.ndim == 3 else None,
        extrasamples=extras or None,
        compression=None if samples.dtype.kind == "b" else "zlib",
        predictor=samples.dtype.kind == "u" and samples.itemsize <= 2,
        resolution=metadata.dpi,
        resolutionunit=RESUNIT.INCH if metadata.dpi else None,
        iccprofile=metadata.icc or None,
        description=description,
        software=software or False,
        metadata=None,
        extratags=tags,
    )
    for code, entries in directories.items():
        _append_directory(file, code, entries)


def _append_directory(file: BinaryIO, code: int, entries: dict[int, Any]) -> None:
    file.seek(0)
    with tifffile.TiffFile(file) as tiff:
        placeholder = tiff.pages.first.tags[code - 1].offset
    directory = TiffImagePlugin.ImageFileDirectory_v2(prefix=b"II", group=code)
    directory.update(entries)
    file.write(b"\0" * (file.seek(0, io.SEEK_END) % 2))  # directories start on a word
    start = file.tell()
    file.write(directory.tobytes(start))
    file.seek(placeholder)
    file.write(struct.pack("<HHII", code, tifffile.DATATYPE.LONG, 1, start))
