"""A hull put in the water, or refused with the reason why it cannot float there."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from hydro.case.domain import Domain
from hydro.case.environment import Water
from hydro.case.hulls.hull import Hull
from hydro.case.loading import Loading
from hydro.core.arrays import Floats
from hydro.core.errors import InputError, warn
from hydro.core.rigid_body import HEAVE, TILTS
from hydro.geometry.immersion import Solid
from hydro.geometry.mesh import Mesh, join
from hydro.geometry.pose import Pose
from hydro.statics.condition import Condition, State, liquid_in
from hydro.statics.equilibrium import come_to_rest

_MASS_TOLERANCE = 0.002  # between a mass and what a faceted mesh displaces
_WRONG_MASS = 0.05  # a larger mismatch cannot come from the facets, and is refused


class AgroundError(InputError):
    """The hull needs more water than the level bottom leaves it."""


def solve_equilibrium(
    hull: Hull, floats: Sequence[Mesh], loading: Loading | None, water: Water, stays_upright: bool = False
) -> State:
    """The hull by itself at rest, or else upright, if it has yet to settle with what is tied to it.

    Without a loading the hull lies at its given waterline, and weighs what it displaces; the centre of
    gravity is put in the waterplane above the centre of buoyancy.
    """
    solid = buoyant_solid(floats)
    waterline = hull.given_waterline
    loaded = None if loading is None else loaded_condition(loading, solid, water)
    if waterline is not None and is_kept_level(hull, loaded):
        return at_waterline(hull, solid, water, loaded, waterline)
    assert loaded is not None
    if not hull.has_volume:
        raise InputError(
            "hull: plates alone do not float. Hold them with [support] and its draft, or give the body a "
            "`draft` and a joint."
        )
    _check_buoyancy(hull, loaded)
    if stays_upright:
        return loaded.afloat(np.eye(3))
    return come_to_rest(loaded)


def check_level(hull: Hull, state: State, tied: Floats) -> None:
    """Check how a loaded hull floats. tied: the force and the moment about G of its lines and forces."""
    if is_kept_level(hull, replace(state.condition, pull=0.0)):
        _check_balance(hull, state, tied)
    else:
        check_rim(hull, state.condition.hull, state)
        _compare_with_waterline(hull.given_waterline, state.condition, state)


def buoyant_solid(floats: Sequence[Mesh]) -> Solid:
    return _joined(tuple(floats))


@lru_cache(maxsize=2)  # all loadings of a hull share it
def _joined(floats: tuple[Mesh, ...]) -> Solid:
    return Solid(join(floats).triangles)


def require_topsides(hull: Hull, what: str) -> None:
    if not hull.has_topsides:
        raise InputError(
            f"hull: {what} needs the topsides (the hull above the water), and this hull has only its wetted "
            "part; give a mesh that is closed up to the deck. Initial stability and coefficients need only "
            "hull.waterline."
        )


def axes_hint(hull: Hull) -> str:
    """A sentence on the slips that a mesh file invites, or nothing for a generated hull."""
    hint = ' Check hull.unit and hull.up too: CAD files are often in "mm", with "y" up.'
    return hint if hull.source_path and "up" in type(hull).model_fields else ""


def is_kept_level(hull: Hull, loaded: Condition | None) -> bool:
    """Whether the given waterline must decide, because the loading cannot."""
    if (waterline := hull.given_waterline) is None:
        return False
    if loaded is None or not hull.has_topsides:
        return True
    is_neutral = abs(loaded.mass / (loaded.hull.volume * loaded.water.density) - 1) <= _MASS_TOLERANCE
    return is_neutral and waterline >= loaded.hull.points[:, 2].max()


def loaded_condition(loading: Loading, solid: Solid, water: Water) -> Condition:
    totals = loading.totals()
    liquids = tuple(liquid_in(tank, water) for tank in loading.tanks if 0 < tank.fill < 1)
    return Condition(solid, water, totals.mass, totals.center_of_gravity, liquids)


def _check_buoyancy(hull: Hull, condition: Condition) -> None:
    mass = condition.mass
    capacity = condition.hull.volume * condition.water.density
    advice = f"Reduce the mass, or enlarge the hull.{axes_hint(hull)}"
    if condition.sinks:
        require_topsides(hull, f"floating {mass:.6g} kg, when the mesh displaces under {capacity:.4g} kg,")
    if mass > capacity * (1 + 1e-9):
        raise InputError(
            f"loading: the pontoon sinks. Its mass of {mass:.6g} kg is {mass - capacity:.6g} kg more than "
            f"the {capacity:.6g} kg that the hull displaces when fully submerged. {advice}"
        )
    if condition.sinks:
        raise InputError(
            f"loading: at {mass:.6g} kg the hull is fully submerged, with no reserve of buoyancy, and the "
            f"smallest extra load sinks it. {advice}"
        )
    if mass < 0.005 * capacity:
        message = (
            f"loading: {mass:.6g} kg wets only {mass / capacity:.2g} of a hull {condition.hull.size:.4g} m "
            f"across, which leaves almost no draft. Give the mass in kg and lengths in m.{axes_hint(hull)}"
        )
        if mass < 1e-4 * capacity:
            raise InputError(message)
        warn(message)


def check_rim(hull: Hull, solid: Solid, state: State) -> None:
    rim = solid.points[solid.points[:, 2] >= solid.points[:, 2].max() - 1e-9 * solid.size]
    if state.immersion.to_water(rim)[:, 2].min() < 0:
        require_topsides(hull, "this loading heels or trims the hull's upper edge under water, which")


def _compare_with_waterline(waterline: float | None, condition: Condition, state: State) -> None:
    pose = state.pose
    if waterline is None:
        return
    moved = state.immersion.to_water(condition.hull.points)[:, 2] - condition.hull.points[:, 2] + waterline
    if np.abs(moved).max() > 0.005 * condition.draft(state):
        warn(
            f"The loading floats the hull up to {np.abs(moved).max():.3g} m away from hull.waterline (heel "
            f"{np.degrees(pose.heel):.2f}°, trim {np.degrees(pose.trim):.2f}°). The loading decides; remove "
            "[loading], or add [support], to hold the hull at that waterline."
        )


def at_waterline(hull: Hull, solid: Solid, water: Water, loaded: Condition | None, waterline: float) -> State:
    keel, top = solid.points[:, 2].min(), solid.points[:, 2].max()
    immersion = solid.immersed(np.eye(3), waterline)
    if immersion.volume <= 1e-9 * solid.volume:
        raise InputError(
            f"hull.waterline: at {waterline:g} m the hull is dry; give a height between its keel at "
            f"{keel:.6g} m and its top at {top:.6g} m.{axes_hint(hull)}"
        )
    displaced = immersion.volume * water.density
    if loaded is None:
        center = np.array([*immersion.centroid[:2], waterline])
        condition = Condition(solid, water, displaced, center)
    else:
        condition = replace(loaded, pull=(displaced - loaded.mass) * water.gravity)
    return condition.held(Pose(waterline))


def _check_balance(hull: Hull, state: State, tied: Floats) -> None:
    """A hull without topsides cannot seek its own level, so the loading must suit the one it has."""
    condition = state.condition
    displaced = state.immersion.volume * condition.water.density
    mass = condition.mass - tied[HEAVE] / condition.water.gravity
    mismatch = abs(mass / displaced - 1)
    what = "the mass, with the vertical pull of the lines and forces," if tied[HEAVE] else "the mass"
    masses = f"{what} is {mass:.6g} kg, but the hull displaces {displaced:.6g} kg at its waterline"
    if mismatch > _WRONG_MASS:
        raise InputError(
            f"loading: {masses}, and without topsides it cannot float at another waterline. Correct the mass "
            f"or water.density, or give a mesh that is closed up to the deck.{axes_hint(hull)}"
        )
    if mismatch > _MASS_TOLERANCE:
        warn(f"loading: {masses}. It has no topsides, so it is held at that waterline.")
    if np.abs(state.levers - tied[TILTS] / condition.displacement).max() > 5e-4 * condition.hull.size:
        x, y, _ = state.immersion.centroid.round(9) + 0.0
        warn(
            f"loading: the centre of gravity is not above the centre of buoyancy (x = {x:.5g} m, y = {y:.5g} "
            "m), so the hull would heel or trim. It is held upright, at hull.waterline."
        )


def check_bottom(hull: Hull, water: Water, draft: float) -> None:
    if draft >= water.depth * (1 - 1e-9):
        raise AgroundError(
            f"water.depth: the pontoon is aground. If it floated, its keel would be {draft:.4g} m under "
            f"water, which is at or below the bottom at {water.depth:g} m. Give more depth or less mass. "
            f"For a hull that stands there, add [support].{axes_hint(hull)}"
        )


def check_walls(domain: Domain, points: Floats) -> None:
    clearance = domain.wall_clearance(points).min(axis=0)
    for key, size, gap in zip(("length", "width"), domain.sides, clearance, strict=True):
        if gap / 1e-9 < size / 2:
            raise InputError(
                f"sump.{key}: the hull touches or crosses a wall. It reaches {size / 2 - gap:.4g} m from the "
                f"basin's centre, and the wall stands at {size / 2:g} m. Enlarge the sump or change "
                "sump.position."
            )
