"""A rectangular basin as the hull sees it: its sloshing modes, and the hull's images in its walls."""

from dataclasses import replace
from typing import cast

import numpy as np

from hydro.bem.fast.surface import Boundary, Kernel
from hydro.bem.fast.waves import standing_waves
from hydro.bem.problem import AnyPanels
from hydro.case.domain import Basin, SloshingModes
from hydro.core.arrays import Floats, Inexact, Integers


def potentials(modes: SloshingModes, points: Floats, normals: Floats) -> tuple[Floats, Floats]:
    """The modes' potentials and normal derivatives, shape (..., mode), at points in the basin's axes."""
    wavenumbers = modes.wave_vectors.T
    phases = wavenumbers * modes.basin.sides[:, None] / 2
    values, slopes = standing_waves(points, normals, wavenumbers, phases, modes.basin.water.depth)
    return values * modes.amplitudes, slopes * modes.amplitudes


class BasinGeometry(Basin):
    """A basin whose methods take points in the hull's water axes."""

    @property
    def depth(self) -> float:
        return self.water.depth

    @property
    def area(self) -> float:
        return self.sump.length * self.sump.width

    def truncated(self, draft: float) -> "BasinGeometry":
        """The same, but no deeper than where the longest mode dies to 1e-4 on its way down and back."""
        depth = min(self.depth, draft + 1.5 * self.sides.max())
        return replace(self, water=self.water.model_copy(update={"depth": depth}))

    def shared_symmetry(self, panels: AnyPanels) -> AnyPanels:
        """The panels with only those planes of symmetry that the basin has too."""
        aligned = abs(self.rotation[0, 0] * self.rotation[0, 1]) < 1e-12
        planes = zip((panels.mirror_x, panels.mirror_y), self.to_water(np.zeros(3))[:2], strict=True)
        x, y = (plane is not None and aligned and abs(plane - centre) < 1e-9 for plane, centre in planes)
        return panels.unfolded(x=not x, y=not y)

    def classes_of(self, modes: SloshingModes, surface: Boundary) -> Integers:
        crosswise = abs(self.rotation[0, 0]) < 0.5
        odd_x, odd_y = modes.half_waves % 2
        if crosswise:
            odd_x, odd_y = odd_y, odd_x
        return surface.class_of(odd_x, odd_y)

    def on_panels(self, modes: SloshingModes, centers: Floats, normals: Floats) -> tuple[Floats, Floats]:
        return potentials(modes, self.from_water(centers), normals @ self.rotation.T)

    def images(self, surface: Boundary, points: Floats, reach: float) -> tuple[Integers, Floats, Floats]:
        """The hull and its wall images within `reach` (m) of any of the points.

        For each: how many basins away it lies, and the least and the greatest distance to it.
        """
        plans = [self.from_water(places)[..., :2].reshape(-1, 2) for places in (surface.centers, points)]
        middle, seen_from = ((plan.max(axis=0) + plan.min(axis=0)) / 2 for plan in plans)
        size = sum(np.ptp(plan, axis=0) for plan in plans) / 2
        most = (reach / self.sides).astype(int) + 1
        steps = np.indices(2 * most + 1).reshape(2, -1).T - most
        offsets = np.abs(steps * self.sides + (1 - 2 * (steps % 2)) * seen_from - middle)
        least, greatest = np.hypot(*np.maximum(offsets - size, 0).T), np.hypot(*(offsets + size).T)
        least[~steps.any(axis=1)] = 0
        within = least <= reach
        return steps[within], least[within], greatest[within]

    def mirrored(self, kernel: Kernel, steps: Integers) -> Kernel:
        """The sum of a kernel over these images."""
        steps = np.pad(steps, ((0, 0), (0, 1)))
        images = list(zip(1 - 2 * (steps % 2), steps * [*self.sides, 0], strict=True))

        def add(points: Inexact, sums: Floats) -> None:
            inside = self.from_water(cast(Floats, points))  # a step in the imaginary part turns with them
            for signs, shift in images:
                kernel(self.to_water(inside * signs + shift), sums)

        return add
