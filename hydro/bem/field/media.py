"""What a field needs to know of the water: its solver, its Green function and its undisturbed waves."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Protocol

import numpy as np

from hydro.bem.fast.green import radiating_table, wave_table
from hydro.bem.fast.potentials import Potentials
from hydro.bem.fast.rankine import bottom_kernel
from hydro.bem.fast.stored import wave_misses
from hydro.bem.fast.surface import Boundary
from hydro.bem.fast.waves import travelling_waves, wavenumbers
from hydro.bem.field.green import GreenFunction, WaveTerm
from hydro.bem.pieces.flows import PiecesPotentials
from hydro.bem.problem import Problem
from hydro.case.environment import Water
from hydro.core.arrays import Floats, Inexact

if TYPE_CHECKING:
    from hydro.bem.fast.engine import FastEngine
    from hydro.bem.pieces.engine import PiecesEngine

AnyPotentials = Potentials | PiecesPotentials
Solve = Callable[[Sequence[float]], Sequence[AnyPotentials]]


class Medium(Protocol):
    def solver(self, problem: Problem) -> tuple[Boundary, Solve]: ...

    def green(self, surface: Boundary, omega: Floats, points: Floats) -> GreenFunction:
        """The Green function for any points within the box round `points`."""

    def incident(self, omega: float, points: Floats) -> Inexact:
        """The undisturbed pressure (Pa per unit amplitude) that goes with a flow, shape (point, heading)."""

    def at_rest(self, points: Floats) -> Floats | float:
        """The same for the pressure that only carries the water along with its basin."""


@dataclass(frozen=True, eq=False)
class OpenWater:
    water: Water
    headings: Floats
    engine_for: Callable[[Problem], "FastEngine | PiecesEngine"]

    def solver(self, problem: Problem) -> tuple[Boundary, Solve]:
        engine = self.engine_for(problem)
        return engine.surface, engine.potentials

    def green(self, surface: Boundary, omega: Floats, points: Floats) -> GreenFunction:
        images, depth = surface.images(points).reshape(-1, 3), self.water.depth
        plan = np.concatenate([images, surface.centers.reshape(-1, 3)])[:, :2]
        span = max(1.02 * float(np.hypot(*np.ptp(plan, axis=0))), surface.span)
        ranges = depth, span, max(surface.draft, -float(points[:, 2].min()))
        waves = []
        for nu in (omega**2 / self.water.gravity).tolist():
            real = wave_table(nu, *ranges, detail=surface.detail).kernel(surface)
            imaginary = radiating_table(nu, *ranges, surface.detail).kernel(surface)
            waves.append([WaveTerm(1, real, nu), WaveTerm(1j, imaginary, 0.0)])
        return GreenFunction([bottom_kernel(surface, depth)], partial(wave_misses, surface), waves)

    def incident(self, omega: float, points: Floats) -> Inexact:
        water = self.water
        _, k = wavenumbers(omega, water)
        waves, _ = travelling_waves(points, np.zeros_like(points), k, self.headings, water.depth)
        return water.density * water.gravity * waves

    def at_rest(self, points: Floats) -> float:
        return 0.0
