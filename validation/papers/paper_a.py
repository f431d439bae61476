"""Every number that paper A prints."""

import math

import numpy as np

from hydro.statics.sizing import freeboard_ratio
from validation.papers import paper_a_formulas as formulas
from validation.papers.verdicts import MISPRINTED, WRONG, Check, number, trend, verdict_table

# Its worked example, in tube radii.
COUNT, SPAN, LENGTH, GRAVITY_HEIGHT, RESERVE = 3, 3.5, 14.5, 0.474, 0.3


def integrated_transverse_radius(freeboard: float, count: int, span: float) -> float:
    """∫y²dA / V by the midpoint rule, with none of the paper's closed forms."""
    steps = (np.arange(200_000) + 0.5) / 200_000
    level = 1 - freeboard
    wet_area = np.mean(2 * np.sqrt(1 - (-1 + steps * (1 + level)) ** 2)) * (1 + level)
    breadth = 2 * math.sqrt(1 - level**2)
    y = np.linspace(-span / 2, span / 2, count)[:, None] + (steps - 0.5) * breadth
    return float(np.mean(y**2) * breadth / wet_area)


def checks() -> list[Check]:
    freeboard = freeboard_ratio(RESERVE)
    transverse = formulas.transverse_radius(freeboard, COUNT, SPAN)
    longitudinal = formulas.longitudinal_radius(freeboard, LENGTH)
    roll, pitch = (
        formulas.metacentric_height(r, freeboard, GRAVITY_HEIGHT) for r in (transverse, longitudinal)
    )
    gap = SPAN / (COUNT - 1) - 2
    return [
        number("Freeboard ζ at a reserve of 0.3, (10)", "0.5627", freeboard),
        number("Freeboard ζ at a reserve of 0.5, (10)", "0.7351", freeboard_ratio(0.5)),
        number("Centre of buoyancy z_C/R, (13)", "-0.201", formulas.buoyancy_height(freeboard)),
        number("Transverse metacentric radius r_θ/R, (21)", "1.784", transverse),
        number("Longitudinal metacentric radius r_ψ/R, (22)", "13.04", longitudinal),
        number("Transverse metacentric height h0/R", "1.109", roll),
        number("Longitudinal metacentric height H0/R", "12.365", pitch),
        number("H0/h0", "11.15", pitch / roll),
        trend(
            "The example is stable, more so in trim",
            "H0 ≫ h0 > 0",
            f"{pitch:.3g} R, {roll:.3g} R",
            pitch > 5 * roll > 0,
            MISPRINTED,
        ),
        trend(
            "Three tubes can have a span d/R of", "3.5", f"gaps of {gap:.2g} R: they overlap", gap >= 0, WRONG
        ),
    ]


def section() -> str:
    freeboard = freeboard_ratio(RESERVE)
    formula = formulas.transverse_radius(freeboard, COUNT, SPAN)
    integral = integrated_transverse_radius(freeboard, COUNT, SPAN)
    excess = 1.109 / formulas.metacentric_height(formula, freeboard, GRAVITY_HEIGHT) - 1
    return f"""\
## Paper A: buoyancy and initial stability

Its example has {COUNT} tubes, d/R = {SPAN}, L/R = {LENGTH} and a centre of gravity
{GRAVITY_HEIGHT} R above the axes.

{verdict_table(checks())}

The paper's own (21) gives r_θ = {formula:.5f} R, and numerical integration over the
waterplane and the wet section gives {integral:.5f} R. The printed h0 and H0/h0 follow from the
misprinted r_θ, and overstate the stability in roll by {100 * excess:.0f} %.
"""
