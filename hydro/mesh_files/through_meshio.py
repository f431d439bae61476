"""OBJ, PLY, Gmsh and VTK files, read by meshio after the checks that it lacks."""

import contextlib
import io
import re
import tempfile
import warnings
from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np

from hydro.core.arrays import Floats, Integers
from hydro.core.errors import InputError
from hydro.core.files import decode_leniently
from hydro.geometry.mesh import Mesh
from hydro.mesh_files.numbers import content_lines, cut_short, number_rows, unexpected
from hydro.mesh_files.polygons import triangulate

_CORNERS = {"triangle": [0, 1, 2, 2], "quad": [0, 1, 2, 3]}
# The sides of solid cells. Those between two cells come twice, and only the others are surface.
_SIDES = {
    "tetra": [[0, 2, 1, 1], [0, 1, 3, 3], [1, 2, 3, 3], [2, 0, 3, 3]],
    "hexahedron": [[0, 3, 2, 1], [4, 5, 6, 7], [0, 1, 5, 4], [1, 2, 6, 5], [2, 3, 7, 6], [3, 0, 4, 7]],
}


def read_obj(data: bytes) -> Mesh:
    """meshio fails on normals, textures and indices that count backwards."""
    vertices, faces = [], defaultdict(list)
    for number, line in content_lines(decode_leniently(data).replace("\\\n", " ")):
        key, *words = line.split() or [""]
        if key == "v":
            # A weight or a colour may follow; three decimal commas would also make six numbers.
            vertices.append((number, " ".join(words[:3])))
        elif key == "f":
            indices = [word.partition("/")[0] for word in words]
            if len(indices) < 3 or not all(re.fullmatch(r"-?[1-9][0-9]{0,9}", index) for index in indices):
                raise unexpected((number, line), "the numbers of three or more vertices, counted from 1")
            faces[len(indices)].append([i + len(vertices) if i < 0 else i - 1 for i in map(int, indices)])
    cells = [({3: "triangle", 4: "quad"}.get(size, "polygon"), faces[size]) for size in sorted(faces)]
    return _surface(number_rows(vertices, 3, "the x, y and z of a vertex"), cells)


def read_ply(data: bytes) -> Mesh:
    data = _plain(data)
    header, end, body = data.partition(b"end_header")
    if not end:  # meshio would wait for it for ever
        raise cut_short("the line 'end_header' of a PLY file is missing")
    counts = dict(re.findall(rb"element (\w+) (\d{1,18})", header))
    announced = sum(map(int, counts.values()))
    if announced > (body.strip().count(b"\n") + 1 if b"ascii" in header else len(body) // 4):
        raise cut_short(f"it announces {announced} vertices and faces, and holds fewer")
    # "vertex_index" is the name in the format's own description; meshio knows only the other.
    points, cells = _parsed("ply", re.sub(rb"vertex_index\b", b"vertex_indices", header) + end + body)
    if sum(len(nodes) for _, nodes in cells) < int(counts.get(b"face", 0)):
        raise cut_short(f"it announces {int(counts[b'face'])} faces, and holds fewer")
    return _surface(points, cells)


def read_gmsh(data: bytes) -> Mesh:
    data = _plain(data)
    if b"$MeshFormat" not in data:
        raise InputError("it has no line '$MeshFormat'; save it from Gmsh as MSH version 2 or 4.")
    if b"$EndElements" not in data:
        raise cut_short("the line '$EndElements' is missing")
    return _surface(*_parsed("gmsh", data))


def read_vtk(data: bytes) -> Mesh:
    if re.search(rb"DATASET\s+POLYDATA", data[:1000]):
        raise InputError("VTK POLYDATA cannot be read; save it as STL or PLY, or as an unstructured grid.")
    return _surface(*_parsed("vtk", _plain(data)))


def read_vtu(data: bytes) -> Mesh:
    if b"</VTKFile>" not in data:
        raise cut_short("the closing '</VTKFile>' is missing")
    return _surface(*_parsed("vtu", data))


def _plain(data: bytes) -> bytes:
    """A text file as UTF-8 with line feeds and no blank lines at its ends; a binary file as it is."""
    text = decode_leniently(data)
    return data if "\0" in text else text.strip().encode() + b"\n"


def _parsed(kind: str, data: bytes) -> Any:
    import meshio

    # meshio.read prints its errors and exits; the readers under it raise whatever they trip over.
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        copy = Path(folder, "mesh")
        copy.write_bytes(data)
        try:
            with contextlib.redirect_stderr(io.StringIO()):
                parsed = getattr(meshio, kind).read(str(copy))
        except Exception as error:
            cause = " ".join(str(error).split())[:100] or type(error).__name__
            raise InputError(
                f"it is cut short, damaged or no {kind.upper()} file ({cause}); export it again."
            ) from None
    return parsed.points, [(block.type, block.data) for block in parsed.cells]


def _surface(points: Any, blocks: Any) -> Mesh:
    vertices = np.asarray(points, dtype=float)
    cells = [(kind, np.asarray(nodes, dtype=np.int64)) for kind, nodes in blocks]
    cells = [(kind, nodes) for kind, nodes in cells if len(nodes) and not kind.startswith(("vertex", "line"))]
    if not cells:
        return Mesh()
    if vertices.ndim != 2 or vertices.shape[1] != 3 or not np.isfinite(vertices).all():
        raise InputError("its vertices are not three finite coordinates each; export a 3D mesh again.")
    for kind, nodes in cells:
        if kind not in (*_CORNERS, *_SIDES, "polygon"):
            raise InputError(f"it has cells of type '{kind}'; export the surface as first-order triangles.")
        if nodes.ndim != 2 or nodes.shape[1] < {"triangle": 3, "polygon": 3, "hexahedron": 8}.get(kind, 4):
            raise cut_short("a face has too few vertices")
        if nodes.min() < 0 or nodes.max() >= len(vertices):
            raise cut_short(f"a face uses a vertex that is not among the {len(vertices)} listed")
    sides = [nodes[:, _SIDES[kind]].reshape(-1, 4) for kind, nodes in cells if kind in _SIDES]
    if sides:
        return Mesh(vertices, _unshared(np.concatenate(sides)))
    return Mesh(vertices, np.concatenate([_faces(vertices, kind, nodes) for kind, nodes in cells]))


def _faces(vertices: Floats, kind: str, nodes: Integers) -> Integers:
    if kind in _CORNERS:
        return nodes[:, _CORNERS[kind]]
    return np.concatenate([triangulate(vertices, [polygon]) for polygon in nodes])[:, [0, 1, 2, 2]]


def _unshared(sides: Integers) -> Integers:
    keys = sides.copy()
    keys[sides[:, 2] == sides[:, 3], 3] = -1
    _, first, counts = np.unique(np.sort(keys, axis=1), axis=0, return_index=True, return_counts=True)
    return np.asarray(sides[first[counts == 1]])
