"""A case put in the water, or refused with the reason why it cannot float there."""

from dataclasses import replace

import numpy as np

from hydro.case.case import Case
from hydro.case.environment import Sump
from hydro.errors import InputError, warn
from hydro.geometry.mesh import join
from hydro.geometry.pose import Pose
from hydro.statics.condition import Condition, Liquid, State
from hydro.statics.equilibrium import come_to_rest
from hydro.statics.immersion import Solid

_MASS_TOLERANCE = 0.002  # between a mass and what a faceted mesh displaces


def launch(case: Case) -> tuple[Condition, State]:
    """The case's loading condition and its state at rest.

    Without a loading the hull lies at its given waterline, and weighs what it displaces; the centre of
    gravity is put in the waterplane above the centre of buoyancy.
    """
    hull = buoyant_solid(case)
    waterline = case.hull.given_waterline
    if waterline is not None and _is_held(case, hull, waterline):
        condition, state = _at_waterline(case, hull, waterline)
    else:
        condition = _loaded(case, hull)
        _check_buoyancy(case, condition)
        state = come_to_rest(condition)
        _check_rim(case, hull, state)
        _compare_with_waterline(case, condition, state)
    case.hull.check_afloat(state.pose)
    _check_bottom(case, condition.draft(state))
    if case.sump is not None:
        _check_walls(case.sump, hull, state)
    return condition, state


def launch_to_heel(case: Case, what: str) -> Condition:
    """The condition of a case that can be heeled to any angle, as `what` needs."""
    require_topsides(case, what)
    require_loading(case, what)
    condition, _ = launch(case)
    if condition.sinks:
        raise InputError(f"hull.waterline: the hull is fully submerged, and {what} needs one that floats.")
    return condition


def buoyant_solid(case: Case) -> Solid:
    return Solid(join(case.hull.floats()).triangles)


def require_topsides(case: Case, what: str) -> None:
    if not case.hull.has_topsides:
        raise InputError(
            f"hull: {what} needs the topsides, and this hull has only its wetted part; give a mesh that is "
            "closed up to the deck. Initial stability and coefficients need only hull.waterline."
        )


def require_loading(case: Case, what: str) -> None:
    if case.loading is None:
        raise InputError(f"loading: is missing, and {what} needs it; give mass and center_of_gravity.")


def is_from_file(case: Case) -> bool:
    return "unit" in type(case.hull).model_fields


def axes_hint(case: Case) -> str:
    """A sentence on the slips that a mesh file invites, or nothing for a generated hull."""
    hint = ' Check hull.unit and hull.up too: CAD files are often in "mm", with "y" up.'
    return hint if is_from_file(case) else ""


def _is_held(case: Case, hull: Solid, waterline: float) -> bool:
    """Whether the given waterline must decide, because the loading cannot."""
    if case.loading is None or not case.hull.has_topsides:
        return True
    is_neutral = abs(case.loading.totals().mass / (hull.volume * case.water.density) - 1) <= _MASS_TOLERANCE
    return is_neutral and waterline >= hull.points[:, 2].max()


def _loaded(case: Case, hull: Solid) -> Condition:
    assert case.loading is not None
    totals = case.loading.totals()
    liquids = tuple(Liquid(tank) for tank in case.loading.tanks if 0 < tank.fill < 1)
    return Condition(hull, case.water, totals.mass, totals.center_of_gravity, liquids)


def _check_buoyancy(case: Case, condition: Condition) -> None:
    mass, capacity = condition.mass, condition.hull.volume * case.water.density
    mend = f"Lighten it or enlarge the hull.{axes_hint(case)}"
    if condition.sinks:
        require_topsides(case, f"floating {mass:.6g} kg, when the mesh displaces under {capacity:.4g} kg,")
    if mass > capacity * (1 + 1e-9):
        raise InputError(
            f"loading: the pontoon sinks. Its mass of {mass:.6g} kg is {mass - capacity:.6g} kg more than "
            f"the {capacity:.6g} kg that the hull displaces when fully submerged. {mend}"
        )
    if condition.sinks:
        raise InputError(
            f"loading: at {mass:.6g} kg the hull is fully submerged, with no reserve of buoyancy, and sinks "
            f"at a touch. {mend}"
        )
    if mass < 0.005 * capacity:
        message = (
            f"loading: {mass:.6g} kg wets only {mass / capacity:.2g} of a hull {condition.hull.size:.4g} m "
            f"across, which leaves almost no draft. Give the mass in kg and lengths in m.{axes_hint(case)}"
        )
        if mass < 1e-4 * capacity:
            raise InputError(message)
        warn(message)


def _check_rim(case: Case, hull: Solid, state: State) -> None:
    rim = hull.points[hull.points[:, 2] >= hull.points[:, 2].max() - 1e-9 * hull.size]
    if state.immersion.to_water(rim)[:, 2].min() < 0:
        require_topsides(case, "this loading heels or trims the hull's upper edge under water, which")


def _compare_with_waterline(case: Case, condition: Condition, state: State) -> None:
    waterline, pose = case.hull.given_waterline, state.pose
    if waterline is None:
        return
    moved = state.immersion.to_water(condition.hull.points)[:, 2] - condition.hull.points[:, 2] + waterline
    if np.abs(moved).max() > 0.005 * condition.draft(state):
        warn(
            f"The loading floats the hull up to {np.abs(moved).max():.3g} m away from hull.waterline (heel "
            f"{np.degrees(pose.heel):.2f}°, trim {np.degrees(pose.trim):.2f}°). The loading decides; remove "
            "[loading] to hold the hull at that waterline."
        )


def _at_waterline(case: Case, hull: Solid, waterline: float) -> tuple[Condition, State]:
    keel, top = hull.points[:, 2].min(), hull.points[:, 2].max()
    immersion = hull.immersed(np.eye(3), waterline)
    if immersion.volume <= 1e-9 * hull.volume:
        raise InputError(
            f"hull.waterline: at {waterline:g} m the hull is dry; give a height between its keel at "
            f"{keel:.6g} m and its top at {top:.6g} m.{axes_hint(case)}"
        )
    displaced = immersion.volume * case.water.density
    if case.loading is None:
        center = np.array([*immersion.centroid[:2], waterline])
        condition = Condition(hull, case.water, displaced, center)
    else:
        condition = _loaded(case, hull)
        _check_balance(case, condition, replace(condition, mass=displaced).held(Pose(waterline)))
    return condition, condition.held(Pose(waterline))


def _check_balance(case: Case, condition: Condition, state: State) -> None:
    """A hull without topsides cannot seek its own level, so the loading must suit the one it has."""
    displaced = state.immersion.volume * case.water.density
    mismatch = abs(condition.mass / displaced - 1)
    found = f"the mass is {condition.mass:.6g} kg, but the hull displaces {displaced:.6g} kg at its waterline"
    if mismatch > 0.05:
        raise InputError(
            f"loading: {found}, and without topsides it cannot float at another. Correct the mass or "
            f"water.density, or give a mesh that is closed up to the deck.{axes_hint(case)}"
        )
    if mismatch > _MASS_TOLERANCE:
        warn(f"loading: {found}. It has no topsides, so it is held there.")
    if np.abs(state.levers).max() > 5e-4 * condition.hull.size:
        x, y, _ = state.immersion.centroid.round(9) + 0.0
        warn(
            f"loading: the centre of gravity is not above the centre of buoyancy (x = {x:.5g} m, y = {y:.5g} "
            "m), so the hull would heel or trim. It is held upright, at hull.waterline."
        )


def _check_bottom(case: Case, draft: float) -> None:
    if draft >= case.water.depth * (1 - 1e-9):
        raise InputError(
            f"water.depth: the pontoon is aground. Afloat, its keel would be {draft:.4g} m down, at or below "
            f"the bottom at {case.water.depth:g} m. Give more depth or less mass.{axes_hint(case)}"
        )


def _check_walls(sump: Sump, hull: Solid, state: State) -> None:
    turn = np.radians(sump.angle_deg)
    to_basin = np.array([[np.cos(turn), np.sin(turn)], [-np.sin(turn), np.cos(turn)]])
    reach = np.abs(state.immersion.to_water(hull.points)[:, :2] @ to_basin + sump.position).max(axis=0)
    for key, size, extent in zip(("length", "width"), (sump.length, sump.width), reach, strict=True):
        if extent >= size / 2 * (1 - 1e-9):
            raise InputError(
                f"sump.{key}: the hull touches or crosses a wall. It reaches {extent:.4g} m from the basin's "
                f"centre, and the wall stands at {size / 2:g} m. Enlarge the sump or change sump.position."
            )
