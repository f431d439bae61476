"""Steady motion in regular waves, or in a sump that is shaken at one frequency."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from hydro.core.arrays import Complexes, Floats
from hydro.core.errors import ConvergenceError, InputError
from hydro.dynamics.curve import Curve
from hydro.dynamics.damping import HARMONIC_EQUIVALENT, Viscous, viscous_damping
from hydro.dynamics.equation import Equation

_MAX_ITERATIONS = 300


def motion_response(equation: Equation, omega: Floats, point: Floats) -> xr.DataArray:
    """Complex motions per unit amplitude, with the translations of `point` (m, water axes)."""
    motion, unit = regular_motion(equation, viscous_damping(equation), omega), equation.excitation.unit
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
    scale = HARMONIC_EQUIVALENT * omega[:, None] * size
    return linearised_motion(equation, viscous, omega, lambda motion: scale[..., None] * np.abs(motion))


def motion_under(
    equation: Equation, viscous: Viscous, omega: Floats, radiation: Complexes, excitation: Complexes
) -> Complexes:
    """`regular_motion` under another A + iB/ω and excitation. All are about the dataset's reference point."""
    modes = equation.modes
    transfer = modes.transfer(equation.reference_point - equation.center)
    radiation, centers = transfer.T @ radiation @ transfer, modes.of_bodies(equation.center)[modes.owners]
    signals = equation.excitation.signals(equation.wavenumber(omega), equation.headings, centers)
    own = replace(
        equation,
        added_mass=Curve(omega, radiation.real),
        radiation_damping=Curve(omega, omega[:, None, None] * radiation.imag),
        local_force=Curve(omega, excitation @ transfer / signals),
    )
    return np.asarray(regular_motion(own, viscous, omega) @ transfer.T)


def linearised_motion(
    equation: Equation, viscous: Viscous, omega: Floats, equivalent_speed: Callable[[Complexes], Floats]
) -> Complexes:
    """The motion under the damping linear + quadratic·equivalent_speed(motion), by iteration."""
    basis = equation.basis
    force = (equation.force(omega) @ basis)[..., None]
    impedance = (basis.T @ equation.impedance(omega) @ basis)[:, None]

    def solve(damping: Floats) -> Complexes:
        losses = basis.T * (omega[:, None, None] * damping)[..., None, :] @ basis
        try:
            return np.asarray(np.linalg.solve(impedance - 1j * losses, force)[..., 0] @ basis.T)
        except np.linalg.LinAlgError:
            raise InputError(
                "One frequency is exactly an undamped resonance, where the response has no bound; "
                "add [motions.damping]."
            ) from None

    if not viscous.quadratic.any():
        return solve(viscous.linear)
    speed = equivalent_speed(np.ones((*force.shape[:2], len(equation.modes)), dtype=complex))
    for _ in range(_MAX_ITERATIONS):
        motion = solve(viscous.linear + viscous.quadratic * speed)
        step = equivalent_speed(motion) - speed
        if np.all(np.abs(step) <= 1e-8 * speed.max(axis=-1, keepdims=True) + 1e-14):
            return motion
        speed = speed + step / 2  # at resonance whole steps would swing about the answer for ever
    raise ConvergenceError(
        f"The quadratic damping did not converge in {_MAX_ITERATIONS} iterations; add some linear damping."
    )
