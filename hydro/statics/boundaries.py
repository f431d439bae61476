"""What the points of a hull must not reach: the water at its deck edge and openings, the bottom, a wall.

The foot of a gangway must not leave its landing either.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from hydro.case.domain import Domain
from hydro.core.arrays import Floats, Records
from hydro.geometry.facets import outline
from hydro.statics.assembly import Assembly
from hydro.statics.body import FloatingBody
from hydro.statics.deck import DeckEdge, deck_edge, tops_beside
from hydro.statics.outlines import Outline, outlines_of
from hydro.statics.plates import PlateOutline, plate_outlines

CAPSIZE, OPENING, BOTTOM, WALL, BROKEN_LINE = "capsize", "an opening", "the bottom", "a wall", "a broken line"
LANDING = "the end of the gangway's landing"
LOSSES = (CAPSIZE, OPENING, BOTTOM, WALL, LANDING, BROKEN_LINE)
DECK, FLOAT_TOPS = "the deck edge", "the tops of the floats"
_ROUND_AN_EDGE = 32  # points, so that a crest between two corners is seen
_ROUND_A_PLAN = 12
_VIEW_STEP = math.radians(6)  # between the directions from which a round hull's outermost points are taken
_ON_THE_HULL = 1e-3  # of its size
_UP = np.array([[0.0, 0.0, 1.0]])


@dataclass(frozen=True, eq=False)
class Boundary:
    """The `points` (m, hull axes) of the body with that `number` must stay on one side of some planes.

    The clearance of a point x in water axes is normal·x + offset (m), for each of the `normals`.
    parts: for each point, the name of the listed part that it belongs to. The hull's own points have none.
    """

    kind: str
    number: int
    points: Floats
    normals: Floats
    offsets: Floats
    parts: tuple[str, ...] = ()

    @property
    def is_surface(self) -> bool:
        """Whether it is the water's surface, which rises in a wave."""
        return self.kind in (DECK, OPENING)

    @property
    def depends_on_place(self) -> bool:
        """Whether a hull that drifts comes nearer to it."""
        return bool(self.normals[:, :2].any())

    @cached_property
    def in_waves(self) -> Floats:
        """The points that are watched in motion. A wave may be highest between the corners of an edge."""
        if len(self.points) < 3:
            return self.points
        if not self.is_surface:
            azimuths = np.arange(0, 2 * np.pi - 1e-6, _VIEW_STEP)
            around, down = np.meshgrid(azimuths, np.arange(0, np.pi - 1e-6, _VIEW_STEP))
            views = np.stack([np.cos(around) * np.sin(down), np.sin(around) * np.sin(down), -np.cos(down)])
            outermost = np.unique((self.points @ views.reshape(3, -1)).argmax(axis=0))
            return np.asarray(self.points[outermost])
        lowest = self.points[np.argsort(self.points[:, 2], kind="stable")[:_ROUND_AN_EDGE]]
        return np.unique(np.concatenate([outline(self.points, _ROUND_AN_EDGE), lowest]), axis=0)

    def clearances(self, places: Records, points: Floats | None = None) -> Floats:
        """The clearances in still water at `PLACE`s (situation, body); shape (situation, plane, point)."""
        place = places[:, self.number]
        if points is None:
            points = self.points
        cos, sin = np.cos(place["yaw"])[:, None], np.sin(place["yaw"])[:, None]
        x, y, z = self.normals.T
        unyawed = np.stack([cos * x + sin * y, cos * y - sin * x, z + 0 * cos], axis=-1)
        in_hull = unyawed @ place["rotation"]
        at_origin = place["position"] @ self.normals.T - np.einsum("spx,sx->sp", in_hull, place["pivot"])
        return np.asarray(in_hull @ points.T + (at_origin + self.offsets)[..., None])

    def clearance(self, places: Records) -> Floats:
        """The least clearance in each situation."""
        return np.asarray(self.clearances(places).min(axis=(1, 2)))

    def nearest_part(self, places: Records) -> str:
        """The part that comes nearest, with the bodies at one row of `PLACE`s; empty if it is the hull."""
        if not self.parts:
            return ""
        return self.parts[int(self.clearances(places[None])[0].min(axis=0).round(9).argmin())]


def boundaries_of(assembly: Assembly) -> list[Boundary]:
    """All that it is a loss to reach, for every hull that can move."""
    boundaries = []
    for number, body in enumerate(assembly.bodies):
        if not body.is_fixed:
            if len(body.hull.openings):
                boundaries.append(Boundary(OPENING, number, body.hull.openings, _UP, np.zeros(1)))
            others = (
                bottom_boundary(body, number),
                _walls(body, number, assembly.domain),
                _landing(body, number),
            )
            boundaries += filter(None, others)
    return boundaries


def deck_boundary(body: FloatingBody, number: int, given: DeckEdge) -> Boundary:
    return Boundary(DECK, number, np.unique(deck_edge(body, given), axis=0), _UP, np.zeros(1))


@lru_cache(maxsize=8)  # a search asks for them at each step
def float_tops(body: FloatingBody, number: int, given: DeckEdge) -> Boundary | None:
    """The tops of the floats that a deck edge which the case gives does not stand for."""
    if given is None or not len(tops := tops_beside(body, given)):
        return None
    return Boundary(FLOAT_TOPS, number, np.unique(tops, axis=0), _UP, np.zeros(1))


@lru_cache(maxsize=8)
def slope_gauge(body: FloatingBody) -> tuple[Floats, Floats]:
    """Points all over the plan of a hull (m, its water axes), and the weights (xy, point) of a plane's fit.

    The weights turn the water's elevations at those points into its mean slope under the hull.
    """
    edge = outline(body.vertices, _ROUND_A_PLAN)[:-1] * [1, 1, 0]
    middle = edge.mean(axis=0)
    points = np.vstack([middle + share * (edge - middle) for share in (0.45, 0.85)])
    return points, np.linalg.pinv(np.column_stack([points[:, :2], np.ones(len(points))]))[:2]


def bottom_boundary(body: FloatingBody, number: int) -> Boundary | None:
    """The bottom and the bank. None in deep water, and for a hull that is meant to stand on the bottom."""
    normals, offsets = body.bottom
    if not len(offsets) or body.is_standing:
        return None
    corners, parts = _outermost(body, outlines_of(body.loading))
    return Boundary(BOTTOM, number, corners, normals, offsets, parts)


def _walls(body: FloatingBody, number: int, domain: Domain) -> Boundary | None:
    if not np.isfinite(domain.sides).all():
        return None
    origin = domain.from_water(np.zeros(3))
    normals = (domain.from_water(np.eye(3)) - origin).T[:2]
    offsets = np.concatenate([domain.sides / 2 + origin[:2], domain.sides / 2 - origin[:2]])
    wet = [part for part in outlines_of(body.loading) if body.pose.to_water(part.corners)[:, 2].min() < 0]
    corners, parts = _outermost(body, wet)
    return Boundary(WALL, number, corners, np.vstack([normals, -normals]), offsets, parts)


def _landing(body: FloatingBody, number: int) -> Boundary | None:
    if body.landing is None or (gangway := body.landing.gangway).travel is None:
        return None
    return Boundary(LANDING, number, np.array([gangway.point]), *body.landing.planes(gangway.travel))


def _outermost(body: FloatingBody, outlines: Sequence[Outline]) -> tuple[Floats, tuple[str, ...]]:
    """The points of a hull, its plates and some parts that can be the first to touch a plane, with names."""
    corners = _corners(body.condition.hull.points.tobytes())
    parts: list[Outline | PlateOutline] = [*outlines, *plate_outlines(body.plates)]
    if not parts:
        return corners, ()
    points = np.vstack([corners, *(part.corners for part in parts)])
    names = [""] * len(corners) + [part.name for part in parts for _ in part.corners]
    outermost, beyond = _beyond_hull(points.tobytes(), len(corners))
    return points[outermost], tuple(names[index] if index in beyond else "" for index in outermost)


@lru_cache(maxsize=8)
def _beyond_hull(coordinates: bytes, count: int) -> tuple[list[int], set[int]]:
    """The corners of the convex hull of some points, and those of them that lie beyond the first `count`.

    A float that is also listed as a part does not lie beyond the hull.
    """
    from scipy.spatial import ConvexHull

    points = np.frombuffer(coordinates).reshape(-1, 3)
    outermost = sorted(ConvexHull(points).vertices.tolist())
    facets = ConvexHull(points[:count]).equations
    least = _ON_THE_HULL * np.linalg.norm(np.ptp(points[:count], axis=0))
    others = [index for index in outermost if index >= count]
    return outermost, {index for index in others if (facets @ [*points[index], 1]).max() > least}


@lru_cache(maxsize=8)  # each loading of a hull asks for them
def _corners(coordinates: bytes) -> Floats:
    """The corners of the convex hull. Only these can be the first to touch a plane."""
    from scipy.spatial import ConvexHull

    points = np.frombuffer(coordinates).reshape(-1, 3)
    return np.asarray(points[ConvexHull(points).vertices])
