"""Every dictionary's PSNR and time on the Kodak pictures."""

from dataclasses import replace

import numpy as np
from common import case, filler, measure, processor, publish, table

import fase
from fase.dictionaries import dictionary_for, kinds

UNIONS = ["dct+wht", "dft+bdft"]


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
