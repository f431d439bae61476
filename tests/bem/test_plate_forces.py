"""The forces on plates, against closed forms, a series, solid plates and identities."""

import math

import numpy as np
import pytest

import hydro
from hydro.bem.discretisations import discretisation_for
from hydro.coefficients.setup import Setup
from validation.hulls import plates as study
from validation.hulls.drawn_plates import alone, disc, drawn_case, held, strip

pytestmark = pytest.mark.filterwarnings("error::hydro.HydroWarning")


def column(*plates):
    return {"type": "cylinder", "radius": 0.6, "height": 2, "plates": list(plates)}


def test_a_deep_disc_has_its_closed_forms():
    values, errors = study.level_disc(100, math.inf, 1.0)
    assert values == pytest.approx([8 / 3, 16 / 45], rel=1e-4)
    assert (np.abs(values - [8 / 3, 16 / 45]) < errors).all()


def test_the_series_has_them_too():
    assert study.by_series(100, math.inf, 1.0) == pytest.approx([8 / 3, 16 / 45], rel=1e-5)


def test_a_deep_oblique_disc_has_added_mass_only_along_its_normal():
    normal = np.array([2, -1, 2]) / 3
    dataset = study.solved(held(alone(disc([0.7, 0.4, 0], 1.0, normal=normal.tolist())), 100), 3.0)
    assert dataset["added_mass"].values[:3, :3] == pytest.approx(8000 / 3 * np.outer(normal, normal), abs=0.3)


# A gap under a tenth of the radius takes many refinements.
DISCS = [
    pytest.param(water, marks=pytest.mark.slow) if min(water[:2]) < 0.1 else water for water in study.DISCS
]


@pytest.mark.parametrize("water", DISCS, ids=str)
def test_a_disc_near_the_surface_or_the_bottom_is_within_its_bars_of_the_series(water):
    values, errors = study.level_disc(*water)
    expected = study.by_series(*water)
    assert (np.abs(values - expected) < errors).all()
    assert values == pytest.approx(expected, rel=0.01)


@pytest.mark.slow
def test_solid_plates_through_the_surface_approach_an_upright_sheet():
    """The waves' singular terms were once left out wherever a plate stood exactly upright."""
    *solid, limit = study.THINNING["Upright plate through the surface, sway"].compared()
    assert solid == sorted(solid, reverse=True)
    assert limit < 0.1 * solid[-1]


@pytest.mark.slow
@pytest.mark.parametrize("seed", [1, 2, 3, 4], ids=["collar", "box", "tubes", "oblique"])
def test_the_matrices_are_symmetric_and_haskinds_relation_holds(seed):
    dataset = hydro.solve(drawn_case(seed).replace({"waves.omega": [3.0], "solver.tolerance": 0.09}))
    assert max(study.residuals(dataset)) < 2e-3


@pytest.mark.slow
def test_a_skeg_changes_sway_but_not_heave():
    skeg = strip(-0.4, 0.4, (0, 0.1), (0, -0.5))
    bare, fitted = (study.diagonal(study.solved(held(column(*p), 1), 2.5)) for p in ([], [skeg]))
    assert fitted[[0, 2, 4]] == pytest.approx(bare[[0, 2, 4]], rel=2e-3)
    assert fitted[1].real > 1.2 * bare[1].real


@pytest.mark.slow
def test_a_plate_in_two_halves_is_the_whole_plate():
    """The halves face opposite ways."""
    halves = strip(-1, 0.2, (-0.5, 0), (0.5, 0)), strip(0.2, 1, (0.5, 0), (-0.5, 0))
    parts, whole = (
        study.solved(held(alone(*p), 0.6), 2.5, tolerance=0.09)
        for p in (halves, [strip(-1, 1, (-0.5, 0), (0.5, 0))])
    )
    assert study.diagonal(parts)[2:5] == pytest.approx(study.diagonal(whole)[2:5], rel=3e-3)


@pytest.mark.parametrize(
    "keys",
    [
        lambda gap: held(column(disc([0, 0, 0], 1)), 1, 1 + gap),
        lambda gap: held(column(disc([0, 0, -gap], 1)), 1),
        lambda gap: held(alone(disc([0, 0, 0], 1), disc([0, 0, gap], 0.6)), 1),
        lambda gap: held(alone(strip(-1, 1, (0, 0), (0, 0.7))), 0.7 + gap),
    ],
    ids=["bottom", "hull", "plate", "surface"],
)
def test_elements_shrink_with_the_gap_at_an_edge(keys):
    def smallest(gap):
        setup = Setup.of(hydro.Case(waves={"omega": [1.0]}, **keys(gap)))
        elements = discretisation_for(setup, 1.0).pattern.hull.elements
        return min(min(element.lengths) for element in elements if element.is_plate)

    assert smallest(0.003) < 15 * 0.003 < smallest(0.3)
