"""A body that the water does not touch, such as a gangway or a crane."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from hydro.case.bodies import Body
from hydro.case.environment import Water
from hydro.case.loading import Totals
from hydro.core.arrays import Floats, Records
from hydro.core.errors import InputError
from hydro.core.rigid_body import DOFS
from hydro.geometry.pose import Placement, Pose
from hydro.mechanics.loads import PointForce
from hydro.mechanics.system import Force
from hydro.statics.body import GIVE_INERTIA, central_inertia
from hydro.statics.condition import place_of, pose_of
from hydro.statics.equilibrium import Member

_LEAST_SIZE = 1.0  # m. A dry body has no shape, so its size only scales the search for its rest


@dataclass(frozen=True, eq=False)
class DryBody:
    """Its own axes start on the still water surface, as it is assembled. SI units."""

    given: Body
    totals: Totals
    gravity: float
    pose: Pose
    placement: Placement

    @property
    def name(self) -> str:
        return self.given.name

    @cached_property
    def place(self) -> Records:
        return place_of(self.pose, self.placement, self.totals.center_of_gravity)

    @property
    def forces(self) -> tuple[Force, ...]:
        return (PointForce.weight(self.totals.mass * self.gravity, self.totals.center_of_gravity),)

    @property
    def size(self) -> float:
        """The length of a rod that has its inertia."""
        inertia = 0.0 if self.totals.inertia is None else float(np.trace(self.totals.inertia))
        return max(math.sqrt(6 * inertia / self.totals.mass), _LEAST_SIZE)

    @property
    def inertia(self) -> Floats:
        """6×6, about its centre of gravity."""
        assert self.totals.inertia is not None
        return central_inertia(self.totals.mass, self.totals.inertia, self.pose.rotation)

    def require_inertia(self) -> None:
        if self.totals.inertia is None:
            raise InputError(f"loading: motions need the inertia; {GIVE_INERTIA}.")

    def member(self) -> Member:
        return Member(
            name=self.name,
            place=self.place,
            forces=self.forces,
            size=self.size,
            weight=self.totals.mass * self.gravity,
            floats=False,
            is_carried=True,
            moves=np.ones(len(DOFS), dtype=bool),
            tested=np.array([dof.lower() not in self.given.held for dof in DOFS]),
            mooring=self.given.mooring,
        )

    def moved_to(self, place: np.void) -> "DryBody":
        pose, placement = pose_of(place, 0.0)
        if place["position"][2] < 0:
            raise InputError(
                f"body {self.name!r}: it has no hull, so it must stay dry, but its centre of gravity comes "
                f"to rest {-place['position'][2]:.3g} m under water. Hold it up with its joints, or give it "
                "a hull."
            )
        return replace(self, pose=pose, placement=placement)


def dry_body(given: Body, water: Water) -> DryBody:
    assert given.loading is not None
    placement = Placement(*given.position, math.radians(given.heading_deg))
    return DryBody(given, given.loading.totals(), water.gravity, Pose(0.0), placement)
