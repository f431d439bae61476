"""The papers against the boundary elements."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import TYPE_CHECKING

from hydro.core.wording import NONE, listed, significant, with_error
from hydro.dynamics.frequency.seakeeping import Seakeeping
from hydro.papers.comparison.assumptions import Peak
from hydro.papers.comparison.causes import Step
from hydro.papers.comparison.claims import Claim, Reading
from hydro.papers.comparison.compare import Caveats, Comparison, Sides
from hydro.report.blocks import Block, Findings, fold
from hydro.report.finding import OPEN_WATER, Finding
from hydro.report.formula import outside_range_in_words
from hydro.report.sump import sump_paper_findings
from hydro.report.text_table import TextTable

if TYPE_CHECKING:
    from hydro.report.analysis import Analysis

_MASS_UNITS = {"heave": "kg", "roll": "kg·m²", "pitch": "kg·m²"}


@dataclass(frozen=True)
class Comparable:
    """The computed values that the papers' can be set against.

    is_split: whether they are for open water in place of the case's sump.
    """

    masses: dict[str, Sides]
    frequencies: dict[str, Sides]
    where: str
    is_split: bool

    def added_mass_ratios(self) -> list[str]:
        return [
            f"{side.bem / side.analytic:.2f} in {mode}"
            for mode, side in self.masses.items()
            if side.bem is not None and side.analytic
        ]


def comparable(result: Comparison) -> Comparable:
    """Sloshing may split a mode into many roots. None is the papers' frequency, so open water stands in."""
    masses, frequencies = result.added_mass, result.natural_frequency
    if result.domain != "sump":
        return Comparable(masses, frequencies, "in open water", is_split=False)
    if result.split:
        return Comparable(_without_walls(masses), _without_walls(frequencies), "in open water", is_split=True)
    return Comparable(masses, frequencies, "in the sump", is_split=False)


def comparison_findings(result: Comparison) -> list[Finding]:
    compared = comparable(result)
    claims, causes = result.claims, result.causes
    if compared.is_split:
        claims = tuple(replace(claim, bem=claim.open_water) for claim in claims)
        causes = causes[:-1]
    texts = {
        "Paper B's added masses": _added_masses(compared),
        "The papers' natural frequencies": _frequencies(compared),
        "The corrected formula": _corrected(result),
        "Why they differ": _chief_cause(causes),
        "Paper B's claims": _claims(claims),
        "Paper C's dynamic factor": _dynamic_factors(result.dynamic_factor, result.domain),
    }
    findings = [Finding("note", topic, text) for topic, text in texts.items() if text]
    if result.sump:
        findings += sump_paper_findings(result.sump)
    if result.remarks:
        findings.append(Finding("note", "On this comparison", " ".join(result.remarks)))
    return findings


def remarks_on(caveats: Caveats) -> tuple[str, ...]:
    remarks = []
    if caveats.is_other_hull:
        remarks.append(
            "Paper B is about equal tubes side by side; its formulas are applied here to another hull."
        )
    if caveats.excesses:
        remarks.append(outside_range_in_words(caveats.excesses))
    remarks += dict.fromkeys(caveats.missing)
    if caveats.beyond_formula:
        remarks.append(
            f"Your formula gives no natural frequency in {listed(list(caveats.beyond_formula))} within the "
            "range of frequencies. Check its signs and units."
        )
    if caveats.split:
        remarks.append(
            f"No single natural frequency describes {listed(caveats.split)}, because the water resonates "
            "nearby. The tables give the strongest."
        )
    if caveats.no_factor:
        remarks.append(f"There is no dynamic factor: {caveats.no_factor}")
    if not caveats.has_causes:
        also = "" if caveats.has_open_water else ", like open water beside the sump,"
        remarks.append(
            f"The split of the error by cause{also} needs further solves, which were not asked for."
        )
    return tuple(remarks)


def _without_walls(by_mode: Mapping[str, Sides]) -> dict[str, Sides]:
    """The same values, with those of open water as the computed ones."""
    return {
        mode: replace(sides, bem=sides.open_water, bem_error=sides.open_water_error)
        for mode, sides in by_mode.items()
    }


def _added_masses(compared: Comparable) -> str:
    ratios = compared.added_mass_ratios()
    if not ratios:
        return ""
    return (
        f"At the natural frequencies {compared.where}, the computed added mass divided by the paper's is "
        f"{listed(ratios)}."
    )


def _frequencies(compared: Comparable) -> str:
    parts = []
    for mode, side in compared.frequencies.items():
        if side.bem and side.analytic:
            way = "above" if side.analytic > side.bem else "below"
            parts.append(
                f"{mode} at {side.analytic:.4g} rad/s, {100 * abs(side.analytic / side.bem - 1):.0f} % "
                f"{way} the computed {with_error(side.bem, side.bem_error)}"
            )
    if not parts:
        return ""
    text = f"They put {'; '.join(parts)}."
    if compared.is_split:
        text += " These are for open water."
    return text


def _corrected(result: Comparison) -> str:
    """The formula knows no walls, so it is set against open water where that was solved."""
    sides, where, walls = result.natural_frequency, "", ""
    if result.domain == "sump":
        where, walls = " in the sump", " It ignores the sump's walls."
        if any(pair.open_water for pair in sides.values()):
            sides, where = _without_walls(sides), " in open water"
    parts = [
        f"{mode} at {side.corrected:.4g} rad/s ({100 * (side.corrected / side.bem - 1):+z.1f} %)"
        for mode, side in sides.items()
        if side.bem and side.corrected
    ]
    if not parts:
        return ""
    return f"Against the computed frequencies{where}, it puts {listed(parts)}.{walls}"


def _chief_cause(steps: tuple[Step, ...]) -> str:
    changes = []
    for earlier, step in pairwise(steps):
        before, after = earlier.modes["heave"], step.modes["heave"]
        if before and after:
            changes.append((after.added_mass - before.added_mass, step.cause))
    if not changes:
        return ""
    change, cause = max(changes, key=lambda change: abs(change[0]))
    verb = "adds" if change > 0 else "takes away"
    return f"In heave the largest step is “{cause.lower()}”, which {verb} {significant(abs(change), 3)} kg."


def _claims(claims: tuple[Claim, ...]) -> str:
    verdicts: dict[str, set[str]] = {}
    for claim in claims:
        if claim.bem is not None:
            verdicts.setdefault(claim.statement, set()).add(claim.bem.verdict)
    if not verdicts:
        return ""
    holding = [f"“{statement}”" for statement, outcomes in verdicts.items() if outcomes == {"holds"}]
    failing = sum("fails" in outcomes for outcomes in verdicts.values())
    verb = "fails" if failing == 1 else "fail"
    text = f"Of its {len(verdicts)} claims, {failing} {verb} for this hull."
    if holding:
        text += f" These hold: {listed(holding)}."
    return text


def _dynamic_factors(sides: dict[str, Sides], domain: str) -> str:
    def peak(factor: float, error: float | None = None) -> str:
        if math.isinf(factor):
            return "unbounded"
        if error:
            return with_error(factor, error)
        return f"{factor:.3g}"

    papers, computed = [], []
    for mode, side in sides.items():
        if side.analytic and side.bem:
            papers.append(f"{peak(side.analytic)} in {mode}")
            computed.append(peak(side.bem, side.bem_error))
    if not papers:
        return ""
    source = "Per unit tilt of the sump" if domain == "sump" else "With the computed forces"
    return f"By the papers its peak is {listed(papers)}. {source} it is {listed(computed)}."


def other_frequencies(comparison: Comparison, in_waves: Seakeeping | None) -> Iterator[str]:
    if in_waves is None:
        return
    parts = []
    for mode, sides in comparison.natural_frequency.items():
        alone = sides.open_water if comparison.domain == "sump" else sides.bem
        coupled = in_waves.natural_frequency.get(mode)
        if alone and coupled and significant(alone) != significant(coupled.omega):
            parts.append(f"{mode} has {significant(coupled.omega)} rad/s there and {significant(alone)} here")
    if parts:
        yield (
            "Here each mode moves alone about the centre of gravity, as it does in the papers. Under Motions "
            f"the modes move together, for example roll with sway. That is why {listed(parts)}."
        )


def comparison_tables(result: Comparison) -> list[TextTable]:
    return [_side_by_side(result), _claims_table(result), _assumptions(result), *_causes(result)]


def _columns(result: Comparison) -> list[str]:
    return ["Open water", "Sump"] if result.domain == "sump" else ["Computed"]


def _side_by_side(result: Comparison) -> TextTable:
    has_corrected = any(sides.corrected is not None for sides in result.added_mass.values())

    def row(label: str, sides: Sides) -> list[str]:
        cells = [label, significant(sides.analytic)]
        if has_corrected:
            cells.append(significant(sides.corrected))
        if result.deviations:
            cells.append(significant(sides.model))
        if result.domain == "sump":
            cells.append(with_error(sides.open_water, sides.open_water_error))
        return [*cells, with_error(sides.bem, sides.bem_error)]

    frequencies, masses = result.natural_frequency.items(), result.added_mass.items()
    rows = [row(f"Natural frequency, {mode} (rad/s)", sides) for mode, sides in frequencies]
    rows += [row(f"Added mass, {mode} ({_MASS_UNITS[mode]})", sides) for mode, sides in masses]
    rows += [row(f"Peak dynamic factor, {mode}", sides) for mode, sides in result.dynamic_factor.items()]
    note = (
        "Frequencies and added masses are of each mode alone about the centre of gravity, at its own natural "
        "frequency. The dynamic factors include the case's viscous damping, which their ± takes as exact."
    )
    header = ["", "Papers"]
    if has_corrected:
        header.append("Corrected")
        note += " The corrected formula is for rafts of tubes in open water, and gives no dynamic factor."
    if result.deviations:
        header.append("Yours")
    header += _columns(result)
    return TextTable("The papers against boundary elements", header, rows, note)


def deviation_table(result: Comparison) -> TextTable:
    rows = []
    for mode, at in result.deviations.items():
        unit = "kg" if mode in ("surge", "sway", "heave") else "kg·m²"
        values = significant(at.omega, 3), significant(at.model), with_error(at.bem, at.bem_error)
        rows.append([f"{mode.capitalize()} ({unit})", *values])
    header = ["Added mass", "At ω (rad/s)", "Yours", _columns(result)[-1]]
    return TextTable("Where your formula is furthest off", header, rows, "Over all solved frequencies.")


def _claims_table(result: Comparison) -> TextTable:
    def cells(reading: Reading | None) -> list[str]:
        if reading is None:
            return [NONE, NONE]
        return [with_error(reading.value, reading.error), f"{reading.verdict} at {reading.omega:.2f}"]

    rows, last_statement = [], ""
    for claim in result.claims:
        row = [claim.statement, f"{claim.quantity} ({claim.unit})", significant(claim.analytic)]
        if claim.statement == last_statement:
            row[0] = ""
        if result.domain == "sump":
            row += cells(claim.open_water)
        rows.append(row + cells(claim.bem))
        last_statement = claim.statement
    verdicts = (name for column in _columns(result) for name in (column, "Verdict"))
    header = ["Claim", "Quantity", "Paper", *verdicts]
    note = (
        "Modes 1 to 6 are surge to yaw, about the centre of gravity. Each is read at the natural frequency ω "
        "(rad/s) that it bears on; a coupling, where it is largest up to there. A claim holds within 10 % of "
        "the paper's added masses, or 1 % of critical damping."
    )
    return TextTable("The claims of paper B", header, rows, note)


def _assumptions(result: Comparison) -> TextTable:
    def factor(peak: Peak | None) -> str:
        return f"{significant(peak.factor, 3)} at {peak.omega:.3g}" if peak else NONE

    rows = [
        [
            stage.change,
            *(significant(omega) for omega in stage.natural_frequency.values()),
            *(factor(peak) for peak in stage.dynamic_factor.values()),
        ]
        for stage in result.assumptions
    ]
    header = ["Change", "Heave", "Roll", "Pitch", "Roll factor", "Pitch factor"]
    note = (
        "Each row keeps the changes above it. Natural frequencies, and the frequency at which the dynamic "
        "factor peaks, are in rad/s. The mixed models end a little above the natural frequencies."
    )
    return TextTable("What each assumption does", header, rows, note)


def _causes(result: Comparison) -> list[TextTable]:
    def cell(outcome: object, field: str) -> str:
        if not outcome:
            return NONE
        values = vars(outcome)
        return with_error(values.get(field), values.get(f"{field}_error"))

    def rows(field: str) -> Iterator[list[str]]:
        for step in result.causes:
            yield [step.cause, *(cell(outcome, field) for outcome in step.modes.values())]

    masses = ["Step", *(f"{mode.capitalize()} ({unit})" for mode, unit in _MASS_UNITS.items())]
    frequencies = ["Step", *(f"{mode.capitalize()} (rad/s)" for mode in _MASS_UNITS)]
    note = "Each step keeps those above it. “One tube” is the sum of the tubes, each as if it floated alone."
    return [
        TextTable("Added mass, one cause at a time", masses, rows("added_mass"), note),
        TextTable("Natural frequency, one cause at a time", frequencies, rows("omega")),
    ]


def comparison_blocks(analysis: "Analysis", findings: list[Finding]) -> Iterator[Block]:
    if analysis.comparison:
        side_by_side, *details = comparison_tables(analysis.comparison)
        yield side_by_side
        yield from other_frequencies(analysis.comparison, analysis.motions.get(OPEN_WATER))
        yield fold("What the comparison shows", [Findings(findings)])
        yield fold("Each claim, each assumption and each cause", details)
