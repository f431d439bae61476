"""Unions and differences of cylinders, cones, spheres and boxes."""

import math
from abc import ABC, abstractmethod
from functools import lru_cache
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import BeforeValidator, Field, SerializeAsAny, model_validator

from hydro.case.hulls.lofted import LoftedHull
from hydro.core.errors import InputError
from hydro.core.rigid_body import turn_about_z
from hydro.core.table import Flag, Length, NonNegative, Number, Point, Table, TableError, unknown_type
from hydro.geometry.booleans import Operand, pieces_in
from hydro.geometry.lofts.loft import Loft
from hydro.geometry.mesh import Mesh

MAX_SOLIDS = 100


class Primitive(Table, ABC):
    """One entry of hull.solids. With `subtract` it is cut out of the solids before it."""

    type: str
    subtract: Flag = False

    @abstractmethod
    def loft(self) -> Loft: ...


class SolidCylinder(Primitive):
    """A cylinder or a cone with flat ends.

    Attributes
    ----------
    start, end
        The ends of its axis (m, hull axes).
    radius
        At `start` (m).
    end_radius
        At `end` (m), if it differs. It is 0 for a pointed cone.
    """

    type: Literal["cylinder"] = "cylinder"
    start: Point
    end: Point
    radius: Annotated[NonNegative, Field(le=1e4)]
    end_radius: Annotated[NonNegative, Field(le=1e4)] | None = None

    _hints = dict.fromkeys(
        ["center", "length", "height", "axis"], "give the two ends of the axis, start and end."
    )

    @model_validator(mode="after")
    def _check_size(self) -> Self:
        if self.start == self.end:
            raise TableError([("end", "is the same point as start; give the two ends of the axis.")])
        if not (self.radius or self.end_radius):
            raise TableError([("radius", "is 0; give a radius above 0 at one end at least.")])
        return self

    def loft(self) -> Loft:
        axis = np.subtract(self.end, self.start)
        end_radius = self.radius if self.end_radius is None else self.end_radius
        return Loft.revolved(
            [(0, self.radius), (math.hypot(*axis), end_radius)], origin=self.start, axis=axis
        )


class SolidSphere(Primitive):
    """A sphere.

    Attributes
    ----------
    center
        In m, hull axes.
    radius
        In m.
    """

    type: Literal["sphere"] = "sphere"
    center: Point
    radius: Length

    def loft(self) -> Loft:
        poles = [(-self.radius, 0), (self.radius, 0)]
        return Loft.revolved(poles, origin=self.center, axis=(0, 0, 1), arcs_deg=[180])


class SolidBox(Primitive):
    """An upright box.

    Attributes
    ----------
    center
        In m, hull axes.
    size
        Its length, width and height (m).
    heading_deg
        The direction of its length: 0 is along x, and 90 along y.
    """

    type: Literal["box"] = "box"
    center: Point
    size: tuple[Length, Length, Length]
    heading_deg: Annotated[Number, Field(ge=-360, le=360)] = 0.0

    _hints = dict.fromkeys(["length", "width", "height"], "give size = [length, width, height].")

    def loft(self) -> Loft:
        corners = np.array([[(x, -1, -1), (x, 1, -1), (x, 1, 1), (x, -1, 1)] for x in (-1, 1)])
        turn = turn_about_z(math.radians(self.heading_deg))
        return Loft.through(corners * self.size / 2 @ turn.T + self.center)


_PRIMITIVES: dict[str, type[Primitive]] = {"cylinder": SolidCylinder, "sphere": SolidSphere, "box": SolidBox}


def _built(value: Any) -> Any:
    if not isinstance(value, dict):
        return value
    kind = value.get("type")
    if not isinstance(kind, str) or kind not in _PRIMITIVES:
        raise unknown_type(kind, _PRIMITIVES, "A cone is a cylinder with an end_radius.")
    return _PRIMITIVES[kind](**value)


class Solids(LoftedHull):
    """The hull "solids": each solid in turn is added, or subtracted from those before it.

    Solids that overlap or share a face are one float, and flood together.

    Attributes
    ----------
    solids
        1 to 100 cylinders, spheres and boxes.
    watertight_pieces
        Whether each added solid floods by itself. Where two overlap, that space floods with either.
    """

    type: Literal["solids"] = "solids"
    solids: tuple[Annotated[SerializeAsAny[Primitive], BeforeValidator(_built)], ...]
    watertight_pieces: Flag = False

    @model_validator(mode="after")
    def _check_solids(self) -> Self:
        if not 1 <= len(self.solids) <= MAX_SOLIDS:
            raise TableError([("solids", f"lists {len(self.solids)} solids; give 1 to {MAX_SOLIDS}.")])
        try:
            self.floats()
        except InputError as error:
            raise TableError([("solids", str(error))]) from None
        return self

    def lofts(self) -> list[Loft]:
        return [solid.loft() for solid in self.solids]

    def _united(self) -> tuple[Operand, ...]:
        return _operands(self.solids)

    def watertight_parts(self) -> tuple[tuple[Mesh, ...], ...]:
        if self.watertight_pieces:
            return pieces_in(self.floats(), self._united())
        return super().watertight_parts()


SHAPE = Solids


@lru_cache(maxsize=8)  # every loading of a hull asks again
def _operands(solids: tuple[Primitive, ...]) -> tuple[Operand, ...]:
    return tuple(
        Operand.of(solid.loft(), f"solid {number}", is_subtracted=solid.subtract)
        for number, solid in enumerate(solids, start=1)
    )
