"""Every dictionary's PSNR and time on the Kodak pictures, written into docs/dictionaries.md.

FASE_TEST_DATA=folder python tests/benchmarks/dictionaries.py [--pictures N]
"""

import os

# BLAS reads these once, when numpy loads.
os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1", MKL_NUM_THREADS="1")

import argparse
import platform
import re
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
from PIL import Image

import fase
from fase._dictionaries import kinds
from fase._dictionaries.make import for_picture
from fase._measures.quality import psnr

DOCS = Path(__file__).parents[2] / "docs" / "dictionaries.md"
TABLE = re.compile(r"(?<=<!-- table: dictionaries -->\n).*?(?=<!-- end -->)", re.DOTALL)
UNIONS = ["dct+wht", "dft+bdft"]


def cases(folder, count):
    """Each picture's luma with the `blocks` mask."""
    mask = np.asarray(Image.open(folder / "masks" / "blocks.png").convert("L")) > 127
    for path in sorted((folder / "kodak").glob("kodim*"))[:count]:
        luma = np.asarray(Image.open(path).convert("L"))
        yield luma, mask if mask.shape == luma.shape else mask.T


def measure(name, pictures):
    """The number of functions, and each picture's PSNR and seconds."""
    settings = replace(fase.PRESETS["paper"], dictionary=name)
    fase.inpaint(np.eye(24), np.eye(24)[::-1], replace(settings, window=16, block=4), workers=1)  # compiles
    qualities, seconds = [], []
    for luma, mask in pictures:
        damaged = np.where(mask, 0, luma)
        started = time.perf_counter()
        result = fase.inpaint(damaged, mask, settings, workers=1)
        seconds.append(time.perf_counter() - started)
        qualities.append(psnr(result[mask], luma[mask], 255))
    count = len(for_picture(name, (settings.window,) * 2, damaged[..., None], mask))
    return count, np.array(qualities), seconds


def processor():
    about = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.*)", about.read_text()) if about.exists() else None
    return named[1] if named else platform.processor() or platform.machine()


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--pictures", type=int, metavar="N", help="try the first N, and leave the docs alone")
    count = parser.parse_args().pictures
    folder = Path(os.environ.get("FASE_TEST_DATA", ""))
    if not (folder / "masks" / "blocks.png").exists() or not (pictures := list(cases(folder, count))):
        parser.error("FASE_TEST_DATA must name the folder that holds kodak/ and masks/")

    lines = [
        "| Dictionary | Functions | PSNR (dB) | Pictures on which it beats the DFT | Seconds a picture |",
        "| --- | ---: | ---: | ---: | ---: |",
    ]
    print(*lines, sep="\n")
    fourier = measure("dft", pictures)
    for name in [*kinds(), *UNIONS]:
        functions, qualities, seconds = fourier if name == "dft" else measure(name, pictures)
        wins = "" if name == "dft" else np.count_nonzero(qualities > fourier[1])
        lines.append(
            f"| `{name}` | {functions:,} | {qualities.mean():.2f} | {wins} | {np.mean(seconds):.2f} |"
        )
        print(lines[-1], flush=True)
    if count is None:
        lines += ["", f"Means over {len(pictures)} pictures, on one thread of: {processor()}.", ""]
        DOCS.write_text(TABLE.sub(lambda _: "\n".join(lines), DOCS.read_text("utf-8")), "utf-8")


if __name__ == "__main__":
    main()
