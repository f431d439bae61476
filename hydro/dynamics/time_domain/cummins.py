"""Cummins' equation about the centre of gravity, and its integration.

    (M + A∞)·ẍ = restoring(x, surface) + excitation + heeling - mooring·x - viscous(ẋ) - c·z,   ż = a·z + b·ẋ

Only the restoring and the quadratic damping are nonlinear. The excitation already holds what the moving
surface does to the hull at rest, so that linear part is taken out of the restoring; small motions then
obey the frequency-domain equation exactly.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.integrate import solve_ivp
from scipy.sparse import csr_array

from hydro.case.simulation import Simulation
from hydro.coefficients.radiation_model.model import RadiationModel
from hydro.core.arrays import Floats
from hydro.core.errors import ConvergenceError
from hydro.core.modes import RIGID
from hydro.core.progress import task
from hydro.core.rigid_body import DOFS, RESTORED, ROLL, TILTS
from hydro.dynamics.damping import Viscous
from hydro.dynamics.equation import Equation
from hydro.dynamics.time_domain.forcing import Forcing
from hydro.dynamics.time_domain.restoring import Restoring

_TOLERANCE = 1e-6
_BATCH = 250  # samples between two ticks of the progress bar; only a batch's water states are ever kept


_MOTION, _SPEED, _MEMORY = RIGID, slice(len(DOFS), 2 * len(DOFS)), slice(2 * len(DOFS), None)


class Cummins:
    """The rate of change of the state: six motions, their six speeds, and the water's states z."""

    def __init__(
        self,
        equation: Equation,
        radiation: RadiationModel,
        viscous: Viscous,
        restoring: Restoring,
        forcing: Forcing,
        settings: Simulation,
    ) -> None:
        self.restoring, self.forcing, self._quadratic = restoring, forcing, viscous.quadratic
        self._settings, self._surface_force = settings, restoring.linear_terms()[1]
        free = np.ix_(equation.free, equation.free)
        self._mobility = np.zeros_like(equation.inertia)
        self._mobility[free] = np.linalg.inv((equation.inertia + radiation.added_mass)[free])
        self.size = _MEMORY.start + len(radiation.a)
        linear = np.zeros((self.size, self.size))
        linear[_MOTION, _SPEED] = np.eye(len(DOFS))
        resisting = np.hstack([equation.mooring + radiation.stiffness, np.diag(viscous.linear), radiation.c])
        linear[_SPEED] = -self._mobility @ resisting
        linear[_MEMORY, _SPEED.start :] = np.hstack([radiation.b, radiation.a])
        self._linear = csr_array(linear)  # a sump has a thousand states, each tied to one other
        self.highest_frequency = math.sqrt(
            np.abs(np.linalg.eigvals(self._mobility @ equation.stiffness)).max()
        )

    def __call__(self, time: float, state: Floats) -> Floats:
        signal, force, surface = self.forcing(time)
        speed = state[_SPEED]
        force -= self._quadratic * speed * np.abs(speed)
        force[RESTORED] += (
            self.restoring(state[RESTORED], surface.reshape(-1, 3)) - self._surface_force @ surface
        )
        if time >= self._settings.heeling_time:
            force[ROLL] += self._settings.heeling_moment
        rate: Floats = self._linear @ state
        rate[_SPEED] += self._mobility @ force
        rate[_MEMORY] += self.forcing.tilt_input_matrix * signal
        return rate


@dataclass(frozen=True, eq=False)
class Run:
    """Times (s) and the six motions (m, rad) at each. If `capsized`, the last time is that of the capsize."""

    time: Floats
    motion: Floats
    capsized: bool


def integrate(cummins: Cummins, start: Floats, times: Floats, capsize_angle: float) -> Run:
    """From the motion `start`, at rest and in still water, with steps that adapt to the error."""

    def margin(_: float, state: Floats) -> float:
        return capsize_angle - cummins.restoring.inclination(*state[TILTS])

    margin.terminal = True  # type: ignore[attr-defined]
    state = np.pad(start, (0, cummins.size - len(start)))
    motions = [start[None]]
    batches = [times[first : first + _BATCH + 1] for first in range(0, len(times) - 1, _BATCH)]
    with task("Simulating", len(batches)) as advance:
        for batch in batches:
            solution = solve_ivp(
                cummins,
                batch[[0, -1]],
                state,
                method="DOP853",
                t_eval=batch,
                events=margin,
                rtol=_TOLERANCE,
                atol=1e-3 * _TOLERANCE,
                max_step=1 / max(cummins.highest_frequency, 1e-9),  # or a step could pass over a capsize
            )
            if not solution.success:
                raise ConvergenceError(f"The simulation failed after {batch[0]:.4g} s: {solution.message}")
            motions.append(solution.y[_MOTION, 1:].T)
            state = solution.y[:, -1]
            advance()
            if solution.status == 1:
                motion = np.vstack([*motions, solution.y_events[0][:, _MOTION]])
                return Run(np.append(times[: len(motion) - 1], solution.t_events[0]), motion, True)
    return Run(times, np.vstack(motions), False)
