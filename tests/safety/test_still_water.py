import pytest

import hydro
from hydro.checks.at_rest import InitialStability, hydrostatics_checks
from hydro.checks.stability import CriteriaPassed, stability_checks


@pytest.mark.parametrize("side", [1, -1])
def test_people_are_tried_at_both_rails(tubes, side):
    people = {"count": 4, "position": [0, -0.9 * side, 1.8]}
    changes = {"loading.center_of_gravity": [0, 0.06 * side, 1.1], "stability.people": people}
    found = hydro.stability(tubes.replace(changes | {"stability.max_heel_deg": 8}))
    assert not found.passed and found.heeling[0].other_rail and found.heeling[0].sudden_heel_deg is None
    assert found.highest_center_of_gravity == pytest.approx(0.85, abs=0.005)


def test_lying_on_its_side_is_not_surviving_a_flooding(tubes):
    found = hydro.stability(
        tubes.replace({"loading.center_of_gravity.3": 0.35, "stability.survive_flooding": True})
    )
    assert not found.passed and found.lost_by_flooding[0].slope_deg == pytest.approx(82, abs=1)


def test_a_flooded_middle_compartment_sinks_a_box_by_its_lost_waterplane(barge):
    found = hydro.stability(barge.replace({"hull.compartments": 5, "stability.survive_flooding": True}))
    assert len(found.flooding) == 5
    assert (found.flooding[2].freeboard, found.flooding[2].slope_deg) == pytest.approx((0.75, 0), abs=1e-6)
    assert found.flooding[0].freeboard == pytest.approx(found.flooding[4].freeboard)


@pytest.mark.parametrize(("limit", "level"), [(0.96, "caution"), (0.94, "ok")])
def test_a_pass_with_under_5_percent_to_spare_is_a_caution(barge, limit, level):
    checks = stability_checks(hydro.stability(barge.replace({"stability.min_reserve_buoyancy": limit})))
    assert next(each for each in checks if isinstance(each, CriteriaPassed)).level == level


def test_a_metacentric_height_of_8_mm_is_a_caution(barge):
    found = hydro.hydrostatics(barge.replace({"loading.center_of_gravity.3": 0.5 + 1 / 3 - 0.008}))
    assert next(c for c in hydrostatics_checks(found) if isinstance(c, InitialStability)).level == "caution"
