"""A float divided by bulkheads, and the buoyancy that is left when one of its parts floods."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from hydro.core.arrays import Floats, Records
from hydro.geometry.immersion import BLOCK, Solid
from hydro.geometry.mesh import Mesh
from hydro.geometry.solids import as_mesh, as_solid

# Of a float's size. A bulkhead this near to a corner goes through it, or a film of the rounding of a file's
# numbers would join the compartments on both sides of a moonpool.
ON_A_CORNER = 1e-5
_FILM = 1e-9  # of the float's volume


def divided_by_planes(closed: Mesh, planes: Sequence[Sequence[float]]) -> list[Mesh]:
    """The connected parts between the planes, which are given by their x, their y and their z (m)."""
    size, parts = np.ptp(closed.bounds, axis=0).max(), [as_solid(closed)]
    for axis, places in enumerate(planes):
        corners = closed.vertices[:, axis]
        for place in places:
            nearest = float(corners[np.abs(corners - place).argmin()])
            if abs(nearest - place) <= ON_A_CORNER * size:
                place = nearest
            halves = (half for part in parts for half in part.split_by_plane(np.eye(3)[axis], place))
            parts = [half for half in halves if not half.is_empty()]
    pieces = (piece for part in parts for piece in part.decompose())
    return in_order([as_mesh(piece) for piece in pieces if piece.volume() > _FILM * closed.volume])


def in_order(parts: Sequence[Mesh]) -> list[Mesh]:
    """Sort parts by the x of their middles, then by y, and then by z."""
    return sorted(parts, key=lambda part: part.bounds.mean(axis=0).round(6).tolist())


class Portion(Solid):
    """A part of a larger solid. Its integrals have the same origin, so the two can be added."""

    def __init__(self, triangles: Floats, whole: Solid) -> None:
        super().__init__(triangles)
        self._triangles[:, :3] = triangles - whole.center
        self.center = whole.center


class Remainder(Solid):
    """A solid whose buoyancy is the sum of some of its portions, each times its share.

    A negative share takes a flooded compartment from its float. The points are still those of the whole,
    because a flooded float can touch the bottom too.
    """

    def __init__(self, whole: Solid, shares: Sequence[tuple[Portion, float]]) -> None:
        self.points, self.size, self.center = whole.points, whole.size, whole.center
        self.volume = sum(share * portion.volume for portion, share in shares)
        self._shares = shares

    @cached_property
    def blocks(self) -> Records:
        # As plain numbers the blocks are copied many times faster.
        blocks = np.concatenate([portion.blocks.view(float) for portion, _ in self._shares]).view(BLOCK)
        shares = np.concatenate([np.full(len(portion.blocks), share) for portion, share in self._shares])
        blocks["sums"] *= shares[:, None, None]
        blocks["triangles"][:, :, -1] *= shares[:, None, None]  # the vector areas
        return blocks
