"""What heels a pontoon at work: people, the discharge hose and the wind."""

import math
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import product

import numpy as np

from hydro.case.stability import Stability, Wind
from hydro.core.arrays import Floats
from hydro.statics.condition import Condition, State
from hydro.statics.inclining import ALONG_X, Axis


@dataclass(frozen=True, eq=False)
class Load:
    """Added weights, and a couple that may act in any direction.

    weights: each a mass (kg) and its position (m, hull axes).
    moment: a heeling moment that does not change with heel (N·m).
    pull: a horizontal force times the vector from its reaction to where it acts (N·m, hull axes).
    has_people: whether the first weight is people, who can walk to another rail.
    is_mirrored: whether they have done so.
    """

    name: str
    weights: tuple[tuple[float, Floats], ...] = ()
    moment: float = 0.0
    pull: Floats = field(default_factory=lambda: np.zeros(3))
    has_people: bool = False
    is_mirrored: bool = False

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

    def couple(self, axis: Axis, heel: float) -> float:
        """The heeling moment (N·m) when the forces act so as to turn the hull towards positive heel."""
        _, across, up = ALONG_X[axis] @ self.pull
        return float(self.moment + up * math.cos(heel) + across * math.sin(heel))

    def work(self, axis: Axis, heel: float) -> float:
        """The integral of `couple` from zero heel (J)."""
        _, across, up = ALONG_X[axis] @ self.pull
        return float(self.moment * heel + up * math.sin(heel) + across * (1 - math.cos(heel)))


@lru_cache(maxsize=32)  # the same condition again shares its curves
def _with_weights(condition: Condition, weights: tuple[tuple[float, tuple[float, ...]], ...]) -> Condition:
    for mass, position in weights:
        condition = condition.with_weight(mass, np.array(position))
    return condition


def heeling_loads(settings: Stability, condition: Condition) -> list[Load]:
    """Each load that the case gives, after all of them together if there are several.

    The water resists horizontal forces at half the upright draft, under the centre of buoyancy.
    """
    upright = condition.afloat(np.eye(3))
    loads = []
    if people := settings.people:
        loads.append(
            Load(
                "people", weights=((people.count * people.mass, np.array(people.position)),), has_people=True
            )
        )
    if hose := settings.hose:
        arm = np.array(hose.position) - _reaction(condition, upright)
        loads.append(Load("hose", weights=((hose.mass, np.array(hose.position)),), pull=hose.pull * arm))
    if settings.wind:
        loads.append(Load("wind", moment=wind_moment(settings.wind, condition.draft(upright))))
    if len(loads) > 1:
        weights = tuple(weight for load in loads for weight in load.weights)
        moment, pull = sum(load.moment for load in loads), np.sum([load.pull for load in loads], axis=0)
        loads.insert(0, Load("all loads together", weights, moment, pull, loads[0].has_people))
    return loads


def wind_moment(wind: Wind, draft: float) -> float:
    """½·ρ·C·A·v² times the height of the windage's centre above half the draft (N·m)."""
    if wind.speed is None or wind.area is None or wind.height is None:
        return wind.moment or 0.0
    force = wind.air_density * wind.drag_coefficient * wind.area * wind.speed**2 / 2
    return force * (wind.height + draft / 2)


def _reaction(condition: Condition, upright: State) -> Floats:
    x, y, _ = upright.immersion.centroid
    return upright.immersion.to_hull(np.array([x, y, -condition.draft(upright) / 2]))
