"""Reading and writing pictures at their full depth, with their metadata."""

from fase_gui.files.pictures.formats import DEFAULT_QUALITY
from fase_gui.files.pictures.picture import Metadata, Picture, picture_from_array
from fase_gui.files.pictures.reading import READ_SUFFIXES, decode_picture, read_picture
from fase_gui.files.pictures.writing import (
    WRITE_SUFFIXES,
    check_suffix,
    compresses_afresh,
    lossless_suffix,
    write_picture,
)

__all__ = [
    "DEFAULT_QUALITY",
    "READ_SUFFIXES",
    "WRITE_SUFFIXES",
    "Metadata",
    "Picture",
    "check_suffix",
    "compresses_afresh",
    "decode_picture",
    "lossless_suffix",
    "picture_from_array",
    "read_picture",
    "write_picture",
]
