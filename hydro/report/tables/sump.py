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
