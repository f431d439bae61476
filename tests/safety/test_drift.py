"""The verdict counts the drift of the waves for lines and clearances."""

from dataclasses import replace

import pytest

import hydro
from hydro.api.drift import slow_drift_with
from hydro.checks.in_motion import InMotion
from hydro.checks.review import NoDrift, review_of
from hydro.core.errors import quietly
from hydro.report.finding import worded
from hydro.safety.drift import drift_utilisations
from hydro.safety.verdict import Leads, assess_to_first_danger
from hydro.statics.boundaries import BOTTOM, BROKEN_LINE

pytestmark = pytest.mark.slow

RESTORED = {mode: {"ratio": 0.1} for mode in ("heave", "roll", "pitch")}
HORIZONTAL = ("surge", "sway", "yaw")


@pytest.fixture(scope="module")
def at_a_bank():
    """On a soft mooring, with a bank 2.6 m from its bilge."""
    return hydro.Case(
        hull={"type": "box", "length": 4, "width": 2.5, "height": 1.5},
        loading={"mass": 5000, "center_of_gravity": [0, 0, 0.5], "radii_of_gyration": [0.8, 1.2, 1.3]},
        water={"depth": 4},
        bank={"point": [0, 3.85, -0.5], "slope_deg": 45, "towards_deg": 90},
        solver={"tolerance": 0.5},
        motions={
            "damping": RESTORED | {mode: {"linear": 60} for mode in HORIZONTAL},
            "mooring": {"stiffness": [150, 150, 0, 0, 0, 5000]},
            "sea": {"significant_height": 0.15, "peak_period": 2.2},
        },
    )


@pytest.fixture(scope="module")
def judged(judge, at_a_bank):
    return judge(at_a_bank)


def test_the_slow_drift_carries_a_hull_onto_a_bank_that_its_swings_stay_clear_of(judged):
    worst = judged.used["sea", BOTTOM]
    assert judged.level == "danger" and worst.is_loss and worst.attempt.wave.heading_deg == 90
    design = replace(judged.analysis.review.design, mean_drift=None, only_event="sea")
    with quietly():
        before = review_of(design, varies_damping=False)
    assert max(each.used for each in before.assessment.utilisations if each.kind == BOTTOM) < 0.5
    (caution,) = [check for check in before.conditions if isinstance(check, NoDrift)]
    assert caution.level == "caution" and "left out" in worded([caution])[0].text


def test_the_statistics_take_more_room_than_a_storm_is_expected_to_and_say_what_they_rest_on(judged):
    design = judged.analysis.review.design
    model, event = design.models.open_water, design.events["sea"]
    (worst,) = drift_utilisations(design.calm, event, model, design.drift)
    expected = slow_drift_with(model.equation, design.mean_drift()).motions["sway"].largest_with_waves
    assert 1.15**2 * expected < worst.used * worst.room < 3 * expected
    assert "depends strongly on motions.damping" in worded([InMotion.of(worst)])[0].text


@pytest.mark.usefixtures("without_thresholds")
def test_the_mean_drift_breaks_a_line_that_the_swings_do_not(judge, at_a_bank):
    """The lines are as soft as rubber, so that the motion in the waves hardly stretches them."""
    line = {"length": 20, "axial_stiffness": 2000, "mass_per_length": 0.01, "diameter": 0.002}
    corners = [(1, 1), (1, -1), (-1, 1), (-1, -1)]
    ends = [{"point": [2 * x, y, 0.5], "anchor": [14.6 * x, 17.8 * y, 0]} for x, y in corners]
    motions = {"wave_height": 0.3, "damping": RESTORED | {mode: {"ratio": 0.7} for mode in HORIZONTAL}}
    lines = [line | own | {"breaking_load": 230} for own in ends]
    judged = judge(at_a_bank.replace({"bank": None, "lines": lines, "motions": motions}))
    assert judged.level == "danger" and judged.analysis.review.assessment.failures == (BROKEN_LINE,)
    before = replace(judged.analysis.review.design, mean_drift=None)
    with quietly():
        assert not assess_to_first_danger(before, Leads()).failures
