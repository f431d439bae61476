"""Capytaine's own NetCDF, of versions 1 to 3, in this package's schema."""

from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from hydro.coefficients.schema import ASSUMED, assemble, water_of
from hydro.coefficients.unsolved import UNSOLVED, unsolved_matrix
from hydro.coefficients.variables import FORCE, MATRIX, RADIATION
from hydro.core.arrays import Floats
from hydro.core.errors import InputError, warn
from hydro.core.modes import Modes, mode_name
from hydro.core.rigid_body import DOFS, HEAVE
from hydro.exchange.naming import check_counts
from hydro.exchange.nemoh import stated_centers
from hydro.exchange.points import as_points

_ARRAYS = {
    "added_mass": RADIATION,
    "radiation_damping": RADIATION,
    "excitation_force": FORCE,
    "Froude_Krylov_force": FORCE,
    "diffraction_force": FORCE,
    "hydrostatic_stiffness": MATRIX,
    "inertia_matrix": MATRIX,
    UNSOLVED: MATRIX,
}


def from_capytaine(stored: xr.Dataset, path: Path, reference_point: ArrayLike | None) -> xr.Dataset:
    """`reference_point` is for files that do not state theirs, as before Capytaine 3."""
    for name in ("omega", "rho", "g", "water_depth", *MATRIX):
        if name not in stored.variables:
            raise InputError(f"{path} does not state its {name}; save Capytaine's whole dataset.")
    if "forward_speed" in stored.variables and stored["forward_speed"].values.any():
        raise InputError(f"{path} is for a hull with forward speed; solve it at rest.")
    single, modes = _in_our_order(_one_case(_with_stiffness_matrix(stored), path), path)
    body = _body(single, modes)
    if "center_of_mass" not in body and "rotation_center" not in single.variables:
        body = stated_centers(path.parent, len(modes.rigid)) | body
    omega = single["omega"].values
    waves = single.isel(omega=(omega > 0) & np.isfinite(omega))
    variables: dict[str, Any] = {
        name: waves[name].transpose(*dims).values for name, dims in _ARRAYS.items() if name in waves
    }
    attrs = {
        "name": path.stem,
        "method": "Capytaine file",
        "source": path.name,
        ASSUMED: stored.attrs.get(ASSUMED),
        "capytaine_version": stored.attrs.get("capytaine_version"),
    }
    return assemble(
        water_of(single),
        _reference_point(single, path, reference_point, body, modes),
        waves["omega"].values,
        waves["wave_direction"].values if "wave_direction" in waves.dims else [],
        variables | _limits(single) | body,
        attrs,
        modes,
    )


def _with_stiffness_matrix(stored: xr.Dataset) -> xr.Dataset:
    """Files of Capytaine 1 list S33, S34, S35, S44, S45 and S55."""
    listed = stored.get("hydrostatic_stiffness")
    if listed is None or "hydrostatic_S" not in listed.dims:
        return stored
    stored = stored.drop_dims("hydrostatic_S")
    names = [_mode_names(stored, dim) for dim in MATRIX]
    if listed.size != 6 or any(sorted(modes) != sorted(DOFS) for modes in names):
        return stored  # that list is for one rigid body
    rows, columns = np.add(np.triu_indices(3), HEAVE)
    matrix = np.zeros((len(DOFS), len(DOFS)))
    matrix[rows, columns] = matrix[columns, rows] = listed.values.ravel()
    forces, motions = ([DOFS.index(name) for name in modes] for modes in names)
    return stored.assign(hydrostatic_stiffness=(MATRIX, matrix[np.ix_(forces, motions)]))


def _mode_names(stored: xr.Dataset, dim: str) -> list[str]:
    names = np.atleast_1d(stored[dim].values).astype(str).tolist()
    return [name.rpartition("__")[2].strip().capitalize() for name in names]


def _one_case(stored: xr.Dataset, path: Path) -> xr.Dataset:
    """The dataset over rising `omega` and headings, without the other parameters that Capytaine can vary."""
    for picked in ("omega", "wave_direction", *MATRIX):
        if picked in stored.coords and stored[picked].ndim == 0:
            names = [name for name, dims in _ARRAYS.items() if picked in dims and name in stored]
            stored = stored.drop_vars([*names, picked]).assign(
                {name: stored[name].expand_dims(picked) for name in names}
            )
    expected = {*RADIATION, *FORCE, "period", "freq", "wavenumber", "wavelength"}
    for dim in {dim for name in _ARRAYS if name in stored for dim in stored[name].dims} - expected:
        if stored.sizes[dim] > 1:
            raise InputError(f"{path} holds {stored.sizes[dim]} values of {dim}; select one and save that.")
        stored = stored.squeeze(dim)
    if "omega" not in stored.dims:
        stored = stored.swap_dims({stored["omega"].dims[0]: "omega"})
    return stored.sortby([name for name in ("omega", "wave_direction") if name in stored.dims])


def _in_our_order(stored: xr.Dataset, path: Path) -> tuple[xr.Dataset, Modes]:
    """Sort the modes body by body: the six rigid ones, and then any others. A single body loses its name.

    Rigid modes that did not radiate are marked as unsolved, and what the file lacks of them is zero.
    """
    forces, motions = (_owned_modes(stored, dim) for dim in MATRIX)
    bodies = list(dict.fromkeys(body for body, _ in forces))
    if len({body for body, name in forces if name in DOFS}) == 1:
        bodies = [""]
        forces = [("", name) for _, name in forces]
        motions = [("", name) for _, name in motions]
    elif "" in bodies:
        raise InputError(
            f"{path} has the mode {dict(forces)['']}, which belongs to none of its bodies; give that mode to "
            "one of them, and solve again."
        )
    check_counts(path, len(bodies), len(forces))
    wanted = []
    for body in bodies:
        further = [name for owner, name in forces if owner == body and name not in DOFS]
        wanted += [(body, name) for name in (*DOFS, *further)]
    _check_modes(stored, path, forces, motions)
    names = [mode_name(*mode) for mode in wanted]
    for dim, listed in zip(MATRIX, (forces, motions), strict=True):
        stored = stored.assign_coords({dim: [mode_name(*mode) for mode in listed]})
    stored = stored.reindex(dict.fromkeys(MATRIX, names), fill_value=dict.fromkeys(_ARRAYS, 0.0))
    if (unsolved := unsolved_matrix(np.array([mode in motions for mode in wanted]))) is not None:
        stored = stored.assign({UNSOLVED: (MATRIX, unsolved)})
    if len(bodies) > 1 and "body" in stored.dims:
        stored = stored.sel(body=bodies)
    return stored, Modes(tuple(names))


def _check_modes(
    stored: xr.Dataset, path: Path, forces: list[tuple[str, str]], motions: list[tuple[str, str]]
) -> None:
    """Only a rigid mode may be left out of those that radiate."""
    further = {mode for mode in forces if mode[1] not in DOFS}
    is_repeated = len(set(forces)) < len(forces) or len(set(motions)) < len(motions)
    if is_repeated or not further < set(motions) <= set(forces):
        influenced, radiating = (", ".join(map(str, stored[dim].values.ravel()))[:200] for dim in MATRIX)
        raise InputError(
            f"{path} has forces in {influenced} and motions in {radiating}. Solve again with at least one "
            "mode of capytaine.rigid_body_dofs, and let every mode radiate."
        )


def _owned_modes(stored: xr.Dataset, dim: str) -> list[tuple[str, str]]:
    """The body and the name of each mode. A rigid one may be spelt in any case."""
    modes = []
    for label in np.atleast_1d(stored[dim].values).astype(str).tolist():
        body, _, name = label.rpartition("__")
        if name.strip().capitalize() in DOFS:
            name = name.strip().capitalize()
        modes.append((body, name))
    return modes


def _reference_point(
    stored: xr.Dataset, path: Path, point: ArrayLike | None, body: dict[str, Any], modes: Modes
) -> Floats:
    if "rotation_center" in stored.variables:
        stated = stored["rotation_center"].values.squeeze().tolist()
        return as_points(stated, modes, f"{path}: rotation_center")
    if point is None:
        point = body.get("center_of_mass", np.zeros(3))
        warn(
            f"{path} does not state its centre of rotation, which is taken as "
            f"{np.round(point, 4).tolist()}. If that is wrong, give the right point to `hydro convert` or "
            "`load_coefficients`."
        )
    return as_points(point, modes)


def _limits(stored: xr.Dataset) -> dict[str, Floats]:
    """Capytaine leaves NaN where it has no limit, as at zero frequency in finite depth."""
    limits = {}
    for name, omega in (("added_mass_zero_frequency", 0.0), ("added_mass_infinite_frequency", np.inf)):
        if omega in stored["omega"].values:
            limits[name] = stored["added_mass"].sel(omega=omega).transpose(*MATRIX).values
    return {name: limit for name, limit in limits.items() if np.isfinite(limit).all()}


def _body(stored: xr.Dataset, modes: Modes) -> dict[str, Any]:
    names = ("center_of_mass", "center_of_buoyancy", "volume", "draught")
    body = {name: stored[name].values.squeeze() for name in names if name in stored.variables}
    if "displaced_volume" in stored:
        body["volume"] = stored["displaced_volume"].values.squeeze()
    if "disp_mass" in stored:
        body["volume"] = stored["disp_mass"].values.squeeze() / float(stored["rho"])
    if "inertia_matrix" in stored:
        masses = stored["inertia_matrix"].values.diagonal()[modes.is_translation].reshape(-1, 3).max(axis=1)
        if masses.all():
            body["mass"] = masses.squeeze()
    # Older versions give one value for all the bodies together.
    usable = {}
    for name, value in body.items():
        per_body = 3 if name.startswith("center") else 1
        if np.isfinite(value).all() and value.size == per_body * len(modes.rigid):
            usable[name] = value
    return usable
