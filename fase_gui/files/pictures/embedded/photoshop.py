"""Photoshop's image resources, and the IPTC records that are usually kept among them."""

import struct
from collections.abc import Iterator

from fase_gui.files.pictures.embedded.previews import (
    could_hold_picture,
    has_picture_signature,
    text_could_hold_picture,
)
from fase_gui.files.pictures.picture import Dropped

_IPTC, _IPTC_DIGEST, _THUMBNAILS = 0x0404, 0x0425, (0x0409, 0x040C)
# The working path, guides, slices, saved paths, the clipping path's name and the paths' origin.
_GEOMETRY = {0x0401, 0x0408, 0x041A, *range(2000, 3001)}
# Halftones, transfer functions, ICC, layer groups and comps, and print settings.
_SETTINGS = {0x03F5, 0x03F8, 0x040F, 0x0402, 0x0429, 0x0430, 0x043A, 0x043B}
# IPTC's rasterised caption and preview. Records 7 to 9 hold the object itself.
_IPTC_PICTURES = {(2, 125), (2, 200), (2, 201), (2, 202)}


def split_iptc(resources: bytes) -> tuple[bytes, bytes]:
    """The IPTC records, and the other resources."""
    iptc, rest, end = [], [], 0
    for code, whole, content in _resources(resources):
        end += len(whole)
        if code == _IPTC:
            iptc.append(content)
        else:
            rest.append(whole)
    return b"".join(iptc), b"".join(rest) + resources[end:]


def join_iptc(iptc: bytes, resources: bytes) -> bytes:
    head = struct.pack(">4sHHI", b"8BIM", _IPTC, 0, len(iptc))
    return (head + iptc + bytes(len(iptc) % 2) if iptc else b"") + resources


def clean_resources(resources: bytes, dropped: list[Dropped], *, turned: bool, iptc_changed: bool) -> bytes:
    """The resources without previews. `turned` says that the export's pixels are turned or mirrored."""
    kept, end = [], 0
    for code, whole, content in _resources(resources):
        end += len(whole)
        known = code in _GEOMETRY or code in _SETTINGS
        if code in _THUMBNAILS:
            dropped.append(Dropped("Photoshop's thumbnail", "preview"))
        elif turned and code in _GEOMETRY:
            dropped.append(Dropped("Photoshop's paths, guides and slices", "untrue"))
        elif has_picture_signature(content) if known else could_hold_picture(content):
            dropped.append(Dropped(f"Photoshop's resource {code}", "preview"))
        elif not (iptc_changed and code == _IPTC_DIGEST):
            kept.append(whole)
    if any(resources[end:]):
        dropped.append(Dropped("part of Photoshop's resources", "unreadable"))
    return b"".join(kept)


def clean_iptc(iptc: bytes, dropped: list[Dropped]) -> bytes:
    kept, at = [], 0
    while at + 5 <= len(iptc) and iptc[at] == 0x1C:
        record, dataset, size = struct.unpack_from(">BBH", iptc, at + 1)
        start = at + 5
        if size & 0x8000:  # the length of the length
            start += size & 0x7FFF
            size = int.from_bytes(iptc[at + 5 : start])
        if start + size > len(iptc):
            break
        if (
            record > 2
            or (record, dataset) in _IPTC_PICTURES
            or text_could_hold_picture(iptc[start : start + size])
        ):
            dropped.append(Dropped("IPTC's preview or binary data", "preview"))
        else:
            kept.append(iptc[at : start + size])
        at = start + size
    if any(iptc[at:]):
        dropped.append(Dropped("part of IPTC", "unreadable"))
        return b"".join(kept)
    return b"".join(kept) + iptc[at:] if kept else b""


def _resources(content: bytes) -> Iterator[tuple[int, bytes, bytes]]:
    """The code, all the bytes and the content of each resource, up to the first damaged one."""
    at = 0
    while content[at : at + 4] == b"8BIM" and at + 12 <= len(content):
        start = at + 6 + (content[at + 6] + 2 & ~1) + 4  # past a padded name and the size
        end = start + int.from_bytes(content[start - 4 : start])
        if end > len(content):
            return
        padding = (end - start) % 2
        yield int.from_bytes(content[at + 4 : at + 6]), content[at:end] + bytes(padding), content[start:end]
        at = end + padding
