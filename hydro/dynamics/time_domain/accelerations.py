"""The compiled equation of motion: the accelerations at one stage of a step, with the joints kept closed."""

import math

from hydro.core.arrays import Floats, Integers, Records
from hydro.core.compiled import inner
from hydro.core.rigid_body import HEAVE, ROLL
from hydro.core.vectors import (
    accumulate,
    cross,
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
    vector_at,
)
from hydro.dynamics.time_domain.memory import Memory, follow_stage
from hydro.dynamics.time_domain.pressure import PLANE, pressure_on
from hydro.dynamics.time_domain.state import (
    CONTROL,
    FORCE,
    FORCES,
    LINEAR,
    LOADS,
    MISFITS,
    PLACED,
    PUSHES,
    RATE,
    REACTIONS,
    SLOW_COSINE,
    SLOW_SINE,
    SOLVED,
    SPEEDS,
    STATE,
    STATIC,
    SUMMED,
    TRIAL,
    WIND,
    Dynamics,
    WetFacets,
    Work,
    put_vector,
    slow_axes,
    turn_modes,
    turn_of,
    vector_in,
)
from hydro.mechanics.buoyancy import add_buoyancy
from hydro.mechanics.connections import add_carried, fill_constraints, opening_rate, pair_dot, row_of, times
from hydro.mechanics.frames import MODES, frame_of, set_frame
from hydro.mechanics.system import Tables, add_dry

_NEARBY = 1e-4  # of a step: the time over which a joint's rate is differenced


@inner
def _set_frames(bodies: Records, states: Floats, count: int, frames: Records, turns: Floats) -> None:
    for number in range(len(bodies)):
        body = bodies[number]
        turn = rotation_by(vector_in(states, PLACED, body.first + ROLL))
        position = plus(vector(body.position), vector_in(states, PLACED, body.first))
        set_frame(frames[number], product(turn, matrix(body.rotation)), position)
        for i in range(3):
            put_vector(turns, number, 3 * i, turn[i])
        heading = body.heading + states[TRIAL, 2 * count + number]
        turns[number, SLOW_COSINE], turns[number, SLOW_SINE] = math.cos(heading), math.sin(heading)


@inner
def place_bodies(dynamics: Dynamics, tables: Tables, work: Work, closes_joints: bool) -> None:
    """Find the frames, the mass matrix and the joints' gradients at the `PLACED` motions."""
    _set_frames(dynamics.bodies, work.states, len(dynamics.mass), work.frames, work.turns)
    factors, free, count = work.factors, dynamics.free, len(dynamics.quadratic)
    for i in range(count):
        for j in range(count):
            factors[i, j] = dynamics.mass[i, j]
    for number in range(len(dynamics.bodies)):
        body = dynamics.bodies[number]
        turn = product(transposed(slow_axes(work.turns, number)), turn_of(work.turns, number))
        inertia = product(product(turn, matrix(body.inertia)), transposed(turn))
        x, y, z = turned(turn, vector(body.moment))
        coupling, first = ((0.0, z, -y), (-z, 0.0, x), (y, -x, 0.0)), body.first
        for i in range(3):
            factors[first + i, first + i] += body.mass
            for j in range(3):
                factors[first + 3 + i, first + 3 + j] += inertia[i][j]
                factors[first + i, first + 3 + j] += coupling[i][j]
                factors[first + 3 + j, first + i] += coupling[i][j]
    if len(free) < count:
        for i in range(len(free)):
            for j in range(len(free)):
                factors[i, j] = factors[free[i], free[j]]
    factorise(factors, len(free))
    if len(dynamics.independent):
        _prepare_joints(dynamics, tables, work)
        if closes_joints:
            _close_joints(dynamics, tables, work)


@inner
def _prepare_joints(dynamics: Dynamics, tables: Tables, work: Work) -> None:
    independent = dynamics.independent
    gradients = work.gradients
    responses = work.responses
    free = dynamics.free
    fill_constraints(tables.connections, work.frames, work.raw_gradients, work.held[MISFITS])
    for row in range(len(independent)):
        for i in range(work.rigid.shape[1]):
            total = 0.0
            for raw in range(independent.shape[1]):
                total += independent[row, raw] * work.raw_gradients[raw, i]
            work.rigid[PUSHES, i] = total
        for mode in range(gradients.shape[1]):
            gradients[row, mode] = 0.0
        _add_pushes(dynamics.bodies, work.turns, work.rigid[PUSHES], gradients, row)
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
def _add_pushes(bodies: Records, turns: Floats, pushes: Floats, rows: Floats, row: int) -> None:
    """Add the `pushes`, which are along the water axes, to a row of modes."""
    for number in range(len(bodies)):
        axes, first = slow_axes(turns, number), bodies[number].first
        for part in (0, ROLL):
            push = turned_back(axes, vector_at(pushes, MODES * number + part))
            put_vector(rows, row, first + part, plus(vector_in(rows, row, first + part), push))


@inner
def remove_misfits(dynamics: Dynamics, work: Work, row: int) -> None:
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
    remove_misfits(dynamics, work, SOLVED)
    turn_modes(dynamics.bodies, work.turns, modal, SOLVED, 0, True)
    for number in range(len(dynamics.bodies)):
        first = dynamics.bodies[number].first + ROLL
        put_vector(
            modal, SOLVED, first, turn_rate(vector_in(states, STATE, first), vector_in(modal, SOLVED, first))
        )
    for mode in range(count):
        states[STATE, mode] += modal[SOLVED, mode]
        states[TRIAL, mode] = states[PLACED, mode] = states[STATE, mode]
        modal[SOLVED, mode] = states[STATE, count + mode]
    for raw in range(work.held.shape[1]):
        work.held[MISFITS, raw] = 0.0
    turn_modes(dynamics.bodies, work.turns, modal, SOLVED, 0, False)
    remove_misfits(dynamics, work, SOLVED)
    turn_modes(dynamics.bodies, work.turns, modal, SOLVED, 0, True)
    for mode in range(count):
        states[STATE, count + mode] = states[TRIAL, count + mode] = modal[SOLVED, mode]
    _set_frames(dynamics.bodies, work.states, len(dynamics.mass), work.frames, work.turns)


@inner
def sum_static_forces(dynamics: Dynamics, tables: Tables, water: WetFacets, work: Work) -> None:
    """Sum the forces that depend on the position and the time alone."""
    signal, pushes, states, count = work.signal, work.rigid[SUMMED], work.states, len(dynamics.quadratic)
    for i in range(len(pushes)):
        pushes[i] = 0.0
    add_dry(
        tables, work.frames, (1.0, signal[LOADS], signal[WIND]), work.pulls, work.loads, pushes, work.unused
    )
    width = len(water.waves.across) or PLANE
    drift = FORCES + count + len(water.facets.heights) * width
    for i in range(len(signal) - drift):
        pushes[i] += signal[drift + i]
    for number in range(len(tables.hulls)):
        hull = tables.hulls[number]
        if len(water.facets.heights) == 0:
            add_buoyancy(hull, tables.blocks, frame_of(work.frames, hull.body), pushes, work.unused)
            continue
        heave = states[PLACED, dynamics.bodies[hull.body].first + HEAVE]
        first = FORCES + count + number * width
        turn = turn_of(work.turns, hull.body)
        lift, moment = pressure_on(
            water.facets, water.waves, number, signal, first, heave, turn, water.scratch
        )
        pushes[MODES * hull.body + HEAVE] += hull.weight_density * lift
        accumulate(pushes, MODES * hull.body + ROLL, scaled(hull.weight_density, moment))


@inner
def to_modes(
    bodies: Records, turns: Floats, signal: Floats, summed: Floats, states: Floats, modal: Floats
) -> None:
    """Find the `STATIC` forces and the `LINEAR` motions along the slow axes."""
    for mode in range(modal.shape[1]):
        modal[STATIC, mode], states[LINEAR, mode] = signal[FORCES + mode], states[PLACED, mode]
    _add_pushes(bodies, turns, summed, modal, STATIC)
    turn_modes(bodies, turns, states, LINEAR, 0, False)


@inner
def find_memory(
    bodies: Records, turns: Floats, tilt: float, states: Floats, memory: Memory, stage: int
) -> None:
    """Find the `LINEAR` speeds along the slow axes, and the force of the memory that they give."""
    count = len(memory.forces)
    for i in range(count, 2 * count):
        states[LINEAR, i] = states[TRIAL, i]
    turn_modes(bodies, turns, states, LINEAR, count, False)
    for mode in range(count):
        memory.inputs[stage, mode] = states[LINEAR, count + mode]
    memory.inputs[stage, count] = tilt
    follow_stage(memory, stage)


@inner
def sum_forces(dynamics: Dynamics, turns: Floats, memory: Floats, states: Floats, modal: Floats) -> None:
    """Find the `FORCE` along the slow axes without that of the joints, and the `RATE` of the slow yaws."""
    bodies, count = dynamics.bodies, len(memory)
    for mode in range(count):
        modal[FORCE, mode] = modal[CONTROL, mode]
    turn_modes(bodies, turns, modal, FORCE, 0, False)
    for mode in range(count):
        speed = states[LINEAR, count + mode]
        total = modal[STATIC, mode] - memory[mode] - dynamics.quadratic[mode] * speed * abs(speed)
        for entry in range(dynamics.starts[mode], dynamics.starts[mode + 1]):
            total += dynamics.values[entry] * states[LINEAR, dynamics.columns[entry]]
        modal[FORCE, mode] += total
    for number in range(len(bodies)):
        states[RATE, 2 * count + number] = _add_inertial_forces(
            bodies, dynamics.mass, turns, states, modal, number
        )


@inner
def accelerate(free: Integers, factors: Floats, modal: Floats) -> None:
    """Turn the row `FORCE` into the accelerations that it gives."""
    for i in range(len(free)):
        modal[SOLVED, i] = modal[FORCE, free[i]]
    substitute(factors, len(free), modal[SOLVED])
    for mode in range(modal.shape[1]):
        modal[FORCE, mode] = 0.0
    for i in range(len(free)):
        modal[FORCE, free[i]] = modal[SOLVED, i]


@inner
def _add_inertial_forces(
    bodies: Records, mass: Floats, turns: Floats, states: Floats, modal: Floats, number: int
) -> float:
    """The gyroscopic terms of one body and of its added mass. Returns the slow yaw's rate."""
    body, count = bodies[number], len(mass)
    first, turn = body.first, product(transposed(slow_axes(turns, number)), turn_of(turns, number))
    speed, spin = vector_in(states, LINEAR, count + first), vector_in(states, LINEAR, count + first + ROLL)
    momentum = turned(turn, turned(matrix(body.inertia), turned_back(turn, spin)))
    swing = cross(spin, cross(spin, turned(turn, vector(body.moment))))
    put_vector(modal, FORCE, first, minus(vector_in(modal, FORCE, first), swing))
    put_vector(
        modal, FORCE, first + ROLL, minus(vector_in(modal, FORCE, first + ROLL), cross(spin, momentum))
    )
    # For an upright hull this is the sine of the angle by which the slow yaw lags. Upside down it fades.
    sine, cosine = turn[1][0] - turn[0][1], turn[0][0] + turn[1][1]
    rate = (sine * body.bow[0] + cosine * body.bow[1]) / (2 * body.follows_in)
    for mode in range(count):
        turning = mass[mode, first + 1] * speed[0] - mass[mode, first] * speed[1]
        turning += mass[mode, first + ROLL + 1] * spin[0] - mass[mode, first + ROLL] * spin[1]
        modal[FORCE, mode] += rate * turning
    return float(rate)


@inner
def add_joint_dampers(dynamics: Dynamics, tables: Tables, work: Work) -> None:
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
            damper = times(joint.damping, opening_rate(joint, work.frames, speeds, 0.0))
            add_carried(joint, work.frames, damper, -1.0, pushes)
        if joint.held_count:
            later = opening_rate(joint, work.frames, speeds, nearby)
            earlier = opening_rate(joint, work.frames, speeds, -nearby)
            for own in range(joint.held_count):
                held = row_of(joint.held_rows, own)
                work.held[MISFITS, raw] = (pair_dot(held, later) - pair_dot(held, earlier)) / (2 * nearby)
                raw += 1
    _add_pushes(dynamics.bodies, work.turns, work.rigid[PUSHES], work.modal, FORCE)
