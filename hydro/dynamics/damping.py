"""Viscous damping: what the case gives, or its estimate, as linear and quadratic terms."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from hydro.core.arrays import Floats
from hydro.core.errors import InputError, warn
from hydro.core.modes import mode_name
from hydro.dynamics.damping_estimate import DampingEstimate, estimate_damping
from hydro.dynamics.decay import fit_decay
from hydro.dynamics.equation import Equation
from hydro.dynamics.natural import find_roots, hull_roots, why_no_root
from hydro.statics.assembly import naming

# Quadratic damping times this and a harmonic speed's amplitude is the linear one that takes the same energy.
HARMONIC_EQUIVALENT = 8 / (3 * np.pi)

_SAME_FREQUENCY = 0.15  # a record that is further from the computed frequency gets a warning


@dataclass(frozen=True, eq=False)
class Viscous:
    """The force on each mode is -linear·v - quadratic·v·|v|, about the centre of gravity.

    estimates: of the modes whose damping is estimated.
    """

    linear: Floats
    quadratic: Floats
    estimates: Mapping[str, DampingEstimate] = field(default_factory=dict)


def viscous_damping(equation: Equation) -> Viscous:
    """The [motions.damping] of the case that the equation was formed with."""
    if equation.parts:
        return _of_bodies(equation)
    terms = np.zeros((2, len(equation.modes)))
    settings = equation.settings.damping
    estimates: dict[str, DampingEstimate] = {}
    if settings.estimate and equation.free:
        terms, estimates = estimate_damping(equation, settings.given)
    for index in equation.free:
        mode = equation.modes.keys[index]
        if (given := settings.given.get(mode)) is None:
            continue
        if given.path is not None:
            terms[:, index] = _from_record(equation, mode, given.path)
        else:
            linear = given.ratio * _critical_damping(equation, mode) if given.ratio else given.linear
            terms[:, index] = linear or 0.0, given.quadratic or 0.0
    linear, quadratic = settings.factor * terms
    return Viscous(linear, quadratic, estimates)


def _of_bodies(equation: Equation) -> Viscous:
    linear, quadratic = np.zeros((2, len(equation.modes)))
    estimates: dict[str, DampingEstimate] = {}
    for number, part in equation.parts.items():
        name, own = list(equation.modes.rigid)[number], equation.modes.owners == number
        with naming(name):
            viscous = viscous_damping(part)
        linear[own], quadratic[own] = viscous.linear, viscous.quadratic
        estimates |= {mode_name(name, mode): estimate for mode, estimate in viscous.estimates.items()}
    return Viscous(linear, quadratic, estimates)


def _critical_damping(equation: Equation, mode: str) -> float:
    """2·√(C·(M + A)) at the natural frequency ω, which is 2C/ω.

    A list can share a mode evenly between two roots. The higher is then taken, as it gives the less damping.
    """
    index = equation.modes.index(mode)
    stiffness = float(equation.stiffness[index, index])
    if roots := hull_roots(equation, mode):
        return 2 * stiffness / max(root.omega for root in roots if root.share >= roots[0].share)
    if stiffness <= 1e-9 * np.abs(equation.stiffness).max():
        raise InputError(
            f"motions.damping.{mode}.ratio: {mode} has no positive stiffness, and so no critical damping; "
            "give `linear` instead, or a mooring."
        )
    ends = equation.omega[[0, -1]]
    omega = ends[1] if equation.impedance(ends[1]).real[index, index] > 0 else ends[0]
    inertia = (equation.inertia + equation.added_mass(omega))[index, index]
    if inertia <= 0:
        raise InputError(f"motions.damping.{mode}.ratio: {why_no_root(equation, mode)}")
    warn(f"{why_no_root(equation, mode)} Its damping ratio refers to the added mass at {omega:g} rad/s.")
    return float(2 * np.sqrt(stiffness * inertia))


def _from_record(equation: Equation, mode: str, path: Path) -> tuple[float, float]:
    """A record shows all the damping, so the radiation damping that the dataset holds is taken off."""
    fit = fit_decay(path, mode=mode)
    roots = find_roots(equation, mode)
    if not roots:
        raise InputError(f"motions.damping.{mode}.path: {why_no_root(equation, mode)}")
    root = min(roots, key=lambda root: abs(root.omega - fit.omega))
    if abs(fit.omega / root.omega - 1) > _SAME_FREQUENCY:
        warn(
            f"{path} oscillates at {fit.omega:.3g} rad/s, but the computed {mode} oscillates at "
            f"{root.omega:.3g} rad/s; check the record's unit of time and the case's inertia. Its damping "
            "ratio is used as it is."
        )
    linear = 2 * fit.damping_ratio * root.omega * root.decay_inertia - root.radiation_damping
    if linear < 0:
        warn(
            f"{path} shows less linear damping (ratio {fit.damping_ratio:.3g}) than radiation alone gives "
            f"({root.radiation_damping / (2 * root.omega * root.decay_inertia):.3g}), so no linear viscous "
            f"damping is added. The computed {mode} decays faster than the record."
        )
    return max(linear, 0.0), fit.quadratic * root.decay_inertia
