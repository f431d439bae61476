import json

import pytest

import hydro

pytestmark = pytest.mark.filterwarnings("ignore::hydro.HydroWarning")

CASE = hydro.Case(
    hull={"type": "box", "length": 4, "width": 2, "height": 1},
    loading={"mass": 4000, "center_of_gravity": [0, 0, 0.7], "radii_of_gyration": [0.7, 1.1, 1.2]},
    stability={"wind": {"moment": 3000}},
    motions={"wave_height": 0.4, "damping": {mode: {"ratio": 0.1} for mode in ("heave", "roll", "pitch")}},
    waves={"omega": [1.0, 2.0], "headings_deg": [90]},
    solver={"tolerance": 0.5, "cross_check": False},
)


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("limits")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("hydro.report.page._image_source", lambda figure: "data:,")
        hydro.run(CASE, folder)
        hydro.run(CASE, folder / "again", coefficients=folder / "coefficients.nc")
    return folder, json.loads((folder / "summary.json").read_text(encoding="utf-8"))


@pytest.mark.slow
def test_the_saved_coefficients_give_the_same_report_and_keep_what_was_asked_for(results):
    folder, _ = results
    for name in ("summary.json", "report.html"):
        assert (folder / name).read_bytes() == (folder / "again" / name).read_bytes()
    saved = hydro.load_coefficients(folder / "coefficients.nc")
    assert (saved.omega.values.tolist(), saved.sizes["wave_direction"]) == ([1.0, 2.0], 1)


@pytest.mark.parametrize(
    ("limit", "key"),
    [
        ("wave_height", "motions.wave_height"),
        ("wind_moment", "stability.wind.moment"),
        ("center_of_gravity_z", "loading.center_of_gravity.3"),
    ],
)
@pytest.mark.slow
@pytest.mark.usefixtures("without_thresholds")
def test_a_limit_is_safe_and_a_little_more_is_not(results, judge, limit, key):
    value = results[1]["limits"][limit]
    at, beyond = (judge(CASE.replace({key: each * value})) for each in (1, 1.1))
    assert (at.level != "danger", beyond.level) == (True, "danger")


@pytest.mark.slow
def test_the_highest_centre_of_gravity_counts_the_waves(results):
    summary = results[1]
    assert summary["verdict"]["level"] == "danger" and summary["stability"]["passed"]
    assert summary["limits"]["center_of_gravity_z"] < 0.7 < summary["stability"]["highest_center_of_gravity"]
    assert summary["limits"]["payload"] == 0


@pytest.mark.slow
@pytest.mark.usefixtures("without_thresholds")
def test_each_remedy_cures_the_pontoon_when_it_is_solved_again(results, judge):
    remedies = {each["key"]: each["new"] for each in results[1]["remedies"] if each["is_complete"]}
    assert {"center_of_gravity_z", "hull.width"} <= set(remedies)
    for key in set(remedies) - {"center_of_gravity_z"}:
        assert judge(CASE.replace({key: remedies[key]})).level != "danger"


@pytest.mark.slow
@pytest.mark.usefixtures("without_pictures", "without_supplement")
def test_the_spare_payload_and_the_compartments_of_a_pontoon_without_motions(tmp_path):
    loading = {"mass": 4000, "center_of_gravity": [0, 0, 0.3]}
    case = CASE.replace({"loading": loading, "stability": {"min_reserve_buoyancy": 0.6}})
    summary = hydro.run(case, tmp_path)
    assert 0.98 * 1000 <= summary["limits"]["payload"] <= 8000 / 1.6 - 4000
    (remedy,) = summary["remedies"]
    for count, passes in ((remedy["new"], True), (remedy["new"] - 1, False)):
        divided = case.replace({"hull.compartments": count, "stability.survive_flooding": True})
        assert hydro.stability(divided).passed == passes


@pytest.mark.slow
@pytest.mark.usefixtures("without_pictures", "without_supplement")
def test_the_remedy_of_more_compartments_counts_their_steel(tmp_path):
    """The reserve is just enough without bulkheads. Each weighs 7850 × 0.01 × 2 = 157 kg."""
    loading = {"mass": 500, "center_of_gravity": [0, 0, 0.2], "items_on_top": True}
    case = CASE.replace({"loading": loading | {"items": [{"shape": "hull", "wall_thickness": 0.01}]}})
    least = 0.99 * hydro.hydrostatics(case).reserve_buoyancy
    case = case.replace({"stability": {"min_reserve_buoyancy": least, "survive_flooding": True}})
    (remedy,) = hydro.run(case, tmp_path)["remedies"]
    criteria = hydro.stability(case.replace({"hull.compartments": remedy["new"]})).criteria
    assert [each.name for each in criteria if not each.passed] == ["Reserve buoyancy"]
    assert not remedy["is_complete"]
    assert "With the mass of those bulkheads" in (tmp_path / "report.html").read_text(encoding="utf-8")
