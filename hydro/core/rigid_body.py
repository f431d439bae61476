"""The six motions of a rigid body, and how they change with the reference point."""

import numpy as np
from numpy.typing import ArrayLike

from hydro.core.arrays import Floats, Inexact

DOFS = ("Surge", "Sway", "Heave", "Roll", "Pitch", "Yaw")
SURGE, SWAY, HEAVE, ROLL, PITCH, YAW = range(len(DOFS))
TRANSLATIONS, ROTATIONS = slice(SURGE, ROLL), slice(ROLL, YAW + 1)
RESTORED = slice(HEAVE, YAW)  # by buoyancy and weight
TILTS = slice(ROLL, YAW)
HORIZONTAL = [SURGE, SWAY, YAW]


def motion_transfer(offset: ArrayLike) -> Floats:
    """6×6 matrix that turns a small motion about a point P into the motion about P + `offset`."""
    transfer = np.eye(len(DOFS))
    x, y, z = np.asarray(offset, dtype=float)
    transfer[TRANSLATIONS, ROTATIONS] = [[0, z, -y], [-z, 0, x], [y, -x, 0]]
    return transfer


def rise_at(motion: Inexact, offsets: Floats) -> Inexact:
    """The vertical motion (..., point) at `offsets` (point, xy) from the centre of `motion` (..., mode)."""
    x, y = offsets[:, 0], offsets[:, 1]
    return np.asarray(motion[..., RESTORED] @ np.array([np.ones_like(x), y, -x]))


def turn_about_z(angle: float) -> Floats:
    """The matrix that turns a vector anticlockwise by `angle` (rad). Right angles are exact."""
    cos, sin = (0.0 if abs(value) < 1e-15 else value for value in (np.cos(angle), np.sin(angle)))
    return np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]])


def stiffness_of_lift(lift: float, arm: Floats) -> Floats:
    """Rigid stiffness of a constant upward force (N) at the body-fixed `arm` (m) from the reference point."""
    stiffness = np.zeros((len(DOFS), len(DOFS)))
    stiffness[ROLL, ROLL] = stiffness[PITCH, PITCH] = lift * arm[2]
    stiffness[TILTS, YAW] = -lift * arm[:2]
    return stiffness
