"""What each assumption of the papers does to the natural frequencies and the dynamic factor."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from hydro.core.errors import quietly
from hydro.core.results import Printed, keep_by_mode
from hydro.core.rigid_body import HEAVE, PITCH, ROLL
from hydro.dynamics.curve import Curve
from hydro.dynamics.damping import Viscous, viscous_damping
from hydro.dynamics.equation import Equation
from hydro.dynamics.frequency.dynamic_factor import Band, dynamic_factor
from hydro.dynamics.frequency.response import regular_motion
from hydro.dynamics.natural import RESTORED_MODES, TILTING_MODES, natural_frequency
from hydro.papers.comparison.model import Model

_PAPERS_FREE = (HEAVE, ROLL, PITCH)
_PAST_RESONANCE = 1.4


@dataclass(frozen=True, repr=False)
class Peak(Printed):
    """The largest dynamic factor of one mode.

    Attributes
    ----------
    factor
        Infinite without damping.
    error
        Its ±, from the errors of the coefficients. The case's viscous damping is taken as exact.
    omega
        Its frequency (rad/s).
    bands
        The dangerous waves.
    """

    factor: float
    error: float | None
    omega: float
    bands: tuple[Band, ...]


@dataclass(frozen=True, repr=False)
class Stage(Printed):
    """The papers' model with one more assumption made exact.

    Attributes
    ----------
    change
        What is changed, on top of all changes before it.
    natural_frequency
        Of heave, roll and pitch (rad/s).
    dynamic_factor
        Of roll and pitch.
    """

    change: str
    natural_frequency: dict[str, float | None]
    dynamic_factor: dict[str, Peak | None]

    def __post_init__(self) -> None:
        keep_by_mode(self, "natural_frequency", "dynamic_factor")


def drop_assumptions(paper: Model, open_water: Model | None, sump: Model | None) -> tuple[Stage, ...]:
    """From the papers' model to the computed one. `paper` has the frequencies and headings of open water."""
    start = replace(paper.equation, free=_PAPERS_FREE)
    stages = [_stage("The papers' model", start)]
    if open_water is not None:
        stages += [_stage(change, equation) for change, equation in _hybrids(start, open_water.equation)]
        stages.append(_stage("Modes coupled, as in the case", open_water.equation, open_water))
    if sump is not None:
        stages.append(_stage("In the sump, per unit tilt", sump.equation, sump))
    return tuple(stages)


def formula_peaks(model: Model, modes: tuple[str, ...]) -> dict[str, Peak | None]:
    """As in the papers' model, with only those of its modes free that a formula gives."""
    free = tuple(index for index, mode in zip(_PAPERS_FREE, RESTORED_MODES, strict=True) if mode in modes)
    peaks = _stage("", replace(model.equation, free=free)).dynamic_factor
    return {mode: peak for mode, peak in peaks.items() if mode in modes}


def _hybrids(paper: Equation, true: Equation) -> Iterator[tuple[str, Equation]]:
    diagonal = np.eye(len(true.modes))
    mass = true.added_mass.mapped(lambda matrices: matrices * diagonal)
    damping = true.radiation_damping.mapped(lambda matrices: matrices * diagonal)
    # In short waves a mixed model drives a gap resonance to a peak that neither whole model has.
    naturals = (natural_frequency(true, mode, coupled=False) for mode in RESTORED_MODES)
    highest = _PAST_RESONANCE * max((natural.omega for natural in naturals if natural), default=math.inf)
    yield "Computed added masses", _up_to(highest, replace(paper, added_mass=mass))
    damped = replace(paper, added_mass=mass, radiation_damping=damping)
    yield "Damping by radiated waves", _up_to(highest, damped)
    if true.local_force is not None:
        yield "Computed wave moment", _up_to(highest, replace(damped, local_force=true.local_force))


def _up_to(highest: float, equation: Equation) -> Equation:
    curves: dict[str, Any] = {
        name: curve.up_to(highest) for name, curve in vars(equation).items() if isinstance(curve, Curve)
    }
    return replace(equation, **curves)


def _stage(change: str, equation: Equation, errors: Model | None = None) -> Stage:
    naturals = {mode: natural_frequency(equation, mode) for mode in RESTORED_MODES}
    with quietly():  # a mixed model has a range of its own, which the user cannot widen
        viscous = viscous_damping(equation)
    frequencies: dict[str, float | None] = dict.fromkeys(RESTORED_MODES)
    peaks: dict[str, Peak | None] = dict.fromkeys(TILTING_MODES)
    for mode, natural in naturals.items():
        if natural:
            frequencies[mode] = natural.omega
            if mode in TILTING_MODES:
                peaks[mode] = _peak(equation, viscous, mode, errors)
    return Stage(change, frequencies, peaks)


def _peak(equation: Equation, viscous: Viscous, mode: str, errors: Model | None) -> Peak | None:
    factor = dynamic_factor(equation, viscous, mode)
    if (curve := factor.computed) is None or factor.heading_deg is None:
        return None
    fraction = None
    if errors is not None and math.isfinite(curve.peak):
        heading = int(np.abs(np.degrees(equation.headings) - factor.heading_deg).argmin())
        fraction = _relative_error(errors, viscous, curve.peak_omega, heading, equation.modes.index(mode))
    return Peak(curve.peak, fraction and fraction * curve.peak, curve.peak_omega, curve.bands)


def _relative_error(model: Model, viscous: Viscous, omega: float, heading: int, index: int) -> float | None:
    """First order, with every entry's error taken the worst way: δx = Z⁻¹(δF + (ω²δA + iωδB)·x).

    Of δA only the part that changes the peak's height counts; the rest moves the peak along the axis.
    """
    names = ("added_mass", "radiation_damping", "excitation_force")
    mass, damping, force = (model.error(name, omega) for name in names)
    if mass is None or damping is None or force is None:
        return None
    equation, free = model.equation, list(model.equation.free)
    motion = regular_motion(equation, viscous, np.array([omega]))[0, heading, free]
    impedance = (equation.impedance(omega) - 1j * omega * np.diag(viscous.linear))[np.ix_(free, free)]
    own = free.index(index)
    influence = np.linalg.inv(impedance)[own] / motion[own]
    weights = np.outer(influence, motion)
    matrices = omega**2 * np.abs(weights.real) * mass[np.ix_(free, free)]
    matrices += omega * np.abs(weights.imag) * damping[np.ix_(free, free)]
    # The peak goes as force over damping, so it has no bound if the damping might be zero.
    upper, lower = 1 + np.abs(influence) @ force[heading, free], 1 - matrices.sum()
    return float(upper / lower - 1) if lower > 0 else math.inf
