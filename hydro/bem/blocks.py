"""The solver's data as named blocks, which arithmetic and indexing treat alike."""

import operator
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import repeat
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from hydro.bem.problem import Solution
from hydro.core.arrays import Complexes, Floats
from hydro.core.errors import ConvergenceError


class Blocks:
    """Arrays of shape (omega, ..., mode), or without the first axis for a peak or a residue."""

    __array_ufunc__ = None  # so that array * blocks comes here

    def __iter__(self) -> Iterator[NDArray[Any]]:
        return iter(vars(self).values())

    def map(self, function: Callable[..., Any], *others: Any) -> Self:
        """`function` of each block, and of the same block of `others` or of the whole of a plain array."""
        parts = (other if isinstance(other, Blocks) else repeat(other) for other in others)
        return type(self)(*map(function, self, *parts))

    def __getitem__(self, index: Any) -> Self:
        return self.map(operator.getitem, index)

    def __add__(self, other: Any) -> Self:
        return self.map(operator.add, other)

    def __sub__(self, other: Any) -> Self:
        return self.map(operator.sub, other)

    def __truediv__(self, other: Any) -> Self:
        return self.map(operator.truediv, other)

    def __mul__(self, other: Any) -> Self:
        return self.map(operator.mul, other)

    __rmul__ = __mul__


@dataclass(frozen=True, eq=False)
class Sizes(Blocks):
    """Magnitudes, errors or peaks of the coefficients."""

    added_mass: Floats
    damping: Floats
    excitation: Floats

    def largest(self) -> Floats:
        """The largest entry of any block, at each frequency."""
        return np.asarray(np.max([block.max(axis=(1, 2)) for block in self], axis=0))


@dataclass(frozen=True, eq=False)
class Values(Blocks):
    """radiation: A + iB/ω, shape (omega, force, motion). The others have (omega, heading, force).

    haskind_residual: the diffraction force by the Haskind relation, less the one solved for.
    """

    radiation: Complexes
    excitation: Complexes
    froude_krylov: Complexes
    haskind_residual: Complexes

    @classmethod
    def of(cls, solutions: Sequence[Solution]) -> Self:
        rows = []
        for solution in solutions:
            excitation = solution.froude_krylov + solution.diffraction
            haskind_residual = solution.haskind - solution.diffraction
            row = solution.radiation, excitation, solution.froude_krylov, haskind_residual
            if not all(np.isfinite(block).all() for block in row):
                raise ConvergenceError(
                    f"The solve at {solution.omega:g} rad/s gave no finite result; check the mesh for "
                    "overlapping panels, or leave that frequency out."
                )
            rows.append(row)
        return cls(*(np.array(block, dtype=complex) for block in zip(*rows, strict=True)))

    def flattened(self) -> Complexes:
        """One array, for a rational fit."""
        return np.concatenate(list(self), axis=-2)

    @classmethod
    def unflattened(cls, flat: Complexes) -> Self:
        radiation, forces = np.split(flat, [flat.shape[-1]], axis=-2)
        return cls(radiation, *np.split(forces, 3, axis=-2))

    def magnitudes(self, omega: Floats) -> Sizes:
        damping = omega[:, None, None] * self.radiation.imag
        return Sizes(np.abs(self.radiation.real), np.abs(damping), np.abs(self.excitation))


def diagonals(matrices: NDArray[Any]) -> NDArray[Any]:
    return np.diagonal(matrices, axis1=-2, axis2=-1)
