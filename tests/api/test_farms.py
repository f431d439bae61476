"""Some modes only, the interaction factor, the report on a farm, and a solve that resumes."""

import json
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

import hydro
from hydro.api.motions import equation_for
from hydro.bem.pieces.engine import PiecesEngine
from hydro.dynamics import several
from hydro.dynamics.damping import viscous_damping

EXAMPLE = Path(__file__).parents[2] / "examples" / "farm.toml"


def farm(counts, omega, **changes):
    keys = {"bodies.1.grid.counts": counts, "waves.omega": omega, "solver.tolerance": 0.5}
    return hydro.load_case(EXAMPLE).replace(keys | changes)


@pytest.fixture(scope="module")
def six():
    case = farm([3, 2], [1.5, 2.0, 2.5])
    return case, hydro.solve(case)


@pytest.mark.slow
def test_heave_alone_gives_the_power_of_all_modes_where_sliders_hold_the_rest(six):
    case, whole = six
    some = case.replace({"solver.modes": ["heave"]})
    solved = hydro.solve(some)
    assert not solved["added_mass"].sel(radiating_dof="buoy 1-1__Surge").any()
    expected = hydro.absorbed_power(whole, case)["power"]
    np.testing.assert_allclose(hydro.absorbed_power(solved, some)["power"], expected, rtol=2e-3)
    with pytest.raises(hydro.InputError, match="needs all six modes"):
        hydro.joint_loads(solved, some)


BARGE = {
    "hull": {"type": "box", "length": 4, "width": 2, "height": 1},
    "loading": {"mass": 4000, "center_of_gravity": [0.1, 0.02, 0.4], "radii_of_gyration": [0.7, 1.2, 1.3]},
    "waves": {"omega": [1.5, 2.5], "headings_deg": [50]},
    "solver": {"tolerance": 0.5, "reference_point": [1, -0.5, 0.3]},
}


@pytest.mark.slow
def test_unsolved_modes_of_a_listed_hull_are_held_at_its_centre_of_gravity():
    held = hydro.Case(**BARGE, motions={"held": ["surge", "sway", "pitch", "yaw"]})
    some = hydro.Case(**BARGE).replace({"solver.modes": ["Heave", "roll"]})
    ours, expected = (hydro.response(hydro.solve(case), case) for case in (some, held))
    np.testing.assert_allclose(ours, expected, atol=1e-3 * abs(expected).max().item())


def test_some_modes_give_no_verdict_and_an_unknown_one_is_refused(tmp_path):
    case = hydro.Case(**BARGE)
    with pytest.raises(hydro.InputError, match="a verdict needs all the modes"):
        hydro.run(case.replace({"solver.modes": ["heave"]}), tmp_path)
    with pytest.raises(hydro.InputError, match="there is no mode 'bob'; choose from surge"):
        hydro.solve(case.replace({"solver.modes": ["bob"]}))
    in_sump = {"solver.modes": ["heave"], "water.depth": 3, "sump": {"length": 12, "width": 8}}
    with pytest.raises(hydro.InputError, match="natural modes of a sump"):
        hydro.solve(case.replace(in_sump))


@pytest.mark.slow
def test_the_interaction_factor_is_the_power_over_that_of_one_buoy_times_their_number(six):
    case, solved = six
    one = case.replace({"bodies.1.grid": None})
    alone = hydro.absorbed_power(hydro.solve(one), one)["power"].sum("joint")
    expected = hydro.absorbed_power(solved, case)["power"].sum("joint") / (6 * alone)
    factor = hydro.interaction_factor(solved, case)["interaction_factor"]
    np.testing.assert_allclose(factor, expected, rtol=2e-3)
    assert abs(factor - 1).max() > 0.05


def test_one_device_has_no_interaction_factor():
    with pytest.raises(hydro.InputError, match="joined into one device"):
        hydro.interaction_factor(farm([1, 1], [2.0]))


@pytest.mark.slow
def test_the_plan_is_coloured_by_the_power_of_each_buoy(six):
    case, solved = six
    figure = hydro.plot.farm(solved, case, omega=2.0, heading_deg=45)
    power = hydro.absorbed_power(solved, case)["power"].sel(omega=2.0).isel(wave_direction=1)
    assert figure.axes[1].get_ylim() == pytest.approx((0, power.max().item() / 1000))
    assert len({patch.get_facecolor() for patch in figure.axes[0].patches}) > 3
    assert len(hydro.plot.interaction_factor(solved, case).axes) == 2
    with pytest.raises(hydro.InputError, match="choose from power, surge"):
        hydro.plot.farm(solved, case, show="bob")


def test_the_rough_natural_modes_of_a_farm_are_the_searched_ones():
    case = farm([2, 1], list(np.linspace(2, 3.2, 13)))
    equation = equation_for(hydro.solve(case), case)
    viscous = viscous_damping(equation)
    rough, exact = several._rough_modes(equation, viscous), several.natural_modes(equation, viscous)
    assert len(exact) == 2
    assert [mode.omega for mode in rough] == pytest.approx([mode.omega for mode in exact], rel=1e-5)
    assert [m.damping_ratio for m in rough] == pytest.approx([m.damping_ratio for m in exact], rel=0.01)


@pytest.mark.slow
def test_the_report_on_a_farm_is_short_and_never_says_safe(tmp_path, without_pictures):
    case = farm([7, 3], list(np.linspace(1.6, 3, 10)), **{"solver.modes": ["heave"]})
    with pytest.warns(hydro.HydroWarning) as told:
        summary = hydro.run(case, tmp_path)
    assert any("wave loads are left out" in str(warning.message) for warning in told)
    assert any("too far apart for a farm" in warning for warning in summary["warnings"])
    with pytest.warns(hydro.HydroWarning, match="Results between them can be far off"):
        hydro.response(tmp_path / "coefficients.nc", case, omega=[2.95])
    assert summary["verdict"]["level"] == "caution"
    assert "up to 20 bodies" in summary["verdict"]["headline"]
    assert len(summary["findings"]) < 20
    stored = json.loads((tmp_path / "summary.json").read_text())
    assert len(stored["body_motions"]["dampers"]) == 21
    together = stored["interaction"]
    assert together["omega"] == pytest.approx(list(case.waves.omega))
    assert np.shape(together["interaction_factor"]) == (len(together["omega"]), len(together["headings_deg"]))
    with pytest.raises(hydro.InputError, match=r"hydro\.plot\.farm shows them all"):
        hydro.plot.rao(tmp_path / "coefficients.nc", case)


def assert_same_coefficients(found, expected):
    for name in ("added_mass", "radiation_damping", "excitation_force", "added_mass_error"):
        xr.testing.assert_allclose(found[name], expected[name], atol=1e-9 * abs(expected[name]).max().item())


@pytest.mark.slow
def test_a_killed_solve_resumes_and_a_changed_case_takes_nothing_from_it(six, tmp_path, monkeypatch):
    case, expected = six
    solved, solve = [], PiecesEngine.solve

    def dies_after_five(self, omegas):
        if len(solved) == 5:
            solved.append(None)
            raise KeyboardInterrupt
        solved.extend(omegas)
        return solve(self, omegas)

    monkeypatch.setattr(PiecesEngine, "solve", dies_after_five)
    with pytest.raises(KeyboardInterrupt):
        hydro.solve(case, keep_in=tmp_path)
    assert_same_coefficients(hydro.solve(case, keep_in=tmp_path), expected)
    assert solved[6:] == [2.5]
    min(tmp_path.iterdir()).write_bytes(b"cut short")
    with pytest.warns(hydro.HydroWarning, match="is damaged"):
        assert_same_coefficients(hydro.solve(case, keep_in=tmp_path), expected)
    del solved[7:]
    hydro.solve(case.replace({"bodies.1.grid.spacing": [6, 6.01]}), keep_in=tmp_path)
    assert len(solved) == 13


@pytest.mark.slow
def test_the_command_solves_on_a_cluster_and_removes_what_it_kept(six, cli, tmp_path):
    distributed = pytest.importorskip("distributed", reason="the extra [dask] is not installed")
    text = EXAMPLE.read_text().replace("[4, 6]", "[3, 2]")
    text = text.replace("{ start = 0.8, stop = 3.6, count = 29 }", "[1.5, 2.0, 2.5]")
    (tmp_path / "farm.toml").write_text(f"{text}\n[solver]\ntolerance = 0.5\n")
    settings = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=1, threads_per_worker=1, **settings) as cluster:
        address = cluster.scheduler_address
        done = cli("solve", tmp_path / "farm.toml", "-o", tmp_path / "farm.nc", "--scheduler", address)
    assert done.code == 0, done.err
    assert_same_coefficients(hydro.load_coefficients(tmp_path / "farm.nc"), six[1])
    assert sorted(path.name for path in tmp_path.iterdir()) == ["farm.nc", "farm.toml"]
