"""The schema and its NetCDF file."""

import json
from pathlib import Path

import netCDF4
import numpy as np
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st

import hydro
from hydro.coefficients.state_space import radiation_model

DATA = Path(__file__).parents[1] / "data"


def test_a_file_reads_back_identical(make_dataset, tmp_path):
    dataset = make_dataset(
        {"name": "Понтон «№ 1»", "water.depth": 3.0},
        added_mass_error=np.full((3, 6, 6), 0.1),
        resonance_frequency=[5.0, 5.5],
        resonance_kind=["gap", "sloshing"],
        tolerance_met=("omega", [True, False, True]),
    )
    hydro.save_coefficients(dataset, tmp_path / "папка" / "a.nc")
    xr.testing.assert_identical(hydro.load_coefficients(tmp_path / "папка" / "a.nc"), dataset)


def test_plain_xarray_opens_the_file_and_finds_it_described(unsymmetric, tmp_path):
    hydro.save_coefficients(unsymmetric, tmp_path / "a.nc")
    stored = xr.load_dataset(tmp_path / "a.nc")
    force = stored["excitation_force"]
    assert force.dims == ("complex", "omega", "wave_direction", "influenced_dof")
    parts = unsymmetric["Froude_Krylov_force"] + unsymmetric["diffraction_force"]
    np.testing.assert_array_equal(force.sel(complex="re") + 1j * force.sel(complex="im"), parts)
    assert all("units" in variable.attrs for variable in stored.data_vars.values())
    assert "exp(-i omega t)" in stored.attrs["conventions"]
    assert json.loads(stored.attrs["versions"])["numpy"] == np.__version__
    assert json.loads(stored.attrs["case"])["hull"]["length"] == 4


def test_a_file_of_format_version_1_still_opens():
    """The box, as version 1 stored it. Never write this file again."""
    stored = hydro.load_coefficients(DATA / "coefficients_v1.nc")
    assert stored["hydrostatic_stiffness"].values[2, 2] == pytest.approx(78_480)
    longest = stored["excitation_force"].isel(omega=0).sel(wave_direction=0)
    assert longest.sel(influenced_dof="Heave").item() == pytest.approx(78_480, rel=0.05)
    assert np.angle(longest.sel(influenced_dof="Surge").item(), deg=True) == pytest.approx(-90, abs=0.5)
    damping = stored["radiation_damping"].values
    fitted = radiation_model(stored).kernel(stored["omega"].values).real
    np.testing.assert_allclose(fitted, damping, atol=0.03 * damping.max())


def test_a_newer_format_is_refused(unsymmetric, tmp_path):
    hydro.save_coefficients(unsymmetric, tmp_path / "a.nc")
    with netCDF4.Dataset(tmp_path / "a.nc", "a") as file:
        file.format_version = 3
        file.renameVariable("added_mass", "renamed_since")
    with pytest.raises(hydro.InputError, match=r"format version 3.*upgrade"):
        hydro.load_coefficients(tmp_path / "a.nc")


def test_a_failed_save_leaves_the_older_file(unsymmetric, tmp_path):
    hydro.save_coefficients(unsymmetric, tmp_path / "a.nc")
    before = (tmp_path / "a.nc").read_bytes()
    unstorable = unsymmetric.assign(notes=("omega", np.array([{}, 1, "a"], dtype=object)))
    with pytest.raises(ValueError, match="notes"):
        hydro.save_coefficients(unstorable, tmp_path / "a.nc")
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [before]


def test_nan_never_enters_a_dataset_or_a_file(make_dataset, unsymmetric, tmp_path):
    failed = np.ones((3, 6, 6))
    failed[1, 2, 2] = np.nan
    with pytest.raises(hydro.ConvergenceError, match=r"added_mass at 1\.25 rad/s"):
        make_dataset(added_mass=failed)
    with pytest.raises(hydro.InputError, match=r"added_mass at 1\.25 rad/s"):
        hydro.save_coefficients(
            unsymmetric.assign(added_mass=unsymmetric["added_mass"] * failed), tmp_path / "a.nc"
        )


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda dataset: dataset.drop_vars("radiation_damping"), "no radiation_damping"),
        (lambda dataset: dataset.transpose("omega", "radiating_dof", ...), "added_mass over"),
        (lambda dataset: dataset.expand_dims(radius=[0.3, 0.4]), "one design"),
        (lambda dataset: dataset.isel(radiating_dof=[2, 3]), "all six"),
        (lambda dataset: dataset.isel(omega=[2, 1]), "increasing order"),
    ],
)
def test_a_dataset_that_would_be_misread_is_refused(unsymmetric, tmp_path, spoil, cause):
    with pytest.raises(hydro.InputError, match=cause):
        hydro.save_coefficients(spoil(unsymmetric), tmp_path / "a.nc")


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b"", "is empty"), (b"name = 'a case'\n", "not a NetCDF file"), (b"\x89HDF\r\n\x1a\n", "cut short")],
)
def test_an_empty_or_mislabelled_file_is_named(tmp_path, content, cause):
    (tmp_path / "a.nc").write_bytes(content)
    with pytest.raises(hydro.InputError, match=rf"a\.nc.*{cause}"):
        hydro.load_coefficients(tmp_path / "a.nc")


def test_another_kind_of_netcdf_is_named(tmp_path):
    xr.Dataset({"temperature": ("x", [1.0])}).to_netcdf(tmp_path / "a.nc")
    with pytest.raises(hydro.InputError, match="no added_mass"):
        hydro.load_coefficients(tmp_path / "a.nc")


def test_a_small_file_that_unpacks_beyond_the_limit_is_refused(tmp_path):
    with netCDF4.Dataset(tmp_path / "a.nc", "w") as file:
        file.createDimension("omega", 10**10)
        file.createVariable("omega", "f8", ("omega",), zlib=True, chunksizes=(1000,))
    with pytest.raises(hydro.InputError, match="unpacks to 80000 MB"):
        hydro.load_coefficients(tmp_path / "a.nc")


def test_a_changed_byte_in_the_data_is_noticed(unsymmetric, tmp_path):
    hydro.save_coefficients(unsymmetric, tmp_path / "a.nc")
    content = bytearray((tmp_path / "a.nc").read_bytes())
    content[content.index(unsymmetric["added_mass"].values[1, 2, 3].tobytes()) + 6] ^= 1
    (tmp_path / "b.nc").write_bytes(content)
    with pytest.raises(hydro.InputError, match="damaged"):
        hydro.load_coefficients(tmp_path / "b.nc")


@pytest.fixture(scope="module")
def both_netcdf_kinds(unsymmetric, tmp_path_factory):
    folder = tmp_path_factory.mktemp("netcdf")
    hydro.save_coefficients(unsymmetric, folder / "hdf.nc")
    with pytest.warns(hydro.HydroWarning):
        hydro.export_coefficients(unsymmetric, folder / "classic", to="wecsim")
    return folder


@pytest.mark.slow
@settings(max_examples=60)
@given(kind=st.sampled_from(["hdf", "classic"]), share=st.floats(0.001, 0.999))
def test_a_file_cut_short_anywhere_is_refused(both_netcdf_kinds, kind, share):
    content = (both_netcdf_kinds / f"{kind}.nc").read_bytes()
    (both_netcdf_kinds / "cut.nc").write_bytes(content[: int(share * len(content))])
    with pytest.raises(hydro.InputError, match="cut short"):
        hydro.load_coefficients(both_netcdf_kinds / "cut.nc")
