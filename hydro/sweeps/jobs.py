"""Running one function over many cases, so that no case's failure stops the others."""

import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import dataclass
from itertools import islice
from typing import Any, Generic, TypeVar

from hydro.core.errors import ConvergenceError, InputError, collected_warnings
from hydro.core.threads import thread_limit
from hydro.sweeps.identity import source_digest
from hydro.sweeps.pools import Pool

ATTEMPTS = 3

Label = TypeVar("Label")
Value = TypeVar("Value")

# A worker of Dask may have several threads, but the limit on the threads of BLAS is the whole process's.
_one_job_at_a_time = threading.Lock()


@dataclass(frozen=True)
class JobOutcome(Generic[Value]):
    """A job's value and what it warned of, or the reason why it has no value."""

    value: Value | None = None
    warnings: tuple[str, ...] = ()
    failure: str = ""


def run_jobs(
    pool: Pool, function: Callable[..., Value], jobs: Iterable[tuple[Label, tuple[Any, ...]]]
) -> Iterator[tuple[Label, JobOutcome[Value]]]:
    """Call `function` with the arguments of each job, and yield the outcomes as they come.

    Jobs are drawn only as the pool has room, so memory does not grow with their number.
    """
    waiting = iter(jobs)
    running: dict[Future[JobOutcome[Value]], tuple[Label, tuple[Any, ...], int]] = {}

    def start(label: Label, arguments: tuple[Any, ...], attempt: int) -> None:
        running[pool.submit(_work, source_digest(), function, arguments)] = (label, arguments, attempt)

    while True:
        for label, arguments in islice(waiting, max(pool.capacity - len(running), 0)):
            start(label, arguments, 1)
        if not running:
            return
        for job in wait(running, return_when=FIRST_COMPLETED).done:
            label, arguments, attempt = running.pop(job)
            if not isinstance(job.exception(), pool.loss):
                yield label, job.result()
            elif attempt < ATTEMPTS:
                start(label, arguments, attempt + 1)
            else:
                reason = (
                    f"Its worker process died {ATTEMPTS} times, most likely for lack of memory; use fewer "
                    "workers."
                )
                yield label, JobOutcome(failure=reason)


def _work(code: str, function: Callable[..., Value], arguments: tuple[Any, ...]) -> JobOutcome[Value]:
    if code != source_digest():
        raise InputError("A worker runs another version of hydro; install the same one there and restart it.")
    with _one_job_at_a_time, thread_limit(1), collected_warnings() as warnings:
        try:
            value = function(*arguments)
        except (InputError, ConvergenceError) as error:
            return JobOutcome(failure=str(error))
        except Exception as error:  # one odd design must not cost a night's sweep
            return JobOutcome(failure=f"Unexpected {type(error).__name__}: {error}")
    return JobOutcome(value, tuple(warnings))
