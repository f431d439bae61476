"""What errors are measured against, and by how much a solve misses the identities of exact coefficients."""

from dataclasses import dataclass, replace

import numpy as np

from hydro.bem.blocks import Sizes, Values, diagonals
from hydro.bem.problem import Wetted
from hydro.core.arrays import Floats
from hydro.core.modes import Modes, Transfer

_RESONANT = 3  # times a curve's median; what stands higher is no peak to measure errors by
_WEAK_DAMPING = 0.001  # of ω·A
# Below the first share of its strongest neighbour, a curve is measured against the second share of that.
_FAINT_MODE, _SCALE_OF_FAINT_MODE = 0.005, 0.1
_FAINT_FORCE, _SCALE_OF_FAINT_FORCE = 0.05, 0.3
_FAINT_COUPLING = 0.05  # of the geometric mean of its two modes, which is then its scale


@dataclass(frozen=True, eq=False)
class ErrorScales:
    """A reference point, and the sizes against which errors about it are measured.

    transfer: turns a motion about this point into one about the point of the solve.
    arms: the r.m.s. displacement (m) of the wetted surface in each mode; 1 for a mode that leaves it still.
    """

    transfer: Transfer
    arms: Floats

    @classmethod
    def at(cls, point: Floats, solved_at: Floats, panels: Wetted, modes: Modes) -> "ErrorScales":
        squares, area, points = np.zeros(len(modes)), 0.0, modes.of_bodies(point)
        for number, (centers, areas) in enumerate(panels.wetted_bodies()):
            places, axes = np.broadcast_arrays(centers, np.eye(3)[:, None])
            speeds = modes.of_body(number).normal_velocities(
                places, axes, points[number], np.zeros(len(areas), int)
            )
            squares[modes.owners == number] = areas @ (speeds**2).sum(axis=0)
            area += areas.sum()
        arms = np.where(squares > 0, np.sqrt(squares / area), 1)
        return cls(Transfer(modes.transfer(solved_at - point)), arms)

    def moved(self, values: Values) -> Values:
        """Values about the point of the solve, moved to this one."""
        moved = values.map(lambda block: self.transfer.along(block, -1))
        return replace(moved, radiation=self.transfer.along(moved.radiation, -2))

    def moved_matrix(self, matrix: Floats) -> Floats:
        return self.transfer.along(self.transfer.along(matrix, -1), -2)

    def peaks(self, omega: Floats, values: Values) -> Sizes:
        """Each curve's peak away from sharp resonances, which would make any error look small.

        A curve that all but vanishes, as a sphere's roll does, is given a share of its neighbours' peak.
        """
        strength = np.abs(diagonals(values.radiation))
        smooth = (strength <= _RESONANT * self._mode_peaks(np.median(strength, axis=0))).all(axis=1)
        magnitudes = values.magnitudes(omega)
        if smooth.any():
            magnitudes = magnitudes[smooth]
        peaks = magnitudes.map(np.max, 0)
        mass = self.matrix_peaks(peaks.added_mass)
        damping = self.matrix_peaks(np.maximum(peaks.damping, _WEAK_DAMPING * omega.max() * mass))
        strongest = (peaks.excitation / self.arms).max() * self.arms
        is_faint = peaks.excitation < _FAINT_FORCE * strongest
        force = np.where(is_faint, _SCALE_OF_FAINT_FORCE * strongest, peaks.excitation)
        return Sizes(mass, damping, np.maximum(force, np.finfo(float).tiny))

    def local(self, omega: Floats, values: Values) -> Sizes:
        """At each frequency its curve's peak, or on a resonance its own height."""
        return values.magnitudes(omega).map(np.maximum, self.peaks(omega, values))

    def matrix_peaks(self, peaks: Floats) -> Floats:
        """The scales of a matrix whose entries reach `peaks`."""
        modes = self._mode_peaks(peaks.diagonal())
        means = np.sqrt(np.outer(modes, modes))
        return np.where(np.eye(len(modes), dtype=bool) | (peaks < _FAINT_COUPLING * means), means, peaks)

    def _mode_peaks(self, diagonal: Floats) -> Floats:
        strongest = (diagonal / self.arms**2).max() * self.arms**2
        return np.where(diagonal < _FAINT_MODE * strongest, _SCALE_OF_FAINT_MODE * strongest, diagonal)


def evident_errors(omega: Floats, values: Values) -> Sizes:
    """Errors that the values show by themselves: half of each disagreement, and any negative damping."""
    errors = _disagreements(omega, values) / 2
    negative = np.maximum(-omega[:, None, None] * values.radiation.imag, 0)
    return replace(errors, damping=errors.damping + negative * np.eye(negative.shape[-1]))


def residuals(omega: Floats, values: Values, scales: Sizes) -> dict[str, Floats]:
    """The misses of symmetry, of positive damping and of the Haskind relation, over the local `scales`."""
    mass, damping, force = (_disagreements(omega, values) / scales).map(np.max, (1, 2))
    units = np.sqrt(diagonals(scales.damping))
    matrix = omega[:, None, None] * values.radiation.imag / (units[:, :, None] * units[:, None])
    least = np.linalg.eigvalsh((matrix + matrix.mT) / 2)[:, 0]
    return {"symmetry": np.maximum(mass, damping), "damping": np.maximum(-least, 0), "haskind": force}


def _disagreements(omega: Floats, values: Values) -> Sizes:
    asymmetry = values.radiation - values.radiation.mT
    return replace(values, radiation=asymmetry, excitation=values.haskind_residual).magnitudes(omega)
