"""Reading and writing pictures at their full depth, with their metadata."""

from fase_gui.files.pictures.picture import Metadata, Picture, picture_from_array
from fase_gui.files.pictures.reading import READ_SUFFIXES, decode_picture, read_picture
from fase_gui.files.pictures.writing import WRITE_SUFFIXES, check_suffix, lossless_suffix, write_picture

__all__ = [
    "READ_SUFFIXES",
    "WRITE_SUFFIXES",
    "Metadata",
    "Picture",
    "check_suffix",
    "decode_picture",
    "lossless_suffix",
    "picture_from_array",
    "read_picture",
    "write_picture",
]
