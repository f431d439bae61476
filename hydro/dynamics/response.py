"""Steady motion in regular waves, or in a sump that is shaken at one frequency."""

import math
from collections.abc import Callable

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from hydro.arrays import Complexes, Floats
from hydro.case.case import Case
from hydro.coefficients.reference_point import as_point
from hydro.dynamics.damping import Viscous, viscous_damping
from hydro.dynamics.equation import Equation, equation_of_motion
from hydro.errors import ConvergenceError, InputError
from hydro.rigid_body import DOFS, motion_transfer

_MICHE_STEEPNESS = 0.142
_MAX_ITERATIONS = 300


def response(
    coefficients: xr.Dataset,
    case: Case | None = None,
    *,
    omega: ArrayLike | None = None,
    point: ArrayLike | None = None,
) -> xr.DataArray:
    """Complex motions (m and rad) per metre of wave amplitude; in a sump, per radian of tilt.

    Solves [C - ω²(M + A) - iω(B + viscous)]·x = F with the damping, mooring and held modes of the case's
    [motions]; quadratic damping is linearised in its design wave. Time factor exp(-iωt), phase referred to
    the wave at the origin. In a sump the motions are relative to the pit.

    omega: rad/s, within the dataset's range; its own frequencies by default.
    point: whose translations are given (m, water axes); the centre of gravity by default.
    """
    equation = equation_of_motion(coefficients, case)
    wanted = equation.omega if omega is None else np.asarray(omega, dtype=float).ravel()
    place = equation.center if point is None else as_point(point, "point")
    motion = regular_motion(equation, viscous_damping(equation), wanted)
    return xr.DataArray(
        motion @ motion_transfer(place - equation.center).T,
        coords={
            "omega": ("omega", wanted, {"units": "rad/s"}),
            "wave_direction": ("wave_direction", equation.headings, {"units": "rad"}),
            "radiating_dof": list(DOFS),
        },
        name="motion",
        attrs={"units": "m/rad, rad/rad" if equation.tilted else "m/m, rad/m", "point": place},
    )


def steepest_wave(equation: Equation, omega: ArrayLike) -> Floats:
    """Height (m) at which a travelling wave breaks, by Miche: 0.142·λ·tanh(kh)."""
    k = equation.wavenumber(omega)
    return np.asarray(_MICHE_STEEPNESS * 2 * np.pi / k * np.tanh(k * equation.depth))


def design_amplitude(equation: Equation, omega: ArrayLike) -> Floats:
    """Amplitude of the design wave (m), or of the design tilt (rad)."""
    if equation.tilted:
        return np.full(np.shape(omega), math.radians(equation.settings.tilt_deg))
    return np.asarray(np.minimum(equation.settings.wave_height, steepest_wave(equation, omega)) / 2)


def regular_motion(
    equation: Equation, viscous: Viscous, omega: Floats, amplitude: Floats | None = None
) -> Complexes:
    """Motions per unit amplitude, shape (omega, heading, 6), about the centre of gravity.

    Quadratic damping becomes the linear one that takes the same energy from a cycle, in waves of
    `amplitude` (omega, heading), which is the design wave by default.
    """
    size = design_amplitude(equation, omega)[:, None] if amplitude is None else amplitude
    scale = 8 / (3 * np.pi) * omega[:, None] * size
    return linearised_motion(equation, viscous, omega, lambda motion: scale[..., None] * np.abs(motion))


def linearised_motion(
    equation: Equation, viscous: Viscous, omega: Floats, equivalent_speed: Callable[[Complexes], Floats]
) -> Complexes:
    """The motion under the damping linear + quadratic·equivalent_speed(motion), by iteration."""
    free = list(equation.free)
    force = equation.force(omega)[..., free, None]
    impedance = equation.impedance(omega)[:, None, free, :][..., free]

    def solve(damping: Floats) -> Complexes:
        losses = (omega[:, None, None] * damping)[..., free, None] * np.eye(len(free))
        motion = np.zeros((*force.shape[:2], 6), dtype=complex)
        try:
            motion[..., free] = np.linalg.solve(impedance - 1j * losses, force)[..., 0]
        except np.linalg.LinAlgError:
            raise InputError(
                "One frequency is exactly an undamped resonance, where the response has no bound; "
                "add [motions.damping]."
            ) from None
        return motion

    if not viscous.quadratic.any():
        return solve(viscous.linear)
    speed = equivalent_speed(np.ones((*force.shape[:2], 6), dtype=complex))
    for _ in range(_MAX_ITERATIONS):
        motion = solve(viscous.linear + viscous.quadratic * speed)
        step = equivalent_speed(motion) - speed
        if np.all(np.abs(step) <= 1e-8 * speed.max(axis=-1, keepdims=True) + 1e-14):
            return motion
        speed = speed + step / 2  # at resonance whole steps would swing about the answer for ever
    raise ConvergenceError(
        f"The quadratic damping did not settle in {_MAX_ITERATIONS} iterations; add some linear damping."
    )
