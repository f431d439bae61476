"""What waves, or the shaking of a sump, do to the hull at each instant."""

import math
from dataclasses import dataclass

import numpy as np

from hydro.case.excitation import TILT, WAVES, directions
from hydro.coefficients.radiation_model.model import RadiationModel
from hydro.core.arrays import Complexes, Floats
from hydro.core.errors import InputError, warn
from hydro.core.rigid_body import DOFS
from hydro.dynamics.equation import Equation
from hydro.dynamics.time_domain.restoring import Restoring
from hydro.dynamics.time_domain.waves import Harmonics

_GOOD_FIT = 0.05
_PENALTY = 1e-7  # a smaller one lets the force grow beyond the dataset's frequencies


@dataclass(frozen=True, eq=False)
class Forcing:
    """Signals that are linear in the harmonics.

    gains: (signal, harmonic). The signals are the elevation at the centre of gravity (or the tilt), six
        forces about it, and the surface over each float.
    tilt_input_matrix: how the first signal drives the states of the water; only a sump's tilt does.
    """

    harmonics: Harmonics
    gains: Complexes
    tilt_input_matrix: Floats

    def __call__(self, time: float) -> tuple[float, Floats, Floats]:
        """Elevation or tilt, forces, and the flattened surface."""
        signals = (self.gains @ self.harmonics.phasors(time)).real
        forces, surface = np.split(signals[1:], [len(DOFS)])
        return signals[0], forces, surface


def forcing(
    equation: Equation,
    radiation: RadiationModel,
    restoring: Restoring,
    harmonics: Harmonics,
    heading_deg: float,
) -> Forcing:
    omega, heading = harmonics.omega, math.radians(heading_deg)
    no_input = np.zeros(len(radiation.a))
    if len(omega) == 0:
        return Forcing(
            harmonics, np.empty((1 + len(DOFS) + restoring.still.size, 0), dtype=complex), no_input
        )
    if equation.excitation is TILT:
        along = directions(np.array([heading]))[0]
        force, tilt_input_matrix = _sloshing_model(equation, radiation, along)
        # At rest in the tilted gravity, the surface would slope by the tilt.
        gains = np.concatenate([[1], force, np.tile([0, *along], len(restoring.floats))])
        return Forcing(harmonics, np.outer(gains, np.ones(len(omega), dtype=complex)), tilt_input_matrix)
    k = equation.wavenumber(omega)
    elevation = WAVES.signal(k, np.array([heading]), equation.center)
    forces = equation.force(omega)[:, _heading_index(equation, heading)]
    surfaces = restoring.wave_surfaces(k, heading).reshape(len(omega), -1)
    return Forcing(harmonics, np.hstack([elevation, forces, surfaces]).T.copy(), no_input)


def _heading_index(equation: Equation, heading: float) -> int:
    matches = np.flatnonzero(np.abs(np.exp(1j * equation.headings) - np.exp(1j * heading)) < 1e-4)
    if len(matches) == 0:
        known = ", ".join(f"{degrees:g}" for degrees in np.degrees(equation.headings))
        raise InputError(
            f"simulation.heading_deg: the coefficients have no waves towards {math.degrees(heading):g}°; "
            f"choose from {known}, or solve with it in waves.headings_deg."
        )
    return int(matches[0])


def _sloshing_model(equation: Equation, radiation: RadiationModel, along: Floats) -> tuple[Floats, Floats]:
    """The force per radian of tilt as a direct part, and a part that comes through the water's states.

    Tilt excites the same sloshing modes as the hull's own motion does, so it shares their poles. Sloshing
    then builds up in time, where a force taken from the steady state would be there from the start.
    """
    wanted = np.einsum("whd,h->wd", equation.force(equation.omega), directions(equation.headings) @ along)
    count = len(equation.modes)
    terms = np.dstack(
        [
            np.broadcast_to(np.eye(count), (len(wanted), count, count)),
            -_state_forces(radiation, equation.omega),
        ]
    )
    # Forces count by the acceleration that they give, and a tall resonance by its own height.
    per_mode = np.diag(equation.inertia) ** -0.5
    size = np.linalg.norm(wanted * per_mode, axis=1)
    weights = per_mode / np.maximum(size, np.median(size))[:, None]
    design, target = (terms * weights[..., None]).reshape(wanted.size, -1), (wanted * weights).ravel()
    fitted = _real_fit(design, target)
    misfit = np.abs(design @ fitted - target).reshape(-1, count).max(axis=1)
    if misfit.max() > _GOOD_FIT:
        worst = equation.omega[misfit.argmax()]
        warn(
            f"The sloshing force is fitted only to {misfit.max():.0%} near {worst:.3g} rad/s; for "
            "shaking there, solve with finer steps in waves.omega."
        )
    return fitted[:count], fitted[count:]


def _state_forces(radiation: RadiationModel, omega: Floats) -> Complexes:
    """c·(-iω - a)⁻¹, shape (frequency, force, state), by inverting each 2×2 block of `a`."""
    turning = radiation.a - np.diag(radiation.a.diagonal())
    shifted = -1j * omega[:, None, None] - radiation.a.diagonal()
    return np.asarray(
        (radiation.c * shifted + radiation.c @ turning) / (shifted**2 + (turning**2).sum(axis=0))
    )


def _real_fit(design: Complexes, target: Complexes) -> Floats:
    """Least squares in real unknowns. Many states act alike, so a slight penalty keeps them small."""
    norms = np.linalg.norm(design, axis=0) + 1e-300
    rows = np.vstack([design.real, design.imag]) / norms
    gram = rows.T @ rows + _PENALTY * np.eye(len(norms))
    return np.asarray(np.linalg.solve(gram, rows.T @ np.concatenate([target.real, target.imag])) / norms)
