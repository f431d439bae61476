"""All the coefficients of a frequency in one array, so that each step treats them alike.

*Values* are complex, shape (omega, 6 + 3·headings, 6). Their rows are A + iB/ω, then for each heading
the excitation, its Froude-Krylov part, and the amount by which the Haskind relation misses it.
*Sizes* (magnitudes, errors, peaks) are real, with the rows A, B and then the excitation.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hydro.bem.problem import Solution
from hydro.core.arrays import Complexes, Floats
from hydro.core.errors import ConvergenceError
from hydro.core.rigid_body import motion_transfer
from hydro.geometry.mesh import Mesh

_RESONANT = 3  # times a curve's median; what stands higher is no peak to measure errors by
_WEAK_DAMPING = 0.001  # of ω·A


def stack(solutions: Sequence[Solution]) -> Complexes:
    """The values of an engine's solutions."""
    rows = []
    for one in solutions:
        forces = (one.froude_krylov + one.diffraction, one.froude_krylov, one.haskind - one.diffraction)
        rows.append(np.concatenate([one.radiation, *forces]))
        if not np.isfinite(rows[-1]).all():
            raise ConvergenceError(
                f"The solve at {one.omega:g} rad/s gave no finite result; check the mesh for overlapping "
                "panels, or leave that frequency out."
            )
    return np.array(rows, dtype=complex)


def split(values: Complexes) -> tuple[Complexes, Complexes, Complexes, Complexes]:
    """Radiation, excitation, Froude-Krylov force and Haskind's miss."""
    excitation, froude_krylov, miss = np.split(values[..., 6:, :], 3, axis=-2)
    return values[..., :6, :], excitation, froude_krylov, miss


def magnitudes(omega: Floats, values: Complexes) -> Floats:
    radiation, excitation, _, _ = split(values)
    parts = (radiation.real, omega[:, None, None] * radiation.imag, excitation)
    return np.concatenate([np.abs(part) for part in parts], axis=1)


def moduli(omega: Floats, sizes: Floats, choose: np.ufunc) -> Floats:
    """`sizes` in the shape of the values; A + iB/ω takes its A's or its B's, as `choose` picks."""
    radiation = choose(sizes[:6], sizes[6:12] / omega[:, None, None])
    forces = np.broadcast_to(sizes[12:], (len(omega), *sizes[12:].shape))
    return np.concatenate([radiation, forces, forces, forces], axis=1)


@dataclass(frozen=True, eq=False)
class ErrorScales:
    """A reference point, and the yardsticks by which errors about it are judged.

    transfer: turns a motion about this point into one about the point of the solve.
    arms: how far each mode moves the wetted surface: 1, or the r.m.s. distance (m) from its axis.
    """

    transfer: Floats
    arms: Floats

    @classmethod
    def at(cls, point: Floats, solved_at: Floats, hull: Mesh) -> "ErrorScales":
        squares = np.average((hull.centers - point) ** 2, axis=0, weights=hull.areas)
        arms = np.concatenate([np.ones(3), np.sqrt(squares.sum() - squares)])
        return cls(motion_transfer(solved_at - point), arms)

    def moved(self, values: Complexes) -> Complexes:
        """Values about the point of the solve, moved to this one."""
        moved = values @ self.transfer
        moved[..., :6, :] = self.transfer.T @ moved[..., :6, :]
        return moved

    def peaks(self, omega: Floats, values: Complexes) -> Floats:
        """Each curve's peak away from sharp resonances, which would make any error look small.

        A curve that all but vanishes, as a sphere's roll does, is given a share of its neighbours' peak.
        """
        strength = np.abs(np.diagonal(values[:, :6], axis1=1, axis2=2))
        calm = (strength <= _RESONANT * self._mode_peaks(np.median(strength, axis=0))).all(axis=1)
        peaks = magnitudes(omega, values)[calm if calm.any() else slice(None)].max(axis=0)
        mass = self.matrix_peaks(peaks[:6])
        damping = self.matrix_peaks(np.maximum(peaks[6:12], _WEAK_DAMPING * omega.max() * mass))
        strongest = (peaks[12:] / self.arms).max() * self.arms
        force = np.where(peaks[12:] < 0.05 * strongest, 0.3 * strongest, peaks[12:])
        return np.concatenate([mass, damping, np.maximum(force, np.finfo(float).tiny)])

    def matrix_peaks(self, peaks: Floats) -> Floats:
        """The yardsticks of a 6×6 matrix whose entries reach `peaks`."""
        modes = self._mode_peaks(peaks.diagonal())
        means = np.sqrt(np.outer(modes, modes))
        return np.where(np.eye(6, dtype=bool) | (peaks < 0.05 * means), means, peaks)

    def _mode_peaks(self, diagonal: Floats) -> Floats:
        strongest = (diagonal / self.arms**2).max() * self.arms**2
        return np.where(diagonal < 0.005 * strongest, 0.1 * strongest, diagonal)
