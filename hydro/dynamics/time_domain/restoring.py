"""The pressure of the water on the real hull at any heave, roll and pitch, in still water or in waves."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from hydro.case.hulls.box import Box
from hydro.core.arrays import Complexes, Floats
from hydro.dynamics.time_domain import kernel
from hydro.dynamics.time_domain.kernel import Afloat, Skin, WaveTrain
from hydro.geometry.mesh import Mesh
from hydro.statics.body import FloatingBody

STILL = WaveTrain(0.0, 0.0, 0.0, 0.0, 0.0)
_DEEPEST = 1e6  # m; compiled code does without infinity


class Restoring:
    """A hull that has risen by a heave, then rolled about x and pitched about y, all from rest.

    surface: of the floats, in water axes at rest.
    follow: the surge and sway that go with roll and pitch; see `Afloat`.
    """

    def __init__(self, body: FloatingBody, surface: Mesh, follow: Floats | None = None) -> None:
        condition, rotation = body.condition, body.rest.immersion.rotation
        self.center = body.pose.to_water(condition.center_of_gravity)
        self.deck_normal, self.size = rotation[:, 2], condition.hull.size
        self.depth = min(condition.water.depth, _DEEPEST)
        gravity = condition.water.gravity
        tanks = [tank for tank in (body.loading.tanks if body.loading else ()) if 0 < tank.fill < 1]
        cube = Box(length=1, width=1, height=1).floats()[0]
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
        self.at_rest = self._pressure(np.zeros(3), STILL, np.zeros(kernel.WAVES))

    def __call__(self, position: Floats, plane: ArrayLike = (0.0, 0.0, 0.0)) -> Floats:
        """The force (N) and moments (N·m) that work on the heave, roll and pitch in `position`.

        plane: the water's height (m) over the centre of gravity's place, and its slopes along x and y.
        """
        signal = np.zeros(kernel.WAVES)
        signal[kernel.HEAD : kernel.FORCES] = plane
        return self._pressure(position, STILL, signal) - self.at_rest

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
        return np.array([self(np.zeros(3), step) - self(np.zeros(3), -step) for step in np.diag(steps)]).T / (
            2 * steps
        )

    def wave_forces(self, waves: WaveTrain, count: int) -> Complexes:
        """At rest, the three forces per metre of each of the `count` waves, shape (force, wave)."""
        step, forces = 1e-6 * self.size, np.empty((3, count), dtype=complex)
        for index in range(count):
            one = waves._replace(first=waves.first + index * waves.step, step=0.0)
            real, imaginary = (
                self._pressure(np.zeros(3), one, signal) - self._pressure(np.zeros(3), one, -signal)
                for signal in step * np.eye(kernel.WAVES + 2)[kernel.WAVES :]
            )
            forces[:, index] = (real - 1j * imaginary) / (2 * step)
        return forces

    def _pressure(self, position: Floats, waves: WaveTrain, signal: Floats) -> Floats:
        work = np.empty(len(self.hull.skin.points) + self.hull.tanks.shape[1] + len(signal))
        heave, roll, pitch = map(float, position)
        return np.array(kernel.buoyancy(self.hull, waves, signal, heave, roll, pitch, work))


def _skin(mesh: Mesh) -> Skin:
    triangles = np.ascontiguousarray(mesh.triangle_faces)
    a, b, c = mesh.vertices[triangles].transpose(1, 0, 2)
    return Skin(np.ascontiguousarray(mesh.vertices), triangles, np.cross(b - a, c - a) / 2)
