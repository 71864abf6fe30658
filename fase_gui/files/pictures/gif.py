"""GIF, with its comments and application extensions."""

import io
from dataclasses import replace
from typing import Any, BinaryIO

import numpy as np
from PIL import Image

from fase_gui.files.pictures.embedded.previews import could_hold_picture
from fase_gui.files.pictures.picture import (
    TRAILING_DATA,
    Dropped,
    Metadata,
    NativeChunk,
    Pixels,
    decode_field,
    printable,
)
from fase_gui.files.pictures.pillow_images import read_frame

_EXTENSION, _IMAGE = b"!", b","
_CONTROL, _COMMENT = b"\xf9", b"\xfe"
_LOOPS = (b"NETSCAPE2.0", b"ANIMEXTS1.0")
_ICC, _XMP = b"ICCRGBG1012", b"XMP DataXMP"
# XMP is stored unbroken, and this ending leads a reader of sub-blocks to the end from wherever it lands.
_XMP_END = b"\1" + bytes(range(255, -1, -1)) + b"\0"


def read(file: BinaryIO, frame: int) -> tuple[Pixels, Metadata]:
    samples, metadata = read_frame(file, frame, "GIF")
    file.seek(0)
    return samples, collect_metadata(file.read(), metadata)


def collect_metadata(content: bytes, metadata: Metadata) -> Metadata:
    chunks, dropped, comments = [], [], []
    at = 13 + _palette_size(content[10:11])
    while (kind := content[at : at + 1]) in (_EXTENSION, _IMAGE):
        start, label, parts = at, content[at + 1 : at + 2], []
        at += 2 if kind == _EXTENSION else 11 + _palette_size(content[at + 9 : at + 10])
        while at < len(content) and content[at]:
            if kind == _EXTENSION:
                parts.append(content[at + 1 : at + 1 + content[at]])
            at += 1 + content[at]
        at += 1
        if not parts or label == _CONTROL or parts[0] in _LOOPS or at > len(content):
            continue
        title = "a comment" if label == _COMMENT else f"the extension {printable(parts[0][:11])}"
        if parts[0] == _XMP:
            metadata = replace(metadata, xmp=content[start + 14 : at].removesuffix(_XMP_END))
        elif parts[0] == _ICC:
            metadata = replace(metadata, icc=b"".join(parts[1:]))
        elif could_hold_picture(b"".join(parts)):
            dropped.append(Dropped(title, "preview"))
        elif label == _COMMENT:
            comments.append(decode_field(b"".join(parts)))
            chunks.append(NativeChunk("comment", "", content[start:at]))
        else:
            chunks.append(NativeChunk("extension", title, content[start:at]))
    if content[at + 1 :].strip(b"\0"):
        dropped.append(TRAILING_DATA)
    text = {"Comment": "\n".join(comments)} if comments else {}
    return replace(metadata, text=text, chunks=tuple(chunks), dropped=tuple(dropped))


def write(file: BinaryIO, samples: Pixels, metadata: Metadata) -> None:
    """Writes samples of at most 256 colours, of which at most one is transparent."""
    rgba = np.asarray(Image.fromarray(samples).convert("RGBA"))
    codes, indices = np.unique(rgba.view(np.uint32), return_inverse=True)
    palette = codes.view(np.uint8).reshape(-1, 4)
    image = Image.fromarray(indices.reshape(samples.shape[:2]).astype(np.uint8))
    image.putpalette(palette[:, :3].tobytes())
    clear = np.flatnonzero(palette[:, 3] == 0)
    options: dict[str, Any] = {"transparency": int(clear[0])} if clear.size else {}
    image.save(buffer := io.BytesIO(), "GIF", optimize=False, **options)

    extensions = [chunk.content for chunk in metadata.chunks]
    if metadata.text and not any(chunk.kind == "comment" for chunk in metadata.chunks):
        extensions.append(
            _EXTENSION + _COMMENT + _sub_blocks(metadata.text["Comment"].encode(errors="replace"))
        )
    if metadata.icc:
        extensions.append(b"!\xff\x0b" + _ICC + _sub_blocks(metadata.icc))
    if metadata.xmp:
        extensions.append(b"!\xff\x0b" + _XMP + metadata.xmp.replace(b"\0", b"") + _XMP_END)
    bare = buffer.getvalue()
    start = 13 + _palette_size(bare[10:11])
    file.write(b"".join([b"GIF89a", bare[6:start], *extensions, bare[start:]]))


def _palette_size(flags: bytes) -> int:
    return 6 << (flags[0] & 7) if flags and flags[0] & 0x80 else 0


def _sub_blocks(content: bytes) -> bytes:
    parts = (content[start : start + 255] for start in range(0, len(content), 255))
    return b"".join(bytes([len(part)]) + part for part in parts) + b"\0"
