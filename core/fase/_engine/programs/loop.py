"""Takes areas from pixels to result with a dictionary's program, without leaving compiled code."""

from typing import NamedTuple

from fase._arrays import Array
from fase._constants import NO_ENERGY
from fase._engine.area import corner, prepare
from fase._engine.general_loop import TIMES_J, iterate
from fase._engine.planning.plan import owns
from fase._engine.programs.program import Program
from fase._engine.programs.steps import function_at, run
from fase._engine.state import PassState, Traces
from fase._kernels.compiling import helper, kernel, take_next
from fase._kernels.simd import (
    LANES,
    absolute,
    if_less,
    largest,
    load,
    maximum,
    spread,
    store,
    swap_pairs,
    total,
)


class ProgramScratch(NamedTuple):
    """One thread's working arrays. Those from `weights` to `rows` are parts of `memory`."""

    memory: Array
    weights: Array
    signals: Array
    diagonal: Array
    products: Array
    rows: Array  # the stored columns of C, at the end of the memory: (slots, 1 + paired, floats)
    slots: Array  # for each place, the row that holds its column, or −1
    stored: Array  # how many rows are in use, and then the place of each
    begun: Array  # (members, across): 1 where the steps `per_across` have run
    last_weights: Array
    squares: Array  # D²: (places, parts)
    prior: Array
    gains: Array
    model: Array
    resume: Array


@helper
def _forget_columns(scratch: ProgramScratch) -> None:
    for slot in range(scratch.stored[0]):
        scratch.slots[scratch.stored[1 + slot]] = -1
    scratch.stored[0] = 0


@helper
def _take_new_weights(scratch: ProgramScratch) -> bool:
    """Whether the weights differ from the last area's. If they do, its tables and columns are forgotten."""
    change = spread(0)
    for at in range(0, scratch.weights.size, LANES):
        weights = load(scratch.weights, at)
        change = maximum(change, absolute(weights - load(scratch.last_weights, at)))
        store(scratch.last_weights, at, weights)
    if largest(change) == 0:
        return False
    _forget_columns(scratch)
    for member in range(len(scratch.begun)):
        for across in range(scratch.begun.shape[1]):
            scratch.begun[member, across] = 0
    return True


@helper
def _scale_gains(scratch: ProgramScratch) -> None:
    """Write D², which is 0 for a function without energy on the support, and multiply the prior by it."""
    mass = spread(0)
    for at in range(0, scratch.weights.size, LANES):
        mass += load(scratch.weights, at)
    least = NO_ENERGY * total(mass)
    for at in range(0, scratch.gains.size, LANES):
        energy = load(scratch.diagonal, at)
        if scratch.gains.shape[1] == 2:
            energy += swap_pairs(energy)  # The imaginary parts are 0.
        square = if_less(least, energy, 1 / energy, 0)
        store(scratch.squares, at, square)
        store(scratch.gains, at, square * load(scratch.prior, at))


@helper
def _fill(
    state: PassState,
    area: int,
    program: Program,
    scratch: ProgramScratch,
    places: Array,
    coefficients: Array,
    means: Array,
) -> None:
    """Sum the model over the area's block only, and write its lost pixels."""
    box, (t, top, left) = state.plan.boxes[area], corner(state, area)
    model, parts = scratch.model, scratch.gains.shape[1]
    rows, width = range(box[0, 1] - top, box[1, 1] - top), model.shape[1]
    sets = range((box[0, 2] - left) * parts // LANES, ((box[1, 2] - left) * parts - 1) // LANES + 1)
    for channel in range(len(means)):
        for y in rows:
            for x in sets:
                store(model, y * width + x * LANES, spread(0))
        for iteration in range(len(places)):
            real, imaginary = coefficients[iteration, channel, 0], coefficients[iteration, channel, 1]
            # The two floats of a complex sample add up to Re c φ.
            factors = if_less(load(TIMES_J, 0), 0, real, -imaginary) if parts == 2 else spread(real)
            place = program.places[places[iteration]]
            step, down, across = program.functions[place[1]], place[2], place[3]
            for y in rows:
                for x in sets:
                    values = function_at(scratch.memory, program.positions, step, down, across, y, x)
                    store(model, y * width + x * LANES, load(model, y * width + x * LANES) + factors * values)
        for y in rows:
            for x in range(box[0, 2] - left, box[1, 2] - left):
                if owns(state.plan, area, t, top + y, left + x):
                    value = model[y, 2 * x] + model[y, 2 * x + 1] if parts == 2 else model[y, x]
                    state.canvas[channel, t, top + y, left + x] = means[channel] + value


@helper
def _claim_column(program: Program, scratch: ProgramScratch, u: int) -> tuple[Array, int]:
    """Give the function at place u a slot. Returns the steps for its column, and where that starts."""
    rows, stored, member, across = scratch.rows, scratch.stored, program.places[u, 1], program.places[u, 3]
    if stored[0] == len(rows):
        _forget_columns(scratch)
    slot = stored[0]
    scratch.slots[u], stored[0], stored[1 + slot] = slot, slot + 1, u
    first = program.ends[2 * member + 1 + scratch.begun[member, across]]
    scratch.begun[member, across] = 1
    column = len(scratch.memory) - (len(rows) - slot) * rows.shape[1] * rows.shape[2]
    return program.steps[first : program.ends[2 * member + 3]], column


@kernel
def solve_with_program(
    state: PassState,
    areas: Array,
    counter: Array,
    program: Program,
    frequencies: Array,
    traces: Traces,
    scratch: ProgramScratch,
) -> None:
    """Solve and fill areas, and write their traces, until the shared counter has passed the last."""
    memory, rows, slots, gamma = scratch.memory, scratch.rows, scratch.slots, state.settings.gamma
    products, gains, squares, resume = scratch.products, scratch.gains, scratch.squares, scratch.resume
    for _ in areas:
        n = take_next(counter)
        if n >= len(areas):
            return
        area, means, places, coefficients = (
            int(areas[n]),
            traces.means[n],
            traces.indices[n],
            traces.coefficients[n],
        )
        prepare(state, area, frequencies, scratch.weights, scratch.signals, means, scratch.prior)
        first = 0 if _take_new_weights(scratch) else program.ends[0]
        run(memory, program.positions, program.steps[first : program.ends[1]], len(memory), program.places[0])
        _scale_gains(scratch)
        resume[0] = resume[1] = resume[2] = 0
        while True:
            u = iterate(products, gains, squares, slots, rows, gamma, places, coefficients, resume)
            if u < 0:
                break
            steps, column = _claim_column(program, scratch, u)
            run(memory, program.positions, steps, column, program.places[u])
        _fill(state, area, program, scratch, places, coefficients, means)
        for iteration in range(len(places)):
            places[iteration] = program.places[places[iteration], 0]
