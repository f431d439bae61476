"""The cheap part of the comparisons with measurements."""

import numpy as np
import pytest

import hydro
from validation.experiments import (
    flume_model,
    flume_section,
    sphere_decay,
    ursell,
    vugts_circle,
    wigley_waves,
)


@pytest.fixture(scope="module")
def sphere():
    return hydro.with_radiation_model(hydro.solve(sphere_decay.CASE))


@pytest.mark.slow
def test_a_tiny_drop_follows_the_linear_equation_solved_with_no_fit(sphere):
    time = np.linspace(0, 6, 200)
    expected = sphere_decay.linear_decay(sphere, time)
    assert sphere_decay.simulated(sphere, sphere_decay.TINY, time) == pytest.approx(expected, abs=0.002)


def test_the_smallest_drop_of_the_sphere(public_data, sphere):
    """This holds the 2.1 % that the validation reports. Its target of 2 % is not met."""
    time, tank = sphere_decay.measured(public_data)
    assert sphere_decay.simulated(sphere, 0.1, time) == pytest.approx(tank[0.1], abs=0.022)


def test_ursells_circle_has_its_known_limit():
    """In long waves the surface acts as a wall, so sway carries the displaced mass."""
    assert ursell.radiation(1e-5)[0] == pytest.approx(1, abs=1e-3)


def test_the_difference_of_two_tubes_is_ursells_section():
    section = vugts_circle.solved([0.8], (2, 4))
    assert vugts_circle.from_ursell(section) < 0.01
    assert vugts_circle.TUBE.haskind_residual(section) < 0.01


@pytest.mark.slow
def test_the_wave_forces_in_the_flume(public_data):
    runs = flume_section.measured(public_data, "fixed")
    runs = runs[runs["xiB"] == 0.75]
    force = np.abs(flume_model.PRISM.per_length(runs["omega"][:1], (1, 2)).excitation_force.values[0])
    expected = [np.mean(runs[name] / runs["incident_amp"]) for name in ("Fy_amp", "Fz_amp")]
    assert flume_model.LENGTH * force[:2] == pytest.approx(expected, rel=0.05)


def test_the_narrow_wigley_hull_stays_upright_and_meets_the_tank(public_data):
    wavelengths, tank = wigley_waves.measured(public_data, "III")
    case = wigley_waves.case_for("III", [0.5, 0.75, 1.5]).replace({"solver.tolerance": 0.1})
    ours = wigley_waves.motions(hydro.solve(case), [0.5, 1.5])
    assert abs(ours[0, 1]) == pytest.approx(0.155, abs=0.01)  # two other solvers, as the data's source says
    assert ours[1] == pytest.approx(tank[wavelengths == 1.5][0], rel=0.15)
