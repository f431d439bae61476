"""Where the least eigenvalue of a fitted kernel's damping is lowest."""

import numpy as np

from hydro.coefficients.radiation_model.poles import FASTEST, partial_fractions, realization
from hydro.core.arrays import Complexes, Floats


class Dips:
    """Damping is Re K·(1 + ω²/FASTEST²) here, which does not fade at high frequency as Re K does."""

    def __init__(self, poles: Complexes, lowest: float) -> None:
        skirts = np.geomspace(8, 1000, 8)
        steps = np.concatenate([np.tan(np.linspace(-1.4, 1.4, 15)), skirts, -skirts])
        near = np.abs(poles.imag[:, None] + poles.real[:, None] * steps).ravel()
        self._poles = poles
        self._watch(np.concatenate([near, np.geomspace(lowest / 10, 1e4, 70), np.linspace(0, 2, 100)]))

    def terms(self, residues: Floats) -> Floats:
        """Each state's share of the damping at every low minimum, shape (minimum, state)."""
        least = _least_eigenvalue(self._terms, residues)
        around, ends = np.pad(least, 1, mode="edge"), np.pad(self._omega, 1, mode="edge")
        before, after = around[:-2], around[2:]
        dips = np.flatnonzero((least <= before) & (least <= after) & (3 * least < before + after))
        closer = np.vstack([self._omega[dips], np.linspace(ends[dips], ends[dips + 2], 11)[1:-1]])
        terms = self._terms_at(closer.ravel())
        lowest = _least_eigenvalue(terms, residues).reshape(closer.shape).argmin(axis=0)
        return np.asarray(terms[lowest * len(dips) + np.arange(len(dips))])

    def least(self, residues: Floats, level: float) -> float:
        """The lowest eigenvalue found, which is below -`level` if the damping is so at any frequency.

        The frequencies where an eigenvalue crosses -`level` are exact: their squares are the zeros of
        level - c·a·(a² + ω²)⁻¹·b·(1 + ω²/FASTEST²). Any dip between two of them is watched from now on.
        """
        size = residues.shape[1]
        a, b = realization(self._poles)
        output = -np.tensordot(a.T, residues, 1) / FASTEST**2
        constant = np.tensordot(b, output, 1) + level * np.eye(size)
        output = np.tensordot(FASTEST**2 * np.eye(len(a)) - (a @ a).T, output, 1)
        feedback = np.linalg.solve(constant, output.transpose(1, 2, 0).reshape(size, -1))
        squares = np.linalg.eigvals(
            -np.kron(np.eye(size), a @ a) - np.kron(np.eye(size), b[:, None]) @ feedback
        )
        crossings = np.unique(np.sqrt(squares.real[squares.real > 0]))
        between = np.concatenate([crossings, (crossings[1:] + crossings[:-1]) / 2])
        self._watch(
            np.append(self._omega, between[_least_eigenvalue(self._terms_at(between), residues) < -level])
        )
        return float(_least_eigenvalue(self.terms(residues), residues).min(initial=0))

    def _watch(self, omega: Floats) -> None:
        self._omega = np.unique(omega.round(12))
        self._terms = self._terms_at(self._omega)

    def _terms_at(self, omega: Floats) -> Floats:
        return partial_fractions(self._poles, omega).real * (1 + (omega[:, None] / FASTEST) ** 2)


def _least_eigenvalue(terms: Floats, residues: Floats) -> Floats:
    return np.asarray(np.linalg.eigvalsh(np.tensordot(terms, residues, 1))[:, 0])
