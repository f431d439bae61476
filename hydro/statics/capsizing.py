"""The lever of a hull from its steady position until it is lost, in the directions in which it can capsize.

Standards limit areas, levers and angles of such a curve. They are written for a ship that heels about its
long axis, but a pontoon may go over an end or a corner more easily. Those directions are the passes in the
ridge round its well of energy.
"""

import math
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from hydro.core.arrays import Floats, Record
from hydro.core.errors import ConvergenceError
from hydro.core.rigid_body import turn_about_z
from hydro.mechanics.connections import Connection
from hydro.mechanics.equilibrium import frames_of
from hydro.mechanics.loads import PointForce
from hydro.mechanics.restraint import Restraint
from hydro.mechanics.system import Force, System
from hydro.statics.condition import Condition, pose_of, pose_with_vertical
from hydro.statics.deck import freeboard
from hydro.statics.inclining import Inclining, along_x
from hydro.statics.landscape import RAYS
from hydro.statics.scan import first_zero, peak, settle, stations

_SIDES = {0: "+x end", 90: "+y side", 180: "-x end", 270: "-y side"}
_ALIKE_DEG = 8.0  # a pass that is nearer to a direction already taken is reached from that by the free trim
_MOST_TWIST = 0.25  # of trim over heel, which turns the slope of the deck by 14°
_STEPS_BACK = (1e-4, 1e-3, 1e-2)  # rad
_BALANCED = 1e-7  # of the hull's size: the lever that is left in a steady position
_BATCH = 10  # heels that are balanced in one call
_LEVEL_RIDGE = 1e-3  # of its height. Dips that are less deep are the facets of a round hull


class _Point(NamedTuple):
    heel: float
    lever: float


class Capsizing:
    """A condition that is heeled with free trim, so that its side `towards_deg` (hull axes) goes down.

    Heels are in radians from the level deck, and positive that way. Levers are positive if they right.
    steady: the `PLACE` in which it floats. openings: points at which it takes water (m, hull axes).
    most: the heel beyond which nobody asks about the curve.
    """

    def __init__(
        self,
        condition: Condition,
        steady: Record,
        towards_deg: float,
        openings: Floats,
        most: float = math.pi,
    ) -> None:
        self.towards_deg, self._openings, self.most = towards_deg, openings, most
        axis_deg = (towards_deg + 90) % 360
        pose = pose_with_vertical(along_x(axis_deg) @ steady["rotation"][2])
        self._curve = Inclining(condition, axis_deg, trim=pose.trim)
        self._points: dict[float, _Point] = {}
        start = settle(self.lever, pose.heel, 1, _BALANCED * condition.hull.size)
        self.is_afloat = start is not None
        self.start = pose.heel if start is None else start

    @property
    def way(self) -> str:
        """Its direction in words."""
        degrees = round(self.towards_deg) % 360
        return f"{_SIDES[degrees]} down" if degrees in _SIDES else f"down towards {degrees}°"

    def lever(self, heel: float) -> float:
        return self._at(heel).lever

    def shows(self, heel: float) -> bool:
        """Whether the lever there is still that of a dry hull which is heeled this way."""
        if self.is_afloat and heel <= self.end:
            return True
        is_dry = not len(self._openings) or self._height(self._openings, heel) > 0
        return is_dry and not self.turns_away and self._curve.holds_trim(self._at(heel).heel)

    def keeps_direction(self, heel: float) -> bool:
        """Whether the hull really leans this way at that heel.

        About a slanting axis a long hull only rolls. That curve is the one to its side, in other measures.
        """
        turned = self._curve.trim(self._at(heel).heel) - self._curve.trim(self._at(self.start).heel)
        return abs(turned) <= _MOST_TWIST * (heel - self.start)

    @property
    def end(self) -> float:
        """Where the lever vanishes, an opening goes under, or the hull turns about the other axis."""
        return self._ending[0]

    @property
    def turns_away(self) -> bool:
        """Whether the curve ends because the hull turns about the other axis, towards an easier way over."""
        return self._ending[1]

    @cached_property
    def peak(self) -> float:
        """The heel at which the lever is largest."""
        return peak(self.lever, self.start, self.end)

    @property
    def has_peak(self) -> bool:
        """False if the lever still rises where the hull turns away."""
        return not self.turns_away or self.peak < self.end

    def largest_lever(self, first: float, last: float) -> float:
        """The largest lever between two heels (m). It is zero if the curve does not reach them."""
        first, last = max(first, self.start), min(last, self.end)
        if first >= last:
            return 0.0
        if first <= self.peak <= last:
            return self.lever(self.peak)
        return self.lever(peak(self.lever, first, last))

    def area(self, first: float, last: float) -> float:
        """The area between two heels (m·rad), as far as the curve reaches."""
        first, last = max(first, self.start), min(last, self.end)
        if first >= last:
            return 0.0
        return self._curve.energy(self._at(last).heel) - self._curve.energy(self._at(first).heel)

    def wet_from(self, points: Floats, last: float) -> float | None:
        """The heel at which the first of the `points` (m, hull axes) goes under; None if not by `last`."""
        height = partial(self._height, points)
        return first_zero(height, self.start, last) if height(self.start) > 0 else self.start

    def _height(self, points: Floats, heel: float) -> float:
        return freeboard(points, self._curve.state(self._at(heel).heel))

    def _at(self, heel: float) -> _Point:
        """Where the hull tips into another trim, none may balance it. A heel just before stands for that."""
        if heel not in self._points:
            near = heel
            for back in _STEPS_BACK:
                with suppress(ConvergenceError):
                    self._curve.state(near)
                    break
                near = heel - back
            self._points[heel] = _Point(near, self._curve.lever(near))
        return self._points[heel]

    @cached_property
    def _ending(self) -> tuple[float, bool]:
        if not self.is_afloat or self.start >= self.most:
            return self.start, False
        reach = self.start
        turns_away = False
        heels = stations(self.start, self.most)[1:]
        for number, heel in enumerate(heels):
            if number % _BATCH == 0:
                with suppress(ConvergenceError):  # they are then found one by one
                    self._curve.prepare(heels[number : number + _BATCH])
            if turns_away := not self._curve.holds_trim(self._at(heel).heel):
                break
            reach = heel
            if self.lever(heel) <= 0:
                break
        ends = [first_zero(self.lever, self.start, reach)]
        if len(self._openings):
            ends.append(self.wet_from(self._openings, reach))
        if reached := [end for end in ends if end is not None]:
            return min(reached), False
        return reach, turns_away


def passes_deg(well: Record) -> list[float]:
    """The directions (hull axes) in which the ridge round a `WELL` dips, the lowest pass first."""
    ridge = well["ridge"]
    neighbours = np.stack([np.roll(ridge, 1), np.roll(ridge, -1)])
    dips = (ridge <= neighbours.min(axis=0)) & (ridge < (1 - _LEVEL_RIDGE) * neighbours.max(axis=0))
    return [math.degrees(well["escape"]), *(360 * np.flatnonzero(dips) / RAYS).tolist()]


def nearest_direction(towards_deg: float, directions: list[float]) -> float:
    """The one of the `directions` that stands for it, or else itself in whole degrees."""
    for direction in directions:
        if abs(math.remainder(towards_deg - direction, 360)) <= _ALIKE_DEG:
            return direction
    return float(round(towards_deg) % 360)


def is_restrained(condition: Condition) -> bool:
    return any(isinstance(tie, Restraint | Connection) for tie in condition.ties)


def unrestrained(condition: Condition, rest: Record) -> Condition:
    """Make each line and mooring a constant force, so that it no longer holds the hull up as it heels.

    A line has the pull that it has on an even keel, since at rest it may be holding up a hull that has gone
    over. A mooring is fastened in the `PLACE` of rest, so it has the pull that it has there.
    """
    upright = condition.afloat(np.eye(3)).place if condition.system.restraints else rest
    ties: list[Force] = []
    for tie in condition.ties:
        if isinstance(tie, Restraint | Connection):
            place = upright if isinstance(tie, Restraint) else rest
            force = System([tie]).at(frames_of(np.array([place]))).forces[:3]
            if np.linalg.norm(force) > 1e-9 * condition.weight:
                ties.append(PointForce(tie.point, force @ turn_about_z(pose_of(place, 0.0)[1].heading)))
        else:
            ties.append(tie)
    return replace(condition, ties=tuple(ties))
