"""The table [ice]: where ice settles, and the parts that it adds to a loading."""

import math
from collections.abc import Iterator, Sequence
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from hydro.case.loading import LONGEST_NAME, Extent, Item, Name
from hydro.core.table import Number, Point, Table, TableError


class IcedSurface(Table):
    """One of `ice.surfaces`.

    Attributes
    ----------
    name
        For the report.
    area
        That the ice covers (m²). Or give `size`.
    size
        The length and the width of a level rectangle, along x and y (m). It also gives the ice its inertia.
    position
        The centre of the surface (m, hull axes).
    """

    name: Name = "surface"
    area: Annotated[Number, Field(gt=0, le=1e6)] | None = None
    size: tuple[Annotated[Extent, Field(gt=0)], Annotated[Extent, Field(gt=0)]] | None = None
    position: Point

    @model_validator(mode="after")
    def _check_one_form(self) -> Self:
        if (self.area is None) == (self.size is None):
            raise ValueError("give either its area, or size = [length, width] for a level rectangle.")
        return self


class Ice(Table):
    """The table [ice]. It adds no weight until a loading condition gives a thickness.

    Attributes
    ----------
    surfaces
        Areas that the ice covers, such as the deck.
    parts
        The names of items that it covers. A box gets ice on its top and its sides, and a cylinder or a tube
        all round.
    density
        In kg/m³. The default is that of glaze, the heaviest kind.
    """

    surfaces: Annotated[tuple[IcedSurface, ...], Field(max_length=200)] = ()
    parts: tuple[Name, ...] = ()
    density: Annotated[Number, Field(ge=50, le=1100)] = 900.0

    @model_validator(mode="after")
    def _check_something_is_named(self) -> Self:
        if not self.surfaces and not self.parts:
            raise TableError([("surfaces", "is missing; give surfaces, or parts, or both.")])
        return self

    def as_items(self, thickness: float, covered: Sequence[Item]) -> list[Item]:
        """The ice of that thickness (m) on the surfaces, and on those items."""
        on_surfaces = [self._on_surface(surface, thickness) for surface in self.surfaces]
        return on_surfaces + [ice for item in covered for ice in self._on_part(item, thickness)]

    def _on_surface(self, surface: IcedSurface, thickness: float) -> Item:
        name, (x, y, z) = _name_of_ice(surface.name), surface.position
        if surface.size is None:
            assert surface.area is not None
            mass = self.density * surface.area * thickness
            return Item(name=name, mass=mass, position=surface.position, outline=False)
        size = (*surface.size, thickness)
        mass = self.density * math.prod(size)
        return Item(name=name, mass=mass, position=(x, y, z + thickness / 2), shape="box", size=size)

    def _on_part(self, item: Item, thickness: float) -> Iterator[Item]:
        """Cover one part. Its ice has the outline of the grown part, and stops the same share of the wind."""
        if item.size is None:
            assert item.radius is not None and item.length is not None
            radius, length = item.radius + thickness, item.length + 2 * thickness
            volume = math.pi * (radius**2 * length - item.radius**2 * item.length)
            yield self._around(item, volume, 0.0, shape="tube", radius=radius, length=length, axis=item.axis)
            return
        length, width, height = item.size
        plan = length + 2 * thickness, width + 2 * thickness
        lid, walls = math.prod(plan) * thickness, (math.prod(plan) - length * width) * height
        yield self._around(item, lid, (height + thickness) / 2, shape="box", size=(*plan, thickness))
        if walls:
            yield self._around(item, walls, 0.0, shape="box", size=(*plan, height))

    def _around(self, item: Item, volume: float, rise: float, **keys: Any) -> Item:
        """Make an item of that much ice for each piece, with its centre higher by `rise` (m)."""
        centers = [(x, y, z + rise) for _, (x, y, z) in item.places()]
        if item.positions:
            keys["positions"] = centers
        else:
            keys |= {"position": centers[0], "count": item.count}
        return Item(name=_name_of_ice(item.name), mass=self.density * volume, solidity=item.solidity, **keys)


def _name_of_ice(surface: str) -> str:
    return f"Ice on {surface}"[:LONGEST_NAME]
