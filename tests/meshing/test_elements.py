"""Curved elements on lofts."""

import math

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from hydro.case.hulls.box import Box
from hydro.case.hulls.cylinder import Cylinder
from hydro.case.hulls.frame import Frame
from hydro.case.hulls.hemisphere import Hemisphere
from hydro.case.hulls.tubes import Tubes
from hydro.geometry.clipping import clip
from hydro.geometry.mesh import join
from hydro.geometry.pose import Pose
from hydro.geometry.waterplane import waterplane

TWINS = Tubes(count=2, radius=0.4, length=4, span=1.2)
BOX = Box(length=4, width=2, height=2)
FRAME = Frame(radius=0.4, length=5, width=3)
CYLINDER = Cylinder(radius=1, height=2)
angles = st.one_of(st.floats(-0.5, 0.5), st.sampled_from([0.0, 1e-9, -1e-6, 1e-3]))


def assert_closes_the_displaced_volume(hull, heel, trim, share):
    floats = join(hull.floats())
    z = Pose(0, heel, trim).to_water(floats.vertices)[:, 2]
    pose = Pose(z.min() + share * np.ptp(z), heel, trim)
    panels = hull.curved_panels(pose, 3.0).at_order(8).unfolded()
    wet, area = panels.hull, panels.hull.areas.sum()
    assert wet.volume == pytest.approx(clip(pose.placed(floats), axis=2).volume, rel=1e-3)
    assert np.abs(wet.areas @ wet.normals[:, :2]).max() < 1e-4 * area
    assert wet.centers[:, 2].max() < 0
    inside = waterplane(wet.facets())
    assert -wet.areas @ wet.normals[:, 2] == pytest.approx(inside.area, rel=3e-3, abs=1e-4 * area)
    assert shapely.contains_xy(inside, *panels.lid.centers[:, :2].T).all()


@pytest.mark.parametrize(
    ("hull", "heel", "trim", "share"),
    [
        (BOX, math.pi / 2, -1.5e-9, 0.9),
        (FRAME, 2e-9, 0.0, 0.26),
        (TWINS, math.pi, 0.0, 0.4),
        (TWINS, 0.0, 0.3, 0.3),
        (CYLINDER, -0.4, 0.2, 0.3),
    ],
)
def test_elements_close_the_displaced_volume_at_awkward_positions(hull, heel, trim, share):
    assert_closes_the_displaced_volume(hull, heel, trim, share)


@pytest.mark.slow
@settings(max_examples=25)
@given(
    st.sampled_from([TWINS, BOX, FRAME, CYLINDER, Hemisphere(radius=1)]), angles, angles, st.floats(0.1, 0.9)
)
def test_elements_close_the_displaced_volume_at_any_position(hull, heel, trim, share):
    assert_closes_the_displaced_volume(hull, heel, trim, share)


def test_a_half_immersed_tube_has_its_exact_area_and_the_gap_its_own():
    panels = TWINS.curved_panels(Pose(0.4), math.inf).at_order(6)
    assert panels.copies == 4
    assert 4 * panels.hull.areas.sum() == pytest.approx(2 * math.pi * (0.4 * 4 + 0.4**2), rel=1e-6)
    assert 4 * panels.gaps.areas @ panels.gaps.normals[:, 2] == pytest.approx(-0.4 * 4, rel=1e-6)


@pytest.mark.parametrize(("heel", "trim", "copies"), [(0.1, 0, 2), (0, 0.05, 2), (0.1, 0.05, 1)])
def test_a_list_keeps_the_other_plane_of_symmetry(heel, trim, copies):
    assert TWINS.curved_panels(Pose(0.4, heel, trim), 3.0).copies == copies
