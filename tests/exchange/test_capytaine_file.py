"""Files that Capytaine itself writes."""

import numpy as np
import pytest
import xarray as xr

import hydro
from hydro.bem.stock_capytaine import green_function

DOFS = ["Surge", "Sway", "Heave", "Roll", "Pitch", "Yaw"]


@pytest.fixture(scope="module")
def solved():
    """A coarse box about an odd point, over periods and with both limits, so that nothing is in our order."""
    import capytaine as cpt

    mesh = cpt.mesh_parallelepiped((4, 2, 2), resolution=(4, 2, 2)).immersed_part()
    dofs = dict(reversed(cpt.rigid_body_dofs(rotation_center=(0.5, 0.2, -0.1)).items()))
    body = cpt.FloatingBody(mesh, dofs=dofs, center_of_mass=(0, 0, -0.2))
    coords = {
        "period": [0, 3, 6, np.inf],
        "wave_direction": [0, 1.0],
        "radiating_dof": list(dofs),
        "rho": 1025,
    }
    return cpt.BEMSolver(green_function=green_function()).fill_dataset(
        xr.Dataset(coords=coords), body, progress_bar=False
    )


@pytest.fixture
def load(tmp_path):
    def run(dataset, **options):
        import capytaine as cpt

        cpt.export_dataset(tmp_path / "a.nc", dataset)
        return hydro.load_coefficients(tmp_path / "a.nc", **options)

    return run


def test_every_entry_keeps_its_labels(solved, load):
    read = load(solved)
    ordered = solved.sel(influenced_dof=DOFS, radiating_dof=DOFS)
    np.testing.assert_allclose(read["omega"], 2 * np.pi / np.array([6, 3]))
    for name in ("added_mass", "radiation_damping", "excitation_force", "hydrostatic_stiffness"):
        np.testing.assert_array_equal(read[name], ordered.sel(period=[6, 3])[name])
    np.testing.assert_array_equal(read["added_mass_infinite_frequency"], ordered["added_mass"].sel(period=0))
    np.testing.assert_array_equal(read["added_mass_zero_frequency"], ordered["added_mass"].sel(period=np.inf))
    assert read["rotation_center"].values.tolist() == [0.5, 0.2, -0.1]
    assert (read["rho"], read["volume"]) == (1025, pytest.approx(8))


def test_one_frequency_and_one_heading_picked_out(solved, load):
    read = load(solved.sel(period=3, wave_direction=1.0))
    expected = solved["excitation_force"].sel(period=3, wave_direction=1.0, influenced_dof=DOFS)
    np.testing.assert_array_equal(read["excitation_force"], [[expected]])


def test_an_older_file_without_its_point_or_total_force(solved, load):
    older = solved.drop_vars(["rotation_center", "excitation_force"]).transpose("radiating_dof", ...)
    with pytest.warns(hydro.HydroWarning, match=r"taken as \[0.0, 0.0, -0.2\]"):
        load(older)
    xr.testing.assert_equal(load(older, reference_point=[0.5, 0.2, -0.1]), load(solved))


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda solved: solved.sel(influenced_dof=["Heave", "Roll"]), "let every mode radiate"),
        (lambda solved: solved.assign_coords(forward_speed=1.0), "forward speed"),
        (lambda solved: solved.drop_vars("rho").expand_dims(rho=[1000, 1025]), "2 values of rho"),
        (lambda solved: solved.drop_vars("g"), "does not state its g"),
        (lambda solved: solved.assign(added_mass=np.nan * solved["added_mass"]), "no finite added_mass"),
    ],
)
def test_results_that_cannot_be_used_are_refused(solved, load, spoil, cause):
    with pytest.raises(hydro.InputError, match=cause):
        load(spoil(solved))


def test_a_frequency_at_which_the_solver_failed_is_left_out(solved, load):
    with pytest.warns(hydro.HydroWarning, match="at 1 of 2 frequencies, which are left out: 1.047"):
        read = load(solved.assign(added_mass=solved["added_mass"].where(solved["period"] != 6)))
    xr.testing.assert_equal(read, load(solved).isel(omega=[1]))


def test_the_six_stiffnesses_of_capytaine_1_become_a_matrix(solved, load):
    stiffness = load(solved.assign(hydrostatic_stiffness=("hydrostatic_S", [33, 34, 35, 44, 45, 55.0])))
    expected = np.pad([[33, 34, 35], [34, 44, 45], [35, 45, 55]], (2, 1))
    np.testing.assert_array_equal(stiffness["hydrostatic_stiffness"], expected)


def test_a_file_without_its_point_takes_the_centre_of_gravity_from_the_hydrostatics_beside_it(
    solved, load, tmp_path
):
    centers = "XF = 0 - XG = 0.5\nXF = 0 - XG = 0.2\nXF = -0.5 - XG = -0.1\nDisplacement = 8.0E+00"
    (tmp_path / "Hydrostatics.dat").write_text(centers)
    with pytest.warns(hydro.HydroWarning, match=r"taken as \[0.5, 0.2, -0.1\]"):
        load(solved.drop_vars(["rotation_center", "center_of_mass"]))
