"""Compiled loops are cached where they can be and never stale, and still run where they cannot be cached."""

import importlib
import os
import subprocess
import sys

import numba
import pytest

from hydro.core import compiled
from hydro.core.errors import HydroWarning

SOURCE = "from hydro.core.compiled import compiled\n@compiled()\ndef square(x):\n    return x * x\n"


@pytest.fixture
def load(tmp_path, monkeypatch):
    """Imports a compiled function anew, from a folder that is also the home folder."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "home"))
    compiled._warn_once.cache_clear()
    (tmp_path / "loop.py").write_text(SOURCE)
    monkeypatch.syspath_prepend(tmp_path)
    return lambda: importlib.reload(importlib.import_module("loop")).square


def test_the_second_import_compiles_nothing(load):
    assert load()(3) == 9
    again = load()
    assert again(4) == 16
    assert sum(again.stats.cache_hits.values()) == 1


def test_no_folder_can_be_written(load, tmp_path):
    for name in ("__pycache__", "home"):  # a file in a folder's place stops even the superuser
        (tmp_path / name).touch()
    with pytest.warns(HydroWarning, match="NUMBA_CACHE_DIR"):
        assert load()(3) == 9


def test_the_disk_is_full(load, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    square = load()
    monkeypatch.setattr("pathlib.Path.write_bytes", full)
    with pytest.warns(HydroWarning, match="NUMBA_CACHE_DIR"):
        assert square(3) == 9


def test_a_cache_that_names_a_class_which_is_gone_is_replaced(load, tmp_path):
    def with_class(name):
        source = f"from collections import namedtuple\n{name} = namedtuple('{name}', 'x')\n"
        (tmp_path / "loop.py").write_text(source + SOURCE.replace("x * x", "x[0] ** 2"))
        square = load()
        return square(vars(sys.modules.pop("loop"))[name](3))

    assert with_class("Old") == with_class("Renamed") == 9


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: b"",
        lambda data: data[:20],
        lambda data: data[: len(data) // 2],
        lambda data: data[:2000] + bytes(64) + data[2064:],
    ],
    ids=["empty", "cut early", "cut in half", "zeros inside"],
)
def test_a_damaged_cache_is_rebuilt(load, tmp_path, damage):
    load()(3)
    (path,) = tmp_path.rglob("*.nb?")
    path.write_bytes(damage(path.read_bytes()))
    for hits in (0, 1):
        square = load()
        assert (square(3), sum(square.stats.cache_hits.values())) == (9, hits)


FILES = {
    "base": "STEP = 1\nUNUSED = 5\n",
    "sizes": "import numpy as np\nfrom base import STEP\nOFFSET = 10 * STEP\nTABLE = np.array([0, 100])\n",
    "records": "from typing import NamedTuple\nclass Pair(NamedTuple):\n    low: int\n    high: int\n",
    "deepest": """
from hydro.core.compiled import compiled
@compiled(error_model="numpy")
def double(x, factor=2):
    return factor * x
""",
    "extension": """
from numba.extending import overload
def bonus():
    raise NotImplementedError
@overload(bonus)
def _bonus():
    return lambda: 1000
""",
    "middle": """
import sizes
from deepest import double
from extension import bonus
from hydro.core.compiled import compiled
@compiled()
def inner(x):
    return double(x) + sizes.TABLE[1] + bonus()
""",
    "top": """
import middle
from hydro.core.compiled import compiled
from sizes import OFFSET
@compiled()
def outer(pair):
    return middle.inner(pair.high) + OFFSET
""",
}


@pytest.fixture
def run_files(tmp_path, monkeypatch):
    """Imports all the files anew, and gives the result and whether it came from the cache."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.syspath_prepend(tmp_path)
    for name, source in FILES.items():
        (tmp_path / f"{name}.py").write_text(source)

    def run():
        outer = importlib.import_module("top").outer
        result = outer(importlib.import_module("records").Pair(low=1, high=3))
        for name in FILES:
            del sys.modules[name]
        return result, bool(outer.stats.cache_hits)

    return run


@pytest.mark.parametrize(
    ("name", "old", "new", "expected"),
    [
        ("deepest", "factor * x", "factor + x", (1115, False)),
        ("deepest", "factor=2", "factor=3", (1119, False)),
        ("deepest", '"numpy"', '"python"', (1116, False)),
        ("base", "STEP = 1", "STEP = 2", (1126, False)),
        ("sizes", "100", "200", (1216, False)),
        ("extension", "1000", "2000", (2116, False)),
        ("records", "low: int\n    high: int", "high: int\n    low: int", (1116, False)),
        ("base", "UNUSED = 5", "UNUSED = 6", (1116, True)),
        ("top", "import middle", "# a remark\nimport middle", (1116, True)),
    ],
)
def test_an_edit_recompiles_only_if_the_code_rests_on_it(run_files, tmp_path, name, old, new, expected):
    assert run_files() == (2 * 3 + 100 + 1000 + 10, False)
    (tmp_path / f"{name}.py").write_text(FILES[name].replace(old, new))
    assert run_files() == expected


PRINT_FINGERPRINTS = """
import importlib, pathlib, hydro
from numba.extending import is_jitted
from hydro.core.fingerprint import fingerprint
root = pathlib.Path(hydro.__file__).parents[1]
for path in sorted(root.glob("hydro/*/**/*.py")):
    if "core.compiled import" in path.read_text(encoding="utf-8"):
        module = importlib.import_module(".".join(path.relative_to(root).with_suffix("").parts))
        print(*(f"{name} {fingerprint(value)}" for name, value in vars(module).items() if is_jitted(value)))
"""


@pytest.mark.slow
def test_the_packages_own_loops_have_the_same_fingerprints_in_every_process():
    """An address or the order of a set in a fingerprint would make every run compile again."""
    first, second = (
        subprocess.check_output(
            [sys.executable, "-c", PRINT_FINGERPRINTS], env=os.environ | {"PYTHONHASHSEED": seed}, text=True
        )
        for seed in "12"
    )
    assert "add_integrals" in first and first == second
