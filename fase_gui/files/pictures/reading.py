"""Opening a picture by its content, whatever its name ends in."""

import importlib
import io
import logging
import os
import re
import warnings
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO

from PIL import Image, UnidentifiedImageError

from fase_gui.files.errors import Refusal, as_file_error
from fase_gui.files.isolation import run_isolated
from fase_gui.files.limits import MAX_PIXELS
from fase_gui.files.pictures.picture import Picture, assemble

READ_SUFFIXES = (
    *(".png", ".jpg", ".jpeg", ".jpe", ".jfif", ".mpo", ".tif", ".tiff", ".webp", ".bmp", ".gif"),
    *(".avif", ".heic", ".heif", ".pbm", ".pgm", ".ppm", ".pnm", ".npy"),
)

# Each format's signature, and the module with its `read(file, frame)`, which is imported when needed.
_READERS = {
    "PNG": (rb"\x89PNG", "png"),
    "JPEG": (rb"\xff\xd8\xff", "jpeg.reading"),
    "TIFF": (rb"II[*+]\0(?!....CR\x02)|MM\0[*+]", "tiff.reading"),
    "WEBP": (rb"RIFF....WEBP", "webp"),
    "BMP": (rb"BM", "bmp"),
    "GIF": (rb"GIF8[79]a", "gif"),
    "AVIF": (rb"....ftyp(?:avi[fs]|m[is]f1(?:....){1,8}avi[fs])", "heif.avif"),
    "HEIC": (rb"....ftyp(?:he[iv][cxms]|m[is]f1)", "heif.heic"),
    "PNM": (rb"P[1-6f][\s#]", "pnm"),
    "NPY": (rb"\x93NUMPY", "npy"),
}
_UNSUPPORTED = {
    "JPEG XL": rb"\xff\x0a|\0\0\0\x0cJXL ",
    "JPEG 2000": rb"\0\0\0\x0cjP  |\xff\x4f\xff\x51",
    "Photoshop's format": rb"8BPS",
    "GIMP's format": rb"gimp xcf",
    "PDF": rb"%PDF",
    "SVG": rb"\s*<svg",
    "OpenEXR": rb"v/1\x01",
    "Radiance HDR": rb"#\?R",
    "FITS": rb"SIMPLE  =",
    "PAM or colour PFM": rb"P[7F]\s",
    "a camera's raw file": rb"II\*\0....CR\x02|IIR[OS]|IIU\0|FUJIFILMCCD|....ftypcrx",
    "a video": rb"....ftyp|\x1aE\xdf\xa3|RIFF....AVI ",
}

# libpng's remarks on odd but readable files would otherwise be printed.
logging.getLogger("imagecodecs").addHandler(logging.NullHandler())


def read_picture(path: str | os.PathLike[str], frame: int = 0) -> Picture:
    """Read one frame or page, counted from 0. Any failure, even a decoder's crash, is a FileError."""
    path = Path(path)
    with as_file_error(path):
        with open_regular_file(path) as file:
            form = _identify(file.read(64))
        picture = _read(path.resolve(), frame, form)
    return replace(picture, name=path.name, path=path.absolute())


def decode_picture(content: bytes, name: str) -> Picture:
    """Read a file's bytes, such as the clipboard's. Any failure is a FileError."""
    with as_file_error(name):
        return replace(_read(content, 0, _identify(content[:64])), name=name)


def open_regular_file(path: Path) -> BinaryIO:
    """Open a file that has content. A pipe or a device could block for ever."""
    size = path.stat().st_size
    if not path.is_file():
        raise Refusal("it is a folder" if path.is_dir() else "it is not an ordinary file")
    if not size:
        raise Refusal("the file is empty")
    return path.open("rb")


def check_readable(path: str | os.PathLike[str]) -> None:
    """Raise the FileError that opening a file would, so that a command can stop before its work."""
    with as_file_error(path):
        open_regular_file(Path(path)).close()


def _identify(head: bytes) -> str:
    for form, (signature, _) in _READERS.items():
        if re.match(signature, head, re.DOTALL):
            return form
    if head.startswith(b"PK"):
        raise Refusal("it is not a picture but a zip archive, such as a saved experiment")
    for title, signature in _UNSUPPORTED.items():
        if re.match(signature, head, re.DOTALL):
            raise Refusal(f"{title} is not supported; convert it to PNG or TIFF first")
    raise Refusal(
        "it is not a picture in a known format (PNG, JPEG, TIFF, WebP, BMP, GIF, AVIF, HEIC, PNM, .npy)"
    )


def _read(source: Path | bytes, frame: int, form: str) -> Picture:
    direct = form == "NPY"  # which needs no decoder
    picture = _decode(source, frame, form) if direct else run_isolated(_decode, source, frame, form)
    picture.pixels.flags.writeable = False
    return picture


def _decode(source: Path | bytes, frame: int, form: str) -> Picture:
    reader = importlib.import_module(f"{__package__}.{_READERS[form][1]}")
    try:
        with (
            io.BytesIO(source) if isinstance(source, bytes) else source.open("rb") as file,
            warnings.catch_warnings(action="ignore"),  # Pillow warns of each flaw in metadata
        ):
            samples, metadata = reader.read(file, frame)
    except Image.DecompressionBombError:
        raise Refusal(f"the picture is too large: the limit is {MAX_PIXELS // 10**6} megapixels") from None
    except UnidentifiedImageError:
        raise Refusal(f"the file is damaged or truncated, or an unsupported kind of {form}") from None
    return assemble(samples, replace(metadata, format=form, frame=frame), "", None)
