import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from hydro import InputError, mathieu_growth_rate, mathieu_zone
from hydro.dynamics.parametric.zones import threshold_q, zone_on_line


def integrated_growth_rate(a, q, damping):
    """From the eigenvalues of the damped equation's own monodromy matrix."""

    def slope(tau, state):
        x, v = state.reshape(2, 2)
        return np.concatenate([v, -2 * damping * v - (a - 2 * q * np.cos(2 * tau)) * x])

    end = solve_ivp(slope, (0, np.pi), np.eye(2).ravel(), "DOP853", rtol=1e-13, atol=1e-16).y[:, -1]
    return np.log(np.abs(np.linalg.eigvals(end.reshape(2, 2))).max()) / np.pi


@pytest.mark.slow
def test_growth_rates_meet_direct_integration():
    points = np.random.default_rng(1).uniform([-10, -30, 0], [60, 30, 1], (30, 3))
    points = np.vstack([points, [1, 0.2, 0], [9.018, 0.54, 0], [4.01, 0.227, 0], [300, 400, 0.5], [2, 1, 3]])
    found = mathieu_growth_rate(points[:, 0], points[:, 1], damping=points[:, 2])
    assert found == pytest.approx([integrated_growth_rate(*point) for point in points], abs=1e-9)


@pytest.mark.parametrize(
    ("a", "damping", "rate"),
    [(4, 0, 0), (1, 0, 0), (0, 0, 0), (-9, 0, 3), (2, 0.5, -0.5), (9, 5, -1), (0, 2, 0), (-1e6, 0, 1000)],
)
def test_without_modulation_the_rate_is_an_oscillators(a, damping, rate):
    found = mathieu_growth_rate(a, 0, damping=damping)
    assert found == pytest.approx(rate, abs=1e-9)
    assert (found > 0) == (rate > 0)


@pytest.mark.parametrize(
    ("order", "q", "side", "value"),
    [
        # Where SciPy 1.17 gives 32.49, 41.79 and 57.16.
        (3, 15.55, 1, 16.5424),
        (4, 17.45, 1, 26.7569),
        (5, 31.35, 0, 26.3492),
        # Abramowitz and Stegun, table 20.1.
        (0, 5, 1, -5.80005),
        (1, 5, 0, -5.79008),
        (1, 5, 1, 1.85819),
        (2, 25, 0, -21.31486),
        (10, 25, 1, 103.23020),
        (15, 25, 0, 226.40072),
    ],
)
def test_characteristic_values(order, q, side, value):
    assert mathieu_zone(order, q)[side] == pytest.approx(value, abs=6e-5)


@pytest.mark.parametrize(
    ("order", "q", "zone"),
    [(3, 0.54, (9.01583, 9.02072)), (2, 0.227, (3.99571, 4.02133)), (3, 0.232, (9.00317, 9.00356))],
)
def test_the_narrow_zones_that_paper_c_read_by_eye(order, q, zone):
    low, high = mathieu_zone(order, q)
    assert (low, high) == pytest.approx(zone, abs=6e-6)
    rates = mathieu_growth_rate([low - 1e-8, low + 1e-8, high - 1e-8, high + 1e-8], q)
    assert (rates > 0).tolist() == [False, True, True, False]


def test_high_orders_and_large_q_meet_their_asymptotes():
    assert mathieu_zone(200, 50) == pytest.approx([200**2 + 50**2 / (2 * (200**2 - 1))] * 2, abs=1e-7)
    q, w = 1e5, 2 * 3 + 1
    expected = -2 * q + 2 * w * q**0.5 - (w**2 + 1) / 8 - (w**3 + 3 * w) / (128 * q**0.5)
    assert mathieu_zone(3, q)[1] == pytest.approx(expected, abs=1e-4)
    assert mathieu_zone(3, -2.0) == mathieu_zone(3, 2.0)


@settings(max_examples=25)
@given(st.integers(1, 6), st.floats(0.5, 20))
def test_growth_starts_on_the_edges_to_eleven_places(order, q):
    low, high = mathieu_zone(order, q)
    rates = mathieu_growth_rate([low - 1e-11, low + 1e-11, high - 1e-11, high + 1e-11], q)
    assert (rates > 0).tolist() == [False, True, True, False]


def test_damping_narrows_the_principal_zone_and_then_closes_it():
    q, damping = 0.01, 0.003
    half_width = math.sqrt(q**2 - 4 * damping**2)  # to first order
    assert mathieu_zone(1, q, damping=damping) == pytest.approx((1 - half_width, 1 + half_width), abs=3e-5)
    assert mathieu_zone(1, q, damping=0.0051) is None
    assert mathieu_zone(3, 0.54, damping=0.001) is None


@pytest.mark.parametrize("order", [0, 1, 2, 3])
def test_damped_edges_are_neutral(order):
    for edge in filter(math.isfinite, mathieu_zone(order, 4.0, damping=0.1)):
        assert integrated_growth_rate(edge, 4.0, 0.1) == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize(
    ("a", "damping"), [(1, 0.05), (0.7, 0), (2.5, 0.1), (4.05, 0.02), (9.2, 0), (30, 1.0)]
)
def test_the_threshold_is_the_first_q_that_grows(a, damping):
    q = threshold_q(a, damping)
    assert mathieu_growth_rate(a, q * np.linspace(0, 0.9999, 2000), damping=damping).max() <= 0
    assert integrated_growth_rate(a, q * 1.0001, damping) > 1e-9


@pytest.mark.parametrize(
    ("order", "slope", "ratio"), [(1, 0.06, 0), (3, 0.06, 0), (1, 0.2, 0.05), (2, 0.9, 0.02)]
)
def test_a_line_enters_and_leaves_a_zone(order, slope, ratio):
    low, high = zone_on_line(order, slope, ratio)
    a = np.array([low - 1e-7, low + 1e-7, high - 1e-7, high + 1e-7])
    rates = mathieu_growth_rate(a, slope * a, damping=ratio * np.sqrt(a))
    assert (rates > 0).tolist() == [False, True, True, False]


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: mathieu_growth_rate(math.nan, 1), "a is nan"),
        (lambda: mathieu_growth_rate(1, [0, math.inf]), "q is inf"),
        (lambda: mathieu_growth_rate(1, 1, damping=-0.1), "damping is -0.1"),
        (lambda: mathieu_growth_rate("one", 1), "give a number"),
        (lambda: mathieu_zone(-1, 1), "whole number"),
        (lambda: mathieu_zone(1.5, 1), "whole number"),
    ],
)
def test_bad_parameters_are_named(call, words):
    with pytest.raises(InputError, match=words):
        call()
