"""The example scripts run as they are, and each is in the manual with its figure."""

import runpy
from pathlib import Path

import numpy as np
import pytest

from validation.experiments import ursell

ROOT = Path(__file__).parents[1]
SCRIPTS = sorted((ROOT / "examples" / "scripts").glob("*.py"))
LONG = ("section_coefficients", "slow_drift", "sweep")


def own_hull(found):
    # Two tubes of 4.2 m, and four cones of 0.9 m.
    volume = np.pi * 0.45**2 * (2 * 4.2 + 4 * 0.9 / 3)
    assert found["statics"].reserve_buoyancy == pytest.approx(volume / 2.8 - 1, rel=1e-3)


def raos_and_drift(found):
    assert (
        found["result"]["drift_force"].sel(influenced_dof="Surge") > 0
    ).all()  # waves push, and never pull


def slow_drift(found):
    surge, history = found["surge"], found["history"]["surge"]
    assert 0 < surge.mean < history.max() < 1.5 * surge.largest_with_waves


def roll_damping(found):
    peaks = [each.dynamic_factor["roll"].computed.peak for each in found["results"].values()]
    assert 2 < peaks[0] / peaks[1] < 5 / 2  # radiation adds a little to both


def hinged_pontoons(found):
    loads = abs(found["loads"]["wave_load"]).max(["omega", "wave_direction", "joint"]).values
    assert loads[4] < 1e-9 * loads[2]  # a hinge carries no moment about its axis


def section_coefficients(found):
    exact = np.array([ursell.radiation(value) for value in found["kr"]])
    for part in (np.real, np.imag):
        assert (abs(part(found["ratios"]) - part(exact)).max(axis=0) < 0.005 * part(exact).max(axis=0)).all()


def sweep(found):
    gm = found["study"]["gm_transverse"].sel({"hull.width": 2.0}).values
    assert gm == pytest.approx(0.25 + 2**2 / (12 * 0.5) - np.array([0.3, 0.45, 0.6, 0.7]))


def from_capytaine(found):
    assert found["ratio"].values == pytest.approx(1, abs=0.01)


@pytest.mark.slow
@pytest.mark.filterwarnings("error::hydro.HydroWarning")
@pytest.mark.parametrize(
    "script",
    [pytest.param(path, marks=[pytest.mark.slow] if path.stem in LONG else []) for path in SCRIPTS],
    ids=lambda path: path.stem,
)
def test_a_script_runs_and_is_shown(script, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    globals()[script.stem](runpy.run_path(script))
    assert (tmp_path / f"{script.stem}.png").stat().st_size > 10_000
    page = (ROOT / "docs" / "examples.md").read_text(encoding="utf-8")
    assert f"\nThe script is [{script.name}](../examples/scripts/{script.name}).\n" in page
    assert f"(figures/examples/{script.stem}.png)" in page
