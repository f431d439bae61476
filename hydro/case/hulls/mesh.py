"""A hull from a mesh file."""

import hashlib
import os
from functools import cached_property
from pathlib import Path
from typing import Any

from pydantic import field_validator

from hydro.case.hulls.faceted import FacetedHull
from hydro.core.errors import InputError
from hydro.core.files import check_readable
from hydro.mesh_files.axes import check_unit
from hydro.mesh_files.read import MAX_MEGABYTES, PANEL_CODES, check_suffix, read_mesh, stated_gravity
from hydro.mesh_files.repair import Repaired
from hydro.mesh_files.step import SUFFIXES as STEP_SUFFIXES


class MeshFile(FacetedHull):
    """The hull "mesh": a mesh file, which is read, checked and repaired when it is first needed.

    Attributes
    ----------
    path
        An STL, OBJ, PLY, STEP, Gmsh, VTK, Salome, WAMIT GDF, Nemoh, HAMS or Diodore file.
    unit
        Of the file's coordinates. A STEP file states its own.
    up
        The file's axis that points up. With "y", its (x, y, z) is (x, -z, y) in hull axes.
    waterline
        The z of still water in hull axes (m, whatever the unit).
    mirror
        For a file of half or a quarter of the hull: "y" adds its image in the plane y = 0 of hull axes, "x"
        that in x = 0, and "xy" both.
    watertight_pieces
        Whether each closed piece of the file floods by itself, even where it touches others.
    """

    path: str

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

    @property
    def source_path(self) -> Path:
        return Path(self.path)

    def _load(self) -> Repaired:
        path = self.source_path
        suffix = path.suffix.lower()
        try:
            _ = self.content_hash  # now, or it could be that of a later file than the surface
            mesh = read_mesh(path)
        except InputError as error:
            raise InputError(f"hull.path: {error}") from None
        try:
            check_unit(self.unit, stated_gravity(path))
            unit = "m" if suffix in STEP_SUFFIXES else self.unit
            return self._repair(mesh, unit, is_in_water_axes=suffix in PANEL_CODES)
        except InputError as error:
            raise InputError(f"hull.path: {path}: {error}") from None


SHAPE = MeshFile
