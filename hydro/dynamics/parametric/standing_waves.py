"""Parametric motion in a sump, where the only waves are its sloshing modes."""

import math
from dataclasses import dataclass

import numpy as np
import xarray as xr
from scipy.interpolate import RegularGridInterpolator

from hydro.case.domain import Domain
from hydro.coefficients.reference_point import move_reference_point
from hydro.core.arrays import Complexes, Floats
from hydro.core.errors import InputError
from hydro.core.waves import wave_frequency
from hydro.dynamics.equation import Equation
from hydro.dynamics.parametric.modulation import Waterline
from hydro.dynamics.parametric.thresholds import (
    HIGHEST,
    PRINCIPAL_FROM,
    Oscillator,
    Thresholds,
    linear_limit,
    lowest_of,
    nearest_zone,
    onset,
    threshold_height,
)
from hydro.dynamics.parametric.zones import zone_on_line

_STANDING_STEEPNESS = 0.218  # Penney and Price's highest standing wave, as height over length
_MAX_MODES = 400
_MAX_SIZES = 100


@dataclass(frozen=True)
class CriticalSize:
    """A width or length of sump at which a sloshing mode has twice the natural frequency.

    Attributes
    ----------
    half_waves
        Of that mode, along that side.
    size
        In m.
    span
        The least and the greatest size (m) at which that mode, at its steepest, lies in the principal zone.
        None if damping closes the zone even then.
    """

    half_waves: int
    size: float
    span: tuple[float, float] | None


def standing_wave_thresholds(
    coefficients: xr.Dataset,
    equation: Equation,
    basin: Domain,
    waterline: Waterline,
    oscillators: list[Oscillator],
) -> Thresholds:
    """A threshold for each mode of pontoon and water together that the dataset holds.

    Above the last of them, the principal zone is estimated from the empty basin's modes.
    """
    points = basin.from_water(np.pad(waterline.points, ((0, 0), (0, 1))))[:, :2]
    natural = oscillators[0].root.omega
    known, relative = _coupled_modes(coefficients, equation, waterline, points)
    lowest = max(PRINCIPAL_FROM * natural, known.max(initial=0))
    further, surface = _empty_basin_modes(equation, basin, points, lowest, natural)
    omega, sinkage = np.concatenate([known, further]), np.concatenate([relative, surface])
    if len(omega) == 0:
        raise InputError("The coefficients hold no modes of the sump; solve the case again.")
    estimated = np.arange(len(omega)) >= len(known)
    steepest = steepest_standing_wave(equation, omega)
    candidates = []
    for oscillator in oscillators:
        a, q, damping = onset(oscillator, omega)
        height = threshold_height(a, q, np.abs(sinkage @ oscillator.sensitivity))
        limit = linear_limit(oscillator, sinkage)
        found = (omega, height, steepest, limit, a, q, damping, nearest_zone(a), None, estimated)
        candidates.append(Thresholds(*found))
    return lowest_of(candidates)


def steepest_standing_wave(equation: Equation, omega: Floats | float) -> Floats:
    k = equation.wavenumber(omega)
    return np.asarray(_STANDING_STEEPNESS * 2 * np.pi / k * np.tanh(k * equation.depth))


def critical_sizes(
    equation: Equation, domain: Domain, waterline: Waterline, oscillator: Oscillator
) -> tuple[CriticalSize, ...]:
    """Every side of a sump that puts a sloshing mode in the principal zone: whole half-waves of it.

    They run from the hull's breadth to a quarter more than the sump, or to three lengths of the hull.
    """
    omega = 2 * oscillator.root.omega
    k = float(equation.wavenumber(omega))
    # The worse of a wave along and across a still hull, with its crests at their worst.
    per_metre = np.abs(np.exp(1j * k * waterline.points.T) @ oscillator.sensitivity).max()
    modulation = float(per_metre * steepest_standing_wave(equation, omega) / 2)
    zone = zone_on_line(1, modulation / 2, oscillator.damping_ratio)
    edges = None if zone is None else (np.pi / equation.wavenumber(omega / np.sqrt(zone))).tolist()
    breadth, length = sorted(np.ptp(waterline.points, axis=0))
    longest = 1.25 * domain.sides.max() if np.isfinite(domain.sides).all() else 3 * length
    first = math.ceil(breadth * k / np.pi)
    last = min(max(math.floor(longest * k / np.pi), first), first + _MAX_SIZES - 1)
    return tuple(
        CriticalSize(n, n * math.pi / k, None if edges is None else (n * edges[0], n * edges[1]))
        for n in range(first, last + 1)
    )


def _coupled_modes(
    coefficients: xr.Dataset, equation: Equation, waterline: Waterline, points: Floats
) -> tuple[Floats, Complexes]:
    """Frequencies, and the water's rise relative to the hull per metre of the mode's highest crest."""
    if "coupled_surface" not in coefficients:
        return np.empty(0), np.empty((0, len(points)), dtype=complex)
    modes = move_reference_point(coefficients, equation.center).sortby("coupled_frequency")
    surface = modes["coupled_surface"].transpose("sump_x", "sump_y", "coupled_mode").values
    grid = modes["sump_x"].values, modes["sump_y"].values
    water = RegularGridInterpolator(grid, surface, bounds_error=False, fill_value=None)(points).T
    crest = np.abs(surface).max(axis=(0, 1))
    sloshes = crest > 0
    relative = (water - waterline.rise(modes["coupled_motion"].values))[sloshes] / crest[sloshes, None]
    return modes["coupled_frequency"].values[sloshes], relative


def _empty_basin_modes(
    equation: Equation, basin: Domain, points: Floats, lowest: float, natural: float
) -> tuple[Floats, Floats]:
    """The modes cos·cos above `lowest`; in a large basin, those nearest to twice the natural frequency."""
    sides = basin.sides
    top = float(equation.wavenumber(HIGHEST * natural))
    along, across = (np.arange(0, top, np.pi / side) for side in sides)
    k = np.stack(np.meshgrid(along, across), axis=-1).reshape(-1, 2)[1:]
    omega = wave_frequency(np.hypot(*k.T), equation.depth, equation.gravity)
    chosen = np.flatnonzero((omega > lowest) & (omega < HIGHEST * natural))
    chosen = chosen[np.argsort(np.abs(omega[chosen] - 2 * natural))[:_MAX_MODES]]
    chosen = chosen[np.argsort(omega[chosen])]
    x, y = (points + sides / 2).T
    return omega[chosen], np.cos(np.outer(k[chosen, 0], x)) * np.cos(np.outer(k[chosen, 1], y))
