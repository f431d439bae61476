"""One pool of threads for both the compiled loops and LAPACK, so that no two pools fight.

The limit on the threads of BLAS belongs to the whole process, so only one thread at a time may change it.
Any other thread does its own work alone meanwhile, since the cores are taken.
"""

import os
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar, copy_context
from dataclasses import dataclass
from functools import cache
from typing import Any, TypeVar

import scipy.linalg  # noqa: F401  (its BLAS must be loaded before it can be limited)
from threadpoolctl import ThreadpoolController

Item = TypeVar("Item")
Result = TypeVar("Result")
Other = TypeVar("Other")

_cores = threading.RLock()
_limit: ContextVar[int | None] = ContextVar("thread_limit", default=None)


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
        context = copy_context()  # so that a job's warnings go where the caller's do
        return list(self.pool.map(lambda item: context.copy().run(job, item), work))

    def map_or_share(
        self, job: Callable[[Item, "ThreadPool"], Result], items: Sequence[Item], *, side_by_side: bool
    ) -> list[Result]:
        """Run jobs that can use a pool themselves.

        With `side_by_side`, whole rounds of them get a thread each. Any others get all the threads in turn.
        """
        in_rounds = len(items) - len(items) % self.size if side_by_side else 0
        results = self.map(lambda item: job(item, ThreadPool()), items[:in_rounds])
        return results + [job(item, self) for item in items[in_rounds:]]


@contextmanager
def thread_pool() -> Iterator[ThreadPool]:
    """Take over the threads that BLAS may use: OMP_NUM_THREADS or threadpoolctl sets their number."""
    with _claimed_cores() as has_cores:
        size = _allowed_threads() if has_cores else 1
        if size == 1:
            yield ThreadPool()
            return
        with _blas().limit(limits=1), ThreadPoolExecutor(size) as pool:
            yield ThreadPool(size, pool)


def side_by_side(first: Callable[[], Result], second: Callable[[], Other]) -> tuple[Result, Other]:
    """Two long jobs that share no result. Each fills the time in which the other leaves a core idle."""
    if _allowed_threads() == 1:
        return first(), second()
    pool = ThreadPoolExecutor(1)
    try:
        later = pool.submit(copy_context().run, second)
        return first(), later.result()
    finally:
        pool.shutdown(wait=False)  # an interrupt must not wait for the second job


@contextmanager
def thread_limit(count: int) -> Iterator[None]:
    """Let the work inside the block use that many threads."""
    token = _limit.set(count)
    try:
        with _claimed_cores() as has_cores:
            if has_cores:
                with _blas().limit(limits=count):
                    yield
            else:
                yield
    finally:
        _limit.reset(token)


@contextmanager
def serial_blas() -> Iterator[None]:
    """Keep BLAS to one thread, while a `thread_pool` inside the block still gets them all. Also a decorator.

    It is for work with many small matrices. The threads of BLAS wait for one another after each product,
    which takes many times as long as the product if another program has one of the cores.
    """
    with _claimed_cores() as has_cores:
        if not has_cores:
            yield
            return
        token = _limit.set(_allowed_threads())
        try:
            with _blas().limit(limits=1):
                yield
        finally:
            _limit.reset(token)


@contextmanager
def _claimed_cores() -> Iterator[bool]:
    """Yield whether this thread has the cores. It never waits for another thread to give them up."""
    has_cores = _cores.acquire(blocking=False)
    try:
        yield has_cores
    finally:
        if has_cores:
            _cores.release()


def _allowed_threads() -> int:
    if limit := _limit.get():
        return limit
    if libraries := _blas().info():
        return int(min(library["num_threads"] for library in libraries))
    # threadpoolctl does not see Apple's Accelerate, which NumPy and SciPy use from macOS 14 on.
    for name in ("VECLIB_MAXIMUM_THREADS", "OMP_NUM_THREADS"):
        value = os.environ.get(name, "")
        if value.isdecimal() and int(value) > 0:
            return int(value)
    return os.cpu_count() or 1


@cache
def _blas() -> Any:
    return ThreadpoolController().select(user_api="blas")
