"""The analyses on a solved sump."""

import numpy as np
import pytest

import hydro
from hydro.report.motions import motion_findings

CASE = {
    "hull": {"type": "box", "length": 2, "width": 1.2, "height": 0.8},
    "loading": {"mass": 840, "center_of_gravity": [0, 0, 0.3], "radii_of_gyration": [0.4, 0.6, 0.65]},
    "water": {"depth": 1.5},
    "sump": {"length": 9, "width": 5, "position": [1, 0], "damping": 0.02},
    "waves": {"omega": np.geomspace(0.08, 5.5, 400)},
    "solver": {"tolerance": 0.5},
    "motions": {"sea": {"significant_tilt_deg": 0.1, "peak_period": 3}},
}


@pytest.fixture(scope="module")
def sump():
    case = hydro.Case(**CASE)
    return case, hydro.solve(case)


@pytest.mark.slow
@pytest.mark.parametrize("held", [[], ["surge", "sway", "yaw"]])
def test_a_slow_tilt_of_gravity_tilts_the_hull_alike(sump, held):
    case, coefficients = sump
    for factor in hydro.seakeeping(
        coefficients, case.replace({"motions.held": held})
    ).dynamic_factor.values():
        assert factor.computed.factor[0] == pytest.approx(1, abs=0.02)
        assert factor.computed.phase_deg[0] == pytest.approx(0, abs=0.1)


@pytest.mark.slow
def test_the_factor_peaks_at_the_first_sloshing_mode_unless_the_steps_hide_it(sump):
    case, coefficients = sump
    curve = hydro.seakeeping(coefficients, case).dynamic_factor["pitch"].computed
    k = np.pi / 9
    assert curve.peak_omega == pytest.approx(np.sqrt(9.81 * k * np.tanh(1.5 * k)), rel=0.01)
    # The first mode takes 4/π·cos(kx) of a tilted level's slope, and resonance multiplies it by 1/2ζ.
    assert curve.peak == pytest.approx(4 / np.pi * np.cos(k) / (2 * 0.02), rel=0.1)
    assert curve.resolved
    coarse = hydro.seakeeping(
        coefficients.isel(omega=slice(None, None, 7)), case.replace({"waves.omega": None})
    )
    assert "step over a sharp peak" in motion_findings(coarse)[1].text


def test_the_roots_are_the_coupled_modes_of_the_solver(sump):
    case, coefficients = sump
    roll = hydro.natural_frequencies(coefficients, case)["roll"]
    rolling = np.abs(coefficients["coupled_motion"].sel(radiating_dof="Roll").values).argmax()
    assert roll.omega == pytest.approx(coefficients["coupled_frequency"].values[rolling], rel=0.01)


def test_in_the_longest_mode_the_hull_rides_the_water(sump):
    case, coefficients = sump
    roll = hydro.parametric_stability(coefficients, case).roll
    longest = roll.thresholds.at(0)
    relative_motion = 2 * roll.linear_sinkage / longest.linear_limit  # per metre of crest
    assert not longest.estimated
    assert relative_motion < 0.1
