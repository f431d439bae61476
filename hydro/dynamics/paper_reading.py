"""Paper C's reading of the Ince-Strutt chart: an assumed swing of the metacentric height, and no damping."""

import math
from dataclasses import dataclass

from hydro.analytic import paper_c
from hydro.case.case import Case
from hydro.dynamics.equation import MODES, Equation
from hydro.dynamics.mathieu import mathieu_growth_rate
from hydro.dynamics.natural import Root
from hydro.dynamics.zones import Interval, zone_on_line
from hydro.statics.body import Body

_ZONES = 3  # as many as the paper's chart shows


@dataclass(frozen=True)
class Crossing:
    """Where the line of (5.8) lies inside one zone: (low, high) of `a` and of wave frequency (rad/s).

    damped_omega: what the pontoon's damping leaves of it; None if it closes the zone.
    """

    zone: int
    a: Interval
    omega: Interval
    damped_omega: Interval | None


@dataclass(frozen=True)
class SumpPoint:
    """The point of (5.8) for the sump wave of (3.15), with the growth rate per unit τ, undamped."""

    omega: float
    a: float
    q: float
    growth_rate: float
    stable: bool


@dataclass(frozen=True)
class PaperReading:
    """natural_frequency: of the mode alone, (2.3), with the dataset's added mass (rad/s).
    modulation_factor: p of (5.4), per metre.
    slope: q/a = p·A0/2, with `motions.gm_variation` as A0.
    sump: None if the case has no sump.
    """

    natural_frequency: float
    modulation_factor: float
    slope: float
    crossings: tuple[Crossing, ...]
    sump: SumpPoint | None


def paper_reading(
    case: Case, body: Body, equation: Equation, mode: str, root: Root, damping_ratio: float
) -> PaperReading:
    factor = _modulation_factor(case, body, equation, MODES.index(mode))
    modulation = abs(factor) * case.motions.gm_variation

    def frequencies(a: Interval) -> Interval:
        return 2 * root.omega / math.sqrt(a[1]), 2 * root.omega / math.sqrt(a[0])

    crossings = []
    for zone in range(1, _ZONES + 1):
        undamped, damped = (zone_on_line(zone, modulation / 2, ratio) for ratio in (0.0, damping_ratio))
        assert undamped is not None
        crossings.append(Crossing(zone, undamped, frequencies(undamped), damped and frequencies(damped)))
    point = None
    if case.sump is not None:
        size = case.sump.width if mode == "roll" else case.sump.length
        omega = float(paper_c.sump_wave_frequency(size, equation.depth, equation.gravity))
        a, q = map(float, paper_c.mathieu_parameters(root.omega, omega, modulation))
        rate = float(mathieu_growth_rate(a, q))
        point = SumpPoint(omega, a, q, rate, rate <= 0)
    return PaperReading(root.omega, factor, modulation / 2, tuple(crossings), point)


def _modulation_factor(case: Case, body: Body, equation: Equation, index: int) -> float:
    """The paper measures z_G from the tube axes; for any hull that is taken as half its height.

    A hull without topsides has no height, so there it is measured from the waterline.
    """
    heights = [body.pose.to_water(mesh.vertices)[:, 2].max() for mesh in case.hull.floats()]
    axes = (max(heights) - body.draft) / 2 if case.hull.has_topsides else 0.0
    weight_density = equation.density * equation.gravity
    area, restoring = (equation.stiffness - equation.mooring).diagonal()[[2, index]] / weight_density
    if restoring <= 0:  # only the mooring holds the hull upright
        restoring = equation.stiffness[index, index] / weight_density
    return float(
        paper_c.modulation_factor(body.volume, area, equation.center[2] - axes, restoring / body.volume)
    )
