"""Which tables each public result prints as. They are those of the commands, wherever one has them.

Each imports its tables when it is printed, so that printing the statics loads none of the solver's libraries.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import is_dataclass, replace
from typing import TYPE_CHECKING, Any

from hydro.report.finding import Finding
from hydro.report.printed.fields import fields_of, fields_table, one_line
from hydro.report.printed.layout import html_of, text_of
from hydro.report.text_table import QUANTITIES, TextTable

if TYPE_CHECKING:
    import hydro

_POINTS = 13  # of a curve
_COLUMNS = 7
_ALARMS_IN_FULL = 2


def as_text(result: Any) -> str:
    return text_of(_tables(result))


def as_html(result: Any) -> str:
    return html_of(_tables(result))


def as_repr(result: Any) -> str:
    """A part of a larger result takes one line, so that a list or a dict of such parts stays readable."""
    return as_text(result) if type(result).__name__ in _TABLES else one_line(result)


def _tables(result: Any) -> list[TextTable]:
    make = _TABLES.get(type(result).__name__)
    if make is None or make is _fields:
        return [fields_table(result)]
    tables = [table for table in make(result) if table.rows or not table.header]
    if is_dataclass(result):
        tables.append(_remark(f"Fields: {', '.join(fields_of(result))}."))
    return tables


def _remark(text: str) -> TextTable:
    return TextTable("", (), [], text)


def _alarms(findings: Iterable[Finding]) -> Iterator[TextTable]:
    """Tables are shortened and remarks are not, so that no danger is hidden."""
    findings, room = list(findings), _ALARMS_IN_FULL
    for level, label in (("danger", "DANGER"), ("caution", "Caution")):
        alarms = [finding for finding in findings if finding.level == level]
        for alarm in alarms[:room]:
            yield _remark(f"{label}. {alarm.topic}: {alarm.text}")
        topics = dict.fromkeys(alarm.topic for alarm in alarms[room:])
        if topics:
            yield _remark(f"{label}. Also: {'. '.join(topics)}.")
        room = max(room - len(alarms), 0)


def _left_out(reasons: dict[str, str]) -> Iterator[TextTable]:
    if reasons:
        yield _remark(f"Left out: {', '.join(reasons)}. The field left_out says why.")


def _fields(result: Any) -> Iterator[TextTable]:
    yield fields_table(result)


def _case(case: "hydro.Case") -> Iterator[TextTable]:
    from hydro.report.case import case_table, parts_table

    table = case_table(case)
    yield TextTable(f"Case: {case.name}", table.header, table.rows, table.note)
    yield parts_table(case)


def _hydrostatics(result: "hydro.Hydrostatics") -> Iterator[TextTable]:
    from hydro.report.statics import hydrostatics_table

    if result.capsized:
        yield _remark("DANGER: it capsizes in still water. This is its capsized position.")
    yield hydrostatics_table(result)


def _equilibrium(result: "hydro.Equilibrium") -> Iterator[TextTable]:
    from hydro.checks.at_rest import line_checks
    from hydro.report.finding import worded
    from hydro.report.statics import equilibrium_tables

    if not result.stable:
        yield _remark(f"DANGER: this position is unstable, mostly in {result.unstable_mode}.")
    yield from _alarms(worded(line_checks(result)))
    yield from equilibrium_tables(result)


def _drafts(result: "hydro.HydrostaticTable") -> Iterator[TextTable]:
    from hydro.report.statics import draft_table

    yield draft_table(result)


def _size(result: "hydro.TubeSize") -> Iterator[TextTable]:
    from hydro.report.statics import size_table

    yield size_table(result)


def _righting_lever(result: "hydro.RightingLever") -> Iterator[TextTable]:
    from hydro.report.statics import lever_tables

    every = math.ceil((len(result.heel_deg) - 1) / (_POINTS - 1)) or 1
    curve, *others = lever_tables(result, None, every)
    if every > 1:
        curve.note = f"The table shows {len(curve.rows)} of the {len(result.heel_deg)} angles."
    yield from (*others, curve)


def _cross_curves(result: "hydro.CrossCurves") -> Iterator[TextTable]:
    from hydro.report.statics import cross_curve_table

    table = cross_curve_table(replace(result, mass=result.mass[:_COLUMNS], kn=result.kn[:_COLUMNS]))
    if len(result.mass) > _COLUMNS:
        table.note = f"These are the first {_COLUMNS} of {len(result.mass)} masses."
    yield table


def _stability(result: "hydro.StabilityAssessment") -> Iterator[TextTable]:
    from hydro.report.conditions import conditions_table
    from hydro.report.statics import criteria_table, stability_findings

    yield from _alarms(stability_findings(result))
    if len(result.conditions) > 1:
        yield conditions_table(result)
    else:
        yield criteria_table(sorted(result.criteria, key=lambda criterion: criterion.passed))


def _lightest(result: "hydro.LightestHull") -> Iterator[TextTable]:
    from hydro.report.sweeps import lightest_findings, lightest_table

    yield from _alarms(lightest_findings(result))
    yield lightest_table(result)


def _water_levels(result: "hydro.WaterLevels") -> Iterator[TextTable]:
    from hydro.checks.water_levels import water_levels_in_words

    yield _remark(water_levels_in_words(result))


def _inclining(result: "hydro.IncliningTest") -> Iterator[TextTable]:
    from hydro.report.inclining_test import correction_table, inclining_findings, result_table

    yield from _alarms(inclining_findings(result))
    yield from (result_table(result), correction_table(result))


def _seakeeping(result: "hydro.Seakeeping") -> Iterator[TextTable]:
    from hydro.report.drift import slow_drift_tables
    from hydro.report.motions import dynamic_factor_table, motion_findings, natural_frequency_table

    yield from _alarms(motion_findings(result))
    yield from _left_out(result.left_out)
    yield from (natural_frequency_table(result), dynamic_factor_table(result))
    yield from slow_drift_tables(result.slow_drift)


def _parametric(result: "hydro.ParametricStability") -> Iterator[TextTable]:
    from hydro.report.parametric import parametric_findings, stiffness_table, threshold_table

    yield from _alarms(parametric_findings(result))
    yield from _left_out(result.left_out)
    yield from (stiffness_table(result), threshold_table(result))


def _comparison(result: "hydro.Comparison") -> Iterator[TextTable]:
    from hydro.report.comparison import comparison_tables, deviation_table

    yield comparison_tables(result)[0]
    if result.deviations:
        yield deviation_table(result)
    if result.remarks:
        yield _remark(" ".join(result.remarks))


def _fender(result: "hydro.Fender") -> Iterator[TextTable]:
    from hydro.report.fender import fender_tables

    yield next(fender_tables(result))
    rows = [(run.label, run.force.max() / 1e3, run.final_speed, run.final_energy) for run in result.berthings]
    yield TextTable("Berthings", ("", "Peak force (kN)", "Final speed (m/s)", "Energy left (J)"), rows)


def _mesh(mesh: "hydro.Mesh") -> Iterator[TextTable]:
    yield TextTable(
        "Mesh",
        QUANTITIES,
        [
            ("Panels", len(mesh), ""),
            ("Vertices", len(mesh.vertices), ""),
            ("Area", float(mesh.areas.sum()), "m²"),
        ],
    )


def _panels(panels: "hydro.Panels") -> Iterator[TextTable]:
    rows = [
        ("Wetted panels of the whole hull", panels.count, ""),
        ("Panels of the whole lid", panels.copies * len(panels.lid), ""),
        ("Wetted area", panels.copies * float(panels.hull.areas.sum()), "m²"),
        ("Plane of symmetry at x", panels.mirror_x, "m"),
        ("Plane of symmetry at y", panels.mirror_y, "m"),
    ]
    yield TextTable("Panels", QUANTITIES, rows, "With a plane of symmetry, each mesh holds one side of it.")


def _export(result: "hydro.Export") -> Iterator[TextTable]:
    from hydro.report.export import settings_table

    yield TextTable("Files written", ("",), ([name] for name in result.files), result.state_space or "")
    yield settings_table(result.settings)


# By name, since importing every class would load every library.
_TABLES: dict[str, Callable[[Any], Iterator[TextTable]]] = {
    "Case": _case,
    "Hydrostatics": _hydrostatics,
    "Equilibrium": _equilibrium,
    "HydrostaticTable": _drafts,
    "TubeSize": _size,
    "LightestHull": _lightest,
    "RightingLever": _righting_lever,
    "CrossCurves": _cross_curves,
    "StabilityAssessment": _stability,
    "WaterLevels": _water_levels,
    "IncliningTest": _inclining,
    "Seakeeping": _seakeeping,
    "ParametricStability": _parametric,
    "Comparison": _comparison,
    "DecayFit": _fields,
    "Fender": _fender,
    "Mesh": _mesh,
    "Panels": _panels,
    "Export": _export,
}
