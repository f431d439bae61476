"""Parametric roll and pitch: the wave heights from which they grow."""

import math
from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from hydro.checks.parametric import parametric_checks
from hydro.core.wording import rounded, significant, span
from hydro.dynamics.parametric.stability import ParametricMode, ParametricStability
from hydro.dynamics.parametric.thresholds import Threshold
from hydro.report.blocks import Block, Picture
from hydro.report.finding import SUMP, Finding, worded
from hydro.report.text_table import TextTable

if TYPE_CHECKING:
    from hydro.report.analysis import Analysis

_ZONES = 5


def parametric_findings(result: ParametricStability) -> list[Finding]:
    return worded(parametric_checks(result))


def stiffness_table(result: ParametricStability) -> TextTable:
    rows = [
        [
            name.capitalize(),
            significant(mode.natural_frequency),
            rounded(100 * mode.damping_ratio, 2),
            rounded(mode.stiffness_slope, 3),
            rounded(mode.linear_sinkage, 3),
            "stable" if mode.stable else "UNSTABLE",
        ]
        for name, mode in result.modes.items()
    ]
    header = [
        "Mode",
        "ω (rad/s)",
        "Radiation and linear viscous damping (%)",
        "(dC/ds)/C (1/m)",
        "Linear up to s (m)",
        "In the design wave",
    ]
    return TextTable("Stiffness C against sinkage s relative to the water", header, rows)


def threshold_table(result: ParametricStability) -> TextTable:
    rows = []
    for name, mode in result.modes.items():
        for wave in _lowest_of_each_zone(mode):
            threshold = "none" if math.isinf(wave.height) else significant(wave.height, 3)
            heights = threshold, significant(wave.steepest, 3), significant(wave.linear_limit, 3)
            rows.append([name.capitalize(), wave.zone, significant(wave.omega), *heights, _marks(wave, mode)])
    header = ["Mode", "Zone", "Wave (rad/s)", "Threshold (m)", "Steepest wave (m)", "Linear up to (m)", ""]
    note = (
        "The lowest wave height from which the motion grows; zone 1 is the principal one. G: the governing "
        "wave, whose threshold is lowest against the steepest wave. S: steeper than any wave. N: beyond "
        "linear theory. E: estimated with the hull still."
    )
    return TextTable("Thresholds of parametric motion", header, rows, note)


def _lowest_of_each_zone(mode: ParametricMode) -> list[Threshold]:
    waves = mode.thresholds
    zones = (np.flatnonzero(waves.zone == zone) for zone in np.unique(waves.zone)[:_ZONES])
    lowest = [waves.at(inside[waves.height[inside].argmin()]) for inside in zones]
    by_frequency = {wave.omega: wave for wave in (*lowest, mode.governing_wave)}
    return sorted(by_frequency.values(), key=lambda wave: wave.zone)


def _marks(wave: Threshold, mode: ParametricMode) -> str:
    marks = {
        "G": wave.omega == mode.governing_wave.omega,
        "S": wave.height > wave.steepest,
        "N": wave.height > wave.linear_limit,
        "E": wave.estimated,
    }
    return "".join(mark for mark, applies in marks.items() if applies)


def paper_tables(result: ParametricStability) -> Iterator[TextTable]:
    papers = {name.capitalize(): mode.paper for name, mode in result.modes.items() if mode.paper}
    rows = [
        [name, crossing.zone, _band(crossing.a), _band(crossing.omega), _band(crossing.damped_omega)]
        for name, paper in papers.items()
        for crossing in paper.crossings
    ]
    slopes = ", ".join(f"{paper.slope:.4f} for {name.lower()}" for name, paper in papers.items())
    header = ("Mode", "Zone", "Unstable a", "Waves (rad/s)", "With damping")
    yield TextTable(f"Paper C's assumed swing (5.8): q/a is {slopes}", header, rows)
    points = []
    for name, paper in papers.items():
        point = paper.sump
        if point:
            points.append((name, point.omega, point.a, point.q, _stability(point.stable)))
    yield TextTable("In paper C's sump wave (3.15), undamped", ("Mode", "ω (rad/s)", "a", "q", ""), points)


def _band(ends: tuple[float, float] | None) -> str:
    return span(ends, 5) if ends else "closed"


def _stability(is_stable: bool) -> str:
    return "stable" if is_stable else "unstable"


def point_table(a: float, q: float, damping: float, rate: float) -> TextTable:
    row = (f"{a:.10g}", f"{q:.10g}", f"{damping:.10g}", f"{rate:.7g}", _stability(rate <= 0))
    return TextTable("Mathieu equation", ("a", "q", "D", "Growth rate (per unit τ)", ""), [row])


def parametric_blocks(analysis: "Analysis") -> Iterator[Block]:
    from hydro.figures.mathieu import ince_strutt_figure, threshold_figure

    result = analysis.parametric
    if result is None:
        return
    if analysis.source == SUMP:
        yield "These are for the sloshing modes of the sump, so their frequencies are those in the sump."
    caption = "The wave height from which the motion grows. One above the steepest wave cannot be reached."
    yield Picture(partial(threshold_figure, result), "Thresholds", caption)
    yield threshold_table(result)
    caption = (
        "Waves make the stiffness swing, by an amount that q measures. The motion grows where a line lies in "
        "a zone that damping leaves open. Paper C assumes the swing; here it is also computed."
    )
    yield Picture(partial(ince_strutt_figure, result), "Mathieu (Ince-Strutt) chart", caption)
    yield stiffness_table(result)
