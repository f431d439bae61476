"""A patch of a plate, divided by curves into four-sided cells.

The patch is cut into strips at each u where a curve ends or turns back. In a strip every curve is a
function v(u), and the cells lie between neighbouring curves.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from hydro.core.arrays import Floats
from hydro.geometry.elements import Element
from hydro.geometry.plates import Patch, Quadrilateral
from hydro.geometry.space_curves import PLACES, SpaceCurve, bisected
from hydro.meshing.plates.joints import fitted

_SURVEY = np.linspace(0, 1, 65)
_MOST_HALVINGS = 5
_SPECK = 10  # tolerances: a curve or a cell that is no larger is left out


@dataclass(frozen=True, eq=False)
class _Boundary:
    """A curve along which u only rises or only falls."""

    curve: SpaceCurve
    patch: Patch

    def u(self, places: Floats) -> Floats:
        return self.patch.parameters(self.curve.at(places))[0]

    def places(self, u: Floats) -> Floats:
        return bisected(lambda places: self.u(places) - u, np.zeros(len(u)), np.ones(len(u)))

    def v(self, u: Floats) -> Floats:
        return self.patch.parameters(self.curve.at(self.places(u)))[1]

    @cached_property
    def reach(self) -> Floats:
        """Its lowest and its highest u. At the centre of a disc, u has no value and is extrapolated."""
        ends = SpaceCurve.through(self.u(PLACES)[:, None]).at(np.array([0.0, 1.0]))[:, 0]
        points = self.curve.at(np.array([0.0, 1.0]))
        u, v = self.patch.parameters(points)
        breadths = np.linalg.norm(
            self.patch.points(np.ones(2), v) - self.patch.points(np.zeros(2), v), axis=1
        )
        return np.sort(np.where(breadths < 1e-4 * self.curve.length, ends, u).clip(0, 1))


def cells_of(patch: Patch, curves: Sequence[SpaceCurve], tolerance: float) -> list[Element]:
    """Divide a patch by curves that lie in its plane, and meet each other only at their ends.

    tolerance: points so near (m) are one.
    """
    pieces = [piece for curve in curves for piece in curve.split(curve.crossings(patch.margins, tolerance))]
    inside = []
    for piece in pieces:
        if piece.length > _SPECK * tolerance and patch.margins(piece.at(np.array([0.5]))).min() > -tolerance:
            inside.append(piece)
    if isinstance(patch, Quadrilateral) and inside:
        runs = sum(np.abs(np.diff(patch.parameters(piece.at(_SURVEY)))).sum(axis=1) for piece in inside)
        if np.diff(runs)[0] > 1e-3:  # the curves should run mostly along u
            patch = patch.turned()
    corners = patch.points(np.array([0.0, 1.0])[:, None], np.array([0.0, 1.0]))
    least = _SPECK * tolerance / np.linalg.norm(corners[1] - corners[0], axis=1).max()
    boundaries = [_Boundary(part, patch) for piece in inside for part in _monotonic(piece, patch, least)]

    breaks = [0.0]
    for u in sorted(end for boundary in boundaries for end in boundary.reach):
        if breaks[-1] + least < u < 1 - least:
            breaks.append(u)
    cells: list[Element] = []
    for start, end in pairwise([*breaks, 1.0]):
        middle = np.array([(start + end) / 2])
        crossing = []
        for boundary in boundaries:
            first, last = boundary.reach
            if first < start + 2 * least and last > end - 2 * least and first < middle[0] < last:
                crossing.append((float(boundary.v(middle)[0]), boundary))
        layers = [(0.0, None), *sorted(crossing, key=lambda pair: pair[0]), (1.0, None)]
        for (low, lower), (high, upper) in pairwise(layers):
            height = np.linalg.norm(np.diff(patch.points(middle, np.array([low, high])), axis=0))
            if high > low and height > _SPECK * tolerance:
                cells += _between(patch, (start, end), lower, upper, tolerance, 0)
    return cells


def _monotonic(curve: SpaceCurve, patch: Patch, least: float) -> list[SpaceCurve]:
    """The curve, split where u turns back."""
    inner = _SURVEY.clip(1e-3, 1 - 1e-3)
    u = patch.parameters(curve.at(inner))[0]
    turns = np.flatnonzero(np.diff(np.sign(np.diff(u))))
    if np.ptp(u) < least or not len(turns):
        return [curve]

    def slope(places: Floats) -> Floats:
        return patch.parameters(curve.at(places + 1e-4))[0] - patch.parameters(curve.at(places - 1e-4))[0]

    return curve.split(bisected(slope, inner[turns], inner[turns + 2]))


def _between(
    patch: Patch,
    ends: tuple[float, float],
    lower: _Boundary | None,
    upper: _Boundary | None,
    tolerance: float,
    halvings: int,
) -> Iterator[Element]:
    """Without a curve, the patch's own edge bounds the cell.

    Where a curve turns back, its v goes as the root of u. So the cell may take that curve's own parameter in
    place of u, if that makes it smoother.
    """
    spacings = [ends[0] + (ends[1] - ends[0]) * PLACES]
    for boundary in filter(None, (lower, upper)):
        first, last = boundary.places(np.array(ends))
        spacings.append(boundary.u(first + (last - first) * PLACES))
    candidates = []
    for u in spacings:
        low = lower.v(u) if lower else np.zeros(len(u))
        high = upper.v(u) if upper else np.ones(len(u))
        series = fitted(
            patch.points(u[:, None], np.outer(low, 1 - PLACES) + np.outer(high, PLACES)), tolerance
        )
        roughness = np.abs(series[len(PLACES) - 2 :]).max(initial=0)
        if roughness < 0.3 * tolerance:
            yield Element(series, is_plate=True)
            return
        candidates.append((roughness, series))
    if halvings == _MOST_HALVINGS:
        yield Element(min(candidates, key=lambda pair: pair[0])[1], is_plate=True)
        return
    for half in pairwise((ends[0], sum(ends) / 2, ends[1])):
        yield from _between(patch, half, lower, upper, tolerance, halvings + 1)
