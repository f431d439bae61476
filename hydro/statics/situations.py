"""The situations of a pontoon at work: which of its loads act, where the people stand, and in what direction.

People, the hose and the wind may each be absent. A load that is absent can be the dangerous case, because
people and a full hose are also ballast.
"""

import math
from dataclasses import dataclass, replace
from itertools import combinations, product

import numpy as np

from hydro.case.stability import Stability
from hydro.core.arrays import Floats
from hydro.core.errors import warn
from hydro.core.rigid_body import turn_about_z
from hydro.mechanics.loads import WITH_LOADS, WITH_WIND
from hydro.statics.body import FloatingBody
from hydro.statics.loads import FORCE_UNKNOWN, Load, Push, wind_force, wind_moment

PEOPLE, HOSE, WIND = "people", "hose", "wind"
AT_REST, ALL_LOADS = "at rest", "all loads together"
_ROUND_PLAN = 0.02  # a waterplane whose second moments differ by less has no axes of its own
_FIRST_DEG = (270.0, 90.0, 0.0, 180.0)  # of equal situations the first is named, which is a positive heel

Place = tuple[float, float, float]


@dataclass(frozen=True)
class Situation:
    """people: where they stand (m, hull axes); None if nobody is aboard.
    towards_deg: where the wind blows to, or without wind the hose pulls to (water axes).
    hose_turn_deg: from the wind's direction to the hose's, if both act.
    in_gust: whether the gust comes on top of the steady loads. If not, it is the loads that come suddenly.
    """

    people: Place | None = None
    has_hose: bool = False
    has_wind: bool = False
    towards_deg: float = _FIRST_DEG[0]
    hose_turn_deg: float = 0.0
    in_gust: bool = False

    @property
    def loads(self) -> tuple[str, ...]:
        acting = {PEOPLE: self.people is not None, HOSE: self.has_hose, WIND: self.has_wind}
        return tuple(name for name, acts in acting.items() if acts)

    @property
    def steady(self) -> "Situation":
        """The same before its gust."""
        return replace(self, in_gust=False) if self.in_gust else self

    def turned(self, step_deg: float) -> list["Situation"]:
        """With its directions a step to either side, one at a time."""
        turned = []
        for step in (step_deg, -step_deg):
            if self.has_wind or self.has_hose:
                turned.append(replace(self, towards_deg=(self.towards_deg + step) % 360))
            if self.has_wind and self.has_hose:
                turned.append(replace(self, hose_turn_deg=(self.hose_turn_deg + 2 * step) % 360))
        return turned


class CaseLoads:
    """The loads of a [stability] table, on one body.

    The water resists horizontal forces at half the draft of the upright hull, under its centre of buoyancy.
    """

    def __init__(self, settings: Stability, body: FloatingBody) -> None:
        self.settings, upright = settings, body.upright
        self.gust_factor = settings.wind.gust_factor if settings.wind else 1.0
        self.given = tuple(name for name in (PEOPLE, HOSE, WIND) if getattr(settings, name))
        draft, (x, y, _) = upright.condition.draft(upright), upright.immersion.centroid
        resistance = upright.immersion.to_hull(np.array([x, y, -draft / 2]))
        self.pushes: dict[str, Push] = {}
        if hose := settings.hose:
            self.pushes[HOSE] = Push(WITH_LOADS, 0.0, hose.pull, np.array(hose.position), resistance)
        if wind := settings.wind:
            if wind.moment and upright.condition.grip is not None:
                warn(f"stability.wind: {FORCE_UNKNOWN}")
            self.pushes[WIND] = Push(
                WITH_WIND, wind_moment(wind, draft), wind_force(wind), resistance, resistance
            )
        axis = _long_axis(upright.immersion.waterplane_inertia)
        self.axis_deg = round(math.degrees(axis + body.placement.heading), 6)
        self.rails = _rails(settings, body.condition.hull.points, axis)

    def situations(self, directions: int, *, is_tied: bool) -> list[Situation]:
        """Every choice of loads, the fewest first. Each horizontal load takes that many directions.

        On a free hull wind and hose are couples, which add as vectors and do their worst together. On a tied
        one they are forces at different points, so they are also set against each other.
        """
        compass = list(dict.fromkeys([*_FIRST_DEG, *(360 * step / directions for step in range(directions))]))
        situations = []
        for count in range(len(self.given) + 1):
            for loads in combinations(self.given, count):
                pairs = [(compass[0], 0.0)]
                if HOSE in loads or WIND in loads:
                    pairs = [(towards, 0.0) for towards in compass]
                if is_tied and HOSE in loads and WIND in loads:
                    pairs += product(sorted(compass)[::2], (90.0, 180.0, 270.0))
                for people, (towards, turn) in product(self.rails if PEOPLE in loads else [None], pairs):
                    towards = (towards + self.axis_deg) % 360
                    situations.append(Situation(people, HOSE in loads, WIND in loads, towards, turn))
        if self.gust_factor > 1:
            situations += [replace(each, in_gust=True) for each in situations if each.has_wind]
        return situations

    def weights_of(self, situation: Situation) -> tuple[tuple[float, Floats], ...]:
        """Each a mass (kg) and its position (m, hull axes)."""
        people, hose, weights = self.settings.people, self.settings.hose, []
        if people and situation.people is not None:
            weights.append((people.count * people.mass, np.array(situation.people)))
        if hose and situation.has_hose:
            weights.append((hose.mass, np.array(hose.position)))
        return tuple(weights)

    def load_of(self, situation: Situation) -> Load:
        """The steady loads, which act towards the situation's `towards_deg`."""
        pushes = []
        if situation.has_hose:
            pushes.append(replace(self.pushes[HOSE], turn=math.radians(situation.hose_turn_deg)))
        if situation.has_wind:
            pushes.append(self.pushes[WIND])
        return Load(self.name_of(situation), self.weights_of(situation), tuple(pushes))

    def name_of(self, situation: Situation) -> str:
        if len(situation.loads) == len(self.given) > 1:
            return ALL_LOADS
        return " and ".join(situation.loads) or AT_REST

    def is_at_other_rail(self, situation: Situation) -> bool:
        return situation.people is not None and situation.people != self.rails[0]

    def in_words(self, situation: Situation) -> str:
        """A direction is named if it is not along the hull or across it."""
        parts = [self.name_of(situation)]
        if self.is_at_other_rail(situation):
            parts.append("at the other rail")
        towards = round(situation.towards_deg) % 360
        if (situation.has_wind or situation.has_hose) and towards % 90:
            parts.append(f"towards {towards}°")
        if situation.in_gust:
            parts.append("in the gust")
        return ", ".join(parts)


def _long_axis(inertia: Floats) -> float:
    """The angle (rad) from x to the nearest principal axis of the waterplane."""
    (about_x, product), (_, about_y) = inertia
    if math.hypot(about_x - about_y, 2 * product) <= _ROUND_PLAN * (about_x + about_y):
        return 0.0
    angle = math.remainder(math.atan2(2 * product, about_x - about_y) / 2, math.pi / 2)
    return angle if abs(angle) > 1e-4 else 0.0


def _rails(settings: Stability, points: Floats, axis: float) -> list[Place]:
    """The people's given place, and its mirror images in the middle planes of the hull."""
    if settings.people is None:
        return []
    turn, given = turn_about_z(axis), np.array(settings.people.position)
    plan, place = points @ turn, given @ turn
    across = (plan.min(axis=0) + plan.max(axis=0) - 2 * place).round(9)
    shifts = (turn @ [x, y, 0.0] for x, y in product((0.0, across[0]), (0.0, across[1])))
    return list(dict.fromkeys((x, y, z) for x, y, z in ((given + shift).tolist() for shift in shifts)))
