"""Plates in the statics. They have no volume and no mass, but they can strike the bottom or a wall."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hydro.case.environment import Water
from hydro.case.hulls.hull import Hull
from hydro.core.arrays import Floats
from hydro.core.errors import InputError, warn
from hydro.geometry.mesh import Mesh, join
from hydro.geometry.plates import Plate
from hydro.geometry.solids import Interior
from hydro.statics.afloat import AgroundError

_FURTHEST = 12.0  # sizes of the hull
_ON_BOTTOM = 1e-5  # of the depth
_PLACES = np.linspace(1e-3, 1 - 1e-3, 21)


@dataclass(frozen=True, eq=False)
class PlateOutline:
    """As an `Outline` of a listed part: the plate is the convex hull of its `corners` (m, hull axes)."""

    name: str
    corners: Floats


def plate_outlines(plates: Sequence[Plate]) -> list[PlateOutline]:
    return [PlateOutline(f"plate {number}", plate.facets.vertices) for number, plate in enumerate(plates, 1)]


def points_to_watch(plates: Sequence[Plate], floats: Sequence[Mesh]) -> Floats:
    """Those points of the plates, outside the floats, that must not cross the surface. All in water axes.

    A plate that reaches through the surface is wetted more and less, as a hull's side is. It stops acting
    when its lowest point comes out.
    """
    interior = Interior(join(floats))
    watched = [np.empty((0, 3))]
    for plate in plates:
        points = _spread_over(plate, _PLACES[::4])
        points = points[interior.layers(points) == 0]
        if (points[:, 2] < 0).any() and (points[:, 2] >= 0).any():
            points = points[[points[:, 2].argmin()]]
        watched.append(points)
    return np.concatenate(watched)


def _spread_over(plate: Plate, places: Floats) -> Floats:
    return np.array([patch.points(places[:, None], places) for patch in plate.patches]).reshape(-1, 3)


def check_plates(hull: Hull, floats: Sequence[Mesh]) -> None:
    """Refuse a plate that is out of all proportion to its hull, or that lies wholly inside it."""
    if not (plates := hull.plate_shapes()) or not hull.has_volume:
        return
    closed = join(floats)
    size = float(np.linalg.norm(np.diff(closed.bounds, axis=0)))
    interior = Interior(closed)
    for number, plate in enumerate(plates, 1):
        reach = np.abs(plate.facets.vertices - closed.bounds.mean(axis=0)).max()
        if reach > _FURTHEST * size:
            raise InputError(
                f"hull.plates[{number}]: it reaches {reach:.4g} m, but the hull is only {size:.3g} m "
                "across. It looks like millimetres or centimetres; give it in metres, in hull axes."
            )
        points = _spread_over(plate, _PLACES)
        front, back = (interior.layers(points + side * 1e-5 * size * plate.normal) for side in (1, -1))
        if (front + back).all():
            raise InputError(
                f"hull.plates[{number}]: it lies wholly inside the hull or on its skin, so no water flows "
                "round it. Give it in hull axes, and let it reach out of the hull."
            )


def check_plate_depths(plates: Sequence[Plate], water: Water, *, is_standing: bool) -> None:
    """plates: in water axes. Those of a hull that stands on the bottom may reach down to it."""
    for number, plate in enumerate(plates, 1):
        bottom, top = plate.facets.bounds[:, 2]
        if -bottom >= water.depth * (1 + (_ON_BOTTOM if is_standing else -_ON_BOTTOM)):
            raise AgroundError(
                f"water.depth: plate {number} reaches {-bottom:.4g} m under water, which is at or below the "
                f"bottom at {water.depth:g} m. Give more depth, or make the plate smaller."
            )
        if -top > water.depth - 1e-3 * plate.size:
            raise InputError(
                f"hull.plates[{number}]: it lies on the bottom, so no water flows round it. Raise it, or "
                "remove it."
            )
        if bottom >= 0:
            warn(f"Plate {number} is above the water at rest, so it adds nothing to the forces of the water.")
