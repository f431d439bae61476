"""The boundary equations reduced to a small matrix that varies slowly with frequency.

The modes that can resonate are left out of the Green function. The matrix holds the hull's responses to
them and to its own sources, and its effect on them; `engine` closes that loop at each frequency.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import block_diag

from hydro.bem.fast import system
from hydro.bem.fast.rankine import rankine_kernel
from hydro.bem.fast.stored import Stored
from hydro.bem.fast.surface import Boundary
from hydro.bem.problem import Problem
from hydro.bem.roughness import Roughness, last_terms
from hydro.bem.sump.basin import BasinGeometry
from hydro.bem.sump.shaking import Shaking
from hydro.bem.sump.split import Split
from hydro.bem.sump.walls import WallImages
from hydro.case.domain import SloshingModes
from hydro.core.arrays import Floats, Inexact
from hydro.core.threads import ThreadPool

_FEWEST_RESONANT = 40  # enough to draw the surface, however low the frequencies


@dataclass(frozen=True, eq=False)
class SymmetryClass:
    """The modes of one class of symmetry.

    resonant, steady: the modes left out of the equations, and those too short to resonate.
    patterns: (resonant mode, pattern), orthonormal. On the hull, many modes make only a few patterns.
    values, slopes: (panel, wave), of the patterns and then of the steady modes.
    """

    resonant: SloshingModes
    steady: SloshingModes
    patterns: Floats
    values: Floats
    slopes: Floats


class Reduction:
    def __init__(self, problem: Problem, basin: BasinGeometry, split: Split, workers: ThreadPool) -> None:
        panels = basin.shared_symmetry(problem.panels)
        self.surface = surface = Boundary(panels, problem.gap_damping > 0)
        self._last_terms = last_terms(panels, problem.modes.is_rotation)
        self._roughness: dict[float, Roughness] = {}
        self.modes, self.normals = problem.modes, surface.mode_normals(problem)
        self._basin, self._split, self._gap_damping = basin, split, problem.gap_damping

        self._walls = WallImages(surface, basin, split, surface.centers)
        self._stored = Stored(surface, self._walls.steady, workers, self._walls.over_near)

        modes = basin.modes(split.window.end)
        highest = max(split.resonant_wavenumber, modes.wavenumbers[:_FEWEST_RESONANT].max() * (1 + 1e-9))
        self.shaking = Shaking(basin, surface, self.normals, highest)
        classes = basin.classes_of(modes, surface)
        self.classes = workers.map(
            lambda index: self._waves(modes[classes == index], highest), range(surface.copies)
        )

    def strengths(self, modes: SloshingModes) -> Floats:
        """The factor of Ψ(x)Ψ(ξ)/(ν_k - ν) in the Green function of a class."""
        return 4 * np.pi * self.surface.copies * self._split.window.share(modes.wavenumbers)

    def sources(self, nu: float) -> Inexact:
        """σ of the hull's modes and of the fields of `shaking`, shape (class, panel, source)."""
        level = system.level_factors(self.surface, nu, self._gap_damping)
        return np.concatenate([self.normals, self.shaking.sources(nu, level)], axis=-1)

    def at(self, nu: float, workers: ThreadPool) -> list[Inexact]:
        """For each class a square matrix over the sources and then the patterns."""
        surface, sources = self.surface, self.sources(nu)
        level = system.level_factors(surface, nu, self._gap_damping)
        kernel = self._walls.waves(nu)
        shapes = [surface.in_equations(waves.values, waves.slopes) for waves in self.classes]
        fields = system.solve(surface, self._stored, [kernel], nu, level, sources, shapes, workers)
        if self._last_terms:
            self._roughness[nu] = self._last_terms.roughness(sources, np.array([own for own, _ in fields]))

        def reduce(index: int) -> Inexact:
            waves, source = self.classes[index], sources[index]
            single, double = system.wave_integrals(surface, waves.values, waves.slopes, level)
            matrix = np.vstack([source.T * surface.areas, double]) @ np.hstack(fields[index])
            matrix[source.shape[1] :, : source.shape[1]] -= single @ source
            kept = len(matrix) - len(waves.steady)
            steady = (self.strengths(waves.steady) / (waves.steady.nu - nu))[:, None] * matrix[kept:]
            responses = np.linalg.solve(np.eye(len(steady)) - steady[:, kept:], steady[:, :kept])
            return np.asarray(matrix[:kept, :kept] + matrix[:kept, kept:] @ responses)

        return workers.map(reduce, range(surface.copies))

    def roughness(self, nu: float) -> Roughness | None:
        """The roughness at the nearest ν that was solved. The modes that it lacks are smooth on the hull."""
        if not self._roughness:
            return None
        return self._roughness[min(self._roughness, key=lambda solved: abs(solved - nu))]

    def infinite_frequency(self, workers: ThreadPool) -> Floats:
        """The added mass per unit density."""
        turn_surface_images = rankine_kernel(self.surface, self._basin.depth, 0, -2)
        kernels = [self._walls.over_near(kernel) for kernel in (turn_surface_images, self._walls.still)]
        return system.limit_added_mass(self.surface, self._stored, kernels, self.normals, workers)

    def _waves(self, modes: SloshingModes, highest: float) -> SymmetryClass:
        values, slopes = self._basin.on_panels(modes, self.surface.centers[0], self.surface.normals[0])
        count = np.count_nonzero(modes.wavenumbers <= highest)
        # The mean level keeps a pattern of its own, since any error in it grows as 1/ν.
        level = len(modes[modes.wavenumbers == 0])
        waving = np.vstack([values[:, level:count], slopes[:, level:count] / highest])
        patterns = block_diag(np.eye(level), _row_space(waving))
        values, slopes = (
            np.hstack([part[:, :count] @ patterns, part[:, count:]]) for part in (values, slopes)
        )
        return SymmetryClass(modes[:count], modes[count:], patterns, values, slopes)


def _row_space(matrix: Floats) -> Floats:
    """Orthonormal columns that span the rows to 1e-5, from seeded random sums of rows (Halko et al. 2011)."""
    random, count = np.random.default_rng(0), 128
    while True:
        sums = random.standard_normal((count, len(matrix))) @ matrix
        columns, sizes, _ = np.linalg.svd(sums.T, full_matrices=False)
        rank = np.count_nonzero(sizes > 1e-5 * sizes.max(initial=0))
        if rank < 0.8 * count or count > 1.2 * min(matrix.shape):
            return np.asarray(columns[:, :rank])
        count *= 2
