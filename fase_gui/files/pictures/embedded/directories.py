"""Reads and writes TIFF's directories of tags, which EXIF and most maker notes use too.

Values stay the bytes that they were. Pillow's `Exif` decodes them, and writes back question marks for text
outside ASCII.
"""

import io
import struct
from dataclasses import dataclass, field
from typing import BinaryIO, NamedTuple

from PIL.ExifTags import IFD, TAGS

from fase_gui.files.pictures.picture import Dropped

BYTE, ASCII, SHORT, LONG, RATIONAL, UNDEFINED, POINTER = 1, 2, 3, 4, 5, 7, 13
VALUE_SIZES = {1: 1, 2: 1, 3: 2, 4: 4, 5: 8, 6: 1, 7: 1, 8: 2, 9: 4, 10: 8, 11: 4, 12: 8, 13: 4, 129: 1}
_LONG8, _POINTER8 = 16, 18
_SUBDIRECTORIES = {0: (IFD.Exif, IFD.GPSInfo), IFD.Exif: (IFD.Interop,)}
_MOST_ENTRIES = 4096
_MOST_BYTES = 64_000_000  # of all values together, since any number of entries can point to the same bytes


class DirectoryEntry(NamedTuple):
    """A tag, with its value as the file had it."""

    tag: int
    type: int
    value: bytes
    offset: int = 0  # where a value of more than 4 bytes was found


@dataclass
class Directory:
    """A TIFF directory (IFD): its entries, and the directories that it points to, by their tags."""

    order: str  # "<" or ">"
    entries: list[DirectoryEntry] = field(default_factory=list)
    children: dict[int, "Directory"] = field(default_factory=dict)
    has_next: bool = False

    def find(self, tag: int) -> DirectoryEntry | None:
        return next((entry for entry in self.entries if entry.tag == tag), None)

    def value(self, tag: int) -> bytes:
        entry = self.find(tag)
        return entry.value if entry else b""

    def numbers(self, tag: int) -> tuple[int, ...]:
        """The first few values of an integer tag. A rational is two of them."""
        entry = self.find(tag)
        code = entry and {BYTE: "B", SHORT: "H", LONG: "I", RATIONAL: "I"}.get(entry.type)
        if not entry or not code:
            return ()
        count = min(len(entry.value) // struct.calcsize(self.order + code), 16)
        return struct.unpack_from(f"{self.order}{count}{code}", entry.value)

    def remove(self, *tags: int) -> None:
        self.entries = [entry for entry in self.entries if entry.tag not in tags]

    def put(self, tag: int, kind: int, value: bytes) -> None:
        """Sets a tag. An empty value removes it."""
        self.remove(tag)
        if value:
            self.entries.append(DirectoryEntry(tag, kind, value))

    def put_numbers(self, tag: int, kind: int, *numbers: int) -> None:
        code = "H" if kind == SHORT else "I"
        self.put(tag, kind, struct.pack(f"{self.order}{len(numbers)}{code}", *numbers))

    def swap(self, first: int, second: int) -> None:
        other = {first: second, second: first}
        self.entries = [entry._replace(tag=other.get(entry.tag, entry.tag)) for entry in self.entries]


def tag_title(tag: int) -> str:
    return f"the tag {TAGS[tag]}" if tag in TAGS else f"tag {tag}"


class DirectoryReader:
    """Reads directories from a file, within its bounds. A directory that is not there is a ValueError."""

    def __init__(self, file: BinaryIO, order: str, dropped: list[Dropped], bigtiff: bool = False) -> None:
        self._file, self._order, self._dropped = file, order, dropped
        self._word = 8 if bigtiff else 4
        self._size = file.seek(0, io.SEEK_END)
        self._budget = min(4 * self._size, _MOST_BYTES)

    def read(self, offset: int, parent: int = 0, skip: frozenset[int] = frozenset()) -> Directory:
        """The directory at `offset`, which the tag `parent` points to. Tags in `skip` get no value."""
        word, count_size = self._word, 2 if self._word == 4 else 8
        count, entry_size = self._integer(self._bytes(offset, count_size)), 4 + 2 * word
        if count > _MOST_ENTRIES:
            raise ValueError("a directory has too many entries")
        table = self._bytes(offset + count_size, count * entry_size)
        directory = Directory(self._order, has_next=any(self._file.read(word)))
        layout = f"{self._order}HH{'I' if word == 4 else 'Q'}{word}s"
        for tag, kind, number, inline in struct.iter_unpack(layout, table):
            try:
                if tag in skip:
                    directory.entries.append(DirectoryEntry(tag, kind, b""))
                elif tag not in _SUBDIRECTORIES.get(parent, ()):
                    directory.entries.append(self._entry(tag, kind, number, inline))
                elif tag not in directory.children:
                    start = self._integer(inline if kind in (_LONG8, _POINTER8) else inline[:4])
                    directory.children[tag] = self.read(start, tag)
            except ValueError:
                self._dropped.append(Dropped(tag_title(tag), "unreadable"))
        return directory

    def _entry(self, tag: int, kind: int, number: int, inline: bytes) -> DirectoryEntry:
        if kind == _LONG8 and number == 1 and self._word == 8 and self._integer(inline) < 2**32:
            return DirectoryEntry(tag, LONG, struct.pack(self._order + "I", self._integer(inline)))
        if kind not in VALUE_SIZES:
            raise ValueError("an unknown type")
        size = number * VALUE_SIZES[kind]
        if size <= self._word:
            return DirectoryEntry(tag, kind, inline[:size])
        if size > self._budget:
            raise ValueError("too many bytes")
        value = self._bytes(self._integer(inline), size)
        self._budget -= size
        return DirectoryEntry(tag, kind, value, self._integer(inline))

    def _bytes(self, offset: int, size: int) -> bytes:
        if offset + size > self._size:
            raise ValueError("an offset is beyond the end")
        self._file.seek(offset)
        return self._file.read(size)

    def _integer(self, content: bytes) -> int:
        return int.from_bytes(content, "little" if self._order == "<" else "big")


def byte_order(mark: bytes) -> str:
    if mark[:2] not in (b"II", b"MM"):
        raise ValueError("no byte order")
    return "<" if mark[:2] == b"II" else ">"


def parse_directories(content: bytes, dropped: list[Dropped]) -> Directory:
    """The first directory of bytes that start with TIFF's header. Raises ValueError."""
    order = byte_order(content)
    start = int.from_bytes(content[4:8], "little" if order == "<" else "big")
    return DirectoryReader(io.BytesIO(content), order, dropped).read(start)


def pack_directories(directory: Directory, fixed: DirectoryEntry | None = None) -> bytes:
    """A directory behind TIFF's header. The value of the entry `fixed` stays at its offset."""
    if not directory.entries and not directory.children:
        return b""
    start, content = lay_out(directory, 8, fixed)
    mark = b"II" if directory.order == "<" else b"MM"
    return mark + struct.pack(directory.order + "HI", 42, start) + content


def lay_out(root: Directory, base: int, fixed: DirectoryEntry | None = None) -> tuple[int, bytes]:
    """The directory's offset, and the bytes to be written from the even offset `base`."""
    content = bytearray(bytes(fixed.offset - base) + fixed.value if fixed else b"")
    gap_start, gap_end = 0, fixed.offset - base if fixed else 0

    def place(value: bytes) -> int:
        nonlocal gap_start
        if gap_start + len(value) <= gap_end:
            start, gap_start = gap_start, gap_start + len(value) + len(value) % 2
        else:
            content.extend(bytes(len(content) % 2))
            start = len(content)
        content[start : start + len(value)] = value
        return start

    def write(directory: Directory) -> int:
        order, count = directory.order, len(directory.entries) + len(directory.children)
        start = place(bytes(2 + 12 * count + 4))
        rows = []
        for entry in directory.entries:
            inline = entry.value
            if len(inline) > 4:
                inline = struct.pack(order + "I", entry.offset if entry is fixed else base + place(inline))
            rows.append((entry.tag, entry.type, len(entry.value) // VALUE_SIZES[entry.type], inline))
        for tag, child in directory.children.items():
            rows.append((tag, LONG, 1, struct.pack(order + "I", write(child))))
        table = b"".join(struct.pack(order + "HHI4s", *row) for row in sorted(rows, key=lambda row: row[0]))
        content[start : start + 2 + len(table)] = struct.pack(order + "H", count) + table
        return base + start

    return write(root), bytes(content)
