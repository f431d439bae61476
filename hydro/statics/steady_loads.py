"""One hull under steady loads, as standards see it: its positions, and its lever curves from them."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from hydro.core.arrays import Floats, with_ties
from hydro.core.rigid_body import turn_about_z
from hydro.statics.assembly import Assembly
from hydro.statics.boundaries import DECK, Boundary, float_tops
from hydro.statics.capsizing import Capsizing, is_restrained, nearest_direction, passes_deg, unrestrained
from hydro.statics.condition import Condition
from hydro.statics.situations import WIND, Situation
from hydro.statics.steady import LoadedBodies, Outcomes

ALIKE = 0.02  # a curve about a slanting axis counts if it is weaker than the others by more than this share
_SLANTS_DEG = (22.5, 45.0, 67.5)  # between a side and an end
_NARROWINGS = 4  # each halves the step between the directions
_MOST_ROUNDS = 6  # at one step, while the davit and the other loads turn each other's worst direction
_FLAT_DEG = 5.0  # a face that slopes less is part of the hull's bottom
_UP = np.array([[0.0, 0.0, 1.0]])


def without_restraint(bodies: LoadedBodies) -> LoadedBodies:
    """The same bodies if nothing restrains the hull."""
    (body,), (held,) = bodies.assembly.bodies, bodies.conditions
    if not is_restrained(held):
        return bodies
    free = unrestrained(held, bodies.rest.places[0, 0])
    body = replace(body, rest=replace(body.rest, condition=replace(body.condition, ties=free.ties)))
    return replace(bodies.under(bodies.loads.settings), assembly=Assembly((body,)), conditions=(free,))


def buoyant_deck(bodies: LoadedBodies) -> Floats:
    """A standard's deck is the top of the buoyant hull. So the floats under a raised deck count too."""
    deck = next(boundary.points for boundary in bodies.boundaries if boundary.kind == DECK)
    tops = float_tops(bodies.assembly.bodies[0], 0, bodies.loads.settings.deck_edge)
    return deck if tops is None else np.vstack([deck, tops.points])


class SteadyLoads:
    """The hull under the steady loads of some rules, which share its positions and its curves."""

    def __init__(self, bodies: LoadedBodies, directions: int) -> None:
        self.bodies, self._directions = bodies, directions
        self._body, self._loads = bodies.assembly.bodies[0], bodies.loads
        self._outcomes: Outcomes | None = None
        self._openings = self._body.hull.openings
        self._starts: dict[tuple[Situation, bool], tuple[Condition, Outcomes]] = {}
        self._curves: dict[tuple[Condition, float, float], Capsizing] = {}

    @cached_property
    def situations(self) -> list[Situation]:
        """The wind's directions surround the calm, so a situation without it cannot be worse."""
        every = self._loads.situations(self._directions, is_tied=self.bodies.conditions[0].grip is not None)
        steady = [situation for situation in every if not situation.starts_loaded]
        return [situation for situation in steady if situation.has_wind] or steady

    @cached_property
    def sides_deg(self) -> list[float]:
        """The two sides of the hull, and then its two ends."""
        turn = turn_about_z(math.radians(self._loads.axis_deg))[:2, :2]
        about_x, about_y = np.diag(turn.T @ self._body.upright.immersion.waterplane_inertia @ turn)
        is_along_x = about_x <= about_y * (1 + 1e-6)
        angles = (270, 90, 0, 180) if is_along_x else (0, 180, 270, 90)
        return [(self._loads.axis_deg + angle) % 360 for angle in angles]

    def slanting_curves(
        self, weakest: Capsizing, situation: Situation, *, is_centered: bool
    ) -> list[Capsizing]:
        """The curves between the sides and the ends that the hull still keeps to when the `weakest` peaks."""
        directions = [(side + slant) % 360 for side in self.sides_deg for slant in _SLANTS_DEG]
        rise = weakest.peak - weakest.start
        curves = []
        for towards in directions:
            curve = self.curve(situation, towards, is_centered=is_centered, most=weakest.most)
            if curve is not None and curve.keeps_direction(curve.start + rise) and curve.has_peak:
                curves.append(curve)
        return curves

    def in_words(self, situation: Situation) -> str:
        """Each load is given by its name, because these are not all the loads of the case."""
        words = self._loads.in_words(situation)
        return words.replace(self._loads.name_of(situation), loads_in_words(situation) or words, 1)

    def settled(self, situations: Sequence[Situation]) -> Outcomes:
        """The first row is without any load."""
        return self.bodies.outcomes_without_wells(list(dict.fromkeys([Situation(), *situations])))

    def narrowed(self, values: Callable[[Outcomes], Floats], *, is_least: bool) -> Outcomes:
        """All the situations, with the directions narrowed down round the worst of the `values`."""
        outcomes = self._outcomes or self.settled(self.situations)
        step = 180 / self._directions
        tried = set(outcomes.situations)
        narrowings = 0 if outcomes.is_lost.any() else _NARROWINGS
        for _ in range(narrowings):
            for _ in range(_MOST_ROUNDS):
                worst = outcomes.situations[worst_row(outcomes, values(outcomes), is_least=is_least)]
                nearby = dict.fromkeys(map(self._loads.reachable, worst.turned(step)))
                if not (new := [situation for situation in nearby if situation not in tried]):
                    break
                tried.update(new)
                outcomes += self.bodies.outcomes_without_wells(new)
            step /= 2
        self._outcomes = outcomes
        return outcomes

    def values(self, quantity: str, outcomes: Outcomes) -> Floats:
        """The value of a rule's quantity in each steady position."""
        places = outcomes.places
        if quantity in ("heel", "heel_plus_trim"):
            x, y, z = (places["rotation"][:, 0, 2] @ turn_about_z(math.radians(self.sides_deg[0] + 90))).T
            if quantity == "heel":
                return np.asarray(np.degrees(np.arctan2(np.hypot(x, y), z)))
            return np.asarray(np.degrees(np.abs(np.arctan2(y, z)) + np.abs(np.arctan2(x, np.hypot(y, z)))))
        if quantity == "opening_clearance":
            return _over_water(self._openings).clearance(places)
        if quantity == "bottom_immersion":
            return np.asarray(-_over_water(self._bottom).clearances(places).max(axis=(1, 2)))
        heights = _over_water(self._deck).clearances(places)[:, 0]
        if quantity == "freeboard":
            return np.asarray(heights.min(axis=1))
        if heights[0].min() <= 0:
            return np.full(len(places), math.inf)
        return np.asarray((1 - heights / heights[0]).max(axis=1))

    @cached_property
    def _deck(self) -> Floats:
        return buoyant_deck(self.bodies)

    @cached_property
    def _bottom(self) -> Floats:
        """The lowest points of each float, and the corners of the flat faces that are wet on an even keel."""
        points = []
        for mesh in self._body.floats:
            corners = mesh.triangles
            normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
            is_flat = -normals[:, 2] > math.cos(math.radians(_FLAT_DEG)) * np.linalg.norm(normals, axis=1)
            heights = corners[..., 2]
            is_wet = heights.max(axis=1) < self._body.upright.sinkage
            points.append(corners[is_flat & is_wet].reshape(-1, 3))
            points.append(corners[heights <= heights.min() + 1e-6 * np.ptp(heights)])
        return np.unique(np.concatenate(points), axis=0)

    def least_stable_choices(self) -> list[Situation]:
        """Three choices of centred weights: none, all, and those that leave the least stiffness."""
        choices = self._loads.choices_of_weights

        def stiffness(choice: Situation) -> float:
            condition, start = self._start(choice, is_centered=True)
            if start.is_lost[0]:
                return -math.inf
            return float(np.linalg.eigvalsh(start.places["stiffness"][0, 0])[0]) / condition.displacement

        by_mass: dict[float, Situation] = {}
        for choice in (choices[0], min(choices, key=stiffness), choices[-1]):
            by_mass.setdefault(self._start(choice, is_centered=True)[0].mass, choice)
        return list(by_mass.values())

    def critical_ways(self, sides: list[float]) -> dict[Situation, list[float]]:
        """The situations whose curves may be the worst, each with the `sides` towards which it leans most.

        They also include the hull without loads, and the situation that is nearest to a capsize.
        """
        ways: dict[Situation, list[float]] = {Situation(): sides}
        for side in sides:
            leaning = partial(_lean, side)
            outcomes = self.narrowed(leaning, is_least=False)
            situation = outcomes.situations[worst_row(outcomes, leaning(outcomes), is_least=False)]
            ways[situation] = list(dict.fromkeys([*ways.get(situation, []), side]))
        steepest = partial(self.values, "heel")
        outcomes = self.narrowed(steepest, is_least=False)
        ways.setdefault(outcomes.situations[worst_row(outcomes, steepest(outcomes), is_least=False)], sides)
        outcomes = self.bodies.outcomes(self.situations)
        nearest = worst_row(outcomes, outcomes.wells["barrier"][:, 0], is_least=True)
        ways.setdefault(outcomes.situations[nearest], sides)
        return ways

    def with_passes(
        self, situation: Situation, sides: list[float], *, is_centered: bool
    ) -> dict[float, bool]:
        """Those directions and the ways over each pass, with whether each leads over the lowest one."""
        bodies, own = self._alone(situation, is_centered)
        start = bodies.outcomes([own])
        lowest, *others = self.sides_deg[:1] if start.is_lost[0] else passes_deg(start.wells[0, 0])
        ways = dict.fromkeys(sides, False)
        ways[nearest_direction(lowest, self.sides_deg)] = True
        for other in others:
            ways.setdefault(nearest_direction(other, [*self.sides_deg, *ways]), False)
        return ways

    def curve(
        self, situation: Situation, towards_deg: float, *, is_centered: bool, most: float = math.pi
    ) -> Capsizing | None:
        """The curve up to the heel `most`. None if the pontoon is lost before it is heeled."""
        condition, start = self._start(situation, is_centered=is_centered)
        key = condition, towards_deg, most
        if key not in self._curves and not start.is_lost[0]:
            self._curves[key] = Capsizing(condition, start.places[0, 0], towards_deg, self._openings, most)
        curve = self._curves.get(key)
        return curve if curve is not None and curve.is_afloat else None

    def condition(self, situation: Situation, *, is_centered: bool) -> Condition:
        """The hull with the loads on it, or with only their weights in line with its centre of gravity."""
        bare, load = self.bodies.conditions[0], self._loads.load_of(situation)
        laden = load.aboard(bare)
        if is_centered:
            center = np.array([*bare.center_of_gravity[:2], laden.center_of_gravity[2]])
            return replace(laden, center_of_gravity=center)
        angle = math.radians(situation.towards_deg)
        pushes = load.forces(None, np.array([math.cos(angle), math.sin(angle), 0.0]).round(15), np.eye(3))
        return replace(laden, ties=(*laden.ties, *pushes))

    def _start(self, situation: Situation, *, is_centered: bool) -> tuple[Condition, Outcomes]:
        """The `condition`, and the one row of its steady position."""
        if is_centered:
            alike = set(situation.loads) - {WIND}
            situation = next(
                choice for choice in self._loads.choices_of_weights if set(choice.loads) == alike
            )
        key = situation, is_centered and bool(situation.loads)
        if key not in self._starts:
            bodies, own = self._alone(*key)
            condition = self.condition(situation, is_centered=is_centered)
            self._starts[key] = condition, bodies.outcomes_without_wells([own])
        return self._starts[key]

    def _alone(self, situation: Situation, is_centered: bool) -> tuple[LoadedBodies, Situation]:
        """Weights that are centred become a part of the hull's own loading."""
        if not is_centered:
            return self.bodies, situation
        return replace(self.bodies, conditions=(self.condition(situation, is_centered=True),)), Situation()


def loads_in_words(situation: Situation) -> str:
    """The loads, as in "people, hose and wind"; empty without loads."""
    *first, last = situation.loads or ("",)
    return f"{', '.join(first)} and {last}" if first else last


def _over_water(points: Floats) -> Boundary:
    return Boundary(DECK, 0, points, _UP, np.zeros(1))


def _lean(towards_deg: float, outcomes: Outcomes) -> Floats:
    """The sine of the deck's slope down to that side."""
    angle = math.radians(towards_deg)
    return np.asarray(outcomes.places["rotation"][:, 0, 2] @ [-math.cos(angle), -math.sin(angle), 0.0])


def worst_row(outcomes: Outcomes, values: Floats, *, is_least: bool) -> int:
    """A lost pontoon is the worst. Of mirror images the first is taken."""
    badness = with_ties(-values if is_least else values)
    return int(np.where(outcomes.is_lost, np.inf, badness).argmax())


def curves_at_rest(bodies: LoadedBodies) -> list[Capsizing]:
    """The curves without loads or restraint, to each side and in the directions with less area or range.

    A hull that capsizes by itself is heeled from upright, and its curves are not `is_afloat`.
    """
    loads = SteadyLoads(without_restraint(bodies), directions=4)
    at_rest = Situation()

    def towards(directions: Iterable[float]) -> list[Capsizing]:
        curves = (loads.curve(at_rest, direction, is_centered=False) for direction in directions)
        return [curve for curve in curves if curve is not None]

    def area(curve: Capsizing) -> float:
        return curve.area(curve.start, curve.peak)

    def span(curve: Capsizing) -> float:
        return curve.end - curve.start

    if len(shown := towards(loads.sides_deg[:2])) < 2:
        condition, openings = loads.bodies.conditions[0], bodies.assembly.bodies[0].hull.openings
        upright = condition.start(np.eye(3)[None])[0, 0]
        return [Capsizing(condition, upright, side, openings) for side in loads.sides_deg[:2]]
    ways = loads.with_passes(at_rest, loads.sides_deg, is_centered=False)
    passes = towards(ways)
    peaking = [curve for curve in passes if ways[curve.towards_deg] or curve.has_peak]
    weakest = min(peaking, key=area)
    slanting = loads.slanting_curves(weakest, at_rest, is_centered=False)
    peaking += [curve for curve in slanting if area(curve) < (1 - ALIKE) * area(weakest)]
    ending = [curve for curve in passes if ways[curve.towards_deg] or not curve.turns_away]
    for curves, measure in ((peaking, area), (ending, span)):
        _, number = min((round(measure(curve), 5), number) for number, curve in enumerate(curves))
        if curves[number] not in shown:
            shown.append(curves[number])
    return shown
