"""Rational functions with shared poles, fitted to samples of many curves at once.

The method is AAA (adaptive Antoulas-Anderson) in its set-valued form.
`scipy.interpolate.AAA` fits one curve at a time, which takes twice the samples.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg

from hydro.core.arrays import Booleans, Complexes, Floats, Integers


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
        terms = self.weights / np.where(on_node, 1, offsets)
        terms = np.where(on_node.any(axis=1, keepdims=True), on_node, terms)
        return np.tensordot(terms / terms.sum(axis=1, keepdims=True), self.values, 1)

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
    while True:
        weights = _weights(points, curves[:, basis], allowed[:, basis], is_node)
        fitted = Rational(points[is_node], curves[is_node], weights)(points)
        misfit = (np.abs(fitted - curves) / allowed).max(axis=1)
        if misfit.max() <= 1 or is_node.sum() >= most_nodes:
            return Rational(points[is_node], samples[is_node], weights)
        is_node[misfit.argmax()] = True


def _independent(curves: Complexes) -> Integers:
    """Columns that span the others: one that is zero or a mix adds an equation but no information."""
    triangle, order = linalg.qr(curves, mode="r", pivoting=True)
    return np.asarray(order[: max(1, np.count_nonzero(np.abs(triangle.diagonal()) > 0.1))])


def _weights(points: Floats, curves: Complexes, allowed: Floats, is_node: Booleans) -> Complexes:
    """The weights that best fit the other samples: the least singular vector of the Loewner matrix."""
    rises = (curves[~is_node, :, None] - curves[is_node].T) / allowed[~is_node, :, None]
    slopes = rises / (points[~is_node, None] - points[is_node])[:, None]
    loewner = slopes.reshape(-1, np.count_nonzero(is_node))
    norms = np.linalg.norm(loewner, axis=0) + np.finfo(float).tiny
    triangle = np.linalg.qr(loewner / norms, mode="r")
    return np.asarray(np.linalg.svd(triangle)[2][-1].conj() * (norms.min() / norms))
