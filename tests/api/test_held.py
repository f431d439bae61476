"""Hulls that are fixed, tethered, under water or standing on the bottom."""

import numpy as np
import pytest
import trimesh

import hydro
from tests.release.released_interface import HULLS
from validation.many_bodies import pile

pytestmark = pytest.mark.filterwarnings("ignore::hydro.HydroWarning")
ROUGH = {"waves": {"omega": [1.5], "headings_deg": [30]}, "solver": {"tolerance": 0.5}}


def block(tmp_path, sides, keel, *, is_open=False):
    mesh = trimesh.creation.box(sides).apply_translation([0, 0, keel + sides[2] / 2])
    if is_open:
        mesh.update_faces(np.abs(mesh.face_normals[:, 2]) < 0.5)
    mesh.export(tmp_path / "block.stl")
    return {"type": "mesh", "path": tmp_path / "block.stl", "waterline": 0.0, "up": "z"}


def test_a_pile_has_maccamy_and_fuchss_force_also_at_its_irregular_frequency():
    k = np.array([0.1, 1.0, 2.0, 3.832])
    dataset = hydro.solve(pile.pile(k, 1e-4))  # of the peak, far above the last force
    forces = dataset.excitation_force.values[:, 0]
    assert forces[:, 0] == pytest.approx(pile.force(k), rel=1e-3)
    arms = (1 / np.cosh(k * pile.DEPTH) - 1) / (k * np.tanh(k * pile.DEPTH))
    assert forces[:, 4] == pytest.approx(pile.force(k) * arms, rel=1e-3)
    assert np.abs(forces[:, 2]).max() < 1e-6  # no water gets under it


@pytest.mark.parametrize("refine", [True, False])
def test_a_pier_without_a_floor_is_the_box_on_the_bottom(tmp_path, refine):
    rest = ROUGH | {"water": {"depth": 3}}
    sides = {"type": "box", "length": 2, "width": 1, "height": 4}
    expected = hydro.solve(hydro.Case(hull=sides, support={"type": "fixed", "draft": 3}, **rest))
    hull = block(tmp_path, [2, 1, 3], -3, is_open=True)
    if not refine:
        trimesh.load(hull["path"]).subdivide().subdivide().subdivide().export(hull["path"])
    found = hydro.solve(hydro.Case(hull=hull, **rest).replace({"solver.refine": refine}))
    assert found.attrs["support"] == "fixed"
    peak = np.abs(expected.excitation_force.values).max()
    assert found.excitation_force.values == pytest.approx(
        expected.excitation_force.values, abs=(0.005 if refine else 0.04) * peak
    )


@pytest.mark.parametrize("kind", [kind for kind in HULLS if kind != "mesh"])
def test_every_shape_can_be_held_under_water(kind):
    """In long waves the undisturbed pressure gives the displaced mass times the water's acceleration."""
    case = hydro.Case(hull={"type": kind, **HULLS[kind]}, support={"type": "fixed", "draft": 4}, **ROUGH)
    dataset = hydro.solve(case.replace({"waves.omega": [0.3]})).isel(omega=0, wave_direction=0)
    acceleration = 0.3**2 * np.exp(0.3**2 / 9.81 * dataset.center_of_buoyancy.values[2])
    assert float(dataset.draught) == pytest.approx(4)
    assert complex(dataset.Froude_Krylov_force[2]) == pytest.approx(
        -1000 * float(dataset.volume) * acceleration, rel=2e-3
    )


@pytest.mark.parametrize("support", [None, {"type": "tethered"}])
def test_a_tension_leg_platform_lies_at_its_waterline(tmp_path, support):
    case = hydro.Case(
        hull=block(tmp_path, [10, 10, 30], -20),
        loading={"mass": 1.4e6, "center_of_gravity": [0, 0, -13], "radii_of_gyration": [8, 8, 4]},
        motions={"mooring": {"stiffness": [6e4, 6e4, 4e7, 1e9, 1e9, 3e6], "point": [0, 0, -20]}},
        support=support,
    )
    result = hydro.hydrostatics(case)
    assert (result.draft, result.pretension) == pytest.approx((20, 5.886e6))
    # The tether is a weight of 600 t at the keel. The mooring's spring in roll comes on top.
    gm = -10 + 10**2 / 12 / 20 - (1.4e6 * -13 + 0.6e6 * -20) / 2e6 + 1e9 / (2e6 * 9.81)
    assert result.gm_transverse == pytest.approx(gm)


def test_a_tethered_buoy_swings_as_an_upside_down_pendulum():
    """A cube under water, pinned 1 m under its keel: the lift rights it, and its added mass swings along."""
    case = hydro.Case(
        hull={"type": "box", "length": 1, "width": 1, "height": 1},
        loading={"mass": 400, "center_of_gravity": [0, 0, 0.5], "radii_of_gyration": [0.4, 0.4, 0.4]},
        support={"type": "tethered", "draft": 30, "point": [0, 0, -1]},
        motions={"mooring": {"stiffness": [1e9, 1e9, 1e9, 0, 0, 0], "point": [0, 0, -1]}},
        waves={"omega": [1.0, 1.5, 2.0, 2.5]},
        solver={"tolerance": 0.1, "reference_point": [0, 0, -31]},
    )
    dataset = hydro.solve(case)
    inertia = 400 * (0.4**2 + 1.5**2) + float(dataset.added_mass[1, 3, 3])
    roll = hydro.natural_frequencies(dataset, case, coupled=True)
    swing = np.abs(hydro.response(dataset, case, omega=(omega := np.linspace(1, 2.5, 3001)))[:, 0, 3])
    assert omega[int(np.argmax(swing.values))] == pytest.approx(np.sqrt(600 * 9.81 * 1.5 / inertia), rel=1e-3)
    assert roll["heave"] is None
    with pytest.raises(hydro.InputError, match="tethered hull; give its case"):
        hydro.response(dataset)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"support": {"type": "fixed", "draft": 5}, "water.depth": 3}, "below the bottom"),
        ({"support": {"type": "tethered", "draft": 3}, "water.depth": 3}, "stands on the bottom"),
        ({"support": {"type": "tethered"}}, "support.draft: is missing"),
        ({"support": {"type": "tethered", "draft": 1.5, "point": [1, 0, 0]}}, "A tether at x = 0 m"),
        ({"support": {"type": "fixed", "point": [0, 0, 0]}}, "is where a tether acts"),
        ({"support": {"type": "fixed"}, "loading": None}, "support.draft: is missing"),
    ],
)
def test_a_support_that_cannot_hold_is_refused(barge, changes, words):
    with pytest.raises(hydro.InputError, match=words):
        hydro.hydrostatics(barge.replace(changes))


@pytest.mark.parametrize(
    "name", ["stability", "righting_lever", "compare", "analytic_coefficients", "response"]
)
def test_what_does_not_apply_says_why(barge, name):
    with pytest.raises(hydro.InputError, match=r"support: .*fixed"):
        getattr(hydro, name)(barge.replace({"support.type": "fixed"}))
