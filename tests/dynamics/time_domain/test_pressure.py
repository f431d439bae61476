"""The pressure on the hull, against the statics and against closed forms."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

import hydro
from hydro.dynamics.time_domain.pressure import STILL, facets_of, pressure_forces, wave_forces, wave_series
from hydro.geometry.facets import divided
from hydro.geometry.mesh import join
from hydro.statics.body import floating_body

LISTING = hydro.Case(
    hull={"type": "frame", "radius": 0.4, "length": 5, "width": 3},
    loading={
        "mass": 4000,
        "center_of_gravity": [0.2, 0.1, 0.7],
        "tanks": [{"size": [1, 1.2, 0.5], "fill": 0.3}],
    },
)


def facets_on(body, surface=None):
    return facets_of(
        [surface or join(body.floats_in_water)], body.center_of_gravity[None], np.zeros((1, 2, 2))
    )


def in_waves(facets, k, amplitudes, heading, depth):
    series = wave_series(facets, np.array(k), np.abs(amplitudes), heading, depth)
    return series, np.column_stack([np.real(amplitudes), np.imag(amplitudes)]).reshape(1, -1)


@pytest.fixture(scope="module")
def listing():
    body = floating_body(LISTING)
    return facets_on(body), body


@settings(max_examples=40, derandomize=True)
@given(heave=st.floats(-1.5, 1.5), roll=st.floats(-3, 3), pitch=st.floats(-1, 1), yaw=st.floats(-3, 3))
def test_still_water_gives_the_buoyancy_of_the_statics_at_any_pose(listing, heave, roll, pitch, yaw):
    facets, body = listing
    turn = Rotation.from_euler("xyz", [roll, pitch, yaw])
    rotation, pivot = turn.as_matrix() @ body.pose.rotation, body.place["pivot"]
    wet = body.condition.hull.immersed(rotation, rotation[2] @ pivot - body.center_of_gravity[2] - heave)
    x, y, _ = wet.volume * (wet.centroid - wet.to_water(pivot))
    forces = pressure_forces(facets, STILL, 0, np.zeros((1, 3)), np.r_[heave, turn.as_rotvec()])
    assert forces[0] == pytest.approx([wet.volume, y, -x], abs=2e-5 * body.volume)  # single precision


def test_a_hull_that_follows_the_surface_feels_no_moment(pontoon):
    body, slope = floating_body(pontoon), 0.3
    heave = 0.1 + body.center_of_gravity[2] * (1 / math.cos(slope) - 1)
    surface = np.array([[0.1, 0, math.tan(slope)]])
    forces = pressure_forces(facets_on(body), STILL, 0, surface, np.array([heave, slope, 0, 0]))
    assert forces[0] == pytest.approx([body.volume, 0, 0], abs=2e-5 * body.volume)


@pytest.mark.parametrize("depth", [math.inf, 1.5])
@pytest.mark.parametrize("k", [0.1, 1.3])
def test_an_oblique_wave_lifts_a_box_by_the_pressure_on_its_bottom(barge, depth, k):
    body, heading = floating_body(barge.replace({"water.depth": depth})), math.radians(130)
    facets = facets_on(body, divided(body.coarse_surface(10), 12 * np.eye(3)))
    lift = wave_forces(facets, in_waves(facets, [k], [1], heading, depth)[0], 0, 0.005)[0, 0]
    decay = math.exp(-k) if math.isinf(depth) else math.cosh(k * (depth - 1)) / math.cosh(k * depth)
    mean = np.sinc(2 * k * math.cos(heading) / np.pi) * np.sinc(k * math.sin(heading) / np.pi)
    assert lift == pytest.approx(8 * decay * mean, rel=5e-3)


@pytest.mark.parametrize(
    ("k", "amplitudes"),
    [([1.2], [0.4]), ([1.2], [-0.4]), ([0.3, 1.2, 2.5, 6.0], [0.15 + 0.2j, 0.1, -0.04 - 0.03j, 0.01])],
)
def test_steep_waves_in_shallow_water_are_stretched_from_the_bottom_to_the_surface(k, amplitudes):
    """Wheeler's pressure under a slender pile, which stands under a crest or a trough."""
    depth, draft = 1.5, 1.0
    pile = hydro.Case(
        hull={"type": "box", "length": 0.02, "width": 0.02, "height": 2},
        support={"type": "fixed", "draft": draft},
        water={"depth": depth},
    )
    facets = facets_on(floating_body(pile))
    series, signals = in_waves(facets, k, amplitudes, 0.0, depth)
    lift, elevation = (
        pressure_forces(facets, series, 0, signals, np.zeros(4))[0, 0],
        np.real(amplitudes).sum(),
    )
    stretched = (-draft - elevation) * depth / (depth + elevation)
    dynamic = np.real(amplitudes) @ (
        np.cosh(np.multiply(k, stretched + depth)) / np.cosh(np.multiply(k, depth))
    )
    assert lift / 0.02**2 - draft == pytest.approx(dynamic, rel=2e-3)


@pytest.mark.parametrize("depth", [math.inf, 2.0])
@pytest.mark.parametrize("k", [0.2, 1.2])
def test_the_polynomials_of_one_wave_give_what_its_series_do(listing, depth, k):
    facets, body = listing
    series, signals = in_waves(facets, [k], [0.2 - 0.1j], 0.4, depth)
    plain, motion = series._replace(down_powers=STILL.down_powers), np.array([0.05, 0.2, -0.1, 0.3])
    assert len(series.down_powers)
    assert pressure_forces(facets, series, 0, signals, motion) == pytest.approx(
        pressure_forces(facets, plain, 0, signals, motion), abs=2e-5 * body.volume
    )
