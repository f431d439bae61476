"""The hull afloat, as the solver and the dataset need it."""

from dataclasses import dataclass

import numpy as np

from hydro.arrays import Floats
from hydro.case.case import Case
from hydro.errors import warn
from hydro.geometry.pose import Pose
from hydro.rigid_body import motion_transfer
from hydro.statics.afloat import axes_hint, launch
from hydro.statics.condition import Condition, State
from hydro.statics.equilibrium import has_capsized


@dataclass(frozen=True, eq=False)
class Body:
    """A hull at its floating position. SI units, water axes.

    draft: depth of the lowest point.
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


def floating_body(case: Case) -> Body:
    """Float the case. One that sinks, lies aground or touches a wall of its sump raises `InputError`."""
    condition, state = launch(case)
    if case.loading is None:
        warn("There is no [loading], so the stiffness takes the centre of gravity to lie in the waterplane.")
    elif has_capsized(state.pose):
        warn(f"The pontoon capsizes in still water; the results are for it capsized.{axes_hint(case)}")
    reference = np.array(case.solver.reference_point)
    return Body(
        pose=state.pose,
        mass=condition.mass,
        volume=state.immersion.volume,
        draft=condition.draft(state),
        center_of_gravity=state.center_of_gravity,
        center_of_buoyancy=state.immersion.centroid,
        stiffness=stiffness_matrix(condition, state, reference),
        inertia=_inertia_matrix(case, state, reference),
    )


def stiffness_matrix(condition: Condition, state: State, reference: Floats) -> Floats:
    """Waterplane, buoyancy and weight terms, less the free surfaces, about `reference` (water axes)."""
    immersion, specific_weight = state.immersion, condition.water.density * condition.water.gravity
    heave = motion_transfer(immersion.waterplane_center - reference)[2]
    stiffness = specific_weight * immersion.waterplane_area * np.outer(heave, heave)
    couple = specific_weight * immersion.volume * (immersion.centroid - reference)
    couple -= condition.weight * (state.center_of_gravity - reference)
    stiffness[3:5, 3:5] += specific_weight * immersion.waterplane_inertia + couple[2] * np.eye(2)
    stiffness[3:5, 3:5] -= condition.weight * state.free_surface
    stiffness[3:5, 5] = -couple[:2]
    return np.where(np.abs(stiffness) < 1e-12 * np.abs(stiffness).max(), 0.0, stiffness)


def _inertia_matrix(case: Case, state: State, reference: Floats) -> Floats | None:
    if case.loading is None or (totals := case.loading.totals()).inertia is None:
        return None
    rotation = state.immersion.rotation
    central = totals.mass * np.eye(6)
    central[3:, 3:] = rotation @ totals.inertia @ rotation.T
    transfer = motion_transfer(state.center_of_gravity - reference)
    return transfer.T @ central @ transfer
