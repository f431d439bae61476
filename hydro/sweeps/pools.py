"""Where the jobs of a sweep run: on local processes, or on a Dask cluster."""

import os
import signal
import threading
import time
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Executor, Future
from typing import Any, Protocol

import loky

from hydro.core.errors import InputError, warn

MAX_WORKERS = 1024
CONNECT_SECONDS = 10.0

# Designs are independent, so a core does more with a design of its own than with a share of one.
_ONE_THREAD = {f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL", "NUMBA")} | {
    "VECLIB_MAXIMUM_THREADS": "1"
}


class Pool(Protocol):
    """loss: what a job raises when its worker dies."""

    loss: type[Exception]

    @property
    def capacity(self) -> int:
        """How many jobs may be under way."""

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Future[Any]: ...

    def close(self) -> None: ...


def open_pool(workers: int | None, scheduler: str | None) -> Pool:
    if scheduler is not None and workers is not None:
        raise InputError("A cluster has its own workers; give either a scheduler or a number of workers.")
    if scheduler is not None:
        return DaskPool(scheduler)
    if workers is not None and not (isinstance(workers, int) and 1 <= workers <= MAX_WORKERS):
        raise InputError(f"workers is {workers!r}; give a whole number from 1 to {MAX_WORKERS}.")
    return LocalPool(workers or loky.cpu_count())


class LocalPool:
    """Single-threaded processes. Each has an executor to itself, so that its death costs no other's job."""

    loss: type[Exception] = BrokenExecutor

    def __init__(self, workers: int) -> None:
        self.capacity = workers
        self._last_jobs: dict[Executor, Future[Any]] = {}

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Future[Any]:
        worker = (
            next((worker for worker, job in self._last_jobs.items() if job.done()), None) or _new_worker()
        )
        try:
            self._last_jobs[worker] = worker.submit(function, *arguments)
        except BrokenExecutor:
            del self._last_jobs[worker]
            return self.submit(function, *arguments)
        return self._last_jobs[worker]

    def close(self) -> None:
        for worker, job in self._last_jobs.items():
            worker.shutdown(kill_workers=not job.done())  # type: ignore[call-arg]


def _new_worker() -> Executor:
    worker: Executor = loky.ProcessPoolExecutor(
        1, env=_ONE_THREAD, initializer=_follow_parent, initargs=(os.getpid(),)
    )
    return worker


def _follow_parent(parent: int) -> None:
    """Ctrl-C is the parent's to act on. If it is killed it cannot stop its workers, so they watch it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    if os.name == "posix":  # elsewhere an orphan keeps its parent's number
        threading.Thread(target=watch, daemon=True).start()


class DaskPool:
    """The workers of a running Dask scheduler. Results come back over the network, not through files."""

    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError('A scheduler needs Dask; install the extra: pip install ".[dask]".') from None
        try:
            self._client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(
                f"No Dask scheduler answers at {address!r} ({error}); give the address that "
                "`dask scheduler` prints, as tcp://HOST:PORT."
            ) from None
        self.loss: type[Exception] = distributed.KilledWorker
        self._executor = self._client.get_executor(pure=False)
        threads = self._client.nthreads()
        if not threads:
            warn(f"The scheduler at {address} has no workers yet; the sweep waits for them.")
        elif max(threads.values()) > 1:
            warn("A worker takes one design at a time; start them with --nthreads 1, one for each core.")

    @property
    def capacity(self) -> int:
        """More than the workers can take, so that none idles and an adaptive cluster keeps growing."""
        return 16 + 2 * len(self._client.nthreads())

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Future[Any]:
        job: Future[Any] = self._executor.submit(function, *arguments)
        return job

    def close(self) -> None:
        self._executor.shutdown(wait=False)
        self._client.close()
