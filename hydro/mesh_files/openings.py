"""What a hull's openings mean for the way it floats."""

import numpy as np

from hydro.core.arrays import Floats
from hydro.core.errors import InputError, warn
from hydro.geometry.pose import Pose
from hydro.geometry.topology import counted, position
from hydro.mesh_files.repair import RIM_WALL, Repaired


def opening_notices(hull: Repaired, waterline: float | None) -> list[str]:
    notices = []
    top = hull.faces.corners[..., 2].max()
    if waterline is not None and waterline > top + hull.tolerance:
        notices.append(
            f"At hull.waterline = {waterline:g} m the whole hull is under water, as its top is at "
            f"{top:.6g} m. The waterline is in metres, whatever hull.unit is."
        )
    openings = [*hull.holes, *([hull.rim] if len(hull.rim) else [])]
    if openings and hull.has_deck:
        lowest = min(openings, key=lambda points: points[:, 2].min())
        notices.append(
            f"Covered {counted(len(openings), 'hole')}, the lowest around {position(_middle(lowest))}. "
            "A hole must stay above still water; reserve buoyancy and large heel take it as watertight."
        )
    if len(hull.plates):
        notices.append(
            f"Left out plates without thickness, as at {position(hull.plates[:3].mean(axis=0))}; they must "
            "stay above still water."
        )
    return notices


def check_dry(hull: Repaired, pose: Pose, path: str, *, is_held: bool) -> None:
    """Refuse a pose that puts an opening or a plate under water.

    Unless the hull `is_held` at a stated waterline, its loading may sink an open rim a little: no mass
    matches a mesh's volume exactly.
    """

    def depth(points: Floats) -> float:
        return -float(pose.to_water(points)[:, 2].min(initial=0.0))

    if (wet := max(hull.holes, key=depth, default=None)) is not None and depth(wet) > hull.tolerance:
        raise InputError(
            f"hull.path: {path} has a hole below the waterline, {np.ptp(wet, axis=0).max():.3g} m across, "
            f"around {position(_middle(wet))} (hull axes); close it and export again.{_axis_hint(hull, wet)}"
        )
    if depth(hull.plates) > hull.tolerance:
        lowest = hull.plates[pose.to_water(hull.plates)[:, 2].argmin()]
        raise InputError(
            f"hull.path: {path} has a plate without thickness below the waterline, at {position(lowest)} "
            "(hull axes), which this panel method cannot solve; give it a thickness or remove it."
        )
    if (immersion := depth(hull.rim)) > hull.tolerance:
        found = (
            f"the open top of {path}, at z = {hull.rim[:, 2].max():.6g} m, lies {immersion:.3g} m under water"
        )
        if is_held or immersion > RIM_WALL / 2 * np.ptp(hull.faces.corners[..., 2]):
            raise InputError(
                f"hull: {found}, as a hole around {position(_middle(hull.rim))}; correct hull.waterline or "
                "the loading, or give a mesh that reaches higher."
            )
        warn(f"With this loading {found}; the hull is taken as wall-sided above it.")


def _middle(points: Floats) -> Floats:
    return np.asarray((points.min(axis=0) + points.max(axis=0)) / 2)


def _axis_hint(hull: Repaired, hole: Floats) -> str:
    """A flat opening at one end of the mesh may be the open top of a hull that lies on its side."""
    corners = hull.faces.corners.reshape(-1, 3)
    for axis, name in enumerate("xyz"):
        if np.ptp(hole[:, axis]) > hull.tolerance:
            continue
        for sign, end in (("", corners[:, axis].max()), ("-", corners[:, axis].min())):
            if abs(hole[0, axis] - end) <= hull.tolerance:
                return (
                    f" If that is the hull's open top, which now faces {sign or '+'}{name}, correct hull.up; "
                    "if it is a plane of symmetry, give the whole hull."
                )
    return ""
