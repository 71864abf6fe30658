"""WebP, which is always written without loss."""

import io
import struct
from dataclasses import replace
from typing import BinaryIO

from PIL import Image

from fase_gui.files.pictures.embedded.exif import EXIF_PREFIX
from fase_gui.files.pictures.embedded.previews import could_hold_picture
from fase_gui.files.pictures.orientation import apply_declared_orientation
from fase_gui.files.pictures.picture import TRAILING_DATA, Dropped, Metadata, NativeChunk, Pixels, printable
from fase_gui.files.pictures.pillow_images import read_frame

_PIXELS = (b"VP8X", b"VP8 ", b"VP8L", b"ALPH", b"ANIM", b"ANMF")
_HAS_ICC, _HAS_ALPHA, _HAS_EXIF, _HAS_XMP = 0x20, 0x10, 0x08, 0x04


def read(file: BinaryIO, frame: int) -> tuple[Pixels, Metadata]:
    samples, metadata = read_frame(file, frame, "WEBP")
    file.seek(0)
    return apply_declared_orientation(samples, collect_metadata(file.read(), metadata))


def collect_metadata(content: bytes, metadata: Metadata) -> Metadata:
    known: dict[bytes, bytes] = {}
    chunks, dropped = [], []
    at, end = 12, min(len(content), 8 + int.from_bytes(content[4:8], "little"))
    while at + 8 <= end:
        kind, size = struct.unpack_from("<4sI", content, at)
        body, at = content[at + 8 : at + 8 + size], at + 8 + size + size % 2
        kind = kind.replace(b"XMP\0", b"XMP ")  # ImageMagick's spelling
        title = f"the {printable(kind)} chunk"
        if kind in (b"ICCP", b"EXIF", b"XMP ") and kind not in known:
            known[kind] = body
        elif kind in _PIXELS:
            continue
        elif kind in known or could_hold_picture(body):
            dropped.append(Dropped(title, "preview"))
        else:
            chunks.append(NativeChunk(kind.decode("latin-1"), title, body))
    if content[at:].strip(b"\0"):
        dropped.append(TRAILING_DATA)
    exif = known.get(b"EXIF", b"").removeprefix(EXIF_PREFIX)
    return replace(
        metadata,
        icc=known.get(b"ICCP", b""),
        exif=exif and EXIF_PREFIX + exif,
        xmp=known.get(b"XMP ", b""),
        chunks=tuple(chunks),
        dropped=tuple(dropped),
    )


def write(file: BinaryIO, samples: Pixels, metadata: Metadata) -> None:
    image, bare = Image.fromarray(samples), io.BytesIO()
    # Without `exact`, the encoder replaces the colours of transparent pixels.
    image.save(bare, "WEBP", lossless=True, exact=True, quality=40)
    body = bare.getvalue()[12:]  # a single VP8L chunk
    after = [("EXIF", metadata.exif.removeprefix(EXIF_PREFIX))] if metadata.exif else []
    after += [("XMP ", metadata.xmp)] if metadata.xmp else []
    after += [(chunk.kind, chunk.content) for chunk in metadata.chunks]
    if after or metadata.icc:
        flags = (
            _HAS_ICC * bool(metadata.icc) | _HAS_EXIF * bool(metadata.exif) | _HAS_XMP * bool(metadata.xmp)
        )
        flags |= body[12] & _HAS_ALPHA  # VP8L's header happens to have it in the same bit
        header = bytes([flags, 0, 0, 0]) + b"".join((side - 1).to_bytes(3, "little") for side in image.size)
        profile = _chunk("ICCP", metadata.icc) if metadata.icc else b""
        body = b"".join([_chunk("VP8X", header), profile, body, *(_chunk(*each) for each in after)])
    file.write(_chunk("RIFF", b"WEBP" + body))


def _chunk(kind: str, content: bytes) -> bytes:
    return struct.pack("<4sI", kind.encode("latin-1"), len(content)) + content + bytes(len(content) % 2)
