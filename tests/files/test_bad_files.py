"""A bad file gets one line with its name and the cause, and a failed write harms nothing."""

import contextlib
import errno
import io
import os
import struct
import zlib

import numpy as np
import pytest
import tifffile
from PIL import Image

from fase_gui.files import atomic
from fase_gui.files.atomic import replacing
from fase_gui.files.csv_files import write_csv
from fase_gui.files.errors import FileError
from fase_gui.files.pictures import picture_from_array, read_picture, write_picture

NOISE = np.random.default_rng(0).integers(0, 256, (64, 64, 3), np.uint8)


def refusal(path):
    with pytest.raises(FileError) as caught:
        read_picture(path)
    message = str(caught.value)
    assert path.name in message
    assert "\n" not in message
    return message


@pytest.mark.parametrize(("content", "cause"), [(b"", "empty"), (b"Dear reader", "not a picture")])
def test_a_file_that_is_no_picture(content, cause, tmp_path):
    (tmp_path / "bad.png").write_bytes(content)
    assert cause in refusal(tmp_path / "bad.png")


def test_a_missing_file_a_folder_and_a_pipe(tmp_path):
    assert "file" in refusal(tmp_path / "gone.png")
    assert "folder" in refusal(tmp_path)
    if hasattr(os, "mkfifo"):
        os.mkfifo(tmp_path / "pipe.png")
        assert "not an ordinary file" in refusal(tmp_path / "pipe.png")


def test_an_unreadable_file(tmp_path, monkeypatch):
    def deny(*_):
        raise PermissionError(errno.EACCES, "Permission denied")

    (tmp_path / "theirs.png").write_bytes(b"x")
    monkeypatch.setattr(type(tmp_path), "open", deny)  # root may read anything
    assert "permission denied" in refusal(tmp_path / "theirs.png")


@pytest.mark.parametrize("depth", ["u1", "u2"])
@pytest.mark.parametrize("suffix", [".png", ".jpg", ".tif", ".webp", ".bmp", ".gif", ".avif", ".ppm", ".npy"])
def test_a_truncated_file(suffix, depth, tmp_path, capfd):
    path, picture = tmp_path / f"cut{suffix}", picture_from_array(NOISE.astype(depth), "noise")
    write_picture(path, picture, picture.pixels)
    content = path.read_bytes()
    for length in (20, len(content) // 2, len(content) * 9 // 10):
        path.write_bytes(content[:length])
        message = refusal(path)
        assert "truncated" in message or "damaged" in message
    assert capfd.readouterr().err == ""


def png_header(side):
    def chunk(kind, content):
        return (
            struct.pack(">I", len(content)) + kind + content + struct.pack(">I", zlib.crc32(kind + content))
        )

    return (
        b"\x89PNG\r\n\x1a\n"
        + chunk(b"IHDR", struct.pack(">IIBBBBB", side, side, 8, 2, 0, 0, 0))
        + chunk(b"IDAT", b"")
    )


def tiff_header(side):
    file = io.BytesIO()
    tifffile.imwrite(file, NOISE, metadata=None)
    file.seek(0)
    with tifffile.TiffFile(file) as tiff:
        for name in ("ImageWidth", "ImageLength", "RowsPerStrip"):
            tiff.pages.first.tags[name].overwrite(side)
    return file.getvalue()


def jpeg_header(side):
    file = io.BytesIO()
    Image.fromarray(NOISE).save(file, "JPEG")
    return file.getvalue().replace(b"\x08\0\x40\0\x40", struct.pack(">BHH", 8, side, side), 1)


def npy_header(side):
    file = io.BytesIO()
    np.lib.format.write_array_header_1_0(
        file, {"descr": "<f8", "fortran_order": False, "shape": (side, side)}
    )
    return file.getvalue()


def pgm_header(side):
    return f"P5 {side} {side} 65535 ".encode()


@pytest.mark.parametrize("side", [16_000, 60_000])
@pytest.mark.parametrize("header", [png_header, tiff_header, jpeg_header, npy_header, pgm_header])
def test_a_picture_beyond_the_limit_is_refused_from_its_header(header, side, tmp_path):
    (tmp_path / "huge").write_bytes(header(side))
    assert "too large" in refusal(tmp_path / "huge")


@pytest.mark.parametrize(
    ("array", "cause"),
    [
        (np.array([[{}, {}]]), "pickled"),
        (np.zeros(5), "no picture"),
        (np.zeros((0, 5)), "no pixels"),
        (np.zeros((4, 4), complex), "real numbers"),
    ],
)
def test_an_array_that_is_no_picture(array, cause, tmp_path):
    np.save(tmp_path / "array.npy", array)
    assert cause in refusal(tmp_path / "array.npy")


@pytest.mark.parametrize("failure", [OSError(errno.ENOSPC, "No space left on device"), KeyboardInterrupt()])
def test_a_failed_write_leaves_the_old_file_and_nothing_else(failure, tmp_path):
    def write():
        with replacing(tmp_path / "work.png") as file:
            file.write(b"half of the new")
            raise failure

    (tmp_path / "work.png").write_bytes(b"old")
    with pytest.raises(FileError if isinstance(failure, OSError) else KeyboardInterrupt):
        write()
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]


@pytest.mark.parametrize(
    ("name", "cause"), [("a.xyz", "must end in"), ("gone/a.png", "folder does not exist")]
)
def test_a_name_that_cannot_be_written(name, cause, tmp_path):
    with pytest.raises(FileError, match=cause):
        write_picture(tmp_path / name, picture_from_array(NOISE, "noise"), NOISE)


def test_csv_keeps_text_as_text_and_numbers_as_numbers(tmp_path):
    write_csv(tmp_path / "a.csv", ["=name", "dB"], [["@x", -1.5], [" +1", np.float64(2)], ['é, "b"', None]])
    lines = (tmp_path / "a.csv").read_text("utf-8-sig").splitlines()
    assert lines == ["'=name,dB", "'@x,-1.5", "' +1,2.0", '"é, ""b""",']


@pytest.mark.parametrize(("refusals", "content"), [(2, b"new"), (3, b"old")])
def test_a_file_that_another_program_holds_is_waited_for(refusals, content, tmp_path, monkeypatch):
    path, replace, left = tmp_path / "work.png", os.replace, [refusals]

    def held(draft, target):
        left[0] -= 1
        if left[0] >= 0:
            raise PermissionError(errno.EACCES, "Access is denied")
        replace(draft, target)

    path.write_bytes(b"old")
    monkeypatch.setattr(atomic, "_PAUSES", (0, 0))
    monkeypatch.setattr(type(path), "replace", held)
    with contextlib.suppress(FileError), replacing(path) as file:
        file.write(b"new")
    assert [each.read_bytes() for each in tmp_path.iterdir()] == [content]
