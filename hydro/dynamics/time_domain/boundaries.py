"""The boundaries that a run reaches. A capsize ends it, a broken line lets go, and others stop nothing."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial.chebyshev import chebvander
from scipy.spatial import ConvexHull
from scipy.spatial.transform import Rotation

from hydro.core.arrays import Floats
from hydro.core.rigid_body import ROTATIONS, TRANSLATIONS
from hydro.dynamics.time_domain.cummins import Drive, Run
from hydro.dynamics.time_domain.stepping import FORCES
from hydro.geometry.facets import outline

CAPSIZE, OPENING, BOTTOM, WALL, BROKEN_LINE = "capsize", "an opening", "the bottom", "a wall", "a broken line"

_BATCH = 500
_OPENING_POINTS = 48


@dataclass(frozen=True)
class BoundaryReached:
    """What is reached, by which body or line, and at what time (s). A single hull has no name."""

    kind: str
    part: str
    time: float


def boundaries_reached(run: Run, drive: Drive) -> list[BoundaryReached]:
    """Each at the first time, in the order of those times."""
    assembly = run.cummins.assembly
    reached = [BoundaryReached(BROKEN_LINE, name, time) for name, time in run.breaks()]
    if run.capsized:
        steepest = int(run.inclination[-1, : len(assembly.bodies)].argmax())
        reached.append(BoundaryReached(CAPSIZE, assembly.bodies[steepest].name, float(run.time[-1])))
    for number, body in enumerate(assembly.bodies):
        for kind, clearance in _clearances(run, drive, number).items():
            if clearance.min() <= 0:
                reached.append(BoundaryReached(kind, body.name, float(run.time[np.argmax(clearance <= 0)])))
    return sorted(reached, key=lambda boundary: boundary.time)


def _clearances(run: Run, drive: Drive, number: int) -> dict[str, Floats]:
    """The least distance (m) to each boundary at each time."""
    body, domain = run.cummins.assembly.bodies[number], run.cummins.assembly.domain
    if body.is_fixed:
        return {}
    clearances = {}
    if len(openings := body.hull.openings):
        rim = (
            np.concatenate([openings, outline(openings, _OPENING_POINTS)]) if len(openings) > 2 else openings
        )
        clearances[OPENING] = heights_above_water(run, drive, number, rim)
    if np.isfinite(domain.water.depth):
        points = body.condition.hull.points
        corners, bottom, walls = points[ConvexHull(points).vertices], [], []
        for first in range(0, len(run.time), _BATCH):
            placed = _placed(run, number, corners, slice(first, first + _BATCH))
            bottom.append(placed[..., 2].min(axis=1) + domain.water.depth)
            walls.append(domain.wall_clearance(placed).min(axis=(1, 2)))
        if not body.is_standing:
            clearances[BOTTOM] = np.concatenate(bottom)
        clearances[WALL] = np.concatenate(walls)
    return clearances


def heights_above_water(run: Run, drive: Drive, number: int, points: Floats) -> Floats:
    """At each time, the least height (m) of a body's `points` (hull axes) above the undisturbed water."""
    heights, hulls = [], len(run.cummins.assembly.bodies)
    for first in range(0, len(run.time), _BATCH):
        batch = slice(first, first + _BATCH)
        height = _placed(run, number, points, batch)[..., 2]
        if len(drive.skins.heights):
            signals = drive.signals(run.time[batch])[:, FORCES + len(run.cummins.equation.modes) :]
            height = height - _elevation(run, drive, number, points, batch, np.hsplit(signals, hulls)[number])
        heights.append(height.min(axis=1))
    return np.concatenate(heights)


def _elevation(run: Run, drive: Drive, number: int, points: Floats, batch: slice, signals: Floats) -> Floats:
    """The surface as the pressure has it: the water keeps its place and its direction to the hull."""
    up = _turns(run, number, batch)[:, 2]
    tilts = np.column_stack([np.arctan2(up[:, 1], up[:, 2]), -np.arcsin(up[:, 0].clip(-1, 1))])
    plan = (_arms(run, number, points) @ Rotation.from_euler("xy", tilts).as_matrix().mT)[..., :2]
    waves = drive.waves
    if len(waves.across) == 0:
        return np.asarray(signals[:, :1] + np.einsum("tpx,tx->tp", plan, signals[:, 1:]))
    places = (plan + (tilts @ drive.skins.follow[number].T)[:, None]) @ [waves.along_x, waves.along_y]
    terms = chebvander(places / waves.reach, waves.across.shape[2] - 1)
    return np.asarray(np.einsum("tpn,tn->tp", terms, signals @ waves.across[:, 0]))


def _arms(run: Run, number: int, points: Floats) -> Floats:
    frame = run.cummins.assembly.frames[number]
    return np.asarray((points - frame["pivot"]) @ frame["rotation"].T)


def _own(run: Run, number: int, batch: slice) -> Floats:
    return run.shifts[batch, list(run.cummins.equation.modes.rigid.values())[number]]


def _turns(run: Run, number: int, batch: slice) -> Floats:
    return np.asarray(Rotation.from_rotvec(_own(run, number, batch)[:, ROTATIONS]).as_matrix())


def _placed(run: Run, number: int, points: Floats, batch: slice) -> Floats:
    """From hull axes to water axes, shape (time, point, xyz)."""
    centers = run.cummins.assembly.frames["position"][number] + _own(run, number, batch)[:, TRANSLATIONS]
    return np.asarray(_arms(run, number, points) @ _turns(run, number, batch).mT + centers[:, None])
