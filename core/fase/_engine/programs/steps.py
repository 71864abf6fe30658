"""The six operations of which a program consists, and the function that runs a list of them.

All their floats lie in one array, `memory`, and all their tables of positions in another, `positions`.
A complex number is two neighbouring floats.
"""

from typing import Any

import numpy as np

from fase._arrays import Array
from fase._engine.general_loop import TIMES_J
from fase._kernels.compiling import helper, inlined
from fase._kernels.simd import LANES, Lanes, absolute, load, spread, store, swap_pairs

PRODUCT, MULTIPLY, GATHER, LOOK_UP, DISTANCES, FUNCTION = range(6)

#: One step. `StepWriter` says what each operation makes of the fields.
STEP = np.dtype(
    [
        (name, np.int64)
        for name in (
            "operation",
            "target",  # where the result starts
            "in_column",  # 1 if that counts from the start of the column of C
            "per_across",  # how far it moves with the function's `across`
            "rows",  # the result's size in floats, and the distance between the rows of a product
            "width",
            "stride",
            "terms",  # how many terms each of its values sums
            "first",  # where the operands start, and the distances between their rows
            "first_stride",
            "second",
            "second_stride",
            "parts",  # 2 for complex numbers, else 1
            "down",  # where tables start in `positions`
            "across",
        )
    ],
    align=True,
)


@helper
def _product(memory: Array, step: Any, target: int) -> None:
    """A matrix product, four rows at once to hide latency. Beyond the last row, that one is repeated."""
    last, width, terms, target_stride = step.rows - 1, step.width, step.terms, step.stride
    first, stride, second, second_stride = step.first, step.first_stride, step.second, step.second_stride
    for r0 in range(0, last + 1, 4):
        r1, r2, r3 = min(r0 + 1, last), min(r0 + 2, last), min(r0 + 3, last)
        for x in range(0, width, LANES):
            s0 = s1 = s2 = s3 = spread(0)
            for k in range(terms):
                lanes = load(memory, second + k * second_stride + x)
                s0 += memory[np.uintp(first + r0 * stride + k)] * lanes
                s1 += memory[np.uintp(first + r1 * stride + k)] * lanes
                s2 += memory[np.uintp(first + r2 * stride + k)] * lanes
                s3 += memory[np.uintp(first + r3 * stride + k)] * lanes
            store(memory, target + r0 * target_stride + x, s0)
            store(memory, target + r1 * target_stride + x, s1)
            store(memory, target + r2 * target_stride + x, s2)
            store(memory, target + r3 * target_stride + x, s3)


@helper
def _multiply(memory: Array, step: Any, target: int) -> None:
    first, second = step.first, step.second
    for at in range(0, step.rows * step.width, LANES):
        store(memory, target + at, load(memory, first + at) * load(memory, second + at))


@helper
def _gather(memory: Array, positions: Array, step: Any, target: int) -> None:
    table, count = step.down, step.rows * step.width
    if step.parts == 1:
        for n in range(count):
            memory[np.uintp(target + n)] = memory[positions[np.uintp(table + n)]]
    else:
        for n in range(count // 2):
            source = positions[np.uintp(table + n)]
            real, imaginary = memory[source], memory[source + np.uint32(1)]
            memory[np.uintp(target + 2 * n)], memory[np.uintp(target + 2 * n + 1)] = real, imaginary


@inlined
def _look_up(
    memory: Array, positions: Array, step: Any, target: int, down: int, across: int, terms: int, scaled: bool
) -> None:
    """A sum of shifted tables, two rows at once."""
    rows, width, factors, signs = step.rows, step.width, step.second, load(TIMES_J, 0)
    by_row, by_set = step.down + down * rows * terms, step.across + across * (width // LANES) * terms
    for r0 in range(0, rows, 2):
        r1 = min(r0 + 1, rows - 1)
        for x in range(width // LANES):
            s0 = s1 = j0 = j1 = spread(-0.0)
            for t in range(terms):
                start = positions[np.uintp(by_set + x * terms + t)]
                a = load(memory, start + positions[np.uintp(by_row + r0 * terms + t)])
                b = load(memory, start + positions[np.uintp(by_row + r1 * terms + t)])
                if scaled:
                    real, imaginary = memory[np.uintp(factors + 2 * t)], memory[np.uintp(factors + 2 * t + 1)]
                    s0, s1, j0, j1 = s0 + real * a, s1 + real * b, j0 + imaginary * a, j1 + imaginary * b
                else:
                    s0, s1 = s0 + a, s1 + b
            if scaled:
                s0, s1 = s0 + signs * swap_pairs(j0), s1 + signs * swap_pairs(j1)
            store(memory, target + r0 * width + x * LANES, s0)
            store(memory, target + r1 * width + x * LANES, s1)


@helper
def _distances(memory: Array, step: Any, target: int, down: int) -> None:
    """`StepWriter.distances`. Its table holds each pair of sets for all terms, to be read in order."""
    first, terms, parts, pair = step.first, step.terms, step.parts, 2 * LANES
    own = first + down * parts // pair * pair * terms + down * parts % pair
    real = load(memory, step.second)
    highest = np.float32(0)
    for t in range(terms):
        highest += memory[np.uintp(first + t * pair)]
    for x in range(0, step.width, pair):
        s0 = s1 = spread(0)
        for t in range(terms):
            value, at = memory[np.uintp(own + t * pair)], first + x * terms + t * pair
            s0 += absolute(load(memory, at) - value)
            s1 += absolute(load(memory, at + LANES) - value)
        store(memory, target + x, real * (highest - s0))
        store(memory, target + x + LANES, real * (highest - s1))


@inlined
def function_at(memory: Array, positions: Array, step: Any, down: int, across: int, y: int, x: int) -> Lanes:
    """Set `x` of row `y` of the function at (down, across): a factor times a stretch of a stored line."""
    row = down * step.rows + y
    start = positions[np.uintp(step.across + across * (step.width // LANES) + x)]
    line, factor = load(memory, start + positions[np.uintp(step.down + row)]), step.second + 2 * row
    values = memory[np.uintp(factor)] * line
    if step.parts == 2:
        values += memory[np.uintp(factor + 1)] * load(TIMES_J, 0) * swap_pairs(line)
    return values


@helper
def _function(memory: Array, positions: Array, step: Any, target: int, down: int, across: int) -> None:
    weights, stride, width = step.first, step.first_stride, step.width
    for y in range(step.rows):
        for x in range(width // LANES):
            values = function_at(memory, positions, step, down, across, y, x)
            store(
                memory,
                target + y * width + x * LANES,
                values * load(memory, weights + y * stride + x * LANES),
            )


@helper
def run(memory: Array, positions: Array, steps: Array, column: int, place: Array) -> None:
    """Run some steps. Those for a column of C write it at `column`, for this row of `Program.places`."""
    down, across = place[2], place[3]
    for n in range(len(steps)):
        step = steps[n]
        target = step.target + step.in_column * column + step.per_across * across
        if step.operation == PRODUCT:
            _product(memory, step, target)
        elif step.operation == MULTIPLY:
            _multiply(memory, step, target)
        elif step.operation == GATHER:
            _gather(memory, positions, step, target)
        elif step.operation == DISTANCES:
            _distances(memory, step, target, down)
        elif step.operation == FUNCTION:
            _function(memory, positions, step, target, down, across)
        elif step.parts:
            _look_up(memory, positions, step, target, down, across, step.terms, True)
        elif step.terms == 1:  # The usual numbers of terms are worth copies without the innermost loop.
            _look_up(memory, positions, step, target, down, across, 1, False)
        elif step.terms == 4:
            _look_up(memory, positions, step, target, down, across, 4, False)
        else:
            _look_up(memory, positions, step, target, down, across, step.terms, False)
