"""Writing meshes for other programs."""

from pathlib import Path

import numpy as np

from hydro.core.arguments import as_instance, as_number, as_path
from hydro.core.errors import InputError
from hydro.core.files import PathLike, atomic_write, check_writable, write_text
from hydro.core.progress import muted
from hydro.geometry.mesh import Mesh
from hydro.geometry.panels import Panels

# meshio's name for each format, and its options. Text STL keeps all digits; binary has only seven.
_MESHIO: dict[str, tuple[str, dict[str, bool]]] = {
    ".stl": ("stl", {"binary": False}),
    ".obj": ("obj", {}),
    ".ply": ("ply", {}),
    ".msh": ("gmsh22", {}),
    ".vtk": ("vtk42", {}),
    ".vtu": ("vtu", {}),
}


def check_mesh_path(path: PathLike) -> Path:
    """Refuse a file that `write_mesh` could not write. Call it before long work."""
    if Path(path).suffix.lower() not in (".gdf", *_MESHIO):
        raise InputError(f"{path}: the suffix names the format; use one of .gdf, {', '.join(_MESHIO)}.")
    return check_writable(path)


def write_mesh(mesh: Mesh | Panels, path: PathLike, *, gravity: float = 9.81) -> None:
    """Write a mesh to a file, in metres and in the format that the suffix names.

    Parameters
    ----------
    mesh : Mesh or Panels
        A surface, or the result of `panel_mesh`. Of that, only the wetted hull is written, and not the lid.
    path : str or path
        The file, which is replaced if it exists: ``.gdf``, ``.stl``, ``.obj``, ``.ply``, ``.msh``, ``.vtk``
        or ``.vtu``. A GDF file keeps the symmetry planes x = 0 and y = 0 as its flags ISX and ISY. Every
        other file holds the whole hull.
    gravity : float
        The acceleration of gravity (m/s²) that a GDF file states.

    Raises
    ------
    InputError
        If the suffix is none of these, or the file cannot be written.
    """
    mesh = as_instance(
        mesh, Mesh | Panels, "write_mesh: mesh", "a hydro.Mesh, or the result of hydro.panel_mesh"
    )
    path = as_path(path, "write_mesh: path")
    gravity = as_number(gravity, "write_mesh: gravity")

    path = check_mesh_path(path)
    panels = mesh if isinstance(mesh, Panels) else Panels(mesh)
    if path.suffix.lower() == ".gdf":
        write_text(path, _gdf(panels.unfolded(x=panels.mirror_x != 0, y=panels.mirror_y != 0), gravity))
    else:
        _write_through_meshio(panels.unfolded().hull, path)


def _gdf(panels: Panels, gravity: float) -> str:
    header = [
        "Low-order panels written by hydro, in metres",
        f"1.0 {gravity!r}  ULEN GRAV",
        f"{int(panels.mirror_x is not None)} {int(panels.mirror_y is not None)}  ISX ISY",
        str(len(panels.hull)),
    ]
    corners = [f"{x:17.10f} {y:17.10f} {z:17.10f}" for x, y, z in panels.hull.corners.reshape(-1, 3) + 0.0]
    return "\n".join([*header, *corners, ""])


def _write_through_meshio(mesh: Mesh, path: Path) -> None:
    import meshio

    name, options = _MESHIO[path.suffix.lower()]
    points, index = np.unique(mesh.corners.reshape(-1, 3).round(12) + 0.0, axis=0, return_inverse=True)
    faces = index.reshape(-1, 4)
    is_triangle = faces[:, 2] == faces[:, 3]
    cells = [("triangle", faces[is_triangle, :3]), ("quad", faces[~is_triangle])]
    if name == "stl":
        cells = [("triangle", Mesh(points, faces).triangle_faces)]
    surface = meshio.Mesh(points, [(kind, nodes.astype(np.int32)) for kind, nodes in cells if len(nodes)])
    with atomic_write(path) as scratch, muted():  # it talks of Gmsh tags
        meshio.write(scratch, surface, file_format=name, **options)
