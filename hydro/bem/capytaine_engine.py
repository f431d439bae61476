"""Capytaine's stock solver as an engine: slow, and independent of the fast one."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from hydro.bem.problem import AnyPanels, Problem, Solution, flat
from hydro.bem.stock_capytaine import body_origin, capytaine, green_function, stock_body
from hydro.case.excitation import WAVES
from hydro.core.arrays import Complexes, Floats
from hydro.core.errors import ConvergenceError


def memory_needed(panels: AnyPanels) -> float:
    """Peak bytes: two complex matrices of one block column, and the factors of up to two blocks."""
    unknowns = panels.copies * (len(panels.hull) + len(panels.lid))
    whole_matrices = {1: 3, 2: 2, 4: 1.25}[panels.copies]
    return 16 * unknowns**2 * whole_matrices


class CapytaineEngine:
    """The direct method, with the lid at finite frequencies. `green` replaces our Green function for it."""

    def __init__(self, problem: Problem, green: Any = None) -> None:
        self._problem, self._names, self._panels = problem, problem.modes.names, flat(problem.panels)
        self._body = stock_body(self._panels, problem.reference_point, problem.modes)
        self._solver = capytaine.BEMSolver(green_function=green or green_function(), method="direct")
        water = problem.water
        self._water = {"rho": water.density, "g": water.gravity, "water_depth": water.depth}

    def solve(self, omegas: Sequence[float]) -> list[Solution]:
        return [self._solution(float(omega)) for omega in omegas]

    def added_mass_limit(self, omega: float) -> Floats:
        # The limits have no irregular frequencies, and at infinity a lid makes the system singular.
        body = stock_body(self._panels, self._problem.reference_point, self._problem.modes, lid=False)
        results = self._radiate(body, omega)
        return np.array([[float(result.added_mass[dof]) for result in results] for dof in self._names])

    def _solution(self, omega: float) -> Solution:
        radiated = self._radiate(self._body, omega)
        diffracted = [
            self._result(capytaine.DiffractionProblem, self._body, omega, wave_direction=heading)
            for heading in self._problem.headings
        ]
        hull = self._body.hull_mask
        potentials = np.array([result.potential[hull] for result in radiated])
        velocities = np.array([result.problem.boundary_condition[hull] for result in diffracted])
        fluxes = velocities * self._body.mesh.faces_areas
        incident = [capytaine.bem.airy_waves.froude_krylov_force(result.problem) for result in diffracted]
        # Capytaine's wave phase refers to the stock body's origin.
        k, origin = diffracted[0].wavenumber, body_origin(self._panels)
        phase = WAVES.signal(k, self._problem.headings, origin).T
        return Solution(
            omega,
            radiation=self._rows([result.forces for result in radiated]).T / omega**2,
            froude_krylov=phase * self._rows(incident),
            diffraction=phase * self._rows([result.forces for result in diffracted]),
            haskind=phase * self._problem.water.density * (fluxes @ potentials.T),
        )

    def _radiate(self, body: Any, omega: float) -> list[Any]:
        return [
            self._result(capytaine.RadiationProblem, body, omega, radiating_dof=dof) for dof in self._names
        ]

    def _result(self, kind: type, body: Any, omega: float, **details: Any) -> Any:
        try:
            problem = kind(body=body, omega=omega, **self._water, **details)
            return self._solver.solve(problem, _check_wavelength=False)
        except (
            RuntimeError,
            ValueError,
            capytaine.green_functions.delhommeau.GreenFunctionEvaluationError,
        ) as error:
            raise ConvergenceError(
                f"Capytaine failed at {omega:g} rad/s ({error}); leave that frequency out, "
                'or use engine = "fast".'
            ) from error

    def _rows(self, forces: Sequence[dict[str, complex]]) -> Complexes:
        return np.array([[force[dof] for dof in self._names] for force in forces])
