"""The simulation against independent routes."""

import math

import numpy as np
import pytest

import hydro
from hydro.api.motions import response, seakeeping
from hydro.papers import paper_c
from validation.motions import simulation
from validation.motions.simulation import REFERENCE, coefficients, steady_motion, swings

# The coarse mesh is poor at the gap resonances, far above the frequencies here.
pytestmark = pytest.mark.filterwarnings("ignore::hydro.HydroWarning")

# Half immersed, with its centre of gravity in the middle, it heels without heaving.
BOX = hydro.Case(
    hull={"type": "box", "length": 6, "width": 3, "height": 1},
    loading={"mass": 9000, "center_of_gravity": [0, 0, 0.5], "radii_of_gyration": [1, 1.7, 1.9]},
    motions={"held": ["surge", "sway", "yaw"]},
)
BOX_STIFFNESS = 9000 * 9.81 * (0.25 + 3**2 / (12 * 0.5) - 0.5)
BOX_INERTIA = 9000 * (1 + 3**2 / 12 + 0.5**2 / 3)  # with paper B's added mass


def simulate_analytic(case):
    return hydro.simulate(hydro.analytic_coefficients(case), case)


@pytest.mark.parametrize("omega", [1.5, 3.0, 4.05])
def test_small_waves_meet_the_frequency_domain(omega):
    assert simulation.regular_wave_error(omega) < 0.02


@pytest.mark.slow
def test_a_shaken_sump_meets_the_frequency_domain():
    assert simulation.shaken_sump_error(1.6) < 0.02


def test_a_poor_radiation_model_is_warned_of_where_the_hull_moves():
    case = REFERENCE.replace({"simulation.duration": 8})
    dataset = coefficients(case)
    near_roll = (abs(dataset.omega - 3.5) < 1).astype(float)
    with pytest.warns(hydro.HydroWarning, match="average difference"):
        hydro.simulate(dataset.assign(state_space_error=0.1 * near_roll), case)
    assert (
        hydro.simulate(
            dataset.assign(state_space_error=0.1 * (dataset.omega > 6.5)), case
        ).radiation_fit_error
        < 0.01
    )


def test_decay_meets_the_natural_frequency():
    simulated, expected = simulation.decay_frequency()
    assert simulated == pytest.approx(expected, rel=3e-3)


@pytest.mark.slow
def test_parametric_roll_starts_at_the_floquet_threshold():
    assert simulation.parametric_growth(0.95)[1] < 0 < simulation.parametric_growth(1.05)[1]


def test_a_sudden_moment_reaches_the_equal_area_angle():
    case = BOX.replace(
        {"stability.wind": {"moment": 30e3}, "simulation": {"heeling_moment": 30e3, "duration": 8}}
    )
    by_areas = abs(hydro.stability(case).heeling[0].sudden_heel_deg)
    assert by_areas > 25  # well past the deck edge, at 18°
    assert swings(simulate_analytic(case))[1] == pytest.approx(by_areas, rel=1e-4)


@pytest.mark.slow
def test_heave_takes_a_little_of_a_sudden_moments_work():
    simulated, by_areas = simulation.sudden_heel(1e4)
    assert 0.97 * by_areas < simulated <= by_areas
    assert simulation.sudden_heel(1.2e4) == (None, None)


def test_capsize_time_of_a_body_with_no_righting_lever():
    log = hydro.Case(
        hull={"type": "tubes", "count": 1, "radius": 0.5, "length": 6},
        loading={
            "mass": 750 * math.pi,
            "center_of_gravity": [0, 0, 0.5 - 1e-5],
            "radii_of_gyration": [0.4, 2, 2],
        },
        simulation={"heeling_moment": 500, "capsize_angle_deg": 120},
    )
    inertia = 750 * math.pi * (0.4**2 + 0.5**2 / 2)
    history = simulate_analytic(log)
    assert history.capsize_time == pytest.approx(math.sqrt(2 * math.radians(120) * inertia / 500), rel=1e-3)
    assert (history.time[-1], history.inclination_deg[-1]) == (history.capsize_time, pytest.approx(120))


def test_waves_that_start_at_once_give_paper_cs_transient():
    changes = {
        "wave_height": 0.002,
        "held": ["surge", "sway", "heave", "yaw"],
        "damping": {"roll": {"ratio": 0.05}},
    }
    case = BOX.replace({"motions": changes, "simulation": {"wave_period": np.pi, "ramp": 0, "duration": 15}})
    history, natural = simulate_analytic(case), math.sqrt(BOX_STIFFNESS / BOX_INERTIA)
    expected = paper_c.forced_roll(history.time, natural, 2.0, 0.05 * natural, slope=0.001 * 2**2 / 9.81)
    assert np.radians(history.roll_deg.values) == pytest.approx(expected, abs=1e-3 * expected.max())


def test_quadratic_damping_and_mooring_meet_their_linearisation():
    changes = {
        "motions.wave_height": 0.01,
        "motions.damping.roll": {"quadratic": 1e5},
        "motions.mooring": {"stiffness": [0, 0, 0, 3e4, 0, 0]},
    }
    omega = math.sqrt((BOX_STIFFNESS + 3e4) / BOX_INERTIA)
    case = BOX.replace(
        changes
        | {"motions.held": ["surge", "sway", "heave", "yaw"], "simulation.wave_period": 2 * np.pi / omega}
    )
    dataset = hydro.analytic_coefficients(case)
    expected = 0.005 * response(dataset, case, omega=[omega]).values[0, 0, 3]
    assert steady_motion(hydro.simulate(dataset, case), omega)[3] == pytest.approx(expected, rel=0.02)


@pytest.mark.slow
def test_random_waves_meet_the_spectral_statistics():
    sea = {"significant_height": 0.01, "peak_period": 2.5}
    run = {"random_sea": True, "heading_deg": 120, "duration": 200}
    case = REFERENCE.replace({"motions.sea": sea, "simulation": run})
    history = hydro.simulate(coefficients(case), case).sel(time=slice(15, None))
    expected = seakeeping(coefficients(case), case).random.headings[1].motions
    # Seventy waves leave the height uncertain by a tenth, but the ratios far less.
    height = 4 * float(history.elevation.std())
    assert height == pytest.approx(0.01, rel=0.2)
    for name in ("heave", "roll_deg", "pitch_deg"):
        assert 2 * float(history[name].std()) / height == pytest.approx(
            expected[name].significant / 0.01, rel=0.1
        )


def test_the_reference_point_changes_nothing():
    case = REFERENCE.replace({"simulation": {"initial_roll_deg": 20, "initial_pitch_deg": 3, "duration": 4}})
    here = coefficients(case)
    there = hydro.move_reference_point(here, [1, -2, 0.5])
    first, second = (hydro.simulate(dataset, case).to_array().values for dataset in (here, there))
    assert second == pytest.approx(first, abs=1e-4)
