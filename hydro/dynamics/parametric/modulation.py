"""How the stiffness of roll or pitch changes as the hull sinks into the water and rises out of it.

With s(x, y) the water's rise relative to the hull and r(x, y) the hull's rise in a unit of the mode,

    δC = ρg·[∮ r²·f·s dl - z_G·∫ s dA],

where the flare f is how far the waterline moves outwards per metre of height, and z_G is the height of the
centre of gravity above still water. For roll in a level rise this is ρg·[dI/ds - S0·z_G]·s. It is
hydrostatic, and takes the water as the wave has it without the hull.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from hydro.core.arrays import Complexes, Floats
from hydro.core.rigid_body import PITCH, RESTORED, ROLL, TILTS
from hydro.dynamics.natural import Root
from hydro.geometry.clipping import clip
from hydro.geometry.mesh import Mesh
from hydro.geometry.waterplane import waterplane
from hydro.statics.body import FloatingBody

# Linear theory ends where the stiffness has left its tangent by this fraction of its value at rest.
_LINEAR_WITHIN = 0.1
# The flare is a mean over this fraction of the clearance, so that the facets of a round hull do not show.
_FLARE_SPAN = 0.08


@dataclass(frozen=True, eq=False)
class Waterline:
    """Points (x, y in water axes) and weights for the two integrals.

    area: m² of waterplane at each point.
    flare: m² of waterplane gained there per metre of sinkage.
    clearance: the lesser of draft and freeboard (m).
    """

    points: Floats
    area: Floats
    flare: Floats
    center: Floats
    clearance: float
    weight_density: float

    def rise(self, motion: Floats | Complexes) -> Complexes:
        """The vertical motion at each point, shape (..., point), from that of the centre of gravity."""
        x, y = (self.points - self.center[:2]).T
        return np.asarray(motion[..., RESTORED] @ np.array([np.ones_like(x), y, -x]))

    def sensitivity(self, root: Root) -> Floats:
        """δC/C of the root's mode per metre of the water's relative rise at each point."""
        turning = root.shape[ROLL] ** 2 + root.shape[PITCH] ** 2
        change = self.flare * self.rise(root.shape).real ** 2 - self.area * self.center[2] * turning
        return np.asarray(self.weight_density * change / (root.inertia * root.omega**2))


def waterline_of(body: FloatingBody, wavelength: float) -> Waterline:
    """The hull's waterline, with points close enough for waves down to `wavelength` (m)."""
    floats = body.floats_in_water
    freeboard = max(float(mesh.vertices[:, 2].max()) for mesh in floats)
    clearance = min(body.draft, freeboard) if body.hull.has_topsides else body.draft
    span = _FLARE_SPAN * clearance
    levels = (-span, 0.0, span if body.hull.has_topsides else 0.0)
    below, still, above = (_section(floats, level) for level in levels)
    cells = _cells(shapely.union_all([below, still, above]), wavelength)
    parts = [_quadrature(region, cells) for region in (still, above - below, below - above)]
    points = np.concatenate([centers for centers, _ in parts])
    weights = np.concatenate([areas for _, areas in parts])
    kind = np.repeat([0, 1, -1], [len(areas) for _, areas in parts])
    return Waterline(
        points=points,
        area=weights * (kind == 0),
        flare=weights * kind / (levels[2] - levels[0]),
        center=body.center_of_gravity,
        clearance=clearance,
        weight_density=body.condition.water.density * body.condition.water.gravity,
    )


def linear_sinkage(body: FloatingBody, waterline: Waterline, root: Root) -> float:
    """The relative motion (m) up to which δC is proportional to it, and no float is dry or under water."""
    solid, turn = body.condition.hull, root.shape[TILTS]

    def stiffness(sinkage: float) -> float:
        wet = solid.immersed(body.pose.rotation, body.pose.sinkage + sinkage)
        arm = wet.centroid[2] - body.center_of_gravity[2] + sinkage
        restoring = turn @ wet.waterplane_inertia @ turn + wet.volume * arm * (turn @ turn)
        return float(waterline.weight_density * restoring / (root.inertia * root.omega**2))

    rest, slope = stiffness(0.0), waterline.sensitivity(root).sum()
    sides = (-1, 1) if body.hull.has_topsides else (-1,)
    steps = waterline.clearance * np.linspace(0, 0.999, 41)
    departure = np.maximum.accumulate(
        [max(abs(stiffness(side * s) - rest - slope * side * s) for side in sides) for s in steps]
    )
    return float(np.interp(_LINEAR_WITHIN, departure, steps))


def _section(floats: Sequence[Mesh], level: float) -> BaseGeometry:
    sections = []
    for mesh in floats:
        lowered = Mesh(mesh.vertices - [0, 0, level], mesh.faces)
        heights = lowered.corners[..., 2]
        if heights.min() < 0 < heights.max():
            sections.append(waterplane(clip(lowered, axis=2, snap=1e-9 * np.ptp(heights))))
    return shapely.union_all(sections)


def _cells(region: BaseGeometry, wavelength: float) -> list[BaseGeometry]:
    low, high = np.reshape(region.bounds, (2, 2))
    counts = [min(max(math.ceil(14 * side / wavelength), 24), 120) for side in high - low]
    x, y = np.meshgrid(*(np.linspace(a, b, n + 1) for a, b, n in zip(low, high, counts, strict=True)))
    return list(shapely.box(x[:-1, :-1], y[:-1, :-1], x[1:, 1:], y[1:, 1:]).ravel())


def _quadrature(region: BaseGeometry, cells: list[BaseGeometry]) -> tuple[Floats, Floats]:
    """The centroid and area of each cell's part of the region."""
    touched = np.array(cells)[shapely.STRtree(cells).query(region, predicate="intersects")]
    pieces = shapely.intersection(touched, region)
    pieces = pieces[shapely.area(pieces) > 0]
    return shapely.get_coordinates(shapely.centroid(pieces)), shapely.area(pieces)
