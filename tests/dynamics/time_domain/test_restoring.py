import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hydro
from hydro.dynamics.time_domain.restoring import Restoring
from hydro.geometry.pose import Pose
from hydro.statics.body import floating_body
from hydro.statics.condition import pose_with_vertical

LISTING = hydro.Case(
    hull={"type": "frame", "radius": 0.4, "length": 5, "width": 3},
    loading={
        "mass": 4000,
        "center_of_gravity": [0.2, 0.1, 0.7],
        "tanks": [{"size": [1, 1.2, 0.5], "fill": 0.3}],
    },
)


@pytest.fixture(scope="module")
def listing():
    return Restoring(floating_body(LISTING)), floating_body(LISTING).condition, floating_body(LISTING).rest


@settings(max_examples=40)
@given(heave=st.floats(-1.5, 1.5), roll=st.floats(-3, 3), pitch=st.floats(-1, 1))
def test_forces_are_those_of_the_statics_at_any_pose(listing, heave, roll, pitch):
    restoring, condition, rest = listing
    turned = Pose(0, roll, pitch).rotation @ rest.immersion.rotation
    sinkage = turned[2] @ condition.center_of_gravity - restoring.center[2] - heave
    pose = pose_with_vertical(turned[2], sinkage)
    lift, moments = condition.restoring(pose)
    about_x, about_y, _ = turned @ pose.rotation.T @ [*moments, 0]  # a pose has no yaw
    expected = [lift, about_x * math.cos(pitch), about_y]
    assert restoring(np.array([heave, roll, pitch]), restoring.still) == pytest.approx(expected, abs=1e-5)


def test_a_hull_that_follows_the_surface_feels_no_moment(pontoon):
    restoring, slope = Restoring(floating_body(pontoon)), 0.3
    surface = np.tile([0.1, 0, math.tan(slope)], (3, 1))
    heave = 0.1 + restoring.center[2] * (1 / math.cos(slope) - 1)
    assert restoring(np.array([heave, slope, 0]), surface) == pytest.approx([0, 0, 0], abs=1e-5)


@pytest.mark.parametrize("wavenumber", [0.01, 0.7, 4.0])
def test_each_floats_surface_is_the_least_squares_plane(pontoon, wavenumber):
    heading = math.radians(130)
    planes = Restoring(floating_body(pontoon)).wave_surfaces(np.array([wavenumber]), heading)[0]
    middles = (np.arange(200) + 0.5) / 200 - 0.5
    for plane, axis in zip(planes, (-0.9, 0, 0.9), strict=True):
        x, y = (grid.ravel() for grid in np.meshgrid(5.1 * middles, axis + 0.8 * middles))
        wave = np.exp(1j * wavenumber * (x * math.cos(heading) + y * math.sin(heading)))
        assert plane == pytest.approx(np.linalg.lstsq(np.column_stack([x**0, x, y]), wave)[0], abs=5e-4)
