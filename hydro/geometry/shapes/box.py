"""A rectangular box."""

from typing import Literal

import numpy as np

from hydro.arrays import Floats
from hydro.errors import InputError
from hydro.geometry.hull import Hull
from hydro.geometry.mesh import Mesh, grid, join
from hydro.geometry.panels import Panels
from hydro.geometry.pose import Pose
from hydro.table import Length


def _sheet(x: Floats | float, y: Floats | float, z: Floats | float) -> Mesh:
    return grid(np.stack(np.meshgrid(x, y, z, indexing="ij"), axis=-1).squeeze())


class Box(Hull):
    type: Literal["box"] = "box"
    length: Length
    width: Length
    height: Length

    def floats(self) -> tuple[Mesh, ...]:
        x, y, z = np.array([-0.5, 0.5]) * self.length, np.array([-0.5, 0.5]) * self.width, np.array([0, self.height])
        half = [_sheet(x[1], y, z), _sheet(x, y[0], z), _sheet(x, y, z[1])]
        return (join([*half, half[0].mirrored(0), half[1].mirrored(1), half[2].mirrored(2, z[1] / 2)]),)

    def panels(self, pose: Pose, resolution: int, wavelength: float) -> Panels:
        if abs(pose.heel) + abs(pose.trim) > 1e-9:
            raise InputError("Only an upright box can be panelled.")
        def side(size: float, n: int) -> Floats:
            return np.sin(np.linspace(0, np.pi / 2, n + 1)) * size / 2
        x, y = side(self.length, 3 * resolution), side(self.width, 2 * resolution)
        z = -pose.sinkage * (1 + np.cos(np.linspace(0, np.pi, 2 * resolution + 1))) / 2
        hull = join([_sheet(x[-1], y, z), _sheet(x, y[-1], z).flipped(), _sheet(x, y, z[0]).flipped()])
        lid = _sheet(np.linspace(0, x[-1], 2 * resolution + 1), np.linspace(0, y[-1], resolution + 1), 0.0)
        return Panels(hull, lid.flipped(), mirror_x=0.0, mirror_y=0.0)
