"""The direct boundary integral equation, class by class, for any real Green function G.

    c·φ - ∫ φ·∂G/∂n dS = -∫ σ·G dS,    n into the water; c = 2π on the hull and 4π in the surface.

σ is ∂φ/∂n on the hull. On the lid ∂G/∂n = -ν·G, and its unknowns vanish in the exact solution, but take
the irregular frequencies away. On the gaps ∂φ/∂z = ν·(1 + 2iε)·φ, which leaves 2iεν·G in place of ∂G/∂n.
On a plate φ is the jump of the potential, and the equation is 4π·σ - ∂/∂n ∫ φ·∂G/∂n dS = -∂/∂n ∫ σ·G dS.
The integral of σ leaves the plates out.
"""

from collections.abc import Sequence

import numpy as np
from scipy.linalg import get_lapack_funcs

from hydro.bem.fast.stored import Stored
from hydro.bem.fast.surface import Boundary, Kernel
from hydro.core.arrays import Floats, Inexact
from hydro.core.threads import ThreadPool


def level_factors(surface: Boundary, nu: complex, gap_damping: float) -> Inexact:
    """What multiplies G in place of ∂G/∂n, on the lid and the gaps."""
    factors = np.full(surface.size, -nu, dtype=complex if surface.has_gaps or nu.imag else float)
    if surface.has_gaps:
        factors[surface.gaps] = 2j * gap_damping * nu
    return factors[surface.level]


def scattering_sources(surface: Boundary, incident: Inexact, slope: Inexact, level: Inexact) -> Inexact:
    """σ of the field that the hull and the damped gaps scatter, from the incident field's classes."""
    sources = -slope.astype(np.result_type(slope, level))
    sources[:, surface.level] = -level[:, None] * incident[:, surface.level]
    sources[:, surface.lid] = 0
    return sources


def wave_integrals(
    surface: Boundary, values: Floats, slopes: Floats, level: Inexact
) -> tuple[Floats, Inexact]:
    """For a term Ψ(x)Ψ(ξ) of G: the rows that integrate σ·Ψ and φ·∂Ψ/∂n, shape (wave, panel)."""
    double = np.concatenate([slopes[surface.hull], level[:, None] * values[surface.level]])
    return values.T * surface.source_areas, double.T * surface.areas


def solve(
    surface: Boundary,
    stored: Stored,
    kernels: Sequence[Kernel],
    nu: float,
    level: Inexact | None,
    sources: Inexact,
    extra: Sequence[Floats],
    workers: ThreadPool,
) -> list[tuple[Inexact, Inexact]]:
    """For each class, φ for the `sources` σ (class, panel, field) and for the right-hand sides `extra`.

    `level` comes from `level_factors`. None, for the two limits of frequency, solves on the hull alone.
    """
    size = surface.hull.stop if level is None else surface.size
    matrices = np.empty((surface.copies, size, size), dtype=float if level is None else level.dtype)
    right = np.empty((surface.copies, size, sources.shape[-1]), dtype=sources.dtype)
    flat_sources = np.ascontiguousarray(-sources).view(float)

    def fill(block: int) -> None:
        rows = slice(stored.blocks[block].start, min(stored.blocks[block].stop, size))
        single, double = stored.integrals(kernels, block, nu)[:, :, : rows.stop - rows.start]
        np.negative(double[..., surface.hull], out=matrices[:, rows, surface.hull])
        if level is not None:
            np.multiply(single[..., surface.level], -level, out=matrices[:, rows, surface.level])
        right[:, rows] = (single @ flat_sources).view(sources.dtype)

    def factorise(index: int) -> tuple[Inexact, Inexact]:
        matrix, diagonal = matrices[index], np.arange(size)
        matrix[diagonal, diagonal] += surface.own_factors[:size]
        # A real matrix takes real and imaginary parts as columns of their own.
        columns = right[index] if np.iscomplexobj(matrix) else right[index].view(float)
        getrf, getrs = get_lapack_funcs(("getrf", "getrs"), (matrix,))
        factors, pivots, _ = getrf(matrix.T, overwrite_a=True)
        answer, _ = getrs(factors, pivots, np.hstack([columns, *extra[index : index + 1]]), trans=1)
        of_sources = np.ascontiguousarray(answer[:, : columns.shape[1]])
        if not np.iscomplexobj(matrix):
            of_sources = of_sources.view(sources.dtype)
        return of_sources, answer[:, columns.shape[1] :]

    workers.map(fill, [block for block, rows in enumerate(stored.blocks) if rows.start < size])
    return workers.map(factorise, range(surface.copies))


def limit_added_mass(
    surface: Boundary, stored: Stored, kernels: Sequence[Kernel], normals: Inexact, workers: ThreadPool
) -> Floats:
    """The added mass per unit density for a Green function without waves."""
    potentials = np.zeros_like(normals)
    classes = solve(surface, stored, kernels, 0.0, None, normals, [], workers)
    potentials[:, surface.hull] = [phi for phi, _ in classes]
    return np.asarray(-surface.integral(normals, potentials).real)
