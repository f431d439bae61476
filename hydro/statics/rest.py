"""Where the bodies rest under their lines and forces, and what holds them there."""

import math
from dataclasses import dataclass

import numpy as np

from hydro.core.arrays import Floats
from hydro.core.modes import mode_words
from hydro.core.results import Printed
from hydro.mechanics.connections import Connection
from hydro.mechanics.equilibrium import frames_of
from hydro.mechanics.lines import Catenary
from hydro.mechanics.system import System
from hydro.statics.assembly import Assembly
from hydro.statics.body import FloatingBody
from hydro.statics.condition import place_of
from hydro.statics.dry import DryBody
from hydro.statics.equilibrium import own_axes
from hydro.statics.ties import is_joint


@dataclass(frozen=True, repr=False)
class RestPosition(Printed):
    """Where one body rests.

    Attributes
    ----------
    x
        Of the origin of its hull axes (m, water axes).
    y
        The same across.
    z
        The same upwards, from still water.
    heel_deg
        About its x axis; the +y side rises with a positive heel.
    trim_deg
        About y; the +x end sinks with a positive trim.
    heading_deg
        From the water's x axis to the body's, anticlockwise from above.
    """

    x: float
    y: float
    z: float
    heel_deg: float
    trim_deg: float
    heading_deg: float


@dataclass(frozen=True, repr=False)
class LineLoad(Printed):
    """One line at rest. Forces are in N.

    Attributes
    ----------
    tension
        At the hull.
    horizontal
        The horizontal part, which is the same all along the line. It is zero in a slack line.
    vertical
        The vertical part at the hull; positive if it pulls the hull up.
    anchor_tension
        At the anchor.
    share
        The larger of the two tensions over the breaking load; None if the case gives no such load.
    resting_length
        The length that lies on the bottom, or that floats at the surface (m).
    """

    tension: float
    horizontal: float
    vertical: float
    anchor_tension: float
    share: float | None
    resting_length: float


@dataclass(frozen=True, eq=False, repr=False)
class Equilibrium(Printed):
    """The bodies at rest in still water, under their weights, lines, forces and joints.

    Attributes
    ----------
    positions
        By the name of each body. A single hull has the name "hull".
    tensions
        Of each line at the hull (N), by its name.
    lines
        More on each line.
    stiffness
        Of all the lines (N/m, N and N·m per radian), with the force as the row. It has six modes for each
        body, in the order of `positions`. They are along the body's own axes, and about its reference point.
    joint_loads
        On the first body of each joint: three forces (N), and three moments about its point (N·m).
    stable
        Whether the bodies come back from every small disturbance, or stay where it leaves them.
    unstable_mode
        In words, the leading mode of a motion that grows; None if there is none.
    """

    positions: dict[str, RestPosition]
    tensions: dict[str, float]
    lines: dict[str, LineLoad]
    stiffness: Floats
    joint_loads: dict[str, Floats]
    stable: bool
    unstable_mode: str | None


def equilibrium_of(assembly: Assembly) -> Equilibrium:
    lines = System(assembly.system.of_kind(Catenary))
    reference = assembly.bodies[0].reference_point
    places = np.array(
        [place_of(body.pose, body.placement, body.pose.to_hull(reference)) for body in assembly.members]
    )
    at_rest = lines.at(frames_of(places))
    axes = own_axes(places)
    loads = {}
    for line, pull in zip(lines.of_kind(Catenary), at_rest.pulls, strict=True):
        share = float(pull["largest"] / line.breaking_load) if math.isfinite(line.breaking_load) else None
        loads[line.name] = LineLoad(
            tension=float(pull["tension"]),
            horizontal=float(pull["horizontal"]),
            vertical=float(pull["lift"]) + 0.0,
            anchor_tension=float(pull["at_anchor"]),
            share=share,
            resting_length=float(pull["resting"]),
        )

    unstable = assembly.unstable or _unstable_by_itself(assembly)
    return Equilibrium(
        positions={body.name or "hull": _position(body) for body in assembly.members},
        tensions={name: load.tension for name, load in loads.items()},
        lines=loads,
        stiffness=axes.T @ at_rest.stiffness @ axes,
        joint_loads=_joint_loads(assembly),
        stable=unstable is None,
        unstable_mode=unstable and mode_words(unstable),
    )


def _joint_loads(assembly: Assembly) -> dict[str, Floats]:
    if assembly.carried is None:
        return {}
    connections = [tie for tie in assembly.ties if isinstance(tie, Connection)]
    loads = {}
    for connection, carried in zip(connections, assembly.carried, strict=True):
        if is_joint(connection):
            loads[connection.name] = 0.0 - carried  # a minus sign alone would leave zeros negative
    return loads


def _unstable_by_itself(assembly: Assembly) -> str | None:
    """A hull that is kept at its waterline, with nothing tied to it, has had no other test."""
    body = assembly.bodies[0]
    if not assembly.is_one_free_hull or body.condition.ties or body.loading is None:
        return None
    if body.rest.least_metacentric_height > -1e-6 * body.condition.hull.size:
        return None
    return ("Roll", "Pitch")[int(body.rest.metacentric_heights.diagonal().argmin())]


def _position(body: FloatingBody | DryBody) -> RestPosition:
    where = body.offset if isinstance(body, FloatingBody) and not body.name else body.placement
    angles = np.degrees([body.pose.heel, body.pose.trim, where.heading])
    return RestPosition(*(np.round([where.x, where.y, -body.pose.sinkage, *angles], 9) + 0.0).tolist())
