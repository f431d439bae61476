"""What heels a pontoon at work: people, the discharge hose and the wind."""

from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np

from hydro.case.stability import Wind
from hydro.core.arrays import Floats
from hydro.core.rigid_body import turn_about_z
from hydro.mechanics.loads import WITH_WIND, Couple, PointForce
from hydro.statics.condition import Condition
from hydro.statics.ties import Grip

FORCE_UNKNOWN = (
    "The wind is given only as a moment, so its force is not known, and nothing pulls on the lines or the "
    "mooring. The true heel and the true tensions may be larger. Give the wind's speed, area and height."
)


@dataclass(frozen=True, eq=False)
class Push:
    """A horizontal load that may act in any direction.

    force: N, at the `point` (m, hull axes). resistance: where the water takes it, if nothing else does.
    moment: a heeling moment on top of that, which does not change with heel (N·m). The wind keeps its
        height as the hull heels, so it is a force at the resistance together with such a moment.
    turn: from the direction of its `Load` to its own (rad).
    """

    acts: int
    moment: float = 0.0
    force: float = 0.0
    point: Floats = field(default_factory=lambda: np.zeros(3))
    resistance: Floats = field(default_factory=lambda: np.zeros(3))
    turn: float = 0.0

    def times(self, factor: float) -> "Push":
        return replace(self, moment=factor * self.moment, force=factor * self.force)

    def forces(self, grip: Grip | None, towards: Floats, to_hull: Floats) -> list[PointForce | Couple]:
        """towards: a unit vector in water axes. to_hull: turns it to the hull's heading."""
        towards = turn_about_z(self.turn) @ towards
        held = np.zeros(3) if grip is None else self.force * grip.directions @ towards
        forces: list[PointForce | Couple] = []
        couples = [(self.force * towards - held, self.point - self.resistance)]
        if grip is not None and held.any():
            forces.append(PointForce(self.point if grip.holds_yaw else grip.point, held, acts=self.acts))
            if not grip.holds_yaw:
                couples.append((held, self.point - grip.point))
        for force, arm in couples:
            size = float(np.linalg.norm(force))
            if size > 1e-9 * self.force and arm.any():
                forces.append(Couple(to_hull @ force / size, pull=size * arm, acts=self.acts))
        if self.moment and grip is not None and grip.holds_yaw:
            forces.append(Couple(towards, self.moment, turns_with_hull=False, acts=self.acts))
        elif self.moment:
            forces.append(Couple(to_hull @ towards, self.moment, acts=self.acts))
        return forces


@dataclass(frozen=True, eq=False)
class Load:
    """Added weights, and horizontal loads that turn together.

    weights: each a mass (kg) and its position (m, hull axes).
    """

    name: str
    weights: tuple[tuple[float, Floats], ...] = ()
    pushes: tuple[Push, ...] = ()

    def in_gust(self, factor: float) -> "Load":
        pushes = (push.times(factor) if push.acts == WITH_WIND else push for push in self.pushes)
        return replace(self, pushes=tuple(pushes))

    def aboard(self, condition: Condition) -> Condition:
        return _with_weights(condition, tuple((mass, tuple(position)) for mass, position in self.weights))

    def forces(self, grip: Grip | None, towards: Floats, to_hull: Floats) -> list[PointForce | Couple]:
        """The forces of its horizontal loads; see `Push.forces`."""
        return [force for push in self.pushes for force in push.forces(grip, towards, to_hull)]


@lru_cache(maxsize=32)  # the same condition again shares its curves
def _with_weights(condition: Condition, weights: tuple[tuple[float, tuple[float, ...]], ...]) -> Condition:
    for mass, position in weights:
        condition = condition.with_weight(mass, np.array(position))
    return condition


def wind_force(wind: Wind) -> float:
    """½·ρ·C·A·v² (N). It is not known, and taken as none, where the case gives only the moment."""
    if wind.speed is None or wind.area is None:
        return 0.0
    return wind.air_density * wind.drag_coefficient * wind.area * wind.speed**2 / 2


def wind_moment(wind: Wind, draft: float) -> float:
    """The force times the height of the windage's centre above half the draft (N·m)."""
    if wind.height is None:
        return wind.moment or 0.0
    return wind_force(wind) * (wind.height + draft / 2)
