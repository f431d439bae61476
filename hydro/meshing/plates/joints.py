"""Where a plate meets the hull. The potential jumps across that line, so the hull's elements must end on it.

An element is swept by lines of its parameter b. If each line meets the plate's plane once at most, and not
at a flat angle, the joint is a smooth curve b(a), and the parts on its two sides are elements again. An
element for which neither parameter will do is halved first. This is the recursion of Saye's quadrature on
implicitly defined domains.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np
from numpy.polynomial import chebyshev

from hydro.core.arrays import Floats
from hydro.core.errors import InputError
from hydro.geometry.elements import Element, chebyshev_terms
from hydro.geometry.plates import Plate
from hydro.geometry.space_curves import PLACES, TO_SERIES, SpaceCurve, bisected

NEAR = 0.02  # of a plate's size: how far beyond its edges the hull's section is followed

_SURVEY = np.linspace(0, 1, 41)
_MOST_HALVINGS = 6
_LEAST_SLOPE = 0.3  # the cosine between a line of the sweep and the steepest rise from the plane
_GRAZING_ANGLE, _GRAZING_GAP = math.radians(5), 1e-3  # the second is of the plate's size
_AT_AN_END = 2  # the grading where a joint ends: the jump goes as the root of the distance


@dataclass(eq=False)
class CutHull:
    """A hull whose elements end on a plate.

    elements: those of the whole hull.
    section: the curves in which the plate's plane meets it near the plate.
    """

    elements: list[Element] = field(default_factory=list)
    section: list[SpaceCurve] = field(default_factory=list)


def cut_along(elements: Sequence[Element], plate: Plate, tolerance: float) -> CutHull:
    """Cut the elements where they meet the plate. A point within `tolerance` (m) of its plane lies in it."""
    hull = CutHull()
    for element in elements:
        _cut(element, plate, tolerance, hull, 0)
    return hull


def fitted(points: Floats, tolerance: float) -> Floats:
    """The series through points at `PLACES` each way, without the terms that are far below the tolerance."""
    series = np.einsum("ia,abx,jb->ijx", TO_SERIES, points, TO_SERIES, optimize=True)
    rows, columns, _ = np.nonzero(np.abs(series) > 0.003 * tolerance)
    return np.ascontiguousarray(series[: rows.max(initial=1) + 1, : columns.max(initial=1) + 1])


def halves(element: Element, axis: int, at: float, tolerance: float) -> list[Element]:
    if axis:
        return [half.flipped() for half in halves(element.flipped(), 0, at, tolerance)]
    return [_part(element, ends, 0.0, 1.0, tolerance) for ends in ((0.0, at), (at, 1.0))]


def _part(
    element: Element, ends: tuple[float, float], low: Floats | float, high: Floats | float, tolerance: float
) -> Element:
    """The part between two values of a, and two curves b(a) given at `PLACES`.

    It keeps its own sharp edges.
    """
    a = ends[0] + (ends[1] - ends[0]) * PLACES
    b = (
        np.broadcast_to(low, a.shape)[:, None] * (1 - PLACES)
        + np.broadcast_to(high, a.shape)[:, None] * PLACES
    )
    part = replace(element, series=fitted(_points(element, a, b), tolerance))
    for axis, (start, end) in enumerate((ends, (float(np.mean(low)), float(np.mean(high))))):
        to_edge = start if element.grading[axis] > 0 else 1 - end
        # A part that starts close to a sharp edge feels it almost as much.
        if abs(element.grading[axis]) > 1 and to_edge > 0.05 * (end - start):
            part = part.without_grading(axis)
    return part


def _points(element: Element, a: Floats, b: Floats) -> Floats:
    """Each a has its own row of b; shape (a, b, xyz)."""
    rows = np.tensordot(chebyshev_terms(a, len(element.series)), element.series, 1)
    return np.asarray(chebyshev.chebvander(2 * b - 1, rows.shape[1] - 1) @ rows)


def _cut(element: Element, plate: Plate, tolerance: float, hull: CutHull, halvings: int) -> None:
    points = element.points(_SURVEY, _SURVEY)
    heights, margins = plate.heights(points), plate.margins(points).min(axis=-1)
    step = max(np.linalg.norm(np.diff(points, axis=axis), axis=2).max() for axis in (0, 1))
    is_near = (np.abs(heights) < step + tolerance) & (margins > -step - NEAR * plate.size)
    if not is_near.any() or np.abs(heights).max() < tolerance:
        hull.elements.append(element)
        return
    _refuse_grazing(element, plate, heights, margins, tolerance)
    if heights.min() > -tolerance or heights.max() < tolerance:
        _along_sides(element, plate, tolerance, hull)
        return
    slopes = [_least_slope(heights, tolerance), _least_slope(heights.T, tolerance)]
    if max(slopes) >= _LEAST_SLOPE:
        if slopes[1] > slopes[0]:
            cut = _swept_along_a(element, plate, tolerance)
        else:
            cut = _swept(element, plate, tolerance)
        if cut is not None:
            hull.elements += cut.elements
            hull.section += cut.section
            return
    if halvings == _MOST_HALVINGS:
        raise _cannot_follow(points[is_near].mean(axis=0))
    for half in halves(element, halvings % 2, 0.5, tolerance):
        _cut(half, plate, tolerance, hull, halvings + 1)


def _cannot_follow(point: Floats) -> InputError:
    return InputError(
        f"its joint with the hull cannot be followed {-point[2]:.3g} m under water. The plate meets the hull "
        "at too flat an angle there. Move it or turn it a little."
    )


def _refuse_grazing(
    element: Element, plate: Plate, heights: Floats, margins: Floats, tolerance: float
) -> None:
    """The wedge of water between a hull and a plate that lies against it is too thin to be solved."""
    is_close = (np.abs(heights) < _GRAZING_GAP * plate.size) & (margins > tolerance)
    if not is_close.any():
        return
    normals = np.cross(*element.tangents(_SURVEY, _SURVEY))[is_close]
    facing, sizes = normals @ plate.normal, np.linalg.norm(normals, axis=1)
    is_parallel = (np.abs(facing) > math.cos(_GRAZING_ANGLE) * sizes) & (sizes > 1e-3 * sizes.max())
    if (is_parallel & (heights[is_close] * np.sign(facing) < tolerance)).any():
        raise InputError(
            "it lies against the hull, with only a film of water between them. Move it clear of the hull, or "
            "so far into the hull that they meet at an angle. It may also lie exactly in a flat face."
        )


def _least_slope(heights: Floats, tolerance: float) -> float:
    """How squarely the lines along the second index meet the plane; 0 if one of them meets it twice."""
    signs = np.sign(heights) * (np.abs(heights) > tolerance)
    rises, falls = (np.maximum.accumulate(side * signs, axis=1) * side * signs < 0 for side in (-1, 1))
    if (rises.any(axis=1) & falls.any(axis=1)).any():
        return 0.0
    is_crossed = (rises | falls).any(axis=1)
    if not is_crossed.any():
        return 0.0
    across, along = np.array(np.gradient(heights))
    at = np.flatnonzero(is_crossed), (rises | falls).argmax(axis=1)[is_crossed]
    return float((np.abs(along[at]) / np.hypot(along[at], across[at])).min())


def _side(element: Element, b: float) -> SpaceCurve:
    return SpaceCurve.through(element.points(PLACES, np.array([b]))[:, 0])


def _along_sides(element: Element, plate: Plate, tolerance: float, hull: CutHull) -> None:
    """Add an element that lies on one side of the plane. A side of it may lie in the plane."""
    for turned in (element, element.flipped()):
        for side in (_side(turned, 0.0), _side(turned, 1.0)):
            if side.length > 10 * tolerance and np.abs(plate.heights(side.at(_SURVEY))).max() < tolerance:
                hull.section.append(side)
                spans = _spans(side, plate, tolerance)
                parts = [turned]
                if len(spans) > 1:
                    parts = [_graded(_part(turned, span, 0.0, 1.0, tolerance), span) for span in spans]
                if turned is not element:
                    parts = [part.flipped() for part in parts]
                hull.elements += parts
                return
    hull.elements.append(element)


def _swept(element: Element, plate: Plate, tolerance: float) -> CutHull | None:
    """The element cut along the curve b(a). None if that curve is too rough for a series."""
    exits = [
        _side(element, b).crossings(lambda points: plate.heights(points)[:, None], tolerance) for b in (0, 1)
    ]
    cut, is_joined = CutHull(), False
    for start, end in pairwise(np.unique(np.r_[0, np.concatenate(exits).round(9), 1])):
        strip = _part(element, (start, end), 0.0, 1.0, tolerance)
        sides = plate.heights(strip.points(PLACES, np.array([0.0, 1.0])))
        means = sides.mean(axis=0)
        if means.prod() > 0 or (np.abs(sides).max(axis=0) < tolerance).any():
            cut.elements.append(strip)
            continue
        curve = SpaceCurve.through(_points(strip, PLACES, _joint(strip, plate)[:, None])[:, 0])
        if np.abs(curve.series[-2:]).max() > 0.3 * tolerance:
            return None
        cut.section.append(curve)
        for span in _spans(curve, plate, tolerance):
            piece = _graded(_part(strip, span, 0.0, 1.0, tolerance), span)
            if plate.margins(curve.at(np.array([sum(span) / 2]))).min() > -tolerance:
                joint, is_joined = _joint(piece, plate), True
                cut.elements += [
                    _part(piece, (0, 1), 0.0, joint, tolerance),
                    _part(piece, (0, 1), joint, 1.0, tolerance),
                ]
            else:
                cut.elements.append(piece)
    if not is_joined:  # the plane meets the element only beside the plate
        return CutHull([element], cut.section)
    return cut


def _swept_along_a(element: Element, plate: Plate, tolerance: float) -> CutHull | None:
    cut = _swept(element.flipped(), plate, tolerance)
    if cut is not None:
        cut.elements = [part.flipped() for part in cut.elements]
    return cut


def _joint(element: Element, plate: Plate) -> Floats:
    """The b at which the element meets the plane, for a at `PLACES`."""
    rows = chebyshev_terms(PLACES, len(element.series)) @ (element.series @ plate.normal)
    rows[:, 0] -= plate.center @ plate.normal
    return bisected(
        lambda b: (chebyshev_terms(b, rows.shape[1]) * rows).sum(axis=1),
        np.zeros(len(rows)),
        np.ones(len(rows)),
    )


def _spans(curve: SpaceCurve, plate: Plate, tolerance: float) -> list[tuple[float, float]]:
    """Divide a curve's range from 0 to 1 wherever it enters or leaves the plate."""
    places = curve.crossings(plate.margins, tolerance)
    on_edge = plate.margins(curve.at(places)).min(axis=-1) > -tolerance
    return list(pairwise(np.unique(np.r_[0, places[on_edge].round(7), 1]).tolist()))


def _graded(element: Element, span: tuple[float, float]) -> Element:
    """Crowd the nodes at an end of the joint, if the element has just one, and no sharp edge that way."""
    starts, ends = span[0] > 0, span[1] < 1
    if starts == ends or abs(element.grading[0]) > 1:
        return element
    grading = _AT_AN_END if starts else -_AT_AN_END
    return element.with_nodes(0, grading=grading, extra=1)
