"""Steady motion in regular waves, or in a sump that is shaken at one frequency."""

from dataclasses import replace

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from hydro.core.arrays import Complexes, Floats
from hydro.core.errors import ConvergenceError, InputError, warn
from hydro.dynamics.curve import Curve
from hydro.dynamics.damping import HARMONIC_EQUIVALENT, Viscous, viscous_damping
from hydro.dynamics.equation import Equation
from hydro.dynamics.frequency.drag import solve_drag

_FIRST_SHARE = 1e-3  # of the equivalent speed of a unit motion


def motion_response(equation: Equation, omega: Floats, point: Floats) -> xr.DataArray:
    """Complex motions per unit amplitude, with the translations of `point` (m, water axes)."""
    motion = regular_motion(equation, viscous_damping(equation), omega)
    unit = equation.excitation.unit
    return xr.DataArray(
        motion @ equation.modes.transfer(point - equation.center).T,
        coords={
            "omega": ("omega", omega, {"units": "rad/s"}),
            "wave_direction": ("wave_direction", equation.headings, {"units": "rad"}),
            "radiating_dof": list(equation.modes.names),
        },
        name="motion",
        attrs={"units": f"m/{unit}, rad/{unit}", "point": point},
    )


def design_amplitude(equation: Equation, omega: ArrayLike) -> Floats:
    """Amplitude of the design wave (m), or of the design tilt (rad)."""
    return equation.excitation.design_amplitude(equation.settings, equation.steepest_wave(omega))


def regular_motion(
    equation: Equation, viscous: Viscous, omega: Floats, amplitude: Floats | None = None
) -> Complexes:
    """Motions per unit amplitude, shape (omega, heading, mode), about the centre of gravity.

    Quadratic damping becomes the linear one that takes the same energy from a cycle, in waves of
    `amplitude` (omega, heading), which is the design wave by default.
    """
    size = design_amplitude(equation, omega)[:, None] if amplitude is None else amplitude
    weights = (HARMONIC_EQUIVALENT * omega[:, None] * size) ** 2
    warn_if_interpolated(equation, omega)
    return np.concatenate(
        [linearised_motion(equation, viscous, omega[some], weights[some]) for some in equation.batches(omega)]
    )


def warn_if_interpolated(equation: Equation, omega: Floats) -> None:
    if words := equation.coarse_steps(omega):
        warn(f"{words} Results between them can be far off.")


def motion_under(
    equation: Equation, viscous: Viscous, omega: Floats, radiation: Complexes, excitation: Complexes
) -> Complexes:
    """`regular_motion` under another A + iB/ω and excitation. All are about the dataset's reference point."""
    modes = equation.modes
    transfer = equation.from_center
    radiation = transfer.T @ radiation @ transfer
    centers = modes.of_bodies(equation.center)[modes.owners]
    signals = equation.excitation.signals(equation.wavenumber(omega), equation.headings, centers)
    own = replace(
        equation,
        added_mass=Curve(omega, radiation.real),
        radiation_damping=Curve(omega, omega[:, None, None] * radiation.imag),
        local_force=Curve(omega, excitation @ transfer / signals),
    )
    return np.asarray(regular_motion(own, viscous, omega) @ transfer.T)


def linearised_motion(
    equation: Equation, viscous: Viscous, omega: Floats, weights: Floats, *, is_random: bool = False
) -> Complexes:
    """The motion under linear and quadratic damping; see `drag`. weights: shape (omega, heading or 1)."""
    if is_random:
        warn_if_interpolated(equation, omega)
    basis = equation.basis
    rates = 1j * omega[:, None, None]
    force = equation.force(omega) @ basis
    dragged = np.flatnonzero(viscous.quadratic * np.abs(basis).sum(axis=1))
    # A little of the quadratic damping goes into the first solve, which an undamped resonance would defeat.
    squares = np.full(len(omega), weights.sum()) if is_random else weights.max(axis=1, initial=0)
    base = _FIRST_SHARE * np.sqrt(squares)
    damping = viscous.linear + viscous.quadratic * base[:, None]
    causes = np.concatenate([rates * (basis.T * viscous.quadratic)[:, dragged], force.mT], axis=2)
    solved = np.empty((len(omega), len(basis), causes.shape[2]), dtype=complex)
    try:
        for some in equation.batches(omega):
            impedance = equation.impedance(omega[some])
            np.einsum("wii->wi", impedance)[:] -= rates[some, 0] * damping[some]
            solved[some] = basis @ np.linalg.solve(basis.T @ impedance @ basis, causes[some])
    except np.linalg.LinAlgError:
        raise InputError(
            "One frequency is exactly an undamped resonance, where the response has no bound; "
            "add [motions.damping]."
        ) from None
    flexibility, motion = solved[..., : len(dragged)], solved[..., len(dragged) :].mT
    if len(dragged) == 0 or motion.size == 0:
        return np.ascontiguousarray(motion)
    drag = motion[..., dragged].copy()
    weights = np.broadcast_to(weights, motion.shape[:2]).copy()
    if not solve_drag(flexibility[:, dragged].copy(), drag, base, weights, len(omega) if is_random else 1):
        raise ConvergenceError("The quadratic damping did not converge; add some linear damping.")
    return np.asarray(motion + drag @ flexibility.mT)
