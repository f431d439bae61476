"""The real part of the free-surface Green function, less its Rankine sources, as a table.

With ν = ω²/g and the depth h (Wehausen and Laitone 1960, 13.18, written in exponentials),

    G = 1/r + 1/r_bottom + Σ_v ∫ f(k)·exp(-kv)·J0(kr) dk,   f = (k + ν) / (k - ν - (k + ν)·exp(-2kh)),

over v = |z + ζ|, 4h - |z + ζ| and 2h ± (z - ζ). The limit of f at large k, 1 (or -1 at infinite
frequency), gives the images of `rankine_kernel`. The deep-water part is known in closed form;
the rest decays exponentially and is integrated by quadrature, so that nothing is fitted.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.special import j0, y0

from hydro.bem.fast.table import KernelTable, TableAxis
from hydro.core.arrays import Floats
from hydro.core.waves import wavenumber

_GAUSS = np.polynomial.legendre.leggauss(8)
# For plates. A level one has a single depth, so the errors between the vertical nodes do not average out.
_CLOSER_ACROSS, _CLOSER_DOWN = 2, 8
_DECAY = 20.0  # exp(-20) is nothing


@dataclass(frozen=True)
class LongWaves:
    """A share of each wavenumber to leave out of the table: 1 at the waves' own, 0 beyond `end` (1/m).

    `scale` (1/m) is the width over which it falls.
    """

    share: Callable[[Floats], Floats]
    end: float
    scale: float


def wave_table(
    nu: float,
    depth: float,
    span: float,
    draft: float,
    without: LongWaves | None = None,
    detail: float | None = None,
    *,
    has_plates: bool = False,
) -> KernelTable:
    """For horizontal distances up to `span` and points down to `draft` (m); `nu` may be inf.

    detail: the size (m) of the smallest body, if the span is not its own.
    has_plates: their equations take the table's second derivative, which needs closer nodes.
    """
    k0 = float(wavenumber(math.sqrt(nu), depth, 1.0)) if math.isfinite(nu) else 0.0
    shortest = max(k0, 0.6 * without.end) if without else k0
    radial, vertical = _axes(shortest, span, draft, detail)
    if has_plates:
        radial = TableAxis(
            span, _CLOSER_ACROSS * radial.crowded_nodes, _CLOSER_ACROSS * radial.linear, detail
        )
        vertical = TableAxis(vertical.end, _CLOSER_DOWN * vertical.crowded_nodes)
    r, v = radial.nodes, vertical.nodes
    values = np.zeros((1 if math.isinf(depth) else 2, len(r), len(v)))
    logarithm = 0.0
    if math.isfinite(nu):
        values[0] = 2 * nu * _deep(nu * r, nu * v)
        logarithm = -2 * nu
    if math.isfinite(depth):
        values += _finite_depth(nu, k0, depth, r, v, draft, without)
    return KernelTable(radial, vertical, values, logarithm)


def radiating_table(nu: float, depth: float, span: float, draft: float, detail: float) -> KernelTable:
    """The imaginary part of G, over the same ranges."""
    k0 = float(wavenumber(math.sqrt(nu), depth, 1.0))
    radial, vertical = _axes(k0, span, draft, detail)
    v = vertical.nodes
    parts = [[v]]
    if math.isfinite(depth):
        parts = [[v, 4 * depth - v], [2 * depth + v, np.maximum(2 * depth - v, 0)]]
    profiles = np.pi * pole_residue(k0, nu, depth) * np.exp(-k0 * np.array(parts)).sum(axis=1)
    return KernelTable(radial, vertical, j0(k0 * radial.nodes)[:, None] * profiles[:, None], 0.0)


def _axes(shortest: float, span: float, draft: float, detail: float | None) -> tuple[TableAxis, TableAxis]:
    """The radial and the vertical axis of a table, for waves up to the wavenumber `shortest`."""
    vertical = max(56 * max(1, 2 * shortest * draft) ** 0.25, 3 * shortest * draft)
    return TableAxis(span, 80, 4 * shortest, detail), TableAxis(2 * draft, vertical)


def pole_residue(k0: float, nu: float, depth: float) -> float:
    """The residue of f at the wavenumber `k0`; Im G = π·residue·Σ_v exp(-k0·v)·J0(k0·r)."""
    if math.isinf(depth):
        return 2 * nu
    return (k0 + nu) / (-math.expm1(-2 * k0 * depth) + 2 * depth * (k0 + nu) * math.exp(-2 * k0 * depth))


def radiating_strength(k0: float, nu: float, depth: float) -> float:
    """s in Im G = s·Z(z)·Z(ζ)·J0(k0·r), where Z is the waves' profile, scaled to 1 at the surface."""
    return math.pi * pole_residue(k0, nu, depth) * (1 + math.exp(-2 * k0 * depth)) ** 2


def _deep(x: Floats, y: Floats) -> Floats:
    """F = PV∫ exp(-ky)·J0(kx)/(k - 1) dk, marched down from the surface by ∂F/∂y + F = -1/√(x² + y²)."""
    t = np.exp(np.arange(-24 - math.log(max(x[-1], 1)), math.log(40 / x[0]), 0.33))
    at_surface = -np.pi * y0(x) - np.exp(-np.minimum(np.outer(x, t), 60)) @ (0.33 * t / np.hypot(1, t))
    nodes, weights = _gauss(y)
    weights *= np.exp(nodes - y[1:, None])
    steps = np.einsum("yg,ygx->yx", weights, 1 / np.sqrt(nodes[..., None] ** 2 + x**2))
    values = np.empty((len(y), len(x)))
    values[0] = math.exp(-y[0]) * (at_surface - np.arcsinh(y[0] / x) - (np.hypot(x, y[0]) - x))
    for row, decay in enumerate(np.exp(-np.diff(y))):
        values[row + 1] = decay * values[row] - steps[row]
    return values.T


def _finite_depth(
    nu: float, k0: float, depth: float, r: Floats, v: Floats, draft: float, without: LongWaves | None
) -> Floats:
    """What the bottom adds to the two parts of the table."""
    end, width = _DECAY / (2 * depth - draft), 6 / r[-1]
    if without:
        end, width = max(end, without.end), min(width, 2 * without.scale)
    poles = []
    if 0 < k0 < 1.5 * end:
        poles, end = [nu, k0], max(end, 2 * k0)
    k, weights = (part.ravel() for part in _gauss(_breaks(poles, end, width, depth)))
    limit = weights.sum()

    bottom = np.exp(-2 * k * depth)
    at_infinity = -1 / (1 + bottom)
    if math.isinf(nu):
        others = nearest = weights * (at_infinity + 1)
    else:
        f = (k + nu) / (k - nu - (k + nu) * bottom)
        if without:
            f -= without.share(k) * (f - at_infinity)
        others = weights * (f - 1)
        nearest = others - weights * 2 * nu / (k - nu)
    if poles:
        # One more node at each pole turns the sum into a principal value.
        at_nu, at_k0 = (math.log(limit / pole - 1) - float(weights @ (1 / (k - pole))) for pole in poles)
        residue = pole_residue(k0, nu, depth)
        if without:
            residue *= 1 - float(without.share(np.array(k0)))
        at_k0 *= residue
        k = np.append(k, poles)
        nearest, others = np.append(nearest, [-2 * nu * at_nu, at_k0]), np.append(others, [0, at_k0])

    def decay(distance: Floats) -> Floats:
        return np.exp(-np.minimum(np.outer(k, distance), 100))

    # G is used up to |z - ζ| = draft; beyond, it is only continued smoothly.
    spectra = [
        nearest[:, None] * decay(v) + others[:, None] * decay(4 * depth - v),
        others[:, None] * (decay(2 * depth + v) + decay(np.maximum(2 * depth - v, 0))),
    ]
    return np.asarray(j0(np.outer(r, k)) @ np.array(spectra))


def _breaks(poles: list[float], end: float, width: float, depth: float) -> Floats:
    """Ends of the quadrature's intervals: on the poles, and closer together near k = 0."""
    fixed = [0.0, *poles, end]
    first = min(width, 1 / depth, *poles[1:])
    if poles and poles[1] - poles[0] < 1e-3 * first:
        del fixed[1]
    breaks = [0.0]
    for low, high in pairwise(fixed):
        while low < high:
            step = min(width, max(first, low / 2))
            low = high if low + 1.3 * step > high else low + step
            breaks.append(low)
    return np.array(breaks)


def _gauss(breaks: Floats) -> tuple[Floats, Floats]:
    """Nodes and weights, each of shape (interval, node)."""
    half = np.diff(breaks)[:, None] / 2
    return breaks[:-1, None] + half * (1 + _GAUSS[0]), half * _GAUSS[1]
