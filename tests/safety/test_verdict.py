"""Pontoons that release 4a65f6c judged wrongly. The simulation itself agreed with an independent code."""

import re
import tomllib
from functools import cache
from pathlib import Path

import numpy as np
import pytest

import hydro
from hydro.dynamics.time_domain.history import boundaries_of

pytestmark = pytest.mark.filterwarnings("ignore::hydro.HydroWarning")
FAULTS = Path(__file__).parents[1] / "data" / "verdict"


def fault(name, **changes):
    every_heading = {"waves.headings_deg": list(range(0, 360, 15)), "solver.tolerance": 0.5}
    return hydro.load_case(FAULTS / f"{name}.toml").replace(every_heading | changes)


@pytest.fixture(scope="module")
def solved():
    """The coefficients of a fault's hull. Faults that float the same hull alike share them."""
    return cache(lambda name: hydro.solve(fault(name)))


def reached_by_its_keys(case, verdict, topic):
    """What a user sees who pastes the keys of a finding into the case."""
    keys = tomllib.loads(re.search(r"simulation = \{.*\}", verdict.findings[topic].text).group())
    history = hydro.simulate(verdict.analysis.own_coefficients, case.replace(keys))
    return {boundary.kind for boundary in boundaries_of(history)}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "same_hull", "start"),
    [
        ("people-as-ballast", "follows-the-slope", "Danger: the gust capsizes it (wind)"),
        pytest.param(
            "moored-at-keel", None, "Danger: a sudden load capsizes it (wind)", marks=pytest.mark.slow
        ),
        pytest.param("gust-aground", None, "Danger: it strikes the bottom (wind", marks=pytest.mark.slow),
    ],
)
def test_a_loss_in_still_water_heads_the_verdict(judge, solved, name, same_hull, start):
    assert judge(fault(name), solved(same_hull) if same_hull else None).headline.startswith(start)


@pytest.mark.slow
@pytest.mark.usefixtures("without_thresholds")
def test_a_gust_and_a_wave_together_flood_an_open_boat(judge):
    case = fault("open-boat")
    verdict = judge(case)
    assert verdict.analysis.stability.passed
    assert verdict.headline.startswith("Danger: water floods into it in the waves")
    assert "an opening" in reached_by_its_keys(case, verdict, "Downflooding in waves")


@pytest.mark.usefixtures("without_thresholds")
@pytest.mark.slow
def test_a_random_sea_gives_a_probability_and_a_group_that_shows_it(judge):
    """With a gust in each minute, 2 of 8 storms capsize it. That count allows 3 to 65 %."""
    case = fault("random-sea")
    verdict = judge(case)
    probability = verdict.used["sea", "capsize"].probability
    assert (
        verdict.level == "danger" and probability.low < 0.65 and probability.high > probability.value > 0.03
    )
    assert "capsize" in reached_by_its_keys(case, verdict, "Capsize in random sea")
    lower = judge(case.replace({"motions.sea.significant_height": 0.15}), verdict.analysis.own_coefficients)
    assert lower.level != "danger" and lower.used["sea", "capsize"].probability.high < 0.01


@pytest.mark.slow
def test_a_raft_that_follows_the_slope_is_no_danger(judge, solved):
    verdict = judge(fault("follows-the-slope"), solved("follows-the-slope"))
    roll = verdict.analysis.own_motions.dynamic_factor["roll"].computed
    assert verdict.level != "danger" and verdict.used["wave", "capsize"].used < 0.2
    assert roll.against_water_deg < roll.largest_angle_deg / 2


@pytest.mark.slow
def test_the_headline_names_a_held_mode_and_missing_headings(judge):
    held = judge(fault("held-roll"))
    assert (
        held.headline.startswith("Caution: it is judged with roll held") and "given damping" in held.headline
    )
    free = fault("held-roll", **{"motions.held": []})
    assert judge(free, held.analysis.own_coefficients).level == "danger"
    head_seas = judge(free, held.analysis.own_coefficients.sel(wave_direction=[np.pi]))
    assert head_seas.level != "ok" and "Headings" in head_seas.findings
    assert head_seas.level == "danger" or "headings that lie up to 360° apart" in head_seas.headline


def test_only_the_level_ok_is_called_safe(judge, solved):
    calm = {"motions.wave_height": 0.05, "motions.dangerous_factor": 50, "loading.center_of_gravity.3": 0.4}
    case = fault(
        "danger-inside-limit",
        **calm,
        **{"motions.damping": {"roll": {"ratio": 0.3}, "pitch": {"ratio": 0.3}}},
    )
    safe = judge(case, solved("danger-inside-limit"))
    assert (safe.level, safe.headline[:28]) == ("ok", "Safe in the given conditions")
    wet = judge(case.replace({"motions.wave_height": 0.9}), safe.analysis.own_coefficients)
    assert wet.level == "caution" and "safe" not in wet.headline.lower()


@pytest.mark.usefixtures("without_thresholds")
@pytest.mark.slow
def test_a_sea_gets_the_frequencies_that_it_needs_or_is_not_passed(judge, solved):
    case = fault("danger-inside-limit", **{"motions.wave_height": 0.05})
    plain = solved("danger-inside-limit")
    peak_period = 2 * np.pi / (0.6 * float(plain.omega[-1]))
    case = case.replace({"motions.sea": {"significant_height": 0.05, "peak_period": peak_period}})
    assert judge(case).analysis.own_motions.random.covered > 0.95
    findings = judge(case, plain).findings
    assert findings["Frequencies of the sea"].level == "caution"
    for topic in ("Random waves", "Capsize in random sea"):
        assert findings[topic].level == "note" and "so it is not a pass" in findings[topic].text


@pytest.mark.slow
def test_the_headline_gives_the_true_cause_of_a_loss_by_flooding(judge, solved_tubes):
    """The deck edge fails, at a heel that is well within its limit."""
    result = judge(fault("flooded-with-loads"), solved_tubes)
    lost = result.analysis.stability.lost_by_flooding[0]
    assert lost.worst_slope_deg < 25 and lost.worst_freeboard < 0
    assert "it has too little freeboard if a " in result.headline and "heels too far" not in result.headline


@pytest.mark.slow
def test_a_pontoon_with_its_walkway_gets_a_verdict(judge):
    def box(name, x, width, height):
        hull = {"type": "box", "length": 3, "width": width, "height": 0.8}
        loading = {
            "mass": 1200 * width,
            "center_of_gravity": [0, 0, height],
            "radii_of_gyration": [0.35 * width, 0.9, 1],
        }
        damping = {mode: {"ratio": 0.05} for mode in ("heave", "roll", "pitch")}
        return {"name": name, "hull": hull, "loading": loading, "position": [x, 0], "damping": damping}

    hinge = {"type": "hinge", "bodies": ["pump", "walkway"], "point": [1.75, 0, 0.4], "axis": [0, 1, 0]}
    case = hydro.Case(
        bodies=[box("pump", 0, 2, 0.6), box("walkway", 3.5, 2, 0.6)],
        joints=[hinge],
        stability={"wind": {"moment": 1000}},
        motions={"wave_height": 0.05},
        waves={"omega": np.linspace(0.5, 6, 30), "headings_deg": list(range(0, 360, 30))},
        solver={"tolerance": 0.5},
    )
    verdict = judge(case)
    assert verdict.level != "danger" and not verdict.analysis.left_out
    # The hinge makes the two roll as one box of twice the weight.
    alone = hydro.Case(hull=case.bodies[0].hull, loading=case.bodies[0].loading)
    largest = 2 * 2400 * 9.81 * hydro.righting_lever(alone).max_gz
    own = verdict.analysis.own_coefficients
    assert judge(case.replace({"stability.wind.moment": 0.35 * largest}), own).level != "danger"
    stormy = judge(case.replace({"stability.wind.moment": 0.66 * largest}), own)
    assert stormy.level == "danger" and "capsizes" in stormy.headline


@pytest.mark.usefixtures("without_thresholds")
@pytest.mark.slow
def test_a_parametric_roll_in_a_random_sea_is_counted_in_storms(judge):
    """Of 80 simulated storms 10 capsize it, which allows 6 to 22 %. No single group of waves does."""
    sea = {"significant_height": 0.34, "peak_period": 2.3, "duration": 300}
    verdict = judge(fault("random-sea", **{"motions.sea": sea, "stability.wind": None}))
    probability = verdict.used["sea", "capsize"].probability
    assert verdict.level == "danger" and probability.low < 0.22 and probability.high > 0.06
