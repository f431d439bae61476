"""Flows on the surface outside a circle round the hull, as the Fourier series of `outer.py`.

There the real part of the Green function gives one half of the outgoing waves, i·c·Y_m(kr)·exp(imθ). What
remains of it is the local part, which is sampled on rings.
"""

import math

import numpy as np

from hydro.bem.fast.surface import Boundary
from hydro.bem.fast.waves import wavenumbers
from hydro.bem.field.control import ring_directions
from hydro.bem.field.probe import Polar, Probe, on_surface
from hydro.bem.second_order.outer import OuterField, Rings
from hydro.case.environment import Water
from hydro.core.arrays import Complexes, Inexact
from hydro.geometry.elements import chebyshev_terms, gauss_rule
from hydro.meshing.free_surface import Disc

_RING_FACTOR = 6.0  # at most
# The local part is under 3e-4 of the waves beyond so many radians, or so many depths, from the hull.
_LOCAL_PHASE, _LOCAL_DEPTHS = 20.0, 5.0
# What lies beyond n drafts gives a force that falls as 1/n². So many count at order 4, and more at each next.
_LOCAL_DRAFTS, _MORE_DRAFTS = 20.0, 1.35
# The Fourier series ends at terms of this share at order 4. Each further order leaves the second share of it.
_LEAST_LOCAL, _LOCAL_GAIN = 0.02, 0.4


class Annuli:
    """The rings of points round one mesh at one order, for frequencies from `lowest` (rad/s) up."""

    def __init__(self, surface: Boundary, water: Water, disc: Disc, order: int, lowest: float) -> None:
        self._surface, self._water = surface, water
        gap, drafts = disc.radius - disc.reach, _LOCAL_DRAFTS * _MORE_DRAFTS ** (order - 4)
        least_extent = max(min(drafts * surface.draft + 2 * disc.reach, _LOCAL_DEPTHS * water.depth), 3 * gap)
        self._least_count = math.ceil(math.log(least_extent / gap, _RING_FACTOR))
        self._rings = Rings(disc.reach, gap, (least_extent / gap) ** (1 / self._least_count))
        count = self._annulus_count(wavenumbers(lowest, water)[1])
        distances = gap * self._rings.factor ** np.arange(count)
        least = _LEAST_LOCAL * _LOCAL_GAIN ** (order - 4)
        terms = np.ceil(math.log(least) / -np.log1p(distances / disc.reach))
        self._local_terms = np.maximum(terms, 3).astype(int)

        places = gauss_rule(order + 2)[0]
        self._to_series = np.linalg.inv(chebyshev_terms(places, len(places)))
        self._probes = []
        for distance, highest in zip(distances, self._local_terms, strict=True):
            radii = disc.reach + distance * self._rings.factor**places
            plan = disc.center + radii[:, None, None] * ring_directions(surface, 2 * highest + 1)
            self._probes.append(Probe(surface, water, on_surface(plan), disc))

    def field(self, omega: float, strengths: Inexact) -> OuterField:
        """The series of the flows that have these `strengths` of G and ∂G/∂n (2, image, node, flow)."""
        nu, k = wavenumbers(omega, self._water)
        probes, highest = self._probes[: self._annulus_count(k)], self._local_terms[0]
        kernel, waves = probes[-1].kernel(nu), probes[0].wave_amplitudes(omega, strengths)
        local = np.zeros((len(probes), len(self._to_series), len(waves), 2 * highest + 1), dtype=complex)
        for series, probe, terms in zip(local, probes, self._local_terms, strict=False):
            remainder = probe.real_part(kernel, nu, strengths) - 1j * probe.polar.fourier_sum(waves, k, 1)
            kept = slice(highest - terms, highest + terms + 1)
            series[..., kept] = self._series_of(remainder, probe.polar, terms)
        return OuterField(omega, k, waves, local, self._local_terms[: len(probes)], self._rings)

    def _annulus_count(self, k: float) -> int:
        extent = min(_LOCAL_PHASE / k, _LOCAL_DEPTHS * self._water.depth)
        return max(math.ceil(math.log(extent / self._rings.gap, self._rings.factor)), self._least_count)

    def _series_of(self, values: Complexes, points: Polar, terms: int) -> Complexes:
        """From values (flow, image, ring and angle) to their series (degree, flow, term)."""
        shape = self._surface.copies, len(self._to_series), -1
        angles = points.angles.reshape(shape)[:, 0].ravel()
        on_rings = values.reshape(len(values), *shape).transpose(2, 0, 1, 3)
        turns = np.exp(-1j * np.outer(angles, np.arange(-terms, terms + 1))) / len(angles)
        return np.tensordot(self._to_series, on_rings.reshape(-1, len(values), len(angles)) @ turns, 1)
