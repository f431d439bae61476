"""Tubes of any size, anywhere."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from hydro.case.hulls.lofted import DividedHull
from hydro.core.errors import InputError
from hydro.core.table import Length, Number, Point, Table, TableError
from hydro.geometry.lofts.loft import Loft

MAX_TUBES = 50


class Tube(Table):
    """One level tube with flat ends, [[hull.tubes]].

    Attributes
    ----------
    radius
        Outer (m).
    length
        In m.
    center
        The middle of its axis (m, hull axes).
    heading_deg
        The direction of its axis: 0 is along x, and 90 along y.
    """

    radius: Length
    length: Length
    center: Point
    heading_deg: Annotated[Number, Field(ge=-360, le=360)] = 0.0

    def loft(self) -> Loft:
        heading = math.radians(self.heading_deg)
        profile = [(-self.length / 2, self.radius), (self.length / 2, self.radius)]
        return Loft.revolved(profile, origin=self.center, axis=(math.cos(heading), math.sin(heading), 0))


class FreeTubes(DividedHull):
    """The hull "free_tubes": level tubes of any size and place.

    Attributes
    ----------
    tubes
        1 to 50 tubes, numbered as listed. Put the lowest keel at z = 0.
    compartments
        Equal parts along each tube, which flood one at a time.
    """

    type: Literal["free_tubes"] = "free_tubes"
    tubes: tuple[Tube, ...]

    @model_validator(mode="after")
    def _check_tubes(self) -> Self:
        if not 1 <= len(self.tubes) <= MAX_TUBES:
            raise TableError([("tubes", f"lists {len(self.tubes)} tubes; give 1 to {MAX_TUBES}.")])
        try:
            self.floats()
        except InputError as error:
            raise TableError([("tubes", str(error))]) from None
        return self

    def lofts(self) -> list[Loft]:
        return [tube.loft() for tube in self.tubes]


SHAPE = FreeTubes
