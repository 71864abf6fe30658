"""What both compiled loops share: finding the highest score, and the size of a step."""

from fase._kernels.compiling import inlined
from fase._kernels.simd import Lanes, count_from, if_less, largest

#: Below this share of the first squared score, the residual is rounding noise and the loop ends.
NOISE = 1e-13


@inlined
def winner(best: Lanes, places: Lanes) -> tuple[int, float]:
    """The place and the value of the highest score, given each lane's highest and where it loaded that."""
    score = largest(best)
    return int(-largest(if_less(best, score, -1e30, 0 - places - count_from(0)))), score


@inlined
def pair_factor(real: float, imaginary: float) -> float:
    """How many functions a pair is, from the correlation of φ with φ*: one if they are the same."""
    return 1.0 if real * real + imaginary * imaginary > 0.9999 else 2.0
