"""Regular waves on the panels: their potential, scaled to 1 at the surface, and its normal derivative."""

import numpy as np

from hydro.case.environment import Water
from hydro.core.arrays import Complexes, Floats
from hydro.core.waves import wavenumber


def wavenumbers(omega: float, water: Water) -> tuple[float, float]:
    """ν = ω²/g, which is the wavenumber in deep water, and the wavenumber k in this depth (1/m)."""
    return omega**2 / water.gravity, float(wavenumber(omega, water.depth, water.gravity))


def last_bessel_order(x: float) -> float:
    """About the order m beyond which J_m(x) is negligible, so that a Fourier series of a wave may end."""
    return float(x + 5 * x ** (1 / 3))


def wave_profile(z: Floats, k: Floats | float, depth: float) -> tuple[Floats, Floats]:
    """cosh k(z + h)/cosh kh and its derivative in z, without overflow."""
    down = np.exp(k * z)
    if np.isinf(depth):
        return down, k * down
    up, scale = np.exp(-k * (z + 2 * depth)), 1 + np.exp(-2 * k * depth)
    return (down + up) / scale, k * (down - up) / scale


def travelling_waves(
    points: Floats, normals: Floats, k: float, headings: Floats, depth: float
) -> tuple[Complexes, Complexes]:
    """Plane waves with phase 0 at the origin, and their normal derivatives; shape (..., heading)."""
    direction = np.array([np.cos(headings), np.sin(headings)])
    phase = np.exp(1j * k * (points[..., :2] @ direction))
    profile, slope = wave_profile(points[..., 2:], k, depth)
    along_normal = 1j * k * profile * (normals[..., :2] @ direction) + slope * normals[..., 2:]
    return profile * phase, along_normal * phase


def standing_waves(
    points: Floats, normals: Floats, wavenumbers: Floats, phases: Floats, depth: float
) -> tuple[Floats, Floats]:
    """cos(kx·x + px)·cos(ky·y + py), shape (..., wave); `wavenumbers` and `phases` are (2, wave)."""
    x, y = (points[..., axis, None] * wavenumbers[axis] + phases[axis] for axis in (0, 1))
    along_x, along_y = np.cos(x), np.cos(y)
    across = wavenumbers[0] * normals[..., 0, None] * np.sin(x) * along_y
    across += wavenumbers[1] * normals[..., 1, None] * np.sin(y) * along_x
    profile, slope = wave_profile(points[..., 2:], np.hypot(*wavenumbers), depth)
    plan = along_x * along_y
    return profile * plan, slope * normals[..., 2:] * plan - profile * across
