"""Buoyancy and weight at any heave, roll and pitch, under a water surface that may slope."""

import math

import numpy as np
from scipy.optimize import brentq
from scipy.special import spherical_jn

from hydro.case.hulls.box import Box
from hydro.case.loading import Tank
from hydro.core.arrays import Complexes, Floats
from hydro.dynamics.time_domain.wet_volume import liquid_moment, wet_volume
from hydro.geometry.clipping import clip
from hydro.geometry.mesh import Mesh
from hydro.geometry.pose import Pose
from hydro.statics.body import FloatingBody


class Restoring:
    """A hull that has risen by a heave, then rolled about x and pitched about y, all from rest.

    Points are measured from the centre of gravity, along the water axes at rest. Each float has its own
    flat water surface, z = e + sx·x + sy·y, so a `surface` has the shape (float, 3).
    """

    def __init__(self, body: FloatingBody) -> None:
        condition, rest = body.condition, body.rest
        to_water = rest.immersion.to_water
        self.center = to_water(condition.center_of_gravity)
        self.deck_normal = rest.immersion.rotation[:, 2]
        self.size = condition.hull.size
        floats = body.floats_in_water
        self.floats = [np.ascontiguousarray(mesh.triangles - self.center) for mesh in floats]
        self.still = np.zeros((len(floats), 3))
        self._outlines = np.array([_outline(mesh) for mesh in floats]) - self.center[:2]
        self._weight, self._water = condition.weight, condition.water
        tanks = body.loading.tanks if body.loading else ()
        self._tanks = [_Liquid(tank, rest.immersion.rotation) for tank in tanks if 0 < tank.fill < 1]

    def __call__(self, position: Floats, surface: Floats) -> Floats:
        """The force (N) and moments (N·m) that work on the heave, roll and pitch in `position`."""
        heave, roll, pitch = position
        rotation = Pose(0.0, roll, pitch).rotation
        density, gravity = self._water.density, self._water.gravity
        volume = about_x = about_y = 0.0
        for triangles, (elevation, slope_x, slope_y) in zip(self.floats, surface.tolist(), strict=True):
            up = np.array([-slope_x, -slope_y, 1.0]) @ rotation
            wet, moment = wet_volume(triangles, up, elevation - self.center[2] - heave)
            x, y, z = (density * (rotation @ moment)).tolist()
            # Buoyancy acts square to the surface above it.
            volume, about_x, about_y = volume + wet, about_x + y + z * slope_y, about_y - x - z * slope_x
        for liquid in self._tanks:
            x, y, _ = (rotation @ liquid.shift(rotation[2])).tolist()
            about_x, about_y = about_x - y, about_y + x
        lift = density * gravity * volume - self._weight
        return np.array([lift, gravity * about_x * math.cos(pitch), gravity * about_y])

    def floating_heave(self, roll: float, pitch: float) -> float:
        """The heave (m) at which the inclined hull displaces its own mass."""
        reach = 2 * self.size + abs(self.center[2])
        return float(brentq(lambda heave: self(np.array([heave, roll, pitch]), self.still)[0], -reach, reach))

    def inclination(self, roll: float, pitch: float) -> float:
        """Of the deck from the horizontal (rad), from 0 to π."""
        x, y, z = Pose(0.0, roll, pitch).rotation @ self.deck_normal
        return math.atan2(math.hypot(x, y), z)

    def linear_terms(self) -> tuple[Floats, Floats]:
        """At rest: the 3×3 stiffness, and the change of the forces with each entry of a flattened surface."""
        steps = 1e-6 * np.tile([self.size, 1, 1], 1 + len(self.floats))

        def forces(values: Floats) -> Floats:
            return self(values[:3], values[3:].reshape(-1, 3))

        slopes = np.array([forces(step) - forces(-step) for step in np.diag(steps)]).T / (2 * steps)
        return -slopes[:, :3], slopes[:, 3:]

    def wave_surfaces(self, wavenumber: Floats, heading: float) -> Complexes:
        """For waves of unit amplitude, the plane that fits best over each float: (wave, float, 3).

        A wave much shorter than a float averages out, and leaves that float's surface still.
        """
        k = wavenumber[:, None, None] * [math.cos(heading), math.sin(heading)]
        middle, half = self._outlines.mean(axis=1), np.ptp(self._outlines, axis=1) / 2
        mean = np.sinc(k * half / np.pi)
        slope = 3j * np.sign(k) * spherical_jn(1, np.abs(k) * half) / half * mean[..., ::-1]
        elevation = mean.prod(axis=-1) - (slope * middle).sum(axis=-1)
        phase = np.exp(1j * (k * (middle + self.center[:2])).sum(axis=-1))
        return np.asarray(np.dstack([elevation, slope]) * phase[..., None])


def _outline(mesh: Mesh) -> Floats:
    """Two opposite corners of the rectangle around a float's wet part, or around all of a dry one."""
    wet = clip(mesh, axis=2)
    plan = (wet if len(wet) else mesh).vertices[:, :2]
    return np.array([plan.min(axis=0), plan.max(axis=0)])


class _Liquid:
    """The contents of a tank. Its surface stays level: it does not slosh."""

    def __init__(self, tank: Tank, rotation_at_rest: Floats) -> None:
        length, width, height = tank.size
        inside = Box(length=length, width=width, height=height).floats()[0].triangles
        self._inside = np.ascontiguousarray(inside @ rotation_at_rest.T)
        self._volume, self._density = tank.liquid_mass / tank.density, tank.density
        self._upright = liquid_moment(self._inside, rotation_at_rest[:, 2].copy(), self._volume)

    def shift(self, up: Floats) -> Floats:
        """Mass times its move from where it lies with the hull upright (kg·m)."""
        return self._density * (liquid_moment(self._inside, up, self._volume) - self._upright)
