"""Panels laid on a file's surface."""

import numpy as np
import pytest
from manifold3d import CrossSection, Manifold

import hydro
from hydro.geometry.pose import Pose
from hydro.meshing.facets import panelling

OFFSETS = [0, 1e-12, -1e-12, 1e-8, -1e-8, 1e-5, -1e-5]


def faces_of(solid):
    mesh = solid.to_mesh64()
    return np.array(mesh.vert_properties)[np.array(mesh.tri_verts, dtype=int)]


def narrowest(mesh):
    longest = np.linalg.norm(mesh.corners - np.roll(mesh.corners, 1, axis=1), axis=2).max(axis=1)
    return (mesh.areas / longest).min()


@pytest.mark.parametrize("offset", OFFSETS)
@pytest.mark.parametrize("topsides", [True, False])
def test_a_row_of_vertices_at_the_waterline_leaves_no_slivers(make, hull_of, statics, offset, topsides):
    hull = hull_of(make.box(levels=[-1, offset, 1]) if topsides else make.box(levels=[-1, offset])[:-1])
    assert statics(hull).volume == pytest.approx(8, rel=1e-9)
    assert statics(hull).waterplane_area == pytest.approx(8, rel=1e-9)
    for panels, least in ((hull.given_panels(Pose(0)), 0.4), (hull.panels(Pose(0), 2, np.inf), 0.01)):
        assert narrowest(panels.hull) > least
        assert panels.unfolded().hull.volume == pytest.approx(8, rel=1e-6)
        assert panels.unfolded().lid.areas.sum() == pytest.approx(8, rel=1e-6)


@pytest.mark.parametrize("offset", OFFSETS)
def test_panels_are_continuous_in_draft_where_a_tube_has_a_row_of_vertices(make, hull_of, offset):
    hull = hull_of(make.tube())
    level, moved = (hull.panels(Pose(sinkage), 3, np.inf) for sinkage in (0, offset))
    assert moved.hull.corners == pytest.approx(level.hull.corners, abs=1e-6 + 30 * abs(offset))


def test_the_panels_depend_on_the_shape_and_not_on_its_triangles(make, hull_of):
    few, many = (hull_of(make.box(cells=cells), f"{cells[0]}.stl") for cells in ((1, 1, 1), (3, 41, 7)))
    first, second = (hull.panels(Pose(0), 3, np.inf) for hull in (few, many))
    assert first.copies == second.copies == 4
    assert np.sort(first.hull.areas) == pytest.approx(np.sort(second.hull.areas))


@pytest.mark.slow
def test_fifty_thousand_wetted_slivers(make, hull_of, statics):
    hull = hull_of(make.binary_stl(make.tube(sides=25_000)))
    exact = np.pi * 0.4**2 * 5.1 / 2
    assert statics(hull).volume == pytest.approx(exact, rel=1e-6)
    assert statics(hull).bm_transverse == pytest.approx(4 * 0.4 / (3 * np.pi), rel=1e-6)
    meshes = [hull.panels(Pose(0), resolution, np.inf) for resolution in (2, 4, 8)]
    assert [panels.count // meshes[0].count for panels in meshes] == [1, 4, 16]
    assert meshes[0].count < 500
    errors = np.array([exact - panels.unfolded().hull.volume for panels in meshes])
    assert np.log2(errors[:-1] / errors[1:]) == pytest.approx(2, abs=0.1)


@pytest.mark.parametrize("sinkage", [-0.1, 0, 0.1])
def test_a_tubes_ends_meet_its_wall_without_slits(make, hull_of, sinkage):
    """On a closed surface the divergence theorem gives one volume, whichever coordinate it is taken with."""
    hull = hull_of(make.tube(sides=24)).panels(Pose(sinkage), 3, np.inf).unfolded().hull
    x, y, z = hull.areas @ (hull.centers * hull.normals)
    assert (x, y) == pytest.approx((z, z), rel=1e-6)


def test_a_sphere_is_approached_from_inside(make, hull_of):
    hull = hull_of(make.binary_stl(faces_of(Manifold.sphere(1, 128))))
    panels = hull.panels(Pose(0.5), 8, np.inf).unfolded().hull
    assert np.linalg.norm(panels.corners - [0, 0, -0.5], axis=2) == pytest.approx(1, abs=2e-3)
    assert panels.volume == pytest.approx(np.pi * 1.5**2 * (1 - 1.5 / 3), rel=3e-3)


def test_short_waves_get_small_panels(make, hull_of):
    corners = hull_of(make.box()).panels(Pose(0), 8, 0.5).hull.corners
    assert np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2).max() < 0.5 / 8


def test_two_strips_that_only_a_thin_neck_joins_are_panelled_apart(hull_of):
    notched = CrossSection([[(0, 0), (1, 0), (1, 1.4), (2e-5, 1.5), (1, 1.6), (1, 4), (0, 4)]])
    hull = hull_of(faces_of(notched.extrude(2).translate((0, 0, -1))))
    assert hull.panels(Pose(0), 2, np.inf).unfolded().hull.volume == pytest.approx(3.9, rel=1e-3)


def test_a_heeled_and_trimmed_box(make, hull_of):
    pose = Pose(0, heel=0.3, trim=0.1)
    panels = hull_of(make.box()).panels(pose, 2, np.inf)
    assert panels.copies == 1
    assert panels.hull.volume == pytest.approx(8)  # any plane through the middle halves a box
    assert panels.lid.areas.sum() == pytest.approx(8 / np.cos(0.3) / np.cos(0.1), rel=0.02)


def test_symmetry_is_found_away_from_the_origin_and_only_under_water(make, hull_of):
    crane = make.box((1, 0.5, 1), (2, 1, 3))
    panels = hull_of(np.add(np.concatenate([make.box(), crane]), [10, 20, 0])).panels(Pose(0), 2, np.inf)
    assert (panels.mirror_x, panels.mirror_y) == pytest.approx((10, 20))


def test_a_small_skeg_or_an_odd_polygon_breaks_symmetry(make, hull_of):
    skeg = make.box((1.5, -0.05, -1), (1.7, 0.05, -0.9))
    dented = faces_of(
        Manifold.cube((4, 2, 2), True) - Manifold.cube((0.2, 0.1, 0.1)).translate(skeg.min((0, 1)))
    )
    heptagon = faces_of(Manifold.cylinder(2, 1, 1, 7, True))
    for name, faces in (("dented.stl", dented), ("heptagon.stl", heptagon)):
        panels = hull_of(faces, name).panels(Pose(0), 2, np.inf)
        assert (panels.mirror_x, panels.mirror_y) == (None, 0)


@pytest.mark.parametrize("topsides", [True, False])
def test_the_lid_leaves_a_moonpool_and_a_gap_open(make, hull_of, statics, topsides):
    ring = Manifold.cube((4, 4, 2), True) - Manifold.cube((2, 2, 3), True)
    solid = ring + Manifold.cube((1, 4, 2), True).translate((4, 0, 0))
    hull = hull_of(faces_of(solid if topsides else solid.trim_by_plane((0, 0, -1), 0)))
    assert statics(hull).waterplane_area == pytest.approx(16)
    for panels in (hull.panels(Pose(0), 2, np.inf).unfolded(), hull.given_panels(Pose(0)).unfolded()):
        x, y, _ = np.abs(panels.lid.centers).T
        assert panels.lid.areas.sum() == pytest.approx(16)
        assert not ((np.maximum(x, y) < 1) | ((x > 2) & (x < 3.5))).any()


@pytest.mark.parametrize("seed", range(6))
def test_heaps_of_overlapping_solids(make, hull_of, seed):
    """The reference is the solid's own volume under water, from another library's boolean operations."""
    random = np.random.default_rng(seed)
    shapes = [
        Manifold.cube((2, 1, 1), True),
        Manifold.cylinder(3, 0.5, 0.2, 24, True),
        Manifold.sphere(0.7, 32),
    ]
    parts = [
        shape.rotate(random.uniform(0, 90, 3)).translate(random.uniform(-0.5, 0.5, 3)) for shape in shapes
    ]
    faces = np.concatenate([faces_of(part) for part in parts])
    reverse = random.random(len(faces)) < 0.5
    faces[reverse] = faces[reverse, ::-1]
    wetted = (parts[0] + parts[1] + parts[2]).trim_by_plane((0, 0, -1), 0)
    panels = hull_of(make.binary_stl(faces)).panels(Pose(0), 8, np.inf).hull
    assert panels.volume == pytest.approx(wetted.volume(), rel=4e-3)
    assert np.abs(panels.areas @ panels.normals[:, :2]).max() < 1e-3 * panels.areas.sum()


def test_a_surface_with_too_many_details_is_refused(make, hull_of, monkeypatch):
    monkeypatch.setattr(panelling, "MAX_PATCHES", 2)
    with pytest.raises(hydro.InputError, match=r"too many edges.*solver\.refine = false"):
        hull_of(make.box()).panels(Pose(0), 2, np.inf)


def test_panels_that_leave_part_of_the_surface_bare_are_refused(make, hull_of, monkeypatch):
    every_patch = panelling.patches
    monkeypatch.setattr(panelling, "patches", lambda *arguments: list(every_patch(*arguments))[1:])
    with pytest.raises(hydro.InputError, match="too thin or too rough"):
        hull_of(make.box()).panels(Pose(0), 2, np.inf)


def test_given_panels_are_the_files_own(make, hull_of):
    faces = make.box(cells=(4, 2, 4))
    panels = hull_of(make.gdf(faces), "hull.gdf").given_panels(Pose(0)).unfolded().hull
    own = faces.mean(axis=1)
    assert sorted(panels.centers.round(9).tolist()) == sorted(own[own[:, 2] < 0].tolist())
