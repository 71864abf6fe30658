"""Opens a frame with Pillow, and turns it into an array."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import BinaryIO

import numpy as np
from PIL import Image

from fase_gui.files.limits import MAX_PIXELS, check_picture_size
from fase_gui.files.pictures.picture import Metadata, Pixels, check_frame, plain_metadata

Image.MAX_IMAGE_PIXELS = MAX_PIXELS  # Pillow's own guard would refuse pictures within our limit


@contextmanager
def open_frame(file: BinaryIO, frame: int, form: str) -> Iterator[tuple[Image.Image, int]]:
    """The frame, within the limits and not yet decoded, and the number of frames."""
    with Image.open(file, formats=[form]) as image:
        check_picture_size(image.height, image.width)
        frames = getattr(image, "n_frames", 1)
        check_frame(frame, frames)
        if frame:
            image.seek(frame)
            check_picture_size(image.height, image.width)
        yield image, frames


def read_frame(file: BinaryIO, frame: int, form: str) -> tuple[Pixels, Metadata]:
    """The samples, with no orientation applied, and only the metadata that describes them."""
    with open_frame(file, frame, form) as (image, frames):
        samples, metadata = image_samples(image)
    return samples, replace(metadata, frames=frames)


def image_samples(image: Image.Image) -> tuple[Pixels, Metadata]:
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
    """The image as an array, copied in strips, since Pillow would make two more copies of the whole."""
    image.load()  # which turns a TIFF upright, and so changes its size
    rows = max(1, (1 << 20) // image.width)
    corner = np.asarray(image.crop((0, 0, 1, 1)))
    samples = np.empty((image.height, image.width, *corner.shape[2:]), corner.dtype)
    for top in range(0, image.height, rows):
        samples[top : top + rows] = np.asarray(
            image.crop((0, top, image.width, min(top + rows, image.height)))
        )
    return samples
