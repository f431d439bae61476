"""Sizes against which a difference in a coefficient counts as large, although no hull is at hand."""

import numpy as np
import xarray as xr

from hydro.coefficients.schema import modes_of
from hydro.core.arrays import Floats


def own_radiation(coefficients: xr.Dataset) -> Floats:
    """Each mode's own |A + iB/ω|, shape (frequency, mode)."""
    added_mass, damping = (
        coefficients[name].values.diagonal(axis1=1, axis2=2) for name in ("added_mass", "radiation_damping")
    )
    return np.asarray(np.hypot(added_mass, damping / coefficients["omega"].values[:, None]))


def body_length(coefficients: xr.Dataset) -> float:
    """The side (m) of a cube of water as heavy as the largest usual added mass. It is 1 m without any."""
    usual = np.median(own_radiation(coefficients), axis=0)[modes_of(coefficients).is_translation]
    return float(np.cbrt(usual.max() / float(coefficients["rho"]))) or 1.0


def with_floor(sizes: Floats, coefficients: xr.Dataset, share: float, power: int) -> Floats:
    """Each mode's size, but at least `share` of its body's largest. The yaw of a buoy is only round-off.

    power: of the length by which a rotation's size differs from a translation's; 1 for a force, 2 for a mass.
    """
    modes = modes_of(coefficients)
    arms = np.where(modes.is_rotation, body_length(coefficients) ** power, 1.0)
    largest = np.array([(sizes / arms)[modes.owners == body].max() for body in range(len(modes.rigid))])
    return np.asarray(np.maximum(sizes, share * largest[modes.owners] * arms).clip(min=1e-30))
