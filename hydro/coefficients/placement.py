"""Whether stored coefficients are of a hull in the same place and direction as the case's."""

import json
import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np
import xarray as xr

from hydro.case.solver import Solver
from hydro.coefficients.reference_point import move_reference_point
from hydro.coefficients.schema import UNKNOWN, modes_of, with_variables
from hydro.coefficients.setup import Setup
from hydro.coefficients.unsolved import UNSOLVED, solved_motions
from hydro.coefficients.variables import MATRIX
from hydro.core.arrays import Complexes, Floats
from hydro.core.errors import ConvergenceError, InputError, quietly, warn
from hydro.core.files import PathLike
from hydro.core.rigid_body import HEAVE, PITCH, ROLL, TILTS
from hydro.statics.body import FloatingBody

_SHIFT = 0.01  # of the hull's size: faceting changes its volume, but hardly moves its centres
_SHAPE = 0.08  # of the waterplane's polar moment; a slender hull that is turned by 2.3° misses by as much
_TRIAL = 0.25  # well above what a coarse mesh is wrong by
_CAUSES = "(another origin, direction or reference point)"


def other_placement(stored: xr.Dataset, body: FloatingBody) -> str | None:
    """What the hydrostatics show to differ, in words. `stored` is about the body's reference point."""
    immersion, sides = body.rest.immersion, np.ptp(body.vertices, axis=0)
    centers = []
    if "center_of_buoyancy" in stored:
        centers.append(("centre of buoyancy", stored["center_of_buoyancy"].values, body.center_of_buoyancy))
    if _shows_waterplane(stored):
        stiffness = stored["hydrostatic_stiffness"].values
        # Rolling lifts the waterplane's centre by its y, and pitching lowers it by its x.
        arm = np.array([-stiffness[HEAVE, PITCH], stiffness[HEAVE, ROLL]]) / stiffness[HEAVE, HEAVE]
        place = body.reference_point[:2] + arm
        centers.append(("waterplane's centre", place, immersion.waterplane_center[:2]))
    for what, found, wanted in centers:
        allowed = _SHIFT * np.array([sides[0], sides[1], 5 * body.draft])[: len(found)]
        if (np.abs(found - wanted) > allowed).any():
            return f"its {what} is at {_text(found)} m, and the case's at {_text(wanted)} m {_CAUSES}"
    return _other_waterplane(stored, body) if _shows_waterplane(stored) else None


def check_by_trial(
    stored: xr.Dataset, setup: Setup, solve: Callable[[Setup], xr.Dataset], path: PathLike
) -> None:
    """Compare another solver's coefficients with a coarse solve at one frequency.

    Where the file's hydrostatics have agreed, a difference is only warned of: it may be a correction.
    """
    assembly = setup.assembly
    size = max(float(np.ptp(body.vertices[:, :2], axis=0).max()) for body in assembly.bodies)
    at = stored.isel(omega=[np.abs(np.log(stored["wavenumber"].values * size)).argmin()])
    headings = np.degrees(at["wave_direction"].values) if "excitation_force" in at else [0.0]
    try:
        with quietly():
            coarse = replace(setup, solver=Solver(tolerance=0.5))
            trial = solve(coarse.at(at["omega"].values, np.unique(np.fmod(headings, 360))))
    except (InputError, ConvergenceError) as reason:
        warn(f"{path} could not be compared with a trial solve of the case's hull: {reason}")
        return
    centers = assembly.points(lambda body: body.center_of_buoyancy)
    theirs, ours = (move_reference_point(each, centers) for each in (at, trial))
    if UNSOLVED in theirs:
        theirs = _filled_in(theirs, ours)
    theirs, ours = theirs.isel(omega=0), ours.isel(omega=0)
    if (found := _other_forces(theirs, ours, size)) is None:
        return
    text = f"at {float(at['omega'][0]):.3g} rad/s {found} from a trial solve of the case's hull"
    if not assembly.is_one_hull or not _shows_waterplane(stored):
        raise InputError(
            f"{path} is not for this case: {text} (another hull, origin, direction, length scale or "
            "reference point). Solve it again, or correct the case."
        )
    warn(f"{path} may not be for this case: {text}, although their hydrostatics agree.")


def _filled_in(stored: xr.Dataset, trial: xr.Dataset) -> xr.Dataset:
    """The rigid modes, with the trial's values for those not solved, so that only the others differ."""
    motions = solved_motions(stored)[modes_of(stored).is_rigid]
    stored, trial = (each.isel(dict.fromkeys(MATRIX, modes_of(each).is_rigid)) for each in (stored, trial))
    projector, ours = motions @ motions.T, trial["added_mass"].values
    filled = {"added_mass": ours + projector @ (stored["added_mass"].values - ours) @ projector}
    if "excitation_force" in stored:
        ours = _at_headings_of(stored, trial)
        filled["excitation_force"] = ours + (stored["excitation_force"].values - ours) @ projector
    return with_variables(stored, filled)


def _at_headings_of(stored: xr.Dataset, trial: xr.Dataset) -> Complexes:
    headings = np.fmod(stored["wave_direction"].values, 2 * np.pi)
    return np.asarray(trial["excitation_force"].sel(wave_direction=headings, method="nearest").values)


def _shows_waterplane(stored: xr.Dataset) -> bool:
    if "hydrostatic_stiffness" not in stored or UNSOLVED in stored:
        return False
    heave = stored["hydrostatic_stiffness"].values[HEAVE, HEAVE]
    section = float(stored["volume"]) ** (2 / 3) if "volume" in stored else 0.0
    return bool(heave > 1e-6 * section * float(stored["rho"] * stored["g"]))


def _other_waterplane(stored: xr.Dataset, body: FloatingBody) -> str | None:
    """C44 - C55 and C45 about the waterplane's centre, which the heights of G and B do not enter."""
    if (json.loads(stored.attrs.get("case", "{}")).get("loading") or {}).get("tanks"):
        return None  # their free surfaces, which the case need not share, are in the stiffness
    stiffness, water = stored["hydrostatic_stiffness"].values, body.condition.water
    coupling = stiffness[HEAVE, TILTS]
    found = _unevenness(stiffness[TILTS, TILTS] - np.outer(coupling, coupling) / stiffness[HEAVE, HEAVE])
    solid = water.density * water.gravity * body.rest.immersion.waterplane_inertia
    options = (solid, solid - body.condition.weight * body.rest.free_surface)
    if UNKNOWN in stored.attrs:
        found[1] = _unevenness(solid)[1]
    # The last term is for the digits of a table, where the waterplane is as small as a spar's.
    allowed = _SHAPE * np.trace(solid) + 1e-3 * np.abs(stiffness[TILTS, TILTS]).max()
    if min(math.dist(found, _unevenness(option)) for option in options) <= allowed:
        return None
    return (
        f"its waterplane is turned or of another shape: C44 - C55 and 2·C45 are {_text(found)} N·m, and the "
        f"case's {_text(_unevenness(solid))} N·m"
    )


def _unevenness(moments: Floats) -> Floats:
    return np.array([moments[0, 0] - moments[1, 1], moments[0, 1] + moments[1, 0]])


def _other_forces(stored: xr.Dataset, trial: xr.Dataset, size: float) -> str | None:
    """Moments count as forces at a third of the hull's size, so that a small coupling is no large miss."""
    arms = np.tile(np.repeat([1, size / 3], 3), len(modes_of(trial).rigid))
    stored, trial = (each.isel(dict.fromkeys(MATRIX, modes_of(each).is_rigid)) for each in (stored, trial))
    found, wanted = (each["added_mass"].values / np.outer(arms, arms) for each in (stored, trial))
    own = np.abs(wanted.diagonal()) + 0.1 * np.abs(wanted).max()
    if (miss := (np.abs(found - wanted) / np.sqrt(np.outer(own, own))).max()) > _TRIAL:
        return f"its added mass differs by {100 * miss:.0f} %"
    if "excitation_force" in stored:
        found, wanted = stored["excitation_force"].values / arms, _at_headings_of(stored, trial) / arms
        misses = np.linalg.norm(found - wanted, axis=1) / np.linalg.norm(wanted, axis=1)
        if misses.max() > _TRIAL:
            return f"its wave force differs by {100 * misses.max():.0f} %"
    return None


def _text(values: Floats) -> str:
    return f"({', '.join(f'{value:.4g}' for value in values.round(6) + 0.0)})"
