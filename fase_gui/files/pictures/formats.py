"""The formats that can be written: what each can hold, and its encoder."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import BinaryIO

from fase_gui.files.pictures import bmp, gif, npy, png, pnm, webp
from fase_gui.files.pictures.heif import avif, heic
from fase_gui.files.pictures.jpeg import writing as jpeg
from fase_gui.files.pictures.picture import Metadata, Pixels

DEFAULT_QUALITY = 95


@dataclass(frozen=True)
class Format:
    """A format that can be written, and what it can hold."""

    title: str  # in capitals, it is `Metadata.format`
    suffixes: tuple[str, ...]
    encode: Callable[..., None]  # (file, samples, metadata), and the quality if there is a `loss`
    types: tuple[str, ...] | None = ("uint8",)  # None: every type, with any number of channels
    colours: tuple[str, ...] = ("grey", "RGB")
    alpha: bool = True
    keeps: tuple[str, ...] = ()  # fields of Metadata; "comment" is the one text field of that name
    loss: str = ""  # why pixels outside the mask can change
    longest_side: int = 2**31 - 1
    longest_field: dict[str, int] = field(default_factory=dict)  # bytes, by field of Metadata


def _write_tiff(file: BinaryIO, samples: Pixels, metadata: Metadata) -> None:
    from fase_gui.files.pictures.tiff.writing import write  # slow to import, and not needed at start-up

    write(file, samples, metadata)


_EMBEDDED = ("icc", "exif", "xmp")
_PRESS = (*_EMBEDDED, "iptc", "photoshop", "dpi")
_EVERY_COLOUR = ("grey", "RGB", "CMYK", "Lab")
_WHOLE_NUMBERS = ("bool", "uint8", "uint16")
_DEEP = ("uint8", "uint16")
_LOSSY = "compresses with loss"

PNG = Format("PNG", (".png",), png.write, _WHOLE_NUMBERS, keeps=(*_PRESS, "text", "png_colour", "cicp"))
TIFF = Format("TIFF", (".tif", ".tiff"), _write_tiff, None, _EVERY_COLOUR, keeps=(*_PRESS, "tiff_tags"))
JPEG = Format(
    "JPEG",
    (".jpg", ".jpeg"),
    jpeg.write,
    colours=("grey", "RGB", "CMYK"),
    alpha=False,
    keeps=(*_PRESS, "comment"),
    loss=_LOSSY,
    longest_side=65500,
    longest_field=jpeg.LONGEST,
)
WEBP = Format("WebP", (".webp",), webp.write, keeps=_EMBEDDED, longest_side=16383)
BMP = Format("BMP", (".bmp",), bmp.write, ("bool", "uint8"), keeps=("icc", "dpi"))
GIF = Format("GIF", (".gif",), gif.write, keeps=("icc", "xmp", "comment"), longest_side=65535)
AVIF = Format(
    "AVIF", (".avif",), avif.write, _DEEP, keeps=(*_EMBEDDED, "cicp"), loss=_LOSSY, longest_side=32768
)
HEIC = Format("HEIC", (".heic",), heic.write, _DEEP, keeps=(*_EMBEDDED, "cicp"), loss=_LOSSY)
PNM = Format(
    "PNM", (".pnm", ".ppm", ".pgm", ".pbm"), pnm.write, _WHOLE_NUMBERS, alpha=False, keeps=("comment",)
)
NPY = Format("NumPy", (".npy",), npy.write, None, _EVERY_COLOUR)
FORMATS = (PNG, JPEG, TIFF, WEBP, BMP, GIF, AVIF, HEIC, PNM, NPY)
