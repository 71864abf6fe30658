"""NumPy's .npy, never unpickled, and judged by its header before anything is allocated."""

import math
from dataclasses import replace
from typing import IO, Any, BinaryIO

import numpy as np

from fase_gui.files.errors import Refusal
from fase_gui.files.limits import check_picture_size
from fase_gui.files.pictures.bands import check_alpha
from fase_gui.files.pictures.picture import Metadata, Pixels, check_frame, plain_metadata, working_type


def read_header(file: IO[bytes], size: int) -> tuple[tuple[int, ...], bool, np.dtype[Any]]:
    """Shape, Fortran order and type of the array in a file of `size` bytes, which must hold all of it."""
    first = np.lib.format.read_magic(file) == (1, 0)
    parse = np.lib.format.read_array_header_1_0 if first else np.lib.format.read_array_header_2_0
    shape, fortran, dtype = parse(file)
    if dtype.hasobject:
        raise Refusal("it holds pickled Python objects, which are never loaded")
    if (needed := math.prod(shape) * dtype.itemsize) > size - file.tell():
        raise Refusal(f"the file is truncated, or too large: its header announces {needed:,} bytes")
    return shape, fortran, dtype


def read(file: BinaryIO, frame: int) -> tuple[Pixels, Metadata]:
    """Reads (H, W) or (H, W, up to 4) as a picture, and anything else of 3 or 4 axes as a stack."""
    size = file.seek(0, 2)
    file.seek(0)
    shape, fortran, dtype = read_header(file, size)
    if not 2 <= len(shape) <= 4:
        raise Refusal(f"an array of shape {shape} is no picture")
    stack = len(shape) == 4 or (len(shape) == 3 and shape[2] > 4)
    one = shape[1:] if stack else shape
    check_picture_size(one[0], one[1], math.prod(one[2:]), working_type(dtype).itemsize)
    frames = shape[0] if stack else 1
    check_frame(frame, frames)
    mapped = np.memmap(file, dtype, "r", file.tell(), shape, "F" if fortran else "C")
    samples = np.array(mapped[frame] if stack else mapped)
    return samples, check_alpha(samples, replace(plain_metadata(one), frames=frames))


def write(file: BinaryIO, samples: Pixels, metadata: Metadata) -> None:
    many_channels = samples.ndim == 3 and samples.shape[2] > 4  # would read back as a stack
    np.save(file, samples[np.newaxis] if many_channels else samples, allow_pickle=False)
