"""The hull in still water: its hydrostatics, righting lever, criteria, loads, flooding and water level."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING

from hydro.case.stability import Stability
from hydro.checks.at_rest import body_checks, righting_lever_checks, tank_checks
from hydro.checks.check import of_kind
from hydro.checks.conditions import with_conditions
from hydro.checks.stability import AssumedWindage, CriteriaPassed, FailedCriterion, Removals, stability_checks
from hydro.checks.water_levels import water_level_checks
from hydro.core.wording import NONE, rounded, significant
from hydro.mechanics.lines import Catenary
from hydro.report.blocks import Block, Picture, fold
from hydro.report.conditions import conditions_table, removal_table
from hydro.report.finding import Finding, worded
from hydro.report.standards import notes_by_standard, standard_findings
from hydro.report.text_table import QUANTITIES, TextTable, pass_or_fail
from hydro.safety.assessment import StabilityAssessment
from hydro.safety.criteria import Criterion
from hydro.safety.water_levels import LevelLimit, WaterLevels
from hydro.statics.assembly import Assembly
from hydro.statics.body import FloatingBody
from hydro.statics.booklet import CrossCurves, HydrostaticTable
from hydro.statics.flooding import COMPARTMENT, FLOAT, Flooding, in_words
from hydro.statics.hydrostatics import Hydrostatics
from hydro.statics.rest import Equilibrium, equilibrium_of
from hydro.statics.righting import RightingLever
from hydro.statics.situations import AT_REST
from hydro.statics.sizing import TubeSize

if TYPE_CHECKING:
    from hydro.report.analysis import Analysis

NO_COMPLIANCE = (
    "A criterion that names no standard is the papers' or the case's own. These checks are not a "
    "classification society's approval."
)

_MOST_FLOODINGS, _WORST_FLOODINGS = 36, 12  # rows; a longer table shows only the worst


def body_findings(assembly: Assembly, results: Mapping[str, Hydrostatics]) -> list[Finding]:
    return list(dict.fromkeys(worded(body_checks(assembly, results))))


def righting_lever_findings(result: RightingLever) -> list[Finding]:
    return worded(righting_lever_checks(result))


def stability_findings(result: StabilityAssessment) -> list[Finding]:
    checks = with_conditions([*stability_checks(result), *tank_checks(result.tanks_without_weight)], result)
    return [*worded(checks), *standard_findings(result.conditions)]


def remarks_on(result: StabilityAssessment) -> list[Finding]:
    """The findings on one loading condition that its table of criteria does not show."""
    checks = [*stability_checks(result), *tank_checks(result.tanks_without_weight)]
    remarks = []
    for check in checks:
        is_plain_pass = isinstance(check, CriteriaPassed) and check.level == "ok"
        if not is_plain_pass and not isinstance(check, FailedCriterion | Removals | AssumedWindage):
            remarks.append(check)
    return worded(remarks)


def removal_findings(result: StabilityAssessment) -> list[Finding]:
    return worded(of_kind(Removals, stability_checks(result)))


def criteria_table(criteria: Sequence[Criterion], *, with_notes: bool = True) -> TextTable:
    """Without `with_notes` the standards' notes do not stand under it, and their findings must follow."""
    rows = []
    for criterion in criteria:
        decimals = 4 if criterion.unit == "m·rad" else 3
        values = [rounded(value, decimals) for value in (criterion.margin, criterion.value, criterion.limit)]
        result = pass_or_fail(criterion.passed)
        rows.append([_criterion_label(criterion), result, *values, criterion.situation])
    header = ["Criterion", "Result", "Margin", "Value", "Limit", "Worst case"]
    note = f"A margin is positive on the safe side; a dash means that the pontoon is lost. {NO_COMPLIANCE}"
    if with_notes:
        for standard, notes in notes_by_standard(criteria).items():
            if notes:
                note += f" On {standard}: {' '.join(notes)}"
    return TextTable("Criteria", header, rows, note)


def _criterion_label(criterion: Criterion) -> str:
    label = criterion.title
    if criterion.unit:
        label += f" ({criterion.unit})"
    if criterion.standard is not None:
        label = f"{criterion.standard} {criterion.clause}: {label}"
    return label


def hydrostatics_table(result: Hydrostatics, body: str = "") -> TextTable:
    free_surface = [result.free_surface_transverse, result.free_surface_longitudinal]
    rows: list[list[object]] = [
        ["Mass (kg)", significant(result.mass, 6)],
        ["Displaced volume (m³)", result.volume],
        ["Waterplane area (m²)", result.waterplane_area],
        ["Draft, mean and deepest (m)", _joined([result.mean_draft, result.draft], 5)],
        ["Least freeboard (m)", rounded(result.freeboard, 5)],
        *_corner_rows(result),
        ["Heel and trim (°)", _joined([result.heel_deg, result.trim_deg], 3)],
        ["Reserve buoyancy, dry over wet volume", result.reserve_buoyancy],
        ["Centre of buoyancy, hull axes (m)", _joined(result.center_of_buoyancy, 5)],
        ["Centre of gravity, hull axes (m)", _joined(result.center_of_gravity, 5)],
        ["Least GM in this position (m)", rounded(result.gm_at_rest, 5)],
        ["BM across and along (m)", _joined([result.bm_transverse, result.bm_longitudinal], 5)],
        ["Free-surface loss across and along (m)", _joined(free_surface, 5)],
        ["GM across and along (m)", _joined([result.gm_transverse, result.gm_longitudinal], 5)],
    ]
    if result.pretension is not None:
        rows.insert(1, ["Pretension of the tether (N)", result.pretension])
    title = f"Hydrostatics of {body}" if body else "Hydrostatics"
    return TextTable(title, ["Quantity", "Value"], rows, "The last three rows are for an even keel.")


def _corner_rows(result: Hydrostatics) -> Iterator[list[object]]:
    if result.corners is not None and result.corner_freeboards is not None:
        for corner, height in zip(result.corners, result.corner_freeboards, strict=True):
            yield [f"Freeboard at x, y = {_joined(corner[:2], 2)} (m)", rounded(height, 5)]


def equilibrium_tables(rest: Equilibrium) -> Iterator[TextTable]:
    rows: list[list[object]] = [
        [
            name,
            _joined([at.x, at.y, at.z], 3),
            _joined([at.heel_deg, at.trim_deg], 2),
            rounded(at.heading_deg, 2),
        ]
        for name, at in rest.positions.items()
    ]
    header = ["Body", "Origin x, y, z (m)", "Heel and trim (°)", "Heading (°)"]
    yield TextTable("Position of rest", header, rows, "In water axes.")
    rows = [
        [
            name,
            *(
                rounded(force / 1000, 3)
                for force in (line.tension, line.horizontal, line.vertical, line.anchor_tension)
            ),
            rounded(line.share and 100 * line.share, 1),
        ]
        for name, line in rest.lines.items()
    ]
    header = ["Line", "At the hull", "Horizontal", "Upwards", "At the anchor", "Of its breaking load (%)"]
    yield TextTable("Tensions at rest (kN)", header, rows)
    rows = [
        [name, _joined(load[:3] / 1000, 3), _joined(load[3:] / 1000, 3)]
        for name, load in rest.joint_loads.items()
    ]
    header = ["Joint", "Force (kN)", "Moment (kN·m)"]
    yield TextTable("Loads in the joints at rest", header, rows, "On the first body, along x, y and z.")


def draft_table(table: HydrostaticTable) -> TextTable:
    columns = {
        "Draft (m)": table.draft,
        "Mass (kg)": table.mass,
        "Area (m²)": table.waterplane_area,
        "xB (m)": table.center_of_buoyancy[:, 0],
        "zB (m)": table.center_of_buoyancy[:, 2],
        "xF (m)": table.center_of_flotation[:, 0],
        "KMt (m)": table.km_transverse,
        "KMl (m)": table.km_longitudinal,
    }
    note = "B is the centre of buoyancy, and F the centre of the waterplane area."
    return TextTable.of_columns("Against draft", columns, note)


def size_table(size: TubeSize) -> TextTable:
    rows = [
        ("Length of each tube", size.length, "m"),
        ("Freeboard, to the tubes' top", size.freeboard, "m"),
        ("Draft", size.draft, "m"),
        ("Waterline breadth of one tube", size.waterline_breadth, "m"),
        ("Displaced volume", size.volume, "m³"),
    ]
    return TextTable("Tube size", QUANTITIES, rows, "This is buoyancy only; stability needs a case file.")


def lever_tables(result: RightingLever, curves: CrossCurves | None, every: int) -> Iterator[TextTable]:
    angle, other = ("Heel", "trim") if result.axis == "roll" else ("Pitch", "heel")
    columns = {
        f"{angle} (°)": result.heel_deg,
        "GZ (m)": result.gz.round(5),
        "Area from 0° (m·rad)": result.dynamic_lever.round(5),
        f"{other.title()} (°)": result.trim_deg.round(2),
    }
    freedom = "free" if result.free_trim else "fixed"
    title = f"Righting lever, {freedom} {other}"
    yield TextTable.of_columns(title, columns, every=every)
    labels = {
        "equilibrium_deg": "At rest (°)",
        "deck_edge_angle_deg": "Deck edge goes under (°)",
        "max_gz": "Largest lever (m)",
        "max_gz_angle_deg": "  at (°)",
        "area_to_max_gz": "Area to the largest lever (m·rad)",
        "vanishing_angle_deg": "Stability vanishes (°)",
        "area": "Area to the vanishing angle (m·rad)",
    }
    rows = [(text, getattr(result, key), getattr(result.negative_side, key)) for key, text in labels.items()]
    note = "Both areas start at the position of rest. The IMO's rule for pontoons limits the first."
    yield TextTable("Range of stability", ("", "Positive side", "Negative side"), rows, note)
    if curves:
        yield cross_curve_table(curves)


def cross_curve_table(curves: CrossCurves) -> TextTable:
    header = ("Angle (°)", *(f"{mass:g} kg" for mass in curves.mass))
    levers = zip(curves.heel_deg, *curves.kn.round(5), strict=True)
    return TextTable("Cross curves KN (m), at zero trim", header, levers)


def heeling_table(result: StabilityAssessment) -> TextTable:
    rows = []
    for heeling in result.heeling:
        axis = heeling.axis if heeling.axis_deg in (0, 90) else f"{heeling.axis_deg:.0f}° from x"
        angles = rounded(heeling.steady_heel_deg, 1), rounded(heeling.sudden_heel_deg, 1)
        freeboards = _joined([heeling.steady_freeboard, heeling.sudden_freeboard], 3)
        rows.append([heeling.load.capitalize(), axis, significant(heeling.moment), *angles, freeboards])
    header = ["Load", "Axis", "Moment (N·m)", "Steady (°)", "Sudden (°)", "Freeboard, steady and sudden (m)"]
    return TextTable(
        "Heeling loads",
        header,
        rows,
        "Each in the direction that comes nearest to a capsize. A dash: the pontoon is lost.",
    )


def flooding_table(floodings: Sequence[Flooding]) -> TextTable:
    is_loaded = any(not flooding.worst_situation.endswith(AT_REST) for flooding in floodings)
    header = ["Float", "At x, y (m)", "The pontoon", "Reserve", "Heel and trim (°)", "Freeboard (m)"]
    if len(floodings) == 1 and floodings[0].reserve_buoyancy == -1:
        floodings = []  # the only float, once flooded, leaves nothing to tabulate
    rows, notes = [], []
    if len(floodings) > _MOST_FLOODINGS:
        notes.append(f"These are the {_WORST_FLOODINGS} worst of {len(floodings)}.")
        floodings = sorted(floodings, key=_freeboard_left)[:_WORST_FLOODINGS]
    for flooding in floodings:
        row = [
            _flooded_part(flooding),
            _joined(flooding.position[:2], 2),
            flooding.outcome,
            rounded(flooding.reserve_buoyancy, 3),
            _joined([flooding.heel_deg, flooding.trim_deg], 1),
            rounded(flooding.freeboard, 3),
        ]
        if is_loaded and flooding.worst_outcome == "floats":
            row.append(rounded(flooding.worst_freeboard, 3))
        elif is_loaded:
            row.append(flooding.worst_outcome)
        rows.append(row)
    if is_loaded:
        header.append("With loads")
        notes.append(
            "The last column is the least freeboard under any of the loads. The others are without loads."
        )
    return TextTable("One float flooded", header, rows, " ".join(notes))


def _flooded_part(flooding: Flooding) -> str:
    if flooding.part == FLOAT:
        return flooding.name
    if flooding.part == COMPARTMENT:
        return f"{flooding.name}, part {flooding.compartment}"
    return in_words([flooding])


def _freeboard_left(flooding: Flooding) -> tuple[bool, bool, float]:
    """A key by which the worst flooding sorts first."""
    floats = flooding.worst_outcome == "floats"
    return floats, not flooding.heels_too_far, round(flooding.worst_freeboard or 0.0, 6)


def _joined(values: Iterable[float | None] | None, decimals: int) -> str:
    if values is None:
        return NONE
    return ", ".join(rounded(value, decimals) for value in values)


def stability_tables(result: StabilityAssessment) -> list[TextTable]:
    """The tables of the case as given, the criteria of conditions that fail or govern, and the overview."""
    tables = [
        criteria_table(result.criteria, with_notes=False),
        heeling_table(result),
        flooding_table(result.flooding),
        removal_table(result),
    ]
    if len(result.conditions) < 2:
        return tables
    as_given, *others = result.conditions
    tables = [of_condition(table, as_given.name) for table in tables]
    for condition in others:
        is_upright = condition.hydrostatics is not None and not condition.hydrostatics.capsized
        if is_upright and (not condition.passed or condition.name == result.governing):
            tables.append(of_condition(criteria_table(condition.criteria, with_notes=False), condition.name))
    return [*tables, conditions_table(result)]


def of_condition(table: TextTable, name: str) -> TextTable:
    return TextTable(f"{table.title} ({name})", table.header, table.rows, table.note)


def stability_blocks(analysis: "Analysis") -> Iterator[Block]:
    from hydro.figures.plans import plan_figure
    from hydro.figures.stability import righting_lever_figure

    yield station_picture(analysis.setup.body, analysis.case.stability)
    if analysis.righting_lever:
        caption = "At constant displacement, with free trim."
        yield Picture(partial(righting_lever_figure, analysis.righting_lever), "Righting lever", caption)
    if analysis.stability is not None:
        yield fold("Criteria, loads and flooding", _load_blocks(analysis.stability))
    yield fold("Hydrostatics", [hydrostatics_table(analysis.hydrostatics)])
    assembly = analysis.setup.assembly
    if assembly.is_tied:
        caption = "To scale, along the axes of the hull at rest."
        plan = Picture(partial(plan_figure, assembly), "Plan of the lines", caption)
        yield fold("Lines and forces", [plan, *equilibrium_tables(equilibrium_of(assembly))])


def station_picture(body: FloatingBody, settings: Stability) -> Picture:
    from hydro.figures.station import MOST_NUMBERED, station_figure

    caption = "To scale, in hull axes. The water and the ground are those through the middle of the hull."
    if body.loading and len(body.loading.parts) > MOST_NUMBERED:
        caption += f" The {MOST_NUMBERED} heaviest parts have their numbers in the list of parts."
    elif body.loading and body.loading.parts:
        caption += " The numbers are those of the list of parts."
    if body.condition.system.of_kind(Catenary):
        caption += " Lines are drawn straight."
    return Picture(partial(station_figure, body, settings), "General arrangement", caption)


def _load_blocks(result: StabilityAssessment) -> Iterator[Block]:
    from hydro.figures.stability import heeling_figure

    yield criteria_table(result.criteria)
    if figure := heeling_figure(result):
        caption = "A steady load heels it to where the levers cross. A sudden load heels it to equal areas."
        yield Picture(figure, "The heaviest load", caption)
    yield heeling_table(result)
    yield flooding_table(result.flooding)
    yield removal_table(result)


def water_level_findings(result: WaterLevels) -> list[Finding]:
    return worded(water_level_checks(result))


def water_level_tables(result: WaterLevels) -> list[TextTable]:
    ranges: list[list[object]] = []
    for name, ends in result.conditions.items():
        if ends is None:
            ranges.append([name, None, "", None, ""])
        else:
            ranges.append([name, *_end(ends[0]), *_end(ends[1])])
    header = ["Condition", "Lowest (m)", "Limited by", "Highest (m)", "Limited by"]
    note = "Levels count upwards from that of the case. A dash: no level was found that passes."
    aground = [
        [
            rounded(position.level, 2),
            *(rounded(angle, 1) for angle in (position.heel_deg, position.trim_deg)),
            rounded(position.freeboard, 3),
            rounded(position.reaction / 1000, 1),
        ]
        for position in result.grounding
        if not position.capsized
    ]
    columns = ["Level (m)", "Heel (°)", "Trim (°)", "Freeboard (m)", "On the bottom (kN)"]
    return [
        TextTable("Range of water level", header, ranges, note),
        TextTable("Aground, as the water falls", columns, aground, "As given, and without loads."),
    ]


def _end(limit: LevelLimit) -> list[object]:
    if math.isinf(limit.level):
        return ["any", ""]
    return [f"{limit.level:+.2f}", limit.criterion]
