import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import hydro
from hydro import InputError, response
from hydro.case.motions import Motions
from hydro.coefficients.schema import with_variables
from hydro.core.rigid_body import motion_transfer
from hydro.dynamics.damping import viscous_damping
from hydro.dynamics.equation import equation_of_motion
from hydro.dynamics.frequency.dynamic_factor import dynamic_factor
from hydro.papers.beside import formula_factor
from validation.coefficients.wamit_motions import read_wamit_motions


def dynamic_factors(coefficients, case=None):
    equation = equation_of_motion(coefficients, Motions() if case is None else case.motions)
    viscous = viscous_damping(equation)
    return {
        mode: replace(
            dynamic_factor(equation, viscous, mode), formula=formula_factor(equation, viscous, mode)
        )
        for mode in ("roll", "pitch")
    }


def test_in_long_waves_the_hull_moves_with_the_water():
    case = hydro.Case(
        hull={"type": "box", "length": 4, "width": 2, "height": 2},
        loading={"mass": 8000, "center_of_gravity": [0, 0, 0.4], "radii_of_gyration": [0.7, 1.1, 1.2]},
        waves={"omega": [0.1], "headings_deg": [0, 90]},
        solver={"tolerance": 0.5},
    )
    coefficients, k = hydro.solve(case), 0.1**2 / 9.81
    along, across = response(coefficients).values[0] / [1, 1, 1, k, k, k]
    assert np.angle(coefficients["excitation_force"].values[0, 0, 0], deg=True) == pytest.approx(-90, abs=0.1)
    assert along == pytest.approx([1j, 0, 1, 0, -1j, 0], abs=0.03)
    assert across == pytest.approx([0, 1j, 1, 1j, 0, 0], abs=0.03)


def test_a_material_point_moves_alike_whatever_the_reference_point(reference_case, solved_reference):
    settings = {
        "held": ["surge"],
        "damping": {"roll": {"ratio": 0.04, "quadratic": 900}, "sway": {"linear": 200}},
        "mooring": {"stiffness": [0, 800, 0, 0, 0, 50], "point": [2, 0, 0.8]},
    }
    case, options = reference_case.replace({"motions": settings}), {"omega": [1.1, 3.33], "point": (1, 2, 3)}
    moved = hydro.move_reference_point(solved_reference, (10, -20, 3))
    here = response(solved_reference, case, **options).values
    assert response(moved, case, **options).values == pytest.approx(here, abs=1e-7)


def test_held_modes_stay_still_and_leave_the_others_alone(reference_case, solved_reference):
    case = reference_case.replace({"motions.held": ["surge", "sway", "yaw"]})
    motion = response(solved_reference, case).values
    at = hydro.move_reference_point(solved_reference, solved_reference["center_of_mass"].values)
    w, roll = at["omega"], {"influenced_dof": "Roll", "radiating_dof": "Roll"}
    impedance = (
        at.hydrostatic_stiffness - w**2 * (at.inertia_matrix + at.added_mass) - 1j * w * at.radiation_damping
    )
    expected = at["excitation_force"].values[:, 0, 3] / impedance.sel(roll).values
    assert not motion[..., [0, 1, 5]].any()
    assert motion[:, 0, 3] == pytest.approx(expected, rel=1e-9)


def test_wamits_own_motions_of_a_tanker(public_data):
    folder, mass, center = public_data / "tanker_246m", 94_620_210, np.array([3.93, 0, 2.5])
    water = {"density": 1025, "gravity": 9.80665, "depth": math.inf}
    tables = hydro.load_coefficients(
        folder / "tanker.1", water=water, length_scale=1, reference_point=(0, 0, 0)
    )
    inertia = np.loadtxt(folder / "tanker.frc", skiprows=5, max_rows=6)
    extra = np.loadtxt(folder / "tanker.frc", skiprows=12, max_rows=6)
    assert inertia[0, 0] == mass
    damping = tables["radiation_damping"].values + extra
    body = {"inertia_matrix": inertia, "center_of_mass": center, "radiation_damping": damping}
    ours = response(with_variables(tables, body), point=(0, 0, 0)).sel(omega=slice(0.2, 1.2)).values[:, 2]
    theirs = read_wamit_motions(folder / "tanker.4").sel(omega=slice(0.2, 1.2)).values[:, 2]
    assert (np.abs(ours - theirs).max(axis=0) < 0.01 * np.abs(theirs).max(axis=0)).all()


@pytest.mark.parametrize("tuning", [1.0, 0.9])
def test_linearised_quadratic_damping_meets_the_nonlinear_equation(reference_case, paper_model, tuning):
    case = reference_case.replace({"motions.damping.roll": {"quadratic": 4000}, "motions.wave_height": 0.1})
    stiffness = paper_model["hydrostatic_stiffness"].values[3, 3]
    natural = hydro.natural_frequencies(paper_model)["roll"].omega
    omega, inertia = tuning * natural, stiffness / natural**2
    moment = stiffness * 0.05 * omega**2 / 9.81

    def slope(time, state):
        x, v = state
        return v, (moment * np.cos(omega * time) - 4000 * v * abs(v) - stiffness * x) / inertia

    time = np.linspace(28, 30, 200) * 2 * np.pi / omega
    steady = solve_ivp(slope, (0, time[-1]), [0, 0], t_eval=time, rtol=1e-6, atol=1e-9).y[0]
    assert 0.05 * abs(response(paper_model, case, omega=omega)[0, 0, 3]) == pytest.approx(
        steady.max(), rel=0.01
    )


def test_the_dynamic_factor_of_the_papers_model_is_a_plain_oscillators(reference_case, paper_model):
    ratio = 0.08
    case = reference_case.replace({"motions.damping": {mode: {"ratio": ratio} for mode in ("roll", "pitch")}})
    for mode, factor in dynamic_factors(paper_model, case).items():
        natural = hydro.natural_frequencies(paper_model)[mode].omega
        edges = natural * np.sqrt(np.sort(np.roots([1, 4 * ratio**2 - 2, 1 - 1 / 2**2])))
        for curve in (factor.formula, factor.computed):
            expected = 1 / (1 - (curve.omega / natural) ** 2 - 2j * ratio * curve.omega / natural)
            resolved = curve.omega > 1  # below, the slope is too curved for the first few steps
            assert curve.factor[resolved] == pytest.approx(np.abs(expected[resolved]), rel=1e-3)
            assert curve.phase_deg == pytest.approx(np.degrees(np.angle(expected)), abs=1e-3)
            assert curve.peak == pytest.approx(1 / (2 * ratio * np.sqrt(1 - ratio**2)), rel=1e-4)
            (band,) = curve.bands
            assert band.omega == pytest.approx(edges, rel=1e-4)
            assert band.wavelength == pytest.approx(2 * np.pi * 9.81 / edges[::-1] ** 2, rel=2e-4)


def test_both_factors_share_a_quadratic_damping_at_resonance(reference_case, paper_model):
    case = reference_case.replace({"motions.damping.roll": {"ratio": 0.01, "quadratic": 1000}})
    factor = dynamic_factors(paper_model, case)["roll"]
    natural = hydro.natural_frequencies(paper_model)["roll"].omega
    at_resonance = [np.interp(natural, c.omega, c.factor) for c in (factor.formula, factor.computed)]
    assert at_resonance[0] == pytest.approx(at_resonance[1], rel=1e-4)


def test_an_undamped_peak_is_infinite_and_the_curve_finite(paper_model):
    curve = dynamic_factors(paper_model)["roll"].computed
    assert curve.peak == curve.largest_angle_deg == math.inf
    assert np.isfinite(curve.factor).all()


def test_the_factor_is_one_in_long_waves_wherever_the_hull_lies(solved_reference):
    shift = np.array([30.0, -40.0, 0.0])
    directions = np.array([[0, 1], [-1, 0]])
    phase = np.exp(1j * np.outer(solved_reference["wavenumber"], directions @ shift[:2]))
    at_nodes = np.exp(1j * np.outer(solved_reference["rational_omega"] ** 2 / 9.81, directions @ shift[:2]))
    elsewhere = with_variables(
        solved_reference.assign_coords(rotation_center=("space_coordinate", shift)),
        {
            "excitation_force": solved_reference["excitation_force"].values * phase[..., None],
            "rational_excitation_force": solved_reference["rational_excitation_force"] * at_nodes[..., None],
            "center_of_mass": solved_reference["center_of_mass"].values + shift,
        },
    )
    for mode, factor in dynamic_factors(elsewhere).items():
        assert factor.computed.factor[0] == pytest.approx(1, abs=0.02)
        assert factor.computed.phase_deg[0] == pytest.approx(0, abs=0.5)
        assert factor.computed.peak == pytest.approx(dynamic_factors(solved_reference)[mode].computed.peak)


def test_a_heeled_hulls_coupling_with_heave_makes_no_band_in_the_longest_waves(reference_case):
    damping = {mode: {"ratio": 0.05} for mode in ("heave", "roll", "pitch")}
    case = reference_case.replace({"loading.center_of_gravity": [0, 0.15, 0.59], "motions.damping": damping})
    curve = dynamic_factors(hydro.analytic_coefficients(case), case)["roll"].computed
    assert curve.factor[0] > 2
    assert 2 < curve.peak_omega < 4.5
    assert min(band.omega[0] for band in curve.bands) > 1


def test_no_factor_is_computed_for_a_mode_that_no_heading_excites(solved_reference):
    factors = dynamic_factors(solved_reference.isel(wave_direction=[1]))
    assert factors["roll"].computed is None
    assert factors["pitch"].heading_deg == pytest.approx(180)


def test_a_tilted_water_surface_tilts_the_hull_alike(paper_model):
    """The water's force is that of a hydrostatic pressure whose level slopes; about G, with the weight's."""
    stiffness, weight = paper_model["hydrostatic_stiffness"].values, 4371.07 * 9.81
    force = np.array([[-weight, 0, 0, 0, -stiffness[4, 4], 0], [0, -weight, 0, stiffness[3, 3], 0, 0]])
    shaken = with_variables(
        paper_model.assign_coords(wave_direction=[0, np.pi / 2]).assign_attrs(excitation="tilt"),
        {"excitation_force": np.broadcast_to(force, (paper_model.sizes["omega"], 2, 6))},
    )
    shaken = hydro.move_reference_point(shaken, (0, 0, -1))
    at_keel = response(shaken, point=(0, 0, -1)).values[0] @ motion_transfer((0, 0, 1 + 0.146563)).T
    assert at_keel[:, :3] == pytest.approx(np.zeros((2, 3)), abs=1e-4)
    for factor in dynamic_factors(shaken).values():
        assert factor.computed.factor == pytest.approx(
            np.interp(factor.computed.omega, factor.formula.omega, factor.formula.factor), rel=1e-3
        )
        assert (factor.computed.factor[0], factor.computed.phase_deg[0]) == pytest.approx((1, 0), abs=1e-3)


def test_what_cannot_be_computed_is_named(reference_case, paper_model):
    with pytest.raises(InputError, match="outside the coefficients"):
        response(paper_model, omega=[1, 50])
    with pytest.raises(InputError, match="no excitation"):
        response(paper_model.drop_vars("excitation_force"))
    with pytest.raises(InputError, match=r"sway\.ratio.*no critical damping"):
        response(paper_model, reference_case.replace({"motions.damping.sway": {"ratio": 0.1}}))


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"held": ["rol"]}, "held"),
        ({"held": ["surge", "sway", "heave", "roll", "pitch", "yaw"]}, "nothing moves"),
        ({"damping": {"rol": {"ratio": 0.1}}}, "did you mean 'roll'"),
        ({"damping": {"roll": {"ratio": 5}}}, "damping.roll.ratio"),
        ({"damping": {"roll": {"ratio": 0.1, "linear": 5}}}, "keep one"),
        ({"damping": {"roll": {"path": "a.csv", "quadratic": 5}}}, "keep path, and remove"),
        ({"mooring": {"stiffness": [1, 2, 3]}}, "six numbers"),
        ({"sea": {"significant_height": 0.2}}, "peak_period"),
        ({"sea": {"path": "a.csv", "peak_period": 2}}, "not both"),
    ],
)
def test_bad_settings_are_refused(reference_case, settings, words):
    with pytest.raises(InputError, match=words):
        reference_case.replace({"motions": settings})
