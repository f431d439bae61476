"""A hull's sequence of meshes in one pattern, each with its engine once that is needed."""

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

import numpy as np

from hydro.bem.engines import method_for, problem_for, solve_in_batches
from hydro.bem.layout import ErrorScales
from hydro.bem.problem import Engine
from hydro.case.excitation import WAVES
from hydro.coefficients.setup import Setup
from hydro.core.arrays import Complexes, Floats
from hydro.core.errors import InputError
from hydro.core.waves import wavenumber
from hydro.geometry.mesh import Mesh
from hydro.geometry.panels import Panels

RESOLUTIONS = (2, 3, 4, 6, 8, 12, 16, 24, 32)


class MeshSequence:
    """Meshes for frequencies up to `highest` (rad/s; 0 for the limits alone), with or without their lids.

    Whatever the case's reference point, values are solved and judged about `center`, on still water above
    the centre of buoyancy, and wave phase refers to it too. So they vary slowly with frequency, and the
    choice of reference point does not change the physics.
    """

    def __init__(self, setup: Setup, highest: float, *, lid: bool) -> None:
        body = setup.body
        self.setup, self.highest, self.method = setup, highest, method_for(setup, highest)
        self.center = np.append(body.center_of_buoyancy[:2].round(6), 0.0)
        self.solved: Counter[int] = Counter()
        self._pose, self.lid = body.pose, lid
        self._wavelength = 2 * math.pi / float(self._wavenumber(np.array(highest))) if highest else math.inf
        self._panels: dict[int, Panels] = {}
        self._engines: dict[int, Engine] = {}
        self._check_size()
        hull = self.panels(RESOLUTIONS[0]).unfolded().hull
        self.own_frame = ErrorScales.at(self.center, self.center, hull)
        self.case_frame = ErrorScales.at(body.reference_point, self.center, hull)

    @cached_property
    def _family(self) -> Callable[[int], Panels]:
        return self.setup.body.hull.panel_family(self._pose, self._wavelength)

    def panels(self, resolution: int) -> Panels:
        if resolution not in self._panels:
            panels = self._family(resolution)
            self._panels[resolution] = panels if self.lid else replace(panels, lid=Mesh())
        return self._panels[resolution]

    def engine(self, resolution: int) -> Engine:
        if resolution not in self._engines:
            problem = problem_for(self.setup, self.panels(resolution), self.center)
            self._engines[resolution] = self.method.build(problem)
        return self._engines[resolution]

    @property
    def resolutions(self) -> list[int]:
        """Those that have been solved, rising."""
        return sorted(self.solved)

    def release(self) -> None:
        """Free the engines' matrices."""
        self._engines.clear()

    def fits(self, resolution: int) -> bool:
        """Whether a mesh is within the limits on panels and memory."""
        return self.method.obstacle(self.panels(resolution)) is None

    def work(self, resolution: int) -> float:
        """The cost of one frequency, in matrix entries: their assembly, then their factorisation."""
        panels = self.method.as_solved(self.panels(RESOLUTIONS[1]))
        is_damped = self.setup.solver.gap_damping > 0  # which makes the matrices complex
        count = len(panels.hull) + len(panels.lid) + is_damped * len(panels.gaps)
        unknowns = count * (resolution / RESOLUTIONS[1]) ** 2
        return panels.copies * unknowns**2 * (1 + (4 if is_damped else 1) * unknowns / 2000)

    def values(self, resolution: int, omega: Floats, advance: Callable[[], None]) -> Complexes:
        """Solve one mesh at `omega`; `advance` is called for each frequency."""
        self.solved[resolution] += len(omega)
        return solve_in_batches(self.engine(resolution), omega, advance) / self._phase(omega)

    def for_case(self, omega: Floats, values: Complexes) -> Complexes:
        """`values` about the case's reference point, with wave phase at the origin."""
        return self.case_frame.moved(values) * self._phase(omega)

    def _phase(self, omega: Floats) -> Complexes:
        """Of the wave at `center`, for each row of the values."""
        headings = self.setup.headings
        x, y, _ = self.center * (self.setup.domain.excitation is WAVES)
        paths = np.concatenate([np.zeros(6), np.tile(x * np.cos(headings) + y * np.sin(headings), 3)])
        return np.asarray(np.exp(1j * np.outer(self._wavenumber(omega), paths)))[..., None]

    def _wavenumber(self, omega: Floats) -> Floats:
        return wavenumber(omega, self.setup.domain.water.depth, self.setup.domain.water.gravity)

    def _check_size(self) -> None:
        """An error estimate takes two meshes."""
        if obstacle := self.method.obstacle(self.panels(RESOLUTIONS[1])):
            waves = f" in waves of {self._wavelength:.3g} m ({self.highest:g} rad/s)" if self.highest else ""
            raise InputError(
                f"the hull cannot be solved{waves}: {obstacle}. Lower the highest of waves.omega, "
                "simplify the hull, or load it evenly so that it keeps its planes of symmetry."
            )
