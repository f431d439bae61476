"""The engine for a closed basin. Its headings are directions in which gravity tilts.

Losses turn the free-surface condition into ∂φ/∂z = ν·(1 + 2iζ)·φ, which gives every sloshing mode the
damping ratio ζ and can only take energy out. The mean level is no wave, and is left without loss.
"""

import math
from collections.abc import Sequence

import numpy as np

from hydro.arrays import Floats, Inexact
from hydro.bem.fast import engine
from hydro.bem.fast.threads import team
from hydro.bem.problem import Problem, Solution
from hydro.bem.sump.basin import Basin
from hydro.bem.sump.interpolation import interpolate
from hydro.bem.sump.reduction import Reduction
from hydro.bem.sump.split import Split
from hydro.case.environment import Sump, Water
from hydro.geometry.panels import Panels

_ENTRIES_AT_A_TIME = 1_000_000


def plan(sump: Sump, water: Water, highest_omega: float, draft: float) -> tuple[Basin, Split]:
    """Refuses a basin that is too large for the method."""
    # Deeper than this, even the longest mode has decayed to 1e-4 on its way to the bottom and back.
    basin = Basin(sump, min(water.depth, draft + 1.5 * max(sump.length, sump.width)))
    split = Split.of(basin, highest_omega**2 / water.gravity, sump.damping)
    split.check_size(basin, highest_omega, water.gravity)
    return basin, split


def memory_needed(panels: Panels, gap_damping: float, basin: Basin, split: Split) -> int:
    """Bytes of the matrices and of the modes on the panels."""
    panels = basin.shared_symmetry(panels)
    modes = split.window.end**2 * basin.area / (4 * math.pi)
    return engine.memory_needed(panels, gap_damping) + int(64 * modes * (len(panels.hull) + len(panels.lid)))


class SumpEngine:
    """Building it takes a few solves; after that, any frequency up to the split's top costs little."""

    def __init__(self, problem: Problem, basin: Basin, split: Split, damping: float, accuracy: float) -> None:
        self.problem, self.basin, self.split, self._loss = (
            problem,
            basin,
            split,
            1 + 2j * damping if damping else 1.0,
        )
        highest = split.top / (1 + 3 * damping)
        with team() as workers:
            self.reduction = Reduction(problem, basin, split, workers)
            wanted = np.linspace(0, highest, 400) * self._loss
            self._matrices, solved = interpolate(self.reduction, split.top, wanted, accuracy, workers)
        self.solved_frequencies = np.sqrt(solved * problem.water.gravity)

    def solve(self, omegas: Sequence[float]) -> list[Solution]:
        entries = max(waves.patterns.size for waves in self.reduction.waves)
        step = min(max(_ENTRIES_AT_A_TIME // entries, 1), 25)
        batches = [np.array(omegas[start : start + step]) for start in range(0, len(omegas), step)]
        with team() as workers:
            return [solution for batch in workers.map(self._solve, batches) for solution in batch]

    def added_mass_limit(self, omega: float) -> Floats:
        if omega == 0:
            raise ValueError("In a closed basin the added mass has no limit at zero frequency.")
        with team() as workers:
            return self.problem.water.density * self.reduction.infinite_frequency(workers)

    def close_loop(
        self, index: int, nu: Inexact, of_modes: Inexact, pushed: int = 0
    ) -> tuple[Inexact, Inexact]:
        """One class's ∫σφ dS for each source σ, and the surface's share in each resonant mode.

        The shapes are (ν, source, cause) and (ν, mode, cause). The causes are the sources, and then a
        unit pressure on each of the `pushed` lowest modes. `of_modes` is ν as those modes feel it.
        """
        waves, matrix = self.reduction.waves[index], self._matrices[index](nu)
        patterns, count = waves.patterns, matrix.shape[1] - waves.patterns.shape[1]
        gain = 1 / (waves.resonant.nu - of_modes[:, None])
        weighted = patterns.T * (gain * self.reduction.strengths(waves.resonant))[:, None]
        loop = (weighted @ patterns) @ matrix[:, count:]
        causes = np.concatenate([loop[..., :count], weighted[..., :pushed]], axis=-1)
        answers = matrix[..., count:] @ np.linalg.solve(np.eye(patterns.shape[1]) - loop[..., count:], causes)
        answers[..., :count] += matrix[..., :count]
        shares = patterns @ answers[:, count:]
        shares[:, :pushed, count:] += np.eye(pushed)
        return self.reduction.surface.copies * answers[:, :count], shares * gain[..., None]

    def _solve(self, omega: Floats) -> list[Solution]:
        water, surface, shaking = self.problem.water, self.reduction.surface, self.reduction.shaking
        nu = omega**2 / water.gravity * self._loss
        integrals = np.sum([self.close_loop(index, nu, nu)[0] for index in range(surface.copies)], axis=0)

        # The net flow out of each mode raises the level; take back the loss that the complex ν put on that.
        flows = surface.copies * surface.areas @ self.reduction.normals[0]
        mean_level = (
            np.outer(flows, flows) / (self.basin.area + flows[2]) * (self._loss - 1) / nu[:, None, None]
        )
        radiation = -water.density * (integrals[:, :6, :6] + mean_level)

        headings = self.problem.headings
        tilts = np.stack([np.cos(headings), np.sin(headings)], axis=1) @ self.basin.rotation[:2, :2].T
        tilts *= water.density * water.gravity
        mixture = tilts @ shaking.mixture(nu)
        diffraction, haskind = -mixture @ integrals[:, :6, 6:].swapaxes(1, 2), -mixture @ integrals[:, 6:, :6]
        parts = (radiation, tilts @ shaking.froude_krylov(nu), diffraction, haskind)
        return [
            Solution(float(frequency), *(np.asarray(part[row], dtype=complex) for part in parts))
            for row, frequency in enumerate(omega)
        ]
