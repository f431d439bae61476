"""A spar whose heave resonance brings it near the bottom."""

import numpy as np
import pytest

import hydro
from hydro.api.analysis import analyse
from hydro.report.verdict import verdict_on

pytestmark = pytest.mark.filterwarnings("ignore::hydro.HydroWarning")

SPAR = hydro.Case(
    hull={"type": "cylinder", "radius": 1, "height": 5},
    loading={"mass": 2000 * np.pi, "center_of_gravity": [0, 0, 0.2], "radii_of_gyration": [0.5, 0.5, 0.7]},
    water={"depth": 2.5},
    waves={"omega": np.linspace(0.6, 4, 18), "headings_deg": list(range(0, 360, 30))},
    motions={"held": ["surge", "sway", "roll", "pitch", "yaw"]},
    solver={"tolerance": 0.5},
)


@pytest.fixture(scope="module")
def coefficients():
    return hydro.solve(SPAR)


@pytest.fixture
def verdict(coefficients, monkeypatch, without_supplement):
    monkeypatch.setattr("hydro.api.analysis._add_comparison", lambda *given: None)

    def of(damping, height):
        case = SPAR.replace({"motions.damping": damping, "motions.wave_height": height})
        found = verdict_on(analyse(case, coefficients, limits=False)[0])
        return found, next((each for each in found.safety if each.topic == "Half the damping"), None)

    return of


@pytest.mark.slow
def test_given_damping_keeps_its_level_and_half_of_it_is_judged_as_a_run_judges_it(verdict):
    (whole, finding), (half, again) = (verdict({"heave": {"ratio": ratio}}, 0.3) for ratio in (0.1, 0.05))
    assert (
        half.headline.startswith("Danger: it strikes the bottom in the waves") and "not tried" in again.text
    )
    assert finding.level == "note" and "a new danger: it strikes the bottom" in finding.text
    assert whole.level != "danger" and "With half the given damping it would be a danger" in whole.headline


@pytest.mark.slow
def test_a_danger_within_the_range_of_the_estimate_is_not_called_safe(verdict):
    whole, finding = verdict({"estimate": True}, 0.3)
    assert verdict({"estimate": True, "factor": 0.5}, 0.3)[0].level == "danger"
    assert finding.level == "caution"
    assert whole.headline.startswith("Caution: with half the estimated damping it strikes the bottom")


@pytest.mark.slow
def test_low_waves_stay_the_same_and_no_damping_has_no_half(verdict):
    assert "stays the same" in verdict({"heave": {"ratio": 0.1}}, 0.1)[1].text
    assert verdict({}, 0.01)[1] is None


@pytest.mark.slow
def test_a_danger_with_the_estimate_in_place_of_a_generous_damping_is_a_caution(verdict):
    assert verdict({"estimate": True}, 0.6)[0].level == "danger"
    generous, _ = verdict({"heave": {"ratio": 0.5}}, 0.6)
    assert generous.level == "caution"
    assert generous.headline.startswith("Caution: with the estimated damping it strikes the bottom")


@pytest.mark.slow
def test_the_highest_wave_is_safe_and_a_little_more_is_not(coefficients, judge):
    """A brief search for limits in motion. tests/safety/test_limits.py has the whole one."""
    case = SPAR.replace({"motions.damping.heave.ratio": 0.05, "motions.wave_height": 0.3})
    limit = analyse(case, coefficients, limits=True, is_brief=True)[0].limits.wave_height
    at, beyond = (
        judge(case.replace({"motions.wave_height": each * limit}), coefficients) for each in (1, 1.1)
    )
    assert (at.level != "danger", beyond.level) == (True, "danger")
