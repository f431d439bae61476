"""Sweeps on real worker processes, local and under a Dask scheduler, all started here on loopback."""

import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import closing, suppress

import psutil
import pytest
import xarray as xr

import hydro
from hydro.report.coefficients import accuracy_warnings
from hydro.sweeps import jobs, pools, run
from hydro.sweeps.jobs import run_jobs

VARY = {"hull.length": [1.5, 4.0, 4.2, 4.4, 4.6]}

pytestmark = pytest.mark.filterwarnings("ignore::hydro.HydroWarning")


@pytest.fixture(scope="module")
def undisturbed(barge, inline_pool, tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(run, "open_pool", lambda workers, scheduler: inline_pool)
        return hydro.sweep(barge, VARY, tmp_path_factory.mktemp("undisturbed") / "sweep.nc")


@pytest.fixture(scope="module")
def cluster():
    distributed = pytest.importorskip("distributed", reason="the extra [dask] is not installed")
    settings = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, **settings) as running:
        yield running


def solves_in(output):
    return sorted(output.with_name(f"{output.name}.designs").glob("[!.]*.nc"))


def wait_until(condition, seconds=300):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def has_ended(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


@pytest.mark.slow
def test_a_killed_sweep_leaves_no_workers_and_resumes_to_identical_results(barge, undisturbed, tmp_path):
    output = tmp_path / "sweep.nc"
    script = (  # with no __main__ guard, as people write them
        f"import hydro, json\ncase = hydro.Case(**json.loads({barge.model_dump_json()!r}))\n"
        f"hydro.sweep(case, {VARY}, {str(output)!r}, workers=1)"
    )
    (tmp_path / "script.py").write_text(script)
    with subprocess.Popen([sys.executable, tmp_path / "script.py"], stderr=subprocess.DEVNULL) as sweep:
        wait_until(lambda: solves_in(output) or sweep.poll() is not None)
        workers = psutil.Process(sweep.pid).children()
        sweep.kill()
    assert workers and not output.exists()
    wait_until(lambda: all(map(has_ended, workers)), 60)
    kept = {path: path.stat().st_mtime_ns for path in solves_in(output)}

    tally = run.run_sweep(barge, VARY, output, accuracy_warnings, workers=2)
    assert 0 < tally.reused == len(kept) == 4 - tally.solved < 4
    assert kept == {path: path.stat().st_mtime_ns for path in kept}
    xr.testing.assert_identical(hydro.load_sweep(output), undisturbed)


@pytest.mark.slow
def test_a_lost_worker_is_replaced_and_only_a_job_that_always_kills_it_fails(tmp_path):
    def job(name):
        if name == "always" or (name == "once" and not (tmp_path / name).exists()):
            (tmp_path / name).touch()
            os._exit(9)
        return name

    with closing(pools.LocalPool(2)) as pool:
        outcomes = dict(run_jobs(pool, job, [(name, (name,)) for name in ("once", "always", "never")]))
    assert (outcomes["once"].value, outcomes["never"].value) == ("once", "never")
    assert "died 3 times" in outcomes["always"].failure


def test_an_unexpected_error_is_one_designs_failure(inline_pool):
    outcomes = dict(run_jobs(inline_pool, lambda x: 1 / x, [(x, (x,)) for x in (0, 2)]))
    assert "ZeroDivisionError" in outcomes[0].failure and outcomes[2].value == 0.5


def test_a_worker_with_other_code_is_refused(inline_pool, monkeypatch):
    versions = iter(["the client's", "the worker's"])
    monkeypatch.setattr(jobs, "source_digest", lambda: next(versions))
    with pytest.raises(hydro.InputError, match="another version"):
        list(run_jobs(inline_pool, abs, [("job", (1,))]))


@pytest.mark.slow
def test_dask_gives_identical_results_though_a_worker_is_killed(
    barge, undisturbed, cluster, tmp_path, monkeypatch
):
    victims = [next(iter(cluster.workers.values())).pid]
    keep_solve = run.Store.keep_solve

    def keep_and_kill(store, *arguments):
        keep_solve(store, *arguments)
        if victims:
            os.kill(victims.pop(), signal.SIGKILL)

    monkeypatch.setattr(run.Store, "keep_solve", keep_and_kill)
    sweep = hydro.sweep(barge, VARY, tmp_path / "sweep.nc", scheduler=cluster.scheduler_address)
    assert not victims
    xr.testing.assert_identical(sweep, undisturbed)


@pytest.fixture
def without_hydro(tmp_path):
    """The address and the process of a scheduler and a worker that cannot import the package."""
    pytest.importorskip("distributed", reason="the extra [dask] is not installed")
    script = (
        "import sys, distributed\n"
        "sys.modules['hydro'] = None\n"
        "cluster = distributed.LocalCluster(n_workers=1, threads_per_worker=1, processes=False,\n"
        "    protocol='tcp', host='127.0.0.1', scheduler_port=0, dashboard_address='127.0.0.1:0')\n"
        "print(cluster.scheduler_address, flush=True)\n"
        "sys.stdin.read()"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with subprocess.Popen([sys.executable, "-c", script], cwd=tmp_path, text=True, **pipes) as process:
        yield process.stdout.readline().strip(), process
        process.kill()


def test_a_worker_without_the_package_and_a_lost_scheduler_are_named(
    barge, without_hydro, tmp_path, monkeypatch
):
    address, process = without_hydro
    with pytest.raises(hydro.InputError, match=r"cannot load hydro.*install the same version"):
        hydro.sweep(barge, VARY, tmp_path / "sweep.nc", scheduler=address)

    def kill_and_wait(running, **options):
        process.kill()
        return wait(running, **options)

    wait = jobs.wait
    monkeypatch.setattr(pools, "CONNECT_SECONDS", 2)
    monkeypatch.setattr(jobs, "wait", kill_and_wait)
    with pytest.raises(hydro.InputError, match=r"was lost.*resume"), pools.open_pool(None, address) as pool:
        process.send_signal(signal.SIGSTOP)  # so that the job has no answer before the kill
        monkeypatch.setattr(pools.DaskPool, "capacity", 1)
        list(run_jobs(pool, abs, [("job", (1,))]))


def test_a_scheduler_that_does_not_answer_is_named(barge, tmp_path, monkeypatch):
    pytest.importorskip("distributed", reason="the extra [dask] is not installed")
    monkeypatch.setattr(pools, "CONNECT_SECONDS", 0.3)
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unused.getsockname()[1]}"
        with pytest.raises(hydro.InputError, match=f"No Dask scheduler answers at '{address}'"):
            hydro.sweep(barge, VARY, tmp_path / "sweep.nc", scheduler=address)


@pytest.mark.parametrize(
    ("options", "message"),
    [({"workers": 0}, "from 1 to"), ({"workers": 2, "scheduler": "unused"}, "either a scheduler or")],
)
def test_bad_worker_options_are_refused(barge, tmp_path, options, message):
    with pytest.raises(hydro.InputError, match=message):
        hydro.sweep(barge, VARY, tmp_path / "sweep.nc", **options)
