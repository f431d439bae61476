"""Compiled loops are cached where they can be, and still run where they cannot."""

import importlib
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
    monkeypatch.setattr("numba.core.caching.IndexDataCacheFile._open_for_write", full)
    with pytest.warns(HydroWarning, match="NUMBA_CACHE_DIR"):
        assert square(3) == 9


def test_a_cache_that_names_a_class_which_is_gone_is_replaced(load, tmp_path):
    def with_class(name):
        source = f"from collections import namedtuple\n{name} = namedtuple('{name}', 'x')\n"
        (tmp_path / "loop.py").write_text(source + SOURCE.replace("x * x", "x[0] ** 2"))
        square = load()
        return square(vars(sys.modules.pop("loop"))[name](3))

    assert with_class("Old") == with_class("Renamed") == 9
