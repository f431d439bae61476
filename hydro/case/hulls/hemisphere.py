"""A hemisphere."""

from typing import Literal, Self

from pydantic import model_validator

from hydro.case.hulls.lofted import LoftedHull
from hydro.core.table import Length, TableError
from hydro.geometry.lofts.loft import Loft


class Hemisphere(LoftedHull):
    """The hull "hemisphere": a hemispherical bottom under an upright wall.

    Attributes
    ----------
    radius
        In m. A mass of 2πρ·radius³/3 floats the hull at its rim.
    height
        From keel to deck (m); twice the radius by default.
    """

    type: Literal["hemisphere"] = "hemisphere"
    radius: Length
    height: Length | None = None

    @model_validator(mode="after")
    def _check_height(self) -> Self:
        if self.height is not None and self.height < self.radius:
            problem = (
                f"is {self.height:g} m; the height from keel to deck must be at least the radius, "
                f"{self.radius:g} m."
            )
            raise TableError([("height", problem)])
        return self

    def lofts(self) -> list[Loft]:
        profile = [(0, 0), (self.radius, self.radius), (self.height or 2 * self.radius, self.radius)]
        return [Loft.revolved(profile, axis=(0, 0, 1), arcs_deg=[90, 0])]


SHAPE = Hemisphere
