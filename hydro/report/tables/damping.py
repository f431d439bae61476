"""The viscous damping in use."""

import math
from collections.abc import Iterator, Mapping

from hydro.core.modes import is_turn, mode_words
from hydro.dynamics.damping_estimate import DampingEstimate
from hydro.dynamics.frequency.seakeeping import Seakeeping
from hydro.report.digits import significant, span
from hydro.report.tables.text_table import TextTable


def damping_tables(result: Seakeeping) -> Iterator[TextTable]:
    rows = [
        [
            mode.capitalize(),
            *map(significant, (each.linear, each.quadratic)),
            each.decay and f"ζ = {each.decay.damping_ratio:.3g} in all, misfit {each.decay.misfit:.1%}",
        ]
        for mode, each in result.viscous_damping.items()
    ]
    header = ["Mode", "Linear (N·s/m, N·m·s)", "Quadratic (N·s²/m², N·m·s²)", "Decay record"]
    yield TextTable("Viscous damping", header, rows)
    yield estimate_table(
        {mode: each.estimate for mode, each in result.viscous_damping.items() if each.estimate}
    )


def estimate_table(estimates: Mapping[str, DampingEstimate]) -> TextTable:
    rows = [
        [
            mode_words(mode),
            f"{math.degrees(each.amplitude):.3g}°" if is_turn(mode) else f"{each.amplitude:.3g} m",
            *(
                f"{100 * part:.2f}"
                for part in (each.friction, each.round_drag, each.edge_drag, each.gaps, each.ratio)
            ),
            span((100 * each.low, 100 * each.high), 2),
        ]
        for mode, each in estimates.items()
    ]
    header = ["Mode", "Amplitude", "Friction", "Round surfaces", "Sharp edges", "Gaps", "Sum", "Range"]
    note = "The amplitude is that of a resonance with the design wave. A smaller motion has less damping."
    return TextTable("Estimated viscous damping (% of critical)", header, rows, note)
