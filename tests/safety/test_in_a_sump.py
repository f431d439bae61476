"""Whole verdicts in a sump. tests/report/test_run.py has a brief one."""

import json

import pytest

import hydro
from hydro.api.cache import CoefficientCache
from hydro.coefficients.setup import Setup
from hydro.core.errors import quietly

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::hydro.HydroWarning")]


@pytest.fixture(scope="module")
def sump(tmp_path_factory):
    """A box askew in a small basin, and the file of all its coefficients."""
    case = hydro.Case(
        hull={"type": "box", "length": 3, "width": 2, "height": 1},
        loading={"mass": 3000, "center_of_gravity": [0, 0, 0.5], "radii_of_gyration": [0.7, 0.9, 1.0]},
        water={"depth": 2},
        sump={"length": 12, "width": 7, "damping": 0.03, "angle_deg": 45},
        motions={"damping": {mode: {"ratio": 0.1} for mode in ("heave", "roll", "pitch")}},
        solver={"tolerance": 0.5},
    )
    path = tmp_path_factory.mktemp("sump") / "coefficients.nc"
    with quietly():
        cache = CoefficientCache(case, Setup.of(case), None)
        assert cache.open_water is not cache.own
    cache.save(path)
    return case, path


def test_shaking_that_the_case_does_not_give_raises_no_alarm(sump, judge):
    case, path = sump
    found = judge(case, path)
    assert found.level != "danger" and "assumed shaking" in found.findings["Resonant roll in sloshing"].text
    assert "rockfall; ground motion" in found.headline
    assert found.findings["Drift in the sump"].level == "caution"


@pytest.mark.usefixtures("without_thresholds")
def test_the_worst_shaking_is_along_the_basin_and_the_hull_follows_the_water(sump, judge):
    case, path = sump
    found = judge(case.replace({"motions.tilt_deg": 3.0, "motions.wave_height": 0.02}), path)
    roll = found.analysis.own_motions.dynamic_factor["roll"].computed
    assert roll.largest_angle_heading_deg in (45, 135)
    # Shaking across the hull has only cos 45° of its size along a side of the basin.
    assert roll.largest_angle_deg == pytest.approx(3 * roll.peak * 2**0.5, rel=0.03)
    assert roll.against_water_deg < 0.5 * roll.largest_angle_deg
    assert found.findings["Clearance to a wall in shaking"].level == "danger"


@pytest.mark.usefixtures("without_thresholds")
def test_a_wave_is_judged_in_a_sump_as_in_open_water(sump, judge):
    case, path = sump
    case = case.replace({"motions.wave_height": 0.9})
    walled, free = judge(case, path), judge(case.replace({"sump": None}))
    assert walled.findings["Clearance to a wall in waves"].level == "danger"
    assert walled.used["wave", "the deck edge"].used == pytest.approx(
        free.used["wave", "the deck edge"].used, rel=0.01
    )


@pytest.mark.parametrize(
    ("key", "table", "size", "sizes"),
    [
        ("rockfall", {"position": [5, 2], "duration": 1.0}, "volume", (0.1, 60)),
        ("ground", {"frequency": 0.3, "duration": 10}, "acceleration", (0.01, 2)),
    ],
)
def test_a_rock_or_a_burst_counts_by_its_size(sump, judge, key, table, size, sizes):
    case = sump[0].replace({"motions.wave_height": 0.02})
    small, large = (judge(case.replace({f"motions.{key}": table | {size: each}}), sump[1]) for each in sizes)
    assert (small.level != "danger", large.level) == (True, "danger")
    assert not small.analysis.left_out


@pytest.mark.usefixtures("without_thresholds")
def test_the_warning_of_a_record_is_kept_for_the_report(sump, judge, tmp_path):
    (tmp_path / "blast.csv").write_text("time;acceleration (m/s2)\n0;0\n1;0.001\n2;0")
    case = sump[0].replace({"motions.wave_height": 0.02, "motions.ground": {"path": tmp_path / "blast.csv"}})
    assert sum("is read in seconds" in warning for warning in judge(case, sump[1]).analysis.warnings) == 1


def test_a_sump_too_large_to_solve_still_gets_its_statics_and_waves(sump, judge):
    found = judge(sump[0].replace({"sump": {"length": 900, "width": 600}, "motions.wave_height": 0.9}))
    assert list(found.analysis.left_out) == ["The sump's own coefficients"]
    assert found.analysis.stability.passed and found.used["wave", "the deck edge"].used > 1


@pytest.mark.usefixtures("without_thresholds")
def test_a_gust_that_comes_during_steady_shaking_is_simulated(judge, monkeypatch):
    """The campaign's own simulations capsize this box. They only just do, so the margin is cut to 5 %."""
    monkeypatch.setattr("hydro.safety.events.RAISED", 1.05)
    damping = {"heave": {"ratio": 0.074}, "roll": {"ratio": 0.0357}, "pitch": {"ratio": 0.056}}
    case = hydro.Case(
        hull={"type": "box", "length": 5.15, "width": 2.0286, "height": 0.8333},
        loading={
            "mass": 5722,
            "center_of_gravity": [0.0502, 0.0026, 0.4324],
            "radii_of_gyration": [0.734, 1.253, 1.378],
        },
        water={"depth": 3.654},
        sump={"length": 11.55, "width": 8.371, "damping": 0.0207},
        solver={"tolerance": 0.5},
        stability={"min_reserve_buoyancy": 0, "wind": {"moment": 5746}},
        motions={"damping": damping, "wave_height": 0.01, "tilt_deg": 0.39},
    )
    assert judge(case).findings["Capsize in shaking"].level == "danger"


@pytest.mark.usefixtures("without_thresholds")
def test_a_free_hull_that_slowly_turns_against_a_wall_is_a_danger_and_a_held_one_is_not(judge, tmp_path):
    """The box is longer than its sump is wide. Heeled by its loads, it turns in a few minutes."""
    case = hydro.Case(
        hull={"type": "box", "length": 5.9, "width": 1.84, "height": 0.86},
        loading={"mass": 5500, "center_of_gravity": [0, 0, 0.42], "radii_of_gyration": [0.53, 1.48, 1.49]},
        water={"depth": 3.0},
        sump={"length": 11.0, "width": 5.6, "damping": 0.03},
        solver={"tolerance": 0.5},
        stability={
            "min_freeboard": -1,
            "wind": {"speed": 11.2, "area": 6.6, "height": 1.1},
            "people": {"count": 2, "mass": 52, "position": [-1.75, 0.74, 1.86]},
            "hose": {"pull": 268, "mass": 22, "position": [-1.37, 0.74, 1.36]},
        },
        motions={"damping": {"estimate": True}, "wave_height": 0.01, "tilt_deg": 0.54},
    )
    with quietly():
        cache = CoefficientCache(case, Setup.of(case), None)
        assert cache.open_water is not cache.own
    cache.save(tmp_path / "coefficients.nc")
    free = judge(case, tmp_path / "coefficients.nc")
    finding = free.findings["Clearance to a wall in shaking"]
    assert finding.level == "danger" and "drifts or turns there" in finding.text
    keys = free.used["shaking", "a wall"].simulation.model_dump(exclude_defaults=True)
    history = hydro.simulate(cache.own, case.replace({"simulation": keys}))
    assert json.loads(history.attrs["boundaries"])[0]["kind"] == "a wall"
    held = judge(case.replace({"motions.held": ["surge", "sway", "yaw"]}), tmp_path / "coefficients.nc")
    assert held.used["shaking", "a wall"].used < 1 and "Drift in the sump" not in held.findings
