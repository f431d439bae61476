"""The pontoon in motion."""

import math

from hydro.dynamics.frequency.dynamic_factor import FactorCurve
from hydro.dynamics.frequency.random_waves import Statistics
from hydro.dynamics.frequency.seakeeping import Seakeeping
from hydro.dynamics.parametric.stability import ParametricStability
from hydro.report.digits import NONE, significant, with_error
from hydro.report.tables.text_table import TextTable


def natural_frequency_table(result: Seakeeping) -> TextTable:
    rows = [
        [
            mode.capitalize(),
            with_error(found.omega, found.error),
            significant(found.period, 3),
            significant(round(100 * found.damping_ratio, 2), 3),
            ", ".join(f"{omega:.3g}" for omega in found.other_roots) or NONE,
        ]
        for mode, found in result.natural_frequency.items()
        if found
    ]
    header = [
        "Mode",
        "Frequency (rad/s)",
        "Period (s)",
        "Potential damping (% of critical)",
        "Also at (rad/s)",
    ]
    return TextTable("Natural frequencies", header, rows, "Coupled as far as the case leaves the modes free.")


def dynamic_factor_table(result: Seakeeping) -> TextTable:
    shaken = result.excitation == "tilt"

    def row(label: str, curve: FactorCurve) -> list[str]:
        spans = (band.omega if shaken else band.wavelength for band in curve.bands)
        bands = ", ".join(f"{low:.3g} to {high:.3g}" for low, high in spans) or "none"
        place = curve.peak_omega if shaken else curve.peak_wavelength
        return [label, significant(curve.peak, 3), significant(place, 3), bands]

    rows = [
        row(f"{mode.capitalize()}, {way}", curve)
        for mode, factor in result.dynamic_factor.items()
        for way, curve in (("computed", factor.computed), ("by (4.9)", factor.formula))
        if curve
    ]
    axis = "frequency (rad/s)" if shaken else "wavelength (m)"
    header = ["Mode", "Peak", f"At {axis}", f"Dangerous {axis}"]
    note = (
        f"Dangerous means a factor of {result.dangerous_factor:g} or more. Paper C's (4.9) is given the "
        "computed natural frequency and damping here, so that only its wave moment is the paper's."
    )
    return TextTable("Dynamic factor", header, rows, note)


def random_table(result: Seakeeping) -> TextTable:
    def cell(found: Statistics) -> str:
        return f"{significant(round(found.significant, 4), 2)} / {significant(round(found.largest, 4), 2)}"

    rows = [
        [
            f"{each.heading_deg:g}",
            *(cell(each.motions[name]) for name in ("heave", "roll_deg", "pitch_deg")),
            cell(each.acceleration["z"]),
        ]
        for each in (result.random.headings if result.random else ())
    ]
    header = ["Heading (°)", "Heave (m)", "Roll (°)", "Pitch (°)", "Vertical acceleration (m/s²)"]
    title = "Random shaking" if result.excitation == "tilt" else "Random waves"
    return TextTable(title, header, rows, "Amplitudes: significant / most probable largest.")


def threshold_table(result: ParametricStability) -> TextTable:
    rows = [
        [
            f"{name.capitalize()}, {label}",
            significant(wave.omega, 3),
            str(wave.zone),
            "none" if math.isinf(wave.height) else significant(wave.height, 2),
            *(significant(height, 2) for height in (wave.steepest, wave.linear_limit)),
        ]
        for name, mode in result.modes.items()
        for label, wave in (("governing wave", mode.governing_wave), ("principal zone", mode.principal))
        if wave
    ]
    header = ["Mode", "Wave (rad/s)", "Zone", "Threshold height (m)", "Steepest wave (m)", "Linear up to (m)"]
    note = "The governing wave has the lowest threshold against the steepest wave that can exist."
    return TextTable("Thresholds of parametric motion", header, rows, note)
