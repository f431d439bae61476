"""Heeling loads and a motion together: the angle, the deck edge, and the room to walls and bottom."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.spatial import ConvexHull

from hydro.case.domain import Domain
from hydro.case.excitation import directions
from hydro.core.arrays import Floats
from hydro.dynamics.exposure import Exposure, Extreme
from hydro.geometry.facets import outline
from hydro.safety.check import LEAST_SPARE, THIN_MARGIN, Check, Level
from hydro.safety.criteria import Criteria
from hydro.safety.events import Event
from hydro.statics.body import FloatingBody
from hydro.statics.heeling import Trial, trials
from hydro.statics.inclining import ALONG_X, Axis
from hydro.statics.loads import Load

NO_LOAD = "no load"
_DIRECTIONS = np.radians(np.arange(0, 180, 7.5))  # of roll and pitch together
_DECK_POINTS = 48
_FACET_DEG = 10.0


@dataclass(frozen=True, eq=False)
class Allowance:
    """The swing (rad) that the pontoon survives under one load, with the `cause` of its loss beyond that."""

    trial: Trial
    angle: float
    cause: str
    has_openings: bool


@dataclass(frozen=True, eq=False)
class Encounter:
    """The worst moment of an event.

    allowance: that of the mode which takes the larger part in it.
    angle_deg: that mode's largest swing.
    place: "the bottom" or "a wall", for a clearance.
    """

    event: Event
    extreme: Extreme
    allowance: Allowance | None = None
    angle_deg: float = 0.0
    place: str = ""


class Weather:
    """A body with all its heeling loads and with none, against which any motion can be checked."""

    def __init__(self, body: FloatingBody, domain: Domain, criteria: Criteria) -> None:
        self._body, self._domain, self._deck = body, domain, criteria.deck
        self.gust_factor = criteria.gust_factor
        self.allowances = [
            Allowance(trial, angle, cause, len(body.hull.openings) > 0)
            for load in (*criteria.loads[:1], Load(NO_LOAD))
            for axis in ALONG_X
            for trial in trials(load, body.condition, axis)
            for cause, angle in trial.spare_angles(self.gust_factor, body.hull.openings).items()
        ]

    def least(self, axis: Axis, side: int | None = None, load: str | None = None) -> Allowance:
        """Of those about `axis`; if given, only of those towards one `side` and under one `load`."""
        found = (
            each
            for each in self.allowances
            if each.trial.axis == axis
            and side in (None, each.trial.side)
            and load in (None, each.trial.load.name)
        )
        return min(found, key=lambda each: round(each.angle, 6))

    @property
    def is_lost(self) -> bool:
        """Whether some load leaves no swing at all."""
        return any(each.angle == 0 for each in self.allowances)

    def gust_checks(self) -> list[Check]:
        """In still water. Any other loss of a closed hull there fails a criterion of its own."""
        lost = [each for each in self.allowances if each.angle == 0 and each.trial.steady is not None]
        if lost and len(self._body.hull.openings):
            return [Check("swamped", "danger", worst_case=lost[0], mode=lost[0].trial.axis)]
        gusts = [each for each in lost if each.cause == "gust"]
        return [Check("gust", "danger", self.gust_factor, None, each, each.trial.axis) for each in gusts[:1]]

    def angle_check(self, event: Event, exposure: Exposure) -> Check:
        """Roll and pitch together must stay inside the ellipse of the swings that each may have alone."""
        least = [self.least(axis) for axis in ALONG_X]
        angles = np.maximum([each.angle for each in least], 1e-9)
        extreme = exposure.extreme(exposure.tilts @ (directions(_DIRECTIONS) / angles).T)
        mode = int(np.abs(directions(_DIRECTIONS)[extreme.index]).argmax())
        angle = math.degrees(exposure.extreme(exposure.tilts[..., [mode]]).amplitude)
        encounter = Encounter(event, extreme, least[mode], angle)
        return Check(
            "weather", _level(extreme.used, THIN_MARGIN), extreme.used, 1.0, encounter, least[mode].trial.axis
        )

    def deck_check(self, event: Event, exposure: Exposure) -> Check:
        """Water on the deck of a closed float is no loss, but it is a danger to people and motors."""
        check = self._wetting("deck", event, exposure, self._deck)
        return check if check.level == "ok" else replace(check, level="caution")

    def opening_checks(self, event: Event, exposure: Exposure) -> list[Check]:
        openings = self._body.hull.openings
        return [self._wetting("openings", event, exposure, openings)] if len(openings) else []

    def clearance_checks(self, event: Event, exposure: Exposure) -> list[Check]:
        domain, found = self._domain, []
        if math.isinf(domain.water.depth):
            return []
        points = self._corners
        depths = domain.water.depth + self._lowest(self._body.pose.to_hull(points))
        found.append(("the bottom", exposure.extreme(exposure.displacement(points, np.eye(3)[2]), depths)))
        # The rows of this are the walls' normals in water axes.
        normals = (domain.from_water(np.eye(3)) - domain.from_water(np.zeros(3))).T
        for normal, room in zip(normals, self._room_to_walls(points).T, strict=False):
            if np.isfinite(room).all():
                found.append(("a wall", exposure.extreme(exposure.displacement(points, normal), room)))
        worst = dict(sorted(found, key=lambda each: each[1].used))
        return [
            Check(
                "clearance",
                _level(extreme.used),
                extreme.amplitude,
                extreme.room,
                Encounter(event, extreme, place=place),
            )
            for place, extreme in worst.items()
        ]

    @cached_property
    def _corners(self) -> Floats:
        points = self._body.coarse_surface(_FACET_DEG).vertices
        return np.asarray(points[ConvexHull(points).vertices])

    def _room_to_walls(self, points: Floats) -> Floats:
        """A hull that is tied is also taken at the offsets that the steady loads and the gust give it."""
        placed = [points]
        if self._body.condition.grip is not None:
            own = self._body.pose.to_hull(points)
            for trial in dict.fromkeys(allowance.trial for allowance in self.allowances):
                states = trial.steady_state, trial.in_gust(self.gust_factor).steady_state
                placed += [state.to_shared(own) for state in states if state is not None]
        return np.asarray(self._domain.wall_clearance(np.array(placed)).min(axis=0))

    def _lowest(self, points: Floats) -> Floats:
        """The least height (m) above still water of points in hull axes, under any of the steady loads."""
        states = (each.trial.steady_state for each in self.allowances if each.cause == "peak")
        heights = [state.immersion.to_water(points)[:, 2] for state in states if state is not None]
        return np.asarray(np.min([self._body.pose.to_water(points)[:, 2], *heights], axis=0))

    def _wetting(self, code: str, event: Event, exposure: Exposure, edge: Floats) -> Check:
        lowest = edge[np.argsort(self._lowest(edge))[:_DECK_POINTS]]
        points = np.concatenate([outline(edge, _DECK_POINTS), lowest])
        extreme = exposure.extreme(exposure.immersion(self._body.pose.to_water(points)), self._lowest(points))
        return Check(code, _level(extreme.used), extreme.amplitude, extreme.room, Encounter(event, extreme))


def _level(used: float, margin: float = 1 / (1 - LEAST_SPARE)) -> Level:
    return "danger" if used >= 1 else "caution" if margin * used > 1 else "ok"
