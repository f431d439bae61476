"""The integrals over the panels, and those of them that are kept for all frequencies."""

import math
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from numpy.typing import NDArray

from hydro.bem.fast.near import WAVE_TERMS
from hydro.bem.fast.plates import add_near, finite_part_correction
from hydro.bem.fast.rankine import foot_angles, rankine_kernel
from hydro.bem.fast.surface import Boundary, Kernel
from hydro.core.arrays import Floats, Inexact, Integers
from hydro.core.compiled import compiled
from hydro.core.threads import ThreadPool
from hydro.geometry.elements import Elements

_BLOCK = 80_000  # entries computed at a time, to stay in the processor's cache
# Of ν times the height of an image over an element. Beyond it the series grows while the waves that it stands
# for fade, so it is faded out.
_SERIES_REACH = 1.5
_LEAST_OVERHANG = 0.3  # sr; a smaller surplus of solid angle is the error of quadrature


class Stored:
    """The integrals of a source, of its image in the surface, and of `others` that no frequency changes.

    On curved elements it also keeps what the nodes miss of the wave term near the surface, as a series in ν.
    in_walls: turns a kernel into its sum over the hull and those images whose waves count.
    """

    def __init__(
        self,
        surface: Boundary,
        others: Sequence[Kernel],
        workers: ThreadPool,
        in_walls: Callable[[Kernel], Kernel] = lambda kernel: kernel,
    ) -> None:
        self._surface = surface
        step = max(_BLOCK // (surface.copies * surface.size), 8)
        self.blocks = [
            slice(start, min(start + step, surface.size)) for start in range(0, surface.size, step)
        ]
        # Single precision halves the memory.
        self._steady = np.zeros((2, surface.copies, surface.size, surface.size), dtype=np.float32)
        self._own = rankine_kernel(surface, math.inf, 1, 1)
        self._misses = in_walls(partial(wave_misses, surface))
        self._finite_parts = _finite_parts(surface, workers)
        self._series = workers.map(partial(self._fill, others), self.blocks)

    def integrals(self, kernels: Sequence[Kernel], block: int, nu: float) -> Floats:
        """The integrals of G and ∂G/∂n for a block of rows, with the `kernels` added.

        Their shape is (2, class, row, panel). Without waves `nu` is 0.

        The rows of a plate hold normal derivatives. A plate has no sources, so the first kind holds in their
        place the 4π that multiplies its own normal velocity.
        """
        rows = self.blocks[block]
        sums = self._sums(kernels, rows)
        if nu and self._surface.curved:
            add_series(*self._series[block], nu, sums.reshape(2, -1))
        integrals = by_class(sums, self._surface.signs, self._steady, rows.start)
        if self._finite_parts:
            integrals[0][..., self._surface.on_plates] = 0
            own = np.flatnonzero(self._surface.on_plates[rows])
            integrals[0][:, own, rows.start + own] = 4 * np.pi
        return integrals

    def _fill(self, others: Sequence[Kernel], rows: slice) -> tuple[Integers, NDArray[np.float32]]:
        """Store the steady integrals of these rows, and return their series in ν."""
        surface, sums = self._surface, self._sums([self._own], rows)
        if surface.curved:
            double = sums[1].reshape(-1, surface.copies, surface.size)
            own = rows.start + np.flatnonzero(surface.is_solid[rows])
            seen = double.sum(axis=1)[own - rows.start] @ surface.is_solid
            if len(own):
                seen += foot_angles(surface, surface.centers[0, own])
            _close_view(surface, double, own, rows.start, 2 * np.pi + seen)
            for row in rows.start + np.flatnonzero(surface.on_plates[rows]):
                columns, correction = self._finite_parts[row]
                double[row - rows.start, 0, columns] += correction
        sums += self._sums(others, rows)
        self._steady[:, :, rows] = by_class(sums, surface.signs, self._steady, rows.start)
        return wave_series(surface, self._misses, self._points(rows))

    def _sums(self, kernels: Sequence[Kernel], rows: slice) -> Floats:
        return kernel_sums(self._surface, kernels, self._points(rows))

    def _points(self, rows: slice) -> Inexact:
        """The points of these rows, each followed by its mirror images."""
        return np.ascontiguousarray(self._surface.targets[:, rows].swapaxes(0, 1).reshape(-1, 3))


def _finite_parts(surface: Boundary, workers: ThreadPool) -> dict[int, tuple[slice, Floats]]:
    """For each node of a plate: the nodes of its element, and what its integrals over them lack."""
    hull = surface.elements
    if not isinstance(hull, Elements):
        return {}
    plates = [index for index, element in enumerate(hull.elements) if element.is_plate]
    blocks = workers.map(partial(finite_part_correction, hull, surface.curved[0]), plates)
    starts, parts = surface.curved[0].starts, {}
    for index, block in zip(plates, blocks, strict=True):
        for row, correction in enumerate(block, starts[index]):
            parts[row] = slice(starts[index], starts[index + 1]), correction
    return parts


def _close_view(surface: Boundary, double: Floats, nodes: Integers, first_row: int, missed: Floats) -> None:
    """Correct the integrals `double` of ∂G/∂n (row, image, node), seen from `nodes`, by the angles `missed`.

    A hull and its image in the surface are closed, so they fill half the view from a point on them. Elements
    that were fitted to a mesh leave slits and overhangs, and the nodes at a sharp edge may lie within those.

    What a node does not see is given to the node itself. A node behind an overhang sees too much of its
    neighbour. It would then have the same equation as the neighbour's nearest node, and the system would be
    singular. So that surplus is taken from the neighbour.
    """
    starts, missed = surface.curved[0].starts, missed.copy()
    for index in np.flatnonzero(missed < -_LEAST_OVERHANG):
        row = double[nodes[index] - first_row]
        angles = np.add.reduceat(row[:, surface.hull] * surface.is_solid[surface.hull], starts[:-1], axis=1)
        angles[0, np.searchsorted(starts, nodes[index], side="right") - 1] = 0
        image, neighbour = np.unravel_index(angles.argmin(), angles.shape)
        surplus = max(missed[index] + _LEAST_OVERHANG, angles[image, neighbour])
        if surplus < 0:
            row[image, starts[neighbour] : starts[neighbour + 1]] *= 1 - surplus / angles[image, neighbour]
            missed[index] -= surplus
    double[nodes - first_row, 0, nodes] -= missed


def kernel_sums(surface: Boundary, kernels: Sequence[Kernel], points: Inexact, count: int = 2) -> Floats:
    """Sum the kernels, shape (count, point, panel). A complex point gets slopes, as in `plates.py`."""
    if not np.iscomplexobj(points):
        return _summed(surface, kernels, points, count)
    steps = np.linalg.norm(points.imag, axis=1)
    is_slope, sums = steps > 0, np.empty((count, len(points), surface.size))
    if not is_slope.all():
        sums[:, ~is_slope] = _summed(surface, kernels, points.real[~is_slope], count)
    if is_slope.any():
        sums[:, is_slope] = _summed(surface, kernels, points[is_slope], count) / steps[is_slope, None]
    return sums


def _summed(surface: Boundary, kernels: Sequence[Kernel], points: Inexact, count: int) -> Floats:
    sums = np.zeros((count, len(points), surface.size))
    for kernel in kernels:
        kernel(points, sums)
    return sums


def wave_series(surface: Boundary, misses: Kernel, points: Inexact) -> tuple[Integers, NDArray[np.float32]]:
    """The entries of `kernel_sums` that need the series in ν, and its terms for each.

    The last column is the height (m) of the point's image over the top of the node's element.
    """
    terms = 2 * WAVE_TERMS if surface.curved else 0
    sums = kernel_sums(surface, [misses], points, terms).reshape(terms, len(points) * surface.size)
    # Across an upright plate the slope of G vanishes, but that of ∂G/∂n does not.
    leading = sums[:2] if surface.has_plates else sums[:1]
    entries = np.flatnonzero(leading.any(axis=0))
    point, node = np.divmod(entries, surface.size)
    heights = -points[point, 2].real - surface.element_tops[node]
    return entries, np.ascontiguousarray(np.vstack([sums[:, entries], heights]).T, dtype=np.float32)


def wave_misses(surface: Boundary, points: Inexact, sums: Floats) -> None:
    """A kernel of the series' terms: for each power of ν, that of G and that of ∂G/∂n."""
    for arrays in surface.curved:
        add_near(arrays, surface.point_panels, points * [1, 1, -1], 1.0, True, sums)


@compiled(nogil=True, fastmath=True)
def add_series(entries: Integers, terms: NDArray[np.float32], nu: float, sums: Floats) -> None:
    """Add the series in ν of `wave_series` to those entries of the `sums` (2, entry)."""
    for index in range(len(entries)):
        single, double = 0.0, 0.0
        for power in range(WAVE_TERMS - 1, -1, -1):
            single = nu * (single + terms[index, 2 * power])
            double = nu * (double + terms[index, 2 * power + 1])
        share = 1 / (1 + (nu * terms[index, -1] / _SERIES_REACH) ** 4)
        sums[0, entries[index]] += share * single
        sums[1, entries[index]] += share * double


@compiled(nogil=True, fastmath=True)
def by_class(sums: Floats, signs: Floats, steady: NDArray[np.float32], first_row: int) -> Floats:
    """The `sums` over the images for each class, added to the `steady` integrals of the same rows."""
    copies, size = len(signs), sums.shape[2]
    integrals = np.empty((2, copies, sums.shape[1] // copies, size))
    for kind, row, index in np.ndindex(2, integrals.shape[2], copies):
        total, kept = integrals[kind, index, row], steady[kind, index, first_row + row]
        for panel in range(size):
            total[panel] = kept[panel]
        for image in range(copies):
            sign, part = signs[index, image], sums[kind, row * copies + image]
            for panel in range(size):
                total[panel] += sign * part[panel]
    return integrals
