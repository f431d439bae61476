"""The six modes of a rigid body, and how they change with the reference point."""

import numpy as np
from numpy.typing import ArrayLike

from hydro.arrays import Floats

DOFS = ("Surge", "Sway", "Heave", "Roll", "Pitch", "Yaw")


def motion_transfer(offset: ArrayLike) -> Floats:
    """6×6 matrix that turns a small motion about a point P into the motion about P + `offset`."""
    transfer = np.eye(6)
    transfer[:3, 3:] = np.cross(np.eye(3), np.asarray(offset, dtype=float)).T
    return transfer
