"""docs/commands.md is true."""

import re
import shutil
from pathlib import Path

from PIL import Image

from fase_gui.cli.evaluate import evaluate
from fase_gui.cli.inpaint import inpaint

MANUAL = (Path(__file__).parents[2] / "docs/commands.md").read_text("utf-8")


def test_its_examples_run(run, photo, mask):
    Image.fromarray(photo).save("scan.tif")
    shutil.copy("mask.png", "scratches.png")
    for folder, source in (("photos", "photo.png"), ("masks", "mask.png")):
        Path(folder).mkdir()
        shutil.copy(source, f"{folder}/a.png")
    examples = re.findall(r"^fase ((?:inpaint|evaluate) .*)$", MANUAL, re.MULTILINE)
    assert examples
    for example in examples:
        assert run(example).code == 0, example


def test_it_names_every_option():
    flags = [option.opts for command in (inpaint, evaluate) for option in command.params]
    missing = [each for each in flags if each[0][0] == "-" and not any(f"`{flag}" in MANUAL for flag in each)]
    assert not missing
