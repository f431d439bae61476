from pathlib import Path

import numpy as np
import pytest

import hydro
from hydro.coefficients.schema import with_variables
from hydro.figures.mathieu import ince_strutt_figure, threshold_figure
from hydro.figures.motions import dynamic_factor_figure, response_figure
from hydro.report.motions import motion_findings

CASE = """
[hull]
type = "tubes"
count = 3
radius = 0.4
length = 5.1
span = 1.8

[loading]
mass = 4371.07
center_of_gravity = [0, 0, 0.5896]
radii_of_gyration = [0.75, 1.3, 1.4]
"""


@pytest.fixture
def files(tmp_path, solved_reference):
    def write(more=""):
        (tmp_path / "case.toml").write_text(CASE + more)
        hydro.save_coefficients(solved_reference, tmp_path / "stored.nc")
        return tmp_path / "case.toml", "--coefficients", tmp_path / "stored.nc"

    return write


@pytest.mark.slow
def test_motions_as_json(cli, files):
    more = "[waves]\nomega = [0.5, 3.05]\n[motions.sea]\nsignificant_height = 0.1\npeak_period = 3\n"
    result = cli("motions", *files(more), "--json").json()
    assert result["natural_frequency"]["heave"]["omega"] == pytest.approx(3.00, abs=0.02)
    assert result["response"]["omega"] == [0.5, 3.05]
    assert result["response"]["amplitude"]["heave"][0][0] == pytest.approx(1, abs=0.01)
    assert result["random"]["significant_height"] == pytest.approx(0.1)
    roll = result["dynamic_factor"]["roll"]
    assert roll["computed"]["peak"] < roll["formula"]["peak"]
    assert result["findings"][0]["topic"] == "Resonant roll"


def test_motions_by_the_papers_as_tables(cli, files, tmp_path):
    run = cli("motions", files()[0], "--analytic", "--figure", tmp_path / "factor.svg")
    assert run.code == 0
    assert "3.695" in run.out
    assert "DANGER. Resonant roll: Nothing damps roll" in run.out
    assert "Wavelength (m)" in (tmp_path / "factor.svg").read_text()


def test_a_faulty_record_stops_the_command_before_it_solves(cli, files, tmp_path, monkeypatch):
    monkeypatch.delattr("hydro.bem.solve.solve_setup")
    (tmp_path / "decay.csv").write_text("time;roll\n0;1\n1;2\n2;1\n")
    run = cli("motions", files('[motions.damping]\nroll = { path = "decay.csv" }')[0])
    assert (run.code, run.out) == (2, "")
    assert "decay.csv: the unit of 'roll' is unclear" in run.err


def test_a_case_with_a_decay_record_runs_from_its_file(cli, files):
    record = (Path(__file__).parents[2] / "examples" / "roll-decay.csv").as_posix()
    run = cli(
        "motions", files(f'[motions.damping]\nroll = {{ path = "{record}" }}')[0], "--analytic", "--json"
    )
    fit = run.json()["viscous_damping"]["roll"]["decay"]
    assert (fit["omega"], fit["damping_ratio"]) == pytest.approx((3.5, 0.09), rel=0.02)  # as its title says


@pytest.mark.slow
def test_mathieu_of_a_case(cli, files):
    run = cli("mathieu", *files())
    assert run.code == 0
    assert "-0.71" in run.out
    assert "Parametric sump sizes" in run.out
    result = cli("mathieu", files()[0], "--analytic", "--json").json()
    assert result["stable"] is False
    assert result["roll"]["critical"]["zone"] == 1


@pytest.mark.parametrize(
    ("options", "stable", "rate"),
    [
        (["--a", "1", "--q", "0.02"], False, 0.01),
        (["--a", "1", "--q", "-0.02", "--damping", "0.03"], True, -0.02),
        (["--a", "9.1", "--q", "0.54"], True, 0),
        (["--a", "-4", "--q", "0"], False, 2),
    ],
)
def test_mathieu_of_a_point(cli, options, stable, rate):
    run = cli("mathieu", *options, "--json")
    assert (run.code, run.json()["stable"]) == (0, stable)
    assert run.json()["growth_rate"] == pytest.approx(rate, abs=2e-5)


@pytest.mark.parametrize(
    "options", [[], ["--a", "1"], ["case.toml", "--a", "1", "--q", "1"], ["--a", "nan", "--q", "1"]]
)
def test_mathieu_refuses_a_mixed_or_partial_question(cli, options):
    run = cli("mathieu", *options)
    assert (run.code, run.out) == (2, "")
    assert "give" in run.err


@pytest.mark.parametrize(("height", "level"), [(0.02, "ok"), (0.25, "caution"), (0.6, "danger")])
def test_the_verdict_on_resonance_follows_the_design_wave(reference_case, solved_reference, height, level):
    case = reference_case.replace({"motions.wave_height": height, "motions.dangerous_factor": 5})
    finding = motion_findings(hydro.seakeeping(solved_reference, case))[0]
    assert finding.level == level
    assert "21.9°" in finding.text


def test_a_gap_resonance_is_set_apart_from_the_verdict(reference_case, solved_reference):
    force = solved_reference["excitation_force"].values.copy()
    force[-1] *= 20
    gaps = {"excitation_force": force, "resonance_frequency": [4.4], "resonance_kind": ["gap"]}
    bare = solved_reference.drop_dims("resonance", errors="ignore")
    case = reference_case.replace({"motions.wave_height": 0.1})
    plain, peaked = (hydro.seakeeping(each, case) for each in (bare, with_variables(bare, gaps)))
    before, after = (each.dynamic_factor["roll"].computed for each in (plain, peaked))
    assert after.largest_angle_deg == pytest.approx(before.largest_angle_deg, rel=1e-3)
    assert after.gap_angle_deg == pytest.approx(
        20 * 0.05 * np.degrees(plain.response.amplitude["roll"][0, -1])
    )
    assert "water in the gaps" in motion_findings(peaked)[0].text


def test_a_capsized_pontoon_gets_no_margins(reference_case):
    case = reference_case.replace({"loading.center_of_gravity": [0, 0, 2.5]})
    with pytest.warns(hydro.HydroWarning, match="capsizes"):
        result = hydro.seakeeping(hydro.analytic_coefficients(case), case)
    (finding,) = motion_findings(result)
    assert (finding.level, result.capsized) == ("danger", True)


@pytest.mark.slow
def test_figures_show_the_results_on_labelled_axes(reference_case, solved_reference):
    motions = hydro.seakeeping(solved_reference, reference_case)
    parametric = hydro.parametric_stability(solved_reference, reference_case)
    factor, response = dynamic_factor_figure({"Open water": motions}), response_figure(motions)
    peak = motions.dynamic_factor["roll"].computed.peak
    assert np.nanmax(factor.axes[0].lines[0].get_ydata()) == pytest.approx(peak, rel=1e-12)
    assert [panel.get_title("left") for panel in response.axes[:2]] == [
        "Heave (m per m of wave amplitude)",
        "Roll (° per m of wave amplitude)",
    ]
    chart, heights = ince_strutt_figure(parametric), threshold_figure(parametric)
    a, q = chart.axes[0].lines[0].get_data()
    assert q[-1] / a[-1] == pytest.approx(parametric.roll.paper.slope)
    assert parametric.roll.easiest.height in heights.axes[0].lines[0].get_ydata()
