"""What the compiled loops share: finding the highest score, and the size of a step."""

from fase._constants import SELF_CONJUGATE
from fase._kernels.compiling import inlined
from fase._kernels.simd import Lanes, if_less, largest, lowest_place

#: Above every place.
_NOWHERE = 2.0**30


@inlined
def winner(best: Lanes, places: Lanes) -> tuple[int, float]:
    """The place and the value of the highest score, given each lane's highest and where it loaded that.

    `places` are multiples of LANES, which single precision holds exactly up to 2²⁸. The lowest wins a tie.
    """
    score = largest(best)
    return int(lowest_place(if_less(best, score, _NOWHERE, places))), score


@inlined
def pair_factor(real: float, imaginary: float) -> float:
    """How many functions a pair is, from the correlation of φ with φ*: one if they are the same."""
    return 1.0 if real * real + imaginary * imaginary > SELF_CONJUGATE else 2.0
