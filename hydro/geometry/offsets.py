"""A hull's smooth surface through the stations of a table of offsets.

Each station is a curve from the keel to the deck edge, in pieces between its chines. Points at the same share
of each piece's girth are joined along the hull. Both directions use the curves of `fairing.py`.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
from scipy.interpolate import BSpline, NdBSpline
from scipy.optimize import linear_sum_assignment

from hydro.core.arrays import Floats
from hydro.core.errors import InputError
from hydro.geometry.fairing import STRAIGHT, bezier_knots, control_points, corners_of, turns_of
from hydro.geometry.lofts.curves import girths, lengths
from hydro.geometry.lofts.loft import Loft

MAX_CHINES = 12
_SHARES = np.linspace(0, 1, 65)  # of a piece's girth, at which the stations are joined
_LEAST_HIDDEN_CHINE = math.radians(10)
_DOUBTFUL_TURN = math.radians(25)  # a point that turns more, and is rounded, is worth a notice
_DOUBTFUL_AREA = 0.005  # unless the rounding adds less than this share of the largest section
_DECK_SLOPE = math.radians(30)


@dataclass(frozen=True, eq=False)
class Station:
    """Half a section, from the keel up. Where the first or last y is not 0, a flat bottom or deck closes it.

    points: (point, xyz) in m, with y from 0 up. A raked stem or transom has more than one x.
    chines: the indices of the points that are corners.
    """

    points: Floats
    chines: tuple[int, ...] = ()

    @property
    def x(self) -> float:
        return float(self.points[:, 0].mean())

    @property
    def is_raked(self) -> bool:
        return bool(np.ptp(self.points[:, 0]) > 0)

    @cached_property
    def girths(self) -> Floats:
        return girths(self.points)

    def at(self, distances: Floats) -> Floats:
        """The points of the smooth curve at those `girths`."""
        if len(self.points) == 1:
            return np.asarray(np.broadcast_to(self.points[0], (*distances.shape, 3)))
        control = control_points(self.girths[:, None], self.points, self.chines)
        return np.asarray(BSpline(bezier_knots(self.girths), control, 3)(distances))


@dataclass(frozen=True, eq=False)
class FairedHull:
    """The smooth surface of one hull.

    loft: the surface about y = 0.
    deck_edge: points (n, xyz) along its sheer, on the side of positive y.
    thickness: the smaller of its breadth and its depth (m).
    notices: the places where the table leaves the shape in doubt.
    """

    loft: Loft
    deck_edge: Floats
    thickness: float
    notices: tuple[str, ...]


def faired(
    stations: Sequence[Station], chines: Sequence[float] | None, knuckles: Sequence[float] | None
) -> FairedHull:
    """Lay a surface through stations that are in order of rising x.

    chines: the heights (m) of level chines; None to find them, unless the stations have some.
    knuckles: the x (m) of the stations at which the lengthwise lines have a corner; None to find them.
    """
    notices = []
    if chines is not None:
        stations = _with_level_chines(stations, chines)
    elif not any(station.chines for station in stations):
        stations = _with_found_chines(stations)
        notices += _rounded_chines(stations)
    grid = _joined_pieces(stations)
    places = np.array([station.x for station in stations])
    breaks = _forced_breaks(stations, grid)
    if knuckles is None:
        in_plan, in_profile = (_found_knuckles(grid, axis) | breaks for axis in (1, 2))
        notices += _rounded_knuckles(grid, in_plan, in_profile)
    else:
        in_plan = in_profile = _indices_of(places, knuckles, "hull.knuckles", "station at x") | breaks
    # A raked end has its own parameter, but the hull need not bend at the station before it.
    raked = {beside for at, station in enumerate(stations) if station.is_raked for beside in (at - 1, at + 1)}
    bay_ends = sorted((in_plan | in_profile | raked | {0, len(stations) - 1}) & set(range(len(stations))))
    loft = _loft(_half_surface(grid, places, in_plan, in_profile), grid, places[bay_ends])
    thickness = float(min(2 * grid[..., 1].max(), np.ptp(grid[..., 2])))
    return FairedHull(loft, _deck_edge(stations, places, in_plan, in_profile), thickness, tuple(notices))


def _with_level_chines(stations: Sequence[Station], heights: Sequence[float]) -> list[Station]:
    levels = np.unique(np.concatenate([station.points[:, 2] for station in stations]))
    chosen = levels[sorted(_indices_of(levels, heights, "hull.chines", "waterline at z"))]
    marked = []
    for station in stations:
        on_chine = np.flatnonzero(np.isin(station.points[:, 2], chosen)).tolist()
        marked.append(replace(station, chines=tuple(sorted({*station.chines, *on_chine}))))
    return marked


def _indices_of(places: Floats, wanted: Sequence[float], key: str, what: str) -> set[int]:
    indices = set()
    for value in wanted:
        nearest = int(np.abs(places - value).argmin())
        if abs(places[nearest] - value) > 1e-3 * np.ptp(places):
            raise InputError(
                f"{key}: the table has no {what} = {value:g} m. The nearest is at {places[nearest]:.6g} m; "
                "give the value in metres, or add the points to the table."
            )
        indices.add(nearest)
    return indices


def _with_found_chines(stations: Sequence[Station]) -> list[Station]:
    """Once one station shows a chine between its waterlines, less evidence is enough at the others."""
    is_chined = any(_hidden_chine(station.points[:, 1:], is_expected=False) for station in stations)
    marked = []
    for station in stations:
        points = station.points
        if not station.is_raked and (hidden := _hidden_chine(points[:, 1:], is_expected=is_chined)):
            points = np.insert(points, hidden[0], [station.x, *hidden[1]], axis=0)
        marked.append(Station(points, tuple(_section_corners(points[:, 1:]))))
    return marked


def _section_corners(section: Floats) -> list[int]:
    """A wide flat bottom counts as part of the curve, or a coarsely measured bilge would be a chine."""
    if len(section) < 3:
        return []
    if section[0, 0] < section[1, 0] - section[0, 0] or section[0, 0] == 0:
        return corners_of(section)
    flat = section[0] - [np.linalg.norm(section[1] - section[0]), 0]
    return [corner - 1 for corner in corners_of(np.vstack([flat, section])) if corner > 1]


def _hidden_chine(section: Floats, *, is_expected: bool) -> tuple[int, Floats] | None:
    """Where two straight runs meet between two points: the index of the upper point, and the corner."""
    if len(section) <= 3:
        return None
    turns = turns_of(section)
    lowest = 1 if is_expected else 2
    for lower in range(lowest, len(turns) - 2):
        before, first, second, after = turns[lower - 1 : lower + 3]
        is_straight = max(abs(before), abs(after)) < STRAIGHT < min(first, second)
        if is_straight and _LEAST_HIDDEN_CHINE < first + second < 2:
            arriving, across, leaving = np.diff(section[lower - 1 : lower + 3], axis=0)
            corner = section[lower] + np.linalg.solve(np.c_[arriving, leaving], across)[0] * arriving
            return lower + 1, corner
    return None


def _rounded_chines(stations: Sequence[Station]) -> list[str]:
    """Give a notice of the sharpest turn of a section that is made round, if that may be a chine."""
    sharpest, place = _DOUBTFUL_TURN, None
    largest = max(np.trapezoid(station.points[:, 1], station.points[:, 2]) for station in stations)
    for station in stations:
        if len(station.points) > 2:
            turns = np.abs(turns_of(station.points[:, 1:]))
            turns[list(station.chines)] = 0
            squares = np.pad(np.diff(station.girths) ** 2, 1)
            turns[turns * (squares[:-1] + squares[1:]) / 24 < _DOUBTFUL_AREA * largest] = 0
            if turns.max() > sharpest:
                sharpest, place = turns.max(), station.points[turns.argmax()]
    if place is None:
        return []
    return [
        f"The section at x = {place[0]:.4g} m turns by {math.degrees(sharpest):.0f}° at z = {place[2]:.4g} "
        "m, and is made round there. If that is a chine, mark it in the table or in hull.chines. If the "
        "hull has no chine, set hull.chines = []."
    ]


def _joined_pieces(stations: Sequence[Station]) -> Floats:
    """Sample the stations, with the shape (station, piece, share of its girth, xyz).

    Every station gets the chines of the one that has most.
    """
    counts = [len(station.chines) for station in stations]
    if max(counts) > MAX_CHINES:
        raise InputError(
            f"the station at x = {stations[counts.index(max(counts))].x:.4g} m has {max(counts)} chines, "
            f"over the limit of {MAX_CHINES}. Check its numbers; for a round hull, set hull.chines = []."
        )
    start = int(np.argmax(counts))
    splits = {start: stations[start].girths[list(stations[start].chines)]}
    for at in [*range(start + 1, len(stations)), *range(start - 1, -1, -1)]:
        step = 1 if at > start else -1
        beside = stations[at - step].at(splits[at - step])
        if at - 2 * step in splits and not stations[at].points[:, 1].any():  # a chine rises on to the stem
            rise = beside - stations[at - 2 * step].at(splits[at - 2 * step])
            beside = beside + rise * (stations[at].x - beside[:, :1]) / rise[:, :1]
        splits[at] = _splits(stations[at], beside)
    pieces = []
    for at, station in enumerate(stations):
        ends = np.r_[0, splits[at], station.girths[-1]]
        pieces.append(station.at(np.outer(ends[:-1], 1 - _SHARES) + np.outer(ends[1:], _SHARES)))
    grid = np.array(pieces)
    grid[..., 1] = grid[..., 1].clip(min=0)  # round-off
    return grid[:, lengths(grid, 2).max(axis=0) > 1e-9 * np.ptp(grid[..., 0])]


def _splits(station: Station, beside: Floats) -> Floats:
    """The girths at which the chines (chine, xyz) of the next station cross this one.

    A chine that this station does not have goes on level, and ends where it meets the keel or the deck.
    """
    splits = np.interp(beside[:, 2], station.points[:, 2], station.girths)
    own = list(station.chines)
    distances = ((station.points[own, None, 1:] - beside[:, 1:]) ** 2).sum(axis=2)
    matches = np.sort(linear_sum_assignment(distances)[1])
    for match, girth in zip(matches, station.girths[own], strict=True):
        splits[:match], splits[match:] = splits[:match].clip(max=girth), splits[match:].clip(min=girth)
        splits[match] = girth
    return np.asarray(splits)


def _forced_breaks(stations: Sequence[Station], grid: Floats) -> set[int]:
    """The stations at which a flat bottom, a deck or a piece between chines starts to have a width."""
    widths = np.c_[grid[:, 0, 0, 1], lengths(grid, 2), grid[:, -1, -1, 1]]
    is_absent = np.maximum(widths[:-1], widths[1:]) <= 1e-9 * (stations[-1].x - stations[0].x)
    return set((np.flatnonzero((is_absent[:-1] != is_absent[1:]).any(axis=1)) + 1).tolist())


def _lengthwise_lines(grid: Floats, axis: int) -> list[Floats]:
    """The keel, the chines and the deck edge, in plan (axis 1) or in profile (axis 2)."""
    return [line[:, [0, axis]] for line in (*grid[:, :, 0].swapaxes(0, 1), grid[:, -1, -1])]


def _found_knuckles(grid: Floats, axis: int) -> set[int]:
    """A level stretch is straight by itself, so each of its ends is judged without the other."""
    knuckles: set[int] = set()
    for line in _lengthwise_lines(grid, axis):
        is_level = np.abs(np.diff(line[:, 1])) <= 1e-9 * np.ptp(line[:, 0])
        cuts = [0, *(np.flatnonzero(is_level)), len(line) - 2]
        for first, last in pairwise(cuts):
            knuckles.update(int(first) + corner for corner in corners_of(line[first : last + 2]))
    return knuckles


def _rounded_knuckles(grid: Floats, in_plan: set[int], in_profile: set[int]) -> list[str]:
    """Give a notice of the sharpest turn along the hull that is made round, if that may be a corner."""
    turns = np.zeros(len(grid))
    for axis, knuckles in ((1, in_plan), (2, in_profile)):
        own = np.abs([turns_of(line) for line in _lengthwise_lines(grid, axis)]).max(axis=0)
        own[list(knuckles)] = 0
        turns = np.maximum(turns, own)
    if turns.max() <= _DOUBTFUL_TURN:
        return []
    return [
        f"The lines along the hull turn by {math.degrees(turns.max()):.0f}° at x = "
        f"{grid[turns.argmax(), 0, 0, 0]:.4g} m, and are made round there. List the stations that are "
        "corners in hull.knuckles. If there is none, set hull.knuckles = []."
    ]


def _half_surface(grid: Floats, places: Floats, in_plan: set[int], in_profile: set[int]) -> NdBSpline:
    """Make the surface as a function of a station's mean x, and of a piece's number plus a share of it."""
    lines = np.concatenate([grid[:, 0, :1], *grid[:, :, 1:].swapaxes(0, 1)], axis=1).transpose(2, 0, 1)
    if (is_crossed := (np.diff(lines[0], axis=0) <= 0).any(axis=1)).any():
        raise InputError(
            f"the stations near x = {places[is_crossed.argmax()]:.4g} m cross each other. A raked stem or "
            "transom must lie wholly beyond the station beside it."
        )
    along = np.stack(_lengthwise_control(lines, in_plan, in_profile, len(_SHARES) - 1), axis=-1)
    around = np.linspace(0, grid.shape[1], along.shape[1])
    chines = range(0, len(around), len(_SHARES) - 1)
    control = control_points(around[:, None, None], along.swapaxes(0, 1), chines).swapaxes(0, 1)
    return NdBSpline((bezier_knots(places), bezier_knots(around)), control, 3)


def _lengthwise_control(
    lines: Floats, in_plan: set[int], in_profile: set[int], stride: int = 0
) -> list[Floats]:
    """The control points in x, y and z of lines (xyz, station, ...)."""
    x, y, z = lines
    breadths = control_points(x, y, list(in_plan), stride)
    return [control_points(x, x), breadths, control_points(x, z, list(in_profile), stride)]


def _loft(half: NdBSpline, grid: Floats, bay_ends: Floats) -> Loft:
    """Each section runs down one side, across any flat bottom, up the other side, and across any deck."""
    pieces = grid.shape[1]
    # At the start of each side of the loft: the place on the half section, and the factor of y.
    outline = [(piece, -1) for piece in range(pieces, -1, -1)]
    if grid[:, 0, 0, 1].any():  # a flat bottom
        outline.append((0, 1))
    outline += [(piece, 1) for piece in range(1, pieces + 1)]
    if grid[:, -1, -1, 1].any():  # a deck
        outline.append((pieces, -1))
    around, factors = np.transpose(outline)
    is_flat = np.diff(around) == 0

    def surface(u: Floats, v: Floats) -> Floats:
        x = np.interp(u, np.arange(len(bay_ends)), bay_ends)
        points = np.asarray(half(np.stack([x, np.interp(v, np.arange(len(around)), around)], axis=-1)))
        side = np.clip(v.astype(int), 0, len(is_flat) - 1)
        across = np.interp(v, np.arange(len(factors)), factors)
        points[..., 1] *= np.where(is_flat[side], across, factors[side + 1])
        return points

    return Loft(surface, bays=len(bay_ends) - 1, sides=len(is_flat))


def _deck_edge(
    stations: Sequence[Station], places: Floats, in_plan: set[int], in_profile: set[int]
) -> Floats:
    """A curve through the top of each station, or through the corner under a cambered deck."""
    edge = []
    for station in stations:
        top = point = station.points[-1]
        if station.chines:
            chine = station.chines[-1]
            inward, rise = (top - station.points[chine])[1:] * [-1, 1]
            if math.atan2(rise, inward) < _DECK_SLOPE:
                point = station.points[chine]
        edge.append(point)
    lines = np.transpose(edge)
    control = np.transpose(_lengthwise_control(lines, in_plan, in_profile))
    between = np.interp(np.linspace(0, len(places) - 1, 4 * len(places) - 3), range(len(places)), places)
    return np.asarray(BSpline(bezier_knots(places), control, 3)(between))
