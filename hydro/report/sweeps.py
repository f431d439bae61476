"""The designs of a sweep, and the lightest hull."""

from collections.abc import Iterator

from hydro.checks.stability import NOT_ASSESSED, subject_of
from hydro.core.wording import listed, significant
from hydro.report.finding import Finding
from hydro.report.text_table import TextTable
from hydro.sweeps.file import Design
from hydro.sweeps.lightest import LightestHull

_VERDICTS = {True: "met", False: "FAILED", None: None}

_NOTABLE = 0.005  # m, of the growth of the hull
_EDGES = (
    ("ends", "further out", "further in"),
    ("sides", "further out", "further in"),
    ("top", "higher", "lower"),
)


def design_table(designs: list[Design], total: int, statics_only: bool) -> TextTable:
    keys = [key.replace(".", ".\n").replace("_", "_\n") for key in designs[0].values]  # for narrow columns
    header = [*keys, "Draft (m)", "GM (m)", "Heave (rad/s)", "Roll (rad/s)", "Pitch (rad/s)", "Limits"]
    rows = [[*row.values.values(), row.draft, row.gm, *row.natural, _VERDICTS[row.passed]] for row in designs]
    if statics_only:
        header = [*keys, "Mass (kg)", "Draft (m)", "GM (m)", "Limits"]
        rows = [[*row.values.values(), row.mass, row.draft, row.gm, _VERDICTS[row.passed]] for row in designs]
    title = "Designs" if total == len(designs) else f"The first {len(designs)} designs"
    return TextTable(title, header, rows)


def lightest_table(result: LightestHull) -> TextTable:
    rows = [[key, f"{value:.12g}", result.steps.get(key)] for key, value in result.values.items()]
    rows.append(["Mass afloat (kg)", significant(result.mass, 5), None])
    title = "The lightest hull that passes"
    if not result.passed:
        title = "No hull passes; the heaviest that was tried"
    return TextTable(
        title, ["Key", "Value", "Step of the search"], rows, f"Designs that were tried: {result.tried}."
    )


def lightest_findings(result: LightestHull) -> list[Finding]:
    if not result.passed:
        return [_none_passes(result)]
    return list(_findings(result))


def _findings(result: LightestHull) -> Iterator[Finding]:
    criterion = result.criterion
    text = (
        f"The governing condition is {result.governing!r}, by {subject_of(criterion)} ({criterion.situation})"
    )
    if criterion.spare is not None:
        text += f", with {significant(100 * criterion.spare, 2)} % to spare"
    yield Finding("note", "Criteria", f"{text}. The hull has only the margins that your limits give it.")
    if result.at_an_end:
        text = f"The search ends at the end of the range of {listed(list(result.at_an_end))}."
        yield Finding("note", "Ranges", f"{text} A wider range may hold a lighter hull.")
    moves = []
    for growth, (edge, more, less) in zip(result.growth, _EDGES, strict=True):
        if abs(growth) >= _NOTABLE:
            way = more if growth > 0 else less
            moves.append(f"its {edge} {abs(growth):.3f} m {way}")
    if moves and result.moves_parts:
        text = (
            "The parts, the loads and the lines were moved with it. Their masses and sizes stayed the same."
        )
        yield Finding("note", "Parts", f"This hull has {listed(moves)}. {text}")
    elif moves:
        text = (
            "The parts and the loads were not moved with it, so it may be less safe than it seems. Move them "
            "and check it again, or size it with --move-parts."
        )
        yield Finding("caution", "Parts", f"This hull has {listed(moves)}. {text}")
    yield Finding(
        "note", "Not checked", "This is for still water. Use `hydro run` to judge that hull in waves."
    )


def _none_passes(result: LightestHull) -> Finding:
    criterion = result.criterion
    cause = f"fails {subject_of(criterion)} ({criterion.situation})."
    if criterion.name in NOT_ASSESSED:
        cause = f"{NOT_ASSESSED[criterion.name]}: {criterion.situation}"
    text = f"No design that was tried passes. In the condition {result.governing!r}, the heaviest one {cause}"
    return Finding("danger", "Sizing", f"{text} Widen the ranges, or vary another key.")
