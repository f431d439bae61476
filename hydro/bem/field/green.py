"""Green's identity at points in the water.

    (4π + D)·φ(x) = ∫ φ·∂G/∂n dS - ∫ σ·G dS

D is ∫∂G/∂n dS of a source and its image in the surface. It is 0 in the water, -2π on a hull and -4π inside.
Computing it, and not taking it as 0, cancels the error of quadrature close to a hull.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from hydro.bem.fast.rankine import foot_angles, rankine_kernel
from hydro.bem.fast.stored import add_series, kernel_sums, wave_series
from hydro.bem.fast.surface import Boundary, Kernel
from hydro.core.arrays import Complexes, Floats, Inexact
from hydro.core.threads import thread_pool

LEAST_ANGLE = 0.1 * 4 * np.pi  # of the water that a point sees; less, and it is inside a hull

_BLOCK = 150_000  # pairs of a point and a panel at a time


@dataclass(frozen=True, eq=False)
class WaveTerm:
    """A kernel and its weight. `nu` is that of its series near the surface, or 0 if it has none."""

    weight: complex
    kernel: Kernel
    nu: float


@dataclass(frozen=True, eq=False)
class GreenFunction:
    """The Green function at some frequencies, for points within some bounds.

    steady: the kernels besides a source and its image in the surface.
    misses: the kernel of the series in ν.
    waves: the terms at each frequency.
    modal: from the strengths at all frequencies, makes the function of points that adds a basin's modes.
    """

    steady: Sequence[Kernel]
    misses: Kernel
    waves: Sequence[Sequence[WaveTerm]]
    modal: Callable[[Inexact], Callable[[Floats], Inexact]] | None = None


def green_integrals(
    surface: Boundary, green: GreenFunction, strengths: Inexact, points: Floats
) -> tuple[Complexes, Floats]:
    """The right-hand side (omega, point, cause), and 4π + D (point).

    strengths: of G and ∂G/∂n, shape (omega, 2, image, panel, cause).
    """
    size = surface.copies * surface.size
    columns = np.ascontiguousarray(strengths, dtype=complex).reshape(len(strengths), 2, size, -1).view(float)
    modal = green.modal(strengths) if green.modal else None
    values = np.zeros((len(strengths), len(points), strengths.shape[-1]), complex)
    angles = np.empty(len(points))

    def fill(rows: slice) -> None:
        seen_from = surface.with_images(points[rows])
        steady, angles[rows] = steady_integrals(surface, green.steady, points[rows])
        series = wave_series(surface, green.misses, seen_from)
        if modal:
            values[:, rows] = modal(points[rows])
        for index, terms in enumerate(green.waves):
            for term in terms:
                # The weights of the terms that have a series add up to 1.
                sums = steady.copy() if term.nu else np.zeros_like(steady)
                term.kernel(seen_from, sums)
                if term.nu and surface.curved:
                    add_series(*series, term.nu, sums.reshape(2, -1))
                integrals = (sums.reshape(2, -1, size) @ columns[index]).sum(axis=0)
                values[index, rows] += term.weight * integrals.view(complex)

    step = max(_BLOCK // size, 4)
    with thread_pool() as workers:
        workers.map(fill, [slice(start, start + step) for start in range(0, len(points), step)])
    return values, angles


def steady_integrals(surface: Boundary, kernels: Sequence[Kernel], points: Floats) -> tuple[Floats, Floats]:
    """The integrals that no frequency changes, as `kernel_sums` gives them; and 4π + D at each point.

    They are of a source, of its image in the surface, and of the `kernels`.
    """
    seen_from = surface.with_images(points)
    sums = kernel_sums(surface, [rankine_kernel(surface, math.inf, 1, 1)], seen_from)
    seen = (sums[1] @ surface.is_solid).reshape(-1, surface.copies).sum(axis=1)
    angles = np.asarray(4 * np.pi + seen + foot_angles(surface, points))
    for kernel in kernels:
        kernel(seen_from, sums)
    return sums, angles


def water_angles(surface: Boundary, points: Floats) -> Floats:
    """The solid angle of the water that each point sees, 4π + D."""
    count = min(1 + len(points) * surface.copies * surface.size // _BLOCK, len(points))
    return np.concatenate(
        [steady_integrals(surface, [], block)[1] for block in np.array_split(points, count)]
    )
