"""A Huffman-coded JPEG of 8 bits as its quantised DCT coefficients, which are read and written exactly."""

import io
import itertools
import re
import struct
from dataclasses import dataclass
from functools import cache

import numpy as np
from PIL import Image

from fase_gui.files.arrays import Array
from fase_gui.files.pictures.jpeg import huffman
from fase_gui.files.pictures.jpeg.entropy import decode_scan, encode_scan
from fase_gui.files.pictures.jpeg.segments import (
    BASELINE,
    DHT,
    DQT,
    DRI,
    EXTENDED,
    PROGRESSIVE,
    SOS,
    JpegSegment,
    split_segments,
)

_RESTART = re.compile(rb"\xff[\xd0-\xd7]")
_MOST_SCANS = 100
_MOST_BLOCKS_IN_UNIT = 10


@dataclass(frozen=True)
class JpegComponent:
    """One colour component. Pairs are (down, across)."""

    identifier: int
    sampling: tuple[int, int]  # its blocks in a minimum coded unit
    step: tuple[int, int]  # pixels to a sample
    size: tuple[int, int]  # samples
    table: int  # the number of its quantisation table
    numbers: Array  # its blocks' indices as they lie in the picture, padded to whole units

    @property
    def visible(self) -> Array:
        """`numbers` without the blocks that only pad a unit."""
        return self.numbers[: -(-self.size[0] // 8), : -(-self.size[1] // 8)]


class JpegCoefficients:
    """A JPEG's quantised blocks. Reading a bad one raises ValueError, LookupError or struct.error."""

    def __init__(self, stream: bytes, size: tuple[int, int]) -> None:
        """`size` is the (height, width) that the stream must have, which bounds what is allocated."""
        segments, _ = split_segments(stream)
        [frame] = (each for each in segments if each.marker in (BASELINE, EXTENDED, PROGRESSIVE))
        if sum(each.marker == SOS for each in segments) > _MOST_SCANS:
            raise ValueError("too many scans")
        self.headers = [each for each in segments if each.marker not in (DHT, DRI, SOS)]
        self.components = _components(frame.content, size)
        self.blocks = np.zeros((sum(each.numbers.size for each in self.components), 64), np.int16)
        """In zigzag order, as are `quantisers`."""
        self.quantisers: dict[int, Array] = {}
        self._progressive = frame.marker == PROGRESSIVE
        self._interval = 0
        tables = dict(_standard_tables())
        for segment in segments:
            if segment.marker == DHT:
                tables.update(huffman.parse_tables(segment.content))
            elif segment.marker == DQT:
                self._read_quantisers(segment.content)
            elif segment.marker == DRI:
                self._interval = int.from_bytes(segment.content[:2])
            elif segment.marker == SOS:
                self._read_scan(segment, tables)

    def segments(self) -> list[JpegSegment]:
        """The coded picture: sequential or progressive as the source was, with new Huffman tables."""
        interleaved = sum(each.sampling[0] * each.sampling[1] for each in self.components)
        alone = [[each] for each in self.components]
        groups = [self.components] if interleaved <= _MOST_BLOCKS_IN_UNIT else alone
        scans = [(group, 0, 0 if self._progressive else 63) for group in groups]
        if self._progressive:
            scans += [(group, *band) for band in ((1, 5), (6, 63)) for group in alone]
        restarts = [JpegSegment(DRI, self._interval.to_bytes(2))] if self._interval else []
        return self.headers + restarts + [segment for scan in scans for segment in self._write_scan(*scan)]

    def _read_quantisers(self, content: bytes) -> None:
        at = 0
        while at < len(content):
            values = np.frombuffer(content, ">u2" if content[at] >> 4 else "u1", 64, at + 1)
            self.quantisers[content[at] & 15] = np.maximum(values, 1)
            at += 1 + values.nbytes

    def _read_scan(self, segment: JpegSegment, tables: dict[int, bytes]) -> None:
        count, by_identifier = segment.content[0], {each.identifier: each for each in self.components}
        chosen = list(struct.iter_unpack("BB", segment.content[1 : 1 + 2 * count]))
        first, last, precision = segment.content[1 + 2 * count :] if self._progressive else (0, 63, 0)
        if not 1 <= count <= len(self.components) or last > 63:
            raise ValueError("a damaged scan header")
        order, owners = _scan_order([by_identifier[identifier] for identifier, _ in chosen])
        keys = [key for _, numbers in chosen for key in (numbers >> 4, 0x10 | numbers & 15)]
        lookup = np.stack([huffman.decoding_lookup(tables.get(key, b"")) for key in keys])
        pieces = [piece.replace(b"\xff\0", b"\xff") for piece in _RESTART.split(segment.scan, len(order))]
        starts = np.cumsum([0, *map(len, pieces)], dtype=np.int64)
        data = np.frombuffer(b"".join([*pieces, bytes(8)]), np.uint8)
        interval, previous = self._interval or len(order), np.zeros(count, np.int64)
        decode_scan(
            data, starts, lookup, self.blocks, order, owners, previous,
            interval, first, last, precision > 15, precision & 15,
        )  # fmt: skip

    def _write_scan(self, components: list[JpegComponent], first: int, last: int) -> list[JpegSegment]:
        order, owners = _scan_order(components)
        interval = self._interval or len(order)
        ends = np.zeros(-(-len(order) // interval), np.int64)
        scan = self.blocks, order, owners, np.zeros(len(components), np.int64), interval, first, last
        counts = np.zeros((4, 256), np.int64)
        encode_scan(np.zeros(0, np.uint8), ends, counts, *scan)
        tables = [huffman.table_for(row) for row in counts]
        data = np.zeros(4 * int(counts.sum()) + len(ends) + 8, np.uint8)  # a symbol takes 31 bits at most
        encode_scan(data, ends, np.stack([huffman.encoding_lookup(table) for table in tables]), *scan)

        pieces = []
        for number, (start, end) in enumerate(itertools.pairwise([0, *ends.tolist()])):
            pieces += [
                data[start:end].tobytes().replace(b"\xff", b"\xff\0"),
                bytes([0xFF, 0xD0 + number % 8]),
            ]
        keys = (0x00, 0x10, 0x01, 0x11)
        used = [bytes([key]) + table for key, table in zip(keys, tables, strict=True) if any(table)]
        chosen = [value for n, each in enumerate(components) for value in (each.identifier, 0x11 if n else 0)]
        header = bytes([len(components), *chosen, first, last, 0])
        return [JpegSegment(DHT, b"".join(used)), JpegSegment(SOS, header, b"".join(pieces[:-1]))]


def _components(frame: bytes, size: tuple[int, int]) -> list[JpegComponent]:
    precision, height, width, count = struct.unpack_from(">BHHB", frame)
    rows = [
        (name, (both & 15, both >> 4), table) for name, both, table in struct.iter_unpack("BBB", frame[6:])
    ]
    if precision != 8 or (height, width) != size or count != len(rows) or count not in (1, 3, 4):
        raise ValueError("an unsupported frame")
    if count == 1:  # a lone component's sampling has no effect
        rows = [(rows[0][0], (1, 1), rows[0][2])]
    most = [max(sampling[axis] for _, sampling, _ in rows) for axis in (0, 1)]
    components, start = [], 0
    for identifier, (down, across), table in rows:
        if not (0 < down <= 4 and 0 < across <= 4) or most[0] % down or most[1] % across:
            raise ValueError("unsupported sampling")
        step = most[0] // down, most[1] // across
        shape = -(-height // (8 * most[0])) * down, -(-width // (8 * most[1])) * across
        numbers = np.arange(start, start + shape[0] * shape[1], dtype=np.int32).reshape(shape)
        samples = -(-height // step[0]), -(-width // step[1])
        components.append(JpegComponent(identifier, (down, across), step, samples, table, numbers))
        start += numbers.size
    return components


def _scan_order(components: list[JpegComponent]) -> tuple[Array, Array]:
    """The blocks of each unit of a scan, and the component that each of a unit's blocks belongs to."""
    if len(components) == 1:
        return components[0].visible.reshape(-1, 1).copy(), np.zeros(1, np.int64)
    parts = []
    for each in components:
        (rows, columns), (down, across) = each.numbers.shape, each.sampling
        units = each.numbers.reshape(rows // down, down, columns // across, across).swapaxes(1, 2)
        parts.append(units.reshape(-1, down * across))
    owners = np.repeat(np.arange(len(parts), dtype=np.int64), [part.shape[1] for part in parts])
    return np.ascontiguousarray(np.hstack(parts)), owners


@cache
def _standard_tables() -> dict[int, bytes]:
    """Annex K's Huffman tables, which libjpeg writes and a webcam's frames use without listing them."""
    file = io.BytesIO()
    Image.new("RGB", (1, 1)).save(file, "JPEG")
    segments, _ = split_segments(file.getvalue())
    return dict(huffman.parse_tables(b"".join(each.content for each in segments if each.marker == DHT)))
