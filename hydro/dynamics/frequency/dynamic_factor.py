"""The dynamic factor: steady roll or pitch over the wave slope, or over the tilt of a shaken sump."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import minimize_scalar

from hydro.case.excitation import directions
from hydro.core.arrays import Complexes, Floats, with_ties
from hydro.core.results import Printed
from hydro.core.rigid_body import ROLL
from hydro.dynamics.curve import clustered, subdivided
from hydro.dynamics.damping import Viscous
from hydro.dynamics.equation import Equation
from hydro.dynamics.exposure import design_frequencies, regular_exposure
from hydro.dynamics.frequency.response import design_amplitude, regular_motion
from hydro.dynamics.natural import Root, hull_roots, mooring_roots

AMPLIFIED = 1.2  # a factor from which the motion counts as such
_POINTS = 300
# Waves slower than this part of the natural frequency count for no peak or band: their slope is so small
# that the least coupling with heave would dwarf it.
_QUASI_STATIC = 0.2
_LEAST_SLOPE = 0.25  # of a heading's slope, that must lie in the plane of the motion


@dataclass(frozen=True, repr=False)
class Band(Printed):
    """A range of dangerous waves.

    Attributes
    ----------
    omega
        The lowest and the highest frequency (rad/s).
    wavelength
        The shortest and the longest wavelength (m).
    """

    omega: tuple[float, float]
    wavelength: tuple[float, float]


@dataclass(frozen=True, eq=False, repr=False)
class FactorCurve(Printed):
    """The dynamic factor, which is the angle of the hull over the slope of the wave.

    Attributes
    ----------
    omega
        Frequencies (rad/s).
    wavelength
        At each frequency (m).
    factor
        At each frequency.
    phase_deg
        The lag behind the slope.
    peak
        The largest factor; infinite at an undamped resonance.
    peak_omega
        Its frequency (rad/s).
    peak_wavelength
        Its wavelength (m).
    bands
        Where the factor reaches `motions.dangerous_factor`. They end where the dataset does.
    largest_angle_deg
        The largest amplitude in the design wave, short of the resonances of the water in the gaps. A computed
        one is the worst of all the dataset's headings, or of all directions of shaking.
    largest_angle_omega
        Its frequency (rad/s).
    gap_angle_deg
        The largest amplitude at the dataset's frequencies among those resonances; 0 without any.
    resolved
        False if the dataset's frequencies step over a resonance of the water where the factor is large, so
        that the true peak may be higher.
    largest_angle_heading_deg
        The heading of `largest_angle_deg`, if that is computed.
    against_water_deg
        The largest amplitude against the water's own slope; None if the hull is not known.
    """

    omega: Floats
    wavelength: Floats
    factor: Floats
    phase_deg: Floats
    peak: float
    peak_omega: float
    peak_wavelength: float
    bands: tuple[Band, ...]
    largest_angle_deg: float
    largest_angle_omega: float
    gap_angle_deg: float
    resolved: bool = True
    largest_angle_heading_deg: float | None = None
    against_water_deg: float | None = None


@dataclass(frozen=True, repr=False)
class DynamicFactor(Printed):
    """The dynamic factor of roll or pitch, found in two ways.

    Attributes
    ----------
    formula
        By (4.9) of paper C for the mode alone about the centre of gravity, with the dataset's natural
        frequency and the damping there. None if the dataset does not reach that frequency.
    computed
        From the dataset's own excitation and all free modes. None if the mode is held or no heading excites
        it.
    heading_deg
        The heading of `computed`: the worst of those nearest to the plane of the motion.
    """

    formula: FactorCurve | None
    computed: FactorCurve | None
    heading_deg: float | None


def dynamic_factor(equation: Equation, viscous: Viscous, mode: str) -> DynamicFactor:
    """The computed factor; `hydro.papers.beside` adds the formula's."""
    slopes = _components(equation, mode)
    if equation.modes.index(mode) not in equation.free or np.abs(slopes).max(initial=0) < _LEAST_SLOPE:
        return DynamicFactor(None, None, None)
    nearest = np.flatnonzero(np.abs(slopes) > np.abs(slopes).max() - 1e-9).tolist()
    curves = {index: _by_excitation(equation, viscous, mode, index, slopes[index]) for index in nearest}
    heading = max(nearest, key=lambda index: float(with_ties(curves[index].largest_angle_deg)))
    computed = _at_worst_heading(equation, viscous, mode, curves[heading])
    return DynamicFactor(None, computed, math.degrees(equation.headings[heading]))


def _components(equation: Equation, mode: str) -> Floats:
    # A surface that rises along +y heels the hull positively; one that rises along +x trims it negatively.
    return np.asarray(directions(equation.headings) @ ([0, 1] if mode == "roll" else [-1, 0]))


def exciting_slope(equation: Equation, omega: Floats, mode: str, heading: int) -> Complexes:
    """The slope at the centre of gravity and in the plane of the motion, per unit amplitude."""
    k = equation.wavenumber(omega)
    excitation = equation.excitation
    signal = excitation.signal(k, equation.headings, equation.center)[:, heading]
    return np.asarray(excitation.slope(k) * _components(equation, mode)[heading] * signal)


def design_slope(equation: Equation, omega: Floats | float) -> Floats:
    return design_amplitude(equation, omega) * np.abs(equation.excitation.slope(equation.wavenumber(omega)))


def _by_excitation(
    equation: Equation, viscous: Viscous, mode: str, heading: int, component: float
) -> FactorCurve:
    def factor(omega: Floats) -> Complexes:
        angle = regular_motion(equation, viscous, omega)[:, heading, equation.modes.index(mode)]
        return np.asarray(angle / exciting_slope(equation, omega, mode, heading))

    roots = hull_roots(equation, mode)
    undamped = (root for root in roots if root.is_undamped(viscous.linear + viscous.quadratic))
    moored = [own[0].omega for own in mooring_roots(equation).values() if own]
    curve = trace_factor(equation, factor, roots, next(undamped, None), abs(component), moored)
    return replace(curve, resolved=_is_resolved(equation, curve, heading))


def _at_worst_heading(equation: Equation, viscous: Viscous, mode: str, curve: FactorCurve) -> FactorCurve:
    if math.isinf(curve.peak):
        return curve
    roots = hull_roots(equation, mode)
    index = equation.modes.index(mode)
    top = equation.gaps_resonate_from(roots[0].omega if roots else math.inf)
    omega = np.union1d(curve.omega, design_frequencies(equation))
    exposure = regular_exposure(equation, viscous, omega[omega <= top])
    worst, against = exposure.extreme(exposure.motion[..., [index]]), exposure.tilts[..., index - ROLL]
    return replace(
        curve,
        largest_angle_deg=math.degrees(worst.amplitude),
        largest_angle_omega=worst.omega or curve.largest_angle_omega,
        largest_angle_heading_deg=worst.heading_deg,
        against_water_deg=math.degrees(np.abs(against).max()) if exposure.slope.any() else None,
    )


def _is_resolved(equation: Equation, curve: FactorCurve, heading: int) -> bool:
    """Across a resonance that one step spans, the force turns about; between resolved steps, by under 50°."""
    assert equation.local_force is not None
    force = equation.local_force.values[:, heading] / np.sqrt(np.diag(equation.inertia))
    overlap = np.sum(force[1:] * force[:-1].conj(), axis=1).real
    size = np.linalg.norm(force, axis=1)
    factor = np.interp(equation.omega, curve.omega, curve.factor)
    matters = np.maximum(factor[1:], factor[:-1]) > AMPLIFIED
    return not (matters & (overlap < math.cos(math.radians(50)) * size[1:] * size[:-1])).any()


def trace_factor(
    equation: Equation,
    factor: Callable[[Floats], Complexes],
    roots: list[Root],
    undamped: Root | None,
    component: float,
    moored: Sequence[float] = (),
) -> FactorCurve:
    """Sample `factor`, closely around each root, and find its peak and its dangerous bands.

    moored: the natural frequencies of a mooring, at which surge or sway carries the mode along.
    """
    resonances = [*(root.omega for root in roots), *moored]
    omega = clustered(subdivided(equation.omega, _POINTS), resonances, np.geomspace(1e-4, 0.1, 13))
    natural = resonances[0] if roots else math.inf
    omega = equation.without_guesses(omega, natural)
    slowest = [*(_QUASI_STATIC * root.omega for root in roots), *(0.9 * frequency for frequency in moored)]
    keeps_slope = equation.excitation.slope(np.zeros(1)).any()  # however slow it is, as shaking does
    lowest = 0 if keeps_slope else min(slowest, default=0)
    if undamped is None:
        top = _peak_frequency(factor, omega[omega >= lowest])
        omega = equation.without_guesses(np.union1d(omega, [top]), natural)
    else:
        omega = omega[np.abs(omega / undamped.omega - 1) > 1e-9]
    values = factor(omega)
    size = np.abs(values)
    angle = np.degrees(size * component * design_slope(equation, omega))
    in_gaps = omega > equation.gaps_resonate_from(natural)
    angle, gap_angle = np.where(in_gaps, 0, angle), angle[in_gaps].max(initial=0)
    dynamic = np.where(omega >= lowest, size, 0)
    if undamped is None:
        peak, peak_omega = float(dynamic.max()), float(omega[dynamic.argmax()])
        largest, largest_omega = float(angle.max()), float(omega[angle.argmax()])
    else:
        peak = largest = math.inf
        peak_omega = largest_omega = undamped.omega
    return FactorCurve(
        omega=omega,
        wavelength=_wavelength(equation, omega),
        factor=size,
        phase_deg=(np.degrees(np.angle(values)) + 90) % 360 - 90,  # keeps 0° and 180° clear of the cut
        peak=peak,
        peak_omega=peak_omega,
        peak_wavelength=float(_wavelength(equation, peak_omega)),
        bands=_bands(equation, omega[omega >= lowest], size[omega >= lowest]),
        largest_angle_deg=largest,
        largest_angle_omega=largest_omega,
        gap_angle_deg=float(gap_angle),
    )


def _peak_frequency(factor: Callable[[Floats], Complexes], omega: Floats) -> float:
    top = int(np.abs(factor(omega)).argmax())
    if top in (0, len(omega) - 1):
        return float(omega[top])
    bounds = omega[top - 1], omega[top + 1]
    best = minimize_scalar(lambda w: -abs(factor(np.array([w]))[0]), bounds=bounds, options={"xatol": 1e-9})
    return float(best.x)


def _bands(equation: Equation, omega: Floats, size: Floats) -> tuple[Band, ...]:
    # 1/factor is nearly straight on the flanks of a resonance, so its zero crossings interpolate well.
    excess = 1 / equation.settings.dangerous_factor - 1 / np.maximum(size, 1e-12)
    inside = excess >= 0
    steps = np.flatnonzero(inside[1:] != inside[:-1])
    edges = omega[steps] - excess[steps] * np.diff(omega)[steps] / np.diff(excess)[steps]
    edges = np.concatenate([omega[:1][inside[:1]], edges, omega[-1:][inside[-1:]]]).reshape(-1, 2)
    bands = []
    for (low, high), (long, short) in zip(edges.tolist(), _wavelength(equation, edges).tolist(), strict=True):
        bands.append(Band((low, high), (short, long)))
    return tuple(bands)


def _wavelength(equation: Equation, omega: Floats | float) -> Floats:
    return 2 * np.pi / equation.wavenumber(omega)
