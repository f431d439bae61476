"""Another solver's coefficients in the analyses: the case's loading, and runs of only some modes."""

from pathlib import Path

import numpy as np
import pytest
import xarray as xr

import hydro

pytestmark = pytest.mark.filterwarnings("ignore::hydro.HydroWarning")
DATA = Path(__file__).parents[1] / "data" / "exchange"
CASE, KEEL, HEAVE_ONLY = DATA / "imported-box.toml", DATA / "keel-centre.nc", DATA / "heave-only.nc"


@pytest.fixture(scope="module")
def case():
    return hydro.load_case(CASE)


@pytest.fixture(scope="module")
def own(case):
    return hydro.solve(case.replace({"waves.headings_deg": [0, 30]}))


@pytest.mark.slow
def test_python_gives_what_convert_with_the_case_gives(case, own, cli, tmp_path):
    assert cli("convert", KEEL, "--case", CASE, "-o", tmp_path / "a.nc").code == 0
    converted, imported = (hydro.load_coefficients(path) for path in (tmp_path / "a.nc", KEEL))
    rao = hydro.response(imported, case)
    xr.testing.assert_allclose(rao, hydro.response(converted, case))
    pitch = {"radiating_dof": "Pitch", "wave_direction": 0}
    # Away from the resonance. Capytaine's mesh is coarse.
    np.testing.assert_allclose(
        abs(rao.sel(pitch))[:2], abs(hydro.response(own, case).sel(pitch))[:2], rtol=0.03
    )
    assert str(hydro.seakeeping(KEEL, CASE)) == str(hydro.seakeeping(converted, case))


def test_a_loading_of_the_files_own_yields_to_the_cases_with_a_notice(case, own):
    foreign = own.assign(inertia_matrix=2 * own["inertia_matrix"])
    foreign.attrs = {"source": "a.nc"}
    with pytest.warns(hydro.HydroWarning, match="uses the case's"):
        xr.testing.assert_allclose(hydro.response(foreign, case), hydro.response(own, case))
    without_inertia = case.replace({"loading.radii_of_gyration": None})
    xr.testing.assert_allclose(hydro.response(foreign, without_inertia), hydro.response(foreign))


def test_a_file_without_inertia_is_refused_for_another_hull(case):
    with pytest.raises(hydro.InputError, match="not for this case"):
        hydro.response(KEEL, case.replace({"hull.length": 6, "loading.mass": 12000}))


@pytest.mark.parametrize("with_case", [True, False])
def test_a_run_of_heave_alone_gives_that_oscillator_and_holds_the_rest(case, with_case):
    with pytest.warns(hydro.HydroWarning, match="not solved for surge, sway, roll, pitch, yaw"):
        read = hydro.load_coefficients(HEAVE_ONLY)
    stored = xr.load_dataset(HEAVE_ONLY).squeeze()
    omega, force = stored["omega"].values, [1, 1j] @ stored["excitation_force"].values
    impedance = 78480 - omega**2 * (8000 + stored["added_mass"]) - 1j * omega * stored["radiation_damping"]
    rao = hydro.response(read, case if with_case else None).values[:, 0]
    np.testing.assert_allclose(rao[:, 2], force / impedance, rtol=1e-6)
    assert not np.delete(rao, 2, axis=1).any()


@pytest.mark.slow
def test_the_held_modes_are_reported_and_stay_so_in_a_converted_file(case, cli, tmp_path):
    assert cli("convert", HEAVE_ONLY, "--case", CASE, "-o", tmp_path / "a.nc").code == 0
    assert hydro.seakeeping(tmp_path / "a.nc", case).held == ("surge", "sway", "roll", "pitch", "yaw")
    assert cli("motions", CASE, "--coefficients", HEAVE_ONLY).code == 0


def test_a_simulation_does_not_disturb_a_mode_that_was_not_solved(case):
    with pytest.raises(hydro.InputError, match="holds roll"):
        hydro.simulate(HEAVE_ONLY, case)


def test_the_solved_modes_are_still_compared_with_the_hull(case):
    read = hydro.load_coefficients(HEAVE_ONLY).drop_vars("inertia_matrix")
    with pytest.raises(hydro.InputError, match="added mass differs"):
        hydro.response(read.assign(added_mass=2 * read["added_mass"]), case)


def test_what_needs_all_six_modes_refuses_fewer(case, cli, tmp_path):
    result = cli("run", CASE, "--coefficients", HEAVE_ONLY, "-o", tmp_path / "results")
    assert result.code != 0 and "A verdict needs all six modes" in " ".join(result.err.split())
    for to in ("wamit", "openfast", "wecsim", "fossen"):
        with pytest.raises(hydro.InputError, match="needs all six modes"):
            hydro.export_coefficients(HEAVE_ONLY, tmp_path / "a", to=to)


def tables_of(dataset, folder, modes):
    """WAMIT tables as a run of only these modes, counted from 1, leaves them."""
    hydro.export_coefficients(dataset, folder / "a", to="wamit")
    for name, columns in (("a.1", [1, 2]), ("a.3", [2])):
        rows = (folder / name).read_text().splitlines(keepends=True)
        kept = [row for row in rows if all(int(row.split()[column]) in modes for column in columns)]
        (folder / name).write_text("".join(kept))
    return hydro.load_coefficients(folder / "a.1")


@pytest.mark.parametrize(
    ("modes", "point", "held"),
    [
        ([1, 3, 5], [1, 0, -1], ["sway", "roll", "yaw"]),
        ([3], [1, 0.5, -1], ["surge", "sway", "roll", "pitch", "yaw"]),
        ([4], [2, 0, -0.3], ["surge", "sway", "heave", "pitch", "yaw"]),
    ],
)
def test_some_modes_move_as_all_six_do_with_the_others_held(case, own, tmp_path, modes, point, held):
    read = tables_of(hydro.move_reference_point(own, point), tmp_path, modes)
    expected = hydro.response(own, case.replace({"motions.held": held}))
    np.testing.assert_allclose(hydro.response(read, case), expected, atol=1e-5)


def test_a_rotation_about_another_axis_is_not_taken_for_one_about_the_centre_of_gravity(case, own, tmp_path):
    read = tables_of(hydro.move_reference_point(own, [0, 0, -1]), tmp_path, [5])
    with pytest.raises(hydro.InputError, match="misses the centre of gravity"):
        hydro.response(read, case)


@pytest.mark.slow
def test_each_of_several_bodies_holds_its_own_unsolved_modes(case, tmp_path):
    def two(**held):
        body = {"hull": case.hull, "loading": case.loading}
        bodies = [
            body | {"name": name, "position": [0, y], "held": held.get(name, [])}
            for name, y in (("near", 0), ("far", 6))
        ]
        return hydro.Case(
            bodies=bodies, waves={"omega": [1.0], "headings_deg": [30]}, solver={"tolerance": 0.5}
        )

    solved = hydro.solve(two())
    read = tables_of(solved, tmp_path, [1, 2, 3, 4, 5, 6, 9])
    expected = hydro.response(solved, two(far=["surge", "sway", "roll", "pitch", "yaw"]))
    np.testing.assert_allclose(hydro.response(read, two()), expected, atol=1e-5)
