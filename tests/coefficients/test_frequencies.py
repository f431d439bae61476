from pathlib import Path

import numpy as np
import pytest

import hydro
from hydro.coefficients.setup import Setup
from hydro.core.waves import wavenumber

REFERENCE = Path(__file__).parents[2] / "examples" / "reference.toml"


def default_range(case, changes):
    case = case.replace({"waves.omega": None} | changes)
    return Setup.of(case).omega


def test_given_frequencies_are_kept(box):
    assert Setup.of(box).omega.tolist() == [0.5, 1.25, 3.0]


def test_the_reference_pontoon_gets_even_steps_to_twice_its_roll_frequency():
    omega = default_range(hydro.load_case(REFERENCE), {})
    np.testing.assert_allclose(np.diff(omega), omega[0])
    assert 2 * 3.5 < omega[-1] < 8
    assert 80 <= len(omega) <= 100


def test_the_range_follows_froude_scaling(box):
    larger = {"hull.length": 400, "hull.width": 200, "hull.height": 200}
    larger |= {"loading": {"mass": 8e9, "center_of_gravity": [0, 0, 80]}}
    np.testing.assert_allclose(default_range(box, larger), default_range(box, {}) / 10)


def test_a_slender_tube_is_covered_past_its_heave_resonance(box):
    """A half-immersed long tube resonates at ω²R/g = 0.82."""
    tube = {"type": "tubes", "count": 1, "radius": 0.3, "length": 30}
    loading = {"mass": 500 * np.pi * 0.3**2 * 30, "center_of_gravity": [0, 0, 0.1]}
    assert default_range(box, {"hull": tube, "loading": loading})[-1] > 1.5 * np.sqrt(0.82 * 9.81 / 0.3)


def test_finite_depth_leaves_out_the_longest_waves(box):
    assert wavenumber(default_range(box, {"water.depth": 3.0})[0], 3, 9.81) * 3 == pytest.approx(
        0.22, abs=0.02
    )


@pytest.mark.parametrize("length", [12, 200])
def test_a_sump_is_covered_from_below_its_first_sloshing_mode_in_fine_steps(box, length):
    omega = default_range(box, {"water.depth": 2.0, "sump": {"length": length, "width": 8}})
    first_mode = np.sqrt(9.81 * np.pi / length * np.tanh(2 * np.pi / length))
    assert omega[0] < first_mode / 2
    sloshing = omega[omega > 0.9 * first_mode]
    assert (np.diff(sloshing) / sloshing[1:]).max() < 0.01
