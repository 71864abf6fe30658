"""Shared by the tests of picture files."""

import numpy as np
import pytest
import tifffile

from fase_gui.files.pictures import read_picture, write_picture


@pytest.fixture
def export(tmp_path):
    """export(source, suffix) paints over a small rectangle. Returns the file, the notes and the mask."""

    def paint_and_write(source, suffix=None, frame=0):
        picture = read_picture(source, frame)
        height, width = picture.size
        mask = np.zeros(picture.size, bool)
        mask[height // 3 : height // 3 + 5, width // 2 : width // 2 + 3] = True
        pixels = picture.pixels.copy()
        pixels[mask] = picture.pixels[0, 0]
        target = tmp_path / f"export{suffix or source.suffix}"
        return target, " ".join(write_picture(target, picture, pixels)), mask

    return paint_and_write


@pytest.fixture
def made(tmp_path):
    """made(name, bytes), or made(name, array, **tifffile's options), is the path of such a file."""

    def write(name, content, **options):
        if isinstance(content, bytes):
            (tmp_path / name).write_bytes(content)
        else:
            tifffile.imwrite(tmp_path / name, content, **options)
        return tmp_path / name

    return write
