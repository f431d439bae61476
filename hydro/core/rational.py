"""Rational functions with shared poles, fitted to samples of many curves at once.

The method is AAA (adaptive Antoulas-Anderson) in its set-valued form.
`scipy.interpolate.AAA` fits one curve at a time, which takes twice the samples.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg
from scipy.linalg import lapack

from hydro.core.arrays import Complexes, Floats, Integers

_TINY = np.finfo(float).tiny


@dataclass(frozen=True, eq=False)
class Rational:
    """r(z) = Σ wⱼfⱼ/(z - zⱼ) / Σ wⱼ/(z - zⱼ). `values` fⱼ has the shape (node, ...)."""

    nodes: Floats
    values: Complexes
    weights: Complexes

    def __call__(self, points: ArrayLike) -> Complexes:
        """Values at real or complex `points`, shape (point, ...)."""
        offsets = np.asarray(points)[:, None] - self.nodes
        on_node = offsets == 0
        offsets[on_node] = 1
        terms, is_node = self.weights / offsets, on_node.any(axis=1)
        terms[is_node] = on_node[is_node]
        terms /= terms.sum(axis=1, keepdims=True)
        curves = terms @ self.values.reshape(len(self.nodes), -1)
        return np.asarray(curves.reshape(len(terms), *self.values.shape[1:]))

    def denominator(self, points: ArrayLike) -> Complexes:
        """Σ wⱼ/(z - zⱼ) off the nodes. The error of interpolation goes roughly as its inverse."""
        return np.asarray((self.weights / (np.asarray(points)[:, None] - self.nodes)).sum(axis=1))

    def poles(self) -> Complexes:
        """The zeros of the denominator, as eigenvalues of its arrowhead pencil."""
        size = len(self.nodes) + 1
        arrowhead = np.diag(np.concatenate([[0j], self.nodes]))
        arrowhead[0, 1:], arrowhead[1:, 0] = self.weights, 1
        roots = linalg.eigvals(arrowhead, np.diag(np.arange(size) > 0).astype(float))
        return np.asarray(roots[np.isfinite(roots)])

    def residues(self, poles: Complexes) -> Complexes:
        """The numerators R of the terms R/(z - pole), shape (pole, ...)."""
        inverse = 1 / (poles[:, None] - self.nodes)
        slope = -(inverse**2) @ self.weights
        return np.tensordot(inverse * self.weights / slope[:, None], self.values, 1)


def fit(
    points: Floats, samples: Complexes, allowed: Floats, start: Sequence[float] | Floats = ()
) -> Rational:
    """A function that misses `samples` (point, ...) by no more than `allowed`, if their number permits.

    `allowed` broadcasts against the samples. The nodes of an earlier fit, as `start`, save time.
    """
    if len(points) == 2:
        return Rational(points, samples, np.array([1, -1], dtype=complex))  # a straight line
    curves = samples.reshape(len(points), -1)
    allowed = np.broadcast_to(allowed, samples.shape).reshape(curves.shape)
    basis = _independent(curves / allowed.min(axis=0))
    # Each sample that is no node gives an equation for each curve, and n nodes need n - 1 equations.
    most_nodes = min(len(points) - 1, (len(points) * len(basis) + 1) // (len(basis) + 1))
    is_node = np.isin(points, start)
    if not is_node.any():
        is_node[np.abs((curves - curves.mean(axis=0)) / allowed).max(axis=1).argmax()] = True
    independent = curves[:, basis], allowed[:, basis]
    while True:
        nodes, others = np.flatnonzero(is_node), np.flatnonzero(~is_node)
        inverse = 1 / (points[others, None] - points[nodes])
        weights = _weights(*independent, nodes, others, inverse)
        terms = weights * inverse
        fitted = terms / terms.sum(axis=1, keepdims=True) @ curves[nodes]
        misfit = (np.abs(fitted - curves[others]) / allowed[others]).max(axis=1)
        if len(nodes) >= most_nodes or misfit.max() <= 1:
            return Rational(points[nodes], samples[nodes], weights)
        is_node[others[misfit.argmax()]] = True


def _independent(curves: Complexes) -> Integers:
    """Columns that span the others: one that is zero or a mix adds an equation but no information."""
    triangle, order = linalg.qr(curves, mode="r", pivoting=True)
    return np.asarray(order[: max(1, np.count_nonzero(np.abs(triangle.diagonal()) > 0.1))])


def _weights(
    curves: Complexes, allowed: Floats, nodes: Integers, others: Integers, inverse: Floats
) -> Complexes:
    """The weights that best fit the other samples: the least singular vector of the Loewner matrix.

    inverse: of the distances from each node to the others, shape (other, node).
    """
    slopes = (curves[others] - curves[nodes, None]) * (inverse.T[..., None] / allowed[others])
    columns = slopes.reshape(len(nodes), -1)
    norms = np.sqrt(np.vecdot(columns, columns).real) + _TINY
    # NumPy's checks and copies round LAPACK would take longer than these small factorisations.
    factors = lapack.zgeqrf((columns * (1 / norms)[:, None]).T, overwrite_a=True)[0]
    *_, right, failure = lapack.zgesdd(np.triu(factors[: len(nodes)]), overwrite_a=True)
    if failure:
        raise np.linalg.LinAlgError("SVD did not converge")
    return np.asarray(right[-1].conj() * (norms.min() / norms))
