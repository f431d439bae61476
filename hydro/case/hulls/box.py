"""A rectangular box."""

from typing import Literal

from hydro.case.hulls.lofted import DividedHull
from hydro.core.table import Length
from hydro.geometry.lofts.loft import Loft


class Box(DividedHull):
    """The hull "box": a closed box.

    Attributes
    ----------
    length
        Along x (m).
    width
        Along y (m).
    height
        From keel to deck (m).
    compartments
        Equal parts along the box, which flood one at a time.
    """

    type: Literal["box"] = "box"
    enlarging_keys = ("width", "length")
    length: Length
    width: Length
    height: Length

    def lofts(self) -> list[Loft]:
        half = self.width / 2
        section = [(-half, 0), (half, 0), (half, self.height), (-half, self.height)]
        return [Loft.through([[(x, y, z) for y, z in section] for x in (-self.length / 2, self.length / 2)])]


SHAPE = Box
