"""Flat panels of constant potential: their resolutions, their cost and how they converge."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq

from hydro.bem.panel_mesh import DEFAULT_RESOLUTION
from hydro.bem.problem import Limit, root_sum_square
from hydro.coefficients.setup import Setup
from hydro.core.errors import InputError
from hydro.geometry.panels import Panels

MAX_PANELS = 40_000
_ORDER = 2  # with panels graded towards the edges
_TINY = np.finfo(float).tiny

# Weights set on tubes, boxes and a hemisphere against far finer meshes; validation/error_bars.py tests them.
# The change from the previous pair's limit is weighted by its drift: its size over the extrapolation's step.
# At second order that is nil. At first order it is about 0.6, with 2.4 times the change still to come.
# Far more than that is no slow convergence but chance.
_DRIFTS, _WEIGHTS = (0.2, 0.55, 0.8, 1.5), (1.0, 2.4, 2.4, 1.3)
_CORRECTION = 0.22  # of the step at most; where the two limits agree better than that, as well as they do
_TWO_MESHES = 1.3  # of the step, if there is no third mesh
_SHARED = 0.4  # of those parts, for the real and the imaginary part alike
# Errors that differences between meshes do not show, as shares of the value over the resolution.
_QUADRATURE, _QUADRATURE_IN_POLES, _LID = 0.0005, 0.003, 0.008


@dataclass(frozen=True, eq=False)
class FlatPanels:
    """A discretisation: all that refinement knows of one. Here panel sides shrink as 1/resolution."""

    setup: Setup
    resolutions = (2, 3, 4, 6, 8, 12, 16, 24, 32)

    def family(self, highest_omega: float) -> Callable[[int], Panels]:
        """The mesh of each resolution, for frequencies up to `highest_omega` (rad/s; 0 for the limits)."""
        body = self.setup.body
        wavelength = self.setup.domain.wavelength(highest_omega) if highest_omega else np.inf
        # Even the making of a mesh with three panels to the wave may be hopeless.
        if body.volume / body.draft * (3 / wavelength) ** 2 > MAX_PANELS:
            raise InputError(
                f"waves.omega: at {highest_omega:g} rad/s the waves are {wavelength:.3g} m long, and need "
                f"more panels than the limit of {MAX_PANELS:,}; lower the highest frequency."
            )
        return body.hull.panel_family(body.pose, wavelength)

    def unrefined(self, highest_omega: float) -> Panels:
        body = self.setup.body
        return body.hull.given_panels(body.pose) or self.family(highest_omega)(DEFAULT_RESOLUTION)

    def work(self, family: Callable[[int], Panels], resolution: int) -> float:
        """The cost of one frequency, in matrix entries: their assembly, then their factorisation."""
        panels = family(self.resolutions[1])
        is_damped = self.setup.solver.gap_damping > 0  # which makes the matrices complex
        count = len(panels.hull) + len(panels.lid) + is_damped * len(panels.gaps)
        unknowns = count * (resolution / self.resolutions[1]) ** 2
        return panels.copies * unknowns**2 * (1 + (4 if is_damped else 1) * unknowns / 2000)

    def erratic_error(self, resolution: int, *, lid: bool) -> float:
        """The error that cannot be extrapolated, as a share of the value."""
        return float(np.hypot(_LID * lid, self.setup.body.hull.facet_error)) / resolution

    @staticmethod
    def extrapolate(resolutions: Sequence[int], values: Sequence[Any], *, of_pole: bool = False) -> Limit:
        """Richardson extrapolation from the finest two meshes, with an estimate of the discretisation error.

        `of_pole` is for a resonance's place and strength, which converge less evenly.
        """

        def from_pair(fine: int) -> NDArray[Any]:
            ratio = (resolutions[fine] / resolutions[fine - 1]) ** _ORDER
            return np.asarray(values[fine] + (values[fine] - values[fine - 1]) / (ratio - 1))

        limit = from_pair(-1)
        step = limit - values[-1]
        if len(values) == 2:
            parts = [_TWO_MESHES * step]
        else:
            change = limit - from_pair(-2)
            drift = (change * step.conj()).real / (np.abs(step) ** 2 + _TINY)
            share = np.interp(np.abs(change) / (np.abs(step) + _TINY), [0, _DRIFTS[0]], [0, _CORRECTION])
            parts = [np.interp(drift, _DRIFTS, _WEIGHTS) * change, (_CORRECTION if of_pole else share) * step]
        # A real or an imaginary part may pass through zero by chance, so some of each counts for both.
        shared = [_SHARED * np.abs(part) for part in parts]
        quadrature = (_QUADRATURE_IN_POLES if of_pole else _QUADRATURE) / resolutions[-1]
        return Limit(limit, [*parts, root_sum_square([*shared, quadrature * np.abs(limit)]) * np.sign(limit)])

    @staticmethod
    def observed_order(resolutions: Sequence[int], values: Sequence[NDArray[Any]]) -> float | None:
        """The power of the panel size by which three meshes' values converge, or None if they show none."""
        a, b, c = resolutions
        first, second = np.abs(values[1] - values[0]), np.abs(values[2] - values[1])
        changing = first > 1e-3 * first.max()
        if not changing.any():
            return None
        shrinkage = np.median(second[changing] / first[changing])

        def excess(order: float) -> float:
            return float((b**-order - c**-order) / (a**-order - b**-order) - shrinkage)

        return float(brentq(excess, 0.1, 8)) if excess(0.1) > 0 > excess(8) else None
