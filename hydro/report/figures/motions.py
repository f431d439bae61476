"""Responses and dynamic factors, of one dataset or of several side by side."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from hydro.core.rigid_body import DOFS, ROTATIONS
from hydro.dynamics.frequency.dynamic_factor import FactorCurve
from hydro.dynamics.frequency.seakeeping import Seakeeping
from hydro.dynamics.natural import TILTING_MODES
from hydro.report import style

_UNDAMPED_FRAME = 30.0  # an undamped peak leaves the frame


def color_of(label: str) -> str:
    """A dataset's colour, from its label."""
    words = label.lower()
    if "analytic" in words or "paper" in words:
        return style.ANALYTIC
    return style.SUMP if "sump" in words else style.OPEN_WATER


def drawn_headings(count: int) -> list[int]:
    """Up to four, evenly spread."""
    return sorted({round(place) for place in np.linspace(0, count - 1, 4)})


def response_figure(result: Seakeeping) -> Figure:
    """The amplitude of each mode that moves, against frequency, for up to four of the headings."""
    table, shaken = result.response, result.excitation == "tilt"
    moving = [
        mode for mode in ("heave", "roll", "pitch", "surge", "sway", "yaw") if table.amplitude[mode].any()
    ]
    figure, axes = style.new_figure(max((len(moving) + 1) // 2, 1), 2, height=1 + (len(moving) + 1) // 2 * 2)
    for panel, mode in zip(axes, moving, strict=False):
        turns = mode.capitalize() in DOFS[ROTATIONS]
        scale = (180 / np.pi if turns else 1) * (np.pi / 180 if shaken else 1)
        for index, color in zip(drawn_headings(len(table.heading_deg)), style.SERIES, strict=False):
            label = f"{'Tilt towards' if shaken else 'Heading'} {table.heading_deg[index]:g}°"
            marker = "o" if len(table.omega) < 15 else None
            amplitude = scale * table.amplitude[mode][index]
            panel.plot(table.omega, amplitude, color=color, marker=marker, label=label)
        if natural := result.natural_frequency.get(mode):
            panel.axvline(natural.omega, color=style.NEUTRAL, linestyle=":", label="Natural frequency")
        unit = f"{'°' if turns else 'm'} per {'° of tilt' if shaken else 'm of wave'}"
        panel.set(xlabel="Frequency (rad/s)", ylabel=f"{mode.capitalize()} ({unit})")
        panel.set_ylim(bottom=0)
    for panel in axes[len(moving) :]:
        panel.remove()
    style.add_legend(figure)
    return figure


def dynamic_factor_figure(results: Mapping[str, Seakeeping]) -> Figure:
    """Factor and phase of roll and pitch against wavelength, for each labelled result.

    The last result also has its dangerous bands shaded and (4.9) drawn beside it.
    """
    figure, axes = style.new_figure(2, 2, sharex=True, height_ratios=(3, 2))
    main = list(results.values())[-1]
    for mode, above, below in zip(TILTING_MODES, axes[:2], axes[2:], strict=True):
        curves = []
        for label, result in results.items():
            if curve := result.dynamic_factor[mode].computed:
                color = color_of(label)
                _draw(above, below, curve, label, color, "--" if color == style.ANALYTIC else "-")
                curves.append(curve)
        factor = main.dynamic_factor[mode]
        if factor.formula:
            _draw(above, below, factor.formula, "Formula (4.9), same coefficients", style.NEUTRAL, ":")
            curves.append(factor.formula)
        for band in factor.computed.bands if factor.computed else ():
            above.axvspan(
                *band.wavelength, color=style.DANGER, alpha=style.BAND_ALPHA, lw=0, label="Dangerous band"
            )
        above.axhline(main.dangerous_factor, color=style.DANGER, linewidth=0.7)
        top = max([curve.peak for curve in curves if np.isfinite(curve.peak)], default=_UNDAMPED_FRAME)
        above.set(
            ylabel=f"{mode.capitalize()} per unit slope or tilt",
            ylim=(0, 1.15 * max(top, main.dangerous_factor)),
        )
        below.set(ylabel="Phase lag (°)", ylim=(-95, 275), yticks=(-90, 0, 90, 180, 270))
        _wavelength_axis(below, curves)
    style.add_legend(figure, columns=3)
    return figure


def _draw(above: Axes, below: Axes, curve: FactorCurve, label: str, color: str, line: str) -> None:
    above.plot(curve.wavelength, curve.factor, color=color, linestyle=line, label=label)
    phase = np.where(curve.factor > 0.05, curve.phase_deg, np.nan)  # a vanishing motion's phase only whirls
    jumps = np.flatnonzero(np.abs(np.diff(curve.phase_deg)) > 200) + 1  # where the phase wraps
    gapped = (np.insert(values, jumps, np.nan) for values in (curve.wavelength, phase))
    below.plot(*gapped, color=color, linestyle=line, linewidth=1.1)


def _wavelength_axis(panel: Axes, curves: list[FactorCurve]) -> None:
    panel.set(xscale="log", xlabel="Wavelength (m)")
    panel.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    panel.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    panel.xaxis.set_minor_formatter(NullFormatter())
    shortest = min((curve.wavelength.min() for curve in curves), default=1)
    longest = max((curve.wavelength.max() for curve in curves), default=1)
    if longest > shortest:
        panel.set_xlim(shortest, min(longest, 60 * shortest))
