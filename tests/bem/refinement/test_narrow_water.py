"""Elements that follow narrow water, refinement where the error is, and what a missed tolerance says."""

import json
import math

import numpy as np
import pytest

import hydro
from hydro.bem import discretisations
from hydro.bem.refinement import refine
from hydro.bem.roughness import LastTerms, smoothed
from hydro.coefficients.setup import Setup
from hydro.geometry.elements import CurvedPanels, Element, Elements
from validation.accuracy.error_bars import errors_of

TUBE = {"type": "tubes", "count": 1, "radius": 0.4, "length": 3, "span": 0}
BOX = {"type": "box", "length": 3, "width": 2, "height": 1}


def held(hull, draft, omega, **tables):
    waves = {"omega": omega, "headings_deg": [60]}
    return hydro.Case(hull=hull, support={"type": "fixed", "draft": draft}, waves=waves, **tables)


def entry(dataset, mode):
    one = dataset.sel(influenced_dof=mode, radiating_dof=mode).isel(omega=-1)
    return one.added_mass.item(), one.added_mass_error.item()


def pattern(case):
    setup = Setup.of(case)
    return discretisations.discretisation_for(setup, setup.omega[-1]).pattern


# The values are those of the undivided elements at order 13, which have no part in what is tested here.
@pytest.mark.parametrize(
    ("case", "mode", "converged"),
    [
        (held(TUBE, 0.4, [1.5], water={"depth": 0.403}), "Heave", 2735.18),
        (held({"type": "sphere", "radius": 1}, 2.01, [2.9]), "Heave", -2113.64),
        (held({"type": "box", "length": 1, "width": 10, "height": 10}, 9, [0.5, 1.1]), "Yaw", 2_411_539),
    ],
    ids=["3 mm over the bottom", "1 cm under the surface", "errors that cancel"],
)
def test_the_bar_holds_the_converged_value(case, mode, converged):
    dataset = hydro.solve(case)
    value, error = entry(dataset, mode)
    assert dataset.tolerance_met.all()
    assert abs(value - converged) <= error


def test_a_sphere_beside_a_wall_has_the_added_mass_of_its_images():
    """Stokes's series of images, for a sphere that moves towards a wall: here the bottom, far down."""
    gap, radius = 0.004, 1.0
    angle = math.acosh(1 + gap / radius)
    series = sum((math.sinh(angle) / math.sinh((n + 1) * angle)) ** 3 for n in range(1, 2000))
    exact = 1000 * 2 / 3 * math.pi * (1 + 3 * series)
    dataset = hydro.solve(held({"type": "sphere", "radius": radius}, 60, [3.0], water={"depth": 60 + gap}))
    value, error = entry(dataset, "Heave")
    assert value == pytest.approx(exact, rel=3e-4)
    assert abs(value - exact) <= error


def test_elements_are_short_only_beside_the_wall_that_is_near():
    """The wall is on the side of the hull that its plane of symmetry leaves out."""
    sump = {"length": 8, "width": 4}
    lengths = {}
    for y in (0, -1.597, 1.597):
        case = held(TUBE, 0.6, [1.5], water={"depth": 3}, sump=sump | {"position": [0, y]})
        lengths[y] = min(min(element.lengths) for element in pattern(case).hull.elements)
    assert lengths[-1.597] == pytest.approx(lengths[1.597])
    assert lengths[1.597] < 0.5 * lengths[0]


def test_open_water_leaves_the_elements_as_they_are():
    case = held({**TUBE, "count": 3, "span": 1.8}, 0.45, [4.5])
    body = Setup.of(case).body
    own = body.hull.curved_panels(body.pose, Setup.of(case).domain.wavelength(4.5))
    assert len(pattern(case).hull.elements) == len(own.hull.elements)


@pytest.mark.slow
def test_two_bodies_across_a_gap_have_the_forces_of_one_hull_of_two_tubes():
    def body(name, y):
        support = {"type": "fixed", "draft": 0.55}
        return {"name": name, "hull": TUBE, "position": [0, y], "support": support}

    waves = {"omega": [1.5], "headings_deg": [60]}
    apart = hydro.solve(hydro.Case(bodies=[body("a", -0.403), body("b", 0.403)], waves=waves))
    together = hydro.solve(held({**TUBE, "count": 2, "span": 0.806}, 0.55, [1.5]))
    heaves = ["a__Heave", "b__Heave"]
    total = apart.added_mass.sel(influenced_dof=heaves, radiating_dof=heaves).sum().item()
    assert total == pytest.approx(entry(together, "Heave")[0], rel=1e-3)
    own = [entry(apart, f"{name}__Sway")[0] for name in "ab"]
    assert own[0] == pytest.approx(own[1], rel=1e-4)


def plane(extra=(0, 0), grading=(1, 1), shift=0.0):
    """The rectangle of 2 × 1 m at z = -1."""
    series = np.zeros((2, 2, 3))
    series[0, 0], series[1, 0], series[0, 1] = (1 + shift, 0.5, -1), (1, 0, 0), (0, 0.5, 0)
    return Element(series, grading, extra)


def test_the_parts_of_an_element_are_the_element():
    series = np.random.default_rng(0).normal(size=(5, 4, 3))
    whole, places = Element(series, (3, -2), (1, 2)), np.linspace(0, 1, 7)
    before, after = whole.divided(1, 0.3)
    assert before.points(places, places) == pytest.approx(whole.points(places, 0.3 * places))
    assert after.points(places, places) == pytest.approx(whole.points(places, 0.3 + 0.7 * places))
    assert (before.grading, after.grading) == ((3, 1), (3, -2))


def test_only_the_rough_direction_of_the_rough_element_gets_more_nodes():
    hull = Elements((plane(), plane(shift=2.0)), order=5)
    x, y, _ = hull.centers.T
    potential = (1 + y + (x > 2) * np.cos(9 * x))[None, :, None]
    roughness = LastTerms(hull, np.array([False])).roughness(np.ones_like(potential), potential)
    finer = smoothed(CurvedPanels(hull), roughness.of_elements, 0.1).at_order(6)
    assert finer.hull.counts.tolist() == [[5, 5], [7, 5]]


@pytest.mark.slow
def test_a_deck_under_water_needs_few_nodes():
    """Higher orders everywhere need order 12 and 4,262 nodes, and give 3419.78 ± 0.36 kg."""
    loading = {"mass": 5000, "center_of_gravity": [0.05, 0.09, 0.3]}
    dataset = hydro.solve(
        hydro.Case(hull=BOX, loading=loading, waves={"omega": [3.715], "headings_deg": [90]})
    )
    value, error = entry(dataset, "Heave")
    assert dataset.tolerance_met.all()
    assert dataset.attrs["panels"] < 2400
    assert abs(value - 3419.78) <= error + 0.36


def test_one_frequency_of_a_hull_with_gaps_is_one_solve_of_each_mesh():
    dataset = hydro.solve(held({**TUBE, "count": 3, "span": 1.8}, 0.45, [3.0]))
    assert [mesh["frequencies"] for mesh in json.loads(dataset.attrs["meshes"])] == [1, 1]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("case", "words", "height"),
    [
        (held(BOX, 1.03, [2.0]), "about 30 mm of water lies over the hull", 1.0),
        (held(BOX, 0.5, [1.5], water={"depth": 0.503}), "gap to the bottom is only about 3 mm", 0.0),
    ],
    ids=["surface", "bottom"],
)
def test_a_missed_tolerance_names_its_cause_and_its_place(monkeypatch, case, words, height):
    monkeypatch.setattr(refine, "_WORK", 0)
    with pytest.warns(hydro.HydroWarning) as caught:
        dataset = hydro.solve(case.replace({"solver.tolerance": 1e-3}))
    assert any(words in str(warning.message) for warning in caught)
    assert json.loads(dataset.attrs["largest_error"])["point"][2] == pytest.approx(height, abs=1e-3)


@pytest.mark.slow
def test_the_bars_in_a_sump_count_the_errors_that_no_mesh_shows():
    """The truth has a closer fit and another split of the Green function, as well as higher orders."""
    sump = {"length": 5, "width": 4, "position": [0, 0.99]}
    case = held({"type": "sphere", "radius": 1}, 1.3, np.linspace(0.6, 3, 13), water={"depth": 3})
    errors = errors_of(case.replace({"sump": sump, "waves": {"omega": case.waves.omega}}), 3)
    assert errors.covered > 0.95
    assert errors.most_bars < 5
