"""Exporting a picture in the format that its new name asks for."""

import os
import warnings
from dataclasses import replace
from pathlib import Path

from fase_gui.files.atomic import replacing, same_file
from fase_gui.files.errors import FileError, Refusal
from fase_gui.files.pictures.fitting import fit
from fase_gui.files.pictures.formats import DEFAULT_QUALITY, FORMATS, JPEG, PNG, Format
from fase_gui.files.pictures.picture import Picture, Pixels

WRITE_SUFFIXES = tuple(suffix for form in FORMATS for suffix in form.suffixes)


def check_suffix(path: Path) -> Format:
    """The format that a name asks for, or a FileError."""
    for form in FORMATS:
        if path.suffix.lower() in form.suffixes:
            return form
    raise FileError(f"Cannot write {path}: the name must end in one of {' '.join(WRITE_SUFFIXES)}")


def lossless_suffix(picture: Picture) -> str:
    """The suffix of the most common format that holds this picture exactly."""
    metadata = picture.metadata
    fits = metadata.stored in (PNG.types or ()) and metadata.colour in PNG.colours
    plain = picture.planes.shape[2] == picture.colour_channels + metadata.alpha and not metadata.premultiplied
    return ".png" if fits and plain else ".tif"


def compresses_afresh(picture: Picture, path: Path) -> bool:
    """Whether an export under this name compresses the whole picture with loss, so that `quality` counts."""
    form = check_suffix(path)
    return bool(form.loss) and not (form is JPEG and picture.metadata.jpeg_stream)


def write_picture(
    path: str | os.PathLike[str], picture: Picture, pixels: Pixels, quality: int | None = None
) -> list[str]:
    """Write `pixels` atomically with the picture's metadata. Returns a sentence for each thing not kept.

    `quality`, from 1 to 100, counts only where `compresses_afresh`.
    """
    path = Path(path)
    form = check_suffix(path)
    with replacing(path) as file, warnings.catch_warnings(action="ignore"):
        if pixels.shape != picture.pixels.shape or pixels.dtype != picture.pixels.dtype:
            raise Refusal("the pixels do not have the picture's shape and type")
        if max(picture.size) > form.longest_side:
            raise Refusal(f"{form.title} holds at most {form.longest_side} pixels a side")
        if picture.frames > 1 and picture.path and same_file(path, picture.path):
            raise Refusal(f"all but one of its {picture.frames} frames would be lost; choose another name")
        samples, metadata, notes = fit(picture, pixels, form)
        if quality is not None:
            metadata = replace(metadata, jpeg_tables=())
        options = {"quality": quality or DEFAULT_QUALITY} if form.loss else {}
        form.encode(file, samples, metadata, **options)
    return notes
