"""Where irregular frequencies begin, and so where a mesh needs its lid.

A lid removes the irregular frequencies. With flat panels it adds an error of its own, which between closely
spaced floats is several times that of the hull's panels.
"""

import numpy as np
from scipy.sparse.csgraph import connected_components

from hydro.case.hulls.hull import Hull
from hydro.coefficients.setup import Setup
from hydro.geometry.pose import Pose

# The lid takes over between these fractions of the lowest possible irregular frequency.
LID_FROM, BARE_UP_TO = 0.87, 0.92


def lowest_irregular_frequency(hull: Hull, pose: Pose, gravity: float, is_standing: bool = False) -> float:
    """A frequency (rad/s) below which the equations need no lid; inf for a hull under water.

    Irregular frequencies are the resonances of water imagined inside a float, with no potential on its
    walls. They fall as the float grows, so the box around it gives a bound: ω² = g·k·coth(k·draft) with
    k = π·√(1/length² + 1/breadth²). Floats whose boxes touch may be joined, and share one box.
    In a hull that stands on the bottom, no water passes through the floor, and coth becomes tanh.
    """
    floats = [pose.to_water(mesh.vertices) for mesh in hull.floats()]
    low = np.array([vertices.min(axis=0) for vertices in floats])
    high = np.array([vertices.max(axis=0) for vertices in floats])
    reaches = (low[:, None] <= high + 1e-6 * (high - low).max()).all(axis=2)
    count, group = connected_components(reaches & reaches.T)
    bounds = [np.inf]
    for members in np.arange(count)[:, None] == group:
        start, end = low[members].min(axis=0), high[members].max(axis=0)
        if start[2] < 0 and end[2] > 1e-3 * start[2]:
            k = np.pi * np.hypot(*(1 / (end - start)[:2]))
            of_draft = np.tanh(-k * start[2])
            if not is_standing:
                of_draft = 1 / of_draft
            bounds.append(np.sqrt(gravity * k * of_draft))
    return float(min(bounds))


def lid_needed_from(setup: Setup) -> float:
    """The lowest irregular frequency (rad/s) that any of the bodies can have."""
    gravity, bodies = setup.domain.water.gravity, setup.assembly.bodies
    return min(
        lowest_irregular_frequency(bodies[first].hull, bodies[first].pose, gravity, bodies[first].is_standing)
        for first in set(setup.assembly.first_equal_bodies)
    )
