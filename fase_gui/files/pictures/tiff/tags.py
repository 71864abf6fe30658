"""Sorts a TIFF page's tags into the fields of Metadata, and says what they hold."""

import struct
from dataclasses import replace

from PIL.ExifTags import Base

from fase_gui.files.pictures.embedded.descriptions import (
    describe_page,
    describes_layout,
    is_ome,
    without_statistics,
)
from fase_gui.files.pictures.embedded.directories import (
    ASCII,
    BYTE,
    LONG,
    VALUE_SIZES,
    Directory,
    pack_directories,
    tag_title,
)
from fase_gui.files.pictures.embedded.exif import EXIF_PREFIX, clean_directory, exif_dpi, parse_exif
from fase_gui.files.pictures.embedded.photoshop import split_iptc
from fase_gui.files.pictures.embedded.previews import could_hold_picture
from fase_gui.files.pictures.picture import Dropped, Metadata, Pixels

XMP, IPTC, PHOTOSHOP, ICC = 700, 33723, 34377, 34675
GDAL_METADATA, GDAL_NODATA = 42112, 42113
GEOREFERENCING = {33550, 33922, 34264, 34735, 34736, 34737, 33920, 50844}
RESOLUTION = (Base.XResolution, Base.YResolution, Base.ResolutionUnit)
PIXEL_LAYOUT = frozenset(
    {254, 255, 256, 257, 258, 262, 266, 273, 277, 278, 279, 292, 293, 320, 324, 325, 338, 339, 347}
    | {*range(512, 522), 529, 530, 531, 532, 32995, 32996, 32997, 32998, 50674}
)
"""Tags that say how the source coded its pixels. The export has its own."""
STORAGE = (Base.Compression, Base.PlanarConfiguration, Base.Predictor, Base.TileWidth, Base.TileLength)
"""Tags that the writer takes as its options."""
LARGE_PREVIEWS = {330: "the reduced pictures (SubIFDs)", 37724: "Photoshop's layers"}

# What EXIF has a place for: names, dates, rights, colorimetry, ratings and Windows' fields.
_DESCRIPTIVE = {
    269,
    270,
    271,
    272,
    285,
    301,
    305,
    306,
    315,
    316,
    318,
    319,
    18246,
    18249,
    33432,
    *range(40091, 40096),
}
_IMAGEJ_COUNTS, _IMAGEJ_DATA = 50838, 50839
_SAMPLE_LIMITS = {280: False, 281: True, 340: False, 341: True}  # whether the tag is an upper limit
_NUMBER_CODES = {1: "B", 3: "H", 4: "I", 6: "b", 8: "h", 9: "i", 11: "f", 12: "d"}


def collect_metadata(page: Directory, metadata: Metadata, dropped: list[Dropped]) -> Metadata:
    """Adds a page's tags to `metadata`, which has its frame numbers already. `page` is changed."""
    dropped += [Dropped(title, "preview") for tag, title in LARGE_PREVIEWS.items() if page.find(tag)]
    iptc, resources = split_iptc(page.value(PHOTOSHOP))
    if iptc.startswith(page.value(IPTC)):
        page.remove(IPTC)  # it adds nothing, and ImageMagick cuts it short
    if page.find(IPTC) and iptc.rstrip(b"\0") not in (b"", page.value(IPTC).rstrip(b"\0")):
        dropped.append(Dropped("a second, different copy of IPTC", "unsupported"))
    metadata = replace(
        metadata,
        dpi=exif_dpi(page),
        icc=page.value(ICC),
        xmp=page.value(XMP).rstrip(b"\0"),
        iptc=page.value(IPTC) or iptc,
        photoshop=resources,
    )
    if metadata.frames > 1:
        page.remove(Base.PageNumber)
    imagej = _imagej_sections(page, metadata.frames > 1, dropped)
    page.remove(*PIXEL_LAYOUT, *LARGE_PREVIEWS, ICC, XMP, IPTC, PHOTOSHOP, _IMAGEJ_COUNTS, _IMAGEJ_DATA)
    for number, entry in enumerate(page.entries):
        if entry.tag == Base.ImageDescription:
            value = describe_page(entry.value, metadata.frame, metadata.frames, dropped)
            page.entries[number] = entry._replace(type=ASCII, value=value)
        elif entry.tag == GDAL_METADATA:
            page.entries[number] = entry._replace(type=ASCII, value=without_statistics(entry.value, dropped))
    clean_directory(page, dropped, may_stay=False)

    exif, rest = Directory(page.order, children=page.children), Directory(page.order)
    for entry in page.entries:
        if entry.value:
            descriptive = entry.tag in _DESCRIPTIVE and not describes_layout(entry.value)
            (exif if descriptive else rest).entries.append(entry)
    rest.put_numbers(_IMAGEJ_COUNTS, LONG, *map(len, imagej))
    rest.put(_IMAGEJ_DATA, BYTE, b"".join(imagej))
    packed = pack_directories(exif)
    return replace(
        metadata,
        exif=packed and EXIF_PREFIX + packed,
        tiff_tags=pack_directories(rest),
        dropped=tuple(dropped),
    )


def has_coordinates(tiff_tags: bytes) -> bool:
    """Whether the tags place the stored pixels on a map or a microscope's stage."""
    entries = parse_exif(tiff_tags, []).entries
    return any(entry.tag in GEOREFERENCING or is_ome(entry.value) for entry in entries)


def tag_titles(tiff_tags: bytes) -> list[str]:
    """What another format loses of these tags."""
    titles = []
    for tag, _, value, _ in parse_exif(tiff_tags, []).entries:
        only_shape = value.startswith(b'{"shape"') and value.count(b":") == 1
        if only_shape or tag in (*STORAGE, *RESOLUTION, Base.Orientation, Base.PageNumber):
            continue
        if tag in GEOREFERENCING:
            titles.append("the georeferencing")
        elif tag in (_IMAGEJ_COUNTS, _IMAGEJ_DATA) or value.startswith(b"ImageJ="):
            titles.append("ImageJ's scale and metadata")
        elif tag == Base.ImageDescription and not value.startswith(b"{"):
            titles.append("OME's pixel size and metadata")
        elif tag in (GDAL_NODATA, GDAL_METADATA):
            titles.append("the no-data value" if tag == GDAL_NODATA else "GDAL's metadata")
        else:
            titles.append(tag_title(tag))
    return titles


def without_broken_limits(tiff_tags: bytes, samples: Pixels, dropped: list[Dropped]) -> bytes:
    """Removes a declared smallest or largest value that the samples now pass."""
    tags = parse_exif(tiff_tags, dropped)
    for tag, upper in _SAMPLE_LIMITS.items():
        if (entry := tags.find(tag)) and entry.type in _NUMBER_CODES:
            count = len(entry.value) // VALUE_SIZES[entry.type]
            limits = struct.unpack(f"{tags.order}{count}{_NUMBER_CODES[entry.type]}", entry.value)
            limit = limits if count == samples[0, 0].size else limits[:1]
            if limits and (samples > limit if upper else samples < limit).any():
                tags.remove(tag)
                dropped.append(Dropped(tag_title(tag), "untrue"))
    return pack_directories(tags)


def _imagej_sections(page: Directory, stack: bool, dropped: list[Dropped]) -> list[bytes]:
    """The header and the sections of ImageJ's metadata that hold for one page."""
    data, counts = page.value(_IMAGEJ_DATA), page.value(_IMAGEJ_COUNTS)
    if not data:
        return []
    try:
        sizes = (size for (size,) in struct.iter_unpack(page.order + "I", counts))
        at = next(sizes)
        header, sections = [data[:4]], []
        for code, count in struct.iter_unpack(page.order + "II", data[4:at]):
            kind, parts = code.to_bytes(4), []
            for _ in range(count):
                parts.append(data[at : (at := at + next(sizes))])
            if stack and kind not in (b"info", b"prop"):
                dropped.append(Dropped("ImageJ's labels, colours and selections for the stack", "untrue"))
            elif any(could_hold_picture(part) and (kind, len(part)) != (b"luts", 768) for part in parts):
                dropped.append(Dropped("ImageJ's selections, overlays or binary data", "preview"))
            else:
                header.append(struct.pack(page.order + "II", code, count))
                sections += parts
    except (StopIteration, struct.error):
        dropped.append(Dropped("ImageJ's metadata", "unreadable"))
        return []
    return [b"".join(header), *sections] if sections else []
