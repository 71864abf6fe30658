"""The overcomplete DCT."""

from functools import cached_property

import numpy as np

from fase._arrays import Array, Shape
from fase._dictionaries.base import Columns, one_by_one
from fase._dictionaries.builtin.dct import Cosine
from fase._dictionaries.registry import DictionaryKind
from fase._dictionaries.separable import apply_factors


class FineCosine(Cosine):
    """The overcomplete DCT, φk(n) = cos(π k (n + ½) / 2N): the DCT's factors, and one between each two.

    Only the picture's two axes are refined, as each one doubles the number of functions.
    """

    name = "odct"
    title = "Overcomplete DCT"

    def __init__(self, shape: Shape) -> None:
        super().__init__(shape, (*shape[:-2], *(2 * size if size > 1 else 1 for size in shape[-2:])))

    @cached_property
    def _halves(self) -> list[Array]:
        """Half of each cosine that a product of two factors can hold."""
        return [self._cosines(axis, 2 * count - 1) / 2 for axis, count in enumerate(self.counts)]

    def columns(self, weights: Array, conjugate: bool = False) -> Columns:
        """cos k · cos u = ½ cos |k − u| + ½ cos(k + u): look-ups in one transform of w."""
        table = apply_factors([half.astype(weights.dtype) for half in self._halves], weights[None])
        table = table.reshape([len(half) for half in self._halves])
        # With the negative frequencies before them, every look-up is a slice.
        table = np.pad(table, [(count - 1, 0) for count in self.counts], "reflect")

        def column(index: int) -> Array:
            part = table
            for axis, (u, n) in enumerate(zip(self.position(index), self.counts, strict=True)):
                tail = part[(slice(None),) * axis + (slice(n - 1 - u, None),)].swapaxes(0, axis)
                part = (tail[:n] + tail[2 * u : 2 * u + n]).swapaxes(0, axis)
            return part

        return one_by_one(column)


KIND = DictionaryKind(
    FineCosine.name,
    FineCosine.title,
    "Cosines at twice as many frequencies. Good at upright ripples that fall between the DCT's.",
    5,
    FineCosine,
)
