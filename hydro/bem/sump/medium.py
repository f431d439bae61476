"""Fields in a basin, by a direct solve at each frequency with all the modes in the Green function.

The losses make ν complex. The modes take that as it is. The short-range part varies slowly with ν, so it is
continued from a few real values by Lagrange's polynomial.
"""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from hydro.bem.fast import system
from hydro.bem.fast.potentials import Potentials
from hydro.bem.fast.stored import Stored, wave_misses
from hydro.bem.fast.surface import Boundary
from hydro.bem.field.green import GreenFunction, WaveTerm
from hydro.bem.field.media import Solve
from hydro.bem.problem import Problem
from hydro.bem.sump.engine import Plan, free_surface_area
from hydro.bem.sump.shaking import sloshing_pressure
from hydro.bem.sump.walls import WallImages
from hydro.case.excitation import directions
from hydro.core.arrays import Floats, Inexact
from hydro.core.threads import thread_pool

_AT_A_TIME = 2000  # points, or modes, against all of the other


class ClosedWater:
    def __init__(self, plan: Plan, headings: Floats, deepest: float) -> None:
        """`deepest` is the depth (m) of the lowest panel or field point."""
        self._basin, self._split, self._damping = plan.basin.truncated(deepest), plan.split, plan.damping
        water, self._modes = self._basin.water, self._basin.modes(plan.split.window.end)
        self._tilts = water.density * water.gravity * self._basin.rotation[:2, :2] @ directions(headings).T

    def solver(self, problem: Problem) -> tuple[Boundary, Solve]:
        surface = Boundary(self._basin.shared_symmetry(problem.panels), problem.gap_damping > 0)
        walls = WallImages(surface, self._basin, self._split, surface.centers)
        with thread_pool() as workers:
            stored = Stored(surface, walls.steady, workers, walls.over_near)

        def solve(omegas: Sequence[float]) -> list[Potentials]:
            with thread_pool() as workers:
                return workers.map(partial(self._potentials, problem, surface, walls, stored), omegas)

        return surface, solve

    def green(self, surface: Boundary, omega: Floats, points: Floats) -> GreenFunction:
        walls = WallImages(surface, self._basin, self._split, surface.images(points))

        def modal(strengths: Inexact) -> Callable[[Floats], Inexact]:
            amplitudes = np.zeros((len(omega), len(self._modes), strengths.shape[-1]), dtype=complex)
            for image in range(surface.copies):
                shapes = self._basin.on_panels(self._modes, surface.centers[image], surface.normals[image])
                for kind, shape in enumerate(shapes):
                    amplitudes += (shape.T * surface.areas) @ strengths[:, kind, image]
            amplitudes *= np.array([self._gains(frequency) for frequency in omega])[..., None]
            return lambda places: self._basin.on_panels(self._modes, places, 0 * places)[0] @ amplitudes

        misses = walls.over_near(partial(wave_misses, surface))
        waves = [self._terms(walls, frequency) for frequency in omega]
        return GreenFunction(walls.steady, misses, waves, modal)

    def incident(self, omega: float, points: Floats) -> Inexact:
        blocks = np.array_split(points, 1 + len(points) // _AT_A_TIME)
        return np.concatenate([self._sloshing(omega, block, 0 * block)[0] for block in blocks])

    def at_rest(self, points: Floats) -> Floats:
        return np.asarray(self._basin.from_water(points)[..., :2] @ self._tilts)

    def _nu(self, omega: float) -> complex:
        return omega**2 / self._basin.water.gravity * (1 + 2j * self._damping)

    def _gains(self, omega: float) -> Inexact:
        """The factor of Ψ(x)Ψ(ξ) in G."""
        shares = self._split.window.share(self._modes.wavenumbers)
        return 4 * np.pi * shares / (self._modes.nu - self._nu(omega))

    def _sloshing(self, omega: float, points: Floats, normals: Floats) -> tuple[Inexact, Inexact]:
        resonant = self._split.resonant_wavenumber
        values, slopes = sloshing_pressure(self._basin, resonant, self._nu(omega), points, normals)
        return values @ self._tilts, slopes @ self._tilts

    def _terms(self, walls: WallImages, omega: float) -> list[WaveTerm]:
        """The short-range part at the complex ν, as a sum of its tables at real values."""
        nu = self._nu(omega)
        if not self._damping:
            return [WaveTerm(1, walls.waves(nu.real), nu.real)]
        steps = np.linspace(-1, 1, 3 if self._damping <= 0.03 else 5)
        weights = np.linalg.solve(np.vander(steps).T, np.vander([1j], len(steps))[0])
        nodes = nu.real + nu.imag * steps
        return [
            WaveTerm(weight, walls.waves(node), node) for weight, node in zip(weights, nodes, strict=True)
        ]

    def _potentials(
        self, problem: Problem, surface: Boundary, walls: WallImages, stored: Stored, omega: float
    ) -> Potentials:
        nu, normals = self._nu(omega), surface.mode_normals(problem)
        level = system.level_factors(surface, nu if nu.imag else nu.real, problem.gap_damping)
        sloshing, slopes = self._sloshing(omega, surface.centers, surface.normals)
        incident = surface.classes(sloshing + self.at_rest(surface.centers))
        scattering = system.scattering_sources(surface, incident, surface.classes(slopes), level)
        sources = np.concatenate([normals, scattering], axis=-1)
        integrals = np.zeros((2, surface.copies, surface.size, surface.size), dtype=complex)
        for term in self._terms(walls, omega):
            for block, rows in enumerate(stored.blocks):
                integrals[:, :, rows] += term.weight * stored.integrals([term.kernel], block, term.nu)
        classes = self._basin.classes_of(self._modes, surface)
        gains = surface.copies * self._gains(omega)
        fields = []
        for index, (single, double) in enumerate(integrals.swapaxes(0, 1)):
            modes = self._modes[classes == index]
            values, slopes = self._basin.on_panels(modes, surface.centers[0], surface.normals[0])
            rows = surface.in_equations(values, slopes) * gains[classes == index]
            single += rows @ (values.T * surface.source_areas)
            double += rows @ (slopes.T * surface.areas)
            double[:, surface.level] = single[:, surface.level] * level
            own = np.diag(surface.own_factors)
            fields.append(np.linalg.solve(own - double, -single @ sources[index]))
        # The mean level is no wave, so the loss that the complex ν put on it is taken back.
        flows = surface.copies * surface.source_areas @ normals[0]
        offsets = flows / free_surface_area(problem, self._basin) * (1 / nu.real - 1 / nu)
        offsets = np.pad(offsets, (0, incident.shape[-1]))  # a tilt leaves the mean level alone
        return Potentials(omega, level, surface.as_load(incident), sources, np.array(fields), offsets)
