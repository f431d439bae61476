"""The listed parts in the wind and over the bottom, against closed forms and a union of polygons."""

import math
from pathlib import Path

import numpy as np
import pytest
import shapely
from pytest import approx
from scipy.optimize import brentq

import hydro
from hydro.core.errors import quietly
from hydro.safety.assessment import calm_water_of, stability_criteria
from hydro.statics.body import floating_body
from hydro.statics.situations import Situation
from hydro.statics.windage import windage_of

DATA = Path(__file__).parents[1] / "data" / "station"
HULL = {"name": "Hull", "mass": 48_000, "position": [0, 0, 1.2], "outline": False}
PRESSURE = 1.225 * 1.2 * 30**2 / 2


def barge(*items, **tables):
    """12 × 4 × 2 m at 1 m of draft. The parts weigh next to nothing."""
    loading = {"items": [HULL, *({"mass": 1e-6} | item for item in items)]}
    return hydro.Case(hull={"type": "box", "length": 12, "width": 4, "height": 2}, loading=loading, **tables)


def block(position, size, **keys):
    return {"shape": "box", "position": position, "size": size} | keys


def seen(case, direction_deg):
    return windage_of(floating_body(case)).towards(direction_deg)


def criteria(case):
    return {each.name: each for each in stability_criteria(floating_body(case), case.stability)}


def heel_under(moment):
    return brentq(
        lambda h: math.sin(h) * (0.5 + 4 / 3 - 1.2 + 2 / 3 * math.tan(h) ** 2) - moment / 470_880, 0, 0.4
    )


@pytest.mark.parametrize("direction_deg", [0, 90, 37, 200, 301])
def test_the_shadow_is_the_union_of_the_outlines(direction_deg):
    parts = [
        block([2, 0.5, 3], [3, 2, 2]),
        block([-1, -1, 2.5], [1, 1, 4]),
        {"shape": "cylinder", "position": [-4, 1, 2.6], "radius": 0.6, "length": 2.5, "axis": "x"},
        {"shape": "tube", "position": [4, -1, 1.2], "radius": 0.5, "length": 6, "axis": "y"},
        {"shape": "cylinder", "position": [-5, -1.5, 4], "radius": 0.3, "length": 4, "axis": "z"},
    ]
    left = np.array([-math.sin(math.radians(direction_deg)), math.cos(math.radians(direction_deg)), 0])
    shadows = []
    for part in [block([0, 0, 1], [12, 4, 2]), *parts]:
        if part["shape"] == "box":
            points = np.array([[x, y, z] for x in (-0.5, 0.5) for y in (-0.5, 0.5) for z in (-0.5, 0.5)])
            points = points * part["size"]
        else:
            along, first, second = np.roll(np.eye(3), -"xyz".index(part["axis"]), axis=0)
            angles = np.linspace(0, 2 * np.pi, 999)[:, None]
            rim = part["radius"] * (np.cos(angles) * first + np.sin(angles) * second)
            points = np.vstack([rim + side * part["length"] / 2 * along for side in (1, -1)])
        points = points + part["position"]
        shadows.append(shapely.MultiPoint(np.column_stack([points @ left, points[:, 2] - 1])).convex_hull)
    union = shapely.union_all(shadows) & shapely.box(-99, 0, 99, 99)
    result = seen(barge(*parts), direction_deg)
    assert result.area == approx(union.area, rel=5e-4)
    assert (result.offset, result.height) == approx((union.centroid.x, union.centroid.y), abs=1e-3)


def test_the_wind_passes_between_tubes_and_one_tube_hides_the_other():
    hull = {"type": "tubes", "count": 2, "radius": 0.5, "length": 6, "span": 3}
    case = hydro.Case(hull=hull, loading={"items": [{"mass": 1500 * math.pi, "position": [0, 0, 0.6]}]})
    ends, side = seen(case, 0), seen(case, 90)
    assert (ends.area, ends.height) == approx((math.pi / 4, 2 / (3 * math.pi)), rel=1e-3)
    assert (side.area, side.height) == approx((3, 0.25), rel=1e-3)


def test_open_parts_each_stop_their_share():
    rails = {"shape": "box", "positions": [[0, 2, 2.5], [0, -2, 2.5]], "size": [10, 0, 1], "solidity": 0.2}
    case = barge(rails, block([0, 0, 2.5], [2, 1, 1]), block([0, 0, 9], [5, 5, 5], outline=False))
    assert seen(case, 90).area == approx(12 + 2 + 8 * 0.36)
    assert seen(case, 0).area == approx(4 + 1)


def test_the_wind_heels_the_hull_by_its_area_in_each_direction():
    """A sail along the hull is the worst in a beam wind. One across the hull only trims it."""
    wind = {"wind": {"speed": 30}, "max_heel_deg": 20}
    along = criteria(barge(block([0, 0, 3.5], [6, 0, 3]), stability=wind))
    moment = PRESSURE * (12 * (0.5 + 0.5) + 18 * (2.5 + 0.5))
    assert along["Wind criterion"].value == approx(moment, rel=2e-3)
    assert math.degrees(heel_under(moment)) <= along["Heel"].value < 1.01 * math.degrees(heel_under(moment))
    across = criteria(barge(block([0, 0, 3.5], [0, 6, 3]), stability=wind))
    oblique = max(
        PRESSURE * (12 * sin + 4 * cos + 54 * cos) * sin
        for sin, cos in np.sin(np.linspace(0, 1.57)[:, None] + [0, np.pi / 2])
    )
    assert across["Heel"].value == approx(math.degrees(heel_under(oblique)), rel=0.02)
    assert "towards" in across["Heel"].situation


def test_an_area_at_one_end_loads_the_rope_at_that_end():
    """Two long ropes hold the ends, so they share the wind as the supports of a beam do."""
    ropes = [
        {"name": name, "point": [x, 0, 1], "anchor": [x, 200, 0], "length": 200.1, "breaking_load": 1e5}
        | {"axial_stiffness": 1e8, "mass_per_length": 1e-3, "diameter": 0}
        for name, x in (("bow", 6), ("stern", -6))
    ]
    case = barge(block([4, 0, 2.5], [4, 0, 1]), lines=ropes, stability={"wind": {"speed": 30}})
    bodies = calm_water_of(floating_body(case), case.stability).bodies
    shares = bodies.outcomes([Situation(has_wind=True, towards_deg=270)]).line_shares
    assert 1e5 * shares[0] == approx([PRESSURE * (6 + 4 * 10 / 12), PRESSURE * (6 + 4 * 2 / 12)], rel=1e-3)


def test_parts_that_the_wind_cannot_see_are_named():
    parts = {"name": "Cabinet", "position": [0, 0, 3]}, block([0, 0, 3], [1, 1, 1], name="Drum", count=4)
    with pytest.warns(hydro.HydroWarning) as warnings:
        criteria(barge(*parts, {"name": "Bell", "position": [0, 0, -1]}, stability={"wind": {"speed": 30}}))
    first, second = (str(warning.message) for warning in warnings)
    assert "catch no wind: 'Cabinet'." in first and "share one position" in second and "'Drum'" in second


def test_a_wind_on_the_outlines_needs_a_list_of_parts(box):
    with pytest.raises(hydro.InputError, match="Give area and height, or list the parts"):
        hydro.stability(box(stability={"wind": {"speed": 30}}))


def test_a_parts_list_gives_the_outline_and_the_solidity(tmp_path):
    path = tmp_path / "parts.csv"
    path.write_text(
        "name;mass;x;y;z;shape;size x;size y;size z;Solidity;Outline\n"
        "Hull;48000;0;0;1,2;box;12;9;9;;no\n"
        "Rail;1;0;2;2,5;box;10;0;1;25 %;\nFence;1;0;2;4;box;2;0;1;0,5;yes\n"
    )
    assert seen(barge().replace({"loading.items": str(path)}), 90).area == approx(12 + 2.5 + 1, rel=1e-4)


def test_a_part_swings_towards_the_bottom_as_the_hull_heels():
    pipe = {
        "name": "Pipe",
        "shape": "cylinder",
        "position": [0, -1, 0],
        "radius": 0.2,
        "length": 2,
        "axis": "z",
    }
    case = barge(pipe, water={"depth": 3})
    assert criteria(case)["Clearance to the bottom"].value == approx(1)
    listed = case.replace({"loading.items.1.position.2": -0.1})
    heel = math.radians(hydro.hydrostatics(listed).heel_deg)
    clearance = criteria(listed)["Clearance to the bottom"]
    assert clearance.value == approx(3 - 2 * math.cos(heel) - 1.2 * math.sin(heel)) and heel > 0.1
    assert clearance.situation == "Pipe, at rest"


def test_only_a_part_under_water_counts_against_a_wall():
    sump = {"water": {"depth": 3}, "sump": {"length": 30, "width": 10}}
    wet, dry = (criteria(barge(block([0, 3, z], [1, 1, 1]), **sump)) for z in (1, 2))
    assert (wet["Clearance to a wall"].value, dry["Clearance to a wall"].value) == approx((1.5, 3))


@pytest.mark.slow
def test_a_suction_bell_in_the_bottom_fails():
    """Its lowest point is 1.2 m under the keel, the draft is 0.6 m, and the water is 1.5 m deep."""
    with quietly():
        clearance = criteria(hydro.load_case(DATA / "operating.toml"))["Clearance to the bottom"]
    assert -0.45 < clearance.value < -0.3 and clearance.situation.startswith("Suction pipe and bell")


def test_a_float_under_water_fails_though_its_raised_deck_stays_dry():
    result = criteria(hydro.load_case(DATA / "raised-deck.toml"))
    assert (result["Freeboard"].value, result["Freeboard"].passed) == (approx(0.467, abs=1e-3), True)
    floats = result["Freeboard of the floats"]
    assert (floats.value, floats.passed) == (approx(-0.069, abs=1e-3), False)


def test_a_deck_at_the_tops_of_the_floats_has_one_freeboard():
    corners = [[x, y, 2] for x in (6, -6) for y in (2, -2)]
    assert "Freeboard of the floats" not in criteria(barge(stability={"deck_edge": corners}))
