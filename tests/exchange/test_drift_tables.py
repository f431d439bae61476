"""The mean drift in the exports."""

import numpy as np
import pandas as pd
import pytest

import hydro
from hydro.coefficients.netcdf import read_netcdf
from hydro.coefficients.variables import DRIFT_UNITS, FORCE

pytestmark = pytest.mark.filterwarnings("ignore::hydro.HydroWarning")
NAMES = ("drift_force", "drift_force_by_pressure")


def with_drift(dataset, method="momentum"):
    values = np.random.default_rng(1).normal(0, 1e3, (2, *dataset["excitation_force"].shape))
    drift = {name: (FORCE, each, {"units": DRIFT_UNITS}) for name, each in zip(NAMES, values, strict=True)}
    return dataset.assign(drift).assign_attrs(drift_method=method)


def test_the_momentum_table_of_a_hemisphere_is_wamits(public_data, tmp_path):
    theirs = np.loadtxt(public_data / "hemisphere_drift" / "sphere.8", skiprows=1)
    theirs = theirs[np.isclose(theirs[:, 0], 2 * np.pi / 4, rtol=1e-4)]
    case = hydro.Case(
        hull={"type": "hemisphere", "radius": 1, "height": 1.5},
        loading={"mass": 2000 * np.pi / 3, "center_of_gravity": [0, 0, 1], "radii_of_gyration": [0.4] * 3},
        water={"gravity": 9.80665},
        waves={"omega": [4.0], "headings_deg": [0]},
        solver={"tolerance": 0.5},
    )
    hydro.export_coefficients(hydro.mean_drift(case), tmp_path / "a", to="wamit", length_scale=2)
    ours = np.loadtxt(tmp_path / "a.8")
    np.testing.assert_allclose(ours[:, :4], theirs[:, :4], rtol=1e-5)
    # WAMIT's run has a length scale of 1, and only 400 panels.
    np.testing.assert_allclose(2 * ours[:, [4, 6, 7]], theirs[:, [4, 6, 7]], rtol=0.02, atol=1e-5)


def test_the_momentum_table_is_the_sum_over_the_bodies_and_the_pressure_table_is_of_each(pair, tmp_path):
    dataset = with_drift(pair)
    hydro.export_coefficients(dataset, tmp_path / "a", to="wamit", length_scale=2.5)
    total, each = np.loadtxt(tmp_path / "a.8"), np.loadtxt(tmp_path / "a.9")
    assert total[:9, 1:4].tolist() == [[beta, beta, mode] for beta in (-135, 0, 22.5) for mode in (1, 2, 6)]
    assert each[:12, 3].tolist() == list(range(1, 13))
    np.testing.assert_allclose(each[:, 4] * np.exp(1j * np.radians(each[:, 5])), each[:, 6], rtol=1e-7)
    scales = 9810 * 2.5 ** np.tile([1, 1, 1, 2, 2, 2], 2)
    np.testing.assert_allclose(each[:, 6].reshape(3, 3, 12) * scales, dataset[NAMES[1]], rtol=1e-7)
    own = dataset["drift_force"].values.reshape(3, 3, 2, 6)
    force = (own[..., 0] + 1j * own[..., 1]) * np.exp(1j * np.radians([30, -90]))
    moment = own[..., 5] + (np.conj([1.5 - 2.25j, 6.5 + 3.25j]) * force).imag
    expected = np.stack([force.real, force.imag, moment], axis=-1).sum(axis=2)
    np.testing.assert_allclose(total[:, 6].reshape(3, 3, 3) * scales[[0, 1, 5]], expected, rtol=1e-6)


def test_drift_by_pressure_alone_gives_no_momentum_table(unsymmetric, tmp_path):
    with pytest.warns(hydro.HydroWarning, match="No .8 file"):
        export = hydro.export_coefficients(with_drift(unsymmetric, "pressure"), tmp_path / "a", to="openfast")
    assert export.settings["MnDrift"] == 9
    assert not (tmp_path / "a.8").exists()


def test_hydrodyn_gets_every_pair_of_headings_and_no_sum_over_bodies(pair, tmp_path):
    dataset = with_drift(hydro.move_reference_point(pair, pair["rotation_center"] * [1, 1, 0]))
    dataset = dataset.assign_coords(wave_direction=np.radians([-25, 0, 22.5]))
    export = hydro.export_coefficients(dataset, tmp_path / "a", to="openfast")
    assert (export.settings["MnDrift"], (tmp_path / "a.8").exists()) == (9, False)
    rows = np.loadtxt(tmp_path / "a.9").reshape(3, 6, 12, 8)
    assert rows[0, :, 0, 1:3].tolist() == [
        [-25, -25],
        [-25, 0],
        [-25, 22.5],
        [0, 0],
        [0, 22.5],
        [22.5, 22.5],
    ]
    forces = 9810 * rows[..., 6]
    np.testing.assert_allclose(forces[:, [0, 3, 5]], dataset[NAMES[1]], rtol=1e-7)
    np.testing.assert_allclose(forces[:, 4], (forces[:, 3] + forces[:, 5]) / 2, atol=1e-3)
    with pytest.raises(hydro.InputError, match="length scale of 1"):
        hydro.export_coefficients(dataset, tmp_path / "a", to="openfast", length_scale=2)


@pytest.mark.slow
def test_mirrored_drift_is_that_of_a_solve_even_off_centre(tmp_path):
    tubes = [{"radius": 0.4, "length": 1, "center": [1.5, y, 0.4]} for y in (-0.3, 1.7)]
    every = hydro.mean_drift(
        hydro.Case(
            hull={"type": "free_tubes", "tubes": tubes},
            support={"type": "fixed", "draft": 0.4},
            waves={"omega": [3.5], "headings_deg": [-180, -150, -90, -30, 0, 30, 90, 150, 180]},
            solver={"tolerance": 0.5},
        )
    )
    given = every.isel(wave_direction=[5, 6, 8])
    hydro.export_coefficients(given, tmp_path / "a", to="openfast")
    for ending, name, modes in zip(("*.8", "*.9"), NAMES, ([0, 1, 5], range(6)), strict=True):
        rows = np.vstack([np.loadtxt(path) for path in tmp_path.glob(ending)])
        rows = rows[rows[:, 1] == rows[:, 2]]
        rows = rows[np.argsort((rows[:, 1] + 180) % 360, kind="stable")]
        expected = every[name].values[0, :-1][:, modes].ravel()
        np.testing.assert_allclose(9810 * rows[:, 6], expected, atol=1e-3 * abs(expected).max())
    # A mooring on one side would push the hull across the waves, although its shape is symmetric.
    with pytest.warns(hydro.HydroWarning, match="0° is not among the headings"):
        hydro.export_coefficients(with_drift(given), tmp_path / "a", to="openfast")


def test_a_format_without_drift_says_that_it_leaves_it_out(unsymmetric, tmp_path, recwarn):
    hydro.export_coefficients(unsymmetric, tmp_path / "a", to="fossen", omega=1.25)
    assert not any("drift" in str(warning.message) for warning in recwarn)
    with pytest.warns(hydro.HydroWarning, match="leaves out the mean drift"):
        hydro.export_coefficients(with_drift(unsymmetric), tmp_path / "a", to="fossen", omega=1.25)


def test_wecsim_gets_the_drift_of_each_body_along_the_water_axes(pair, tmp_path):
    dataset = with_drift(pair).assign_coords(wave_direction=np.radians([-25, 0, 22.5]))
    settings = hydro.export_coefficients(dataset, tmp_path / "a", to="wecsim").settings
    assert settings["body(1).meanDrift"] == settings["body(2).meanDrift"] == 2
    for name in NAMES:
        own, found = dataset[name].values, read_netcdf(tmp_path / "a.nc")[name].values
        expected = (own[..., ::6] + 1j * own[..., 1::6]) * np.exp(1j * np.radians([30, -90]))
        np.testing.assert_allclose(found[..., ::6] + 1j * found[..., 1::6], expected)
    by_pressure = dataset.assign_attrs(drift_method="pressure")
    assert (
        hydro.export_coefficients(by_pressure, tmp_path / "a", to="wecsim").settings["body(1).meanDrift"] == 3
    )


def test_the_drift_of_several_bodies_is_read_from_the_pressure_table(pair, tmp_path):
    dataset = with_drift(pair)
    hydro.export_coefficients(dataset, tmp_path / "a", to="wamit", length_scale=2.5)
    with pytest.warns(hydro.HydroWarning, match="only the sum of the drift over the bodies"):
        found = hydro.load_qtf(tmp_path / "a.9")
    assert found.attrs["drift_method"] == "pressure"
    np.testing.assert_allclose(found["drift_force"], dataset[NAMES[1]], rtol=1e-6)


def test_csv_has_the_drift_per_square_metre(pair, tmp_path):
    dataset = with_drift(pair)
    hydro.export_coefficients(dataset, tmp_path / "a", to="csv")
    table = pd.read_csv(tmp_path / "a_drift.csv")
    np.testing.assert_allclose(table["drift_force"], dataset["drift_force"].values.ravel())
    assert table["drift_force_unit"][:12].tolist() == (["N/m^2"] * 3 + ["N m/m^2"] * 3) * 2
