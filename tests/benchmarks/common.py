"""What the benchmarks share: the Kodak cases, timing, and writing tables into the docs."""

import os
import platform
import re
import sys
import time
from functools import cache
from pathlib import Path

import numpy as np
from PIL import Image

import fase
from fase.measures import psnr

DOCS = Path(__file__).parents[2] / "docs"
PATTERNS = ("blocks", "strokes", "holes")


def data(name):
    path = Path(os.environ.get("FASE_TEST_DATA", "")) / name
    if not path.exists():
        sys.exit(f"{path} is missing: FASE_TEST_DATA must name the folder with kodak/, masks/ and peers.csv")
    return path


@cache
def case(number, pattern, mode="L"):
    """Kodak picture `number`: the truth, the picture with its lost pixels zeroed, and the mask."""
    truth = np.asarray(Image.open(data(f"kodak/kodim{number:02}.png")).convert(mode))
    mask = np.asarray(Image.open(data(f"masks/{pattern}.png")).convert("L")) > 127
    mask = mask if mask.shape == truth.shape[:2] else np.ascontiguousarray(mask.T)
    damaged = truth.copy()
    damaged[mask] = 0
    return truth, damaged, mask


def filler(settings, workers=1):
    """A function of (picture, mask), like the peers'."""
    return lambda image, mask: fase.inpaint(
        image, mask, settings, channel_axis=2 if image.ndim == 3 else None, workers=workers
    )


def timed(function, *arguments):
    started = time.perf_counter()
    result = function(*arguments)
    return time.perf_counter() - started, result


def median_time(function, *arguments, repeats=5):
    """After one call to warm up."""
    function(*arguments)
    return float(np.median([timed(function, *arguments)[0] for _ in range(repeats)]))


def in_turns(calls, rounds):
    """Each call's median time. They take turns, so that a change in the machine's pace meets them all."""
    return np.median([[timed(call)[0] for call in calls] for _ in range(rounds)], axis=0)


def measure(fill, pattern, numbers=range(1, 25), mode="L"):
    """Each picture's PSNR over the lost pixels, and its seconds."""
    _, damaged, mask = case(1, "strokes", mode)
    fill(damaged[:48, :48].copy(), np.pad(np.ones((4, 4), bool), 22))
    rows = []
    for number in numbers:
        truth, damaged, mask = case(number, pattern, mode)
        seconds, result = timed(fill, damaged, mask)
        rows.append((psnr(result[mask], truth[mask], 255), seconds))
    return np.transpose(rows)


def processor():
    about = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.*)", about.read_text()) if about.exists() else None
    return named[1] if named else platform.processor() or platform.machine()


def table(header, rows):
    lines = [header, ["---", *["---:"] * (len(header) - 1)], *rows]
    return "".join("| " + " | ".join(map(str, line)) + " |\n" for line in lines)


def publish(name, text, page="benchmarks.md"):
    """Print a table, and put it between the page's markers for it."""
    print(text, flush=True)
    path = DOCS / page
    between = re.compile(rf"(?<=<!-- table: {name} -->\n).*?(?=<!-- end -->)", re.DOTALL)
    rewritten, count = between.subn(lambda _: text, path.read_text("utf-8"), count=1)
    assert count, f"{page} has no place for the table {name}"
    path.write_text(rewritten, "utf-8")
