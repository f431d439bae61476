"""A smooth four-sided sheet of surface, and its division into elements."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from hydro.core.arrays import Floats
from hydro.geometry.elements import Element, chebyshev_terms
from hydro.geometry.lofts.curves import OFF_TIES, angles, from_side, lengths

# The potential goes as a power of the distance to an edge: 2/3 at a right angle. It is then smooth in the
# cube root of that distance.
_FOLDS, _POWERS = np.radians([12, 45]), (1, 2, 3)
_SURVEY = np.linspace(0, 1, 33)

# The longest element, in waves and in the angle that it turns through.
_WAVES, _TURN = 0.9, math.radians(110)
# The same at a sharp edge, where the nodes are three times as far apart at the other end.
_WAVES_AT_EDGE, _BREADTHS_AT_EDGE, _LEAST_AT_EDGE = 0.3, 0.5, 0.04
# Short waves fade within the first element under the waterline. It gets a node more for each such length.
_WAVES_PER_NODE = 0.27
_GROWTH = 1.4  # of an element's length with its distance from an edge, or from the surface

_TERMS = 16
_PLACES = (1 - np.cos(np.pi * (np.arange(_TERMS) + 0.5) / _TERMS)) / 2
# Elements that may miss their sheet go through its sides, so that they still meet each other and the water.
_PLACES_WITH_ENDS = (1 - np.cos(np.linspace(0, np.pi, _TERMS))) / 2
_MOST_HALVINGS = 3


@dataclass(frozen=True, eq=False)
class Sheet:
    """A smooth surface x(a, b), with its normal along ∂x/∂a × ∂x/∂b.

    points: gives (a, b, xyz) for rising a and b from 0 to 1.
    folds: the angle (rad) by which the surface bends at a = 0 and 1, and at b = 0 and 1.
    is_folded: whether it is known to lie on one side of any plane of symmetry.
    """

    points: Callable[[Floats, Floats], Floats]
    folds: tuple[tuple[float, float], tuple[float, float]] = ((0, 0), (0, 0))
    is_folded: bool = False


@dataclass(frozen=True)
class SheetScales:
    """The lengths (m) that decide how a sheet is divided.

    wave: over which the flow repeats itself near the surface.
    grazing: a side of a sheet so near to still water is put on it.
    precision: how closely the elements follow a sheet.
    roughness: by how much an element may miss a sheet that is itself in pieces, as a spline is.
    """

    wave: float
    grazing: float
    precision: float
    roughness: float = 0.0


def elements_on(sheet: Sheet, scales: SheetScales) -> list[Element]:
    """A sheet with equal ends is cut in its middle, so that a plane of symmetry falls between elements."""
    survey = sheet.points(_SURVEY, _SURVEY)
    on_water = [
        [bool(side[:, 2].min() > -2 * scales.grazing) for side in survey.swapaxes(0, axis)[[0, -1]]]
        for axis in (0, 1)
    ]
    powers = [[1, 1], [1, 1]]
    for axis, end in np.argwhere(np.logical_not(on_water)):
        fold = max(sheet.folds[axis][end], _fold_at_tip(from_side(survey, axis, end)))
        powers[axis][end] = _POWERS[np.searchsorted(_FOLDS, fold)]
    breaks = [
        _breaks(survey.swapaxes(0, axis), powers[axis], scales.wave, sheet.is_folded) for axis in (0, 1)
    ]
    breaks, series = _fitted(sheet, breaks, on_water, scales)
    gradings = [_gradings(len(ends) - 1, *pair) for ends, pair in zip(breaks, powers, strict=True)]
    for axis, end in np.argwhere(on_water):
        rows = survey.swapaxes(0, axis)
        down = np.ptp(breaks[axis][:2] if end == 0 else breaks[axis][-2:]) * lengths(rows).max()
        if gradings[axis][-end][0] == 1 and down < lengths(rows, 1).max():
            gradings[axis][-end] = 1, min(int(down / (_WAVES_PER_NODE * scales.wave)), 2)
    elements = []
    for i, (grading_a, extra_a) in enumerate(gradings[0]):
        for j, (grading_b, extra_b) in enumerate(gradings[1]):
            terms = _trimmed(series[i, j], scales.precision)
            elements.append(Element(terms, (grading_a, grading_b), (extra_a, extra_b)))
    return elements


def _fitted(
    sheet: Sheet, breaks: list[Floats], on_water: list[list[bool]], scales: SheetScales
) -> tuple[list[Floats], Floats]:
    """Halve the rows of elements whose last terms are too large. Return the new breaks, and the series."""
    allowed = max(30 * scales.precision, scales.roughness)
    places = _PLACES_WITH_ENDS if scales.roughness else _PLACES
    series = _series(sheet, breaks, on_water, places)
    for _ in range(_MOST_HALVINGS):
        is_rough = [np.abs(part).max(axis=(1, 2, 3, 4)) > allowed for part in _tails(series)]
        if not any(map(np.any, is_rough)):
            break
        breaks = [
            np.union1d(ends, (ends[1:] + ends[:-1])[rough] / 2)
            for ends, rough in zip(breaks, is_rough, strict=True)
        ]
        series = _series(sheet, breaks, on_water, places)
    return breaks, series


def _fold_at_tip(survey: Floats) -> float:
    """How far (rad) the normals part at the first row of an even grid, if that is one point, as on a cone."""
    rays = survey[1] - survey[0]
    if np.ptp(survey[0], axis=0).max() > 1e-3 * np.abs(rays).max():
        return 0.0
    normals = np.cross(rays[:-1], rays[1:])
    return float(angles(normals[0], normals[-1]))


def _breaks(survey: Floats, powers: list[int], wave: float, is_folded: bool) -> Floats:
    """Where the elements end, along the first index of an even grid of points."""
    steps = np.diff(survey, axis=0)
    sizes = np.linalg.norm(steps, axis=2)
    step, breadth = sizes.max(axis=1), lengths(survey, 1).max()
    depth = np.maximum(-(survey[1:] + survey[:-1])[..., 2] / 2, 0)
    effort = (sizes / (_WAVES * wave + _GROWTH * depth)).max(axis=1)
    # A small curve, as at the tip of a cone, matters less than a large one.
    shares = (sizes[:-1] + sizes[1:]) / (step[:-1] + step[1:] + 1e-300)[:, None]
    turns = (angles(steps[:-1], steps[1:]) * np.sqrt(shares)).max(axis=1)
    effort = np.maximum(effort, (np.r_[turns[0], turns] + np.r_[turns, turns[-1]]) / 2 / _TURN)
    distance = np.r_[0, np.cumsum(step)]
    for power, end, away in zip(powers, (0, -1), (distance, distance[-1] - distance), strict=True):
        if power > 1:
            first = min(
                max(_BREADTHS_AT_EDGE * breadth, _LEAST_AT_EDGE * distance[-1]),
                _WAVES_AT_EDGE * wave + _GROWTH * depth[end].min(),
            )
            effort = np.maximum(effort, np.abs(np.diff(np.log(first + _GROWTH * away))) / _GROWTH)
    # A straight stretch takes no effort without waves, but the total must rise to be inverted.
    total = np.r_[0, np.cumsum(np.maximum(effort, 1e-6))]
    heights = survey[[0, -1], :, 2]
    is_even = (
        not is_folded
        and powers[0] == powers[1]
        and np.abs(heights[0] - heights[1]).max() <= 1e-5 * distance[-1]
    )
    multiple = 2 if is_even else 1
    count = multiple * max(math.ceil(total[-1] / multiple - 0.2 - OFF_TIES), 1)
    sharp_ends = sum(power > 1 for power in powers)
    return np.interp(np.linspace(0, total[-1], max(count, sharp_ends) + 1), total, _SURVEY)


def _series(sheet: Sheet, breaks: list[Floats], on_water: list[list[bool]], within: Floats) -> Floats:
    """Fit every element; the shape is (element in a, element in b, term in a, term in b, xyz)."""
    places = [
        np.concatenate([[0], *(low + (high - low) * within for low, high in pairwise(ends)), [1]])
        for ends in breaks
    ]
    points = np.array(sheet.points(*places))
    for axis, end in np.argwhere(on_water):
        heights = points[..., 2].swapaxes(0, axis)
        heights -= np.outer(places[axis] if end else 1 - places[axis], heights[-end])
    blocks = points[1:-1, 1:-1].reshape(len(breaks[0]) - 1, _TERMS, len(breaks[1]) - 1, _TERMS, 3)
    to_series = np.linalg.inv(chebyshev_terms(within, _TERMS))
    return np.asarray(to_series @ (to_series @ blocks.transpose(0, 2, 4, 1, 3)).mT).transpose(0, 1, 4, 3, 2)


def _tails(series: Floats) -> tuple[Floats, Floats]:
    """The last terms in a for each element in a, and the same in b."""
    return series[:, :, -2:], series[:, :, :, -2:].swapaxes(0, 1)


def _gradings(count: int, start: int, end: int) -> list[tuple[int, int]]:
    """Each element's grading, and the further nodes that make up for it: two if it spans the sheet."""
    gradings = [(1, 0)] * count
    for index, grading in ((0, start), (-1, -end)):
        if abs(grading) > 1:
            gradings[index] = grading, 2 if count == 1 else 1
    return gradings


def _trimmed(series: Floats, precision: float) -> Floats:
    rows, columns, _ = np.nonzero(np.abs(series) > precision)
    return np.ascontiguousarray(series[: rows.max(initial=1) + 1, : columns.max(initial=1) + 1])
