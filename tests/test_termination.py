"""A process that is told to end leaves no scratch file, and the older file stays."""

import signal
import subprocess
import sys

import pytest

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="Windows ends a process without a signal")

INSIDE_NETCDF = """
import signal, sys, xarray as xr, hydro
signal.signal({number}, {handler})
write = xr.Dataset.dump_to_store

def signalled(*arguments, **options):
    write(*arguments, **options)
    signal.raise_signal({number})

xr.Dataset.dump_to_store = signalled
hydro.save_coefficients(hydro.load_coefficients("tests/data/coefficients_v2.nc"), sys.argv[1])
"""
INSIDE_A_COMMAND = """
import os, runpy, signal, tempfile, hydro.case.reader

def signalled(path):
    with tempfile.TemporaryDirectory(dir=os.path.dirname(path)):
        signal.raise_signal(signal.SIGTERM)

hydro.case.reader.load_case = signalled
runpy.run_module("hydro", run_name="__main__")
"""


def run(script, *arguments):
    return subprocess.run([sys.executable, "-c", script, *arguments], capture_output=True, text=True)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP"])
def test_a_script_that_is_ended_while_it_saves(tmp_path, name):
    number, path = int(getattr(signal, name)), tmp_path / "older.nc"
    path.write_text("older")
    done = run(INSIDE_NETCDF.format(number=number, handler="signal.SIG_DFL"), path)
    assert (done.returncode, done.stderr) == (-number, "")
    assert list(tmp_path.iterdir()) == [path] and path.read_text() == "older"


@pytest.mark.slow
def test_a_script_keeps_its_own_handler(tmp_path):
    script = INSIDE_NETCDF.format(number=int(signal.SIGTERM), handler="lambda *_: print('mine')")
    done = run(script, tmp_path / "new.nc")
    assert (done.returncode, done.stdout) == (0, "mine\n")
    assert [path.name for path in tmp_path.iterdir()] == ["new.nc"]


def test_a_command_cleans_up_wherever_it_is_ended(tmp_path):
    done = run(INSIDE_A_COMMAND, "hydrostatics", tmp_path / "case.toml")
    assert (done.returncode, done.stderr, list(tmp_path.iterdir())) == (-signal.SIGTERM, "", [])
