"""The mean and the slow drift in a simulation."""

import math

import numpy as np
import pytest

import hydro
from hydro.core.errors import collected_warnings, quietly
from validation.second_order.slow_drift import in_two_waves, slow_part, with_qtf

STIFFNESS = np.array([500, 700, 0, 0, 0, 3000.0])
DAMPING = {"surge": 2000, "sway": 2500, "roll": 300, "pitch": 300, "yaw": 5000}
MODES = ["surge", "sway", "heave", "roll_deg", "pitch_deg", "yaw_deg"]
IN_SI = np.repeat([1, math.radians(1)], 3)
FEW = [0.5, 1, 1.5, 2, 2.5, 3, 3.5, 2 * math.pi / 1.6, 4.5, 5]  # rad/s
WAVES = np.array([2.4, 2.8])


@pytest.fixture(scope="module")
def case():
    return hydro.Case(
        hull={"type": "box", "length": 4, "width": 2, "height": 1.5},
        loading={"mass": 4000, "center_of_gravity": [0, 0, 0.6], "radii_of_gyration": [0.7, 1.2, 1.3]},
        waves={"omega": {"start": 0.25, "stop": 6, "count": 24}, "headings_deg": [35]},
        solver={"tolerance": 0.3},
        motions={
            "wave_height": 0.06,
            "mooring": {"stiffness": list(STIFFNESS)},
            "damping": {mode: {"linear": size} for mode, size in DAMPING.items()},
            "sea": {"significant_height": 0.05, "peak_period": 2.6},
        },
        simulation={"duration": 64, "wave_period": 1.6, "heading_deg": 35},
    )


@pytest.fixture(scope="module")
def solved(case):
    with quietly():
        return hydro.solve(case)


@pytest.fixture(scope="module")
def drift(case):
    """In the case's regular wave, about the centre of gravity."""
    with quietly():
        found = hydro.mean_drift(case.replace({"waves.omega": [2 * math.pi / 1.6], "solver.tolerance": 0.05}))
    return hydro.move_reference_point(found, found["center_of_mass"])


def mean_motion(history, periods=5, period=1.6):
    last = history.sel(time=slice(float(history["time"][-1]) - periods * period + 1e-6, None))
    return np.array([last[mode].mean() for mode in MODES]) * IN_SI


def simulated(*given, **keywords):
    with collected_warnings() as told:
        history = hydro.simulate(*given, **keywords)
    return history, " ".join(told)


def some_qtf(like, omega, seed=0):
    values = np.random.default_rng(seed).normal(0, 3000, (len(omega), len(omega), 1, 6, 2)) @ [1, 1j]
    return with_qtf(like, omega, values + values.swapaxes(0, 1).conj())


@pytest.mark.slow
@pytest.mark.parametrize("height", [0.06, 0.25])
def test_the_mean_offset_in_an_oblique_wave_is_the_drift_force_over_the_stiffness(
    case, solved, drift, height
):
    history, _ = simulated(solved, case.replace({"motions.wave_height": height}), qtf=drift)
    wanted = drift["drift_force"].values[0, 0, :2] * (height / 2) ** 2 / STIFFNESS[:2]
    assert mean_motion(history)[:2] == pytest.approx(wanted, rel=0.03)


@pytest.mark.slow
def test_a_moored_hull_gets_its_drift_unasked_and_the_pressure_is_not_counted_twice(case, solved, drift):
    history, _ = simulated(solved, case)
    plain, _ = simulated(solved, case.replace({"simulation.drift": "none"}))
    stiffness = drift["hydrostatic_stiffness"].values + np.diag(STIFFNESS)
    wanted = np.linalg.solve(stiffness, drift["drift_force"].values[0, 0]) * 0.03**2
    assert mean_motion(history)[:3] == pytest.approx(wanted[:3], rel=0.05)
    assert abs(mean_motion(plain)[2]) > 2 * abs(wanted[2])
    assert np.abs(mean_motion(plain)[:2]).max() < 0.01 * wanted[0]
    assert "Newman" in history.attrs["drift"] and "none" in plain.attrs["drift"] and "drift_Fx" not in plain


@pytest.mark.slow
def test_lines_carry_the_drift_force(case, solved, drift):
    line = {"length": 20.1, "axial_stiffness": 4e5, "mass_per_length": 0.3, "diameter": 0.0166}
    corners = [(1, 1), (1, -1), (-1, 1), (-1, -1)]
    lines = [{**line, "point": [2 * x, y, 0.6], "anchor": [14 * x, 17 * y, 0.9]} for x, y in corners]
    tied = case.replace({"lines": lines, "motions.mooring": None, "motions.wave_height": 0.04})
    with quietly():
        coefficients = hydro.mean_drift(tied.replace({"waves.omega": FEW}))
    force = coefficients["drift_force"].values[7, 0, :2] * 0.02**2
    # The lines' own curvature moves the hull too, and by the same power of the wave's height.
    history, plain = (
        simulated(coefficients, tied.replace({"simulation.drift": key}))[0] for key in ("auto", "none")
    )
    stiffness = np.asarray(hydro.equilibrium(tied).stiffness)
    assert (mean_motion(history) - mean_motion(plain))[:2] == pytest.approx(
        force / stiffness.diagonal()[:2], rel=0.03
    )


@pytest.fixture(scope="module")
def listed(case):
    off_centre = case.replace({"loading.center_of_gravity": [0.2, 0.1, 0.6]})
    with quietly():
        return off_centre, hydro.solve(off_centre.replace({"waves.omega": FEW, "solver.tolerance": 0.5}))


@pytest.mark.parametrize("method", ["qtf", "newman"])
def test_the_force_is_the_plain_double_sum(listed, method):
    """With the hull's centre away from the origin, where the phases of the waves and of a QTF refer to."""
    omega, waves = np.array([2.0, 2.4, 2.8, 3.5]), np.array([0.01, 0.02j, -0.015, 0.01 - 0.01j])
    case, coefficients = listed
    simulation = {"drift": method, "duration": 20, "wave_period": 2, "heading_deg": 35}
    off_centre = case.replace({"simulation": simulation})
    with quietly():
        qtf = some_qtf(coefficients, omega)
        history = in_two_waves(coefficients, off_centre, omega, waves, qtf).sel(time=slice(12, None))
    table = hydro.move_reference_point(qtf, coefficients["center_of_mass"])["difference_force"].values[
        :, :, 0
    ]
    phases = waves * np.exp(-1j * np.outer(history["time"], omega))
    if method == "newman":
        mean = np.einsum("jjm->jm", table)
        table = (mean[:, None] + mean) / 2
        along = coefficients["center_of_mass"].values[:2] @ [
            math.cos(math.radians(35)),
            math.sin(math.radians(35)),
        ]
        phases = phases * np.exp(1j * omega**2 / 9.81 * along)
    wanted = np.einsum("tj,tl,jlm->tm", phases, phases.conj(), table).real
    for name, mode in (("drift_Fx", 0), ("drift_Fy", 1), ("drift_Mz", 5)):
        assert history[name].values == pytest.approx(wanted[:, mode], abs=1e-6)


def test_in_two_waves_the_slow_motion_is_that_of_the_qtf_alone(case, solved):
    """The heave is that of the point on still water about which a QTF has the hull turn."""
    waves, qtf = np.array([0.02, 0.02j]), some_qtf(solved, WAVES)
    long = case.replace({"simulation.duration": 100})
    with quietly():
        runs = [in_two_waves(solved, long.replace({"simulation.drift": "none"}), WAVES, waves, None)]
        runs.append(in_two_waves(solved, long, WAVES, waves, qtf))
    central = hydro.move_reference_point(solved, solved["center_of_mass"])
    slow, apart, height = [], float(np.ptp(WAVES)), float(solved["center_of_mass"][2])
    for history in runs:
        last = history.sel(time=slice(100 - 6 * math.pi / apart, None))
        curves = np.array([last[mode] for mode in MODES]).T * IN_SI
        curves[:, 2] += height * (1 - np.cos(np.radians(last["inclination_deg"].values)))
        slow.append(slow_part(last["time"].values, curves, WAVES))
    own = central[["added_mass", "radiation_damping"]].interp(omega=apart)
    damping = own["radiation_damping"].values + np.diag(
        [DAMPING.get(mode.split("_")[0], 0) for mode in MODES]
    )
    mass = central["inertia_matrix"].values + own["added_mass"].values
    impedance = (
        central["hydrostatic_stiffness"].values + np.diag(STIFFNESS) - apart**2 * mass - 1j * apart * damping
    )
    force = hydro.move_reference_point(qtf, solved["center_of_mass"])["difference_force"].values[1, 0, 0]
    wanted = np.linalg.solve(impedance, 2 * waves[1] * waves[0].conj() * force)
    assert slow[1][:3] == pytest.approx(wanted[:3], rel=0.03)
    assert abs(slow[0][2]) > 0.1 * abs(wanted[2])  # so the pressure's own part would show


def test_a_hull_that_nothing_holds_gets_no_drift_unless_it_is_asked_for(case, solved, drift):
    free = case.replace({"motions.mooring": None, "simulation.duration": 20})
    plain, _ = simulated(solved, free)
    assert "nothing holds" in plain.attrs["drift"] and "drift_Fx" not in plain
    pushed, _ = simulated(solved, free, qtf=drift)
    assert "free to drift" in pushed.attrs["drift"]
    assert mean_motion(pushed, 1)[0] - mean_motion(plain, 1)[0] > 0.01


@pytest.mark.slow
def test_the_part_of_the_force_that_nothing_resists_is_left_out(case, solved, drift):
    only_sway = case.replace({"motions.mooring.stiffness": [0, 700, 0, 0, 0, 0]})
    history, _ = simulated(solved, only_sway)
    assert "Nothing resists surge" in history.attrs["drift"]
    assert np.abs(history["drift_Fx"]).max() < 1e-6 * np.abs(history["drift_Fy"]).max()
    assert mean_motion(history)[1] == pytest.approx(
        drift["drift_force"].values[0, 0, 1] * 0.03**2 / 700, rel=0.05
    )


@pytest.mark.slow
def test_each_of_several_bodies_has_its_own_drift_along_the_water_axes():
    def buoy(name, radius, **place):
        mass = 1000 * math.pi * radius**2 * 0.6
        return {
            "name": name,
            "hull": {"type": "cylinder", "radius": radius, "height": 1.2},
            "loading": {"mass": mass, "center_of_gravity": [0, 0, 0.3], "radii_of_gyration": [0.5] * 3},
            "mooring": {"stiffness": [800, 800, 0, 0, 0, 300]},
            "damping": {mode: {"linear": 1500} for mode in ("surge", "sway", "roll", "pitch", "yaw")},
            **place,
        }

    case = hydro.Case(
        bodies=[buoy("one", 0.8), buoy("two", 0.6, position=[3, 2], heading_deg=90)],
        waves={"omega": FEW, "headings_deg": [20]},
        solver={"tolerance": 0.5},
        motions={"wave_height": 0.04},
        simulation={"duration": 40, "wave_period": 1.6, "heading_deg": 20},
    )
    with quietly():
        coefficients = hydro.mean_drift(case)
    last = simulated(coefficients, case)[0].sel(time=slice(32 + 1e-6, None))
    forces = coefficients["drift_force"].isel(omega=7, wave_direction=0) * 0.02**2
    for mode in ("one__Surge", "one__Sway", "two__Surge", "two__Sway"):
        assert last[mode.lower()].mean() == pytest.approx(float(forces.loc[mode]) / 800, rel=0.03)
    assert last["two__drift_Fy"].mean() == pytest.approx(float(forces.loc["two__Surge"]))


def test_a_moored_hull_is_told_when_it_goes_without(case):
    history, told = simulated(hydro.analytic_coefficients(case), case.replace({"simulation.duration": 12}))
    assert "formula" in told and "may be too low" in history.attrs["drift"]


def test_a_drift_for_another_mooring_is_told_of(case, solved, drift):
    stiffer = case.replace({"motions.mooring.stiffness": [5e4, 5e4, 0, 0, 0, 5e4], "simulation.duration": 12})
    assert "other values of motions.mooring" in simulated(solved, stiffer, qtf=drift)[1]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"simulation.wave_period": 2.0}, "the wave has 3.142 rad/s"),
        ({"simulation.drift": "qtf"}, "needs a difference_force"),
        ({"simulation.drift": "none"}, "leave out one of the two"),
        ({"simulation.wave_period": None}, "has no waves"),
        ({"simulation.wave_period": None, "simulation.random_sea": True}, "holds 0% of the sea"),
    ],
)
def test_a_table_that_does_not_suit_is_refused(case, solved, drift, changes, words):
    with pytest.raises(hydro.InputError, match=words):
        simulated(solved, case.replace(changes), qtf=drift)


def test_a_table_for_another_heading_or_only_for_sums_is_refused(case, solved, drift):
    with pytest.raises(hydro.InputError, match="and not towards 35°"):
        simulated(solved, case, qtf=drift.assign_coords(wave_direction=[0.0]))
    sums = with_qtf(solved, [3.0, 4.0], np.ones((2, 2, 1, 6))).rename(difference_force="sum_force")
    with pytest.raises(hydro.InputError, match="only sum frequencies"):
        simulated(solved, case, qtf=sums)


def test_a_sump_refuses_a_drift_before_it_solves(case):
    sump = {"sump": {"length": 12, "width": 8}, "water": {"depth": 3}, "motions.sea": None}
    with pytest.raises(hydro.InputError, match="open water only"):
        hydro.simulate(case.replace(sump | {"simulation.drift": "newman"}))
