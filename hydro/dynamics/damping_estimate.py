"""Viscous damping from the hull's shape, as the linear and quadratic terms that take the same power.

The power is that of each natural motion as a whole. A hull rolls about a point near its waterline, and its
roll about a high centre of gravity alone would lose far more.
"""

import math
from collections.abc import Collection
from dataclasses import astuple, dataclass, replace

import numpy as np

from hydro.bem.slip import slip_on
from hydro.case.excitation import WAVES
from hydro.core.arrays import Floats
from hydro.core.errors import InputError, warn
from hydro.core.modes import RIGID
from hydro.core.results import Printed
from hydro.core.rigid_body import DOFS, motion_transfer
from hydro.core.roots import find_root
from hydro.dynamics.equation import Equation
from hydro.dynamics.losses import Losses, friction, losses
from hydro.dynamics.natural import RESTORED_MODES, Root, hull_roots, why_no_root
from hydro.statics.body import FloatingBody

UNCERTAINTY = 2.0  # the factor by which the true damping may be lower or higher

_QUADRATIC_POWER = 4 / (3 * math.pi)  # the mean of |cos|³
_LEAST_AMPLITUDE = 1e-6  # m or rad, for a motion that no wave excites
_SHARING_STEPS = 50


@dataclass(frozen=True, repr=False)
class DampingEstimate(Printed):
    """What the estimate of one mode's damping is made of. Ratios are fractions of the critical damping.

    Attributes
    ----------
    omega
        The natural frequency that it is for (rad/s).
    amplitude
        The motion that it is for (m or rad): that of a resonance with the design wave in open water.
    friction
        The ratio by the boundary layer.
    round_drag
        By eddies on round surfaces, such as tubes and round bilges.
    edge_drag
        By eddies at sharp edges, such as the ends of tubes, the bilges of a box and the edges of plates.
    gaps
        By all three on the surfaces that face a gap, which the others leave out.
    ratio
        The sum of the four.
    low
        The lower end of its range.
    high
        The upper end of its range.
    """

    omega: float
    amplitude: float
    friction: float
    round_drag: float
    edge_drag: float
    gaps: float
    ratio: float
    low: float
    high: float


def estimate_damping(equation: Equation, given: Collection[str]) -> tuple[Floats, dict[str, DampingEstimate]]:
    """The linear and the quadratic terms, shape (2, mode), of the modes that resonate and are not `given`."""
    body = _body_of(equation)
    terms = np.zeros((2, len(equation.modes)))
    roots = _resonances(equation)
    if not roots:
        return terms, {}
    highest = max(root.omega for root in roots.values())
    totals, estimates = [], {}
    for mode, root in roots.items():
        total, estimate = _at_resonance(equation, body, root, highest)
        totals.append(total)
        if mode not in given:
            estimates[mode] = estimate
    places = [equation.modes.index(mode) for mode in roots]
    shapes = np.abs([root.shape[places] for root in roots.values()])
    linear, quadratic = np.array(totals).T
    terms[:, places] = _shared(linear, shapes**2), _shared(quadratic, shapes**3)
    return terms, estimates


def gap_damping_by_friction(equation: Equation) -> float | None:
    """The `solver.gap_damping` that takes what friction takes at the lowest resonance of the gaps.

    That damping ε takes ε·ρ·g·ω·|η|² from each square metre of the gaps' surface. None if no such resonance
    is known, or if the hull has plates, whose eddies may take far more.
    """
    if math.isinf(omega := equation.gap_resonance) or _body_of(equation).plates:
        return None
    slip = slip_on(_body_of(equation), omega, omega, with_gaps=True)
    density = equation.density
    taken = np.array([friction(slip, omega, density, speeds).sum() for speeds in np.eye(len(DOFS))])
    per_unit = density * equation.gravity * omega * slip.gap_areas @ np.abs(slip.gap_elevation) ** 2
    # The mode that stirs the gaps most for its own friction shows their resonance best.
    best = float((per_unit / taken).max())
    return 1 / best if best > 0 else None


def _body_of(equation: Equation) -> FloatingBody:
    if equation.body is None:
        raise InputError("motions.damping.estimate: it needs the hull's shape; give the case too.")
    return equation.body


def _resonances(equation: Equation) -> dict[str, Root]:
    roots = {}
    for index in equation.free:
        if not equation.modes.is_rigid[index]:
            continue
        mode = equation.modes.keys[index]
        is_restored = mode in RESTORED_MODES or equation.mooring[index, index] > 0
        if not is_restored or equation.stiffness[index, index] <= 1e-9 * np.abs(equation.stiffness).max():
            continue
        if own := hull_roots(equation, mode):
            roots[mode] = own[0]
        elif mode not in equation.settings.damping.given:
            warn(f"No viscous damping is estimated for {mode}. {why_no_root(equation, mode)}")
    return roots


def _at_resonance(
    equation: Equation, body: FloatingBody, root: Root, highest_omega: float
) -> tuple[tuple[float, float], DampingEstimate]:
    """The linear and the quadratic damping of the root as one oscillator."""
    omega = root.omega
    shape = motion_transfer(-equation.center) @ root.shape[RIGID]
    slip = slip_on(body, float(f"{omega:.3g}"), highest_omega)

    def at(speed: float) -> Losses:
        power = losses(slip, omega, equation.density, speed * shape)
        return replace(power, gaps=0.0) if equation.has_gap_damping else power

    amplitude = float(WAVES.design_amplitude(equation.settings, equation.steepest_wave(omega)))
    force = amplitude * float(np.abs(slip.excitation @ shape).max())  # from the worst heading
    radiation = max(float(shape @ slip.radiation_damping @ shape), 0.0)
    least = _LEAST_AMPLITUDE * omega

    def surplus(speed: float) -> float:
        return force - radiation * speed - 2 * at(speed).total / speed

    speed = least
    if surplus(least) > 0:
        speed = find_root(surplus, least, force / (2 * at(least).total / least**2))
    on_panels = friction(slip, omega, equation.density, shape)
    linear = 2 * float(on_panels[~(slip.surface.faces_gap & equation.has_gap_damping)].sum())
    power = at(speed)
    quadratic = max(power.total - linear * speed**2 / 2, 0.0) / (_QUADRATIC_POWER * speed**3)
    ratios = np.array(astuple(power)) / (speed**2 * omega * root.inertia) * equation.settings.damping.factor
    by_friction, round_drag, edge_drag, gaps = ratios.tolist()
    ratio = float(ratios.sum())
    estimate = DampingEstimate(
        omega=omega,
        amplitude=speed / omega,
        friction=by_friction,
        round_drag=round_drag,
        edge_drag=edge_drag,
        gaps=gaps,
        ratio=ratio,
        low=ratio / UNCERTAINTY,
        high=ratio * UNCERTAINTY,
    )
    return (linear, quadratic), estimate


def _shared(totals: Floats, weights: Floats) -> Floats:
    """Terms for each mode, none negative, with weights·terms = totals.

    A natural motion holds other modes too, as the roll of a listed hull holds heave. Their damping acts on it
    as well, and must not be counted twice.
    """
    terms = totals
    for _ in range(_SHARING_STEPS):
        terms = terms * np.divide(totals, weights @ terms, out=np.zeros_like(terms), where=terms > 0)
    return terms
