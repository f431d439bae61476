"""The volume of a solid below a plane, and its moment.

The statics integrate the same in NumPy, at a cost per call that a hundred thousand calls cannot bear.
"""

import numpy as np

from hydro.core.arrays import Floats
from hydro.core.compiled import compiled


@compiled()
def wet_volume(triangles: Floats, up: Floats, level: float) -> tuple[float, Floats]:
    """Volume and first moment of the part of a closed solid where `up`·point < `level`."""
    # Tetrahedra from an apex in the plane, so that the cut itself adds none.
    apex = up * (level / (up[0] ** 2 + up[1] ** 2 + up[2] ** 2))
    heights, wet = np.empty(3), np.empty((4, 3))
    volume, moment = 0.0, np.zeros(3)
    for t in range(len(triangles)):
        for i in range(3):
            heights[i] = (
                up[0] * triangles[t, i, 0] + up[1] * triangles[t, i, 1] + up[2] * triangles[t, i, 2] - level
            )
        count = 0
        for i in range(3):
            j = (i + 1) % 3
            if heights[i] < 0:
                for k in range(3):
                    wet[count, k] = triangles[t, i, k] - apex[k]
                count += 1
            if (heights[i] < 0) != (heights[j] < 0):
                part = heights[i] / (heights[i] - heights[j])
                for k in range(3):
                    wet[count, k] = (1 - part) * triangles[t, i, k] + part * triangles[t, j, k] - apex[k]
                count += 1
        for i in range(1, count - 1):
            piece = (
                wet[0, 0] * (wet[i, 1] * wet[i + 1, 2] - wet[i, 2] * wet[i + 1, 1])
                + wet[0, 1] * (wet[i, 2] * wet[i + 1, 0] - wet[i, 0] * wet[i + 1, 2])
                + wet[0, 2] * (wet[i, 0] * wet[i + 1, 1] - wet[i, 1] * wet[i + 1, 0])
            ) / 6
            volume += piece
            for k in range(3):
                moment[k] += piece * (wet[0, k] + wet[i, k] + wet[i + 1, k]) / 4
    return volume, moment + volume * apex


@compiled()
def liquid_moment(triangles: Floats, up: Floats, volume: float) -> Floats:
    """First moment of a liquid's `volume` in a closed tank, with its surface square to the unit `up`."""
    high = np.sqrt(3.0) * np.abs(triangles).max()
    low = -high
    for _ in range(46):
        level = (low + high) / 2
        filled, moment = wet_volume(triangles, up, level)
        low, high = (level, high) if filled < volume else (low, level)
    return moment
