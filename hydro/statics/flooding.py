"""The pontoon with one compartment open to the water, by the method of lost buoyancy."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from hydro.case.hulls.hull import Hull
from hydro.core.arrays import Floats
from hydro.geometry.immersion import Solid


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
    body
        The name of the body that has the float, if there are several.
    worst_situation
        The loads that are worst for the flooded pontoon. The fields above are without any load.
    worst_outcome
        In that situation: "floats", "capsizes", "sinks", "takes water", "strikes" or "breaks a line".
    worst_slope_deg
        The largest slope of the deck under any steady loads; None if those capsize or sink it.
    worst_freeboard
        The least freeboard (m), likewise.
    heels_too_far
        Whether that slope is beyond the limit after flooding.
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
    body: str = ""
    worst_situation: str = "at rest"
    worst_outcome: str = "sinks"
    worst_slope_deg: float | None = None
    worst_freeboard: float | None = None
    heels_too_far: bool = False

    @property
    def name(self) -> str:
        """The number of the float, with its body if there are several."""
        return f"{self.number} of {self.body}" if self.body else str(self.number)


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
