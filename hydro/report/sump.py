"""The verdict on the sump: its modes, and the sizes to avoid."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from hydro.checks.sump_size import sump_size_checks
from hydro.core.wording import significant, with_error
from hydro.dynamics.frequency.seakeeping import Seakeeping
from hydro.papers.comparison.sump import Side, SumpComparison
from hydro.report.blocks import Block, Picture
from hydro.report.finding import SUMP, Finding, worded
from hydro.report.motions import natural_frequency_table, response_picture
from hydro.report.text_table import TextTable

if TYPE_CHECKING:
    from hydro.report.analysis import Analysis


def sump_size_findings(comparison: SumpComparison) -> list[Finding]:
    return worded(sump_size_checks(comparison))


def sump_paper_findings(verdict: SumpComparison) -> list[Finding]:
    return [
        Finding("note", f"Paper C's sump wave, {mode}", _against_paper(mode, side))
        for mode, side in verdict.sides.items()
    ]


def _against_paper(mode: str, side: Side) -> str:
    first, second = side.sloshing_frequencies[:2]
    text = (
        f"Along the {side.name} the paper has a wave of {side.paper_frequency:.3f} rad/s, which is no mode "
        f"of the basin: the first two are {first:.3f} and {second:.3f} rad/s."
    )
    if side.paper_factor is None or side.peak_factor is None:
        return text
    return (
        f"{text} It gives {mode} a dynamic factor of {significant(side.paper_factor, 3)}; when the sump is "
        f"shaken, {mode} per unit tilt peaks at {significant(side.peak_factor, 3)}, "
        f"at {side.peak_frequency:.3f} rad/s."
    )


def sump_tables(verdict: SumpComparison) -> list[TextTable]:
    return [_waves(verdict), _factors(verdict), _modes(verdict)]


def _waves(verdict: SumpComparison) -> TextTable:
    rows = [
        [
            f"{side.name.capitalize()}, {side.size:g} m",
            *map(significant, (side.paper_frequency, *side.sloshing_frequencies)),
        ]
        for side in verdict.sides.values()
    ]
    header = ["Along the", "Paper C (3.15)", "1 half-wave", "2", "3", "4"]
    note = "The paper's wave has 1.5 half-waves, and so does not meet both walls."
    return TextTable("Waves of the empty sump, rad/s", header, rows, note)


def _factors(verdict: SumpComparison) -> TextTable:
    sides = verdict.sides.values()
    columns = {
        "Mode": [mode.capitalize() for mode in verdict.sides],
        "Paper C, at its wave": [significant(side.paper_factor, 3) for side in sides],
        "Computed there": [significant(side.factor_there, 3) for side in sides],
        "Computed peak": [significant(side.peak_factor, 3) for side in sides],
        "at rad/s": [significant(side.peak_frequency) for side in sides],
    }
    note = (
        "The paper's is per wave slope, the computed one per tilt of the sump. "
        "A sloshing peak goes as 1/sump.damping."
    )
    return TextTable.of_columns("Dynamic factor in the sump", columns, note)


def _modes(verdict: SumpComparison) -> TextTable:
    modes = verdict.coupled_modes
    columns = {
        "rad/s": [with_error(mode.frequency, mode.error) for mode in modes],
        "Kind": [mode.kind for mode in modes],
        "Hull's energy, %": [f"{100 * mode.hull_share:.0f}" for mode in modes],
        "Heave / crest": [f"{mode.heave:.2f}" for mode in modes],
        "Roll, ° per 0.1 m": [f"{mode.roll_deg / 10:.1f}" for mode in modes],
        "Pitch, ° per 0.1 m": [f"{mode.pitch_deg / 10:.1f}" for mode in modes],
    }
    note = "The lowest modes, with the pontoon unmoored. Motions are per height of the highest crest."
    return TextTable.of_columns("Natural modes of pontoon and water together", columns, note)


def sump_blocks(analysis: "Analysis", shaken: Seakeeping | None) -> Iterator[Block]:
    from hydro.figures.papers import sizes_figure, surface_figure

    if shaken is not None:
        yield natural_frequency_table(shaken)
        yield response_picture(analysis, SUMP)
    if figure := surface_figure(analysis.setup, analysis.own_coefficients):
        caption = (
            "The lowest modes, and those that move the pontoon most. The surface is smoothed, and does not "
            "resolve the gaps."
        )
        yield Picture(figure, "Modes of pontoon and water together", caption)
    verdict = analysis.comparison.sump if analysis.comparison else None
    if verdict is None:
        return
    yield from sump_tables(verdict)
    if figure := sizes_figure(verdict):
        caption = (
            "The largest response to shaking, from a coarse solve of each sump with the pontoon in its "
            "middle. On the thin lines a sloshing mode has twice the natural frequency."
        )
        yield Picture(figure, "Sizes to avoid", caption)
