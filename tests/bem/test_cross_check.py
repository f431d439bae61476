"""Capytaine's points: right by a closed form, silent on sound coefficients, and a caution on wrong ones."""

import numpy as np
import pytest
import xarray as xr
from scipy.special import h1vp

import hydro
from hydro.bem import cross_check
from hydro.bem.cross_check import capytaine_points
from hydro.checks.cross_check import cross_checks
from hydro.coefficients.netcdf import read_netcdf, write_netcdf
from hydro.coefficients.setup import Setup
from hydro.figures.coefficients import coefficients_figure, excitation_figure
from hydro.report.coefficients import cross_check_findings

pytestmark = pytest.mark.filterwarnings("ignore::hydro.HydroWarning")


@pytest.fixture(scope="module", autouse=True)
def coarser_meshes():
    """Their wider allowance only makes it harder to catch an error."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(cross_check, "_SECONDS", 0.7)
        yield


def checked(case):
    ours = hydro.solve(case.replace({"solver.tolerance": 0.1}))
    return ours, capytaine_points(Setup.of(case), ours)


def grid_of(case):
    """A dataset that has no values."""
    setup = Setup.of(case)
    coords = {
        "omega": setup.omega,
        "wave_direction": setup.headings,
        "radiating_dof": list(setup.assembly.modes.names),
    }
    return xr.Dataset({"excitation_force": np.nan, "rotation_center": ("xyz", np.zeros(3))}, coords)


@pytest.fixture(scope="module")
def box(barge):
    waves = {"omega": [1.0, 2.0, 2.8, 4.3], "headings_deg": [0, 15, 45, 90, 120, 135, 180]}
    return checked(barge.replace({"waves": waves, "solver.reference_point": [0.5, 0, -0.3]}))


def test_sound_coefficients_pass_below_the_irregular_frequency(box, tmp_path):
    ours, points = box
    assert points["omega"].values.tolist() == [1.0, 2.0, 2.8]
    write_netcdf(points, tmp_path / "points.nc")
    xr.testing.assert_identical(stored := read_netcdf(tmp_path / "points.nc"), points)
    [finding] = cross_check_findings(ours, stored)
    assert finding.level == "ok"
    assert "1, 2 and 2.8 rad/s" in finding.text and "The largest difference is" in finding.text
    with pytest.raises(hydro.InputError, match="other frequencies"):
        cross_checks(ours.isel(omega=[0]), points)


@pytest.mark.parametrize("name", ["added_mass", "radiation_damping", "excitation_force"])
@pytest.mark.parametrize("factor", [0.9, 1.1])
def test_an_error_of_a_tenth_in_one_mode_is_a_caution(box, name, factor):
    ours, points = box
    wrong = ours.assign({name: ours[name].where(ours["influenced_dof"] != "Heave", factor * ours[name])})
    [check] = cross_checks(wrong, points)
    assert (check.level, check.worst.name, check.worst.modes) == ("caution", name, ("Heave",))
    assert check.worst.difference == pytest.approx(0.1, abs=0.01)
    assert "heave, at" in cross_check_findings(wrong, points)[0].text


def test_a_piles_points_are_those_of_maccamy_and_fuchs_without_our_engine_and_repeat(monkeypatch):
    monkeypatch.setattr("hydro.bem.fast.engine.FastEngine.__init__", None)
    monkeypatch.setattr(cross_check, "_SECONDS", 0.3)
    pile = hydro.Case(
        hull={"type": "cylinder", "radius": 1, "height": 3},
        support={"type": "fixed", "draft": 2},
        water={"depth": 2},
        waves={"omega": [0.1, np.sqrt(9.81 * 0.5 * np.tanh(1))], "headings_deg": [0]},
    )
    setup, grid = Setup.of(pile), grid_of(pile)
    points, again = (capytaine_points(setup, grid) for _ in range(2))
    xr.testing.assert_identical(points, again)
    surge = points["excitation_force"].sel(influenced_dof="Surge").item()
    assert surge == pytest.approx(4 * 9810 * np.tanh(1) / 0.25 / h1vp(1, 0.5), rel=0.005)


@pytest.mark.slow
def test_two_bodies_with_gap_damping_and_their_figures(barge):
    own = {"hull": barge.hull, "loading": barge.loading}
    bodies = [own | {"name": "a", "position": [0, -1.5]}, own | {"name": "b", "position": [0, 1.5]}]
    waves = {"omega": [1.2], "headings_deg": [45]}
    ours, points = checked(
        hydro.Case(bodies=bodies, waves=waves, solver={"gap_damping": 0.05, "refine": False})
    )
    [finding] = cross_check_findings(ours, points)
    assert finding.level == "ok" and "no gap damping" in finding.text
    assert "radiation_damping" not in points
    [drawn] = excitation_figure({"Open water": ours}, points, "b").axes[2].containers
    assert drawn[0].get_ydata() == abs(points["excitation_force"].sel(influenced_dof="b__Sway")).item()
    with pytest.raises(hydro.InputError, match="choose from 'a', 'b'"):
        coefficients_figure({"Open water": ours}, points)


def test_round_bodies_are_checked_though_their_coarse_waterline_is_a_polygon():
    own = {
        "hull": {"type": "cylinder", "radius": 2, "height": 2},
        "loading": {"mass": 12000, "center_of_gravity": [0, 0, 0.5]},
    }
    bodies = [own | {"name": "a", "position": [0, -4]}, own | {"name": "b", "position": [0, 4]}]
    case = hydro.Case(bodies=bodies, waves={"omega": [1.0]})
    assert capytaine_points(Setup.of(case), grid_of(case)).attrs["panels"] > 0


def test_the_points_are_drawn_on_curves(box):
    ours, points = box
    [heave] = coefficients_figure({"Open water": ours}, points).axes[4].containers
    assert heave[0].get_ydata() == pytest.approx(ours["added_mass"][:3, 2, 2].values, rel=0.02)
    labels = excitation_figure({"Open water": ours}, points).axes[0].get_legend_handles_labels()[1]
    assert {"Capytaine", "Open water, towards 45°", "Open water, towards 135°"} <= set(labels)


def test_a_check_that_cannot_be_made_says_why(barge):
    own = {"hull": barge.hull, "loading": barge.loading}
    fleet = [own | {"name": f"b{n}", "position": [6 * n, n % 3], "heading_deg": n} for n in range(5)]
    for case, message in [
        (barge.replace({"waves.omega": [4.3]}), "None of the frequencies"),
        (barge.replace({"waves.omega": [0.1], "water.depth": 3}), "None of the frequencies"),
        (hydro.Case(bodies=fleet, waves={"omega": [1.0]}, water={"depth": 5}), "more than a few seconds"),
    ]:
        with pytest.raises(hydro.InputError, match=message):
            capytaine_points(Setup.of(case), grid_of(case))
    with pytest.raises(hydro.InputError, match="no sump walls"):
        capytaine_points(Setup.of(barge), grid_of(barge).assign_attrs(domain="sump"))


def test_sound_coefficients_pass_where_the_bottom_is_just_out_of_the_waves_reach():
    """At kh = 8.8 the bottom's image of a panel lay below Capytaine's table, and gave no added mass."""
    case = hydro.Case(
        hull={"type": "cylinder", "radius": 2, "height": 2},
        loading={"mass": 12000, "center_of_gravity": [0, 0, 0.5]},
        water={"depth": 30},
        waves={"omega": [1.7]},
    )
    (check,) = cross_checks(*checked(case))
    assert check.level == "ok" and check.worst.difference < 0.1
