"""Reading a mesh file of any format into faces, as they stand in it."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from hydro.core.errors import InputError
from hydro.core.files import check_readable, decode_leniently
from hydro.geometry.mesh import Mesh
from hydro.mesh_files import panel_codes, through_meshio
from hydro.mesh_files.obj import read_obj
from hydro.mesh_files.ply import read_ply
from hydro.mesh_files.step import read_step
from hydro.mesh_files.stl import fits_binary, read_stl

if TYPE_CHECKING:
    from hydro.geometry.splines.patch import SplinePatch

Content = TypeVar("Content")

MAX_MEGABYTES = 300
MAX_FACES = 2_000_000
PANEL_CODES = (".gdf", ".dat", ".mar", ".pnl")  # their files have still water at z = 0


_READERS: dict[str, Callable[[bytes], Mesh]] = {
    ".stl": read_stl,
    ".obj": read_obj,
    ".ply": read_ply,
    ".msh": through_meshio.read_gmsh,
    ".vtk": through_meshio.read_vtk,
    ".vtu": through_meshio.read_vtu,
    ".gdf": panel_codes.read_gdf,
    ".dat": panel_codes.read_dat,
    ".mar": panel_codes.read_nemoh,
    ".pnl": panel_codes.read_hams,
    ".step": read_step,
    ".stp": read_step,
}

# How a file starts, and the suffix that it should then have or else what it is.
_SIGNATURES = (
    (r"ply\s+format", ".ply"),
    (r"\$MeshFormat", ".msh"),
    (r"# vtk DataFile", ".vtk"),
    (r"(?s).*<VTKFile type=.Unstructured", ".vtu"),
    (r"(?i)solid.*\s+facet", ".stl"),
    (r"(?s)(.*\n)?v +[-\d.]+ +[-\d.]+ +[-\d.]+", ".obj"),
    (r"(?i).*\n.*\n.*ISX", ".gdf"),
    (r"(?s).*Number of Panels, Nodes", ".pnl"),
    (r"2[ \t]+[01]\s*\n\s*1\s", ".dat"),
    (r"version https://git-lfs", "a Git LFS pointer; fetch the mesh itself with `git lfs pull`"),
    (r"(?i)<!doctype html|<html", "a web page; download the mesh itself"),
    (r"PK\x03\x04|\x1f.\x08", "a compressed archive; unpack it"),
    (r"ISO-10303", ".step"),
)


def check_suffix(path: Path) -> None:
    if path.suffix.lower() not in _READERS:
        raise InputError(
            f"{path.name!r} has no suffix of a mesh format; export the hull as one of {', '.join(_READERS)}."
        )


def read_mesh(path: Path) -> Mesh:
    """The file's faces in its own units and axes, with the images that its symmetry flags ask for."""
    check_suffix(path)
    return _read(path, lambda data: usable(_READERS[path.suffix.lower()](data)))


def read_splines(path: Path) -> tuple[list["SplinePatch"], str]:
    """The B-splines of a GDF file, or none if it has flat panels, and the planes of their images."""
    return _read(path, panel_codes.gdf_patches)


def _read(path: Path, reader: Callable[[bytes], Content]) -> Content:
    data = check_readable(path, MAX_MEGABYTES).read_bytes()
    try:
        return reader(data)
    except InputError as error:
        raise InputError(f"{path}: {_mislabelled(data, path.suffix.lower()) or error}") from None


def stated_gravity(path: Path) -> float | None:
    """The GRAV of a sound GDF file, which is in the file's own unit of length."""
    if path.suffix.lower() != ".gdf":
        return None
    with path.open("rb") as file:
        return panel_codes.gdf_gravity(file.read(1 << 16))


def usable(mesh: Mesh) -> Mesh:
    """Refuse a mesh without faces, with too many, or with coordinates that no file should have."""
    if not len(mesh):
        raise InputError("it holds no faces; export the hull's surface as triangles or quadrilaterals.")
    if len(mesh) > MAX_FACES:
        raise InputError(
            f"it has {len(mesh)} faces, over the limit of {MAX_FACES}; export it with a coarser mesh."
        )
    if not (np.abs(mesh.vertices) < 1e12).all():
        raise InputError(
            "some coordinates are NaN, infinite or beyond 1e12; the file is damaged, so export it again."
        )
    return mesh


def _mislabelled(data: bytes, suffix: str) -> str | None:
    """Say what a file really is, if its start shows that its suffix is wrong."""
    start = decode_leniently(data[:1000]).lstrip()
    kind = next((kind for pattern, kind in _SIGNATURES if re.match(pattern, start)), None)
    if kind is None and fits_binary(data):
        kind = ".stl"
    if kind is None or kind == {".mar": ".dat", ".stp": ".step"}.get(suffix, suffix):
        return None
    if kind in _READERS:
        return f"its content is that of a {kind} file, not {suffix}; rename it."
    return f"it is {kind}."
