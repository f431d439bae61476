"""The statistics of the slow drift."""

import math

import numpy as np
import pytest
from scipy.integrate import quad

import hydro
from hydro.core.errors import collected_warnings, quietly
from hydro.dynamics.frequency.extremes import rare_parts
from hydro.dynamics.spectra import sea_spectrum
from validation.second_order.slow_drift import largest_of_storms, with_qtf

OMEGA = np.linspace(0.02, 12, 60)
MASS, STIFFNESS, DAMPING, DRIFT = 4000.0, 300.0, 150.0, 2000.0


@pytest.fixture(scope="module")
def case():
    """The papers' formulas have a constant added mass, no radiation, and no force in sway."""
    return hydro.Case(
        hull={"type": "box", "length": 4, "width": 2, "height": 1.5},
        loading={"mass": MASS, "center_of_gravity": [0, 0, 0.5], "radii_of_gyration": [0.7, 1.2, 1.3]},
        waves={"omega": list(OMEGA), "headings_deg": [90]},
        motions={
            "mooring": {"stiffness": [STIFFNESS, STIFFNESS, 0, 0, 0, 2000]},
            "damping": {mode: {"linear": DAMPING} for mode in ("surge", "sway", "yaw")}
            | {mode: {"ratio": 0.2} for mode in ("heave", "roll", "pitch")},
            "sea": {"significant_height": 0.2, "peak_period": 2.5, "duration": 3600},
        },
    )


@pytest.fixture(scope="module")
def coefficients(case):
    found = hydro.analytic_coefficients(case)
    return hydro.move_reference_point(found, found["center_of_mass"])


def sway_qtf(coefficients, values=DRIFT):
    pairs = np.zeros((len(OMEGA), len(OMEGA), 1, 6), complex)
    pairs[:, :, 0, 1] = values
    return with_qtf(coefficients, OMEGA, pairs)


def slow_drift(coefficients, case, qtf):
    with quietly():
        return hydro.seakeeping(coefficients, case, qtf=qtf).slow_drift


def compliance(coefficients, omega, damping=DAMPING):
    mass = MASS + coefficients["added_mass"].values[0, 1, 1]
    return 1 / (STIFFNESS - mass * omega**2 - 1j * omega * damping)


@pytest.mark.parametrize(("damping", "slope"), [(DAMPING, 0.0), (10.0, 0.0), (DAMPING, 4j)])
def test_the_mean_and_the_deviation_are_those_of_pinksters_formula(case, coefficients, damping, slope):
    spectrum, grid = sea_spectrum(case.motions.sea, math.inf), np.linspace(0.5, 14, 3000)
    qtf = sway_qtf(coefficients, DRIFT * (1 + slope * np.subtract.outer(OMEGA, OMEGA)))
    sway = slow_drift(coefficients, case.replace({"motions.damping.sway.linear": damping}), qtf).motions[
        "sway"
    ]
    mass = MASS + coefficients["added_mass"].values[0, 1, 1]

    def density(apart):
        force = 8 * np.trapezoid(spectrum.density(grid) * spectrum.density(grid + apart), grid)
        return (
            force
            * abs(DRIFT * (1 + slope * apart) * compliance(coefficients, apart, damping + mass / 3600)) ** 2
        )

    natural = math.sqrt(STIFFNESS / mass)
    assert sway.mean == pytest.approx(2 * spectrum.variance * DRIFT / STIFFNESS, rel=0.005)
    assert sway.deviation == pytest.approx(
        math.sqrt(quad(density, 0, 5, points=[natural], limit=200)[0]), rel=0.01
    )
    assert sway.period == pytest.approx(2 * math.pi / natural, rel=0.1)
    assert sway.damping_ratio == pytest.approx((damping + mass / 3600) / (2 * mass * natural), rel=0.01)


@pytest.mark.parametrize("damping", [60.0, 1500.0])
def test_the_largest_slow_motion_is_that_of_many_storms_and_not_a_gaussian_one(case, coefficients, damping):
    sway = slow_drift(
        coefficients, case.replace({"motions.damping.sway.linear": damping}), sway_qtf(coefficients)
    )
    sway, spectrum = sway.motions["sway"], sea_spectrum(case.motions.sea, math.inf)
    largest = largest_of_storms(
        spectrum, lambda omega: DRIFT * compliance(coefficients, omega, damping), 3600, 300
    )
    assert sway.largest == pytest.approx(largest.mean(), rel=0.1)
    gaussian = math.sqrt(2 * math.log(3600 / sway.period))
    if damping > 1000:  # few groups of waves then share in a swing
        assert sway.mean + sway.deviation * (gaussian + np.euler_gamma / gaussian) < 0.9 * largest.mean()


def test_a_linear_response_has_rices_level():
    omega, amplitudes = np.linspace(1, 2, 20), np.linspace(0.3, 1, 20) * np.exp(1j * np.arange(20))
    deviation, speed = (np.linalg.norm(amplitudes * omega**power) / math.sqrt(2) for power in (0, 1))
    level = deviation * math.sqrt(2 * math.log(speed / deviation / (2 * math.pi) / 1e-5))
    assert rare_parts(omega, np.zeros((20, 20), complex), amplitudes, 1e-5) == pytest.approx((0, level))


def test_the_square_of_an_envelope_has_its_exponential_tail():
    """It crosses x times its mean at the rate b·√(x/π)·exp(-x), where b is the spectrum's width (Rice)."""
    omega, amplitudes = np.linspace(1, 2, 20), np.full(20, math.sqrt(1 / 20))
    rate = omega.std() * math.sqrt(12 / math.pi) * math.exp(-12)
    slow, fast = rare_parts(omega, np.outer(amplitudes, amplitudes) + 0j, np.zeros(20, complex), rate)
    assert (1 + slow, fast) == pytest.approx((12, 0), rel=0.01)


def test_a_straight_line_has_the_tension_of_its_stiffness(case, coefficients):
    """Two long, light and taut lines at the centre of gravity are the spring of the case."""
    line = {
        "point": [0, 0, 0.5],
        "length": 400,
        "axial_stiffness": 400 * STIFFNESS / 2,
        "mass_per_length": 1e-4,
    }
    lines = [
        line | {"name": name, "anchor": [0, side * 420, 0], "diameter": 1e-5}
        for name, side in (("lee", 1), ("weather", -1))
    ]
    tied = case.replace({"lines": lines, "motions.mooring.stiffness": [STIFFNESS, 0, 0, 0, 0, 2000]})
    sway = slow_drift(coefficients, case, sway_qtf(coefficients)).motions["sway"]
    own = hydro.analytic_coefficients(tied)
    weather = slow_drift(own, tied, sway_qtf(coefficients)).tensions["weather"]
    assert weather.at_rest == pytest.approx(20 * STIFFNESS / 2, rel=1e-3)
    assert weather.mean - weather.at_rest == pytest.approx(sway.mean * STIFFNESS / 2, rel=0.01)
    assert weather.largest - weather.at_rest == pytest.approx(
        sway.largest_with_waves * STIFFNESS / 2, rel=0.02
    )
    assert not weather.is_snatched and weather.breaking_load is None


def test_it_says_why_it_is_left_out(case, coefficients):
    with quietly():
        result = hydro.seakeeping(coefficients, case)
        free = hydro.seakeeping(coefficients, case.replace({"motions.mooring": None}))
    assert result.slow_drift is None and "formula" in result.left_out["slow_drift"]
    assert free.slow_drift is None and "slow_drift" not in free.left_out
    with pytest.raises(hydro.InputError, match="lines or a mooring"):
        slow_drift(coefficients, case.replace({"motions.sea": None}), sway_qtf(coefficients))


def test_a_qtf_with_fewer_headings_is_told_of(case, coefficients):
    both = case.replace({"waves.headings_deg": [0, 90]})
    with collected_warnings() as told:
        hydro.seakeeping(hydro.analytic_coefficients(both), both, qtf=sway_qtf(coefficients))
    assert "1 of 2 headings" in " ".join(told)


@pytest.mark.slow
def test_the_commands_give_it_with_the_caveat_of_the_damping(cli, tmp_path):
    path = tmp_path / "buoy.toml"
    path.write_text(
        """
        hull = { type = "hemisphere", radius = 1 }
        loading = { mass = 2094, center_of_gravity = [0, 0, 0.6], radii_of_gyration = [0.5, 0.5, 0.5] }
        waves = { omega = { start = 0.3, stop = 5.7, count = 19 }, headings_deg = [0] }
        solver.tolerance = 0.5
        simulation = { duration = 20, random_sea = true, heading_deg = 0 }
        [motions]
        mooring.stiffness = [500, 500, 0, 0, 0, 100]
        damping = { surge = { linear = 200 }, pitch = { linear = 100 }, roll = { linear = 100 } }
        sea = { significant_height = 0.2, peak_period = 2.5 }
        """
    )
    drift = cli("drift", path, "-o", tmp_path / "drift.nc", "--json").json()
    surge = drift["slow_drift"]["motions"]["surge"]
    assert surge["mean"] == pytest.approx(drift["mean_loads"][1]["offset"], rel=0.005)
    printed = cli("motions", path, "--coefficients", tmp_path / "drift.nc").out
    assert "Slow drift in the random sea" in printed and "strongly on the damping" in " ".join(
        printed.split()
    )
    given = ("--coefficients", tmp_path / "drift.nc", "--qtf", tmp_path / "drift.nc")
    assert "Newman" in cli("simulate", path, "-o", tmp_path / "history.nc", *given).out
