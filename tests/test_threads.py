"""Every public function may be called from several threads."""

import io
import os
import subprocess
import sys
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import pytest
from threadpoolctl import ThreadpoolController, threadpool_info, threadpool_limits

import hydro
from hydro.core import threads
from hydro.core.errors import collected_warnings, quietly, warn
from hydro.core.progress import muted
from tests.threaded_calls import CALLS, SLOW_CALLS


def run_in_threads(group, folder):
    """In a process of its own, because a fault kills it, and because the first use of a name counts too."""
    script = Path(__file__).with_name("threaded_calls.py")
    environment = os.environ | {"OMP_NUM_THREADS": "2", "OPENBLAS_NUM_THREADS": "2"}
    done = subprocess.run(
        [sys.executable, script, group, folder], capture_output=True, text=True, timeout=900, env=environment
    )
    assert (done.returncode, done.stdout) == (0, "alike\n"), done.stderr[-3000:]


@pytest.mark.slow
def test_four_threads_get_what_one_gets(tmp_path):
    run_in_threads("quick", tmp_path)


@pytest.mark.slow
def test_so_do_runs_sweeps_fields_and_capytaine(tmp_path):
    run_in_threads("slow", tmp_path)


def test_no_public_function_is_left_out():
    called = {name for call in (*CALLS, *SLOW_CALLS) for name in call.__code__.co_names}
    functions = {name for name in hydro.__all__ if type(getattr(hydro, name)).__name__ == "function"}
    # That one figure needs dozens of solves, each of the kind that `sumps` makes.
    assert (functions | set(hydro.plot.__all__)) - called == {"sump_sizes"}


@contextmanager
def in_another_thread(block):
    """Another thread is inside `block`, and leaves it when the function that is yielded is called."""
    entered, may_leave = threading.Event(), threading.Event()

    def stay():
        with block:
            entered.set()
            may_leave.wait()

    def leave():
        may_leave.set()
        thread.join()

    thread = threading.Thread(target=stay)
    thread.start()
    entered.wait()
    try:
        yield leave
    finally:
        leave()


def test_a_quiet_thread_takes_no_warning_from_another():
    with pytest.warns(hydro.HydroWarning, match="mine"), in_another_thread(quietly()):
        warn("mine")


def test_a_muted_thread_takes_no_line_from_another(monkeypatch):
    monkeypatch.setattr(sys, "stderr", screen := io.StringIO())
    with muted():
        print("a library's talk", file=sys.stderr)
    with in_another_thread(muted()) as leave:
        print("mine", file=sys.stderr)
        with muted():
            leave()
    assert sys.stderr is screen and screen.getvalue() == "mine\n"


def test_the_warnings_of_a_pools_jobs_go_to_their_caller():
    with warnings.catch_warnings(action="error"), ThreadPoolExecutor(2) as pool, collected_warnings() as told:
        threads.ThreadPool(2, pool).map(warn, ["first", "second"])
    assert sorted(told) == ["first", "second"]


def test_pools_that_overlap_leave_the_limit_of_blas_as_it_was():
    with threadpool_limits(2, user_api="blas"):
        before = threadpool_info()
        with in_another_thread(threads.thread_pool()) as leave, threads.thread_limit(3):
            leave()
        assert threadpool_info() == before


def test_a_pool_gets_every_core_where_blas_is_kept_to_one():
    with threadpool_limits(2, user_api="blas"):
        before = threadpool_info()
        with threads.serial_blas(), threads.serial_blas():
            assert all(each["num_threads"] == 1 for each in threadpool_info() if each["user_api"] == "blas")
            with threads.thread_pool() as pool:
                assert pool.size > 1
        assert threadpool_info() == before


@pytest.mark.parametrize(
    ("variables", "size"),
    [({}, 6), ({"OMP_NUM_THREADS": "3"}, 3), ({"VECLIB_MAXIMUM_THREADS": "1", "OMP_NUM_THREADS": "3"}, 1)],
)
def test_a_blas_that_threadpoolctl_does_not_see_still_gets_every_core(monkeypatch, variables, size):
    """As Apple's Accelerate."""
    monkeypatch.setattr(threads, "_blas", lambda: ThreadpoolController().select(internal_api="none"))
    monkeypatch.setattr(os, "cpu_count", lambda: 6)
    monkeypatch.setattr(os, "environ", variables)
    with threads.thread_pool() as pool:
        assert (pool.size, pool.map(abs, [-1]), pool.map(abs, [-1, -2])) == (size, [1], [1, 2])
    with threads.thread_limit(2), threads.thread_pool() as pool:
        assert pool.size == 2
