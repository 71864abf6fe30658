"""Shares independent tasks among threads."""

import os
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any, Self


class WorkerPool:
    """Runs independent tasks on the calling thread and `size` − 1 others, which start when needed."""

    def __init__(self, size: int | None) -> None:
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        self.size = size or cores or 1
        self._pool = ThreadPoolExecutor(self.size, "fase")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self._pool.shutdown()

    def run(self, tasks: Sequence[Callable[[], Any]]) -> list[Any]:
        """Each task's result. A thread takes the next task as soon as it is free."""
        results: list[Any] = [None] * len(tasks)
        waiting = deque(enumerate(tasks))

        def work() -> None:
            while True:
                try:
                    index, task = waiting.popleft()
                except IndexError:
                    return
                results[index] = task()

        others = [self._pool.submit(work) for _ in range(min(self.size, len(tasks)) - 1)]
        work()
        for other in others:
            if not other.cancel():
                other.result()
        return results
