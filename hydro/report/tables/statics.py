"""The pontoon in still water."""

from collections.abc import Iterable

from hydro.report.digits import NONE, significant
from hydro.report.findings.statics import NO_COMPLIANCE
from hydro.report.tables.text_table import TextTable
from hydro.safety.assessment import StabilityAssessment
from hydro.statics.hydrostatics import Hydrostatics


def criteria_table(result: StabilityAssessment) -> TextTable:
    rows = [
        [
            f"{each.name} ({each.unit})" if each.unit else each.name,
            "passed" if each.passed else "FAILED",
            *(_rounded(value, 3) for value in (each.margin, each.value, each.limit)),
            each.situation,
        ]
        for each in result.criteria
    ]
    header = ["Criterion", "Result", "Margin", "Value", "Limit", "Worst case"]
    note = f"A margin is positive on the safe side; a dash means that the pontoon is lost. {NO_COMPLIANCE}"
    return TextTable("Criteria", header, rows, note)


def hydrostatics_table(result: Hydrostatics) -> TextTable:
    rows = [
        ["Mass (kg)", significant(result.mass, 6)],
        ["Displaced volume (m³)", significant(result.volume)],
        ["Waterplane area (m²)", significant(result.waterplane_area)],
        ["Draft and freeboard (m)", _joined([result.draft, result.freeboard], 3)],
        ["Heel and trim (°)", _joined([result.heel_deg, result.trim_deg], 2)],
        ["Reserve buoyancy, dry over wet volume", significant(result.reserve_buoyancy, 3)],
        ["Centre of buoyancy, hull axes (m)", _joined(result.center_of_buoyancy, 3)],
        ["Centre of gravity, hull axes (m)", _joined(result.center_of_gravity, 3)],
        ["BM across and along (m)", _joined([result.bm_transverse, result.bm_longitudinal], 3)],
        ["GM across and along (m)", _joined([result.gm_transverse, result.gm_longitudinal], 3)],
    ]
    return TextTable("Hydrostatics", ["Quantity", "Value"], rows)


def heeling_table(result: StabilityAssessment) -> TextTable:
    rows = [
        [
            each.load.capitalize(),
            each.axis,
            significant(each.moment),
            *(_rounded(angle, 1) for angle in (each.steady_heel_deg, each.sudden_heel_deg)),
            _joined([each.steady_freeboard, each.sudden_freeboard], 3),
        ]
        for each in result.heeling
    ]
    header = ["Load", "Axis", "Moment (N·m)", "Steady (°)", "Sudden (°)", "Freeboard, steady and sudden (m)"]
    return TextTable(
        "Heeling loads", header, rows, "Each in its worst direction. A dash: the pontoon is lost."
    )


def flooding_table(result: StabilityAssessment) -> TextTable:
    rows = [
        [
            str(each.number),
            _joined(each.position[:2], 2),
            each.outcome,
            _joined([each.heel_deg, each.trim_deg], 1),
            _rounded(each.freeboard, 3),
        ]
        for each in result.flooding
        if len(result.flooding) > 1
    ]
    header = ["Float", "At x, y (m)", "The pontoon", "Heel and trim (°)", "Freeboard (m)"]
    return TextTable("One float flooded", header, rows)


def _rounded(value: float | None, decimals: int) -> str:
    return NONE if value is None else significant(round(value, decimals))


def _joined(values: Iterable[float | None] | None, decimals: int) -> str:
    return NONE if values is None else ", ".join(_rounded(value, decimals) for value in values)
