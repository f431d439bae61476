"""The compiled steps in time of any number of bodies.

A verdict tries millions of steps, which neither NumPy's cost per call nor SciPy's integrators can bear.

The forces that depend on the position alone cost the most, and are summed only twice in a step. The two
stages in the middle share one position, and the last stage is at the position where the next step starts. In
the classical method the errors of those positions cancel. So here the middle one must be right to one more
order, and is corrected by what the last step missed. A step that has no such guide is a classical one.
"""

import math

from hydro.core.arrays import Floats, Record, Records
from hydro.core.compiled import inner, kernel
from hydro.core.rigid_body import ROLL
from hydro.core.vectors import (
    dot,
    matrix,
    scaled,
    turn_rate,
)
from hydro.dynamics.time_domain.accelerations import (
    accelerate,
    add_joint_dampers,
    find_memory,
    place_bodies,
    remove_misfits,
    sum_forces,
    sum_static_forces,
    to_modes,
)
from hydro.dynamics.time_domain.memory import Memory, set_step
from hydro.dynamics.time_domain.state import (
    FORCE,
    FORCES,
    GROUND_TILT,
    LINEAR,
    MISSED,
    PER_JOINT,
    PLACED,
    RATE,
    REACTIONS,
    SPEEDS,
    STATE,
    SUMMED,
    TOTAL,
    TRIAL,
    Dynamics,
    WetFacets,
    Work,
    put_vector,
    turn_modes,
    vector_in,
)
from hydro.mechanics.connections import opening_rate, pair_dot, times
from hydro.mechanics.frames import MODES
from hydro.mechanics.system import Tables

STABLE_STEP = 2.0  # times the fastest rate; the method is stable up to at least 2.3
_AHEAD, _WEIGHTS = (0.0, 0.5, 0.5, 1.0), (1 / 6, 1 / 3, 1 / 3, 1 / 6)  # of the four stages of a step
_BENDS = (1 / 12, -1 / 12, -1 / 12, 1 / 12)  # of their accelerations: how the miss changes to the next step
_MOST_GROWTH = 2.5  # of a step, for the last one to be its guide
_JUMP = 1e-6  # of a signal's change within a step


@kernel
def march(
    dynamics: Dynamics,
    tables: Tables,
    water: WetFacets,
    memory: Memory,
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
    pauses: whether to return before the forces of each stage are summed. Such a run takes classical steps,
        whose two estimates at one time show if a control force is too stiff. Returns whether the run is over.
    """
    return _march(dynamics, tables, water, memory, work, time, signals, record, least_upright, pauses)


@inner
def _march(
    dynamics: Dynamics,
    tables: Tables,
    water: WetFacets,
    memory: Memory,
    work: Work,
    time: Floats,
    signals: Floats,
    record: Floats,
    least_upright: float,
    pauses: bool,
) -> bool:
    """Every array is many words of a call. So what runs at each stage is given only those that it needs."""
    clock, states, modal, count = work.clock[0], work.states, work.modal, len(dynamics.quadratic)
    while True:
        stage = clock.stage
        if not clock.is_begun:
            _find_signal(clock, time, signals, count, work.signal)
            _find_trial(dynamics.bodies, clock, states, modal)
            is_summed = stage == 2 or (stage == 0 and clock.is_guided)
            if not is_summed or (stage == 0 and len(dynamics.independent)):
                place_bodies(dynamics, tables, work, stage == 0)
            if not is_summed:
                sum_static_forces(dynamics, tables, water, work)
            if stage != 2:
                to_modes(dynamics.bodies, work.turns, work.signal, work.rigid[SUMMED], states, modal)
            if pauses:
                clock.is_begun = 1
                return False
        clock.is_begun = 0
        find_memory(dynamics.bodies, work.turns, work.signal[GROUND_TILT], states, memory, stage)
        sum_forces(dynamics, work.turns, memory.forces, states, modal)
        if len(tables.connections):
            add_joint_dampers(dynamics, tables, work)
        accelerate(dynamics.free, work.factors, modal)
        if len(dynamics.independent):
            remove_misfits(dynamics, work, FORCE)
        for mode in range(count):
            states[RATE, count + mode] = modal[FORCE, mode]
        turn_modes(dynamics.bodies, work.turns, states, RATE, count, True)
        _find_motion_rates(dynamics.bodies, states, count, TRIAL, RATE)
        if stage == 0:
            for number in range(len(tables.lines)):
                work.peaks[number] = max(work.pulls[number].largest, work.peaks[number])
                if work.pulls[number].largest >= tables.lines[number].breaking_load:
                    work.pulls[number].is_broken = 1
        if stage == 0 and clock.part == 0:
            upright = _write_record(dynamics, tables, work, memory.forces, record, clock.index)
            if clock.index == len(time) - 1 or not upright >= least_upright:
                return True
            for number in range(len(tables.lines)):
                work.peaks[number] = 0.0
            step, fastest = time[clock.index + 1] - time[clock.index], dynamics.fastest
            for mode in range(count):
                speed = abs(states[LINEAR, count + mode]) + step * abs(modal[FORCE, mode])
                fastest = max(fastest, 4 * dynamics.quadratic[mode] * dynamics.inverse_mass[mode] * speed)
            clock.parts = max(math.ceil(step * fastest / STABLE_STEP), 1)
            clock.step = step / clock.parts
            if abs(clock.step - clock.memory_step) > 1e-9 * clock.step:
                clock.memory_step = clock.step
                set_step(memory, clock.step)
        if stage == 0:
            clock.is_guided = not pauses and clock.step < _MOST_GROWTH * clock.guide_step
        else:
            for mode in range(count):
                modal[MISSED, mode] += _BENDS[stage] * clock.step**2 * states[RATE, count + mode]
        for i in range(states.shape[1]):
            states[TOTAL, i] = _WEIGHTS[stage] * states[RATE, i] + (states[TOTAL, i] if stage else 0.0)
        clock.stage = (stage + 1) % 4
        if stage == 3:
            _end_step(dynamics.bodies, clock, states, modal)


@inner
def _find_signal(clock: Record, time: Floats, signals: Floats, count: int, signal: Floats) -> None:
    """Also finds the time. After a jump of the loads or of the water, the last step is no guide."""
    index, t = clock.index, (clock.part + _AHEAD[clock.stage]) / clock.parts
    if index == len(signals):
        index, t = index - 1, 1.0
    clock.time = time[index] + t * (time[index + 1] - time[index])
    at_start, at_middle, at_end = (1 - 2 * t) * (1 - t), 4 * t * (1 - t), (2 * t - 1) * t
    for i in range(len(signal)):
        start, middle, end = signals[index, 0, i], signals[index, 1, i], signals[index, 2, i]
        if t == 0 and not FORCES <= i < FORCES + count:
            change = abs(middle - start) + abs(end - start) + _JUMP * abs(start)
            if abs(start - signal[i]) > _JUMP * change:
                clock.is_guided, clock.guide_step = 0, 0.0
        signal[i] = at_start * start + at_end * end + at_middle * middle


@inner
def _find_trial(bodies: Records, clock: Record, states: Floats, modal: Floats) -> None:
    """The `TRIAL` state, and the motions at which the bodies are `PLACED`."""
    stage, step, count = clock.stage, clock.step, modal.shape[1]
    for i in range(states.shape[1]):
        states[TRIAL, i] = states[STATE, i] + _AHEAD[stage] * step * states[RATE, i]
    if stage == 1:
        growth = (step / clock.guide_step) ** 3 if clock.is_guided else 0.0
        _find_motion_rates(bodies, states, count, TRIAL, PLACED)
        for i in range(count):
            # Midway between the positions that the two middle stages of the classical method would have.
            shift = step * (states[RATE, i] + states[PLACED, i]) / 4
            states[PLACED, i] = states[STATE, i] + shift + growth * modal[MISSED, i]
            bend = _BENDS[0] * step**2 * states[RATE, count + i]
            modal[MISSED, i] = step * states[RATE, i] / 8 - shift + bend
    if stage == 3 and clock.is_guided:
        _find_motion_rates(bodies, states, count, TRIAL, PLACED)
        for i in range(count):
            states[PLACED, i] = states[STATE, i] + step * (states[TOTAL, i] + _WEIGHTS[3] * states[PLACED, i])
    elif stage == 0 or stage == 3:
        for i in range(count):
            states[PLACED, i] = states[TRIAL, i]


@inner
def _end_step(bodies: Records, clock: Record, states: Floats, modal: Floats) -> None:
    """The cubic through both ends of the step shows what its position in the middle has `MISSED`."""
    count = modal.shape[1]
    for i in range(states.shape[1]):
        states[STATE, i] += clock.step * states[TOTAL, i]
    _find_motion_rates(bodies, states, count, STATE, RATE)
    for i in range(count):
        modal[MISSED, i] += clock.step * (states[TOTAL, i] / 2 - states[RATE, i] / 8)
    clock.guide_step = clock.step
    for body in range(len(bodies)):
        first = bodies[body].first + ROLL
        turn = vector_in(states, STATE, first)
        if dot(turn, turn) > math.pi**2:
            # This is the same rotation the short way, far from where its rate is infinite.
            put_vector(states, STATE, first, scaled(1 - 2 * math.pi / math.sqrt(dot(turn, turn)), turn))
            clock.guide_step = 0.0
    clock.part += 1
    if clock.part == clock.parts:
        clock.index, clock.part = clock.index + 1, 0


@inner
def _find_motion_rates(bodies: Records, states: Floats, count: int, state: int, row: int) -> None:
    """Fill a `row` of the states with the rates of the motions in the row `state`."""
    for mode in range(count):
        states[row, mode] = states[state, count + mode]
    for body in range(len(bodies)):
        first = bodies[body].first + ROLL
        put_vector(
            states,
            row,
            first,
            turn_rate(vector_in(states, state, first), vector_in(states, state, count + first)),
        )


@inner
def _write_record(
    dynamics: Dynamics, tables: Tables, work: Work, memory: Floats, record: Floats, index: int
) -> float:
    """Write a row of the columns that `cummins.Run` names. Returns the cosine of the steepest deck."""
    states, count, bodies = work.states, len(dynamics.quadratic), len(dynamics.bodies)
    upright = 1.0
    for mode in range(count):
        record[index, mode], record[index, count + mode] = states[STATE, mode], memory[mode]
    for number in range(bodies):
        body, up = dynamics.bodies[number], matrix(work.frames[number].rotation)[2]
        record[index, 2 * count + number] = math.atan2(math.sqrt(up[0] ** 2 + up[1] ** 2), up[2])
        if body.can_capsize and not up[2] >= upright:
            upright = up[2]
    column = 2 * count + bodies
    for number in range(len(tables.lines)):
        record[index, column], record[index, column + 1] = (
            work.pulls[number].tension,
            work.peaks[number],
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
