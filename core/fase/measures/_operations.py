"""What SE, FaSE and FaSE's tables cost, counted as in the paper's Table I.

`samples` is the window's M·N, `functions` the dictionary's size, and all arithmetic counts as complex.
"""

from typing import NamedTuple


class Operations(NamedTuple):
    """A count of arithmetic operations."""

    multiplications: int
    additions: int
    others: int  # divisions, comparisons, magnitudes and roots

    @property
    def total(self) -> int:
        return sum(self)


def _se_operations(samples: int, functions: int, iterations: int) -> Operations:
    """SE's cost for one area. Every iteration projects the residual on every function."""
    projecting = samples * functions
    return Operations(
        iterations * (6 * projecting + functions + 2 * samples + 1),
        iterations * (3 * projecting + 2 * samples),
        iterations * 3 * functions,
    )


def _fase_operations(samples: int, functions: int, iterations: int) -> Operations:
    """FaSE's cost for one area, once the tables exist. Only the signal is projected."""
    projecting = samples * functions
    return Operations(
        2 * projecting + iterations * (2 * functions + samples + 1),
        projecting + iterations * (functions + samples),
        iterations * 2 * functions,
    )


def _table_operations(samples: int, functions: int) -> Operations:
    """The cost of C and D for one pattern of weights. C is Hermitian, so one triangle is summed."""
    terms = functions * (functions + 1) // 2 * samples
    return Operations(2 * terms, terms, terms + functions)


def operations(algorithm: str, samples: int, functions: int, iterations: int = 0) -> Operations:
    """What "se" or "fase" costs for one area, or what FaSE's "tables" cost, as in the paper's Table I.

    `samples` is the window's size and `functions` the dictionary's. The answer has `multiplications`,
    `additions`, `others` and their `total`, all counted as complex.

    >>> operations("se", 4096, 4096, 250).total // operations("fase", 4096, 4096, 250).total
    656
    """
    if algorithm == "tables":
        return _table_operations(samples, functions)
    if algorithm not in ("se", "fase"):
        raise ValueError(f"algorithm must be 'se', 'fase' or 'tables', not {algorithm!r}")
    return (_se_operations if algorithm == "se" else _fase_operations)(samples, functions, iterations)
