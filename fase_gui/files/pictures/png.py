"""PNG: its samples at every depth. png_chunks.py has the metadata."""

import io
from dataclasses import replace
from typing import BinaryIO

import numpy as np
from PIL import Image, PngImagePlugin

from fase_gui.files.errors import Refusal
from fase_gui.files.limits import check_picture_size
from fase_gui.files.pictures.orientation import apply_declared_orientation
from fase_gui.files.pictures.picture import Metadata, Pixels, plain_metadata
from fase_gui.files.pictures.pillow_images import image_samples, open_frame
from fase_gui.files.pictures.png_chunks import LONGEST_TEXT, collect_metadata, pack_metadata

_HEADER_END = 33  # the signature and the IHDR chunk

# Editors write XMP histories and ICC profiles beyond Pillow's 1 MB for one chunk.
PngImagePlugin.MAX_TEXT_CHUNK = LONGEST_TEXT


def read(file: BinaryIO, frame: int) -> tuple[Pixels, Metadata]:
    with open_frame(file, frame, "PNG") as (image, frames):
        file.seek(24)
        bits = file.read(1)[0]
        # Pillow would reduce 16-bit colour, and miss the transparent value of a few bits of grey.
        keyed_grey = image.mode in ("1", "L") and "transparency" in image.info
        if bits == 16 and frame:
            raise Refusal("only the first frame of a 16-bit animated PNG can be read at its full depth")
        if bits == 16 or (keyed_grey and not frame):
            import imagecodecs

            check_picture_size(image.height, image.width, len(image.getbands()), 2)
            image.load()  # finds truncation
            file.seek(0)
            samples = np.asarray(imagecodecs.png_decode(file.read()))
            metadata = plain_metadata(samples.shape)
        else:
            samples, metadata = image_samples(image)
        widened = metadata.widened or (f"{bits} bits" if bits in (2, 4) else "")
        metadata = replace(metadata, frames=frames, widened=widened, icc=image.info.get("icc_profile") or b"")
        recoded = bool(widened) or "transparency" in image.info
    return apply_declared_orientation(samples, collect_metadata(file, metadata, recoded))


def write(file: BinaryIO, samples: Pixels, metadata: Metadata) -> None:
    if samples.dtype == np.uint16:  # Pillow writes no 16-bit colour
        import imagecodecs

        bare = memoryview(imagecodecs.png_encode(np.ascontiguousarray(samples)))
    else:
        # Level 3 takes a third of the default's time on a photograph, for a slightly larger file.
        level = 3 if samples.shape[0] * samples.shape[1] > 4_000_000 else 6
        Image.fromarray(samples).save(buffer := io.BytesIO(), "PNG", compress_level=level)
        bare = buffer.getbuffer()
    file.write(bare[:_HEADER_END])
    file.write(pack_metadata(metadata))
    file.write(bare[_HEADER_END:])
