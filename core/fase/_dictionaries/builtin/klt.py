"""The Karhunen-Loève transform of a picture: the patterns that hold most of its windows' variance."""

import math
from functools import lru_cache

import numpy as np

from fase._arrays import Array, Shape
from fase._dictionaries.base import Dictionary
from fase._dictionaries.builtin.dct import Cosine
from fase._dictionaries.covariance import covariance_by_lag, times_covariance
from fase._dictionaries.dense import Dense
from fase._dictionaries.registry import DictionaryKind
from fase._dictionaries.separable import apply_factors

#: Every column of C costs a product with all the functions, so only the strongest are kept.
MAX_FUNCTIONS, MAX_VALUES = 512, 2**23


class Learned(Dense):
    """A KLT: the constant, then the covariance's eigenvectors by falling variance, with peaks of 1."""

    def __init__(self, functions: Array, shares: Array, name: str, title: str) -> None:
        super().__init__(functions, name, title)
        #: Each function's part of the variance within a window.
        self.shares = shares

    @property
    def unit(self) -> Dictionary:
        return self

    def describe(self, index: int) -> str:
        if not index:
            return "the constant"
        return f"learned pattern {index}, which holds {100 * self.shares[index]:.2g} % of the variance"


def learn_klt(
    shape: Shape, image: Array, lost: Array, name: str = "klt", title: str = "Learned (KLT)"
) -> Learned:
    """The KLT of `shape`, learned from the pixels of `image` (channels last) that are finite and not `lost`.

    The name "klt" in `Settings` learns from the picture that is filled. This gives a dictionary to keep,
    and to use on other pictures.
    """
    return _from_covariance(shape, covariance_by_lag(shape, image, lost).tobytes(), name, title)


# Moving a slider learns the same again, and tables are kept for each dictionary object.
@lru_cache(maxsize=4)
def _from_covariance(shape: Shape, stored: bytes, name: str, title: str) -> Learned:
    """Seek the eigenvectors among the cosines that hold most variance, which makes the problem small.

    It is exact for a window of up to 640 samples, where all cosines take part.
    """
    covariance = np.frombuffer(stored).reshape([2 * size - 1 for size in shape])
    samples, cosines = math.prod(shape), Cosine(shape)
    count = min(samples, MAX_FUNCTIONS, max(16, MAX_VALUES // samples))

    overlaps = [np.array([np.correlate(f, f, "full") for f in factors]) for factors in cosines.factors]
    energies = cosines.diagonal(np.ones(shape))
    variances = apply_factors(overlaps, covariance[None])[0] / energies
    chosen = 1 + np.argsort(-variances[1:], kind="stable")[: count * 5 // 4]
    norms = np.sqrt(energies[chosen])

    functions, shares = np.ones((count, samples), np.float32), np.zeros(count)
    if count > 1:
        basis = cosines._weighted(chosen, np.ones(shape, np.float32))
        small = np.concatenate([cosines.analyse(y)[:, chosen] for y in times_covariance(covariance, basis)])
        values, vectors = np.linalg.eigh(small / np.outer(norms, norms))
        mixing = (vectors[:, :-count:-1].T / norms).astype(np.float32)
        functions[1:] = mixing @ basis.reshape(len(chosen), samples)
        # Dividing by the signed peak also settles each eigenvector's sign.
        functions /= functions[range(count), np.abs(functions).argmax(axis=1)][:, None]
        shares[1:] = np.maximum(values[:-count:-1], 0) / np.maximum(variances[1:], 0).sum()
    return Learned(functions.reshape(count, *shape), shares, name, title)


KIND = DictionaryKind(
    "klt",
    "Learned (KLT)",
    "Patterns learned from this picture's known pixels. Good at its own repeating texture.",
    8,
    fit=learn_klt,
)
