"""The pressure of the water on the real hull at any heave, roll and pitch, in still water or in waves."""

import math
from functools import cache

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from hydro.case.excitation import directions
from hydro.case.hulls.box import Box
from hydro.core.arrays import Complexes, Floats
from hydro.dynamics.time_domain import kernel
from hydro.dynamics.time_domain.kernel import Afloat, PressureTable, Skin
from hydro.geometry.mesh import Mesh
from hydro.statics.body import FloatingBody

STILL = PressureTable(0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, np.empty((0, 0)))
_TABLE_PHASE = 0.15  # rad of a typical wave between two places of its table


class Restoring:
    """A hull that has risen by a heave, then rolled about x and pitched about y, all from rest.

    surface: of the floats, in water axes at rest.
    follow: the surge and sway that go with roll and pitch; see `Afloat`.
    """

    def __init__(self, body: FloatingBody, surface: Mesh, follow: Floats | None = None) -> None:
        condition, rotation = body.condition, body.rest.immersion.rotation
        self.center = body.pose.to_water(condition.center_of_gravity)
        self.deck_normal, self.size = rotation[:, 2], condition.hull.size
        self.depth = condition.water.depth
        gravity = condition.water.gravity
        tanks = [tank for tank in (body.loading.tanks if body.loading else ()) if 0 < tank.fill < 1]
        cube = _unit_box()
        insides = [
            _skin(Mesh((cube.vertices - [0, 0, 0.5]) * tank.size @ rotation.T, cube.faces)) for tank in tanks
        ]
        unit = _skin(cube)
        liquids = [
            [volume, tank.density * gravity, *rotation[:, 2] * volume * (tank.fill - 1) * tank.size[2] / 2]
            for tank in tanks
            for volume in [tank.liquid_mass / tank.density]
        ]
        self.hull = Afloat(
            _skin(Mesh(surface.vertices - self.center, surface.faces)),
            float(self.center[2]),
            condition.water.density * gravity,
            np.zeros((2, 2)) if follow is None else follow,
            np.reshape([inside.points for inside in insides], (-1, *unit.points.shape)),
            unit.triangles,
            np.reshape([inside.areas for inside in insides], (-1, *unit.areas.shape)),
            np.reshape(liquids, (-1, 5)),
        )
        # The weight; taken so, it also keeps a hull of coarse facets at its rest.
        self.at_rest = kernel.responses(self.hull, STILL, np.zeros((1, kernel.WAVES)), np.zeros(3))[0]

    def __call__(self, position: Floats, plane: ArrayLike = (0.0, 0.0, 0.0)) -> Floats:
        """The force (N) and moments (N·m) that work on the heave, roll and pitch in `position`.

        plane: the water's height (m) over the centre of gravity's place, and its slopes along x and y.
        """
        signals = np.zeros((1, kernel.WAVES))
        signals[0, kernel.HEAD : kernel.FORCES] = plane
        return np.asarray(kernel.responses(self.hull, STILL, signals, position)[0] - self.at_rest)

    def floating_heave(self, roll: float, pitch: float) -> float:
        """The heave (m) at which the inclined hull displaces its own mass."""
        reach = 2 * self.size + abs(self.center[2])
        return float(brentq(lambda heave: self(np.array([heave, roll, pitch]))[0], -reach, reach))

    def inclination(self, roll: ArrayLike, pitch: ArrayLike) -> Floats:
        """Of the deck from the horizontal (rad), from 0 to π."""
        x, y, z = self.deck_normal
        across, up = y * np.cos(roll) - z * np.sin(roll), y * np.sin(roll) + z * np.cos(roll)
        along, up = x * np.cos(pitch) + up * np.sin(pitch), up * np.cos(pitch) - x * np.sin(pitch)
        return np.asarray(np.arctan2(np.hypot(along, across), up))

    def plane_forces(self) -> Floats:
        """At rest, the change of the three forces (rows) with each of the three numbers of a plane."""
        steps = 1e-6 * np.array([self.size, 1, 1])
        changes = [self(np.zeros(3), step) - self(np.zeros(3), -step) for step in np.diag(steps)]
        return np.asarray(np.transpose(changes) / (2 * steps))

    def wave_table(self, k: Floats, heading: float, typical: float) -> PressureTable:
        """For the real and the imaginary part of each wave's elevation at the centre of gravity.

        typical: the wavenumber (1/m) that the table must follow closely.
        """
        along, points = directions(np.array([heading]))[0], self.hull.skin.points
        reach = float(np.hypot(points[:, :2] @ along, points[:, 2]).max() + np.abs(self.hull.follow).max())
        places = np.linspace(-reach, reach, 2 * math.ceil(reach * typical / _TABLE_PHASE) + 3)
        # Twice the hull's reach, because a crest may stand high over it.
        deepest = min(2 * float(np.linalg.norm(points, axis=1).max() + abs(self.center[2])), self.depth)
        kz = -np.outer(k, deepest * np.linspace(0, 1, kernel.LEVELS) ** 2)
        twice_kh = 2 * self.depth * k[:, None]
        decay = (np.exp(kz) + np.exp(-kz - twice_kh)) / (1 + np.exp(-twice_kh))
        phases = np.outer(k, places)
        heads = np.stack([np.cos(phases), -np.sin(phases)], axis=1)[..., None] * decay[:, None, None]
        spacing = float(places[1] - places[0])
        return PressureTable(
            float(along[0]),
            float(along[1]),
            reach,
            spacing,
            deepest,
            float(typical),
            1 / self.depth,
            heads.reshape(2 * len(k), -1),
        )

    def wave_forces(self, waves: PressureTable) -> Complexes:
        """At rest, the three forces per metre of each wave of a table, shape (force, wave)."""
        step = 1e-6 * self.size
        signals = step * np.eye(kernel.WAVES + len(waves.heads))[kernel.WAVES :]
        up, down = np.split(
            kernel.responses(self.hull, waves, np.vstack([signals, -signals]), np.zeros(3)), 2
        )
        parts = (up - down).T / (2 * step)
        return np.asarray(parts[:, ::2] - 1j * parts[:, 1::2])


@cache
def _unit_box() -> Mesh:
    return Box(length=1, width=1, height=1).floats()[0]


def _skin(mesh: Mesh) -> Skin:
    triangles = np.ascontiguousarray(mesh.triangle_faces, dtype=np.uint32)
    a, b, c = mesh.vertices[triangles].transpose(1, 0, 2)
    return Skin(np.ascontiguousarray(mesh.vertices), triangles, np.cross(b - a, c - a) / 2)
