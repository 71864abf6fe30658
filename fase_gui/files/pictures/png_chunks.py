"""PNG's chunks of metadata, known and unknown."""

import io
import struct
import zlib
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, BinaryIO

from fase_gui.files.pictures.cicp import notable_cicp
from fase_gui.files.pictures.embedded.exif import EXIF_PREFIX
from fase_gui.files.pictures.embedded.photoshop import join_iptc, split_iptc
from fase_gui.files.pictures.embedded.previews import could_hold_picture, text_could_hold_picture
from fase_gui.files.pictures.picture import (
    TRAILING_DATA,
    Dropped,
    Metadata,
    NativeChunk,
    decode_field,
    printable,
    valid_dpi,
)

LONGEST_TEXT = 32 * 1024 * 1024

_INCH = 0.0254  # metres
_PIXELS = ("IHDR", "PLTE", "tRNS", "IDAT", "IEND", "acTL", "fcTL", "fdAT", "iCCP")  # read by the decoder
_COLOUR = ("gAMA", "cHRM", "sRGB", "cICP")
_TEXT = ("tEXt", "zTXt", "iTXt")
# Marked as depending on the pixels, but still true after a fill. The first two depend on the colour type.
_STILL_TRUE = ("bKGD", "sBIT", "tIME", "pCAL", "sCAL", "sTER", "mDCV", "cLLI", "mDCv", "cLLi")
_XMP_KEY = "XML:com.adobe.xmp"
_PROFILE_KEY = "Raw profile type "  # ImageMagick's and GIMP's hexadecimal text


def collect_metadata(file: BinaryIO, metadata: Metadata, recoded: bool) -> Metadata:
    """Adds what the chunks hold. `recoded` says that an export will have another colour type or depth."""
    fields: dict[str, Any] = {"text": {}, "png_colour": {}}
    chunks, dropped, budget = [], [], 2 * LONGEST_TEXT
    for kind, content in _chunks(file):
        title = f"the {kind} chunk" if kind else TRAILING_DATA.title
        if content is None:
            dropped.append(Dropped(title, "preview"))
        elif kind in _TEXT:
            try:
                key, value = _parse_text(kind, content, min(budget, LONGEST_TEXT))
                budget -= len(value)
                if embedded := _embedded(key, value):
                    fields = embedded | fields
                elif text_could_hold_picture(value):
                    dropped.append(Dropped(f"the text field {printable(key.encode())}", "preview"))
                else:
                    chunks.append(NativeChunk(kind, "", content))
                    fields["text"][key] = decode_field(value)
            except (ValueError, IndexError, zlib.error):
                budget -= 1000 * len(content)  # as much as it can have unpacked to
                dropped.append(Dropped("a text field", "unreadable"))
        elif kind in ("eXIf", "exIf"):
            fields["exif"] = EXIF_PREFIX + content.removeprefix(EXIF_PREFIX)
        elif kind == "pHYs" and content[8:] == b"\1":
            fields["dpi"] = valid_dpi([count * _INCH for count in struct.unpack_from(">II", content)])
        elif kind == "cICP" and content[2:] == b"\0\1" and (cicp := notable_cicp(*content[:3])):
            fields["cicp"] = cicp
        elif kind in _COLOUR and len(content) <= 32:
            fields["png_colour"][kind] = content
        elif could_hold_picture(content):
            dropped.append(Dropped("the content credentials" if kind == "caBX" else title, "preview"))
        elif kind[3].islower() or kind in _STILL_TRUE[2 * recoded :]:
            # A small last letter means that it is safe to copy.
            chunks.append(NativeChunk(kind, title, content))
        else:
            dropped.append(Dropped(title, "untrue"))
    return replace(metadata, **fields, chunks=tuple(chunks), dropped=tuple(dropped))


def pack_metadata(metadata: Metadata) -> bytes:
    """The chunks that go between the header and the pixels."""
    chunks = list(metadata.png_colour.items())
    if metadata.cicp:
        chunks.append(("cICP", bytes([*metadata.cicp[:2], 0, 1])))
    if metadata.icc:
        chunks.append(("iCCP", b"ICC profile\0\0" + zlib.compress(metadata.icc)))
    if metadata.dpi:
        chunks.append(("pHYs", struct.pack(">IIB", *(round(value / _INCH) for value in metadata.dpi), 1)))
    if metadata.exif:
        chunks.append(("eXIf", metadata.exif.removeprefix(EXIF_PREFIX)))
    if metadata.xmp:
        chunks.append(("iTXt", _XMP_KEY.encode() + bytes(5) + metadata.xmp))
    if metadata.iptc:
        chunks.append(_profile("iptc", join_iptc(metadata.iptc, b"")))
    if metadata.photoshop:
        chunks.append(_profile("8bim", metadata.photoshop))
    chunks += [(chunk.kind, chunk.content) for chunk in metadata.chunks]
    if not any(chunk.kind in _TEXT for chunk in metadata.chunks):
        for key, value in metadata.text.items():
            kind, separator = ("tEXt", bytes(1)) if value.isascii() else ("iTXt", bytes(5))
            chunks.append(
                (kind, key.encode("latin-1", "replace") + separator + value.encode(errors="replace"))
            )
    bodies = [kind.encode() + content for kind, content in chunks]
    return b"".join((len(body) - 4).to_bytes(4) + body + zlib.crc32(body).to_bytes(4) for body in bodies)


def _chunks(file: BinaryIO) -> Iterator[tuple[str, bytes | None]]:
    """Kind and content of each chunk of metadata, None for too long a one, and ("", None) for a trailer."""
    size, at, kind = file.seek(0, io.SEEK_END), 8, ""
    while kind != "IEND" and at + 12 <= size:
        file.seek(at)
        length, letters = struct.unpack(">I4s", file.read(8))
        if not letters.isalpha() or at + 12 + length > size:
            break
        kind, at = letters.decode(), at + 12 + length
        if kind not in _PIXELS:
            yield kind, file.read(length) if length <= LONGEST_TEXT else None
    if at + 12 <= size:
        yield "", None


def _parse_text(kind: str, content: bytes, most: int) -> tuple[str, bytes]:
    key, value = content.split(b"\0", 1)
    packed = kind == "zTXt" or (kind == "iTXt" and value[0])
    if kind != "tEXt":
        value = value[1:] if kind == "zTXt" else value[2:].split(b"\0", 2)[2]
    if packed:
        unpacker = zlib.decompressobj()
        value = unpacker.decompress(value, max(most, 1))
        if not unpacker.eof or unpacker.unused_data:
            raise ValueError("the text is too long, or damaged")
    return key.decode("latin-1"), value


def _embedded(key: str, value: bytes) -> dict[str, bytes]:
    """The fields of Metadata that a text chunk carries, if it is of such a kind."""
    if key == _XMP_KEY:
        return {"xmp": value}
    name = key.removeprefix(_PROFILE_KEY).lower()
    if not key.startswith(_PROFILE_KEY) or name not in ("exif", "app1", "xmp", "icc", "icm", "iptc", "8bim"):
        return {}
    content = bytes.fromhex(value.split(b"\n", 3)[3].decode())
    if name in ("iptc", "8bim"):
        iptc, resources = split_iptc(content) if content.startswith(b"8BIM") else (content, b"")
        return {field: part for field, part in (("iptc", iptc), ("photoshop", resources)) if part}
    if name in ("exif", "app1"):
        return {"exif": EXIF_PREFIX + content.removeprefix(EXIF_PREFIX)}
    return {"xmp" if name == "xmp" else "icc": content}


def _profile(name: str, content: bytes) -> tuple[str, bytes]:
    lines = content.hex("\n", -36)
    text = f"\n{name}\n{len(content):8}\n{lines}\n"
    return "zTXt", f"{_PROFILE_KEY}{name}\0\0".encode() + zlib.compress(text.encode())
