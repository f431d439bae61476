"""The boundaries that a run reaches. A capsize ends it, a broken line lets go, and others stop nothing."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hydro.core.arrays import Floats, Integers, Records
from hydro.core.compiled import inner, inner_loop, kernel
from hydro.core.vectors import Vector, dot, matrix, plus, product, rotation_by, scaled, turned_back, vector
from hydro.dynamics.time_domain.cummins import Drive, Run
from hydro.dynamics.time_domain.pressure import PLANE, WaveSeries
from hydro.dynamics.time_domain.state import FORCES
from hydro.statics.assembly import Assembly
from hydro.statics.boundaries import BROKEN_LINE, CAPSIZE, Boundary, boundaries_of, slope_gauge
from hydro.statics.landscape import tilt_of


@dataclass(frozen=True)
class BoundaryReached:
    """What is reached, by which body or line, and at what time (s). A single hull has no name."""

    kind: str
    part: str
    time: float


class _Gauges(NamedTuple):
    """The watched points of one body, from its centre of gravity and along the water axes at rest.

    arms: shape (xyz, point). The first `wetted` feel the waves, and the first of those gauge their slope.
    planes: a normal and an offset each. spans: for each plane, its boundary and its first and last point.
    slope: shape (xy, point); from the elevations to the water's slope along the hull's axes.
    """

    arms: Floats
    wetted: int
    planes: Floats
    spans: Integers
    slope: Floats
    frame: Records


class Watch:
    """Measures runs of some bodies against their `boundaries`."""

    def __init__(self, assembly: Assembly, boundaries: Sequence[Boundary]) -> None:
        self._assembly, self.boundaries = assembly, boundaries
        self._gauges = {
            number: self._gauges_of(number)
            for number, body in enumerate(assembly.bodies)
            if not body.is_fixed
        }

    def over(self, run: Run, drive: Drive) -> tuple[Floats, Floats]:
        """The least clearance (m), shape (time, boundary); and each hull's tilt against the water's slope.

        The water is the undisturbed wave. The tilts have the shape (time, hull, xy), as in `landscape`.
        """
        modes = run.cummins.equation.modes
        hulls = len(self._assembly.bodies)
        clearances = np.full((len(run.time), len(self.boundaries)), np.inf)
        tilts = np.zeros((len(run.time), hulls, 2))
        shifts = np.ascontiguousarray(run.shifts)
        signals, follow = np.zeros((len(run.time), 0)), np.zeros((hulls, 2, 2))
        if len(drive.facets.heights):
            signals = drive.signals(run.time)[:, FORCES + len(modes) :]
            follow = drive.facets.follow
        width = len(drive.waves.across) or PLANE
        own = list(modes.rigid.values())
        for number, gauges in self._gauges.items():
            water = np.ascontiguousarray(signals[:, number * width : (number + 1) * width])
            first = own[number].start
            _measure(gauges, shifts, first, water, drive.waves, follow[number], clearances, tilts, number)
        return clearances, tilts

    def _gauges_of(self, number: int) -> _Gauges:
        body, frame = self._assembly.bodies[number], self._assembly.frames[number : number + 1]
        plan, slope = slope_gauge(body)
        points = [body.pose.to_hull(plan)]
        planes = []
        spans = []
        wetted = len(plan)
        own = [index for index, boundary in enumerate(self.boundaries) if boundary.number == number]
        for index in sorted(own, key=lambda index: not self.boundaries[index].is_surface):
            boundary = self.boundaries[index]
            first = sum(map(len, points))
            points.append(boundary.in_waves)
            if boundary.is_surface:
                wetted += len(boundary.in_waves)
            for normal, offset in zip(boundary.normals, boundary.offsets, strict=True):
                planes.append([*normal, offset])
                spans.append([index, first, first + len(boundary.in_waves)])
        arms = frame["rotation"][0] @ (np.vstack(points) - frame["pivot"]).T
        return _Gauges(
            np.ascontiguousarray(arms),
            wetted,
            np.array(planes, dtype=float).reshape(-1, 4),
            np.array(spans, dtype=np.int64).reshape(-1, 3),
            np.ascontiguousarray(slope),
            frame.copy(),
        )


def boundaries_reached(run: Run, drive: Drive) -> list[BoundaryReached]:
    """The boundaries that a run reaches, each at the first time that it does, in the order of time."""
    assembly = run.cummins.assembly
    reached = [BoundaryReached(BROKEN_LINE, name, time) for name, time in run.breaks()]
    if run.capsized:
        steepest = int(run.inclination[-1, : len(assembly.bodies)].argmax())
        reached.append(BoundaryReached(CAPSIZE, assembly.bodies[steepest].name, float(run.time[-1])))
    if boundaries := boundaries_of(assembly):
        clearances, _ = Watch(assembly, boundaries).over(run, drive)
        for boundary, clearance in zip(boundaries, clearances.T, strict=True):
            if clearance.min() <= 0:
                name = assembly.bodies[boundary.number].name
                time = run.time[np.argmax(clearance <= 0)]
                reached.append(BoundaryReached(boundary.kind, name, float(time)))
    return sorted(reached, key=lambda boundary: boundary.time)


@kernel
def _measure(
    gauges: _Gauges,
    shifts: Floats,
    first: int,
    signals: Floats,
    waves: WaveSeries,
    follow: Floats,
    clearances: Floats,
    tilts: Floats,
    hull: int,
) -> None:
    frame, rows = gauges.frame[0], np.zeros((4, gauges.arms.shape[1]))
    elevations, series = rows[0], np.zeros(waves.across.shape[2])
    for row in range(len(shifts)):
        turn = rotation_by((shifts[row, first + 3], shifts[row, first + 4], shifts[row, first + 5]))
        center = plus(
            vector(frame.position), (shifts[row, first], shifts[row, first + 1], shifts[row, first + 2])
        )
        if signals.shape[1]:
            _find_elevations(gauges, turn[2], signals[row], waves, follow, series, rows)
        for plane in range(len(gauges.planes)):
            normal, (boundary, start, end) = vector(gauges.planes[plane]), gauges.spans[plane]
            least = _least_height(gauges.arms, turned_back(turn, normal), elevations, start, end)
            least += dot(normal, center) + gauges.planes[plane, 3]
            clearances[row, boundary] = min(clearances[row, boundary], least)
        x, y = tilt_of(product(turn, matrix(frame.rotation))[2])
        for point in range(gauges.slope.shape[1]):
            x = x + gauges.slope[0, point] * elevations[point]
            y = y + gauges.slope[1, point] * elevations[point]
        tilts[row, hull, 0], tilts[row, hull, 1] = x, y


@inner_loop
def _least_height(arms: Floats, up: Vector, elevations: Floats, start: int, end: int) -> float:
    least = 1e300
    for i in range(start, end):
        least = min(least, up[0] * arms[0, i] + up[1] * arms[1, i] + up[2] * arms[2, i] - elevations[i])
    return float(least)


@inner
def _find_elevations(
    gauges: _Gauges,
    up: Vector,
    signal: Floats,
    waves: WaveSeries,
    follow: Floats,
    series: Floats,
    rows: Floats,
) -> None:
    """The surface as the pressure has it: the water keeps its place and its direction to the hull."""
    roll, pitch = math.atan2(up[1], up[2]), math.atan2(-up[0], math.hypot(up[1], up[2]))
    cos, sin, arms = math.cos(roll), math.sin(roll), gauges.arms
    along_x, along_y = (math.cos(pitch), -up[0] * sin, -up[0] * cos), (0.0, cos, -sin)
    elevations, places, last, earlier = rows[0], rows[1], rows[2], rows[3]
    if len(waves.across) == 0:
        slope = plus(scaled(signal[1], along_x), scaled(signal[2], along_y))
        for i in range(gauges.wetted):
            elevations[i] = signal[0] + dot(slope, (arms[0, i], arms[1, i], arms[2, i]))
        return
    along = plus(scaled(waves.along_x, along_x), scaled(waves.along_y, along_y))
    shift = waves.along_x * (follow[0, 0] * roll + follow[0, 1] * pitch)
    shift += waves.along_y * (follow[1, 0] * roll + follow[1, 1] * pitch)
    for term in range(len(series)):
        series[term] = 0.0
        for column in range(len(signal)):
            series[term] += signal[column] * waves.across[column, 0, term]
    for i in range(gauges.wetted):
        # A deck may reach beyond the floats, where the series does not hold.
        place = (dot(along, (arms[0, i], arms[1, i], arms[2, i])) + shift) / waves.reach
        places[i], last[i], earlier[i] = min(max(place, -1.0), 1.0), 0.0, 0.0
    for term in range(len(series) - 1, 0, -1):  # Clenshaw's recurrence
        for i in range(gauges.wetted):
            last[i], earlier[i] = series[term] + 2 * places[i] * last[i] - earlier[i], last[i]
    for i in range(gauges.wetted):
        elevations[i] = series[0] + places[i] * last[i] - earlier[i]
