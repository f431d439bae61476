"""How a wave makes the stiffness of roll or pitch swing.

A pressure p that is zero on the water's surface acts on the hull with the potential U = ∫p dV, taken over
the immersed volume. The stiffness of a mode ξ is ∂²U/∂ξ². To first order in the wave it swings by

    δC = ∂²/∂ξ² ∫(p₁ - ρg·r) dV,

where p₁ is the undisturbed wave's pressure, which decays with depth, and r is the rise of the hull's points
in that wave. The volume is that under still water, with the hull moved along the coupled mode. The wave that
the hull scatters is left out.
"""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.polynomial import chebyshev
from scipy.spatial.transform import Rotation

from hydro.case.excitation import directions
from hydro.core.arrays import Complexes, Floats, Inexact
from hydro.core.rigid_body import ROTATIONS, TILTS, TRANSLATIONS, rise_at
from hydro.dynamics.natural import Root
from hydro.geometry.clipping import clip, wetted
from hydro.geometry.facets import gauss_points, outline
from hydro.geometry.mesh import Mesh, join
from hydro.statics.body import FloatingBody

# The hull is moved by this fraction of its draft or freeboard, so that the facets of a round one do not show.
_STEP = 0.08
_SECOND_DERIVATIVE = np.array([-1, 16, -30, 16, -1]) / 12
_FACET_DEG = 2.0
# Linear theory ends where the stiffness has left its tangent by this fraction of its value at rest.
_LINEAR_WITHIN = 0.1
_OUTLINE_POINTS = 60
_MOST_NODES = 120


@dataclass(frozen=True, eq=False)
class Swing:
    """δC/C of one mode, as a sum over a grid of points round the hull (m, water axes).

    weights: shape (x, y, z). They act on a pressure head that is integrated from still water down to z.
    by_motion: δC/C per unit of each of the hull's own motions.
    """

    x: Floats
    y: Floats
    z: Floats
    weights: Floats
    by_motion: Floats
    depth: float

    @property
    def points(self) -> Floats:
        """The grid's plan on still water, shape (x, y, xyz)."""
        return np.stack(np.broadcast_arrays(self.x[:, None], self.y, 0.0), axis=-1)

    def in_waves(self, k: Floats, headings: Floats) -> Complexes:
        """The swing of a still hull per metre of amplitude of travelling waves, as (wavenumber, heading)."""
        along_x, along_y = (
            np.exp(1j * k[:, None, None] * part[:, None] * nodes)
            for part, nodes in zip(directions(headings).T, (self.x, self.y), strict=True)
        )
        return np.asarray(((along_x @ self._over_depth(k)) * along_y).sum(axis=-1))

    def under(self, k: Floats, surfaces: Inexact) -> Complexes:
        """The same for any waves, from their wavenumbers and their elevations (wave, x, y) at `points`."""
        return np.asarray((self._over_depth(k) * surfaces).sum(axis=(1, 2)))

    def _over_depth(self, k: Floats) -> Floats:
        """The weights times ∫cosh k(z + h) dz / cosh kh from 0 to z, shape (wavenumber, x, y)."""
        kz = np.outer(k, self.z)
        bottom = np.exp(-2 * k * self.depth)[:, None]
        integral = (
            np.expm1(kz) * (1 + np.exp(-kz - 2 * self.depth * k[:, None])) / (k[:, None] * (1 + bottom))
        )
        return np.asarray(np.tensordot(integral, self.weights, (1, 2)))


class Waterline:
    """A hull near its floating position, for waves up to `wavenumber` (1/m).

    clearance: the lesser of draft and freeboard (m).
    points: round the plan of the wetted hull (x, y in water axes).
    """

    def __init__(self, body: FloatingBody, wavenumber: float) -> None:
        self._body, self._wavenumber, self.center = body, wavenumber, body.center_of_gravity
        surface = body.coarse_surface(_FACET_DEG)
        water = body.condition.water
        self._weight_density = water.density * water.gravity
        top = abs(float(surface.vertices[:, 2].max()))
        self.clearance = min(body.draft, top) if body.hull.has_topsides else body.draft
        wet = wetted(surface)
        self._surface = surface if body.hull.has_topsides else _with_sides(wet, self.clearance / 4)
        self.points = outline(wet.vertices, _OUTLINE_POINTS)[:, :2]

    def rise(self, motion: Inexact) -> Inexact:
        """The vertical motion at each point, shape (..., point), from that of the centre of gravity."""
        return rise_at(motion, self.points - self.center[:2])

    def swing(self, root: Root) -> Swing:
        step = _STEP * self.clearance / np.abs(self.rise(root.shape)).max()
        scale = self._weight_density / (root.inertia * (root.omega * step) ** 2)
        by_motion = np.zeros(len(root.shape))
        points = []
        weights = []
        for amount, factor in zip(step * np.arange(-2, 3), scale * _SECOND_DERIVATIVE, strict=True):
            center = self.center + amount * root.shape[TRANSLATIONS]
            turn = Rotation.from_euler("xyz", amount * root.shape[ROTATIONS])
            moved = Mesh(turn.apply(self._surface.vertices - self.center) + center, self._surface.faces)
            # By the divergence theorem, in a form to which the waterplane adds nothing.
            places, areas = gauss_points(clip(moved, axis=2), self._wavenumber)
            weight = factor * areas[:, 2]
            by_motion -= rise_at(np.eye(len(root.shape)), places[:, :2] - center[:2]) @ (
                weight * places[:, 2]
            )
            points.append(places)
            weights.append(weight)
        x, y, z, grid = _on_grid(np.concatenate(points), np.concatenate(weights), self._wavenumber)
        return Swing(x, y, z, grid, by_motion, self._body.condition.water.depth)

    def stiffness_slope(self, root: Root) -> float:
        """δC/C per metre of level sinkage in still water."""
        step = _STEP * self.clearance
        stiffness = partial(self._stiffness, root)
        if self._body.hull.has_topsides:
            return (stiffness(step) - stiffness(-step)) / (2 * step)
        return (3 * stiffness(0.0) - 4 * stiffness(-step) + stiffness(-2 * step)) / (2 * step)

    def linear_sinkage(self, root: Root) -> float:
        """The relative motion (m) up to which δC is proportional to it, and no float is dry or submerged."""
        stiffness, slope = partial(self._stiffness, root), self.stiffness_slope(root)
        rest = stiffness(0.0)
        sides = (-1, 1) if self._body.hull.has_topsides else (-1,)
        steps = self.clearance * np.linspace(0, 0.999, 41)
        departure = np.maximum.accumulate(
            [max(abs(stiffness(side * s) - rest - slope * side * s) for side in sides) for s in steps]
        )
        return float(np.interp(_LINEAR_WITHIN, departure, steps))

    def _stiffness(self, root: Root, sinkage: float) -> float:
        """Over its value at rest, apart from a constant."""
        body, turn = self._body, root.shape[TILTS]
        wet = body.condition.hull.immersed(body.pose.rotation, body.pose.sinkage + sinkage)
        arm = wet.centroid[2] - self.center[2] + sinkage
        restoring = turn @ wet.waterplane_inertia @ turn + wet.volume * arm * (turn @ turn)
        return float(self._weight_density * restoring / (root.inertia * root.omega**2))


def _with_sides(wet: Mesh, height: float) -> Mesh:
    """A hull that ends at the waterline, with each face there continued upwards along its own slope."""
    start, end = wet.corners, np.roll(wet.corners, -1, axis=1)
    on_waterline = (start[..., 2] == 0) & (end[..., 2] == 0) & (start != end).any(axis=-1)
    normals = wet.normals[np.nonzero(on_waterline)[0]]
    upwards = [0, 0, 1] - normals * normals[:, 2:]
    upwards *= height / np.maximum(upwards[:, 2:], 0.05)
    a, b = start[on_waterline], end[on_waterline]
    corners = np.stack([b, a, a + upwards, b + upwards], axis=1).reshape(-1, 3)
    return join([wet, Mesh(corners, np.arange(len(corners)).reshape(-1, 4))])


def _on_grid(points: Floats, weights: Floats, wavenumber: float) -> tuple[Floats, Floats, Floats, Floats]:
    """Chebyshev nodes along x, y and z, and weights on them that give the same sums for smooth functions.

    A wave is a product of one factor for each axis, so on a grid thousands of waves cost next to nothing.
    """
    nodes, shares = [], []
    for values in points.T:
        middle = (values.max() + values.min()) / 2
        half = np.ptp(values) / 2
        count = min(math.ceil(wavenumber * half + 3 * np.cbrt(wavenumber * half)) + 5, _MOST_NODES)
        unit = chebyshev.chebpts1(count)
        nodes.append(middle + half * unit)
        at_points = chebyshev.chebvander((values - middle) / half, count - 1)
        shares.append(at_points @ np.linalg.inv(chebyshev.chebvander(unit, count - 1)))
    layers = [(shares[0] * (weights * share)[:, None]).T @ shares[1] for share in shares[2].T]
    return nodes[0], nodes[1], nodes[2], np.dstack(layers)
