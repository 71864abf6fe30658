"""Turns samples upright by their EXIF orientation, and back."""

from dataclasses import replace

from PIL.ExifTags import Base

from fase_gui.files.pictures.embedded.exif import parse_exif
from fase_gui.files.pictures.embedded.xmp import xmp_orientation
from fase_gui.files.pictures.picture import Metadata, Pixels


def apply_declared_orientation(samples: Pixels, metadata: Metadata) -> tuple[Pixels, Metadata]:
    """Applies the orientation that EXIF gives, or else XMP."""
    declared = parse_exif(metadata.exif, []).numbers(Base.Orientation)
    return apply_orientation(samples, metadata, declared[0] if declared else xmp_orientation(metadata.xmp))


def apply_orientation(samples: Pixels, metadata: Metadata, orientation: int) -> tuple[Pixels, Metadata]:
    if not 2 <= orientation <= 8:
        return samples, metadata
    dpi = metadata.dpi and orientation >= 5 and (metadata.dpi[1], metadata.dpi[0])
    return _turn(samples, orientation), replace(metadata, orientation=orientation, dpi=dpi or metadata.dpi)


def undo_orientation(samples: Pixels, orientation: int) -> Pixels:
    """Upright samples as the source stored them."""
    return _turn(samples, {6: 8, 8: 6}.get(orientation, orientation))  # the others are their own inverses


def _turn(samples: Pixels, orientation: int) -> Pixels:
    if orientation in (5, 6, 7, 8):
        samples = samples.swapaxes(0, 1)
    if orientation in (2, 3, 6, 7):
        samples = samples[:, ::-1]
    if orientation in (3, 4, 7, 8):
        samples = samples[::-1]
    return samples
