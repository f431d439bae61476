"""From a table of offsets to stations: what its zeros and blanks mean, and where the hull ends."""

from itertools import pairwise
from pathlib import Path

import numpy as np

from hydro.case.offsets.grid import read_grid
from hydro.case.offsets.points import header_row, read_points
from hydro.case.offsets.sheet import Offset, Section, Sheet
from hydro.core.errors import InputError
from hydro.core.wording import some_of
from hydro.geometry.fairing import STRAIGHT, turns_of
from hydro.geometry.offsets import Station

MAX_STATIONS = MAX_POINTS = 400  # the second is of one station
_FULL_BREADTH = 0.9  # of the station's greatest; a zero right above such a point is no closed top
_BEYOND_BLANK = 0.25  # of the waterlines' spacing; a keel that seems so far under a blank cell lies at it
_SMALLEST, _LARGEST = 0.02, 1000.0  # m, from a small tank model to twice the longest ship
_MOST_SLENDER = 100  # the length over the breadth or the depth
_WIDEST = 20  # the breadth or the depth over the length


def read_stations(
    path: Path, unit: float | None, station_spacing: float | None, waterline_spacing: float | None
) -> tuple[list[Station], list[str]]:
    """The stations in order of rising x, and the notices of what was assumed.

    unit: the size (m) of the unit of numbers whose heading names none.
    """
    sheet = Sheet.read(path, unit)
    top = header_row(sheet)
    if top is None:
        sections, profile = read_grid(sheet, station_spacing, waterline_spacing)
    else:
        sections, profile = read_points(sheet, top, station_spacing, waterline_spacing)
    sheet.check_thousands()
    if len(sections) > MAX_STATIONS or any(len(section.points) > MAX_POINTS for section in sections):
        raise InputError(f"it has over {MAX_STATIONS} stations, or points in one station; keep fewer.")
    full = [section for section in sections if any(point.y > 0 for point in section.points)]
    if not full:
        raise InputError("none of its half-breadths is above 0; check that it is the right file.")
    _check_one_piece(sections, full)
    full.sort(key=lambda section: section.points[0].x)
    _lay_keels(full, profile, sheet.notices)
    stations = [_station(section, sheet.notices) for section in full]
    centre_lines = [section.points for section in sections if section not in full and section.points]
    aft = _end(stations[0], -1, centre_lines, profile)
    fore = _end(stations[-1], 1, centre_lines, profile)
    stations = [*aft, *stations, *fore]
    _check_size(stations, sheet.notices)
    return stations, sheet.notices


def _check_one_piece(sections: list[Section], full: list[Section]) -> None:
    inner = sections[sections.index(full[0]) : sections.index(full[-1]) + 1]
    for before, section in pairwise(inner):
        if section not in full:
            raise InputError(
                f"the station after the one at x = {before.points[0].x:.6g} m has no breadth, but the hull "
                "goes on beyond it. Fill in that station, or remove it."
            )


def _lay_keels(sections: list[Section], profile: list[Offset], notices: list[str]) -> None:
    """Give a keel to each station that starts between two waterlines, if the table shows where it is."""
    outline = np.array(sorted((point.x, point.z) for point in profile)).reshape(-1, 2)
    flat = []
    for section in sections:
        first = next(at for at, point in enumerate(section.points) if point.y > 0)
        points, lowest = section.points[first:], section.points[first]
        floor = section.points[first - 1].z if first else section.blank_below
        if section.has_keel or floor == lowest.z:
            continue
        keel = np.nan
        if len(outline):
            keel = float(np.interp(lowest.x, outline[:, 0], outline[:, 1], left=np.nan, right=np.nan))
        # A single 0 is the keel itself. Several of them, like blanks, only say that the keel is higher.
        is_known = keel <= lowest.z  # never for NaN
        if not is_known and floor is not None and first != 1:
            keel = _continued_to_keel(points)
        if floor is not None and floor - _BEYOND_BLANK * (lowest.z - floor) < keel < floor:
            keel = floor
        if keel <= lowest.z and (floor is None or keel >= floor):
            section.points = [Offset(lowest.x, 0.0, float(keel), lowest.line), *points]
        elif floor is not None and not first and len(points) > 1:
            flat.append(f"{lowest.x:.4g}")
    if flat:
        notices.append(
            f"At x = {some_of(flat)} m the hull gets a flat bottom at its lowest half-breadth. The true "
            'bottom may be up to one waterline lower. To give its height, add a column or row "keel z".'
        )


def _continued_to_keel(points: list[Offset]) -> float:
    """The z at which a line or a conic through the lowest points meets the centre plane; NaN if none does."""
    y, z = np.array([(point.y, point.z - points[0].z) for point in points[:3]]).T
    if len(y) < 2 or y[1] <= y[0] or not np.diff(z).all():
        return np.nan
    keel = -y[0] * z[1] / (y[1] - y[0])
    if len(y) == 3 and turns_of(np.c_[y, z])[1] > STRAIGHT:
        roots = np.roots(np.linalg.solve(np.vander(z), y**2))
        keel = max((root.real for root in roots if root.imag == 0 and root.real < 0), default=keel)
    return float(points[0].z + keel)


def _station(section: Section, notices: list[str]) -> Station:
    """Make a station, without the points that only say "no hull here" or lie inside a flat bottom or deck."""
    points = section.points
    wide = [at for at, point in enumerate(points) if point.y > 0]
    if pinched := [point for point in points[wide[0] : wide[-1]] if point.y == 0]:
        raise InputError(
            f"line {pinched[0].line}: the station at x = {pinched[0].x:.6g} m has no breadth at z = "
            f"{pinched[0].z:.6g} m, but has some below and above. Correct the number. A bulb that stands "
            "clear of the stem needs a mesh file."
        )
    top, is_closed = points[wide[-1]], wide[-1] + 1 < len(points)
    is_full = top.y >= _FULL_BREADTH * max(point.y for point in points) and not top.is_chine
    if is_closed and is_full and points[wide[-1] + 1].z > top.z and len(wide) > 1:
        notices.append(
            f"The station at x = {top.x:.4g} m has a 0 right above its full breadth. That is read as a blank "
            f"cell, so its deck is at z = {top.z:.4g} m. Leave such cells blank."
        )
        is_closed = False
    last = wide[-1] + 1 if is_closed else wide[-1]
    points = points[max(wide[0] - 1, 0) : last + 1]
    if points[0].z == points[-1].z:  # the edge of a scow's bow
        points = [_widest(points)]
    if len(points) > 1:
        bottom = [point for point in points if point.z == points[0].z]
        deck = [point for point in points if point.z == points[-1].z]
        between = points[len(bottom) : -len(deck)]
        points = [_widest(bottom), *between, _widest(deck)]
    kept: list[Offset] = []
    chines = set()
    for point in points:
        if not kept or (point.x, point.y, point.z) != (kept[-1].x, kept[-1].y, kept[-1].z):
            kept.append(point)
        if point.is_chine:
            chines.add(len(kept) - 1)
    return Station(np.array([(point.x, point.y, point.z) for point in kept]), tuple(sorted(chines)))


def _widest(points: list[Offset]) -> Offset:
    return max(points, key=lambda point: point.y)


def _end(last: Station, sense: int, centre_lines: list[list[Offset]], profile: list[Offset]) -> list[Station]:
    """Make the stem or the stern post beyond the last station with a breadth; nothing if that is a transom.

    sense: 1 at the end with the larger x, and -1 at the other.
    """
    reach = (sense * last.points[:, 0]).max()
    beyond = sorted({(point.z, point.x) for point in profile if sense * point.x > reach})
    lines = [line for line in centre_lines if max(sense * point.x for point in line) > reach]
    if not beyond and not lines:
        return []
    nearest = min(lines, key=lambda line: sense * line[0].x, default=[])
    is_raked = len({point.x for point in nearest}) > 1
    if is_raked or (len(beyond) == 1 and len(nearest) > 1 and beyond[0][0] > nearest[-1].z):
        beyond = sorted({*beyond, *((point.z, point.x) for point in nearest if sense * point.x > reach)})
    if beyond:
        return [Station(np.array([(x, 0.0, z) for z, x in beyond]))]
    # Zeros also fill the cells under a raked stem, so this end is no deeper than the station beside it.
    heights = np.clip([nearest[0].z, nearest[-1].z], last.points[0, 2], None)
    if len(nearest) > 1 and last.points[-1, 2] < max(point.z for point in nearest[:-1]):
        heights = heights.clip(max=min(point.z for point in nearest if point.z > last.points[-1, 2]))
    return [Station(np.array([(nearest[0].x, 0.0, z) for z in np.unique(heights)]))]


def _check_size(stations: list[Station], notices: list[str]) -> None:
    points = np.concatenate([station.points for station in stations])
    length, breadth, depth = np.ptp(points[:, 0]), 2 * points[:, 1].max(), np.ptp(points[:, 2])
    if len(stations) < 2 or not any(np.ptp(station.points[:, 2]) for station in stations):
        raise InputError("it needs two stations or more, with half-breadths at two heights or more.")
    size = f"{length:.4g} m long, {breadth:.4g} m wide and {depth:.4g} m deep"
    ratios = np.array([breadth, depth]) / length
    is_shapely = ratios.min() >= 1 / _MOST_SLENDER and ratios.max() <= _WIDEST
    if not (_SMALLEST <= length < _LARGEST and is_shapely):
        raise InputError(
            f"the hull would be {size}. Write the unit of x, of the half-breadths and of z in their "
            'headings, or give hull.unit, such as "mm".'
        )
    if depth > length:
        notices.append(
            f"The hull is {size}. Check that the stations and the waterlines have not changed places."
        )
