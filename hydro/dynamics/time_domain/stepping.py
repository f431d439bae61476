"""The compiled equation of motion of any number of bodies, and its steps in time.

A verdict tries millions of steps, which neither NumPy's cost per call nor SciPy's integrators can bear.

The state holds, in this order:

- the motion in each mode. For a body that is the shift of its centre of gravity and its rotation vector, both
  from rest and along the water axes;
- the speed in each mode, with the angular velocity along the same axes;
- the slow yaw of each body;
- the states of the water's memory.

The water's linear forces hold for a hull at its heading of rest. So they act along axes that follow its slow
yaw. Axes that followed every swing would add a part of the drift force without the rest of it.
"""

import math
from typing import NamedTuple

import numpy as np

from hydro.core.arrays import Floats, Integers, Records
from hydro.core.compiled import inner, kernel
from hydro.core.rigid_body import HEAVE, ROLL
from hydro.core.vectors import (
    Matrix,
    Vector,
    accumulate,
    cross,
    dot,
    factorise,
    matrix,
    minus,
    plus,
    product,
    rotation_by,
    scaled,
    substitute,
    transposed,
    turn_rate,
    turned,
    turned_back,
    vector,
)
from hydro.dynamics.time_domain.pressure import Indices, Scratch, Skins, WaveSeries, pressure_on
from hydro.mechanics.buoyancy import add_buoyancy
from hydro.mechanics.connections import add_carried, fill_constraints, opening_rate, pair_dot, row_of, times
from hydro.mechanics.frames import MODES, frame_of, set_frame
from hydro.mechanics.system import Tables, add_dry

# The columns of the signals that drive a run. After the force in each mode come those of each hull's water.
TILT, LOADS, WIND, FORCES = range(4)
PER_JOINT = MODES + 1  # columns of the record: its load, and the power of its damper

STABLE_STEP = 2.0  # times the fastest rate; the method is stable up to about 2.6
_AHEAD, _WEIGHTS = (0.0, 0.5, 0.5, 1.0), (1 / 6, 1 / 3, 1 / 3, 1 / 6)  # of the four stages of a step
_NEARBY = 1e-4  # of a step: the time over which a joint's rate is differenced

# Vectors and matrices are along the water axes at rest, and about the centre of gravity.
BODY = np.dtype(
    [
        ("first", int),  # mode
        ("mass", float),
        ("moment", float, 3),  # of the mass, which people aboard give it
        ("inertia", float, (3, 3)),
        ("rotation", float, (3, 3)),
        ("position", float, 3),
        ("pivot", float, 3),
        ("heading", float),
        ("follows_in", float),  # the time (s) in which the slow yaw follows the yaw
        ("can_capsize", int),
    ]
)
CLOCK = np.dtype(
    [(name, int) for name in ("index", "part", "parts", "stage", "is_begun")]
    + [("step", float), ("time", float)]
)


class Dynamics(NamedTuple):
    """The equation of motion, apart from the forces of `mechanics`. Modes are along each body's slow axes.

    free: the modes that can move. mass: all but that of the rigid bodies.
    starts, columns, values: a compressed sparse matrix. From the motions, the speeds and the water's states,
        it gives the linear forces and then the rates of those states.
    mobility: the acceleration of each mode under its own unit force, at rest.
    tilt_input: how a sump's tilt drives the states.
    independent: the combinations of what the joints hold that hold nothing twice.
    fastest: the largest rate (1/s).
    """

    bodies: Records
    free: Integers
    mass: Floats
    starts: Indices
    columns: Indices
    values: Floats
    quadratic: Floats
    mobility: Floats
    tilt_input: Floats
    independent: Floats
    fastest: float


class WetSkins(NamedTuple):
    """Without any skin, the hulls have the buoyancy of still water. `scratch` belongs to one run."""

    skins: Skins
    waves: WaveSeries
    scratch: Scratch


class Work(NamedTuple):
    """The arrays of one run. It can be paused at any stage, for a `control` force to be set.

    states: rows of the size of the state. modal: rows with a number for each mode. rigid: the same for each
    rigid mode. held: the same for each thing that the joints hold.
    """

    clock: Records
    states: Floats
    modal: Floats
    rigid: Floats
    held: Floats
    signal: Floats
    frames: Records
    turns: Floats  # of each body from rest, and the cosine and sine of its slow heading
    pulls: Records
    loads: Floats
    factors: Floats  # of the mass matrix
    raw_gradients: Floats
    gradients: Floats
    responses: Floats  # the accelerations that a unit of each reaction gives
    schur: Floats
    unused: Floats


# The rows of `Work.states`, `Work.modal`, `Work.rigid` and `Work.held`.
STATE, TRIAL, RATE, TOTAL, HALFWAY, LINEAR = 0, 1, 2, 3, 4, 5
CONTROL, STATIC, FORCE, SOLVED = range(4)
PUSHES, SPEEDS = range(2)
MISFITS, REACTIONS = range(2)


@kernel
def march(
    dynamics: Dynamics,
    tables: Tables,
    water: WetSkins,
    work: Work,
    time: Floats,
    signals: Floats,
    record: Floats,
    least_upright: float,
    pauses: bool,
) -> bool:
    """Advance the state by the Runge-Kutta-Nyström method, and fill a row of `record` at each time.

    signals: at the start, the middle and the end of each step, shape (step, 3, column).
    least_upright: the cosine of a deck's inclination at which the run ends early.
    pauses: whether to return before the forces of each stage are summed. Returns whether the run is over.
    """
    clock, states = work.clock[0], work.states
    size, count = states.shape[1], len(dynamics.quadratic)
    while True:
        stage = clock.stage
        if not clock.is_begun:
            _begin_stage(dynamics, work, time, signals)
            if stage != 2:  # the two stages in the middle share one position, and so one sum of the pressure
                _place_bodies(dynamics, tables, work, HALFWAY if stage == 1 else TRIAL, stage == 0)
                _sum_static_forces(dynamics, tables, water, work, HALFWAY if stage == 1 else TRIAL)
            if pauses:
                clock.is_begun = 1
                return False
        clock.is_begun = 0
        _find_rates(dynamics, tables, work)
        if stage == 0:
            for number in range(len(tables.lines)):
                if work.pulls[number].largest >= tables.lines[number].breaking_load:
                    work.pulls[number].is_broken = 1
        if stage == 0 and clock.part == 0:
            upright = _write_record(dynamics, tables, work, record, clock.index)
            if clock.index == len(time) - 1 or not upright >= least_upright:
                return True
            step, fastest = time[clock.index + 1] - time[clock.index], dynamics.fastest
            for mode in range(count):
                speed = abs(states[LINEAR, count + mode]) + step * abs(work.modal[FORCE, mode])
                fastest = max(fastest, 4 * dynamics.quadratic[mode] * dynamics.mobility[mode] * speed)
            clock.parts = max(math.ceil(step * fastest / STABLE_STEP), 1)
            clock.step = step / clock.parts
        for i in range(size):
            states[TOTAL, i] = _WEIGHTS[stage] * states[RATE, i] + (states[TOTAL, i] if stage else 0.0)
        clock.stage = (stage + 1) % 4
        if stage == 3:
            _end_step(dynamics, work)


@inner
def _begin_stage(dynamics: Dynamics, work: Work, time: Floats, signals: Floats) -> None:
    """Find the time, the signals and the trial state."""
    clock, states, count = work.clock[0], work.states, len(dynamics.quadratic)
    index, t = clock.index, (clock.part + _AHEAD[clock.stage]) / clock.parts
    if index == len(signals):
        index, t = index - 1, 1.0
    clock.time = time[index] + t * (time[index + 1] - time[index])
    at_start, at_middle, at_end = (1 - 2 * t) * (1 - t), 4 * t * (1 - t), (2 * t - 1) * t
    for i in range(len(work.signal)):
        ends = at_start * signals[index, 0, i] + at_end * signals[index, 2, i]
        work.signal[i] = ends + at_middle * signals[index, 1, i]
    ahead = _AHEAD[clock.stage] * clock.step
    for i in range(states.shape[1]):
        states[TRIAL, i] = states[STATE, i] + ahead * states[RATE, i]
    if clock.stage == 1:
        # Midway between the positions that the two middle stages of the classical method would have.
        _find_motion_rates(dynamics, states, HALFWAY)
        for i in range(count):
            states[HALFWAY, i] = states[STATE, i] + ahead * (states[RATE, i] + states[HALFWAY, i]) / 2


@inner
def _end_step(dynamics: Dynamics, work: Work) -> None:
    clock, states = work.clock[0], work.states
    for i in range(states.shape[1]):
        states[STATE, i] += clock.step * states[TOTAL, i]
    for body in range(len(dynamics.bodies)):
        first = dynamics.bodies[body].first + ROLL
        turn = _at(states, STATE, first)
        angle = math.sqrt(dot(turn, turn))
        if angle > math.pi:  # the same rotation the short way round, far from where its rate has no bound
            _set(states, STATE, first, scaled(1 - 2 * math.pi / angle, turn))
    clock.part += 1
    if clock.part == clock.parts:
        clock.index, clock.part = clock.index + 1, 0


@inner
def _at(rows: Floats, row: int, first: int) -> Vector:
    return rows[row, first], rows[row, first + 1], rows[row, first + 2]


@inner
def _set(rows: Floats, row: int, first: int, a: Vector) -> None:
    rows[row, first], rows[row, first + 1], rows[row, first + 2] = a


@inner
def _turn_of(turns: Floats, body: int) -> Matrix:
    return _at(turns, body, 0), _at(turns, body, 3), _at(turns, body, 6)


@inner
def _slow_axes(turns: Floats, body: int) -> Matrix:
    """From a body's slow axes to the water axes."""
    cos, sin = turns[body, 9], turns[body, 10]
    return (cos, -sin, 0.0), (sin, cos, 0.0), (0.0, 0.0, 1.0)


@inner
def _find_motion_rates(dynamics: Dynamics, states: Floats, row: int) -> None:
    count = len(dynamics.quadratic)
    for mode in range(count):
        states[row, mode] = states[TRIAL, count + mode]
    for body in range(len(dynamics.bodies)):
        first = dynamics.bodies[body].first + ROLL
        _set(states, row, first, turn_rate(_at(states, TRIAL, first), _at(states, TRIAL, count + first)))


@inner
def _set_frames(dynamics: Dynamics, work: Work, row: int) -> None:
    states, count = work.states, len(dynamics.quadratic)
    for number in range(len(dynamics.bodies)):
        body = dynamics.bodies[number]
        turn = rotation_by(_at(states, row, body.first + ROLL))
        position = plus(vector(body.position), _at(states, row, body.first))
        set_frame(work.frames[number], product(turn, matrix(body.rotation)), position)
        for i in range(3):
            _set(work.turns, number, 3 * i, turn[i])
        heading = body.heading + states[TRIAL, 2 * count + number]
        work.turns[number, 9], work.turns[number, 10] = math.cos(heading), math.sin(heading)


@inner
def _place_bodies(dynamics: Dynamics, tables: Tables, work: Work, row: int, closes_joints: bool) -> None:
    """Find the frames, the mass matrix and the joints' gradients at the motions in that row of the states."""
    _set_frames(dynamics, work, row)
    factors, free, count = work.factors, dynamics.free, len(dynamics.quadratic)
    for i in range(count):
        for j in range(count):
            factors[i, j] = dynamics.mass[i, j]
    for number in range(len(dynamics.bodies)):
        body, turn = (
            dynamics.bodies[number],
            product(transposed(_slow_axes(work.turns, number)), _turn_of(work.turns, number)),
        )
        inertia, (x, y, z) = (
            product(product(turn, matrix(body.inertia)), transposed(turn)),
            turned(turn, vector(body.moment)),
        )
        coupling, first = ((0.0, z, -y), (-z, 0.0, x), (y, -x, 0.0)), body.first
        for i in range(3):
            factors[first + i, first + i] += body.mass
            for j in range(3):
                factors[first + 3 + i, first + 3 + j] += inertia[i][j]
                factors[first + i, first + 3 + j] += coupling[i][j]
                factors[first + 3 + j, first + i] += coupling[i][j]
    for i in range(len(free) if len(free) < count else 0):
        for j in range(len(free)):
            factors[i, j] = factors[free[i], free[j]]
    factorise(factors, len(free))
    if len(dynamics.independent):
        _prepare_joints(dynamics, tables, work)
        if closes_joints:
            _close_joints(dynamics, tables, work)


@inner
def _prepare_joints(dynamics: Dynamics, tables: Tables, work: Work) -> None:
    independent, gradients, responses, free = (
        dynamics.independent,
        work.gradients,
        work.responses,
        dynamics.free,
    )
    fill_constraints(tables.connections, work.frames, work.raw_gradients, work.held[MISFITS])
    for row in range(len(independent)):
        for i in range(work.rigid.shape[1]):
            total = 0.0
            for raw in range(independent.shape[1]):
                total += independent[row, raw] * work.raw_gradients[raw, i]
            work.rigid[PUSHES, i] = total
        for mode in range(gradients.shape[1]):
            gradients[row, mode] = 0.0
        _add_pushes(dynamics, work, gradients, row)
        for i in range(len(free)):
            responses[row, i] = gradients[row, free[i]]
        substitute(work.factors, len(free), responses[row])
        for other in range(row + 1):
            total = 0.0
            for i in range(len(free)):
                total += gradients[other, free[i]] * responses[row, i]
            work.schur[row, other] = work.schur[other, row] = total
    factorise(work.schur, len(independent))


@inner
def _add_pushes(dynamics: Dynamics, work: Work, rows: Floats, row: int) -> None:
    """Add the `PUSHES`, which are along the water axes, to a row of modes."""
    for number in range(len(dynamics.bodies)):
        axes, first = _slow_axes(work.turns, number), dynamics.bodies[number].first
        for part in (0, ROLL):
            push = turned_back(axes, _at(work.rigid, PUSHES, MODES * number + part))
            _set(rows, row, first + part, plus(_at(rows, row, first + part), push))


@inner
def _turn_modes(dynamics: Dynamics, work: Work, rows: Floats, row: int, offset: int, to_water: bool) -> None:
    """Turn the rigid modes in a row from the water axes to the slow ones, or back."""
    for number in range(len(dynamics.bodies)):
        axes = _slow_axes(work.turns, number)
        axes = axes if to_water else transposed(axes)
        for part in (0, ROLL):
            first = offset + dynamics.bodies[number].first + part
            _set(rows, row, first, turned(axes, _at(rows, row, first)))


@inner
def _remove_misfits(dynamics: Dynamics, work: Work, row: int) -> None:
    """Change a row of modes so that the joints are kept, in the way that costs the least kinetic energy.

    The row changes what the joints hold at the rate of its gradients, on top of the `MISFITS`.
    """
    independent, held, modal = dynamics.independent, work.held, work.modal
    for i in range(len(independent)):
        total = 0.0
        for raw in range(independent.shape[1]):
            total += independent[i, raw] * held[MISFITS, raw]
        for mode in range(modal.shape[1]):
            total += work.gradients[i, mode] * modal[row, mode]
        held[REACTIONS, i] = total
    substitute(work.schur, len(independent), held[REACTIONS])
    for i in range(len(independent)):
        for j in range(len(dynamics.free)):
            modal[row, dynamics.free[j]] -= work.responses[i, j] * held[REACTIONS, i]


@inner
def _close_joints(dynamics: Dynamics, tables: Tables, work: Work) -> None:
    """Take out the little by which the last step has opened the joints, and their speed of opening."""
    states, modal, count = work.states, work.modal, len(dynamics.quadratic)
    for mode in range(count):
        modal[SOLVED, mode] = 0.0
    _remove_misfits(dynamics, work, SOLVED)
    _turn_modes(dynamics, work, modal, SOLVED, 0, True)
    for number in range(len(dynamics.bodies)):
        first = dynamics.bodies[number].first + ROLL
        _set(modal, SOLVED, first, turn_rate(_at(states, STATE, first), _at(modal, SOLVED, first)))
    for mode in range(count):
        states[STATE, mode] = states[TRIAL, mode] = states[STATE, mode] + modal[SOLVED, mode]
        modal[SOLVED, mode] = states[STATE, count + mode]
    for raw in range(work.held.shape[1]):
        work.held[MISFITS, raw] = 0.0
    _turn_modes(dynamics, work, modal, SOLVED, 0, False)
    _remove_misfits(dynamics, work, SOLVED)
    _turn_modes(dynamics, work, modal, SOLVED, 0, True)
    for mode in range(count):
        states[STATE, count + mode] = states[TRIAL, count + mode] = modal[SOLVED, mode]
    _set_frames(dynamics, work, TRIAL)


@inner
def _sum_static_forces(dynamics: Dynamics, tables: Tables, water: WetSkins, work: Work, row: int) -> None:
    """All that depends on the position and the time alone."""
    signal, pushes, states, count = work.signal, work.rigid[PUSHES], work.states, len(dynamics.quadratic)
    for i in range(len(pushes)):
        pushes[i] = 0.0
    add_dry(
        tables, work.frames, (1.0, signal[LOADS], signal[WIND]), work.pulls, work.loads, pushes, work.unused
    )
    width = (len(signal) - FORCES - count) // max(len(tables.hulls), 1)
    for number in range(len(tables.hulls)):
        hull = tables.hulls[number]
        if len(water.skins.heights) == 0:
            add_buoyancy(hull, tables.blocks, frame_of(work.frames, hull.body), pushes, work.unused)
            continue
        heave, first = states[row, dynamics.bodies[hull.body].first + HEAVE], FORCES + count + number * width
        turn = _turn_of(work.turns, hull.body)
        lift, moment = pressure_on(
            water.skins, water.waves, number, signal, first, heave, turn, water.scratch
        )
        pushes[MODES * hull.body + HEAVE] += hull.weight_density * lift
        accumulate(pushes, MODES * hull.body + ROLL, scaled(hull.weight_density, moment))
    for mode in range(count):
        work.modal[STATIC, mode], states[LINEAR, mode] = signal[FORCES + mode], states[row, mode]
    _add_pushes(dynamics, work, work.modal, STATIC)
    _turn_modes(dynamics, work, states, LINEAR, 0, False)


@inner
def _find_rates(dynamics: Dynamics, tables: Tables, work: Work) -> None:
    """Fill the `RATE` of the `TRIAL` state. The row `FORCE` ends as the accelerations along the slow axes."""
    states, modal, free = work.states, work.modal, dynamics.free
    count, starts, columns, values = (
        len(dynamics.quadratic),
        dynamics.starts,
        dynamics.columns,
        dynamics.values,
    )
    memory = 2 * count + len(dynamics.bodies)
    for i in range(count, states.shape[1]):
        states[LINEAR, i] = states[TRIAL, i]
    _turn_modes(dynamics, work, states, LINEAR, count, False)
    for row in range(len(starts) - 1):
        total = 0.0
        for entry in range(starts[row], starts[row + 1]):
            total += values[entry] * states[LINEAR, columns[entry]]
        if row < count:
            speed = states[LINEAR, count + row]
            modal[FORCE, row] = total + modal[STATIC, row] - dynamics.quadratic[row] * speed * abs(speed)
        else:
            states[RATE, memory + row - count] = total + dynamics.tilt_input[row - count] * work.signal[TILT]
    for mode in range(count):
        modal[SOLVED, mode] = modal[CONTROL, mode]
    _turn_modes(dynamics, work, modal, SOLVED, 0, False)
    for number in range(len(dynamics.bodies)):
        states[RATE, 2 * count + number] = _add_inertial_forces(dynamics, work, number)
    if len(tables.connections):
        _add_joint_dampers(dynamics, tables, work)
    for i in range(len(free)):
        modal[SOLVED, i] = modal[SOLVED, free[i]] + modal[FORCE, free[i]]
    substitute(work.factors, len(free), modal[SOLVED])
    for mode in range(count):
        modal[FORCE, mode] = 0.0
    for i in range(len(free)):
        modal[FORCE, free[i]] = modal[SOLVED, i]
    if len(dynamics.independent):
        _remove_misfits(dynamics, work, FORCE)
    for mode in range(count):
        states[RATE, count + mode] = modal[FORCE, mode]
    _turn_modes(dynamics, work, states, RATE, count, True)
    _find_motion_rates(dynamics, states, RATE)


@inner
def _add_inertial_forces(dynamics: Dynamics, work: Work, number: int) -> float:
    """The gyroscopic terms of one body and of its added mass. Returns the slow yaw's rate."""
    body, states, modal, count = dynamics.bodies[number], work.states, work.modal, len(dynamics.quadratic)
    first, turn = (
        body.first,
        product(transposed(_slow_axes(work.turns, number)), _turn_of(work.turns, number)),
    )
    speed, spin = _at(states, LINEAR, count + first), _at(states, LINEAR, count + first + ROLL)
    momentum = turned(turn, turned(matrix(body.inertia), turned_back(turn, spin)))
    swing = cross(spin, cross(spin, turned(turn, vector(body.moment))))
    _set(modal, FORCE, first, minus(_at(modal, FORCE, first), swing))
    _set(modal, FORCE, first + ROLL, minus(_at(modal, FORCE, first + ROLL), cross(spin, momentum)))
    # For an upright hull this is the sine of the angle by which the slow yaw lags. Upside down it fades.
    sine, cosine = turn[1][0] - turn[0][1], turn[0][0] + turn[1][1]
    rate = (sine * math.cos(body.heading) + cosine * math.sin(body.heading)) / (2 * body.follows_in)
    mass = dynamics.mass
    for mode in range(count):
        turning = mass[mode, first + 1] * speed[0] - mass[mode, first] * speed[1]
        turning += mass[mode, first + ROLL + 1] * spin[0] - mass[mode, first + ROLL] * spin[1]
        modal[FORCE, mode] += rate * turning
    return float(rate)


@inner
def _add_joint_dampers(dynamics: Dynamics, tables: Tables, work: Work) -> None:
    """Also makes the `MISFITS` the rate at which the joints would open without any acceleration."""
    speeds, pushes, count, raw = work.rigid[SPEEDS], work.rigid[PUSHES], len(dynamics.quadratic), 0
    for number in range(len(dynamics.bodies)):
        for mode in range(MODES):
            speeds[MODES * number + mode] = work.states[TRIAL, count + dynamics.bodies[number].first + mode]
            pushes[MODES * number + mode] = 0.0
    nearby = _NEARBY * work.clock[0].step
    for number in range(len(tables.connections)):
        joint = tables.connections[number]
        if joint.has_damper:
            add_carried(
                joint,
                work.frames,
                times(joint.damping, opening_rate(joint, work.frames, speeds, 0.0)),
                -1.0,
                pushes,
            )
        if joint.held_count:
            later, earlier = (
                opening_rate(joint, work.frames, speeds, nearby),
                opening_rate(joint, work.frames, speeds, -nearby),
            )
            for own in range(joint.held_count):
                held = row_of(joint.held_rows, own)
                work.held[MISFITS, raw] = (pair_dot(held, later) - pair_dot(held, earlier)) / (2 * nearby)
                raw += 1
    _add_pushes(dynamics, work, work.modal, FORCE)


@inner
def _write_record(dynamics: Dynamics, tables: Tables, work: Work, record: Floats, index: int) -> float:
    """Write a row of the columns that `cummins.Run` names. Returns the cosine of the steepest deck."""
    states, count, bodies = work.states, len(dynamics.quadratic), len(dynamics.bodies)
    upright = 1.0
    for mode in range(count):
        record[index, mode] = states[STATE, mode]
        total = 0.0
        for entry in range(dynamics.starts[mode], dynamics.starts[mode + 1]):
            if dynamics.columns[entry] >= 2 * count:
                total -= dynamics.values[entry] * states[STATE, dynamics.columns[entry]]
        record[index, count + mode] = total
    for number in range(bodies):
        body, up = dynamics.bodies[number], matrix(work.frames[number].rotation)[2]
        record[index, 2 * count + number] = math.atan2(math.hypot(up[0], up[1]), up[2])
        if body.can_capsize and not up[2] >= upright:
            upright = up[2]
    column = 2 * count + bodies
    for number in range(len(tables.lines)):
        record[index, column], record[index, column + 1] = (
            work.pulls[number].tension,
            work.pulls[number].largest,
        )
        column += 2
    raw = 0
    for number in range(len(tables.connections)):
        joint = tables.connections[number]
        rate = opening_rate(joint, work.frames, work.rigid[SPEEDS], 0.0)
        damper = times(joint.damping, rate)
        for i in range(3):
            record[index, column + i] = -work.loads[number, i] - damper[0][i]
            record[index, column + 3 + i] = -work.loads[number, 3 + i] - damper[1][i]
        record[index, column + MODES] = pair_dot(rate, damper)
        for own in range(joint.held_count):
            for row in range(len(dynamics.independent)):
                reaction = dynamics.independent[row, raw] * work.held[REACTIONS, row]
                for mode in range(MODES):
                    record[index, column + mode] -= joint.held_rows[own, mode] * reaction
            raw += 1
        column += PER_JOINT
    return float(upright)
