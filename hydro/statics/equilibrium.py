"""Where bodies come to rest: one hull by itself, or several with their joints, lines and forces."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from hydro.case.bodies import Joint
from hydro.case.motions import Mooring
from hydro.core.arrays import Booleans, Floats, Records
from hydro.core.errors import ConvergenceError, InputError, warn
from hydro.core.modes import mode_name, mode_words
from hydro.core.rigid_body import DOFS, PITCH, ROLL, turn_about_z
from hydro.geometry.pose import Pose
from hydro.mechanics.connections import Connection
from hydro.mechanics.equilibrium import (
    BALANCED,
    NEUTRAL,
    SUNK,
    UNSETTLED,
    frames_of,
    search_for,
    settle,
)
from hydro.mechanics.frames import SHORE
from hydro.mechanics.lines import Catenary
from hydro.mechanics.loads import PointForce
from hydro.mechanics.system import Force, System, Tie
from hydro.statics.condition import MOST_TILT, Condition, State, place_of, pose_of
from hydro.statics.ties import check_reach, free_motions, joint_of, mooring_of

LEVEL = 1e-6  # radians; less is the noise of a mesh file's digits, and would cost the solver its symmetry
_TOLERANCE = 1e-10  # of a force over the weight


@lru_cache(maxsize=32)  # each check of a condition starts from its rest
def come_to_rest(condition: Condition) -> State:
    """The stable equilibrium reached from upright. A hull that can loll either way heels positive."""
    search = condition.search(seeks_stable=True)
    (state,) = condition.settled(condition.start(np.eye(3)[None]), condition.free(ROLL, PITCH), search)
    places = place_of(*pose_of(state.place, LEVEL), condition.center_of_gravity).reshape(1, 1)
    return condition.settled(places, condition.free(), search)[0]


def has_capsized(pose: Pose) -> bool:
    """Whether the hull lies on its side or beyond."""
    return bool(pose.rotation[2, 2] < 1e-3)


@dataclass(frozen=True, eq=False)
class Member:
    """A body as it is assembled with the others.

    place: a `PLACE`. forces: its own, as of body 0. size: m. weight: the larger of that and its buoyancy (N).
    floats: whether it finds its own level without any line. is_carried: whether joints or lines carry it.
    moves: the coordinates in which lines, forces and other bodies can move it.
    tested: those in which it must be stable. A hull without topsides is kept level, but can still roll.
    """

    name: str
    place: Records
    forces: tuple[Force, ...]
    size: float
    weight: float
    floats: bool
    is_carried: bool
    moves: Booleans
    tested: Booleans
    mooring: Mooring | None


@dataclass(frozen=True, eq=False)
class Settled:
    """places: a `PLACE` for each member. ties: the joints, the moorings, the lines and the forces.

    carried: the load μ of each connection among the ties.
    unstable: the leading mode of a motion that grows in still water, if there is one.
    """

    places: Records
    ties: tuple[Tie, ...]
    carried: Floats
    unstable: str | None


def settle_together(members: Sequence[Member], joints: Sequence[Joint], ties: Sequence[Tie]) -> Settled:
    """With joints this is the equilibrium nearest to the assembly, which may be unstable.

    The bodies that float settle first with their joints alone. A mooring's spring is fastened there, without
    a load. Then the `ties` act, which are the lines and the forces, and all else that can move is let go.
    """
    places = np.array([member.place for member in members])
    names, sizes = [member.name for member in members], [member.size for member in members]
    frames = frames_of(places)
    check_reach(ties, frames)
    fastened: list[Tie] = [
        joint_of(joint, number, names, frames, sizes) for number, joint in enumerate(joints, 1)
    ]
    joined = {name for joint in joints for name in joint.bodies}
    tied = {names[tie.body] for tie in ties}
    floating = [member.floats and member.name in joined | tied for member in members]
    carried = np.zeros((len(fastened), len(DOFS)))
    if joints or (ties and any(member.mooring for member in members)):
        free = np.repeat(floating, len(DOFS))
        places, carried = _balanced(members, places, fastened, free, seeks_stable=not joints)
    for number, member in enumerate(members):
        if member.mooring is not None:
            fastened.append(mooring_of(member.mooring, places, number))
    carried = np.pad(carried, ((0, len(fastened) - len(carried)), (0, 0)))
    if ties or any(member.is_carried for member in members):
        free = np.concatenate(
            [member.moves & (member.is_carried or member.name in joined | tied) for member in members]
        )
        places, carried = _balanced(members, places, [*fastened, *ties], free, seeks_stable=not joints)
    _warn_of_breaks(System(tie for tie in ties if isinstance(tie, Catenary)), places)
    unstable = _unstable_mode(members, places, [*fastened, *ties], carried)
    if unstable and (spring := _negative_spring(fastened)):
        raise InputError(
            f"{spring}: its negative stiffness makes the position of rest unstable, mostly in "
            f"{mode_words(unstable)}. Make it less negative."
        )
    return Settled(places, (*fastened, *ties), carried, unstable)


def breaks_at_rest(name: str, share: float) -> str:
    return (
        f"The line {name!r} breaks at rest: its tension is {share:.0%} of its breaking load. The results "
        "are for lines that hold. Give it more length, or use a stronger one."
    )


def _warn_of_breaks(lines: System, places: Records) -> None:
    if lines.forces:
        for line, pull in zip(lines.of_kind(Catenary), lines.at(frames_of(places)).pulls, strict=True):
            if pull["largest"] >= line.breaking_load:
                warn(breaks_at_rest(line.name, pull["largest"] / line.breaking_load))


def system_of(members: Sequence[tuple[Force, ...]], ties: Sequence[Force]) -> System:
    """The system of the forces that each body has by itself, and of the `ties`, which know their bodies."""
    own = [replace(force, body=number) for number, forces in enumerate(members) for force in forces]
    return System([*own, *ties])


def _negative_spring(ties: Sequence[Force]) -> str | None:
    for tie in ties:
        if isinstance(tie, Connection) and tie.stiffness.diagonal().min() < -1e-9:
            return tie.name
    return None


def _unstable_mode(
    members: Sequence[Member], places: Records, ties: Sequence[Force], carried: Floats
) -> str | None:
    """The stiffness must be positive for every motion that the joints allow."""
    system = system_of([member.forces for member in members], ties)
    frames = frames_of(places)
    whole = system.at(frames, carried).stiffness
    units = np.concatenate(
        [np.repeat([member.size, 1.0], 3) / math.sqrt(member.weight * member.size) for member in members]
    )
    tested = np.concatenate([member.tested for member in members])
    axes = own_axes(places) * units
    held = system.constraints(frames)
    names = np.array([mode_name(member.name, dof) for member in members for dof in DOFS])
    lowest, leading = 0.0, None
    for group in _joined_groups(len(members), system.of_kind(Connection)):
        own = np.flatnonzero(np.repeat(group, len(DOFS)))
        basis = axes[np.ix_(own, own[tested[own]])]
        allowed = free_motions(held[held[:, own].any(axis=1)][:, own] @ basis)
        stiffness = allowed.T @ basis.T @ whole[np.ix_(own, own)] @ basis @ allowed
        values, shapes = np.linalg.eigh((stiffness + stiffness.T) / 2)
        least = -NEUTRAL - 1e-12 * np.abs(values).max(initial=0)
        # Under a force that turns with a body, the symmetric part can be negative though nothing runs away.
        if values.min(initial=0) < min(least, lowest) and np.linalg.eigvals(stiffness).real.min() < least:
            lowest = values.min()
            leading = str(names[own[tested[own]]][np.abs(allowed @ shapes[:, 0]).round(6).argmax()])
    return leading


def _joined_groups(count: int, connections: Sequence[Connection]) -> Booleans:
    """For each group of bodies that connections tie together, which bodies belong to it."""
    labels = np.arange(count)
    for connection in connections:
        if connection.other != SHORE:
            labels[labels == labels[connection.other]] = labels[connection.body]
    return np.asarray(np.unique(labels)[:, None] == labels)


def own_axes(places: Records) -> Floats:
    """The matrix that turns the six coordinates of each body from its own axes to the shared ones."""
    axes = np.zeros((len(DOFS) * len(places),) * 2)
    for first, yaw in zip(range(0, len(axes), 3), np.repeat(places["yaw"], 2), strict=True):
        axes[first : first + 3, first : first + 3] = turn_about_z(yaw)
    return axes


def _balanced(
    members: Sequence[Member], start: Records, ties: Sequence[Force], free: Booleans, *, seeks_stable: bool
) -> tuple[Records, Floats]:
    system = system_of([member.forces for member in members], ties)
    size = max(member.size for member in members)
    moves = free.reshape(len(members), -1).any(axis=1)
    weight = max((members[number].weight for number in np.flatnonzero(moves).tolist()), default=1.0)
    search = search_for(system, size, weight, _TOLERANCE, MOST_TILT, seeks_stable)
    rests = settle(system.tables, start[None].copy(), free, search)
    status, body, _ = rests.outcomes[0].item()
    if status == UNSETTLED:
        raise ConvergenceError(
            "The bodies found no position of rest. One of them may turn over or sink; check each body's "
            "loading, the lines, and the points and axes of the joints."
        )
    if status != BALANCED:
        raise InputError(_why_lost(members, ties, body, is_sunk=status == SUNK))
    places = [place_of(*pose_of(place, 0.0), place["pivot"]) for place in rests.places[0]]
    return np.array(places), rests.loads[0]


def displaced(system: System, start: Records, free: Booleans, size: float, weight: float) -> Records | None:
    """The places with the `free` coordinates balanced. None if the joints forbid the other coordinates."""
    search = search_for(system, size, weight, _TOLERANCE, MOST_TILT, seeks_stable=False)
    rests = settle(system.tables, start[None].copy(), free, search)
    if rests.outcomes["status"][0] != BALANCED:
        return None
    if system.largest_misfit(frames_of(rests.places[0])) > 1e-6 * size:
        return None
    return np.asarray(rests.places[0])


def _why_lost(members: Sequence[Member], ties: Sequence[Force], body: int, *, is_sunk: bool) -> str:
    """Names the part to blame for a body that never comes to rest."""
    subject = f"the body {members[body].name!r}" if members[body].name else "the hull"
    if spring := _negative_spring(ties):
        return f"{spring}: its negative stiffness pushes {subject} away for ever; make it less negative."
    forces = sorted(
        (tie for tie in ties if isinstance(tie, PointForce)),
        key=lambda tie: (tie.body != body, tie.force[2] if is_sunk else -math.hypot(*tie.force[:2])),
    )
    if is_sunk:
        cause = f" under the force {forces[0].name!r}" if forces and forces[0].force[2] < 0 else ""
        return (
            f"Nothing carries {subject}, so it sinks or falls{cause}. Give it more buoyancy or less load, or "
            "hold it up with a joint or a line."
        )
    if forces:
        return (
            f"forces: nothing holds {subject} against the force {forces[0].name!r}, so it would never come "
            "to rest. Add [[lines]], a mooring or a joint that takes this force and its moment."
        )
    return f"Nothing holds {subject}, so it would never come to rest. Add [[lines]], a mooring or a joint."
