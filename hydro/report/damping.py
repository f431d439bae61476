"""The viscous damping in use, what it rests on, and what half of it would do."""

import math
from collections.abc import Iterator, Mapping

from hydro.core.modes import is_turn, mode_words
from hydro.core.wording import listed, significant, span
from hydro.dynamics.damping_estimate import DampingEstimate
from hydro.dynamics.frequency.seakeeping import Seakeeping
from hydro.report.finding import Finding
from hydro.report.text_table import TextTable


def estimate_findings(result: Seakeeping) -> list[Finding]:
    estimates = _estimates(result)
    if not estimates:
        return []
    ratios = listed(
        [f"{significant(100 * estimate.ratio, 2)} % in {mode}" for mode, estimate in estimates.items()]
    )
    text = (
        f"It is estimated from the hull's shape. At resonance in the design wave it is {ratios}, of the "
        "critical damping. The true values may be half or twice as large."
    )
    if result.gap_damping:
        text += (
            f" For friction at the resonance of the gaps, set solver.gap_damping = {result.gap_damping:.1g}."
        )
    return [Finding("note", "Viscous damping", text)]


def _estimates(result: Seakeeping) -> dict[str, DampingEstimate]:
    return {mode: damping.estimate for mode, damping in result.viscous_damping.items() if damping.estimate}


def damping_tables(result: Seakeeping) -> Iterator[TextTable]:
    rows = []
    for mode, damping in result.viscous_damping.items():
        record = None
        if damping.decay:
            record = f"ζ = {damping.decay.damping_ratio:.3g} in all, misfit {damping.decay.misfit:.1%}"
        rows.append([mode.capitalize(), significant(damping.linear), significant(damping.quadratic), record])
    header = ["Mode", "Linear (N·s/m, N·m·s)", "Quadratic (N·s²/m², N·m·s²)", "Decay record"]
    yield TextTable("Viscous damping", header, rows)
    yield estimate_table(_estimates(result))


def estimate_table(estimates: Mapping[str, DampingEstimate]) -> TextTable:
    rows = []
    for mode, estimate in estimates.items():
        amplitude = f"{estimate.amplitude:.3g} m"
        if is_turn(mode):
            amplitude = f"{math.degrees(estimate.amplitude):.3g}°"
        parts = estimate.friction, estimate.round_drag, estimate.edge_drag, estimate.gaps, estimate.ratio
        percentages = [f"{100 * part:.2f}" for part in parts]
        likely = span((100 * estimate.low, 100 * estimate.high), 2)
        rows.append([mode_words(mode), amplitude, *percentages, likely])
    header = ["Mode", "Amplitude", "Friction", "Round surfaces", "Sharp edges", "Gaps", "Sum", "Range"]
    note = "The amplitude is that of a resonance with the design wave. A smaller motion has less damping."
    return TextTable("Estimated viscous damping (% of critical)", header, rows, note)
