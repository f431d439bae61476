"""The six motions of a rigid body, and how they change with the reference point."""

import numpy as np
from numpy.typing import ArrayLike

from hydro.core.arrays import Floats, Inexact

DOFS = ("Surge", "Sway", "Heave", "Roll", "Pitch", "Yaw")
SURGE, SWAY, HEAVE, ROLL, PITCH, YAW = range(len(DOFS))
TRANSLATIONS, ROTATIONS = slice(SURGE, ROLL), slice(ROLL, YAW + 1)
RESTORED = slice(HEAVE, YAW)  # by buoyancy and weight
TILTS = slice(ROLL, YAW)


def motion_transfer(offset: ArrayLike) -> Floats:
    """6×6 matrix that turns a small motion about a point P into the motion about P + `offset`."""
    transfer = np.eye(len(DOFS))
    transfer[TRANSLATIONS, ROTATIONS] = np.cross(np.eye(3), np.asarray(offset, dtype=float)).T
    return transfer


def rise_at(motion: Inexact, offsets: Floats) -> Inexact:
    """The vertical motion (..., point) at `offsets` (point, xy) from the centre of `motion` (..., mode)."""
    x, y = offsets[:, 0], offsets[:, 1]
    return np.asarray(motion[..., RESTORED] @ np.array([np.ones_like(x), y, -x]))
