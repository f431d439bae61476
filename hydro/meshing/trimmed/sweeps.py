"""A plane polygon whose sides follow smooth curves, swept by a line.

The line moves parallel to one of the axes, or turns round a centre. Between two corners or turning points it
runs from one curve to another, and so rules a band. A band is the ends of its rulings, with the shape
(ruling, end, 2). A tolerance is how closely (m) the polygon follows its curves.
"""

import math
from itertools import pairwise

import numpy as np
import shapely

from hydro.core.arrays import Floats
from hydro.geometry.lofts.curves import girths
from hydro.geometry.topology import unit

CORNER = math.radians(5)
NARROWEST = 10  # tolerances; a thinner band is left out
_MOST_CENTERS = 6
_CENTRE = -1  # stands for the centre of a radial sweep among the numbers of the chains


def smooth_runs(polygon: shapely.Polygon) -> list[Floats]:
    """The lines of points between its corners. A ring without any is one line that ends where it starts."""
    return [run for ring in shapely.get_rings(polygon) for run in _runs_of(ring)]


def _runs_of(ring: shapely.LinearRing) -> list[Floats]:
    points = shapely.get_coordinates(ring)[:-1]
    leaving = (np.roll(points, -1, axis=0) - points) @ [1, 1j]
    arriving = np.roll(leaving, 1)
    shorter, longer = np.sort(np.abs([arriving, leaving]), axis=0)
    # A straight side may run into an arc without a corner.
    is_straight_end = (longer > 20 * shorter) & (longer > 0.03 * ring.length)
    corners = np.flatnonzero((np.abs(np.angle(leaving * arriving.conj())) > CORNER) | is_straight_end)
    if len(corners) == 0:
        return [np.vstack([points, points[:1]])]
    twice = np.vstack([points, points])
    return [twice[start : end + 1] for start, end in pairwise([*corners, corners[0] + len(points)])]


def centers_of(runs: list[Floats], tolerance: float) -> list[Floats]:
    """The centres of the circles that fit the longest curved sides."""
    centers: list[Floats] = []
    for run in sorted(runs, key=lambda run: -girths(run)[-1]):
        steps = np.diff(run, axis=0) @ [1, 1j]
        if abs(np.angle(steps[1:] * steps[:-1].conj()).sum()) < math.radians(40):
            continue
        spokes = run - run.mean(axis=0)
        fit = np.linalg.lstsq(np.column_stack([2 * spokes, np.ones(len(run))]), (spokes**2).sum(axis=1))[0]
        center = run.mean(axis=0) + fit[:2]
        if all(np.linalg.norm(center - other) > NARROWEST * tolerance for other in centers):
            centers.append(center)
    return centers[:_MOST_CENTERS]


def parallel_bands(runs: list[Floats], axis: int, tolerance: float) -> list[Floats]:
    chains = []
    for run in runs:
        if _is_loop(run):
            run = np.roll(run[:-1], -run[:-1, axis].argmin(), axis=0)
            run = np.vstack([run, run[:1]])
        chains += _monotone(np.column_stack([run[:, axis], run[:, 1 - axis], run]))
    events = _events(np.array([chain[[0, -1], 0] for chain in chains]), NARROWEST * tolerance)
    return _bands(chains, events, None, tolerance)


def radial_bands(runs: list[Floats], center: Floats, tolerance: float) -> list[Floats]:
    reach = max(np.linalg.norm(run - center, axis=1).max() for run in runs)
    chains, ends = [], []
    for run in runs:
        spokes = (run - center) @ [1, 1j]
        steps = np.diff(spokes)
        # A straight side that points at the centre is a ruling itself.
        is_radial = np.abs((spokes[:-1].conj() * steps).imag) <= NARROWEST * tolerance * np.abs(steps)
        if is_radial.all():
            continue
        points = shapely.get_coordinates(shapely.LineString(run).segmentize(reach / 200))
        spokes = (points - center) @ [1, 1j]
        rows = np.column_stack([np.unwrap(np.angle(spokes)), np.abs(spokes), points])
        turn = rows[-1, 0] - rows[0, 0]
        if _is_loop(run):
            start = 0 if abs(turn) > np.pi else rows[:, 0].argmin()
            shift = np.array([turn, 0, 0, 0])
            rows = np.vstack([rows[start:-1], rows[: start + 1] + shift])
            if abs(turn) > np.pi and len(_monotone(rows)) == 1:
                chains += _monotone(np.vstack([rows[:-1] + count * shift for count in range(-3, 4)]))
                continue
        for chain in _monotone(rows):
            chain[:, 0] -= 2 * np.pi * (chain[0, 0] // (2 * np.pi))
            chains += [chain + np.array([2 * np.pi * count, 0, 0, 0]) for count in (-2, -1, 0, 1)]
            ends += list(chain[[0, -1], 0] % (2 * np.pi))
    angles = np.sort(ends or [0.0])
    # The sweep starts after the widest stretch without an event, so that no cluster of them is torn.
    start = angles[np.diff(angles, prepend=angles[-1] - 2 * np.pi).argmax()]
    angles = np.r_[np.where(angles < start, angles + 2 * np.pi, angles), start + 2 * np.pi]
    return _bands(chains, _events(angles, NARROWEST * tolerance / reach), center, tolerance)


def _is_loop(run: Floats) -> bool:
    """Whether it closes without a corner."""
    first, last = unit(np.array([run[1] - run[0], run[-1] - run[-2]]))
    return bool((run[0] == run[-1]).all() and first @ last > math.cos(CORNER))


def _monotone(rows: Floats) -> list[Floats]:
    """Rows (sweep, height on the line, x, y) as chains in which the sweep rises."""
    signs = np.sign(np.diff(rows[:, 0]))
    breaks = [0, *(1 + np.flatnonzero(signs[1:] != signs[:-1])), len(signs)]
    chains = []
    for start, end in pairwise(breaks):
        if signs[start] > 0:
            chains.append(rows[start : end + 1].copy())
        elif signs[start] < 0:
            chains.append(rows[start : end + 1][::-1].copy())
    return chains


def _events(values: Floats, closest: float) -> Floats:
    """The lowest and the highest of each cluster of the values, shape (cluster, 2)."""
    values = np.sort(values, axis=None)
    is_apart = np.diff(values) > closest
    return np.column_stack([values[np.r_[True, is_apart]], values[np.r_[is_apart, True]]])


def _bands(chains: list[Floats], events: Floats, center: Floats | None, tolerance: float) -> list[Floats]:
    """Between each two events, the chains pair off from the lowest up. An odd one pairs with the centre."""
    spans: list[tuple[tuple[int, int], int, int]] = []
    growing: dict[tuple[int, int], int] = {}
    for index, middle in enumerate([*(events[:-1, 1] + events[1:, 0]) / 2, np.inf]):
        crossed = [number for number, chain in enumerate(chains) if chain[0, 0] < middle < chain[-1, 0]]
        crossed.sort(key=lambda number: np.interp(middle, *chains[number][:, :2].T))
        if len(crossed) % 2:
            crossed.insert(0, _CENTRE)
        pairs = list(zip(crossed[::2], crossed[1::2], strict=True))
        spans += [(pair, first, index) for pair, first in growing.items() if pair not in pairs]
        growing = {pair: growing.get(pair, index) for pair in pairs}
    bands = []
    for pair, first, last in spans:
        curves = [
            _between(chains[number], events[first], events[last]) for number in pair if number != _CENTRE
        ]
        if center is not None and len(curves) == 1:
            curves.insert(0, np.array([[0, *center], [1, *center]]))
        shares = np.unique(np.concatenate([curve[:, 0] for curve in curves]))
        ends = [[np.interp(shares, curve[:, 0], values) for values in curve[:, 1:].T] for curve in curves]
        band = np.transpose(ends, (2, 0, 1))
        if abs(signed_area(band)) > NARROWEST * tolerance * np.ptp(band, axis=(0, 1)).max() / 2:
            bands.append(band)
    return bands


def _between(chain: Floats, first: Floats, last: Floats) -> Floats:
    """Rows (share of the way, x, y) of a chain from one event to another. It keeps an end that is at one."""
    slack = 1e-9 * (last[1] - first[0])
    start = chain[0, 0] if chain[0, 0] >= first[0] - slack else first.mean()
    end = chain[-1, 0] if chain[-1, 0] <= last[1] + slack else last.mean()
    sweep = np.r_[start, chain[(start < chain[:, 0]) & (chain[:, 0] < end), 0], end]
    x, y = (np.interp(sweep, chain[:, 0], values) for values in chain[:, 2:].T)
    return np.column_stack([(sweep - start) / (end - start), x, y])


def signed_area(band: Floats) -> float:
    """The area of a band, which is positive if its outline runs anticlockwise."""
    outline = np.concatenate([band[:, 0], band[::-1, 1]]) @ [1, 1j]
    return float((outline.conj() * np.roll(outline, -1)).imag.sum() / 2)
