from dataclasses import replace

import numpy as np
import pytest

import hydro
from hydro import InputError, parametric_stability
from hydro.checks.parametric import parametric_checks
from hydro.report.parametric import parametric_findings

RATIO = 0.004
BOX = {
    "hull": {"type": "box", "length": 4, "width": 2, "height": 2},
    "loading": {"mass": 8000, "center_of_gravity": [0, 0, 0.75], "radii_of_gyration": [0.7, 1.1, 1.2]},
    "waves": {"omega": {"start": 0.3, "stop": 7, "count": 135}, "headings_deg": [180]},
    "motions": {"damping": {"heave": {"ratio": 0.2}, "roll": {"ratio": 0.02}, "pitch": {"ratio": 0.2}}},
}


def box_modulation(k, heave, local=1.0):
    """δC/C in roll per metre of a head wave, from the pressure gradient over the box's heeled section.

    local: the wave's elevation amidships.
    """
    decay, gm = np.exp(-k), 0.5 + 1 / 3 - 0.75
    by_wave = (1 - decay) / k - decay * (0.75 + k / 3)
    return abs(by_wave * np.sinc(2 * k / np.pi) * local - 0.25 * heave) / gm


@pytest.fixture(scope="module")
def lightly_damped(reference_case, paper_model):
    damping = {"heave": {"ratio": 0.2}, "roll": {"ratio": RATIO}, "pitch": {"ratio": 0.2}}
    case = reference_case.replace({"motions.damping": damping})
    return case, parametric_stability(paper_model, case)


@pytest.fixture(scope="module")
def box():
    case = hydro.Case(**BOX)
    coefficients = hydro.analytic_coefficients(case)
    return case, coefficients, parametric_stability(coefficients, case)


@pytest.mark.slow
def test_the_stiffness_slope_of_the_reference_pontoon(lightly_damped):
    assert lightly_damped[1].roll.stiffness_slope == pytest.approx(-0.713, abs=0.003)


def test_linear_theory_ends_where_the_tubes_curvature_shows(lightly_damped):
    def stiffness(sinkage):  # C/ρg of three tubes, with G 0.1896 m above their axes
        level = 0.043037 + sinkage
        half = np.sqrt(0.4**2 - level**2)
        area = 0.4**2 * np.arccos(-level / 0.4) + level * half
        return 5.1 * (2 * half**3 + 4 * half * 0.9**2 - 2 * half**3 - 3 * area * 0.1896)

    s = lightly_damped[1].roll.linear_sinkage
    departure = max(abs(stiffness(x) / stiffness(0) - 1 + 0.713 * x) for x in (-s, s))
    assert departure == pytest.approx(0.1, rel=0.02)


def test_a_box_in_head_waves_meets_the_closed_form(box):
    case, coefficients, result = box
    found, gm = result.roll.principal, 0.5 + 1 / 3 - 0.75
    k = found.omega**2 / 9.81
    heave = hydro.response(coefficients, case, omega=found.omega).values[0, 0, 2]
    per_metre = 0.25 / gm  # S0·(z_waterline - z_G)/(V·GM), as the sides are vertical
    modulation = box_modulation(k, heave)
    assert result.roll.stiffness_slope == pytest.approx(per_metre)
    assert found.omega == pytest.approx(2 * result.roll.natural_frequency, rel=3e-3)
    assert found.height == pytest.approx(2 * 4 * 0.02 / modulation, rel=0.01)
    assert found.steepest == pytest.approx(0.142 * 2 * np.pi / k)
    assert (found.zone, found.heading_deg, found.estimated) == (1, 180, False)


def test_damping_counts_at_the_frequency_of_the_roll_and_not_of_the_wave(box, with_entries):
    case, coefficients, plain = box
    omega, natural = coefficients["omega"].values, plain.roll.natural_frequency
    critical = 2 * 8000 * 9.81 * (0.5 + 1 / 3 - 0.75) / natural
    centred = hydro.move_reference_point(coefficients, coefficients["center_of_mass"].values)
    for damping, ratio in ((omega > 1.5 * natural, 1), (omega < 1.5 * natural, 2)):
        radiating = with_entries(centred, radiation_damping={(3, 3): 0.02 * critical * damping})
        height = parametric_stability(radiating, case).roll.principal.height
        assert height == pytest.approx(ratio * plain.roll.principal.height, rel=0.02)


def test_quadratic_damping_of_heave_is_taken_at_the_threshold_itself(box):
    case, coefficients, _ = box
    case = case.replace({"motions.damping.heave": {"quadratic": 2e5}})
    found = parametric_stability(coefficients, case).roll.principal
    at_threshold = case.replace({"motions.wave_height": found.height})
    heave = hydro.response(coefficients, at_threshold, omega=found.omega).values[0, 0, 2]
    modulation = box_modulation(found.omega**2 / 9.81, heave)
    assert found.height == pytest.approx(4 * found.q / (found.a * modulation), rel=5e-3)


def test_beyond_the_dataset_the_threshold_is_marked_as_an_estimate(box):
    case, coefficients, plain = box
    case = case.replace({"motions.damping": {"roll": {"ratio": 0.02}}})
    result = parametric_stability(coefficients.sel(omega=slice(0, 1.3 * plain.roll.natural_frequency)), case)
    assert result.roll.principal.estimated
    assert "lie still" in parametric_findings(result)[0].text


def test_the_papers_line_is_5_4_and_5_8(lightly_damped):
    paper = lightly_damped[1].roll.paper
    p = (4.37107 + 12.168946 * 0.1896) / (4.37107 * 1.313746)
    assert (paper.modulation_factor, paper.slope) == pytest.approx((p, p * 0.2 / 2), rel=2e-4)
    principal, _, third = paper.crossings
    assert principal.a == pytest.approx((1 / (1 + paper.slope), 1 / (1 - paper.slope)), abs=3e-3)
    assert principal.damped_omega is not None
    assert third.damped_omega is None


@pytest.fixture(scope="module")
def sump_mode(box):
    """A sump whose second mode along the hull has twice the roll frequency, and moves the hull by 0.3."""
    case, coefficients, plain = box
    omega = 2 * plain.roll.natural_frequency
    length = 2 * np.pi * 9.81 / omega**2
    case = case.replace(
        {"water.depth": 100, "sump": {"length": 6, "width": length, "angle_deg": 90, "position": [0, 1]}}
    )
    x, y = np.linspace(-3, 3, 5), np.linspace(-length / 2, length / 2, 301)
    surface = -2 * np.cos(2 * np.pi * y / length)[None, :, None] * np.ones(5)
    modes = {
        "coupled_frequency": ("coupled_mode", [omega]),
        "coupled_motion": (("coupled_mode", "radiating_dof"), [[0, 0, -0.6, 0, 0, 0]]),
        "coupled_surface": (("coupled_mode", "sump_y", "sump_x"), surface),
    }
    shaken = coefficients.assign(modes).assign_coords(sump_x=x, sump_y=y).assign_attrs(excitation="tilt")
    return case, length, parametric_stability(shaken, case)


def test_a_sloshing_mode_in_the_principal_zone(sump_mode):
    _, length, result = sump_mode
    k, found = 2 * np.pi / length, result.roll.thresholds.at(0)
    modulation = box_modulation(k, 0.3, np.cos(k * 1))
    assert found.height == pytest.approx(2 * 4 * 0.02 / modulation, rel=0.01)
    assert found.steepest == pytest.approx(0.218 * length)
    assert (found.zone, found.heading_deg, found.estimated) == (1, None, False)
    assert result.roll.thresholds.estimated[1:].all()


@pytest.mark.parametrize(("is_estimate", "level"), [(False, "danger"), (True, "caution")])
def test_an_estimate_for_sloshing_leaves_the_danger_to_the_travelling_waves(sump_mode, is_estimate, level):
    roll = sump_mode[2].roll
    marks = np.full_like(roll.thresholds.estimated, is_estimate)
    unstable = replace(roll, stable=False, thresholds=replace(roll.thresholds, estimated=marks))
    result = replace(sump_mode[2], roll=unstable, wave_height=2 * roll.critical.height, is_assumed=False)
    assert parametric_checks(result)[0].level == "danger"
    assert parametric_checks(result, has_travelling=True)[0].level == level


def test_the_sump_sizes_to_avoid_are_whole_half_waves(sump_mode):
    case, length, result = sump_mode
    (size,) = (each for each in result.roll.sump_sizes if each.half_waves == 2)
    assert size.size == pytest.approx(length)
    assert size.span[0] < length < size.span[1]
    sigma = np.sqrt(9.81 * 1.5 * np.pi / case.sump.width)
    assert result.roll.paper.sump.a == pytest.approx(4 * result.roll.natural_frequency**2 / sigma**2)
    assert "Parametric sump sizes" in [finding.topic for finding in parametric_findings(result)]


@pytest.mark.parametrize(
    ("changes", "stable", "level", "words"),
    [
        ({"motions.wave_height": 0.5}, False, "danger", "under the design wave's 0.5 m"),
        ({"motions.wave_height": 0.02}, True, "caution", "a margin of"),
        ({"motions.damping.roll": None}, False, "danger", "Nothing damps roll"),
    ],
)
def test_the_verdict_follows_the_design_wave(box, changes, stable, level, words):
    result = parametric_stability(box[1], box[0].replace(changes))
    finding = parametric_findings(result)[0]
    assert (result.roll.stable, finding.level) == (stable, level)
    assert words in finding.text


@pytest.mark.slow
def test_radiation_damping_keeps_the_reference_pontoon_safe(reference_case, solved_reference):
    result = parametric_stability(solved_reference, reference_case)
    assert result.stable
    assert result.roll.principal.height == pytest.approx(0.73, rel=0.05)  # by an independent integration
    levels = {finding.topic: finding.level for finding in parametric_findings(result)}
    assert levels == {"Parametric roll": "ok", "Parametric pitch": "ok", "Headings": "caution"}


def test_a_mode_that_cannot_be_judged_is_not_called_stable(reference_case, solved_reference):
    natural = hydro.natural_frequencies(solved_reference)
    stiffer = reference_case.replace({"motions.mooring": {"stiffness": [0, 0, 0, 1e5, 0, 0]}})
    result = parametric_stability(solved_reference, stiffer)
    assert (result.stable, result.roll) == (None, None)
    assert result.pitch.natural_frequency == pytest.approx(natural["pitch"].omega)
    with pytest.raises(InputError, match="outside the coefficients"):
        parametric_stability(solved_reference.sel(omega=slice(0, 2)), reference_case)
