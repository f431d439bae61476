"""One pool of threads for both the compiled loops and LAPACK, so that no two pools fight."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from typing import Any, TypeVar

import scipy.linalg  # noqa: F401  (its BLAS must be loaded before it can be limited)
from threadpoolctl import ThreadpoolController

Item = TypeVar("Item")
Result = TypeVar("Result")


@cache
def _blas() -> Any:
    return ThreadpoolController().select(user_api="blas")


@dataclass(frozen=True)
class ThreadPool:
    """Runs jobs side by side; without a pool, one after another."""

    size: int = 1
    pool: ThreadPoolExecutor | None = None

    def map(self, job: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
        work = list(items)
        if self.pool is None:
            return [job(item) for item in work]
        if len(work) == 1:
            with _blas().limit(limits=self.size):
                return [job(work[0])]
        return list(self.pool.map(job, work))


@contextmanager
def thread_pool() -> Iterator[ThreadPool]:
    """Take over the threads that BLAS may use: OMP_NUM_THREADS or threadpoolctl sets their number."""
    size = min((library["num_threads"] for library in _blas().info()), default=1)
    if size == 1:
        yield ThreadPool()
        return
    with _blas().limit(limits=1), ThreadPoolExecutor(size) as pool:
        yield ThreadPool(size, pool)
