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

from hydro.arrays import Floats
from hydro.case.simulation import Simulation
from hydro.coefficients.memory.model import RadiationModel
from hydro.dynamics.damping import Viscous
from hydro.dynamics.equation import Equation
from hydro.dynamics.time_domain.forcing import Forcing
from hydro.dynamics.time_domain.restoring import Restoring
from hydro.errors import ConvergenceError
from hydro.progress import task

_TOLERANCE = 1e-6
_BATCH = 250  # samples between two ticks of the progress bar; only a batch's water states are ever kept


class Cummins:
    """The rate of change of the state: six motions, their six speeds, and the water's states z."""

    def __init__(
        self,
        equation: Equation,
        water: RadiationModel,
        viscous: Viscous,
        restoring: Restoring,
        forcing: Forcing,
        settings: Simulation,
    ) -> None:
        self.restoring, self.forcing, self._quadratic = restoring, forcing, viscous.quadratic
        self._settings, self._surface_force = settings, restoring.linear_terms()[1]
        free = np.ix_(equation.free, equation.free)
        self._mobility = np.zeros((6, 6))
        self._mobility[free] = np.linalg.inv((equation.inertia + water.added_mass)[free])
        self.size = 12 + len(water.a)
        linear = np.zeros((self.size, self.size))
        linear[:6, 6:12] = np.eye(6)
        resisting = np.hstack([equation.mooring + water.stiffness, np.diag(viscous.linear), water.c])
        linear[6:12] = -self._mobility @ resisting
        linear[12:, 6:] = np.hstack([water.b, water.a])
        self._linear = csr_array(linear)  # a sump has a thousand states, each tied to one other
        self.highest_frequency = math.sqrt(
            np.abs(np.linalg.eigvals(self._mobility @ equation.stiffness)).max()
        )

    def __call__(self, time: float, state: Floats) -> Floats:
        signal, force, surface = self.forcing(time)
        speed = state[6:12]
        force -= self._quadratic * speed * np.abs(speed)
        force[2:5] += self.restoring(state[2:5], surface.reshape(-1, 3)) - self._surface_force @ surface
        if time >= self._settings.heeling_time:
            force[3] += self._settings.heeling_moment
        rate: Floats = self._linear @ state
        rate[6:12] += self._mobility @ force
        rate[12:] += self.forcing.stirring * signal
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
        return capsize_angle - cummins.restoring.inclination(state[3], state[4])

    margin.terminal = True  # type: ignore[attr-defined]
    state = np.pad(start, (0, cummins.size - 6))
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
            motions.append(solution.y[:6, 1:].T)
            state = solution.y[:, -1]
            advance()
            if solution.status == 1:
                motion = np.vstack([*motions, solution.y_events[0][:, :6]])
                return Run(np.append(times[: len(motion) - 1], solution.t_events[0]), motion, True)
    return Run(times, np.vstack(motions), False)
