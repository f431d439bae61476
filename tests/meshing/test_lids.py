"""Clipping and lids for surfaces of any origin."""

import math

import numpy as np
import pytest
import shapely
import trimesh
from hypothesis import given, settings
from hypothesis import strategies as st

from hydro import InputError
from hydro.case.hulls.box import Box
from hydro.geometry.clipping import clip, wetted
from hydro.geometry.mesh import Mesh, join
from hydro.geometry.panels import Panels
from hydro.geometry.pose import Pose
from hydro.geometry.waterplane import waterplane
from hydro.meshing.cover import cover
from hydro.meshing.lid import with_lids

angles = st.floats(-math.pi, math.pi)


def from_trimesh(solid):
    return Mesh(np.array(solid.vertices), np.array(solid.faces)[:, [0, 1, 2, 2]])


def afloat(mesh, pose):
    return Mesh(pose.to_water(mesh.vertices), mesh.faces)


@given(angles, angles)
def test_any_plane_through_its_centre_halves_a_box(heel, trim):
    (box,) = Box(length=4, width=2, height=1).floats()
    half = clip(afloat(Mesh(box.vertices - [0, 0, 0.5], box.faces), Pose(0, heel, trim)), axis=2, snap=1e-12)
    assert (half.volume, half.areas.sum()) == pytest.approx((4, 14))
    assert not half.vertices[half.open_edges, 2].any()


@pytest.mark.parametrize("offset", [0, 1e-12, -1e-12, 1e-8, -1e-8, 1e-5, -1e-5])
def test_a_row_of_vertices_that_grazes_the_water_leaves_no_slivers(offset):
    box = from_trimesh(trimesh.creation.box((4, 2, 2)).subdivide())
    hull = wetted(afloat(box, Pose(offset)))
    assert len(hull) == 24 and hull.areas.min() > 0.49
    assert hull.volume == pytest.approx(8 * (1 + offset), rel=1e-12)


@pytest.mark.slow
@settings(max_examples=40)
@given(st.integers(0, 2**32), st.floats(0.2, 1), st.integers(1, 3))
def test_cover_fills_any_region_once_and_never_leaves_it(seed, size, divisions):
    random = np.random.default_rng(seed)
    blobs = [
        shapely.MultiPoint(random.normal(at, 1.5, (9, 2))).convex_hull for at in random.normal(0, 3, (3, 2))
    ]
    region = shapely.union_all(blobs).difference(blobs[0].centroid.buffer(0.8))
    mesh = cover(region, size, divisions)
    covered = shapely.union_all(shapely.polygons(mesh.corners[..., :2]), grid_size=1e-10)
    assert (mesh.normals[:, 2] == -1).all()
    assert covered.area == pytest.approx(mesh.areas.sum())
    assert covered.difference(region).area < 1e-6
    assert region.area - covered.area < 0.08 * size / divisions * region.length


def test_an_island_in_a_moonpool_gets_a_lid_and_the_water_around_it_none():
    ring, island = trimesh.creation.annulus(2, 3, 2, sections=96), trimesh.creation.box((1, 1, 2))
    panels = with_lids(Panels(wetted(join(map(from_trimesh, (ring, island))))), divisions=2)
    radius = np.linalg.norm(panels.lid.vertices, axis=1)
    assert ((radius < 0.71) | ((radius > 1.99) & (radius < 3.001))).all()
    assert panels.lid.areas.sum() == pytest.approx(5 * math.pi + 1, rel=0.03)
    assert panels.gaps.areas.sum() == pytest.approx(4 * math.pi - 1, rel=0.03)


@pytest.mark.parametrize("side", [-1, 1])
def test_half_a_hull_gets_half_a_lid_on_its_own_side(side):
    half = clip(wetted(from_trimesh(trimesh.creation.box((4, 2, 2)))), axis=1)
    panels = with_lids(Panels(half.mirrored(1) if side > 0 else half, mirror_y=0.0))
    assert (side * panels.lid.centers[:, 1] > 0).all()
    assert panels.lid.areas.sum() == pytest.approx(4)


def test_rounded_coordinates_still_make_one_waterplane():
    hull = wetted(from_trimesh(trimesh.creation.box((4, 2, 2)).subdivide()))
    corners = hull.corners + np.random.default_rng(0).normal(0, 1e-4, hull.corners.shape) * [1, 1, 0]
    loose = Mesh(corners.reshape(-1, 3), np.arange(4 * len(hull)).reshape(-1, 4))
    assert waterplane(loose).area == pytest.approx(8, rel=1e-3)


@pytest.mark.parametrize(("axis", "message"), [(0, "waterline is open at x = -2"), (2, "close the holes")])
def test_a_missing_wall_or_bottom_is_refused(axis, message):
    hull = wetted(from_trimesh(trimesh.creation.box((4, 2, 2))))
    with pytest.raises(InputError, match=message):
        with_lids(Panels(hull.subset(hull.normals[:, axis] > -0.5)))
