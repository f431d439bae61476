import numpy as np
import pytest

import hydro
from hydro import HydroWarning, InputError, natural_frequencies
from hydro.coefficients.schema import with_variables


def diagonal(coefficients, index):
    """Stiffness, and inertia with the first added mass."""
    inertia = coefficients["inertia_matrix"].values + coefficients["added_mass"].values[0]
    return coefficients["hydrostatic_stiffness"].values[index, index], inertia[index, index]


def test_the_papers_added_mass_gives_formula_2_3(paper_model):
    found = natural_frequencies(paper_model)
    assert found["heave"].omega == pytest.approx(np.sqrt(9810 * 12.168946 / (2 * 4371.07)), rel=1e-4)
    assert found["heave"].period == pytest.approx(2 * np.pi / 3.695, rel=2e-4)
    roll_inertia = 4371.07 * 0.75**2 + found["roll"].added_mass
    assert found["roll"].omega == pytest.approx(np.sqrt(4371.07 * 9.81 * 1.313746 / roll_inertia), rel=1e-4)


def test_the_solved_pontoon_heaves_at_three_radians_a_second(solved_reference):
    heave = natural_frequencies(solved_reference)["heave"]
    assert heave.omega == pytest.approx(3.00, abs=0.02)
    assert heave.added_mass == pytest.approx(2.0 * 4371.07, rel=0.05)
    assert heave.damping_ratio == pytest.approx(17_100 * 3.0 / (2 * 9810 * 12.169), rel=0.03)


@pytest.mark.parametrize("coupled", [True, False])
@pytest.mark.filterwarnings("ignore:The error estimates of the natural")
def test_the_reference_point_does_not_matter(solved_reference, coupled):
    here = natural_frequencies(solved_reference, coupled=coupled)
    there = natural_frequencies(hydro.move_reference_point(solved_reference, (10, -20, 3)), coupled=coupled)
    for mode, found in here.items():
        assert there[mode].omega == pytest.approx(found.omega, rel=1e-9)


def test_free_sway_lightens_roll_and_holding_it_does_not(reference_case, paper_model, with_entries):
    coefficients = with_entries(paper_model, added_mass={(1, 3): 2500.0})
    (stiffness, inertia), (_, sway_mass) = diagonal(coefficients, 3), diagonal(coefficients, 1)
    held = reference_case.replace({"motions.held": ["surge", "sway", "yaw"]})
    free = natural_frequencies(coefficients)["roll"]
    assert free.omega == pytest.approx(np.sqrt(stiffness / (inertia - 2500**2 / sway_mass)))
    for alone in (natural_frequencies(coefficients, held), natural_frequencies(coefficients, coupled=False)):
        assert alone["roll"].omega == pytest.approx(np.sqrt(stiffness / inertia))


def test_a_mooring_above_the_centre_of_gravity_stiffens_roll(reference_case, paper_model):
    mooring = {"stiffness": [0, 3000, 500, 0, 0, 0], "point": [0, 0, 0.5896 + 2]}
    case = reference_case.replace({"motions.mooring": mooring, "motions.held": ["sway"]})
    found = natural_frequencies(paper_model, case)
    for mode, index, extra in (("heave", 2, 500), ("roll", 3, 3000 * 2**2)):
        stiffness, inertia = diagonal(paper_model, index)
        assert found[mode].omega == pytest.approx(np.sqrt((stiffness + extra) / inertia))


@pytest.mark.parametrize("sloshing", [2.905, 3.405])
def test_a_lossless_pole_splits_a_root_in_two_and_is_none_itself(reference_case, with_entries, sloshing):
    case = reference_case.replace({"waves.omega": {"start": 2, "stop": 4.5, "count": 251}})
    model = hydro.analytic_coefficients(case)
    model = hydro.move_reference_point(model, model["center_of_mass"].values)
    (stiffness, inertia), omega, water = diagonal(model, 3), model["omega"].values, 100.0
    added = model["added_mass"].values[0, 3, 3] + water * sloshing**2 / (sloshing**2 - omega**2)
    found = natural_frequencies(with_entries(model, added_mass={(3, 3): added}))["roll"]
    squares = np.roots([inertia, -stiffness - (inertia + water) * sloshing**2, stiffness * sloshing**2])
    nearest_to_the_dry_root_first = sorted(np.sqrt(squares), key=lambda w: abs(w**2 - stiffness / inertia))
    assert [found.omega, *found.other_roots] == pytest.approx(nearest_to_the_dry_root_first, abs=2e-4)


def test_a_round_hull_has_one_root_for_roll_and_the_same_for_pitch():
    loading = {"mass": 1500, "center_of_gravity": [0, 0, 0.3], "radii_of_gyration": [0.6, 0.6, 0.7]}
    case = hydro.Case(hull={"type": "cylinder", "radius": 1, "height": 1}, loading=loading)
    found = natural_frequencies(hydro.analytic_coefficients(case))
    assert found["roll"].other_roots == found["pitch"].other_roots == ()
    alone = natural_frequencies(hydro.analytic_coefficients(case), coupled=False)
    assert found["roll"].omega == pytest.approx(alone["roll"].omega)


def test_the_error_is_the_shift_that_the_error_bars_allow(solved_reference):
    bars = 0.01 * np.abs(solved_reference["added_mass"].values)
    stated = natural_frequencies(with_variables(solved_reference, {"added_mass_error": bars}))["heave"]
    heavier = with_variables(solved_reference, {"added_mass": solved_reference["added_mass"].values + bars})
    assert stated.error == pytest.approx(stated.omega - natural_frequencies(heavier)["heave"].omega, rel=0.05)
    unknown = solved_reference.drop_vars("added_mass_error", errors="ignore")
    assert natural_frequencies(unknown)["heave"].error is None


def test_wide_steps_widen_the_error_and_warn(solved_reference):
    exact = with_variables(solved_reference, {"added_mass_error": 0 * solved_reference["added_mass"].values})
    with pytest.warns(HydroWarning, match="so far apart"):
        coarse = natural_frequencies(exact.isel(omega=[4, -1]).drop_dims("rational_node"))["heave"]
    assert 0.01 < abs(coarse.omega - natural_frequencies(exact)["heave"].omega) < coarse.error


def test_no_root_is_invented(reference_case, paper_model):
    for part in (slice(0, 2.5), slice(5, 7), slice(3, 3)):
        assert set(natural_frequencies(paper_model.sel(omega=part)).values()) == {None}
    assert (
        natural_frequencies(paper_model, reference_case.replace({"motions.held": ["roll"]}))["roll"] is None
    )
    stiffness = paper_model["hydrostatic_stiffness"].values * [1, 1, 1, -1, 1, 1]
    assert (
        natural_frequencies(with_variables(paper_model, {"hydrostatic_stiffness": stiffness}))["roll"] is None
    )


def test_missing_inertia_is_named(paper_model):
    with pytest.raises(InputError, match="radii_of_gyration"):
        natural_frequencies(paper_model.drop_vars("inertia_matrix"))


@pytest.mark.slow
def test_a_far_reference_point_is_named_as_the_cause_of_a_wide_error():
    case = hydro.Case(
        hull={"type": "box", "length": 4, "width": 2, "height": 2},
        loading={"mass": 8000, "center_of_gravity": [0, 0, 0.6], "radii_of_gyration": [0.7, 1.2, 1.3]},
        waves={"omega": {"start": 1, "stop": 3, "count": 21}},
        solver={"tolerance": 0.1, "reference_point": [10, 20, 0]},
    )
    with pytest.warns(hydro.HydroWarning, match=r"solver.reference_point = \[0, 0, 0\]"):
        far = hydro.natural_frequencies(hydro.solve(case))["roll"]
    near = hydro.natural_frequencies(hydro.solve(case.replace({"solver.reference_point": [0, 0, 0]})))["roll"]
    assert far.omega == pytest.approx(near.omega, rel=1e-4)
    assert near.error < far.error / 10


@pytest.mark.filterwarnings("ignore::hydro.HydroWarning")
def test_a_root_among_the_gap_resonances_does_not_outrank_one_with_most_of_the_decay():
    """The added mass falls so fast at 7 rad/s that a root there claims more than the whole decay."""
    case = hydro.load_case("examples/reference.toml").replace({"waves.omega": np.linspace(2, 8, 121)})
    model = hydro.analytic_coefficients(case).copy(deep=True)
    stiffness, omega = model["hydrostatic_stiffness"].values[2, 2], model["omega"].values
    excess = np.interp(omega, [2, 3, 4.5, 6, 8], [1, 0, -1.5, 0.2, -0.2]) * stiffness
    model["added_mass"].values[:, 2, 2] = (stiffness - excess) / omega**2 - 4371.07
    assert natural_frequencies(model)["heave"].omega == pytest.approx(7, abs=0.01)
    gaps = {"resonance_frequency": ("resonance", [5.0]), "resonance_kind": ("resonance", ["gap"])}
    heave = natural_frequencies(model.assign(gaps))["heave"]
    assert (heave.omega, *heave.other_roots) == pytest.approx((3, 7), abs=0.01)
