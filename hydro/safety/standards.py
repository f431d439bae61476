"""The rules of a standard, each in its worst situation and its weakest direction.

A standard is written for a hull that floats freely. So lines and a mooring keep a constant pull, and give
no further help. They may also do harm, so the steady positions are found with them too.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache, partial

import numpy as np
import shapely

from hydro.case.stability import Stability, Wind
from hydro.case.standards import LOADS, Rule, RuleSet
from hydro.core.arrays import Floats
from hydro.geometry.mesh import Mesh
from hydro.safety.criteria import Criterion, at_least, at_most
from hydro.statics.body import FloatingBody
from hydro.statics.capsizing import Capsizing, is_restrained
from hydro.statics.condition import State
from hydro.statics.situations import WIND, Situation
from hydro.statics.steady import LoadedBodies
from hydro.statics.steady_loads import ALIKE, SteadyLoads, loads_in_words, without_restraint, worst_row
from hydro.statics.windage import windage_of


@dataclass(frozen=True)
class Lead:
    """Where the rule of that `name` is tried.

    is_held: whether the lines act as they are. towards_deg: the side that goes down along a lever curve.
    must_count: whether that curve counts even if the hull turns away from it.
    """

    name: str
    situation: Situation
    is_held: bool = False
    towards_deg: float = 0.0
    must_count: bool = False


@dataclass(frozen=True)
class Judged:
    criterion: Criterion
    lead: Lead


def judge_standards(bodies: LoadedBodies, directions: int, only: Sequence[Lead]) -> list[Judged]:
    """Judge one hull. only: a rule that has leads among them is tried nowhere else."""
    judged = []
    for rule_set in bodies.loads.settings.standards:
        if rule_set.applies_with(bodies.loads.given):
            judged += _Standard(rule_set, bodies, directions, only).judged()
    return judged


class _Standard:
    def __init__(
        self, rule_set: RuleSet, bodies: LoadedBodies, directions: int, only: Sequence[Lead]
    ) -> None:
        self._set, self._bodies, self._directions, self._only = rule_set, bodies, directions, only
        self._body = bodies.assembly.bodies[0]
        self._is_restrained = is_restrained(bodies.conditions[0])
        self._loadings: dict[tuple[tuple[str, ...], bool], SteadyLoads] = {}

    def judged(self) -> list[Judged]:
        rules = [rule for rule in self._set.rules if self._applies(rule)]
        judged = []
        for rule in rules:
            if rule.instead_of is None:
                judged.append(self._judge(rule))
        for clause in dict.fromkeys(rule.instead_of for rule in rules if rule.instead_of):
            failed = [own for own in judged if own.criterion.clause == clause and not own.criterion.passed]
            if failed:
                others = [self._judge(rule) for rule in rules if rule.instead_of == clause]
                if all(other.criterion.passed for other in others):
                    judged = [own for own in judged if own not in failed]
                judged += others
        return judged

    def _applies(self, rule: Rule) -> bool:
        return rule.quantity != "opening_clearance" or len(self._body.hull.openings) > 0

    def _judge(self, rule: Rule) -> Judged:
        name = self._set.name_of(rule)
        leads = [lead for lead in self._only if lead.name == name and self._can_occur(lead, rule)]
        results: Iterable[Judged]
        if rule.kind.of_curve:
            results = self._on_curves(rule, leads) or self._in_every_direction(rule, name)
        elif rule.quantity in ("gm", "reserve_buoyancy"):
            results = self._upright(rule, name)
        else:
            results = self._steady(rule, name, leads)
        worst = min(results, key=_margin)
        criterion = replace(
            worst.criterion,
            standard=self._set.name,
            clause=rule.clause,
            notes=(*self._notes, *self._notes_on(rule)),
            is_assumed=self._assumes_windage(rule),
        )
        return Judged(criterion, worst.lead)

    def _can_occur(self, lead: Lead, rule: Rule) -> bool:
        """A lead from another design may have a load that this one has not."""
        return set(lead.situation.loads) <= set(self._loading(rule).bodies.loads.given)

    def _loading(self, rule: Rule, *, is_held: bool = False) -> SteadyLoads:
        key = rule.loads, is_held
        if key not in self._loadings:
            bodies = self._bodies.under(self._settings(rule))
            if not is_held:
                bodies = without_restraint(bodies)
            self._loadings[key] = SteadyLoads(bodies, self._directions)
        return self._loadings[key]

    def _settings(self, rule: Rule) -> Stability:
        """The case's [stability], with only the rule's loads and with the standard's wind."""
        changes: dict[str, Wind | None] = {load: None for load in LOADS if load not in rule.loads}
        if WIND in rule.loads and self._set.wind is not None:
            wind = self._exposure()
            speed = math.sqrt(2 * self._set.wind.pressure / wind.air_density)
            changes[WIND] = wind.model_copy(
                update={"speed": speed, "drag_coefficient": self._set.wind.drag_coefficient}
            )
        return self._bodies.loads.settings.model_copy(update=changes)

    def _exposure(self) -> Wind:
        """A wind that tells what area it acts on. Without a list of parts that is the hull's broadside."""
        wind, loading = self._bodies.loads.settings.wind, self._body.loading
        if wind is not None and wind.moment is None:
            return wind
        if loading is not None and loading.items:
            return Wind(speed=0)
        sides = (windage_of(self._body).towards(self._bodies.loads.axis_deg + turn) for turn in (0, 90))
        broadside = max(sides, key=lambda side: side.area)
        return Wind(speed=0).model_copy(update={"area": broadside.area, "height": broadside.height})

    def _steady(self, rule: Rule, name: str, leads: list[Lead]) -> Iterator[Judged]:
        for is_held in (False, True):
            if is_held and not self._is_restrained:
                continue
            loading = self._loading(rule, is_held=is_held)
            values = partial(loading.values, rule.quantity)
            if not leads:
                outcomes = loading.narrowed(values, is_least=rule.kind.is_least)
            elif situations := [lead.situation for lead in leads if lead.is_held == is_held]:
                outcomes = loading.settled(situations)
            else:
                continue
            row = worst_row(outcomes, values(outcomes), is_least=rule.kind.is_least)
            value = None if outcomes.is_lost[row] else float(values(outcomes)[row])
            lead = Lead(name, outcomes.situations[row], is_held)
            judged = _judged(rule, lead, loading.in_words(lead.situation), value)
            at_rest = float(values(outcomes)[0])
            if value is not None and rule.limit == 0 and at_rest > 0:
                judged = replace(judged, criterion=replace(judged.criterion, spare=value / at_rest))
            yield judged

    def _upright(self, rule: Rule, name: str) -> Iterator[Judged]:
        """Judge the rule on an even keel, with each choice of the weights."""
        loading = self._loading(rule)
        for situation in loading.bodies.loads.choices_of_weights:
            laden = loading.condition(situation, is_centered=True)
            value = None
            if rule.quantity == "reserve_buoyancy":
                value = laden.reserve_buoyancy
            elif not laden.sinks:
                value = laden.afloat(np.eye(3)).least_metacentric_height
            words = loads_in_words(situation) or "upright"
            yield _judged(rule, Lead(name, situation), words, value)
        if rule.quantity == "gm":
            rest, condition = loading.bodies.rest, loading.bodies.conditions[0]
            value = State(condition, rest.places[0, 0], 0.0, rest.pulls[0]).least_metacentric_height
            is_lost = loading.settled([]).is_lost[0]
            yield _judged(rule, Lead(name, Situation()), "at rest", None if is_lost else value)

    def _in_every_direction(self, rule: Rule, name: str) -> list[Judged]:
        """An angle means little about a slanting axis, so only levers and areas from rest are tried there."""
        results = self._on_curves(rule, self._curve_leads(rule, name))
        worst = min(results, key=_margin)
        is_slanted = rule.axis == "any" and rule.kind.unit != "°" and rule.from_deg is None
        if is_slanted and worst.criterion.value:
            weakest = self._curve(rule, worst.lead)
            assert weakest is not None
            loading = self._loading(rule)
            curves = loading.slanting_curves(weakest, worst.lead.situation, is_centered=rule.centered)
            leads = [Lead(name, worst.lead.situation, towards_deg=curve.towards_deg) for curve in curves]
            weaker = (1 - ALIKE) * worst.criterion.value
            results += [own for own in self._on_curves(rule, leads) if (own.criterion.value or 0) < weaker]
        return results

    def _curve_leads(self, rule: Rule, name: str) -> list[Lead]:
        """The ways to each side, to each end and over each pass, each from its worst situations."""
        loading = self._loading(rule)
        sides = loading.sides_deg[:2] if rule.axis == "roll" else loading.sides_deg
        if rule.centered or not loading.bodies.loads.given:
            ways = dict.fromkeys(loading.least_stable_choices(), sides)
        else:
            ways = loading.critical_ways(sides)
        leads = []
        for situation, directions in ways.items():
            counts = dict.fromkeys(directions, True)
            if rule.axis == "any":
                counts = loading.with_passes(situation, directions, is_centered=rule.centered)
            leads += [Lead(name, situation, False, towards, must) for towards, must in counts.items()]
        return leads

    def _curve(self, rule: Rule, lead: Lead, *, is_righting: bool = False) -> Capsizing | None:
        """The curve as far as the rule looks. is_righting: whether it never has the heeling moments."""
        most_deg = 180.0 if rule.to_deg is None or rule.to_largest_lever else rule.to_deg
        if rule.limit_by_vanishing_angle:
            most_deg = max(most_deg, rule.limit_by_vanishing_angle[-1][0])
        is_centered = rule.centered or is_righting
        return self._loading(rule).curve(
            lead.situation, lead.towards_deg, is_centered=is_centered, most=math.radians(most_deg)
        )

    def _on_curves(self, rule: Rule, leads: list[Lead]) -> list[Judged]:
        loading, results = self._loading(rule), []
        for lead in leads:
            words = loads_in_words(lead.situation) if rule.centered else loading.in_words(lead.situation)
            curve = self._curve(rule, lead)
            if curve is None:
                results.append(_judged(rule, lead, words or "at rest", None))
            elif lead.must_count or _is_known(rule, curve):
                words = f"{words}, {curve.way}" if lead.situation.loads else curve.way
                vanishing_deg = 0.0
                if rule.limit is None:  # it is that of the righting lever, without the heeling moments
                    righting = self._curve(rule, lead, is_righting=True)
                    if righting is not None:
                        vanishing_deg = math.degrees(righting.end)
                results.append(_judged(rule, lead, words, _of_curve(rule, curve), vanishing_deg))
        return results

    @cached_property
    def _notes(self) -> tuple[str, ...]:
        notes = [*outside_scope(self._set, self._body), *self._set.notes]
        if unchecked := [rule.clause for rule in self._set.rules if not self._applies(rule)]:
            clauses = ", ".join(dict.fromkeys(unchecked))
            notes.append(f"The hull is taken as watertight. Check its vents and hatches against {clauses}.")
        if not self._set.from_original:
            source = self._set.source or "the sources that its rules name"
            notes.append(f"Its numbers were not read in the original, but in {source}.")
        return tuple(notes)

    def _notes_on(self, rule: Rule) -> Iterator[str]:
        if rule.from_original is False and (self._set.from_original or rule.source):
            source = rule.source or self._set.source
            yield f"The limit of {rule.clause} was not read in the original, but in {source}."
        if rule.instead_of:
            yield f"Clause {rule.instead_of} is not met, so the rules that may take its place are checked."
        elif rule.loads and not self._loading(rule).bodies.loads.given:
            yield f"The case gives no {' or '.join(rule.loads)}, so {rule.clause} is checked without a load."
        if self._assumes_windage(rule):
            yield (
                "The case gives no area in the wind, so only the hull and the parts with a shape catch it. "
                "If more stands on deck, give the area and the height in stability.wind."
            )

    def _assumes_windage(self, rule: Rule) -> bool:
        wind = self._bodies.loads.settings.wind
        return WIND in rule.loads and self._set.wind is not None and (wind is None or wind.moment is not None)


def _part(rule: Rule, curve: Capsizing) -> tuple[float, float]:
    """The heels (rad) between which the rule looks at the curve."""
    first = curve.start if rule.from_deg is None else math.radians(rule.from_deg)
    last = math.inf if rule.to_deg is None else math.radians(rule.to_deg)
    if rule.to_largest_lever or rule.quantity == "largest_lever_angle":
        last = min(last, curve.peak)
    return first, last


def _is_known(rule: Rule, curve: Capsizing) -> bool:
    """Whether the hull keeps to the curve as far as the rule looks. If not, it goes over another pass."""
    if not curve.turns_away:
        return True
    first, last = _part(rule, curve)
    if rule.quantity == "largest_lever":
        last = min(last, max(first, curve.peak))
    if rule.limit_by_vanishing_angle:
        last = max(last, math.radians(rule.limit_by_vanishing_angle[-1][0]))
    return last < curve.end


def _of_curve(rule: Rule, curve: Capsizing) -> float:
    if rule.quantity == "area":
        return curve.area(*_part(rule, curve))
    if rule.quantity == "largest_lever":
        return curve.largest_lever(*_part(rule, curve))
    if rule.quantity == "largest_lever_angle":
        return math.degrees(curve.peak)
    if rule.quantity == "range":
        return math.degrees(curve.end - curve.start)
    return math.degrees(curve.end)


def _judged(rule: Rule, lead: Lead, words: str, value: float | None, vanishing_deg: float = 0.0) -> Judged:
    limit = rule.limit
    if limit is None:
        angles, limits = np.transpose(rule.limit_by_vanishing_angle or ())
        limit = float(np.interp(vanishing_deg, angles, limits))
    against = at_least if rule.kind.is_least else at_most
    return Judged(against(lead.name, words, value, limit, rule.kind.unit), lead)


def _margin(judged: Judged) -> tuple[bool, float]:
    """A key that is rounded, so that the first of mirror images wins. A failure never ties with a pass."""
    margin = judged.criterion.margin
    return judged.criterion.passed, -math.inf if margin is None else round(margin, 5)


def outside_scope(rule_set: RuleSet, body: FloatingBody) -> Iterator[str]:
    """A sentence for each way in which the standard does not cover the hull."""
    for scope in rule_set.scope:
        value, words = _measured(scope.quantity, body)
        if not scope.covers(value):
            yield f"{scope.text} {words}"


@lru_cache(maxsize=16)  # a search asks at each step
def _measured(quantity: str, body: FloatingBody) -> tuple[float, str]:
    """The hull's value of a quantity of a standard's scope, and a sentence that gives it."""
    if quantity == "length":
        length = round(float(_sides(body.condition.hull.points).max()), 6)
        return length, f"This hull is {length:.3g} m long."
    if quantity == "block_coefficient":
        share = round(min(map(_fullness, body.floats)), 6)
        return share, f"Here a float fills {100 * share:.0f} % of the box round it."
    if quantity == "floats":
        count = len(body.floats)
        return count, "This hull is one float." if count == 1 else f"This hull has {count} floats."
    if len(body.hull.openings):
        return 1, "This hull is open."
    return 0, "This hull is closed."


def _fullness(mesh: Mesh) -> float:
    """The share of the box round a whole float that it fills."""
    volume = np.linalg.det(mesh.triangles - mesh.vertices[0]).sum() / 6
    return float(volume / (_sides(mesh.vertices).prod() * np.ptp(mesh.vertices[:, 2])))


def _sides(points: Floats) -> Floats:
    """The sides of the smallest rectangle round their plan, however that is turned (m)."""
    corners = shapely.get_coordinates(shapely.oriented_envelope(shapely.linestrings(points[:, :2])))
    return np.asarray(np.linalg.norm(np.diff(corners[:3], axis=0), axis=1))
