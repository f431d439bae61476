"""The stability calculation: one HTML file to print, sign and hand in."""

import datetime
import hashlib
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from hydro.case.standards import RuleSet
from hydro.case.title_block import TitleBlock
from hydro.checks.conditions import verdict_in_words
from hydro.checks.stability import NOT_ASSESSED
from hydro.core.arrays import Floats
from hydro.core.version import __version__
from hydro.core.wording import NONE, fixed, listed, with_unit
from hydro.figures.stability import capsizing_figure
from hydro.report.blocks import Block, Findings, Picture
from hydro.report.conditions import conditions_table
from hydro.report.finding import Finding
from hydro.report.markup import image_source, page_environment
from hydro.report.standards import notes_by_standard, standard_verdict
from hydro.report.statics import of_condition, remarks_on, removal_findings, station_picture
from hydro.report.text_table import TextTable, pass_or_fail
from hydro.safety import criteria as names
from hydro.safety.assessment import ConditionAssessment, StabilityAssessment
from hydro.safety.calm_water import CalmWater
from hydro.safety.criteria import Criterion
from hydro.safety.levels import Level
from hydro.statics.capsizing import Capsizing, is_restrained
from hydro.statics.hydrostatics import Hydrostatics
from hydro.statics.situations import WIND, CaseLoads
from hydro.statics.steady_loads import buoyant_deck, curves_at_rest

_HEELS_DEG = (0, 5, 10, 15, 20, 25, 30, 40, 50, 60, 70, 80, 90)
_DECIMALS = {"m": 3, "°": 1, "m·rad": 4, "": 2}  # any other unit takes whole numbers
_OF_THE_CASE = (names.RESERVE, names.GM, names.HEEL, names.FREEBOARD, names.FLOATS, names.FLOODING)
_FAR = 100  # a larger ratio of energies is that of a load which hardly moves the hull


@dataclass(frozen=True, eq=False)
class ConditionResults:
    """The results of one loading condition.

    changes: from the case as given, in words. calm, stability: None if it has no floating position.
    """

    result: ConditionAssessment
    changes: str
    calm: CalmWater | None
    stability: StabilityAssessment | None


@dataclass(frozen=True, eq=False)
class Calculation:
    """All that the calculation shows.

    conditions: the case as given first. standards: those of all conditions, by their names.
    inputs: the tables of the case. files: the SHA-256 of each file that was read, the case file first.
    """

    name: str
    title_block: TitleBlock
    result: StabilityAssessment
    conditions: Sequence[ConditionResults]
    standards: dict[str, RuleSet]
    inputs: Sequence[TextTable]
    files: dict[Path, str]
    warnings: Sequence[str]

    @property
    def checksum(self) -> str:
        """The SHA-256 of the files' checksums, one to a line. It does not depend on where the files lie."""
        return hashlib.sha256("".join(f"{digest}\n" for digest in self.files.values()).encode()).hexdigest()


@dataclass(frozen=True)
class _Standard:
    """A standard with its verdict. The notes are by their numbers, which run through all the standards."""

    rules: RuleSet
    level: Level
    verdict: str
    notes: dict[int, str]


@dataclass(frozen=True)
class _Page:
    """The page of one loading condition. Its `opening` stays on one sheet with its heading."""

    result: ConditionAssessment
    opening: list[Block]
    levers: list[Block]
    criteria: list[Block]
    remarks: Findings


def render_calculation(calculation: Calculation) -> str:
    result, as_given = calculation.result, calculation.conditions[0].calm
    assert as_given is not None
    standards = list(_standards(calculation))
    marks = {(own.rules.name, note): number for own in standards for number, note in own.notes.items()}
    template = page_environment(image_source).get_template("calculation.html")
    pages = [_page(condition, marks) for condition in calculation.conditions]
    drawing = _drawing(as_given, calculation.conditions)
    return template.render(
        calculation=calculation,
        block=calculation.title_block,
        date=calculation.title_block.date or datetime.date.today().isoformat(),
        version=__version__,
        verdict=_verdict(result),
        overview=conditions_table(result, least=1),
        rules=sources_table(calculation.standards.values()),
        remarks=Findings([*_cautions(pages), *removal_findings(result)]),
        standards=standards,
        warnings=[_without_folders(warning, calculation.files) for warning in calculation.warnings],
        drawing=drawing,
        files=_files_table(calculation.files),
        pages=pages,
    )


def _verdict(result: StabilityAssessment) -> str:
    if len(result.conditions) > 1:
        return verdict_in_words(result)
    failed = [criterion.name for criterion in result.criteria if not criterion.passed]
    if failed:
        return (
            f"The pontoon does not meet {len(failed)} of the {len(result.criteria)} criteria in still water."
        )
    return f"The pontoon meets all {len(result.criteria)} criteria in still water."


def _cautions(pages: Sequence[_Page]) -> list[Finding]:
    """One finding for each topic with a caution, since whoever signs the first page must see them."""
    conditions: dict[str, list[str]] = {}
    for page in pages:
        for finding in page.remarks.items:
            if finding.level == "caution":
                conditions.setdefault(finding.topic, []).append(repr(page.result.name))
    text = "Read the caution under {}."
    return [Finding("caution", topic, text.format(listed(names))) for topic, names in conditions.items()]


def _drawing(as_given: CalmWater, conditions: Sequence[ConditionResults]) -> Picture:
    """The drawing of the case as given. A davit is on board even if it lifts in only one condition."""
    settings, caption = as_given.limits, ""
    for condition in conditions:
        if settings.lift is None and condition.calm and condition.calm.limits.lift:
            settings = settings.model_copy(update={"lift": condition.calm.limits.lift})
            caption = f" The davit is that of {condition.result.name!r}."
    picture = station_picture(as_given.bodies.assembly.bodies[0], settings)
    return replace(picture, caption=picture.caption + caption)


def _standards(calculation: Calculation) -> Iterator[_Standard]:
    conditions, count = calculation.result.conditions, 0
    notes = notes_by_standard(criterion for condition in conditions for criterion in condition.criteria)
    for name, rules in calculation.standards.items():
        if name in notes:
            yield _Standard(
                rules, *standard_verdict(name, conditions), dict(enumerate(notes[name], count + 1))
            )
            count += len(notes[name])
        else:
            yield _Standard(rules, "caution", "It is not checked, as it applies in no condition.", {})


def _files_table(files: dict[Path, str]) -> TextTable:
    rows = [[path.name, digest] for path, digest in files.items()]
    note = "The checksum of the inputs is the SHA-256 of this column, with a line feed after each entry."
    return TextTable("Files that were read", ["File", "SHA-256"], rows, note)


def _without_folders(text: str, files: dict[Path, str]) -> str:
    """A calculation is passed on, and where its files lay is no business of its readers."""
    for path in files:
        text = re.sub(rf"(?<!\S)(?:/|[A-Za-z]:\\)[^:]*?(?={re.escape(path.name)})", "", text)
    return text


def _page(condition: ConditionResults, marks: dict[tuple[str, str], int]) -> _Page:
    result, calm, statics = condition.result, condition.calm, condition.result.hydrostatics
    opening: list[Block] = [condition.changes]
    if calm is None or statics is None or condition.stability is None:
        text = f"The pontoon {NOT_ASSESSED[result.criteria[0].name]}. {result.problem}"
        opening.append(Findings([Finding("danger", "Floating position", text)]))
        return _Page(result, opening, [], [], Findings([]))
    if statics.capsized:
        text = "The pontoon capsizes without any load. The table gives the position that it ends in."
        opening.append(Findings([Finding("danger", "Floating position", text)]))
    opening.append(position_table(statics))
    curves = curves_at_rest(calm.bodies)
    caption = "Without loads, at constant displacement and with free trim."
    if is_restrained(calm.bodies.conditions[0]):
        caption += " Lines and moorings give no help: their pull stays as it is before the hull heels."
    opening.append(Picture(partial(capsizing_figure, curves), "Righting lever", caption))
    levers: list[Block] = [of_condition(lever_table(curves), result.name)]
    if any(curve.is_afloat for curve in curves):
        levers.append(range_table(curves, buoyant_deck(calm.bodies)))
    remarks = []
    if not statics.capsized:
        remarks = [*_windage(calm.bodies.loads), *remarks_on(condition.stability)]
    criteria = of_condition(clause_table(result.criteria, marks), result.name)
    return _Page(result, opening, levers, [criteria], Findings(remarks))


def _windage(loads: CaseLoads) -> list[Finding]:
    """A note on the area in the wind, if that follows from the parts' outlines and so is no input."""
    sides = [loads.wind_area(loads.axis_deg + turn) for turn in (90, 0)]
    if loads.windage is None or sides[0] is None or sides[1] is None:
        return []
    across, along = (f"{side.area:.2f} m² at {side.height:.2f} m" for side in sides if side)
    text = f"The outlines give {across} above the water across the hull, and {along} along it."
    return [Finding("note", "Area in the wind", text)]


def position_table(statics: Hydrostatics) -> TextTable:
    """The floating position, in two columns to save paper."""
    rows = [
        ("Mass (kg)", fixed(statics.mass, 0)),
        ("Centre of gravity x, y, z (m)", _numbers(statics.center_of_gravity, 3)),
        ("Centre of buoyancy x, y, z (m)", _numbers(statics.center_of_buoyancy, 3)),
        ("GM across and along, even keel (m)", _numbers([statics.gm_transverse, statics.gm_longitudinal], 3)),
        ("Free-surface loss in that GM (m)", _numbers(_free_surface(statics), 3)),
        ("Draft, mean and deepest (m)", _numbers([statics.mean_draft, statics.draft], 3)),
        ("Heel and trim (°)", _numbers([statics.heel_deg, statics.trim_deg], 2)),
        ("Least freeboard (m)", fixed(statics.freeboard, 3)),
        ("Freeboard at the corners (m)", _numbers(statics.corner_freeboards, 3)),
        ("Least GM in this position (m)", fixed(statics.gm_at_rest, 3)),
    ]
    note = ""
    if statics.corners is not None:
        corners = " ".join(f"[{_numbers(corner[:2], 2)}]" for corner in statics.corners)
        note = f"The corners are at x, y = {corners} m."
    half = len(rows) // 2
    cells = [[*left, *right] for left, right in zip(rows[:half], rows[half:], strict=True)]
    return TextTable("Floating position at rest, without loads", ["Quantity", "Value"] * 2, cells, note)


def lever_table(curves: Sequence[Capsizing]) -> TextTable:
    rows = [[curve.way, *(_lever(curve, degrees) for degrees in _HEELS_DEG)] for curve in curves]
    return TextTable(
        "Righting lever GZ in metres", ["Heel", *(f"{degrees}°" for degrees in _HEELS_DEG)], rows
    )


def range_table(curves: Sequence[Capsizing], deck: Floats) -> TextTable:
    header = [
        "Direction",
        "At rest (°)",
        "Deck edge under (°)",
        "Largest lever (m)",
        "At (°)",
        "Area to it (m·rad)",
        "Curve ends (°)",
    ]
    rows = [_range_row(curve, deck) for curve in curves if curve.is_afloat]
    note = "A curve ends where its lever vanishes or an opening goes under."
    if any(curve.turns_away for curve in curves):
        note += (
            " Where the hull turns away, it trims about the other axis and goes over in another direction."
        )
    return TextTable("Range of stability", header, rows, note)


def _range_row(curve: Capsizing, deck: Floats) -> list[str]:
    end = _degrees(curve.end)
    if curve.turns_away:
        end += ", turns away"
    return [
        curve.way,
        _degrees(curve.start),
        _degrees(curve.wet_from(deck, curve.end)),
        fixed(curve.lever(curve.peak), 3),
        _degrees(curve.peak),
        fixed(curve.area(curve.start, curve.peak), 4),
        end,
    ]


def clause_table(criteria: Iterable[Criterion], marks: dict[tuple[str, str], int]) -> TextTable:
    """The criteria with their clauses. `marks` has the number of each note, by its standard and its text."""
    rows = []
    for criterion in criteria:
        title = criterion.title
        if criterion.name == names.FLOODING:
            title += f", {criterion.unit} that fail"
        value, limit = _value_and_limit(criterion)
        sign = "≥" if criterion.is_least else "≤"
        result = pass_or_fail(criterion.passed)
        notes = _runs(sorted(marks[criterion.standard or "", note] for note in criterion.notes))
        rows.append([_clause(criterion), title, f"{sign} {limit}", value, result, criterion.situation, notes])
    header = ["Clause", "Criterion", "Limit", "Value", "Result", "Worst case", "Notes"]
    if not any(row[-1] for row in rows):
        return TextTable("Criteria", header[:-1], [row[:-1] for row in rows])
    return TextTable("Criteria", header, rows, "The notes stand in the summary.")


def _clause(criterion: Criterion) -> str:
    if criterion.standard is not None:
        return f"{criterion.standard} {criterion.clause}"
    if criterion.name in _OF_THE_CASE:
        return "Case"
    return "General"


def sources_table(rule_sets: Iterable[RuleSet]) -> TextTable:
    rows = []
    for rules in rule_sets:
        sources = dict.fromkeys(rule.source or rules.source or "" for rule in rules.rules)
        if rules.wind is not None:
            wind = f"{rules.wind.pressure:g} Pa × {rules.wind.drag_coefficient:g}"
        elif any(WIND in rule.loads for rule in rules.rules):
            wind = "The case's"
        else:
            wind = "None"
        rows.append([rules.name, wind, "; ".join(sources)])
    return TextTable("Sources of the rules", ["Standard", "Wind", "Its limits were read in"], rows)


def _value_and_limit(criterion: Criterion) -> tuple[str, str]:
    """Both come with their unit, and with enough digits that a failure never looks like a tie."""
    value, limit, unit = criterion.value, criterion.limit, criterion.unit
    decimals, is_ratio = _DECIMALS.get(unit, 0), unit == ""
    if criterion.name == names.FLOODING:  # a count, whose unit stands in its title
        unit, decimals, is_ratio = "", 0, False
    while not criterion.passed and decimals < 10 and fixed(value, decimals) == fixed(limit, decimals):
        decimals += 1
    if value is None:
        shown = "lost"
    elif is_ratio and limit < _FAR < value:
        shown = f"> {_FAR}"
    else:
        shown = with_unit(fixed(value, decimals), unit)
    return shown, with_unit(fixed(limit, decimals), unit)


def _runs(numbers: list[int]) -> str:
    """Write 1, 2, 3 and 6 as "1–3, 6"."""
    firsts = [number for number in numbers if number - 1 not in numbers]
    lasts = [number for number in numbers if number + 1 not in numbers]
    runs = []
    for first, last in zip(firsts, lasts, strict=True):
        if first == last:
            runs.append(f"{first}")
        else:
            runs.append(f"{first}–{last}")
    return ", ".join(runs)


def _lever(curve: Capsizing, degrees: float) -> str:
    heel = math.radians(degrees)
    return fixed(curve.lever(heel), 3) if curve.shows(heel) else NONE


def _free_surface(statics: Hydrostatics) -> list[float]:
    return [statics.free_surface_transverse, statics.free_surface_longitudinal]


def _degrees(heel: float | None) -> str:
    if heel is None:
        return NONE
    return fixed(math.degrees(heel), 1)


def _numbers(values: Iterable[float | None] | None, decimals: int) -> str:
    if values is None:
        return NONE
    return ", ".join(fixed(value, decimals) for value in values)
