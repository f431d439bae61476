"""The planes that the bottom, a sloping bank and the landing of a gangway set to a hull.

The clearance of a point x is normal·x + offset. Those of the bottom and the bank are measured vertically.
A single hull's water axes have followed it to its rest, by its `offset`.
"""

import math
from dataclasses import dataclass

import numpy as np

from hydro.case.environment import Water
from hydro.case.shore import Bank, Gangway
from hydro.core.arrays import Floats
from hydro.core.errors import InputError
from hydro.geometry.pose import Placement

# The foot can reach an arc about the hinge. So many tangents miss that arc by 0.1 % of its radius.
_FAN = np.radians(np.arange(-45, 46, 5))


def bottom_planes(water: Water, bank: Bank | None, offset: Placement) -> tuple[Floats, Floats]:
    """The normals and the offsets of the level bottom, if there is one, and then of the bank."""
    normals, offsets = [], []
    if math.isfinite(water.depth):
        normals.append([0.0, 0.0, 1.0])
        offsets.append(water.depth)
    if bank is not None:
        uphill, rise = math.radians(bank.towards_deg) - offset.heading, math.tan(math.radians(bank.slope_deg))
        normals.append([-rise * math.cos(uphill), -rise * math.sin(uphill), 1.0])
        offsets.append(-float(offset.to_own(bank.point) @ normals[-1]))
    return np.array(normals).reshape(-1, 3), np.array(offsets)


@dataclass(frozen=True, eq=False)
class Landing:
    """A gangway with its `hinge`, and the `middle` of its landing with the hull at rest (m, water axes)."""

    gangway: Gangway
    hinge: Floats
    middle: Floats
    length: float

    @classmethod
    def of(cls, gangway: Gangway, middle: Floats, offset: Placement) -> "Landing":
        """Refuses a gangway that cannot come down to the deck."""
        assert gangway.hinge is not None and gangway.length is not None
        landing = cls(gangway, offset.to_own(gangway.hinge), middle, gangway.length)
        if abs(landing.rise) >= gangway.length:
            raise InputError(
                f"gangway: it cannot reach the deck. It is {gangway.length:g} m long, and its hinge is "
                f"{abs(landing.rise):.3g} m {'under' if landing.rise > 0 else 'above'} its landing. Check "
                "that the hinge is in water axes, with z up from still water."
            )
        return landing

    @property
    def rise(self) -> float:
        """The height from the hinge to the landing (m)."""
        return float(self.middle[2] - self.hinge[2])

    @property
    def reach(self) -> float:
        """The distance from the hinge to the foot, in plan (m)."""
        return math.sqrt(self.length**2 - self.rise**2)

    @property
    def roll(self) -> float:
        """How far the foot lies from the middle of the landing, towards the hinge (m)."""
        return math.dist(self.middle[:2], self.hinge[:2]) - self.reach

    @property
    def direction(self) -> float:
        """The direction from the hinge to the landing (rad)."""
        x, y, _ = self.middle - self.hinge
        return math.atan2(y, x)

    def slopes_deg(self, heights: Floats) -> Floats:
        """The slopes with the landing at those heights above the water (m). One out of reach gives 90°."""
        return np.asarray(np.degrees(np.arcsin(np.minimum(np.abs(heights - self.hinge[2]) / self.length, 1))))

    def planes(self, travel: float) -> tuple[Floats, Floats]:
        """The planes between which the middle of the landing stays within `travel` of the foot.

        The reach shortens as the gangway steepens, here at the rate that it has at rest.
        """
        steepness = self.rise / self.reach
        angles = self.direction + _FAN
        outwards = np.column_stack([np.cos(angles), np.sin(angles), np.full(len(angles), steepness)])
        at_the_foot = outwards @ [*self.hinge[:2], self.middle[2]] + self.reach
        straight = len(angles) // 2
        normals = np.vstack([-outwards, outwards[straight]])
        return normals, travel + np.append(at_the_foot, -at_the_foot[straight])
