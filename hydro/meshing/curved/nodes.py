"""Elements on the sheets of a mesh, with nodes only where the flow needs them.

A detailed hull has many small faces and edges that add little to any force. They start with few nodes, and
the solver adds more where it finds an error.
"""

from dataclasses import dataclass

import numpy as np

from hydro.core.arrays import Floats, Integers
from hydro.geometry.elements import Element, gauss_rule
from hydro.geometry.lofts.curves import lengths
from hydro.geometry.topology import neighbours, sides, unit
from hydro.meshing.curved.fitting import FLAT, Fit
from hydro.meshing.curved.sheet import Sheet, SheetScales, elements_on
from hydro.meshing.facets.region import Region
from hydro.meshing.facets.wetted_side import WettedSide

_FEW_SHEETS = 8  # so few cost little, and all get the full number of nodes
# The sheets that add least to the forces, up to these shares of them in all, are minor and slight.
# The shares are in tolerances.
_MINOR, _SLIGHT = 6.0, 0.6
# An element loses a node in a direction for each of these lengths that it is under, in hull thicknesses.
_SHORT = np.array([0.6, 0.25, 0.01])
_SHARP, _MILD = np.radians([40, 19])
_ROUNDED = 0.08  # of a sheet's width: an edge that is rounded or chamfered within this acts as a sharp one


def elements_on_fits(
    fits: list[Fit], side: WettedSide, detail: float, wavelength: float, tolerance: float
) -> list[Element]:
    scales = SheetScales(wavelength, detail / 100, 1e-3 * detail)
    edges = _Edges.of(side.whole)
    is_detailed = len(fits) > _FEW_SHEETS
    ranks = np.zeros(len(fits), dtype=int)
    if is_detailed:
        ranks = _ranks(fits, tolerance)
    thickness = 2 * side.region.volume / side.region.areas.sum()
    elements = []
    for fit, rank in zip(fits, ranks, strict=True):
        folds = np.zeros((2, 2))
        if rank == 0:
            folds = edges.folds_around(fit.points)
            for axis in (0, 1):
                if is_detailed and lengths(fit.points, axis).max() < thickness:
                    folds[axis, folds[axis] < _SHARP] = 0
        sheet = Sheet(Element(fit.series).points, (tuple(folds[0]), tuple(folds[1])), is_folded=True)
        for element in elements_on(sheet, scales):
            if is_detailed:
                element = _thinned(element, int(rank), thickness, wavelength)
            elements.append(element)
    return elements


def _ranks(fits: list[Fit], tolerance: float) -> Integers:
    """Give each sheet the rank 0, or 1 if it is minor, or 2 if it is slight.

    A face that moves along its normal carries about as much water as its area times its width.
    """
    places, weights = gauss_rule(4)
    sheets = [Element(fit.series) for fit in fits]
    points = np.array([sheet.points(places, places).reshape(-1, 3) for sheet in sheets])
    vectors = np.array([np.cross(*sheet.tangents(places, places)).reshape(-1, 3) for sheet in sheets])
    areas = np.linalg.norm(vectors, axis=2) * np.outer(weights, weights).ravel()
    widths = areas.sum(axis=1) / [max(lengths(fit.points, axis).max() for axis in (0, 1)) for fit in fits]
    normals = unit(vectors)
    carried = np.einsum("s,sp,spx->sx", widths, areas, normals**2)
    # Near the surface a face also makes waves, and the damping may come from such faces alone.
    depths = -points[..., 2]
    carried = np.c_[carried, widths * (areas * np.exp(-5 * depths / depths.max())).sum(axis=1)]
    totals = carried.sum(axis=0)
    shares = (carried / np.maximum(totals, 1e-3 * totals.max())).max(axis=1)
    # Equal sheets must rank alike, so each counts with all that are not clearly larger.
    order = np.sort(shares)
    up_to = np.cumsum(order)[np.searchsorted(order, 1.02 * shares, side="right") - 1]
    return np.asarray((up_to <= _MINOR * tolerance).astype(int) + (up_to <= _SLIGHT * tolerance))


def _thinned(element: Element, rank: int, thickness: float, wavelength: float) -> Element:
    """Take nodes away in a direction in which the element is short, and more if it matters little."""
    marks = np.linspace(0, 1, 4)
    points = element.points(marks, marks)
    scale = min(thickness, wavelength / 4 - points[..., 2].max())
    for axis in (0, 1):
        if rank and element.grading[axis] != 1:
            element = element.with_nodes(axis, grading=1, extra=0)
        if element.grading[axis] == 1:
            fewer = int(np.count_nonzero(lengths(points, axis).max() < _SHORT * scale))
            least = -3 if rank == 2 or fewer == len(_SHORT) else -2
            element = element.with_nodes(axis, extra=max(element.extra[axis] - fewer - rank, least))
    return element


@dataclass(frozen=True, eq=False)
class _Edges:
    """The folds of a surface under water. An angle (rad) is positive where the hull is convex."""

    middles: Floats
    directions: Floats
    halves: Floats
    angles: Floats

    @classmethod
    def of(cls, surface: Region) -> "_Edges":
        first, second = neighbours(surface.triangles)
        start, end = surface.vertices[np.array(sides(surface.triangles))[:, first]]
        angles = surface.folds.ravel()[first]
        turn = np.cross(surface.normals[first // 3], surface.normals[second // 3])
        angles = np.copysign(angles, np.einsum("ex,ex->e", turn, end - start))
        kept = (np.abs(angles) > FLAT / 10) & (np.minimum(start[:, 2], end[:, 2]) < 0)
        start, end = start[kept], end[kept]
        return cls(
            (start + end) / 2, unit(end - start), np.linalg.norm(end - start, axis=1) / 2, angles[kept]
        )

    def folds_around(self, points: Floats) -> Floats:
        """The convex folds (rad) at a = 0 and 1, and at b = 0 and 1, of a grid of points on the surface.

        The flow is smooth enough in a concave edge, so there the fold is 0.
        """
        folds = np.zeros((2, 2))
        for axis, end in np.ndindex(2, 2):
            rows = points.swapaxes(0, axis)
            line, length = rows[-end], lengths(rows[-end])
            at = (np.array([0.3, 0.42, 0.58, 0.7]) * (len(line) - 1)).astype(int)
            middles, tangents = (line[at] + line[at + 1]) / 2, unit(line[at + 1] - line[at])
            reach = _ROUNDED * float(min(lengths(rows).max(), 2 * length))
            if reach > 0:
                on_it, near_it = (self._turn(middles, tangents, radius) for radius in (reach / 8, reach))
                turns = np.maximum(on_it * (on_it >= _MILD), near_it * (near_it >= _SHARP))
                folds[axis, end] = np.sort(turns)[-2]  # two of the four places must show it
        return folds

    def _turn(self, points: Floats, tangents: Floats, radius: float) -> Floats:
        """The angle through which the surface turns about each tangent, within `radius` of its point."""
        apart = points[:, None] - self.middles
        along = np.einsum("pex,ex->pe", apart, self.directions)
        chords = np.sqrt(np.maximum(radius**2 - (apart**2).sum(axis=2) + along**2, 0))
        inside = np.minimum(along + chords, self.halves) - np.maximum(along - chords, -self.halves)
        alignment = (tangents @ self.directions.T) ** 2
        return np.asarray((inside.clip(min=0) * alignment) @ self.angles / (2 * radius))
