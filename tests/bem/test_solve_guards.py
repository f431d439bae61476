"""Refusals, failures, repeatability and the command."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
import xarray as xr

import hydro
from hydro.bem import engines
from hydro.bem.blocks import Sizes, Values
from hydro.bem.fast.engine import FastEngine
from hydro.bem.scales import residuals
from hydro.checks.accuracy import frequency_ranges
from hydro.coefficients.setup import Setup
from hydro.geometry.pose import Pose

CASE = """
[hull]
type = "box"
length = 4
width = 2
height = 2
[loading]
mass = 8000
center_of_gravity = [0, 0, 0.6]
[water]
depth = 3.0
[waves]
omega = {omega}
[solver]
tolerance = 0.5
engine = "{engine}"
"""


@pytest.fixture
def case_file(tmp_path):
    path = tmp_path / "box.toml"
    path.write_text(CASE.format(omega=[1.0, 2.0], engine="fast"))
    return path


@pytest.fixture
def no_engine(monkeypatch):
    monkeypatch.setattr(FastEngine, "__init__", lambda *_: pytest.fail("long work came before the refusal"))


def spoil(monkeypatch, change):
    """Make the engine's radiation matrix at 2 rad/s wrong."""
    solve = FastEngine.solve

    def spoilt(engine, omegas):
        return [
            replace(s, radiation=change(s.radiation)) if s.omega == 2 else s for s in solve(engine, omegas)
        ]

    monkeypatch.setattr(FastEngine, "solve", spoilt)


@pytest.mark.parametrize("highest", [45.0, 1000.0])
@pytest.mark.parametrize("refine", [True, False])
def test_waves_too_short_for_any_mesh_are_refused_first(box_case, no_engine, highest, refine):
    with pytest.raises(hydro.InputError, match=r"panels.*limit"):
        hydro.solve(box_case.replace({"waves.omega": [1.0, highest], "solver.refine": refine}))


@pytest.mark.parametrize("refine", [True, False])
def test_too_little_memory_is_refused_first(box_case, no_engine, monkeypatch, refine):
    monkeypatch.setattr("hydro.core.memory._installed", lambda: 1e5)
    with pytest.raises(hydro.InputError, match="GB of memory"):
        hydro.solve(box_case.replace({"solver.refine": refine}))


def test_a_tolerance_beyond_the_limits_is_said_to_be_unmet(box_case, monkeypatch):
    monkeypatch.setattr(engines, "MAX_PANELS", 700)
    with pytest.warns(hydro.HydroWarning, match=r"not met at 2 of 2 frequencies \(1 to 2 rad/s\).*limits"):
        dataset = hydro.solve(box_case.replace({"solver.tolerance": 1e-4}))
    assert dataset.attrs["panels"] <= 700


@pytest.mark.parametrize(
    ("changes", "named"),
    [
        ({"solver.gap_damping": 0.1}, "gap damping"),
        ({"water.depth": 2, "sump": {"length": 9, "width": 8}}, "sump"),
    ],
)
def test_capytaine_is_refused_what_it_lacks(box_case, changes, named):
    with pytest.raises(hydro.InputError, match=named):
        hydro.solve(box_case.replace({"solver.engine": "capytaine"} | changes))


def test_panels_that_face_inwards_are_refused(box_case):
    panels = box_case.hull.panels(Pose(1.0), 2, np.inf)
    with pytest.raises(hydro.InputError, match="inwards"):
        engines.problem_for(Setup.of(box_case), replace(panels, hull=panels.hull.flipped()), np.zeros(3))


def test_a_failed_frequency_is_an_error_that_names_it(box_case, monkeypatch):
    spoil(monkeypatch, lambda radiation: radiation * np.nan)
    with pytest.raises(hydro.ConvergenceError, match="at 2 rad/s"):
        hydro.solve(box_case)


def test_capytaines_failure_names_its_frequency(box_case, monkeypatch):
    from hydro.bem.stock_capytaine import capytaine

    def fail(*_, **__):
        raise NotImplementedError("no fit")

    monkeypatch.setattr(capytaine.BEMSolver, "solve", fail)
    with pytest.raises(hydro.ConvergenceError, match=r"at 1 rad/s \(no fit\)"):
        hydro.solve(box_case.replace({"solver.engine": "capytaine"}))


def test_capytaine_without_a_writable_cache_says_what_to_set(monkeypatch, tmp_path):
    from hydro.bem import stock_capytaine

    monkeypatch.setattr(stock_capytaine, "cache_directory", lambda: tmp_path / "missing")
    with pytest.raises(hydro.InputError, match="CAPYTAINE_CACHE_DIR"):
        stock_capytaine.green_function.__wrapped__()


@pytest.mark.slow
def test_the_checks_table_is_the_same_whether_it_can_be_kept_or_not(monkeypatch, tmp_path):
    from hydro.bem import stock_capytaine

    def table(folder):
        monkeypatch.setattr(stock_capytaine, "cache_directory", lambda: folder)
        return stock_capytaine.rough_green_function.__wrapped__().tabulated_integrals

    unkept, made = table(tmp_path / "missing"), table(tmp_path)
    assert len(list(tmp_path.iterdir())) == 1
    assert np.array_equal(unkept, made) and np.array_equal(unkept, table(tmp_path))


def test_negative_damping_is_flagged_and_never_clipped(box_case, monkeypatch):
    spoil(monkeypatch, np.conj)
    with pytest.warns(hydro.HydroWarning, match=r"negative eigenvalue \(2 rad/s\)"):
        dataset = hydro.solve(box_case.replace({"solver": {"refine": False}}))
    assert dataset.radiation_damping.values[1, 2, 2] < -1000


def test_residuals_measure_each_fault():
    radiation, force, haskind = (1 + 1j) * np.eye(6), np.zeros((1, 6)), 0.3j * np.eye(1, 6, 2)
    radiation[0, 4], radiation[1, 3], radiation[3, 1] = 0.1, 1.25j, 1.25j
    scales = Sizes(np.ones((6, 6)), np.ones((6, 6)), np.ones((1, 6)))
    found = residuals(np.ones(1), Values(radiation, force, force, haskind)[None], scales[None])
    assert {name: float(value[0]) for name, value in found.items()} == pytest.approx(
        {"symmetry": 0.1, "damping": 0.25, "haskind": 0.3}
    )


@pytest.mark.slow
def test_an_unrefined_solve_claims_no_errors_and_both_engines_agree(box_case):
    fast, stock = (
        hydro.solve(box_case.replace({"solver": {"refine": False, "engine": e}}))
        for e in ("fast", "capytaine")
    )
    assert not [name for name in fast if name.endswith("_error")]
    assert fast.attrs["panels"] == hydro.panel_mesh(box_case).count
    for name in ("added_mass", "radiation_damping", "excitation_force", "added_mass_infinite_frequency"):
        assert abs(fast[name] - stock[name]).max() < 1e-3 * abs(stock[name]).max()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("engine", "omega"), [("fast", "{ start = 1, stop = 3, count = 15 }"), ("capytaine", [1.5])]
)
def test_another_process_gives_the_same_numbers_and_keeps_its_logging(box_case, tmp_path, engine, omega):
    text = CASE.format(omega=omega, engine=engine)
    if engine == "capytaine":  # its fit for finite depth draws random numbers, so a few panels do
        hydro.write_mesh(box_case.hull.panels(Pose(1.0), 1, np.inf).unfolded().hull, tmp_path / "box.gdf")
        hull = 'hull = { type = "mesh", path = "box.gdf", waterline = 0 }\n'
        text = hull + text[text.index("[water]") :] + "refine = false\n"
    (tmp_path / "box.toml").write_text(text)
    script = (
        "import hydro, logging, sys\n"
        "hydro.save_coefficients(hydro.solve(hydro.load_case('box.toml')), 'box.nc')\n"
        "print(logging.root.handlers, 'capytaine' in sys.modules)"
    )
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True, check=True
    )
    assert done.stdout == f"[] {engine == 'capytaine'}\n"
    ours = hydro.solve(hydro.load_case(tmp_path / "box.toml"))
    xr.testing.assert_equal(hydro.load_coefficients(tmp_path / "box.nc"), ours)


def test_ranges_of_frequencies_read_plainly():
    omega = np.arange(1.0, 13)
    assert frequency_ranges(omega, np.isin(omega, [1, 2, 3, 7, 12])) == "1 to 3, 7 and 12 rad/s"
    assert frequency_ranges(omega, omega % 2 == 0) == "in 6 runs between 2 and 12 rad/s"


def test_the_command_writes_the_dataset_and_reports_on_it(cli, case_file, tmp_path):
    result = cli("solve", case_file, "-o", tmp_path / "out" / "box.nc", "--json")
    with xr.open_dataset(tmp_path / "out" / "box.nc") as stored:
        assert result.json()["largest_error"] == stored.relative_error.max()
    assert result.json()["tolerance_met"] is True
    assert "nodes" in result.err
    assert "Accuracy: Every coefficient" in cli("solve", case_file, "-o", tmp_path / "box.nc").out


@pytest.mark.parametrize("output", ["box.toml", ".", "box.toml/box.nc"])
def test_the_command_refuses_a_bad_output_before_it_solves(cli, case_file, no_engine, output):
    before = case_file.read_text()
    assert cli("solve", case_file, "-o", case_file.parent / output).code == 2
    assert case_file.read_text() == before


def test_a_solve_of_a_hull_that_lolls_says_so(barge):
    # A wall-sided box lolls to tan²θ = -2·GM/BM, with GM = 5/6 - 0.85 m and BM = 1/3 m.
    with pytest.warns(hydro.HydroWarning, match=r"does not float upright.* heel of -?17\.5°"):
        hydro.solve(barge.replace({"loading.center_of_gravity": [0, 0, 0.85], "waves.omega": [1.0]}))
