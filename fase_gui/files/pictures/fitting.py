"""Converts samples to what a format can hold, with a sentence for each thing given up."""

from dataclasses import replace
from typing import Any

import numpy as np
from PIL import Image

from fase_gui.files.pictures.colour import levels, srgb_converter, straighten
from fase_gui.files.pictures.formats import AVIF, BMP, GIF, HEIC, NPY, PNM, TIFF, WEBP, Format
from fase_gui.files.pictures.picture import Metadata, Picture, Pixels, stored_samples


def fit_samples(picture: Picture, pixels: Pixels, form: Format) -> tuple[Pixels, Metadata, list[str]]:
    """The samples to encode, the metadata that describes them, and the notes for the user."""
    notes: list[str] = []
    samples, metadata = stored_samples(picture, pixels), picture.metadata
    if form.types is not None:
        planes = samples.reshape(*picture.size, -1)
        planes = _fit_channels(picture, planes, form, notes)
        planes, metadata = _fit_values(picture, planes, form, notes)
        if metadata.alpha and not form.alpha:
            planes, metadata = _flatten(planes, metadata, form, notes), replace(metadata, alpha=False)
        samples = planes[..., 0] if planes.shape[2] == 1 else planes
    if form is TIFF and samples.dtype.kind == "b" and samples.ndim == 3:
        notes.append("TIFF holds 1-bit pictures of one channel only, so this one has 8 bits.")
        samples = samples * np.uint8(255)
    if metadata.white and not _holds_white(form, metadata.white):
        samples, metadata = _stretch(samples, metadata, form, notes)
    if form is GIF:
        samples = _fit_palette(picture, samples, notes)
    elif form in (AVIF, HEIC) and samples.itemsize == 2:
        bits = 12 if form is AVIF and metadata.bits > 10 else 10
        if bits != metadata.bits:
            notes.append(f"{form.title} was written with {bits} bits a channel.")
    elif metadata.widened and samples.dtype == picture.pixels.dtype:
        notes.append(
            f"The source had {metadata.widened}; the export has {8 * samples.itemsize} bits a channel."
        )
    if form is NPY and (metadata.white or metadata.premultiplied or metadata.colour in ("CMYK", "Lab")):
        notes.append(f"NumPy holds the numbers only, and not what they mean: {picture.describe()}.")
    if metadata.colour == "grey" and (form in (GIF, WEBP) or (form is BMP and metadata.alpha)):
        mode = "grey mode" + " with alpha" * (form is BMP)
        notes.append(f"{form.title} has no {mode}, so the same greys were written as colours.")
    return samples, metadata, notes


def _holds_white(form: Format, white: int) -> bool:
    """Whether the format can keep numbers whose white is below their type's largest."""
    return not white & (white + 1) if form is TIFF else form in (PNM, NPY)


def _stretch(samples: Pixels, metadata: Metadata, form: Format, notes: list[str]) -> tuple[Pixels, Metadata]:
    """Scales white to the type's largest value, without which the picture would look dark."""
    white, top = metadata.white or 1, np.iinfo(samples.dtype).max
    notes.append(f"{form.title} has no such depth, so 0 to {white} became 0 to {top}.")
    scale = np.rint(np.arange(top + 1) * (top / white)).clip(0, top).astype(samples.dtype)
    return scale[samples], replace(metadata, white=None, bits=white.bit_length())


def _fit_channels(picture: Picture, planes: Pixels, form: Format, notes: list[str]) -> Pixels:
    count = picture.colour_channels + picture.metadata.alpha
    if planes.shape[2] > count:
        notes.append(
            f"{form.title} holds only {count} of the {planes.shape[2]} channels; TIFF holds them all."
        )
    planes = planes[..., :count]
    if picture.metadata.premultiplied:
        notes.append(f"{form.title} has no premultiplied alpha, so the colours were divided by it.")
        planes = straighten(picture, planes)
    return planes


def _fit_values(picture: Picture, planes: Pixels, form: Format, notes: list[str]) -> tuple[Pixels, Metadata]:
    metadata, types = picture.metadata, form.types or ()
    recolour = metadata.colour not in form.colours
    if planes.dtype.kind == "b" and ("bool" not in types or planes.shape[2] > 1):
        notes.append(f"{form.title} cannot hold this 1-bit picture, so it has 8 bits.")
        planes = planes * np.uint8(255)
    if planes.dtype.name not in types or (recolour and planes.dtype != np.uint8):
        deep = "uint16" in types and not recolour
        planes = _requantise(picture, planes, np.dtype(np.uint16 if deep else np.uint8), form, notes)
        metadata = replace(metadata, white=None)
    if recolour and metadata.white:
        planes, metadata = _stretch(planes, metadata, form, notes)
    if recolour and (convert := srgb_converter(metadata)):
        notes.append(
            f"{form.title} cannot hold {metadata.colour}, so it was converted to sRGB; TIFF keeps it."
        )
        count = picture.colour_channels
        planes = np.concatenate([convert(planes[..., :count]), planes[..., count:]], axis=-1)
        metadata = replace(metadata, colour="RGB", icc=b"", jpeg_tables=())
    return planes, metadata


def _requantise(
    picture: Picture, planes: Pixels, dtype: np.dtype[Any], form: Format, notes: list[str]
) -> Pixels:
    top, count = np.iinfo(dtype).max, picture.colour_channels
    start = f"{form.title} cannot hold {planes.dtype.name} values"
    exact = dtype == np.uint16 and not form.loss
    if exact and planes.dtype.kind in "iu" and planes.min() >= 0 and planes.max() <= top:
        notes.append(f"{start}, so the same numbers were written as {dtype.name}.")
        return planes.astype(dtype)
    low, high = levels(picture)
    notes.append(f"{start}, so {low:g} to {high:g} became 0 to {top}, as on screen; TIFF keeps them exactly.")
    scaled: Pixels = planes.astype(np.float64 if planes.itemsize > 2 else np.float32)
    scaled[..., :count] -= low
    scaled[..., :count] *= top / (high - low)
    scaled[..., count:] *= top / picture.full_scale
    return np.asarray(np.rint(np.nan_to_num(scaled, copy=False).clip(0, top)), dtype)


def _flatten(planes: Pixels, metadata: Metadata, form: Format, notes: list[str]) -> Pixels:
    top = metadata.white or np.iinfo(planes.dtype).max
    colours, alpha = planes[..., :-1], planes[..., -1:]
    if alpha.min() == top:
        notes.append(f"{form.title} has no alpha, so the wholly opaque alpha channel was left out.")
        return colours
    notes.append(f"{form.title} has no alpha, so the transparent parts were laid on white.")
    paper, cover = 0 if metadata.colour == "CMYK" else top, alpha / np.float32(top)
    return np.asarray(np.rint(colours * cover + paper * (1 - cover)), planes.dtype)


def _fit_palette(picture: Picture, samples: Pixels, notes: list[str]) -> Pixels:
    """Reduce to GIF's 256 colours. Where the source's own colours fit, only the fill gives way."""
    rgba = np.array(Image.fromarray(samples).convert("RGBA"))
    clear = rgba[..., 3] < 128
    if np.any(rgba[..., 3] % 255):
        notes.append("GIF has no partial transparency, so alpha was cut at half.")
    rgba[..., 3] = 255
    if clear.any():
        rgba[clear] = (*rgba[clear][0, :3], 0)
    codes = rgba.view(np.uint32)[..., 0]
    if np.unique(codes).size <= 256:
        return rgba
    room = 256 - int(clear.any())
    if samples.shape == picture.pixels.shape:
        changed = (samples != picture.pixels).reshape(*picture.size, -1).any(axis=-1) & ~clear
        kept = np.unique(codes[~changed & ~clear])
        if 0 < kept.size <= room:
            from scipy.spatial import KDTree

            notes.append("GIF holds 256 colours, so the fill uses the nearest of the picture's own.")
            codes[changed] = kept[KDTree(kept.view(np.uint8).reshape(-1, 4)).query(rgba[changed])[1]]
            return rgba
    notes.append("GIF holds 256 colours, so the whole picture was reduced to them.")
    reduced = np.asarray(Image.fromarray(rgba[..., :3]).quantize(room).convert("RGB"))
    rgba[~clear, :3] = reduced[~clear]
    return rgba
