"""The steps in time and the signals that drive them, against exact solutions and shorter steps."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.linalg import block_diag, expm

import hydro
from hydro.coefficients.radiation_model.model import RadiationModel
from hydro.coefficients.state_space import radiation_model
from hydro.dynamics.damping import viscous_damping
from hydro.dynamics.equation import equation_of_motion
from hydro.dynamics.time_domain.cummins import Cummins
from hydro.dynamics.time_domain.forcing import Fineness, Forcing, loaded
from hydro.dynamics.time_domain.waves import Harmonics, ramped
from hydro.statics.body import floating_body
from hydro.statics.loads import heeling_loads

BOX = hydro.Case(
    hull={"type": "box", "length": 6, "width": 3, "height": 1.5},
    loading={"mass": 9000, "center_of_gravity": [0, 0, 0.6], "radii_of_gyration": [1, 1.7, 1.9]},
    stability={"wind": {"moment": 8000}},
)


def parts_of(case):
    coefficients = hydro.analytic_coefficients(BOX)
    equation = equation_of_motion(coefficients, case.motions, floating_body(case))
    return equation, radiation_model(coefficients).transformed(equation.from_center)


def still_run(equation, radiation, shifts, times):
    cummins = Cummins(equation, radiation, viscous_damping(equation))
    drive = Forcing(equation, radiation, Fineness(18, 7)).still_water()
    return cummins.run(drive, cummins.at_rest(shifts), times, math.pi / 2)


@pytest.mark.parametrize("fast", [3.0, 300.0])
def test_heave_with_a_memory_is_the_exponential_of_its_matrix(fast):
    """A box heaves linearly. The fast state decays in a small part of a step."""
    equation, plain = parts_of(BOX)
    a, b, c = block_diag([[-1, 2], [-2, -1]], -fast), np.zeros((3, 6)), np.zeros((6, 3))
    b[:, 2], c[2] = (1, 0.5, 1), (2e4, -1e4, 2e3 * fast)
    times = 0.05 * np.arange(101)
    radiation = RadiationModel(a, b, c, plain.added_mass, plain.stiffness)
    run = still_run(equation, radiation, 0.1 * np.eye(6)[2], times)
    whole = block_diag([[0, 1], [0, 0]], a)
    whole[1] = -np.r_[equation.stiffness[2, 2], viscous_damping(equation).linear[2], c[2]]
    whole[1] /= (equation.inertia + plain.added_mass)[2, 2]
    whole[2:, 1] = b[:, 2]
    exact = np.array([0.1 * expm(whole * time)[:, 0] for time in times])
    assert run.shifts[:, 2] == pytest.approx(exact[:, 0], abs=2e-5)
    assert run.state[-3:] == pytest.approx(exact[-1, 2:], abs=2e-5)
    assert run.memory[:, 2] == pytest.approx(exact[:, 2:] @ c[2], abs=2)


def test_the_error_falls_with_the_fourth_power_of_uneven_steps():
    equation, radiation = parts_of(BOX)
    ends = []
    for count in (60, 120, 1920):
        even = np.linspace(0, 4, count + 1)
        times = even + 0.1 * np.sin(math.pi * even)
        ends.append(still_run(equation, radiation, [0, 0, 0.05, 0.15, 0.04, 0], times).shifts[-1, 2:5])
    coarse, fine = np.abs(ends[:2] - ends[2]).max(axis=1)
    assert coarse / fine > 13


def test_a_sudden_load_acts_from_the_start_of_its_step():
    equation, radiation = parts_of(BOX)
    load = heeling_loads(BOX.stability, floating_body(BOX).upright)[0]
    cummins = Cummins(equation, radiation, viscous_damping(equation), load, math.pi / 2)
    still, times = Forcing(equation, radiation, Fineness(18, 7)).still_water(), np.arange(41) / 16

    def roll(coming):
        drive = loaded(still, lambda at: 1.0 * (at >= coming), lambda at: 1.0 * (at >= coming))
        return cummins.run(drive, cummins.at_rest(), times, math.pi / 2).shifts[:, 3]

    assert np.abs(roll(0)).max() > 0.01
    assert roll(1)[16:] == pytest.approx(roll(0)[:-16], abs=1e-10)


def test_a_line_that_breaks_within_a_divided_step_is_reported():
    rope = {
        "name": "rope",
        "point": [0, 0, 0.5],
        "anchor": [0, 10, 0],
        "length": 10.2,
        "axial_stiffness": 4e6,
    }
    rope |= {"mass_per_length": 0.1, "diameter": 0.01, "breaking_load": 5e3}
    equation, radiation = parts_of(BOX.replace({"lines": [rope]}))
    cummins = Cummins(equation, radiation, viscous_damping(equation))
    drive = Forcing(equation, radiation, Fineness(18, 7)).still_water()
    for speed in np.linspace(0.5, 1, 5):
        start = cummins.at_rest()
        start[1], start[len(equation.modes) + 1] = -10, -speed  # it rests at the anchor
        run = cummins.run(drive, start, 0.15 * np.arange(60), math.pi / 2)
        assert run.tensions[-1, 0] == 0 and [name for name, _ in run.breaks()] == ["rope"]


@pytest.mark.parametrize(("count", "ramp"), [(0, 0.0), (1, 0.0), (7, 40.0), (120, 40.0)])
def test_harmonics_are_summed_to_the_round_off(count, ramp):
    random = np.random.default_rng(0)
    waves = Harmonics(random.uniform(0.3, 6, count), random.normal(size=(count, 2)) @ [1, 1j], ramp)
    gains, times = random.normal(size=(count, 3, 2)) @ [1, 1j], np.linspace(-5, 200, 331)
    sums = (waves.amplitudes * np.exp(-1j * np.outer(times, waves.omega)) @ gains).real
    assert waves.weighted(times, gains) == pytest.approx(ramped(times, ramp)[:, None] * sums, abs=2e-11)


def test_waves_do_not_depend_on_those_that_were_asked_for_before():
    equation, radiation = parts_of(BOX)
    used, times = Forcing(equation, radiation, Fineness(18, 7)), np.linspace(0, 9, 20)
    first = Harmonics(np.array([1.0, 2.0]), np.array([0.1, 0.05j]), 3.0)
    others = [replace(first, amplitudes=np.array(each)) for each in ([0.2j, 0.1], [0.001, 0.1j])]
    for waves in (first, *others, replace(first, omega=np.array([1.0, 2.5]))):
        fresh = Forcing(equation, radiation, Fineness(18, 7)).waves(waves, 90)
        assert (used.waves(waves, 90).signals(times) == fresh.signals(times)).all()
