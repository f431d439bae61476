"""What the boundary-element solver is given."""

from collections.abc import Iterable, Sized
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar

import numpy as np

from hydro.core.arrays import Booleans, Floats, Integers
from hydro.core.results import Printed
from hydro.geometry.mesh import Mesh, join

ON_BOTTOM = 1e-4  # of the depth


class Folded:
    """One side of a hull, with up to two vertical planes of symmetry."""

    hull: Sized
    lid: Sized
    gaps: Sized
    bodies: tuple[Any, ...]
    mirror_x: float | None
    mirror_y: float | None
    counted: ClassVar[str] = "panels"  # what `count` counts

    @property
    def copies(self) -> int:
        """How many mirror images make the whole: 1, 2 or 4."""
        return copies_of((self.mirror_x, self.mirror_y))

    @property
    def count(self) -> int:
        """Wetted panels, or nodes, of the whole hull."""
        return self.copies * len(self.hull)

    @property
    def lid_count(self) -> int:
        return self.copies * len(self.lid)

    @property
    def has_gaps(self) -> bool:
        """Whether there is water between floats, which may resonate."""
        return len(self.gaps) > 0

    def wetted_bodies(self) -> list[tuple[Floats, Floats]]:
        """The centres and the areas of each body's panels or nodes."""
        return [(body.centers, body.areas) for body in self.bodies or [self.unfolded().hull]]

    def unfolded(self) -> Any:
        raise NotImplementedError

    def owners(self, points: Floats) -> Integers:
        """The number of the body that has the nearest panel or node, for points (..., xyz)."""
        if len(self.bodies) < 2:
            return np.zeros(points.shape[:-1], dtype=np.int64)
        numbers = np.repeat(np.arange(len(self.bodies)), [len(body) for body in self.bodies])
        return numbers[nearest(np.concatenate([body.centers for body in self.bodies]), points)]


def copies_of(planes: Iterable[float | None]) -> int:
    """How many mirror images make the whole, for planes of symmetry of which some may be None."""
    return int(2 ** sum(plane is not None for plane in planes))


def nearest(among: Floats, points: Floats) -> Integers:
    """For each of the points (..., xyz), the row of `among` that is nearest to it."""
    from scipy.spatial import KDTree  # the statics do without SciPy

    return np.asarray(KDTree(among).query(points)[1])


@dataclass(frozen=True, eq=False, repr=False)
class Panels(Folded, Printed):
    """The panels of a hull, in water axes (m). With a plane of symmetry, each mesh holds one side of it.

    Attributes
    ----------
    hull
        The wetted surface, with normals into the water.
    lid
        The waterplane inside each float, at z = 0, with normals down. It removes irregular frequencies.
    gaps
        The water surface between the floats, at z = 0, with normals down. Only gap damping uses it.
    mirror_x
        The x of a vertical plane of symmetry, or None.
    mirror_y
        The y of a vertical plane of symmetry, or None.
    foot
        What would be wetted, but stands on the bottom.
    bodies
        With several bodies, the whole wetted surface of each.
    """

    hull: Mesh
    lid: Mesh = field(default_factory=Mesh)
    gaps: Mesh = field(default_factory=Mesh)
    mirror_x: float | None = None
    mirror_y: float | None = None
    foot: Mesh = field(default_factory=Mesh)
    bodies: tuple[Mesh, ...] = ()

    def unfolded(self, *, x: bool = True, y: bool = True) -> "Panels":
        """The same panels without the chosen symmetry planes."""
        meshes = [self.hull, self.lid, self.gaps, self.foot]
        planes = [self.mirror_x, self.mirror_y]
        for axis, is_chosen in enumerate((x, y)):
            if is_chosen and (plane := planes[axis]) is not None:
                meshes = [join([mesh, mesh.mirrored(axis, plane)]) for mesh in meshes]
                planes[axis] = None
        hull, lid, gaps, foot = meshes
        return Panels(hull, lid, gaps, planes[0], planes[1], foot, self.bodies)

    def without_lid(self) -> "Panels":
        return replace(self, lid=Mesh())

    def standing(self, depth: float) -> "Panels":
        """Set the panels that lie on a bottom at that depth (m) apart, as the foot."""

        def on_bottom(mesh: Mesh) -> Booleans:
            return np.asarray(mesh.corners[..., 2].max(axis=1) < -(1 - ON_BOTTOM) * depth)

        hull, *bodies = (mesh.subset(~on_bottom(mesh)) for mesh in (self.hull, *self.bodies))
        return replace(self, hull=hull, foot=self.hull.subset(on_bottom(self.hull)), bodies=tuple(bodies))
