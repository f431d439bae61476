"""A hull that is fixed or tethered at a given draft."""

import math
from collections.abc import Sequence

import numpy as np

from hydro.case.environment import Water
from hydro.case.hulls.hull import Hull
from hydro.case.loading import Loading
from hydro.case.motions import Mooring
from hydro.case.support import Support
from hydro.core.errors import InputError, warn
from hydro.core.rigid_body import HEAVE
from hydro.geometry.mesh import Mesh
from hydro.mechanics.loads import PointForce
from hydro.statics.afloat import at_waterline, buoyant_solid, loaded_condition
from hydro.statics.condition import State

_SAME_DEPTH = 1e-5  # the rounding of a mesh file's numbers
_BALANCED = 5e-4  # of the hull's size: a lever that is taken for none


def stands(draft: float, water: Water) -> bool:
    return math.isclose(draft, water.depth, rel_tol=_SAME_DEPTH)


def evident_support(
    hull: Hull, floats: Sequence[Mesh], loading: Loading | None, mooring: Mooring | None, water: Water
) -> Support | None:
    """The support of a mesh file whose waterline cannot be meant in any other way."""
    if (waterline := hull.given_waterline) is None:
        return None
    if loading is None:
        return Support(type="fixed") if stands(waterline - _keel(floats), water) else None
    if mooring is None or not hull.has_topsides:
        return None
    wet = buoyant_solid(floats).immersed(np.eye(3), waterline)
    is_taut = mooring.stiffness[HEAVE][HEAVE] > water.density * water.gravity * wet.waterplane_area
    if not is_taut or loading.totals().mass > 0.99 * water.density * wet.volume:
        return None
    warn(
        "The hull is lighter than the water that it displaces at hull.waterline, and its mooring is stiff in "
        'heave. So it is taken as tethered there. Add [support] with type = "tethered" to confirm that.'
    )
    return Support(type="tethered")


def held_in_place(
    hull: Hull, floats: Sequence[Mesh], loading: Loading | None, water: Water, draft: float | None, key: str
) -> tuple[Hull, State]:
    """Upright, at the `draft` or else at the hull's own waterline. key: of the case, that gives the draft."""
    keel = _keel(floats)
    draft = draft or (hull.given_waterline or 0.0) - keel
    if is_standing := stands(draft, water):
        draft = water.depth
    if draft > water.depth:
        raise InputError(
            f"{key}: the keel is {draft:.6g} m under water, which is below the bottom at "
            f"{water.depth:g} m. For a hull that stands on the bottom, make it equal to water.depth."
        )
    hull = hull.held_at(keel + draft, is_standing=is_standing)
    solid = buoyant_solid(hull.floats() if hull.source_path else floats)
    loaded = None if loading is None else loaded_condition(loading, solid, water)
    return hull, at_waterline(hull, solid, water, loaded, keel + draft)


def tether_of(state: State, point: tuple[float, ...] | None) -> PointForce:
    """The vertical force that keeps the hull at its draft. Refuses one that leaves it a moment to tilt by."""
    condition, water, wet = state.condition, state.condition.water, state.immersion
    low, high = condition.hull.points.min(axis=0), condition.hull.points.max(axis=0)
    if stands(condition.draft(state), water):
        raise InputError(
            'support.type: the hull stands on the bottom, so no tether can hold it; set it to "fixed". For a '
            "flap, list it in [[bodies]] with a `draft` and a hinge."
        )
    buoyancy = water.density * water.gravity * wet.volume
    pretension = buoyancy - condition.weight
    moment = buoyancy * wet.centroid[:2] - condition.weight * state.center_of_gravity[:2]
    allowed = _BALANCED * condition.hull.size * buoyancy
    is_pulled = abs(pretension) * condition.hull.size > allowed
    balancing = moment / pretension if is_pulled else wet.centroid[:2]
    height = low[2] if pretension > 0 else high[2]  # it pulls down on the keel, or up on the top
    place = np.array(point or [*np.clip(balancing, low[:2], high[:2]), height])
    if np.abs(moment - pretension * place[:2]).max() > allowed:
        x, y = balancing.round(6) + 0.0
        advice = f"A tether at x = {x:.5g} m, y = {y:.5g} m would balance it. " if is_pulled else ""
        raise InputError(
            f"support.point: weight, buoyancy and tether do not balance, so the hull would heel or trim. "
            f"{advice}Move the centre of gravity, or that point."
        )
    return PointForce.weight(pretension, place)


def _keel(floats: Sequence[Mesh]) -> float:
    return min(float(mesh.vertices[:, 2].min()) for mesh in floats)
