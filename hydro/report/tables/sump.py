"""Tables of the verdict on the sump."""

from hydro.papers.comparison.sump import SumpComparison
from hydro.report.digits import significant, with_error
from hydro.report.tables.text_table import TextTable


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
    rows = [
        [
            mode.capitalize(),
            *(significant(factor, 3) for factor in (side.paper_factor, side.factor_there, side.peak_factor)),
            significant(side.peak_frequency),
        ]
        for mode, side in verdict.sides.items()
    ]
    header = ["Mode", "Paper C, at its wave", "Computed there", "Computed peak", "at rad/s"]
    note = (
        "The paper's is per wave slope, the computed one per tilt of the pit. "
        "A sloshing peak goes as 1/sump.damping."
    )
    return TextTable("Dynamic factor in the sump", header, rows, note)


def _modes(verdict: SumpComparison) -> TextTable:
    rows = [
        [
            with_error(mode.frequency, mode.error),
            mode.kind,
            f"{100 * mode.hull_share:.0f}",
            f"{mode.heave:.2f}",
            *(f"{angle / 10:.1f}" for angle in (mode.roll_deg, mode.pitch_deg)),
        ]
        for mode in verdict.coupled_modes
    ]
    header = ["rad/s", "Kind", "Hull's energy, %", "Heave / crest", "Roll, ° per 0.1 m", "Pitch, ° per 0.1 m"]
    note = "The lowest modes, with the pontoon unmoored. Motions are per height of the highest crest."
    return TextTable("Natural modes of pontoon and water together", header, rows, note)
