"""A decoder's crash costs one file, and nothing else."""

import os

import numpy as np
import pytest
from PIL import Image

from fase_gui.cli import main
from fase_gui.files import isolation
from fase_gui.files.errors import Refusal
from fase_gui.files.isolation import run_isolated
from fase_gui.files.pictures import reading


def test_one_child_serves_many_calls_and_what_it_prints_does_no_harm():
    child = run_isolated(os.getpid)
    assert run_isolated(os.write, 1, b"a decoder's warning") == 19
    with pytest.raises(Refusal, match="not enough memory"):
        run_isolated(bytearray, 2**62)
    assert run_isolated(os.getpid) == child != os.getpid()


def test_a_crash_on_one_file_leaves_the_rest_of_a_batch(tmp_path, monkeypatch, capsys):
    def crash_on_b(function, source, *arguments):
        return (
            run_isolated(os._exit, 139) if source.stem == "b" else run_isolated(function, source, *arguments)
        )

    monkeypatch.setattr(reading, "run_isolated", crash_on_b)
    (tmp_path / "in").mkdir()
    for name in "abc":
        Image.fromarray(np.full((24, 24), 90, np.uint8)).save(tmp_path / f"in/{name}.png")
    words = ["inpaint", f"{tmp_path}/in", "--pattern", "block", "--workers", "1", "-o", f"{tmp_path}/out"]
    assert main(words) == 1
    assert "b.png: its decoder crashed" in " ".join(capsys.readouterr().err.split())
    assert sorted(path.stem for path in (tmp_path / "out").iterdir()) == ["a", "c"]


def test_pictures_are_still_read_where_no_process_can_be_started(monkeypatch):
    monkeypatch.setattr(isolation, "_idle", [])
    monkeypatch.setattr(isolation.sys, "executable", "no-such-python")
    assert run_isolated(os.getpid) == os.getpid()
