"""Lines between a dataset's frequencies, with a gap where those leave the shape open.

A line is the curve that the analyses use, from `dynamics/curve.py`. Nothing is fitted here.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike, NDArray

from hydro.core.arrays import Booleans, Complexes, Floats, Integers
from hydro.dynamics.curve import Curve, subdivided
from hydro.figures import style

UNRESOLVED = "No line: too few frequencies"
_LEAST_SAMPLES = 4  # fewer show no shape
_ROUGH = 0.03  # of a curve's size: the error of interpolation from which a step has no line
_POINTS, _HALVINGS = 300, 9
_TURN = 0.08  # of a value: the change between two points from which another is added


@dataclass(frozen=True, eq=False)
class Trace:
    """The points of some curves, and where lines may join them.

    values: shape (omega, curve). is_drawn: whether a line may span each step, shape (omega - 1, curve).
    """

    omega: Floats
    values: Complexes
    is_drawn: Booleans

    def is_loose(self, curve: int) -> Booleans:
        """For each frequency, whether it is a sample beside a gap in the line."""
        gaps = ~self.is_drawn[:, curve]
        return np.asarray(
            (np.r_[gaps, not gaps.size] | np.r_[False, gaps]) & ~np.isnan(self.values[:, curve])
        )

    def gapped(self, curve: int, *series: Floats) -> list[Floats]:
        """Arrays that go with `omega`, with a NaN in each gap, at which matplotlib breaks a line."""
        gaps = np.flatnonzero(~self.is_drawn[:, curve]) + 1
        return [np.insert(values, gaps, np.nan) for values in series]

    def of(self, curves: list[int]) -> "Trace":
        return Trace(self.omega, self.values[:, curves], self.is_drawn[:, curves])

    def draw(self, panel: Axes, x: Floats, y: Floats, curve: int = 0, **look: Any) -> None:
        """A line, and a point at each sample beside a gap in it."""
        panel.plot(*self.gapped(curve, x, y), **look)
        is_loose = self.is_loose(curve)
        if is_loose.any():
            panel.plot(x[is_loose], y[is_loose], "o", color=look["color"], markersize=3)
            panel.plot([], [], "o", color=style.NEUTRAL, markersize=3, label=UNRESOLVED)


def curve_trace(curve: Curve, resonances: ArrayLike = ()) -> Trace:
    """The trace of a curve with values (omega, curve), of which none is zero throughout.

    resonances: frequencies at which the water is known to resonate. Only the solver's model can cross them.
    """
    omega = curve.omega
    if len(omega) == 1:
        return Trace(omega, curve.values.astype(complex), curve.is_modelled)
    has_resonance = np.histogram(np.asarray(resonances, dtype=float), omega)[0] > 0
    needs_model = has_resonance | (len(omega) < _LEAST_SAMPLES)
    is_drawn = (_roughness(curve) <= _ROUGH) & (curve.is_modelled | ~needs_model[:, None])
    return function_trace(curve, omega, is_drawn, curve.peaks)


def function_trace(
    function: Callable[[Floats], NDArray[Any]], omega: Floats, is_drawn: Booleans, peaks: ArrayLike = ()
) -> Trace:
    """The trace of a function with values (omega, curve). Points are added wherever a curve turns fast.

    is_drawn: the steps of `omega` in which it may be trusted, shape (omega - 1, curve or 1).
    peaks: frequencies at which it may have a peak that is narrower than the points are apart.
    """
    points, values = omega, function(omega).astype(complex)
    is_drawn = np.broadcast_to(is_drawn, values[1:].shape)
    size = _usual_size(values)

    def step_of(frequencies: Floats) -> Integers:
        return np.searchsorted(omega[1:-1], frequencies, side="right")

    added = np.union1d(subdivided(omega, max(_POINTS, 2 * len(omega) - 2)), peaks)
    added = np.setdiff1d(added, omega)
    for _ in range(_HALVINGS):
        added = added[is_drawn[step_of(added)].any(axis=1)]
        if not len(added):
            break
        between = np.where(is_drawn[step_of(added)], function(added), np.nan)
        order = np.argsort(np.r_[points, added])
        points, values = np.r_[points, added][order], np.concatenate([values, between])[order]
        is_fast = np.abs(np.diff(values, axis=0)) > _TURN * np.maximum(np.abs(values[1:]), size / 5)
        added = ((points[1:] + points[:-1]) / 2)[is_fast.any(axis=1)]
    return Trace(points, values, is_drawn[step_of(points[:-1])])


def _usual_size(values: NDArray[Any]) -> Floats:
    """The size of each curve, without the tips of its resonances."""
    sizes = np.abs(values)
    return np.asarray(np.maximum(np.quantile(sizes, 0.75, axis=0), 1e-3 * sizes.max(axis=0)))


def _roughness(curve: Curve) -> Floats:
    """The error in each step, over the curve's size. Beside a rough step it may be small only by chance."""
    omega, sizes = curve.omega, np.abs(curve.values)
    inside = omega[:-1, None] + np.diff(omega)[:, None] * [0.25, 0.5, 0.75]
    errors = curve.error(inside).max(axis=1)
    # Without a model, one high sample does not show that the curve is high in the rest of its step.
    local = np.where(curve.is_modelled, np.maximum(sizes[1:], sizes[:-1]), np.minimum(sizes[1:], sizes[:-1]))
    errors /= np.maximum(_usual_size(curve.values), local)
    beside = np.pad(errors, ((1, 1), (0, 0))) / 2
    return np.asarray(np.maximum.reduce([errors, beside[2:], beside[:-2]]))
