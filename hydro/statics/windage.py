"""What the wind sees of a hull and its parts, from any direction.

It is their shadow on an upright plane across the wind, above the water and with the hull on an even keel.
Where outlines with the solidities s overlap, the shadow stops the share 1 - Π(1 - s) of the wind.

The shadow is summed in level strips. In one strip each part covers an interval, and so does each closed
cut of the hull. The strips end where the parts do, so boxes are exact.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np

from hydro.core.arrays import Floats, Integers
from hydro.core.errors import InputError, warn
from hydro.core.wording import some_of
from hydro.statics.body import FloatingBody
from hydro.statics.outlines import Outline, outlined_items, outlines_of

_STRIPS = 200  # over the whole height, at least
_MOST_ENDS = 500  # of parts, at which strips end. More are rounded to so many heights
_LEAST_OPEN = 1e-13  # the share of the wind that passes a solid part, so that it has a logarithm


@dataclass(frozen=True)
class WindArea:
    """area: m². height: of its centre above the water (m).
    offset: of that centre, to the left of a wind that blows over the origin of the hull axes (m).
    """

    area: float
    height: float
    offset: float

    def __add__(self, other: "WindArea") -> "WindArea":
        """The sum of two areas that do not hide each other."""
        share = other.area / (self.area + other.area) if other.area else 0.0
        height = self.height + share * (other.height - self.height)
        offset = self.offset + share * (other.offset - self.offset)
        return WindArea(self.area + other.area, height, offset)


class Windage:
    """The shadow of a hull's `triangles` and some `outlines` (m, hull axes), above z = `waterline`."""

    def __init__(self, triangles: Floats, outlines: tuple[Outline, ...], waterline: float) -> None:
        spans = [(part.center[2] - part.half[2], part.center[2] + part.half[2]) for part in outlines]
        edges = _strip_edges(np.append(spans, triangles[..., 2].max()), waterline)
        heights = (edges[1:] + edges[:-1]) / 2
        self._thicknesses = np.diff(edges)
        self._above_water = heights - waterline
        cut, self._points, self._loops = _loops(*_cuts(triangles, heights))
        strips = [cut]
        centers = [np.zeros((0, 2))]
        sections = [np.zeros((0, 3))]
        solidities = [np.ones(len(cut))]
        for part in outlines:
            own = np.flatnonzero(np.abs(heights - part.center[2]) < part.half[2])
            strips.append(own)
            centers.append(np.tile(part.center[:2], (len(own), 1)))
            sections.append(part.sections(heights[own]))
            solidities.append(np.full(len(own), part.solidity))
        self._centers, self._sections = np.vstack(centers), np.vstack(sections)
        # Each interval begins and ends once. Between those places the logarithms of what passes add up.
        passing = np.log(np.maximum(1 - np.concatenate(solidities), _LEAST_OPEN))
        self._strips = np.tile(np.concatenate(strips), 2)
        self._steps = np.append(passing, -passing)
        self._areas: dict[float, WindArea] = {}

    def towards(self, direction_deg: float) -> WindArea:
        """The area for a wind that blows that way, anticlockwise from the hull's x axis."""
        direction_deg = round(direction_deg % 360, 9)
        if direction_deg not in self._areas:
            self._areas[direction_deg] = self._shadow(math.radians(direction_deg))
        return self._areas[direction_deg]

    def _shadow(self, direction: float) -> WindArea:
        left = np.array([-math.sin(direction), math.cos(direction)])
        points = self._points @ left
        middles = self._centers @ left
        reaches = self._sections @ [*np.abs(left), 1]
        least, most = (extreme.reduceat(points, self._loops) for extreme in (np.minimum, np.maximum))
        places = np.concatenate([least, middles - reaches, most, middles + reaches])
        order = np.lexsort((places, self._strips))
        places, strips = places[order], self._strips[order]
        stopped = -np.expm1(self._steps[order].cumsum()[:-1]) * (strips[1:] == strips[:-1])
        areas = stopped * np.diff(places) * self._thicknesses[strips[1:]]
        if (area := float(areas.sum())) <= 0:
            return WindArea(0.0, 0.0, 0.0)
        offset = float(areas @ (places[1:] + places[:-1])) / (2 * area)
        return WindArea(area, float(areas @ self._above_water[strips[1:]]) / area, round(offset, 9) + 0.0)


@lru_cache(maxsize=8)  # other winds on the same body share it
def windage_of(body: FloatingBody) -> Windage:
    """The shadow of the hull, its plates and its parts, as it floats without the loads of [stability]."""
    plates = [plate.facets.triangles for plate in body.plates]
    triangles = np.concatenate([body.condition.hull.points.reshape(-1, 3, 3), *plates])
    return Windage(triangles, outlines_of(body.loading), body.upright.sinkage)


def check_outlines(body: FloatingBody) -> None:
    """A part that the wind does not see makes the pontoon look safer than it is."""
    if body.loading is None or not body.loading.items:
        raise InputError(
            "stability.wind: without its area and height, the wind acts on the outlines of the listed parts, "
            "and [loading] lists none. Give area and height, or list the parts with their shape and size."
        )
    exposed = []
    for name, item in outlined_items(body.loading):
        is_above_water = any(z > body.upright.sinkage for _, (_, _, z) in item.places())
        if item.solidity > 0 and is_above_water:
            exposed.append((name, item))
    if points := [repr(name) for name, item in exposed if item.shape == "point"]:
        warn(
            f"stability.wind: these parts have no size, so they catch no wind: {some_of(points)}. Give each "
            "a shape and a size. If the wind cannot reach one, give it solidity = 0."
        )
    stacked = [(name, item) for name, item in exposed if item.position and (item.count or 1) > 1]
    if names := [repr(name) for name, item in stacked if item.shape != "point"]:
        warn(
            f"stability.wind: the pieces of these parts share one position, so only one of each catches the "
            f"wind: {some_of(names)}. Give each piece its own position."
        )
    if body.loading.mass is not None:
        warn(
            "stability.wind: the wind acts only on the hull and on the listed items. What the totals of "
            "[loading] stand for catches no wind; list it as items, or give the wind's area and height."
        )


def _strip_edges(ends: Floats, waterline: float) -> Floats:
    """The heights from the water up to the highest of the `ends`, with an edge at each of them."""
    ends = np.unique(np.append(ends[ends > waterline], waterline))
    height = float(np.ptp(ends))
    if len(ends) > _MOST_ENDS:
        return np.linspace(ends[0], ends[-1], _MOST_ENDS)
    edges = [
        np.linspace(low, high, math.ceil(_STRIPS * (high - low) / height), endpoint=False)
        for low, high in pairwise(ends)
    ]
    return np.concatenate([*edges, ends[-1:]])


def _cuts(triangles: Floats, heights: Floats) -> tuple[Integers, Floats]:
    """Where the facets cross each height: the number of that height, and the ends (cut, end, xy)."""
    first = np.searchsorted(heights, triangles[..., 2].min(axis=1))
    counts = np.searchsorted(heights, triangles[..., 2].max(axis=1)) - first
    strips = np.arange(counts.sum()) + np.repeat(first - (counts.cumsum() - counts), counts)
    corners = np.repeat(triangles, counts, axis=0)
    height = heights[strips, None]
    following = np.roll(corners, -1, axis=1)
    crosses = (corners[..., 2] > height) != (following[..., 2] > height)
    start, end = corners[crosses], following[crosses]
    shares = (height.repeat(2) - start[:, 2]) / (end[:, 2] - start[:, 2])
    return strips, (start + (end - start) * shares[:, None])[:, :2].reshape(-1, 2, 2)


def _loops(strips: Integers, cuts: Floats) -> tuple[Integers, Floats, Integers]:
    """Cuts that join up throw one unbroken shadow, so there are far fewer intervals to sort.

    It gives the strip of each loop, the points of all loops, and where each loop's points begin. A joint that
    round-off hides only divides a loop, which changes no shadow.
    """
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    if not len(strips):
        return strips, np.zeros((0, 2)), strips
    points, strips = cuts.reshape(-1, 2), strips.repeat(2)
    places = np.column_stack([strips, points.round(9)])
    order = np.lexsort(places.T)
    is_new = np.append(True, np.diff(places[order], axis=0).any(axis=1))
    numbers = np.empty(len(points), np.int64)
    numbers[order] = is_new.cumsum() - 1
    joints = coo_array((np.ones(len(cuts)), (numbers[::2], numbers[1::2])), shape=(is_new.sum(),) * 2)
    loops = connected_components(joints, directed=False)[1]
    kept = order[is_new][loops.argsort()]
    starts = np.flatnonzero(np.diff(np.sort(loops), prepend=-1))
    return strips[kept[starts]], points[kept], starts
