import math

import numpy as np
import pytest
from scipy.integrate import quad

import hydro
from hydro.papers import paper_c
from validation.common import ROOT

REFERENCE = hydro.load_case(ROOT / "examples/reference.toml").replace({"waves.omega": [0.05, 1.0, 3.0]})
DRAFT, GRAVITY_HEIGHT, MASS = 0.443037, 0.5896, 4371.07


def about_gravity(case):
    dataset = hydro.analytic_coefficients(case)
    return hydro.move_reference_point(dataset, dataset.center_of_mass.values)


def undamped_response(dataset):
    """Of heave, roll and pitch alone: (omega, heading, mode)."""
    free = slice(2, 5)
    mass = (dataset.inertia_matrix.values + dataset.added_mass.values)[:, free, free]
    impedance = (
        dataset.hydrostatic_stiffness.values[free, free] - dataset.omega.values[:, None, None] ** 2 * mass
    )
    return np.linalg.solve(impedance[:, None], dataset.excitation_force.values[..., free, None])[..., 0]


def test_added_mass_is_the_inertia_of_the_displaced_water():
    def section_inertia(z):
        half = math.sqrt(z * (0.8 - z))
        return 2 * half**3 / 3 + 2 * half * (z - GRAVITY_HEIGHT) ** 2

    roll = 1000 * 5.1 * 3 * quad(section_inertia, 0, DRAFT)[0] + MASS * 2 / 3 * 0.9**2
    pitch = MASS * 5.1**2 / 12
    dataset = about_gravity(REFERENCE)
    for matrix in (*dataset.added_mass.values, dataset.added_mass_infinite_frequency.values):
        assert matrix == pytest.approx(np.diag([0, MASS, MASS, roll, pitch, pitch]), rel=1e-4, abs=1e-6)
    assert not dataset.radiation_damping.values.any()


def test_heave_frequency_of_the_reference_pontoon():
    dataset = hydro.analytic_coefficients(REFERENCE)
    mass = MASS + dataset.added_mass.values[0, 2, 2]
    assert math.sqrt(dataset.hydrostatic_stiffness.values[2, 2] / mass) == pytest.approx(3.695, abs=1e-3)


def test_roll_and_pitch_per_slope_are_paper_cs_dynamic_factor():
    dataset = about_gravity(REFERENCE)
    mass = np.diag(dataset.inertia_matrix.values + dataset.added_mass.values[0])
    roll, pitch = np.sqrt(
        MASS * 9.81 * np.array([1.313746, 6.034264 + 0.253240 - GRAVITY_HEIGHT]) / mass[3:5]
    )
    omega = dataset.omega.values
    per_slope = np.abs(undamped_response(dataset)) / dataset.wavenumber.values[:, None, None]
    assert per_slope[:, 0, 1] == pytest.approx(paper_c.dynamic_factor(roll, omega, 0), rel=1e-3)
    assert per_slope[:, 1, 2] == pytest.approx(paper_c.dynamic_factor(pitch, omega, 0), rel=1e-3)
    assert np.abs(dataset.excitation_force.values[..., [0, 1, 5]]).max() < 1e-6


def test_a_listing_hull_rides_long_waves_like_the_surface():
    case = REFERENCE.replace({"loading.center_of_gravity": [0.2, 0.1, 0.6], "waves.headings_deg": [30]})
    dataset = about_gravity(case.replace({"water.depth": 3.0, "waves.omega": [1e-3]}))
    k, heading = dataset.wavenumber.values[0], math.radians(30)
    surface = [1, 1j * k * math.sin(heading), -1j * k * math.cos(heading)]
    assert undamped_response(dataset)[0, 0] == pytest.approx(surface, rel=2e-3)


def test_the_reference_point_changes_nothing():
    here, there = (
        about_gravity(REFERENCE),
        about_gravity(REFERENCE.replace({"solver.reference_point": [1, -2, 3]})),
    )
    for name in ("added_mass", "excitation_force"):
        assert there[name].values == pytest.approx(here[name].values, abs=1e-5)


def test_a_sump_is_ignored():
    shallow = REFERENCE.replace({"water.depth": 2.0})
    walled = hydro.analytic_coefficients(shallow.replace({"sump": {"length": 12, "width": 8}}))
    assert walled.attrs["excitation"] == "waves"
    assert walled.excitation_force.equals(hydro.analytic_coefficients(shallow).excitation_force)
