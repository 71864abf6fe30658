"""Reads a TIFF page at its own depth. Pillow decodes 1-bit pages, such as fax, and most 8-bit JPEG."""

import copy
import io
import logging
from dataclasses import replace
from typing import BinaryIO

import imagecodecs
import numpy as np
import tifffile
from PIL import Image
from PIL.ExifTags import Base
from tifffile import COMPRESSION, EXTRASAMPLE, PHOTOMETRIC

from fase_gui.files.errors import Refusal
from fase_gui.files.limits import check_picture_size
from fase_gui.files.pictures.bands import check_alpha, parse_nodata
from fase_gui.files.pictures.embedded.directories import Directory, DirectoryReader
from fase_gui.files.pictures.embedded.xmp import xmp_orientation
from fase_gui.files.pictures.orientation import apply_orientation, undo_orientation
from fase_gui.files.pictures.picture import (
    Dropped,
    Metadata,
    Pixels,
    check_frame,
    plain_metadata,
    working_type,
)
from fase_gui.files.pictures.pillow_images import image_samples
from fase_gui.files.pictures.tiff.tags import GDAL_NODATA, LARGE_PREVIEWS, PIXEL_LAYOUT, XMP, collect_metadata

# Its complaints about odd files would otherwise be printed beside our own message.
logging.getLogger("tifffile").addHandler(logging.NullHandler())

PHOTOMETRICS = {
    "grey": PHOTOMETRIC.MINISBLACK,
    "RGB": PHOTOMETRIC.RGB,
    "CMYK": PHOTOMETRIC.SEPARATED,
    "Lab": PHOTOMETRIC.CIELAB,
}
_COLOURS = {int(value): key for key, value in PHOTOMETRICS.items()}
_COLOURS |= {PHOTOMETRIC.MINISWHITE: "grey", PHOTOMETRIC.PALETTE: "grey"}
_JPEG = (COMPRESSION.JPEG, COMPRESSION.OJPEG)
_UNREAD = PIXEL_LAYOUT | set(LARGE_PREVIEWS)
_PAGES_SAMPLED = 200
_REDUCED, _MASK = 1, 4  # bits of NewSubfileType


def read(file: BinaryIO, frame: int) -> tuple[Pixels, Metadata]:
    size = file.seek(0, io.SEEK_END)
    file.seek(0)
    # With its special cases off, tifffile gives every page its own tags.
    with tifffile.TiffFile(file, is_lsm=False, is_scanimage=False) as tiff:
        dropped: list[Dropped] = []
        numbers = _frame_pages(tiff, dropped)
        check_frame(frame, len(numbers))
        page = tiff.pages[numbers[frame]].aspage()
        _check_page(page, size)

        def directory(offset: int) -> Directory:
            return DirectoryReader(file, tiff.byteorder, dropped, tiff.is_bigtiff).read(offset, skip=_UNREAD)

        tags = directory(page.offset)
        if frame and not tags.find(Base.ImageDescription) and (tiff.is_imagej or tiff.is_ome):
            first = directory(tiff.pages.first.offset)  # which describes the whole stack
            tags.entries += [entry for entry in first.entries if not tags.find(entry.tag)]
        orientation = (*tags.numbers(Base.Orientation), xmp_orientation(tags.value(XMP)))[0]
        if _suits_pillow(page):
            # The pages are not counted: Pillow fails at any of a kind that it lacks, such as GDAL's mask.
            with Image.open(file, formats=["TIFF"]) as image:
                image.seek(numbers[frame])
                samples, metadata = image_samples(image)
            samples = undo_orientation(samples, orientation)  # Pillow has applied it
            widened = f"{page.bitspersample} bits" if page.bitspersample in (2, 4) else ""
            inverted = page.photometric == PHOTOMETRIC.MINISWHITE
            metadata = replace(metadata, widened=widened, zero_is_white=inverted)
        else:
            # Tiles that were left out get this value. tifffile would take float32's extremes for 0.
            page.nodata = parse_nodata(tags.value(GDAL_NODATA), np.empty(0, page.dtype)) or 0
            samples, metadata = _decode(page)
        nodata = parse_nodata(tags.value(GDAL_NODATA), samples)
        if page.photometric == PHOTOMETRIC.PALETTE:
            samples, metadata = _look_up(page, samples, metadata, nodata)
        elif not metadata.widened:
            if nodata is not None and metadata.zero_is_white and samples.dtype.kind == "u":
                nodata = (metadata.white or np.iinfo(samples.dtype).max) - nodata
            metadata = check_alpha(samples, replace(metadata, nodata=nodata), page.is_geotiff)
        if metadata.widened and nodata is not None:
            tags.remove(GDAL_NODATA)
            dropped.append(
                Dropped("the no-data value" + ", which became transparency" * metadata.alpha, "untrue")
            )
    metadata = collect_metadata(tags, replace(metadata, frame=frame, frames=len(numbers)), dropped)
    return apply_orientation(samples, metadata, orientation)


def recode(samples: Pixels, metadata: Metadata) -> Pixels:
    """Converts between TIFF's coding and ours, either way. Lab's signed bytes would wrap round in a fill."""
    if samples.dtype.kind == "b":
        return ~samples if metadata.zero_is_white else samples
    if samples.dtype.kind != "u" or not (metadata.zero_is_white or metadata.colour == "Lab"):
        return samples
    samples = samples.copy()
    planes = samples.reshape(*samples.shape[:2], -1)
    top = metadata.white or np.iinfo(samples.dtype).max
    if metadata.colour == "Lab":
        planes[..., 1:3] ^= top // 2 + 1
    else:
        planes[..., 0] ^= top
    return samples


def _frame_pages(tiff: tifffile.TiffFile, dropped: list[Dropped]) -> list[int]:
    """The pages that are pictures in their own right, and not overviews or masks of one."""
    count = len(tiff.pages)
    kinds = [page.aspage().subfiletype for page in tiff.pages[: min(count, _PAGES_SAMPLED)]]
    if count > _PAGES_SAMPLED and not any(kind & (_REDUCED | _MASK) for kind in kinds):
        return list(range(count))  # reading every page of a long stack would take seconds
    kinds += [tiff.pages[number].aspage().subfiletype for number in range(len(kinds), count)]
    if not kinds:
        raise Refusal("the file is damaged or truncated (it has no page)")
    numbers = [number for number, kind in enumerate(kinds) if not kind & (_REDUCED | _MASK)]
    if not numbers:
        if tiff.pages.first.subifds:
            raise Refusal("a camera's raw file is not supported; develop it to TIFF or JPEG first")
        return list(range(len(kinds)))
    if any(kind & _REDUCED for kind in kinds):
        dropped.append(Dropped("the overviews or thumbnails", "preview"))
    if any(kind & _MASK for kind in kinds):
        dropped.append(Dropped("the page with the transparency mask", "unsupported"))
    return numbers


def _check_page(page: tifffile.TiffPage, size: int) -> None:
    if page.imagedepth > 1:
        raise Refusal("TIFF with a volume in one page is not supported")
    if page.dtype is None:
        raise Refusal(
            f"TIFF with {page.bitspersample} bits in sample format {int(page.sampleformat)} is not supported"
        )
    check_picture_size(
        page.imagelength, page.imagewidth, page.samplesperpixel, working_type(page.dtype).itemsize
    )
    if page.is_tiled:  # the decoder allocates a whole tile
        check_picture_size(page.tilelength, page.tilewidth, page.samplesperpixel, page.dtype.itemsize)
    if any(start + count > size for start, count in zip(page.dataoffsets, page.databytecounts, strict=True)):
        raise Refusal("the file is truncated")


def _suits_pillow(page: tifffile.TiffPage) -> bool:
    if page.compression == COMPRESSION.JPEG and not all(page.databytecounts):  # GDAL leaves empty tiles out
        return False
    if page.photometric in (PHOTOMETRIC.MINISBLACK, PHOTOMETRIC.MINISWHITE):
        return page.samplesperpixel == 1 and (
            page.bitspersample == 1
            or (page.bitspersample in (2, 4) and page.compression not in tifffile.TIFF.DECOMPRESSORS)
            or (page.bitspersample == 8 and page.compression in _JPEG)
        )
    coded = page.compression in _JPEG or page.photometric == PHOTOMETRIC.YCBCR
    return coded and page.bitspersample == 8 and not page.extrasamples and page.samplesperpixel in (3, 4)


def _decode(page: tifffile.TiffPage) -> tuple[Pixels, Metadata]:
    """A page's samples, through tifffile. Those of a palette are still its indices."""
    converted = page.photometric == PHOTOMETRIC.YCBCR and page.compression in _JPEG
    colour = "RGB" if converted else _COLOURS.get(page.photometric)
    if colour is None:
        raise Refusal(
            f"TIFF colour model {getattr(page.photometric, 'name', page.photometric)} is not supported"
        )
    if colour == "CMYK" and page.samplesperpixel < 4:
        raise Refusal(f"TIFF with {page.samplesperpixel} inks is not supported")
    if page.compression not in tifffile.TIFF.DECOMPRESSORS:
        raise Refusal(
            f"TIFF compression {getattr(page.compression, 'name', page.compression)} is not supported"
        )
    samples = _decode_samples(page)
    # The axes are planes, depth, rows, columns and interleaved samples.
    samples = np.moveaxis(samples[:, 0], 0, 2).reshape(page.imagelength, page.imagewidth, -1)
    extra = page.extrasamples[0] if page.extrasamples else None
    bits = page.bitspersample if isinstance(page.bitspersample, int) else 8  # 5-6-5 comes stretched
    metadata = Metadata(
        colour=colour,
        alpha=extra in (EXTRASAMPLE.ASSOCALPHA, EXTRASAMPLE.UNASSALPHA)
        or (colour == "RGB" and extra is None and samples.shape[2] == 4),
        premultiplied=extra == EXTRASAMPLE.ASSOCALPHA,
        white=2**bits - 1 if samples.dtype.kind == "u" and bits < 8 * samples.itemsize else None,
        zero_is_white=page.photometric == PHOTOMETRIC.MINISWHITE,
    )
    return recode(samples, metadata), metadata


def _decode_samples(page: tifffile.TiffPage) -> Pixels:
    if page.compression == COMPRESSION.LERC:
        return _decode_lerc(page)
    if page.compression in _JPEG and page.photometric == PHOTOMETRIC.MINISBLACK and page.samplesperpixel == 3:
        page = copy.copy(page)  # unless told of RGB, the decoder takes any three bands for YCbCr
        page.photometric, page.extrasamples = PHOTOMETRIC.RGB, ()
    return page.asarray(squeeze=False)


def _decode_lerc(page: tifffile.TiffPage) -> Pixels:
    """Samples shaped as tifffile's. LERC keeps NaN, or an alpha of on and off, in a mask that it ignores."""
    samples = np.full(page.shaped, page.nodata, page.dtype)
    for content, number in page.parent.filehandle.read_segments(page.dataoffsets, page.databytecounts):
        if not isinstance(content, bytes):
            continue
        _, (plane, _, top, left, _), (_, rows, columns, _) = page.decode(None, number)
        values, valid = imagecodecs.lerc_decode(content, masks=True)
        valid = np.ones(values.shape[:2], bool) if valid is None else valid
        if valid.ndim == 3:  # the bands lie apart, each with its own mask
            values, valid = np.moveaxis(values, 0, 2), np.moveaxis(valid, 0, 2)
        values, valid = np.atleast_3d(values, valid)
        if values.dtype.kind == "f":
            values = np.where(valid, values, np.nan)
        elif values.shape[2] < samples.shape[4]:
            values = np.dstack([values, valid * np.uint8(255)])
        part = samples[plane, 0, top : top + rows, left : left + columns]
        part[:] = values[: part.shape[0], : part.shape[1]]
    return samples


def _look_up(
    page: tifffile.TiffPage, samples: Pixels, metadata: Metadata, nodata: float | None
) -> tuple[Pixels, Metadata]:
    """A palette's colours in 8 bits, with alpha where the file has it or declares no-data."""
    if page.colormap is None:
        raise Refusal("the file is damaged: it has no colour map")
    colours = np.reshape(page.colormap, (3, -1)).T
    # The map should run to 65535, but many writers stop at 255. libtiff tells them apart in the same way.
    colours = (colours >> 8 if colours.max() > 255 else colours).astype(np.uint8)
    indices = samples[..., 0].astype(np.uint16, copy=False)
    planes = colours[indices]
    if metadata.alpha:
        top = metadata.white or (1 if samples.dtype.kind == "b" else np.iinfo(samples.dtype).max)
        planes = np.dstack([planes, np.rint(samples[..., 1] * np.float32(255 / top)).astype(np.uint8)])
    elif nodata is not None:
        planes = np.dstack([planes, (indices != nodata) * np.uint8(255)])
    return planes, replace(plain_metadata(planes.shape), widened="a palette")
