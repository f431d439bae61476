"""An upright cylinder."""

from typing import Literal

from hydro.case.hulls.lofted import LoftedHull
from hydro.core.table import Length
from hydro.geometry.lofts.loft import Loft


class Cylinder(LoftedHull):
    """The hull "cylinder": an upright circular cylinder with a flat bottom.

    Attributes
    ----------
    radius
        In m.
    height
        From keel to deck (m).
    """

    type: Literal["cylinder"] = "cylinder"
    radius: Length
    height: Length

    def lofts(self) -> list[Loft]:
        return [Loft.revolved([(0, self.radius), (self.height, self.radius)], axis=(0, 0, 1))]


SHAPE = Cylinder
