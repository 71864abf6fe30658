"""Reads a JPEG's pixels, and sorts every segment, and what follows the picture, into its metadata."""

import io
import re
import struct
from dataclasses import replace
from typing import BinaryIO

from PIL import Image, JpegImagePlugin

from fase_gui.files.errors import Refusal
from fase_gui.files.limits import check_picture_size
from fase_gui.files.pictures.embedded.directories import parse_directories
from fase_gui.files.pictures.embedded.exif import EXIF_PREFIX, exif_dpi, parse_exif
from fase_gui.files.pictures.embedded.photoshop import split_iptc
from fase_gui.files.pictures.embedded.previews import could_hold_picture, text_could_hold_picture
from fase_gui.files.pictures.embedded.xmp import clean_xmp
from fase_gui.files.pictures.jpeg import segments as markers
from fase_gui.files.pictures.jpeg.segments import JpegSegment, join_segments, split_segments
from fase_gui.files.pictures.orientation import apply_declared_orientation
from fase_gui.files.pictures.picture import (
    TRAILING_DATA,
    Dropped,
    Metadata,
    NativeChunk,
    Pixels,
    check_frame,
    decode_field,
    printable,
    valid_dpi,
)
from fase_gui.files.pictures.pillow_images import image_samples

XMP_PREFIX = b"http://ns.adobe.com/xap/1.0/\0"
EXTENDED_XMP_PREFIX = b"http://ns.adobe.com/xmp/extension/\0"
ICC_PREFIX = b"ICC_PROFILE\0"
PHOTOSHOP_PREFIX = b"Photoshop 3.0\0"

_MPF_PREFIX, _MPF_ENTRIES, _MPF_MULTI_FRAME = b"MPF\0", 0xB002, 2
_PATCHABLE = (markers.BASELINE, markers.EXTENDED, markers.PROGRESSIVE)
_HIERARCHICAL = (0xC5, 0xC6, 0xC7, 0xCD, 0xCE, 0xCF)
_LOSSLESS = 0xC3
# Segments that hold or locate a further picture, by how they start.
_PREVIEW_SEGMENTS = {
    b"JFXX\0": "the JFIF thumbnail",
    b"FPXR\0": "the FlashPix preview",
    b"JP": "the content credentials or other JUMBF data",
    b"urn:iso:std:iso:ts:21496": "the HDR gain map",
    b"AROT\0": "the HDR gain map",
}


def read(file: BinaryIO, frame: int) -> tuple[Pixels, Metadata]:
    content = file.read()
    segments, end = split_segments(content)
    starts, dropped = _further_pictures(content, segments, end)
    check_frame(frame, len(starts))
    if frame:
        segments, end = split_segments(content, starts[frame])
    header = next((each for each in segments if each.marker in markers.FRAME_MARKERS), None)
    if header is None:
        raise Refusal("the file is damaged or truncated")
    bits, height, width, count = struct.unpack_from(">BHHB", header.content)
    if header.marker in _HIERARCHICAL or not height or count not in (1, 3, 4):
        kind = "a late height (DNL)" if not height else f"{count} components"
        raise Refusal(
            f"JPEG with {'hierarchical coding' if header.marker in _HIERARCHICAL else kind} is not supported"
        )
    check_picture_size(height, width, count, 1 + (bits > 8))
    coding, metadata = collect_metadata(segments, dropped)
    metadata = replace(metadata, colour={1: "grey", 3: "RGB", 4: "CMYK"}[count], frames=len(starts))
    stream = join_segments(coding)
    if not content.endswith(markers.EOI, 0, end):
        stream = stream.removesuffix(markers.EOI)  # or the decoder would make up what is missing
    if bits != 8 or header.marker == _LOSSLESS:
        import imagecodecs

        samples = imagecodecs.jpeg8_decode(stream)
        return apply_declared_orientation(samples, replace(metadata, white=2**bits - 1 if bits % 8 else None))
    with JpegImagePlugin.JpegImageFile(io.BytesIO(stream)) as image:
        metadata = replace(
            metadata,
            jpeg_tables=tuple(tuple(table) for _, table in sorted(image.quantization.items())),
            jpeg_subsampling=max(JpegImagePlugin.get_sampling(image), 0),
            jpeg_progressive=bool(image.info.get("progressive")),
            jpeg_stream=stream if header.marker in _PATCHABLE else b"",
        )
    return apply_declared_orientation(decode_stream(stream), metadata)


def decode_stream(stream: bytes) -> Pixels:
    """The samples as they are stored, with no orientation applied."""
    with Image.open(io.BytesIO(stream), formats=["JPEG"]) as image:
        check_picture_size(image.height, image.width)
        return image_samples(image)[0]


def collect_metadata(
    segments: list[JpegSegment], dropped: list[Dropped]
) -> tuple[list[JpegSegment], Metadata]:
    """The segments that a decoder needs, and what the others hold."""
    coding, chunks, comments, dpi = [], [], [], None
    parts: dict[bytes, list[bytes]] = {
        prefix: []
        for prefix in (EXIF_PREFIX[:5], XMP_PREFIX, EXTENDED_XMP_PREFIX, ICC_PREFIX, PHOTOSHOP_PREFIX)
    }
    for segment in segments:
        marker, content, _ = segment
        if marker == markers.COM:
            if text_could_hold_picture(content):
                dropped.append(Dropped("a comment", "preview"))
            else:
                chunks.append(NativeChunk(str(marker), "", content))
                comments.append(decode_field(content.rstrip(b"\0")))
        elif marker < markers.APP0:
            coding.append(segment)
        elif marker == markers.APP0 and content.startswith(b"JFIF\0") and len(content) >= 14:
            coding.append(JpegSegment(marker, content[:12] + b"\0\0"))
            unit, across, down = struct.unpack_from(">BHH", content, 7)
            dpi = valid_dpi([value * {1: 1, 2: 2.54}.get(unit, 0) for value in (across, down)])
            if len(content) > 18:  # Apple adds four letters
                dropped.append(Dropped("the JFIF thumbnail", "preview"))
        elif marker == markers.APP14 and content.startswith(b"Adobe") and len(content) >= 12:
            coding.append(JpegSegment(marker, content[:12]))
        elif prefix := next(filter(content.startswith, parts), None):
            parts[prefix].append(content[len(prefix) :])
        elif prefix := next(filter(content.startswith, _PREVIEW_SEGMENTS), None):
            dropped.append(Dropped(_PREVIEW_SEGMENTS[prefix], "preview"))
        elif not content.startswith(_MPF_PREFIX):
            label = re.match(rb"[A-Za-z][ -~]{2,23}(?=\0)", content)
            title = f"the APP{marker - markers.APP0} segment" + (f" {printable(label[0])}" if label else "")
            if could_hold_picture(content):
                dropped.append(Dropped(title, "preview"))
            else:
                chunks.append(NativeChunk(str(marker), title, content))
    exif, xmp, extended, icc, photoshop = parts.values()
    dropped += [
        Dropped(f"a second {name} segment", "unsupported")
        for name, x in (("EXIF", exif), ("XMP", xmp))
        if x[1:]
    ]
    chunks += _extended_xmp(extended, dropped)
    iptc, resources = split_iptc(b"".join(photoshop))
    first_exif = EXIF_PREFIX + exif[0][1:] if exif else b""
    return coding, Metadata(
        dpi=dpi or exif_dpi(parse_exif(first_exif, [])),
        icc=b"".join(part[2:] for part in sorted(icc, key=lambda part: part[:1])),
        exif=first_exif,
        xmp=xmp[0] if xmp else b"",
        iptc=iptc,
        photoshop=resources,
        text={"Comment": "\n".join(comments)} if any(comments) else {},
        chunks=tuple(chunks),
        dropped=tuple(dropped),
    )


def _extended_xmp(parts: list[bytes], dropped: list[Dropped]) -> list[NativeChunk]:
    """Kept whole or not at all, since the main packet holds its checksum."""
    whole = b"".join(part[40:] for part in sorted(parts, key=lambda part: part[36:40]))
    if clean_xmp(whole, dropped) != whole:
        dropped.append(Dropped("the extended XMP", "preview"))
        return []
    return [NativeChunk(str(markers.APP1), "the extended XMP", EXTENDED_XMP_PREFIX + part) for part in parts]


def _further_pictures(
    content: bytes, segments: list[JpegSegment], end: int
) -> tuple[list[int], list[Dropped]]:
    """Where each frame starts, and what else follows the first. Previews and gain maps are not frames."""
    starts = [0]
    for segment in segments:
        if segment.marker == markers.APP2 and segment.content.startswith(_MPF_PREFIX) and len(starts) == 1:
            try:
                index = parse_directories(segment.content[4:], [])
                entries = list(struct.iter_unpack(index.order + "III4x", index.value(_MPF_ENTRIES)))
            except (ValueError, struct.error):
                break
            origin = content.find(segment.content) + 4
            for kind, size, offset in entries[1:]:
                if kind >> 16 & 0xFF == _MPF_MULTI_FRAME and content.startswith(markers.SOI, origin + offset):
                    starts.append(origin + offset)
                    end = max(end, origin + offset + size)
            break
    rest = content[end:]
    found = {
        "the motion photo's video": b"ftyp" in rest,
        "the HDR gain map": any(word in rest for word in (b"hdrgm", b"HDRGainMap", b"ts:21496")),
    }
    titles = [title for title, there in found.items() if there]
    if not titles and rest.strip(b"\0\xff"):
        titles = ["a further picture after the first" if b"\xff\xd8\xff" in rest else TRAILING_DATA.title]
    return starts, [Dropped(title, "preview") for title in titles]
