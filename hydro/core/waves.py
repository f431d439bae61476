"""The linear dispersion relation, ω² = g·k·tanh(k·h)."""

import numpy as np
from numpy.typing import ArrayLike

from hydro.core.arrays import Floats


def wavenumber(omega: ArrayLike, depth: float, gravity: float) -> Floats:
    """Wavenumber (1/m) of waves of frequency `omega` > 0 (rad/s) in `depth` (m, or inf)."""
    deep = np.asarray(omega, dtype=float) ** 2 / gravity
    if np.isinf(depth):
        return np.asarray(deep)
    target = deep * depth
    kh = target / np.sqrt(np.tanh(target))  # Eckart's estimate, within 5 %
    for _ in range(5):  # Newton's method then reaches round-off
        tanh = np.tanh(kh)
        kh = kh - (kh * tanh - target) / (tanh + kh * (1 - tanh**2))
    return np.asarray(kh / depth)


def wave_frequency(wavenumber: ArrayLike, depth: float, gravity: float) -> Floats:
    """Frequency (rad/s) of waves of `wavenumber` (1/m) in `depth` (m, or inf)."""
    k = np.asarray(wavenumber, dtype=float)
    if np.isinf(depth):
        return np.asarray(np.sqrt(gravity * k))
    return np.asarray(np.sqrt(gravity * k * np.tanh(k * depth)))


def group_velocity(omega: ArrayLike, depth: float, gravity: float) -> Floats:
    """dω/dk (m/s)."""
    k = wavenumber(omega, depth, gravity)
    in_deep_water = np.asarray(omega) / (2 * k)
    if np.isinf(depth):
        return np.asarray(in_deep_water)
    shallowness = 4 * k * depth * np.exp(-2 * k * depth) / -np.expm1(-4 * k * depth)  # 2kh / sinh 2kh
    return np.asarray(in_deep_water * (1 + shallowness))
