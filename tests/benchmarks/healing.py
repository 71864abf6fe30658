"""`heal` against G'MIC's PatchMatch and `best`, in colour: PSNR, texture error, speed and memory."""

import csv
import os
import shutil
import subprocess
import sys
import tempfile
import tracemalloc
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from common import case, data, filler, in_turns, publish, table, timed
from PIL import Image
from scipy import ndimage

import fase
from fase.measures import psnr, texture_error

HEAL = filler(fase.PRESETS["heal"])
#: G'MIC takes seconds for each Kodak picture, so it is timed on these.
TIMED_PICTURES = (1, 8, 15, 22)
#: From Debian's plasma-workspace-wallpapers and lomiri-wallpapers-16.04.
PHOTOGRAPHS = [
    *(
        f"wallpapers/{name}/contents/images/2560x1600.jpg"
        for name in ("BytheWater", "EveningGlow", "Path", "ColorfulCups", "OneStandsOut")
    ),
    "backgrounds/aitzgorri_by_Aitzol_Berasategi.jpg",
]
#: From the same packages, as a check on the figures for those.
MORE_PHOTOGRAPHS = [
    "backgrounds/picosdeeuropa_by_Aitzol_Berasategi.jpg",
    "wallpapers/ColdRipple/contents/images/2560x1600.jpg",
    "backgrounds/Dragonfly_by_Bolly.jpg",
    "backgrounds/Wine_by_Jakkub_Mede.jpg",
    "backgrounds/free_by_Peter_Nerlich.jpg",
    "backgrounds/friends_by_Aitzol_Berasategi.jpg",
    "backgrounds/seeding_by_Clements_Engelhardt.jpg",
    "backgrounds/sunset_by_Aitzol_Berasategi.jpg",
    "backgrounds/umang_by_Abhishek_Mudgal.jpg",
    "wallpapers/Kite/contents/images/2560x1600.jpg",
    "backgrounds/analogpattern_by_Peter_Nerlich.jpg",
    "wallpapers/DarkestHour/contents/images/2560x1600.jpg",
]


def gmic(image, mask):
    """The seconds that G'MIC's fill takes, without reading and writing the files, and its result."""
    if not shutil.which("gmic"):
        sys.exit("This benchmark needs the gmic command")
    with tempfile.TemporaryDirectory() as folder:
        Image.fromarray(image).save(f"{folder}/in.png", compress_level=1)
        Image.fromarray(mask.astype(np.uint8) * 255).save(f"{folder}/mask.png")

        def run(*fill):
            command = [
                "gmic",
                "v",
                "-1",
                "srand",
                "1",
                "in.png",
                "mask.png",
                *fill,
                "rm[1]",
                "c",
                "0,255",
                "o",
                "out.png",
            ]
            subprocess.run(command, cwd=folder, check=True, env={**os.environ, "OMP_NUM_THREADS": "1"})

        files = timed(run)[0]
        return timed(run, "inpaint_matchpatch[0]", "[1]")[0] - files, np.array(
            Image.open(f"{folder}/out.png")
        )


def scores(fill, truth, mask):
    """PSNR, texture error and seconds."""
    damaged = truth * ~mask[..., None]
    seconds, result = gmic(damaged, mask) if fill is gmic else timed(fill, damaged, mask)
    return psnr(result[mask], truth[mask], 255), texture_error(truth, result, mask, 255), seconds


def on_kodak(fill, pattern, numbers=range(1, 25)):
    return np.array([scores(fill, *case(number, pattern, "RGB")[::2]) for number in numbers])


def healing_kodak():
    HEAL(*case(1, "objects", "RGB")[1:])
    rows = []
    for pattern in "objects", "holes", "strokes":
        for name in "heal", "best":
            found = on_kodak(filler(fase.PRESETS[name]), pattern)
            cells = [f"{each[:, 0].mean():.2f} / {each[:, 1].mean():.2f}" for each in (found, found[1::2])]
            rows.append([f"`{pattern}`, `{name}`", *cells, f"{found[:, 2].mean():.2f}"])
    with data("objects.csv").open(newline="") as file:
        theirs = np.array([row[2:] for row in csv.reader(file) if row[1] == "gmic"], float)
    peer, ours = (on_kodak(fill, "objects", TIMED_PICTURES)[:, 2].mean() for fill in (gmic, HEAL))
    cells = ["{:.2f} / {:.2f}".format(*each.mean(axis=0)) for each in (theirs, theirs[1::2])]
    rows.insert(2, ["`objects`, G'MIC", *cells, f"{peer:.2f}"])
    text = table(["PSNR (dB) / texture error", "All 24", "Even pictures", "Seconds"], rows)
    publish(
        "healing",
        f"{text}\nOn the four pictures that G'MIC was timed on, `heal` is {peer / ours:.0f} × as fast.\n",
    )


def photograph(name):
    path = Path("/usr/share") / name
    if not path.exists():
        sys.exit(f"{path} is missing: install plasma-workspace-wallpapers and lomiri-wallpapers-16.04")
    return np.array(Image.open(path).convert("RGB"))


def holes_in(picture, seed):
    """Three ellipses 250 to 420 pixels across, at random places in the busier half of the picture."""
    random, (height, width) = np.random.default_rng(seed), picture.shape[:2]
    busy = ndimage.uniform_filter(
        ndimage.gaussian_gradient_magnitude(picture[::8, ::8, 1].astype(float), 1), 40
    )
    (y, x), mask, centres = np.ogrid[:height, :width], np.zeros((height, width), bool), []
    while len(centres) < 3:
        centre = random.integers(250, (height - 250, width - 250))
        apart = all(np.hypot(*(centre - other)) > 550 for other in centres)
        if apart and busy[tuple(centre // 8)] > np.median(busy):
            down, across = random.integers(250, 421, 2) / 2
            mask |= ((y - centre[0]) / down) ** 2 + ((x - centre[1]) / across) ** 2 < 1
            centres.append(centre)
    return mask


def healing_photographs():
    balanced = fase.PRESETS["balanced"]
    fills = {
        "`heal`": HEAL,
        "G'MIC": gmic,
        "`balanced`": filler(balanced),
        "`balanced` without `coarse`": filler(replace(balanced, coarse=False)),
    }
    rows = on_photographs(fills, PHOTOGRAPHS, first_seed=0)
    publish("photographs", table(["Method", "PSNR (dB)", "Texture error", "Seconds"], rows))


def healing_more_photographs():
    rows = on_photographs({"`heal`": HEAL, "G'MIC": gmic}, MORE_PHOTOGRAPHS, first_seed=200)
    publish("more photographs", table(["Method", "PSNR (dB)", "Texture error"], [row[:3] for row in rows]))


def on_photographs(fills, names, first_seed):
    """A row for each fill: its name and its mean scores."""
    HEAL(*case(1, "objects", "RGB")[1:])
    found = []
    for seed, name in enumerate(names, first_seed):
        picture = photograph(name)
        mask = holes_in(picture, seed)
        found.append([scores(fill, picture, mask) for fill in fills.values()])
    return [
        [name, *(f"{value:.2f}" for value in row)]
        for name, row in zip(fills, np.mean(found, axis=0), strict=True)
    ]


def healing_widths():
    picture = np.pad(photograph(PHOTOGRAPHS[-1]), [(0, 1944), (0, 2912), (0, 0)], "symmetric")
    (y, x), rows = np.ogrid[:4000, :6000], []
    masks = {width: (y - 1300) ** 2 + (x - 1500) ** 2 < (width / 2) ** 2 for width in (250, 1000)}
    HEAL(picture, masks[250])
    times = in_turns([partial(HEAL, picture, mask) for mask in masks.values()], 9)
    for (width, mask), seconds in zip(masks.items(), times, strict=True):
        tracemalloc.start()
        HEAL(picture, mask)
        rows.append(
            [f"{width:,} pixels", f"{seconds:.2f}", f"{tracemalloc.get_traced_memory()[1] / 1e6:.0f}"]
        )
        tracemalloc.stop()
    publish("widths", table(["One hole in 24 megapixels", "Seconds", "Peak MB, with the result's 72"], rows))
