"""The forces of second order that the first-order flow gives, by the pressure on the hull (Pinkster 1980).

A point r of a hull moves by X = ξ + α×r + α×(α×r)/2, and its normal turns alike. The pressure on it is

    P0 = -ρgz,   P1 = p - ρg·X_z,   P2 = X·∇p - ρ|u|²/2 - ρg·(α×(α×r))_z/2,

and the strip that the waves wet at the waterline carries P1²/(2ρg) for each metre of its length. Here r
starts at the pivot, on still water above the centre of buoyancy. So no force depends on the reference point.

Two harmonic quantities x and y, in the waves a and b, have the product (x_a·y_b + x_b·y_a)/4 at the sum of
the frequencies. For the difference, wave b is conjugated. The mean drift is that of a wave with itself.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from hydro.bem.field.flow import Flow
from hydro.case.environment import Water
from hydro.core.arrays import Complexes, Floats, Inexact, Integers
from hydro.core.rigid_body import ROTATIONS, TRANSLATIONS, motion_transfer
from hydro.geometry.calculus import Calculus


@dataclass(frozen=True, eq=False)
class WettedBody:
    """One body's part of a mesh, in water axes.

    nodes: its rows among those of the whole hull. line: the same for the waterline's points in `Calculus`.
    arms, line_arms: from the pivot to the nodes, and to the points of the waterline (m).
    strips: as in `Calculus`.
    """

    pivot: Floats
    reference_point: Floats
    nodes: Integers
    arms: Floats
    normals: Floats
    areas: Floats
    line: Integers
    line_arms: Floats
    strips: Floats

    @cached_property
    def loads(self) -> Floats:
        """The force and the moment about the pivot of a unit pressure at each node, shape (node, 6)."""
        return -np.asarray(with_moments(self.arms, self.normals * self.areas[:, None]))

    @cached_property
    def line_loads(self) -> Floats:
        """The same for each metre that the water rises at each point of the waterline."""
        return -np.asarray(with_moments(self.line_arms, self.strips))

    def about_reference_point(self, forces: Inexact) -> Inexact:
        return forces @ motion_transfer(self.pivot - self.reference_point)


class HullFlow(NamedTuple):
    """The first-order flow on one body, per metre of amplitude. The leading dimensions are (omega, heading).

    motion: ξ of the pivot, and α.
    pressure, velocity: of the water at the nodes. line_pressure: on the waterline.
    advection: ∫(X_j·u)·(X_k·n) dS over the hull, where X_j is its displacement in mode j.
    """

    omega: Inexact
    motion: Complexes
    pressure: Complexes
    velocity: Complexes
    line_pressure: Complexes
    advection: Complexes

    @property
    def shift(self) -> Complexes:
        return self.motion[..., TRANSLATIONS]

    @property
    def tilt(self) -> Complexes:
        return self.motion[..., ROTATIONS]

    def displacement(self, arms: Floats) -> Complexes:
        """How far the points of the hull at `arms` from the pivot move, shape (..., point, xyz)."""
        return np.tensordot(self.motion, rigid_displacements(arms), 1)

    def map(self, change: Callable[[Any], Any]) -> "HullFlow":
        return HullFlow(*(change(values) for values in self))

    def conjugate(self) -> "HullFlow":
        """The same motion, written with the negative frequency."""
        return self.map(np.conj)._replace(omega=-self.omega)


class QuadraticForces(NamedTuple):
    """Two parts of a force and its moment about the pivot at rest, shape (..., 6).

    of_flow: of the squared velocity, and of the strip at the waterline.
    of_motion: of the hull's moving and turning in the first-order pressure.
    """

    of_flow: Complexes
    of_motion: Complexes


def pressure_drift(flow: Flow) -> Floats:
    """Force, and moment about the reference point at rest, in water axes; shape (omega, heading, body, 6)."""
    forces = []
    for body, waves in flows_on_bodies(flow):
        squared = (np.abs(waves.velocity) ** 2).sum(axis=-1) @ -body.loads
        parts = quadratic_forces(body, waves, waves.conjugate(), squared, flow.setup.domain.water)
        forces.append(body.about_reference_point(parts.of_flow + parts.of_motion).real / 2)
    return np.stack(forces, axis=2)


def flows_on_bodies(flow: Flow) -> Iterator[tuple[WettedBody, HullFlow]]:
    assembly, density, calculus = flow.setup.assembly, flow.setup.domain.water.density, flow.calculus
    pressure = flow.hull_pressure().mT
    slopes, line_pressure = along_surface(calculus, pressure)
    omega = np.broadcast_to(flow.omega[:, None], pressure.shape[:2])
    rates = -1j * omega[..., None, None]
    places, turns = assembly.modes.rigid.values(), assembly.modes.turns()
    for body, place, turn in zip(_wetted_bodies(flow), places, turns, strict=True):
        motion = flow.motion[..., place]
        tilt = motion[..., ROTATIONS] @ turn.T
        shift = motion[..., TRANSLATIONS] @ turn.T + np.cross(tilt, body.pivot - body.reference_point)
        motion = np.concatenate([shift, tilt], axis=-1)
        across = (motion @ with_moments(body.arms, body.normals).T)[..., None] * body.normals
        velocity = rates * across - slopes[:, :, body.nodes] / (density * rates)
        advection = with_moments(body.arms, velocity).mT @ -body.loads
        own_pressure = pressure[..., body.nodes]
        yield body, HullFlow(omega, motion, own_pressure, velocity, line_pressure[..., body.line], advection)


def along_surface(calculus: Calculus, values: Inexact) -> tuple[Complexes, Complexes]:
    """From values (..., node) to their gradient (..., node, xyz) and those on the waterline (..., point)."""
    columns = values.reshape(-1, values.shape[-1]).T
    slopes = np.stack([(matrix @ columns).T for matrix in calculus.gradient], axis=-1)
    on_line = (calculus.to_waterline @ columns).T
    return slopes.reshape(*values.shape, 3), on_line.reshape(*values.shape[:-1], len(calculus.waterline))


def quadratic_forces(
    body: WettedBody, a: HullFlow, b: HullFlow, squared: Inexact, water: Water
) -> QuadraticForces:
    """Each product with its first factor from wave a, and its second from wave b. The two broadcast.

    squared: ∫(u_a·u_b)·(X_k·n) dS over the hull, shape (..., 6).
    """
    weight = water.density * water.gravity
    wetting_a = a.line_pressure - weight * a.displacement(body.line_arms)[..., 2]
    wetting_b = b.line_pressure - weight * b.displacement(body.line_arms)[..., 2]
    of_flow = (wetting_a[..., None, :] @ (wetting_b[..., None] * body.line_loads))[..., 0, :] / (2 * weight)
    of_flow += water.density / 2 * squared

    still = -weight * (body.arms[:, 2] + body.pivot[2]) @ body.loads
    hydrostatic = rigid_displacements(body.arms)[..., 2] @ body.loads
    swinging = b.pressure @ body.loads - weight * b.motion @ hydrostatic
    advected = np.einsum("...j,...jk->...k", a.motion, b.advection)
    of_motion = -1j * water.density * b.omega[..., None] * advected
    sinking = np.cross(a.tilt[..., None, :], np.cross(b.tilt[..., None, :], np.eye(3)))[..., 2] / 2
    of_motion -= weight * sinking @ (body.arms.T @ body.loads)
    for part in (TRANSLATIONS, ROTATIONS):
        of_motion[..., part] += np.cross(a.tilt, swinging[..., part] + np.cross(b.tilt, still[part]) / 2)
    first_order = swinging[..., TRANSLATIONS] + np.cross(b.tilt, still[TRANSLATIONS])
    of_motion[..., ROTATIONS] += np.cross(a.shift, first_order)
    return QuadraticForces(of_flow, of_motion)


def _wetted_bodies(flow: Flow) -> Iterator[WettedBody]:
    assembly, hull, calculus = flow.setup.assembly, flow.hull, flow.calculus
    owners, line_owners = flow.panels.owners(hull.centers), flow.panels.owners(calculus.waterline)
    pivots = assembly.modes.of_bodies(assembly.points(lambda body: body.center_of_buoyancy * [1, 1, 0]))
    points = assembly.modes.of_bodies(assembly.reference_point)
    for number, (pivot, point) in enumerate(zip(pivots, points, strict=True)):
        nodes, line = np.flatnonzero(owners == number), np.flatnonzero(line_owners == number)
        yield WettedBody(
            pivot=pivot,
            reference_point=point,
            nodes=nodes,
            arms=hull.centers[nodes] - pivot,
            normals=hull.normals[nodes],
            areas=hull.areas[nodes],
            line=line,
            line_arms=calculus.waterline[line] - pivot,
            strips=calculus.strips[line],
        )


def rigid_displacements(arms: Floats) -> Floats:
    """How the points at `arms` (point, xyz) move in each of the six modes, shape (mode, point, xyz)."""
    axes = np.broadcast_to(np.eye(3)[:, None], (3, *arms.shape))
    return np.concatenate([axes, np.cross(axes, arms)])


def with_moments(arms: Floats, vectors: Any) -> Any:
    """Append their moments to vectors (..., point, xyz), which gives the shape (..., point, 6)."""
    return np.concatenate([vectors, np.cross(arms, vectors)], axis=-1)
