"""PGM and PPM with more than 8 bits, which Pillow would rescale or reduce."""

import re
from dataclasses import replace
from typing import BinaryIO

import numpy as np

from fase_gui.files.errors import Refusal
from fase_gui.files.limits import check_picture_size
from fase_gui.files.pictures import common
from fase_gui.files.pictures.picture import Metadata, Pixels, check_frame, plain_metadata

_HEADER = re.compile(rb"P([2356])" + rb"(?:\s|#[^\r\n]*+)++(\d+)" * 3 + rb"\s")


def read(file: BinaryIO, frame: int) -> tuple[Pixels, Metadata]:
    header = _HEADER.match(file.read(1 << 16))
    if not header or not 255 < int(header[4]) < 65536:
        return common.read(file, frame, "PPM")
    kind, width, height, white = map(int, header.groups())
    shape = (height, width, 3 if kind in (3, 6) else 1)
    check_picture_size(*shape, 2)
    check_frame(frame, 1)
    count = height * width * shape[2]
    file.seek(header.end())
    if kind in (2, 3):
        values = np.array(re.sub(rb"#[^\r\n]*", b"", file.read()).split()[:count]).astype(np.uint16)
    else:
        values = np.fromfile(file, ">u2", count)
    if values.size < count:
        raise Refusal("the file is truncated")
    return values.reshape(shape), replace(plain_metadata(shape), white=white if white < 65535 else None)


def write(file: BinaryIO, samples: Pixels, metadata: Metadata) -> None:
    height, width = samples.shape[:2]
    if samples.dtype.kind == "b":
        file.write(f"P4\n{width} {height}\n".encode() + np.packbits(~samples, axis=1).tobytes())
        return
    white = max(metadata.white or np.iinfo(samples.dtype).max, int(samples.max()))
    file.write(f"P{5 if samples.ndim == 2 else 6}\n{width} {height}\n{white}\n".encode())
    file.write(samples.astype(samples.dtype.newbyteorder(">")).tobytes())
