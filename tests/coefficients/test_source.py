import numpy as np
import pytest

import hydro
from hydro.api.coefficients import coefficients_for
from hydro.coefficients.matching import completed
from hydro.coefficients.setup import Setup

pytestmark = pytest.mark.filterwarnings("ignore:.*tolerance:hydro.HydroWarning")


def stored_for(case, path):
    return coefficients_for(case, Setup.of(case), path)


@pytest.fixture(scope="module")
def stored(barge, tmp_path_factory):
    path = tmp_path_factory.mktemp("source") / "barge.nc"
    hydro.save_coefficients(hydro.solve(barge), path)
    return path


def test_listed_frequencies_are_kept_and_the_natural_ones_covered(barge):
    case = barge.replace({"waves.omega": [0.777, 9.0]})
    omega = Setup.of(case).with_resonances().omega
    dry_heave = np.sqrt(9.81 / 1.0)
    assert {0.777, 9.0} <= set(omega) and np.diff(omega[omega < dry_heave]).max() < dry_heave / 20
    assert omega[0] < 0.2 and omega[-2] > dry_heave


def test_stored_coefficients_take_the_cases_loading_and_reference_point(barge, stored):
    changes = {"loading.center_of_gravity.3": 0.7, "loading.radii_of_gyration.1": 0.9}
    case = barge.replace(changes | {"solver.reference_point": [0, 0, -0.3], "name": "Raised"})
    loaded, solved = stored_for(case, stored), hydro.solve(case)
    assert loaded.attrs["name"] == "Raised"
    assert loaded.inertia_matrix[3, 3] == pytest.approx(8000 * 0.9**2)
    assert loaded.hydrostatic_stiffness[3, 3] == pytest.approx(78_480 * (0.5 + 1 / 3 - 0.7))
    np.testing.assert_allclose(
        loaded.added_mass, solved.added_mass, atol=0.002 * solved.added_mass.max().item()
    )


def test_a_case_without_inertia_does_not_inherit_the_files(barge, stored):
    assert "inertia_matrix" not in stored_for(barge.replace({"loading.radii_of_gyration": None}), stored)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"hull.length": 4.001}, "hull.length is 4.0, and the case's 4.001"),
        ({"loading.mass": 8100}, "displaced volume is 8 m³"),
        ({"loading.center_of_gravity.2": 0.01}, "another heel or trim"),
        ({"water.depth": 30}, "water.depth is inf"),
        ({"water.density": 1025}, "water.density is 1000"),
        ({"solver.gap_damping": 0.1}, "gap_damping"),
    ],
    ids=str,
)
def test_coefficients_of_another_case_are_refused(barge, stored, changes, message):
    with pytest.raises(hydro.InputError, match=message):
        stored_for(barge.replace(changes), stored)


@pytest.mark.slow
def test_a_sump_takes_only_its_own_coefficients(barge):
    shallow = barge.replace({"water.depth": 2, "waves.omega": [2.0]})  # above the first sloshing mode
    sump = shallow.replace({"sump": {"length": 9, "width": 5}})
    walled = hydro.solve(sump)
    assert completed(walled, Setup.of(sump), "file").attrs["domain"] == "sump"
    for coefficients, case, message in (
        (hydro.solve(shallow), sump, "open water, not a sump"),
        (walled, shallow, "a sump, not open water"),
        (walled, sump.replace({"sump.width": 6}), "sump.width is 5"),
        (walled, sump.replace({"loading.center_of_gravity.3": 0.6}), "another loading"),
    ):
        with pytest.raises(hydro.InputError, match=message):
            completed(coefficients, Setup.of(case), "file")


def test_another_solvers_hull_may_differ_by_its_faceting_but_not_by_a_length_scale(barge, stored):
    foreign = hydro.load_coefficients(stored).drop_vars("volume")
    del foreign.attrs["case"]
    with pytest.warns(hydro.HydroWarning, match="slightly different hull"):
        completed(
            foreign.assign(hydrostatic_stiffness=0.97 * foreign.hydrostatic_stiffness),
            Setup.of(barge),
            "file",
        )
    with pytest.raises(hydro.InputError, match="length scale"):
        completed(
            foreign.assign(hydrostatic_stiffness=foreign.hydrostatic_stiffness / 4), Setup.of(barge), "file"
        )
