"""The buoyancy of a hull in still water, and the liquid in a tank, at any angle."""

from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from hydro.core.arrays import Floats, Record, Records
from hydro.core.compiled import inner, kernel
from hydro.core.rigid_body import PITCH, ROLL
from hydro.core.vectors import UP, ZERO, Matrix, Vector, dot, matrix, plus, scaled, turned, vector
from hydro.geometry.immersion import Solid, Wet, wet_part
from hydro.mechanics.frames import MODES, BodyFrame, add_force, add_spring, arm_to

# Where a solid lies among all the blocks of a system.
_OF_SOLID = [("body", int), ("first", int), ("end", int), ("center", float, 3), ("size", float)]
_MOST_STEPS = 100  # bisection alone reaches the round-off in 50


@dataclass(frozen=True, eq=False)
class Buoyancy:
    """The weight of the water that a `solid` displaces. weight_density: of that water (N/m³)."""

    solid: Solid
    weight_density: float
    body: int = 0

    row: ClassVar[np.dtype[np.void]] = np.dtype([*_OF_SOLID, ("weight_density", float)])


@dataclass(frozen=True, eq=False)
class Liquid:
    """The contents of a part-filled tank, whose surface stays level.

    Its weight is counted with the body's, at its upright centre. This force only moves that weight to where
    the liquid has run, so the tank's place on board does not matter.

    solid: the inside of the tank. volume: of the liquid (m³).
    upright_center: of the liquid, from the centre of the tank (m).
    """

    solid: Solid
    weight_density: float
    volume: float
    upright_center: Floats
    body: int = 0

    row: ClassVar[np.dtype[np.void]] = np.dtype(
        [
            *_OF_SOLID,
            ("weight_density", float),
            ("volume", float),
            ("upright_center", float, 3),
            ("upright_surface", float, 3),
        ]
    )

    @cached_property
    def upright_surface(self) -> Vector:
        """Its centre. A tilted surface still goes through it, while it meets only upright walls."""
        return _liquid_in(self.solid.blocks, np.eye(3), self.volume, self.solid.size, ZERO).flotation

    def moments(self, rotation: Floats) -> tuple[Floats, Floats]:
        """Its weight times its shift from upright (N·m, water axes), and the 2×2 free-surface moment."""
        rotation = np.array(rotation, dtype=float, order="C")
        wet = _liquid_in(self.solid.blocks, rotation, self.volume, self.solid.size, self.upright_surface)
        about_x, product, about_y = wet.inertia
        shift = wet.centroid - rotation @ self.upright_center
        free_surface = np.array([[about_x, product], [product, about_y]])
        return self.weight_density * self.volume * shift, self.weight_density * free_surface


@inner
def add_buoyancy(hull: Record, blocks: Records, frame: BodyFrame, forces: Floats, stiffness: Floats) -> float:
    center = arm_to(frame, vector(hull.center))
    level = -frame.position[2] - center[2]
    wet = wet_part(blocks, hull.first, hull.end, frame.rotation, level, hull.size)
    lift = hull.weight_density * wet.volume
    add_force(forces, stiffness, hull.body, plus(center, wet.centroid), scaled(lift, UP))
    if len(stiffness):
        heave = scaled(hull.weight_density * wet.area, UP)
        add_spring(stiffness, hull.body, plus(center, wet.flotation), heave, UP)
        _add_waterplane(stiffness, hull.body, scaled(hull.weight_density, wet.inertia))
    return float(lift * (level - wet.centroid[2]))


@inner
def add_liquid(tank: Record, blocks: Records, frame: BodyFrame, forces: Floats, stiffness: Floats) -> float:
    near = vector(tank.upright_surface)
    wet = _level_liquid(blocks, tank.first, tank.end, frame.rotation, tank.volume, tank.size, near)
    weight = tank.weight_density * tank.volume
    upright = turned(frame.rotation, vector(tank.upright_center))
    add_force(forces, stiffness, tank.body, wet.centroid, scaled(-weight, UP))
    add_force(forces, stiffness, tank.body, upright, scaled(weight, UP))
    if len(stiffness):
        _add_waterplane(stiffness, tank.body, scaled(-tank.weight_density, wet.inertia))
    return float(weight * (wet.centroid[2] - upright[2]))


@inner
def _add_waterplane(stiffness: Floats, body: int, moments: Vector) -> None:
    roll, pitch = MODES * body + ROLL, MODES * body + PITCH
    stiffness[roll, roll] += moments[0]
    stiffness[roll, pitch] += moments[1]
    stiffness[pitch, roll] += moments[1]
    stiffness[pitch, pitch] += moments[2]


@kernel
def _liquid_in(blocks: Records, rotation: Floats, volume: float, size: float, near: Vector) -> Wet:
    return _level_liquid(blocks, 0, len(blocks), matrix(rotation), volume, size, near)


@inner
def _level_liquid(
    blocks: Records, first: int, end: int, rotation: Matrix, volume: float, size: float, near: Vector
) -> Wet:
    """Newton's method on the level, from a point `near` it. It bisects where a step leaves the tank."""
    low, high, level = -size / 2, size / 2, dot(rotation[2], near)
    wet = wet_part(blocks, first, end, rotation, level, size)
    for _ in range(_MOST_STEPS):
        excess = wet.volume - volume
        if abs(excess) <= 1e-12 * volume + 4e-15 * size * wet.area:
            break
        if excess > 0:
            high = level
        else:
            low = level
        if wet.area > 0:
            level -= excess / wet.area
        if not low < level < high:
            level = (low + high) / 2
        wet = wet_part(blocks, first, end, rotation, level, size)
    return wet
