"""An upright cylinder."""

from typing import Literal

from hydro.geometry.lofting.hull import LoftedHull
from hydro.geometry.lofting.loft import Loft
from hydro.table import Length


class Cylinder(LoftedHull):
    """An upright circular cylinder with a flat bottom: `radius`, and `height` from keel to deck (m)."""

    type: Literal["cylinder"] = "cylinder"
    radius: Length
    height: Length

    def lofts(self) -> list[Loft]:
        return [Loft.revolved([(0, self.radius), (self.height, self.radius)], axis=(0, 0, 1))]
