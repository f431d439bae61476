"""Quadratic damping as the linear damping that takes the same power.

A force -q·v·|v| becomes -q·s·v. The equivalent speed s of each mode follows from the motion x itself,

    s² = Σ weight·|x|²,

over one frequency for a regular wave, or over all frequencies for a random sea. Only the modes that have such
damping take part, since the others are solved for once. Newton's method runs on log s. That is exact in one
step both at a resonance, where x is inversely as s, and far from one, where x does not depend on s.
"""

import math

import numpy as np

from hydro.core.arrays import Complexes, Floats
from hydro.core.compiled import inner, kernel

_TOLERANCE = 1e-8  # of the largest speed
_NEWTON_STEPS, _MOST_STEPS = 12, 300
_LONGEST_STEP = 7.0  # in log s
_STILL = 1e-14  # m/s or rad/s: a mode that symmetry keeps still


@kernel
def solve_drag(
    flexibility: Complexes, motion: Complexes, base: Floats, weights: Floats, together: int
) -> bool:
    """Turn `motion` into s·x less `base`·x, for modes with quadratic damping. Returns whether it converged.

    motion: x at the speed `base`, shape (frequency, heading, mode).
    flexibility: the change of x with (s - base)·x, shape (frequency, mode, mode).
    base: for each frequency. weights: shape (frequency, heading).
    together: how many neighbouring frequencies share one s.
    """
    count = motion.shape[2]
    system = np.empty((count, 2 * count + 1), np.complex128)
    newton, solved = np.empty((count, count + 1), np.complex128), np.empty((together, count), np.complex128)
    speeds, squares = np.empty(count), np.empty(count)
    for first in range(0, len(motion), together):
        for heading in range(motion.shape[1]):
            for i in range(count):
                total = 0.0
                for row in range(first, first + together):
                    total += weights[row, heading] * _square(motion[row, heading, i])
                speeds[i] = math.sqrt(total) + _STILL
            for step in range(_MOST_STEPS + 1):
                for i in range(count):
                    squares[i] = 0.0
                    for j in range(count):
                        newton[i, j] = 0.0
                for row in range(first, first + together):
                    for i in range(count):
                        system[i, count] = motion[row, heading, i]
                        for j in range(count):
                            system[i, j] = (i == j) - flexibility[row, i, j] * (speeds[j] - base[row])
                            system[i, count + 1 + j] = flexibility[row, i, j]
                    _eliminate(system)
                    for i in range(count):
                        solved[row - first, i] = system[i, count]
                        squares[i] += weights[row, heading] * _square(system[i, count])
                        for j in range(count):
                            change = system[i, count + 1 + j] * system[j, count] * speeds[j]
                            newton[i, j] += (
                                weights[row, heading] * (system[i, count].conjugate() * change).real
                            )
                if _is_settled(speeds, squares):
                    break
                if step == _MOST_STEPS:
                    return False
                _improve(speeds, squares, newton, step < _NEWTON_STEPS)
            for row in range(first, first + together):
                for i in range(count):
                    motion[row, heading, i] = (speeds[i] - base[row]) * solved[row - first, i]
    return True


@inner
def _square(value: complex) -> float:
    return value.real**2 + value.imag**2


@inner
def _is_settled(speeds: Floats, squares: Floats) -> bool:
    largest = miss = 0.0
    for i in range(len(speeds)):
        largest, miss = max(largest, speeds[i]), miss + abs(math.sqrt(squares[i]) + _STILL - speeds[i])
    return miss <= _TOLERANCE * largest + _STILL


@inner
def _improve(speeds: Floats, squares: Floats, newton: Complexes, by_newton: bool) -> None:
    """Where Newton's method has not settled, half steps towards the speeds that the motion gives are sure."""
    count = len(speeds)
    if not by_newton:
        for i in range(count):
            speeds[i] = (speeds[i] + math.sqrt(squares[i]) + _STILL) / 2
        return
    for i in range(count):
        speed = math.sqrt(squares[i]) + _STILL
        newton[i, count] = math.log(speed / speeds[i])
        for j in range(count):
            newton[i, j] = (i == j) - newton[i, j].real / speed**2
    _eliminate(newton)
    for i in range(count):
        speeds[i] *= math.exp(min(max(newton[i, count].real, -_LONGEST_STEP), _LONGEST_STEP))


@inner
def _eliminate(system: Complexes) -> None:
    """Gauss and Jordan's method. The columns after the square part become the solutions."""
    rows, columns = system.shape
    for pivot in range(rows):
        best = pivot
        for row in range(pivot + 1, rows):
            if _square(system[row, pivot]) > _square(system[best, pivot]):
                best = row
        inverse = system[best, pivot].conjugate() * (1 / _square(system[best, pivot]))
        for column in range(pivot, columns):
            system[best, column], system[pivot, column] = (
                system[pivot, column],
                system[best, column] * inverse,
            )
        for row in range(rows):
            if row != pivot:
                factor = system[row, pivot]
                for column in range(pivot + 1, columns):
                    system[row, column] -= factor * system[pivot, column]
