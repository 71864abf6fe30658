"""A picture's Metadata as JSON, and back."""

import base64
from dataclasses import replace
from typing import Any

from PIL.ExifTags import IFD, Base

from fase_gui.files.pictures.embedded.directories import pack_directories
from fase_gui.files.pictures.embedded.exif import EXIF_PREFIX, parse_exif
from fase_gui.files.pictures.picture import (
    COLOUR_CHANNELS,
    DROP_REASONS,
    Dropped,
    Metadata,
    NativeChunk,
    decode_field,
    valid_dpi,
)

_BINARY = ("icc", "exif", "xmp", "iptc", "photoshop", "tiff_tags")


def encode_metadata(metadata: Metadata) -> dict[str, Any]:
    """The metadata as JSON, except `jpeg_stream`, which is large and is stored as an array."""

    def text(content: bytes) -> str:
        return base64.b64encode(content).decode()

    values = {name: value for name, value in vars(metadata).items() if name != "jpeg_stream"}
    return values | {
        **{name: text(values[name]) for name in _BINARY},
        "nodata": None if metadata.nodata is None else repr(float(metadata.nodata)),  # JSON has no NaN
        "png_colour": {kind: text(content) for kind, content in metadata.png_colour.items()},
        "chunks": [(kind, title, text(content)) for kind, title, content in metadata.chunks],
    }


def decode_metadata(entry: dict[str, Any], version: int) -> Metadata:
    """The metadata of a manifest. A wrong type raises, and what version 1 lacks gets its default."""
    plain = {
        name: typed(entry[name], type(default))
        for name, default in vars(Metadata()).items()
        if isinstance(default, str | int) and name in entry
    }
    white, nodata, cicp = entry["white"], entry.get("nodata"), entry.get("cicp")
    if white is not None and not 0 < typed(white, int) < 2**64:
        raise ValueError(f"white cannot be {white}")
    if plain["colour"] not in COLOUR_CHANNELS:
        raise ValueError(f"there is no colour model {plain['colour']!r}")
    if cicp is not None and not all(0 <= typed(code, int) < 256 for code in cicp):
        raise ValueError(f"CICP cannot be {cicp}")
    dropped = tuple(Dropped(typed(title, str), reason) for title, reason in entry.get("dropped", ()))
    if any(each.reason not in DROP_REASONS for each in dropped):
        raise ValueError("a reason for dropping metadata is unknown")
    binary: dict[str, Any] = {name: base64.b64decode(entry.get(name, "")) for name in _BINARY}
    metadata = Metadata(
        **plain,
        **binary,
        white=white,
        nodata=None if nodata is None else float(typed(nodata, str)),
        cicp=None if cicp is None else (cicp[0], cicp[1], cicp[2]),
        dpi=valid_dpi(entry["dpi"]),
        text={key: typed(value, str) for key, value in entry["text"].items()},
        png_colour={kind: base64.b64decode(content) for kind, content in entry["png_colour"].items()},
        jpeg_tables=tuple(tuple(map(int, table)) for table in entry["jpeg_tables"]),
        chunks=tuple(
            NativeChunk(typed(kind, str), typed(title, str), base64.b64decode(content))
            for kind, title, content in entry.get("chunks", ())
        ),
        dropped=dropped,
    )
    return _from_version_1(metadata) if version == 1 else metadata


def _from_version_1(metadata: Metadata) -> Metadata:
    """Migrate version 1, whose comments were Latin-1 and whose EXIF had its maker notes moved."""
    exif = parse_exif(metadata.exif, [])
    if (details := exif.children.get(IFD.Exif)) and details.find(Base.MakerNote):
        details.remove(Base.MakerNote)
        dropped = (Dropped("the maker notes, whose offsets would be wrong", "untrue"),)
        metadata = replace(metadata, exif=EXIF_PREFIX + pack_directories(exif), dropped=dropped)
    if metadata.format in ("JPEG", "GIF"):
        text = {key: decode_field(value.encode("latin-1", "replace")) for key, value in metadata.text.items()}
        metadata = replace(metadata, text=text)
    return metadata


def typed(value: Any, kind: type) -> Any:
    """`value`, if it is of exactly this type."""
    if type(value) is not kind:
        raise TypeError(f"{value!r:.40} is not of type {kind.__name__}")
    return value
