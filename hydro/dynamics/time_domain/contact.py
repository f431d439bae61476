"""When a simulated hull first meets the bottom or a wall, neither of which stops it."""

import numpy as np
from scipy.spatial import ConvexHull
from scipy.spatial.transform import Rotation

from hydro.case.case import Case
from hydro.dynamics.time_domain.cummins import Run
from hydro.dynamics.time_domain.restoring import Restoring

_BATCH = 500


def first_contact(case: Case, restoring: Restoring, run: Run) -> tuple[str, float] | None:
    """What the hull touches first, and at what time (s)."""
    if np.isinf(case.water.depth):
        return None
    points = np.concatenate(restoring.floats).reshape(-1, 3)
    corners = points[ConvexHull(points).vertices]
    for first in range(0, len(run.time), _BATCH):
        motion = run.motion[first : first + _BATCH]
        rotations = Rotation.from_euler("xyz", motion[:, 3:]).as_matrix()
        placed = corners @ rotations.transpose(0, 2, 1) + (restoring.center + motion[:, :3])[:, None]
        aground = placed[..., 2].min(axis=1) <= -case.water.depth
        touching = aground.copy()
        if sump := case.sump:
            in_basin = placed @ Rotation.from_euler("z", sump.angle_deg, degrees=True).as_matrix().T
            reach = np.abs(in_basin[..., :2] + sump.position).max(axis=1)
            touching |= (2 * reach >= (sump.length, sump.width)).any(axis=1)
        if touching.any():
            index = int(touching.argmax())
            return "the bottom" if aground[index] else "a wall", float(run.time[first + index])
    return None
