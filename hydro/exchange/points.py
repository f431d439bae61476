"""A point for each body, and the stiffness of a weight that hangs there."""

from pathlib import Path

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from hydro.coefficients.reference_point import as_point
from hydro.coefficients.schema import modes_of
from hydro.core.arrays import Floats
from hydro.core.errors import InputError
from hydro.core.modes import Modes
from hydro.core.rigid_body import stiffness_of_lift


def as_points(value: ArrayLike, modes: Modes, what: str = "The reference point") -> Floats:
    """Take one point for all the bodies, or a row for each, to the shape of a dataset's `rotation_center`."""
    table, rows = np.asarray(value, dtype=object), [value]
    if table.ndim == 2:
        rows, count = table.tolist(), len(modes.rigid)
        if len(rows) != count:
            wanted = "one" if count == 1 else f"one, or one for each of the {count} bodies"
            raise InputError(f"{what} has {len(rows)} rows of x, y and z; give {wanted}.")
    points = modes.of_bodies([as_point(row, what) for row in rows])
    is_one_hull = "" in modes.rigid
    return np.array(points[0] if is_one_hull else points)


def check_point_agrees(coefficients: xr.Dataset, path: Path, point: ArrayLike | None) -> None:
    if point is None:
        return
    stated = coefficients["rotation_center"].values
    if not np.allclose(as_points(point, modes_of(coefficients)), stated, atol=1e-6):
        raise InputError(
            f"{path} states that it is about {stated.tolist()}; leave the reference point out, and use "
            "hydro.move_reference_point for another."
        )


def stiffness_of_weight(modes: Modes, weights: ArrayLike, arms: ArrayLike) -> Floats:
    """The stiffness that each body's weight (N) gives, at an arm (m, water axes) from its reference point."""
    own = np.einsum("bx,bxy->by", modes.of_bodies(arms), modes.turns())
    return modes.padded(list(map(stiffness_of_lift, -np.ravel(weights), own)))
