"""The refinement of anything that is measured on a whole mesh, such as a wave field or a drift force."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from hydro.bem.problem import Wetted
from hydro.bem.refinement.refine import Shortfall, Step, refine
from hydro.bem.refinement.sequence import MeshSequence
from hydro.core.arrays import Booleans, Floats, Inexact

_LEAST_SOLVES = 8  # a mesh and its measure cost about as much as so many frequencies


@dataclass(frozen=True, eq=False)
class Measured:
    """The results of a measurement.

    error: None if only one mesh was solved. is_met: whether each result meets the tolerance.
    """

    value: Inexact
    error: Floats | None
    is_met: Booleans


@dataclass(eq=False)
class Measurement:
    """A study of results that each have a frequency `omega`, and any shape.

    measure: gives the chosen results on a mesh, shape (result, ...).
    scale_of: from all the results to what their errors are measured against.
    solves_for: the work of the chosen results, as a number of frequencies solved.
    fits: whether the measure on a mesh is within the limits on memory.
    widened: from the results and their own errors to those with what the others' errors show.
    is_one_mesh: measures all the results on each mesh, and not only those that still need it.
    """

    omega: Floats
    measure: Callable[[Wetted, Booleans], Inexact]
    scale_of: Callable[[Inexact], Floats | float]
    solves_for: Callable[[Booleans], int] = np.count_nonzero
    fits: Callable[[Wetted], bool] = lambda panels: True
    widened: Callable[[Inexact, Floats], Floats] = lambda values, errors: errors
    is_one_mesh: bool = False
    _resolutions: list[int] = field(default_factory=list, init=False)
    _values: list[Inexact] = field(default_factory=list, init=False)

    def refined(self, sequence: MeshSequence) -> Measured:
        self._active = np.ones(len(self.omega), dtype=bool)
        refine(sequence, self, len(self.omega))
        return Measured(self._best, self.widened(self._best, self._error), self._excess <= 1)

    def solve(self, step: Step) -> Shortfall:
        sequence, discretisation = step.sequence, step.sequence.discretisation
        self._active = active = self._among_all(step.share > 0)
        values = [earlier[step.share > 0] for earlier in self._values]
        for resolution in step.resolutions:
            values.append(self.measure(sequence.panels(resolution), active))
            sequence.solved[resolution] += self.solves_for(active)
        if not self._values:
            self._best, self._error = np.zeros_like(values[0]), np.zeros(values[0].shape)
        self._values, self._resolutions = values[-3:], [*self._resolutions, *step.resolutions][-3:]

        limit = discretisation.extrapolate(self._resolutions, self._values)
        hidden = discretisation.hidden_error(self._resolutions[-1], lid=sequence.lid) * np.abs(limit.value)
        self._best[active], self._error[active] = limit.value, np.hypot(limit.error, hidden)
        allowed = sequence.setup.solver.tolerance * self.scale_of(self._best)
        allowed = np.maximum(allowed, np.finfo(float).tiny)
        self._excess = (self.widened(self._best, self._error) / allowed).reshape(len(active), -1).max(axis=1)
        return Shortfall(self.omega[active], self._excess[active], np.zeros(active.sum(), dtype=bool))

    def plan(self, sequence: MeshSequence, wanted: Booleans) -> tuple[Floats, int]:
        chosen = wanted | self.is_one_mesh
        return chosen.astype(float), max(self.solves_for(self._among_all(chosen)), _LEAST_SOLVES)

    def can_solve(self, sequence: MeshSequence, resolution: int) -> bool:
        return self.fits(sequence.panels(resolution))

    def _among_all(self, of_active: Booleans) -> Booleans:
        chosen = self._active.copy()
        chosen[self._active] = of_active
        return chosen
