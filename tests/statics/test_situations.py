"""Every choice of loads in every direction, in still water."""

import math
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad
from scipy.optimize import brentq

import hydro
from hydro.statics.assembly import assemble_bodies
from hydro.statics.steady import LoadedBodies

FAULTS = Path(__file__).parents[1] / "data" / "verdict"


def criteria(case):
    return {criterion.name: criterion for criterion in hydro.stability(case).criteria}


def fault(name):
    return hydro.load_case(FAULTS / f"{name}.toml")


def test_a_corner_of_a_square_box_goes_down_most_in_a_diagonal_wind():
    """About a diagonal the box is wall-sided with the same BM, and its corner is 2√2 m out."""
    weight, radius = 6400 * 9.81, 4**2 / (12 * 0.4)
    heel = brentq(
        lambda h: math.sin(h) * (0.2 + radius - 0.9 + radius * math.tan(h) ** 2 / 2) - 8500 / weight, 0, 0.1
    )
    freeboard = criteria(fault("diagonal-freeboard"))["Freeboard"]
    assert freeboard.value == approx(0.4 * math.cos(heel) - 8**0.5 * math.sin(heel), rel=1e-6)
    assert (freeboard.situation, freeboard.passed) == ("wind, towards 45°", False)


def test_a_raft_on_corner_floats_is_weakest_about_its_diagonal():
    """The largest righting moment there, 7064 N·m, was computed outside this package."""
    result = criteria(fault("diagonal-wind"))
    assert result["Wind criterion"].limit == approx(7064, rel=2e-3)
    assert result["Sudden load"].passed and not result["Gust"].passed


@pytest.mark.slow
def test_people_who_act_as_ballast_may_be_absent():
    case = fault("people-as-ballast")
    gust = criteria(case)["Gust"]
    assert (gust.passed, gust.situation) == (False, "wind, in the gust")
    assert 450 * 9.81 * hydro.righting_lever(case).max_gz < 1.5 * 2850


def test_the_swing_in_a_gust_counts_against_the_bottom():
    """In a beam wind alone the bilge of the wall-sided box reaches the bottom."""
    weight, radius = 6000 * 9.81, 2.4**2 / (12 * 0.5)

    def lever(heel):
        return math.sin(heel) * (0.25 + radius - 0.8 + radius * math.tan(heel) ** 2 / 2)

    steady = brentq(lambda heel: lever(heel) - 4500 / weight, 0, 0.39)
    swing = brentq(lambda end: quad(lambda heel: lever(heel) - 6750 / weight, steady, end)[0], 0.25, 0.39)
    in_beam_wind = 0.8 - 0.5 * math.cos(swing) - 1.2 * math.sin(swing)
    assert 0.8 - 0.5 * math.cos(steady) - 1.2 * math.sin(steady) > 0 > in_beam_wind
    assert (
        in_beam_wind - 0.04 < criteria(fault("gust-aground"))["Clearance to the bottom"].value < in_beam_wind
    )


@pytest.mark.slow
def test_a_flooded_pontoon_carries_its_loads():
    case = fault("flooded-with-loads")
    result = hydro.stability(case.replace({"stability.survive_flooding": False}))
    first = result.flooding[0]
    assert first.freeboard == approx(0.079, abs=1e-3)
    assert first.worst_freeboard < -0.079 and first in result.lost_by_flooding
    assert first.worst_situation.startswith("all loads together") and not first.heels_too_far


@pytest.mark.parametrize("gust_factor", [1.2, 1.5])
@pytest.mark.parametrize("moment", [3e4, 9e4])
def test_the_energy_of_a_gust_is_that_of_the_lever_curve(box, moment, gust_factor):
    """The table of the energy and the curve of levers share only the integrals over the wet hull."""
    wind = {"moment": moment, "gust_factor": gust_factor}
    case = box((0, 0, 1.2), size=(12, 4, 2), stability={"wind": wind})
    curve = hydro.righting_lever(case, heel_deg=np.arange(0, 80, 0.1))
    heel, righting = np.radians(curve.heel_deg), 48_000 * 9.81 * curve.gz
    rising = slice(righting.argmax())
    steady, gust = np.interp([moment, gust_factor * moment], righting[rising], heel[rising])
    work = np.cumsum(righting - gust_factor * moment) * math.radians(0.1) - (
        righting - gust_factor * moment
    ) * math.radians(0.05)
    before, lowest = np.interp([steady, gust], heel, work)
    expected = (work[heel > gust].max() - lowest) / (before - lowest)
    assert criteria(case)["Gust"].value == approx(expected, rel=0.02)


@pytest.mark.parametrize("turn_deg", [17.0, 45.0, 128.0])
def test_the_criteria_do_not_depend_on_the_axes(assess, turned_raft, turn_deg):
    expected, turned = (
        {criterion.name: criterion for criterion in assess(turned_raft(angle)).criteria}
        for angle in (0.0, turn_deg)
    )
    for name in expected.keys() - {"Wind criterion"}:
        assert turned[name].value == approx(expected[name].value, rel=0.01), name
    assert turned["Wind criterion"].limit == approx(expected["Wind criterion"].limit, rel=0.01)


def test_the_tables_of_the_loads_have_one_layout_so_that_their_loops_compile_once(barge):
    ballast = {"point": [0, 0, 0], "force": [0, 0, -100]}
    case = barge.replace({"forces": [ballast], "stability": {"wind": {"moment": 500}}})
    bodies = LoadedBodies.of(assemble_bodies(case), case.stability)
    point_forces, couples = bodies._forces(bodies.loads.situations(8, is_tied=False), 1.0)
    assert len(point_forces) > 1 and point_forces.flags.c_contiguous and couples.flags.c_contiguous
