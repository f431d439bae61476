"""The modes of motion that coefficients are for."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from hydro.core.arrays import Booleans, Floats
from hydro.core.errors import InputError
from hydro.core.rigid_body import DOFS, ROTATIONS, motion_transfer

RIGID = slice(0, len(DOFS))


@dataclass(frozen=True)
class Modes:
    """The six rigid modes by name, then any number of others, which no reference point changes.

    shapes: for each of the others, its displacement (..., xyz) at points (..., xyz) in water axes. Only a
        solver needs them; a dataset knows its modes by name alone.
    """

    names: tuple[str, ...] = DOFS
    shapes: Mapping[str, Callable[[Floats], Floats]] = field(default_factory=dict, compare=False)

    def __post_init__(self) -> None:
        if self.names[RIGID] != DOFS or len(set(self.keys)) < len(self.names):
            raise InputError(
                f"the modes are {', '.join(self.names)}; start with {', '.join(DOFS)} in this order, and "
                "name each mode once."
            )

    def __len__(self) -> int:
        return len(self.names)

    @property
    def keys(self) -> tuple[str, ...]:
        """The names as cases and results write them, in lower case."""
        return tuple(name.lower() for name in self.names)

    @property
    def is_rotation(self) -> Booleans:
        return np.isin(self.names, DOFS[ROTATIONS])

    def index(self, name: str) -> int:
        return self.keys.index(name.lower())

    def padded(self, rigid: Floats) -> Floats:
        """A matrix of the rigid modes, with zeros for the others."""
        return np.pad(rigid, (0, len(self) - len(DOFS)))

    def transfer(self, offset: ArrayLike) -> Floats:
        """The matrix that turns a small motion about a point P into the motion about P + `offset`."""
        transfer = np.eye(len(self))
        transfer[RIGID, RIGID] = motion_transfer(offset)
        return transfer

    def normal_velocities(self, points: Floats, normals: Floats, reference_point: Floats) -> Floats:
        """How fast a surface moves along its normals at unit speed of each mode, shape (..., mode)."""
        others = (self.shapes[name](points) for name in self.names[RIGID.stop :])
        moments = np.cross(points - reference_point, normals)
        return np.concatenate([normals, moments, *((s * normals).sum(-1, keepdims=True) for s in others)], -1)
