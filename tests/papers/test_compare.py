import math

import numpy as np
import pytest

import hydro
from hydro.api.coefficients import coefficients_for
from hydro.coefficients.setup import Setup
from hydro.report.comparison import comparison_findings, comparison_tables
from validation.coefficients.reference import TABLE

pytestmark = pytest.mark.filterwarnings("ignore::hydro.HydroWarning")

DISPLACEMENT = 4371.07
HEAVE_STIFFNESS = 9810 * 12.168946
CENTER_HEIGHT = 0.5896 - 0.443037  # above the waterline, about which the reference table is given
DEEP = {name: np.array(values) for name, values in TABLE["deep"].items()}


@pytest.fixture(scope="module")
def case(reference):
    return reference.replace(
        {"solver.tolerance": 0.5, "waves.omega": [3.0], "motions.damping.roll.ratio": 0.05}
    )


@pytest.fixture(scope="module")
def solved(case):
    return coefficients_for(case, Setup.of(case))


@pytest.fixture(scope="module")
def result(case, solved):
    return hydro.compare(case, solved)


def claim(result, quantity):
    return next(each for each in result.claims if each.quantity == quantity)


def tabulated(name, omega):
    return np.interp(omega, DEEP["omega"], DEEP[name])


def test_heave_is_3_695_by_the_paper_and_3_00_by_boundary_elements(result):
    frequency, mass = result.natural_frequency["heave"], result.added_mass["heave"]
    assert frequency.analytic == pytest.approx(3.695, abs=5e-4)
    assert frequency.bem == pytest.approx(3.00, abs=0.01) and 0 < frequency.bem_error < 0.03
    assert mass.analytic == pytest.approx(DISPLACEMENT, rel=1e-5)
    assert abs(mass.bem - tabulated("A33", frequency.bem)) < mass.bem_error + 0.005 * DEEP["A33"].max()


def test_claims_are_read_about_the_centre_of_gravity(result):
    def about_center(omega):
        sway, coupling, roll = (tabulated(name, omega) for name in ("A22", "A24", "A44"))
        return coupling + CENTER_HEIGHT * sway, roll + 2 * CENTER_HEIGHT * coupling + CENTER_HEIGHT**2 * sway

    roll, coupling = claim(result, "A44").bem, claim(result, "A24").bem
    assert roll.value == pytest.approx(about_center(roll.omega)[1], rel=0.02)
    # The coupling nearly vanishes at the natural frequency, and must not pass for that.
    assert abs(about_center(roll.omega)[0]) < 100
    assert coupling.value == pytest.approx(about_center(2.0)[0], rel=0.03) and coupling.verdict == "fails"


@pytest.mark.parametrize(
    ("quantity", "expected"),
    [("A11", 0.145 * DISPLACEMENT), ("A33(ω/3) − A33(ω)", 1.9 * DISPLACEMENT), ("B33", 17_100)],
)
def test_what_the_paper_takes_to_be_zero_is_not(result, quantity, expected):
    found = claim(result, quantity)
    assert (found.analytic, found.bem.verdict) == (0, "fails")
    assert found.bem.value == pytest.approx(expected, rel=0.06)


@pytest.mark.slow
def test_heave_roll_and_pitch_are_independent_only_while_the_pontoon_is_level(result, barge):
    assert {claim(result, name).bem.verdict for name in ("A34", "A35", "A45")} == {"holds"}
    level, trimmed = (
        claim(hydro.compare(barge.replace({"loading.center_of_gravity.1": x}), causes=False), "A35").bem
        for x in (0, 0.25)
    )
    assert level.value == 0 and abs(trimmed.value) > 3 * trimmed.error


def test_each_assumption_changes_what_it_should(result):
    paper, masses, damped, moment, coupled = result.assumptions
    assert paper.natural_frequency["roll"] == pytest.approx(result.natural_frequency["roll"].analytic)
    assert masses.natural_frequency["roll"] == pytest.approx(result.natural_frequency["roll"].bem)
    assert paper.dynamic_factor["roll"].factor == pytest.approx(1 / (2 * 0.05 * math.sqrt(1 - 0.05**2)))
    assert paper.dynamic_factor["pitch"].factor == math.inf
    ratio = 0.05 + claim(result, "B44").bem.deviation
    assert damped.dynamic_factor["roll"].factor == pytest.approx(1 / (2 * ratio), rel=0.03)
    assert moment.dynamic_factor["roll"].factor < damped.dynamic_factor["roll"].factor / 2
    assert coupled.dynamic_factor["roll"].factor == result.dynamic_factor["roll"].bem


def test_the_error_bar_of_the_dynamic_factor_covers_a_change_of_the_coefficients_by_theirs(
    case, solved, result
):
    stronger = 1 + solved.excitation_force_error / np.maximum(np.abs(solved.excitation_force), 1e-9)
    shifted = solved.assign(
        excitation_force=solved.excitation_force * stronger,
        radiation_damping=solved.radiation_damping
        - np.sign(solved.radiation_damping) * solved.radiation_damping_error,
    )
    stated = result.dynamic_factor["roll"]
    change = abs(hydro.compare(case, shifted, causes=False).dynamic_factor["roll"].bem - stated.bem)
    assert stated.bem_error / 10 < change < stated.bem_error


def test_the_causes_lead_from_the_formula_to_the_case(result):
    assert [step.cause for step in result.causes] == [
        "Paper's formula",
        "One tube, infinite frequency",
        "Finite frequency",
        "Neighbouring tubes",
    ]
    heave = [step.modes["heave"] for step in result.causes]
    assert (heave[0].added_mass, heave[-1].added_mass) == (
        result.added_mass["heave"].analytic,
        result.added_mass["heave"].bem,
    )
    for found in heave:
        assert found.omega**2 * (DISPLACEMENT + found.added_mass) == pytest.approx(HEAVE_STIFFNESS, rel=1e-4)
    assert any("neighbouring tubes" in finding.text for finding in comparison_findings(result))


@pytest.mark.slow
def test_a_long_half_immersed_tube_at_infinite_frequency_is_the_papers_formula():
    mass = 1000 * math.pi * 0.4**2 / 2 * 16
    tube = hydro.Case(
        hull={"type": "tubes", "count": 1, "radius": 0.4, "length": 16},
        loading={"mass": mass, "center_of_gravity": [0, 0, 0.2]},
        waves={"omega": [4.0]},
        solver={"tolerance": 0.5},
    )
    result = hydro.compare(tube)
    formula, infinite, _ = (step.modes["heave"].added_mass for step in result.causes)
    assert formula == pytest.approx(mass, rel=1e-5) and 0.96 < infinite / mass < 1  # the ends lose a little
    assert result.natural_frequency["roll"].bem is None and "radii_of_gyration" in result.remarks[0]


@pytest.mark.slow
@pytest.mark.parametrize("center", [(0, 0), (0.05, 0.4)], ids=["level", "heeled and trimmed"])
def test_tubes_far_apart_are_the_sum_of_single_tubes(center):
    pair = hydro.Case(
        hull={"type": "tubes", "count": 2, "radius": 0.4, "length": 2, "span": 6},
        loading={"mass": 1000, "center_of_gravity": [*center, 0.3], "radii_of_gyration": [3, 0.6, 3]},
        waves={"omega": [4.0]},
        solver={"tolerance": 0.5, "reference_point": [0.2, 0.5, -0.1]},
    )
    together = coefficients_for(pair, Setup.of(pair))
    limit = hydro.move_reference_point(together, together.center_of_mass).added_mass_infinite_frequency
    summed = hydro.compare(pair, together).causes[1].modes
    # Without waves a tube's disturbance fades as the cube of the distance.
    np.testing.assert_allclose(
        [found.added_mass for found in summed.values()], np.diag(limit)[2:5], rtol=0.015
    )


@pytest.mark.slow
def test_a_sump_has_open_water_beside_it_and_every_cause_of_a_box(barge, few_sump_sizes):
    shallow = barge.replace({"water.depth": 2})
    result = hydro.compare(shallow.replace({"sump": {"length": 9, "width": 5, "damping": 0.05}}))
    causes = {step.cause: step.modes["heave"] for step in result.causes}
    assert list(causes)[1:] == ["The hull, infinite frequency", "Finite frequency", "Bottom", "Walls"]
    heave = result.natural_frequency["heave"]
    assert (result.domain, causes["Walls"].omega, causes["Bottom"].omega) == (
        "sump",
        heave.bem,
        heave.open_water,
    )
    assert heave.open_water == pytest.approx(
        hydro.natural_frequencies(coefficients_for(shallow, Setup.of(shallow)))["heave"].omega
    )
    assert heave.open_water < causes["Finite frequency"].omega  # a near bottom adds mass
    assert abs(heave.bem - heave.open_water) > heave.bem_error + heave.open_water_error


@pytest.mark.slow
def test_the_command_solves_nothing_when_given_coefficients(cli, solved, tmp_path, monkeypatch):
    hydro.save_coefficients(solved, tmp_path / "stored.nc")
    monkeypatch.setattr("hydro.bem.solve._refined", None)
    arguments = ("compare", "examples/reference.toml", "--coefficients", tmp_path / "stored.nc")
    printed = cli(*arguments, "--json").json()
    assert printed["natural_frequency"]["heave"]["bem"] == pytest.approx(3.00, abs=0.01)
    assert printed["causes"] == [] and "further solves" in printed["remarks"][-1]
    tables = cli(*arguments).out
    assert "M33 = ρV (34)" in tables and " ± " in tables


def test_a_pontoon_that_capsizes_is_refused(reference):
    with pytest.raises(hydro.InputError, match="capsizes in still water"):
        hydro.compare(reference.replace({"loading.center_of_gravity.3": 3}))


def test_the_corrected_formula_stands_beside_the_papers(result):
    for sides in result.natural_frequency.values():
        assert sides.corrected == pytest.approx(sides.bem, rel=0.05)
    assert result.dynamic_factor["roll"].corrected is None
    assert comparison_tables(result)[0].header == ["", "Papers", "Corrected", "Computed"]
    assert "The corrected formula" in [each.topic for each in comparison_findings(result)]
    assert not any("outside the range" in remark for remark in result.remarks)


def test_the_comparison_says_when_the_corrected_formula_is_out_of_range(case, solved):
    found = hydro.compare(case.replace({"loading.radii_of_gyration": [1.3, 1.3, 1.5]}), solved, causes=False)
    assert "radius of gyration in roll is 0.5 of the breadth (at most 0.4)" in " ".join(found.remarks)


@pytest.mark.slow
def test_a_box_has_no_corrected_formula(barge):
    found = hydro.compare(barge, causes=False)
    assert found.added_mass["heave"].corrected is None
    assert comparison_tables(found)[0].header == ["", "Papers", "Computed"]


@pytest.mark.slow
def test_the_papers_formula_as_a_model_gives_the_papers_results(case, solved, result):
    masses = {mode.capitalize(): sides.analytic for mode, sides in result.added_mass.items()}
    own = hydro.compare(case, solved, causes=False, model=lambda case: masses)
    assert own.natural_frequency["heave"].model == pytest.approx(3.695, abs=5e-4)
    for quantity in (own.natural_frequency, own.added_mass, own.dynamic_factor):
        for sides in quantity.values():
            assert sides.model == pytest.approx(sides.analytic, rel=2e-3)
    assert "Yours" in str(own) and "Yours" not in str(result)


@pytest.mark.slow
def test_a_model_of_the_frequency_has_the_root_of_its_own_equation(case, solved):
    own = hydro.compare(case, solved, causes=False, model=lambda case, omega: {"heave": 9e4 / omega**2})
    # (m + 9e4/ω²)·ω² = c
    expected = math.sqrt((HEAVE_STIFFNESS - 9e4) / DISPLACEMENT)
    assert own.natural_frequency["heave"].model == pytest.approx(expected, rel=1e-3)
    assert own.natural_frequency["roll"].model is own.dynamic_factor["roll"].model is None
    assert list(own.deviations) == ["heave"]


@pytest.mark.slow
def test_a_matrix_is_about_the_centre_of_gravity_and_its_worst_frequency_is_found(case, solved):
    def from_the_solver(case, omega):
        matrix = solved["added_mass"].interp(omega=omega).values
        shift = np.eye(6)
        shift[:3, 3:] = np.cross(np.eye(3), solved.center_of_mass.values - solved.rotation_center.values)
        return shift.T @ matrix @ shift + np.diag([0, 500 * (omega == marked), 0, 0, 0, 0])

    marked = float(solved.omega[5])
    own = hydro.compare(case, solved, causes=False, model=from_the_solver)
    sway, roll = own.deviations["sway"], own.deviations["roll"]
    assert (sway.omega, sway.model - sway.bem) == pytest.approx((marked, 500))
    assert roll.model == pytest.approx(roll.bem)
    for sides in own.natural_frequency.values():
        assert sides.model == pytest.approx(sides.bem, rel=1e-3)


def test_a_model_without_a_natural_frequency_gets_a_remark(case, solved):
    own = hydro.compare(case, solved, causes=False, model=lambda case, factor=-2: {"heave": factor * 5000})
    assert own.natural_frequency["heave"].model is None
    assert any("no natural frequency in heave" in remark for remark in own.remarks)


@pytest.mark.parametrize(
    ("model", "message"),
    [
        ("corrected", "give a function"),
        (lambda: {}, r"function of \(case\) or of \(case, omega\)"),
        (lambda case: 4400.0, "its result is a float; return a dict"),
        (lambda case: np.eye(3), r"shape \(3, 3\)"),
        (hydro.analytic_coefficients, "its result is a Dataset"),
        (lambda case: {"heaving": 1}, "name one or more of surge"),
        (lambda case: {"heave": 1j}, "its heave is a complex"),
        (lambda case, omega: {"heave": math.nan if omega > 2 else 1}, r"heave at 2\S* rad/s is not finite"),
        (lambda case, omega: {"heave" if omega > 2 else "roll": 1}, "other modes at some frequencies"),
    ],
)
def test_a_faulty_model_is_refused_before_any_solve(case, monkeypatch, model, message):
    monkeypatch.delattr("hydro.api.comparison.coefficients_for")
    with pytest.raises(hydro.InputError, match=message):
        hydro.compare(case, model=model)
