"""The reference pontoon, whose tubes have about 1 % of viscous damping in roll."""

from pathlib import Path

import numpy as np
import pytest

import hydro
from hydro.api.analysis import analyse
from hydro.api.motions import equation_for
from hydro.checks.damping import excess_damping
from hydro.report.verdict import verdict_on

pytestmark = pytest.mark.filterwarnings("ignore::hydro.HydroWarning")


@pytest.fixture
def roll_excess(tubes, solved_tubes):
    def of(damping):
        equation = equation_for(
            solved_tubes, tubes.replace({"motions.damping": {"estimate": True} | damping})
        )
        found = excess_damping(equation)
        return next((each for each in found if each.mode == "roll"), None)

    return of


@pytest.mark.slow
def test_the_note_starts_at_twice_the_estimate(roll_excess, tubes, solved_tubes):
    estimated = tubes.replace({"motions.damping": {"estimate": True}})
    ratio = hydro.seakeeping(solved_tubes, estimated).viscous_damping["roll"].estimate.ratio
    assert roll_excess({"roll": {"ratio": 1.9 * ratio}}) is None
    found = roll_excess({"roll": {"ratio": 2.1 * ratio}})
    assert (found.given, found.estimated) == pytest.approx((2.1 * ratio, ratio), rel=1e-3)


def test_the_factor_and_quadratic_damping_count_and_a_decay_test_does_not(roll_excess):
    assert roll_excess({"roll": {"ratio": 0.05}, "factor": 0.2}) is None
    assert roll_excess({"roll": {"ratio": 0.01}, "factor": 5}).given == pytest.approx(0.05, rel=1e-3)
    assert roll_excess({"roll": {"quadratic": 10_000}}) is not None
    record = Path(__file__).parents[2] / "examples" / "roll-decay.csv"
    assert roll_excess({"roll": {"path": record}, "factor": 20}) is None


def test_quadratic_damping_counts_as_the_linear_one_that_takes_the_same_energy(
    roll_excess, tubes, solved_tubes
):
    estimated = tubes.replace({"motions.damping": {"estimate": True}})
    estimate = hydro.seakeeping(solved_tubes, estimated).viscous_damping["roll"].estimate
    speed = estimate.omega * estimate.amplitude * np.cos(np.linspace(0, 2 * np.pi, 1000, endpoint=False))
    linear = 10_000 * np.mean(np.abs(speed) ** 3) / np.mean(speed**2)
    by_quadratic, by_linear = (
        roll_excess({"roll": each}) for each in ({"quadratic": 10_000}, {"linear": linear})
    )
    assert by_quadratic.given == pytest.approx(by_linear.given, rel=1e-4)


@pytest.mark.slow
def test_in_low_waves_the_verdict_says_so_and_keeps_its_level(
    tubes, solved_tubes, judge, monkeypatch, without_supplement
):
    monkeypatch.setattr("hydro.api.analysis._add_comparison", lambda *given: None)
    calm = tubes.replace({"motions.wave_height": 0.02})
    verdict = verdict_on(analyse(calm, solved_tubes, limits=False)[0])
    assert "The given damping of roll is" in verdict.headline
    assert "gives 5 % in roll" in next(
        each.text for each in verdict.safety if each.topic == "The given damping"
    )
    assert verdict.level == judge(calm, solved_tubes).level
