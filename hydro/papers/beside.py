"""Paper C's results beside the computed ones: its dynamic factor and its reading of the Ince-Strutt chart."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from hydro.case.domain import Domain
from hydro.core.arrays import Complexes, Floats
from hydro.core.rigid_body import HEAVE
from hydro.dynamics.damping import HARMONIC_EQUIVALENT, Viscous, viscous_damping
from hydro.dynamics.equation import Equation
from hydro.dynamics.frequency.dynamic_factor import FactorCurve, design_slope, trace_factor
from hydro.dynamics.frequency.seakeeping import Seakeeping
from hydro.dynamics.natural import UNDAMPED, find_roots
from hydro.dynamics.parametric.chart import Crossing, PaperReading, SumpPoint
from hydro.dynamics.parametric.mathieu import mathieu_growth_rate
from hydro.dynamics.parametric.stability import ParametricStability
from hydro.dynamics.parametric.zones import Interval, zone_on_line
from hydro.papers import paper_c
from hydro.statics.body import FloatingBody

_ZONES = 3  # as many as the paper's chart shows


def with_paper_factors(result: Seakeeping, equation: Equation) -> Seakeeping:
    viscous = viscous_damping(equation)
    factors = {
        mode: replace(factor, formula=formula_factor(equation, viscous, mode))
        for mode, factor in result.dynamic_factor.items()
    }
    return replace(result, dynamic_factor=factors)


def with_paper_readings(
    result: ParametricStability, equation: Equation, body: FloatingBody, domain: Domain
) -> ParametricStability:
    modes: dict[str, Any] = {
        name: replace(mode, paper=_paper_reading(equation, body, domain, name, mode.damping_ratio))
        for name, mode in result.modes.items()
    }
    return replace(result, **modes)


def formula_factor(equation: Equation, viscous: Viscous, mode: str) -> FactorCurve | None:
    roots = find_roots(equation, mode, coupled=False)[:1]
    if not roots:
        return None
    root = roots[0]
    # (4.9) has one damping, so the quadratic term enters as at resonance, where amplitude = slope / 2ζ.
    linear = max(root.damping_ratio(viscous.linear), 0.0)
    quadratic = HARMONIC_EQUIVALENT / 4 * viscous.quadratic[equation.modes.index(mode)] / root.inertia
    ratio = linear / 2 + math.sqrt(linear**2 / 4 + quadratic * float(design_slope(equation, root.omega)))

    def factor(omega: Floats) -> Complexes:
        arguments = root.omega, omega, ratio * root.omega
        return np.asarray(paper_c.dynamic_factor(*arguments) * np.exp(1j * paper_c.phase_lag(*arguments)))

    return trace_factor(equation, factor, roots, root if ratio < UNDAMPED else None, 1.0)


def _paper_reading(
    equation: Equation, body: FloatingBody, domain: Domain, mode: str, damping_ratio: float
) -> PaperReading:
    root = (find_roots(equation, mode, coupled=False) or find_roots(equation, mode))[0]
    factor = _modulation_factor(body, equation, equation.modes.index(mode))
    modulation = abs(factor) * equation.settings.gm_variation

    def frequencies(a: Interval) -> Interval:
        return 2 * root.omega / math.sqrt(a[1]), 2 * root.omega / math.sqrt(a[0])

    crossings = []
    for zone in range(1, _ZONES + 1):
        undamped, damped = (zone_on_line(zone, modulation / 2, ratio) for ratio in (0.0, damping_ratio))
        assert undamped is not None
        crossings.append(Crossing(zone, undamped, frequencies(undamped), damped and frequencies(damped)))
    point = None
    length, width = domain.sides
    size = width if mode == "roll" else length
    if math.isfinite(size):
        omega = float(paper_c.sump_wave_frequency(size, equation.depth, equation.gravity))
        a, q = map(float, paper_c.mathieu_parameters(root.omega, omega, modulation))
        rate = float(mathieu_growth_rate(a, q))
        point = SumpPoint(omega, a, q, rate, rate <= 0)
    return PaperReading(root.omega, factor, modulation / 2, tuple(crossings), point)


def _modulation_factor(body: FloatingBody, equation: Equation, index: int) -> float:
    """The paper measures z_G from the tube axes; for any hull that is taken as half its height.

    A hull without topsides has no height, so there it is measured from the waterline.
    """
    axes = (body.vertices[:, 2].max() - body.draft) / 2 if body.hull.has_topsides else 0.0
    weight_density = equation.density * equation.gravity
    area, restoring = (equation.stiffness - equation.mooring).diagonal()[[HEAVE, index]] / weight_density
    if restoring <= 0:  # only the mooring holds the hull upright
        restoring = equation.stiffness[index, index] / weight_density
    return float(
        paper_c.modulation_factor(body.volume, area, equation.center[2] - axes, restoring / body.volume)
    )
