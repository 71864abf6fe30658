"""Exporting a picture in the format that its new name asks for."""

import os
import warnings
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO

from fase_gui.files.atomic import replacing, same_file
from fase_gui.files.errors import FileError, Refusal
from fase_gui.files.pictures.exported_metadata import export_metadata
from fase_gui.files.pictures.fitting import fit_samples
from fase_gui.files.pictures.formats import AVIF, DEFAULT_QUALITY, FORMATS, JPEG, PNG, TIFF, Format
from fase_gui.files.pictures.jpeg.writing import write_segments
from fase_gui.files.pictures.orientation import undo_orientation
from fase_gui.files.pictures.picture import Picture, Pixels
from fase_gui.files.pictures.tiff.tags import has_coordinates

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
    if metadata.white:
        return ".pnm" if metadata.white & (metadata.white + 1) else ".tif"
    fits = metadata.stored in (PNG.types or ()) and metadata.colour in PNG.colours
    plain = picture.planes.shape[2] == picture.colour_channels + metadata.alpha and not metadata.premultiplied
    mapped = metadata.nodata is not None or has_coordinates(metadata.tiff_tags)
    return ".png" if fits and plain and not mapped else ".tif"


def compresses_afresh(picture: Picture, path: Path) -> bool:
    """Whether an export under this name compresses the whole picture with loss, so that `quality` counts."""
    form = check_suffix(path)
    if form is AVIF:
        return picture.metadata.colour != "grey"  # imagecodecs codes grey without loss, whatever it is asked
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
        notes = _write_patched(file, picture, pixels) if form is JPEG else None
        if notes is None:
            notes = _write_whole(file, picture, pixels, form, quality)
    if picture.frames > 1:
        notes.append(f"Only frame {picture.frame + 1} of {picture.frames} was written.")
    return notes


def _write_patched(file: BinaryIO, picture: Picture, pixels: Pixels) -> list[str] | None:
    """Writes a JPEG source with only the changed blocks coded anew. None, if that cannot be done."""
    if not picture.metadata.jpeg_stream:
        return None
    from fase_gui.files.pictures.jpeg.patching import patch_stream  # imports numba, which takes a while

    samples = undo_orientation(pixels, picture.metadata.orientation)
    patched = patch_stream(picture.metadata.jpeg_stream, samples)
    if patched is None:
        return None
    segments, changed = patched
    metadata, notes = export_metadata(picture.metadata, samples, JPEG, upright=False)
    write_segments(file, segments, metadata)
    return ["Only the JPEG blocks that the fill touches were compressed again."] * changed + notes


def _write_whole(
    file: BinaryIO, picture: Picture, pixels: Pixels, form: Format, quality: int | None
) -> list[str]:
    samples, metadata, notes = fit_samples(picture, pixels, form)
    # Coordinates belong to the pixels as they are stored.
    upright = not (form is TIFF and has_coordinates(metadata.tiff_tags))
    samples = samples if upright else undo_orientation(samples, metadata.orientation)
    metadata, more = export_metadata(metadata, samples, form, upright)
    if form.loss:
        notes.append(f"{form.title} {form.loss}, so pixels outside the mask can change slightly.")
        metadata = metadata if quality is None else replace(metadata, jpeg_tables=())
        form.encode(file, samples, metadata, quality or DEFAULT_QUALITY)
    else:
        form.encode(file, samples, metadata)
    return notes + more
