"""From a file's unit and axes to hull axes."""

from typing import Literal

import numpy as np

from hydro.core.arrays import Floats
from hydro.core.errors import InputError
from hydro.geometry.immersion import Solid
from hydro.geometry.mesh import Mesh, join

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


def check_unit(unit: Unit, gravity: float | None) -> None:
    """Refuse a unit that a file's gravity contradicts. Programs write 9.81 whatever the unit is."""
    for name, metres in _METRES.items():
        if gravity and name not in ("m", unit) and abs(gravity * metres / 9.81 - 1) < 0.03:
            words = {"cm": "centimetres", "mm": "millimetres", "ft": "feet", "in": "inches"}[name]
            raise InputError(
                f'its GRAV of {gravity:g} says that it is in {words}, but hull.unit is "{unit}"; set '
                f'hull.unit = "{name}", or correct GRAV.'
            )


def axes_of(planes: str) -> list[int]:
    """The numbers of the axes that a text such as "xy" names."""
    return ["xy".index(name) for name in planes]


def with_mirror_images(mesh: Mesh, planes: str, advice: str) -> Mesh:
    """The whole hull, of the half or quarter on one side of the planes x = 0 and y = 0 that are named."""
    if not len(mesh):
        return mesh
    for axis in axes_of(planes):
        low, high = mesh.corners[..., axis].min(), mesh.corners[..., axis].max()
        if min(-low, high) > 1e-3 * (high - low):
            raise InputError(
                f"it is flagged as one half of a hull, but lies on both sides of {'xy'[axis]} = 0 (from "
                f"{low:g} to {high:g}); {advice}, or keep one half only."
            )
        mesh = join([mesh, mesh.mirrored(axis)])
    return mesh


def seems_y_up(closed: Mesh) -> bool:
    """Whether the shape suggests a hull on its side: few are alike above and below, yet unlike to port."""
    solid = Solid(closed.triangles)
    extent = np.ptp(solid.points, axis=0)
    sunk = solid.immersed(np.eye(3), solid.center[2] + extent[2])
    even_x, even_y, even_z = np.abs(sunk.to_hull(sunk.centroid) - solid.center) < 2e-3 * extent
    is_lowest = 1.2 * extent[1] < extent[[0, 2]].min()
    if even_y:
        return bool(is_lowest and even_z)
    return bool(even_z or (is_lowest and even_x))


def to_hull_axes(unit: Unit, up: Up) -> Floats:
    """The matrix that takes a point of the file to hull axes, in metres."""
    return np.asarray(_METRES[unit] * np.array(_ROTATIONS[up]), dtype=float)


def in_hull_axes(mesh: Mesh, unit: Unit, up: Up) -> Mesh:
    """The mesh in metres with z up. A size that no hull has is refused."""
    mesh = Mesh(mesh.vertices @ to_hull_axes(unit, up).T, mesh.faces)
    extent = np.ptp(mesh.corners, axis=(0, 1))
    if not _SMALLEST <= extent.max() < _LARGEST:
        likely = "mm" if extent.max() >= _LARGEST else "m"
        example = f', such as "{likely}"' if likely != unit else ""
        raise InputError(
            f'with unit = "{unit}" the hull measures {" × ".join(f"{side:.4g}" for side in extent)} m, '
            f"outside {_SMALLEST:g} to {_LARGEST:g} m; set hull.unit to the unit that the file "
            f"uses{example}."
        )
    return mesh
