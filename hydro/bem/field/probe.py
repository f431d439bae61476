"""Flows at many frequencies at the same points in open water, and at the mirror images of those points.

The real part of the Green function is integrated over the hull. Its imaginary part gives the standing waves
c·J_m(kr)·exp(imθ), which are much quicker to sum.
"""

import math
from functools import partial

import numpy as np
from numpy.typing import NDArray

from hydro.bem.fast.green import radiating_strength, wave_table
from hydro.bem.fast.rankine import bottom_kernel
from hydro.bem.fast.stored import add_series, by_class, kernel_sums, wave_misses, wave_series
from hydro.bem.fast.surface import Boundary, Kernel
from hydro.bem.fast.waves import last_bessel_order, wave_profile, wavenumbers
from hydro.bem.field.bessel import bessel_table
from hydro.bem.field.green import LEAST_ANGLE, steady_integrals
from hydro.case.environment import Water
from hydro.core.arrays import Complexes, Floats, Inexact, Integers
from hydro.core.errors import InputError
from hydro.core.threads import thread_pool
from hydro.geometry.topology import position
from hydro.meshing.free_surface import Disc

_BLOCK = 80_000  # pairs of a point and a node at a time, to stay in the processor's cache
_LEAST_WAVE = 1e-5  # the Fourier series of the waves ends where J_m at the hull's radius is below this


class Polar:
    """Points (point, xyz) and their mirror images, about the centre of a disc."""

    def __init__(self, surface: Boundary, points: Floats, disc: Disc) -> None:
        arms = (surface.images(points)[..., :2] - disc.center) @ [1, 1j]
        self.radii, self.angles, self.heights = np.abs(arms[0]), np.angle(arms), points[:, 2]
        self._turns = np.empty((*arms.shape, 0), dtype=complex)

    def turns(self, highest: int) -> Complexes:
        """exp(imθ) for m from 0 to `highest`, shape (image, point, term)."""
        turns = self._turns
        if turns.shape[-1] <= highest:
            turns = self._turns = np.exp(1j * self.angles[..., None] * np.arange(2 * highest))
        return turns[..., : highest + 1]

    def fourier_sum(self, waves: Complexes, k: float, kind: int) -> Complexes:
        """The waves (flow, term) with J (kind 0) or Y (kind 1) in place of H, shape (flow, image, point)."""
        highest = waves.shape[1] // 2
        terms = (bessel_table(k * self.radii, highest, kind) * self.turns(highest)).view(float)
        forwards, backwards = waves[:, highest:].T, waves[:, highest::-1].T.copy()
        backwards[0] = 0
        of_cosines_and_sines = np.stack([forwards + backwards, 1j * (forwards - backwards)], axis=1)
        columns = np.ascontiguousarray(of_cosines_and_sines.reshape(-1, len(waves)))
        return np.moveaxis(np.asarray(terms @ columns.view(float)).view(complex), -1, 0)


class Probe:
    """Green's identity at fixed points (point, xyz), with the integrals that no frequency changes kept.

    Its methods take the strengths of G and ∂G/∂n of some flows, shape (2, image, node, flow).
    """

    def __init__(self, surface: Boundary, water: Water, points: Floats, disc: Disc) -> None:
        self._surface, self._water, self._points, self._reach = surface, water, points, disc.reach
        self.polar, self._nodes = Polar(surface, points, disc), Polar(surface, surface.centers[0], disc)
        step = max(_BLOCK // (surface.copies * surface.size), 4)
        self._blocks = [slice(start, start + step) for start in range(0, len(points), step)]
        self._seen_from = [surface.with_images(points[rows]) for rows in self._blocks]
        self._steady = np.zeros((2, surface.copies, len(points), surface.size), dtype=np.float32)
        self._angles = np.empty(len(points))
        with thread_pool() as workers:
            self._series = workers.map(self._fill, range(len(self._blocks)))
        if self._angles.min() < LEAST_ANGLE:
            raise InputError(
                f"near {position(points[self._angles.argmin()])} the hull lies almost level with the water, "
                "or its waterline is broken. A QTF needs a hull that crosses the surface clearly."
            )

    def potentials(self, omega: float, strengths: Inexact) -> Complexes:
        """The potentials at the points and their mirror images, shape (flow, image, point)."""
        nu, k = wavenumbers(omega, self._water)
        waves = self.polar.fourier_sum(self.wave_amplitudes(omega, strengths), k, 0)
        profile = wave_profile(self.polar.heights, k, self._water.depth)[0]
        return self.real_part(self.kernel(nu), nu, strengths) + profile * waves

    def kernel(self, nu: float) -> Kernel:
        """The kernel of the real wave term. It serves any nearer points too."""
        surface, span = self._surface, 1.02 * (self._reach + self.polar.radii.max())
        deepest = max(surface.draft, -self.polar.heights.min())
        return wave_table(nu, self._water.depth, span, deepest, detail=surface.detail).kernel(surface)

    def real_part(self, waves: Kernel, nu: float, strengths: Inexact) -> Complexes:
        """What the real part of G gives, shape (flow, image, point)."""
        surface = self._surface
        columns = np.array([surface.classes(part) for part in strengths], order="C").view(float)
        classes = np.empty((surface.copies, len(self._points), strengths.shape[-1]), dtype=complex)
        blocks = zip(self._blocks, self._seen_from, self._series, strict=True)
        for rows, seen_from, (entries, terms) in blocks:
            sums = kernel_sums(surface, [waves], seen_from)
            add_series(entries, terms, nu, sums.reshape(2, -1))
            integrals = by_class(sums, surface.signs, self._steady, rows.start)
            classes[:, rows] = (integrals @ columns).sum(axis=0).view(complex)
        return np.moveaxis(np.asarray(surface.whole(classes) / self._angles[:, None], dtype=complex), -1, 0)

    def wave_amplitudes(self, omega: float, strengths: Inexact) -> Complexes:
        """What multiplies H_|m|(kr)·exp(imθ), shape (flow, term). It is Graf's theorem for J0."""
        nu, k = wavenumbers(omega, self._water)
        surface, nodes, size = self._surface, self._nodes, k * self._reach
        at_reach = bessel_table(np.array([size]), math.ceil(last_bessel_order(size) + 5))[0]
        highest = max(int(np.flatnonzero(np.abs(at_reach) > _LEAST_WAVE)[-1]), 1)
        regular = bessel_table(np.maximum(k * nodes.radii, 1e-12), highest + 1) * nodes.turns(highest + 1)
        profile, slope = wave_profile(nodes.heights, k, self._water.depth)
        single, double = strengths * surface.areas[:, None]
        plain = single * profile[:, None] + double * (surface.normals[..., 2] * slope)[..., None]
        level = double * (k / 2 * profile * (surface.normals[..., :2] @ [1, 1j]))[..., None]
        level_conjugate = double * (k / 2 * profile * (surface.normals[..., :2] @ [1, -1j]))[..., None]
        columns = np.concatenate([plain, level, level_conjugate], axis=-1).reshape(regular[..., 0].size, -1)
        rows = regular.reshape(len(columns), -1).T
        # The moments of J_m·exp(-imθ), for m from -highest - 1 up. A level slope raises or lowers m by one.
        signs = (-1) ** np.arange(highest + 1, 0, -1)
        moments = np.concatenate([signs[:, None] * (rows @ columns)[:0:-1], (rows @ columns.conj()).conj()])
        own, raised, lowered = np.split(moments, 3, axis=1)
        amplitudes = own[1:-1] - raised[2:] + lowered[:-2]
        amplitudes[:highest] *= signs[1:, None]
        strength = 1j * radiating_strength(k, nu, self._water.depth) / (4 * np.pi)
        return np.ascontiguousarray(strength * amplitudes.T)

    def _fill(self, block: int) -> tuple[Integers, NDArray[np.float32]]:
        """Store the steady integrals of a block of points, and return their series in ν."""
        surface, rows, seen_from = self._surface, self._blocks[block], self._seen_from[block]
        bottom = bottom_kernel(surface, self._water.depth)
        sums, self._angles[rows] = steady_integrals(surface, [bottom], self._points[rows])
        self._steady[:, :, rows] = by_class(sums, surface.signs, self._steady, rows.start)
        return wave_series(surface, partial(wave_misses, surface), seen_from)


def on_surface(plan: Floats) -> Floats:
    """Put points (..., xy) on still water, shape (point, xyz)."""
    return np.pad(plan.reshape(-1, 2), ((0, 0), (0, 1)))
