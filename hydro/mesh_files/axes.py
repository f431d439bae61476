"""From a file's unit and axes to hull axes."""

from typing import Literal

import numpy as np

from hydro.core.errors import InputError
from hydro.geometry.mesh import Mesh

Unit = Literal["m", "cm", "mm", "ft", "in"]
Up = Literal["z", "y", "x", "-z", "-y", "-x"]

_METRES = {"m": 1.0, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "in": 0.0254}
# Rows: hull x, y and z in the file's axes. Each is a rotation, so no hull becomes its mirror image.
_ROTATIONS = {
    "z": [[1, 0, 0], [0, 1, 0], [0, 0, 1]],
    "-z": [[1, 0, 0], [0, -1, 0], [0, 0, -1]],
    "y": [[1, 0, 0], [0, 0, -1], [0, 1, 0]],
    "-y": [[1, 0, 0], [0, 0, 1], [0, -1, 0]],
    "x": [[0, 0, -1], [0, 1, 0], [1, 0, 0]],
    "-x": [[0, 0, 1], [0, 1, 0], [-1, 0, 0]],
}
# From a small tank model to twice the longest ship (m).
_SMALLEST, _LARGEST = 0.02, 1000.0


def in_hull_axes(mesh: Mesh, unit: Unit, up: Up) -> Mesh:
    """The mesh in metres with z up. A size that no hull has is refused."""
    mesh = Mesh(mesh.vertices @ np.transpose(_ROTATIONS[up]) * _METRES[unit], mesh.faces)
    extent = np.ptp(mesh.corners, axis=(0, 1))
    if not _SMALLEST <= extent.max() < _LARGEST:
        likely = "mm" if extent.max() >= _LARGEST else "m"
        example = f', such as "{likely}"' if likely != unit else ""
        raise InputError(
            f'with unit = "{unit}" the hull measures {" × ".join(f"{side:.4g}" for side in extent)} m, '
            f"outside {_SMALLEST:g} to {_LARGEST:g} m; set hull.unit to the file's own{example}."
        )
    return mesh
