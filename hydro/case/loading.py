"""The table [loading]."""

import math
import os
from dataclasses import dataclass
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import BeforeValidator, Field, PrivateAttr, model_validator

from hydro.case.hulls.hull import Hull
from hydro.case.parts.plating import Plating
from hydro.case.parts.rows import read_parts
from hydro.core.arrays import Floats
from hydro.core.errors import InputError, warn
from hydro.core.table import Count, Flag, Length, Number, Point, Table, TableError

MAX_ITEMS = 5000
MAX_TANKS = 50
LONGEST_NAME = 200
STEEL = 7850.0  # kg/m³

Name = Annotated[str, Field(max_length=LONGEST_NAME)]
Mass = Annotated[Number, Field(gt=0, le=1e12)]
Extent = Annotated[Number, Field(ge=0, le=1e4)]

_DIMENSIONS = {
    "point": (),
    "box": ("size",),
    "cylinder": ("radius", "length"),
    "tube": ("radius", "length"),
    "hull": (),
}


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
        Of one piece (kg). A tube with a `wall_thickness` needs none.
    position
        The centre of all `count` pieces (m, hull axes).
    positions
        One centre for each piece, in place of `position`.
    shape
        Gives a piece its own inertia. A "point" has none, a "box" and a "cylinder" are solid, and a "tube" is
        thin-walled and open. "hull" is the skin and the bulkheads of the hull itself. It takes only a
        `wall_thickness` and a `density`, and its mass, centre and inertia follow the hull.
    size
        Of a box, along x, y and z (m). Zeros make it a plate or a rod.
    radius
        Of a cylinder or tube (m), or give `diameter`. With a `wall_thickness` it is the outer one.
    length
        Of a cylinder or tube (m). Zero makes it a disc or a ring.
    axis
        Of a cylinder or tube: "x", "y" or "z".
    wall_thickness
        Of a tube or the hull (m), from which its mass follows unless `mass` is given.
    density
        Of that wall (kg/m³); by default 7850, for steel.
    closed
        Whether that tube has flat end plates as thick as its wall, within its `length`.
    outline
        Whether its shape and its place are those of the real part. It then catches the wind, and can touch
        the bottom. Give false if they only stand for how its mass is spread.
    solidity
        The share of its outline that stops the wind, such as 0.3 for a railing.
    permanent
        Whether it is never removed, so that `stability` does not try the pontoon without it. By default that
        holds for the parts that make up the hull.
    correction
        Whether it is no real part, but makes the list agree with an inclining test. Its mass may then be
        negative. It has no outline, and is never removed.
    """

    name: Name = ""
    count: Annotated[Count, Field(le=1_000_000)] | None = None
    mass: Annotated[Number, Field(ge=-1e12, le=1e12)] | None = None
    position: Point | None = None
    positions: tuple[Point, ...] | None = None
    shape: Literal["point", "box", "cylinder", "tube", "hull"] = "point"
    size: tuple[Extent, Extent, Extent] | None = None
    radius: Length | None = None
    length: Extent | None = None
    axis: Literal["x", "y", "z"] = "x"
    wall_thickness: Length | None = None
    density: Annotated[Number, Field(ge=100, le=25_000)] | None = None
    closed: Flag = False
    outline: Flag = True
    solidity: Annotated[Number, Field(ge=0, le=1)] = 1.0
    permanent: Flag | None = None
    correction: Flag = False

    # The warnings about the file that it was read from. Each item has them all, so a changed list keeps them.
    _notices: tuple[str, ...] = PrivateAttr(())
    _plating: Plating | None = PrivateAttr(None)

    @model_validator(mode="before")
    @classmethod
    def _keep_correction(cls, values: Any) -> Any:
        if isinstance(values, dict) and values.get("correction") is True:
            return values | {"outline": False, "permanent": True}
        return values

    @model_validator(mode="after")
    def _check_mass(self) -> Self:
        if self.mass is not None and (self.mass == 0 or (self.mass < 0 and not self.correction)):
            raise TableError([("mass", f"is {self.mass:g}, but should be greater than 0.")])
        if self.correction and self.shape != "point":
            raise TableError([("shape", "does not belong to a correction, which is a point; remove it.")])
        return self

    @model_validator(mode="after")
    def _check_places(self) -> Self:
        if self.shape == "hull":
            return self
        if (self.position is None) == (self.positions is None) or self.positions == ():
            raise ValueError(
                "give either position = [x, y, z], or positions with one such point for each piece."
            )
        if self.positions is not None and self.count not in (None, len(self.positions)):
            problem = f"is {self.count}, but there are {len(self.positions)} positions"
            raise TableError([("count", f"{problem}; give one position for each piece.")])
        return self

    @model_validator(mode="after")
    def _check_dimensions(self) -> Self:
        for key in ("size", "radius", "length"):
            is_needed, is_given = key in _DIMENSIONS[self.shape], getattr(self, key) is not None
            if is_needed and not is_given:
                raise TableError([(key, f"is missing; a {self.shape} needs it.")])
            if is_given and not is_needed:
                raise TableError([(key, f"does not belong to a {self.shape}; remove it or set shape.")])
        return self

    @model_validator(mode="after")
    def _check_wall(self) -> Self:
        if self.shape == "hull":
            self._check_plating()
        elif self.wall_thickness is None:
            if self.mass is None:
                raise TableError([("mass", "is missing; add it, or give a tube's wall_thickness.")])
            if self.closed or self.density is not None:
                problem = "is missing; the keys density and closed can be used only together with it."
                raise TableError([("wall_thickness", problem)])
        elif self.shape != "tube":
            raise TableError([("wall_thickness", 'belongs to a tube; remove it or set shape = "tube".')])
        elif self.mass is not None and self.density is not None:
            raise TableError([("density", "is not used when the mass is given; remove one of the two.")])
        elif min(self._bore()) <= 0:
            problem = f"is {self.wall_thickness:g} m, which leaves no hollow space in the tube"
            raise TableError([("wall_thickness", f"{problem}; give it in metres, not millimetres.")])
        return self

    def _check_plating(self) -> None:
        if self.wall_thickness is None:
            raise TableError([("wall_thickness", 'is missing; shape = "hull" needs it, in metres.')])
        for key in ("mass", "count", "position", "positions"):
            if getattr(self, key) is not None:
                raise TableError([(key, 'follows from the hull when shape = "hull"; remove it.')])

    def on(self, hull: Hull) -> "Item":
        """The same part of a pontoon with that hull."""
        if self.shape != "hull" or (self._plating is not None and self._plating.hull is hull):
            return self
        assert self.wall_thickness is not None
        item = self.model_copy()
        item._plating = Plating(hull, self.wall_thickness)
        return item

    def _plates(self) -> Plating:
        if self._plating is None:
            raise InputError('loading.items: shape = "hull" needs a hull, and this body has none.')
        return self._plating

    def _bore(self) -> tuple[float, float]:
        """The radius and the length of the hollow (m)."""
        assert self.radius is not None and self.length is not None and self.wall_thickness is not None
        ends = 2 * self.wall_thickness if self.closed else 0.0
        return self.radius - self.wall_thickness, self.length - ends

    def _wall(self) -> tuple[float, Floats]:
        """The volume (m³) and the spread of a solid cylinder less its hollow."""
        radius, length = np.array([(self.radius, self.length), self._bore()]).T
        volumes = math.pi * radius**2 * length * [1, -1]
        moments = np.full(3, volumes @ radius**2 / 4)
        moments["xyz".index(self.axis)] = volumes @ length**2 / 12
        return float(volumes.sum()), moments / volumes.sum()

    def places(self) -> list[tuple[float, Point]]:
        """The mass (kg) at each position."""
        if self.shape == "hull":
            x, y, z = self._plates().center.tolist()
            return [((self.density or STEEL) * self._plates().volume, (x, y, z))]
        mass = self.mass or (self.density or STEEL) * self._wall()[0]
        if self.position is not None:
            return [(mass * (self.count or 1), self.position)]
        return [(mass, position) for position in self.positions or ()]

    def spread(self) -> Floats:
        """The mean of x², y² and z² over one piece, from its centre (m²)."""
        if self.shape == "hull":
            return self._plates().spread.diagonal()
        if self.wall_thickness is not None:
            return self._wall()[1]
        if self.radius is None or self.length is None:
            return np.asarray(np.square(self.size or (0.0, 0.0, 0.0)) / 12)
        spread = np.full(3, self.radius**2 / 4)
        if self.shape == "tube":  # all its mass is at the radius
            spread *= 2
        spread["xyz".index(self.axis)] = self.length**2 / 12
        return spread

    def products(self) -> Floats:
        """The `spread` as a 3×3 matrix, with the means of xy, xz and yz."""
        return self._plates().spread if self.shape == "hull" else np.diag(self.spread())


class Tank(Table):
    """The liquid in a rectangular tank, [[loading.tanks]].

    With a `position`, its weight is added to the loading. Without one it has only its free surface, and the
    totals or the items must count the liquid, as it lies with the hull upright.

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
    position
        The centre of the tank's inside (m, hull axes), whatever its fill.
    """

    name: Name = ""
    size: tuple[Length, Length, Length]
    fill: Annotated[Number, Field(ge=0, le=1)] = 0.5
    density: Annotated[Number, Field(ge=100, le=20_000)] = 1000.0
    position: Point | None = None

    @property
    def liquid_mass(self) -> float:
        return self.density * self.fill * float(np.prod(self.size))

    def liquid(self) -> Item | None:
        """The weight that it adds, as a solid block on the tank's floor; None if it adds none."""
        if self.position is None or self.fill == 0:
            return None
        (x, y, z), (length, width, height) = self.position, self.size
        center, size = (x, y, z - (1 - self.fill) * height / 2), (length, width, self.fill * height)
        return Item(name=self.name, mass=self.liquid_mass, position=center, shape="box", size=size)


def read_items(value: Any) -> Any:
    """The items of a CSV file, if the value is its path."""
    if not isinstance(value, str | os.PathLike):
        return value
    parts, notices = read_parts(value, MAX_ITEMS)
    for notice in notices:
        warn(notice)
    items = []
    for line, keys in parts.items():
        try:
            items.append(Item(**keys))
        except TableError as error:
            raise ValueError(f"{value}, line {line}: {' '.join(str(error).splitlines())}") from None
        items[-1]._notices = notices
    return items


Items = Annotated[tuple[Item, ...], BeforeValidator(read_items)]


class Loading(Table):
    """The table [loading]: either the totals or a parts list.

    Attributes
    ----------
    mass
        Of everything afloat (kg), apart from the liquid of tanks that have a position.
    center_of_gravity
        In m, hull axes.
    radii_of_gyration
        About the centre of gravity and along the hull axes (m). Only motions need them.
    items
        The parts list, in place of the three totals; or the path of a CSV file that holds it.
    items_on_top
        Whether the items come on top of the totals, which then leave them out.
    tanks
        Liquids with a free surface.
    """

    mass: Mass | None = None
    center_of_gravity: Point | None = None
    radii_of_gyration: tuple[Length, Length, Length] | None = None
    items: Items = ()
    items_on_top: Flag = False
    tanks: tuple[Tank, ...] = ()

    @property
    def notices(self) -> tuple[str, ...]:
        """The warnings that reading the parts list gave."""
        return tuple(dict.fromkeys(notice for item in self.items for notice in item._notices))

    @model_validator(mode="after")
    def _check_one_form(self) -> Self:
        is_listed = bool(self.items) and not self.items_on_top
        for key in ("mass", "center_of_gravity", "radii_of_gyration"):
            is_given = getattr(self, key) is not None
            if is_given and is_listed:
                advice = "If the totals leave the items out, set items_on_top = true."
                raise TableError(
                    [(key, f"is computed from the items; give the totals or the items, not both. {advice}")]
                )
            if not is_given and not is_listed and key != "radii_of_gyration":
                raise TableError([(key, "is missing; add it, or list the parts as [[loading.items]].")])
        return self

    @model_validator(mode="after")
    def _check_lists(self) -> Self:
        for key, limit in (("items", MAX_ITEMS), ("tanks", MAX_TANKS)):
            if (count := len(getattr(self, key))) > limit:
                raise TableError(
                    [(key, f"has {count} entries, over the limit of {limit}; combine some of them.")]
                )
        if not self.follows_hull:
            self._check_masses()
        return self

    def _check_masses(self) -> None:
        if any(item.correction for item in self.items):
            self.totals()  # it refuses a sum that is not positive
        liquid = sum(tank.liquid_mass for tank in self.tanks)
        if self.tanks_without_weight and liquid > self.totals().mass:
            problem = f"hold {liquid:.6g} kg of liquid, more than the whole mass"
            advice = "give each tank a position or count its liquid in the mass, and give sizes in metres"
            raise TableError([("tanks", f"{problem}; {advice}.")])

    @property
    def follows_hull(self) -> bool:
        """Whether its mass changes with the hull."""
        return any(item.shape == "hull" for item in self.items)

    @property
    def tanks_without_weight(self) -> dict[str, float]:
        """The liquid (kg) that the totals or the items must count, by the name of each tank."""
        liquids: dict[str, float] = {}
        for number, tank in enumerate(self.tanks, 1):
            if tank.position is None and tank.fill > 0:
                name = tank.name or f"tank {number}"
                liquids[name] = liquids.get(name, 0.0) + tank.liquid_mass
        return liquids

    @property
    def parts(self) -> tuple[Item, ...]:
        """The items, and the liquid of each tank that carries its own weight."""
        liquids = [tank.liquid() for tank in self.tanks]
        return *self.items, *(liquid for liquid in liquids if liquid is not None)

    def on(self, hull: Hull | None) -> Self:
        """The same loading of that hull. A case does this to its own, so only a changed hull needs it."""
        if hull is None or not self.follows_hull:
            return self
        loading = self.model_copy(update={"items": tuple(item.on(hull) for item in self.items)})
        loading._check_masses()
        return loading

    def totals(self) -> Totals:
        """The sums of paper A's (2), and the inertia by the parallel-axis theorem.

        The inertia is None without radii of gyration, or if the items are points on one line.
        """
        radii, parts = self.radii_of_gyration, self.parts
        if self.mass is not None and not parts:
            center = np.array(self.center_of_gravity)
            if radii is None:
                return Totals(self.mass, center, None)
            return Totals(self.mass, center, self.mass * np.diag(np.square(radii)))
        pieces = [(mass, place, item.products()) for item in parts for mass, place in item.places()]
        if self.mass is not None and self.center_of_gravity is not None:
            squares = np.square(radii or np.zeros(3))
            pieces.append((self.mass, self.center_of_gravity, np.diag(squares.sum() / 2 - squares)))
        masses, places, spreads = (np.array(column) for column in zip(*pieces, strict=True))
        if masses.sum() <= 0:
            raise TableError([("items", "the corrections take away more than the whole mass; check them.")])
        center = np.average(places, axis=0, weights=masses)
        arms = places - center
        second_moments = (masses * arms.T) @ arms + np.tensordot(masses, spreads, axes=1)
        inertia = np.trace(second_moments) * np.eye(3) - second_moments
        is_solid = np.linalg.eigvalsh(inertia)[0] > 1e-12 * masses.sum()
        is_known = is_solid and (self.mass is None or radii is not None)
        return Totals(float(masses.sum()), center, inertia if is_known else None)
