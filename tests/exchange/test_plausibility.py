"""Each law is broken in turn in a sound solve."""

from pathlib import Path

import numpy as np
import pytest

import hydro
from hydro.exchange.plausibility import faults_of

DATA = Path(__file__).parents[1] / "data" / "exchange"


@pytest.fixture(scope="module")
def sound(box):
    """Off centre and about an odd point, so that no coupling and no phase is zero."""
    waves = {"omega": [0.1, 0.5, 1, 2, 3], "headings_deg": [-120, 20]}
    changes = {"waves": waves, "loading.center_of_gravity": [0.1, 0.02, 0.7], "solver.tolerance": 0.5}
    return hydro.move_reference_point(hydro.solve(box.replace(changes)), [3, -1, 0.5])


def with_entry(name, place, value):
    def spoil(dataset):
        spoilt = dataset.copy(deep=True)
        spoilt[name].values[place] = value
        return spoilt

    return spoil


def with_forces(change):
    names = ("excitation_force", "Froude_Krylov_force", "diffraction_force")
    return lambda dataset: dataset.assign({name: change(dataset[name]) for name in names})


def as_ripples(dataset):
    return dataset.isel(omega=[0]).assign_coords(wavenumber=("omega", [400.0]))


def test_a_sound_solve_has_no_fault(sound):
    assert faults_of(sound) == []


@pytest.mark.parametrize(
    ("spoil", "text", "is_impossible"),
    [
        (with_entry("added_mass", (0, 2, 2), -6e8), "heave is -6e+08", True),
        (with_entry("added_mass", np.s_[1:, 2, 2], -2e3), "heave is negative at most frequencies", False),
        (with_entry("added_mass_infinite_frequency", (0, 0), -2e3), "at infinite frequency", False),
        (with_entry("radiation_damping", (4, 0, 0), -9e3), "surge is negative at 3 rad/s", False),
        (lambda given: given.assign(radiation_damping=-given["radiation_damping"]), "would drive", True),
        (with_entry("added_mass", np.s_[:, 0, 1], 9e3), "between surge and sway should be equal", False),
        (with_entry("diffraction_force", 3, 0), "not the sum", False),
        (with_entry("hydrostatic_stiffness", (0, 0), 5e4), "stiffness in surge", False),
        (with_entry("hydrostatic_stiffness", (2, 2), -78480), "stiffness in heave", False),
        (with_entry("volume", (), -8), "volume is negative", True),
        (with_forces(lambda force: 2 * force), "damping is 0.25 times", False),
        (with_forces(np.conj), "opposite time factor", False),
        (
            lambda given: given.assign_coords(wave_direction=given["wave_direction"] + np.pi),
            "come from",
            False,
        ),
        (as_ripples, "frequencies are misread", True),
    ],
)
def test_a_broken_law_is_named(sound, spoil, text, is_impossible):
    assert [fault.is_impossible for fault in faults_of(spoil(sound)) if text in fault.text] == [is_impossible]


def test_one_irregular_frequency_in_a_mode_that_hardly_radiates_is_no_reason_to_refuse(sound):
    spoilt = with_entry("radiation_damping", np.s_[:, 2, 2], [-1, -1, -1, -1, -9e3])(sound)
    assert not any(fault.is_impossible for fault in faults_of(spoilt))


def test_the_negative_added_mass_of_a_real_resonance_is_no_fault():
    """The water between two tubes pumps up and down."""
    case = hydro.Case(
        hull={"type": "tubes", "count": 2, "radius": 0.4, "length": 4, "span": 1.2},
        loading={"mass": 2000, "center_of_gravity": [0, 0, 0.4]},
        waves={"omega": [4.4], "headings_deg": [90]},
        solver={"tolerance": 0.5},
    )
    solved = hydro.solve(case)
    assert solved["added_mass"].values[0, 2, 2] < -500
    assert faults_of(solved) == []


@pytest.mark.filterwarnings("ignore:.*is read with:hydro.HydroWarning")
@pytest.mark.parametrize(
    "table", ["rm3_two_bodies/rm3.1", "semisubmersibles/deepcwind.1", "tanker_246m/tanker.1"]
)
def test_wamits_own_results_have_no_fault(public_data, table):
    assert faults_of(hydro.load_coefficients(public_data / table)) == []


def test_a_dataset_that_was_converted_earlier_still_opens_and_keeps_its_caveat(sound, tmp_path):
    converted = with_entry("added_mass", (0, 2, 2), -6e8)(sound).assign_attrs(source="a.AH1")
    hydro.save_coefficients(converted, tmp_path / "a.nc")
    with pytest.warns(hydro.HydroWarning, match="cannot be negative"):
        assert hydro.load_coefficients(tmp_path / "a.nc")["added_mass"].values[0, 2, 2] == -6e8


def test_an_impossible_inertia_is_left_out():
    with pytest.warns(hydro.HydroWarning, match="inertia is left out.*negative in roll"):
        assert "inertia_matrix" not in hydro.load_coefficients(DATA / "keel-centre.nc")
