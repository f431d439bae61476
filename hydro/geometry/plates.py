"""Flat plates without thickness: discs, rings and quadrilaterals."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Protocol, Self

import numpy as np

from hydro.core.arrays import Floats
from hydro.geometry.mesh import Mesh, grid, join
from hydro.geometry.pose import Pose

_FACETS_ON_A_QUARTER = 45  # the rim is then within 2e-4 of its radius
_THICKNESS = 1e-6  # of a plate's size, where a closed surface has to stand for it


class Patch(Protocol):
    """A four-sided part of a plate, with parameters u and v from 0 to 1. Its normal is along u × v."""

    def points(self, u: Floats, v: Floats) -> Floats:
        """The points (..., xyz) at parameters that broadcast."""

    def parameters(self, points: Floats) -> tuple[Floats, Floats]:
        """The reverse of `points`."""

    def margins(self, points: Floats) -> Floats:
        """How far (m) points lie inside each of its edges, shape (..., edge)."""


class Plate(ABC):
    @property
    @abstractmethod
    def center(self) -> Floats: ...

    @property
    @abstractmethod
    def normal(self) -> Floats: ...

    @property
    @abstractmethod
    def patches(self) -> tuple[Patch, ...]: ...

    @property
    @abstractmethod
    def facets(self) -> Mesh: ...

    @abstractmethod
    def margins(self, points: Floats) -> Floats:
        """How far (m) points lie inside each of its edges, seen along the normal; shape (..., edge)."""

    @abstractmethod
    def moved(self, rotation: Floats, shift: Floats) -> Self: ...

    @cached_property
    def size(self) -> float:
        """Its largest diameter (m)."""
        return 2 * float(np.linalg.norm(self.facets.vertices - self.center, axis=1).max())

    def heights(self, points: Floats) -> Floats:
        """How far (m) points (..., xyz) lie above its plane."""
        return np.asarray((points - self.center) @ self.normal)

    def distances(self, points: Floats) -> Floats:
        """How far (m) points (..., xyz) lie from the plate. Beyond a corner this is a little too small."""
        return np.asarray(np.hypot(self.heights(points), np.minimum(self.margins(points).min(axis=-1), 0)))

    def posed(self, pose: Pose) -> Self:
        """The same plate in water axes, from hull axes."""
        return self.moved(pose.rotation, pose.to_water(np.zeros(3)))

    def slab(self) -> Mesh:
        """A closed surface round it, whose volume is next to nothing."""
        face, lift = self.facets, _THICKNESS * self.size * self.normal / 2
        count, sides = len(face.vertices), np.stack([face.faces, np.roll(face.faces, -1, axis=1)], axis=2)
        on_rim = {tuple(edge) for edge in face.open_edges.tolist()}
        rim = [(a, b) for a, b in sides.reshape(-1, 2).tolist() if (min(a, b), max(a, b)) in on_rim]
        walls = [[b, a, a + count, b + count] for a, b in rim]
        both = join([face.moved(np.eye(3), lift), face.moved(np.eye(3), -lift).flipped()])
        return Mesh(both.vertices, np.vstack([both.faces, walls]))


@dataclass(frozen=True, eq=False)
class Quadrilateral(Plate):
    """A flat and convex plate. The `corners` (4, xyz) go round it."""

    corners: Floats

    @property
    def center(self) -> Floats:
        return np.asarray(self.corners.mean(axis=0))

    @cached_property
    def normal(self) -> Floats:
        vector = np.cross(self.corners[2] - self.corners[0], self.corners[3] - self.corners[1])
        return np.asarray(vector / np.linalg.norm(vector))

    @property
    def patches(self) -> tuple[Patch, ...]:
        return (self,)

    @cached_property
    def facets(self) -> Mesh:
        return Mesh(self.corners, np.arange(4)[None])

    @cached_property
    def _inwards(self) -> Floats:
        vectors = np.cross(self.normal, np.roll(self.corners, -1, axis=0) - self.corners)
        return np.asarray(vectors / np.linalg.norm(vectors, axis=1, keepdims=True))

    def margins(self, points: Floats) -> Floats:
        return np.asarray(points @ self._inwards.T - (self.corners * self._inwards).sum(axis=1))

    def moved(self, rotation: Floats, shift: Floats) -> Self:
        return replace(self, corners=self.corners @ rotation.T + shift)

    def turned(self) -> Self:
        """The same plate with u and v the other way round."""
        return replace(self, corners=np.roll(self.corners, -1, axis=0))

    def points(self, u: Floats, v: Floats) -> Floats:
        u, v = np.broadcast_arrays(u, v)
        return np.asarray(
            np.stack([(1 - u) * (1 - v), u * (1 - v), u * v, (1 - u) * v], axis=-1) @ self.corners
        )

    def parameters(self, points: Floats) -> tuple[Floats, Floats]:
        return self._first_parameter(points), self.turned()._first_parameter(points)

    def _first_parameter(self, points: Floats) -> Floats:
        """The line of one u is straight. That a point lies on it is a quadratic equation for u."""
        first, second, third, last = self.corners
        along, across = second - first, last - first
        twist, rays = first - second + third - last, points - first
        square = np.cross(along, twist) @ self.normal
        linear = (np.cross(along, across) - np.cross(rays, twist)) @ self.normal
        constant = np.cross(rays, across) @ self.normal
        return np.asarray(2 * constant / (linear + np.sqrt(np.maximum(linear**2 + 4 * square * constant, 0))))


@dataclass(frozen=True, eq=False)
class Disc(Plate):
    """A round plate, or a ring if it has an `inner_radius`.

    axes: two unit vectors in its plane, at right angles.
    """

    origin: Floats
    axes: Floats
    radius: float
    inner_radius: float = 0.0

    @classmethod
    def facing(cls, center: Floats, normal: Floats, radius: float, inner_radius: float) -> Self:
        """Its first axis is level, so that its quarters share the symmetry of the disc."""
        normal = normal / np.linalg.norm(normal)
        level = np.cross([0, 0, 1], normal) if normal[:2].any() else np.array([1.0, 0, 0])
        level /= np.abs(level).max()
        level /= np.linalg.norm(level)
        return cls(center, np.array([level, np.cross(normal, level)]), radius, inner_radius)

    @property
    def center(self) -> Floats:
        return self.origin

    @cached_property
    def normal(self) -> Floats:
        return np.asarray(np.cross(*self.axes))

    @property
    def patches(self) -> tuple[Patch, ...]:
        first, second = self.axes
        pairs = (second, first), (-first, second), (-second, -first), (first, -second)
        return tuple(_Quarter(self, np.array(pair)) for pair in pairs)

    @cached_property
    def facets(self) -> Mesh:
        around = np.linspace(0, 1, _FACETS_ON_A_QUARTER + 1)[:, None]
        return join(grid(quarter.points(around, np.array([0.0, 1.0]))) for quarter in self.patches).welded()

    def margins(self, points: Floats) -> Floats:
        radii = np.linalg.norm((points - self.origin) @ self.axes.T, axis=-1, keepdims=True)
        if not self.inner_radius:
            return np.asarray(self.radius - radii)
        return np.concatenate([self.radius - radii, radii - self.inner_radius], axis=-1)

    def moved(self, rotation: Floats, shift: Floats) -> Self:
        return replace(self, origin=rotation @ self.origin + shift, axes=self.axes @ rotation.T)


@dataclass(frozen=True, eq=False)
class _Quarter:
    """A quarter of a disc. u goes round from the first of the `axes` to the second, and v goes outwards."""

    disc: Disc
    axes: Floats

    def points(self, u: Floats, v: Floats) -> Floats:
        radii, angles = self.disc.inner_radius * (1 - v) + self.disc.radius * v, u * np.pi / 2
        return np.asarray(
            self.disc.origin + np.stack([radii * np.cos(angles), radii * np.sin(angles)], axis=-1) @ self.axes
        )

    def parameters(self, points: Floats) -> tuple[Floats, Floats]:
        x, y = np.moveaxis((points - self.disc.origin) @ self.axes.T, -1, 0)
        breadth = self.disc.radius - self.disc.inner_radius
        return np.arctan2(y, x) * 2 / np.pi, (np.hypot(x, y) - self.disc.inner_radius) / breadth

    def margins(self, points: Floats) -> Floats:
        return np.concatenate([self.disc.margins(points), (points - self.disc.origin) @ self.axes.T], axis=-1)
