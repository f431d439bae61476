"""No table for a simulator spans headings that it does not resolve."""

import re

import numpy as np
import pytest
import xarray as xr

import hydro

pytestmark = pytest.mark.filterwarnings("ignore::hydro.HydroWarning")
SIMULATORS = ["openfast", "wecsim"]


def solve_tubes(centers, headings):
    middle = np.mean(centers, axis=0).tolist()
    tubes = [{"radius": 0.4, "length": 1, "center": [x, y, 0.4]} for x, y in centers]
    return hydro.solve(
        hydro.Case(
            hull={"type": "free_tubes", "tubes": tubes},
            loading={"mass": 250 * len(centers), "center_of_gravity": [*middle, 0.1]},
            waves={"omega": [2.5], "headings_deg": headings},
            solver={"tolerance": 0.5},
        )
    )


def exported(dataset, folder, to="wecsim"):
    """Each set of files, read back about the origin."""
    files = hydro.export_coefficients(dataset, folder / "a", to=to).files
    sets = (hydro.load_coefficients(file) for file in files if file.endswith((".1", ".nc")))
    return [hydro.move_reference_point(table, [0, 0, 0]) for table in sets]


def degrees(dataset):
    return np.degrees(dataset["wave_direction"].values).round(5).tolist()


def assert_forces_are_those_of(tables, truth, tolerance):
    force, solved = truth["excitation_force"].values, np.mod(degrees(truth), 360).tolist()
    for table in tables:
        places = [solved.index(heading % 360) for heading in degrees(table)]
        np.testing.assert_allclose(
            table["excitation_force"], force[:, places], atol=tolerance * abs(force).max()
        )


@pytest.fixture(scope="module")
def every():
    return solve_tubes([(1.5, -0.3), (1.5, 1.7)], [-150, -90, -30, 0, 30, 90, 150, 180])


@pytest.mark.parametrize("to", SIMULATORS)
@pytest.mark.parametrize(
    ("solved", "sets"),
    [
        ([0, 90], [[0], [90]]),
        ([45, 0, 30, 76], [[0, 30, 45], [76]]),
        ([-135, 0, 22.5, 270], [[0, 22.5], [270], [-135]]),
        ([0, 15, 330, 345], [[-30, -15, 0, 15]]),
        ([-170, 0, 160, 180], [[0], [160, 180, 190]]),
        ([-180, 180], [[180]]),
        (list(range(0, 360, 30)), [list(range(0, 360, 30))]),
    ],
)
def test_each_range_without_a_gap_has_its_own_set_and_no_heading_is_lost(
    make_dataset, tmp_path, to, solved, sets
):
    dataset = make_dataset({"waves.headings_deg": solved})
    tables = exported(dataset, tmp_path, to)
    assert [degrees(table) for table in tables] == sets
    assert_forces_are_those_of(tables, dataset, 1e-6)


def test_a_whole_compass_keeps_both_its_ends(make_dataset, tmp_path):
    compass = list(range(-180, 181, 30))
    (table,) = exported(make_dataset({"waves.headings_deg": compass}), tmp_path)
    assert degrees(table) == compass


def test_head_seas_stay_one_heading_that_hydrodyn_accepts(every, tmp_path):
    head_seas = every.isel(wave_direction=[-1])
    for given in (head_seas, head_seas.assign_coords(wave_direction=[-np.pi])):
        export = hydro.export_coefficients(given, tmp_path / "a", to="openfast")
        assert export.settings["WaveDir"] == 180
        assert set(np.loadtxt(tmp_path / "a.3")[:, 1] % 360) == {180}
        assert len(np.loadtxt(tmp_path / "a.3")) == 6


@pytest.mark.parametrize("to", SIMULATORS)
def test_mirrored_headings_are_those_of_a_solve_even_off_centre(every, tmp_path, to):
    tables = exported(every.isel(wave_direction=[4, 5, 7]), tmp_path, to)
    assert [degrees(table) for table in tables] == [[-30, 0, 30], [90], [-90], [150, 180, 210]]
    assert_forces_are_those_of(tables, every, 1e-3)


@pytest.mark.slow
def test_a_hull_is_mirrored_only_in_the_plane_that_it_is_symmetric_about(tmp_path):
    triangle = solve_tubes([(1.6, 0), (-0.8, 1.4), (-0.8, -1.4)], [90, 180])
    with pytest.warns(hydro.HydroWarning, match="0° is not among the headings. Set it to 90°"):
        tables = exported(triangle, tmp_path)
    assert [degrees(table) for table in tables] == [[90], [-90], [180]]


def test_the_sets_are_named_and_each_input_points_to_its_own(unsymmetric, tmp_path):
    names = "a for 0° to 22.5°, a_heading270 for 270°, a_heading225 for -135°"
    for to in SIMULATORS:
        with pytest.warns(hydro.HydroWarning, match=names):
            hydro.export_coefficients(unsymmetric, tmp_path / "a", to=to)
    lines = (tmp_path / "a_heading270_openfast.txt").read_text()
    assert re.search(r'"a_heading270" +PotFile', lines) and re.search(r"-90 +WaveDir", lines)
    lines = (tmp_path / "a_wecSimInputFile.m").read_text()
    guard = "assert(all(waves.direction >= 0 & waves.direction <= 22.5)"
    assert lines.index("waves.direction = 0;") < lines.index(guard)
    assert "hydroData/a_heading225.h5" in (tmp_path / "a_heading225_wecSimInputFile.m").read_text()


@pytest.mark.parametrize("to", SIMULATORS)
def test_a_set_that_is_left_from_an_earlier_export_is_named(unsymmetric, tmp_path, to):
    hydro.export_coefficients(unsymmetric, tmp_path / "a[1]", to=to)
    with pytest.warns(hydro.HydroWarning, match=r"_heading270\.\w+ is left from an earlier export"):
        hydro.export_coefficients(unsymmetric.isel(wave_direction=[0, 1]), tmp_path / "a[1]", to=to)


def test_wamits_table_holds_just_the_solved_headings_and_its_gap_is_named(unsymmetric, tmp_path, recwarn):
    hydro.export_coefficients(unsymmetric.isel(wave_direction=[1, 2]), tmp_path / "a", to="wamit")
    assert not any("no heading between" in str(warning.message) for warning in recwarn)
    with pytest.warns(hydro.HydroWarning, match="no heading between 22.5° and 270°"):
        hydro.export_coefficients(unsymmetric, tmp_path / "a", to="wamit")
    assert degrees(hydro.load_coefficients(tmp_path / "a.1")) == [-135, 0, 22.5, 270]


@pytest.mark.parametrize("headings", [list(range(0, 181, 15)), [75, 90]])
def test_a_step_that_is_too_wide_for_short_waves_is_warned_of(make_dataset, tmp_path, headings):
    """A small buoy at x = 20 m feels exp(ikx·cos β), whose chord over a turn φ misses by 1 - cos(φ/2)."""
    omega = np.arange(1, 31) * 0.1
    dataset = make_dataset({"waves.omega": omega, "waves.headings_deg": headings})
    wave = np.exp(20j * dataset["wavenumber"] * np.cos(dataset["wave_direction"]))
    dataset["excitation_force"] = wave * xr.ones_like(dataset["excitation_force"]) * 1e4
    turn = omega**2 / 9.81 * 20 * np.cos(np.radians(75))
    first_wrong = omega[1 - np.cos(turn / 2) > 0.15][0]
    with pytest.warns(hydro.HydroWarning, match="changes so fast with the heading") as caught:
        hydro.export_coefficients(dataset, tmp_path / "a", to="wecsim")
    (stated,) = re.findall(r"From (\S+) rad/s the wave", " ".join(str(item.message) for item in caught))
    assert float(stated) == pytest.approx(first_wrong, abs=0.101)
