"""Where the forces on some bodies balance, for many situations at once.

Newton's method runs along the eigenvectors of the stiffness, within the motions that the joints allow. Along
a direction that is unstable, or that nothing restores yet, the bodies take short steps the way they are
pushed. A step that overshoots is halved. So they come to rest where they would if they moved slowly.

Lengths are divided by the size of the hull, and moments by its size and its weight. All numbers are then of
the order of 1.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hydro.core.arrays import Booleans, Floats, Integers, Record, Records
from hydro.core.compiled import inner, kernel
from hydro.core.rigid_body import HEAVE, PITCH, ROLL, SURGE, SWAY, YAW, turn_about_z
from hydro.core.vectors import (
    about_z,
    diagonalise,
    factorise,
    matrix,
    plus,
    product,
    rotation_by,
    substitute,
    vector,
    vector_at,
)
from hydro.mechanics.connections import add_reactions, fill_constraints
from hydro.mechanics.frames import FRAME, MODES, set_frame
from hydro.mechanics.lines import PULL, Catenary
from hydro.mechanics.system import System, Tables, add_all, add_connection_stiffness, with_loads

# A body is tilted by `rotation`, and then yawed. Its tilts are about the yawed axes.
PLACE = np.dtype(
    [
        ("yaw", float),
        ("rotation", float, (3, 3)),
        ("position", float, 3),  # of the pivot, in water axes
        ("pivot", float, 3),  # in hull axes
        ("moved", float, MODES),  # the sum of the steps in each coordinate
        ("moments", float, 2),  # that are left about the yawed x and y axes (N·m)
        ("stiffness", float, (2, 2)),  # of those tilts, while the body's other coordinates stay balanced
    ]
)
OUTCOME = np.dtype([("status", int), ("body", int), ("energy", float)])
BALANCED, UNSETTLED, ADRIFT, SUNK, OVERTURNED = range(5)

NEUTRAL = 1e-6  # a stiffness that is less negative is round-off
_MOST_STEPS = 3000  # a hull on one taut rope may have to swing all round its anchor
_MOST_HALVINGS = 40
_FIRST_SHIFT = 0.25  # of the hull's size. It doubles while the bodies keep going
_MOST_YAW = math.radians(10)
_ROUGHLY_AFLOAT = 1e-3
_SEEKS_SADDLE = 16  # steps, in which the search for the nearest balance may go uphill
_LEAST_SHARE = 0.05  # of the largest force, for a soft direction to be followed
_FIXED = 1e30  # the stiffness of a direction that is left alone
_FAR, _MOST_SPIN = 1000, 6 * math.pi  # sizes of the hull, and radians
_BATCH = 64  # situations; fewer are not worth a thread


class Settling(NamedTuple):
    """size, weight: the scales (m, N). tolerance: of a scaled force.

    most_tilt: in one step (rad); short, so that no step leaps a range of stability.
    reach: how far (m) a body may go before it counts as lost.
    seeks_stable: whether to leave an unstable balance. Otherwise the nearest balance is taken.
    most_turn: how far (rad) it may tilt before it counts as lost. A steady couple would spin it on.
    """

    size: float
    weight: float
    tolerance: float
    most_tilt: float
    reach: float
    seeks_stable: bool
    most_turn: float = math.inf


def search_for(
    system: System, size: float, weight: float, tolerance: float, most_tilt: float, seeks_stable: bool
) -> Settling:
    lines = system.of_kind(Catenary)
    reach = _FAR * size + 5 * max((line.length for line in lines), default=0.0)
    return Settling(
        float(size), float(weight), float(tolerance), float(most_tilt), float(reach), seeks_stable
    )


def frames_of(places: Records) -> Records:
    """A `FRAME` for each `PLACE`."""
    frames = np.zeros(len(places), FRAME)
    frames["rotation"] = [turn_about_z(place["yaw"]) @ place["rotation"] for place in places]
    frames["position"], frames["pivot"] = places["position"], places["pivot"]
    return frames


@dataclass(frozen=True, eq=False)
class Rests:
    """Each has a row for each situation.

    places: a `PLACE` for each body. outcomes: an `OUTCOME`, whose `body` is the one that is lost.
    pulls: a `PULL` for each line. loads: the μ of each connection.
    """

    places: Records
    outcomes: Records
    pulls: Records
    loads: Floats


def settle(
    tables: Tables,
    places: Records,
    free: Booleans,
    search: Settling,
    point_forces: Records | None = None,
    couples: Records | None = None,
) -> Rests:
    """Move the `places`, shape (situation, body), until the `free` coordinates are balanced.

    point_forces, couples: a row of them for each situation, in place of those of the `tables`.
    """
    count = len(places)
    if point_forces is None:
        point_forces = tables.point_forces[None].repeat(count, axis=0)
    if couples is None:
        couples = tables.couples[None].repeat(count, axis=0)
    outcomes, pulls = np.zeros(count, OUTCOME), np.zeros((count, len(tables.lines)), PULL)
    loads = np.zeros((count, len(tables.connections), MODES))
    places["moved"] = 0.0

    def settle_batch(first: int) -> None:
        rows = slice(first, first + _BATCH)
        loading = point_forces[rows], couples[rows]
        _settle_each(tables, free, search, *loading, places[rows], outcomes[rows], pulls[rows], loads[rows])

    if count <= _BATCH:
        settle_batch(0)
    else:
        from hydro.core.threads import thread_pool  # a single situation does without its libraries

        with thread_pool() as pool:
            pool.map(settle_batch, range(0, count, _BATCH))
    return Rests(places, outcomes, pulls, loads)


class _Work(NamedTuple):
    """The arrays of one search. From `normal` on they are for the free coordinates alone, and scaled."""

    frames: Records
    before: Records  # the places from which the last step was taken
    forces: Floats
    stiffness: Floats
    gradients: Floats
    misfits: Floats
    reactions: Floats
    normal: Floats
    basis: Floats  # its first rows span the motions that the joints allow, if there are joints
    reduced: Floats
    symmetric: Floats
    vectors: Floats
    half: Floats
    residual: Floats
    closing: Floats  # the step that closes the joints
    last_closing: Floats
    amounts: Floats
    step: Floats
    probe: Floats  # the step with any climbing part turned downhill; the force along it shows an overshoot


@kernel
def _settle_each(
    tables: Tables,
    free: Booleans,
    search: Settling,
    point_forces: Records,
    couples: Records,
    places: Records,
    outcomes: Records,
    pulls: Records,
    loads: Floats,
) -> None:
    bodies, held = places.shape[1], 0
    for number in range(len(tables.connections)):
        held += tables.connections[number].held_count
    count = MODES * bodies
    squares, rows = np.zeros((7, count, count)), np.zeros((7, count))
    work = _Work(
        np.empty(bodies, FRAME),
        np.empty(bodies, PLACE),
        rows[0],
        squares[0],
        np.zeros((held, count)),
        np.zeros(held),
        np.zeros(held),
        squares[1],
        squares[2],
        squares[3],
        squares[4],
        squares[5],
        squares[6],
        rows[1],
        rows[2],
        rows[3],
        rows[4],
        rows[5],
        rows[6],
    )
    moving, heaving = np.empty(count, np.int64), np.empty(bodies, np.int64)
    moves = heaves = 0
    for index in range(count):
        if free[index]:
            moving[moves], moves = index, moves + 1
            if index % MODES == HEAVE:
                heaving[heaves], heaves = index, heaves + 1
    for i in range(len(places)):
        own = with_loads(tables, point_forces[i], couples[i])
        # A hull finds its level first. Far from that, its stiffness says nothing of the way it will tilt.
        first_stage = 0 if held == 0 and 0 < heaves < moves else 1
        for stage in range(first_stage, 2):  # one call serves both, so that it is compiled once
            coordinates = moving[:moves] if stage else heaving[:heaves]
            tolerance = search.tolerance if stage else _ROUGHLY_AFLOAT
            _search(own, places[i], coordinates, search, tolerance, outcomes[i], pulls[i], loads[i], work)
        for body in range(bodies):
            _record_tilts(places[i, body], MODES * body, free, search, work)


@inner
def _search(
    tables: Tables,
    places: Records,
    free: Integers,
    search: Settling,
    tolerance: float,
    outcome: Record,
    pulls: Records,
    loads: Floats,
    work: _Work,
) -> None:
    radius, push, share, halvings = _FIRST_SHIFT, 0.0, 1.0, 0
    is_limited, outcome.status = False, UNSETTLED
    last_closing = work.last_closing
    for iteration in range(_MOST_STEPS):
        outcome.energy, allowed = _evaluate(tables, places, free, search, pulls, loads, work)
        pushed_on = 0.0
        for i in range(len(free)):
            pushed_on += work.probe[i] * work.residual[i]
        if push > 0 and pushed_on < -push / 2 and halvings < _MOST_HALVINGS:
            share, halvings = share / 2, halvings + 1
            for body in range(len(places)):
                places[body] = work.before[body]
            _move(places, free, search.size, share, work.step, last_closing, work.forces)
            continue
        if is_limited and halvings == 0:
            radius *= 2
        else:
            radius = max(radius * share, _FIRST_SHIFT)
        if _is_lost(places, search, outcome):
            return
        may_climb = not search.seeks_stable and iteration < _SEEKS_SADDLE
        is_balanced, is_limited, push = _plan(free, allowed, search, tolerance, radius, may_climb, work)
        if is_balanced:
            outcome.status = BALANCED
            return
        for body in range(len(places)):
            work.before[body] = places[body]
        for i in range(len(free)):
            last_closing[i] = work.closing[i]
        share, halvings = 1.0, 0
        _move(places, free, search.size, share, work.step, last_closing, work.forces)


@inner
def _is_lost(places: Records, search: Settling, outcome: Record) -> bool:
    for body in range(len(places)):
        x, y, z = vector(places[body].moved)
        is_far = abs(z) > search.reach or x * x + y * y > search.reach**2
        if is_far or abs(places[body].moved[YAW]) > _MOST_SPIN:
            outcome.status = SUNK if z < -search.reach else ADRIFT
            outcome.body = body
            return True
        if math.hypot(places[body].moved[ROLL], places[body].moved[PITCH]) > search.most_turn:
            outcome.status, outcome.body = OVERTURNED, body
            return True
    return False


@inner
def _unit(index: int, size: float) -> float:
    return size if index % MODES < ROLL else 1.0


@inner
def _evaluate(
    tables: Tables,
    places: Records,
    free: Integers,
    search: Settling,
    pulls: Records,
    loads: Floats,
    work: _Work,
) -> tuple[float, int]:
    """Fill `work` up to its `closing`. Returns the energy, and how many motions the joints allow."""
    forces, stiffness, gradients = work.forces, work.stiffness, work.gradients
    for body in range(len(places)):
        place, frame = places[body], work.frames[body]
        set_frame(frame, product(about_z(place.yaw), matrix(place.rotation)), vector(place.position))
        for axis in range(3):
            frame.pivot[axis] = place.pivot[axis]
    for i in range(len(forces)):
        forces[i] = 0.0
        for j in range(len(forces)):
            stiffness[i, j] = 0.0
    energy = add_all(tables, work.frames, pulls, loads, forces, stiffness)
    _to_yawed_axes(places, forces)
    allowed = len(free)
    if len(gradients):
        fill_constraints(tables.connections, work.frames, gradients, work.misfits)
        for row in range(len(gradients)):
            _to_yawed_axes(places, gradients[row])
        allowed = _split_by_joints(free, search.size, work)
        add_reactions(tables.connections, work.reactions, loads)
    if len(tables.connections):
        add_connection_stiffness(tables, work.frames, loads, stiffness)
    for body in range(len(places)):
        if places[body].yaw != 0:
            _yaw_stiffness(stiffness, MODES * body + ROLL, places[body].yaw)
    for first in range(0, len(forces), MODES):  # the yawed axes turn under a moment that is left
        stiffness[first + ROLL, first + YAW] -= forces[first + PITCH]
        stiffness[first + PITCH, first + YAW] += forces[first + ROLL]
    for i in range(len(free)):
        work.residual[i] = forces[free[i]] * _unit(free[i], search.size) / (search.weight * search.size)
    return energy, allowed


@inner
def _to_yawed_axes(places: Records, values: Floats) -> None:
    for body in range(len(places)):
        if places[body].yaw != 0:
            cos, sin, roll = math.cos(places[body].yaw), math.sin(places[body].yaw), MODES * body + ROLL
            about_x, about_y = values[roll], values[roll + 1]
            values[roll], values[roll + 1] = cos * about_x + sin * about_y, cos * about_y - sin * about_x


@inner
def _yaw_stiffness(stiffness: Floats, roll: int, yaw: float) -> None:
    """Turn the columns and the rows of one body's tilts to its yawed axes."""
    cos, sin = math.cos(yaw), math.sin(yaw)
    for i in range(len(stiffness)):
        x, y = stiffness[i, roll], stiffness[i, roll + 1]
        stiffness[i, roll], stiffness[i, roll + 1] = cos * x + sin * y, cos * y - sin * x
    for i in range(len(stiffness)):
        x, y = stiffness[roll, i], stiffness[roll + 1, i]
        stiffness[roll, i], stiffness[roll + 1, i] = cos * x + sin * y, cos * y - sin * x


@inner
def _split_by_joints(free: Integers, size: float, work: _Work) -> int:
    """Find the allowed motions and the closing step, and take the reactions out of the forces.

    Joints that hold the same thing twice share it by least squares.
    """
    gradients, normal, count = work.gradients, work.normal, len(free)
    for i in range(count):
        work.closing[i] = 0.0
        for j in range(count):
            total = 0.0
            for row in range(len(gradients)):
                total += gradients[row, free[i]] * gradients[row, free[j]]
            normal[i, j] = total * _unit(free[i], size) * _unit(free[j], size)
    diagonalise(normal, count, work.vectors)
    largest, allowed = 1.0, 0
    for i in range(count):
        largest = max(largest, normal[i, i])
    for row in range(len(gradients)):
        work.reactions[row] = 0.0
    for i in range(count):
        direction = work.vectors[i]
        if normal[i, i] <= 1e-13 * largest:
            for j in range(count):
                work.basis[allowed, j] = direction[j]
            allowed += 1
            continue
        force = 0.0
        for j in range(count):
            force += direction[j] * _unit(free[j], size) * work.forces[free[j]]
        for row in range(len(gradients)):
            opens = 0.0
            for j in range(count):
                opens += gradients[row, free[j]] * _unit(free[j], size) * direction[j] / normal[i, i]
            work.reactions[row] += opens * force
            for j in range(count):
                work.closing[j] -= opens * work.misfits[row] * direction[j]
    for row in range(len(gradients)):
        for j in range(len(work.forces)):
            work.forces[j] -= gradients[row, j] * work.reactions[row]
    return allowed


@inner
def _congruent(rows: Floats, count: int, square: Floats, size: int, half: Floats) -> None:
    """Turn `square` into rows·square·rowsᵀ."""
    for i in range(count):
        for j in range(size):
            half[i, j] = 0.0
            for k in range(size):
                half[i, j] += rows[i, k] * square[k, j]
    for i in range(count):
        for j in range(count):
            square[i, j] = 0.0
            for k in range(size):
                square[i, j] += half[i, k] * rows[j, k]


@inner
def _plan(
    free: Integers,
    allowed: int,
    search: Settling,
    tolerance: float,
    radius: float,
    may_climb: bool,
    work: _Work,
) -> tuple[bool, bool, float]:
    """Fill `work.step`. Returns whether the bodies are balanced, whether the `radius` has cut the step, and
    the force along the probe. That force is zero for a step that must not be halved.
    """
    count, directions, amounts, reduced = len(free), work.normal, work.amounts, work.reduced
    stiffest = gap = 0.0
    for i in range(count):
        gap = max(gap, abs(work.closing[i]))
        for j in range(count):
            scale = _unit(free[i], search.size) * _unit(free[j], search.size) / (search.weight * search.size)
            reduced[i, j] = scale * work.stiffness[free[i], free[j]]
            work.residual[i] -= reduced[i, j] * work.closing[j]
            stiffest = max(stiffest, abs(reduced[i, j]))
    tolerance += 1e-14 * stiffest  # a stiff line's force is known only to the last digit of its length
    has_joints = len(work.gradients) > 0
    if has_joints:
        _congruent(work.basis, allowed, reduced, count, work.half)
    for i in range(allowed):
        for j in range(allowed):
            work.symmetric[i, j] = (reduced[i, j] + reduced[j, i]) / 2
    diagonalise(work.symmetric, allowed, work.vectors)
    _congruent(work.vectors, allowed, reduced, allowed, work.half)
    largest = 0.0
    for i in range(allowed):
        amounts[i] = 0.0
        for j in range(count):
            if has_joints:
                directions[i, j] = 0.0
                for k in range(allowed):
                    directions[i, j] += work.vectors[i, k] * work.basis[k, j]
            else:
                directions[i, j] = work.vectors[i, j]
            amounts[i] += directions[i, j] * work.residual[j]
        largest = max(largest, abs(amounts[i]))
    is_balanced, is_limited, escapes = largest <= tolerance and gap <= search.tolerance, False, False
    for i in range(allowed):
        force, stiffness = abs(amounts[i]), _stiffness_along(reduced, work.symmetric, allowed, i)
        longest, is_shift = _longest_step(directions[i], free, search.most_tilt, radius)
        # While other forces are large, a neutral direction shows a force and a stiffness that are not real.
        is_doubtful = abs(stiffness) < largest and force < _LEAST_SHARE * largest
        if force > tolerance and not is_doubtful:
            if stiffness * longest < force and not (may_climb and stiffness * longest < -force):
                reduced[i, i], is_limited = force / longest, is_limited or is_shift
        elif stiffness < -NEUTRAL and search.seeks_stable and not is_doubtful:
            amounts[i], reduced[i, i] = _FIXED * longest * _positive_way(directions[i], free), _FIXED
            is_balanced, escapes = False, True
        else:
            reduced[i, i] = _FIXED
    factorise(reduced, allowed)
    substitute(reduced, allowed, amounts)
    push = 0.0
    for j in range(count):
        work.step[j] = work.probe[j] = 0.0
        for i in range(allowed):
            work.step[j] += amounts[i] * directions[i, j]
            work.probe[j] += math.copysign(1.0, reduced[i, i]) * amounts[i] * directions[i, j]
        push += work.probe[j] * work.residual[j]
    if escapes:
        push = 0.0
    return is_balanced, is_limited, push


@inner
def _stiffness_along(reduced: Floats, symmetric: Floats, count: int, i: int) -> float:
    """A force that turns with a body makes the stiffness unsymmetric. A direction that is unstable by itself
    may then be stable, once the stable directions have given way to it.
    """
    relaxed = symmetric[i, i]
    for j in range(count):
        if symmetric[i, i] < 0 and symmetric[j, j] > NEUTRAL:
            relaxed -= reduced[i, j] * reduced[j, i] / symmetric[j, j]
    if relaxed > NEUTRAL and symmetric[i, i] < 0:
        return float(relaxed)
    return float(reduced[i, i])


@inner
def _longest_step(direction: Floats, free: Integers, most_tilt: float, radius: float) -> tuple[float, bool]:
    """The longest step along a unit `direction`, and whether the `radius` of the shifts sets it."""
    longest, is_shift = np.inf, False
    for j in range(len(free)):
        mode = free[j] % MODES
        if mode < ROLL:
            limit = radius
        elif mode == YAW:
            limit = _MOST_YAW
        else:
            limit = most_tilt
        if longest * abs(direction[j]) > limit:
            longest, is_shift = limit / abs(direction[j]), mode < ROLL
    return longest, is_shift


@inner
def _positive_way(direction: Floats, free: Integers) -> float:
    """The sign that makes the largest turn positive, so that a hull which can loll either way heels."""
    largest = 1e-9
    for j in range(len(free)):
        if free[j] % MODES >= ROLL and abs(direction[j]) > abs(largest):
            largest = direction[j]
    return math.copysign(1.0, largest)


@inner
def _move(
    places: Records, free: Integers, size: float, share: float, step: Floats, closing: Floats, whole: Floats
) -> None:
    for index in range(len(whole)):
        whole[index] = 0.0
    for i in range(len(free)):
        whole[free[i]] = (share * step[i] + closing[i]) * _unit(free[i], size)
    for body in range(len(places)):
        place, (roll, pitch, yaw) = places[body], vector_at(whole, MODES * body + ROLL)
        rotation = product(rotation_by((roll, pitch, 0.0)), matrix(place.rotation))
        set_frame(place, rotation, plus(vector(place.position), vector_at(whole, MODES * body)))
        place.yaw += yaw
        for mode in range(MODES):
            place.moved[mode] += whole[MODES * body + mode]


@inner
def _record_tilts(place: Record, first: int, free: Booleans, search: Settling, work: _Work) -> None:
    """Eliminate the body's other coordinates from its stiffness. One that nothing restores is left out."""
    stiffness = work.stiffness
    for mode in (HEAVE, SURGE, SWAY, YAW):
        pivot = first + mode
        least = 1e-10 * search.weight * search.size / _unit(mode, search.size) ** 2
        if (mode == HEAVE or free[pivot]) and stiffness[pivot, pivot] > least:
            for row in range(first, first + MODES):
                if row != pivot:
                    factor = stiffness[row, pivot] / stiffness[pivot, pivot]
                    for column in range(first, first + MODES):
                        stiffness[row, column] -= factor * stiffness[pivot, column]
    for i in range(2):
        place.moments[i] = work.forces[first + ROLL + i]
        for j in range(2):
            place.stiffness[i, j] = stiffness[first + ROLL + i, first + ROLL + j]
