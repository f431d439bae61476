"""Equal tubes side by side."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from hydro.arrays import Floats
from hydro.errors import InputError
from hydro.geometry.hull import Hull
from hydro.geometry.mesh import Mesh, grid, join
from hydro.geometry.panels import Panels
from hydro.geometry.pose import Pose
from hydro.table import Count, Length, NonNegative, TableError


def _sheet(x: Floats | float, y: Floats | float, z: Floats | float) -> Mesh:
    return grid(np.stack(np.broadcast_arrays(x, y, z), axis=-1))


class Tubes(Hull):
    type: Literal["tubes"] = "tubes"
    count: Annotated[Count, Field(le=50)]
    radius: Length
    length: Length
    span: NonNegative = 0.0

    @model_validator(mode="after")
    def _check_gaps(self) -> Self:
        if self.count > 1 and self.span <= 2 * self.radius * (self.count - 1):
            raise TableError([("span", "the tubes overlap or touch; widen the span.")])
        return self

    @property
    def axes(self) -> Floats:
        """The y (m) of each tube's axis, rising."""
        return (np.arange(self.count) - (self.count - 1) / 2) * self.span / max(self.count - 1, 1)

    def floats(self) -> tuple[Mesh, ...]:
        n = 192
        angle = np.linspace(0, 2 * np.pi, n + 1)
        r = np.array([[0], [1], [1], [0]]) * self.radius * np.sqrt(2 * np.pi / n / np.sin(2 * np.pi / n))
        x = np.array([[1], [1], [-1], [-1]]) * self.length / 2
        return tuple(_sheet(x, y + r * np.sin(angle), self.radius - r * np.cos(angle)) for y in self.axes)

    def panels(self, pose: Pose, resolution: int, wavelength: float) -> Panels:
        if abs(pose.heel) + abs(pose.trim) > 1e-9:
            raise InputError("Only upright tubes can be panelled.")
        hull, lid = [], []
        wet = np.arccos(1 - pose.sinkage / self.radius)
        x = np.sin(np.linspace(0, np.pi / 2, 3 * resolution + 1))[:, None] * self.length / 2
        inward = np.sin(np.linspace(np.pi / 2, 0, resolution + 1))[:, None]
        for axis in self.axes[self.axes >= 0]:
            halves = 2 if axis > 0 else 1
            angle = np.linspace(wet, wet * (1 - halves), 2 * halves * resolution + 1)
            y, z = self.radius * np.sin(angle), self.radius * (1 - np.cos(angle)) - pose.sinkage
            hull += [_sheet(x, axis + y, z), _sheet(x[-1], axis + inward * y, inward * z)]
            across = np.linspace(y[0], y[-1], halves * ((resolution + 1) // 2) + 1)
            lid.append(_sheet(np.linspace(0, x[-1], 3 * resolution + 1), axis + across, 0.0))
        return Panels(join(hull), join(lid), mirror_x=0.0, mirror_y=0.0)
