"""The pontoon with one compartment open to the water, by the method of lost buoyancy.

The compartment loses the share of its volume and of its waterplane that water can fill: its permeability.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from hydro.case.hulls.hull import Hull
from hydro.core.arrays import Floats
from hydro.core.results import Printed
from hydro.geometry.compartments import Portion, Remainder
from hydro.geometry.immersion import Solid
from hydro.geometry.mesh import Mesh

FLOAT, COMPARTMENT = "float", "compartment"
_MOST_NUMBERS, _MOST_GROUPS = 8, 4  # in one sentence


@dataclass(frozen=True, eq=False, repr=False)
class Flooding(Printed):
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
        In the float, from 1; None if the float is one compartment. Of cubes, the number of the cube.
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
    part
        What floods: a whole "float", a "compartment" or a "cube".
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
    part: str = FLOAT

    @property
    def name(self) -> str:
        """The number of the float, with its body if there are several."""
        return f"{self.number} of {self.body}" if self.body else str(self.number)


@dataclass(frozen=True, eq=False)
class Damage:
    """One compartment, whose surface is `compartment`, is open to the water.

    sunk: the result if the rest cannot float. shares: how much of each portion of the `whole` still floats.
    """

    sunk: Flooding
    compartment: Mesh
    whole: Solid
    shares: tuple[tuple[Portion, float], ...]

    @property
    def intact(self) -> Solid | None:
        """What is left. It is not kept, because a large mesh may have many compartments."""
        return Remainder(self.whole, self.shares) if self.shares else None


def damages_of(hull: Hull, whole: Solid) -> list[Damage]:
    """The damage of each compartment in turn. They serve any loading."""
    floats = [Portion(mesh.triangles, whole) for mesh in hull.floats()]
    damages = []
    for number, (own, parts) in enumerate(zip(floats, hull.compartment_surfaces(), strict=True), start=1):
        others = [(other, 1.0) for other in floats if other is not own]
        for index, part in enumerate(parts, start=1):
            if len(parts) > 1:
                left = [(own, 1.0), (Portion(part.triangles, whole), -hull.floodable_share)]
            else:
                left = [(own, 1 - hull.floodable_share)]
            sunk = Flooding(number, whole.rounded(part.bounds.mean(axis=0)), "sinks", -1.0)
            if hull.part_name:
                sunk = replace(sunk, part=hull.part_name, compartment=hull.part_number(part))
            elif len(parts) > 1:
                sunk = replace(sunk, part=COMPARTMENT, compartment=index)
            shares = tuple((portion, share) for portion, share in others + left if share)
            damages.append(Damage(sunk, part, whole, shares))
    return damages


def in_words(floodings: Sequence[Flooding], last: str = ", ") -> str:
    """Which parts those are, as in "float 1 or 3 of pump". last: what stands before the last of a list."""
    groups: dict[tuple[str, str], list[int]] = {}
    for flooding in floodings:
        owner = f" of {flooding.body}" if flooding.body else ""
        if flooding.part == COMPARTMENT:
            owner = f" of float {flooding.number}{owner}"
        groups.setdefault((flooding.part, owner), []).append(flooding.compartment or flooding.number)
    phrases = [f"{part} {_series(sorted(numbers), last)}{owner}" for (part, owner), numbers in groups.items()]
    if len(phrases) > _MOST_GROUPS:
        return f"any of {len(floodings)} compartments"
    separator = "; " if last == ", " else f",{last}"
    return separator.join(phrases)


def _series(numbers: list[int], last: str) -> str:
    """The numbers as a list in words. A long one is shortened; the table of the floodings has the rest."""
    names = [str(number) for number in numbers]
    if len(names) > _MOST_NUMBERS:
        names[_MOST_NUMBERS - 2 :] = [f"any of {len(names) - _MOST_NUMBERS + 2} more"]
    return last.join(filter(None, [", ".join(names[:-1]), names[-1]]))
