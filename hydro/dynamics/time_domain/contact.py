"""When a simulated hull first meets the bottom or a wall, neither of which stops it."""

import numpy as np
from scipy.spatial import ConvexHull
from scipy.spatial.transform import Rotation

from hydro.case.domain import Domain
from hydro.core.rigid_body import ROTATIONS, TRANSLATIONS
from hydro.dynamics.time_domain.cummins import Run
from hydro.dynamics.time_domain.restoring import Restoring

_BATCH = 500


def first_contact(domain: Domain, restoring: Restoring, run: Run) -> tuple[str, float] | None:
    """What the hull touches first, and at what time (s)."""
    if np.isinf(domain.water.depth):
        return None
    points = restoring.hull.skin.points
    corners = points[ConvexHull(points).vertices]
    for first in range(0, len(run.time), _BATCH):
        motion = run.motion[first : first + _BATCH]
        rotations = Rotation.from_euler("xyz", motion[:, ROTATIONS]).as_matrix()
        placed = (
            corners @ rotations.transpose(0, 2, 1) + (restoring.center + motion[:, TRANSLATIONS])[:, None]
        )
        aground = placed[..., 2].min(axis=1) <= -domain.water.depth
        touching = aground | (domain.wall_clearance(placed) <= 0).any(axis=(1, 2))
        if touching.any():
            index = int(touching.argmax())
            return "the bottom" if aground[index] else "a wall", float(run.time[first + index])
    return None
