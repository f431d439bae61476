"""Curved elements on the facets of mesh files."""

import json
import math

import numpy as np
import pytest
from manifold3d import Manifold

import hydro
from hydro.bem.discretisations import discretisation_for
from hydro.bem.refinement import sequence
from hydro.coefficients.setup import Setup
from hydro.core.errors import quietly
from hydro.geometry.elements import CurvedPanels, Element, Elements, chebyshev_terms
from hydro.geometry.mesh import grid, triangle_mesh
from hydro.meshing.curved.narrow import Surroundings, following_gaps


def saved(solid, path):
    mesh = solid.to_mesh64()
    hydro.write_mesh(triangle_mesh(np.asarray(mesh.vert_properties), np.asarray(mesh.tri_verts, int)), path)
    return {"type": "mesh", "path": path, "waterline": 0.0, "up": "z"}


def elements_of(hull, omega=1.0, **solver):
    with quietly():
        setup = Setup.of(hydro.Case(hull=hull, waves={"omega": [omega]}, solver=solver))
        return discretisation_for(setup, omega).panels(8)


def tube(corners):
    return Manifold.cylinder(4, 1, 1, corners, True).rotate((0, 90, 0))


def open_pile(tmp_path, corners):
    """A regular prism of radius 1 in 2 m of water, off centre and turned so that it has no symmetry."""
    turns = 0.1 + 2 * np.pi * (np.arange(corners + 1) % corners) / corners
    points = [[(3 + np.cos(turn), np.sin(turn) - 1, z) for z in (-2, 0)] for turn in turns]
    hydro.write_mesh(grid(np.array(points)), tmp_path / "pile.gdf")
    return {"type": "mesh", "path": tmp_path / "pile.gdf", "waterline": 0.0}


@pytest.mark.parametrize("corners", [20, 48])
def test_a_smooth_fit_keeps_the_volume_of_the_facets(tmp_path, corners):
    panels = elements_of(saved(tube(corners), tmp_path / "tube.obj"))
    assert len(panels.hull.elements) <= 4
    volume = corners * math.sin(2 * math.pi / corners)
    assert panels.copies * panels.hull.volume == pytest.approx(volume, rel=3e-4)


def test_coarse_facets_are_edges_and_stay_as_they_are(tmp_path):
    panels = elements_of(saved(tube(8), tmp_path / "tube.obj"))
    area = 4 * 4 * 2 * math.sin(math.pi / 8) + 4 * math.sin(math.pi / 4)
    assert panels.copies * panels.hull.areas.sum() == pytest.approx(area, rel=1e-4)
    assert panels.shape_error < 1e-5


@pytest.mark.parametrize(
    ("corners", "tolerance"),
    [(5, 0.01), (13, 0.05), (21, 0.01), pytest.param(21, 0.001, marks=pytest.mark.slow)],
)
def test_the_error_bar_holds_the_added_mass_of_a_regular_polygon(tmp_path, corners, tolerance):
    """In long waves the flow is plane, and the added mass is 2πc² less the area, for a capacity c."""
    side, share = 2 * math.sin(math.pi / corners), 1 / corners
    capacity = (
        side * math.gamma(share) / (2 ** (1 + 2 * share) * math.sqrt(math.pi) * math.gamma(share + 0.5))
    )
    exact = 2000 * (2 * math.pi * capacity**2 - corners * math.sin(2 * math.pi / corners) / 2)
    case = hydro.Case(
        hull=open_pile(tmp_path, corners),
        water={"depth": 2, "density": 1000},
        waves={"omega": [0.001]},  # the waves add (kR)²·ln(kR), under 1e-6
        solver={"tolerance": tolerance},
    )
    with quietly():
        solved = hydro.solve(case).isel(omega=0)
    for mode in (0, 1):
        error = float(solved.added_mass_error[mode, mode])
        assert abs(float(solved.added_mass[mode, mode]) - exact) < error < tolerance * exact


def test_an_open_base_names_the_depth_at_which_it_stands(tmp_path):
    case = {"hull": open_pile(tmp_path, 12), "water": {"depth": 5}}
    with quietly(), pytest.raises(hydro.InputError, match=r"set water\.depth to the draft, now 2 m"):
        hydro.hydrostatics(hydro.Case(**case))


def test_an_awkward_part_leaves_the_rest_of_the_hull_smooth(tmp_path):
    """A ball with a skew spike of three sides. Facets as elements would be thousands."""
    spike = Manifold.cylinder(1.6, 0.3, 0.02, 3).rotate((130, 20, 35))
    solid = Manifold.sphere(1, 96) + spike
    panels = elements_of(saved(solid, tmp_path / "ball.obj"))
    assert len(panels.hull.elements) < 80
    assert panels.copies * panels.hull.volume == pytest.approx(
        solid.trim_by_plane((0, 0, -1), 0).volume(), rel=1e-3
    )


def test_few_nodes_leave_no_net_force_of_an_even_pressure(tmp_path):
    solid = Manifold.cylinder(2, 1, 0.6, 40, True).scale((1.5, 1, 1)).rotate((20, 10, 30))
    panels = elements_of(saved(solid, tmp_path / "cone.obj"))
    coarse, fine = (panels.at_order(order).unfolded().hull for order in (2, 12))
    assert coarse.areas @ coarse.normals == pytest.approx(fine.areas @ fine.normals, abs=1e-9)
    assert np.abs(coarse.areas @ coarse.normals[:, :2]).max() < 1e-3


@pytest.mark.slow
def test_short_waves_do_not_reach_a_long_pontoon_far_under_them(tmp_path):
    """At this depth they have faded by exp(-13), so the surface acts as it does at infinite frequency."""
    pontoon = Manifold.cube((60, 12, 7), True).translate((0, 0, -16.5))
    hull = saved(pontoon, tmp_path / "pontoon.obj")
    with quietly():
        solved = hydro.solve(hydro.Case(hull=hull, waves={"omega": [3.13]}, solver={"tolerance": 0.1}))
    mass, limit = np.diag(solved.added_mass[0]), np.diag(solved.added_mass_infinite_frequency)
    assert mass == pytest.approx(limit, rel=0.01)
    assert (np.diag(solved.added_mass_error[0]) < 0.01 * mass).all()


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_a_shallow_cone_of_coarse_irregular_facets_stays_closed(tmp_path, seed):
    """Smooth sheets would rise through the water near its waterline, and are pressed down there."""
    radii, turns = np.random.default_rng(seed).uniform([[0.3], [0]], [[1.2], [2 * np.pi]], (2, 110))
    solid = Manifold.hull_points(np.c_[radii * np.cos(turns), radii * np.sin(turns), 0.7 * (radii - 0.8)])
    panels = elements_of(saved(solid, tmp_path / "cone.obj"))
    assert panels.shape_error < 0.006
    assert panels.hull.volume == pytest.approx(solid.trim_by_plane((0, 0, -1), 0).volume(), rel=1e-3)


def test_a_sheet_that_folds_over_at_its_tip_sees_no_narrow_water():
    """Its two long sides cross just before the tip, so some of its normals point into the box above it."""
    places = np.array([0, 0.5, 1])
    points = [[(b, (a - 0.5) * (b - 0.1), -1.001 - 0.2 * a * b**2) for b in places] for a in places]
    to_series = np.linalg.inv(chebyshev_terms(places, 3))
    sheet = Element(np.einsum("ia,abx,jb->ijx", to_series, points, to_series))
    box = Manifold.cube((4, 4, 2), True).to_mesh64()
    floats = [triangle_mesh(np.asarray(box.vert_properties), np.asarray(box.tri_verts, int))]
    water = Surroundings(floats, math.inf, lambda points: np.full((*points.shape[:-1], 1), math.inf))
    assert sheet.vector_area[2] < 0
    assert len(following_gaps(CurvedPanels(Elements((sheet,))), water, 0.1, 60).hull.elements) == 1


@pytest.mark.slow
def test_a_survey_is_followed_by_a_finer_mesh_that_agrees_with_the_usual_route(tmp_path, monkeypatch):
    hull = saved(tube(40).rotate((0, 0, 30)), tmp_path / "tube.obj")
    case = hydro.Case(hull=hull, waves={"omega": [1.0, 2.0]}, solver={"tolerance": 0.09})
    with quietly():
        usual = hydro.solve(case)
        monkeypatch.setattr(sequence, "_COSTLY", 0)
        surveyed = hydro.solve(case)
    first, second = (
        [mesh["panels"] for mesh in json.loads(one.attrs["meshes"])] for one in (usual, surveyed)
    )
    assert second[0] < second[1] == first[0]
    assert (surveyed.panel_count > first[0]).all()
    allowed = surveyed.added_mass_error + usual.added_mass_error + 1e-9 * usual.added_mass.max()
    assert (np.abs(surveyed.added_mass - usual.added_mass) <= allowed).all()
