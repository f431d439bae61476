"""The motions of one hull: natural frequencies, responses, dynamic factors and random seas."""

import math
from collections.abc import Iterator, Mapping
from functools import partial
from typing import TYPE_CHECKING

from hydro.checks.motions import motion_checks
from hydro.core.wording import NONE, listed, rounded, significant, span, with_error
from hydro.dynamics.frequency.seakeeping import Seakeeping
from hydro.dynamics.natural import NaturalFrequency
from hydro.papers.comparison.compare import Comparison
from hydro.report.blocks import Block, Picture
from hydro.report.damping import estimate_findings
from hydro.report.finding import Finding, worded
from hydro.report.text_table import TextTable

if TYPE_CHECKING:
    from hydro.report.analysis import Analysis

_MAX_ROWS = 25

_IN_GAPS = "At a gap resonance the curve can be higher than the checks, which use solved frequencies only."


def motion_findings(result: Seakeeping) -> list[Finding]:
    return worded(motion_checks(result)) + estimate_findings(result)


def other_peaks(own: Seakeeping, comparison: Comparison | None) -> Iterator[str]:
    if comparison is None:
        return
    parts = []
    for mode, sides in comparison.dynamic_factor.items():
        formula = own.dynamic_factor[mode].formula
        if formula and sides.analytic and math.isfinite(sides.analytic):
            parts.append(f"{significant(sides.analytic, 3)} in {mode}")
    if parts:
        yield (
            f"The papers' own peak is {listed(parts)}. It differs from the rows with (4.9), because the "
            "papers also use their own natural frequency and leave out the damping by waves."
        )


def natural_frequency_table(result: Seakeeping) -> TextTable:
    frequencies = {mode: natural for mode, natural in result.natural_frequency.items() if natural}
    if result.excitation == "tilt":
        note = (
            "Sloshing splits the natural frequency in open water into several resonances. Each row gives the "
            "strongest, and then the others."
        )
        return frequencies_table(frequencies, note, "Resonances in the sump")
    return frequencies_table(
        frequencies, "In open water. The modes move together, as far as the case leaves them free."
    )


def frequencies_table(
    frequencies: Mapping[str, NaturalFrequency | None], note: str, title: str = "Natural frequencies"
) -> TextTable:
    rows = [_frequency_row(mode, natural) for mode, natural in frequencies.items()]
    header = [
        "Mode",
        "Frequency (rad/s)",
        "Period (s)",
        "Radiation damping (% of critical)",
        "Also at (rad/s)",
    ]
    return TextTable(title, header, rows, note)


def _frequency_row(mode: str, natural: NaturalFrequency | None) -> list[str]:
    label = mode if "__" in mode else mode.capitalize()
    if natural is None:
        return [label, NONE, NONE, NONE, NONE]
    return [
        label,
        with_error(natural.omega, natural.error),
        significant(natural.period),
        rounded(100 * natural.damping_ratio, 2),
        ", ".join(map(significant, natural.other_roots)) or NONE,
    ]


def response_tables(result: Seakeeping, *, thinned: bool) -> Iterator[TextTable]:
    table = result.response
    every = math.ceil(len(table.omega) / _MAX_ROWS) if thinned else 1
    if result.excitation == "tilt":
        per, cause = math.radians(1), "per degree of tilt towards"
    else:
        per, cause = 1.0, "per metre of wave amplitude, heading"
    for index, heading in enumerate(table.heading_deg):
        columns = {"ω (rad/s)": table.omega, "λ (m)": table.wavelength.round(2)}
        for mode, amplitude in table.amplitude.items():
            unit, scale = "m", 1.0
            if mode in ("roll", "pitch", "yaw"):
                unit, scale = "°", math.degrees(1)
            if amplitude[index].max() * per >= 1e-6:
                columns[f"{mode.capitalize()} ({unit})"] = (amplitude[index] * per * scale).round(4)
        yield TextTable.of_columns(
            f"RAOs of the centre of gravity, {cause} {heading:g}°", columns, every=every
        )


def dynamic_factor_table(result: Seakeeping) -> TextTable:
    rows = [
        [
            f"{mode.capitalize()}, {way}",
            *map(significant, (curve.peak, curve.peak_omega, curve.peak_wavelength)),
            ", ".join(span(band.omega) for band in curve.bands) or "none",
            ", ".join(span(band.wavelength, 3) for band in curve.bands) or "none",
        ]
        for mode, factor in result.dynamic_factor.items()
        for way, curve in (("computed", factor.computed), ("(4.9) with computed values", factor.formula))
        if curve
    ]
    header = ["Mode", "Peak", "At ω (rad/s)", "At λ (m)", "Dangerous ω (rad/s)", "Dangerous λ (m)"]
    note = (
        f"Dangerous means a factor of {result.dangerous_factor:g} or more. Paper C's (4.9) is given the "
        "computed natural frequency and damping here, so that only its wave moment is the paper's."
    )
    return TextTable("Dynamic factor", header, rows, note)


def random_tables(result: Seakeeping) -> Iterator[TextTable]:
    random = result.random
    if random is None:
        return
    rows = []
    for heading in random.headings:
        named = {_motion_label(name): statistics for name, statistics in heading.motions.items()}
        for name, statistics in heading.acceleration.items():
            named[f"acceleration {name.replace('_', ' ')} (m/s²)"] = statistics
        for label, statistics in named.items():
            if statistics.significant >= 5e-5:
                values = statistics.significant, statistics.largest, statistics.period
                rows.append([heading.heading_deg, label, *(significant(value, 3) for value in values)])
    header = ["Heading (°)", "Amplitude of", "Significant", "Largest", "Period (s)"]
    note = (
        f"The largest is the most probable one in {random.duration:g} s. Accelerations are at motions.point."
    )
    title = "Random shaking" if result.excitation == "tilt" else "Random waves"
    yield TextTable(title, header, rows, note)


def _motion_label(name: str) -> str:
    if name.endswith("_deg"):
        return f"{name.removesuffix('_deg')} (°)"
    return f"{name} (m)"


def response_picture(analysis: "Analysis", source: str) -> Picture:
    from hydro.figures.motions import response_figure

    result = analysis.motions[source]
    cause = "to regular waves"
    if result.excitation == "tilt":
        cause = "to shaking of the sump, relative to its walls"
    return Picture(
        partial(response_figure, result, analysis.equations[source]),
        "Response (RAOs)",
        f"Of the centre of gravity, {cause}.",
    )


def dynamic_factor_blocks(analysis: "Analysis") -> Iterator[Block]:
    from hydro.figures.motions import dynamic_factor_figure

    own = analysis.own_motions
    if own is not None:
        slope = "wave slope or, in the sump, its tilt" if own.excitation == "tilt" else "wave slope"
        caption = f"Roll and pitch over the {slope}. Dangerous bands are shaded. {_IN_GAPS}"
        yield Picture(
            partial(dynamic_factor_figure, analysis.motions, analysis.equations[analysis.source]),
            "Dynamic factor",
            caption,
        )
        yield dynamic_factor_table(own)
        yield from other_peaks(own, analysis.comparison)
