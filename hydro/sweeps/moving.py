"""The points of a case, moved with a hull that has another size.

Along each axis, a point within the hull's extent keeps its share of that extent. A point beyond it keeps its
distance from the hull. So a pump stays on the deck, and people stay at the rail.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from hydro.case.case import Case, only_hull
from hydro.core.arrays import Floats
from hydro.core.errors import InputError
from hydro.core.table import Table

_TABLES = ("loading", "lines", "forces", "stability", "motions", "conditions", "ice", "gangway")
_POINTS = ("center_of_gravity", "position", "positions", "point", "head", "post", "deck_edge")
_IN_THE_BASIN = "motions.rockfall.position"
_DECIMALS = 6  # of a metre


def extent_of(case: Case) -> Floats:
    """The lowest and the highest x, y and z of its hull, shape (2, 3)."""
    hull = only_hull(case, "sizing")
    if hull.plate_shapes():
        raise InputError(
            "hull.plates: sizing cannot move plates with the hull. Size the hull without them, and then "
            "add them."
        )
    vertices = np.concatenate([mesh.vertices for mesh in hull.floats()])
    return np.array([vertices.min(axis=0), vertices.max(axis=0)])


def moved_points(case: Case, old: Floats, new: Floats) -> dict[str, Any]:
    """The changes of the case, by dotted key, when its hull goes from the `old` extent to the `new` one.

    An anchor moves sideways with its line's end on the hull, so the line stays about as taut as it was. So
    does the hinge of a gangway.
    """
    changes = {}
    for table in _TABLES:
        for key, points in _points_in(table, getattr(case, table)):
            if not np.array_equal(moved := _moved(points, old, new), points.round(_DECIMALS)):
                changes[key] = moved.tolist()
    ends = {f"lines.{number}.anchor": (line.point, line.anchor) for number, line in enumerate(case.lines, 1)}
    if case.gangway is not None and case.gangway.hinge is not None:
        ends["gangway.hinge"] = case.gangway.point, case.gangway.hinge
    for key, (on_hull, on_shore) in ends.items():
        shift = (_moved(np.array(on_hull), old, new) - on_hull).round(_DECIMALS) * [1, 1, 0]
        if shift.any():
            changes[key] = (on_shore + shift).round(_DECIMALS).tolist()
    return changes


def _moved(points: Floats, old: Floats, new: Floats) -> Floats:
    """Move points from the old extent to the new one. A point may have only its x and y."""
    (low, high), (new_low, new_high) = old[:, : points.shape[-1]], new[:, : points.shape[-1]]
    nearest = np.clip(points, low, high)
    moved = new_low + (nearest - low) / (high - low) * (new_high - new_low) + points - nearest
    return np.asarray(moved.round(_DECIMALS) + 0.0)


def _points_in(path: str, value: Any) -> Iterator[tuple[str, Floats]]:
    if path.rpartition(".")[2] in _POINTS and isinstance(value, list | tuple):
        if path != _IN_THE_BASIN:
            yield path, np.array(value, dtype=float)
    elif isinstance(value, Table | dict):
        for key, inner in dict(value).items():
            yield from _points_in(f"{path}.{key}", inner)
    elif isinstance(value, tuple) and value and isinstance(value[0], Table):
        for number, inner in enumerate(value, 1):
            yield from _points_in(f"{path}.{number}", inner)
