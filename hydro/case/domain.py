"""The water that a hull floats in: open water, or a closed basin."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from hydro.case.case import Case
from hydro.case.environment import Sump, Water
from hydro.case.excitation import TILT, WAVES, Excitation
from hydro.core.arrays import Booleans, Floats, Integers
from hydro.core.waves import wave_frequency, wavenumber
from hydro.geometry.pose import Placement


@dataclass(frozen=True)
class Domain:
    """Open water. Points are in water axes (m)."""

    water: Water
    name: ClassVar[str] = "open water"
    excitation: ClassVar[Excitation] = WAVES  # that of its own coefficients
    excitations: ClassVar[tuple[Excitation, ...]] = (WAVES,)  # all that can move a hull in it

    @property
    def sides(self) -> Floats:
        """The length and the width between walls (m)."""
        return np.full(2, math.inf)

    @property
    def first_sloshing_frequency(self) -> float:
        """The frequency (rad/s) from which the water has sharp resonances of its own."""
        return math.inf

    @property
    def slowest_wave(self) -> float:
        """The lowest frequency (rad/s) at which a wave can travel on this water."""
        return 0.0

    @property
    def sloshing_damping(self) -> float:
        """The damping of those resonances, as a fraction of critical. In open water no wave comes back."""
        return math.inf

    @cached_property
    def rotation(self) -> Floats:
        """Turns a direction from water axes to the domain's own."""
        return np.eye(3)

    def modes(self, highest_wavenumber: float) -> "SloshingModes":
        """The modes of the water without a hull, in order of frequency. A basin's first is its mean level."""
        return SloshingModes(self, np.empty((2, 0), dtype=np.int64))

    def modes_below(self, omega: float) -> "SloshingModes":
        """The modes up to `omega` (rad/s), without the mean level."""
        return self.modes(2 * math.pi / self.wavelength(omega))[1:]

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

    def to_water(self, points: Floats) -> Floats:
        return points

    def wall_clearance(self, points: Floats) -> Floats:
        """How far points (..., xyz) lie inside the end walls and the side walls, shape (..., 2)."""
        return np.asarray(self.sides / 2 - np.abs(self.from_water(points)[..., :2]))


@dataclass(frozen=True)
class Basin(Domain):
    """A rectangular sump. Its own axes start at the centre of its surface, with x along its length."""

    sump: Sump
    name = "sump"
    excitation = TILT
    excitations = (WAVES, TILT)

    @property
    def sides(self) -> Floats:
        return np.array([self.sump.length, self.sump.width])

    @property
    def first_sloshing_frequency(self) -> float:
        return float(wave_frequency(math.pi / self.sides.max(), self.water.depth, self.water.gravity))

    @property
    def slowest_wave(self) -> float:
        return self.first_sloshing_frequency

    @property
    def sloshing_damping(self) -> float:
        return self.sump.damping

    def modes(self, highest_wavenumber: float) -> "SloshingModes":
        counts = (highest_wavenumber * self.sides / np.pi).astype(int) + 1
        every = SloshingModes(self, np.indices(counts).reshape(2, -1))
        order = np.argsort(every.wavenumbers, kind="stable")
        return every[order[every.wavenumbers[order] <= highest_wavenumber]]

    @cached_property
    def rotation(self) -> Floats:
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


@dataclass(frozen=True, eq=False)
class SloshingModes:
    """Surfaces cos(kx·x)·cos(ky·y) of a basin without the hull, with x and y from one of its corners.

    half_waves: how many fit along the basin and across it, shape (2, mode).
    """

    basin: Domain
    half_waves: Integers

    def __len__(self) -> int:
        return len(self.half_waves.T)

    def __getitem__(self, chosen: Booleans | Integers | slice) -> "SloshingModes":
        return SloshingModes(self.basin, self.half_waves[:, chosen])

    @property
    def wave_vectors(self) -> Floats:
        """kx and ky (1/m), shape (mode, 2)."""
        return np.asarray(np.pi * self.half_waves / self.basin.sides[:, None]).T

    @property
    def wavenumbers(self) -> Floats:
        return np.asarray(np.pi * np.hypot(*(self.half_waves / self.basin.sides[:, None])))

    @property
    def nu(self) -> Floats:
        """ω²/g of each mode."""
        return np.asarray(self.wavenumbers * np.tanh(self.wavenumbers * self.basin.water.depth))

    @cached_property
    def omega(self) -> Floats:
        return wave_frequency(self.wavenumbers, self.basin.water.depth, self.basin.water.gravity)

    @property
    def mean_square(self) -> Floats:
        """The mean square of each shape over the basin."""
        return np.asarray(np.where(self.half_waves > 0, 0.5, 1.0).prod(axis=0))

    @property
    def amplitudes(self) -> Floats:
        """What gives each mode's square the integral 1 over the basin's surface."""
        return np.asarray(np.sqrt(1 / (self.mean_square * self.basin.sides.prod())))

    def shapes(self, points: Floats) -> Floats:
        """The height of each mode at points (..., xyz) in water axes, shape (mode, ...)."""
        from_corner = self.basin.from_water(points)[..., :2] + self.basin.sides / 2
        x, y = (np.multiply.outer(self.wave_vectors[:, axis], from_corner[..., axis]) for axis in (0, 1))
        return np.asarray(np.cos(x) * np.cos(y))


def domain_of(case: Case) -> Domain:
    return Domain(case.water) if case.sump is None else Basin(case.water, case.sump)
