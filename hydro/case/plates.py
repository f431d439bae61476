"""The entries of hull.plates: flat plates without thickness, such as heave plates and bilge keels."""

from collections.abc import Sequence
from itertools import combinations
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import AfterValidator, BeforeValidator, Field, SerializeAsAny, model_validator

from hydro.core.table import Length, NonNegative, Point, Table, TableError, unknown_type
from hydro.geometry.plates import Disc, Plate, Quadrilateral

MAX_PLATES = 40
_FLAT = 1e-3  # of a plate's size: how far its corners may lie off one plane, as rounded numbers do
_NARROWEST = 1e-3  # of its size
_LEAST_TURN = 0.02  # the sine of the angle by which the outline turns at a corner


class PlateTable(Table):
    """One plate. Its points are in hull axes (m)."""

    def shape(self) -> Plate:
        raise NotImplementedError


class DiscPlate(PlateTable):
    """A round plate.

    Attributes
    ----------
    center
        Its centre (m, hull axes).
    radius
        Its outer radius (m).
    normal
        The direction at right angles to it; upwards by default.
    inner_radius
        The radius (m) of a hole in its middle; 0 by default.
    """

    type: Literal["disc"] = "disc"
    center: Point
    radius: Length
    normal: Point = (0.0, 0.0, 1.0)
    inner_radius: NonNegative = 0.0

    @model_validator(mode="after")
    def _check(self) -> Self:
        if np.abs(self.normal).max() < 1e-9:
            raise TableError([("normal", "has no length; give a direction, such as [0, 0, 1].")])
        if self.inner_radius > (1 - 2 * _NARROWEST) * self.radius:
            advice = f"make it clearly less than the radius of {self.radius:g} m"
            raise TableError(
                [("inner_radius", f"is {self.inner_radius:g} m, which leaves no ring; {advice}.")]
            )
        return self

    def shape(self) -> Plate:
        return Disc.facing(np.array(self.center), np.array(self.normal), self.radius, self.inner_radius)


class QuadrilateralPlate(PlateTable):
    """A flat plate with four straight edges.

    Attributes
    ----------
    corners
        Its four corners (m, hull axes), in their order round it.
    """

    type: Literal["quadrilateral"] = "quadrilateral"
    corners: Annotated[tuple[Point, ...], Field(min_length=4, max_length=4)]

    @model_validator(mode="after")
    def _check(self) -> Self:
        corners = np.array(self.corners)
        sides = np.roll(corners, -1, axis=0) - corners
        lengths = np.linalg.norm(sides, axis=1)
        if lengths.min() <= _NARROWEST * lengths.max():
            problem = "two of them are the same point, or nearly so; give four different corners."
            raise TableError([("corners", problem)])
        turns = np.cross(sides / lengths[:, None], np.roll(sides / lengths[:, None], -1, axis=0))
        if (turns @ turns.T).min() <= 0 or np.linalg.norm(turns, axis=1).min() < _LEAST_TURN:
            problem = (
                "they do not go round a convex plate. Give them in their order along its edge, with no three "
                "on one line. Divide a plate with an inward corner into two plates."
            )
            raise TableError([("corners", problem)])
        plate = Quadrilateral(corners)
        if (warp := np.abs(plate.heights(corners)).max()) > _FLAT * lengths.min():
            problem = f"they lie {warp:.3g} m off one plane. A plate must be flat; move a corner."
            raise TableError([("corners", problem)])
        return self

    def shape(self) -> Plate:
        """The corners are moved onto one plane, which rounded numbers miss a little."""
        warped = Quadrilateral(np.array(self.corners))
        return Quadrilateral(warped.corners - np.outer(warped.heights(warped.corners), warped.normal))


_TYPES = {"disc": DiscPlate, "quadrilateral": QuadrilateralPlate}


def _built(value: Any) -> Any:
    if not isinstance(value, dict):
        return value
    kind = value.get("type")
    if not isinstance(kind, str) or kind not in _TYPES:
        raise unknown_type(kind, _TYPES)
    return _TYPES[kind](**value)


def _apart(tables: Sequence[PlateTable]) -> Sequence[PlateTable]:
    """Plates may cross each other, but two that cover the same place make the equations singular."""
    plates = [table.shape() for table in tables]
    for (i, first), (j, second) in combinations(enumerate(plates, 1), 2):
        if _covers(first, second) or _covers(second, first):
            raise ValueError(
                f"plates {i} and {j} overlap in one plane. Let them meet edge to edge, or remove one of them."
            )
    return tables


def _covers(first: Plate, second: Plate) -> bool:
    """Whether the second plate lies in the plane of the first, and partly on it."""
    tolerance = 1e-4 * min(first.size, second.size)
    if np.abs(first.heights(second.facets.vertices)).max() > tolerance:
        return False
    places = np.linspace(0, 1, 65)
    points = np.array([patch.points(places[:, None], places) for patch in second.patches])
    return bool(first.margins(points).min(axis=-1).max() > tolerance)


Plates = Annotated[
    tuple[Annotated[SerializeAsAny[PlateTable], BeforeValidator(_built)], ...],
    Field(max_length=MAX_PLATES),
    AfterValidator(_apart),
]
