"""Four mitred tubes around a rectangle."""

from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from hydro.case.hulls.lofted import CLEAR_GAP, DividedHull
from hydro.core.arrays import Floats
from hydro.core.table import Length, TableError
from hydro.geometry.lofts.faceting import faceted
from hydro.geometry.lofts.loft import Loft, between
from hydro.geometry.mesh import Mesh

_CORNERS = np.array([[-1.0, -1, 0], [1, -1, 0], [1, 1, 0], [-1, 1, 0], [-1, -1, 0]])


class Frame(DividedHull):
    """The hull "frame": four tubes around a moonpool, sealed at their mitres and numbered -y, +x, +y, -x.

    Attributes
    ----------
    radius
        Outer (m).
    length
        Between the tubes' axes, along x (m).
    width
        Between the tubes' axes, along y (m).
    compartments
        Equal parts along each tube, which flood one at a time.
    """

    type: Literal["frame"] = "frame"
    enlarging_keys = ("width", "length")
    radius: Length
    length: Length
    width: Length

    @model_validator(mode="after")
    def _check_moonpool(self) -> Self:
        diameter = 2 * self.radius
        advice = f"opposite tubes overlap or touch; set their axes more than {diameter:g} m apart."
        problems = []
        for key, size in (("length", self.length), ("width", self.width)):
            if size <= CLEAR_GAP * diameter:
                problems.append((key, f"is {size:g} m, so {advice}"))
        if problems:
            raise TableError(problems)
        return self

    def lofts(self) -> list[Loft]:
        return [self._tubes(_CORNERS)]

    def float_lofts(self) -> list[Loft]:
        return [self._tubes(_CORNERS[i : i + 2]) for i in range(4)]

    def floats(self) -> tuple[Mesh, ...]:
        return tuple(map(faceted, self.float_lofts()))

    def skins(self) -> tuple[Mesh, ...]:
        return tuple(map(faceted, self.lofts()))

    def _tubes(self, corners: Floats) -> Loft:
        def point(u: Floats, v: Floats) -> Floats:
            outward, angle = between(corners, u), 2 * np.pi * v[..., None]
            axis = outward * [self.length / 2, self.width / 2, 0]
            return np.asarray(
                axis + self.radius * (np.sin(angle) * outward + (1 - np.cos(angle)) * [0, 0, 1])
            )

        return Loft(point, bays=len(corners) - 1)


SHAPE = Frame
