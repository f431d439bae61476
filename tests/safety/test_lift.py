"""A lifted load and its loss, in waves."""

import json

import pytest

import hydro
from hydro.coefficients.matching import with_body
from hydro.statics.body import floating_body

pytestmark = pytest.mark.filterwarnings("ignore::hydro.HydroWarning")


@pytest.mark.slow
@pytest.mark.usefixtures("without_thresholds")
def test_a_lift_and_waves_that_each_pass_are_a_danger_together(tubes, solved_tubes, judge):
    case = tubes.replace({"loading.center_of_gravity.3": 1.2, "motions.wave_height": 0.1})
    assert judge(case, solved_tubes).used["wave", "capsize"].used < 1
    case = case.replace({"stability.lift": {"mass": 170, "head": [1.5, 0, 2.5]}})
    result = judge(case, solved_tubes)
    assert result.analysis.stability.passed and result.level == "danger"
    loss = result.used["wave", "capsize"]
    assert loss.is_loss and 45 < abs(loss.simulation.slew_deg) < 135
    shown = case.replace({"simulation": loss.simulation.model_dump(exclude_defaults=True)})
    history = hydro.simulate(with_body(solved_tubes, floating_body(case)), shown)
    assert [each["kind"] for each in json.loads(history.attrs["boundaries"])] == ["capsize"]


@pytest.mark.usefixtures("without_thresholds")
@pytest.mark.slow
def test_the_loss_of_a_load_that_acts_as_ballast_is_tried_in_waves(tubes, solved_tubes, judge):
    """The load halves the list, so its loss gives the largest swing."""
    lift = {"mass": 150, "head": [0, 2.2, 1.2], "slew_deg": 0}
    changes = {"loading.center_of_gravity": [0, -0.14, 0.9], "motions.wave_height": 0.06}
    case = tubes.replace(changes | {"stability.lift": lift})
    worst = judge(case).used["wave", "capsize"]
    assert worst.loads == "loss of the lifted load" and worst.simulation.drop_time > 0
    assert worst.inclination_deg > abs(hydro.stability(case).heeling[-1].sudden_heel_deg)
