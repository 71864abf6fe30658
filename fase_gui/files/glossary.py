"""The method's terms, each in a sentence. Lessons and tooltips explain them from here."""

import re
from collections.abc import Iterator, Mapping

TERMS: Mapping[str, str] = {
    "FaSE": "Fast Selective Extrapolation. It gives SE's result, but updates R from a table "
    "instead of working on the residual.",
    "SE": "Selective Extrapolation, the older method. In each iteration it multiplies the residual "
    "with every function again.",
    "loss": "The pixels that are missing, and are to be filled in. They are drawn in pink.",
    "support": "The known pixels or samples around a loss. The model is fitted to these alone.",
    "area": "A loss together with its support: the square in the blue outline, which gets one model.",
    "window": "The size of an area, 64 × 64 pixels in the paper. The functions are as large.",
    "block": "The part of the loss that one area fills.",
    "dictionary": "The set of functions to select from.",
    "model": "The sum of the functions selected so far, written g. The fill is cut from it.",
    "residual": "The signal minus the model, on the support: what is still unexplained. It is written r.",
    "iteration": "One step: select a function, estimate its coefficient, and add it to the model.",
    "weights": "How much each pixel counts, written w: nothing in the loss, and less with distance from it.",
    "ρ̂": "The decay. Each pixel further from the loss's centre weighs ρ̂ times as much as the one before.",
    "γ": "The step size: the share of the selected function's best fit that joins the model.",
    "R": "One number for each function: how much of that function the residual holds. "
    "It is the sum of residual × function × weight.",
    "C": "The table of how much each function overlaps each other one on the support. "
    "It depends on the weights and the dictionary, but not on the signal.",
    "D": "One number for each function: 1 over its size on the support, which is the root of C's diagonal. "
    "It lets large and small functions compete fairly.",
    "PSNR": "Peak signal-to-noise ratio: how close the fill is to the original, pixel by pixel, in decibels. "
    "Higher is better, and 6 dB more is half the error.",
    "SSIM": "Structural similarity: how alike the fill and the original are in local brightness, contrast "
    "and pattern. 1 is identical.",
    "DFT": "The discrete Fourier transform. Its functions are smooth waves of every direction and pitch.",
    "DCT": "The discrete cosine transform. Its functions are products of cosines down and across.",
    "Walsh": "Walsh functions (the WHT) are square waves on a fixed grid: each value is 1 or −1.",
    "BDFT": "The binarized DFT: Fourier waves with each value pushed to 1 or −1, which makes hard stripes.",
    "Heal": "A preset that copies well-fitting patches of the picture into a wide hole, "
    "and lets FaSE remove the seams.",
}

_TERM = re.compile(
    "|".join(
        rf"(?<!\w)(?P<t{number}>{f'(?i:{term}s?)' if term.isascii() and term.islower() else term})(?!\w)"
        for number, term in enumerate(TERMS)
    )
)


def find_terms(text: str) -> Iterator[tuple[int, int, str]]:
    """The start, the end and the name of each term's first mention in a text."""
    names, seen = list(TERMS), set()
    for match in _TERM.finditer(text):
        if (term := names[int((match.lastgroup or "")[1:])]) not in seen:
            seen.add(term)
            yield match.start(), match.end(), term
