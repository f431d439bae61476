"""The engine for a closed basin. Its headings are directions in which gravity tilts.

Losses turn the free-surface condition into ∂φ/∂z = ν·(1 + 2iζ)·φ, which gives every sloshing mode the
damping ratio ζ and can only take energy out. The mean level is no wave, and is left without loss.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from hydro.bem.blocks import Values
from hydro.bem.fast import engine
from hydro.bem.problem import AnyPanels, Problem, Solution
from hydro.bem.sump.basin import BasinGeometry
from hydro.bem.sump.interpolation import interpolate
from hydro.bem.sump.reduction import Reduction
from hydro.bem.sump.split import Split, checked_split
from hydro.case.domain import Basin, SloshingModes
from hydro.case.excitation import directions
from hydro.core.arrays import Floats, Inexact
from hydro.core.threads import thread_pool

_ENTRIES_AT_A_TIME = 1_000_000
_CHECKED_FREQUENCIES = 400  # at which two fits of the reduced matrices must agree
# Times the plan's accuracy: the errors of a value and of the mean level's term, against far closer plans.
_ERROR_OF_VALUE, _ERROR_OF_LEVEL = 1.5, 0.5

Gain = Callable[[Inexact, Floats], Inexact]


def free_surface_area(problem: Problem, basin: BasinGeometry) -> float:
    panels = problem.panels
    from_below = 0.0
    for part in (panels.hull, panels.foot):
        from_below += float(part.areas * ~part.on_plates @ part.normals[:, 2])
    return basin.area + panels.copies * from_below


def resonant_gain(nu: Inexact, of_modes: Floats) -> Inexact:
    return 1 / (of_modes - nu)


@dataclass(frozen=True, eq=False)
class Plan:
    """What all the meshes of a case share. `accuracy` is that of the fit between the frequencies solved."""

    basin: BasinGeometry
    split: Split
    damping: float
    accuracy: float

    @classmethod
    def of(cls, domain: Basin, highest_omega: float, tolerance: float) -> "Plan":
        """The plan up to `highest_omega` (rad/s). A basin that is too large for the method is refused."""
        basin, damping = BasinGeometry(domain.water, domain.sump), domain.sump.damping
        split = checked_split(basin, highest_omega, domain.water.gravity, damping)
        accuracy = min(max(tolerance / 30, 3e-5, 3e-3 * damping), 1e-3)
        return cls(basin, replace(split, accuracy=accuracy), damping, accuracy)

    def memory_needed(self, panels: AnyPanels, gap_damping: float) -> int:
        """Bytes of the matrices and of the modes on the panels."""
        panels = self.basin.shared_symmetry(panels)
        of_modes = 64 * self.split.mode_count(self.basin) * (len(panels.hull) + len(panels.lid))
        return engine.memory_needed(panels, gap_damping) + int(of_modes)


class SumpEngine:
    """Building it takes a few solves; after that, any frequency up to the split's top costs little."""

    def __init__(self, problem: Problem, plan: Plan) -> None:
        self.problem, self.plan = problem, plan
        self.basin = plan.basin.truncated(draft=-problem.panels.hull.vertices[:, 2].min())
        self._loss = 1 + 2j * plan.damping if plan.damping else 1.0
        with thread_pool() as workers:
            self.reduction = Reduction(problem, self.basin, plan.split, workers)
            wanted = np.linspace(0, plan.split.highest, _CHECKED_FREQUENCIES) * self._loss
            self._matrices = interpolate(self.reduction, plan.split.top, wanted, plan.accuracy, workers)

    @cached_property
    def resonant_modes(self) -> SloshingModes:
        """The resonant modes of all the classes, in their order."""
        half_waves = np.hstack([waves.resonant.half_waves for waves in self.reduction.classes])
        return SloshingModes(self.basin, half_waves)

    @cached_property
    def mode_sizes(self) -> Floats:
        """√∫n² dS of each of the hull's modes, never quite zero: a scale to compare them by."""
        surface, normals = self.reduction.surface, self.reduction.normals
        sizes = np.sqrt(surface.integral(normals, normals).diagonal().real)
        arms = np.where(self.problem.modes.is_rotation, surface.span, 1)
        return np.asarray(np.maximum(sizes, 0.01 * sizes[self.problem.modes.is_translation].max() * arms))

    @cached_property
    def free_surface_area(self) -> float:
        """The area of the basin, less the waterplane (m²)."""
        return free_surface_area(self.problem, self.basin)

    def solve(self, omegas: Sequence[float]) -> list[Solution]:
        entries = max(waves.patterns.size for waves in self.reduction.classes)
        step = min(max(_ENTRIES_AT_A_TIME // entries, 1), 25)
        batches = [np.array(omegas[start : start + step]) for start in range(0, len(omegas), step)]
        with thread_pool() as workers:
            return [solution for batch in workers.map(self._solve, batches) for solution in batch]

    def added_mass_limit(self, omega: float) -> Floats:
        if omega == 0:
            raise ValueError("In a closed basin the added mass has no limit at zero frequency.")
        with thread_pool() as workers:
            return self.problem.water.density * self.reduction.infinite_frequency(workers)

    def hidden_errors(self, omega: Floats, values: Values) -> list[Values]:
        """The deviations of the split and of the fit, which are the same on every mesh.

        The mean level's term can cancel the rest of a value, and its loss is taken back from the damping.
        """
        water, none = self.problem.water, np.zeros_like(values.excitation)
        level = water.density * water.gravity * self._mean_level / omega[:, None, None] ** 2 * self._loss
        accuracy = self.plan.accuracy
        of_level = Values(_ERROR_OF_LEVEL * accuracy * level.astype(complex), none, none, none)
        return [_ERROR_OF_VALUE * accuracy * values, of_level]

    @cached_property
    def _mean_level(self) -> Floats:
        """The net flow out of each mode raises the level. This is the added mass of that, times -ν/ρ."""
        surface = self.reduction.surface
        flows = surface.copies * surface.source_areas @ self.reduction.normals[0]
        return np.asarray(np.outer(flows, flows) / self.free_surface_area)

    def close_loop(
        self, index: int, nu: Inexact, forced: int = 0, gain_of: Gain = resonant_gain
    ) -> tuple[Inexact, Inexact]:
        """One class's ∫σφ dS for each source σ, and the surface's share in each resonant mode.

        The shapes are (ν, source, cause) and (ν, mode, cause). The causes are the sources, and then a
        unit pressure on each of the `forced` lowest modes.
        """
        waves, matrix = self.reduction.classes[index], self._matrices[index](nu)
        patterns, count = waves.patterns, matrix.shape[1] - waves.patterns.shape[1]
        copies = self.reduction.surface.copies
        gain = gain_of(nu[:, None], waves.resonant.nu)
        weighted = patterns.T * (gain * self.reduction.strengths(waves.resonant))[:, None]
        loop = (weighted @ patterns) @ matrix[:, count:]
        causes = np.concatenate([loop[..., :count], weighted[..., :forced] / copies], axis=-1)
        responses = matrix[..., count:] @ np.linalg.solve(
            np.eye(patterns.shape[1]) - loop[..., count:], causes
        )
        responses[..., :count] += matrix[..., :count]
        responses *= copies  # from one side to the whole hull
        shares = patterns @ responses[:, count:]
        shares[:, :forced, count:] += np.eye(forced)
        return responses[:, :count], shares * gain[..., None]

    def _solve(self, omega: Floats) -> list[Solution]:
        water, surface, shaking = self.problem.water, self.reduction.surface, self.reduction.shaking
        nu = omega**2 / water.gravity * self._loss
        integrals = np.sum([self.close_loop(index, nu)[0] for index in range(surface.copies)], axis=0)

        # Take back the loss that the complex ν put on the mean level.
        mean_level = self._mean_level * (self._loss - 1)
        modes, fields = slice(len(mean_level)), slice(len(mean_level), None)
        radiation = -water.density * (integrals[:, modes, modes] + mean_level / nu[:, None, None])

        tilts = directions(self.problem.headings) @ self.basin.rotation[:2, :2].T
        tilts *= water.density * water.gravity
        mixture = tilts @ shaking.mixture(nu)
        diffraction = -mixture @ integrals[:, modes, fields].mT
        haskind = -mixture @ integrals[:, fields, modes]
        froude_krylov = tilts @ shaking.froude_krylov(nu)
        return [
            Solution(
                omega=frequency,
                radiation=radiation[row].astype(complex),
                froude_krylov=froude_krylov[row].astype(complex),
                diffraction=diffraction[row].astype(complex),
                haskind=haskind[row].astype(complex),
                roughness=self.reduction.roughness(nu[row].real),
            )
            for row, frequency in enumerate(omega.tolist())
        ]
