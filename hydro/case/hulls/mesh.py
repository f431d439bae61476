"""A hull from a mesh file."""

import hashlib
import os
from collections.abc import Callable
from functools import cached_property, partial
from pathlib import Path
from typing import Any, Literal

from pydantic import field_validator

from hydro.case.hulls.hull import Hull
from hydro.core.errors import InputError, warn
from hydro.core.files import check_readable
from hydro.core.table import Coordinate
from hydro.geometry.mesh import Mesh
from hydro.geometry.panels import Panels
from hydro.geometry.pose import Pose
from hydro.mesh_files.axes import Unit, Up, in_hull_axes
from hydro.mesh_files.openings import check_dry, opening_notices
from hydro.mesh_files.read import MAX_MEGABYTES, PANEL_CODES, check_suffix, read_mesh
from hydro.mesh_files.repair import Repaired, repair
from hydro.meshing.facets.given import panels_as_given
from hydro.meshing.facets.panelling import panel_surface


class MeshFile(Hull):
    """The hull "mesh": a mesh file, which is read, checked and repaired when it is first needed.

    Attributes
    ----------
    path
        An STL, OBJ, PLY, Gmsh, VTK, WAMIT GDF, Nemoh or HAMS file.
    unit
        Of the file's coordinates.
    up
        The file's axis that points up. With "y", its (x, y, z) is (x, -z, y) in hull axes.
    waterline
        The z of still water in hull axes (m, whatever the unit).
    """

    type: Literal["mesh"] = "mesh"
    path: str
    unit: Unit = "m"
    up: Up = "z"
    waterline: Coordinate | None = None

    @field_validator("path", mode="before")
    @classmethod
    def _check_path(cls, path: Any) -> Any:
        if isinstance(path, str | os.PathLike):
            check_suffix(Path(path))
            return str(Path(path).absolute())
        return path

    @cached_property
    def content_hash(self) -> str:
        """The SHA-256 of the file, which tells whether stored results are still this hull's."""
        with check_readable(self.path, MAX_MEGABYTES).open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()

    @cached_property
    def _hull(self) -> Repaired:
        path = Path(self.path)
        try:
            mesh = read_mesh(path)
        except InputError as error:
            raise InputError(f"hull.path: {error}") from None
        lid_level = 0.0 if self.waterline is None and path.suffix.lower() in PANEL_CODES else self.waterline
        try:
            hull = repair(in_hull_axes(mesh, self.unit, self.up), lid_level)
        except InputError as error:
            raise InputError(f"hull.path: {path}: {error}") from None
        hull.notices.extend(opening_notices(hull, self.waterline))
        for notice in hull.notices:
            warn(f"{path.name}: {notice}")
        return hull

    @property
    def notices(self) -> tuple[str, ...]:
        """What was repaired or set aside; each was also a warning when the file was read."""
        return tuple(self._hull.notices)

    @property
    def facet_error(self) -> float:
        """The panels meet the facets differently on each mesh."""
        return 0.008

    @property
    def source_path(self) -> Path:
        return Path(self.path)

    @property
    def given_waterline(self) -> float | None:
        return self.waterline

    @property
    def has_topsides(self) -> bool:
        return self._hull.has_deck

    def floats(self) -> tuple[Mesh, ...]:
        return self._hull.floats

    def check_afloat(self, pose: Pose) -> None:
        check_dry(self._hull, pose, self.path, is_held=pose == Pose(self.waterline or 0.0))

    def panel_family(self, pose: Pose, wavelength: float) -> Callable[[int], Panels]:
        self.check_afloat(pose)
        return partial(panel_surface, self.floats(), pose, wavelength)

    def given_panels(self, pose: Pose) -> Panels:
        """The file's own wetted faces in water axes, cut at still water, with a lid and any symmetry."""
        self.check_afloat(pose)
        return panels_as_given(self._hull, pose)
