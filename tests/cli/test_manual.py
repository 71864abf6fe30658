"""The manual's commands run, and docs/commands.md names every option."""

import re
import shutil
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import fase
from fase_gui.cli.animate import animate
from fase_gui.cli.compare import compare
from fase_gui.cli.evaluate import evaluate
from fase_gui.cli.inpaint import inpaint

ROOT = Path(__file__).parents[2]
EXAMPLES = [
    example
    for page in ("README.md", "docs/commands.md", "docs/dictionaries.md")
    for example in re.findall(
        r"^(?:fase|python run.py) (\w+ .* --[^#\n]*)$", (ROOT / page).read_text("utf-8"), re.M
    )
]


def test_each_command_has_an_example():
    assert {example.split()[0] for example in EXAMPLES} == {"inpaint", "animate", "compare", "evaluate"}


@pytest.mark.parametrize("example", EXAMPLES)
def test_an_example_runs(run, photo, mask, qapp, example):
    for name in ("photo.jpg", "scan.tif"):
        Image.fromarray(photo).save(name)
    shutil.copy("mask.png", "scratches.png")
    for folder, source in (("photos", "photo.png"), ("masks", "mask.png")):
        Path(folder).mkdir()
        shutil.copy(source, f"{folder}/a.png")
    Path("docs").mkdir()
    shutil.copy(ROOT / "docs/tripod-mask.png", "docs")
    outcome = run(example)
    assert outcome.code == 0, outcome.err


def test_it_names_every_option():
    manual = (ROOT / "docs/commands.md").read_text("utf-8")
    flags = [option.opts for command in (inpaint, animate, compare, evaluate) for option in command.params]
    missing = [each for each in flags if each[0][0] == "-" and not any(f"`{flag}" in manual for flag in each)]
    assert not missing


def test_the_dictionary_that_the_manual_adds_fills_in_a_parabola():
    [example] = re.findall(r"```python\n(.*?)```", (ROOT / "docs/dictionaries.md").read_text("utf-8"), re.S)
    names = {}
    exec(example, names)
    signal, weights = np.linspace(-1, 1, 32) ** 2, np.ones(32)
    weights[15:17] = 0
    trace = fase.extrapolate(signal * weights, weights, names["KIND"].build((32,)), iterations=100)
    assert np.allclose(trace.model, signal, atol=0.02)
