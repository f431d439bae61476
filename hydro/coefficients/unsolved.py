"""Coefficients of a run that solved only some of the rigid modes. The other modes are held.

Such a dataset still has six modes for each body, with zeros for what was not solved. Its matrix
`unsolved_modes`, U, starts with a 1 on the diagonal for each of those. It moves with the reference point like
any other matrix, so the motions x that were solved are always those with U·x = 0.
"""

import numpy as np
import xarray as xr

from hydro.coefficients.schema import modes_of
from hydro.core.arrays import Booleans, Floats
from hydro.core.errors import InputError
from hydro.core.wording import some_of

UNSOLVED = "unsolved_modes"
_ROUND_OFF = 1e-8  # m², so that a point may miss an axis by 0.1 mm


def unsolved_matrix(is_solved: Booleans) -> Floats | None:
    """None if every mode was solved."""
    return None if is_solved.all() else np.diag(~is_solved).astype(float)


def solved_modes(coefficients: xr.Dataset) -> Booleans:
    """Whether each mode, about the dataset's reference point, is a motion that was solved."""
    if UNSOLVED not in coefficients:
        return np.ones(coefficients.sizes["radiating_dof"], dtype=bool)
    return np.asarray(coefficients[UNSOLVED].values.diagonal() < _ROUND_OFF)


def unsolved_names(coefficients: xr.Dataset) -> list[str]:
    """In lower case, as a case writes them."""
    keys = modes_of(coefficients).keys
    return [key for key, is_solved in zip(keys, solved_modes(coefficients), strict=True) if not is_solved]


def solved_motions(coefficients: xr.Dataset) -> Floats:
    """Orthonormal columns that span the motions that were solved."""
    values, vectors = np.linalg.eigh(coefficients[UNSOLVED].values)
    return np.asarray(vectors[:, values < _ROUND_OFF])


def modes_to_hold(about_gravity: xr.Dataset) -> list[str]:
    """Those of the centre of gravity, which must be the reference point of the dataset."""
    if UNSOLVED not in about_gravity:
        return []
    if solved_motions(about_gravity).shape[1] != solved_modes(about_gravity).sum():
        raise InputError(
            "The coefficients are for only some modes, and one of them turns about an axis that misses the "
            "centre of gravity. Solve again about the centre of gravity, or for all six modes."
        )
    return unsolved_names(about_gravity)


def require_all_modes(coefficients: xr.Dataset, purpose: str) -> None:
    if UNSOLVED in coefficients:
        raise InputError(
            f"{purpose} needs all six modes of each body, and these coefficients were not solved for "
            f"{some_of(unsolved_names(coefficients))}. Solve again with all six."
        )
