"""A load on a davit, against the closed form of a wall-sided box."""

import math
from itertools import product

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad
from scipy.optimize import brentq

import hydro
from hydro.report.statics import stability_findings
from hydro.safety.assessment import calm_water_of
from hydro.statics.body import floating_body
from hydro.statics.situations import Situation

LENGTH, WIDTH, HEIGHT, MASS = 12, 4, 2, 48_000
DROP = "Loss of the lifted load"
ROPES = [
    {"point": [6 * x, 2 * y, 2], "anchor": [20 * x, 16 * y, 1], "length": 19.9}
    | {"axial_stiffness": 4e5, "mass_per_length": 0.3, "diameter": 0.017, "breaking_load": 6e4}
    for x, y in product((1, -1), repeat=2)
]


@pytest.fixture(scope="module")
def barge(box):
    def build(center=(0, 0, 1.2), tables=None, **stability):
        return box(center, size=(LENGTH, WIDTH, HEIGHT), stability=stability, **tables or {})

    return build


def righting_moment(heel, weights=()):
    """N·m, with weights of (mass, how far out to the low side, height)."""
    mass = MASS + sum(weight[0] for weight in weights)
    draft = mass / (1000 * LENGTH * WIDTH)
    radius = WIDTH**2 / (12 * draft)
    moment = mass * math.sin(heel) * (draft / 2 + radius * (1 + math.tan(heel) ** 2 / 2))
    for own, out, height in [(MASS, 0, 1.2), *weights]:
        moment -= own * (out * math.cos(heel) + height * math.sin(heel))
    return 9.81 * moment


def steady_heel(*weights, wind=0.0):
    return brentq(lambda heel: righting_moment(heel, weights) - wind, -0.45, 0.45)


def criteria(case):
    return {
        criterion.name: criterion for criterion in calm_water_of(floating_body(case), case.stability).criteria
    }


@pytest.mark.parametrize("head", [(0, 3, 5), (3, 0, 5), (-1.8, 2.4, 5)])
def test_the_load_hangs_at_the_head_and_is_slewed_to_the_side(barge, head):
    result = criteria(barge(lift={"mass": 900, "head": head}, max_heel_deg=3))
    assert result["Heel"].value == approx(math.degrees(steady_heel((900, 3, 5))), rel=2e-4)
    assert not result["Heel"].passed
    draft = 48.9 / 48
    gm = draft / 2 + 16 / (12 * draft) - (48 * 1.2 + 0.9 * 5) / 48.9
    assert (result["Metacentric height"].value, result["Metacentric height"].situation) == (
        approx(gm),
        "lift",
    )
    assert result["Reserve buoyancy"].value == approx(2 / draft - 1)


def test_a_davit_slews_about_its_post_and_within_its_arc(barge):
    lift = {"mass": 900, "head": [2, -1.5, 5], "post": [0, -1.5]}
    heel = criteria(barge(lift=lift, max_heel_deg=9))["Heel"]
    assert heel.value == approx(math.degrees(steady_heel((900, 3.5, 5))), rel=2e-4)
    assert heel.situation == "lift, davit slewed by -90°"
    inboard = {"mass": 900, "head": [0, 0.5, 5], "post": [0, -1.5], "slew_deg": 0}
    assert criteria(barge(lift=inboard, max_heel_deg=9))["Heel"].value == approx(
        math.degrees(steady_heel((900, 0.5, 5)))
    )
    assert criteria(barge(lift=lift | {"slew_deg": 30}, max_heel_deg=9))["Heel"].situation.endswith("by -30°")


def test_people_and_wind_add_to_the_lift(barge):
    people = {"count": 4, "position": [0, 1.9, 3]}
    case = barge(lift={"mass": 900, "head": [3, 0, 5]}, people=people, wind={"moment": 9000}, max_heel_deg=20)
    heel = criteria(case)["Heel"]
    assert heel.value == approx(math.degrees(steady_heel((900, 3, 5), (320, 1.9, 3), wind=9000)), rel=2e-4)
    assert heel.situation.startswith("all loads together")


def test_after_the_loss_of_the_load_the_hull_swings_to_the_other_side(barge):
    """The wind blows against the davit, and helps the swing."""
    result = hydro.stability(barge(lift={"mass": 900, "head": [0, 3, 5]}, wind={"moment": 9000}))
    start, loss = -steady_heel((900, 3, 5), wind=-9000), result.heeling[-1]
    end = brentq(lambda end: quad(lambda heel: righting_moment(heel) - 9000, start, end)[0], 0.05, 0.45)
    assert loss.load == "loss of the lifted load with wind"
    assert abs(loss.sudden_heel_deg) == approx(math.degrees(end), rel=1e-5)
    assert loss.start_deg * loss.sudden_heel_deg < 0


@pytest.mark.parametrize("tables", [{}, {"lines": [rope | {"length": 26} for rope in ROPES]}])
def test_the_area_ratio_of_the_loss_is_that_of_the_lever_curve(barge, tables):
    """Slack ropes lead through the curves of levers, and a free hull through the table of the energy."""
    case = barge(tables=tables, lift={"mass": 900, "head": [0, 3, 5]})
    area = hydro.righting_lever(case).area * MASS * 9.81
    gained = quad(righting_moment, 0, steady_heel((900, 3, 5)))[0]
    assert criteria(case)[DROP].value == approx(area / gained, rel=0.02)


def test_a_pontoon_that_is_ballasted_against_the_load_capsizes_when_it_is_lost():
    """The load holds it level. Without the load it can rest, but not swing there."""
    case = hydro.Case(
        hull={"type": "box", "length": 8, "width": 3, "height": 0.8},
        loading={"mass": 12_000, "center_of_gravity": [0, -0.22, 0.8]},
        stability={"lift": {"mass": 660, "head": [0, 4, 1.5], "slew_deg": 0}},
    )
    curve = hydro.righting_lever(case, heel_deg=np.arange(0, 60, 0.1))
    work = np.cumsum(curve.gz)
    assert curve.max_gz > 0 and work[curve.heel_deg > curve.equilibrium_deg].max() < 0
    result = hydro.stability(case)
    passed = {criterion.name: criterion.passed for criterion in result.criteria}
    assert passed["Sudden load"] and not passed[DROP]
    assert "After the loss of the lifted load the pontoon capsizes" in str(stability_findings(result))


@pytest.mark.parametrize("tables", [{}, pytest.param({"lines": ROPES}, marks=pytest.mark.slow)])
def test_no_pair_of_directions_is_worse_than_the_one_that_is_found(barge, tables):
    lift, wind = (
        {"mass": 900, "head": [5, 2.5, 5], "post": [3.5, 1]},
        {"speed": 30, "area": 20, "height": 0.7},
    )
    case = barge((0.3, -0.02, 1.2), tables | {"water": {"depth": 2.5}}, lift=lift, wind=wind, max_heel_deg=9)
    calm = calm_water_of(floating_body(case), case.stability)
    pairs = product(range(3, 360, 15), range(-172, 180, 15), ({}, {"in_gust": True}, {"drops": True}))
    grid = calm.bodies.outcomes(
        [Situation(has_wind=True, towards_deg=to, slew_deg=slew, **change) for to, slew, change in pairs]
    )
    for measure in calm._measures:
        sign = 1 if measure.is_least else -1
        searched, gridded = (np.nanmin(sign * measure.values(each)) for each in (calm.outcomes, grid))
        assert searched <= gridded + 0.003 * abs(gridded), (measure.name, measure.part)


def test_a_head_in_millimetres_is_refused(barge):
    with pytest.raises(hydro.InputError, match=r"stability\.lift\.head: .* millimetres"):
        hydro.stability(barge(lift={"mass": 900, "head": [0, 3000, 5000]}))
