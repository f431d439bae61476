"""The mean loads of the waves, and the slow drift in a random sea."""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np
import xarray as xr

from hydro.coefficients.schema import modes_of
from hydro.core.modes import is_turn, mode_words
from hydro.core.rigid_body import DOFS, HORIZONTAL
from hydro.core.wording import listed, significant, with_error
from hydro.dynamics.design_waves import MeanLoad
from hydro.dynamics.frequency.slow_drift import SlowDrift
from hydro.dynamics.spectra import WELL_COVERED
from hydro.report.finding import Finding
from hydro.report.text_table import TextTable

if TYPE_CHECKING:
    from hydro.report.analysis import Supplement

_MAX_ROWS = 25

_DAMPING = "The slow motion depends strongly on the damping: half of it gives up to 1.4 times the deviation."
_HARDLY_DAMPED = 0.01  # of critical; the drag of any real hull gives more


def mean_load_findings(loads: list[MeanLoad]) -> list[Finding]:
    findings = []
    for body in dict.fromkeys(load.body for load in loads):
        own = [load for load in loads if load.body == body]
        worst = max(own, key=lambda load: load.drift)
        text = f"In the {worst.waves} the mean force is up to {significant(worst.drift, 3)} N."
        if worst.offset is None:
            text += " The case gives nothing that holds the body against it."
        elif worst.mooring is not None:
            text += f" {_on_the_mooring(worst)}"
        topic = f"Drift of {body}" if body else "Drift"
        findings.append(Finding("note", topic, text))
    return findings


def _on_the_mooring(load: MeanLoad) -> str:
    assert load.mooring is not None and load.whole_mooring is not None and load.whole_in_gust is not None
    if load.whole_mooring <= load.mooring * (1 + 1e-6):
        text = f"The mooring carries {significant(load.mooring, 3)} N"
        text += f", and gives way by {significant(load.offset, 3)} m."
    else:
        whole = significant(load.whole_mooring, 3)
        text = f"With the case's other horizontal loads, the mooring carries {whole} N"
        if load.whole_offset is not None:
            text += f", and gives way by {significant(load.whole_offset, 3)} m"
        text += "."
        if load.whole_in_gust > load.whole_mooring:
            text += f" In the gust it carries {significant(load.whole_in_gust, 3)} N."
    if load.lacks_wind:
        text += " The wind comes on top of that: it is given only as a moment, so its force is not known."
    return text


def mean_load_table(loads: list[MeanLoad], drift: xr.Dataset) -> TextTable:
    rows = [
        [
            ", ".join(filter(None, (load.body, load.waves))),
            *(significant(value, 3) for value in (load.drift, load.omega)),
            f"{load.heading_deg:g}",
            *(significant(value, 3) for value in (load.mooring, load.offset, load.whole_mooring)),
        ]
        for load in loads
    ]
    header = ["Waves", "Mean force (N)", "At ω (rad/s)", "Heading (°)", "Mooring load (N)", "Offset (m)"]
    header.append("With all loads (N)")
    omega = drift["omega"].values
    note = (
        f"The largest at {len(omega)} frequencies from {omega[0]:.3g} to {omega[-1]:.3g} rad/s, in open "
        "water. Only the last column has the wind, the hose and the forces. Slow swings come on top."
    )
    return TextTable("Mean loads of the waves", header, rows, note)


def drift_tables(drift: xr.Dataset) -> Iterator[TextTable]:
    errors, every = drift.get("drift_force_error"), math.ceil(drift.sizes["omega"] / _MAX_ROWS)
    for name, place in modes_of(drift).rigid.items():
        for index, heading in enumerate(np.degrees(drift["wave_direction"].values)):
            columns = {"ω (rad/s)": list(drift["omega"].values)}
            for mode in place.start + np.array(HORIZONTAL):
                values = drift["drift_force"].values[:, index, mode].round(3)
                if not values.any():
                    continue
                spread = [None] * len(values) if errors is None else errors.values[:, index, mode]
                dof = DOFS[mode - place.start]
                unit = "N·m" if is_turn(dof) else "N"
                columns[f"{dof} ({unit})"] = list(map(with_error, values, spread))
            subject = f"Mean drift of {name}" if name else "Mean drift"
            title = f"{subject} per m² of wave amplitude, heading {heading:g}°"
            yield TextTable.of_columns(title, columns, every=every)


def slow_drift_tables(result: SlowDrift | None) -> Iterator[TextTable]:
    if result is None:
        return
    hours = f"{result.duration / 3600:.3g} h"
    rows = []
    for name, motion in result.motions.items():
        sizes = motion.mean, motion.deviation, motion.largest, motion.largest_with_waves, motion.period
        figures = [significant(size, 3) for size in sizes]
        unit = "°" if name.endswith("_deg") else "m"
        label = f"{_words(name).capitalize()} ({unit})"
        rows.append([label, f"{motion.heading_deg:g}", *figures, significant(100 * motion.damping_ratio, 2)])
    header = [
        "Mode",
        "Heading (°)",
        "Mean",
        "Deviation",
        "Largest",
        "With waves",
        "Period (s)",
        "Damping (%)",
    ]
    note = (
        f"By {result.method}, without the wind. The largest offsets are expected in {hours}, without and "
        f"with the motion at the waves' frequencies. {_DAMPING}"
    )
    if rows:
        yield TextTable("Slow drift in the random sea", header, rows, note)
    rows = []
    for name, line in result.tensions.items():
        forces = line.at_rest, line.mean, line.largest, line.breaking_load
        rows.append([name, f"{line.heading_deg:g}", *(significant(force, 3) for force in forces)])
    header = ["Line", "Heading (°)", "At rest (N)", "Mean (N)", "Largest (N)", "Breaking load (N)"]
    if rows:
        note = f"The largest is expected in {hours}, and about four storms in ten exceed it. It has no wind."
        yield TextTable("Tensions in the random sea", header, rows, note)


def slow_drift_findings(result: SlowDrift | None, why_not: str = "") -> list[Finding]:
    """These findings only inform. The verdict judges the lines and the clearances, with the loads."""
    if result is None:
        return [Finding("caution", "Motions", why_not)] if why_not else []
    sentences = []
    shifts = [name for name in result.motions if not name.endswith("_deg")]
    if shifts:
        name = max(shifts, key=lambda name: abs(result.motions[name].largest_with_waves))
        motion = result.motions[name]
        sentences.append(
            f"In the random sea the {_words(name)} is expected to reach "
            f"{significant(abs(motion.largest_with_waves), 3)} m, of which "
            f"{significant(abs(motion.mean), 3)} m is steady. Its damping is "
            f"{significant(100 * motion.damping_ratio, 2)} % of critical. {_DAMPING}"
        )
        if motion.damping_ratio < _HARDLY_DAMPED:
            sentences.append("A real hull has more, so give motions.damping for surge, sway and yaw.")
    if result.tensions:
        name = max(result.tensions, key=lambda name: result.tensions[name].largest)
        line = result.tensions[name]
        text = f"The largest tension is {significant(line.largest, 3)} N, in {name!r}"
        if line.breaking_load:
            text += f", which is {line.largest / line.breaking_load:.0%} of its strength"
        sentences.append(f"{text}.")
    if any(line.is_snatched for line in result.tensions.values()):
        sentences.append(
            "The lines snatch, so their true tensions may be some times as large; simulate them."
        )
    if result.not_held:
        names = listed([mode_words(mode) for mode in result.not_held])
        sentences.append(f"Nothing resists {names}, so that part of the force is left out.")
    if result.covered < WELL_COVERED:
        sentences.append(
            f"The drift force is known for {result.covered:.0%} of the sea's energy. Shorter waves get its "
            "last value, which may be too low."
        )
    if not sentences:
        return []
    return [Finding("note", "Slow drift", " ".join(sentences))]


def _words(name: str) -> str:
    return mode_words(name.removesuffix("_deg"))


def drift_blocks(supplement: "Supplement") -> Iterator[TextTable]:
    if supplement.drift is not None:
        yield mean_load_table(supplement.mean_loads, supplement.drift)
    yield from slow_drift_tables(supplement.slow_drift)
