"""Identities that exact coefficients obey, and by how much a solve misses them."""

import numpy as np

from hydro.bem.layout import magnitudes, split
from hydro.core.arrays import Complexes, Floats


def proven_errors(omega: Floats, values: Complexes) -> Floats:
    """Errors that the values show by themselves: half of each disagreement, and any negative damping."""
    errors = _disagreements(omega, values) / 2
    modes = np.arange(6)
    errors[:, 6 + modes, modes] = np.maximum(-omega[:, None] * values[:, modes, modes].imag, 0)
    return errors


def residuals(omega: Floats, values: Complexes, yardsticks: Floats) -> dict[str, Floats]:
    """At each frequency, as fractions of `yardsticks` (sizes at each frequency).

    symmetry: the largest difference between entries ij and ji of added mass or damping.
    damping: how far the least eigenvalue of the damping matrix lies below zero.
    haskind: the largest difference between the excitation and that found from the radiation potentials.
    """
    relative = _disagreements(omega, values) / yardsticks
    units = np.sqrt(np.diagonal(yardsticks[:, 6:12], axis1=1, axis2=2))
    damping = omega[:, None, None] * values[:, :6].imag / (units[:, :, None] * units[:, None])
    return {
        "symmetry": relative[:, :12].max(axis=(1, 2)),
        "damping": np.maximum(-np.linalg.eigvalsh((damping + damping.mT) / 2)[:, 0], 0),
        "haskind": relative[:, 12:].max(axis=(1, 2)),
    }


def _disagreements(omega: Floats, values: Complexes) -> Floats:
    radiation, _, _, miss = split(values)
    return magnitudes(omega, np.concatenate([radiation - radiation.mT, miss, miss, miss], axis=1))
