"""A hull with its weights, and the levers that act on it at any inclination."""

from dataclasses import dataclass, replace

import numpy as np

from hydro.case.environment import Water
from hydro.case.hulls.box import Box
from hydro.case.loading import Tank
from hydro.core.arrays import Floats
from hydro.geometry.immersion import Immersion, Solid
from hydro.geometry.pose import Pose


class Liquid:
    """The contents of a part-filled tank, whose surface stays level."""

    def __init__(self, tank: Tank) -> None:
        length, width, height = tank.size
        self._inside = Solid(Box(length=length, width=width, height=height).floats()[0].triangles)
        self._volume = tank.fill * self._inside.volume
        self._upright_center = np.array([0, 0, tank.fill * height / 2])
        self._density = tank.density

    def moments(self, rotation: Floats) -> tuple[Floats, Floats]:
        """Mass times its shift from upright (kg·m, water axes), and the 2×2 free-surface moment (kg·m)."""
        liquid = self._inside.displacing(self._volume, rotation)
        shift = liquid.centroid - liquid.to_water(self._upright_center)
        return self._density * self._volume * shift, self._density * liquid.waterplane_inertia


@dataclass(frozen=True, eq=False)
class State:
    """The hull at one inclination. Water axes; pairs are for rotations about x and y.

    center_of_gravity: with the liquids where they have run to.
    free_surface: the 2×2 loss of metacentric height (m).
    """

    immersion: Immersion
    center_of_gravity: Floats
    free_surface: Floats

    @property
    def levers(self) -> Floats:
        """Righting levers (m): positive against a positive rotation."""
        x, y, _ = self.center_of_gravity - self.immersion.centroid
        return np.array([y, -x])

    @property
    def separation(self) -> float:
        """Height (m) of G above B. At constant displacement it is the potential energy per unit weight."""
        return float(self.center_of_gravity[2] - self.immersion.centroid[2])

    @property
    def metacentric_radii(self) -> Floats:
        return self.immersion.waterplane_inertia / self.immersion.volume

    @property
    def metacentric_heights(self) -> Floats:
        """The 2×2 derivative of the levers (m per radian)."""
        return np.asarray(self.metacentric_radii - self.separation * np.eye(2) - self.free_surface)

    @property
    def least_metacentric_height(self) -> float:
        """About the weakest horizontal axis (m)."""
        return float(np.linalg.eigvalsh(self.metacentric_heights)[0])

    @property
    def slope_deg(self) -> float:
        """The angle between the hull's z axis and the vertical."""
        x, y, z = self.immersion.rotation[2]
        return float(np.degrees(np.arctan2(np.hypot(x, y), z)))

    @property
    def pose(self) -> Pose:
        return pose_with_vertical(self.immersion.rotation[2], self.immersion.sinkage)


def pose_with_vertical(up: Floats, sinkage: float = 0.0) -> Pose:
    """The pose in which the hull's direction `up` points at the sky."""
    heel, trim = np.arctan2(up[1] + 0.0, up[2]), np.arctan2(-up[0], np.hypot(up[1], up[2]))
    return Pose(float(sinkage), float(heel), float(trim) + 0.0)


@dataclass(frozen=True, eq=False)
class Condition:
    """A loading condition: the buoyant `hull`, a mass (kg) and its centre (m, hull axes)."""

    hull: Solid
    water: Water
    mass: float
    center_of_gravity: Floats
    liquids: tuple[Liquid, ...] = ()

    @property
    def weight(self) -> float:
        return self.mass * self.water.gravity

    @property
    def reserve_buoyancy(self) -> float:
        """Dry volume over wet volume, paper A's k."""
        return self.hull.volume * self.water.density / self.mass - 1

    @property
    def sinks(self) -> bool:
        return self.reserve_buoyancy < 1e-9

    @property
    def lever_tolerance(self) -> float:
        """A lever (m) below this is round-off."""
        return 1e-10 * self.hull.size + 1e-14 * float(np.abs(self.center_of_gravity).max())

    def with_weight(self, mass: float, position: Floats) -> "Condition":
        center = (self.mass * self.center_of_gravity + mass * position) / (self.mass + mass)
        return replace(self, mass=self.mass + mass, center_of_gravity=center)

    def afloat(self, rotation: Floats, near: State | None = None) -> State:
        """Held at an inclination and free to sink."""
        volume = self.mass / self.water.density
        return self._state(self.hull.displacing(volume, rotation, near.immersion if near else None))

    def held(self, pose: Pose) -> State:
        """Held at a pose, whatever it displaces there."""
        return self._state(self.hull.immersed(pose.rotation, pose.sinkage))

    def restoring(self, pose: Pose) -> tuple[float, Floats]:
        """Buoyancy less weight (N, up), and their moments about x and y (N·m, water axes).

        The moments are about the hull's point `center_of_gravity`. Any pose will do, dry or submerged.
        """
        state = self.held(pose)
        buoyancy = self.water.density * self.water.gravity * state.immersion.volume
        pivot = state.immersion.to_water(self.center_of_gravity)
        x, y, _ = buoyancy * (state.immersion.centroid - pivot) - self.weight * (
            state.center_of_gravity - pivot
        )
        return buoyancy - self.weight, np.array([y, -x])

    def draft(self, state: State) -> float:
        """Depth (m) of the hull's lowest point."""
        return float(state.immersion.sinkage - (self.hull.points @ state.immersion.rotation[2]).min())

    def _state(self, immersion: Immersion) -> State:
        center, free_surface = immersion.to_water(self.center_of_gravity), np.zeros((2, 2))
        for liquid in self.liquids:
            shift, moment = liquid.moments(immersion.rotation)
            center += shift / self.mass
            free_surface += moment / self.mass
        return State(immersion, center, free_surface)
