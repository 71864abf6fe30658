"""What the Cost tab measures on the inspected area: the race and the word lengths. All for a worker.

Both use the paper's plain solvers, which know one channel and no refinement.
"""

import math
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import chain, islice, pairwise

import numpy as np

from fase.measures import WordLengthTrial, psnr
from fase.reference import Tables, steps
from fase_gui.files.arrays import Array
from fase_gui.files.display import Display
from fase_gui.model.inspected_area import AreaRecord
from fase_gui.model.jobs import JobToken
from fase_gui.model.table_cost import WORD_LENGTHS

ROUNDINGS = {"Fixed point": "fixed", "Floating point": "floating"}
Steps = Iterator[tuple[int, complex]]
#: SE writes out every function, and is left out where that would take more.
SE_BYTES = 1_500_000_000
_REPORT_SECONDS = 0.1
#: A quick solver runs again within these limits, and each iteration's best time counts: the window's
#: own drawing interrupts it at random.
_REPEATS, _REPEAT_SECONDS = 5, 0.4


@dataclass(frozen=True, eq=False)
class RaceProgress:
    """One solver's run so far. Each array has an entry for each iteration done."""

    solver: str
    length: int
    indices: Array
    coefficients: Array
    seconds: Array
    """From the start to the end of each iteration."""
    table_seconds: float = 0.0
    """What FaSE spent beforehand on D and on the columns of C that it needs."""

    @property
    def finished(self) -> bool:
        return len(self.indices) == self.length


def solver_exclusions(area: AreaRecord) -> dict[str, str]:
    """Each solver, with the reason why it cannot take part, if there is one."""
    dictionary = area.detail.dictionary
    size = len(dictionary) * math.prod(dictionary.shape) * (16 if dictionary.is_complex else 8)
    return {
        "SE": f"Would need {size / 1e9:.1f} GB for its functions" if size > SE_BYTES else "",
        "FSE": "" if dictionary.name == "dft" else "Works only with Fourier functions",
        "FaSE": "",
    }


def _run(solver: str, iterations: Steps, length: int, token: JobToken) -> Iterator[RaceProgress]:
    """Yields now and then, and at the end. The clock runs only while the solver does."""
    indices, coefficients, seconds = np.zeros(length, np.intp), np.zeros(length, complex), np.zeros(length)
    total = reported = 0.0
    for done in range(1, length + 1):
        token.check()
        start = time.perf_counter()
        selection = next(iterations)
        total += time.perf_counter() - start
        (indices[done - 1], coefficients[done - 1]), seconds[done - 1] = selection, total
        if done == length or total > reported + _REPORT_SECONDS:
            reported = total
            yield RaceProgress(solver, length, indices[:done], coefficients[:done], seconds[:done])


def _fastest_run(solver: str, start: Callable[[], Steps], length: int, token: JobToken) -> RaceProgress:
    for best in _run(solver, start(), length, token):
        if not best.finished:
            token.publish(best)
    runs = [best, *([*_run(solver, start(), length, token)][-1] for _ in _repeats(best.seconds[-1]))]
    return replace(best, seconds=np.diff([run.seconds for run in runs], prepend=0).min(axis=0).cumsum())


def _repeats(seconds: float) -> range:
    return range(min(_REPEATS - 1, int(_REPEAT_SECONDS / max(seconds, 1e-9))))


def _timed_tables(area: AreaRecord, columns: set[int], token: JobToken) -> tuple[float, Tables]:
    start = time.perf_counter()
    tables = Tables(area.detail.dictionary, area.detail.weights)
    for index in columns:
        token.check()
        tables.column(index)
    return time.perf_counter() - start, tables


def _after_setup(iterations: Steps) -> Steps:
    """The same steps, with the first computed at once, so that the clock leaves out SE's setup.

    SE begins by writing out its functions, which counts no more than FaSE's tables do. Each later request
    computes one step ahead, and all steps are the same work.
    """
    return (selection for selection, _ in pairwise(chain([next(iterations)], iterations)))


def measure(area: AreaRecord, with_word_lengths: bool, token: JobToken) -> None:
    """Publish each `RaceProgress` and `RoundedFill`, one at a time so that the race is fair, SE last."""
    detail, exclusions = area.detail, solver_exclusions(area)
    dictionary, weights, length = detail.dictionary, detail.weights, detail.iterations
    inputs = area.brightness(detail.signal), weights, dictionary, detail.gamma

    # The paper leaves the tables off FaSE's clock. A first, untimed run shows which columns they must hold.
    needed = set()
    for index, _ in islice(steps(*inputs, "fase", Tables(dictionary, weights)), length):
        token.check()
        needed.add(index)
    table_seconds, tables = _timed_tables(area, needed, token)
    for _ in _repeats(table_seconds):
        table_seconds = min(table_seconds, _timed_tables(area, needed, token)[0])

    run = _fastest_run("FaSE", lambda: steps(*inputs, "fase", tables), length, token)
    token.publish(replace(run, table_seconds=table_seconds))
    if not exclusions["FSE"]:  # It adds two functions at a time.
        token.publish(_fastest_run("FSE", lambda: steps(*inputs, "fse"), math.ceil(length / 2), token))
    if with_word_lengths:
        _word_lengths(area, token)
    if not exclusions["SE"]:
        token.publish(_fastest_run("SE", lambda: _after_setup(steps(*inputs, "se")), length, token))


@dataclass(frozen=True, eq=False)
class RoundedFill:
    """The area, filled from rounded tables. `bits` is None for the exact ones."""

    rounding: str
    bits: int | None
    psnr: float
    picture: Array


def _word_lengths(area: AreaRecord, token: JobToken) -> None:
    """Publishes a `RoundedFill` for the exact tables, and then for each word length and rounding."""
    detail, state = area.detail, area.solution.state
    signal, target = area.brightness(detail.signal), detail.target
    truth = area.brightness(detail.crop(state.truth.pixels))
    levels = Display(state.picture).levels
    patch = 0 if detail.patch is None else area.brightness(detail.patch)  # it needs no table
    trial = WordLengthTrial(
        signal - patch, detail.weights, detail.dictionary, detail.gamma, detail.iterations
    )

    def publish(rounding: str, bits: int | None) -> None:
        model = (patch + trial.model(bits, ROUNDINGS.get(rounding, "fixed"), token.check)).clip(*levels)
        quality = psnr(model[target], truth[target], state.picture.peak)
        shown = np.where(target, model, np.where(detail.weights > 0, signal, np.nan))
        token.publish(RoundedFill(rounding, bits, quality, (shown - levels[0]) / (levels[1] - levels[0])))

    publish("", None)
    for bits in WORD_LENGTHS:
        for rounding in ROUNDINGS:
            publish(rounding, bits)


def enough_bits(results: dict[int, RoundedFill], exact: RoundedFill, tolerance: float) -> int | None:
    """The shortest word from which on PSNR is never more than `tolerance` below that of exact tables."""
    short = [bits for bits, result in results.items() if not result.psnr >= exact.psnr - tolerance]
    return min((bits for bits in results if bits > max(short, default=0)), default=None)
