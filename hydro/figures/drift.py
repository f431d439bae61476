"""Forces of second order: the mean drift, and the modulus of a QTF over the frequencies of two waves."""

import math
from collections.abc import Sequence
from itertools import cycle

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter

from hydro.coefficients.qtf import kinds_of, square
from hydro.coefficients.schema import modes_of
from hydro.core.arrays import Floats
from hydro.core.errors import InputError
from hydro.core.modes import is_turn
from hydro.core.rigid_body import HORIZONTAL
from hydro.dynamics.curve import Curve
from hydro.figures import panels, style
from hydro.figures.coefficients import hull_length
from hydro.figures.smooth import curve_trace

_COLUMNS = 3
_NEGLIGIBLE = 1e-3  # of the largest mode; a second-order solver leaves about this much of a symmetry's zero


def drift_figure(
    drift: xr.Dataset,
    *,
    modes: Sequence[str] | None = None,
    body: str | None = None,
    headings_deg: Sequence[float] | None = None,
    into: style.Target = None,
) -> Figure:
    """Surge, sway and yaw of each body by both methods."""
    every, omega = modes_of(drift), drift["omega"].values
    known = [every.names[place.start + mode] for place in every.rigid.values() for mode in HORIZONTAL]
    horizontal = drift.sel(influenced_dof=known)
    first, second = horizontal["drift_force"].values, horizontal.get("drift_force_by_pressure")
    degrees = np.degrees(drift["wave_direction"].values).round(9)
    headings, names = panels.chosen_headings(degrees, headings_deg), panels.chosen_modes(known, modes, body)
    # A force that is tiny in long waves is mostly round-off there, so each curve is judged by its peak.
    acts = panels.is_nonzero(np.abs(first).max(axis=0, keepdims=True), known, 1 / hull_length(drift))
    shown = [name for name in names if acts[headings, known.index(name)].any()]
    figure, axes = panels.frequency_panels(len(shown), into)
    for panel, name in zip(axes, shown, strict=True):
        mode = known.index(name)
        for heading, color in zip(headings, cycle(style.SERIES)):
            if acts[heading, mode]:
                forces = Curve(omega, first[:, [heading], mode])
                curve = curve_trace(forces, drift.get("resonance_frequency", ()))
                label = panels.heading_label(degrees[heading], "waves")
                curve.draw(panel, curve.omega, curve.values[:, 0].real, color=color, label=label)
                if second is not None:  # an imported .8 table has the first method alone
                    points = second.values[:, heading, mode]
                    panel.plot(omega, points, "o", color=color, ms=4, mew=0.6, fillstyle="none")
        if second is not None:
            panel.plot([], [], "o", color=style.INK, ms=4, fillstyle="none", label="By pressure integration")
        unit = "moment (N·m/m²)" if is_turn(name) else "force (N/m²)"
        panel.set_title(f"{panels.mode_title(name)}: mean drift {unit}", fontsize=10, loc="left")
    note = panels.left_out_note(name for name in names if name not in shown)
    labels = [panels.heading_label(degrees[heading], "waves") for heading in headings]
    style.add_legend(figure, columns=3, leading=labels, note=note, into=into)
    return figure


def qtf_figure(
    dataset: xr.Dataset,
    *,
    modes: Sequence[str] | None = None,
    kind: str | None = None,
    heading_deg: float | None = None,
    into: style.Target = None,
) -> Figure:
    """A panel for each kind and mode, at one heading. By default that is the first."""
    kinds = kinds_of(dataset)
    if kind is not None:
        if kind not in kinds:
            raise InputError(f"kind: there is no QTF of the kind {kind!r}; choose from {', '.join(kinds)}.")
        kinds = [kind]
    degrees = np.degrees(dataset["wave_direction"].values).round(9)
    heading = 0 if heading_deg is None else panels.chosen_headings(degrees, [heading_deg], "heading_deg")[0]
    qtf = square(dataset).isel(wave_direction=heading)
    known = list(map(str, qtf["influenced_dof"].values))
    names = panels.chosen_modes(known, modes) if modes else _modes_that_matter(qtf, kinds, known)
    columns = min(len(names), _COLUMNS)
    rows = math.ceil(len(names) / columns)
    width, height = max(3.7 * columns, 4.8), 0.8 + 3 * rows * len(kinds)
    if isinstance(into, Axes) and len(names) * len(kinds) > 1:
        raise InputError("ax: this figure has several panels; choose one mode and kind, or give `figure`.")
    figure, axes = style.new_figure(rows * len(kinds), columns, width=width, height=height, into=into)
    for number, shown_kind in enumerate(kinds):
        block = axes[number * rows * columns : (number + 1) * rows * columns]
        for panel, name in zip(block, names, strict=False):
            _draw_modulus(panel, qtf.sel(influenced_dof=name), shown_kind, name)
        for panel in block[len(names) :]:
            panel.remove()
    title = panels.heading_label(degrees[heading], "waves")
    if not modes and len(names) < len(known):
        title += f". Negligible, and so not drawn: {', '.join(n.lower() for n in known if n not in names)}"
    if not isinstance(into, Axes):
        figure.suptitle(title, fontsize=10, wrap=True)
    style.add_legend(figure, into=into)
    return figure


def _modes_that_matter(qtf: xr.Dataset, kinds: list[str], known: list[str]) -> list[str]:
    arms = np.where([is_turn(name) for name in known], hull_length(qtf), 1.0)
    matters = np.zeros(len(known), dtype=bool)
    for kind in kinds:
        peaks = np.abs(qtf[f"{kind}_force"].values).max(axis=(0, 1)) / arms
        matters |= peaks >= _NEGLIGIBLE * peaks.max()
    return [name for name, is_shown in zip(known, matters, strict=True) if is_shown]


def _draw_modulus(panel: Axes, qtf: xr.Dataset, kind: str, mode: str) -> None:
    """Each pair is one cell. Nothing is interpolated, since a resonance may lie between two of them."""
    omega, modulus = qtf["omega"].values, np.abs(qtf[f"{kind}_force"].values)
    edges = _edges(omega)
    cells = panel.pcolormesh(edges, edges, modulus.T, vmin=0, vmax=modulus.max() or 1, cmap="viridis")
    bar = panel.figure.colorbar(cells, ax=panel, format=EngFormatter(), shrink=0.85)
    bar.ax.tick_params(labelsize=9)
    met = qtf.get(f"{kind}_tolerance_met")
    if met is not None and not met.values.all():
        first, second = np.nonzero(~met.values)
        size = float(np.clip(90 / len(omega), 1.5, 6))
        (marks,) = panel.plot(omega[first], omega[second], "X", label="Misses the tolerance")
        marks.set(color="white", markeredgecolor=style.DANGER, markeredgewidth=size / 6, markersize=size)
    unit = "N·m/m²" if is_turn(mode) else "N/m²"
    panel.set_title(f"{panels.mode_title(mode)}, {kind} ({unit})", fontsize=10, loc="left")
    panel.set(xlabel="First frequency (rad/s)", ylabel="Second frequency (rad/s)", aspect="equal")
    panel.grid(visible=False)


def _edges(omega: Floats) -> Floats:
    if len(omega) == 1:
        return np.asarray(omega * [0.95, 1.05])
    middles = (omega[:-1] + omega[1:]) / 2
    return np.array([max(2 * omega[0] - middles[0], 0), *middles, 2 * omega[-1] - middles[-1]])
