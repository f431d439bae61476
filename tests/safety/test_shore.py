"""A bank, a part under water and a gangway, in waves and in a simulation."""

import json
import math

import pytest

import hydro

pytestmark = pytest.mark.filterwarnings("ignore::hydro.HydroWarning")


def reached(coefficients, case, **simulation):
    history = hydro.simulate(coefficients, case.replace({"simulation": {"duration": 5} | simulation}))
    return [boundary["kind"] for boundary in json.loads(history.attrs["boundaries"])]


@pytest.mark.usefixtures("without_thresholds")
def test_a_hull_that_is_clear_of_the_bank_at_rest_strikes_it_in_waves(tubes, solved_tubes, judge):
    bank = {"point": [0, 0.9, -0.6], "slope_deg": 20, "towards_deg": 90}
    case = tubes.replace({"bank": bank, "motions.wave_height": 0.2})
    result = judge(case, solved_tubes)
    assert result.analysis.stability.passed and result.headline.startswith("Danger: it strikes the bottom")
    assert "solved for a level bottom" in result.findings["Clearance to the bottom in waves"].text
    depth = 0.6 + 0.9 * math.tan(math.radians(20))
    assert f"{depth:.3g} m deep" in result.findings["Sloping bank"].text
    assert result.findings["Sloping bank"].level == result.findings["Drift to the bank"].level == "caution"
    keys = result.used["wave", "the bottom"].simulation.model_dump(exclude_defaults=True)
    with pytest.warns(hydro.HydroWarning, match="solved for deep water, without the bank"):
        assert reached(solved_tubes, case, **keys) == ["the bottom"]


def test_a_simulation_watches_a_part_under_water(tubes, solved_tubes):
    """The hull alone would clear this bank by 1.4 m."""
    bell = {"name": "Bell", "mass": 1e-3, "position": [0, 0, -1.4]}
    case = tubes.replace({"bank": {"point": [0, 0, -1.9], "slope_deg": 1, "towards_deg": 0}})
    assert reached(solved_tubes, case, initial_heave=0.2) == []
    case = case.replace({"loading.items": [bell], "loading.items_on_top": True})
    assert reached(solved_tubes, case, initial_heave=0.2) == ["the bottom"]
    assert reached(solved_tubes, case, initial_heave=0.02) == []


@pytest.mark.usefixtures("without_thresholds")
@pytest.mark.slow
def test_waves_roll_a_gangway_off_a_short_landing(tubes, judge):
    gangway = {"mass": 100, "point": [2.4, 0, 0.8], "hinge": [8.4, 0, 0.4], "length": 6, "travel": 0.05}
    box = {
        "type": "box",
        "length": 5,
        "width": 2.4,
        "height": 0.8,
    }  # a trimmed box is quicker to solve than tubes
    case = tubes.replace({"hull": box, "gangway": gangway, "motions.wave_height": 0.2})
    result = judge(case)
    assert result.analysis.stability.passed
    assert result.headline.startswith("Danger: the gangway rolls off its landing in the waves")
    longer = judge(case.replace({"gangway.travel": 1.0}), result.analysis.own_coefficients)
    assert longer.findings["Travel of the gangway in waves"].level == "ok"


@pytest.mark.usefixtures("without_thresholds")
def test_a_hull_that_is_aground_at_rest_is_still_searched_for_a_capsize(tubes, solved_tubes, judge):
    case = tubes.replace({"loading.center_of_gravity.3": 1.35, "motions.wave_height": 0.2})
    result = judge(
        case.replace({"bank": {"point": [0, 0, -0.3], "slope_deg": 5, "towards_deg": 90}}), solved_tubes
    )
    assert result.findings["Clearance to the bottom"].level == "danger"
    assert result.used["wave", "capsize"].is_loss and ("wave", "the bottom") not in result.used
