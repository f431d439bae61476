"""How far a load heels the pontoon, steadily and at a stroke."""

import math
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from hydro.core.arrays import Floats
from hydro.mechanics.loads import Couple
from hydro.statics.condition import Condition, State
from hydro.statics.deck import freeboard
from hydro.statics.inclining import ALONG_X, Axis, Inclining
from hydro.statics.loads import Load
from hydro.statics.scan import STEP_DEG, first_zero, settle, stations


@dataclass(frozen=True, eq=False)
class Heeling:
    """One load in one direction. None means that the pontoon is lost.

    Attributes
    ----------
    load
        Its name.
    axis
        "roll" or "pitch". The angles are right-handed about it.
    moment
        At zero heel, of the forces and of the weights about the centre of buoyancy (N·m).
    mass
        Of the people and the hose (kg).
    start_deg
        The heel without the load.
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


@dataclass(frozen=True, eq=False)
class Levers:
    """The two curves that decide the heel under a load.

    Attributes
    ----------
    heel_deg
        The angles of both curves.
    righting
        The righting lever with the load's weights aboard (m).
    heeling
        The heeling lever of its forces (m).
    """

    heel_deg: Floats
    righting: Floats
    heeling: Floats


class Trial:
    """A load on a pontoon, with its forces turning it about `axis` towards `side` (+1 or -1).

    `bare` and `laden` are the pontoon without and with the load's weights; `laden` is None if they sink it.
    On a hull that floats freely the forces are couples about `axis`, which change neither its draft nor its
    trim. They are then added to the curve of `laden`, which other trials share. A hull that is tied moves
    under them, so it gets a curve of its own.
    """

    def __init__(self, load: Load, bare: Inclining, laden: Inclining | None, side: int) -> None:
        self.load, self._bare, self._laden, self.side = load, bare, laden, side
        self._curve = laden
        self._couples: list[Couple] = []
        grip, towards = bare.condition.grip, np.array([0.0, -side, 0.0]) @ ALONG_X[bare.axis]
        forces = load.forces(grip, towards, np.eye(3))
        if grip is None:
            self._couples = [force for force in forces if isinstance(force, Couple)]
        elif laden is not None and forces:
            pushed = replace(laden.condition, ties=(*laden.condition.ties, *forces))
            self._curve = Inclining(pushed, bare.axis, trim=laden.trim_at_rest)

    def heeling(self, deck: Floats, gust_factor: float) -> Heeling:
        heeling = replace(self._heeling(deck), other_rail=self.load.is_mirrored)
        if not self._bare.condition.has_line_strengths:
            return heeling
        trials = [self, self.in_gust(gust_factor)] if self.load.has_wind else [self]
        strains = [state.most_loaded_line() for trial in trials if (state := trial.steady_state)]
        share, line = max(strains, default=(None, None))
        return replace(heeling, line=line, line_share=share)

    def in_gust(self, factor: float) -> "Trial":
        return Trial(self.load.in_gust(factor), self._bare, self._laden, self.side)

    @property
    def axis(self) -> Axis:
        return self._bare.axis

    @cached_property
    def start(self) -> float | None:
        """The heel without the load; None if the pontoon capsizes by itself."""
        return settle(self._bare.lever, 0.0, self.side, self._bare.condition.lever_tolerance)

    @cached_property
    def steady(self) -> float | None:
        """The heel at which the levers balance; None if the pontoon is lost."""
        if (curve := self._curve) is None or self.start is None:
            return None
        steady = settle(
            partial(self._net_lever, curve), self.start, self.side, curve.condition.lever_tolerance
        )
        return steady if steady is not None and curve.holds_trim(steady) else None

    @property
    def steady_state(self) -> State | None:
        return None if self._curve is None or self.steady is None else self._curve.state(self.steady)

    def spare_angles(self, gust_factor: float, openings: Floats) -> dict[str, float]:
        """The largest swing (rad) in waves that the pontoon survives, by the way in which it is lost.

        "peak": the swing about the steady heel passes the righting lever's peak.
        "gust": from a swing to windward, the gust throws it past the last angle from which it comes back.
        "sudden": the whole load does the same, from a swing of the pontoon without it.
        Each ends sooner where one of the `openings` (m, hull axes) goes under.
        """
        curve, start, steady = self._curve, self.start, self.steady
        if self._laden is None or curve is None or start is None or steady is None:
            return {"peak": 0.0}
        tops = {side: self._laden.peak(side) for side in (1, -1)}
        peaks = {side: top and _while_dry(curve, openings, steady, top) for side, top in tops.items()}
        angles = {
            "peak": min(
                0.0 if top is None else max(side * (top - steady), 0.0) for side, top in peaks.items()
            )
        }
        if self.load.has_wind and gust_factor > 1:
            angles["gust"] = self.in_gust(gust_factor)._spare_swing(steady, openings)
        if abs(steady - start) > 1e-9:
            angles["sudden"] = self._spare_swing(start, openings)
        return angles

    def _spare_swing(self, before: float, openings: Floats) -> float:
        """How far the hull may have swung away from the load, from the heel `before`, when it comes."""
        if (curve := self._curve) is None or self.steady is None:
            return 0.0
        towards = 1 if self.steady > before else -1
        barrier = self._barrier(curve, self.steady, towards)
        level = self._potential(curve, _while_dry(curve, openings, self.steady, barrier))
        if self._potential(curve, before) >= level:
            return 0.0
        end = -towards * math.pi / 2
        swung = first_zero(lambda heel: level - self._potential(curve, heel), before, end)
        return abs((end if swung is None else swung) - before)

    def _barrier(self, curve: Inclining, steady: float, towards: int) -> float:
        brink = curve.range_end(partial(self._net_lever, curve), steady, towards)
        # The highest point, not the last: the energy drops wherever the trim gives way.
        return max(stations(steady, brink), key=partial(self._potential, curve))

    def _heeling(self, deck: Floats) -> Heeling:
        curve, start, steady = self._curve, self.start, self.steady
        facts = (self.load.name, self._bare.axis, self._moment(), sum(mass for mass, _ in self.load.weights))
        if curve is None or start is None:
            return Heeling(*facts)
        if steady is None:
            return Heeling(*facts, start_deg=math.degrees(start))
        sudden, area_ratio = self._first_swing(curve, start, steady)
        return Heeling(
            *facts,
            start_deg=math.degrees(start),
            steady_heel_deg=math.degrees(steady),
            steady_slope_deg=curve.state(steady).slope_deg,
            steady_freeboard=freeboard(deck, curve.state(steady)),
            sudden_heel_deg=None if sudden is None else math.degrees(sudden),
            sudden_freeboard=None if sudden is None else freeboard(deck, curve.state(sudden)),
            area_ratio=area_ratio,
        )

    def levers(self) -> Levers | None:
        if self._laden is None or (curve := self._curve) is None:
            return None
        degrees = np.arange(-90.0, 91.0, STEP_DEG)
        righting = np.array([self._laden.lever(math.radians(angle)) for angle in degrees])
        net = np.array([self._net_lever(curve, math.radians(angle)) for angle in degrees])
        return Levers(degrees, righting, righting - net)

    def _first_swing(self, curve: Inclining, start: float, steady: float) -> tuple[float | None, float]:
        gained = self._potential(curve, start) - self._potential(curve, steady)
        if gained <= curve.condition.lever_tolerance:
            return steady, math.inf
        barrier = self._barrier(curve, steady, 1 if steady > start else -1)
        area_ratio = (self._potential(curve, barrier) - self._potential(curve, steady)) / gained
        level = self._potential(curve, start)
        return first_zero(lambda heel: level - self._potential(curve, heel), steady, barrier), area_ratio

    def _net_lever(self, curve: Inclining, heel: float) -> float:
        moment = sum(couple.at(self.side * heel)[0] for couple in self._couples)
        return curve.lever(heel) - self.side * moment / curve.condition.displacement

    def _potential(self, curve: Inclining, heel: float) -> float:
        work = sum(couple.at(self.side * heel)[1] for couple in self._couples)
        return curve.energy(heel) - work / curve.condition.displacement

    @property
    def couple(self) -> float:
        """The moment of the horizontal loads and of what takes them, at zero heel (N·m)."""
        if self._laden is None or self._curve is None or self._curve is self._laden:
            return float(sum(couple.at(0.0)[0] for couple in self._couples))
        return (
            self.side * (self._laden.lever(0.0) - self._curve.lever(0.0)) * self._curve.condition.displacement
        )

    def _moment(self) -> float:
        upright, gravity = self._bare.state(0.0).immersion, self._bare.condition.water.gravity
        arms = [(mass, upright.to_water(place) - upright.centroid) for mass, place in self.load.weights]
        weights = -gravity * sum(mass * arm[1] for mass, arm in arms)
        return round(float(weights + self.side * self.couple), 6) + 0.0


def _while_dry(curve: Inclining, openings: Floats, start: float, end: float) -> float:
    """How far the hull heels from `start` towards `end` before an opening goes under."""
    if len(openings) == 0:
        return end
    wet = first_zero(lambda heel: freeboard(openings, curve.state(heel)), start, end)
    return end if wet is None else wet


def trials(load: Load, condition: Condition, axis: Axis) -> list[Trial]:
    """The load to each side, with its people at each rail."""
    bare, found = Inclining.from_rest(condition, axis), []
    for placed in load.placements(condition):
        laden = placed.aboard(condition)
        curve = None if laden.sinks else Inclining.from_rest(laden, axis)
        found += [Trial(placed, bare, curve, side) for side in (1, -1)]
    return found
