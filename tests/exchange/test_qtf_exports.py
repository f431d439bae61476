"""QTFs in the exports. tests/validation/test_openfast.py gives them to the real HydroDyn."""

import re

import numpy as np
import pandas as pd
import pytest

import hydro
from hydro.coefficients.netcdf import read_netcdf
from hydro.coefficients.variables import DRIFT_UNITS, FORCE, PAIRS

pytestmark = pytest.mark.filterwarnings("ignore::hydro.HydroWarning")
SUFFIXES = {".12d": "difference_force", ".12s": "sum_force"}


@pytest.fixture(scope="module")
def coefficients(make_dataset):
    return make_dataset({"waves.headings_deg": [0, 20, 40, 180]})


@pytest.fixture(scope="module")
def qtf(make_dataset, with_qtf):
    """With frequencies, headings and a point of its own, and a mean drift."""
    own = with_qtf(make_dataset({"waves.omega": [1.0, 2.0], "waves.headings_deg": [20, 40]}))
    drift = np.einsum("iihm->ihm", own["difference_force"].values).real
    own = own.assign(drift_force=(FORCE, drift, {"units": DRIFT_UNITS})).assign_attrs(drift_method="momentum")
    return hydro.move_reference_point(own, [1, -2, 3])


def about(qtf, name, point):
    force, moment = np.split(qtf[name].values, 2, axis=-1)
    return np.concatenate([force, moment + np.cross(qtf["rotation_center"].values - point, force)], axis=-1)


@pytest.mark.parametrize(("suffix", "name"), SUFFIXES.items())
def test_wamits_table_has_its_order_scale_and_time_factor(coefficients, qtf, tmp_path, suffix, name):
    hydro.export_coefficients(coefficients, tmp_path / "a", to="wamit", length_scale=2, qtf=qtf)
    rows = np.loadtxt(tmp_path / f"a{suffix}").reshape(3, 2, 6, 9)
    assert 2 * np.pi / rows[:, 0, 0, :2] == pytest.approx(np.array([[1, 1], [2, 1], [2, 2]]))
    assert rows[0, :, 0, 2:4].tolist() == [[20, 20], [40, 40]]
    assert rows[0, 0, :, 4].tolist() == [1, 2, 3, 4, 5, 6]
    forces = (rows[..., 7] - 1j * rows[..., 8]) * 9810 * np.repeat([2, 4], 3)
    expected = about(qtf, name, coefficients["rotation_center"].values)[[0, 1, 1], [0, 0, 1]]
    assert forces == pytest.approx(expected, rel=1e-6)
    polar = rows[..., 5] * np.exp(1j * np.radians(rows[..., 6]))
    assert polar == pytest.approx(rows[..., 7] + 1j * rows[..., 8], rel=1e-6)


def test_hydrodyn_gets_every_pair_of_headings_and_its_switches(coefficients, qtf, tmp_path):
    with pytest.warns(hydro.HydroWarning, match="a for 20° to 40°, a_heading180 for 180° without the QTF"):
        export = hydro.export_coefficients(coefficients, tmp_path / "a", to="openfast", qtf=qtf)
    rows = np.loadtxt(tmp_path / "a.12s").reshape(3, 4, 6, 9)
    assert rows[0, :, 0, 2:4].tolist() == [[20, 20], [20, 40], [40, 20], [40, 40]]
    first, second = about(qtf, "sum_force", np.zeros(3))[1, 0]
    expected = np.array([first, (first + second) / 2, (first + second) / 2, second])
    assert 9810 * (rows[1, ..., 7] - 1j * rows[1, ..., 8]) == pytest.approx(expected, rel=1e-6)
    lines = (tmp_path / "a_openfast.txt").read_text(encoding="utf-8")
    typed = {key: float(value) for value, key in re.findall(r"(?m)^ *([-\d.]+)   (\w+)", lines)}
    wanted = {"MnDrift": 0, "NewmanApp": 0, "DiffQTF": 12, "SumQTF": 12, "WaveDir": 20, "WvLowCOffD": 0}
    assert wanted.items() <= typed.items() and wanted.items() <= export.settings.items()
    assert typed["WvHiCOffD"] > 1 and typed["WvLowCOffS"] < 2 and typed["WvHiCOffS"] > 4
    assert 1 - np.cos(4 * typed["WaveDT"] / 2) < 0.01  # what a straight line loses of the largest sum
    assert "QTF" not in (tmp_path / "a_heading180_openfast.txt").read_text(encoding="utf-8")
    assert not (tmp_path / "a_heading180.12d").exists()


def test_sums_alone_leave_the_mean_drift_switched_on(coefficients, qtf, tmp_path):
    sums = qtf.drop_vars("difference_force")
    settings = hydro.export_coefficients(coefficients, tmp_path / "a", to="openfast", qtf=sums).settings
    assert [settings[key] for key in ("MnDrift", "DiffQTF", "SumQTF")] == [8, 0, 12]


def test_a_mirrored_qtf_keeps_the_phase_of_its_waves(tmp_path):
    """The square of the elevation at a point off the origin is a QTF that is known at every heading."""
    case = hydro.Case(
        hull={"type": "free_tubes", "tubes": [{"radius": 0.4, "length": 1, "center": [1.5, 0.7, 0.4]}]},
        support={"type": "fixed", "draft": 0.4},
        waves={"omega": [2.0, 3.5], "headings_deg": [90, 150, 180]},
        solver={"tolerance": 0.5},
    )

    def forces(headings, kind):
        along = np.stack([np.cos(headings), np.sin(headings), np.ones(len(headings))], axis=-1)
        wave = np.exp(1j * np.outer(np.array([2.0, 3.5]) ** 2 / 9.81, along[:, :2] @ [1.5, 0.7]))
        force = (wave[:, None] * (wave if kind == "sum_force" else wave.conj()))[..., None] * along
        return np.concatenate([force, np.cross([1.5, 0.7, 0], force)], axis=-1)

    given = hydro.move_reference_point(hydro.solve(case), [0, 0, 0]).assign_coords(omega_2=[2.0, 3.5])
    given = given.assign(
        {name: (PAIRS, forces(given["wave_direction"].values, name)) for name in SUFFIXES.values()}
    )
    hydro.export_coefficients(given, tmp_path / "a", to="openfast")
    found = hydro.load_qtf(tmp_path / "a.12d")
    assert np.degrees(found["wave_direction"].values) == pytest.approx([-30, 0, 30])
    for name in SUFFIXES.values():
        assert found[name].values == pytest.approx(forces(found["wave_direction"].values, name), abs=1e-5)
    crooked = given.assign(sum_force=given["sum_force"] + np.array([0, 1, 0, 0, 0, 0]))
    with pytest.warns(hydro.HydroWarning, match="0° is not among the headings"):
        hydro.export_coefficients(crooked.isel(wave_direction=[1, 2]), tmp_path / "b", to="openfast")


def test_wecsim_gets_a_set_for_each_heading_about_the_centre_of_gravity(coefficients, qtf, tmp_path):
    with pytest.warns(hydro.HydroWarning, match="zeros for the sum frequencies"):
        export = hydro.export_coefficients(
            coefficients, tmp_path / "a", to="wecsim", qtf=qtf.drop_vars("sum_force")
        )
    assert (export.settings["body.QTFs"], export.settings["waves.direction"]) == (1, 20)
    for heading, name in enumerate(("a", "a_heading40")):
        stored = read_netcdf(tmp_path / f"{name}.nc")
        expected = about(qtf, "difference_force", coefficients["center_of_mass"].values)[:, :, heading]
        assert stored["difference_force"].values == pytest.approx(expected)
        assert not stored["sum_force"].any()
        # Of the three frequencies only 1.25 rad/s lies within the QTF's.
        drift = (0.75 * expected[0, 0] + 0.25 * expected[1, 1]).real
        assert stored["drift_force"].values[:, heading + 1] == pytest.approx(np.outer([0, 1, 0], drift))
        script = (tmp_path / f"{name}_bemio.m").read_text(encoding="utf-8")
        assert script.index("hydro.md_mc =") < script.index("hydro.QTFs.") < script.index("writeBEMIOH5")
    assert "waves.direction >= 40 & waves.direction <= 40" in (
        tmp_path / "a_heading40_wecSimInputFile.m"
    ).read_text(encoding="utf-8")


@pytest.mark.parametrize(("start", "heading"), [(-180, 180), (0, 0), (0, -90)])
def test_one_heading_in_a_whole_circle_gives_one_set(make_dataset, with_qtf, tmp_path, start, heading):
    circle = make_dataset({"waves.headings_deg": list(range(start, start + 361, 30))})
    qtf = with_qtf(make_dataset({"waves.headings_deg": [heading]}))
    export = hydro.export_coefficients(circle, tmp_path / "a", to="wecsim", qtf=qtf)
    assert (len(export.files), export.settings["waves.direction"]) == (3, heading % 360)


def test_csv_has_the_parts_errors_and_marks(coefficients, qtf, tmp_path):
    hydro.export_coefficients(coefficients, tmp_path / "a", to="csv", qtf=qtf)
    table = pd.read_csv(tmp_path / "a_qtf.csv")
    expected = about(qtf, "sum_force_motion", coefficients["rotation_center"].values).ravel()
    assert table["sum_force_motion_imag"].to_numpy() == pytest.approx(expected.imag)
    assert table["omega_2_rad_s"][::12].tolist() == [1, 2, 1, 2]
    assert table["sum_tolerance_met"].all() and table["sum_force_error_unit"][3] == "N m/m^2"
    assert len(pd.read_csv(tmp_path / "a_drift.csv")) == 2 * 2 * 6


def test_pairs_that_miss_the_tolerance_are_told(coefficients, qtf, tmp_path):
    missed = qtf.assign(sum_tolerance_met=qtf["omega"] + qtf["omega_2"] < 3)
    with pytest.warns(
        hydro.HydroWarning, match="sum frequencies misses .* at 2 of its 3 pairs, first .* 2 and 1"
    ):
        hydro.export_coefficients(coefficients, tmp_path / "a", to="wamit", qtf=missed)


def test_what_an_export_cannot_hold_is_told(coefficients, qtf, tmp_path):
    def export(dataset, to, **options):
        hydro.export_coefficients(dataset, tmp_path / "a", to=to, **options)

    for to, given, message in [
        ("fossen", qtf, "cannot hold a QTF"),
        ("openfast", qtf.isel(omega=[0]), "has only one"),
        ("openfast", qtf.assign_coords(wave_direction=[1.5, 1.6]), "no first-order force"),
        ("wamit", qtf.assign_coords(water_depth=30.0), "water.depth is 30"),
    ]:
        with pytest.raises(hydro.InputError, match=message):
            export(coefficients, to, qtf=given)
    assert not list(tmp_path.iterdir())
    with pytest.warns(hydro.HydroWarning, match="leaves out the QTF"):
        export(qtf, "fossen", omega=1.0)
    with pytest.warns(hydro.HydroWarning, match="is for 90°.*leaves that part of the QTF out"):
        export(coefficients, "openfast", qtf=qtf.assign_coords(wave_direction=np.radians([0, 90])))
    with pytest.warns(hydro.HydroWarning, match=r"a\.12d is left from an earlier export"):
        export(coefficients, "wamit")
    with pytest.warns(hydro.HydroWarning, match="another loading"):
        export(coefficients, "wamit", qtf=qtf.assign(inertia_matrix=2 * qtf["inertia_matrix"]))


def test_the_command_takes_a_qtf_and_does_not_overwrite_it(coefficients, qtf, tmp_path, cli):
    hydro.save_coefficients(coefficients, tmp_path / "first.nc")
    hydro.save_coefficients(qtf, tmp_path / "second.nc")
    words = "export", tmp_path / "first.nc", "--qtf", tmp_path / "second.nc", "--to"
    assert re.search(r"WvHiCOffS +4.04 +rad/s", cli(*words, "openfast", "-o", tmp_path / "a").out)
    refused = cli(*words, "wecsim", "-o", tmp_path / "second")
    assert refused.code and "choose another prefix" in " ".join(refused.err.split())
