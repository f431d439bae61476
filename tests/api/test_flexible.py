"""Flexible modes that are not orthogonal, and those of a fixed hull."""

import numpy as np
import pytest

import hydro

TOTALS = {"mass": 3600, "center_of_gravity": [0, 0, 0.3], "radii_of_gyration": [0.6, 3**0.5, 1.8]}
ITEMS = {"items": [{"mass": 3600, "position": [0, 0, 0.3], "shape": "box", "size": [6, 2, 0]}]}


def raft(offset, loading=TOTALS, **keys):
    mode = {
        "name": "Sag",
        "displacement": lambda p: np.outer(p[:, 0] ** 2 - offset, [0, 0, 1]),
        "stiffness": 2e5,
    }
    return hydro.Case(
        hull={"type": "box", "length": 6, "width": 2, "height": 0.6},
        loading=loading,
        modes=[mode | keys],
        waves={"omega": [2.0, 3.0], "headings_deg": [0]},
        solver={"tolerance": 0.001},
    )


def deflections(case, offset):
    """At the end and in the middle."""
    motion = hydro.response(hydro.solve(case), case).squeeze()
    heave, pitch, sag = (motion.sel(radiating_dof=name).values for name in ("Heave", "Pitch", "Sag"))
    return np.abs([heave + (9 - offset) * sag - 3 * pitch, heave - offset * sag])


@pytest.fixture(scope="module")
def orthogonal():
    return deflections(raft(3, mass=3600 * 7.2), 3)


@pytest.mark.slow
@pytest.mark.filterwarnings("error::hydro.HydroWarning")
@pytest.mark.parametrize(
    "keys", [{"mass": 3600 * 16.2, "coupling_mass": {"heave": 3600 * 3}}, {"loading": ITEMS}]
)
def test_the_same_bending_in_other_words_gives_the_same_deflection(orthogonal, keys):
    """With heave, x² spans the same motions as x² - 3."""
    assert deflections(raft(0, **keys), 0) == pytest.approx(orthogonal, rel=1e-3)
    assert orthogonal == pytest.approx(np.array([[1.188, 1.924], [1.026, 0.723]]), rel=2e-3)


def test_a_mode_that_cannot_be_orthogonal_needs_its_coupling_mass():
    case = raft(0, mass=3600 * 16.2)
    coefficients = hydro.solve(case)
    with pytest.raises(hydro.InputError, match="Sag cannot be orthogonal to Heave"):
        hydro.response(coefficients, case)
    assert "inertia_matrix" not in coefficients


def test_a_mode_that_is_unlikely_to_be_orthogonal_is_warned_of():
    with pytest.warns(hydro.HydroWarning, match="Sag is taken as orthogonal to Heave"):
        hydro.solve(raft(2, mass=3600 * 8.2))


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"mass": 1e4, "coupling_mass": {"heave": 1e4}}, "not positive definite"),
        ({"mass": 1e4, "coupling_mass": {"hog": 1}}, "no other mode 'hog'"),
        ({"coupling_mass": {"heave": 1}}, "needs the mode's own `mass`"),
    ],
)
def test_a_coupling_mass_that_cannot_be_is_refused(keys, words):
    with pytest.raises(hydro.InputError, match=words):
        hydro.response(raft(0, **keys))


def test_a_pile_that_is_clamped_in_the_bottom_bends():
    """The expected values are from an expansion in eigenfunctions."""
    bend = {
        "name": "Bend",
        "mass": 1500,
        "stiffness": 4e4,
        "displacement": lambda p: np.column_stack([p[:, 2] ** 2 / 16, 0 * p[:, 0], -p[:, 0] * p[:, 2] / 8]),
    }
    case = hydro.Case(
        hull={"type": "cylinder", "radius": 0.5, "height": 5},
        support={"type": "fixed", "draft": 4},
        modes=[bend],
        water={"depth": 4},
        waves={"omega": [1.5, 3.0], "headings_deg": [0]},
    )
    motion = np.abs(hydro.response(hydro.solve(case), case).values[:, 0])
    assert motion[:, 6] == pytest.approx([0.1384, 0.4637], rel=1e-3)
    assert not motion[:, :6].any()
    bending, still = (hydro.hull_pressure(each, 3.0) for each in (case, case.replace({"modes": []})))
    assert abs(bending["pressure"]).max() > 1.05 * abs(still["pressure"]).max()
