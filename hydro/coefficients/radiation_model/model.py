"""The state-space model of the radiation force."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from hydro.core.arrays import Complexes, Floats


@dataclass(frozen=True, eq=False)
class RadiationModel:
    """The water's force on a hull that moves by x, in SI units about the dataset's reference point:

        force = -(added_mass·ẍ + stiffness·x + c·z),   ż = a·z + b·ẋ

    a: stable, and block diagonal: [[σ, ω], [-ω, σ]] for a pair of poles σ ± iω, and [σ] for a real one.
    stiffness: of a sump's level, which rises as the hull sinks; zero in open water.
    errors: at each of the dataset's frequencies, the largest relative misfit of damping or added mass.
    """

    a: Floats
    b: Floats
    c: Floats
    added_mass: Floats
    stiffness: Floats
    errors: Floats = field(default_factory=lambda: np.zeros(0))

    @property
    def error(self) -> float:
        """The worst of `errors`."""
        return float(self.errors.max(initial=0))

    @classmethod
    def without_memory(cls, added_mass: Floats) -> "RadiationModel":
        no_states = np.zeros((0, len(added_mass)))
        return cls(np.zeros((0, 0)), no_states, no_states.T, added_mass, np.zeros_like(added_mass))

    def transformed(self, transfer: Floats) -> "RadiationModel":
        """The model for motions that `transfer` turns into this one's."""
        added_mass, stiffness = (
            transfer.T @ matrix @ transfer for matrix in (self.added_mass, self.stiffness)
        )
        return RadiationModel(
            self.a, self.b @ transfer, transfer.T @ self.c, added_mass, stiffness, self.errors
        )

    def kernel(self, omega: ArrayLike) -> Complexes:
        """c·(iω - a)⁻¹·b, shape (frequency, force, motion); in open water it is B + iω(A - A∞)."""
        poles, residues = self.modes()
        return np.tensordot(1 / (1j * np.asarray(omega)[:, None] - poles), residues, 1)

    def impulse_response(self, time: ArrayLike) -> Floats:
        """c·exp(a·t)·b at times t ≥ 0 (s), shape (time, force, motion)."""
        poles, residues = self.modes()
        return np.tensordot(np.exp(np.asarray(time)[:, None] * poles), residues, 1).real

    def modes(self) -> tuple[Complexes, Complexes]:
        """Each distinct pole (1/s) and its residue matrix."""
        poles, b, c = self.a.diagonal().astype(complex), self.b.astype(complex), self.c.astype(complex)
        first = np.flatnonzero(self.a.diagonal(1))
        for state, sign in ((first, 1j), (first + 1, -1j)):
            poles[state] += sign * self.a[first, first + 1]
            b[state] = (self.b[first] - sign * self.b[first + 1]) / 2
            c[:, state] = self.c[:, first] + sign * self.c[:, first + 1]
        distinct, which = np.unique(poles, return_inverse=True)
        residues = np.zeros((len(distinct), *self.added_mass.shape), dtype=complex)
        np.add.at(residues, which, np.einsum("fn,nm->nfm", c, b))
        return distinct, residues
