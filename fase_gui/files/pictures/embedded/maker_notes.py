"""Removes previews from a camera's maker notes, and leaves the rest valid.

The layouts and tag numbers are facts from ExifTool's tag tables (Phil Harvey).
"""

import io
import struct
from typing import NamedTuple

from fase_gui.files.pictures.embedded.directories import (
    POINTER,
    VALUE_SIZES,
    DirectoryEntry,
    DirectoryReader,
    byte_order,
)
from fase_gui.files.pictures.embedded.previews import (
    SMALLEST_PREVIEW,
    could_hold_picture,
    has_picture_signature,
)
from fase_gui.files.pictures.picture import Dropped


class MakerNoteLayout(NamedTuple):
    """How one maker's notes begin, and where their directory and offsets are."""

    header: bytes
    directory: int  # where in the note the directory starts
    origin: int | None  # where in the note offsets count from; None for EXIF's own header
    order: int | str | None = None  # where the byte order is marked, or the order; None for EXIF's
    pointers: tuple[int, ...] = ()  # tags that locate a preview or a further directory
    make: bytes = b""


_SONY_PREVIEW = (0x0081, 0x0088, 0x0089, 0x2001)
_LAYOUTS = (
    MakerNoteLayout(b"Nikon\0\2", 18, 10, 10, (0x0011, 0x0E10)),
    MakerNoteLayout(b"Apple iOS\0", 14, 0, 12),
    MakerNoteLayout(b"FUJIFILM\x0c\0\0\0", 12, 0, "<"),
    MakerNoteLayout(b"PENTAX \0", 10, 0, 8, (2, 3, 4)),
    MakerNoteLayout(b"Panasonic\0\0\0", 12, None),
    MakerNoteLayout(b"SONY DSC \0", 12, None, None, _SONY_PREVIEW),
    MakerNoteLayout(b"", 0, None, None, _SONY_PREVIEW, b"SONY"),
    MakerNoteLayout(b"", 0, None, None, (0x0081, 0x0083, 0x00B6, 0x00D0), b"Canon"),
)
_LONGEST_TABLE = 16_384  # bytes


def clean_maker_note(
    note: DirectoryEntry, order: str, make: bytes, may_stay: bool, dropped: list[Dropped]
) -> tuple[bytes, bool]:
    """The note, empty if it goes, and whether it must stay at its offset. `may_stay` says whether it can."""
    layout = next((x for x in _LAYOUTS if note.value.startswith(x.header) and make.startswith(x.make)), None)
    if layout is None:
        text = note.value.rstrip(b"\0")
        if text.isascii() and text.decode().isprintable() and not could_hold_picture(text):
            return note.value, False
        dropped.append(Dropped("the maker notes", "preview"))
    elif layout.origin is None and not (may_stay and note.offset >= 8):
        dropped.append(Dropped("the maker notes, whose offsets would be wrong", "untrue"))
    else:
        try:
            return _without_previews(note, order, layout, dropped), layout.origin is None
        except ValueError:
            dropped.append(Dropped("the maker notes", "unreadable"))
    return b"", False


def _without_previews(
    note: DirectoryEntry, order: str, layout: MakerNoteLayout, dropped: list[Dropped]
) -> bytes:
    """The note without previews. Each value that is kept stays in its place, and the rest becomes 0."""
    content, start = note.value, layout.directory
    if layout.order is not None:
        order = layout.order if isinstance(layout.order, str) else byte_order(content[layout.order :])
    origin = -note.offset if layout.origin is None else layout.origin
    damage: list[Dropped] = []
    reader = DirectoryReader(io.BytesIO(bytes(max(-origin, 0)) + content[max(origin, 0) :]), order, damage)
    entries = reader.read(start - origin, parent=-1, skip=frozenset(layout.pointers)).entries
    end = start + 2 + 12 * len(entries)
    if damage or any(len(entry.value) > 4 and entry.offset + origin < end for entry in entries):
        raise ValueError("a value lies outside the note")

    cleaned, rest, rows = bytearray(len(content)), bytearray(content), []
    for number, entry in enumerate(entries):
        if entry.tag in layout.pointers or not _is_harmless(entry):
            continue
        rows.append(content[start + 2 + 12 * number :][:12])
        if len(entry.value) > 4:
            place = slice(entry.offset + origin, entry.offset + origin + len(entry.value))
            cleaned[place], rest[place] = entry.value, bytes(len(entry.value))
    unexplained = len(rest) - end - rest.count(0, end)
    if len(rows) == len(entries) and unexplained <= SMALLEST_PREVIEW and not has_picture_signature(content):
        return content
    dropped.append(Dropped("previews and opaque data in the maker notes", "preview"))
    table = content[:start] + struct.pack(order + "H", len(rows)) + b"".join(rows)
    cleaned[: len(table)] = table
    return bytes(cleaned)


def _is_harmless(entry: DirectoryEntry) -> bool:
    """Whether an entry holds no picture. Those are stored as bytes; wider numbers are settings."""
    if entry.type == POINTER:
        return False
    if VALUE_SIZES[entry.type] > 1 and len(entry.value) <= _LONGEST_TABLE:
        return not has_picture_signature(entry.value)
    return not could_hold_picture(entry.value)
