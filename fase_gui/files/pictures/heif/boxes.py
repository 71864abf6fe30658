"""HEIF's `meta` box: the items of a file, their properties and where their data lies."""

import struct
from collections.abc import Iterator
from dataclasses import dataclass, field

_MOST_ENTRIES = 100_000


def boxes(content: bytes, at: int = 0) -> Iterator[tuple[bytes, int, int, int]]:
    """The kind, start, start of the body and end of each box, up to the first that does not fit."""
    while at + 8 <= len(content):
        size, kind = struct.unpack_from(">I4s", content, at)
        body = at + (16 if size == 1 else 8)
        size = int.from_bytes(content[at + 8 : body]) if size == 1 else size or len(content) - at
        if not body <= at + size <= len(content):
            return
        yield kind, at, body, at + size
        at += size


def child_boxes(content: bytes, at: int = 0) -> list[tuple[bytes, bytes]]:
    return [(kind, content[body:end]) for kind, _, body, end in boxes(content, at)]


def pack_box(kind: bytes, *parts: bytes) -> bytes:
    return (8 + sum(map(len, parts))).to_bytes(4) + kind + b"".join(parts)


class FieldReader:
    """Reads the big-endian integers of a box that starts with a version and flags. Raises ValueError."""

    def __init__(self, body: bytes) -> None:
        self._body, self.at = body, 0
        self.version, self.flags = self.take(1), self.take(3)

    def take(self, size: int) -> int:
        self.at += size
        if self.at > len(self._body):
            raise ValueError("a box is too short")
        return int.from_bytes(self._body[self.at - size : self.at])

    def count(self, size: int) -> range:
        return range(min(self.take(size), _MOST_ENTRIES))


@dataclass
class HeifItem:
    """A picture or a piece of metadata in a HEIF file."""

    kind: bytes = b""
    description: bytes = b""  # its name, and the content type of a `mime` item
    hidden: bool = False
    in_idat: bool = False
    extents: list[tuple[int, int]] = field(default_factory=list)  # offset and length
    properties: list[tuple[int, bool]] = field(default_factory=list)  # index from 1, and whether essential


class HeifMeta:
    """A file's `meta` box, to read or to add to. Raises ValueError or LookupError for a damaged one."""

    def __init__(self, content: bytes) -> None:
        self._content = content
        [(_, self._start, body, self._end)] = (box for box in boxes(content) if box[0] == b"meta")
        self.children = dict(child_boxes(content[body : self._end], 4))
        fields = FieldReader(self.children[b"pitm"])
        self.primary = fields.take(4 if fields.version else 2)
        self.items: dict[int, HeifItem] = {}
        self.references: list[tuple[bytes, int, list[int]]] = []  # kind, from, to
        self._added = b""
        self._read_items()
        self._read_locations()
        self._read_references()
        groups = child_boxes(self.children[b"iprp"])
        self.properties = child_boxes(dict(groups)[b"ipco"])
        for kind, associations in groups:
            if kind == b"ipma":
                self._read_associations(FieldReader(associations))

    def properties_of(self, item: int) -> list[tuple[bytes, bytes]]:
        return [self.properties[index - 1] for index, _ in self.items[item].properties if index]

    def data(self, item: HeifItem) -> bytes:
        source = self.children[b"idat"] if item.in_idat else self._content
        if sum(length for _, length in item.extents) > len(source):
            raise ValueError("an item is longer than its file")
        return b"".join(source[offset : offset + length] for offset, length in item.extents)

    def add_property(self, kind: bytes, body: bytes) -> None:
        """Gives the primary item a property, before those that transform it, as HEIF requires."""
        self.properties.append((kind, body))
        self.items[self.primary].properties.insert(0, (len(self.properties), False))

    def add_description(self, kind: bytes, description: bytes, data: bytes) -> None:
        """Adds an item of metadata about the primary one."""
        number, offset = max(self.items) + 1, len(self._content) + 8 + len(self._added)
        self.items[number] = HeifItem(kind, description, extents=[(offset, len(data))])
        self.references.append((b"cdsc", number, [self.primary]))
        self._added += data

    def pack_file(self) -> bytes:
        """The file with what was added. It must be a still picture with `meta` before its data."""
        meta = self._pack(len(self._pack(0)) - (self._end - self._start))
        added = pack_box(b"mdat", self._added) if self._added else b""
        return b"".join([self._content[: self._start], meta, self._content[self._end :], added])

    def _read_items(self) -> None:
        listing = self.children[b"iinf"]
        for _, body in child_boxes(listing, 8 if listing[0] else 6):
            fields = FieldReader(body)
            number, _ = fields.take(4 if fields.version > 2 else 2), fields.take(2)
            self.items[number] = HeifItem(
                fields.take(4).to_bytes(4), body[fields.at :], bool(fields.flags & 1)
            )

    def _read_locations(self) -> None:
        fields = FieldReader(self.children[b"iloc"])
        (offset_size, length_size), (base_size, index_size) = (divmod(fields.take(1), 16) for _ in range(2))
        wide = 4 if fields.version > 1 else 2
        for _ in fields.count(wide):
            item = self.items.setdefault(fields.take(wide), HeifItem())
            item.in_idat = bool(fields.version and fields.take(2) & 15)
            _, base = fields.take(2), fields.take(base_size)
            for _ in fields.count(2)[: None if offset_size + length_size else 1]:
                fields.take(index_size if fields.version else 0)
                item.extents.append((base + fields.take(offset_size), fields.take(length_size)))

    def _read_references(self) -> None:
        listing = self.children.get(b"iref", bytes(4))
        size = 4 if listing[0] else 2
        for kind, body in child_boxes(listing, 4):
            fields = FieldReader(bytes(4) + body)
            self.references.append((kind, fields.take(size), [fields.take(size) for _ in fields.count(2)]))

    def _read_associations(self, fields: FieldReader) -> None:
        size = 2 if fields.flags & 1 else 1
        for _ in fields.count(4):
            item = self.items.setdefault(fields.take(4 if fields.version else 2), HeifItem())
            for _ in fields.count(1):
                essential, index = divmod(fields.take(size), 1 << 8 * size - 1)
                item.properties.append((index, bool(essential)))

    def _pack(self, shift: int) -> bytes:
        """The box's bytes. `shift` is how far the data after it moves."""
        listing, locations, associations = [], [], []
        for number, item in sorted(self.items.items()):
            head = struct.pack(">BxxBHH", 2, item.hidden, number, 0)
            listing.append(pack_box(b"infe", head, item.kind, item.description))
            locations.append(struct.pack(">4H", number, item.in_idat, 0, len(item.extents)))
            locations += [
                struct.pack(">II", at + (0 if item.in_idat else shift), n) for at, n in item.extents
            ]
            if indices := [index | essential << 15 for index, essential in item.properties]:
                associations.append(struct.pack(f">HB{len(indices)}H", number, len(indices), *indices))
        references = [
            pack_box(kind, struct.pack(f">{2 + len(targets)}H", source, len(targets), *targets))
            for kind, source, targets in self.references
        ]
        count = len(self.items).to_bytes(2)
        children = self.children | {
            b"iinf": b"".join([bytes(4), count, *listing]),
            b"iloc": b"".join([b"\1\0\0\0\x44\0", count, *locations]),
            b"iprp": pack_box(b"ipco", *(pack_box(*each) for each in self.properties))
            + pack_box(b"ipma", b"\0\0\0\1", len(associations).to_bytes(4), *associations),
        }
        if references:
            children[b"iref"] = b"".join([bytes(4), *references])
        return pack_box(b"meta", bytes(4), *(pack_box(*each) for each in children.items()))
