"""What heels a pontoon at work: people, the discharge hose and the wind."""

from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import product

import numpy as np

from hydro.case.stability import Stability, Wind
from hydro.core.arrays import Floats
from hydro.core.errors import warn
from hydro.mechanics.loads import WITH_LOADS, WITH_WIND, Couple, PointForce
from hydro.statics.condition import Condition, State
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
    """

    acts: int
    moment: float = 0.0
    force: float = 0.0
    point: Floats = field(default_factory=lambda: np.zeros(3))
    resistance: Floats = field(default_factory=lambda: np.zeros(3))

    def forces(self, grip: Grip | None, towards: Floats, to_hull: Floats) -> list[PointForce | Couple]:
        """towards: a unit vector in water axes. to_hull: turns it to the hull's heading."""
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
    """Added weights, and horizontal loads that act in one direction together.

    weights: each a mass (kg) and its position (m, hull axes).
    has_people: whether the first weight is people, who can walk to another rail.
    is_mirrored: whether they have done so.
    """

    name: str
    weights: tuple[tuple[float, Floats], ...] = ()
    pushes: tuple[Push, ...] = ()
    has_people: bool = False
    is_mirrored: bool = False

    @property
    def has_wind(self) -> bool:
        return any(push.acts == WITH_WIND and push.moment for push in self.pushes)

    def in_gust(self, factor: float) -> "Load":
        pushes = []
        for push in self.pushes:
            if push.acts == WITH_WIND:
                push = replace(push, moment=factor * push.moment, force=factor * push.force)
            pushes.append(push)
        return replace(self, pushes=tuple(pushes))

    def aboard(self, condition: Condition) -> Condition:
        return _with_weights(condition, tuple((mass, tuple(position)) for mass, position in self.weights))

    def placements(self, condition: Condition) -> list["Load"]:
        """As given, and with the people at the mirror images of their place in the hull's middle planes."""
        if not self.has_people:
            return [self]
        (mass, (x, y, z)), middle = self.weights[0], condition.hull.rounded(condition.hull.center)
        places = dict.fromkeys(product((x, 2 * middle[0] - x), (y, 2 * middle[1] - y), [z]))
        return [
            replace(self, weights=((mass, np.array(place)), *self.weights[1:]), is_mirrored=index > 0)
            for index, place in enumerate(places)
        ]

    def forces(self, grip: Grip | None, towards: Floats, to_hull: Floats) -> list[PointForce | Couple]:
        """Of its horizontal loads; see `Push.forces`."""
        return [force for push in self.pushes for force in push.forces(grip, towards, to_hull)]


@lru_cache(maxsize=32)  # the same condition again shares its curves
def _with_weights(condition: Condition, weights: tuple[tuple[float, tuple[float, ...]], ...]) -> Condition:
    for mass, position in weights:
        condition = condition.with_weight(mass, np.array(position))
    return condition


def heeling_loads(settings: Stability, upright: State) -> list[Load]:
    """Each load that the case gives, after all of them together if there are several.

    The water resists horizontal forces at half the draft of the `upright` hull, under its centre of buoyancy.
    """
    draft, (x, y, _) = upright.condition.draft(upright), upright.immersion.centroid
    resistance = upright.immersion.to_hull(np.array([x, y, -draft / 2]))
    loads = []
    if people := settings.people:
        weight = people.count * people.mass, np.array(people.position)
        loads.append(Load("people", (weight,), has_people=True))
    if hose := settings.hose:
        pull = Push(WITH_LOADS, 0.0, hose.pull, np.array(hose.position), resistance)
        loads.append(Load("hose", ((hose.mass, np.array(hose.position)),), (pull,)))
    if wind := settings.wind:
        if wind.moment and upright.condition.grip is not None:
            warn(f"stability.wind: {FORCE_UNKNOWN}")
        push = Push(WITH_WIND, wind_moment(wind, draft), wind_force(wind), resistance, resistance)
        loads.append(Load("wind", pushes=(push,)))
    if len(loads) > 1:
        weights = tuple(weight for load in loads for weight in load.weights)
        pushes = tuple(push for load in loads for push in load.pushes)
        loads.insert(0, Load("all loads together", weights, pushes, loads[0].has_people))
    return loads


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
