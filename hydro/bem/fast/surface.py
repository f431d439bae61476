"""The panels as arrays, and the split of a field into its classes of symmetry."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import hadamard

from hydro.bem.fast.near import element_arrays
from hydro.bem.fast.plates import for_plates
from hydro.bem.problem import AnyPanels, Problem
from hydro.core.arrays import Floats, Inexact, Integers
from hydro.geometry.elements import Elements
from hydro.geometry.mesh import Mesh, join

# Adds the integrals of G and ∂G/∂n, seen from points (m, 3), to an array (2, m, panel). Complex points
# ask for slopes, as `plates.py` explains.
Kernel = Callable[[Inexact, Floats], None]

# The step of a difference across a plate, at most: of the node's depth, and of the smallest body's span.
_STEP_OF_DEPTH, _STEP_OF_SPAN = 0.01, 0.002
_LEAST_STEP = 2e-4  # of that span; a shorter difference would show the errors of the Green function's table


class Boundary:
    """Hull, lid and (if damped) gap panels of one side, in that order, with their mirror images.

    A field on the whole body has the shape (image, panel, ...). It is the sum of as many classes as
    there are images, each even or odd about each plane; the classes are solved apart. A node of a curved
    element counts as a panel.

    flat: the flat panels, which are numbers `flat_part`. curved: the curved elements of hull and gaps.
    foot: the same for what stands on the bottom, if anything does.
    detail: the span of the smallest body (m).
    on_plates: which nodes of the hull belong to plates without thickness. `is_solid`: which are the others.
    source_areas: the `areas`, but 0 on plates, whose two sides cancel in an integral of a continuous field.
    targets: the `centers`, with the steps across the plates as their imaginary part.
    """

    def __init__(self, panels: AnyPanels, with_gaps: bool, resolves_edges: bool = False) -> None:
        parts = [panels.hull, panels.lid]
        if with_gaps:
            parts.append(panels.gaps)
        self.size = sum(map(len, parts))
        self.hull = slice(0, len(panels.hull))
        self.level = slice(self.hull.stop, self.size)
        self.lid = slice(self.hull.stop, self.hull.stop + len(panels.lid))
        self.gaps = slice(self.lid.stop, self.size)
        self.has_gaps = self.gaps.start < self.size
        self.planes = (panels.mirror_x, panels.mirror_y)
        self.flat = join(part for part in parts if isinstance(part, Mesh))
        self.curved = [
            element_arrays(part, start, resolves_edges)
            for part, start in zip(parts, (0, self.lid.start, self.gaps.start), strict=False)
            if isinstance(part, Elements) and len(part)
        ]
        self.flat_part = self.lid if self.curved else slice(0, self.size)
        self.areas = np.concatenate([part.areas for part in parts])
        centers = np.concatenate([part.centers for part in parts])[None]
        normals = np.concatenate([part.normals for part in parts])[None]
        self.point_panels = np.array([*centers[0].T, *normals[0].T, self.areas])

        for axis, plane in enumerate(self.planes):
            if plane is not None:
                flip = np.where(np.arange(3) == axis, -1.0, 1.0)
                centers = np.concatenate([centers, centers * flip + (1 - flip) * plane])
                normals = np.concatenate([normals, normals * flip])
        self.centers: Floats = centers
        self.normals: Floats = normals
        self.copies = len(centers)
        self.signs: Floats = hadamard(self.copies, dtype=float)
        # The same for every order of one pattern, so that they share their tables.
        corners = panels.unfolded().hull.vertices
        self.draft = float(-corners[:, 2].min())
        self.span = 1.02 * float(np.hypot(*np.ptp(corners[:, :2], axis=0)))  # m, at most, between two panels
        self.detail = min(
            (float(np.hypot(*np.ptp(body.vertices[:, :2], axis=0))) for body in panels.bodies),
            default=self.span,
        )
        self.owners = panels.owners(centers)
        self.on_plates = np.zeros(self.size, dtype=bool)
        self.on_plates[self.hull] = panels.hull.on_plates
        self.is_solid = ~self.on_plates & (np.arange(self.size) < self.hull.stop)
        self.source_areas = np.where(self.on_plates, 0.0, self.areas)
        self.targets: Inexact = centers
        self.elements = panels.hull
        self.has_plates = bool(self.on_plates.any())
        if self.has_plates:
            self.curved[0] = for_plates(self.curved[0])
            steps = _steps_across(centers[0], normals[0], self.detail)
            self.targets = centers + 1j * (steps * self.on_plates)[:, None] * normals
            self.draft += float(steps.max())
        foot: Any = panels.foot
        self.foot: Boundary | None = None
        if len(foot):
            foot_panels = type(panels)(foot, mirror_x=panels.mirror_x, mirror_y=panels.mirror_y)
            self.foot = Boundary(foot_panels, with_gaps=False)

    @cached_property
    def element_tops(self) -> Floats:
        """For each node, the highest z (m) of its curved element; 0 off the hull."""
        tops, hull = np.zeros(self.size), self.elements
        if isinstance(hull, Elements):
            highest = [element.grid[..., 2].max() for element in hull.elements]
            tops[self.hull] = np.repeat(highest, hull.counts.prod(axis=1))
        return tops

    @property
    def own_factors(self) -> Floats:
        """What multiplies each unknown in its own equation, besides the integrals."""
        return np.select([self.is_solid, self.on_plates], [2 * np.pi, 0.0], 4 * np.pi)

    def in_equations(self, values: Floats, slopes: Floats) -> Floats:
        """What the equations take of a field (panel, ...): its values, but its normal slopes on plates."""
        return np.where(self.on_plates[:, None], slopes, values)

    def as_load(self, field: Inexact) -> Inexact:
        """What a continuous field (class, panel, ...) puts on the surface. It has no jump across a plate."""
        return np.where(self.on_plates[:, None], 0, field)

    def images(self, points: NDArray[Any]) -> NDArray[Any]:
        """Points (n, xyz) and their mirror images, shape (image, n, xyz)."""
        images = points[None]
        for axis, plane in enumerate(self.planes):
            if plane is not None:
                images = np.concatenate([images, np.where(np.arange(3) == axis, 2 * plane - images, images)])
        return images

    def with_images(self, points: NDArray[Any]) -> NDArray[Any]:
        """Each of the points (n, xyz), followed by its mirror images."""
        return np.ascontiguousarray(self.images(points).swapaxes(0, 1).reshape(-1, 3))

    def classes(self, field: Inexact) -> Inexact:
        """The classes of a field on the whole body, each given on the first image."""
        return np.tensordot(self.signs, field, axes=1) / self.copies

    def whole(self, classes: Inexact) -> Inexact:
        """The field on each image, from its classes."""
        return np.tensordot(self.signs, classes, axes=1)

    def class_of(self, odd_x: Integers, odd_y: Integers) -> Integers:
        """The class of a field from its parities (0 or 1) about the planes of symmetry."""
        has_x, has_y = (plane is not None for plane in self.planes)
        return odd_x * has_x + odd_y * has_y * (1 + has_x)

    def integral(self, left: Inexact, right: Inexact) -> Inexact:
        """∫ left·right dS over the whole body, from classes of shape (class, panel, field)."""
        weighted = (left * self.areas[:, None]).reshape(-1, left.shape[-1])
        return self.copies * (weighted.T @ right.reshape(-1, right.shape[-1]))

    def mode_normals(self, problem: Problem) -> Inexact:
        """Classes of the hull's normal velocity in each mode; zero off the hull."""
        normals = problem.modes.normal_velocities(
            self.centers, self.normals, problem.reference_point, self.owners
        )
        normals[:, self.level] = 0
        return self.classes(normals)


def _steps_across(points: Floats, normals: Floats, span: float) -> Floats:
    """The length (m) of each node's difference along its normal. It stays well under the surface."""
    depths = -points[:, 2]
    steps = np.clip(_STEP_OF_DEPTH * depths, _LEAST_STEP * span, _STEP_OF_SPAN * span)
    return np.asarray(np.minimum(steps, depths / (4 * np.abs(normals[:, 2]) + 1e-9)))
