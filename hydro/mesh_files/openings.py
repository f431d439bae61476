"""What a hull's openings mean for the way it floats."""

from collections.abc import Sequence

import numpy as np

from hydro.core.arrays import Floats
from hydro.core.errors import InputError, warn
from hydro.geometry.clipping import clip
from hydro.geometry.pose import Pose
from hydro.geometry.topology import counted, position
from hydro.mesh_files.axes import axes_of
from hydro.mesh_files.pieces import NEGLIGIBLE
from hydro.mesh_files.repair import RIM_WALL, Repaired
from hydro.mesh_files.surface import area_of
from hydro.mesh_files.wells import Well


def opening_notices(hull: Repaired, waterline: float | None) -> list[str]:
    notices = []
    top = hull.faces.corners[..., 2].max()
    if waterline is not None and waterline > top + hull.tolerance:
        notices.append(
            f"At hull.waterline = {waterline:g} m the whole hull is under water, as its top is at "
            f"{top:.6g} m. The waterline is in metres, whatever hull.unit is."
        )
    openings = [hole.reshape(-1, 3) for hole in hull.holes]
    area = sum(map(area_of, hull.holes))
    if hull.has_deck and len(hull.rim):
        openings, area = [*openings, hull.rim], area + area_of(hull.rim.reshape(-1, 3, 3))
    if openings:
        lowest = min(openings, key=lambda points: points[:, 2].min())
        notices.append(
            f"Covered {counted(len(openings), 'hole')} of {_size(area, hull)}, the lowest around "
            f"{position(_middle(lowest))}. Every result takes the hull as watertight there."
        )
    if len(hull.plates):
        notices.append(
            f"Left out plates without thickness of {_size(area_of(hull.plates), hull)}, as at "
            f"{position(hull.plates[0].mean(axis=0))}."
        )
    return notices


def _size(area: float, hull: Repaired) -> str:
    return f"{area:.3g} m² ({100 * area / hull.faces.areas.sum():.2g} % of the surface)"


def well_notices(dry: Sequence[Well], every: Sequence[Well]) -> list[str]:
    notices, sill = [], min((well.sill for well in dry), default=np.inf)
    if dry:
        notices.append(
            f"The hull is open at the top. The {sum(well.volume for well in dry):.4g} m³ inside it stay dry "
            f"until water comes over the rim at z = {sill:.4g} m, which counts as the deck edge."
        )
    if flooded := [well for well in every if well.sill < sill]:
        notices.append(
            f"Water fills a recess of {sum(well.volume for well in flooded):.4g} m³, because its rim at "
            f"z = {max(well.sill for well in flooded):.4g} m is under water."
        )
    return notices


def wet_holes(hull: Repaired, pose: Pose) -> list[Floats]:
    return [hole for hole in hull.holes if pose.to_water(hole)[..., 2].min() < -hull.tolerance]


def _check_wells(hull: Repaired, pose: Pose, path: str) -> None:
    for well in hull.wells:
        if (depths := -pose.to_water(well.rim)[:, 2]).max() > hull.tolerance:
            raise InputError(
                f"loading: the open hull of {path} is swamped. Its rim lies {depths.max():.3g} m under "
                f"water at {position(well.rim[depths.argmax()])} (hull axes); reduce the load, or move it "
                "towards the centre."
            )


def check_dry(hull: Repaired, pose: Pose, path: str, *, is_held: bool) -> None:
    """Refuse a pose that puts more than negligible openings or plates under water.

    Unless the hull `is_held` at a stated waterline, its loading may sink an open rim a little: no mass
    matches a mesh's volume exactly.
    """
    _check_wells(hull, pose, path)
    _check_defects(hull, pose, path)
    if (immersion := -pose.to_water(hull.rim)[:, 2].min(initial=0.0)) > hull.tolerance:
        problem = (
            f"the open top of {path}, at z = {hull.rim[:, 2].max():.6g} m, lies {immersion:.3g} m under water"
        )
        if is_held or immersion > RIM_WALL / 2 * np.ptp(hull.faces.corners[..., 2]):
            raise InputError(
                f"hull: {problem}, as a hole around {position(_middle(hull.rim))}; correct hull.waterline or "
                "the loading, or give a mesh that reaches higher."
            )
        warn(f"With this loading {problem}; the hull is taken as wall-sided (with vertical sides) above it.")


def _check_defects(hull: Repaired, pose: Pose, path: str) -> None:
    holes = wet_holes(hull, pose)
    plates = hull.plates[pose.to_water(hull.plates)[..., 2].min(axis=1) < -hull.tolerance]
    if not holes and not len(plates):
        return
    hole_area, plate_area = sum(map(area_of, holes)), area_of(plates)
    wetted_area = clip(pose.placed(hull.faces), axis=2).areas.sum()
    if hole_area + plate_area <= NEGLIGIBLE * wetted_area:
        return
    limit = (
        f"over the {100 * NEGLIGIBLE:g} % of the wetted surface ({wetted_area:.4g} m²) that can be repaired"
    )
    if hole_area >= plate_area:
        largest = max(holes, key=area_of).reshape(-1, 3)
        raise InputError(
            f"hull.path: {path} has a hole below the waterline, {np.ptp(largest, axis=0).max():.3g} m "
            f"across, around {position(_middle(largest))} (hull axes). In all {hole_area:.3g} m² are open, "
            f"{limit}; close it and export again.{_base_hint(hull, holes, pose)}"
            f"{_axis_hint(hull, holes, pose)}"
        )
    points = plates.reshape(-1, 3)
    raise InputError(
        f"hull.path: {path} has a plate without thickness below the waterline, at "
        f"{position(points[pose.to_water(points)[:, 2].argmin()])} (hull axes), and a file's plates are "
        f"not read. It has {plate_area:.3g} m², {limit}; give it a thickness, or remove it and list it in "
        "hull.plates."
    )


def _middle(points: Floats) -> Floats:
    return np.asarray((points.min(axis=0) + points.max(axis=0)) / 2)


def _base_hint(hull: Repaired, holes: list[Floats], pose: Pose) -> str:
    """Panel codes leave out the base of a hull that stands on the bottom."""
    largest, keel = max(holes, key=area_of), hull.faces.corners[..., 2].min()
    if largest[..., 2].max() > keel + hull.tolerance:
        return ""
    draft = -pose.to_water(largest)[..., 2].min()
    return (
        " If the hull stands on the bottom, its base may stay open: give hull.waterline, and set water.depth "
        f'to the draft, now {draft:.7g} m. With a [loading], also set support.type = "fixed".'
    )


def _axis_hint(hull: Repaired, holes: list[Floats], pose: Pose) -> str:
    """An opening that fills one end of the mesh may be a plane of symmetry, or a top that lies sideways."""
    corners, points = hull.faces.corners.reshape(-1, 3), np.concatenate(holes).reshape(-1, 3)
    points = points[pose.to_water(points)[:, 2] < -hull.tolerance]
    in_plane = np.abs(points[:, :2]) <= hull.tolerance
    is_side = np.minimum(-corners.min(axis=0), corners.max(axis=0))[:2] <= hull.tolerance
    in_plane &= is_side
    hint = ""
    for planes in ("y", "x", "xy"):
        if in_plane[:, axes_of(planes)].any(axis=1).all():
            hint = f' If this is one side of a symmetric hull, set hull.mirror = "{planes}".'
            break
    largest = max(holes, key=area_of)
    for axis, name in enumerate("xyz"):
        outline = np.abs(hull.faces.areas * hull.faces.normals[:, axis]).sum()
        for sign, end in (("+", corners[:, axis].max()), ("-", corners[:, axis].min())):
            if np.abs(largest[..., axis] - end).max() <= hull.tolerance and area_of(largest) > outline / 4:
                return (
                    f"{hint} If that is the hull's open top, which now faces {sign}{name}, correct hull.up."
                )
    return hint
