from typing import NamedTuple

import numpy as np
import pytest
from PIL import Image

from fase_gui.cli import main
from fase_gui.files.samples import load_sample


class Outcome(NamedTuple):
    code: int
    out: list[str]
    err: list[str]


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Run `fase` in an empty folder. A string is split at spaces; anything else is one word."""
    monkeypatch.chdir(tmp_path)

    def run(*parts):
        code = main(
            [word for part in parts for word in (part.split() if isinstance(part, str) else [str(part)])]
        )
        out, err = capsys.readouterr()
        return Outcome(code, out.splitlines(), err.splitlines())

    return run


@pytest.fixture
def photo(tmp_path):
    pixels = load_sample("coffee").pixels[100:148, 200:264]
    Image.fromarray(pixels).save(tmp_path / "photo.png")
    return pixels


@pytest.fixture
def mask(tmp_path):
    lost = np.zeros((48, 64), bool)
    lost[20:27, 10:22] = lost[:3, 60:] = True
    Image.fromarray(lost).save(tmp_path / "mask.png")
    return lost
