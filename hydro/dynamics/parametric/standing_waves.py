"""Parametric motion in a sump, where the only waves are its sloshing modes."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import xarray as xr
from scipy.interpolate import RectBivariateSpline

from hydro.case.domain import Domain, SloshingModes
from hydro.coefficients.reference_point import move_reference_point
from hydro.core.arrays import Floats
from hydro.core.errors import InputError
from hydro.core.results import Printed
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


@dataclass(frozen=True, repr=False)
class CriticalSize(Printed):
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
    natural = oscillators[0].root.omega
    known, motion, coupled = _coupled_modes(coefficients, equation, basin)
    further = _empty_basin_modes(basin, max(PRINCIPAL_FROM * natural, known.max(initial=0)), natural)
    omega = np.concatenate([known, further.omega])
    if len(omega) == 0:
        raise InputError("The coefficients hold no modes of the sump; solve the case again.")
    motion = np.pad(motion, ((0, len(further.omega)), (0, 0)))

    def surfaces(points: Floats) -> Floats:
        return np.concatenate([coupled(points), further.shapes(points)])

    sinkage = surfaces(np.pad(waterline.points, ((0, 0), (0, 1)))) - waterline.rise(motion)
    estimated = np.arange(len(omega)) >= len(known)
    steepest = steepest_standing_wave(equation, omega)
    candidates = []
    for oscillator in oscillators:
        a, q, damping = onset(oscillator, omega)
        swing = oscillator.swing
        by_wave = swing.under(equation.wavenumber(omega), surfaces(swing.points))
        candidates.append(
            Thresholds(
                omega=omega,
                height=threshold_height(a, q, np.abs(by_wave + motion @ swing.by_motion)),
                steepest=steepest,
                linear_limit=linear_limit(oscillator, sinkage),
                a=a,
                q=q,
                damping=damping,
                zone=nearest_zone(a),
                heading_deg=None,
                estimated=estimated,
            )
        )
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
    per_metre = np.abs(oscillator.swing.in_waves(np.array([k]), np.array([0, np.pi / 2]))).max()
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
    coefficients: xr.Dataset, equation: Equation, basin: Domain
) -> tuple[Floats, Floats, Callable[[Floats], Floats]]:
    """Frequencies; and per metre of the highest crest, the hull's motions and the surface at points."""
    if "coupled_surface" not in coefficients:
        return np.empty(0), np.empty((0, len(equation.modes))), lambda at: np.empty((0, *at.shape[:-1]))
    modes = move_reference_point(coefficients, equation.center).sortby("coupled_frequency")
    surface = modes["coupled_surface"].transpose("coupled_mode", "sump_x", "sump_y").values
    crest = np.abs(surface).max(axis=(1, 2))
    sloshes = crest > 0
    grid = (modes["sump_x"].values, modes["sump_y"].values)
    splines = [RectBivariateSpline(*grid, shape) for shape in surface[sloshes] / crest[sloshes, None, None]]

    def surfaces(points: Floats) -> Floats:
        # The grid round a hull that lies askew can reach past a wall, which mirrors the surface.
        side = np.sign(basin.from_water(points)[..., :2])
        inside = side * (basin.sides / 2 - np.abs(basin.wall_clearance(points)))
        values = [spline.ev(inside[..., 0], inside[..., 1]) for spline in splines]
        return np.reshape(values, (len(splines), *points.shape[:-1]))

    motion = modes["coupled_motion"].values[sloshes] / crest[sloshes, None]
    return modes["coupled_frequency"].values[sloshes], motion, surfaces


def _empty_basin_modes(basin: Domain, lowest: float, natural: float) -> SloshingModes:
    """The modes above `lowest`. Of a large basin, only those nearest to twice the natural frequency."""
    modes = basin.modes_below(HIGHEST * natural)
    chosen = np.flatnonzero(modes.omega > lowest)
    return modes[np.sort(chosen[np.argsort(np.abs(modes.omega[chosen] - 2 * natural))[:_MAX_MODES]])]
