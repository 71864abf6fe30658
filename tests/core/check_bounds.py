"""Runs every kernel with bounds checking over extreme shapes: `python tests/core/check_bounds.py [WORD]`.

A word selects the groups of cases whose name holds it. All of them take some minutes.
"""

import os
import sys
import time
import traceback
from dataclasses import replace
from itertools import product

os.environ["FASE_CHECK_BOUNDS"] = "1"
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np
from numba.core.dispatcher import Dispatcher
from numba.cpython import slicing

import fase
from fase import PRESETS, Settings, make_dictionary
from fase._kernels.compiling import kernel
from fase._kernels.simd import load, total

REFINED = replace(PRESETS["best"], iterations=3, passes=8)
PLAIN = Settings(iterations=3)
NAMES = list(fase.dictionaries.kinds())
rng = np.random.default_rng(0)


def borders(shape, size=3):
    """A loss in every corner, and one in the middle."""
    mask = np.zeros(shape, bool)
    sizes = [max(1, min(size, n // 4)) for n in shape]
    for corner in product(*((slice(s), slice(-s, None)) for s in sizes)):
        mask[corner] = True
    mask[tuple(slice(n // 2, n // 2 + s) for n, s in zip(shape, sizes, strict=True))] = True
    mask.flat[1] = False  # Something must be known.
    return mask


def pictures():
    """Every preset on the thinnest, odd and long pictures, signals and videos, with up to 16 channels."""
    shapes = [
        (2,),
        (17,),
        (70_001,),
        (1, 2),
        (2, 1),
        (2, 2),
        (1, 333),
        (333, 1),
        (3, 5001),
        (5001, 3),
        (33, 47),
    ]
    shapes += [(2, 1, 1), (1, 9, 9), (40, 1, 2), (3, 17, 15)]
    for shape, preset, channels in product(shapes, PRESETS.values(), (1, 3, 16)):
        yield borders(shape), replace(preset, iterations=3), channels


def losses():
    """Losses that are scattered, wide, nearly everything, or cross from one region into the next."""
    rim, hole, stripe = np.ones((41, 53), bool), np.zeros((260, 301), bool), np.zeros((37, 2500), bool)
    rim[20, 26], hole[25:-25, 30:-30], stripe[10:30] = False, True, True
    masks = [rng.random((45, 39)) < 0.75, rim, ~rim, hole, np.roll(hole, (-25, 30), (0, 1)), stripe, stripe.T]
    masks += [borders((150, 131), 37), rng.random((20, 9, 11)) < 0.3, rng.random(999) < 0.8]
    for mask, preset, channels in product(masks, PRESETS.values(), (1, 3)):
        yield mask, replace(preset, iterations=2, passes=min(2, preset.passes), seed=channels), channels


def windows():
    """The smallest, largest, thinnest and odd windows, with the smallest and the largest block."""
    sizes = [1, 2, 3, 15, 16, 17, 33, 255, 256]
    shapes = [(n,) for n in sizes[1:]] + list(product(sizes, sizes))[1:]
    shapes += [(2, 1, 1), (256, 1, 2), (3, 3, 3), (1, 17, 5), (5, 2, 33), (3, 256, 1)]
    for window, name in product(shapes, ("dft", "dct")):
        mask = borders((7, 9, 11)[-len(window) :], 1)
        for base, block in (PLAIN, window), (REFINED, (1,) * len(window)), (REFINED, window):
            changes = {"passes": min(base.passes, 4), "cutoff": rng.choice([0.02, 0.5, 1, 1])}
            yield (
                mask,
                replace(base, dictionary=name, window=window, block=block, **changes),
                rng.choice([1, 2]),
            )


def functions():
    """The longest and thinnest functions, which are larger than any window."""
    shapes = [
        (1025,),
        (2048,),
        (4096,),
        (1, 4096),
        (4096, 1),
        (4095, 3),
        (3, 4095),
        (1024, 1024),
        (2, 3, 2049),
    ]
    for shape, name, base in product(shapes, ("dft", "dct"), (PLAIN, replace(REFINED, passes=2))):
        yield (
            borders((4, 20, 21)[-len(shape) :], 1),
            replace(base, dictionary=make_dictionary(name, shape)),
            1,
        )


def dictionaries():
    """Every built-in dictionary, unions, and arrays of one function, of odd counts and of complex ones."""
    windows = [(3,), (37,), (1, 16), (16, 1), (3, 3), (11, 17), (16, 16), (3, 4, 5)]
    for window in windows:
        arrays = [rng.normal(size=(count, *window)) * unit for count in (1, 17) for unit in (1, 1 + 1j)]
        for source in [*NAMES, "dct+dft", "bdft+haar+wht", *map(make_dictionary, arrays)]:
            for base, channels in (PLAIN, 1), (PLAIN, 16), (replace(REFINED, passes=2), 3):
                settings = replace(base, dictionary=source, window=window, block=(1,) * len(window))
                yield borders((4, 9, 10)[-len(window) :], 1), settings, channels


def programs():
    """Each kind of column that a program can have, in windows of several sets of lanes."""
    names = [
        *(name for name in NAMES if name != "klt"),
        "dct+wht",
        "dft+bdft",
        "gabor+edges+random+odct+bdft",
    ]
    for name, window, pairs in product(
        names, [(64, 64), (32, 16), (48, 48), (21, 35), (2, 130)], (False, True)
    ):
        settings = Settings(name, window, (1, 20 if window[1] > 20 else 3), iterations=60, pairs=pairs)
        yield borders((9, 90), 20), settings, 1 + pairs


def patches():
    """Heal on wide holes, also at the border and in thin pictures, with and without a source to copy from."""
    shapes = [(150, 171), (9, 700), (700, 3), (1, 400), (330, 340)]
    for shape, channels, start, sourced in product(shapes, (1, 16), (0, 0.2, 0.5), (False, True)):
        mask, source = np.zeros((2, *shape), bool)
        mask[tuple(slice(int(start * n), int(start * n) + n // 2 + 1) for n in shape)] = True
        source[-40:, -45:] = source[:40, :45] = True
        if channels == 1 or mask.size < 50_000:
            yield mask, replace(PRESETS["heal"], iterations=2), channels, source if sourced else None


def fill(mask, settings, channels, source=None):
    picture = rng.uniform(0, 255, (*mask.shape, channels))
    picture[mask] = np.nan
    result = fase.inpaint(picture, mask, settings, channel_axis=-1, workers=2, source=source)
    assert np.abs(result).max() < 1e7, "the fill is wild, or not finite"
    if mask.ndim == 2 and mask.size < 2000:
        recording = fase.replay.record(picture, mask, settings)
        recording.inspect(recording.area_count() - 1)


def check_the_checks():
    """Fail unless a read beyond either end is noticed, by lanes and by an index."""
    floats = np.zeros(32, np.float32)
    for read, beyond in (lambda a, n: total(load(a, n)), 17), (lambda a, n: a[n], 32):
        compiled = kernel(read)
        compiled(floats, beyond - 1)
        for place in -1, beyond:
            try:
                compiled(floats, place)
            except IndexError:
                continue
            sys.exit(f"a read at {place} of 32 went unnoticed")


def main(word=""):
    # numba lets a negative index count from the end, which no kernel means to do.
    slicing.fix_index = lambda builder, index, size: index
    check_the_checks()
    failures = 0
    for group in pictures, losses, windows, functions, dictionaries, programs, patches:
        if word not in group.__name__:
            continue
        start, filled, refusals = time.process_time(), 0, {}
        for mask, settings, channels, *source in group():
            try:
                fill(mask, settings, channels, *source)
                filled += 1
            except ValueError as error:
                refusals[str(error)] = refusals.get(str(error), 0) + 1
            except Exception:
                failures += 1
                print(
                    f"FAILED: {mask.shape} × {channels}, {settings}\n{traceback.format_exc(-1)}", flush=True
                )
        print(f"{group.__name__}: {filled} filled in {time.process_time() - start:.0f} s", flush=True)
        for message, count in refusals.items():
            print(f"  {count} refused: {message}")
    modules = [module for name, module in sys.modules.items() if name.startswith("fase.")]
    kernels = {
        value for module in modules for value in vars(module).values() if isinstance(value, Dispatcher)
    }
    unused = sorted(each.__name__ for each in kernels if not each.signatures)
    print(f"{len(kernels)} kernels, {failures} failures; never run: {', '.join(unused) or 'none'}")
    return int(bool(failures or (unused and not word)))


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
