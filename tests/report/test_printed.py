"""Results print as short tables, and the end of a run hides nothing."""

import dataclasses
import json
import pickle
import subprocess
import sys
from types import SimpleNamespace

import numpy as np
import pytest

import hydro
from hydro.core.plain import to_plain
from hydro.core.results import Printed
from hydro.report.analysis import Analysis, Supplement
from hydro.report.finding import Finding
from hydro.report.printed.dicts import Summary
from hydro.report.printed.fields import meanings_of_fields
from hydro.report.printed.results import _TABLES
from hydro.report.terminal import conclusion_table, lines_of
from hydro.safety.limits import Limits

pytestmark = pytest.mark.filterwarnings("ignore::hydro.HydroWarning")


def parts_of(result):
    if dataclasses.is_dataclass(result):
        yield result
        result = [getattr(result, field.name) for field in dataclasses.fields(result)]
    if isinstance(result, dict | list | tuple):
        for each in result.values() if isinstance(result, dict) else result:
            yield from parts_of(each)


def check_short(result):
    lines = str(result).splitlines()
    assert len(lines) <= 40 and max(map(len, lines)) <= 80 and len(repr(result)) < 3300
    assert "<table>" in result._repr_html_()


@pytest.mark.slow
def test_every_result_and_each_of_its_parts_is_short(barge, tmp_path):
    sea = {"significant_height": 0.1, "peak_period": 3}
    case = barge.replace(
        {
            "waves": {},
            "motions.sea": sea,
            "motions.damping": {"roll": {"ratio": 0.05}, "pitch": {"ratio": 0.05}, "heave": {"ratio": 0.05}},
            "stability.wind.moment": 300,
        }
    )
    dataset = hydro.analytic_coefficients(case)
    results = [
        hydro.hydrostatics(case),
        hydro.hydrostatic_table(case, np.linspace(0.1, 1.9, 100)),
        hydro.righting_lever(case),
        hydro.cross_curves(case, np.linspace(1000, 9000, 12), heel_deg=[10, 20]),
        hydro.stability(case),
        hydro.size_tubes(mass=4000, radius=0.4, count=3),
        hydro.panel_mesh(case, resolution=1),
        hydro.seakeeping(dataset, case),
        hydro.parametric_stability(dataset, case),
        hydro.compare(case, dataset, causes=False),
        hydro.export_coefficients(dataset, tmp_path / "tables", to="wamit"),
        hydro.design_fender(mass=1e6, speed=0.1, stroke=0.5, bore=1, discharge_coefficient=1, speed_ratio=9),
    ]
    for part in {type(each): each for each in parts_of(results)}.values():
        check_short(part)
    for part in parts_of(results):
        for entries in vars(part).values():
            if isinstance(entries, dict) and "roll" in entries:
                assert entries["ROLL"] is entries["roll"]
    assert "rows are not shown" in str(results[1]) and "first 7 of 12" in str(results[3])
    assert "0.33333" in repr(results[0])  # GM = 2² / 12
    copy = pickle.loads(pickle.dumps(results[7]))
    assert to_plain(copy) == to_plain(results[7]) and copy.dynamic_factor["Roll"].computed


RESULTS = [
    member
    for name in hydro.__all__
    if dataclasses.is_dataclass(member := getattr(hydro, name)) and name != "Loft"  # a user builds that one
]


def test_every_public_class_of_result_prints_a_table():
    for kind in (*RESULTS, hydro.Case):
        assert (kind.__repr__, kind.__str__) == (Printed.__repr__, Printed.__str__), kind


def test_a_result_has_a_table_of_its_own_or_the_manuals_meaning_of_each_field():
    meanings = meanings_of_fields()
    assert set(meanings) <= {kind.__name__ for kind in RESULTS}
    for kind in RESULTS:
        if kind.__name__ not in meanings:
            assert kind.__name__ in _TABLES
            continue
        assert list(meanings[kind.__name__]) == [field.name for field in dataclasses.fields(kind)]
        words = " ".join(kind.__doc__.split())
        assert [meaning for meaning in meanings[kind.__name__].values() if meaning not in words] == []


def test_a_part_explains_its_fields_and_the_dict_stays_a_dict(reference):
    found = hydro.natural_frequencies(
        hydro.analytic_coefficients(reference), reference.replace({"motions.held": ["roll"]})
    )
    check_short(found)
    assert "3.695" in repr(found) and "A dash" in repr(found)
    assert "rad/s" in str(found["heave"]) and "\n" not in repr(found["heave"])
    assert isinstance(found, dict) and pickle.loads(pickle.dumps(found)) == found == dict(found)
    assert json.loads(json.dumps(found, default=dataclasses.asdict))["roll"] is None


def test_a_summary_takes_a_mode_in_either_case_at_any_depth():
    summary = Summary({"runs": [{"largest": {"roll_deg": 3.0}}], "name": {"a": 1}})
    assert summary["runs"][0]["largest"]["Roll_deg"] == 3.0 and "A" not in summary["name"]
    assert pickle.loads(pickle.dumps(summary)) == summary


def test_a_failure_leads_the_table(barge):
    assert str(hydro.stability(barge.replace({"stability.min_gm": 2}))).startswith("DANGER")
    assert str(hydro.hydrostatics(barge.replace({"loading.center_of_gravity.3": 1.6}))).startswith("DANGER")


@pytest.mark.slow
def test_a_large_case_is_short_and_its_text_stays_text(case, hostile_text):
    items = [{"name": f"{hostile_text[1]}\n\x1b[2J", "mass": 1, "position": [0, 0, 0.5]}] * 60
    large = case.replace({"loading.items": items})
    check_short(large)
    assert "<script" not in large._repr_html_() and "<img" not in large._repr_html_()
    assert "&lt;script&gt;" in large._repr_html_() and "\x1b" not in str(large)


@pytest.mark.slow
def test_printing_the_statics_loads_no_heavy_library():
    script = """
import sys, hydro
case = hydro.Case(hull=dict(type="box", length=4, width=2, height=2),
                  loading=dict(mass=8000, center_of_gravity=[0, 0, 0.5]))
assert "Draft" in repr(hydro.hydrostatics(case)) and "[hull]" in repr(case)
print(sorted({"xarray", "matplotlib"} & set(sys.modules)))
"""
    assert (
        subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stdout.strip()
        == b"[]"
    )


def conclusion(barge, findings=(), **parts):
    analysis = Analysis(case=barge, setup=None, hydrostatics=None, source="Open water", **parts)
    verdict = SimpleNamespace(
        headline="A headline.", safety=findings, accuracy=[], advice=[], not_checked=["hose"]
    )
    return lines_of(conclusion_table(analysis, verdict))


def test_the_end_of_a_run_names_all_that_is_wrong_however_much_it_is(barge):
    long = "Some words. " * 25
    levels = {"danger": 9, "caution": 7, "ok": 5}
    findings = [Finding(level, f"{level}{n}", long) for level, count in levels.items() for n in range(count)]
    lines = conclusion(
        barge,
        findings,
        left_out={f"omission{n}": long for n in range(3)},
        supplement=Supplement(omitted={"omission3": long}),
        warnings=tuple(f"warning{n}. {long}" for n in range(4)),
    )
    text = " ".join(lines)
    for kind, count in {"danger": 9, "caution": 7, "omission": 4, "warning": 4}.items():
        assert all(f"{kind}{n}" in text for n in range(count))
    assert "hose" in text and "ok0" not in text and len(lines) <= 15


@pytest.mark.slow
def test_a_printed_caution_says_what_happens():
    text = " ".join(str(hydro.stability("examples/pontoon.toml")).split())
    assert "Caution. One float flooded: The pontoon capsizes if float 1, 2 or 3 floods" in text


def test_a_limit_of_zero_is_not_taken_for_no_limit(barge):
    keys = dict.fromkeys(("wave_height", "payload", "center_of_gravity_z"), "")
    text = " ".join(
        " ".join(conclusion(barge, limits=Limits(0.0, 120.0, None, None, None, None, keys))).split()
    )
    assert "spare payload 120 kg" in text
    assert "No value is safe for the highest wave or highest centre of gravity" in text
    assert "still water only" in " ".join(
        " ".join(conclusion(barge, limits=Limits(None, 1.0, None, None, 0.0, None, keys))).split()
    )


def test_a_reason_that_several_omissions_share_is_given_once(barge):
    reasons = {"Drift": "No solve.", "Motions": "No inertia.", "Pressures": "No solve."}
    text = " ".join(conclusion(barge, left_out=reasons))
    assert "Drift; Pressures: No solve." in text and text.count("No solve") == 1 and "No inertia" in text
