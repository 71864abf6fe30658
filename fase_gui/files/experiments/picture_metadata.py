"""A picture's Metadata as JSON, and back."""

import base64
from typing import Any

from fase_gui.files.pictures.picture import (
    COLOUR_CHANNELS,
    DROP_REASONS,
    Dropped,
    Metadata,
    NativeChunk,
    valid_dpi,
)

_BINARY = ("icc", "exif", "xmp", "iptc", "photoshop", "tiff_tags")


def encode_metadata(metadata: Metadata) -> dict[str, Any]:
    """All but `jpeg_stream`, which is large and is stored as an array."""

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
    """Anything of the wrong type raises. What version 1 lacks gets its default."""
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
    dropped = tuple(Dropped(typed(title, str), reason) for title, reason in entry.get("dropped", ()))
    if any(each.reason not in DROP_REASONS for each in dropped):
        raise ValueError("a reason for dropping metadata is unknown")
    binary: dict[str, Any] = {name: base64.b64decode(entry.get(name, "")) for name in _BINARY}
    return Metadata(
        **plain,
        **binary,
        white=white,
        nodata=None if nodata is None else float(typed(nodata, str)),
        cicp=None if cicp is None else (typed(cicp[0], int), typed(cicp[1], int)),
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


def typed(value: Any, kind: type) -> Any:
    """`value`, if it is of exactly this type."""
    if type(value) is not kind:
        raise TypeError(f"{value!r:.40} is not of type {kind.__name__}")
    return value
