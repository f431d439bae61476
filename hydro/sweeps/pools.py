"""Where the jobs of a sweep run: on local processes, or on a Dask cluster."""

import gc
import os
import pickle
import signal
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Future
from contextlib import AbstractContextManager, closing, contextmanager
from functools import partial
from typing import Any

import loky

from hydro.core.errors import InputError, warn

MAX_WORKERS = 1024
CONNECT_SECONDS = 10.0

# Designs are independent, so a core does more with a design of its own than with a share of one.
_ONE_THREAD = {
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "MKL_NUM_THREADS": "1",
    "NUMBA_NUM_THREADS": "1",
    "VECLIB_MAXIMUM_THREADS": "1",
}


def open_pool(workers: int | None, scheduler: str | None) -> AbstractContextManager["Pool"]:
    if scheduler is not None and workers is not None:
        raise InputError("A cluster has its own workers; give either a scheduler or a number of workers.")
    if scheduler is not None:
        return _cluster(scheduler)
    if workers is not None and not (isinstance(workers, int) and 1 <= workers <= MAX_WORKERS):
        raise InputError(f"workers is {workers!r}; give a whole number from 1 to {MAX_WORKERS}.")
    return closing(LocalPool(workers or loky.cpu_count()))


class LocalPool:
    """Single-threaded processes. Each has an executor to itself, so that its death costs no other's job.

    loss: what a job raises when its worker dies. capacity: how many jobs may be under way.
    """

    loss: type[Exception] = BrokenExecutor

    def __init__(self, workers: int) -> None:
        self.capacity = workers
        self._last_jobs: dict[Any, Future[Any]] = {}

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Future[Any]:
        idle = [worker for worker, job in self._last_jobs.items() if job.done()]
        worker = idle[0] if idle else _new_worker()
        try:
            self._last_jobs[worker] = worker.submit(function, *arguments)
        except BrokenExecutor:
            del self._last_jobs[worker]
            return self.submit(function, *arguments)
        return self._last_jobs[worker]

    def close(self) -> None:
        for worker, job in self._last_jobs.items():
            worker.shutdown(kill_workers=not job.done())


def _new_worker() -> Any:
    return loky.ProcessPoolExecutor(1, env=_ONE_THREAD, initializer=_follow_parent, initargs=(os.getpid(),))


def _follow_parent(parent: int) -> None:
    """Ctrl-C is the parent's to act on. If it is killed it cannot stop its workers, so they watch it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    gc.set_threshold(50_000)  # as in the command itself

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    if os.name == "posix":  # elsewhere an orphan keeps its parent's number
        threading.Thread(target=watch, daemon=True).start()


class DaskPool:
    """The workers of a running Dask scheduler. Results come back over the network, not through files."""

    def __init__(self, client: Any, loss: type[Exception]) -> None:
        self._client, self.loss = client, loss

    @property
    def capacity(self) -> int:
        """More than the workers can take, so that none idles and an adaptive cluster keeps growing."""
        return 16 + 2 * len(self._client.nthreads())

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Any:
        import cloudpickle

        # Unpacked inside the task, a missing package is that task's error. Unpacked by Dask, it would hang.
        packed = cloudpickle.dumps(partial(function, *arguments))
        return self._client.get_executor(pure=False).submit(lambda: pickle.loads(packed)())


Pool = LocalPool | DaskPool


@contextmanager
def _cluster(address: str) -> Iterator[DaskPool]:
    try:
        import distributed
        from distributed.comm import CommClosedError  # type: ignore[attr-defined]
    except ImportError:
        raise InputError('A scheduler needs Dask; install the extra: pip install ".[dask]".') from None
    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"No Dask scheduler answers at {address!r} ({error}); give the address that "
            "`dask scheduler` prints, as tcp://HOST:PORT."
        ) from None
    try:
        threads = client.nthreads()
        if not threads:
            warn(f"The scheduler at {address} has no workers yet; the work waits for them.")
        elif max(threads.values()) > 1:
            warn("A worker takes one job at a time; start them with --nthreads 1, one for each core.")
        yield DaskPool(client, distributed.KilledWorker)
    except ImportError as error:
        raise InputError(
            f"A worker cannot load hydro ({error}); install the same version on every worker, and restart it."
        ) from None
    except Exception as error:
        if not isinstance(error, CancelledError | CommClosedError) and _answers(client):
            raise
        raise InputError(
            f"The Dask scheduler at {address} was lost. Start it, and give the same command again. A sweep "
            "resumes, and so does a solve that keeps its frequencies in a folder."
        ) from None
    finally:
        client.close()


def _answers(client: Any) -> bool:
    try:
        client.nthreads()
    except Exception:  # Dask has no one error for a lost scheduler
        return False
    return True
