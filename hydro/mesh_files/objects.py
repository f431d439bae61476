"""The faces of a mesh that is in memory as an object of Capytaine or meshio. Neither is imported here."""

import hashlib
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from hydro.core.errors import InputError
from hydro.geometry.mesh import Mesh, join
from hydro.mesh_files.cells import cell_mesh
from hydro.mesh_files.foreign import BODY_CLASS, MESH_CLASSES, is_of_class
from hydro.mesh_files.read import usable

_DIGEST = "sha256:"


@dataclass(frozen=True)
class MeshCopy:
    """The faces as they were when the object was given, and the library that it came from."""

    faces: Mesh = field(compare=False, repr=False)
    digest: str
    library: str


def library_of(value: object) -> str | None:
    if isinstance(value, MeshCopy):
        return value.library
    return next((library for name, library in MESH_CLASSES.items() if is_of_class(value, name)), None)


def copied(value: Any) -> MeshCopy:
    if isinstance(value, MeshCopy):
        return value
    if is_of_class(value, BODY_CLASS):
        raise InputError("is a Capytaine body; give its `mesh`, and its mass as the loading.")
    if isinstance(value, str) and value.startswith(_DIGEST):
        raise InputError(
            "is only the checksum that stored results keep of a mesh; give the mesh itself again."
        )
    if (library := library_of(value)) is None:
        raise InputError(
            f"is a {type(value).__name__}; give a mesh of Capytaine or meshio, or else a file as `path`."
        )
    if library == "meshio":
        faces = cell_mesh(np.array(value.points), [(block.type, block.data) for block in value.cells])
    else:
        faces = capytaine_faces(value)
    corners = (usable(faces).corners + 0.0).astype("<f8")
    return MeshCopy(faces, _DIGEST + hashlib.sha256(corners.tobytes()).hexdigest(), library)


def capytaine_faces(mesh: Any) -> Mesh:
    """Gather all the faces in Capytaine's order. A symmetric mesh's own `faces` lack their offsets."""
    if hasattr(mesh, "other_half"):  # far quicker than `merged`
        return join([capytaine_faces(mesh.half), capytaine_faces(mesh.other_half)])
    whole = mesh.merged()
    return Mesh(np.array(whole.vertices, dtype=float), np.array(whole.faces, dtype=np.int64).reshape(-1, 4))
