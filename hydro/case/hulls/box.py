"""A rectangular box."""

from typing import Literal

from hydro.case.hulls.lofted import LoftedHull
from hydro.core.table import Length
from hydro.geometry.lofts.loft import Loft


class Box(LoftedHull):
    """The hull "box": a closed box.

    Attributes
    ----------
    length
        Along x (m).
    width
        Along y (m).
    height
        From keel to deck (m).
    """

    type: Literal["box"] = "box"
    length: Length
    width: Length
    height: Length

    def lofts(self) -> list[Loft]:
        half = self.width / 2
        section = [(-half, 0), (half, 0), (half, self.height), (-half, self.height)]
        return [Loft.through([[(x, y, z) for y, z in section] for x in (-self.length / 2, self.length / 2)])]
