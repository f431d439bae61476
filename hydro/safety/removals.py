"""Which single parts and tanks are taken away in turn, unasked, and what that comes to.

A lighter pontoon can be the more dangerous one, if the missing part was its counterweight or its ballast.
"""

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from hydro.case.loading import Item, Loading, Totals
from hydro.core.arrays import Floats
from hydro.core.results import Printed
from hydro.safety.criteria import Criterion

# A part is tried if it is heavy, or if its absence tilts the pontoon or raises its centre of gravity notably.
HEAVY = 0.05  # of the whole mass
NOTABLE_TILT_DEG = 1.0
NOTABLE_RISE = 0.05  # of the metacentric height
MOST_TRIED = 30  # parts; each takes as long as the criteria of the case
_SPANS = 0.75  # of the hull's length or width. A part of that size inside the hull is its structure

STRUCTURE, NO_WEIGHT, TOO_MANY = "structure", "no_position", "too_many"


@dataclass(frozen=True, repr=False)
class Removal(Printed):
    """The case as given, without one part or with one tank drained.

    Attributes
    ----------
    name
        Of the part or the tank. One of several pieces has its number too.
    is_tank
        Whether it is a tank that is drained.
    mass
        That leaves the pontoon (kg).
    passed
        Whether every criterion that passes with it also passes without it.
    failed
        The criteria that fail only without it. If the intact pontoon fails one of the case's own, flooding
        and the standards are not tried.
    """

    name: str
    is_tank: bool
    mass: float
    passed: bool
    failed: tuple[Criterion, ...]


@dataclass(frozen=True, eq=False)
class Candidate:
    """changes: of the keys of the loading. importance: its largest effect, over the least that is tried."""

    name: str
    is_tank: bool
    mass: float
    changes: dict[str, object]
    importance: float = 0.0

    def outcome(self, known: Collection[str], after: Sequence[Criterion]) -> Removal:
        """known: the names of the criteria that fail in the case as given."""
        failed = tuple(
            criterion for criterion in after if not criterion.passed and criterion.name not in known
        )
        return Removal(self.name, self.is_tank, self.mass, not failed, failed)


def candidates_of(loading: Loading, hull: Floats, gm: float) -> tuple[list[Candidate], dict[str, str]]:
    """What to take away; and by name, why a heavy part or a tank is not.

    hull: its points (m, hull axes). gm: the least metacentric height (m).
    """
    totals = loading.totals()
    structure = _structure(loading, hull)
    whole = totals.mass
    skipped = dict.fromkeys(loading.tanks_without_weight, NO_WEIGHT)
    parts: list[Candidate] = []
    for number, item in enumerate(loading.items):
        if number not in structure:
            parts += _pieces(loading, totals, number, gm)
        elif item.permanent is None and item.shape != "hull" and _mass_of(item) >= HEAVY * whole:
            skipped[_name_of(item, number)] = STRUCTURE
    parts.sort(key=lambda part: -part.importance)
    skipped |= {part.name: TOO_MANY for part in parts[MOST_TRIED:]}
    return [*parts[:MOST_TRIED], *_tanks(loading)], skipped


def _pieces(loading: Loading, totals: Totals, number: int, gm: float) -> Iterator[Candidate]:
    """Each heavy piece of one item. Pieces that share a position go together."""
    item = loading.items[number]
    places = item.places()
    for piece, (mass, place) in enumerate(places):
        left = totals.mass - mass
        if left <= 1e-9 * totals.mass:
            continue
        arm = float(np.hypot(*(np.array(place) - totals.center_of_gravity)[:2]))
        tilt = math.atan2(mass * arm, left * max(gm, 0.0)) if arm > 1e-9 else 0.0
        rise = mass * (totals.center_of_gravity[2] - place[2]) / left
        effects = mass / (HEAVY * totals.mass), math.degrees(tilt) / NOTABLE_TILT_DEG
        if (importance := max(*effects, rise / (NOTABLE_RISE * max(gm, 1e-9)))) < 1:
            continue
        name, rest = _name_of(item, number), []
        if item.positions is not None and len(places) > 1:
            others = item.positions[:piece] + item.positions[piece + 1 :]
            name = f"{name}, piece {piece + 1}"
            rest = [item.model_copy(update={"positions": others, "count": None})]
        items = (*loading.items[:number], *rest, *loading.items[number + 1 :])
        if items or loading.mass is not None:
            yield Candidate(name, False, mass, {"items": items}, importance)


def _tanks(loading: Loading) -> Iterator[Candidate]:
    for number, tank in enumerate(loading.tanks):
        if tank.position is not None and tank.fill > 0:
            drained = tank.model_copy(update={"fill": 0.0})
            tanks = (*loading.tanks[:number], drained, *loading.tanks[number + 1 :])
            yield Candidate(tank.name or f"tank {number + 1}", True, tank.liquid_mass, {"tanks": tanks})


def _structure(loading: Loading, hull: Floats) -> set[int]:
    """The numbers of the items that cannot be removed.

    Where an item does not say, it is structure if it lies in the hull and spans most of it. If the list has
    no such item and no totals, the heaviest in the hull must be the hull itself.
    """
    low, high = hull.min(axis=0), hull.max(axis=0)
    slack = 0.01 * (high - low)
    items = dict(enumerate(loading.items))
    structure = {number for number, item in items.items() if item.permanent or item.shape == "hull"}
    inside, spanning = {}, set()
    for number, item in items.items():
        places = np.array([place for _, place in item.places()]).reshape(-1, 3)
        if item.permanent is None and ((low - slack <= places) & (places <= high + slack)).all():
            inside[number] = item
            sides = np.sqrt(12 * item.spread())  # of the solid box that has its inertia
            if (sides >= _SPANS * (high - low))[:2].any():
                spanning.add(number)
    if structure or spanning or loading.mass is not None or not inside:
        return structure | spanning
    heaviest = max(map(_mass_of, inside.values()))
    return {number for number, item in inside.items() if math.isclose(_mass_of(item), heaviest)}


def _mass_of(item: Item) -> float:
    return sum(mass for mass, _ in item.places())


def _name_of(item: Item, number: int) -> str:
    return item.name or f"item {number + 1}"
