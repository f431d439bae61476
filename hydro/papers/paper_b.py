"""Paper B: the added masses, as published.

Cherdantsev and Cherdantsev, Vestnik KuzGTU 2014, no. 5. Numbers in brackets are its equations.
"""

import numpy as np

from hydro.core.arrays import Floats
from hydro.geometry.clipping import clip
from hydro.geometry.mesh import join
from hydro.statics.body import FloatingBody


def added_mass(body: FloatingBody) -> Floats:
    """The diagonal 6×6 matrix (38) about the centre of gravity, in kg and kg·m².

    It is the inertia of the displaced water: M22 = M33 = ρV by (34) and M44 = ρ∫(y² + z²)dV by (36).
    The paper ignores the tube ends (37), so that M11 = 0 and M55 = M66 = ρ∫x²dV.
    """
    x2, y2, z2 = _second_moments(body)
    return np.asarray(body.condition.water.density * np.diag([0, body.volume, body.volume, y2 + z2, x2, x2]))


def _second_moments(body: FloatingBody) -> Floats:
    """∫x²dV, ∫y²dV and ∫z²dV of the displaced water, from the centre of gravity."""
    wet = clip(join(body.floats_in_water), axis=2)
    corners = wet.triangles - body.center_of_gravity
    # Tetrahedra from an apex in the waterplane, so that the waterplane itself adds none.
    apex = np.array([0, 0, -body.center_of_gravity[2]])
    volumes = np.linalg.det(corners - apex) / 6
    squares = (corners**2).sum(axis=1) + apex**2 + (corners.sum(axis=1) + apex) ** 2
    return np.asarray(volumes @ squares / 20)
