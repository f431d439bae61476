"""What heels a pontoon at work: people, the discharge hose and the wind."""

import math
from dataclasses import dataclass, field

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
    """

    name: str
    weights: tuple[tuple[float, Floats], ...] = ()
    moment: float = 0.0
    pull: Floats = field(default_factory=lambda: np.zeros(3))

    def aboard(self, condition: Condition) -> Condition:
        for mass, position in self.weights:
            condition = condition.with_weight(mass, position)
        return condition

    def couple(self, axis: Axis, heel: float) -> float:
        """The heeling moment (N·m) when the forces act so as to turn the hull towards positive heel."""
        _, across, up = ALONG_X[axis] @ self.pull
        return float(self.moment + up * math.cos(heel) + across * math.sin(heel))

    def work(self, axis: Axis, heel: float) -> float:
        """The integral of `couple` from zero heel (J)."""
        _, across, up = ALONG_X[axis] @ self.pull
        return float(self.moment * heel + up * math.sin(heel) + across * (1 - math.cos(heel)))


def heeling_loads(settings: Stability, condition: Condition) -> list[Load]:
    """Each load that the case gives, after all of them together if there are several.

    The water resists horizontal forces at half the upright draft, under the centre of buoyancy.
    """
    upright = condition.afloat(np.eye(3))
    loads = []
    if people := settings.people:
        loads.append(Load("people", weights=((people.count * people.mass, np.array(people.position)),)))
    if hose := settings.hose:
        arm = np.array(hose.position) - _reaction(condition, upright)
        loads.append(Load("hose", weights=((hose.mass, np.array(hose.position)),), pull=hose.pull * arm))
    if settings.wind:
        loads.append(Load("wind", moment=wind_moment(settings.wind, condition.draft(upright))))
    if len(loads) > 1:
        weights = tuple(weight for load in loads for weight in load.weights)
        moment, pull = sum(load.moment for load in loads), np.sum([load.pull for load in loads], axis=0)
        loads.insert(0, Load("all loads together", weights, moment, pull))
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
