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
    estimates = {
        mode: damping.estimate for mode, damping in result.viscous_damping.items() if damping.estimate
    }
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


def damping_tables(result: Seakeeping) -> Iterator[TextTable]:
    rows = [
        [
            mode.capitalize(),
            *map(significant, (damping.linear, damping.quadratic)),
            damping.decay
            and f"ζ = {damping.decay.damping_ratio:.3g} in all, misfit {damping.decay.misfit:.1%}",
        ]
        for mode, damping in result.viscous_damping.items()
    ]
    header = ["Mode", "Linear (N·s/m, N·m·s)", "Quadratic (N·s²/m², N·m·s²)", "Decay record"]
    yield TextTable("Viscous damping", header, rows)
    yield estimate_table(
        {mode: damping.estimate for mode, damping in result.viscous_damping.items() if damping.estimate}
    )


def estimate_table(estimates: Mapping[str, DampingEstimate]) -> TextTable:
    rows = [
        [
            mode_words(mode),
            f"{math.degrees(estimate.amplitude):.3g}°" if is_turn(mode) else f"{estimate.amplitude:.3g} m",
            *(
                f"{100 * part:.2f}"
                for part in (
                    estimate.friction,
                    estimate.round_drag,
                    estimate.edge_drag,
                    estimate.gaps,
                    estimate.ratio,
                )
            ),
            span((100 * estimate.low, 100 * estimate.high), 2),
        ]
        for mode, estimate in estimates.items()
    ]
    header = ["Mode", "Amplitude", "Friction", "Round surfaces", "Sharp edges", "Gaps", "Sum", "Range"]
    note = "The amplitude is that of a resonance with the design wave. A smaller motion has less damping."
    return TextTable("Estimated viscous damping (% of critical)", header, rows, note)
