"""Vertical planes of symmetry of one rigid hull, as its coefficients show them."""

import numpy as np
import xarray as xr

from hydro.core.arrays import Floats

# For the mirror that turns x round, and that which turns y: the heading in its plane, and each mode's sign.
MIRRORS = {90.0: np.array([-1.0, 1, 1, 1, -1, -1]), 0.0: np.array([1.0, -1, 1, -1, 1, -1])}
_UNSYMMETRIC = 5e-3  # of the largest entry


def is_uncoupled(added_mass: Floats, signs: Floats) -> bool:
    """Whether the modes that a mirror keeps are free of those that it turns round; shape (omega, 6, 6)."""
    arms = _arms(added_mass)
    masses = np.abs(added_mass) / np.outer(arms, arms)
    return bool(masses[:, np.outer(signs, signs) < 0].max() <= _UNSYMMETRIC * masses.max())


def is_symmetric(local: xr.Dataset, along_deg: float) -> bool:
    """Whether the hull is symmetric about the vertical plane along that heading.

    Uncoupled matrices do not prove it: three columns in a triangle have them. Waves along the plane do.

    local: coefficients about a point in the plane, which the phase of the waves refers to as well.
    """
    signs, added_mass = MIRRORS[along_deg], local["added_mass"].values
    in_plane = np.isclose(np.sin(local["wave_direction"].values - np.radians(along_deg)), 0, atol=1e-7)
    if not in_plane.any():
        return False
    arms = _arms(added_mass)
    # Second-order forces follow the motions too, which a loading or a mooring can make unsymmetric.
    for name in {"drift_force", "drift_force_by_pressure", "difference_force", "sum_force"} & set(local):
        sizes = np.abs(local[name].values[..., in_plane, :]) / arms
        if sizes[..., signs < 0].max() > _UNSYMMETRIC * sizes[..., :2].max():
            return False
    forces = np.abs(local["excitation_force"].values[:, in_plane]) / arms
    if forces[..., signs < 0].max() > _UNSYMMETRIC * forces.max():
        return False
    return is_uncoupled(added_mass, signs)


def _arms(added_mass: Floats) -> Floats:
    """Lengths that make moments comparable with forces."""
    own = np.abs(np.diagonal(added_mass, axis1=1, axis2=2)).max(axis=0)
    return np.repeat([1, np.sqrt(own[3:].max() / own[:3].max())], 3)
