"""The hull afloat, as the solver and the dataset need it."""

from dataclasses import dataclass

from hydro.arrays import Floats
from hydro.geometry.pose import Pose


@dataclass(frozen=True, eq=False)
class Body:
    """A hull at its floating position. SI units, water axes.

    stiffness: 6×6, buoyancy and weight, about the case's reference point; force is the row.
    inertia: 6×6 about the same point, or None if the loading gives no radii of gyration.
    """

    pose: Pose
    mass: float
    volume: float
    draft: float
    center_of_gravity: Floats
    center_of_buoyancy: Floats
    stiffness: Floats
    inertia: Floats | None
