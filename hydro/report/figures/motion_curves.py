"""The motion between the frequencies of a dataset, as far as they show it."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse.csgraph import connected_components

from hydro.core.arrays import Booleans, Complexes, Floats, Integers
from hydro.core.errors import ConvergenceError
from hydro.dynamics.curve import Curve
from hydro.dynamics.damping import viscous_damping
from hydro.dynamics.equation import Equation
from hydro.dynamics.frequency.response import regular_motion
from hydro.report.figures.smooth import Fitted, Trace, rational_fit, trace

_MASS_ERROR, _FORCE_ERROR = 0.01, 0.03  # that a cubic may leave in a step which counts as smooth
_UNCOUPLED = 1e-6  # of the geometric mean of two modes' inertia


class _AtPoints(Curve):
    """A curve that builds no cubics while it is read at its own frequencies."""

    def __call__(self, omega: ArrayLike, derivative: int = 0) -> NDArray[Any]:
        if derivative == 0 and np.array_equal(omega, self.omega):
            return self.values
        return super().__call__(omega, derivative)


def motion_trace(
    equation: Equation, headings: list[int], modes: list[int], *, fitted_from: float = 0.0
) -> Trace:
    """A curve for each pair of a heading and a mode, per unit amplitude.

    The equation is solved at every point, so the hull's own resonances and its quadratic damping are exact.
    Among the water's resonances the coefficients come from a rational fit. Their poles cancel in the motion,
    so added mass, damping and force must share them. Below `fitted_from` (rad/s) no fit is made.
    """
    assert equation.local_force is not None
    omega, viscous, (solved, rows) = (
        equation.omega,
        viscous_damping(equation),
        np.unique(headings, return_inverse=True),
    )
    force = equation.local_force.values[:, solved]
    equation = replace(equation, headings=equation.headings[solved], local_force=Curve(omega, force))
    radiation = equation.added_mass.values + 1j * equation.radiation_damping.values / omega[:, None, None]
    # The force follows as further rows, so that a group of coupled modes is a set of columns.
    table, groups = np.concatenate([radiation, force], axis=1), _coupled_groups(equation)

    def motion(of: Equation, points: Floats) -> Complexes:
        return regular_motion(of, viscous, points)[:, rows, modes]

    def fitted(kept: Integers) -> Fitted:
        fits = [rational_fit(omega[kept], table[kept][..., group]) for group in groups]

        def function(points: Floats) -> Complexes:
            points, order = np.unique(points, return_inverse=True)
            found = np.empty((len(points), *table.shape[1:]), dtype=complex)
            for group, fit in zip(groups, fits, strict=True):
                found[..., group] = fit(points)
            matrix, forces = np.split(found, [len(equation.modes)], axis=1)
            own = replace(
                equation,
                added_mass=_AtPoints(points, matrix.real),
                radiation_damping=_AtPoints(points, points[:, None, None] * matrix.imag),
                local_force=_AtPoints(points, forces),
            )
            try:
                return motion(own, points)[order]
            except ConvergenceError:  # a poor fit's negative damping; it confirms nothing, and gets no line
                return np.full((len(order), len(modes)), np.nan, dtype=complex)

        return Fitted(function, np.concatenate([fit.poles() for fit in fits]))

    exact = (lambda points: motion(equation, points)), _smooth_steps(equation) | (omega[1:] <= fitted_from)
    return trace(omega, motion(equation, omega), fitted, resonances=[equation.gap_resonance], exact=exact)


def _coupled_groups(equation: Equation) -> list[Booleans]:
    """The modes that the water couples. Each group has its own resonances."""
    added = np.abs(equation.added_mass.values).max(axis=0)
    own = np.diag(added + equation.inertia)
    count, labels = connected_components(added > _UNCOUPLED * np.sqrt(np.outer(own, own)), directed=False)
    return [labels == label for label in range(count)]


def _smooth_steps(equation: Equation) -> Booleans:
    """Those in which the equation's own interpolation is good enough."""
    assert equation.local_force is not None
    omega, free = equation.omega, list(equation.free)
    middle = (omega[1:] + omega[:-1]) / 2

    def own(matrices: Floats) -> Floats:
        return np.abs(np.diagonal(matrices, axis1=1, axis2=2)[:, free])

    if not len(middle):
        return np.zeros(0, dtype=bool)
    mass = own(equation.inertia[None]) + own(equation.added_mass(middle))
    error = (
        own(equation.added_mass.error(middle))
        + own(equation.radiation_damping.error(middle)) / middle[:, None]
    )
    force = Curve(omega, equation.local_force.values[..., free] / np.sqrt(np.diag(equation.inertia)[free]))
    size = np.abs(force(middle)).max(axis=(1, 2))
    return np.asarray(
        np.isin(middle, equation.without_guesses(middle, 0.0))
        & (error <= _MASS_ERROR * mass).all(axis=1)
        & (force.error(middle).max(axis=(1, 2)) <= _FORCE_ERROR * np.maximum(size, np.median(size)))
    )
