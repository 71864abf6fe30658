"""Reading the formats that Pillow knows, going round it where it would drop bits."""

import struct
from dataclasses import replace
from typing import BinaryIO

import numpy as np
from PIL import Image, JpegImagePlugin
from PIL.ExifTags import Base

from fase_gui.files.limits import MAX_PIXELS, check_picture_size
from fase_gui.files.pictures import png
from fase_gui.files.pictures.orientation import upright, upright_exif
from fase_gui.files.pictures.picture import Metadata, Pixels, check_frame, plain_metadata, valid_dpi

Image.MAX_IMAGE_PIXELS = MAX_PIXELS  # Pillow's own guard would refuse pictures within our limit


def read(file: BinaryIO, frame: int, form: str) -> tuple[Pixels, Metadata]:
    with Image.open(file, formats=[form]) as image:
        check_picture_size(image.height, image.width)
        frames = getattr(image, "n_frames", 1)
        check_frame(frame, frames)
        if frame:
            image.seek(frame)
            check_picture_size(image.height, image.width)
        samples, metadata = _samples(file, image, frame)
        orientation, exif = _exif(image)
        xmp = image.info.get("xmp") or b""
        metadata = replace(
            metadata,
            frames=frames,
            dpi=valid_dpi(image.info.get("dpi")),
            icc=image.info.get("icc_profile") or b"",
            exif=exif,
            xmp=xmp.encode() if isinstance(xmp, str) else xmp,
        )
        if comment := image.info.get("comment") if form != "PNG" else None:
            metadata = replace(metadata, text={"Comment": comment.decode("latin-1")})
        if isinstance(image, JpegImagePlugin.JpegImageFile):
            metadata = replace(
                metadata,
                jpeg_tables=tuple(tuple(table) for _, table in sorted(image.quantization.items())),
                jpeg_subsampling=max(JpegImagePlugin.get_sampling(image), 0),
                jpeg_progressive=bool(image.info.get("progressive")),
            )
    return upright(samples, metadata, orientation)


def decode(image: Image.Image) -> tuple[Pixels, Metadata]:
    """A Pillow image's samples. A palette is looked up, since a fill needs colours that it lacks."""
    palette = image.mode in ("P", "PA")
    if palette or image.mode in ("YCbCr", "RGBX"):
        image = image.convert("RGBA" if image.has_transparency_data else "RGB")
    elif "transparency" in image.info and image.mode in ("1", "L", "RGB"):
        image = image.convert("RGBA" if image.mode == "RGB" else "LA")
    samples = _to_array(image)
    metadata = Metadata(colour="CMYK") if image.mode == "CMYK" else plain_metadata(samples.shape)
    return samples, replace(metadata, widened="a palette" if palette else "")


def _to_array(image: Image.Image) -> Pixels:
    """In strips, since Pillow would make two more copies of the whole picture on the way."""
    rows = max(1, (1 << 20) // image.width)
    corner = np.asarray(image.crop((0, 0, 1, 1)))
    samples = np.empty((image.height, image.width, *corner.shape[2:]), corner.dtype)
    for top in range(0, image.height, rows):
        samples[top : top + rows] = np.asarray(
            image.crop((0, top, image.width, min(top + rows, image.height)))
        )
    return samples


def _samples(file: BinaryIO, image: Image.Image, frame: int) -> tuple[Pixels, Metadata]:
    if image.format == "PNG":
        deep = png.read_deep(file, image)
        samples, metadata = decode(image) if deep is None else (deep, plain_metadata(deep.shape))
        return samples, png.with_chunks(metadata, file, image)
    if image.format == "AVIF" and (bits := _avif_bits(file)) > 8:
        import imagecodecs

        check_picture_size(image.height, image.width, len(image.getbands()), 2)
        file.seek(0)
        deep = imagecodecs.avif_decode(file.read(), index=frame)
        if deep.dtype == np.uint16:
            # Repeating the top bits fills the 16-bit range, so that any format shows the same picture.
            deep = deep << (16 - bits) | deep >> (2 * bits - 16)
            return deep, replace(plain_metadata(deep.shape), widened=f"{bits} bits")
    return decode(image)


def _avif_bits(file: BinaryIO) -> int:
    """The depth in the first AV1 configuration box, which Pillow does not report."""
    file.seek(0)
    head = file.read(1 << 16)
    start = head.find(b"av1C")
    flags = head[start + 6] if start >= 0 else 0
    return 8 if not flags & 0x40 else 12 if flags & 0x20 else 10


def _exif(image: Image.Image) -> tuple[object, bytes]:
    """Orientation and EXIF block. Broken EXIF is common, and is no reason to refuse a picture."""
    orientation = None
    try:
        exif = image.getexif()
        orientation = exif.get(Base.Orientation)
        return orientation, upright_exif(exif, orientation)
    except (SyntaxError, ValueError, TypeError, KeyError, AttributeError, OSError, struct.error):
        # A block that cannot be rewritten is passed on, unless it would turn the picture again.
        return orientation, image.info.get("exif", b"") if orientation == 1 else b""
