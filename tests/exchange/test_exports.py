"""Exports, read back by other people's readers where there are any."""

import csv
import warnings

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from pyhams.pyhams import read_wamit1, read_wamit3

import hydro

pytestmark = pytest.mark.filterwarnings("ignore::hydro.HydroWarning")

ROTATIONS = np.array([0, 0, 0, 1, 1, 1])
PAIRS = ROTATIONS[:, None] + ROTATIONS
SUMP = {"water.depth": 2.0, "sump": {"length": 12, "width": 8}}


def warnings_of(dataset, prefix, to):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        hydro.export_coefficients(dataset, prefix, to=to)
    return "\n".join(str(warning.message) for warning in caught)


def by_pyhams(path):
    """A .3 or .4 file as complex values (omega, heading, mode), and its headings."""
    modulus, phase, real, imaginary, _, headings = read_wamit3(str(path), TFlag=True)
    np.testing.assert_allclose(modulus * np.exp(1j * np.radians(phase)), real + 1j * imaginary, rtol=1e-6)
    return (real + 1j * imaginary).transpose(2, 0, 1)[::-1], headings


def stiffness_in(path):
    rows = np.loadtxt(path)
    assert rows[:, :2].tolist() == [[i, j] for i in range(1, 7) for j in range(1, 7)]
    return rows[:, 2].reshape(6, 6)


@pytest.mark.parametrize("to", ["wamit", "openfast"])
@pytest.mark.parametrize("length", [1, 2.5])
def test_pyhams_reads_the_tables_back(make_dataset, tmp_path, to, length):
    unsymmetric = make_dataset({"waves.headings_deg": [-25, 0, 22.5, 50]})
    hydro.export_coefficients(unsymmetric, tmp_path / "box_0.5m", to=to, length_scale=length)
    added_mass, damping, omega = read_wamit1(str(tmp_path / "box_0.5m.1"), TFlag=True)
    np.testing.assert_allclose(omega, [-1, 0, 3, 1.25, 0.5], rtol=1e-7)
    scale = 1000 * length ** (3 + PAIRS)
    zero, infinite, *finite = added_mass.transpose(2, 0, 1) * scale
    np.testing.assert_allclose(zero, unsymmetric["added_mass_zero_frequency"], rtol=1e-7)
    np.testing.assert_allclose(infinite, unsymmetric["added_mass_infinite_frequency"], rtol=1e-7)
    np.testing.assert_allclose(finite[::-1], unsymmetric["added_mass"], rtol=1e-7)
    damping = (damping * omega).transpose(2, 0, 1)[:1:-1] * scale
    np.testing.assert_allclose(damping, unsymmetric["radiation_damping"], rtol=2e-7)
    force, headings = by_pyhams(tmp_path / "box_0.5m.3")
    assert headings.tolist() == [-25, 0, 22.5, 50]
    np.testing.assert_allclose(
        force.conj() * 9810 * length ** (2 + ROTATIONS), unsymmetric["excitation_force"], rtol=1e-7
    )


def test_the_motions_are_those_of_capytaines_post_processing(unsymmetric, tmp_path):
    from capytaine.post_pro import rao

    hydro.export_coefficients(unsymmetric, tmp_path / "a", to="wamit", length_scale=2)
    expected = rao(unsymmetric).transpose("omega", "wave_direction", "radiating_dof")
    np.testing.assert_allclose(by_pyhams(tmp_path / "a.4")[0].conj() / 2.0**ROTATIONS, expected, rtol=1e-6)


def test_no_motions_without_inertia_and_the_older_file_is_named(make_dataset, tmp_path):
    (tmp_path / "a.4").write_text("older")
    text = warnings_of(make_dataset({"loading.radii_of_gyration": None}), tmp_path / "a", "wamit")
    assert "No .4 file" in text
    assert "a.4 is left from an earlier" in text


@pytest.mark.parametrize(
    ("to", "length", "entry", "expected"),
    [("wamit", 1, 3, 4 / 15), ("openfast", 1, 3, -4 / 3), ("openfast", 2, 2, 2), ("openfast", 2, 3, -1 / 12)],
)
def test_the_weight_is_in_wamits_stiffness_and_not_in_openfasts(
    unsymmetric, tmp_path, to, length, entry, expected
):
    hydro.export_coefficients(unsymmetric, tmp_path / "a", to=to, length_scale=length)
    assert stiffness_in(tmp_path / "a.hst")[entry, entry] == pytest.approx(expected, rel=1e-6)


def test_buoyancy_alone_is_unsymmetric_with_force_as_the_row(make_dataset, tmp_path):
    """C46 = -ρgV·x_B and C56 = -ρgV·y_B, where C64 = C65 = 0."""
    off_centre = make_dataset(center_of_mass=[0.3, 0.1, -0.2], center_of_buoyancy=[0.3, 0.1, -0.5])
    export = hydro.export_coefficients(off_centre, tmp_path / "a", to="openfast")
    stiffness = stiffness_in(tmp_path / "a.hst")
    np.testing.assert_allclose([stiffness[3:5, 5], stiffness[5, 3:5]], [[-2.4, -0.8], [0, 0]], atol=1e-6)
    typed = [export.settings[name] for name in ("WAMITULEN", "PtfmVol0", "PtfmCOBxt", "PtfmCOByt")]
    assert typed == pytest.approx([1, 8, 0.3, 0.1])


def test_openfast_gets_its_tables_about_the_origin(unsymmetric, tmp_path):
    hydro.export_coefficients(unsymmetric, tmp_path / "a", to="openfast")
    hydro.export_coefficients(
        hydro.move_reference_point(unsymmetric, [1, 0.5, -1]), tmp_path / "b", to="openfast"
    )
    np.testing.assert_allclose(by_pyhams(tmp_path / "b.3")[0], by_pyhams(tmp_path / "a.3")[0], rtol=1e-6)
    np.testing.assert_allclose(stiffness_in(tmp_path / "b.hst"), stiffness_in(tmp_path / "a.hst"), atol=1e-6)


def test_the_layout_is_what_hydrodyn_demands(make_dataset, tmp_path):
    dataset = make_dataset({"water.depth": 3.0}, added_mass_zero_frequency=None)
    assert "OpenFAST needs one" in warnings_of(dataset, tmp_path / "a", "openfast")
    one, three = (
        [line.split() for line in (tmp_path / name).read_text().splitlines()] for name in ("a.1", "a.3")
    )
    assert [len(row) for row in one] == [4] * 72 + [5] * 108
    assert [float(row[0]) for row in one[:72]] == [-1] * 36 + [0] * 36
    assert [row[3] for row in one[:36]] == [row[3] for row in one[72:108]]
    periods = [row[0] for row in one[72::36]]
    assert [row[0] for row in one[72:]] == [period for period in periods for _ in range(36)]
    expected = [(period, heading, mode) for period in periods for heading in (0, 22.5) for mode in "123456"]
    assert [(row[0], float(row[1]), row[2]) for row in three] == expected


def test_openfasts_state_space_file_gives_the_radiation_force(smooth, tmp_path):
    export = hydro.export_coefficients(smooth, tmp_path / "a", to="openfast")
    _, enabled, count, per_mode, *rows = [
        line.split("%")[0] for line in (tmp_path / "a.ss").read_text().splitlines()
    ]
    count = int(count)
    assert (enabled.split(), sum(map(int, per_mode.split())), len(rows)) == (["1"] * 6, count, 2 * count + 6)
    a, b, c = (np.loadtxt(part) for part in (rows[:count], rows[count:-6], rows[-6:]))
    at = smooth.sel(omega=2.5)
    force = -at["radiation_damping"] - 2.5j * (at["added_mass"] - at["added_mass_infinite_frequency"])
    np.testing.assert_allclose(
        c @ np.linalg.solve(2.5j * np.eye(count) - a, b), force, atol=2e-3 * abs(force).max().item()
    )
    assert "is within 0." in export.state_space


def test_openfast_gets_a_fitted_limit_or_a_refusal_where_there_is_none(smooth, unsymmetric, tmp_path):
    limit = "added_mass_infinite_frequency"
    assert "the fitted model's" in warnings_of(smooth.drop_vars(limit), tmp_path / "a", "openfast")
    np.testing.assert_allclose(read_wamit1(str(tmp_path / "a.1"))[0][..., 1] * 1000, smooth[limit], atol=10)
    with pytest.raises(hydro.InputError, match="infinite frequency"):
        hydro.export_coefficients(unsymmetric.drop_vars(limit), tmp_path / "b", to="openfast")


def test_the_wecsim_file_has_what_bemio_reads(make_dataset, tmp_path):
    import netCDF4

    stiffness = np.arange(36.0).reshape(6, 6)
    about_g = {"name": "Hull + pump", "solver.reference_point": [0, 0, -0.2]}
    hydro.export_coefficients(
        make_dataset(about_g, hydrostatic_stiffness=stiffness), tmp_path / "a", to="wecsim"
    )
    with netCDF4.Dataset(tmp_path / "a.nc") as file:
        assert file.data_model == "NETCDF3_64BIT_OFFSET"
        assert {"omega", "wave_direction"} <= set(file.dimensions)
        for name in ("complex", "body_name", "influenced_dof", "radiating_dof"):
            assert file[name].dtype == "S1"
        assert "+" not in str(file["body_name"][:])
        assert [file[name][:] for name in ("g", "rho", "water_depth")] == [9.81, 1000, np.inf]
        assert file["volume"][:] == pytest.approx(8)
        np.testing.assert_allclose(file["center_of_mass"][:], [0, 0, -0.2], atol=1e-9)
        np.testing.assert_allclose(file["center_of_buoyancy"][:], [0, 0, -0.5], atol=1e-9)
        np.testing.assert_allclose(
            file["hydrostatic_stiffness"][:].T, stiffness, atol=1e-6
        )  # as MATLAB sees it


def test_mafredo_reads_the_wecsim_file_about_the_centre_of_gravity(unsymmetric, tmp_path):
    from mafredo import Hyddb1

    hydro.export_coefficients(unsymmetric, tmp_path / "a", to="wecsim")
    database, at = Hyddb1.create_from_capytaine(tmp_path / "a.nc"), unsymmetric.sel(omega=1.25)
    to_origin = np.eye(6)  # G lies 0.2 m below it
    to_origin[0, 4], to_origin[1, 3] = 0.2, -0.2
    for name, read in (("added_mass", database._mass), ("radiation_damping", database._damping)):
        in_tonnes = read.sel(omega=1.25).transpose("influenced_dof", "radiating_dof")
        np.testing.assert_allclose(1000 * in_tonnes, to_origin.T @ at[name].values @ to_origin, rtol=1e-6)
    force = at["excitation_force"].sel(wave_direction=0).values @ to_origin
    np.testing.assert_allclose(1000 * database.force(1.25, 0), force, rtol=1e-6)


def test_capytaine_gives_the_same_rotations_from_the_wecsim_file(unsymmetric, tmp_path):
    from capytaine.io.xarray import merge_complex_values
    from capytaine.post_pro import rao

    unsymmetric = unsymmetric.isel(wave_direction=[1, 2])
    hydro.export_coefficients(unsymmetric, tmp_path / "a", to="wecsim")
    exported = rao(merge_complex_values(xr.load_dataset(tmp_path / "a.nc")))
    rotations = {"radiating_dof": ["Roll", "Pitch", "Yaw"]}
    np.testing.assert_allclose(exported.sel(rotations), rao(unsymmetric).sel(rotations))


def test_csv_has_one_row_for_each_entry_with_its_unit(unsymmetric, tmp_path):
    hydro.export_coefficients(unsymmetric, tmp_path / "a", to="csv")
    radiation = pd.read_csv(tmp_path / "a_radiation.csv", index_col=[0, 1, 2])
    assert len(radiation) == 3 * 36
    row = radiation.loc[1.25, "Sway", "Roll"]
    assert row["added_mass"] == pytest.approx(unsymmetric["added_mass"].values[1, 1, 3])
    assert (row["added_mass_unit"], row["radiation_damping_unit"]) == ("kg m", "N s")
    row = pd.read_csv(tmp_path / "a_excitation.csv", index_col=[0, 1, 2]).loc[3.0, 22.5, "Pitch"]
    force = unsymmetric["excitation_force"].values[2, 2, 4]
    parts = [row[f"excitation_force_{part}"] for part in ("real", "imag", "modulus", "phase_deg")]
    assert parts == pytest.approx([force.real, force.imag, abs(force), np.angle(force, deg=True)])
    assert row["excitation_force_unit"] == "N m/m"
    row = pd.read_csv(tmp_path / "a_matrices.csv", index_col=[0, 1]).loc["Heave", "Heave"]
    assert (row["hydrostatic_stiffness"], row["hydrostatic_stiffness_unit"]) == (pytest.approx(78_480), "N/m")


def test_csv_holds_the_radiation_model(smooth, tmp_path):
    dataset = hydro.with_radiation_model(smooth)
    hydro.export_coefficients(dataset, tmp_path / "a", to="csv")
    for name, entries in pd.read_csv(tmp_path / "a_state_space.csv").groupby("matrix"):
        matrix = np.zeros(dataset[f"state_space_{name}"].shape)
        matrix[entries["row"] - 1, entries["column"] - 1] = entries["value"]
        np.testing.assert_allclose(matrix, dataset[f"state_space_{name}"])
    responses = pd.read_csv(tmp_path / "a_impulse_response.csv")["impulse_response"]
    np.testing.assert_allclose(responses, dataset["impulse_response"].values.ravel())


@pytest.mark.parametrize("name", ["=1+1", "+7", "-A1", "@SUM(1)", "\t=1", "a;=1", 'a",\n=1', "007", "Понтон"])
@pytest.mark.parametrize("separator", [",", ";"])
def test_the_users_text_stays_text_in_a_spreadsheet(make_dataset, tmp_path, name, separator):
    hydro.export_coefficients(make_dataset({"name": name}), tmp_path / "a", to="csv")
    with (tmp_path / "a_about.csv").open(encoding="utf-8-sig", newline="") as file:
        cells = list(csv.reader(file, delimiter=separator))[1]
    assert all(cell[0].isalpha() or cell[0] == "'" for cell in cells if cell)
    assert name.split()[-1][-2:] in separator.join(cells)


@pytest.mark.parametrize("to", ["wamit", "openfast", "wecsim"])
def test_a_sump_is_refused_with_the_reason(make_dataset, tmp_path, to):
    with pytest.raises(hydro.InputError, match=r"sump.*no travelling waves"):
        hydro.export_coefficients(make_dataset(SUMP), tmp_path / "a", to=to)
    assert not list(tmp_path.iterdir())


def test_a_sump_goes_to_csv_per_radian_of_tilt(make_dataset, tmp_path):
    hydro.export_coefficients(make_dataset(SUMP), tmp_path / "a", to="csv")
    assert set(pd.read_csv(tmp_path / "a_excitation.csv")["excitation_force_unit"]) == {"N/rad", "N m/rad"}


@pytest.mark.parametrize(
    ("rows", "fault"),
    [
        (slice(None), None),
        (slice(None, 28), "too short for a time-domain simulator: at 3.5 rad/s"),
        (slice(15, None), "too short for a time-domain simulator: at 2 rad/s"),
        (slice(None, None, 7), "too coarse"),
        (slice(None, None, 20), "it has 4 frequencies"),
    ],
)
def test_a_range_that_does_not_suit_a_simulator_is_warned_of(smooth, tmp_path, rows, fault):
    text = warnings_of(smooth.isel(omega=rows, wave_direction=[1]), tmp_path / "a", "wecsim")
    assert fault in text if fault else text == ""


def test_one_unwritable_file_leaves_the_older_set_whole(unsymmetric, tmp_path):
    (tmp_path / "a.1").write_text("older")
    (tmp_path / "a.hst").mkdir()
    with pytest.raises(hydro.InputError, match=r"a\.hst is a folder"):
        hydro.export_coefficients(unsymmetric, tmp_path / "a", to="wamit")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.1", "a.hst"]
    assert (tmp_path / "a.1").read_text() == "older"
