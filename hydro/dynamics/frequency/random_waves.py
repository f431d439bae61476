"""Statistics of the motions in random waves, or in a sump that is shaken at random."""

import math
from dataclasses import dataclass

import numpy as np

from hydro.case.excitation import directions
from hydro.core.arrays import Complexes, Floats
from hydro.core.errors import InputError, warn
from hydro.core.results import Printed, keep_by_mode
from hydro.core.rigid_body import PITCH, RESTORED, ROLL, TRANSLATIONS
from hydro.dynamics.curve import clustered, subdivided
from hydro.dynamics.damping import Viscous
from hydro.dynamics.equation import Equation
from hydro.dynamics.frequency.response import linearised_motion
from hydro.dynamics.natural import hull_roots, is_excited
from hydro.dynamics.spectra import Spectrum

_LEAST_COVERED = 0.5
_OTHER_KIND = {
    "waves": "motions.sea describes waves, and the coefficients are for the shaking of a sump; `hydro run` "
    "judges those waves. For random shaking give significant_tilt_deg, or a spectrum in deg2/Hz.",
    "tilt": "motions.sea describes the shaking of a sump, and the coefficients are for waves; give "
    "significant_height, or a spectrum in m2/Hz.",
}


@dataclass(frozen=True, repr=False)
class Statistics(Printed):
    """Amplitudes from the mean, not ranges, in the unit of the quantity.

    Attributes
    ----------
    significant
        The mean of the highest third of the amplitudes, which is two standard deviations σ.
    largest
        The most probable largest in the sea's duration, σ·√(2·ln N) for N zero up-crossings.
    period
        Between zero up-crossings (s); None where nothing moves.
    """

    significant: float
    largest: float
    period: float | None


@dataclass(frozen=True, repr=False)
class HeadingStatistics(Printed):
    """The random motions at one heading.

    Attributes
    ----------
    heading_deg
        Where the waves travel to, anticlockwise from +x.
    motions
        "surge", "sway" and "heave" (m) of the centre of gravity, and "roll_deg", "pitch_deg" and "yaw_deg".
    acceleration
        "x", "y" and "z" of `motions.point` (m/s²). "felt_x" and "felt_y" add the part of gravity that acts
        along the tilted deck, which gives the load on a pump's bolts. In a sump they include the sump's own
        acceleration.
    """

    heading_deg: float
    motions: dict[str, Statistics]
    acceleration: dict[str, Statistics]

    def __post_init__(self) -> None:
        keep_by_mode(self, "motions", "acceleration")


@dataclass(frozen=True, repr=False)
class RandomMotions(Printed):
    """The motions in the sea of `motions.sea`.

    Attributes
    ----------
    significant_height
        Four standard deviations of the waves (m), or of the tilt (rad).
    duration
        The time in which the largest amplitudes are expected (s).
    covered
        The fraction of the sea's variance within the dataset's frequencies. The rest moves nothing here.
    headings
        The statistics at each heading that the case lists.
    worst
        Those at the headings, of all that were solved, with the most roll and the most pitch.
    against_water_deg
        The most probable largest "roll" and "pitch" against the water's own slope; None if the hull is not
        known.
    """

    significant_height: float
    duration: float
    covered: float
    headings: tuple[HeadingStatistics, ...]
    worst: tuple[HeadingStatistics, ...] = ()
    against_water_deg: dict[str, float] | None = None

    def __post_init__(self) -> None:
        keep_by_mode(self, "against_water_deg")


def random_motions(
    equation: Equation, viscous: Viscous, spectrum: Spectrum, duration: float, offset: Floats
) -> RandomMotions:
    """Statistics at each heading, with accelerations at `offset` (m) from the centre of gravity."""
    omega, variance, motion = random_response(equation, viscous, spectrum)
    covered = min(float(variance.sum() / spectrum.variance), 1.0)
    acceleration = _acceleration(equation, omega, motion, offset)
    warn_if_not_covered(
        equation, spectrum, omega, variance, np.dstack([motion[..., RESTORED], acceleration[..., 2:3]])
    )

    def statistics(names: tuple[str, ...], values: Complexes) -> dict[str, Statistics]:
        parts = np.abs(values.T) ** 2 * variance
        return {name: statistics_of(omega, part, duration) for name, part in zip(names, parts, strict=True)}

    turns = equation.modes.is_rotation
    in_degrees = motion * np.where(turns, 180 / np.pi, 1)
    names = tuple(f"{key}_deg" if turn else key for key, turn in zip(equation.modes.keys, turns, strict=True))
    headings = tuple(
        HeadingStatistics(
            math.degrees(heading),
            statistics(names, in_degrees[:, index]),
            statistics(("x", "y", "z", "felt_x", "felt_y"), acceleration[:, index]),
        )
        for index, heading in enumerate(equation.headings)
    )
    return RandomMotions(4 * math.sqrt(spectrum.variance), duration, covered, headings)


def random_response(
    equation: Equation, viscous: Viscous, spectrum: Spectrum
) -> tuple[Floats, Floats, Complexes]:
    """Frequencies, the sea's variance at each, and the motions (omega, heading, mode) per unit amplitude."""
    _check_kind(equation, spectrum)
    omega = _frequencies(equation, viscous, spectrum)
    steps = np.diff(omega, prepend=omega[0], append=omega[-1])
    variance = spectrum.density(omega) * (steps[1:] + steps[:-1]) / 2
    covered = float(variance.sum() / spectrum.variance)
    if covered < _LEAST_COVERED and not spectrum.is_ripple(equation.omega):
        raise InputError(f"motions.sea: {_coverage(equation, spectrum, covered)}.")
    # For a Gaussian speed, √(8/π)·σ takes the same mean power as |v|.
    weights = (8 / np.pi * variance * omega**2)[:, None]
    return omega, variance, linearised_motion(equation, viscous, omega, weights, is_random=True)


def _check_kind(equation: Equation, spectrum: Spectrum) -> None:
    if spectrum.excitation is not equation.excitation:
        raise InputError(_OTHER_KIND[spectrum.excitation.name])


def _frequencies(equation: Equation, viscous: Viscous, spectrum: Spectrum) -> Floats:
    """Frequencies that are fine enough for the spectrum and for the narrowest resonance."""
    resonances = []
    for mode in equation.modes.keys:
        for root in hull_roots(equation, mode):
            if not is_excited(equation, root):
                continue
            if root.is_undamped(viscous.linear + viscous.quadratic) and spectrum.density(root.omega) > 0:
                raise InputError(
                    f"motions.damping: {mode} has no damping at its resonance ({root.omega:.3g} rad/s), so "
                    "its random motion grows without bound. Set estimate = true there, or give the damping "
                    f"of {mode}."
                )
            resonances.append(root.omega)
    low, high = equation.omega[[0, -1]]
    own = spectrum.omega[:: len(spectrum.omega) // 2500 + 1]
    grid = np.union1d(subdivided(equation.omega, 600), own[(own > low) & (own < high)])
    grid = clustered(grid, resonances, np.geomspace(1e-7, 0.05, 130))
    return equation.without_guesses(grid, max(resonances, default=math.inf))


def _acceleration(equation: Equation, omega: Floats, motion: Complexes, offset: Floats) -> Complexes:
    """x, y, z, felt x and felt y per unit amplitude, shape (omega, heading, 5)."""
    acceleration = -(omega**2)[:, None, None] * (motion @ equation.modes.transfer(offset)[TRANSLATIONS].T)
    ground = equation.excitation.ground_acceleration * equation.gravity
    acceleration[..., :2] -= ground * directions(equation.headings)
    along_deck = equation.gravity * np.stack([-motion[..., PITCH], motion[..., ROLL]], axis=-1)
    return np.dstack([acceleration, acceleration[..., :2] + along_deck])


def warn_if_not_covered(
    equation: Equation, spectrum: Spectrum, omega: Floats, variance: Floats, values: Complexes
) -> None:
    """values: of the quantities that matter, per unit amplitude, shape (omega, heading, quantity)."""
    if _missed_share(spectrum, omega, variance, values) > 0.1:
        covered = min(float(variance.sum() / spectrum.variance), 1.0)
        warn(f"The motions in random waves may be too low: {_coverage(equation, spectrum, covered)}.")


def _missed_share(spectrum: Spectrum, omega: Floats, variance: Floats, values: Complexes) -> float:
    """The most that any quantity's variance would grow if its response stayed level beyond the dataset."""
    power = (np.abs(values) ** 2).max(axis=1)
    outside = [
        np.trapezoid(np.where(beyond, spectrum.values, 0), spectrum.omega)
        for beyond in (spectrum.omega < omega[0], spectrum.omega > omega[-1])
    ]
    inside = variance @ power
    moves = inside > 1e-12 * inside.max()
    return float(((outside @ power[[0, -1]])[moves] / inside[moves]).max(initial=0))


def _coverage(equation: Equation, spectrum: Spectrum, covered: float) -> str:
    low, high = spectrum.band
    return (
        f"the coefficients, from {equation.omega[0]:g} to {equation.omega[-1]:g} rad/s, cover only "
        f"{covered:.0%} of the spectrum, which spans {low:.3g} to {high:.3g} rad/s; solve with a wider "
        "waves.omega"
    )


def statistics_of(omega: Floats, variance: Floats, duration: float) -> Statistics:
    deviation = math.sqrt(variance.sum())
    if deviation < 1e-10:  # round-off, in a mode that symmetry keeps still
        return Statistics(0.0, 0.0, None)
    period = 2 * math.pi * deviation / math.sqrt(variance @ omega**2)
    if duration < 3 * period:
        raise InputError(
            f"motions.sea.duration is {duration:g} s, which is less than three cycles of the motion. That "
            "is too short to estimate the largest value; give it in seconds, such as 10800 for three hours."
        )
    return Statistics(2 * deviation, deviation * math.sqrt(2 * math.log(duration / period)), period)
