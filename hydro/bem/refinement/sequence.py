"""A hull's sequence of meshes in one pattern, each with its engine once that is needed."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from functools import cache, partial

import numpy as np

from hydro.bem.blocks import Values
from hydro.bem.discretisations import Discretisation
from hydro.bem.engines import (
    ENTRIES_PER_SECOND,
    method_for,
    problem_for,
    seconds_of,
)
from hydro.bem.problem import Engine, Solution, Wetted
from hydro.bem.roughness import Roughness
from hydro.bem.scales import ErrorScales
from hydro.core.arrays import Floats
from hydro.core.errors import InputError
from hydro.core.progress import is_long, task
from hydro.core.waves import wavenumber
from hydro.geometry.pieces import Pieces

_MOST_FITTED_MODES = 30  # with more, a fit of all the curves takes longer than a solve in pieces

_COSTLY = 1e6  # matrix entries for one frequency; below this, a solve takes little longer than its tables
# Frequencies between steps of the progress bar, on a small mesh and on a large one; even, for two cores.
_BATCH, _SLOW_BATCH = 8, 2


class MeshSequence:
    """Meshes for frequencies up to `highest` (rad/s; 0 for the limits alone), with or without their lids.

    Whatever the case's reference point, values are solved and judged about `center`, on still water above
    each centre of buoyancy, and wave phase refers to it too. So they vary slowly with frequency, and the
    choice of reference point does not change the physics.

    panels: of a resolution, made once.
    limits: the frequencies, 0 or inf, at which the added mass will be asked for.
    solves_each: whether every frequency is solved, because that costs less than to interpolate.
    solved: how many frequencies each resolution has solved.
    highest_wave: that any mode has made at the hull, over its own amplitude; inf if the engine does not tell.
    """

    def __init__(
        self, discretisation: Discretisation, highest: float, *, lid: bool, limits: Sequence[float] = ()
    ) -> None:
        setup = discretisation.setup
        assembly, modes = setup.assembly, setup.solved_modes
        method = method_for(setup, highest, discretisation.panels(discretisation.resolutions[0]))
        self.setup, self.highest, self.lid, self.method = setup, highest, lid, method
        self.discretisation = discretisation
        self.center = assembly.points(lambda body: body.center_of_buoyancy.round(6) * [1, 1, 0])
        if setup.solver.modes:
            self.center = setup.solved_point
        self.solved: Counter[int] = Counter()
        self.highest_wave = 0.0
        self._roughness: dict[int, dict[float, Roughness]] = defaultdict(dict)
        self.panels = cache(partial(_panels, discretisation, lid))
        self._limits = limits
        self._engines: dict[int, Engine] = {}
        self._at_limits: dict[tuple[int, float], Floats] = {}
        first, second, *_ = self.discretisation.resolutions
        if obstacle := self.method.obstacle(self.panels(second)):  # an error estimate takes two meshes
            waves = ""
            if highest:
                waves = f" in waves of {setup.domain.wavelength(highest):.3g} m ({highest:g} rad/s)"
            raise InputError(
                f"the hull cannot be solved{waves}: {obstacle}. Lower the highest frequency in "
                "waves.omega, simplify the hull, or load it evenly so that it keeps its planes of symmetry."
            )
        coarsest = self.panels(first)
        self.has_gaps = coarsest.has_gaps
        has_many_modes = isinstance(coarsest, Pieces) and len(modes) > _MOST_FITTED_MODES
        self.solves_each = bool(method.fixed_solves) or has_many_modes
        self.own_scales = ErrorScales.at(self.center, self.center, coarsest, modes)
        self.case_scales = ErrorScales.at(setup.solved_point, self.center, coarsest, modes)

    def engine(self, resolution: int) -> Engine:
        if resolution not in self._engines:
            self.release(keep=1 if self.method.resonances else 0)
            problem = problem_for(self.setup, self.panels(resolution), self.center)
            self._engines[resolution] = self.method.build(problem)
        return self._engines[resolution]

    def release(self, keep: int = 0) -> None:
        """Free the matrices of all engines but the last `keep`, once they have given their limits."""
        resolutions = list(self._engines)
        for resolution in resolutions[: max(len(resolutions) - keep, 0)]:
            for omega in self._limits:
                self.added_mass_limit(resolution, omega)
            del self._engines[resolution]

    def added_mass_limit(self, resolution: int, omega: float) -> Floats:
        if (resolution, omega) not in self._at_limits:
            panels, seconds = self.panels(resolution), self.work(resolution) / ENTRIES_PER_SECOND
            words = f"{panels.count:6,} {panels.counted}, {'infinite' if omega else 'zero'} frequency"
            with task(words, 1, seconds=seconds, is_shown=is_long(seconds)) as advance:
                self._at_limits[resolution, omega] = self.engine(resolution).added_mass_limit(omega)
                advance()
        return self._at_limits[resolution, omega]

    def fits(self, resolution: int) -> bool:
        """Whether a mesh is within the limits on panels and memory."""
        return self.method.obstacle(self.panels(resolution)) is None

    def work(self, resolution: int) -> float:
        """The cost of one frequency, in matrix entries. The mesh need not be made for that."""
        known = self.method.as_solved(self.panels(self.discretisation.resolutions[1]))
        return self.method.work(known, self.discretisation.growth(resolution))

    def is_costly(self, resolution: int) -> bool:
        """Whether a solve takes long enough to be worth saving."""
        return self.work(resolution) > _COSTLY

    def seconds(self, resolution: int, solves: int) -> float:
        """About how long so many frequencies take on one core, with the integrals that they share."""
        return seconds_of(self.work(resolution), solves)

    @property
    def seconds_spent(self) -> float:
        """The same estimate for all that has been solved. It is no clock, so it is the same in every run."""
        fixed = self.method.fixed_solves
        return sum(self.seconds(resolution, fixed or count) for resolution, count in self.solved.items())

    def values(self, resolution: int, omega: Floats, advance: Callable[[], None]) -> Values:
        """Solve one mesh at `omega`; `advance` is called for each frequency."""
        self.solved[resolution] += len(omega)
        if self.setup.jobs is None:
            solutions = solve_in_batches(self.engine(resolution), omega, self.work(resolution), advance)
        else:
            problem = problem_for(self.setup, self.panels(resolution), self.center)
            solutions = self.setup.jobs(self.method.build, problem, omega.tolist(), advance)
        for solution in solutions:
            height = math.inf if solution.wave_height is None else solution.wave_height
            self.highest_wave = max(self.highest_wave, height)
            if solution.roughness:
                self._roughness[resolution][solution.omega] = solution.roughness
        return Values.of(solutions) / self._phase(omega)

    def roughness(self, resolution: int, omega: Floats) -> list[Roughness]:
        """A mesh's roughness at the solved frequency nearest to each of `omega`. Flat panels have none."""
        known = self._roughness[resolution]
        if not known:
            return []
        solved = np.array(list(known))
        return [known[nearest] for nearest in solved[np.abs(omega[:, None] - solved).argmin(axis=1)]]

    def adapted(self, resolution: int, roughness: Floats, reduction: float) -> "MeshSequence | None":
        """Meshes that are finer only where that one is rough, if there are any within the limits on size."""
        solved = self.method.as_solved(self.panels(resolution))
        finer = self.discretisation.adapted(solved, roughness, reduction)
        if finer is None or self.method.obstacle(finer.panels(finer.resolutions[1])):
            return None
        return MeshSequence(finer, self.highest, lid=self.lid, limits=self._limits)

    def with_survey(self) -> "MeshSequence":
        """These meshes from a coarser one on, if it is cheaper to find the rough places there."""
        survey = self.discretisation.survey()
        if survey is None or not self.is_costly(self.discretisation.resolutions[0]):
            return self
        return MeshSequence(survey, self.highest, lid=self.lid, limits=self._limits)

    def discard(self) -> None:
        """Free all the matrices, when finer meshes take over."""
        self._engines.clear()

    def for_case(self, omega: Floats, values: Values) -> Values:
        """`values` about the case's reference point, with wave phase at the origin."""
        return self.case_scales.moved(values) * self._phase(omega)

    def _phase(self, omega: Floats) -> Values:
        """The phase of the excitation at `center`, as a factor on the values."""
        domain = self.setup.domain
        k = wavenumber(omega, domain.water.depth, domain.water.gravity)
        modes = self.setup.solved_modes
        signal = domain.excitation.signals(k, self.setup.headings, modes.of_bodies(self.center)[modes.owners])
        return Values(np.ones(1, dtype=complex), signal, signal, signal)


def solve_in_batches(
    engine: Engine, omega: Floats, work: float, advance: Callable[[], None]
) -> list[Solution]:
    """The solutions at `omega`, each of that work; `advance` is called for each frequency solved."""
    solutions = []
    batch = _BATCH if work < ENTRIES_PER_SECOND else _SLOW_BATCH
    for start in range(0, len(omega), batch):
        for solution in engine.solve(omega[start : start + batch].tolist()):
            solutions.append(solution)
            advance()
    return solutions


def _panels(discretisation: Discretisation, lid: bool, resolution: int) -> Wetted:
    panels = discretisation.panels(resolution)
    return panels if lid else panels.without_lid()
