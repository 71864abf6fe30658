"""How time follows the cores, the picture and the mask, and how much memory a large job takes."""

import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
from common import case, filler, in_turns, median_time, publish, table

import fase

BALANCED = fase.PRESETS["balanced"]


def scaling():
    one, two, rows = filler(BALANCED), filler(BALANCED, workers=2), []

    def side_by_side(picture, mask):
        with ThreadPoolExecutor(2) as pool:
            list(pool.map(one, [picture] * 2, [mask] * 2))

    for pattern in "blocks", "strokes":
        _, picture, mask = case(5, pattern)
        assert np.array_equal(one(picture, mask), two(picture, mask))
        alone, shared, twice = in_turns(
            [partial(fill, picture, mask) for fill in (one, two, side_by_side)], 25
        )
        rows.append([f"Speed on two threads against one, `{pattern}`", f"{alone / shared:.2f} ×"])
        rows.append(
            [
                "The same for two separate calls, which the machine allows at most",
                f"{2 * alone / twice:.2f} ×",
            ]
        )

    large = np.tile(picture, (8, 8))
    small = median_time(one, picture, mask)
    for copies, label in (
        (1, "the same strokes in a picture 64 times as large"),
        (10, "ten times the strokes"),
    ):
        tiles = np.zeros((8, 8), bool)
        tiles[3:5, 2:7].flat[:copies] = True
        seconds = median_time(one, large, np.kron(tiles, mask), repeats=3)
        rows.append([f"Time for {label}", f"{seconds / small:.2f} ×"])

    colour = np.tile(case(5, "strokes", "RGB")[0], (8, 8, 1))
    jobs = {
        "`strokes` all over 25 megapixels of colour, `balanced`": (colour, np.tile(mask, (8, 8)), BALANCED),
        "`strokes` all over 1.6 megapixels of colour, `best`": (
            colour[:1024, :1536],
            np.tile(mask, (2, 2)),
            fase.PRESETS["best"],
        ),
    }
    for label, (image, lost, settings) in jobs.items():
        tracemalloc.start()
        filler(settings, workers=2)(image, lost)
        peak = tracemalloc.get_traced_memory()[1] - image.nbytes
        tracemalloc.stop()
        rows.append([f"Memory beyond the result: {label}", f"{peak / 1e6:.0f} MB"])
    publish("scaling", table(["What", "Measured"], rows))
