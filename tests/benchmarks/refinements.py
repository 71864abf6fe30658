"""What each refinement adds, on the way from `paper` to `best`."""

from dataclasses import replace

import numpy as np
from common import PATTERNS, filler, measure, publish, table

import fase

STEPS = [
    ("window", "block", "rho", "iterations", "pairs"),
    ("remove_mean",),
    ("prior",),
    ("tiles",),
    ("reuse",),
    ("centroid",),
    ("adapt",),
    ("edge_weights",),
    ("edge_prior",),
    ("similarity",),
    ("passes",),
]


def refinements():
    settings, goal = fase.PRESETS["paper"], fase.PRESETS["balanced"]
    ladder = [("`paper`", settings)]
    for names in STEPS:
        changes = {name: getattr(goal, name) for name in names}
        settings = replace(settings, **changes)
        ladder.append((", ".join(f"`{name}={value}`" for name, value in changes.items()), settings))
    assert replace(settings, coarse=True) == goal  # None of these losses is wide.

    rows, before = [], None
    for label, each in ladder:
        results = np.array([measure(filler(each), pattern).mean(axis=1) for pattern in PATTERNS])
        quality = results[:, 0].mean()
        gain = "" if before is None else f"{quality - before:+.2f}".replace("-", "−")
        rows.append([label, f"{quality:.2f}", gain, f"{results[0, 1] * 1000:.0f}"])
        before = quality
    publish("refinements", table(["Step", "PSNR (dB)", "Gain", "Milliseconds on `blocks`"], rows))
