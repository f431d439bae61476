"""Wetted panels, lids and gaps of the lofted hulls, at any floating position."""

import math
from itertools import pairwise

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from hydro import InputError
from hydro.case.hulls.box import Box
from hydro.case.hulls.cylinder import Cylinder
from hydro.case.hulls.frame import Frame
from hydro.case.hulls.free_tubes import FreeTubes
from hydro.case.hulls.hemisphere import Hemisphere
from hydro.case.hulls.tubes import Tubes
from hydro.geometry.clipping import clip
from hydro.geometry.mesh import Mesh, join
from hydro.geometry.pose import Pose

REFERENCE = Tubes(count=3, radius=0.4, length=5.1, span=1.8)
AFLOAT = Pose(0.443037)
TWINS = Tubes(count=2, radius=0.4, length=4, span=3)
BOX = Box(length=4, width=2, height=2)
FRAME = Frame(radius=0.4, length=5, width=3)
CYLINDER = Cylinder(radius=1, height=2)
ASKEW = FreeTubes(
    tubes=[
        {"radius": 0.4, "length": 5, "center": (0, 0, 0.4), "heading_deg": 20},
        {"radius": 0.3, "length": 3, "center": (0, 1, 0.4), "heading_deg": 25},
    ]
)
angles = st.one_of(st.floats(-0.5, 0.5), st.sampled_from([0.0, 1e-9, -1e-6, 1e-3]))


def whole(hull, pose, resolution=2):
    return hull.panels(pose, resolution, math.inf).unfolded()


def outlines(mesh):
    return shapely.polygons(mesh.corners[..., :2])


def sides(mesh):
    return np.linalg.norm(mesh.corners - np.roll(mesh.corners, 1, axis=1), axis=2)


def assert_closes_the_displaced_volume(hull, heel, trim, share):
    floats = join(hull.floats())
    z = Pose(0, heel, trim).to_water(floats.vertices)[:, 2]
    pose = Pose(z.min() + share * np.ptp(z), heel, trim)
    displaced = clip(Mesh(pose.to_water(floats.vertices), floats.faces), axis=2).volume
    coarse, fine = whole(hull, pose, 2), whole(hull, pose, 4)

    assert fine.count == 4 * coarse.count
    assert (4 * fine.hull.volume - coarse.hull.volume) / 3 == pytest.approx(displaced, rel=3e-3)
    assert fine.hull.vertices[:, 2].max() <= 0 and fine.hull.centers[:, 2].max() < -1e-7
    # By the divergence theorem a closed surface has no net area: the hull's is that of its waterplane.
    net = fine.hull.areas @ fine.hull.normals
    assert net[:2] == pytest.approx([0, 0], abs=1e-7)
    assert 0.97 * -net[2] <= fine.lid.areas.sum() <= -net[2] + 1e-7
    assert (fine.lid.normals[:, 2] == -1).all() and not fine.lid.vertices[:, 2].any()
    surface = outlines(join([fine.lid, fine.gaps]))
    assert shapely.union_all(surface, grid_size=1e-9).area == pytest.approx(shapely.area(surface).sum())


@pytest.mark.parametrize(
    ("hull", "heel", "trim", "share"),
    [
        (BOX, math.pi / 2, -1.5e-9, 0.9),
        (FRAME, 2e-9, 0.0, 0.26),
        (TWINS, math.pi, 0.0, 0.4),
        (ASKEW, 0.3, -0.1, 0.5),
        (CYLINDER, -0.4, 0.2, 0.3),
    ],
)
def test_panels_and_lid_close_the_displaced_volume_at_awkward_positions(hull, heel, trim, share):
    assert_closes_the_displaced_volume(hull, heel, trim, share)


@pytest.mark.slow
@settings(max_examples=30)
@given(st.sampled_from([TWINS, BOX, FRAME, CYLINDER, ASKEW]), angles, angles, st.floats(0.1, 0.9))
def test_panels_and_lid_close_the_displaced_volume_at_any_position(hull, heel, trim, share):
    assert_closes_the_displaced_volume(hull, heel, trim, share)


@pytest.mark.parametrize("resolution", [2, 3, 4, 6])
def test_reference_pontoon_is_one_flat_pattern_at_every_resolution(resolution):
    panels = REFERENCE.panels(AFLOAT, resolution, 3.0)
    assert (panels.count, 4 * len(panels.lid)) == (96 * resolution**2, 24 * resolution**2)
    assert panels.hull.warp.max() < 1e-12
    assert 4 * panels.lid.areas.sum() == pytest.approx(12.168946, rel=1e-6)
    assert 4 * panels.gaps.areas.sum() == pytest.approx(2 * 5.1 * 0.9 - 12.168946 * 2 / 3, rel=1e-5)


@pytest.mark.parametrize(
    ("hull", "pose"), [(REFERENCE, Pose(0.44, 0.1, 0.05)), (Hemisphere(radius=1), Pose(1))]
)
def test_volume_converges_at_second_order(hull, pose):
    first, second, third = (whole(hull, pose, resolution).hull.volume for resolution in (2, 4, 8))
    assert math.log2((second - first) / (third - second)) == pytest.approx(2, abs=0.05)


def test_panels_shrink_towards_the_ends_and_the_waterline():
    mesh = REFERENCE.panels(AFLOAT, 4, math.inf).hull
    shell = mesh.subset(np.abs(mesh.normals[:, 0]) < 0.5)
    along, around = np.ptp(shell.corners[..., 0], axis=1), shell.areas / np.ptp(shell.corners[..., 0], axis=1)
    x, _, z = shell.centers.T
    assert along[x.argmax()] < 0.2 * along[x.argmin()]
    assert around[z.argmax()] < 0.6 * around[z.argmin()]


@pytest.mark.parametrize("hull", [REFERENCE, BOX])
def test_short_waves_get_short_panels(hull):
    panels = hull.panels(AFLOAT, 6, 0.5)
    assert sides(join([panels.hull, panels.lid])).max() < 0.5 / 6


@pytest.mark.parametrize("hull", [REFERENCE, TWINS, BOX, FRAME, CYLINDER])
@pytest.mark.parametrize(
    ("heel", "trim", "planes"),
    [(0, 0, (0, 0)), (0.1, 0, (0, None)), (0, 0.05, (None, 0)), (1e-4, 1e-4, (None, None))],
)
def test_symmetry_planes_are_those_of_hull_and_position(hull, heel, trim, planes):
    panels = hull.panels(Pose(0.4, heel, trim), 3, math.inf)
    if hull is not CYLINDER or not (heel and trim):
        assert (panels.mirror_x, panels.mirror_y) == planes
    kept = join([panels.hull, panels.lid, panels.gaps]).vertices
    assert all(kept[:, axis].min() >= 0 for axis in (0, 1) if planes[axis] is not None)


def test_symmetry_is_found_away_from_the_origin_and_not_between_unequal_tubes():
    tubes = [{"radius": radius, "length": 4, "center": (10, y, 0.4)} for radius, y in ((0.4, 19), (0.39, 21))]
    panels = FreeTubes(tubes=tubes).panels(Pose(0.4), 2, math.inf)
    assert (panels.mirror_x, panels.mirror_y) == (pytest.approx(10), None)


@pytest.mark.parametrize("draft", [0.1, 0.4, 0.7, 0.799])
def test_lid_stays_inside_each_tube_and_off_the_gaps_even_deeper_than_the_axis(draft):
    panels = whole(REFERENCE, Pose(draft))
    half = math.sqrt(draft * (0.8 - draft))
    off_axis = np.abs(panels.lid.corners[..., 1] - 0.9 * np.round(panels.lid.centers[:, 1:2] / 0.9))
    assert off_axis.max() == pytest.approx(half, abs=1e-8)
    assert panels.lid.areas.sum() == pytest.approx(6 * half * 5.1)
    assert panels.gaps.areas.sum() == pytest.approx(2 * (0.9 - 2 * half) * 5.1)
    assert len(panels.lid) < 0.35 * len(panels.hull)


def test_moonpool_is_gap_water_and_has_no_lid():
    panels = whole(FRAME, Pose(0.4))
    moonpool = shapely.box(-2.1, -1.1, 2.1, 1.1)
    assert shapely.area(shapely.intersection(outlines(panels.lid), moonpool)).sum() < 1e-8
    assert shapely.union_all(outlines(panels.gaps)).symmetric_difference(moonpool).area < 1e-8
    assert panels.lid.areas.sum() == pytest.approx(16 * 0.8)
    assert panels.hull.welded().vertices[panels.hull.welded().open_edges, 2] == pytest.approx(0)


@pytest.mark.parametrize(("axis_depth", "share"), [(0.0, 0.5), (0.75, 1.0)])
def test_one_tube_dry_and_the_other_half_or_fully_submerged(axis_depth, share):
    heel = math.radians(30)
    pose = Pose(0.4 * math.cos(heel) - 1.5 * math.sin(heel) + axis_depth, heel)
    panels = whole(TWINS, pose, 8)
    assert panels.hull.vertices[:, 1].max() < 0
    assert panels.hull.volume == pytest.approx(share * math.pi * 0.16 * 4, rel=4e-3)
    assert panels.lid.areas.sum() == pytest.approx(3.2 if share < 1 else 0)
    assert len(panels.gaps) == 0


@pytest.mark.parametrize(
    ("hull", "level", "heel"),
    [
        (Hemisphere(radius=1), 1.0, 0.0),
        (BOX, 2.0, 0.0),
        (BOX, math.sin(0.3), 0.3),
        (REFERENCE, 0.4, 0.0),
    ],
    ids=["rim", "deck", "bilge", "axis"],
)
def test_a_waterline_that_grazes_an_edge_leaves_no_slivers(hull, level, heel):
    meshes = [
        whole(hull, Pose(level + offset, heel)) for offset in (-1e-5, -1e-8, -1e-12, 0, 1e-12, 1e-8, 1e-5)
    ]
    for lower, higher in pairwise(meshes):
        assert (len(higher.hull), len(higher.lid)) == (len(lower.hull), len(lower.lid))
        assert higher.hull.areas.min() > 0.01 * higher.hull.areas.mean()
        assert np.sort(higher.hull.areas) == pytest.approx(np.sort(lower.hull.areas), rel=1e-3)


def test_a_dry_hull_and_too_many_panels_are_refused():
    with pytest.raises(InputError, match="completely above the water"):
        BOX.panels(Pose(-0.1), 2, math.inf)
    with pytest.raises(InputError, match="over the limit of 2,000,000"):
        BOX.panels(Pose(1), 4, 1e-4)
