"""The table [loading]."""

from dataclasses import dataclass
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from hydro.core.arrays import Floats
from hydro.core.table import Count, Length, Number, Point, Table, TableError

MAX_ITEMS = 5000
MAX_TANKS = 50

Name = Annotated[str, Field(max_length=200)]
Mass = Annotated[Number, Field(gt=0, le=1e12)]
Extent = Annotated[Number, Field(ge=0, le=1e4)]

_DIMENSIONS = {"point": (), "box": ("size",), "cylinder": ("radius", "length"), "tube": ("radius", "length")}


@dataclass(frozen=True, eq=False)
class Totals:
    """Mass (kg), centre of gravity (m) and the 3×3 inertia about it (kg·m², or None), in hull axes."""

    mass: float
    center_of_gravity: Floats
    inertia: Floats | None


class Item(Table):
    """One line of the parts list, [[loading.items]].

    Attributes
    ----------
    name
        For the report.
    count
        The number of pieces.
    mass
        Of one piece (kg).
    position
        The centre of all `count` pieces (m, hull axes).
    positions
        One centre for each piece, in place of `position`.
    shape
        Gives a piece its own inertia. A "point" has none, a "box" and a "cylinder" are solid, and a "tube" is
        thin-walled and open.
    size
        Of a box, along x, y and z (m). Zeros make it a plate or a rod.
    radius
        Of a cylinder or tube (m).
    length
        Of a cylinder or tube (m). Zero makes it a disc or a ring.
    axis
        Of a cylinder or tube: "x", "y" or "z".
    """

    name: Name = ""
    count: Annotated[Count, Field(le=1_000_000)] | None = None
    mass: Mass
    position: Point | None = None
    positions: tuple[Point, ...] | None = None
    shape: Literal["point", "box", "cylinder", "tube"] = "point"
    size: tuple[Extent, Extent, Extent] | None = None
    radius: Length | None = None
    length: Extent | None = None
    axis: Literal["x", "y", "z"] = "x"

    @model_validator(mode="after")
    def _check_places(self) -> Self:
        if (self.position is None) == (self.positions is None) or self.positions == ():
            raise ValueError("give either position = [x, y, z], or positions with one such point a piece.")
        if self.positions is not None and self.count not in (None, len(self.positions)):
            found = f"is {self.count}, but there are {len(self.positions)} positions"
            raise TableError([("count", f"{found}; give one position for each piece.")])
        return self

    @model_validator(mode="after")
    def _check_dimensions(self) -> Self:
        for key in ("size", "radius", "length"):
            needed, given = key in _DIMENSIONS[self.shape], getattr(self, key) is not None
            if needed and not given:
                raise TableError([(key, f"is missing; a {self.shape} needs it.")])
            if given and not needed:
                raise TableError([(key, f"does not belong to a {self.shape}; remove it or set shape.")])
        return self

    def places(self) -> list[tuple[float, Point]]:
        """The mass (kg) at each position."""
        if self.position is not None:
            return [(self.mass * (self.count or 1), self.position)]
        return [(self.mass, position) for position in self.positions or ()]

    def spread(self) -> Floats:
        """The mean of x², y² and z² over one piece, from its centre (m²)."""
        if self.radius is None or self.length is None:
            return np.asarray(np.square(self.size or (0.0, 0.0, 0.0)) / 12)
        spread = np.full(3, self.radius**2 / (2 if self.shape == "tube" else 4))
        spread["xyz".index(self.axis)] = self.length**2 / 12
        return spread


class Tank(Table):
    """The free surface of a rectangular tank, [[loading.tanks]].

    It adds no weight. Count the liquid in the totals or the items, as it lies with the hull upright.

    Attributes
    ----------
    name
        For messages.
    size
        Inside, along x, y and z (m).
    fill
        The fraction of the tank that the liquid fills.
    density
        Of the liquid (kg/m³).
    """

    name: Name = ""
    size: tuple[Length, Length, Length]
    fill: Annotated[Number, Field(ge=0, le=1)] = 0.5
    density: Annotated[Number, Field(ge=100, le=20_000)] = 1000.0

    @property
    def liquid_mass(self) -> float:
        return self.density * self.fill * float(np.prod(self.size))


class Loading(Table):
    """The table [loading]: either the totals or a parts list.

    Attributes
    ----------
    mass
        Of everything afloat (kg).
    center_of_gravity
        In m, hull axes.
    radii_of_gyration
        About the centre of gravity and along the hull axes (m). Only motions need them.
    items
        The parts list, in place of the three totals.
    tanks
        Liquids with a free surface.
    """

    mass: Mass | None = None
    center_of_gravity: Point | None = None
    radii_of_gyration: tuple[Length, Length, Length] | None = None
    items: tuple[Item, ...] = ()
    tanks: tuple[Tank, ...] = ()

    @model_validator(mode="after")
    def _check_one_form(self) -> Self:
        for key in ("mass", "center_of_gravity", "radii_of_gyration"):
            given = getattr(self, key) is not None
            if given and self.items:
                raise TableError([(key, "follows from the items; give the totals or the items, not both.")])
            if not given and not self.items and key != "radii_of_gyration":
                raise TableError([(key, "is missing; add it, or list the parts as [[loading.items]].")])
        return self

    @model_validator(mode="after")
    def _check_lists(self) -> Self:
        for key, limit in (("items", MAX_ITEMS), ("tanks", MAX_TANKS)):
            if (count := len(getattr(self, key))) > limit:
                raise TableError([(key, f"has {count} entries, over the limit of {limit}; merge some.")])
        liquid = sum(tank.liquid_mass for tank in self.tanks)
        if liquid > self.totals().mass:
            found = f"hold {liquid:.6g} kg of liquid, more than the whole mass"
            raise TableError([("tanks", f"{found}; count the liquid in the mass, and give sizes in metres.")])
        return self

    def totals(self) -> Totals:
        """The sums of paper A's (2), and the inertia by the parallel-axis theorem.

        The inertia is None without radii of gyration, or if the items are points on one line.
        """
        if self.mass is not None:
            radii = self.radii_of_gyration
            inertia = None if radii is None else self.mass * np.diag(np.square(radii))
            return Totals(self.mass, np.array(self.center_of_gravity), inertia)
        pieces = [(mass, place, item.spread()) for item in self.items for mass, place in item.places()]
        masses, places, spreads = (np.array(column) for column in zip(*pieces, strict=True))
        center = np.average(places, axis=0, weights=masses)
        arms = places - center
        second_moments = (masses * arms.T) @ arms + np.diag(masses @ spreads)
        inertia = np.trace(second_moments) * np.eye(3) - second_moments
        is_solid = np.linalg.eigvalsh(inertia)[0] > 1e-12 * masses.sum()
        return Totals(float(masses.sum()), center, inertia if is_solid else None)
