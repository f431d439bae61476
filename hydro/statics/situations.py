"""The situations of a pontoon at work: which of its loads act, where the people stand, and in what direction.

People, the hose, the wind and a lifted load may each be absent. A load that is absent can be the dangerous
case, because a weight is also ballast.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations, product

import numpy as np

from hydro.case.stability import Lift, Stability
from hydro.core.arrays import Floats
from hydro.core.errors import warn
from hydro.core.rigid_body import turn_about_z
from hydro.mechanics.loads import WITH_LOADS, WITH_WIND
from hydro.statics.body import FloatingBody
from hydro.statics.loads import FORCE_UNKNOWN, Load, Push, wind_force, wind_moment
from hydro.statics.windage import Windage, WindArea, check_outlines, windage_of

PEOPLE, HOSE, WIND, LIFT = "people", "hose", "wind", "lift"
AT_REST, ALL_LOADS, LOSS_OF_LIFT = "at rest", "all loads together", "loss of the lifted load"
_ROUND_PLAN = 0.02  # a waterplane whose second moments differ by less has no axes of its own
_FIRST_DEG = (270.0, 90.0, 0.0, 180.0)  # of equal situations the first is named, which is a positive heel

Place = tuple[float, float, float]


@dataclass(frozen=True)
class Situation:
    """people: where they stand (m, hull axes); None if nobody is aboard.
    towards_deg: where the wind blows to, or without wind the hose pulls to (water axes).
    hose_turn_deg: from the wind's direction to the hose's, if both act.
    in_gust: whether the gust comes on top of the steady loads.
    slew_deg: of the davit from its given place, anticlockwise from above; None if nothing is lifted.
    drops: whether the lifted load is lost. Without that or a gust, it is the loads that come suddenly.
    """

    people: Place | None = None
    has_hose: bool = False
    has_wind: bool = False
    towards_deg: float = _FIRST_DEG[0]
    hose_turn_deg: float = 0.0
    in_gust: bool = False
    slew_deg: float | None = None
    drops: bool = False

    @property
    def loads(self) -> tuple[str, ...]:
        acting = {PEOPLE: self.people is not None, HOSE: self.has_hose, WIND: self.has_wind}
        acting[LIFT] = self.slew_deg is not None
        return tuple(name for name, acts in acting.items() if acts)

    @property
    def starts_loaded(self) -> bool:
        """Whether the loads act already before its sudden change."""
        return self.in_gust or self.drops

    @property
    def steady(self) -> "Situation":
        """The same before its gust, or before the lifted load is lost."""
        if not self.starts_loaded:
            return self
        return replace(self, in_gust=False, drops=False)

    @property
    def remaining(self) -> "Situation":
        """The steady loads that are left after its sudden change."""
        return replace(self, slew_deg=None, drops=False) if self.drops else self.steady

    def slewed(self, step_deg: float) -> "Situation":
        if self.slew_deg is None:
            return self
        return replace(self, slew_deg=math.remainder(self.slew_deg + step_deg, 360))

    def turned(self, step_deg: float) -> list["Situation"]:
        """The situations with one of its directions a step to either side."""
        turned = []
        for step in (step_deg, -step_deg):
            if self.has_wind or self.has_hose:
                turned.append(replace(self, towards_deg=(self.towards_deg + step) % 360))
            if self.has_wind and self.has_hose:
                turned.append(replace(self, hose_turn_deg=(self.hose_turn_deg + 2 * step) % 360))
            if self.slew_deg is not None:
                turned.append(self.slewed(step))
            if self.slew_deg is not None and (self.has_wind or self.has_hose):
                turned.append(replace(self.slewed(step), towards_deg=(self.towards_deg + step) % 360))
        return turned


class Davit:
    """Where the head of a davit can be. middle: of the hull's plan (m, hull axes)."""

    def __init__(self, lift: Lift, middle: Floats) -> None:
        self.lift = lift
        self.post = np.array([*(middle if lift.post is None else lift.post), 0.0])
        self._jib = np.array(lift.head) - self.post
        self.direction_deg = math.degrees(math.atan2(self._jib[1], self._jib[0]))
        self._most_deg = lift.slew_deg if math.hypot(*self._jib[:2]) > 1e-9 else 0.0

    def within_reach(self, slew_deg: float) -> float:
        """The nearest slew that the davit has."""
        slew_deg = round(math.remainder(slew_deg, 360), 6)
        return min(max(slew_deg, -self._most_deg), self._most_deg) + 0.0

    def slew_towards(self, direction_deg: float) -> float:
        """The slew that brings the head furthest in a direction (hull axes)."""
        return self.within_reach(direction_deg - self.direction_deg)

    def head(self, slew_deg: float) -> Floats:
        turn = turn_about_z(math.radians(self.within_reach(slew_deg)))
        return np.asarray((self.post + turn @ self._jib).round(12))


class CaseLoads:
    """The loads of a [stability] table, on one body.

    The water resists horizontal forces at half the draft of the upright hull, under its centre of buoyancy.
    """

    def __init__(self, settings: Stability, body: FloatingBody) -> None:
        self.settings, upright = settings, body.upright
        self.gust_factor = settings.wind.gust_factor if settings.wind else 1.0
        self.given = tuple(name for name in (PEOPLE, HOSE, WIND, LIFT) if getattr(settings, name))
        self._draft = upright.condition.draft(upright)
        x, y, _ = upright.immersion.centroid
        self._resistance = upright.immersion.to_hull(np.array([x, y, -self._draft / 2]))
        axis = _long_axis(upright.immersion.waterplane_inertia)
        self.axis_deg = round(math.degrees(axis + body.placement.heading), 6)
        self._heading_deg = math.degrees(body.placement.heading)
        self.windage: Windage | None = None
        self._landing = body.landing if body.landing and body.landing.gangway.area else None
        self.pushes: dict[str, Push] = {}  # a wind on the outlines is here as it blows across the hull
        if hose := settings.hose:
            self.pushes[HOSE] = Push(WITH_LOADS, 0.0, hose.pull, np.array(hose.position), self._resistance)
        if wind := settings.wind:
            if wind.moment and upright.condition.grip is not None:
                warn(f"stability.wind: {FORCE_UNKNOWN}")
            if wind.moment and self._landing is not None:
                warn(
                    "stability.wind: it is given as a moment, so the area of the gangway adds nothing to it."
                )
            if wind.is_on_outlines:
                check_outlines(body)
                self.windage = windage_of(body)
            self.pushes[WIND] = self._wind_towards(self.axis_deg + _FIRST_DEG[0])
        self.rails = _rails(settings, body.condition.hull.points, axis)
        self._at_gangway: Place | None = None
        if settings.people and (gangway := body.site.gangway):
            self._at_gangway = (*gangway.point[:2], max(gangway.point[2], settings.people.position[2]))
            self.rails = list(dict.fromkeys([*self.rails, self._at_gangway]))
        self.davit: Davit | None = None
        if settings.lift:
            self.davit = Davit(settings.lift, _middle(body.condition.hull.points, axis))

    @cached_property
    def choices_of_weights(self) -> list[Situation]:
        """One situation for each choice. Where the weights stand makes no difference to their height."""
        people = [None, *self.rails[:1]]
        hoses = [False, True] if HOSE in self.given else [False]
        slews = [None, 0.0] if LIFT in self.given else [None]
        return [
            Situation(at, has_hose, slew_deg=slew) for at, has_hose, slew in product(people, hoses, slews)
        ]

    def push(self, name: str, towards_deg: float) -> Push:
        """The hose or the wind, when it acts in that direction (water axes)."""
        if name == WIND and (self.windage or self._landing):
            return self._wind_towards(towards_deg)
        return self.pushes[name]

    def _wind_towards(self, towards_deg: float) -> Push:
        """An area that is off centre also turns a tied hull."""
        wind, point = self.settings.wind, self._resistance
        assert wind is not None
        if (seen := self.wind_area(towards_deg)) is not None:
            wind = wind.model_copy(update={"area": seen.area, "height": seen.height})
            left = self._left_of(towards_deg)
            point = point + (seen.offset - point @ left) * left
        return Push(WITH_WIND, wind_moment(wind, self._draft), wind_force(wind), point, self._resistance)

    def wind_area(self, towards_deg: float) -> WindArea | None:
        """The area with the hull's share of the gangway. None without a wind, or if that is only a moment."""
        wind = self.settings.wind
        left = self._left_of(towards_deg)
        if self.windage is not None:
            seen = self.windage.towards(towards_deg - self._heading_deg)
        elif wind is not None and wind.area is not None and wind.height is not None:
            seen = WindArea(wind.area, wind.height, float(self._resistance @ left))
        else:
            return None
        if (landing := self._landing) is None or landing.gangway.area is None:
            return seen
        across = abs(math.sin(math.radians(towards_deg) - landing.direction))
        area = landing.gangway.share * landing.gangway.area * across
        return seen + WindArea(area, float(landing.middle[2]), float(left @ landing.gangway.point))

    def _left_of(self, towards_deg: float) -> Floats:
        """The unit vector to the left of that direction, in hull axes."""
        return turn_about_z(math.radians(towards_deg - self._heading_deg))[:, 1]

    def situations(self, directions: int, *, is_tied: bool) -> list[Situation]:
        """Every choice of loads, the fewest first. Each horizontal load takes that many directions.

        On a free hull wind and hose are couples, which add as vectors and do their worst together. On a tied
        one they are forces at different points, so they are also set against each other.

        The moment of a lifted load adds to them as a vector too, so the davit points with them. Lines may
        reverse the heel that a force gives, and the loss of the load swings the hull back. For those the
        davit also points against them.
        """
        compass = list(dict.fromkeys([*_FIRST_DEG, *(360 * step / directions for step in range(directions))]))
        situations = []
        for count in range(len(self.given) + 1):
            for loads in combinations(self.given, count):
                pairs = [(compass[0], 0.0)]
                is_pushed = HOSE in loads or WIND in loads
                if is_pushed or LIFT in loads:
                    pairs = [(towards, 0.0) for towards in compass]
                if self.davit and LIFT in loads:  # as it is given, and first
                    pairs.insert(0, (self.davit.direction_deg + self._heading_deg - self.axis_deg, 0.0))
                if is_tied and HOSE in loads and WIND in loads:
                    pairs += product(sorted(compass)[::2], (90.0, 180.0, 270.0))
                for people, (towards, turn) in product(self.rails if PEOPLE in loads else [None], pairs):
                    towards = (towards + self.axis_deg) % 360
                    situation = Situation(people, HOSE in loads, WIND in loads, towards, turn)
                    if LIFT in loads:
                        situations += self._lifting(situation, is_pushed=is_pushed, is_tied=is_tied)
                    else:
                        situations.append(situation)
        if self.davit is not None:  # directions beyond its reach give the same slew
            situations = list(dict.fromkeys(situations))
        if self.gust_factor > 1:
            windy = [situation for situation in situations if situation.has_wind and not situation.drops]
            situations += [replace(situation, in_gust=True) for situation in windy]
        return situations

    def _lifting(self, situation: Situation, *, is_pushed: bool, is_tied: bool) -> list[Situation]:
        """The situation with a load on the davit, and with the loss of that load."""
        assert self.davit is not None
        direction = situation.towards_deg - self._heading_deg
        along, against = self.davit.slew_towards(direction), self.davit.slew_towards(direction + 180)
        if not is_pushed:
            situation = Situation(situation.people)
            against = along
        lifting = [replace(situation, slew_deg=along)]
        if is_tied:
            lifting.append(replace(situation, slew_deg=against))
        return lifting + [replace(situation, slew_deg=slew, drops=True) for slew in (against, along)]

    def reachable(self, situation: Situation) -> Situation:
        """The same with its davit no further than it can slew."""
        if self.davit is None or situation.slew_deg is None:
            return situation
        return replace(situation, slew_deg=self.davit.within_reach(situation.slew_deg))

    def with_lift_changed(self, situation: Situation) -> list[Situation]:
        """The situation without its lifted load or with one, and with the loss of that load or without."""
        if self.davit is None:
            return []
        if situation.slew_deg is None:
            along = self.davit.slew_towards(situation.towards_deg - self._heading_deg)
            against = self.davit.slew_towards(situation.towards_deg - self._heading_deg + 180)
            return [
                replace(situation, slew_deg=along),
                replace(situation.steady, slew_deg=against, drops=True),
            ]
        opposite = self.reachable(situation.slewed(180))
        return [
            replace(situation, slew_deg=None, drops=False),
            replace(situation, drops=not situation.drops, in_gust=False),
            replace(opposite, drops=not situation.drops, in_gust=False),
        ]

    def weights_of(self, situation: Situation) -> tuple[tuple[float, Floats], ...]:
        """The masses (kg) and their positions (m, hull axes). A lifted load that is lost has none."""
        people = self.settings.people
        hose = self.settings.hose
        weights = []
        if people and situation.people is not None:
            weights.append((people.count * people.mass, np.array(situation.people)))
        if hose and situation.has_hose:
            weights.append((hose.mass, np.array(hose.position)))
        if self.davit and situation.slew_deg is not None and not situation.drops:
            weights.append((self.davit.lift.mass, self.davit.head(situation.slew_deg)))
        return tuple(weights)

    def load_of(self, situation: Situation) -> Load:
        """The steady loads that it ends with, which act towards its `towards_deg`."""
        pushes = []
        if situation.has_hose:
            pushes.append(replace(self.pushes[HOSE], turn=math.radians(situation.hose_turn_deg)))
        if situation.has_wind:
            pushes.append(self.push(WIND, situation.towards_deg))
        return Load(self.name_of(situation), self.weights_of(situation), tuple(pushes))

    def name_of(self, situation: Situation) -> str:
        if situation.drops:
            others = situation.remaining.loads
            return f"{LOSS_OF_LIFT} with {' and '.join(others)}" if others else LOSS_OF_LIFT
        if len(situation.loads) == len(self.given) > 1:
            return ALL_LOADS
        return " and ".join(situation.loads) or AT_REST

    def is_at_other_rail(self, situation: Situation) -> bool:
        return situation.people not in (None, *self.rails[:1], self._at_gangway)

    def in_words(self, situation: Situation) -> str:
        """A direction is named if it is not along the hull or across it."""
        parts = [self.name_of(situation)]
        if self.is_at_other_rail(situation):
            parts.append("at the other rail")
        elif situation.people not in (None, *self.rails[:1]):
            parts.append("at the gangway")
        towards = round(situation.towards_deg) % 360
        if (situation.has_wind or situation.has_hose) and towards % 90:
            parts.append(f"towards {towards}°")
        if self.davit and (slew := round(self.davit.within_reach(situation.slew_deg or 0.0))):
            parts.append(f"davit slewed by {slew}°")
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


def _middle(points: Floats, axis: float) -> Floats:
    """The x and y at which the middle planes of a hull cross."""
    turn = turn_about_z(axis)
    plan = points @ turn
    return np.asarray((turn @ (plan.min(axis=0) + plan.max(axis=0)) / 2)[:2].round(9))


def _rails(settings: Stability, points: Floats, axis: float) -> list[Place]:
    """The people's given place, and its mirror images in the middle planes of the hull."""
    if settings.people is None:
        return []
    turn = turn_about_z(axis)
    given = np.array(settings.people.position)
    plan, place = points @ turn, given @ turn
    across = (plan.min(axis=0) + plan.max(axis=0) - 2 * place).round(9)
    shifts = (turn @ [x, y, 0.0] for x, y in product((0.0, across[0]), (0.0, across[1])))
    places = [(given + shift).tolist() for shift in shifts]
    return list(dict.fromkeys((x, y, z) for x, y, z in places))
