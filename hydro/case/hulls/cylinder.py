"""An upright cylinder."""

from typing import Literal

from hydro.case.hulls.lofted import LoftedHull
from hydro.core.table import Length
from hydro.geometry.lofts.loft import Loft


class Cylinder(LoftedHull):
    """An upright circular cylinder with a flat bottom: `radius`, and `height` from keel to deck (m)."""

    type: Literal["cylinder"] = "cylinder"
    radius: Length
    height: Length

    def lofts(self) -> list[Loft]:
        return [Loft.revolved([(0, self.radius), (self.height, self.radius)], axis=(0, 0, 1))]
