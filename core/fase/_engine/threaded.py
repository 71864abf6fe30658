"""What the solvers share that run wholly in compiled code: sharing a batch of areas among threads."""

from abc import ABC, abstractmethod
from functools import partial
from typing import Generic, TypeVar

import numpy as np

from fase._arrays import Array
from fase._engine.pool import WorkerPool
from fase._engine.state import PassState, Traces

#: A thread's share of a batch, counted in updates of one entry of R. It takes about 15 ms.
BATCH_WORK = 30_000_000
#: The fewest such updates that are worth waking a thread for.
THREAD_WORK = 400_000

ScratchType = TypeVar("ScratchType")


class ThreadedSolver(ABC, Generic[ScratchType]):
    """Runs one kernel on several threads, each with its own working arrays.

    `products` is how many of them an iteration updates in each channel.
    """

    def __init__(self, products: int, iterations: int, channels: int, pool: WorkerPool) -> None:
        self._channels, self._iterations, self._workers = channels, iterations, pool
        self._scratch: list[ScratchType] = []
        # The transforms cost about as much as thirty iterations.
        self._work = (products + 200) * channels * (iterations + 30)
        self.batch = pool.size * max(1, BATCH_WORK // self._work)

    def solve(self, state: PassState, areas: Array) -> Traces:
        """Fill these areas, which all belong to one round."""
        traces = Traces.empty(len(areas), self._iterations, self._channels)
        threads = max(1, min(self._workers.size, len(areas), len(areas) * self._work // THREAD_WORK))
        while len(self._scratch) < threads:
            self._scratch.append(self._new_scratch())
        # Each thread takes areas from one counter, so none waits for a slower one.
        solve = partial(self._run_kernel, state, areas, np.zeros(1, np.int64), traces)
        self._workers.run([partial(solve, scratch) for scratch in self._scratch[:threads]])
        return traces

    @abstractmethod
    def _new_scratch(self) -> ScratchType: ...

    @abstractmethod
    def _run_kernel(
        self, state: PassState, areas: Array, counter: Array, traces: Traces, scratch: ScratchType
    ) -> None: ...
