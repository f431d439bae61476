"""A sphere."""

from typing import Literal

from hydro.case.hulls.lofted import LoftedHull
from hydro.core.table import Length
from hydro.geometry.lofts.loft import Loft


class Sphere(LoftedHull):
    """The hull "sphere": a whole sphere, with its lowest point at the origin.

    Attributes
    ----------
    radius
        In m. A mass of 2πρ·radius³/3 floats the hull at its equator.
    """

    type: Literal["sphere"] = "sphere"
    radius: Length

    def lofts(self) -> list[Loft]:
        return [Loft.revolved([(0, 0), (2 * self.radius, 0)], axis=(0, 0, 1), arcs_deg=[180])]


SHAPE = Sphere
