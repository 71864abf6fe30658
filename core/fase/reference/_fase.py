"""Fast Selective Extrapolation: the paper's Algorithm 3."""

from typing import Protocol

import numpy as np

from fase._arrays import Array
from fase._dictionaries.base import Dictionary
from fase.reference._selection import Selector, Steps


class TableSource(Protocol):
    """The tables that FaSE reads: `scales` is D, and `column(u)` is C(·, u)."""

    @property
    def scales(self) -> Array: ...

    def column(self, index: int) -> Array: ...


def fast_selective_extrapolation(
    signal: Array, weights: Array, dictionary: Dictionary, gamma: float, tables: TableSource
) -> Steps:
    """Keep only the residual's products R with the functions, and update them from the tables."""
    scales = tables.scales
    select = Selector(scales > 0)

    products = dictionary.analyse((signal * weights)[None])[0]  # R: the only projection
    while True:
        u = select(np.abs(products) * scales)
        coefficient = gamma * products[u] * scales[u] * scales[u]
        products = products - coefficient * tables.column(u)
        yield u, coefficient
