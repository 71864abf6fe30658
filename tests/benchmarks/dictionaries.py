"""Every dictionary's PSNR on the Kodak pictures, and its speed on a painted mask."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial

import numpy as np
from common import case, filler, in_turns, measure, processor, publish, table

import fase
from fase.dictionaries import dictionary_for, kinds
from fase.reference import _tables

UNIONS = ["dct+wht", "dft+bdft"]
#: The dictionaries that are also timed on two threads.
THREADED = ["dft", "dct", "wht", "bdft", "edges", *UNIONS]


def dictionaries():
    paper, rows = fase.PRESETS["paper"], []
    _, picture, mask = case(1, "blocks")
    results = {
        name: measure(filler(replace(paper, dictionary=name)), "blocks") for name in [*kinds(), *UNIONS]
    }
    for name, (qualities, seconds) in results.items():
        count = len(dictionary_for(name, (paper.window,) * 2, picture[..., None], mask))
        wins = "" if name == "dft" else np.count_nonzero(qualities > results["dft"][0])
        rows.append([f"`{name}`", f"{count:,}", f"{qualities.mean():.2f}", wins, f"{seconds.mean():.2f}"])
    header = [
        "Dictionary",
        "Functions",
        "PSNR (dB)",
        "Pictures on which it beats the DFT",
        "Seconds a picture",
    ]
    text = f"{table(header, rows)}\nMeans over 24 pictures, on one thread of: {processor()}.\n"
    publish("dictionaries", text, "dictionaries.md")


def _cold(settings, picture, mask, workers=1):
    """Fill without tables from an earlier call. The compiled solvers never keep any."""
    _tables._cache.clear()
    return filler(settings, workers)(picture, mask)


def _two_calls(fill):
    with ThreadPoolExecutor(2) as pool:
        for call in [pool.submit(fill), pool.submit(fill)]:
            call.result()


def painted():
    """Seconds ÷ max(functions, 4,096) for `strokes` on Kodak 8 under `paper`, against the DFT's."""
    paper, rows = fase.PRESETS["paper"], []
    _, *whole = case(8, "strokes")
    cosines = fase.make_dictionary(
        fase.make_dictionary("dct", (64, 64)).functions(np.arange(4096)).astype("f4")
    )
    for source in [*kinds(), *UNIONS, "dft+dct", cosines]:
        # The array would take a minute on the whole picture.
        picture, mask = (each[100:292, 200:456] for each in whole) if source is cosines else whole
        settings = replace(paper, dictionary=source)
        filler(settings)(picture[:64, :64], np.eye(64))  # Compiles.
        count = len(dictionary_for(source, (64, 64), picture[..., None], mask))
        fill, fourier = (partial(_cold, each, picture, mask) for each in (settings, paper))
        fourier()
        if source in THREADED:
            calls = [fill, fourier, partial(fill, workers=2), partial(_two_calls, fill)]
            seconds, fourier_seconds, shared, twice = in_turns(calls, 5)
            threads = f"{seconds / shared:.2f} ×", f"{twice / 2 / shared:.0%}".replace("%", " %")
        else:
            slow = source in (cosines, "klt", "dft+dct")
            fourier_seconds, seconds, _ = in_turns([fourier, fill, fourier], 1 if slow else 3)
            threads = "", ""
        ratio = seconds / fourier_seconds * 4096 / max(count, 4096)
        name = "`dct` as a plain array, on an eighth of the picture" if source is cosines else f"`{source}`"
        rows.append(
            [name, f"{count:,}", f"{seconds:.2f}", "" if source == "dft" else f"{ratio:.1f} ×", *threads]
        )
    header = ["Dictionary", "Functions", "Seconds", "Time for each function, against the DFT"]
    publish("painted", table([*header, "Speed on two threads", "Share of two separate calls' speed"], rows))
