"""An inclining test: its result, its moves, and the corrections to the case."""

import json
from collections.abc import Iterator

import numpy as np

from hydro.core.wording import NONE, listed, rounded, significant, with_error
from hydro.report.finding import Finding
from hydro.report.text_table import TextTable
from hydro.statics.inclining_test import LISTED_MASS_ERROR, LISTED_PLACE_ERROR, UNKNOWNS, IncliningTest

_NOTABLY_HELD = 0.02  # of the stiffness
_FAR_FROM_LIST = 0.2  # of the listed mass
_ROUGH = 0.1  # the error of GM, as a share of it
_ASSUMED = {
    "mass": f"the mass (to {2 * LISTED_MASS_ERROR:.0%})",
    "x": f"the centre's x (to {2 * LISTED_PLACE_ERROR:.0%} of the length)",
    "y": f"the centre's y (to {2 * LISTED_PLACE_ERROR:.0%} of the width)",
}


def inclining_findings(result: IncliningTest) -> list[Finding]:
    findings = []
    if not result.is_consistent:
        move, gauge = result.worst_reading
        text = (
            f"They do not fit together, and scatter {significant(result.scatter, 2)} times as much as their "
            f"errors allow. The worst is {result.gauges[gauge].rpartition(' ')[0]} in move "
            f"{result.moves[move]!r}. Check the weights and their places. Look for loose water, a taut line "
            "or wind. The ranges are widened, but such a cause can still put the truth outside them."
        )
        findings.append(Finding("caution", "Readings", text))
    if result.scatter is None:
        text = "There are no more of them than unknowns, so a wrong one cannot show. Add further moves."
        findings.append(Finding("caution", "Readings", text))
    if result.assumed:
        text = (
            f"The readings do not give {listed([_ASSUMED[name] for name in result.assumed])}. For that, the "
            "case is trusted so far, and the other results depend on it. Read the freeboard at three corners "
            "or more."
        )
        findings.append(Finding("caution", "Not measured", text))
    share = result.mass / result.listed_mass - 1
    if abs(share) > _FAR_FROM_LIST:
        way = "more" if share > 0 else "less"
        text = (
            f"It is {abs(share):.0%} {way} than in the case, which is unusual. "
            "Check the heights of the points where the freeboards were read. Look for water in the floats."
        )
        findings.append(Finding("caution", "Mass", text))
    if result.held_by_lines > _NOTABLY_HELD:
        text = (
            f"The lines and forces give {result.held_by_lines:.0%} of the stiffness. They are counted as the "
            "case has them, and the ranges leave out any error in them. Slacken them for the test if you can."
        )
        findings.append(Finding("caution", "Lines", text))
    if result.gm_error > _ROUGH * abs(result.gm):
        swing = max(np.ptp(result.heel_deg), np.ptp(result.trim_deg))
        text = (
            f"The metacentric height is known only to {result.gm_error:.2g} m. The moves inclined the "
            f"pontoon over {swing:.1f}°. Heavier weights or finer readings would narrow the range."
        )
        findings.append(Finding("caution", "Accuracy", text))
    return [*findings, _comparison(result)]


def _comparison(result: IncliningTest) -> Finding:
    added = result.mass - result.listed_mass
    rise = result.center_of_gravity[2] - result.listed_center_of_gravity[2]
    highest = result.center_of_gravity[2] + result.center_of_gravity_error[2]
    way = "higher" if rise > 0 else "lower"
    text = f"The centre of gravity is {abs(rise):.3f} m {way} than in the case"
    if "mass" not in result.assumed:
        way = "heavier" if added > 0 else "lighter"
        text += f", and the pontoon is {abs(added):.0f} kg {way}"
    text += f". Check that the pontoon is safe with its centre of gravity up to z = {highest:.3f} m."
    differs = abs(rise) > result.center_of_gravity_error[2]
    if differs and rise < 0:
        text += (
            " A lower centre is on the unsafe side if the test is wrong. A line that pulls, a hose, or test "
            "weights that are lighter than stated would have the same effect."
        )
    return Finding("caution" if differs else "note", "The list", text)


def corrections_as_toml(result: IncliningTest) -> str:
    lines = ["# For the case file. If [loading] gives the totals, also set items_on_top = true there."]
    for item in result.corrections:
        lines += ["[[loading.items]]", *(f"{key} = {json.dumps(value)}" for key, value in item.items())]
    return "\n".join(lines)


def inclining_tables(result: IncliningTest) -> Iterator[TextTable]:
    yield result_table(result)
    yield _moves_table(result)
    yield correction_table(result)


def result_table(result: IncliningTest) -> TextTable:
    rows = [["Mass (kg)", with_error(result.mass, result.mass_error), rounded(result.listed_mass, 1)]]
    centers = result.center_of_gravity, result.center_of_gravity_error, result.listed_center_of_gravity
    for axis, value, error, in_case in zip("xyz", *centers, strict=True):
        rows.append([f"Centre of gravity, {axis} (m)", _length(value, error), rounded(in_case, 4)])
    for row, name in zip(rows, UNKNOWNS, strict=True):
        if name in result.assumed:
            row[1] += ", not measured"
    rows.append(["Least GM (m)", _length(result.gm, result.gm_error), NONE])
    note = "Without the test weights. Each range holds the true value with a probability of 95 %."
    return TextTable("Inclining test", ["Quantity", "From the test", "In the case"], rows, note)


def correction_table(result: IncliningTest) -> TextTable:
    rows = [
        [item["name"], f"{item['mass']:.2f}", *(f"{value:.4f}" for value in item["position"])]
        for item in result.corrections
    ]
    return TextTable("To add to the list", ["Part", "Mass (kg)", "x (m)", "y (m)", "z (m)"], rows)


def _moves_table(result: IncliningTest) -> TextTable:
    rows = []
    for index, move in enumerate(result.moves):
        readings = zip(result.gauges, result.measured[index], result.fitted[index], strict=True)
        misses = [_miss(gauge, measured, fitted) for gauge, measured, fitted in readings]
        angles = (rounded(angle[index], 2) for angle in (result.heel_deg, result.trim_deg))
        rows.append([move, *angles, ", ".join(misses)])
    names = [gauge.rpartition(" ")[0] for gauge in result.gauges]
    note = f"The last column is for {', '.join(names)}. It is in mm, and in degrees for heel and trim."
    for name, point in result.points.items():
        note += f" {name.capitalize()} is at {', '.join(rounded(value, 3) for value in point)} m."
    return TextTable("Moves", ["Move", "Heel (°)", "Trim (°)", "Read less fitted"], rows, note)


def _miss(gauge: str, measured: float | None, fitted: float) -> str:
    """How far a reading is from the fit, in degrees or in mm."""
    if measured is None:
        return NONE
    if gauge.endswith("(°)"):
        return rounded(measured - fitted, 2)
    return rounded(1000 * (measured - fitted), 0)


def _length(value: float, error: float) -> str:
    decimals = 4 if error < 0.005 else 3
    return f"{round(value, decimals) + 0.0:.{decimals}f} ± {error + 10**-decimals / 2:.{decimals}f}"
