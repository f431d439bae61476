"""The sloshing modes of a rectangular basin without the hull."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hydro.case.domain import Domain
from hydro.core.arrays import Booleans, Floats, Integers
from hydro.core.waves import wave_frequency


@dataclass(frozen=True, eq=False)
class BasinModes:
    """Surfaces cos(kx·x)·cos(ky·y), with x and y from a corner of the basin, by rising frequency.

    wavenumbers: kx and ky (1/m), shape (mode, 2).
    """

    basin: Domain
    wavenumbers: Floats

    @classmethod
    def up_to(cls, basin: Domain, omega: float) -> "BasinModes":
        """All that are slower than `omega` (rad/s). The level rise is not among them."""
        top = 2 * np.pi / basin.wavelength(omega)
        k = np.stack(np.meshgrid(*(np.arange(0, top, np.pi / side) for side in basin.sides)), axis=-1)
        k = k.reshape(-1, 2)[1:]
        k = k[np.hypot(*k.T) < top]
        return cls(basin, k[np.argsort(np.hypot(*k.T), kind="stable")])

    @cached_property
    def omega(self) -> Floats:
        water = self.basin.water
        return wave_frequency(np.hypot(*self.wavenumbers.T), water.depth, water.gravity)

    @property
    def mean_square(self) -> Floats:
        """Of each shape over the basin."""
        return np.asarray(np.where(self.wavenumbers > 0, 0.5, 1.0).prod(axis=1))

    def subset(self, chosen: Integers | Booleans) -> "BasinModes":
        return BasinModes(self.basin, self.wavenumbers[chosen])

    def shapes(self, points: Floats) -> Floats:
        """At points (..., xyz) in water axes, shape (mode, ...)."""
        from_corner = self.basin.from_water(points)[..., :2] + self.basin.sides / 2
        x, y = (np.multiply.outer(self.wavenumbers[:, axis], from_corner[..., axis]) for axis in (0, 1))
        return np.asarray(np.cos(x) * np.cos(y))
