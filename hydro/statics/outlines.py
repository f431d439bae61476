"""The room that the listed parts take up, which catches the wind and can touch the bottom."""

from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np

from hydro.case.loading import Item, Loading
from hydro.core.arrays import Floats

_ROUND_A_CIRCLE = 64  # corners; their polygon falls short of the circle by 0.12 % of its radius


@dataclass(frozen=True, eq=False)
class Outline:
    """One piece: a box along the hull axes, or a cylinder along one of them that just fills such a box.

    center, half: of that box, and half its sides (m, hull axes). A point has no sides.
    axis: 0, 1 or 2 for a cylinder; None for a box. solidity: the share of it that stops the wind.
    """

    name: str
    center: Floats
    half: Floats
    axis: int | None = None
    solidity: float = 1.0

    @cached_property
    def corners(self) -> Floats:
        """The outline is their convex hull (m, hull axes)."""
        if self.axis is None:
            return np.unique(self.center + self.half * np.array(list(product((-1, 1), repeat=3))), axis=0)
        angles = 2 * np.pi * np.arange(_ROUND_A_CIRCLE) / _ROUND_A_CIRCLE
        rims = [
            np.column_stack([np.full_like(angles, end), np.cos(angles), np.sin(angles)]) for end in (-1, 1)
        ]
        return np.asarray(self.center + self.half * np.roll(np.vstack(rims), self.axis, axis=1))

    def sections(self, heights: Floats) -> Floats:
        """The level cuts at `heights` within it, as rectangles with a rounded rim.

        Each row has half the sides along x and y, and the radius of the rim (m).
        """
        sections = np.zeros((len(heights), 3))
        if self.axis == 2:
            sections[:, 2] = self.half[0]
            return sections
        sections[:, :2] = self.half[:2]
        if self.axis is not None:
            sections[:, 1 - self.axis] = np.sqrt(self.half[2] ** 2 - (heights - self.center[2]) ** 2)
        return sections


def outlines_of(loading: Loading | None) -> tuple[Outline, ...]:
    """The outline of each piece of the items, and of each tank that has a position."""
    if loading is None:
        return ()
    outlines = []
    for name, item in outlined_items(loading):
        half, axis = half_sides(item)
        for _, place in item.places():
            outlines.append(Outline(name, np.array(place), half, axis, item.solidity))
    for number, tank in enumerate(loading.tanks, 1):
        if tank.position is not None:
            outlines.append(
                Outline(tank.name or f"tank {number}", np.array(tank.position), np.array(tank.size) / 2)
            )
    return tuple(outlines)


def outlined_items(loading: Loading) -> list[tuple[str, Item]]:
    """The items that have an outline, each with a name. The hull's steel has none besides the hull's."""
    return [
        (item.name or f"item {number}", item)
        for number, item in enumerate(loading.items, 1)
        if item.outline and item.shape != "hull"
    ]


def half_sides(item: Item) -> tuple[Floats, int | None]:
    if item.radius is None or item.length is None:
        return np.array(item.size or (0.0, 0.0, 0.0)) / 2, None
    half = np.full(3, item.radius)
    axis = "xyz".index(item.axis)
    half[axis] = item.length / 2
    return half, axis
