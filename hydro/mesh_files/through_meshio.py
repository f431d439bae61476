"""Gmsh and VTK files, read by meshio after the checks that it lacks."""

import re
import tempfile
from pathlib import Path

import numpy as np

from hydro.core.errors import InputError
from hydro.core.files import decode_leniently
from hydro.core.progress import muted
from hydro.geometry.mesh import Mesh
from hydro.mesh_files.cells import cell_mesh
from hydro.mesh_files.numbers import cut_short


def read_gmsh(data: bytes) -> Mesh:
    data = _plain(data)
    if b"$MeshFormat" not in data:
        raise InputError("it has no line '$MeshFormat'; save it from Gmsh as MSH version 2 or 4.")
    if b"$EndElements" not in data:
        raise cut_short("the line '$EndElements' is missing")
    return _parsed("gmsh", data)


def read_vtk(data: bytes) -> Mesh:
    if re.search(rb"DATASET\s+POLYDATA", data[:1000]):
        raise InputError("VTK POLYDATA cannot be read; save it as STL or PLY, or as an unstructured grid.")
    return _parsed("vtk", _plain(data))


def read_vtu(data: bytes) -> Mesh:
    if b"</VTKFile>" not in data:
        raise cut_short("the closing '</VTKFile>' is missing")
    return _parsed("vtu", data)


def _plain(data: bytes) -> bytes:
    """A text file as UTF-8 with line feeds and no blank lines at its ends; a binary file as it is."""
    text = decode_leniently(data)
    if "\0" in text:
        return data
    return text.strip().encode() + b"\n"


def _parsed(kind: str, data: bytes) -> Mesh:
    import meshio

    # meshio.read prints its errors and exits; the readers under it raise whatever they trip over.
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "mesh")
        copy.write_bytes(data)
        try:
            with muted(), np.errstate(all="ignore"):
                parsed = getattr(meshio, kind).read(str(copy))
        except Exception as error:
            cause = " ".join(str(error).split())[:100] or type(error).__name__
            raise InputError(
                f"it is cut short, damaged or not a {kind.upper()} file ({cause}); export it again."
            ) from None
    return cell_mesh(parsed.points, [(block.type, block.data) for block in parsed.cells])
