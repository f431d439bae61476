"""The command as a process: Ctrl-C while it loads, and an output that takes nothing."""

import os
import pkgutil
import subprocess
import sys
from pathlib import Path

import pytest

from hydro.cli import commands

REFERENCE = Path(__file__).parents[1] / "examples" / "reference.toml"
PRESS = """
import runpy, signal, sys

class Press:
    def find_spec(self, name, *_):
        if name == {module!r}:
            try:
                signal.raise_signal(signal.SIGINT)
            except KeyboardInterrupt:
                raise {error}

signal.signal(signal.SIGINT, signal.default_int_handler)
sys.meta_path.insert(0, Press())
runpy.run_module("hydro", run_name="__main__")
"""


@pytest.mark.parametrize(("module", "error"), [("typer", ""), ("pydantic", "ImportError")])
def test_ctrl_c_while_libraries_load_is_no_traceback(module, error):
    command = [sys.executable, "-c", PRESS.format(module=module, error=error), "hydrostatics", REFERENCE]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode, done.stdout, done.stderr) == (130, "", "")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="this system has no device that is always full")
@pytest.mark.parametrize("arguments", [["--version"], ["hydrostatics", REFERENCE]])
def test_a_full_output_is_an_error_in_words(arguments):
    with Path("/dev/full").open("w") as full:
        done = subprocess.run(
            [sys.executable, "-m", "hydro", *arguments], stdout=full, stderr=subprocess.PIPE, text=True
        )
    assert done.returncode == 2
    assert done.stderr.startswith("Error: the output cannot be written") and done.stderr.count("\n") == 1


def test_a_reader_that_has_gone_is_no_traceback():
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run(
        [sys.executable, "-m", "hydro", "--version"], stdout=writing, stderr=subprocess.PIPE
    )
    os.close(writing)
    assert (done.returncode, done.stderr) == (1, b"")


def test_every_command_has_its_help_and_asks_for_what_it_needs(cli):
    for module in pkgutil.iter_modules(commands.__path__):
        shown = cli(module.name, "--help")
        assert shown.code == 0 and f"hydro {module.name}" in shown.out and "\\[" not in shown.out
        assert cli(module.name).code == 2
