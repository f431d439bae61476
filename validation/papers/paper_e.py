"""Every number and trend that paper E prints."""

import math

import numpy as np
from scipy.integrate import solve_ivp

from hydro.figures.papers import fender_figure
from hydro.papers.paper_e import design_fender
from validation.common import save_figure
from validation.papers.verdicts import MISPRINTED, WRONG, Check, number, trend, verdict_table

EXAMPLE = {
    "mass": 1e6,
    "speed": 0.1,
    "stroke": 0.5,
    "bore": 1.3,
    "discharge_coefficient": 0.9,
    "speed_ratio": 10,
}
PISTON = math.pi * EXAMPLE["bore"] ** 2 / 4


def integrated(mass_per_cylinder: float, orifice_area: float) -> tuple[float, float, float]:
    """Time and speed at the stroke's end, and peak pressure, by integrating (1) to (3) in time."""

    def pressure(speed):
        jet_speed = speed * PISTON / (EXAMPLE["discharge_coefficient"] * orifice_area)
        return 1000 * jet_speed**2 / 2

    def stroke_left(_, state):
        return EXAMPLE["stroke"] - state[0]

    stroke_left.terminal = True
    run = solve_ivp(
        lambda _, state: (state[1], -pressure(state[1]) * PISTON / mass_per_cylinder),
        (0, 1e3),
        (0, EXAMPLE["speed"]),
        events=stroke_left,
        rtol=1e-11,
        atol=1e-13,
    )
    return run.t[-1], run.y[1, -1], pressure(run.y[1]).max()


def _peak_pressure(**changes: float) -> float:
    return design_fender(**EXAMPLE | changes).peak_pressure


def checks() -> list[Check]:
    fender = design_fender(**EXAMPLE)
    orifice, peak = fender.orifice_area, fender.peak_pressure
    time, speed, _ = integrated(EXAMPLE["mass"], orifice)
    _, heavy_speed, heavy_peak = integrated(2 * EXAMPLE["mass"], orifice)
    slowing = EXAMPLE["speed"] / heavy_speed
    areas = [design_fender(**EXAMPLE | {"speed_ratio": ratio}).orifice_area * 1e4 for ratio in range(2, 21)]
    harder, longer, heavier = (
        _peak_pressure(**change) / peak for change in ({"speed_ratio": 20}, {"stroke": 1.0}, {"mass": 2e6})
    )
    return [
        number("Piston area, m²", "1.327", PISTON),
        number("Orifice area (8), cm²", "177", orifice * 1e4),
        number("Orifice diameter, cm", "15", fender.orifice_diameter * 100),
        number("Time (9), s", "19.5", fender.stopping_time),
        number("Time by integrating the motion, s", "19.5", time),
        number("Slowing by integrating the motion", "10.0", EXAMPLE["speed"] / speed),
        number("Peak pressure (11), MPa", "0.035", peak / 1e6),
        trend(
            "The orifice as the slowing grows from 2 to 20",
            "a graph of (8)",
            f"falls from {areas[0]:.0f} to {areas[-1]:.0f} cm²",
            all(np.diff(areas) < 0),
            MISPRINTED,
        ),
        trend("Pressure, for twice the slowing", "rises", f"× {harder:.3f}", harder > 1, WRONG),
        trend("Pressure, for twice the stroke", "falls", f"× {longer:.3f}", longer < 1, WRONG),
        trend(
            "Pressure, designed for twice the mass",
            "doubles",
            f"× {heavier:.3f}",
            math.isclose(heavier, 2),
            WRONG,
        ),
        trend(
            "Peak pressure, if half the cylinders fail",
            "unchanged",
            f"× {heavy_peak / peak:.3f}",
            math.isclose(heavy_peak, peak),
            WRONG,
        ),
        trend(
            "Slowing of a vessel twice as heavy",
            "√10",
            f"{slowing:.4f}",
            math.isclose(slowing**2, 10, rel_tol=1e-6),
            WRONG,
        ),
    ]


def section() -> str:
    four = design_fender(**EXAMPLE | {"mass": 4e6}, cylinders=4, failed=1, heavier=2)
    plain, wet = design_fender(**EXAMPLE), design_fender(**EXAMPLE, added_mass=5e5)
    _, speed, _ = integrated(1.5e6, plain.orifice_area)
    return f"""\
## Paper E: a hydraulic fender

Its example is 1000 t on one cylinder at 0.1 m/s, with a stroke of 0.5 m, a bore of 1.3 m, a discharge
coefficient of 0.9 and a tenfold slowing.

{verdict_table(checks())}

The paper leaves out the vessel's added mass. If that is half the vessel's mass, the printed orifice slows
it {EXAMPLE["speed"] / speed:.1f} times and not 10. The right
orifice has {wet.orifice_area * 1e4:.0f} cm² and a peak of {wet.peak_pressure / 1e6:.3f} MPa.
The figure shows 4000 t on four of the paper's cylinders.

{save_figure(fender_figure(four), "paper-e-fender", "Speed, time, pressure and force along the stroke")}
"""
