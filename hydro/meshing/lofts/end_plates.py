"""Panels on the flat ends of a loft."""

import math
from dataclasses import dataclass

import numpy as np

from hydro.core.arrays import Floats
from hydro.core.errors import InputError
from hydro.geometry.lofts.curves import girths, graded, lengths
from hydro.geometry.mesh import Mesh, grid

_NOT_CONVEX = "the end of a float is not flat and convex; change its first or last section."


@dataclass(frozen=True, eq=False)
class Outline:
    """The wet part of a loft's first or last section.

    sides: each (point, xyz), in order.
    is_open: whether the waterline closes it, after the last side.
    """

    sides: list[Floats]
    is_open: bool
    points: Floats
    center: Floats

    @property
    def side_count(self) -> int:
        """The waterline counts as a side."""
        return len(self.sides) + int(self.is_open)


def plate_outline(sides: list[Floats], size: float) -> Outline | None:
    """Join the wet sides (point, xyz) of a loft's first or last section; None if they enclose nothing."""
    sides = [side for side in sides if lengths(side) > 1e-9 * size]
    breaks = [i for i, side in enumerate(sides) if np.abs(side[0] - sides[i - 1][-1]).max() > 1e-9 * size]
    if len(breaks) > 1:
        raise InputError(_NOT_CONVEX)
    if breaks:
        sides = sides[breaks[0] :] + sides[: breaks[0]]
    if not sides:
        return None
    outline = np.concatenate([side[:-1] for side in sides] + [sides[-1][-1:]])
    center = (outline[0] + outline[-1]) / 2 if breaks else outline[:-1].mean(axis=0)
    wedges = np.cross(outline[:-1] - center, outline[1:] - center)
    area = wedges.sum(axis=0)
    if np.linalg.norm(wedges, axis=1).sum() < 1e-9 * size * lengths(outline):
        return None
    if np.linalg.norm(area) < (1 - 1e-4) * np.linalg.norm(wedges, axis=1).sum():
        raise InputError(_NOT_CONVEX)
    return Outline(sides, bool(breaks), outline, center)


def end_plate(sides: list[Floats], resolution: int, wavelength: float, size: float) -> Mesh:
    """The plate inside the wet sides (point, xyz) of a loft's first section, on the very same points."""
    if (plate := plate_outline(sides, size)) is None:
        return Mesh()
    sides, outline, center = plate.sides, plate.points, plate.center
    counts = [len(side) for side in sides]
    if plate.side_count == 4 and counts[: len(sides) - 2] == counts[2:]:
        return _rows_and_columns(*sides)
    radius = np.linalg.norm(outline - center, axis=1).max()
    cells = max(1, (len(outline) - 1) // resolution // 4, math.ceil(2 * radius / wavelength))
    rings = graded(cells * resolution, 1.5, 0.0)
    return grid(center + rings[:, None, None] * (outline - center))


def _rows_and_columns(left: Floats, bottom: Floats, right: Floats, top: Floats | None = None) -> Mesh:
    """A Coons patch between four sides; the fourth may be the waterline."""
    left = left[::-1]
    across, up = girths(bottom)[:, None], girths(left)[:, None, None]
    across, up = across / across[-1], up / up[-1]
    rows = left[:, None] + across * (right - left)[:, None]
    top_offset = 0.0 if top is None else top[::-1] - rows[-1]
    return grid((rows + (1 - up) * (bottom - rows[0]) + up * top_offset)[::-1])
