"""Forces of a given size: weights, a tether's pull, a thrust, and the wind and the hose."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import ClassVar

import numpy as np

from hydro.core.arrays import Floats, Record
from hydro.core.compiled import inner
from hydro.core.rigid_body import YAW
from hydro.core.vectors import (
    IDENTITY,
    UP,
    accumulate,
    cross,
    dot,
    plus,
    scaled,
    transposed,
    turned,
    vector,
)
from hydro.geometry.pose import Placement
from hydro.mechanics.frames import MODES, BodyFrame, add_force, arm_to

# When a load acts. A simulation gives each of these a share, which changes with time.
ALWAYS, WITH_LOADS, WITH_WIND = range(3)
IN_FULL = (1.0, 1.0, 1.0)


@dataclass(frozen=True, eq=False)
class PointForce:
    """A `force` (N) at a `point` of a body (m, hull axes).

    The force is along the water axes, or along the hull's if it `turns_with_hull`.
    name: for a message about it.
    """

    point: Floats
    force: Floats
    turns_with_hull: bool = False
    acts: int = ALWAYS
    body: int = 0
    name: str = ""

    row: ClassVar[np.dtype[np.void]] = np.dtype(
        [("body", int), ("point", float, 3), ("force", float, 3), ("turns_with_hull", int), ("acts", int)]
    )

    @classmethod
    def weight(cls, size: float, point: Floats, acts: int = ALWAYS) -> "PointForce":
        return cls(point, np.array([0.0, 0.0, -size]), acts=acts)

    def seen_from(self, axes: Placement) -> "PointForce":
        """The same force in other water axes."""
        return self if self.turns_with_hull else replace(self, force=self.force @ axes.rotation)


@dataclass(frozen=True, eq=False)
class Couple:
    """A horizontal force together with the resistance to it, which heel the hull `towards` a direction.

    towards: a horizontal unit vector along the water axes, or along the hull's if it `turns_with_hull`.
    moment: the part that does not change with heel, as the wind's is taken to be (N·m).
    pull: the force times its arm from the resistance (N·m, hull axes). The resistance lies in line with
        the force, so the couple does not yaw the hull.
    """

    towards: Floats
    moment: float = 0.0
    pull: Floats = field(default_factory=lambda: np.zeros(3))
    turns_with_hull: bool = True
    acts: int = ALWAYS
    body: int = 0

    row: ClassVar[np.dtype[np.void]] = np.dtype(
        [
            ("body", int),
            ("towards", float, 3),
            ("moment", float),
            ("pull", float, 3),
            ("turns_with_hull", int),
            ("acts", int),
        ]
    )

    def at(self, heel: float) -> tuple[float, float]:
        """Its moment (N·m) at a `heel` (rad) in its own direction, and the work that it has done (J)."""
        return heeling_moment(self.moment, *self._pulls, heel)[:2]

    @cached_property
    def _pulls(self) -> tuple[float, float]:
        return float(self.pull[2]), float(self.pull @ self.towards)


@inner
def heeling_moment(moment: float, up: float, ahead: float, heel: float) -> tuple[float, float, float]:
    """A couple's moment, its work and its slope. `up` and `ahead` are the parts of its `pull`."""
    cos, sin = math.cos(heel), math.sin(heel)
    work = moment * heel + up * sin - ahead * (1 - cos)
    return moment + up * cos - ahead * sin, work, -up * sin - ahead * cos


@inner
def add_point_force(load: Record, share: float, frame: BodyFrame, forces: Floats, stiffness: Floats) -> float:
    """A force that turns with the hull has no potential, and returns none."""
    arm, force = arm_to(frame, vector(load.point)), scaled(share, vector(load.force))
    if not load.turns_with_hull:
        add_force(forces, stiffness, load.body, arm, force)
        return -dot(force, plus(frame.position, arm))
    force, first = turned(frame.rotation, force), MODES * load.body
    add_force(forces, stiffness, load.body, arm, force)
    if len(stiffness):
        for axis in range(3):
            lost = cross(force, IDENTITY[axis])
            moment = cross(arm, lost)
            for i in range(3):
                stiffness[first + i, first + 3 + axis] += lost[i]
                stiffness[first + 3 + i, first + 3 + axis] += moment[i]
    return 0.0


@inner
def add_couple(load: Record, share: float, frame: BodyFrame, forces: Floats, stiffness: Floats) -> float:
    towards, pull = vector(load.towards), vector(load.pull)
    axis, up = cross(UP, towards), frame.rotation[2]
    if load.turns_with_hull:
        heel = math.atan2(-dot(up, towards), up[2])
        x, y, _ = turned(frame.rotation, axis)
        axis = scaled(1 / max(math.hypot(x, y), 1e-9), (x, y, 0.0))
    else:
        heel = math.atan2(dot(transposed(frame.rotation)[2], towards), up[2])
    size, work, slope = heeling_moment(load.moment, pull[2], dot(pull, towards), heel)
    moment, first = scaled(share * size, axis), MODES * load.body
    accumulate(forces, first + 3, moment)
    if len(stiffness):
        for i in range(2):
            for j in range(2):
                stiffness[first + 3 + i, first + 3 + j] -= share * slope * axis[i] * axis[j]
            if load.turns_with_hull:
                stiffness[first + 3 + i, first + YAW] += cross(moment, UP)[i]
    return -share * work
