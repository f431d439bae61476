"""Spectra of random waves, or of the random shaking of a sump."""

import math
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import ArrayLike

from hydro.case.excitation import TILT, WAVES, Excitation
from hydro.case.motions import Sea
from hydro.core.arrays import Floats
from hydro.core.cells import has_word
from hydro.core.columns import in_seconds, read_columns
from hydro.core.errors import InputError, warn
from hydro.core.files import PathLike
from hydro.core.units import (
    ANGLE,
    ANGULAR_FREQUENCY,
    TILT_DENSITY,
    TILT_SQUARE,
    WAVE_DENSITY,
    WAVE_SQUARE,
    factor_of,
    unit_of,
    units_named,
)

WELL_COVERED = 0.95  # of a spectrum's variance, that the coefficients' frequencies must hold
_GRAVITY = 9.81
_FULLY_DEVELOPED = 2.3e4  # g·fetch/U² at which the laws meet Pierson and Moskowitz's sea
# Depths over the peak's wavelength in deep water. Waves do not feel a bottom that is half a wavelength down.
_SHALLOW, _DEEP = 0.25, 0.5
_FREQUENCY_NAMES = r"f|freq\w*|omega|ω|w|частот\w*"
_PERIOD_NAMES = "period|период"
_DENSITY_NAMES = r"density|spectr\w*|psd|energy|плотност\w*|спектр\w*"
_EXAMPLE = "frequency (Hz); density (m2/Hz)"


@dataclass(frozen=True, eq=False)
class Spectrum:
    """One-sided, per rad/s, of elevation (m) or tilt (rad); straight between its points, zero outside."""

    omega: Floats
    values: Floats
    excitation: Excitation
    is_wind_sea: bool = False

    def density(self, omega: ArrayLike) -> Floats:
        return np.asarray(np.interp(np.asarray(omega, dtype=float), self.omega, self.values, 0, 0))

    @property
    def variance(self) -> float:
        return float(np.trapezoid(self.values, self.omega))

    def is_ripple(self, omega: Floats) -> bool:
        """Whether it is a wind's sea that lies above the frequencies `omega` only, where waves are short."""
        return self.is_wind_sea and self.band[0] >= omega[0]

    @property
    def band(self) -> tuple[float, float]:
        """The frequencies (rad/s) that hold all but 0.2 % of the variance."""
        return self.holding(0.998)

    def holding(self, share: float) -> tuple[float, float]:
        """The frequencies (rad/s) that hold that share of the variance. The longest waves count in full."""
        first, last = np.searchsorted(self._below, [0.001, 0.001 + share])
        return float(self.omega[first]), float(self.omega[last + 1])

    def share_within(self, omega: Floats) -> float:
        """The share of the variance between the first and the last of those frequencies."""
        low, high = np.interp(omega[[0, -1]], self.omega, np.append(0, self._below))
        return float(high - low)

    @cached_property
    def _below(self) -> Floats:
        return np.asarray(
            np.cumsum(np.diff(self.omega) * (self.values[1:] + self.values[:-1]) / 2) / self.variance
        )


def sea_spectrum(sea: Sea, depth: float) -> Spectrum:
    """The spectrum that [motions.sea] describes, in water of `depth` (m, or inf)."""
    if sea.path is not None:
        return read_spectrum(sea.path)
    if sea.wind_speed is not None and sea.fetch is not None:
        height, period = wind_sea(sea.wind_speed, sea.fetch, depth)
        return replace(jonswap(height, period, sea.gamma, WAVES), is_wind_sea=True)
    assert sea.peak_period is not None
    if sea.significant_tilt_deg is not None:
        return jonswap(math.radians(sea.significant_tilt_deg), sea.peak_period, sea.gamma, TILT)
    assert sea.significant_height is not None
    return jonswap(sea.significant_height, sea.peak_period, sea.gamma, WAVES)


def sea_excitation(sea: Sea) -> Excitation:
    """Whether [motions.sea] describes waves or shaking, which is the same in any depth."""
    return sea_spectrum(sea, math.inf).excitation


def wind_sea(speed: float, fetch: float, depth: float) -> tuple[float, float]:
    """Significant height (m) and peak period (s) that a wind (m/s) raises over a fetch (m) of one depth (m).

    Deep water follows JONSWAP's fetch laws, up to a fully developed sea. With X = g·fetch/U², they are
    g·H/U² = 0.0016·√X and g·T/U = 0.286·∛X (Hasselmann and others 1973). In shallow water, Young and
    Verhagen's laws limit both. The two sets were fitted to different waters, and do not meet in deep water.
    So the result passes linearly from one to the other, which keeps it continuous in the depth.
    """
    reach = min(_GRAVITY * fetch / speed**2, _FULLY_DEVELOPED)
    height = 0.0016 * math.sqrt(reach) * speed**2 / _GRAVITY
    period = 0.286 * math.cbrt(reach) * speed / _GRAVITY
    in_wavelengths = depth / (_GRAVITY * period**2 / (2 * math.pi))
    if in_wavelengths >= _DEEP:
        return height, period
    limited_height, limited_period = _young_and_verhagen(speed, fetch, depth)
    share = min((_DEEP - in_wavelengths) / (_DEEP - _SHALLOW), 1.0)
    return height - share * max(height - limited_height, 0), period - share * max(period - limited_period, 0)


def _young_and_verhagen(speed: float, fetch: float, depth: float) -> tuple[float, float]:
    """Significant height (m) and peak period (s) in finite depth, by Coastal Engineering 29 (1996), 47-78.

    The laws give the energy g²·σ²/U⁴ and the peak frequency f·U/g.
    """
    reach, deepness = _GRAVITY * fetch / speed**2, _GRAVITY * depth / speed**2

    def growth(by_depth: float, by_fetch: float) -> float:
        return math.tanh(by_depth) * math.tanh(by_fetch / math.tanh(by_depth))

    energy = 3.64e-3 * growth(0.493 * deepness**0.75, 3.13e-3 * reach**0.57) ** 1.74
    frequency = 0.133 * growth(0.331 * deepness**1.01, 5.215e-4 * reach**0.73) ** -0.37
    return 4 * math.sqrt(energy) * speed**2 / _GRAVITY, speed / (_GRAVITY * frequency)


@lru_cache(maxsize=16)  # each simulation of a sea asks for it
def jonswap(height: float, period: float, gamma: float, excitation: Excitation) -> Spectrum:
    """JONSWAP's shape, scaled so that four standard deviations are exactly `height`."""
    ratio = np.geomspace(0.4, 40, 2000)
    width = np.where(ratio <= 1, 0.07, 0.09)
    shape = ratio**-5 * np.exp(-1.25 * ratio**-4) * gamma ** np.exp(-((ratio - 1) ** 2) / (2 * width**2))
    omega = ratio * 2 * np.pi / period
    return Spectrum(omega, shape * (height / 4) ** 2 / np.trapezoid(shape, omega), excitation)


def read_spectrum(path: PathLike) -> Spectrum:
    """A CSV of density against frequency (Hz or rad/s) or period (s), with the units in its header."""
    frequency, density = read_columns(
        path, _names_frequency, _names_density, _EXAMPLE, f"{_FREQUENCY_NAMES}|{_PERIOD_NAMES}"
    )
    is_period = has_word(frequency.heading, _PERIOD_NAMES)
    if frequency.values[0] < 0 or (is_period and frequency.values[0] == 0):
        raise InputError(
            f"{path}: {frequency.heading!r} holds {frequency.values[0]:g}; give positive values."
        )
    if (density.values < 0).any() or not density.values.any():
        raise InputError(
            f"{path}: a spectral density is never negative, and it must not be zero everywhere; correct it."
        )
    if is_period:
        frequency_unit = None
        omega = 2 * np.pi / in_seconds(path, frequency)
    else:
        frequency_unit = factor_of(path, frequency.heading, _FREQUENCY_NAMES, ANGULAR_FREQUENCY)
        omega = frequency_unit * frequency.values
    factor, excitation = _density_unit(path, density.heading, frequency_unit)
    order = np.argsort(omega)
    return Spectrum(omega[order], factor * density.values[order], excitation)


def _density_unit(path: PathLike, heading: str, frequency_unit: float | None) -> tuple[float, Excitation]:
    """The unit in m² or rad² per rad/s. A density in plain m²·s is per unit of the frequency beside it."""
    # At the start of a heading, "s" is the spectrum's symbol and no second.
    names = f"^s|{_DENSITY_NAMES}|{_FREQUENCY_NAMES}|jonswap|measured|target"
    unit = unit_of(path, heading, names, WAVE_DENSITY, TILT_DENSITY, WAVE_SQUARE, TILT_SQUARE)
    quantity, factor = unit or (WAVE_SQUARE, 1.0)
    if quantity in (WAVE_SQUARE, TILT_SQUARE):
        if frequency_unit is None:
            raise InputError(f"{path}: say whether {heading!r} is in m2/Hz or in m2 s/rad.")
        factor /= frequency_unit
    if unit is None:
        warn(
            f"{path}: {heading!r} names no known unit, so it is read as waves, in m2 per unit of the "
            f'frequency beside it. Name the unit, as in "{_EXAMPLE}".'
        )
    return factor, TILT if quantity in (TILT_DENSITY, TILT_SQUARE) else WAVES


def _names_frequency(heading: str) -> int:
    if _names_density(heading):
        return 0
    if has_word(heading, _FREQUENCY_NAMES):
        return 3 if units_named(heading, ANGLE) else 2
    return int(has_word(heading, _PERIOD_NAMES))


def _names_density(heading: str) -> int:
    return int(has_word(heading, rf"^s|{_DENSITY_NAMES}|[mм]\^?2"))
