"""Equal tubes side by side."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from hydro.case.hulls.lofted import CLEAR_GAP, DividedHull
from hydro.core.arrays import Floats
from hydro.core.table import Count, Length, NonNegative, TableError
from hydro.geometry.lofts.loft import Loft


class Tubes(DividedHull):
    """The hull "tubes": equal, evenly spaced tubes along x with flat ends, numbered from -y to +y.

    Attributes
    ----------
    count
        1 to 50.
    radius
        Outer (m).
    length
        Of each tube (m).
    span
        Between the outermost axes (m). A single tube ignores it.
    compartments
        Equal parts along each tube, which flood one at a time.
    """

    type: Literal["tubes"] = "tubes"
    enlarging_keys = ("span", "length")
    count: Annotated[Count, Field(le=50)]
    radius: Length
    length: Length
    span: Annotated[NonNegative, Field(le=1e4)] = 0.0

    _hints = dict.fromkeys(
        ("spacing", "pitch", "gap", "distance"),
        "give span, the distance between the outermost axes. It is not the spacing of neighbouring axes, but "
        "that spacing times (count - 1).",
    )

    @model_validator(mode="after")
    def _check_gaps(self) -> Self:
        touching = 2 * self.radius * (self.count - 1)
        if self.count > 1 and self.span <= touching * CLEAR_GAP:
            span = f"is {self.span:g} m" if self.span else "is missing or 0"
            problem = (
                f"{span}, so {self.count} tubes of radius {self.radius:g} m overlap or touch; set the "
                f"outermost axes more than {touching:g} m apart, or reduce the radius."
            )
            raise TableError([("span", problem)])
        return self

    @property
    def axes(self) -> Floats:
        """The y (m) of each tube's axis, rising."""
        return (np.arange(self.count) - (self.count - 1) / 2) * self.span / max(self.count - 1, 1)

    def lofts(self) -> list[Loft]:
        profile = [(-self.length / 2, self.radius), (self.length / 2, self.radius)]
        return [Loft.revolved(profile, origin=(0, y, self.radius)) for y in self.axes]


SHAPE = Tubes
