"""Every situation against every boundary, by the linear motion on top of the swing in still water.

The motion is that of the unloaded pontoon, so each point has one largest amplitude in all situations. The
gust or the sudden load is taken to come at the worst instant.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from hydro.case.excitation import directions
from hydro.core.arrays import Floats, Inexact, with_ties
from hydro.dynamics.exposure import Exposure
from hydro.safety.calm_water import CalmWater
from hydro.safety.events import Event, Wave
from hydro.safety.utilisation import Attempt, Utilisation
from hydro.statics.boundaries import CAPSIZE, DECK, Boundary
from hydro.statics.landscape import RAYS

_NEAREST_POINTS = 24  # to a wall or the bottom. The others lie behind those, and move with them
_CORNERS, _APART = 4, 0.25  # parts of a hull that may each touch first; their distance over its size
_BATCH = 8  # points
_RAYS = directions(2 * np.pi * np.arange(RAYS) / RAYS)


def linear_utilisations(
    calm: CalmWater, event: Event, number: int, exposure: Exposure, *, with_deck: bool
) -> list[Utilisation]:
    """The utilisations of the hull with that `number`, whose linear motion is the `exposure`."""
    shares, waves = capsize_shares(calm, number, exposure)
    row, ray = np.unravel_index(with_ties(shares).argmax(), shares.shape)
    used = float(shares[row, ray])
    utilisations = [_utilisation(calm, event, (CAPSIZE, number), used, None, int(row), waves[ray])]
    for boundary in calm.bodies.boundaries:
        if boundary.number == number and (with_deck or boundary.kind != DECK):
            utilisations.append(_of_boundary(calm, event, boundary, exposure))
    return utilisations


def capsize_shares(calm: CalmWater, number: int, exposure: Exposure | None) -> tuple[Floats, list[Wave]]:
    """The swing over that which passes the ridge, shape (situation, ray); and the worst wave along each ray.

    A swing counts by the root of its energy, so this is the method of equal areas in every direction.
    """
    bodies, wells = calm.bodies, calm.outcomes.wells[:, number]
    swings = np.zeros(RAYS)
    waves = [Wave(math.degrees(math.atan2(y, x)) % 360) for x, y in _RAYS]
    if exposure is not None:
        (roll, both), (_, pitch) = bodies.rest.places["stiffness"][0, number] * [[1, -1], [-1, 1]]
        stiffness = np.array([[pitch, both], [both, roll]])
        turn = bodies.assembly.bodies[number].placement.rotation
        # A tilt times a ray's push is the root of the energy of its swing along that ray.
        along_rays = np.abs(np.sum(_RAYS @ stiffness * _RAYS, axis=1))
        pushes = _RAYS @ stiffness / np.sqrt(2 * along_rays + 1e-300)[:, None]
        tilts = exposure.tilts[..., ::-1] * [1, -1] @ turn[:2, :2]
        swings, waves = _largest(exposure, tilts @ pushes.T)
    return (np.sqrt(wells["gained"])[:, None] + swings) / np.sqrt(wells["ridge"] + 1e-300), waves


def _of_boundary(calm: CalmWater, event: Event, boundary: Boundary, exposure: Exposure) -> Utilisation:
    outcomes, body, points = calm.outcomes, calm.bodies.assembly.bodies[boundary.number], boundary.in_waves
    rooms = np.minimum(
        boundary.clearances(outcomes.places, points), boundary.clearances(outcomes.swung, points)
    )
    at_rest = float(rooms[0].min())
    placed = body.placement.to_shared(body.pose.to_water(points))
    if boundary.is_surface:
        motions = [exposure.immersion]
    else:
        nearest = np.unique(rooms.argmin(axis=-1))
        nearest = np.union1d(nearest, rooms.min(axis=0).argsort(axis=-1, kind="stable")[:, :_NEAREST_POINTS])
        rooms, placed = rooms[..., nearest], placed[nearest]
        motions = [partial(exposure.displacement, direction=normal) for normal in boundary.normals]
    amplitudes, waves = zip(*(_largest_at(exposure, motion, placed) for motion in motions), strict=True)
    left = rooms - np.array(amplitudes)
    row, plane, point = np.unravel_index(with_ties(left).argmin(), left.shape)
    used = 1 - float(left[row, plane, point]) / at_rest if at_rest > 0 else math.inf
    key = boundary.kind, boundary.number
    rivals, apart = [], left.min(axis=(0, 1))
    for _ in range(_CORNERS):
        corner = int(with_ties(apart).argmin())
        own_row, own_plane = np.unravel_index(with_ties(left[..., corner]).argmin(), left.shape[:2])
        rivals.append(Attempt(outcomes.situations[own_row], waves[own_plane][corner]))
        apart[np.linalg.norm(placed - placed[corner], axis=1) < _APART * body.size] = np.inf
    worst = _utilisation(calm, event, key, used, at_rest, int(row), waves[plane][point])
    return replace(worst, rivals=tuple(rivals))


def _largest_at(
    exposure: Exposure, motion: Callable[[Floats], Inexact], points: Floats
) -> tuple[Floats, list[Wave]]:
    """`_largest` at a few points at a time, since each has a value for every frequency and heading."""
    amplitudes, waves = [], []
    for first in range(0, len(points), _BATCH):
        own_amplitudes, own_waves = _largest(exposure, motion(points[first : first + _BATCH]))
        amplitudes.append(own_amplitudes)
        waves += own_waves
    return np.concatenate(amplitudes), waves


def _largest(exposure: Exposure, values: Inexact) -> tuple[Floats, list[Wave]]:
    """The amplitude of each quantity, and the wave that gives it."""
    amplitudes = exposure.amplitudes(values)
    flat = amplitudes.reshape(-1, amplitudes.shape[-1])
    samples, headings = np.unravel_index(with_ties(flat).argmax(axis=0), amplitudes.shape[:2])
    if exposure.duration is not None:  # the frequency that adds most to it
        assert exposure.omega is not None
        density = np.abs(values[:, headings, np.arange(len(headings))]) ** 2
        samples = (density / np.gradient(exposure.omega)[:, None]).argmax(axis=0)
    waves = []
    for sample, heading in zip(samples.tolist(), headings.tolist(), strict=True):
        heading_deg, period = math.nan, None
        if exposure.heading_deg is not None:
            heading_deg = float(exposure.heading_deg[heading])
        if exposure.omega is not None:
            period = float(f"{2 * math.pi / exposure.omega[sample]:.4g}")
        waves.append(Wave(heading_deg, period))
    return flat.max(axis=0), waves


def _utilisation(
    calm: CalmWater, event: Event, key: tuple[str, int], used: float, room: float | None, row: int, wave: Wave
) -> Utilisation:
    situation, (kind, number) = calm.outcomes.situations[row], key
    name = calm.bodies.assembly.bodies[number].name
    loads = calm.bodies.loads.in_words(situation)
    return Utilisation(event, kind, name, used, room, Attempt(situation, wave), loads)
