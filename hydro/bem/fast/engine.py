"""The fast engine in open water.

The imaginary part of the Green function is a sum of a few standing waves. So each class needs one real
factorisation, a quarter of the work of a complex one, and the waves are added by Woodbury's identity.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hydro.bem.fast import system
from hydro.bem.fast.green import radiating_strength, wave_table
from hydro.bem.fast.potentials import Potentials
from hydro.bem.fast.rankine import bottom_kernel, rankine_kernel
from hydro.bem.fast.stored import Stored
from hydro.bem.fast.surface import Boundary, Kernel
from hydro.bem.fast.waves import last_bessel_order, standing_waves, travelling_waves, wavenumbers
from hydro.bem.problem import AnyPanels, Problem, Solution
from hydro.bem.roughness import last_terms
from hydro.core.arrays import Floats
from hydro.core.errors import ConvergenceError
from hydro.core.threads import ThreadPool, thread_pool

# Whole frequencies run side by side while their matrices together have fewer entries than this (0.4 GB).
_SIDE_BY_SIDE = 50_000_000


def memory_needed(panels: AnyPanels, gap_damping: float = 0.0) -> int:
    """Bytes of the matrices, which are nearly all that a solve holds."""
    size, bytes_per_entry = len(panels.hull) + len(panels.lid), 16
    if gap_damping:  # the matrix that is factorised is then complex
        size, bytes_per_entry = size + len(panels.gaps), 24
    return panels.copies * size**2 * bytes_per_entry


class FastEngine:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self.surface = Boundary(
            problem.panels, with_gaps=problem.gap_damping > 0, resolves_edges=problem.resolves_edges
        )
        self._normals = self.surface.mode_normals(problem)
        self._last_terms = last_terms(problem.panels, problem.modes.is_rotation)
        with thread_pool() as workers:
            self._stored = Stored(self.surface, [bottom_kernel(self.surface, problem.water.depth)], workers)

    def solve(self, omegas: Sequence[float]) -> list[Solution]:
        problem, solutions = self._problem, []
        for flows in self.potentials(omegas):
            solution = flows.solution(self.surface, problem.water.density)
            roughness = None
            if self._last_terms:
                roughness = self._last_terms.roughness(flows.sources, flows.values)
            solutions.append(replace(solution, roughness=roughness, wave_height=self._wave_height(flows)))
        return solutions

    def potentials(self, omegas: Sequence[float]) -> list[Potentials]:
        with thread_pool() as workers:
            fits = workers.size * self.surface.copies * self.surface.size**2 < _SIDE_BY_SIDE
            return workers.map_or_share(self._solve, omegas, side_by_side=fits)

    def added_mass_limit(self, omega: float) -> Floats:
        surface, water = self.surface, self._problem.water
        if omega == 0 and math.isfinite(water.depth):
            raise ValueError("In finite depth the added mass has no limit at zero frequency.")
        kernels = []
        if omega != 0:  # at infinite frequency the images in the surface change their sign
            kernels.append(rankine_kernel(surface, water.depth, source=0, reflection=-2))
        if math.isfinite(water.depth):
            kernels.append(self._wave_kernel(math.inf))
        with thread_pool() as workers:
            return water.density * system.limit_added_mass(
                surface, self._stored, kernels, self._normals, workers
            )

    def _wave_kernel(self, nu: float) -> Kernel:
        surface = self.surface
        ranges = self._problem.water.depth, surface.span, surface.draft
        return wave_table(nu, *ranges, detail=surface.detail, has_plates=surface.has_plates).kernel(surface)

    def _wave_height(self, flows: Potentials) -> float:
        """The highest wave at the hull over its mode's amplitude. It is 2 for a wall in deep water."""
        surface, modes = self.surface, slice(flows.mode_count)
        heights = surface.centers[0, surface.hull, 2]
        near_surface = np.flatnonzero(heights >= heights.max() - 0.1 * surface.draft)
        waves = np.abs(surface.whole(flows.values[:, near_surface, modes])).max(axis=(0, 1))
        motions = np.abs(surface.whole(self._normals)).max(axis=(0, 1))
        heights = waves / np.maximum(motions, 1e-6 * motions.max(initial=1e-100))
        return float(flows.omega**2 / self._problem.water.gravity * heights.max())

    def _solve(self, omega: float, workers: ThreadPool) -> Potentials:
        """Solve the flow of every mode and every heading at one frequency."""
        problem, surface, water = self._problem, self.surface, self._problem.water
        nu, k = wavenumbers(omega, water)
        level = system.level_factors(surface, nu, problem.gap_damping)

        # The normal velocities: the modes' own, and those that cancel the incident waves.
        waves = travelling_waves(surface.centers, surface.normals, k, problem.headings, water.depth)
        incident, slope = (water.density * water.gravity * surface.classes(field) for field in waves)
        scattering = system.scattering_sources(surface, incident, slope, level)
        sources = np.concatenate([self._normals, scattering], axis=-1)

        # Assemble and factorise with the real part of G.
        radiated, strength = self._radiated_waves(nu, k)
        shapes = [surface.in_equations(*wave) for wave in radiated]
        parts = system.solve(
            surface, self._stored, [self._wave_kernel(nu)], nu, level, sources, shapes, workers
        )

        # Add its imaginary part, class by class.
        fields = []
        for (real_part, responses), (values, slopes), source in zip(parts, radiated, sources, strict=True):
            single, double = system.wave_integrals(surface, values, slopes, level)
            coupling = np.eye(len(single)) / (1j * strength) - double @ responses
            amplitudes = np.linalg.solve(coupling, double @ real_part - single @ source)
            fields.append(real_part + responses @ amplitudes)
        potentials = np.array(fields)
        if not np.isfinite(potentials).all():
            raise ConvergenceError(
                f"The equations are singular at {omega:g} rad/s; move that frequency a little."
            )
        no_offsets = np.zeros(sources.shape[-1])
        return Potentials(omega, level, surface.as_load(incident), sources, potentials, no_offsets)

    def _radiated_waves(self, nu: float, k: float) -> tuple[list[tuple[Floats, Floats]], float]:
        """Waves Ψ of each class, and s, with Im G = s·ΣΨ(x)Ψ(ξ): J0 as a mean over directions."""
        surface, depth = self.surface, self._problem.water.depth
        count = math.ceil((last_bessel_order(k * surface.span) + 6) / 4)  # directions in one quadrant
        angles = np.repeat((np.arange(count) + 0.5) * np.pi / (2 * count), 4)
        odd = np.tile([[0, 1, 0, 1], [0, 0, 1, 1]], count)
        wavenumbers = k * np.array([np.cos(angles), np.sin(angles)])
        middle = surface.centers[..., :2].mean(axis=(0, 1))
        phases = -wavenumbers * middle[:, None] - odd * np.pi / 2
        values, slopes = standing_waves(surface.centers[0], surface.normals[0], wavenumbers, phases, depth)
        members = surface.class_of(*odd) == np.arange(surface.copies)[:, None]
        strength = radiating_strength(k, nu, depth) / count
        return [(values[:, member], slopes[:, member]) for member in members], strength * surface.copies
