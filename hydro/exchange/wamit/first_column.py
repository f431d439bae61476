"""The first column of a table: its frequencies, which way it runs, and which limit each marker stands for."""

from pathlib import Path
from typing import Literal, get_args

import numpy as np

from hydro.case.environment import Water
from hydro.core.arrays import Floats
from hydro.core.errors import InputError, warn
from hydro.core.rigid_body import HEAVE, SURGE, SWAY
from hydro.core.waves import wave_frequency
from hydro.exchange.wamit.scales import INFINITE_FREQUENCY, ZERO_FREQUENCY
from hydro.exchange.wamit.tables import RadiationTable, WaveTable

FirstColumn = Literal["period", "omega", "wavenumber", "deep_wavenumber", "wavelength"]


def check_direction(
    path: Path, radiation: RadiationTable, excitation: WaveTable | None, is_falling: bool, kind: str | None
) -> None:
    """Refuse a first column that runs the wrong way, as frequencies do where periods are expected.

    is_falling: whether the column is taken to fall as the frequency rises.
    """
    by_curves = _falls_by_curves(radiation)
    if kind is not None:
        if by_curves is not None and by_curves != is_falling:
            size, right = ("large", "period") if by_curves else ("small", "omega")
            raise InputError(
                f"{path}: the long waves have the {size} numbers in the first column, so it holds no {kind}. "
                f"Say what it holds, as in `hydro convert --first-column {right}`."
            )
        return
    hint = ""
    if by_curves is not None:
        is_reversed = not by_curves
    elif len(radiation.limits) == 2:
        is_reversed = _are_swapped(radiation.limits)
        hint = " If it does hold periods, and Capytaine 2.3.1 has swapped the limits, say 'period'."
    else:
        is_reversed = excitation is not None and _starts_with_long_waves(excitation)
    if is_reversed:
        raise InputError(
            f"{path}: the long waves have the small numbers in the first column, so it holds no periods. "
            "Say what it holds, as in `hydro convert --first-column omega` or first_column='wavenumber'."
            + hint
        )


def _starts_with_long_waves(excitation: WaveTable) -> bool:
    """The longest waves lift a floating hull most, and in phase."""
    heave = excitation.values[:, 0, HEAVE]
    is_lifted = np.abs(heave).max() > 1e-6 * np.abs(excitation.values).max()  # a pile is not
    if not is_lifted or len(heave) < 2:
        return False
    return bool(np.abs(heave).argmax() == 0 and abs(np.angle(heave[0])) < np.pi / 3)


def limits_by_frequency(path: Path, radiation: RadiationTable, is_falling: bool) -> dict[float, Floats]:
    """The limits under the markers that they have among periods, whichever the file gave them."""
    limits = radiation.limits if is_falling else _swapped(radiation.limits)
    if len(limits) == 2:
        is_wrong = _are_swapped(limits)
    else:
        is_wrong = _is_mislabelled(radiation, limits, is_falling)
    if not is_wrong:
        return limits
    warn(
        f"{path}: the added mass shows that the markers of zero and infinite frequency are swapped, as "
        "Capytaine 2.3.1 writes them. They are read the other way round."
    )
    return _swapped(limits)


def _swapped(limits: dict[float, Floats]) -> dict[float, Floats]:
    return {ZERO_FREQUENCY + INFINITE_FREQUENCY - marker: limit for marker, limit in limits.items()}


def _sideways(matrices: Floats) -> Floats:
    """The sum of the entries of surge and sway, which does not depend on the hull's heading."""
    return np.asarray(matrices[..., SURGE, SURGE] + matrices[..., SWAY, SWAY])


def _are_swapped(limits: dict[float, Floats]) -> bool:
    """By the Kramers-Kronig relations, added mass is greater at zero frequency than at infinite."""
    return bool(_sideways(limits[ZERO_FREQUENCY]) < _sideways(limits[INFINITE_FREQUENCY]))


def _falls_by_curves(radiation: RadiationTable) -> bool | None:
    """Whether the long waves come last, whatever the markers say; None if the curves do not show it.

    Causality makes the point (A, B/ω) turn anticlockwise about the limit at infinite frequency as the
    frequency rises, starting from the limit at zero frequency.
    """
    if len(radiation.limits) < 2 or len(radiation.column) < 4:
        return None
    infinite, zero = sorted(float(_sideways(limit)) for limit in radiation.limits.values())
    points = _sideways(radiation.added_mass) + 1j * _sideways(radiation.damping) - infinite
    areas = (points[:-1].conj() * points[1:]).imag
    ends_at_zero = abs(points[-1] + infinite - zero) < abs(points[0] + infinite - zero)
    is_clear = abs(areas.sum()) > 0.8 * np.abs(areas).sum() and (areas.sum() < 0) == ends_at_zero
    return bool(ends_at_zero) if is_clear else None


def _is_mislabelled(radiation: RadiationTable, limits: dict[float, Floats], is_falling: bool) -> bool:
    """Whether a table's only limit has the marker of the other one.

    The two limits differ by 2/π·∫B/ω² dω, and long waves lie near the one at zero frequency.
    """
    if len(limits) != 1:
        return False
    marker, limit = next(iter(limits.items()))
    longest = -1 if is_falling else 0
    damping = _sideways(radiation.damping)
    if not 0 <= damping[longest] < 0.05 * damping.max() or len(damping) < 8:
        return False
    # A lower bound, since the range may end early and a wavenumber rises twice as fast as the frequency.
    gap = np.trapezoid(damping, np.log(radiation.column)) / np.pi
    below = float(_sideways(radiation.added_mass)[longest] - _sideways(limit))
    if marker == ZERO_FREQUENCY:
        return bool(below > max(1.5 * gap, 0.2 * _sideways(limit)))
    return bool(abs(below) < gap / 2)


def frequencies_of(main: Path, column: Floats, kind: FirstColumn, water: Water) -> Floats:
    if kind not in get_args(FirstColumn):
        raise InputError(f"The first column is said to be {kind!r}; give one of {get_args(FirstColumn)}.")
    if not 1e-12 < column[0] <= column[-1] < 1e12:
        raise InputError(
            f"{main}: {column[0]:g} to {column[-1]:g} is not a possible range of {kind}s; check the file."
        )
    if kind == "period":
        return _round_again(2 * np.pi / column)
    if kind == "omega":
        return column
    if kind == "deep_wavenumber":
        return wave_frequency(column, np.inf, water.gravity)
    if kind == "wavelength":
        return wave_frequency(2 * np.pi / column, water.depth, water.gravity)
    return wave_frequency(column, water.depth, water.gravity)


def _round_again(omega: Floats) -> Floats:
    """Restore frequencies that were all round before they were printed as periods, so that `.sel` works."""
    rounded = np.array([float(f"{value:.5g}") for value in omega])
    return rounded if np.allclose(rounded, omega, rtol=5e-7, atol=0) else omega
