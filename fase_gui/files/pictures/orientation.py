"""EXIF orientation is applied once, on reading, and then struck from the metadata."""

import re
from dataclasses import replace

from PIL import Image
from PIL.ExifTags import IFD, Base

from fase_gui.files.pictures.picture import Metadata, Pixels

_XMP_ORIENTATION = re.compile(rb"""(tiff:Orientation(?:=["']|>))[2-8]""")


def upright(samples: Pixels, metadata: Metadata, orientation: object) -> tuple[Pixels, Metadata]:
    if orientation in (5, 6, 7, 8):
        samples = samples.swapaxes(0, 1)
        if metadata.dpi:
            metadata = replace(metadata, dpi=(metadata.dpi[1], metadata.dpi[0]))
    if orientation in (2, 3, 6, 7):
        samples = samples[:, ::-1]
    if orientation in (3, 4, 7, 8):
        samples = samples[::-1]
    return samples, replace(metadata, xmp=_XMP_ORIENTATION.sub(rb"\g<1>1", metadata.xmp))


def upright_exif(exif: Image.Exif, orientation: object) -> bytes:
    """The EXIF block of the upright picture, without the thumbnail: that would show what was painted out."""
    if not exif:
        return b""
    if Base.Orientation in exif:
        exif[Base.Orientation] = 1
    details = exif.get_ifd(IFD.Exif)
    width, height = Base.ExifImageWidth, Base.ExifImageHeight
    if orientation in (5, 6, 7, 8) and width in details and height in details:
        details[width], details[height] = details[height], details[width]
    return exif.tobytes()
