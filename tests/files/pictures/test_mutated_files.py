"""Seeded mutations cause no crash, hang or large allocation in the picture parsers that we wrote.

For a long run, set FASE_MUTATIONS to the number of mutations of each file.
"""

import base64
import contextlib
import io
import os
import random
import struct
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
import tifffile
from PIL import Image, PngImagePlugin
from PIL.ExifTags import IFD, Base

from fase_gui.files.errors import Refusal
from fase_gui.files.pictures import bmp, gif, npy, png_chunks, pnm, webp
from fase_gui.files.pictures.embedded.directories import parse_directories
from fase_gui.files.pictures.exported_metadata import export_metadata
from fase_gui.files.pictures.formats import FORMATS
from fase_gui.files.pictures.heif import metadata as heif
from fase_gui.files.pictures.jpeg import reading as jpeg
from fase_gui.files.pictures.jpeg.coefficients import JpegCoefficients
from fase_gui.files.pictures.jpeg.segments import split_segments
from fase_gui.files.pictures.picture import Metadata
from fase_gui.files.pictures.tiff import tags

MUTATIONS = int(os.environ.get("FASE_MUTATIONS", "60"))
RGB = np.random.default_rng(0).integers(0, 256, (8, 24, 3), np.uint8)
XMP = (
    b'<r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#"><r:Description xmlns:x="http://ns.adobe.com/'
    b'xap/1.0/" x:a="1"><x:Thumbnails>'
    + base64.b64encode(b"\xff\xd8\xff\xe0")
    + b"</x:Thumbnails></r:Description></r:RDF>"
)
RESOURCES = b"Photoshop 3.0\x008BIM\4\4\0\0\0\0\0\x08\x1c\2\5\0\3abc8BIM\x07\xd0\3abc\0\0\0\2xy"


def exif(note):
    block = Image.Exif()
    block.update({Base.Make: "Canon", Base.Orientation: 6, Base.XResolution: 72.0, Base.YResolution: 72.0})
    block.get_ifd(IFD.Exif)[Base.MakerNote] = note
    block.get_ifd(IFD.GPSInfo)[2] = (1.0, 2.0, 3.0)
    return block.tobytes()


CANON = exif(struct.pack(">HHHIIHHIII", 2, 8, 4, 1, 7, 0xB6, 4, 1, 0, 0))
NIKON = exif(b"Nikon\0\2\x10\0\0" + exif(b"abcdef")[6:])


def encoded(form, **options):
    Image.fromarray(RGB).save(file := io.BytesIO(), form, **options)
    return file.getvalue()


def tiff(**options):
    tifffile.imwrite(file := io.BytesIO(), np.zeros((2, 2, 2), "u1"), photometric="minisblack", **options)
    return file.getvalue()


def png_text():
    chunks = PngImagePlugin.PngInfo()
    chunks.add_text("Raw profile type iptc", f"\niptc\n 8\n{RESOURCES[14:].hex()}\n", zip=True)
    chunks.add_itxt("XML:com.adobe.xmp", XMP.decode())
    chunks.add(b"cICP", b"\x09\x10\0\1")
    return chunks


def read_jpeg(content):
    segments, end = split_segments(content)
    jpeg._further_pictures(content, segments, end)
    return jpeg.collect_metadata(segments, [])[1]


def read_coefficients(content):
    with contextlib.suppress(ValueError, LookupError, struct.error):  # which a patch takes for "cannot"
        JpegCoefficients(content, RGB.shape[:2]).segments()


def read_heif(content):
    with contextlib.suppress(*heif.DAMAGE):
        heif.clean_aperture(content, RGB.shape)
    return heif.collect_metadata(content, Metadata())


def read_tags(content):
    try:
        page = parse_directories(content, [])
    except ValueError:
        return None
    return tags.collect_metadata(page, Metadata(frame=1, frames=2), [])


def read_pnm(content):
    with contextlib.suppress(ValueError, OverflowError, OSError):  # which are reported as damage
        return pnm.read(io.BytesIO(content), 0)[1]


def read_bmp(content):
    with contextlib.suppress(ValueError, OSError, Image.DecompressionBombError):  # Pillow's, for the pixels
        return bmp.read(io.BytesIO(content), 0)[1]


def bmp_file():
    bmp.write(file := io.BytesIO(), RGB[:2, :2], Metadata(icc=b"a profile"))
    return file.getvalue()


def read_npy(content):
    with contextlib.suppress(Exception):  # numpy's own parser of the header raises many kinds
        npy.read(io.BytesIO(content), 0)


def npy_file():
    np.save(file := io.BytesIO(), RGB[:2, :2])
    return file.getvalue()


PARSERS = {
    "JPEG": (
        read_jpeg,
        encoded("JPEG", exif=CANON, xmp=XMP, extra=b"\xff\xed\0%c" % (len(RESOURCES) + 2) + RESOURCES),
    ),
    "MPO": (read_jpeg, encoded("MPO", save_all=True, append_images=[Image.new("L", (1, 1))])),
    "sequential": (read_coefficients, encoded("JPEG", optimize=True, restart_marker_blocks=1)),
    "progressive": (read_coefficients, encoded("JPEG", progressive=True)),
    "EXIF": (lambda content: Metadata(exif=content), NIKON),
    "XMP": (lambda content: Metadata(xmp=content), XMP),
    "PNG": (
        lambda content: png_chunks.collect_metadata(io.BytesIO(content), Metadata(), False),
        encoded("PNG", exif=CANON, pnginfo=png_text(), dpi=(72, 72)),
    ),
    "WebP": (
        lambda content: webp.collect_metadata(content, Metadata()),
        encoded("WEBP", exif=NIKON, xmp=XMP),
    ),
    "GIF": (lambda content: gif.collect_metadata(content, Metadata()), encoded("GIF", comment="words")),
    "HEIF": (
        read_heif,
        encoded("AVIF", exif=CANON, xmp=XMP, speed=10).replace(b"pixi", b"clap"),
    ),
    "ImageJ": (read_tags, tiff(imagej=True, metadata={"Info": "words", "Labels": ["a", "b"]})),
    "OME": (read_tags, tiff(ome=True, metadata={"axes": "CYX", "UUID": "1", "Plane": {"DeltaT": [0, 1]}})),
    "GDAL": (
        read_tags,
        tiff(extratags=[(42112, "s", 0, '<Item name="STATISTICS_A">1</Item>'), (281, "H", 1, 9)]),
    ),
    "PNM": (read_pnm, b"P2 # words\n2 2\n1000\n1 2 3 999\n"),
    "BMP": (read_bmp, bmp_file()),
    "NPY": (read_npy, npy_file()),
}


def mutated(content, rng):
    content = bytearray(content)
    for _ in range(rng.choice([1, 1, 2, 6])):
        at = rng.randrange(len(content) or 1)
        length, new = rng.choice(
            [
                *[(1, rng.randbytes(1))] * 4,
                (1, rng.choice([b"\0", b"\xff", b"0", b"99999"])),
                (4, rng.choice([b"\xff" * 4, b"\x7f\xff\xff\xff", bytes(4), b"\0\0\0\1"])),
                (rng.randrange(20), b""),
                (0, content[rng.randrange(at + 1) : at]),
                (len(content), b""),
            ]
        )
        content[at : at + length] = new
    return bytes(content)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("name", PARSERS)
def test_a_mutated_file_is_refused_or_can_be_exported(name):
    (parse, original), rng = PARSERS[name], random.Random(name)
    parse(original)  # imports and compiles, which is not to be measured
    tracemalloc.start()
    try:
        for number in range(MUTATIONS):
            with contextlib.suppress(Refusal):
                if metadata := parse(mutated(original, rng)):
                    form = FORMATS[number % 3]
                    carried, _ = export_metadata(replace(metadata, orientation=6), RGB, form, upright=True)
                    assert not carried.exif or parse_directories(carried.exif[6:], [])
                    assert b"/9j/4" not in carried.xmp
        assert tracemalloc.get_traced_memory()[1] < 20_000_000
    finally:
        tracemalloc.stop()
