"""A run judges each loading condition as a run of that condition alone does."""

import json

import numpy as np
import pytest
from pytest import approx

import hydro
from hydro.api import cache
from hydro.bem import solve
from hydro.statics.body import floating_body

pytestmark = pytest.mark.filterwarnings("ignore::hydro.HydroWarning")

CONDITIONS = [
    {"name": "operating"},
    {"name": "No. 2 <crew>", "stability": {"people": {"count": 1, "position": [0, 0.5, 2.5]}}},
    {"name": "low water", "water_level": -2.92},
]


@pytest.fixture(scope="module")
def case(barge):
    damping = {mode: {"ratio": 0.1} for mode in ("heave", "roll", "pitch")}
    return barge.replace(
        {"water.depth": 4, "motions": {"wave_height": 0.1, "damping": damping}, "conditions": CONDITIONS}
    )


@pytest.fixture(scope="module")
def run(case, tmp_path_factory):
    folder, solves, solve_setup = tmp_path_factory.mktemp("run"), [], solve.solve_setup
    with pytest.MonkeyPatch.context() as patch:
        for step in ("add_cross_check", "add_drift_and_pressure", "_add_comparison"):
            patch.setattr(f"hydro.api.analysis.{step}", lambda *given: None)
        patch.setattr("hydro.checks.review.damping_checks", lambda *given: [])
        patch.setattr("hydro.api.analysis.parametric_stability_of", lambda *given: None)
        patch.setattr("hydro.report.page._image_source", lambda figure: "data:,")
        patch.setattr(solve, "solve_setup", lambda setup: solves.append(setup) or solve_setup(setup))
        summary = hydro.run(case, folder, limits=False)
        yield summary, folder, [setup.domain.water.depth for setup in solves]


@pytest.mark.slow
def test_a_condition_that_passes_at_rest_and_strikes_in_waves_decides_the_verdict(run):
    summary, folder, _ = run
    assert summary["stability"]["passed"]
    assert [each["level"] == "danger" for each in summary["conditions"]] == [False, False, True]
    assert (summary["verdict"]["level"], summary["governing"]) == ("danger", "low water")
    assert summary["verdict"]["headline"].startswith(
        "Danger in the condition 'low water': it strikes the bottom"
    )
    assert json.loads((folder / "summary.json").read_text())["conditions"] == summary["conditions"]
    page = (folder / "report.html").read_text()
    assert "At rest and in motion" in page and "No. 2 &lt;crew&gt;" in page and "<crew>" not in page


def test_only_another_level_needs_another_solve(run):
    assert [depth for depth in run[2] if depth != 4] == approx([1.08]) and run[2].count(4) <= 1


@pytest.mark.parametrize("number", [1, 2])
@pytest.mark.slow
def test_each_is_judged_as_it_is_alone(case, run, number, tmp_path):
    alone = hydro.run(case.in_condition(CONDITIONS[number]["name"]), tmp_path, limits=False)
    used = [
        {(each["event"], each["boundary"]): min(each["used"], 1) for each in part["utilisations"]}
        for part in (run[0]["conditions"][number], alone)
    ]
    assert used[0] and used[0] == approx(used[1], rel=0.02)


@pytest.mark.slow
def test_the_stored_file_gives_the_same_verdict(case, run, tmp_path):
    again = hydro.run(case, tmp_path, coefficients=run[1] / "coefficients.nc", limits=False)
    assert again["conditions"] == run[0]["conditions"]


@pytest.mark.slow
def test_a_condition_without_its_solve_is_left_out_and_not_passed(case, run, tmp_path):
    other = case.replace({"conditions.3.water_level": -1})
    summary = hydro.run(other, tmp_path, coefficients=run[1] / "coefficients.nc", limits=False)
    assert "Loads and waves together (low water)" in summary["left_out"]
    assert summary["conditions"][2]["level"] == summary["verdict"]["level"] == "caution"


def test_the_coefficients_of_a_shared_solve_are_within_the_tolerance(barge):
    tolerance = 0.04
    case = barge.replace({"solver.tolerance": 0.01})
    deeper = case.replace({"loading.mass": 8000 * (1 + cache._SHARED_DRAFT * tolerance)})
    assert floating_body(deeper).draft == approx(1.004)
    own, other = hydro.solve(case), hydro.solve(deeper)
    for name in ("added_mass", "radiation_damping"):
        values, changed = (np.einsum("wii->wi", each[name].values) for each in (own, other))
        assert (np.abs(changed - values) <= tolerance * np.abs(values).max(axis=0)).all()


@pytest.mark.slow
@pytest.mark.usefixtures("without_pictures", "without_supplement")
def test_limits_say_which_condition_they_are_for(barge, tmp_path):
    lost = {"name": "top load", "items": [{"mass": 3000, "position": [0, 0.3, 4]}]}
    case = barge.replace({"loading.radii_of_gyration": None, "conditions": [lost]})
    summary = hydro.run(case, tmp_path)
    assert summary["verdict"]["headline"].startswith("Danger in the condition 'top load': it cannot stay")
    advice = {each["topic"]: each["text"] for each in summary["findings"]}
    assert advice["Limits"].startswith("This is for 'as given' only")
    assert advice["Remedy"].startswith("None was sought for 'top load'")
    assert [condition["has_limits"] for condition in summary["conditions"]] == [True, False]
    assert "This is for 'as given' only" in " ".join(str(summary).split())
