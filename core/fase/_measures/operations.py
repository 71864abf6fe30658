"""What SE, FaSE and FaSE's tables cost, counted as in the paper's Table I.

`samples` is the window's M·N, `functions` the dictionary's size, and all arithmetic counts as complex.
"""

from typing import NamedTuple


class Operations(NamedTuple):
    multiplications: int
    additions: int
    others: int  # divisions, comparisons, magnitudes and roots

    @property
    def total(self) -> int:
        return sum(self)


def se_operations(samples: int, functions: int, iterations: int) -> Operations:
    """For one area. Every iteration projects the residual on every function."""
    projecting = samples * functions
    return Operations(
        iterations * (6 * projecting + functions + 2 * samples + 1),
        iterations * (3 * projecting + 2 * samples),
        iterations * 3 * functions,
    )


def fase_operations(samples: int, functions: int, iterations: int) -> Operations:
    """For one area, once the tables exist. Only the signal is projected."""
    projecting = samples * functions
    return Operations(
        2 * projecting + iterations * (2 * functions + samples + 1),
        projecting + iterations * (functions + samples),
        iterations * 2 * functions,
    )


def table_operations(samples: int, functions: int) -> Operations:
    """For C and D, once for each pattern of weights. C is Hermitian, so one triangle is summed."""
    terms = functions * (functions + 1) // 2 * samples
    return Operations(2 * terms, terms, terms + functions)


def table_memory(functions: int, is_complex: bool, bits: int = 32) -> int:
    """The bytes that all of C and D take, at `bits` for each real number."""
    return -(-(functions**2 * (1 + is_complex) + functions) * bits // 8)


def blocks_to_pay_off(samples: int, functions: int, iterations: int) -> int:
    """After how many blocks with the same weights FaSE and its tables have cost no more than SE."""
    area = samples, functions, iterations
    saving = se_operations(*area).total - fase_operations(*area).total
    return -(-table_operations(samples, functions).total // saving)
