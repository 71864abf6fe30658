"""A picture in memory: upright pixels that the core takes, and what an export needs to restore the rest."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fase_gui.files.errors import Refusal, as_file_error, one_line
from fase_gui.files.limits import check_picture_size

Pixels = NDArray[Any]
Mask = NDArray[np.bool_]
Cicp = tuple[int, int, int]

COLOUR_CHANNELS = {"grey": 1, "RGB": 3, "CMYK": 4, "Lab": 3}


class NativeChunk(NamedTuple):
    """A segment, chunk or box that only an export to the source's format can hold."""

    kind: str  # the format's own code for it
    title: str  # what a note calls it; empty where another field of Metadata says the same
    content: bytes


class Dropped(NamedTuple):
    """A part of the source that an export leaves out and names."""

    title: str
    reason: str  # a key of DROP_REASONS


TRAILING_DATA = Dropped("the data after the picture", "preview")
DROP_REASONS = {
    "preview": "Dropped because it could still show what was filled over",
    "untrue": "Dropped as no longer true",
    "unreadable": "Dropped as unreadable",
    "unsupported": "Dropped as not supported",
}


@dataclass(frozen=True)
class Metadata:
    """All that a file holds beside its pixels.

    The channels are the colour's, then alpha if there is one, then any others. EXIF, XMP, IPTC and
    Photoshop's resources are as the source had them: previews are removed on export.
    """

    colour: str = "grey"  # a key of COLOUR_CHANNELS. Lab's a and b are offset, with neutral at mid-range
    alpha: bool = False
    premultiplied: bool = False
    band_tagged_alpha: bool = False  # the file calls a band alpha, but its values are measurements
    nodata: float | None = None  # the value that the file declares to mean "no data"
    stored: str = "uint8"  # the numpy type of the file's samples; "bool" for 1-bit
    white: int | None = None  # the largest value, where the file declares one below its type's
    zero_is_white: bool = False  # how a TIFF stored it; integer pixels are turned to zero = black
    widened: str = ""  # what the file had before it was widened without loss, such as "a palette"
    bits: int = 0  # of an AVIF or HEIC that was widened to 16
    orientation: int = 1  # the EXIF orientation that was applied to the pixels
    format: str = ""
    frame: int = 0
    frames: int = 1
    dpi: tuple[float, float] | None = None
    icc: bytes = b""
    exif: bytes = b""
    xmp: bytes = b""
    iptc: bytes = b""
    photoshop: bytes = b""  # its image resources, but for IPTC
    tiff_tags: bytes = b""  # those of a TIFF that EXIF has no place for, laid out as EXIF is
    cicp: Cicp | None = None  # ITU-T H.273's primaries, transfer and matrix, unless they mean sRGB
    text: dict[str, str] = field(default_factory=dict)
    png_colour: dict[str, bytes] = field(default_factory=dict)  # the gAMA, cHRM and sRGB chunks
    jpeg_tables: tuple[tuple[int, ...], ...] = ()
    jpeg_subsampling: int = 0
    jpeg_progressive: bool = False
    jpeg_stream: bytes = field(default=b"", repr=False)  # the source without its metadata
    chunks: tuple[NativeChunk, ...] = ()
    dropped: tuple[Dropped, ...] = ()  # on reading already


@dataclass(frozen=True, eq=False)
class Picture:
    """An upright picture, with its file's metadata.

    `pixels` is read-only, (H, W) or (H, W, C), and uint8, uint16, float32 or float64.
    """

    pixels: Pixels
    name: str
    path: Path | None = None
    metadata: Metadata = field(default_factory=Metadata)

    @property
    def size(self) -> tuple[int, int]:
        """(height, width): the shape of a mask."""
        return self.pixels.shape[0], self.pixels.shape[1]

    @property
    def channel_axis(self) -> int | None:
        return -1 if self.pixels.ndim == 3 else None

    @property
    def planes(self) -> Pixels:
        """The pixels as (H, W, C), for grey too."""
        return self.pixels.reshape(*self.size, -1)

    @property
    def colour_channels(self) -> int:
        """How many leading channels are colour, and so the index of alpha."""
        return COLOUR_CHANNELS[self.metadata.colour]

    @property
    def nodata(self) -> float | None:
        """The declared no-data value, rounded as the pixels are, so that `==` finds it. It may be NaN."""
        return self.metadata.nodata

    @property
    def frame(self) -> int:
        """Which frame or page of the file this is, from 0."""
        return self.metadata.frame

    @property
    def frames(self) -> int:
        return self.metadata.frames

    @property
    def full_scale(self) -> float:
        """The value that means white, or opaque."""
        stored = np.dtype(self.metadata.stored)
        if stored.kind in "iu":
            return float(self.metadata.white or np.iinfo(stored).max)
        return 255.0 if stored.kind == "b" else 1.0

    @cached_property
    def peak(self) -> float:
        """The peak for PSNR: full scale, or the data's own range where the type sets none."""
        if self.pixels.dtype.kind == "u":
            return self.full_scale
        finite = np.isfinite(self.pixels)
        if self.nodata is not None:
            finite &= self.pixels != self.nodata
        low = float(self.pixels.min(where=finite, initial=math.inf))
        high = float(self.pixels.max(where=finite, initial=-math.inf))
        return high - low if high > low and (low < 0 or high > 1) else 1.0

    @cached_property
    def translucent(self) -> int:
        """How many pixels are less than opaque."""
        if not self.metadata.alpha:
            return 0
        return int(np.count_nonzero(self.planes[..., self.colour_channels] != self.full_scale))

    def describe(self) -> str:
        """Its size and type in words, such as "600 × 400, 16-bit RGB with alpha, frame 2 of 3"."""
        stored = np.dtype(self.metadata.stored)
        bits = 1 if stored.kind == "b" else (self.metadata.white or 0).bit_length() or 8 * stored.itemsize
        kind = {"i": "signed ", "f": "float "}.get(stored.kind, "")
        alpha = " with alpha" if self.metadata.alpha else ""
        frame = f", frame {self.frame + 1} of {self.frames}" if self.frames > 1 else ""
        return f"{self.size[1]} × {self.size[0]}, {bits}-bit {kind}{self.metadata.colour}{alpha}{frame}"


def working_type(stored: np.dtype[Any]) -> np.dtype[Any]:
    """The core's smallest type that holds every value of a stored one."""
    if stored.kind not in "biuf" or stored.itemsize > 8:
        raise Refusal(f"its values are of type {stored}, and a picture needs real numbers")
    if stored.kind in "bu" and stored.itemsize <= 2:
        return np.dtype(f"u{stored.itemsize}")
    small = stored.itemsize <= (4 if stored.kind == "f" else 2)
    return np.dtype(np.float32 if small else np.float64)


def plain_metadata(shape: tuple[int, ...]) -> Metadata:
    """What the channels of a bare array are taken to be."""
    channels = shape[2] if len(shape) == 3 else 1
    return Metadata(colour="RGB" if channels in (3, 4) else "grey", alpha=channels in (2, 4))


def assemble(samples: Pixels, metadata: Metadata, name: str, path: Path | None) -> Picture:
    """Make a Picture of a file's samples, which it takes over."""
    if samples.ndim == 3 and samples.shape[2] == 1:
        samples = samples[..., 0]
    if samples.ndim not in (2, 3):
        raise Refusal(f"an array of shape {samples.shape} is no picture")
    working = working_type(samples.dtype)
    channels = samples.shape[2] if samples.ndim == 3 else 1
    check_picture_size(samples.shape[0], samples.shape[1], channels, working.itemsize)
    if channels < COLOUR_CHANNELS[metadata.colour] + metadata.alpha:
        raise Refusal(f"the file is damaged: {channels} channels are too few for {metadata.colour}")
    if samples.dtype.kind in "iu" and max(-int(samples.min()), int(samples.max())) > 2**53:
        raise Refusal("it has integers beyond 2^53, which cannot be processed exactly")
    pixels = np.ascontiguousarray(samples, working)
    if samples.dtype.kind == "b":
        pixels = (pixels != 0) * np.uint8(255)
    pixels.flags.writeable = False
    return Picture(pixels, name, path, replace(metadata, stored=samples.dtype.name))


def picture_from_array(array: Pixels, name: str) -> Picture:
    """A Picture of a copy of a grey, grey and alpha, RGB or RGBA array, such as the clipboard's."""
    with as_file_error(name, "use"):
        return assemble(np.array(array), plain_metadata(array.shape), name, None)


def stored_samples(picture: Picture, pixels: Pixels) -> Pixels:
    """Turn pixels back into the type that the picture's file had."""
    stored = np.dtype(picture.metadata.stored)
    if stored.kind == "b":
        return pixels >= 128
    if picture.metadata.white:
        # Never below the picture's own values, in case its file breaks its own declaration.
        pixels = np.minimum(pixels, np.maximum(picture.pixels, picture.metadata.white))
    if stored.kind in "iu" and pixels.dtype.kind == "f":
        limits = np.iinfo(stored)
        pixels = np.rint(pixels).clip(max(limits.min, -(2**53)), min(limits.max, 2**53))
    with np.errstate(over="ignore"):
        return pixels.astype(stored, copy=False)


def valid_dpi(dpi: Any) -> tuple[float, float] | None:
    """Two plausible resolutions, or None."""
    try:
        across, down = (float(value) for value in dpi)
    except (TypeError, ValueError, ZeroDivisionError):
        return None
    return (across, down) if all(math.isfinite(v) and 0 < v < 1e8 for v in (across, down)) else None


def decode_field(content: bytes) -> str:
    """A metadata field's text, of no declared encoding: UTF-8 if it can be, or else Latin-1."""
    try:
        return content.decode()
    except UnicodeDecodeError:
        return content.decode("latin-1")


def printable(name: bytes) -> str:
    """A name from a file, short and safe for a note."""
    return one_line(decode_field(name)[:40])


def check_frame(frame: int, frames: int) -> None:
    if not 0 <= frame < frames:
        raise Refusal(f"there is no frame {frame + 1}: the file has {frames}")
