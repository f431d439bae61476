"""Cummins' equation of any number of bodies, each about its centre of gravity, and its integration.

    M(x)·ẍ + gyroscopic(x, ẋ) + A∞·ẍ = pressure(x, t) + waves(t) + forces(x, ẋ) - viscous(ẋ) - c·z - Gᵀλ
    ż = a·z + b·ẋ,   g(x) = 0

The forces are those of `mechanics`: weights, tanks, lines, springs and loads. The joints hold g = 0 with the
reactions λ, and G is the gradient of g.

The waves give the linear excitation, and the force of `drift`.

The pressure is that of still water and the undisturbed wave, over the surface that is wet at each instant.
The excitation already holds what it does to a hull at rest, so that linear part is taken out of it. Small
motions then obey the frequency-domain equation.
"""

import math
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import BarycentricInterpolator

from hydro.coefficients.radiation_model.model import RadiationModel
from hydro.core.arrays import Floats, Records
from hydro.core.compiled import kernel
from hydro.core.errors import ConvergenceError
from hydro.core.rigid_body import ROTATIONS, TRANSLATIONS, motion_transfer, turn_about_z
from hydro.core.roots import find_root
from hydro.core.vectors import rotation_by, vector
from hydro.dynamics.damping import Viscous
from hydro.dynamics.equation import Equation
from hydro.dynamics.time_domain.memory import STATES, fastest_ringing, memory_for, started
from hydro.dynamics.time_domain.pressure import NO_FACETS, STILL, Facets, Indices, WaveSeries, scratch_for
from hydro.dynamics.time_domain.state import (
    BODY,
    CLOCK,
    CONTROL,
    LINEAR,
    MISSED,
    PER_JOINT,
    PLACED,
    SLOW_SINE,
    STATE,
    SUMMED,
    TRIAL,
    Dynamics,
    WetFacets,
    Work,
)
from hydro.dynamics.time_domain.stepping import STABLE_STEP, march
from hydro.mechanics.connections import Connection
from hydro.mechanics.equilibrium import frames_of
from hydro.mechanics.frames import FRAME, MODES, SHORE
from hydro.mechanics.lines import PULL, Catenary
from hydro.mechanics.loads import WITH_LOADS, PointForce
from hydro.mechanics.system import Force, System, Tables
from hydro.statics.assembly import Assembly
from hydro.statics.equilibrium import own_axes
from hydro.statics.loads import Load

SNATCH_STEP = 0.4  # rad of the motion on a taut line, in one step

_BATCH = 1000  # steps whose signals are kept at one time
_WITHIN_STEP = np.array([1e-9, 0.5, 1 - 1e-9])  # just inside, so that a sudden load starts with its step
_SLOW_YAW = 10.0  # times √(size / g): the time in which the slow yaw follows, which is several waves
_LINEAR = 1e-6  # a motion that is scaled down so far is linear

# From the time (s), and the motions and speeds along the bodies' own axes, to a force in each mode.
Control = Callable[[float, Floats, Floats], Floats]


@dataclass(frozen=True, eq=False)
class Drive:
    """What the water does to the bodies.

    signals: at any times (s), the columns that `state` names, shape (time, column).
    facets: the surfaces that its pressure acts on. Without them the water is still.
    tilt_input_matrix: how a sump's tilt drives the states of the water.
    """

    signals: Callable[[Floats], Floats]
    facets: Facets = NO_FACETS
    waves: WaveSeries = STILL
    tilt_input_matrix: Floats | float = 0.0


@dataclass(frozen=True, eq=False)
class Run:
    """What happens at each `time` (s). If `capsized`, the last time is that of the capsize.

    shifts: the motions of the state. memory: the force c·z in each mode (N, N·m).
    inclination: of each body's deck (rad).
    tensions, largest_tensions: of each line, at the hull and at its more loaded end (N). The largest is that
        since the time before, if stiff lines have divided the step.
    joints: shape (time, connection, 7). The load on its first body, and the power of its damper (W).
    state: the whole state at the end, from which another run can go on.
    """

    cummins: "Cummins"
    time: Floats
    shifts: Floats
    memory: Floats
    inclination: Floats
    tensions: Floats
    largest_tensions: Floats
    joints: Floats
    state: Floats
    capsized: bool

    @cached_property
    def motion(self) -> Floats:
        """The motion along each body's own axes, with its turn as roll, then pitch, then yaw (m, rad)."""
        return self.cummins.as_motion(self.shifts)

    def followed_by(self, later: "Run") -> "Run":
        """One run of the two. The `later` one starts where this ends."""
        curves = ("time", "shifts", "memory", "inclination", "tensions", "largest_tensions", "joints")
        joined: dict[str, Any] = {}
        for name in curves:
            joined[name] = np.concatenate([getattr(self, name), getattr(later, name)[1:]])
        return replace(later, **joined)

    def breaks(self) -> list[tuple[str, float]]:
        """The lines that break, each with its time."""
        breaks = []
        lines = self.cummins.system.of_kind(Catenary)
        for line, tensions in zip(lines, self.largest_tensions.T, strict=True):
            if tensions.max() >= line.breaking_load:
                breaks.append((line.name, float(self.time[np.argmax(tensions >= line.breaking_load)])))
        return breaks


class Cummins:
    """The equation in time. The weights and the horizontal forces of `load` act on the body of that `number`.

    radiation: for the equation's own modes. towards: the direction of the loads (rad, water axes).
    """

    def __init__(
        self,
        equation: Equation,
        radiation: RadiationModel,
        viscous: Viscous,
        load: Load | None = None,
        towards: float = 0.0,
        number: int = 0,
    ) -> None:
        assert equation.assembly is not None
        self.equation, self.radiation, self._viscous = equation, radiation, viscous
        self.assembly: Assembly = equation.assembly
        load = load or Load("none")
        assembly = self.assembly
        modes = equation.modes
        self._rigid = np.eye(len(modes))[modes.is_rigid]
        self.to_water = self._rigid.T @ own_axes(assembly.places) @ self._rigid + np.diag(~modes.is_rigid)
        self.system = System([*assembly.system.forces, *self._held(), *self._loads(load, towards, number)])
        inertia = equation.inertia.copy()
        body = assembly.members[number]
        own = list(modes.rigid.values())[number]
        for mass, point in load.weights:
            shift = motion_transfer(body.pose.rotation @ (point - body.place["pivot"]))[TRANSLATIONS]
            inertia[own, own] += mass * shift.T @ shift
        basis = equation.basis
        self.size = 2 * len(modes) + len(assembly.members) + len(radiation.a)
        self.inverse_mass = (
            basis @ np.linalg.inv(basis.T @ (inertia + radiation.added_mass) @ basis) @ basis.T
        )
        self.frequencies = np.sqrt(np.abs(np.linalg.eigvals(self.inverse_mass @ equation.stiffness)))
        self.snatch = self._snatch()
        self._inertia = inertia
        self._memory = memory_for(radiation)
        # The rigid modes have their stiffness from the forces themselves.
        self._dynamics = self._with_stiffness(equation.stiffness * ~np.outer(modes.is_rigid, modes.is_rigid))
        self._decks = 2 * len(modes) + np.flatnonzero(self._dynamics.bodies["can_capsize"])  # in the record

    def at_rest(self, shifts: ArrayLike = 0.0) -> Floats:
        """The state of bodies that are held in still water, at those motions of the state."""
        state = np.zeros(self.size)
        state[: len(self.equation.modes)] = shifts
        return state

    def as_motion(self, shifts: Floats) -> Floats:
        """Turn the motions of the state (time, mode) into those of `Run.motion`."""
        motion = shifts @ self.to_water
        for own in self.equation.modes.rigid.values():
            turns = motion[:, own][:, ROTATIONS]
            turns[:] = euler_angles(turns.copy())
        return np.asarray(motion)

    def run(
        self,
        drive: Drive,
        start: Floats,
        times: Floats,
        capsize_angle: float,
        control: Control | None = None,
        broken: Collection[str] = (),
    ) -> Run:
        """Run from the state `start` at the first of `times`, in one step to each of the others.

        broken: the names of the lines that have broken before.
        It holds no lock while it steps, so that many runs can go side by side on all cores.
        """
        time, record, state = self._march(
            self._dynamics, self.system.tables, drive, start, times, capsize_angle, control, broken
        )
        decks = self._decks
        capsized = bool((record[-1, decks] > capsize_angle).any())
        if capsized and len(time) > 1:
            between = BarycentricInterpolator(time[-4:].copy(), record[-4:].copy())
            time[-1] = find_root(lambda at: between(at)[decks].max() - capsize_angle, time[-2], time[-1])
            smooth = slice(decks.max() + 1)  # a tension may jump
            record[-1, smooth] = between(time[-1])[smooth]
        return self._run_of(time, record, state, capsized)

    def linear_run(self, drive: Drive, times: Floats) -> Run:
        """Run from rest, with the equation's stiffness in place of all the forces."""
        joints = [replace(joint, stiffness=0 * joint.stiffness) for joint in self.system.of_kind(Connection)]
        small = Drive(lambda at: _LINEAR * drive.signals(at), tilt_input_matrix=drive.tilt_input_matrix)
        dynamics = self._with_stiffness(self.equation.stiffness)._replace(
            quadratic=self._viscous.quadratic / _LINEAR
        )
        time, record, state = self._march(
            dynamics, System(joints).tables, small, self.at_rest(), times, math.pi, None
        )
        run = self._run_of(
            time, record[:, : 2 * len(self.equation.modes) + len(dynamics.bodies)], state, False
        )
        return replace(run, shifts=run.shifts / _LINEAR, memory=run.memory / _LINEAR)

    def _run_of(self, time: Floats, record: Floats, state: Floats, capsized: bool) -> Run:
        count = len(self.equation.modes)
        first_line = 2 * count + len(self.assembly.members)
        first_joint = first_line + 2 * len(self.system.tables.lines)
        shifts = record[:, :count]
        memory = record[:, count : 2 * count]
        inclination = record[:, 2 * count : first_line]
        lines, joints = record[:, first_line:first_joint], record[:, first_joint:]
        joints = joints.reshape(len(time), -1, PER_JOINT)
        return Run(
            self, time, shifts, memory, inclination, lines[:, ::2], lines[:, 1::2], joints, state, capsized
        )

    def _march(
        self,
        dynamics: Dynamics,
        tables: Tables,
        drive: Drive,
        start: Floats,
        times: Floats,
        capsize_angle: float,
        control: Control | None,
        broken: Collection[str] = (),
    ) -> tuple[Floats, Floats, Floats]:
        """The times that were reached, the record at each, and the last state."""
        count = len(self.equation.modes)
        moving = self.size - len(self.radiation.a)
        memory = started(self._memory, start[moving:], drive.tilt_input_matrix)
        water = WetFacets(drive.facets, drive.waves, scratch_for(drive.facets, drive.waves))
        work = None
        columns = (
            2 * count + len(dynamics.bodies) + 2 * len(tables.lines) + PER_JOINT * len(tables.connections)
        )
        record = np.empty((len(times), columns))
        reached = 0
        for first in range(0, len(times) - 1, _BATCH):
            batch = times[first : first + _BATCH + 1]
            instants = batch[:-1, None] + (batch[1:] - batch[:-1])[:, None] * _WITHIN_STEP
            signals = drive.signals(instants.ravel()).reshape(len(batch) - 1, len(_WITHIN_STEP), -1)
            if work is None:
                work = _work_for(dynamics, tables, start[:moving], signals.shape[2], batch[1] - batch[0])
                if len(tables.lines):
                    work.pulls[:] = self._pulls_at_rest
                if broken:
                    work.pulls["is_broken"] = [line.name in broken for line in self.system.of_kind(Catenary)]
            work.clock["index"] = 0
            arguments = dynamics, tables, water, memory, work, batch, signals, record[first:]
            while not march(*arguments, math.cos(capsize_angle), control is not None):
                assert control is not None
                motion = self.as_motion(work.states[PLACED, None, :count])[0]
                speeds = work.states[TRIAL, count : 2 * count] @ self.to_water
                work.modal[CONTROL] = self.to_water @ control(float(work.clock["time"][0]), motion, speeds)
            reached = first + int(work.clock["index"][0])
            if not np.isfinite(work.states[STATE]).all():
                raise ConvergenceError(
                    f"The simulation failed after {times[reached]:.4g} s: the motion grows without bound. "
                    "Check the damping, the mooring and the loads."
                )
            if reached < first + len(batch) - 1:
                break
        assert work is not None
        state = np.concatenate([work.states[STATE], memory.model[STATES]])
        return times[: reached + 1].copy(), record[: reached + 1], state

    @cached_property
    def _pulls_at_rest(self) -> Records:
        """A line is solved many times faster from a position nearby."""
        return self.system.at(self.assembly.frames).pulls

    def _held(self) -> list[Connection]:
        """A body's held modes are a joint to the shore at its centre of gravity."""
        assembly, joints = self.assembly, []
        is_held = np.ones(len(self.equation.modes), bool)
        is_held[list(self.equation.free)] = False
        for number, held in enumerate((self._rigid @ is_held).astype(bool).reshape(-1, MODES)):
            if held.any() and not held.all():
                place = assembly.places[number]
                rows = own_axes(assembly.places[number : number + 1]).T[held]
                joints.append(
                    Connection.fastened("", assembly.frames, number, SHORE, place["position"], held=rows)
                )
        return joints

    def _loads(self, load: Load, towards: float, number: int) -> list[Force]:
        assembly, gravity = self.assembly, self.equation.gravity
        grip = assembly.grip_on(number)
        direction = np.array([math.cos(towards), math.sin(towards), 0.0])
        to_hull = turn_about_z(-assembly.places["yaw"][number])
        forces = load.forces(grip, direction, to_hull)
        first = list(self.equation.modes.rigid.values())[number].start
        if grip is not None and not {first, first + 1} <= set(self.equation.free):
            # A mooring that cannot stretch takes no force, but the load keeps its arm to it.
            forces = load.forces(replace(grip, holds_yaw=False), direction, to_hull)
            forces = [force for force in forces if not isinstance(force, PointForce)]
        forces += [PointForce.weight(mass * gravity, point, WITH_LOADS) for mass, point in load.weights]
        return [replace(force, body=number) for force in forces]

    def _snatch(self) -> float:
        """The highest frequency (rad/s) of the bodies on their lines, if all of those were taut."""
        restraints = self.system.restraints
        if not restraints:
            return 0.0
        count = MODES * len(self.assembly.members)
        stiffness = np.zeros((count, count))
        for restraint in restraints:
            frame = self.assembly.frames[restraint.body]
            own = slice(MODES * restraint.body, MODES * (restraint.body + 1))
            shift = motion_transfer(frame["rotation"] @ (restraint.point - frame["pivot"]))[TRANSLATIONS]
            stiffness[own, own] += restraint.greatest_stiffness * shift.T @ shift
        to_own = self._rigid @ self.to_water
        return math.sqrt(np.abs(np.linalg.eigvals(self.inverse_mass @ to_own.T @ stiffness @ to_own)).max())

    def _with_stiffness(self, stiffness: Floats) -> Dynamics:
        equation, radiation, members = self.equation, self.radiation, self.assembly.members
        modes = equation.modes
        mass = self._inertia + radiation.added_mass
        bodies = np.zeros(len(members), BODY)
        frames = frames_of(self.assembly.places)
        bodies["rotation"], bodies["position"] = frames["rotation"], frames["position"]
        bodies["pivot"] = frames["pivot"]
        bodies["heading"] = self.assembly.places["yaw"]
        free = np.flatnonzero(~modes.is_rigid).tolist()
        bodies["bow"] = np.column_stack([np.cos(bodies["heading"]), np.sin(bodies["heading"])])
        for number, (body, member, own) in enumerate(zip(bodies, members, modes.rigid.values(), strict=True)):
            mass[own, own] -= self._inertia[own, own]
            rigid = self.to_water[own, own] @ self._inertia[own, own] @ self.to_water[own, own].T
            body["first"], body["mass"], body["inertia"] = own.start, rigid[0, 0], rigid[ROTATIONS, ROTATIONS]
            body["moment"] = rigid[1, 5], rigid[2, 3], rigid[0, 4]
            body["follows_in"] = _SLOW_YAW * math.sqrt(member.size / equation.gravity)
            if any(own.start <= index < own.stop for index in equation.free):
                free += range(own.start, own.stop)
                body["can_capsize"] = number < len(self.assembly.bodies)
        structural = np.diagonal(np.atleast_2d(equation.structural_damping))
        damping = np.diag(self._viscous.linear + structural * ~modes.is_rigid)
        linear = -np.hstack([stiffness + radiation.stiffness, damping])
        whole_damping = np.diag(self._viscous.linear) + equation.structural_damping
        rates = (
            fastest_ringing(radiation),
            self.frequencies.max() + _largest_rate(self.inverse_mass @ whole_damping),
            math.sqrt(_largest_rate(self.inverse_mass @ radiation.c @ radiation.b)),
            self.snatch * STABLE_STEP / SNATCH_STEP * (1 - 1e-9),
        )
        return Dynamics(
            bodies,
            np.array(sorted(free), dtype=np.int64),
            np.ascontiguousarray(mass),
            *_sparse(linear),
            quadratic=self._viscous.quadratic.copy(),
            inverse_mass=self.inverse_mass.diagonal().copy(),
            independent=self._independent(sorted(free)),
            fastest=float(max(rates)),
        )

    def _independent(self, free: list[int]) -> Floats:
        """Joints that hold the same thing twice share it by least squares, as in the frequency domain."""
        rows = self.system.constraints(self.assembly.frames)
        if len(rows) == 0:
            return np.zeros((0, 0))
        combinations, singular, _ = np.linalg.svd((rows @ self._rigid)[:, free], full_matrices=False)
        kept = combinations.T[singular > 1e-7 * singular[0]]
        return np.eye(len(rows)) if len(kept) == len(rows) else np.ascontiguousarray(kept)


def _largest_rate(matrix: Floats) -> float:
    return float(np.abs(np.linalg.eigvals(matrix)).max())


def _work_for(dynamics: Dynamics, tables: Tables, start: Floats, columns: int, step: float) -> Work:
    count, bodies = len(dynamics.quadratic), len(dynamics.bodies)
    kept, held = dynamics.independent.shape
    states = np.zeros((LINEAR + 1, len(start)))
    frames = np.zeros(bodies, FRAME)
    states[STATE], frames["pivot"] = start, dynamics.bodies["pivot"]
    clock = np.zeros(1, CLOCK)
    clock["parts"], clock["step"] = 1, step
    return Work(
        clock=clock,
        states=states,
        modal=np.zeros((MISSED + 1, count)),
        rigid=np.zeros((SUMMED + 1, MODES * bodies)),
        held=np.zeros((2, held)),
        signal=np.zeros(columns),
        frames=frames,
        turns=np.zeros((bodies, SLOW_SINE + 1)),
        pulls=np.zeros(len(tables.lines), PULL),
        peaks=np.zeros(len(tables.lines)),
        loads=np.zeros((len(tables.connections), MODES)),
        factors=np.zeros((count, count)),
        raw_gradients=np.zeros((held, MODES * bodies)),
        gradients=np.zeros((kept, count)),
        responses=np.zeros((kept, count)),
        schur=np.zeros((kept, kept)),
        unused=np.zeros((0, 0)),
    )


def _sparse(matrix: Floats) -> tuple[Indices, Indices, Floats]:
    """The matrix in compressed rows, without the round-off that symmetry leaves in most entries."""
    counts = np.abs(matrix) > 1e-12 * np.abs(matrix).max(axis=1, keepdims=True)
    starts = np.append(0, counts.sum(axis=1).cumsum())
    return starts.astype(np.uint32), counts.nonzero()[1].astype(np.uint32), matrix[counts]


@kernel
def euler_angles(turns: Floats) -> Floats:
    """Turn rotation vectors (time, xyz) into roll, pitch and yaw, which run on without jumps."""
    angles, last = np.empty_like(turns), vector(turns[0])
    for row in range(len(turns)):
        (xx, _, _), (yx, _, _), (zx, zy, zz) = rotation_by(vector(turns[row]))
        roll, pitch, yaw = math.atan2(zy, zz), math.atan2(-zx, math.hypot(zy, zz)), math.atan2(yx, xx)
        if math.hypot(zy, zz) < 1e-6:  # on its end a hull's roll and yaw are one turn
            roll, yaw = last[0], last[2]
        if math.cos(roll - last[0]) + math.cos(yaw - last[2]) < 0:  # it has pitched through that position
            roll, pitch, yaw = roll + math.pi, math.pi - pitch, yaw + math.pi
        for axis, angle in enumerate((roll, pitch, yaw)):
            angles[row, axis] = angle - 2 * math.pi * round((angle - last[axis]) / (2 * math.pi))
        last = vector(angles[row])
    return angles
