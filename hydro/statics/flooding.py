"""The pontoon with one compartment open to the water, by the method of lost buoyancy."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from hydro.case.hulls.hull import Hull
from hydro.core.arrays import Floats
from hydro.geometry.immersion import Solid
from hydro.statics.condition import Condition
from hydro.statics.deck import freeboard
from hydro.statics.equilibrium import come_to_rest, has_capsized


@dataclass(frozen=True, eq=False)
class Flooding:
    """Where the pontoon comes to rest when one compartment fills. What needs a position is None if it sinks.

    Attributes
    ----------
    number
        Of the float, from 1.
    position
        The centre of the compartment (m, hull axes).
    outcome
        "floats", "capsizes" or "sinks".
    reserve_buoyancy
        Dry over wet volume of the rest; negative if that cannot carry the pontoon.
    heel_deg
        Right-handed about x.
    trim_deg
        Right-handed about y.
    freeboard
        Of the deck edge (m); negative under water.
    gm
        The least metacentric height (m).
    slope_deg
        Of the deck, from heel and trim together.
    compartment
        Along the float, from 1; None if the float is one compartment.
    """

    number: int
    position: Floats
    outcome: Literal["floats", "capsizes", "sinks"]
    reserve_buoyancy: float
    heel_deg: float | None = None
    trim_deg: float | None = None
    freeboard: float | None = None
    gm: float | None = None
    slope_deg: float | None = None
    compartment: int | None = None


@dataclass(frozen=True, eq=False)
class Damage:
    """One compartment is open to the water. sunk: the result if the rest cannot float. intact: that rest."""

    sunk: Flooding
    intact: Solid | None


def damages_of(hull: Hull, whole: Solid) -> list[Damage]:
    """Each compartment in turn. They serve any loading."""
    floats, damages = [mesh.triangles for mesh in hull.floats()], []
    for number, parts in enumerate(hull.compartment_surfaces(), start=1):
        triangles = [part.triangles for part in parts]
        for index, part in enumerate(parts):
            intact = [*floats[: number - 1], *floats[number:], *triangles[:index], *triangles[index + 1 :]]
            position = whole.rounded((part.vertices.min(axis=0) + part.vertices.max(axis=0)) / 2)
            sunk = Flooding(
                number, position, "sinks", -1.0, compartment=index + 1 if len(parts) > 1 else None
            )
            damages.append(Damage(sunk, Solid(np.concatenate(intact)) if intact else None))
    return damages


def floodings(condition: Condition, damages: Sequence[Damage], deck: Floats) -> Iterator[Flooding]:
    """Each damaged compartment loses all its buoyancy; the weights stay as they are."""
    return (_flooded(condition, damage, deck) for damage in damages)


def _flooded(condition: Condition, damage: Damage, deck: Floats) -> Flooding:
    sunk = damage.sunk
    if damage.intact is None:
        return sunk
    damaged = replace(condition, hull=damage.intact)
    if damaged.sinks:
        return replace(sunk, reserve_buoyancy=damaged.reserve_buoyancy)
    rest = come_to_rest(damaged)
    if rest.is_sunk:
        return replace(sunk, reserve_buoyancy=min(damaged.reserve_buoyancy, 0.0))
    return replace(
        sunk,
        outcome="capsizes" if has_capsized(rest.pose) else "floats",
        reserve_buoyancy=damaged.reserve_buoyancy,
        heel_deg=math.degrees(rest.pose.heel),
        trim_deg=math.degrees(rest.pose.trim),
        freeboard=freeboard(deck, rest),
        gm=rest.least_metacentric_height,
        slope_deg=rest.slope_deg,
    )
