"""One shape as the others see it: a few patterns of incoming flow, and its answer to each.

The fields that other pieces make on a shape are smooth, so their values at a few nodes tell them apart.
Those nodes are the skeleton. A pivoted Cholesky factorisation (Harbrecht, Peters and Schneider 2012) chooses
them, from the fields of sample sources that lie where other pieces do.

Still fewer combinations of these fields have an effect: a force on the shape, or a flow back at the samples
or far away. Those combinations are the patterns. This is the idea of balanced truncation (Moore 1981).
"""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.linalg import lapack, solve_triangular
from scipy.spatial import KDTree

from hydro.bem.fast import system
from hydro.bem.fast.rankine import bottom_kernel, pointwise_kernel, rankine_kernel
from hydro.bem.fast.stored import Stored, add_series, kernel_sums, wave_misses, wave_series
from hydro.bem.fast.surface import Boundary, Kernel
from hydro.bem.fast.table import KernelTable
from hydro.bem.fast.waves import travelling_waves
from hydro.core.arrays import Floats, Inexact, Integers
from hydro.core.threads import ThreadPool
from hydro.geometry.pieces import Shape

_BLOCK = 80_000  # pairs of a point and a node at a time, to stay in the processor's cache
_NEAR_ELEMENT = 3.0  # radii of an element, within which the wave term needs its series
# A sample source stands for a cell, whose width is at most this share of its distance, over the digits of the
# accuracy. There are at least so many samples, times the square of those digits.
_CELL, _SAMPLES = 2.4, 12
_WEIGHT_OF_WAVES = 0.5  # the height of the waves that arrive from afar, over that of a piece's own flow
_PLATE_LENGTH = 0.3  # of the shape's radius: it makes a potential of the slope that a plate's equation takes


@dataclass(frozen=True)
class Frequency:
    """One frequency, with its Green function.

    nu: ω²/g (1/m), which may be 0 or inf. k: the wavenumber, or 0 at those two limits.
    table: for the span of all the pieces. None if the Green function has only Rankine sources.
    """

    nu: float
    k: float
    depth: float
    table: KernelTable | None

    @property
    def has_waves(self) -> bool:
        return self.k > 0

    @property
    def reflection(self) -> int:
        """The sign of a source's image in the surface."""
        return -1 if math.isinf(self.nu) else 1


@dataclass(frozen=True, eq=False)
class Samples:
    """Sources round a shape, each with the area of other pieces that it stands for, and its distance (m)."""

    points: Floats
    areas: Floats
    distances: Floats

    def joined(self, other: "Samples") -> "Samples":
        return Samples(
            np.concatenate([self.points, other.points]),
            np.concatenate([self.areas, other.areas]),
            np.concatenate([self.distances, other.distances]),
        )

    def weights(self, radius: float, k: float) -> Floats:
        """Weights that make each source as strong as the flow of a neighbour whose own potential is 1."""
        return np.asarray(np.sqrt(self.areas) * (1 / np.minimum(self.distances, radius) + k) / (4 * np.pi))


@dataclass(frozen=True, eq=False)
class Reading:
    """The skeleton's points in the shape's axes, and the matrix from a field there to what is wanted."""

    points: Inexact
    matrix: Floats


class Scatterer:
    """One shape, with all that no frequency changes.

    Arrays over nodes are for the whole shape: image after image, with the lid.

    motions: orthonormal normal velocities (node, motion) that span those of all modes of all its pieces.
    norms: the weight of each node in the size of a field. block_size: the points for one call of `integrals`.
    """

    def __init__(self, shape: Shape, depth: float, workers: ThreadPool) -> None:
        self.surface = surface = Boundary(shape, with_gaps=False)
        self.stored = Stored(surface, [bottom_kernel(surface, depth)], workers)
        self.centers, self.normals = surface.centers.reshape(-1, 3), surface.normals.reshape(-1, 3)
        self.targets = surface.targets.reshape(-1, 3)
        self.areas = np.tile(surface.areas, surface.copies)
        self.on_plates = np.tile(surface.on_plates, surface.copies)
        self.on_hull = np.tile(np.arange(surface.size) < surface.hull.stop, surface.copies)
        self.bounds = np.array([self.centers.min(axis=0), self.centers.max(axis=0)])
        self.middle = self.bounds.mean(axis=0) * [1, 1, 0]
        self.radius = float(np.hypot(*(self.centers - self.middle)[:, :2].T).max())
        self.motions = np.empty((len(self.areas), 0))
        self._rankine = {sign: rankine_kernel(surface, depth, 1, sign) for sign in (1, -1)}
        self._pointwise = {sign: pointwise_kernel(surface, depth, sign) for sign in (1, -1)}
        self.samples = Samples(np.empty((0, 3)), np.empty(0), np.empty(0))
        self.norms = np.sqrt(self.areas) * np.where(self.on_plates, _PLATE_LENGTH * self.radius, 1)
        self.block_size = max(_BLOCK // len(self.areas), 4)

    def spanned(self, speeds: Floats) -> Floats:
        """The shares of the `motions` in normal velocities (node, mode). It adds any that are missing."""
        units = np.linalg.norm(speeds, axis=0).max(initial=0)
        rest = speeds - self.motions @ (self.motions.T @ speeds)
        if np.linalg.norm(rest) > 1e-9 * units:
            rest -= self.motions @ (self.motions.T @ rest)
            vectors, sizes, _ = np.linalg.svd(rest, full_matrices=False)
            self.motions = np.hstack([self.motions, vectors[:, sizes > 1e-10 * units]])
        return np.asarray(self.motions.T @ speeds)

    def surround(self, points: Floats, areas: Floats, largest_area: float, accuracy: float) -> None:
        """Choose the `samples` among nodes of other pieces. The farther they are, the fewer it keeps.

        Too few samples would limit the accuracy in silence, so there are more for each digit of it.
        """
        distances = KDTree(self.centers[self.on_hull]).query(points)[0]
        by_distance = np.argsort(distances, kind="stable")
        points, areas, distances = points[by_distance], areas[by_distance], distances[by_distance]
        levels, digits = np.floor(np.log2(distances)), max(-math.log10(accuracy), 2)
        for cell in _CELL / digits * 0.7 ** np.arange(8):
            widths = cell * 2**levels
            kept = _first_of_each(np.column_stack([levels, np.floor(points / widths[:, None])]))
            if len(kept) >= _SAMPLES * digits**2:
                break
        areas = np.clip(widths[kept] ** 2, areas[kept], largest_area)
        self.samples = Samples(points[kept], areas, distances[kept])

    def direction_count(self, k: float) -> int:
        """So many plane waves, evenly round the compass, give any other one on the shape within 1e-6."""
        reach = k * self.radius
        return 2 * math.ceil(reach + 4.5 * reach ** (1 / 3) + 2.5) if k else 0

    def plane_waves(self, frequency: Frequency) -> tuple[Floats, Floats]:
        """Values and slopes (node, wave): the real parts for half the directions, then the imaginary."""
        count = self.direction_count(frequency.k)
        directions = 2 * np.pi * np.arange(count // 2) / max(count, 1)
        waves = travelling_waves(
            self.centers - self.middle, self.normals, frequency.k or 1.0, directions, frequency.depth
        )
        values, slopes = (np.hstack([part.real, part.imag]) for part in waves)
        return values, slopes

    def wave_shares(self, k: float, directions: Floats) -> Inexact:
        """The shares (..., wave) of the `plane_waves` in waves of these `directions` (...), on its axes."""
        half = self.direction_count(k) // 2
        orders = np.arange(1 - half, half)
        own = np.exp(-1j * np.outer(orders, np.pi * np.arange(2 * half) / half)) / (2 * half)
        shares = (np.exp(1j * directions[..., None] * orders) @ own).real
        ahead, back = shares[..., :half], shares[..., half:]
        return np.concatenate([ahead + back, 1j * (ahead - back)], axis=-1)

    def integrals(self, frequency: Frequency, points: Inexact) -> Floats:
        """Integrate the real part of G and ∂G/∂n, as seen from points outside; shape (2, point, node)."""
        surface = self.surface
        if surface.curved and not self._is_near(points.real):
            return self.by_nodes(frequency, points)
        sums, seen_from = self._sums(self._rankine[frequency.reflection], frequency, points)
        if frequency.has_waves and surface.curved:
            series = wave_series(surface, partial(wave_misses, surface), seen_from)
            add_series(*series, frequency.nu, sums.reshape(2, -1))
        return sums.reshape(2, len(points), -1)

    def by_nodes(self, frequency: Frequency, points: Inexact) -> Floats:
        """The same from the values at the nodes alone. On curved elements, that serves distant points."""
        sums, _ = self._sums(self._pointwise[frequency.reflection], frequency, points)
        return sums.reshape(2, len(points), -1)

    def source_fields(self, by_nodes: Floats) -> Floats:
        """What sources at some points add to the equations, shape (node, point). G is symmetric."""
        return np.asarray((np.where(self.on_plates, by_nodes[1], by_nodes[0]) / self.areas).T)

    def _sums(self, rankine: Kernel, frequency: Frequency, points: Inexact) -> tuple[Floats, Inexact]:
        kernels = [rankine]
        if frequency.table:
            kernels.append(frequency.table.kernel(self.surface))
        seen_from = self.surface.with_images(points)
        return kernel_sums(self.surface, kernels, seen_from), seen_from

    def _is_near(self, points: Floats) -> bool:
        outside = np.maximum(np.maximum(self.bounds[0] - points, points - self.bounds[1]), 0)
        reach = _NEAR_ELEMENT * self.surface.curved[0].spheres[:, 3].max()
        return bool(np.linalg.norm(outside, axis=1).min() < reach)


class Answers:
    """A shape's flows at one frequency, for the real part of G.

    Their causes are, in order: its `rank` patterns of incoming flow, its plane waves as what the imaginary
    part of G brings, the same waves as incident ones, and its motions. An incident wave is a flow through
    the hull to be cancelled, as for the dense matrix, so both give the same result on the same mesh.

    accuracy: patterns whose effect is less than this share of a piece's own flow are left out.
    reading: from an incoming field to the amplitudes of the patterns.
    single, double: what multiplies G and ∂G/∂n in Green's identity, shape (node, cause).
    forces: ∫ motion·φ dS, shape (motion, cause).
    radiated: ∫ (φ·∂Ψ/∂n - σ·Ψ) dS for each plane wave Ψ, shape (wave, cause).
    undisturbed: ∫ motion·Ψ dS, shape (motion, wave).
    """

    def __init__(
        self, scatterer: Scatterer, frequency: Frequency, accuracy: float, workers: ThreadPool
    ) -> None:
        self.scatterer, self._frequency = scatterer, frequency
        on_plates, on_hull = scatterer.on_plates[:, None], scatterer.on_hull[:, None]
        areas, samples = scatterer.areas[:, None], scatterer.samples
        waves, slopes = scatterer.plane_waves(frequency)
        arriving = np.where(on_plates, slopes, waves)
        wave_weight = _WEIGHT_OF_WAVES / math.sqrt(max(waves.shape[1], 1) * areas.sum())
        seen = scatterer.by_nodes(frequency, samples.points)
        of_samples = scatterer.source_fields(seen) * samples.weights(scatterer.radius, frequency.k)
        incoming, skeleton = skeleton_of(
            np.hstack([of_samples, wave_weight * arriving]), scatterer.norms, accuracy
        )

        speeds = np.hstack([-slopes * on_hull, scatterer.motions])
        values = self._solved(np.hstack([incoming, arriving]), speeds, workers)
        sources = np.hstack([np.zeros_like(incoming), np.zeros_like(waves), speeds * ~on_plates])
        single, double = np.where(on_hull, -sources, -self._lid_factor * values), values * on_hull
        radiated = (areas * waves).T @ single + (areas * slopes).T @ double

        spanned, others = slice(len(skeleton)), slice(len(skeleton), None)
        unit_motions = np.linalg.qr(np.sqrt(areas) * scatterer.motions)[0] * np.sqrt(areas)
        effects = [
            4 * np.pi * unit_motions.T @ double[:, spanned],
            np.sqrt(samples.areas)[:, None] * (seen[0] @ single[:, spanned] + seen[1] @ double[:, spanned]),
            4 * np.pi * wave_weight / (frequency.k or 1.0) * radiated[:, spanned],
        ]
        patterns = _strongest(np.vstack(effects), accuracy)
        matrix = solve_triangular(incoming[skeleton], patterns, trans="T", lower=True).T
        self.reading, self.rank = Reading(scatterer.targets[skeleton], matrix), patterns.shape[1]
        self.of_waves = slice(self.rank, self.rank + waves.shape[1])
        self.of_incident = slice(self.of_waves.stop, self.of_waves.stop + waves.shape[1])
        self.of_motions = slice(self.of_incident.stop, None)
        self.single, self.double, self.radiated = (
            np.hstack([part[:, spanned] @ patterns, part[:, others]]) for part in (single, double, radiated)
        )
        self.forces = (areas * scatterer.motions).T @ self.double
        self.undisturbed = (areas * scatterer.motions * ~on_plates).T @ waves
        # Without a lid, incoming flows have no sources.
        has_lid = self.single[:, : self.of_waves.stop].any()
        self._with_sources = slice(0 if has_lid else self.of_waves.stop, None)

    def fields(self, points: Inexact) -> Floats:
        """What each of its flows adds to the equations at points of other pieces, shape (point, cause)."""
        single, double = self.scatterer.integrals(self._frequency, points)
        fields = double @ self.double
        fields[:, self._with_sources] += single @ self.single[:, self._with_sources]
        return np.asarray(fields)

    @property
    def _lid_factor(self) -> float:
        return self._frequency.nu if self._frequency.has_waves else 0.0

    def _solved(self, incoming: Floats, speeds: Floats, workers: ThreadPool) -> Floats:
        """φ for the incoming fields, and then for the normal velocities."""
        scatterer, frequency = self.scatterer, self._frequency
        surface = scatterer.surface
        kernels: list[Kernel] = []
        if math.isinf(frequency.nu):
            kernels.append(rankine_kernel(surface, frequency.depth, source=0, reflection=-2))
        if frequency.table:
            kernels.append(frequency.table.kernel(surface))
        level, size = None, surface.hull.stop
        if frequency.has_waves:
            level, size = system.level_factors(surface, frequency.nu, 0.0), surface.size
        sources, extra = (
            surface.classes(field.reshape(surface.copies, surface.size, -1)) for field in (speeds, incoming)
        )
        stored, nu, on_unknowns = scatterer.stored, self._lid_factor, list(extra[:, :size])
        parts = system.solve(surface, stored, kernels, nu, level, sources, on_unknowns, workers)
        classes = np.zeros((surface.copies, surface.size, extra.shape[-1] + sources.shape[-1]))
        classes[:, :size] = [np.hstack([of_incoming, of_motions]) for of_motions, of_incoming in parts]
        return np.real(surface.whole(classes)).reshape(len(scatterer.areas), -1)


def skeleton_of(samples: Floats, norms: Floats, accuracy: float) -> tuple[Floats, Integers]:
    """Fields (node, field) that span the samples, and as many nodes, on which they form a lower triangle.

    norms: the weight of each node in the size of a field.
    """
    weighted = samples * norms[:, None]
    products = weighted @ weighted.T
    least = min(accuracy**2 / len(norms), products.diagonal().max() / 2)
    factor, pivots, rank, _ = lapack.dpstrf(products.T, least, lower=True, overwrite_a=True)
    fields = np.empty((len(norms), rank))
    fields[pivots - 1] = np.tril(factor[:, :rank])
    return fields / norms[:, None], pivots[:rank] - 1


def _strongest(effects: Floats, accuracy: float) -> Floats:
    """The combinations (field, pattern) of some fields whose effects (effect, field) exceed the accuracy."""
    squares, vectors = np.linalg.eigh(effects.T @ effects)
    return np.asarray(vectors[:, squares >= min(accuracy**2, squares[-1])])


def _first_of_each(cells: Floats) -> Integers:
    """The first of each distinct row."""
    order = np.lexsort(cells.T)
    return np.asarray(order[np.diff(cells[order], axis=0, prepend=np.nan).any(axis=1)])
