"""Where the bodies lie in still water in many situations, and how far a sudden change swings them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TypeVar

import numpy as np

from hydro.case.stability import Stability
from hydro.core.arrays import Booleans, Floats, Integers, Records
from hydro.core.rigid_body import PITCH, ROLL, turn_about_z
from hydro.geometry.immersion import Solid
from hydro.mechanics.equilibrium import BALANCED, SUNK, Rests, Settling, search_for, settle
from hydro.mechanics.lines import Catenary
from hydro.mechanics.loads import Couple, PointForce
from hydro.mechanics.system import System, table_of
from hydro.statics.assembly import Assembly
from hydro.statics.boundaries import Boundary, boundaries_of, deck_boundary
from hydro.statics.condition import MOST_TILT, Condition
from hydro.statics.equilibrium import system_of
from hydro.statics.flooding import Damage, damages_of
from hydro.statics.landscape import WELL, wells_of
from hydro.statics.situations import HOSE, WIND, CaseLoads, Situation

Key = TypeVar("Key")
_TOLERANCE = 1e-8  # of a force over the weight
_ARRAYS = ("is_lost", "is_sunk", "places", "swung", "line_shares", "wells")
_ON_ITS_SIDE = 1e-3  # the cosine of the deck's slope
_POINT_FORCES, _COUPLES = 1, 3  # the most that one horizontal load becomes


@dataclass(frozen=True, eq=False)
class Outcomes:
    """Each array has a row for each of the `situations`.

    is_lost: whether a body sinks, capsizes or finds no steady position. The other arrays then mean nothing.
    places, swung: a `PLACE` for each body; the steady one, and that at the end of the first swing.
    line_shares: each line's tension over its breaking load. wells: a `WELL` for each hull.
    """

    situations: tuple[Situation, ...]
    is_lost: Booleans
    is_sunk: Booleans
    places: Records
    swung: Records
    line_shares: Floats
    wells: Records

    def __add__(self, other: "Outcomes") -> "Outcomes":
        arrays = [np.concatenate([getattr(self, name), getattr(other, name)]) for name in _ARRAYS]
        return Outcomes(self.situations + other.situations, *arrays)

    @cached_property
    def in_gust(self) -> Booleans:
        return np.array([situation.in_gust for situation in self.situations])

    @cached_property
    def drops(self) -> Booleans:
        return np.array([situation.drops for situation in self.situations])

    @cached_property
    def starts_loaded(self) -> Booleans:
        return self.in_gust | self.drops

    @cached_property
    def is_loaded(self) -> Booleans:
        return np.array([bool(situation.loads) for situation in self.situations])


@dataclass(frozen=True, eq=False)
class LoadedBodies:
    """The bodies of a case, with the loads of its [stability] on the body of that `number`.

    conditions: of each hull. They differ from the assembly's if one is flooded, or has its weights moved.
    """

    assembly: Assembly
    conditions: tuple[Condition, ...]
    number: int
    loads: CaseLoads
    boundaries: tuple[Boundary, ...]
    # Changed conditions share these. The rows of the horizontal loads are by their size and direction.
    _damages: list[tuple[int, Damage]] = field(default_factory=list)
    _pushes: dict[tuple[str, float, float], tuple[Records, Records]] = field(default_factory=dict)

    @classmethod
    def of(cls, assembly: Assembly, settings: Stability) -> "LoadedBodies":
        """The loads act on the first hull that can move."""
        number = next(number for number, body in enumerate(assembly.bodies) if not body.is_fixed)
        conditions = tuple(body.condition for body in assembly.bodies)
        loads = CaseLoads(settings, assembly.bodies[number])
        decks = []
        for own, body in enumerate(assembly.bodies):
            if not body.is_fixed:
                decks.append(deck_boundary(body, own, settings.deck_edge if own == number else None))
        return cls(assembly, conditions, number, loads, (*decks, *boundaries_of(assembly)))

    def under(self, settings: Stability) -> "LoadedBodies":
        """The same bodies with other loads, and with the same deck edge."""
        return replace(self, loads=CaseLoads(settings, self.assembly.bodies[self.number]), _pushes={})

    def with_center_of_gravity(self, center: Floats) -> "LoadedBodies":
        return self._changed(self.number, replace(self.conditions[self.number], center_of_gravity=center))

    def flooded(self, number: int, intact: Solid) -> "LoadedBodies":
        return self._changed(number, replace(self.conditions[number], hull=intact))

    @property
    def hulls(self) -> list[int]:
        """The numbers of the hulls that can move."""
        return [number for number, body in enumerate(self.assembly.bodies) if not body.is_fixed]

    @property
    def damages(self) -> list[tuple[int, Damage]]:
        """Each compartment in turn, with the number of its body."""
        if not self._damages:
            for number in self.hulls:
                body = self.assembly.bodies[number]
                damages = damages_of(body.hull, body.condition.hull)
                self._damages.extend((number, damage) for damage in damages)
        return self._damages

    @property
    def is_tied(self) -> bool:
        return bool(self.assembly.all_ties)

    @cached_property
    def system(self) -> System:
        own = [condition.system.forces for condition in self.conditions]
        return system_of([*own, *(body.forces for body in self.assembly.dry)], self.assembly.ties)

    @property
    def lines(self) -> list[Catenary]:
        return self.system.of_kind(Catenary)

    @cached_property
    def rest(self) -> Rests:
        """Where the bodies lie without any load, even if that is upside down."""
        places = self.assembly.places[None].copy()
        if self.assembly.is_one_hull:
            places = self.conditions[0].start(np.eye(3)[None])
        return settle(self.system.tables, places, self._free, self._search)

    def outcomes(self, situations: Sequence[Situation]) -> Outcomes:
        """The steady loads come suddenly on the bodies at rest. A gust or the loss of a lift comes later."""
        outcomes, before = self._steady(situations, self.loads.gust_factor)
        if len(rows := np.flatnonzero(~outcomes.is_lost)):
            outcomes.wells[rows], outcomes.swung[rows] = self._swings(
                [situations[row] for row in rows.tolist()], outcomes.places[rows], before[rows]
            )
        return outcomes

    def outcomes_without_wells(self, situations: Sequence[Situation]) -> Outcomes:
        """Only the gust comes suddenly. Its swing is bounded, which saves the table of the energy.

        Under a righting lever that flattens, a sudden rise of the wind swings the hull less far than a
        steady rise of twice that size heels it. Only where that is too much is the true swing found.
        """
        outcomes, _ = self._steady(situations, 2 * self.loads.gust_factor - 1)
        outcomes.wells["barrier"] = np.inf
        is_lost_anyway = (outcomes.is_lost & ~outcomes.in_gust).any()
        if not is_lost_anyway and len(rows := np.flatnonzero(outcomes.is_lost)):
            exact = self.outcomes([situations[row] for row in rows.tolist()])
            for name in _ARRAYS:
                getattr(outcomes, name)[rows] = getattr(exact, name)
        return outcomes

    def _steady(self, situations: Sequence[Situation], gust_factor: float) -> tuple[Outcomes, Records]:
        """The outcomes without any swing, and the places before each sudden change."""
        steady = list(dict.fromkeys(situation.steady for situation in situations))
        rests = self._settled(steady, self.rest.places.repeat(len(steady), axis=0), 1.0)
        rows = {situation: row for row, situation in enumerate(steady)}
        order = [rows[situation.steady] for situation in situations]
        places, pulls, status = rests.places[order], rests.pulls[order], rests.outcomes["status"][order]
        before = self.rest.places.repeat(len(situations), axis=0)
        starts_loaded = np.array([situation.starts_loaded for situation in situations])
        if len(later := np.flatnonzero(starts_loaded & self.stays_up(places, status))):
            before[later] = places[later]
            rests = self._settled([situations[row] for row in later.tolist()], places[later], gust_factor)
            places[later], pulls[later], status[later] = rests.places, rests.pulls, rests.outcomes["status"]
        shares = pulls["largest"] / [line.breaking_load for line in self.lines]
        wells = np.zeros((len(places), len(self.conditions)), WELL)
        is_lost = ~self.stays_up(places, status)
        outcomes = Outcomes(tuple(situations), is_lost, status == SUNK, places, places.copy(), shares, wells)
        return outcomes, before

    def _changed(self, number: int, condition: Condition) -> "LoadedBodies":
        conditions = list(self.conditions)
        conditions[number] = condition
        return replace(self, conditions=tuple(conditions))

    def stays_up(self, places: Records, status: Integers) -> Booleans:
        upright = places["rotation"][:, self.hulls, 2, 2].min(axis=1) >= _ON_ITS_SIDE
        return np.asarray((status == BALANCED) & upright)

    def _settled(self, situations: Sequence[Situation], places: Records, gust_factor: float) -> Rests:
        search = self._search._replace(most_turn=math.pi / 2)
        return settle(self.system.tables, places, self._free, search, *self._forces(situations, gust_factor))

    def _swings(
        self, situations: Sequence[Situation], places: Records, before: Records
    ) -> tuple[Records, Records]:
        """Joined bodies do not swing as one hull does, so only a simulation shows their swing."""
        forces = self._forces(situations, self.loads.gust_factor)
        tables = self.system.tables
        wells = np.zeros((len(places), len(self.conditions)), WELL)
        swung = places.copy()
        for number in self.hulls:
            wells[:, number], further = wells_of(
                tables, number, places[:, number], before[:, number], *forces, is_tied=self.is_tied
            )
            if self.assembly.is_one_hull:
                swung[:, number] = further
                rests = settle(tables, swung, self.conditions[0].free(), self._search, *forces)
                is_adrift = rests.outcomes["status"] != BALANCED
                swung[is_adrift] = places[is_adrift]
        return wells, swung

    @cached_property
    def _free(self) -> Booleans:
        if self.assembly.is_one_hull:
            return self.conditions[0].free(ROLL, PITCH)
        return np.concatenate([member.member().moves for member in self.assembly.members])

    @cached_property
    def _search(self) -> Settling:
        size = max(member.size for member in self.assembly.members)
        weight = max(self.conditions[number].displacement for number in self.hulls)
        return search_for(self.system, size, weight, _TOLERANCE, MOST_TILT, seeks_stable=True)

    def _forces(self, situations: Sequence[Situation], gust_factor: float) -> tuple[Records, Records]:
        """The tables of point forces and of couples, with a row for each situation."""
        tables = self.system.tables
        count = len(situations)
        point_forces = [np.broadcast_to(tables.point_forces, (count, len(tables.point_forces)))]
        couples = [np.broadcast_to(tables.couples, (count, len(tables.couples)))]
        keys = [(own.people, own.has_hose, own.slew_deg, own.drops) for own in situations]
        distinct = dict(zip(keys, situations, strict=True))
        weights = {key: self._weights(situation) for key, situation in distinct.items()}
        point_forces.append(_rows(weights, keys))
        for name in self.loads.pushes:
            pushes = [_push_of(name, situation, gust_factor) for situation in situations]
            made = {push: self._pushed(name, *push) for push in dict.fromkeys(pushes)}
            point_forces.append(_rows({push: rows[0] for push, rows in made.items()}, pushes))
            couples.append(_rows({push: rows[1] for push, rows in made.items()}, pushes))
        # Single columns may stack in Fortran's order, for which Numba would compile its loops once more.
        return np.ascontiguousarray(np.hstack(point_forces)), np.ascontiguousarray(np.hstack(couples))

    def _weights(self, situation: Situation) -> Records:
        gravity = self.conditions[0].water.gravity
        weights = [PointForce.weight(mass * gravity, at) for mass, at in self.loads.weights_of(situation)]
        return self._padded(table_of(PointForce, weights), len(set(self.loads.given) - {WIND}) or 1)

    def _pushed(self, name: str, factor: float, towards_deg: float) -> tuple[Records, Records]:
        key = name, factor, towards_deg
        if key not in self._pushes:
            towards = np.array(
                [math.cos(math.radians(towards_deg)), math.sin(math.radians(towards_deg)), 0.0]
            )
            to_hull = turn_about_z(-self.assembly.places["yaw"][self.number])
            grip = self.assembly.grip_on(self.number)
            system = System(self.loads.push(name, towards_deg).times(factor).forces(grip, towards, to_hull))
            self._pushes[key] = (
                self._padded(table_of(PointForce, system.of_kind(PointForce)), _POINT_FORCES),
                self._padded(table_of(Couple, system.of_kind(Couple)), _COUPLES),
            )
        return self._pushes[key]

    def _padded(self, table: Records, length: int) -> Records:
        """Every situation needs the same number of rows. A row of zeros is no force."""
        padded = np.zeros(length, table.dtype)
        padded[: len(table)] = table
        padded["body"] = self.number
        return padded


def _push_of(name: str, situation: Situation, gust_factor: float) -> tuple[float, float]:
    """The size of that load over its steady one, and its direction."""
    if name == HOSE and situation.has_hose:
        return 1.0, (situation.towards_deg + situation.hose_turn_deg) % 360
    if name == WIND and situation.has_wind:
        factor = gust_factor if situation.in_gust else 1.0
        return factor, situation.towards_deg
    return 0.0, 0.0


def _rows(tables: Mapping[Key, Records], keys: Sequence[Key]) -> Records:
    """The table of each key, one under another. As bytes they are joined many times faster."""
    joined = b"".join(table.tobytes() for table in tables.values())
    numbers = {key: number for number, key in enumerate(tables)}
    dtype = next(iter(tables.values())).dtype
    return np.frombuffer(joined, dtype).reshape(len(tables), -1)[[numbers[key] for key in keys]]
