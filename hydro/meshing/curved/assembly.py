"""From the elements of a wetted surface to what the solver takes: one side of it, with its lid and gaps."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from hydro.core.arrays import Floats
from hydro.geometry.elements import CurvedPanels, Element, Elements
from hydro.geometry.lofts.curves import girths
from hydro.geometry.waterplane import gap_water, waterplane
from hydro.meshing.cover import bands_of, cover
from hydro.meshing.curved.sheet import Sheet, SheetScales, elements_on
from hydro.meshing.lid import own_side
from hydro.meshing.symmetry import TOLERANCE, mirror_plane

_LID_SPACING = 0.25  # of the wavelength
_THINNEST_GAP = 1e-3  # of the hull's size
_MARKS = np.array([0, 0.2, 0.5, 0.8, 1])


def folded_elements(elements: Sequence[Element]) -> CurvedPanels:
    """The elements on the high side of the whole surface's planes of symmetry."""
    marks = np.array([element.points(_MARKS, _MARKS).reshape(-1, 3) for element in elements])
    tolerance = 3 * TOLERANCE * float(np.ptp(marks, axis=(0, 1)).max())
    planes = [mirror_plane(marks, marks.reshape(-1, 3), axis, tolerance) for axis in (0, 1)]
    kept = np.ones(len(elements), dtype=bool)
    for axis, plane in enumerate(planes):
        if plane is not None:
            kept &= marks[..., axis].mean(axis=1) > plane
    hull = Elements(tuple(element for element, is_kept in zip(elements, kept, strict=True) if is_kept))
    return CurvedPanels(hull, mirror_x=planes[0], mirror_y=planes[1])


def with_lid_and_gaps(panels: CurvedPanels, wavelength: float) -> CurvedPanels:
    """The lid's strength vanishes with the hull's error, so a few points to the wave serve at any order."""
    facets = panels.facets()
    bodies = [body.facets() for body in panels.bodies] or [facets.unfolded().hull]
    planes = [waterplane(body) for body in bodies]
    inside = shapely.union_all(planes)
    if inside.is_empty:
        return panels
    side = own_side(facets)
    size = min(_extent(plane) for plane in planes if not plane.is_empty)
    lid = cover(inside.intersection(side), min(_LID_SPACING * wavelength, size))
    scales = SheetScales(min(wavelength, size), math.inf, 1e-5 * size)
    gaps = []
    for piece in shapely.get_parts(gap_water(*planes).intersection(side)):
        if 2 * piece.area > _THINNEST_GAP * size * piece.length:
            for band, axes in bands_of(piece, size):
                gaps += elements_on(Sheet(partial(_on_band, band, axes), is_folded=True), scales)
    return replace(panels, lid=lid, gaps=Elements(tuple(gaps)))


def _extent(plane: BaseGeometry) -> float:
    low_x, low_y, high_x, high_y = plane.bounds
    return float(max(high_x - low_x, high_y - low_y))


def _on_band(band: Floats, axes: Floats, a: Floats, b: Floats) -> Floats:
    """The points (a, b, xyz) between a band's two curves, with the normal down."""
    distance = girths(band)
    x, low, high = (np.interp(a * distance[-1], distance, column)[:, None] for column in band.T)
    return np.asarray(
        np.stack(np.broadcast_arrays(x, high + (low - high) * b), axis=-1) @ axes @ np.eye(2, 3)
    )
