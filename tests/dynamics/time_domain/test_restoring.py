import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hydro
from hydro.dynamics.time_domain import kernel
from hydro.dynamics.time_domain.restoring import Restoring
from hydro.geometry.facets import divided
from hydro.geometry.mesh import join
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


def restoring_of(body):
    return Restoring(body, join(body.floats_in_water))


@pytest.fixture(scope="module")
def listing():
    body = floating_body(LISTING)
    return restoring_of(body), body.condition, body.rest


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
    assert restoring(np.array([heave, roll, pitch])) == pytest.approx(expected, abs=1e-5)


def test_a_hull_that_follows_the_surface_feels_no_moment(pontoon):
    restoring, slope = restoring_of(floating_body(pontoon)), 0.3
    surface = [0.1, 0, math.tan(slope)]
    heave = 0.1 + restoring.center[2] * (1 / math.cos(slope) - 1)
    assert restoring(np.array([heave, slope, 0]), surface) == pytest.approx([0, 0, 0], abs=1e-5)


@pytest.mark.parametrize("depth", [math.inf, 1.5])
@pytest.mark.parametrize("k", [0.1, 1.3])
def test_an_oblique_wave_lifts_a_box_by_the_pressure_on_its_bottom(barge, depth, k):
    body, heading = floating_body(barge.replace({"water.depth": depth})), math.radians(130)
    restoring = Restoring(body, divided(body.coarse_surface(10), 12 * np.eye(3)))
    lift = restoring.wave_forces(restoring.wave_table(np.array([k]), heading, k))[0, 0]
    decay = math.exp(-k) if math.isinf(depth) else math.cosh(k * (depth - 1)) / math.cosh(k * depth)
    mean = np.sinc(2 * k * math.cos(heading) / np.pi) * np.sinc(k * math.sin(heading) / np.pi)
    assert lift == pytest.approx(9810 * 8 * decay * mean, rel=5e-3)


@pytest.mark.parametrize("amplitude", [0.4, -0.4])
def test_a_steep_wave_in_shallow_water_is_stretched_from_the_bottom_to_its_surface(amplitude):
    """Wheeler's pressure under a slender pile, which stands under a crest or a trough."""
    k, depth, draft = 1.2, 1.5, 1.0
    pile = hydro.Case(
        hull={"type": "box", "length": 0.02, "width": 0.02, "height": 2},
        support={"type": "fixed", "draft": draft},
        water={"depth": depth},
    )
    restoring = restoring_of(floating_body(pile))
    signals = np.zeros((1, kernel.WAVES + 2))
    signals[0, kernel.WAVES] = amplitude
    table = restoring.wave_table(np.array([k]), 0.0, 10 * k)._replace(wavenumber=k)
    lift = kernel.responses(restoring.hull, table, signals, np.zeros(3))[0, 0]
    stretched = (-draft - amplitude) * depth / (depth + amplitude)
    dynamic = amplitude * math.cosh(k * (stretched + depth)) / math.cosh(k * depth)
    assert lift / (9810 * 0.02**2) - draft == pytest.approx(dynamic, rel=2e-3)
