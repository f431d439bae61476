"""How far a load heels the pontoon, steadily and at a stroke."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from hydro.core.arrays import Floats
from hydro.core.results import Printed
from hydro.statics.condition import Condition
from hydro.statics.deck import freeboard
from hydro.statics.inclining import Axis, Inclining
from hydro.statics.loads import Load
from hydro.statics.scan import STEP_DEG, first_zero, settle, stations

_NEAR_AN_AXIS_DEG = 15.0


@dataclass(frozen=True, eq=False, repr=False)
class Heeling(Printed):
    """One load in one direction. None means that the pontoon is lost.

    Attributes
    ----------
    load
        Its name.
    axis
        "roll" or "pitch", whichever is nearer to `axis_deg`.
    moment
        At zero heel, of the forces and of the weights about the centre of buoyancy (N·m).
    mass
        Of the people, the hose and the lifted load (kg).
    start_deg
        The heel without the load. For the loss of a lifted load, it is the heel before that loss.
    steady_heel_deg
        Where the levers balance.
    steady_slope_deg
        The slope of the deck there, from heel and trim together.
    steady_freeboard
        Of the deck edge there (m).
    sudden_heel_deg
        The end of the first swing, by equal areas and with no damping.
    sudden_freeboard
        Of the deck edge there (m).
    area_ratio
        The area between the levers from the steady heel to their second crossing, over that from the start to
        the steady heel. Below 1 the sudden load capsizes the pontoon. The first area stops at 90°, or where
        the hull would tip about the other axis.
    other_rail
        Whether the people stand at a mirror image of their given place.
    line
        The name of the line that comes nearest to its breaking load; None if the case gives no such load.
    line_share
        That line's tension over its breaking load, under the steady load or in the gust.
    axis_deg
        The angle from x to the axis about which the load comes nearest to capsizing the pontoon. The moment
        and the angles of heel are right-handed about it.
    towards_deg
        Where the wind blows to, or without wind the hose pulls to; None for weights alone.
    slew_deg
        Of the davit from its given place, anticlockwise from above; None if nothing is lifted.
    """

    load: str
    axis: Axis
    moment: float
    mass: float
    start_deg: float | None = None
    steady_heel_deg: float | None = None
    steady_slope_deg: float | None = None
    steady_freeboard: float | None = None
    sudden_heel_deg: float | None = None
    sudden_freeboard: float | None = None
    area_ratio: float = 0.0
    other_rail: bool = False
    line: str | None = None
    line_share: float | None = None
    axis_deg: float = 0.0
    towards_deg: float | None = None
    slew_deg: float | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Levers(Printed):
    """The two curves that decide the heel under a load.

    Attributes
    ----------
    heel_deg
        The angles of both curves. Those at which the load overturns the hull the other way are left out.
    righting
        The righting lever with the load's weights aboard (m).
    heeling
        The heeling lever of its forces (m).
    """

    heel_deg: Floats
    righting: Floats
    heeling: Floats


class Trial:
    """A load on one hull, which is heeled towards `escape_deg` and finds its trim, draft and offset.

    towards_deg: the direction of the load. before: the load that it suddenly takes the place of, if any.
    """

    def __init__(
        self,
        load: Load,
        condition: Condition,
        towards_deg: float,
        escape_deg: float,
        before: Load | None = None,
    ) -> None:
        self._load = load
        self._towards_deg = towards_deg
        self._axis_deg = _axis_across(escape_deg)
        self._before: Trial | None = None
        if before is not None:
            self._before = Trial(before, condition, towards_deg, escape_deg)
        self._side = 1 if math.sin(math.radians(self._axis_deg - escape_deg)) > 0 else -1
        self._bare = Inclining.from_rest(condition, self._axis_deg)
        laden = load.aboard(condition)
        self._laden = self._curve = None if laden.sinks else Inclining.from_rest(laden, self._axis_deg)
        towards = np.array([math.cos(math.radians(towards_deg)), math.sin(math.radians(towards_deg)), 0.0])
        forces = load.forces(condition.grip, towards.round(15), np.eye(3))
        if self._laden is not None and forces:
            pushed = replace(laden, ties=(*laden.ties, *forces))
            self._curve = Inclining(pushed, self._axis_deg, trim=self._laden.trim_at_rest)

    def heeling(self, deck: Floats) -> Heeling:
        curve, start, steady = self._curve, self._start, self._steady
        heeling = Heeling(
            load=self._load.name,
            axis="pitch" if 45 < self._axis_deg < 135 else "roll",
            moment=self._moment(),
            mass=sum(mass for mass, _ in self._load.weights),
            start_deg=None if curve is None or start is None else math.degrees(start),
            axis_deg=self._axis_deg,
            towards_deg=self._towards_deg if self._load.pushes else None,
        )
        if curve is None or start is None or steady is None:
            return heeling
        sudden, area_ratio = _first_swing(curve, start, steady)
        heeling = replace(
            heeling,
            steady_heel_deg=math.degrees(steady),
            steady_slope_deg=curve.state(steady).slope_deg,
            steady_freeboard=freeboard(deck, curve.state(steady)),
            area_ratio=area_ratio,
        )
        if sudden is None:
            return heeling
        at_the_end = freeboard(deck, curve.state(sudden))
        return replace(heeling, sudden_heel_deg=math.degrees(sudden), sudden_freeboard=at_the_end)

    def area_ratio(self) -> float:
        """The ratio of the areas, if the load comes suddenly."""
        if self._curve is None or self._start is None or self._steady is None:
            return 0.0
        return _first_swing(self._curve, self._start, self._steady)[1]

    def levers(self) -> Levers | None:
        if self._laden is None or (curve := self._curve) is None:
            return None
        heels = [math.radians(degrees) for degrees in range(-90, 91, STEP_DEG)]
        curve.prepare(heels)
        heels = [heel for heel in heels if not curve.state(heel).is_lost]
        righting = np.array([self._laden.lever(heel) for heel in heels])
        net = np.array([curve.lever(heel) for heel in heels])
        return Levers(np.degrees(heels).round(9), righting, righting - net)

    @property
    def couple(self) -> float:
        """The moment of the horizontal loads and of what takes them, at zero heel (N·m)."""
        if self._laden is None or self._curve is None:
            return 0.0
        return (self._laden.lever(0.0) - self._curve.lever(0.0)) * self._curve.condition.displacement

    @cached_property
    def _start(self) -> float | None:
        """The heel before the load comes; None if the pontoon capsizes even so."""
        if self._before is not None:
            return self._before._steady
        return settle(self._bare.lever, 0.0, self._side, self._bare.condition.lever_tolerance)

    @cached_property
    def _steady(self) -> float | None:
        """The heel at which the levers balance; None if the pontoon is lost."""
        if (curve := self._curve) is None or self._start is None:
            return None
        steady = settle(curve.lever, self._start, self._side, curve.condition.lever_tolerance)
        return steady if steady is not None and curve.holds_trim(steady) else None

    def _moment(self) -> float:
        upright, gravity = self._bare.state(0.0).immersion, self._bare.condition.water.gravity
        arms = [(mass, upright.to_water(place) - upright.centroid) for mass, place in self._load.weights]
        weights = -gravity * sum(mass * arm[1] for mass, arm in arms)
        return round(float(weights + self.couple), 6) + 0.0


def _axis_across(escape_deg: float) -> float:
    """Near the roll or the pitch axis, that one is taken. Free trim then leads over the same pass."""
    axis = (escape_deg + 90) % 180
    nearest = 90.0 * round(axis / 90)
    return nearest % 180 if abs(axis - nearest) < _NEAR_AN_AXIS_DEG else round(axis, 1)


def _first_swing(curve: Inclining, start: float, steady: float) -> tuple[float | None, float]:
    """The heel at which the first swing ends, and the ratio of the areas."""
    gained = curve.energy(start) - curve.energy(steady)
    if gained <= curve.condition.lever_tolerance:
        return steady, math.inf
    brink = curve.range_end(curve.lever, steady, 1 if steady > start else -1)
    # The highest point, not the last: the energy drops wherever the trim gives way.
    barrier = max(stations(steady, brink), key=curve.energy)
    end = first_zero(lambda heel: curve.energy(start) - curve.energy(heel), steady, barrier)
    return end, (curve.energy(barrier) - curve.energy(steady)) / gained
