"""Response amplitude operators (RAOs) and dynamic factors, of one hull or of several bodies."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import cycle
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter
from numpy.typing import NDArray

from hydro.core.arrays import Booleans, Complexes, Floats
from hydro.core.modes import is_turn
from hydro.core.rigid_body import DOFS
from hydro.dynamics.curve import Curve
from hydro.dynamics.damping import viscous_damping
from hydro.dynamics.design_waves import BodyMotions
from hydro.dynamics.equation import Equation
from hydro.dynamics.frequency.dynamic_factor import AMPLIFIED, FactorCurve, exciting_slope
from hydro.dynamics.frequency.response import regular_motion
from hydro.dynamics.frequency.seakeeping import Seakeeping
from hydro.dynamics.natural import TILTING_MODES, NaturalFrequency
from hydro.figures import panels, style
from hydro.figures.smooth import Trace, curve_trace, function_trace

_UNDAMPED_FRAME = 30.0  # an undamped peak leaves the frame
_SMALL_CHANGE = 0.05  # of the factor, from one point to the next: a straight line will do

_ORDER = ("heave", "roll", "pitch", "surge", "sway", "yaw")
_TALLEST = 40  # times the usual size of a curve: a peak with almost no damping leaves the frame

_MASS_ERROR, _FORCE_ERROR = 0.01, 0.03  # that a cubic may leave in a step which counts as smooth


def response_figure(result: Seakeeping, equation: Equation | None = None) -> Figure:
    """The RAOs. With the result's `equation` they are solved closely round each resonance."""
    return rao_figure(Responses.of_seakeeping(result, equation))


def dynamic_factor_figure(
    results: Mapping[str, Seakeeping],
    equation: Equation | None = None,
    *,
    modes: Sequence[str] | None = None,
    into: style.Target = None,
) -> Figure:
    """Factor and phase of roll and pitch against wavelength, for each labelled result.

    The last result also has its dangerous bands shaded and (4.9) drawn beside it. Axes get the factor alone.
    equation: the last result's, which continues its line through the resonances of the gaps.
    """
    main, colors = list(results.values())[-1], style.colors_of(results)
    shown = [
        mode
        for mode in panels.chosen_modes(TILTING_MODES, modes)
        if main.dynamic_factor[mode].formula
        or any(result.dynamic_factor[mode].computed for result in results.values())
    ]
    if not shown:
        return panels.frequency_panels(0, into)[0]
    ratios = (1,) if isinstance(into, Axes) else (3, 2)
    figure, axes = style.new_figure(len(ratios), len(shown), sharex=True, height_ratios=ratios, into=into)
    every, unresolved = [], []
    for index, mode in enumerate(shown):
        above, *below = axes[index :: len(shown)]
        factor = main.dynamic_factor[mode]
        curves = []
        for label, result in results.items():
            computed = result.dynamic_factor[mode].computed
            if computed:
                curves.append((computed, label, colors[label], style.dashes_of(colors[label])))
        if factor.formula:
            curves.append((factor.formula, "Paper C's formula (4.9), same coefficients", style.NEUTRAL, ":"))
        for curve, label, color, line in curves:
            traced = _traced(curve)
            if equation is not None and curve is factor.computed:
                traced = _through_gaps(traced, equation, main, mode)
            _draw_factor(above, below, curve, traced, label=label, color=color, linestyle=line)
            every.append(curve)
        if any(not curve.resolved for curve, *_ in curves):
            unresolved.append(mode)
        if factor.computed:
            for band in factor.computed.bands:
                above.axvspan(
                    *band.wavelength, color=style.DANGER, alpha=style.BAND_ALPHA, lw=0, label="Dangerous band"
                )
        above.axhline(main.dangerous_factor, color=style.DANGER, linewidth=0.7, label="Dangerous factor")
        top = max([curve.peak for curve, *_ in curves if np.isfinite(curve.peak)], default=_UNDAMPED_FRAME)
        above.set(ylabel=f"Dynamic factor of {mode}", ylim=(0, 1.15 * max(top, main.dangerous_factor)))
        for panel in below:
            panel.set(ylabel="Phase lag (°)", ylim=(-95, 275), yticks=(-90, 0, 90, 180, 270))
    for panel in axes[-len(shown) :]:
        _wavelength_axis(panel, every)
    note = ""
    if unresolved:
        where = " and ".join(unresolved)
        note = f"The frequencies step over a resonance in {where}, so the true peak may be higher"
    style.add_legend(figure, columns=3, leading=results, note=note, into=into)
    return figure


def _traced(curve: FactorCurve) -> Trace:
    """The curve is dense up to the gaps' resonances. Among them it has the dataset's frequencies only."""
    omega, angle = curve.omega, np.unwrap(np.radians(curve.phase_deg))
    values = curve.factor * np.exp(1j * angle)
    is_dense = np.abs(np.diff(values)) <= _SMALL_CHANGE * np.maximum(curve.factor[1:], 1)
    if curve.resolved:  # which the analysis has tested wherever the motion is amplified
        is_dense |= np.maximum(curve.factor[1:], curve.factor[:-1]) > AMPLIFIED

    def straight(points: Floats) -> Complexes:
        size, lag = (np.interp(points, omega, values) for values in (curve.factor, angle))
        return np.asarray(size * np.exp(1j * lag))[:, None]

    return function_trace(straight, omega, is_dense[:, None])


def _through_gaps(judged: Trace, equation: Equation, result: Seakeeping, mode: str) -> Trace:
    natural, heading_deg = result.natural_frequency[mode], result.dynamic_factor[mode].heading_deg
    gaps_start = equation.gaps_resonate_from(natural.omega if natural else np.inf)
    below = equation.omega[equation.omega <= gaps_start]
    if len(below) in (0, len(equation.omega)) or heading_deg is None:
        return judged
    heading = int(np.abs(np.degrees(equation.headings) - heading_deg).argmin())
    motion = motion_trace(equation, [heading], [equation.modes.index(mode)])
    factor = motion.values / exciting_slope(equation, motion.omega, mode, heading)[:, None]
    last, first = (int(np.searchsorted(source.omega, below[-1])) for source in (judged, motion))
    return Trace(
        np.r_[judged.omega[:last], motion.omega[first:]],
        np.r_[judged.values[:last], factor[first:]],
        np.r_[judged.is_drawn[:last], motion.is_drawn[first:]],
    )


def _draw_factor(above: Axes, below: list[Axes], curve: FactorCurve, traced: Trace, **look: str) -> None:
    wavelength = np.exp(np.interp(np.log(traced.omega), np.log(curve.omega), np.log(curve.wavelength)))
    factor, phase = np.abs(traced.values[:, 0]), (np.degrees(np.angle(traced.values[:, 0])) + 90) % 360 - 90
    traced.draw(above, wavelength, factor, 0, **look)
    phase[factor < 0.2] = np.nan  # a vanishing motion's phase only whirls
    phase[1:][np.abs(np.diff(phase)) > 200] = np.nan  # where it wraps
    for panel in below:
        traced.draw(panel, wavelength, phase, 0, **look, linewidth=1.1)


def _wavelength_axis(panel: Axes, curves: list[FactorCurve]) -> None:
    panel.set(xscale="log", xlabel="Wavelength (m)")
    panel.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    panel.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    panel.xaxis.set_minor_formatter(NullFormatter())
    shortest = min((curve.wavelength.min() for curve in curves), default=1)
    longest = max((curve.wavelength.max() for curve in curves), default=1)
    if longest > shortest:
        panel.set_xlim(shortest, min(longest, 60 * shortest))


@dataclass(frozen=True, eq=False)
class Responses:
    """The RAOs that a figure draws, from any of their sources.

    motion: per unit amplitude, shape (omega, heading, mode). natural: rad/s, by mode in lower case.
    equation: gives the motion between those frequencies too.
    """

    omega: Floats
    heading_deg: Floats
    modes: tuple[str, ...]
    motion: Complexes
    excitation: str
    natural: Mapping[str, NaturalFrequency | None] = field(default_factory=dict)
    equation: Equation | None = None

    @classmethod
    def of_equation(cls, equation: Equation) -> "Responses":
        motion = regular_motion(equation, viscous_damping(equation), equation.omega)
        headings, kind = np.degrees(equation.headings).round(9), equation.excitation.name
        # To solve a farm's equation at so many points takes too long.
        between = None if equation.modes.is_farm else equation
        return cls(equation.omega, headings, equation.modes.names, motion, kind, equation=between)

    @classmethod
    def of_seakeeping(cls, result: Seakeeping, equation: Equation | None = None) -> "Responses":
        table, natural = result.response, result.natural_frequency
        if equation is not None:
            return replace(
                cls.of_equation(equation.at_headings(np.radians(table.heading_deg))), natural=natural
            )
        motion = [
            size * np.exp(1j * np.radians(table.phase_deg[key])) for key, size in table.amplitude.items()
        ]
        names = tuple(map(str.capitalize, table.amplitude))
        return cls(
            table.omega,
            table.heading_deg,
            names,
            np.array(motion, dtype=complex).T,
            result.excitation,
            natural,
        )

    @classmethod
    def of_array(cls, rao: xr.DataArray) -> "Responses":
        """The responses in what `hydro.rao` returns, or in a selection from it."""
        dims = ("omega", "wave_direction", "radiating_dof")
        rao = rao.expand_dims([name for name in dims if name not in rao.dims]).transpose(*dims)
        rao = rao.drop_duplicates("omega").sortby("omega")
        omega, headings, names = (rao[name].values for name in dims)
        kind = "tilt" if str(rao.attrs["units"]).startswith("m/rad") else "waves"
        return cls(omega, np.degrees(headings).round(9), tuple(names.tolist()), rao.values, kind)


def rao_figure(
    responses: Responses,
    *,
    modes: Sequence[str] | None = None,
    bodies: Sequence[str] = (),
    headings_deg: Sequence[float] | None = None,
    into: style.Target = None,
) -> Figure:
    """The amplitude of each mode that moves, by default of all bodies and for up to four headings."""
    owners: Sequence[str | None] = bodies or (None,)
    names = [name for body in owners for name in panels.chosen_modes(responses.modes, modes, body)]
    if modes is None:
        names.sort(key=lambda name: _place(responses.modes, name))
    headings = panels.chosen_headings(responses.heading_deg, headings_deg)
    colors = dict(zip(headings, cycle(style.SERIES)))
    moves = panels.is_nonzero(responses.motion, responses.modes, _arm(responses.equation))
    moving = {
        name: [heading for heading in headings if moves[heading, responses.modes.index(name)]]
        for name in names
    }
    shown = [name for name in names if moving[name]]
    figure, axes = panels.frequency_panels(len(shown), into)
    if not shown:
        return figure
    pairs = [(heading, responses.modes.index(name)) for name in shown for heading in moving[name]]
    rows, columns = map(list, zip(*pairs, strict=True))
    if responses.equation is None:
        every = curve_trace(Curve(responses.omega, responses.motion[:, rows, columns]))
    else:
        every = motion_trace(responses.equation, rows, columns)
    per, per_words = 1.0, "m of wave amplitude"
    if responses.excitation == "tilt":
        per, per_words = np.pi / 180, "° of tilt"
    for panel, name in zip(axes, shown, strict=True):
        curves = every.of([index for index, mode in enumerate(columns) if responses.modes[mode] == name])
        scale, unit = _scale_and_unit(name)
        sizes = np.abs(curves.values) * scale * per
        for column, heading in enumerate(moving[name]):
            label = panels.heading_label(responses.heading_deg[heading], responses.excitation)
            curves.draw(panel, curves.omega, sizes[:, column], column, color=colors[heading], label=label)
        if natural := responses.natural.get(name.lower()):
            panel.axvline(natural.omega, color=style.NEUTRAL, linestyle=":", label="Natural frequency")
        if responses.equation is not None:
            start = responses.equation.gaps_resonate_from(0)
            if start < responses.omega[-1]:
                span = max(start, responses.omega[0]), responses.omega[-1]
                label = "Water in the gaps resonates"
                panel.axvspan(*span, color=style.NEUTRAL, alpha=0.1, lw=0, label=label)
        title = f"{panels.mode_title(name)} ({unit} per {per_words})"
        _frame(panel, sizes, np.isin(curves.omega, responses.omega))
        style.add_title(panel, title)
    note = panels.left_out_note(name for name in names if name not in shown)
    labels = [
        panels.heading_label(responses.heading_deg[heading], responses.excitation) for heading in headings
    ]
    style.add_legend(figure, columns=3, leading=labels, note=note, into=into)
    return figure


def _scale_and_unit(mode: str) -> tuple[float, str]:
    """The factor from SI to the unit in which a mode is drawn, and that unit."""
    if is_turn(mode):
        return 180 / np.pi, "°"
    if mode.rpartition("__")[2] in DOFS:
        return 1.0, "m"
    return 1.0, "amplitude"


def _place(modes: tuple[str, ...], name: str) -> tuple[int, int]:
    """A key that sorts body by body, with the modes that bear on safety first."""
    body, _, mode = name.rpartition("__")
    bodies = [name.rpartition("__")[0] for name in modes]
    return bodies.index(body), (*_ORDER, mode.lower()).index(mode.lower())


def _arm(equation: Equation | None) -> float:
    """A radius of gyration (m), by which to compare rotations with translations."""
    if equation is None:
        return 1.0
    inertia, modes = np.diag(equation.inertia), equation.modes
    return float(np.sqrt(inertia[modes.is_rotation].max() / inertia[modes.is_translation].max()))


def _frame(panel: Axes, sizes: Floats, is_sample: Booleans) -> None:
    top, peak = _TALLEST * np.quantile(sizes[is_sample], 0.9), np.nanmax(sizes)
    if peak > top:
        panel.text(0.98, 0.96, "Peak off\nthe scale", transform=panel.transAxes, ha="right", va="top")
    panel.set_ylim(0, 1.05 * (peak if peak <= top else top / 4))


def body_response_figure(result: BodyMotions, *bodies: str) -> Figure:
    """The amplitude of each of those bodies' modes that moves, for up to four of the headings."""
    return rao_figure(Responses.of_equation(result.equation), bodies=bodies)


def motion_trace(equation: Equation, headings: list[int], modes: list[int]) -> Trace:
    """A curve for each pair of a heading and a mode, per unit amplitude.

    The equation is solved at every point, so the hull's own resonances and its quadratic damping are exact.
    """
    solved, rows = np.unique(headings, return_inverse=True)
    viscous, chosen = viscous_damping(equation), equation.with_headings(solved)

    def motion(omega: Floats) -> Complexes:
        return regular_motion(chosen, viscous, omega)[:, rows, modes]

    return function_trace(motion, equation.omega, _trusted_steps(chosen)[:, None], equation.added_mass.peaks)


def _trusted_steps(equation: Equation) -> Booleans:
    """The steps in which the curves of the coefficients are good enough for a line."""
    assert equation.local_force is not None
    omega, free = equation.omega, list(equation.free)
    middle = (omega[1:] + omega[:-1]) / 2
    if not len(middle):
        return np.zeros(0, dtype=bool)

    def own(matrices: NDArray[Any]) -> NDArray[Any]:
        return np.asarray(np.abs(np.diagonal(matrices, axis1=1, axis2=2)[:, free]))

    mass = own(equation.inertia[None]) + own(equation.added_mass(middle))
    mass_error = own(equation.added_mass.error(middle))
    mass_error += own(equation.radiation_damping.error(middle)) / middle[:, None]
    units = np.sqrt(np.diag(equation.inertia)[free])
    force = np.abs(equation.local_force(middle)[..., free] / units).max(axis=(1, 2))
    force_error = (equation.local_force.error(middle)[..., free] / units).max(axis=(1, 2))
    is_modelled = own(equation.added_mass.is_modelled).any(axis=1)
    return np.asarray(
        (is_modelled | np.isin(middle, equation.without_guesses(middle, 0.0)))
        & (mass_error <= _MASS_ERROR * mass).all(axis=1)
        & (force_error <= _FORCE_ERROR * np.maximum(force, np.median(force)))
    )
