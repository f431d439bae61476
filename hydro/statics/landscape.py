"""The potential energy of a hull in still water, over every direction and angle of heel.

A tilt is a vector in hull axes. It points to the low side, and its length is the slope of the deck (rad).
At one displacement, the energy of the buoyancy and of the tanks depends on the tilt alone. So one table
serves every centre of gravity and every load:

    V(tilt) = table(tilt) + Σ weight·height - Σ work of the heeling couples

A steady position lies in a well of V. Its ridge is found along rays, and the lowest pass of that ridge is
where the hull capsizes most easily. A load that comes suddenly adds the energy V(before) - V(steady).

Lines, moorings and joints count here as the constant moment that they have in the steady position. For such
bodies the well is only an estimate.
"""

import hashlib
import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from hydro.core.arrays import Floats, Integers, Record, Records
from hydro.core.compiled import inner, kernel
from hydro.core.vectors import (
    ZERO,
    Matrix,
    Vector,
    dot,
    matrix,
    minus,
    plus,
    product,
    rotation_by,
    scaled,
    transposed,
    turned,
    vector,
)
from hydro.geometry.immersion import wet_part
from hydro.mechanics.buoyancy import add_liquid
from hydro.mechanics.frames import MODES, BodyFrame, set_frame
from hydro.mechanics.loads import heeling_moment
from hydro.mechanics.system import Tables

RAYS = 24
WELL = np.dtype(
    [
        ("tilt", float, 2),  # of the steady position
        ("rim", float, RAYS),  # from there to the ridge (rad), along each ray
        ("ridge", float, RAYS),  # its height (J)
        ("barrier", float),  # the height of the lowest pass (J)
        ("escape", float),  # the direction of that pass (rad, hull axes)
        ("gained", float),  # the energy that the sudden change adds (J)
    ]
)
_HALF = 32  # nodes from the middle of a table to its edge. They lie closer together near the middle
_LADDER = 0.08  # between the tables, in the logarithm of the wet volume over the dry one
_RAY_STEP = 0.12  # of the distance that a ray has come
_HALVINGS = 6  # of the step between rays, in the search for the lowest pass
_SMALL_SWING = 0.005  # rad; the well is a parabola that close to its bottom
_BATCH = 32  # situations for one thread


class _Table(NamedTuple):
    """nodes: the energy over ρg and the water's level, which are NaN until a ray needs them.
    volume: the displacement that it is for. angle: beyond this tilt (rad) the nodes draw apart.
    """

    blocks: Records
    hull: Records
    liquids: Records
    nodes: Floats
    volume: float
    angle: float
    per_node: float
    spare: Floats
    unused: Floats


class _Loading(NamedTuple):
    """Of one situation, over ρg. extra: its volume beyond the table's. moment: of the weights.
    slope: the constant moment of the ties.
    """

    extra: float
    moment: Vector
    slope: tuple[float, float]
    couples: Records


def wells_of(
    tables: Tables,
    body: int,
    places: Records,
    before: Records,
    point_forces: Records,
    couples: Records,
    *,
    is_tied: bool,
) -> tuple[Records, Records]:
    """A `WELL` for each steady place of that body, and its place at the end of its first swing from `before`.

    point_forces, couples: a row of them for each situation. The draft of the swung places is not yet found.
    """
    from hydro.core.threads import thread_pool

    hull, liquids = tables.hulls[tables.hulls["body"] == body], tables.liquids[tables.liquids["body"] == body]
    places, before = np.ascontiguousarray(places), np.ascontiguousarray(before)
    volumes, whole = _volumes(tables.blocks, hull, places)
    shares = np.clip(volumes / whole, 1e-6, 1 - 1e-6)
    rungs = np.rint(np.log(shares / (1 - shares)) / _LADDER).astype(int)
    solids = [tables.blocks[row["first"] : row["end"]].view(float) for row in (*hull, *liquids)]
    contents = [liquids["volume"], liquids["weight_density"] / hull["weight_density"]]
    digest = hashlib.sha1(b"".join(part.tobytes() for part in (*solids, *contents))).digest()
    middles, halves = (tables.blocks[hull[0]["first"] : hull[0]["end"]][key] for key in ("middle", "half"))
    height = float((middles + halves)[:, 2].max() - (middles - halves)[:, 2].min())
    wells = np.zeros(len(places), WELL)
    swung = places.copy()

    def fill(job: tuple[int, Integers]) -> None:
        rung, rows = job
        share = 1 / (1 + math.exp(-rung * _LADDER))
        # The shape of the waterplane changes from the angle at which the deck or the bilge meets the water.
        angle = min(max(2 * height * min(share, 1 - share) / hull[0]["size"], 0.01), 0.2)
        per_node = math.asinh(math.pi / 2 / angle) / (_HALF - 2.01)
        nodes = _nodes(digest, rung)
        spare = np.zeros(MODES * (body + 1))
        table = _Table(
            tables.blocks, hull, liquids, nodes, share * whole, angle, per_node, spare, np.zeros((0, 0))
        )
        _fill_wells(table, rows, volumes, before, point_forces, couples, is_tied, wells, swung)

    jobs = []
    for rung in np.unique(rungs).tolist():
        rows = np.flatnonzero(rungs == rung)
        jobs += [(rung, rows[first : first + _BATCH]) for first in range(0, len(rows), _BATCH)]
    if len(places) <= _BATCH:
        for job in jobs:
            fill(job)
    else:
        with thread_pool() as pool:
            pool.map(fill, jobs)
    return wells, swung


@lru_cache(maxsize=256)
def _nodes(digest: bytes, rung: int) -> Floats:
    """Threads share these. A node's value does not depend on who finds it, or when."""
    return np.full((2 * _HALF + 1, 2 * _HALF + 1, 2), np.nan)


@kernel
def _volumes(blocks: Records, hulls: Records, places: Records) -> tuple[Floats, float]:
    """The wet volume at each place, and the whole volume."""
    hull, volumes = hulls[0], np.empty(len(places))
    for row in range(len(places)):
        rotation = matrix(places[row].rotation)
        center = turned(rotation, minus(vector(hull.center), vector(places[row].pivot)))
        level = -places[row].position[2] - center[2]
        volumes[row] = wet_part(blocks, hull.first, hull.end, rotation, level, hull.size).volume
    return volumes, wet_part(blocks, hull.first, hull.end, rotation_by(ZERO), hull.size, hull.size).volume


@kernel
def _fill_wells(
    table: _Table,
    rows: Integers,
    volumes: Floats,
    before: Records,
    point_forces: Records,
    couples: Records,
    is_tied: bool,
    wells: Records,
    places: Records,
) -> None:
    per_volume = table.hull[0].weight_density
    for row in rows:
        well, place = wells[row], places[row]
        x, y = tilt_of(matrix(place.rotation)[2])
        moment = _moment_of_weights(table.hull[0], point_forces[row], vector(place.pivot), volumes[row])
        loading = _Loading(volumes[row] - table.volume, moment, (0.0, 0.0), couples[row])
        if is_tied:
            step = 1e-3 * table.angle
            along_x = _energy(table, loading, x + step, y) - _energy(table, loading, x - step, y)
            along_y = _energy(table, loading, x, y + step) - _energy(table, loading, x, y - step)
            loading = _Loading(
                loading.extra, moment, (along_x / (2 * step), along_y / (2 * step)), couples[row]
            )
        well.tilt[0], well.tilt[1], lowest = x, y, 0
        for ray in range(RAYS):
            well.rim[ray], height = _ridge(table, loading, x, y, 2 * math.pi * ray / RAYS)
            well.ridge[ray] = per_volume * height
            if well.ridge[ray] < (1 - 1e-6) * well.ridge[lowest]:
                lowest = ray
        well.escape, height = _lowest_pass(table, loading, x, y, lowest, well.ridge[lowest] / per_volume)
        start_x, start_y = tilt_of(matrix(before[row].rotation)[2])
        gained = max(_energy(table, loading, start_x, start_y) - _energy(table, loading, x, y), 0.0)
        well.barrier, well.gained = per_volume * height, per_volume * gained
        factor = _overshoot(table, loading, x, y, x - start_x, y - start_y, gained)
        further = _rotation_of(x + factor * (x - start_x), y + factor * (y - start_y))
        rotation = product(product(matrix(place.rotation), transposed(_rotation_of(x, y))), further)
        set_frame(place, rotation, vector(place.position))


@inner
def _moment_of_weights(hull: Record, forces: Records, pivot: Vector, volume: float) -> Vector:
    """Their moment about the solid's centre. What the buoyancy carries besides them acts at the pivot."""
    moment = ZERO
    for number in range(len(forces)):
        force = forces[number]
        if force.body == hull.body and not force.turns_with_hull:
            weight = -force.force[2] / hull.weight_density
            moment = plus(moment, scaled(weight, minus(vector(force.point), pivot)))
    return plus(moment, scaled(volume, minus(pivot, vector(hull.center))))


@inner
def _ridge(table: _Table, loading: _Loading, x: float, y: float, direction: float) -> tuple[float, float]:
    """The distance and the height of the first crest along a ray, or of the place where it meets 90°."""
    cos, sin, bottom = math.cos(direction), math.sin(direction), _energy(table, loading, x, y)
    ahead = x * cos + y * sin
    end = math.sqrt(max(ahead**2 + (math.pi / 2) ** 2 - x**2 - y**2, 0.0)) - ahead
    earlier = last = earlier_height = last_height = 0.0
    has_risen = False
    while last < end:
        distance = min(last + _RAY_STEP * math.hypot(last, table.angle / 2), end)
        height = _energy(table, loading, x + distance * cos, y + distance * sin) - bottom
        if has_risen and height < last_height:
            rise = (last_height - earlier_height) / (last - earlier)
            fall = (height - last_height) / (distance - last)
            crest = (earlier + last) / 2 + rise / (rise - fall) * (distance - earlier) / 2
            height = _energy(table, loading, x + crest * cos, y + crest * sin) - bottom
            return crest, max(height, last_height, 0.0)
        has_risen = height > last_height
        earlier, earlier_height, last, last_height = last, last_height, distance, height
    if has_risen:
        return last, max(last_height, 0.0)
    return 0.0, 0.0


@inner
def _lowest_pass(
    table: _Table, loading: _Loading, x: float, y: float, ray: int, height: float
) -> tuple[float, float]:
    """The direction and the height of the lowest pass. It lies between the neighbours of the lowest ray."""
    direction, step = 2 * math.pi * ray / RAYS, math.pi / RAYS
    for _ in range(_HALVINGS):
        for side in (1, -1):
            other = _ridge(table, loading, x, y, direction + side * step)[1]
            if other < (1 - 1e-6) * height:
                direction, height = direction + side * step, other
                break
        step /= 2
    return direction, height


@inner
def _overshoot(
    table: _Table, loading: _Loading, x: float, y: float, swing_x: float, swing_y: float, gained: float
) -> float:
    """How far the hull goes on past its steady tilt, over the way that it has come. It ends at 90°."""
    if math.hypot(swing_x, swing_y) < _SMALL_SWING or gained == 0:
        return 1.0
    level, factor, last = _energy(table, loading, x, y) + gained, 0.0, -gained
    step = min(0.1, _RAY_STEP * table.angle / math.hypot(swing_x, swing_y))
    while math.hypot(x + (factor + step) * swing_x, y + (factor + step) * swing_y) < math.pi / 2:
        factor += step
        excess = _energy(table, loading, x + factor * swing_x, y + factor * swing_y) - level
        if excess >= 0:
            return factor - step * excess / (excess - last)
        last = excess
    return factor


@inner
def tilt_of(up: Vector) -> tuple[float, float]:
    """The tilt of a hull, from the vertical in its own axes."""
    level = math.hypot(up[0], up[1])
    per_level = math.atan2(level, up[2]) / max(level, 1e-300)
    return -up[0] * per_level, -up[1] * per_level


@inner
def _rotation_of(x: float, y: float) -> Matrix:
    return rotation_by((-y, x, 0.0))


@inner
def _energy(table: _Table, loading: _Loading, x: float, y: float) -> float:
    """V over ρg. The table's energy falls with the displacement at the rate of its level."""
    slope = math.hypot(x, y)
    per_tilt = math.sin(slope) / max(slope, 1e-300)
    up, hull = (-x * per_tilt, -y * per_tilt, math.cos(slope)), table.hull[0]
    energy = dot(up, loading.moment) - loading.slope[0] * x - loading.slope[1] * y
    for number in range(len(loading.couples)):
        couple = loading.couples[number]
        towards, pull = vector(couple.towards), vector(couple.pull)
        if couple.body == hull.body and couple.turns_with_hull and (couple.moment or dot(pull, pull)):
            heel = math.atan2(-dot(up, towards), up[2])
            _, work, _ = heeling_moment(couple.moment, pull[2], dot(pull, towards), heel)
            energy -= work / hull.weight_density
    column, across = _between_nodes(table, x)
    row, along = _between_nodes(table, y)
    for i in range(4):
        for j in range(4):
            if math.isnan(table.nodes[column + i, row + j, 0] + table.nodes[column + i, row + j, 1]):
                _find_node(table, column + i, row + j)
            value = table.nodes[column + i, row + j, 0] - loading.extra * table.nodes[column + i, row + j, 1]
            energy += across[i] * along[j] * value
    return float(energy)


@inner
def _between_nodes(table: _Table, tilt: float) -> tuple[int, tuple[float, float, float, float]]:
    """The first of the four nodes round a tilt, and their weights in the cubic through them."""
    place = min(max(_HALF + math.asinh(tilt / table.angle) / table.per_node, 1.0), 2 * _HALF - 2.0)
    t = place - math.floor(place)
    return int(place) - 1, (
        -t * (t - 1) * (t - 2) / 6,
        (t + 1) * (t - 1) * (t - 2) / 2,
        -(t + 1) * t * (t - 2) / 2,
        (t + 1) * t * (t - 1) / 6,
    )


@inner
def _find_node(table: _Table, column: int, row: int) -> None:
    """Newton's method on the level. The energy is least at the true level, so a rough one is enough."""
    x = table.angle * math.sinh((column - _HALF) * table.per_node)
    y = table.angle * math.sinh((row - _HALF) * table.per_node)
    rotation, hull = _rotation_of(x, y), table.hull[0]
    low, high, level = -hull.size / 2, hull.size / 2, 0.0
    wet = wet_part(table.blocks, hull.first, hull.end, rotation, level, hull.size)
    tolerance = 1e-3 * table.angle * table.volume
    while abs(wet.volume - table.volume) > tolerance and high - low > 1e-9 * hull.size:
        if wet.volume > table.volume:
            high = level
        else:
            low = level
        if wet.area > 0:
            level -= (wet.volume - table.volume) / wet.area
        if not low < level < high:
            level = (low + high) / 2
        wet = wet_part(table.blocks, hull.first, hull.end, rotation, level, hull.size)
    energy = wet.volume * (level - wet.centroid[2]) - table.volume * level
    for number in range(len(table.liquids)):
        frame = BodyFrame(rotation, ZERO, ZERO)
        of_liquid = add_liquid(table.liquids[number], table.blocks, frame, table.spare, table.unused)
        energy += of_liquid / hull.weight_density
    table.nodes[column, row, 0], table.nodes[column, row, 1] = energy, level
