"""The water that a hull floats in: open water, or a closed basin."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from hydro.case.case import Case
from hydro.case.environment import Sump, Water
from hydro.case.excitation import TILT, WAVES, Excitation
from hydro.core.arrays import Floats
from hydro.core.waves import wave_frequency, wavenumber
from hydro.geometry.pose import Placement


@dataclass(frozen=True)
class Domain:
    """Open water. Points are in water axes (m)."""

    water: Water
    name: ClassVar[str] = "open water"
    excitation: ClassVar[Excitation] = WAVES

    @property
    def sides(self) -> Floats:
        """The length and the width between walls (m)."""
        return np.full(2, math.inf)

    @property
    def first_sloshing_frequency(self) -> float:
        """From here on (rad/s) the water has sharp resonances of its own."""
        return math.inf

    def without_walls(self) -> "Domain":
        return Domain(self.water)

    def around(self, offset: Placement) -> "Domain":
        """The same water, in axes that have followed a hull to that `offset`."""
        return self

    def wavelength(self, omega: float) -> float:
        return 2 * math.pi / float(wavenumber(omega, self.water.depth, self.water.gravity))

    def from_water(self, points: Floats) -> Floats:
        """Points (..., xyz) in the domain's own axes."""
        return points

    def wall_clearance(self, points: Floats) -> Floats:
        """From points (..., xyz) to the nearer end wall and side wall, shape (..., 2); negative beyond."""
        return np.asarray(self.sides / 2 - np.abs(self.from_water(points)[..., :2]))


@dataclass(frozen=True)
class Basin(Domain):
    """A rectangular sump. Its own axes start at the centre of its surface, with x along its length."""

    sump: Sump
    name = "sump"
    excitation = TILT

    @property
    def sides(self) -> Floats:
        return np.array([self.sump.length, self.sump.width])

    @property
    def first_sloshing_frequency(self) -> float:
        return float(wave_frequency(math.pi / self.sides.max(), self.water.depth, self.water.gravity))

    @cached_property
    def rotation(self) -> Floats:
        """Turns a direction from water axes to the basin's."""
        cos, sin = math.cos(math.radians(self.sump.angle_deg)), math.sin(math.radians(self.sump.angle_deg))
        return np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]])

    def from_water(self, points: Floats) -> Floats:
        return np.asarray(points @ self.rotation.T + (*self.sump.position, 0.0))

    def around(self, offset: Placement) -> "Basin":
        if offset == Placement():
            return self
        # Rounded, so that the same case always gives the same sump.
        x, y, _ = (self.from_water(offset.to_shared(np.zeros(3))).round(6) + 0.0).tolist()
        angle = round(math.remainder(self.sump.angle_deg + math.degrees(offset.heading), 360), 5) + 0.0
        return Basin(self.water, self.sump.model_copy(update={"position": (x, y), "angle_deg": angle}))

    def to_water(self, points: Floats) -> Floats:
        return np.asarray((points - (*self.sump.position, 0.0)) @ self.rotation)


def domain_of(case: Case) -> Domain:
    return Domain(case.water) if case.sump is None else Basin(case.water, case.sump)
