"""Reads an AVIF or HEIC file's items and properties as metadata, and adds them to a new one."""

import math
import struct
from dataclasses import replace
from fractions import Fraction

from fase_gui.files.pictures.cicp import notable_cicp
from fase_gui.files.pictures.embedded.exif import EXIF_PREFIX
from fase_gui.files.pictures.embedded.previews import could_hold_picture
from fase_gui.files.pictures.heif.boxes import HeifMeta, boxes
from fase_gui.files.pictures.picture import TRAILING_DATA, Dropped, Metadata, NativeChunk, printable

DAMAGE = (ValueError, LookupError, ZeroDivisionError, struct.error)

_XMP_TYPE = b"application/rdf+xml"
_PICTURE_ITEMS = (b"av01", b"hvc1", b"grid", b"iden", b"iovl")
_ALPHA = (b"urn:mpeg:mpegB:cicp:systems:auxiliary:alpha", b"urn:mpeg:hevc:2015:auxid:1")
# Properties that a decoder uses up, and an encoder writes anew.
_CODING = (b"av1C", b"hvcC", b"ispe", b"pixi", b"clap", b"irot", b"imir", b"a1op", b"a1lx", b"lsel", b"colr")
_STRUCTURE = (
    b"ftyp",
    b"meta",
    b"mdat",
    b"moov",
    b"hdlr",
    b"dinf",
    b"pitm",
    b"iloc",
    b"iinf",
    b"iref",
    b"iprp",
    b"idat",
)
_TITLES = {b"pasp": "the pixel aspect ratio", b"clli": "the light levels", b"mdcv": "the mastering display"}


def collect_metadata(content: bytes, metadata: Metadata) -> Metadata:
    """Adds what describes the primary item. Without one, what the decoder put in `metadata` stays."""
    dropped = list(metadata.dropped)
    end = 0
    for kind, _, body, end in boxes(content):
        if kind not in _STRUCTURE and content[body:end].strip(b"\0"):
            title = "the motion photo's video" if kind == b"mpvd" else f"the {printable(kind)} box"
            dropped.append(
                Dropped(title, "preview" if could_hold_picture(content[body:end]) else "unsupported")
            )
    if content[end:].strip(b"\0"):
        dropped.append(TRAILING_DATA)
    if not metadata.cicp and (at := content.find(b"colrnclx")) >= 0 and metadata.frames > 1:
        metadata = _with_colour(content[at + 4 : at + 15], metadata)  # that of an animation's track
    try:
        if any(box[0] == b"meta" for box in boxes(content)):
            meta = HeifMeta(content)
            metadata = _with_items(meta, _with_properties(meta, metadata, dropped), dropped)
    except DAMAGE:
        dropped.append(Dropped("part of the metadata", "unreadable"))
    return replace(metadata, dropped=tuple(dict.fromkeys(dropped)))


def clean_aperture(content: bytes, size: tuple[int, ...]) -> tuple[slice, slice] | None:
    """The rows and columns that the `clap` property shows of a coded picture. Raises one of DAMAGE."""
    if b"clap" not in content:
        return None
    meta = HeifMeta(content)
    properties = dict(meta.properties_of(meta.primary))
    if b"clap" not in properties or struct.unpack(">4xII", properties[b"ispe"]) != (size[1], size[0]):
        return None  # there is none, or the decoder has applied it
    width, height, right, down = (Fraction(*pair) for pair in struct.iter_unpack(">iI", properties[b"clap"]))
    spans = []
    for whole, part, shift in ((size[0], height, down), (size[1], width, right)):
        start = math.floor((whole - part + 1) / 2 + shift)  # half a pixel rounds up
        if not 0 <= start < start + round(part) <= whole:
            raise ValueError("the crop lies outside the picture")
        spans.append(slice(start, start + round(part)))
    return spans[0], spans[1]


def with_metadata(bare: bytes, metadata: Metadata) -> bytes:
    """An encoder's file, with the metadata added. The encoders would rewrite EXIF, or take none."""
    meta = HeifMeta(bare)
    if metadata.icc:
        meta.add_property(b"colr", b"prof" + metadata.icc)
    present = {kind for kind, _ in meta.properties_of(meta.primary)}
    for chunk in metadata.chunks:
        if (kind := chunk.kind.encode("latin-1")) not in present:
            meta.add_property(kind, chunk.content)
    if metadata.exif:
        meta.add_description(b"Exif", b"\0", len(EXIF_PREFIX).to_bytes(4) + metadata.exif)
    if metadata.xmp:
        meta.add_description(b"mime", b"XMP\0" + _XMP_TYPE + b"\0", metadata.xmp)
    return meta.pack_file()


def _with_colour(body: bytes, metadata: Metadata) -> Metadata:
    if body.startswith(b"nclx") and len(body) >= 10 and not any(body[4:10:2]):
        return replace(metadata, cicp=notable_cicp(*body[5:10:2]))
    return replace(metadata, icc=body[4:]) if body.startswith((b"prof", b"rICC")) else metadata


def _with_properties(meta: HeifMeta, metadata: Metadata, dropped: list[Dropped]) -> Metadata:
    chunks = []
    for kind, body in dict.fromkeys(meta.properties_of(meta.primary)):
        title = _TITLES.get(kind, f"the {printable(kind)} property")
        if kind == b"colr":
            metadata = _with_colour(body, metadata)
        elif kind in _CODING or (kind == b"pasp" and body[:4] == body[4:]):
            continue
        elif could_hold_picture(body):
            dropped.append(Dropped(title, "preview"))
        else:
            turned = kind == b"pasp" and metadata.orientation >= 5
            chunks.append(NativeChunk(kind.decode("latin-1"), title, body[4:] + body[:4] if turned else body))
    dropped += [
        Dropped(f"the {printable(kind)} box", "unsupported")
        for kind in meta.children
        if kind not in (*_STRUCTURE, b"grpl")  # groups of the items that are named below
    ]
    return replace(metadata, chunks=tuple(chunks))


def _with_items(meta: HeifMeta, metadata: Metadata, dropped: list[Dropped]) -> Metadata:
    tiles = {target for kind, _, targets in meta.references if kind == b"dimg" for target in targets}
    roles = {source: (kind, targets) for kind, source, targets in meta.references if kind != b"dimg"}
    found: dict[str, bytes] = {}
    for number, item in meta.items.items():
        role, targets = roles.get(number, (b"", [meta.primary]))
        is_xmp = item.kind == b"mime" and _XMP_TYPE in item.description
        if number == meta.primary or number in tiles or (role == b"cdsc" and meta.primary not in targets):
            continue
        if item.kind == b"Exif" and "exif" not in found:
            data = meta.data(item)
            found["exif"] = EXIF_PREFIX + data[4 + int.from_bytes(data[:4]) :].removeprefix(EXIF_PREFIX)
        elif is_xmp and "xmp" not in found:
            found["xmp"] = meta.data(item)
        elif role == b"thmb":
            dropped.append(Dropped("the thumbnail", "preview"))
        elif role == b"auxl":
            purpose = dict(meta.properties_of(number)).get(b"auxC", b"")[4:].split(b"\0")[0]
            if purpose not in _ALPHA:
                title = "the HDR gain map" if b"gainmap" in purpose else "a depth map or matte"
                dropped.append(Dropped(title, "preview"))
        elif item.kind == b"tmap":
            dropped.append(Dropped("the HDR gain map", "preview"))
        elif item.kind not in _PICTURE_ITEMS or metadata.frames == 1:
            dropped.append(Dropped(f"a further item ({printable(item.kind)})", "preview"))
    return replace(metadata, exif=found.get("exif", metadata.exif), xmp=found.get("xmp", metadata.xmp))
