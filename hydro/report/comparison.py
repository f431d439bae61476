"""The papers against the boundary elements."""

import math
from collections.abc import Iterator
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
    # Sloshing splits a mode into many roots, and none of them is the papers' natural frequency.
    is_split = result.domain == "sump" and bool(result.split)
    where = "in the sump" if result.domain == "sump" and not is_split else "in open water"
    masses, frequencies = (
        {mode: _without_walls(pair) if is_split else pair for mode, pair in sides.items()}
        for sides in (result.added_mass, result.natural_frequency)
    )
    return Comparable(masses, frequencies, where, is_split)


def comparison_findings(result: Comparison) -> list[Finding]:
    compared = comparable(result)
    is_split = compared.is_split
    claims = tuple(replace(claim, bem=claim.open_water) if is_split else claim for claim in result.claims)
    texts = {
        "Paper B's added masses": _added_masses(compared),
        "The papers' natural frequencies": _frequencies(
            compared.frequencies, " These are for open water." if is_split else ""
        ),
        "The corrected formula": _corrected(result),
        "Why they differ": _chief_cause(result.causes[: -1 if is_split else None]),
        "Paper B's claims": _claims(claims),
        "Paper C's dynamic factor": _dynamic_factors(result.dynamic_factor, result.domain),
    }
    findings = [Finding("note", topic, text) for topic, text in texts.items() if text]
    findings += sump_paper_findings(result.sump) if result.sump else []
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


def _without_walls(sides: Sides) -> Sides:
    return replace(sides, bem=sides.open_water, bem_error=sides.open_water_error)


def _added_masses(compared: Comparable) -> str:
    start = f"At the natural frequencies {compared.where}, the computed added mass divided by the paper's is"
    return f"{start} {listed(ratios)}." if (ratios := compared.added_mass_ratios()) else ""


def _frequencies(sides: dict[str, Sides], ending: str) -> str:
    parts = [
        f"{mode} at {side.analytic:.4g} rad/s, {100 * abs(side.analytic / side.bem - 1):.0f} % "
        f"{'above' if side.analytic > side.bem else 'below'} the computed "
        f"{with_error(side.bem, side.bem_error)}"
        for mode, side in sides.items()
        if side.bem and side.analytic
    ]
    return f"They put {'; '.join(parts)}.{ending}" if parts else ""


def _corrected(result: Comparison) -> str:
    """The formula knows no walls, so it is set against open water where that was solved."""
    sides, where = result.natural_frequency, ""
    if result.domain == "sump":
        has_open_water = any(pair.open_water for pair in sides.values())
        sides = {mode: _without_walls(pair) if has_open_water else pair for mode, pair in sides.items()}
        where = " in open water" if has_open_water else " in the sump"
    parts = [
        f"{mode} at {side.corrected:.4g} rad/s ({100 * (side.corrected / side.bem - 1):+z.1f} %)"
        for mode, side in sides.items()
        if side.bem and side.corrected
    ]
    walls = " It ignores the sump's walls." if result.domain == "sump" else ""
    return f"Against the computed frequencies{where}, it puts {listed(parts)}.{walls}" if parts else ""


def _chief_cause(steps: tuple[Step, ...]) -> str:
    changes = [
        (after.added_mass - before.added_mass, step.cause)
        for earlier, step in pairwise(steps)
        if (before := earlier.modes["heave"]) and (after := step.modes["heave"])
    ]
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
    text = f"Of its {len(verdicts)} claims, {failing} {'fails' if failing == 1 else 'fail'} for this hull."
    return f"{text} These hold: {listed(holding)}." if holding else text


def _dynamic_factors(sides: dict[str, Sides], domain: str) -> str:
    def peak(factor: float, error: float | None = None) -> str:
        return "unbounded" if math.isinf(factor) else with_error(factor, error) if error else f"{factor:.3g}"

    known = [(mode, side.analytic, side.bem, side.bem_error) for mode, side in sides.items()]
    pairs = [(f"{peak(a)} in {mode}", peak(bem, error)) for mode, a, bem, error in known if a and bem]
    if not pairs:
        return ""
    papers, computed = (listed(list(parts)) for parts in zip(*pairs, strict=True))
    source = "Per unit tilt of the sump" if domain == "sump" else "With the computed forces"
    return f"By the papers its peak is {papers}. {source} it is {computed}."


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
        beside = [with_error(sides.open_water, sides.open_water_error)] if result.domain == "sump" else []
        formulas = [significant(sides.analytic)]
        if has_corrected:
            formulas.append(significant(sides.corrected))
        if result.deviations:
            formulas.append(significant(sides.model))
        return [label, *formulas, *beside, with_error(sides.bem, sides.bem_error)]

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

    def row(claim: Claim, is_first: bool) -> list[str]:
        readings = [claim.open_water, claim.bem] if result.domain == "sump" else [claim.bem]
        start = [claim.statement if is_first else "", f"{claim.quantity} ({claim.unit})"]
        return [
            *start,
            significant(claim.analytic),
            *(cell for reading in readings for cell in cells(reading)),
        ]

    before = ["", *(claim.statement for claim in result.claims)]
    rows = [row(claim, claim.statement != last) for claim, last in zip(result.claims, before, strict=False)]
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
    def rows(field: str) -> Iterator[list[str]]:
        for step in result.causes:
            fields = (vars(outcome) if outcome else {} for outcome in step.modes.values())
            yield [
                step.cause,
                *(with_error(values.get(field), values.get(f"{field}_error")) for values in fields),
            ]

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
