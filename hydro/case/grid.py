"""A body's `grid`: equal bodies in rows, each with the same joints, lines and forces."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any, TypeVar

from pydantic import Field

from hydro.core.table import Count, Length, Number, Point, Table, TableError

if TYPE_CHECKING:
    from hydro.case.bodies import Body, Joint
    from hydro.case.lines import AppliedForce, Line

Attached = TypeVar("Attached", "Line", "AppliedForce")

_STEPS = {"x": (1, 0), "y": (0, 1)}


@dataclass(frozen=True)
class GridPlace:
    """One place of a grid: its numbers along x and y, from 1, and how far it is from the first (m)."""

    along_x: int
    along_y: int
    shift: tuple[float, float]

    def name(self, stem: str) -> str:
        return f"{stem} {self.along_x}-{self.along_y}"

    def moved(self, point: Point) -> Point:
        return point[0] + self.shift[0], point[1] + self.shift[1], point[2]


class Grid(Table):
    """Copies of a body in rows along the water's x axis. The body's `position` is that of the first.

    The copies of "buoy" are "buoy 1-1", "buoy 2-1" and so on; the first number counts along x.

    Attributes
    ----------
    counts
        How many there are along x and along y.
    spacing
        From one to the next, along x and along y (m).
    stagger
        Every second row is moved along x by this share of the spacing.
    """

    counts: tuple[Count, Count]
    spacing: tuple[Length, Length]
    stagger: Annotated[Number, Field(ge=0, lt=1)] = 0.0

    def cells(self) -> list[GridPlace]:
        cells = []
        for row in range(self.counts[1]):
            for place in range(self.counts[0]):
                x = (place + self.stagger * (row % 2)) * self.spacing[0]
                cells.append(GridPlace(place + 1, row + 1, (x, row * self.spacing[1])))
        return cells


def count_of(body: "Body") -> int:
    if body.grid is None:
        return 1
    return body.grid.counts[0] * body.grid.counts[1]


def bodies_laid_out(bodies: Sequence["Body"]) -> tuple["Body", ...]:
    laid_out = []
    for body in bodies:
        if body.grid is None:
            laid_out.append(body)
            continue
        for cell in body.grid.cells():
            position = cell.moved((*body.position, 0.0))[:2]
            changes = {"name": cell.name(body.name), "position": position, "grid": None}
            laid_out.append(body.model_copy(update=changes))
    return tuple(laid_out)


def joints_laid_out(
    joints: Sequence["Joint"], names: Sequence[str], bodies: Sequence["Body"]
) -> tuple["Joint", ...]:
    """Give the joints their `names`, and repeat one that names a grid at each of the grid's places."""
    grids = {body.name: body.grid for body in bodies}
    laid_out = []
    for name, joint in zip(names, joints, strict=True):
        grid = grids.get(joint.bodies[0])
        if grid is None:
            laid_out.append(joint.model_copy(update={"name": name}))
            continue
        cells = {(cell.along_x, cell.along_y): cell for cell in grid.cells()}
        step_x, step_y = _STEPS.get(joint.to_next or "", (0, 0))
        for cell in cells.values():
            if (other := cells.get((cell.along_x + step_x, cell.along_y + step_y))) is None:
                continue
            joined = [cell.name(joint.bodies[0])]
            if joint.to_next or len(joint.bodies) == 2:
                joined.append(other.name(joint.bodies[-1]))
            point = joint.point and cell.moved(joint.point)
            changes = {"name": cell.name(name), "bodies": tuple(joined), "point": point, "to_next": None}
            laid_out.append(joint.model_copy(update=changes))
    return tuple(laid_out)


def attached_laid_out(
    parts: Sequence[Attached], names: Sequence[str], bodies: Sequence["Body"]
) -> tuple[Attached, ...]:
    """Give lines or forces their `names`, and repeat those of a grid. An anchor moves with its body."""
    grids = {body.name: body.grid for body in bodies}
    laid_out = []
    for name, part in zip(names, parts, strict=True):
        body = part.body or bodies[0].name
        if (grid := grids.get(body)) is None:
            laid_out.append(part.model_copy(update={"name": name}))
            continue
        for cell in grid.cells():
            changes: dict[str, Any] = {"name": cell.name(name), "body": cell.name(body)}
            if hasattr(part, "anchor"):
                changes["anchor"] = cell.moved(part.anchor)
            laid_out.append(part.model_copy(update=changes))
    return tuple(laid_out)


def check_joint_of_grids(number: int, joint: "Joint", grids: Sequence[Grid | None]) -> None:
    """Refuse a joint that does not fit the `grids` of the bodies that it names."""
    if grids[0] != grids[-1]:
        advice = 'give both bodies the same grid, or name one copy, such as "buoy 1-1".'
        raise TableError([(f"joints[{number}].bodies", f"do not lie in the same grid; {advice}")])
    if joint.to_next is None:
        return
    key = f"joints[{number}].to_next"
    if grids[0] is None:
        raise TableError([(key, "joins the neighbours in a grid, and this body has no `grid`; remove it.")])
    if grids[0].counts[list(_STEPS).index(joint.to_next)] == 1:
        raise TableError([(key, f"the grid has only one body along {joint.to_next}; remove the joint.")])
    if joint.to_next == "y" and grids[0].stagger:
        raise TableError([(key, "cannot join staggered rows; remove the stagger, or name each pair.")])
