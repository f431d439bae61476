"""What holds a body, from the tables of a case to the forces of `mechanics`."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hydro.case.bodies import Joint, joint_name
from hydro.case.case import Case, forces_of
from hydro.case.environment import Water
from hydro.case.lines import Line, by_key, names_of
from hydro.case.motions import Mooring
from hydro.core.arrays import Floats, Records
from hydro.core.errors import InputError
from hydro.core.rigid_body import DOFS, ROTATIONS, TRANSLATIONS, YAW, turn_about_z
from hydro.core.table import Point
from hydro.mechanics.connections import Connection
from hydro.mechanics.equilibrium import frames_of
from hydro.mechanics.frames import SHORE
from hydro.mechanics.lines import Catenary
from hydro.mechanics.loads import PointForce
from hydro.mechanics.system import Force, Tie

MOORING = "mooring.stiffness"  # the name of a linear mooring's connection, which no joint can have

_MOST_STRAIN = 0.25  # of a line as it is fastened. Even nylon breaks at about this
_FAR = 12  # sizes of the hull: a joint that is further from its bodies is in millimetres


def ties_of(case: Case, bodies: Sequence[str]) -> tuple[Tie, ...]:
    """The lines and the forces of a case. bodies: their names, in the order of their numbers."""
    ties: list[Tie] = []
    for name, line in zip(names_of(case.lines, "line"), case.lines, strict=True):
        ties.append(_catenary(name, line, _number_of(line.body, bodies), case.water))
    forces = forces_of(case)
    for name, force in zip(names_of(forces, "force"), forces, strict=True):
        point, size = np.array(force.point), np.array(force.force)
        body = _number_of(force.body, bodies)
        ties.append(PointForce(point, size, force.turns_with_hull, body=body, name=name))
    return tuple(ties)


def points_on(case: Case, body: str) -> dict[str, Point]:
    """The points of the lines and the forces on that body, by their keys."""
    parts = by_key(case.lines, case.forces, case.gangway)
    return {f"{key}.point": part.point for key, part in parts.items() if part.body in (None, body)}


def _number_of(name: str | None, bodies: Sequence[str]) -> int:
    """A case with one body need not name it."""
    return bodies.index(name) if name else 0


def _catenary(name: str, line: Line, body: int, water: Water) -> Catenary:
    weight = line.mass_per_length * water.gravity
    buoyancy = water.density * water.gravity * math.pi * line.diameter**2 / 4
    return Catenary(
        name=name,
        point=np.array(line.point),
        anchor=np.array(line.anchor),
        length=line.length,
        axial_stiffness=line.axial_stiffness,
        dry_weight=weight,
        wet_weight=weight - buoyancy,
        depth=water.depth,
        breaking_load=line.breaking_load or math.inf,
        body=body,
    )


def check_reach(ties: Sequence[Force], frames: Records) -> None:
    """Refuse a line that is far too short, with the bodies as they are assembled."""
    for line in ties:
        if isinstance(line, Catenary):
            frame = frames[line.body]
            end = frame["position"] + frame["rotation"] @ (line.point - frame["pivot"])
            distance = float(np.linalg.norm(line.anchor - end))
            if distance > (1 + _MOST_STRAIN) * line.length:
                raise InputError(
                    f"lines: {line.name!r} cannot reach its anchor. The line is {line.length:g} m long, and "
                    f"the anchor is {distance:.4g} m from its point on the hull, so it would break. Give a "
                    "longer line, or check that the anchor is in water axes, with z up from still water."
                )


def mooring_of(mooring: Mooring, places: Records, body: int) -> Connection:
    """A linear spring to the shore, along the body's own axes, without a load where the body is now."""
    frames = frames_of(places)
    frame = frames[body]
    axes = np.kron(np.eye(2), turn_about_z(places[body]["yaw"]))
    arm = np.zeros(3) if mooring.point is None else frame["rotation"] @ (mooring.point - frame["pivot"])
    stiffness = axes @ np.array(mooring.stiffness) @ axes.T
    return Connection.fastened(MOORING, frames, body, SHORE, frame["position"] + arm, stiffness=stiffness)


def joint_of(
    joint: Joint, number: int, bodies: Sequence[str], frames: Records, sizes: Sequence[float]
) -> Connection:
    """Fastened to the bodies where they are now."""
    ends = [bodies.index(name) for name in joint.bodies]
    origins = frames["position"] - np.einsum("bij,bj->bi", frames["rotation"], frames["pivot"])
    point = np.array(joint.point) if joint.point else origins[ends].mean(axis=0) * [1, 1, 0]
    reach = min(np.linalg.norm(point - frames["position"][end]) / sizes[end] for end in ends)
    if joint.point and reach > _FAR:
        raise InputError(
            f"joints[{number}].point: is {reach:.0f} hull lengths from its bodies; give it in metres."
        )
    along = np.eye(3) if joint.axis is None else np.array([joint.axis]) / np.linalg.norm(joint.axis)
    across = free_motions(along).T
    every = np.eye(3)
    none = np.empty((0, 3))
    shifts, turns = {
        "ball": (every, none),
        "hinge": (every, across),
        "rigid": (every, every),
        "slider": (across, every),
        "spring": (none, none),
    }[joint.type]
    held = np.vstack([np.pad(shifts, ((0, 0), (0, 3))), np.pad(turns, ((0, 0), (3, 0)))])
    acting = np.zeros((len(DOFS), len(DOFS)))
    part = ROTATIONS if joint.type == "hinge" else TRANSLATIONS
    acting[part, part] = along.T @ along
    return Connection.fastened(
        joint_name(joint, number),
        frames,
        ends[0],
        ends[1] if len(ends) > 1 else SHORE,
        point,
        held=held,
        stiffness=joint.stiffness * acting,
        damping=joint.damping * acting,
    )


def is_joint(connection: Connection) -> bool:
    return connection.name != MOORING


def free_motions(rows: Floats) -> Floats:
    """Orthonormal columns that span the motions x with rows·x = 0."""
    sizes = np.linalg.norm(rows, axis=1)
    counts = sizes > 1e-9 * sizes.max(initial=0)
    if not counts.any():
        return np.eye(rows.shape[1])
    _, singular, directions = np.linalg.svd(rows[counts] / sizes[counts, None])
    return np.asarray(directions[(singular > 1e-7 * singular[0]).sum() :].T)


@dataclass(frozen=True, eq=False)
class Grip:
    """What takes a horizontal load on a hull. The water takes whatever is left.

    directions: 3×3; it keeps the part of a force that the grip takes.
    holds_yaw: whether it takes the force's moment about the vertical too. If not, it acts at its `point`
        (m, hull axes).
    """

    directions: Floats
    holds_yaw: bool
    point: Floats


FIRM_GRIP = Grip(np.diag([1.0, 1.0, 0.0]), True, np.zeros(3))


def grip_of(ties: Sequence[Force]) -> Grip | None:
    """Lines take every load, since the hull swings until they do. A mooring takes those that it resists."""
    if any(isinstance(tie, Catenary) for tie in ties):
        return FIRM_GRIP
    for tie in ties:
        if isinstance(tie, Connection):
            plan = tie.stiffness[:2, :2]
            stiffnesses, axes = np.linalg.eigh((plan + plan.T) / 2)
            holding = np.pad(axes[:, stiffnesses > 1e-9 * np.abs(stiffnesses).max()], ((0, 1), (0, 0)))
            if holding.size:
                return Grip(holding @ holding.T, bool(tie.stiffness[YAW, YAW] > 0), tie.point)
    return None
