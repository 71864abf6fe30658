"""What FaSE's tables take in memory, and when they pay off."""

from fase.measures import operations

#: The word lengths that the Cost tab tries.
WORD_LENGTHS = range(4, 25)


def table_memory(functions: int, is_complex: bool, bits: int = 32) -> int:
    """The bytes that all of C and D take, at `bits` for each real number."""
    return -(-(functions**2 * (1 + is_complex) + functions) * bits // 8)


def blocks_to_pay_off(samples: int, functions: int, iterations: int) -> int:
    """After how many blocks with the same weights FaSE and its tables have cost no more than SE."""
    area = samples, functions, iterations
    saving = operations("se", *area).total - operations("fase", *area).total
    return -(-operations("tables", *area).total // saving)
