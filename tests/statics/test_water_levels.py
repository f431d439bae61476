"""The range of water level, and a hull aground on one side, against the statics of a box."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq, fsolve
from shapely import Polygon, box

import hydro
from hydro.case.conditions import at_water_level
from hydro.core.errors import quietly
from hydro.report.statics import stability_findings
from hydro.safety.assessment import stability_criteria
from hydro.statics.body import floating_body

PER_METRE = 9810 * 18  # N; the waterplane is 6 × 3 m, and the draft 0.4 m
BANK = {"point": [0, 6, 0], "slope_deg": 20, "towards_deg": 90}
TETHER = {"name": "tether", "point": [0, 0, 0], "anchor": [0, 0, -4], "length": 4.6, "breaking_load": 3e4}
TETHER |= {"axial_stiffness": 1e6, "mass_per_length": 0.01, "diameter": 0}


def pontoon(height=0.7, **tables):
    loading = {"mass": 7200, "center_of_gravity": [0, 0, height]}
    return hydro.Case(hull={"type": "box", "length": 6, "width": 3, "height": 1}, loading=loading, **tables)


def is_just_inside(limit, exact, side):
    return 0 <= side * (exact - limit.level) <= 0.01 + 1e-9


def test_the_bottom_limits_a_fall_and_a_rope_that_breaks_limits_a_rise():
    """The rope has 1 m of slack. It then stretches, and pulls the hull deeper."""
    result = hydro.water_levels(pontoon(water={"depth": 4}, lines=[TETHER]))
    assert is_just_inside(result.lowest, -3.6, -1) and result.lowest.criterion == "Clearance to the bottom"
    assert is_just_inside(result.highest, 1 + 3e4 * (4.6 / 1e6 + 1 / PER_METRE), 1)
    assert "Above it, a line breaks (tether, at rest)" in " ".join(str(result).split())


def test_a_strong_rope_pulls_the_deck_down_first():
    strong = {key: value for key, value in TETHER.items() if key != "breaking_load"}
    result = hydro.water_levels(pontoon(water={"depth": 4}, lines=[strong], stability={"min_freeboard": 0.3}))
    assert is_just_inside(result.highest, 1.3 + 0.3 * PER_METRE * 4.6 / 1e6, 1)
    assert (result.highest.criterion, result.unchecked_lines) == ("Freeboard", ("tether",))


def test_a_case_whose_rope_breaks_at_its_own_level_gets_the_range_below():
    case = pontoon(water={"depth": 4}, lines=[TETHER | {"length": 3.2}])
    with pytest.warns(hydro.HydroWarning, match="The line 'tether' breaks at rest: its tension is 150%"):
        result = hydro.water_levels(case)
    assert is_just_inside(result.highest, -0.4 + 3e4 * (3.2 / 1e6 + 1 / PER_METRE), 1)
    assert "outside the safe range" in " ".join(str(result).split())
    with quietly():
        assert "(tether, at rest): the line breaks" in str(stability_findings(hydro.stability(case)))


def test_the_slope_of_a_gangway_limits_both_ends():
    gangway = {"mass": 1e-3, "point": [0, 1, 1], "hinge": [0, 9, 1.6], "length": 8, "max_slope_deg": 15}
    result, rise = hydro.water_levels(pontoon(gangway=gangway)), 8 * math.sin(math.radians(15))
    assert is_just_inside(result.lowest, 1 - rise, -1) and is_just_inside(result.highest, 1 + rise, 1)


@pytest.mark.parametrize("lines", [[], [TETHER | {"length": 30, "anchor": [0, 0, -2]}]])
def test_the_range_holds_in_all_conditions_whatever_their_own_level(lines):
    spares = {"name": "spares", "items": [{"mass": 1890, "position": [0, 0, 1]}], "water_level": 3}
    sunk = {"name": "sunk", "items": [{"mass": 20_000, "position": [0, 0, 1]}]}
    conditions = [{"name": "low", "water_level": -1}, spares, sunk]
    result = hydro.water_levels(pontoon(water={"depth": 2}, lines=lines, conditions=conditions))
    assert (result.lowest.level, result.lowest.condition) == (-1.49, "spares")
    assert list(result.conditions) == ["as given", "spares", "sunk"] and result.conditions["sunk"] is None
    assert "pass at no level: 'sunk'" in " ".join(str(result).split())


@pytest.mark.slow
def test_stability_passes_at_each_end_and_fails_just_beyond():
    ropes = [
        TETHER | {"name": name, "point": [3 * x, 1.5 * y, 1], "anchor": [9 * x, 7 * y, 1.5], "length": 8.4}
        for name, x, y in (("a", 1, 1), ("b", -1, 1), ("c", 0, -1.4))
    ]
    ropes[2]["point"] = [0, -1.5, 1]
    stability = {"wind": {"speed": 20, "area": 6, "height": 1}, "max_heel_deg": 8}
    case = pontoon(water={"depth": 9}, bank=BANK | {"point": [0, 8, 0]}, lines=ropes, stability=stability)
    with quietly():
        result = hydro.water_levels(case)
        levels = [result.lowest.level + step for step in (0, -0.02)]
        levels += [result.highest.level + step for step in (0, 0.02)]
        judged = [
            stability_criteria(floating_body(at_water_level(case, level)), case.stability) for level in levels
        ]
    assert [all(criterion.passed for criterion in criteria) for criteria in judged] == [
        True,
        False,
        True,
        False,
    ]


def on_its_bilge(depth, height, start):
    """The heel and the reaction with the bilge at +y so deep under water, by clipping the section."""

    def moment(heel):
        turn = np.array([[math.cos(heel), math.sin(heel)], [-math.sin(heel), math.cos(heel)]])
        wet = Polygon(np.array([[0, 0], [0, 1], [-3, 1], [-3, 0]]) @ turn) & box(-9, -9, 9, depth)
        return 6000 * wet.area * wet.centroid.x - 7200 * ([-1.5, height] @ turn)[0], 7200 - 6000 * wet.area

    (heel,) = fsolve(lambda heel: moment(heel[0])[0], start)
    return math.degrees(heel), 9.81 * moment(heel)[1]


@pytest.mark.parametrize("side", [1, -1])
def test_a_hull_that_grounds_on_one_side_heels_until_it_lies_on_the_bank(side):
    bank = BANK | {"point": [0, 6 * side, 0], "towards_deg": 90 * side}
    result = hydro.water_levels(pontoon(bank=bank, stability={"max_heel_deg": 7}))
    under_the_bilge = 4.5 * math.tan(math.radians(20))
    assert result.grounding[0].level == approx(0.4 - under_the_bilge, abs=1e-4)
    heeling = [position for position in result.grounding[1:] if position.slope_deg < 19.99]
    assert len(heeling) >= 3
    for position in heeling:
        heel, reaction = on_its_bilge(under_the_bilge + position.level, 0.7, 0.2)
        assert (side * position.heel_deg, position.reaction) == approx((heel, reaction), rel=1e-4)
    assert (result.grounding[-1].slope_deg, result.grounding[-1].reaction) == approx(
        (20, 7200 * 9.81), rel=1e-4
    )
    exact = brentq(lambda level: on_its_bilge(under_the_bilge + level, 0.7, 0.1)[0] - 7, -1.6, -1.3)
    assert is_just_inside(result.grounded_limit, exact, -1) and result.grounded_limit.criterion == "Heel"


def test_a_hull_that_grounds_on_a_corner_ends_flat_on_an_oblique_bank():
    last = hydro.water_levels(
        pontoon(bank={"point": [0, 9, 0], "slope_deg": 12, "towards_deg": 50})
    ).grounding[-1]
    x, y = math.sin(math.radians(12)) * np.array([math.cos(math.radians(50)), math.sin(math.radians(50))])
    heel, trim = math.radians(last.heel_deg), math.radians(last.trim_deg)
    assert last.slope_deg == approx(12, abs=1e-3)
    assert (-math.sin(trim), math.cos(trim) * math.sin(heel)) == approx((x, y), abs=5e-3)


def test_a_top_heavy_hull_tips_over_on_a_steep_bank():
    """Even lying flat on the slope, its weight would act beyond its lower bilge."""
    result = hydro.water_levels(pontoon(1.7, bank=BANK | {"slope_deg": 50}))
    assert result.grounding[-1].capsized and "it tips over" in " ".join(str(result).split())
    assert result.grounded_limit.level > result.grounding[-1].level


def test_tubes_on_a_bank_come_to_lie_along_it():
    hull = {"type": "tubes", "count": 2, "radius": 0.5, "length": 6, "span": 2.6}
    last = hydro.water_levels(pontoon(bank=BANK).replace({"hull": hull, "loading.mass": 4000})).grounding[-1]
    assert (last.heel_deg, last.reaction) == approx((20, 4000 * 9.81), rel=1e-3)


def test_the_command_prints_the_range(cli, tmp_path):
    (tmp_path / "case.toml").write_text(
        'hull = { type = "box", length = 6, width = 3, height = 1 }\n'
        "loading = { mass = 7200, center_of_gravity = [0, 0, 0.7] }\nwater.depth = 2.005\n"
    )
    assert "The lowest level is -1.60 m" in cli("levels", tmp_path / "case.toml").out
    assert cli("levels", tmp_path / "case.toml", "--json").json()["lowest"]["level"] == -1.6


def test_the_assessment_gives_the_range_if_it_is_asked():
    case = pontoon(water={"depth": 2.005})
    assert hydro.stability(case).water_levels is None
    result = hydro.stability(case.replace({"stability.water_levels": True}))
    assert result.water_levels.lowest.level == -1.6
    assert "The lowest level is -1.60 m" in str(stability_findings(result))
