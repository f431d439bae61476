"""The pontoon with one float open to the water, by the method of lost buoyancy."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from hydro.core.arrays import Floats
from hydro.geometry.immersion import Solid
from hydro.geometry.mesh import Mesh, join
from hydro.statics.condition import Condition
from hydro.statics.deck import freeboard
from hydro.statics.equilibrium import come_to_rest, has_capsized


@dataclass(frozen=True, eq=False)
class Flooding:
    """Where the pontoon comes to rest when one float fills. The last four values are None if it sinks.

    Attributes
    ----------
    number
        Of the float, from 1.
    position
        The centre of the float (m, hull axes).
    outcome
        "floats", "capsizes" or "sinks".
    reserve_buoyancy
        Dry over wet volume of the other floats; negative if they cannot carry the pontoon.
    heel_deg
        Right-handed about x.
    trim_deg
        Right-handed about y.
    freeboard
        Of the deck edge (m); negative under water.
    gm
        The least metacentric height (m).
    """

    number: int
    position: Floats
    outcome: Literal["floats", "capsizes", "sinks"]
    reserve_buoyancy: float
    heel_deg: float | None = None
    trim_deg: float | None = None
    freeboard: float | None = None
    gm: float | None = None


def flood(condition: Condition, floats: Sequence[Mesh], index: int, deck: Floats) -> Flooding:
    """Take away all the buoyancy of `floats[index]`; the weights stay as they are."""
    corners = floats[index].corners
    position = condition.hull.rounded(np.add(corners.min(axis=(0, 1)), corners.max(axis=(0, 1))) / 2)
    intact = [mesh for i, mesh in enumerate(floats) if i != index]
    if not intact:
        return Flooding(index + 1, position, "sinks", -1.0)
    damaged = replace(condition, hull=Solid(join(intact).triangles))
    if damaged.sinks:
        return Flooding(index + 1, position, "sinks", damaged.reserve_buoyancy)
    rest = come_to_rest(damaged)
    return Flooding(
        number=index + 1,
        position=position,
        outcome="capsizes" if has_capsized(rest.pose) else "floats",
        reserve_buoyancy=damaged.reserve_buoyancy,
        heel_deg=math.degrees(rest.pose.heel),
        trim_deg=math.degrees(rest.pose.trim),
        freeboard=freeboard(deck, rest),
        gm=rest.least_metacentric_height,
    )
