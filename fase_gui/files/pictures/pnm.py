"""PBM, PGM and PPM. Pillow would rescale or reduce any whose largest value is not 255."""

import re
from dataclasses import replace
from typing import BinaryIO

import numpy as np

from fase_gui.files.errors import Refusal
from fase_gui.files.limits import check_picture_size
from fase_gui.files.pictures.picture import (
    TRAILING_DATA,
    Metadata,
    Pixels,
    check_frame,
    decode_field,
    plain_metadata,
)
from fase_gui.files.pictures.pillow_images import read_frame

_NUMBER = rb"(?:\s|#[^\r\n]*+)++(\d{1,12})"
_HEADER = re.compile(rb"P([2356])" + _NUMBER * 3 + rb"\s")
_BITMAP_HEADER = re.compile(rb"P[14]" + _NUMBER * 2)
_COMMENT = re.compile(rb"# ?([^\r\n]*)")


def read(file: BinaryIO, frame: int) -> tuple[Pixels, Metadata]:
    head = file.read(1 << 16)
    header = _HEADER.match(head)
    samples, metadata = _read_levels(file, header, frame) if header else read_frame(file, frame, "PPM")
    header = header or _BITMAP_HEADER.match(head)
    comments = b"\n".join(_COMMENT.findall(header[0])) if header else b""
    return samples, replace(metadata, text={"Comment": decode_field(comments)} if comments else {})


def _read_levels(file: BinaryIO, header: re.Match[bytes], frame: int) -> tuple[Pixels, Metadata]:
    kind, width, height, white = map(int, header.groups())
    if not 0 < white < 65536:
        raise Refusal(f"the file is damaged: its largest value cannot be {white}")
    shape, dtype = (height, width, 3 if kind in (3, 6) else 1), np.dtype(">u2" if white > 255 else "u1")
    check_picture_size(*shape, dtype.itemsize)
    check_frame(frame, 1)
    count = height * width * shape[2]
    file.seek(header.end())
    content = file.read()
    if kind in (2, 3):
        values = np.fromiter((int(n[0]) for n in re.finditer(rb"\S+", _COMMENT.sub(b"", content))), dtype)
    else:
        values = np.frombuffer(content, dtype, len(content) // dtype.itemsize)
    if values.size < count:
        raise Refusal("the file is truncated")
    return values[:count].reshape(shape), replace(
        plain_metadata(shape),
        white=white if white < np.iinfo(dtype).max else None,
        dropped=(TRAILING_DATA,) * (values.size > count + 2),
    )


def write(file: BinaryIO, samples: Pixels, metadata: Metadata) -> None:
    comments = "".join(f"# {line}\n" for line in metadata.text.get("Comment", "").splitlines())
    size = f"{comments}{samples.shape[1]} {samples.shape[0]}\n".encode(errors="replace")
    if samples.dtype.kind == "b":
        file.write(b"P4\n" + size + np.packbits(~samples, axis=1).tobytes())
        return
    white = max(metadata.white or np.iinfo(samples.dtype).max, int(samples.max()))
    file.write(b"P%d\n%s%d\n" % (5 if samples.ndim == 2 else 6, size, white))
    file.write(samples.astype(">u2" if white > 255 else "u1").tobytes())
