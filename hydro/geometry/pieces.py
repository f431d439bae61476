"""A wetted surface of many separate pieces, in which equal pieces share one mesh."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from hydro.core.arrays import Floats, Inexact, Integers
from hydro.geometry.elements import CurvedPanels, Elements
from hydro.geometry.mesh import Mesh, join
from hydro.geometry.panels import Folded, Panels
from hydro.geometry.pose import Placement

Shape = Panels | CurvedPanels

FEWEST_PIECES = 6  # with fewer, one dense matrix is about as fast
_SAME = 1e-8  # rad, and of the smallest shape's span: closer placements are one


@dataclass(frozen=True, eq=False)
class Links:
    """How each piece lies as seen from each other one. Pairs that lie alike are one link.

    They are sorted by the source's shape, and then by the target's.

    angles, shifts: from the axes of the target's shape to those of the source's: turn (rad), then shift (m).
    of_pairs: the number of the link, shape (source piece, target piece); -1 from a piece to itself.
    """

    source_kinds: Integers
    target_kinds: Integers
    angles: Floats
    shifts: Floats
    of_pairs: Integers

    @classmethod
    def of(cls, kinds: Integers, placements: Sequence[Placement], smallest_span: float) -> "Links":
        count = len(kinds)
        headings, places = headings_and_places(placements)
        source, target = np.nonzero(~np.eye(count, dtype=bool))
        angles = headings[target] - headings[source]
        offsets = (places[target] - places[source]) * np.exp(-1j * headings[source])
        measures = [
            np.cos(angles),
            np.sin(angles),
            offsets.real / smallest_span,
            offsets.imag / smallest_span,
        ]
        keys = np.column_stack([kinds[source], kinds[target], *np.round(np.array(measures) / _SAME)])
        order = np.lexsort(keys.T[::-1])
        is_new = np.r_[True, np.diff(keys[order], axis=0).any(axis=1)][: len(order)]
        of_pairs = np.full((count, count), -1)
        of_pairs[source[order], target[order]] = np.cumsum(is_new) - 1
        first = order[is_new]
        shifts = np.column_stack([offsets.real, offsets.imag, np.zeros(len(offsets))])[first]
        return cls(kinds[source[first]], kinds[target[first]], angles[first], shifts, of_pairs)

    def __len__(self) -> int:
        return len(self.angles)

    def between(self, source_kind: int, target_kind: int) -> Integers:
        first, last = np.searchsorted(self.source_kinds, [source_kind, source_kind + 1])
        start, stop = np.searchsorted(self.target_kinds[first:last], [target_kind, target_kind + 1])
        return np.arange(first + start, first + stop)

    def seen_from_source(self, links: Integers, points: Inexact) -> Inexact:
        """Points (n, xyz) of the target's shape in the source's axes, shape (link, n, xyz)."""
        return _turned(points[None], self.angles[links]) + self.shifts[links, None]

    def seen_from_target(self, links: Integers, points: Floats) -> Floats:
        """Points (n, xyz) of the source's shape in the target's axes, shape (link, n, xyz)."""
        return np.real(_turned(points - self.shifts[links, None], -self.angles[links]))


@dataclass(frozen=True, eq=False)
class Pieces(Folded):
    """Copies of a few shapes in their places. They have no planes of symmetry in common.

    The whole surface is made only if something asks for it.

    shapes: each in axes of its own, with its own lid and planes of symmetry. All are flat, or all are curved.
    kinds: for each piece, the number of its shape.
    placements: for each piece, from its shape's axes to water axes.
    body_numbers: for each piece, the body that it belongs to.
    """

    shapes: tuple[Shape, ...]
    kinds: Integers
    placements: tuple[Placement, ...]
    body_numbers: Integers
    links: Links
    mirror_x = mirror_y = None

    @classmethod
    def of(
        cls,
        shapes: Sequence[Shape],
        kinds: Sequence[int],
        placements: Sequence[Placement],
        bodies: Sequence[int],
    ) -> "Pieces":
        span = min(float(np.ptp(shape.hull.vertices, axis=0).max()) for shape in shapes)
        links = Links.of(np.array(kinds), placements, span)
        return cls(tuple(shapes), np.array(kinds), tuple(placements), np.array(bodies), links)

    @property
    def shape_error(self) -> float:
        return max(shape.shape_error for shape in self.shapes if isinstance(shape, CurvedPanels))

    @property
    def counted(self) -> str:  # type: ignore[override]
        return self.shapes[0].counted

    @property
    def count(self) -> int:
        return self._summed([shape.count for shape in self.shapes])

    @property
    def lid_count(self) -> int:
        return self._summed([shape.lid_count for shape in self.shapes])

    @property
    def has_gaps(self) -> bool:
        return True

    def at_order(self, order: int) -> "Pieces":
        shapes = [shape.at_order(order) for shape in self.shapes if isinstance(shape, CurvedPanels)]
        return replace(self, shapes=tuple(shapes))

    def without_lid(self) -> "Pieces":
        return replace(self, shapes=tuple(shape.without_lid() for shape in self.shapes))

    def wetted_bodies(self) -> list[tuple[Floats, Floats]]:
        hulls = [shape.unfolded().hull for shape in self.shapes]
        bodies = []
        for number in range(self.body_numbers.max() + 1):
            members = np.flatnonzero(self.body_numbers == number)
            centers = [self.placements[i].to_shared(hulls[self.kinds[i]].centers) for i in members]
            areas = [hulls[self.kinds[i]].areas for i in members]
            bodies.append((np.concatenate(centers), np.concatenate(areas)))
        return bodies

    def unfolded(self) -> Shape:
        """The pieces in their order, as one surface."""
        return self._whole

    @cached_property
    def _whole(self) -> Shape:
        shapes = [shape.unfolded() for shape in self.shapes]
        placed = [(shapes[kind], place) for kind, place in zip(self.kinds, self.placements, strict=True)]
        hulls = [_moved(shape.hull, place) for shape, place in placed]
        bodies = [
            _joined([hulls[i] for i in np.flatnonzero(self.body_numbers == number)])
            for number in range(self.body_numbers.max() + 1)
        ]
        return type(shapes[0])(
            hull=_joined(hulls),
            lid=_joined([_moved(shape.lid, place) for shape, place in placed]),
            foot=_joined([_moved(shape.foot, place) for shape, place in placed]),
            bodies=tuple(bodies),
        )

    def _summed(self, of_shapes: Sequence[int]) -> int:
        return int(np.array(of_shapes)[self.kinds].sum())


def _moved(part: Any, placement: Placement) -> Any:
    return part.moved(placement.rotation, placement.to_shared(np.zeros(3)))


def _joined(parts: Sequence[Any]) -> Any:
    if isinstance(parts[0], Mesh):
        return join(parts)
    return Elements(tuple(element for part in parts for element in part.elements), parts[0].order)


def headings_and_places(placements: Sequence[Placement]) -> tuple[Floats, Inexact]:
    """The angle (rad) of each piece's axes, and their origin as x + iy."""
    headings = np.array([placement.heading for placement in placements])
    return headings, np.array([complex(placement.x, placement.y) for placement in placements])


def _turned(points: Inexact, angles: Floats) -> Inexact:
    x, y, z = np.moveaxis(points, -1, 0)
    cosine, sine = np.cos(angles)[:, None], np.sin(angles)[:, None]
    return np.stack(np.broadcast_arrays(cosine * x - sine * y, sine * x + cosine * y, z), axis=-1)
