"""Splits a JPEG file into its segments (ITU-T T.81, annex B)."""

import re
import struct
from typing import NamedTuple

from fase_gui.files.errors import Refusal

SOI, EOI = b"\xff\xd8", b"\xff\xd9"
BASELINE, EXTENDED, PROGRESSIVE = 0xC0, 0xC1, 0xC2
DHT, SOS, DQT, DRI, COM = 0xC4, 0xDA, 0xDB, 0xDD, 0xFE
APP0, APP1, APP2, APP13, APP14 = 0xE0, 0xE1, 0xE2, 0xED, 0xEE
FRAME_MARKERS = set(range(0xC0, 0xD0)) - {DHT, 0xC8, 0xCC}
LONGEST_CONTENT = 65533

_MARKER = re.compile(rb"\xff[\xc0-\xcf\xd9-\xfe]")  # not a stuffed zero, a restart or padding
_MOST_SEGMENTS = 20_000


class JpegSegment(NamedTuple):
    marker: int
    content: bytes
    scan: bytes = b""  # the entropy-coded data that follows SOS

    def pack(self) -> bytes:
        return struct.pack(">BBH", 0xFF, self.marker, len(self.content) + 2) + self.content + self.scan


def split_segments(content: bytes, start: int = 0) -> tuple[list[JpegSegment], int]:
    """The segments of the picture at `start`, and where it ends. Junk between them is skipped."""
    segments: list[JpegSegment] = []
    found = _MARKER.search(content, start + 2)
    while found and found[0] != EOI:
        marker, at = found[0][1], found.end()
        end = at + max(int.from_bytes(content[at : at + 2]), 2)
        if end > len(content) or len(segments) == _MOST_SEGMENTS:
            raise Refusal("the file is damaged or truncated")
        found = _MARKER.search(content, end)
        scan = content[end : found.start() if found else None] if marker == SOS else b""
        segments.append(JpegSegment(marker, content[at + 2 : end], scan))
    if not found and not any(segment.marker == SOS for segment in segments):
        raise Refusal("the file is truncated")
    return segments, found.end() if found else len(content)


def join_segments(segments: list[JpegSegment]) -> bytes:
    return b"".join([SOI, *(segment.pack() for segment in segments), EOI])
