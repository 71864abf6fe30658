"""Opening a picture by its content, whatever its name ends in."""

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
from fase_gui.files.limits import MAX_PIXELS
from fase_gui.files.pictures import common, heic, npy, pnm
from fase_gui.files.pictures.picture import Metadata, Picture, Pixels, assemble

READ_SUFFIXES = (
    *(".png", ".jpg", ".jpeg", ".jpe", ".jfif", ".mpo", ".tif", ".tiff", ".webp", ".bmp", ".gif"),
    *(".avif", ".heic", ".heif", ".pbm", ".pgm", ".ppm", ".pnm", ".npy"),
)

_SIGNATURES = {
    "PNG": rb"\x89PNG",
    "JPEG": rb"\xff\xd8\xff",
    "TIFF": rb"II[*+]\0|MM\0[*+]",
    "WEBP": rb"RIFF....WEBP",
    "BMP": rb"BM",
    "GIF": rb"GIF8[79]a",
    "AVIF": rb"....ftyp(?:avi[fs]|m[is]f1(?:....){1,8}avi[fs])",
    "HEIC": rb"....ftyp(?:he[iv][cxms]|m[is]f1)",
    "PNM": rb"P[1-6f][\s#]",
    "NPY": rb"\x93NUMPY",
}

# libpng's remarks on odd but readable files would otherwise be printed.
logging.getLogger("imagecodecs").addHandler(logging.NullHandler())


def read_picture(path: str | os.PathLike[str], frame: int = 0) -> Picture:
    """Read one frame or page, counted from 0. Any failure is a FileError."""
    path = Path(path)
    with as_file_error(path), open_regular_file(path) as file:
        return _read(file, frame, path.name, path.absolute())


def decode_picture(content: bytes, name: str) -> Picture:
    """Read a file's bytes, such as the clipboard's. Any failure is a FileError."""
    with as_file_error(name):
        return _read(io.BytesIO(content), 0, name, None)


def _read(file: BinaryIO, frame: int, name: str, path: Path | None) -> Picture:
    form = _identify(file)
    try:
        with warnings.catch_warnings(action="ignore"):  # Pillow warns of each flaw in metadata
            samples, metadata = _decode(file, frame, form)
    except Image.DecompressionBombError:
        raise Refusal(f"the picture is too large: the limit is {MAX_PIXELS // 10**6} megapixels") from None
    except UnidentifiedImageError:
        raise Refusal(f"the file is damaged or truncated, or an unsupported kind of {form}") from None
    return assemble(samples, replace(metadata, format=form, frame=frame), name, path)


def open_regular_file(path: Path) -> BinaryIO:
    """Open a file that has content. A pipe or a device could block for ever."""
    size = path.stat().st_size
    if not path.is_file():
        raise Refusal("it is a folder" if path.is_dir() else "it is not an ordinary file")
    if not size:
        raise Refusal("the file is empty")
    return path.open("rb")


def _identify(file: BinaryIO) -> str:
    head = file.read(64)
    file.seek(0)
    for form, signature in _SIGNATURES.items():
        if re.match(signature, head, re.DOTALL):
            return form
    if head.startswith(b"PK"):
        raise Refusal("it is not a picture but a zip archive, such as a saved experiment")
    raise Refusal(
        "it is not a picture in a known format (PNG, JPEG, TIFF, WebP, BMP, GIF, AVIF, HEIC, PNM, .npy)"
    )


def _decode(file: BinaryIO, frame: int, form: str) -> tuple[Pixels, Metadata]:
    if form == "TIFF":
        from fase_gui.files.pictures import tiff  # slow to import, and not needed at start-up

        return tiff.read(file, frame)
    own = {"PNM": pnm.read, "NPY": npy.read, "HEIC": heic.read}
    return own[form](file, frame) if form in own else common.read(file, frame, form)
