import json
import math
import pickle
import re
from pathlib import Path

import meshio
import pytest

import hydro
from hydro.api import run as run_module
from hydro.case.hulls.box import Box
from hydro.geometry.clipping import clip
from hydro.mesh_files.write import write_mesh

pytestmark = pytest.mark.filterwarnings("ignore::hydro.HydroWarning")

BARGE = """
hull = { type = "box", length = 4, width = 2, height = 2 }
loading = { mass = 8000, center_of_gravity = [0, 0, 0.5] }
waves.omega = [1.0]
solver.tolerance = 0.5
"""


def summary_in(folder):
    return json.loads((folder / "summary.json").read_text(encoding="utf-8"), parse_constant=pytest.fail)


def page_in(folder):
    return re.sub(
        r'(?s)src="data:[^"]*"|<script[ >].*?</script>',
        "",
        (folder / "report.html").read_text(encoding="utf-8"),
    )


def sections_in(folder):
    return re.findall(r'<section id="(\w+)"', page_in(folder))


def folds_in(folder):
    return re.findall(r"<summary>(.*?)</summary>", page_in(folder))


@pytest.fixture
def barge(tmp_path):
    (tmp_path / "barge.toml").write_text(BARGE)
    return tmp_path / "barge.toml"


@pytest.fixture
def undrawn(without_pictures, without_half_damping, without_supplement):
    """The figures and the supplement are most of a coarse run's time, and `results` has them covered."""


@pytest.fixture
def no_solver(monkeypatch):
    monkeypatch.setattr("hydro.bem.solve._refined", lambda *_: pytest.fail("it began to solve"))


def test_four_files_that_agree(results, case):
    assert sorted(path.name for path in results.iterdir()) == [
        "coefficients.nc",
        "hull.vtu",
        "report.html",
        "summary.json",
    ]
    summary, coefficients = summary_in(results), hydro.load_coefficients(results / "coefficients.nc")
    assert coefficients.omega.values.tolist() == [1.0, 3.0]
    assert summary["name"] == coefficients.attrs["name"] == case.name
    assert summary["hydrostatics"]["volume"] == pytest.approx(1.2)
    heave = summary["comparison"]["natural_frequency"]["heave"]
    waterplane = 2 * 0.8 * 2.4  # the tubes float within 2 mm of their axes
    assert heave["analytic"] == pytest.approx(math.sqrt(9810 * waterplane / 2400), rel=1e-4)
    assert summary["motions"]["natural_frequency"]["heave"]["omega"] == pytest.approx(heave["bem"])
    assert f"{heave['bem']:.2f}"[:3] in page_in(results)


def test_a_run_is_checked_by_capytaine_and_gives_the_pressures_at_the_worst_roll(results):
    summary, pressures = summary_in(results), meshio.read(results / "hull.vtu").cell_data
    assert summary["cross_check"]["level"] == "ok" and summary["omitted"] == {}
    assert 0 < summary["cross_check"]["difference"] < summary["cross_check"]["explained"]
    assert "Check by Capytaine" in page_in(results)
    assert pressures["heading_deg"][0][0] % 180 == 90
    assert pressures["omega_rad_s"][0][0] == pytest.approx(
        summary["motions"]["natural_frequency"]["roll"]["omega"], rel=0.1
    )
    assert [load["waves"] for load in summary["mean_loads"]] == ["design wave", "random sea"]


def test_a_failed_criterion_leads_the_summary_and_the_page_with_its_margin(results):
    summary = summary_in(results)
    (failed,) = (each for each in summary["criteria"] if not each["passed"])
    assert failed["margin"] == pytest.approx(summary["hydrostatics"]["gm_at_rest"] - 2.0)
    assert summary["verdict"]["level"] == summary["findings"][0]["level"] == "danger"
    assert summary["verdict"]["headline"].startswith("Danger: its metacentric height is too small")
    top, page = page_in(results).split("<nav")
    assert f"{failed['value']:.3g} m, at least 2" in top and f"{int(200 / failed['value'])} %" in top
    assert "FAILED" in page and f"{failed['margin']:.3f}".rstrip("0") in page
    for danger in ("Resonant roll", "Parametric roll", "Random waves", "Heeling loads", "Motion in time"):
        assert f"<strong>{danger}.</strong>" in page


def test_every_section_is_there_and_resonances_are_labelled(results):
    expected = "warnings stability motions papers coefficients case"
    assert {"Parametric roll and pitch", "Mean drift", "Your simulation"} < set(folds_in(results))
    assert sections_in(results) == expected.split() and summary_in(results)["left_out"] == {}
    assert {each["kind"] for each in summary_in(results)["coefficients"]["resonances"]} == {"gap"}


@pytest.mark.slow
def test_what_a_case_cannot_have_is_left_out_with_its_reason(cli, barge, tmp_path, undrawn):
    result = cli("run", barge, "-o", tmp_path / "out", "--json", "--no-limits")
    summary = summary_in(tmp_path / "out")
    assert result.code == 0 and result.json() == summary
    assert summary["motions"] is None and "radii_of_gyration" in page_in(tmp_path / "out")
    # All that was checked is passed, but the motions were not checked.
    assert summary["verdict"]["level"] == "caution" and "Left out: motions" in summary["verdict"]["headline"]
    assert summary["comparison"]["added_mass"]["heave"]["analytic"] == pytest.approx(8000)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("inertia", "options"),
    [(", radii_of_gyration = [1, 1, 1]", ["--no-limits"]), ("", [])],
    ids=["with its inertia", "with limits at rest"],
)
def test_a_pontoon_that_capsizes_is_a_result(cli, barge, tmp_path, undrawn, inertia, options):
    barge.write_text(BARGE.replace("0.5] }", f"1.6]{inertia} }}"))
    result = cli("run", barge, "-o", tmp_path, *options)
    assert result.code == 0 and "DANGER" in result.out
    assert "capsizes" in next(iter(summary_in(tmp_path)["left_out"].values()))
    assert not {"motions", "papers"} & set(sections_in(tmp_path))


def test_the_statics_are_printed_before_the_solve(cli, barge, tmp_path, monkeypatch):
    def fail(*_):
        raise hydro.ConvergenceError("no solve")

    monkeypatch.setattr("hydro.bem.solve._refined", fail)
    result = cli("run", barge, "-o", tmp_path)
    # KB + BM - KG = 0.5 + 2² / 12 - 0.5
    assert result.code == 1 and "draft of 1.000 m" in result.out and "0.333 m" in result.out
    assert cli("run", barge, "-o", tmp_path, "--json").out == ""


@pytest.mark.slow
def test_the_end_is_short_and_verbose_gives_the_rest(cli, barge, tmp_path, undrawn, capsys):
    end = cli("run", barge, "-o", tmp_path, "--no-limits").out.split("\n\n")[-1].splitlines()
    assert len(end) <= 16 and max(map(len, end[:-1])) <= 80
    assert {"Verdict", "Limits", "Papers", "Left out", "Report"} <= {line[:10].strip() for line in end}
    stored = tmp_path / "coefficients.nc"
    verbose = cli("run", barge, "-o", tmp_path, "--no-limits", "--coefficients", stored, "--verbose")
    summary = hydro.run(barge, tmp_path, coefficients=stored, limits=False)
    assert capsys.readouterr().out == ""
    for text in (*(each["text"] for each in summary["findings"]), *summary["left_out"].values()):
        assert "".join(text.split()) in "".join(verbose.out.split())
    assert end[0] in repr(summary) and repr(summary).count("\n") < 40
    assert json.loads(json.dumps(summary)) == summary == summary_in(tmp_path)
    assert repr(pickle.loads(pickle.dumps(summary))) == repr(summary)
    assert summary["comparison"]["added_mass"]["Heave"]["analytic"] == pytest.approx(8000)


@pytest.mark.slow
def test_a_wetted_mesh_without_loading(tmp_path, undrawn):
    write_mesh(clip(Box(length=4, width=2, height=2).floats()[0], 2, 1.0), tmp_path / "wet.stl")
    hull = {"type": "mesh", "path": tmp_path / "wet.stl", "waterline": 1.0}
    summary = hydro.run(hydro.Case(hull=hull, waves={"omega": [1.0]}, solver={"tolerance": 0.5}), tmp_path)
    assert summary["hydrostatics"]["volume"] == pytest.approx(8) and summary["criteria"] is None
    assert "topsides" in summary["left_out"]["Righting lever"]
    assert "wet.stl" in page_in(tmp_path) and str(tmp_path) not in page_in(tmp_path)


@pytest.mark.slow
def test_a_sump_has_its_section_and_three_sources_side_by_side(barge, tmp_path, undrawn, few_sump_sizes):
    changes = {
        "water.depth": 2,
        "sump": {"length": 9, "width": 5},
        "loading.radii_of_gyration": [0.7, 1.1, 1.2],
    }
    summary = hydro.run(hydro.load_case(barge).replace(changes), tmp_path, limits=False)
    assert "The sump" in folds_in(tmp_path) and summary["left_out"] == {}
    assert re.search(r">Papers</th>.*>Open water</th>.*>Sump</th>", page_in(tmp_path))
    assert "sloshing" in {each["kind"] for each in summary["coefficients"]["resonances"]}
    first = summary["comparison"]["sump"]["sides"]["roll"]["sloshing_frequencies"][0]
    assert first == pytest.approx(math.sqrt(9.81 * math.pi / 5 * math.tanh(2 * math.pi / 5)))


@pytest.mark.slow
def test_stored_coefficients_spare_the_solve(results, case, tmp_path, undrawn, no_solver):
    stored = hydro.load_coefficients(results / "coefficients.nc")
    summary = hydro.run(case, tmp_path, coefficients=stored, limits=False)
    # Two frequencies below the resonances say nothing of them, and the verdict must not be a clean one.
    assert summary["motions"]["natural_frequency"]["roll"] is None
    assert "outside the coefficients" in summary["left_out"]["Parametric stability"]


@pytest.mark.parametrize("obstacle", ["out", "out/summary.json/"])
def test_an_output_that_cannot_be_written_is_refused_before_the_solve(
    cli, barge, tmp_path, no_solver, obstacle
):
    (tmp_path / obstacle).mkdir(parents=True) if obstacle.endswith("/") else (tmp_path / obstacle).touch()
    result = cli("run", barge, "-o", tmp_path / "out")
    assert result.code == 2 and "give" in result.err


def test_a_missing_decay_record_is_refused_before_the_solve(case, tmp_path, no_solver):
    with pytest.raises(hydro.InputError, match="no such file"):
        hydro.run(case.replace({"motions.damping.pitch.path": str(tmp_path / "decay.csv")}), tmp_path / "out")
    assert not list(tmp_path.iterdir())


@pytest.mark.slow
def test_a_full_disk_at_the_last_file_leaves_all_three_older_ones(barge, tmp_path, undrawn, monkeypatch):
    older = {name: f"the older {name}" for name in run_module.FILES}
    (tmp_path / "out").mkdir()
    for name, text in older.items():
        (tmp_path / "out" / name).write_text(text)
    write_text = Path.write_text

    def fail_on_the_page(path, *arguments, **options):
        if path.suffix == ".html":
            raise OSError(28, "No space left on device")
        return write_text(path, *arguments, **options)

    monkeypatch.setattr(Path, "write_text", fail_on_the_page)
    with pytest.raises(hydro.InputError, match=r"report\.html cannot be written \(No space"):
        hydro.run(hydro.load_case(barge), tmp_path / "out", limits=False)
    assert {path.name: path.read_text() for path in (tmp_path / "out").iterdir()} == older


def test_a_summary_of_format_version_1_has_only_keys_that_are_still_written(results):
    def paths(value, start=""):
        if isinstance(value, list):
            return set().union(*(paths(each, start) for each in value))
        if not isinstance(value, dict):
            return set()
        return {
            path for key, each in value.items() for path in (f"{start}.{key}", *paths(each, f"{start}.{key}"))
        }

    # Each of its lists is cut to one entry.
    sample = json.loads((Path(__file__).parents[1] / "data" / "summary_v1.json").read_text(encoding="utf-8"))
    assert sample["format_version"] == summary_in(results)["format_version"] == 1
    assert paths(sample) <= paths(summary_in(results))


def test_the_papers_formulas_never_make_a_pontoon_safe(barge, tmp_path, undrawn):
    case = hydro.load_case(barge)
    summary = hydro.run(case, tmp_path, coefficients=hydro.analytic_coefficients(case), limits=False)
    assert "the papers' formulas" in summary["left_out"]["The computed forces of the water"]
