"""Added mass, damping and excitation against frequency, with their errors and resonances."""

from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hydro.coefficients.schema import modes_of
from hydro.core.arrays import Booleans, Floats
from hydro.core.modes import is_turn
from hydro.core.rigid_body import DOFS
from hydro.dynamics.curve import added_mass_curve, damping_curve, force_curve
from hydro.figures import panels, style
from hydro.figures.smooth import Trace, curve_trace

_LINES = ("-", "--", "-.", ":")
_FEW = 12  # frequencies, of which none is taken for the tip of a resonance
_RESONANCE_LINES = {"gap": style.DANGER, "sloshing": style.NEUTRAL}
_MOST_RESONANCES = 6  # of a kind on one mode
_FORCE_THEN_MOMENT = ("Surge", "Roll", "Sway", "Pitch", "Heave", "Yaw")


def coefficients_figure(
    datasets: Mapping[str, xr.Dataset],
    points: xr.Dataset | None = None,
    body: str | None = "",
    *,
    modes: Sequence[str] | None = None,
    into: style.Target = None,
) -> Figure:
    """Each mode's added mass and damping, a curve for each labelled dataset.

    points: Capytaine's, from the cross-check. body: whose modes, in a dataset of several; None for all.
    """
    names, colors = _shared_modes(datasets, modes, body), style.colors_of(datasets)
    curves: dict[tuple[str, str], list[str]] = {}
    for mode in names:
        for name in ("added_mass", "radiation_damping"):
            labels = [label for label, dataset in datasets.items() if mode in _radiating(dataset, name)]
            if labels:
                curves[mode, name] = labels
    figure, axes = panels.frequency_panels(len(curves), into)
    for panel, ((mode, name), labels) in zip(axes, curves.items(), strict=True):
        entry, ends = {"influenced_dof": mode, "radiating_dof": mode}, [0.0]
        for label in labels:
            curve, color = _radiation_trace(datasets[label], mode, name), colors[label]
            values = curve.values[:, 0].real
            look = {"label": label, "color": color, "linestyle": style.dashes_of(color)}
            ends += _draw(panel, datasets[label].sel(entry), name, curve, values, 0, **look)
            _mark_resonances(panel, datasets[label], mode)
        if points is not None and name in points and mode in points["radiating_dof"]:
            ends += _draw_points(panel, points.sel(entry), name)
        words, per = ("added mass", "") if name == "added_mass" else ("damping", "/s")
        mass_unit = "kg·m²" if is_turn(mode) else "kg"
        _frame(panel, ends, _title(mode, words, f"{mass_unit}{per}"))
    zero = [mode for mode in names if all(mode != drawn for drawn, _ in curves)]
    style.add_legend(figure, columns=3, leading=datasets, note=panels.left_out_note(zero), into=into)
    return figure


def excitation_figure(
    datasets: Mapping[str, xr.Dataset],
    points: xr.Dataset | None = None,
    body: str | None = "",
    *,
    modes: Sequence[str] | None = None,
    headings_deg: Sequence[float] | None = None,
    into: style.Target = None,
) -> Figure:
    """The amplitude of the force on each mode, by default for up to four headings of each labelled dataset.

    `points` and `body` are as above. The points are for waves, so they are left off a sump's tilt.
    """
    per = "rad" if any(one.attrs.get("excitation") == "tilt" for one in datasets.values()) else "m"
    if per == "rad" or (points is not None and "excitation_force" not in points):
        points = None
    checked = [] if points is None else points["wave_direction"].values.tolist()
    drawn = {label: _headings(dataset, headings_deg, checked) for label, dataset in datasets.items()}
    directions = (datasets[label]["wave_direction"].values[own] for label, own in drawn.items())
    colors = dict(zip(np.unique(np.concatenate(list(directions)).round(6)), cycle(style.SERIES)))
    names = _shared_modes(datasets, modes, body)
    if modes is None and len(names) == len(DOFS):
        names.sort(key=lambda name: _FORCE_THEN_MOMENT.index(name.rpartition("__")[2]))
    acting = {
        (mode, label): [index for index in drawn[label] if is_excited[index, _index(datasets[label], mode)]]
        for label, is_excited in zip(datasets, map(_is_excited, datasets.values()), strict=True)
        for mode in names
    }
    shown = [mode for mode in names if any(acting[mode, label] for label in datasets)]
    figure, axes = panels.frequency_panels(len(shown), into)
    for panel, mode in zip(axes, shown, strict=True):
        ends, has_curve = [0.0], set()
        for (label, dataset), line in zip(datasets.items(), cycle(_LINES)):
            if not acting[mode, label]:
                continue
            forces = dataset.sel(influenced_dof=mode).isel(wave_direction=acting[mode, label])
            curves = _force_trace(dataset, mode, acting[mode, label])
            for column, heading in enumerate(forces["wave_direction"].values):
                name = _wave_label(label, heading)
                look = {"label": name, "color": colors[heading.round(6)], "linestyle": line}
                one, sizes = forces.isel(wave_direction=column), np.abs(curves.values[:, column])
                ends += _draw(panel, one, "excitation_force", curves, sizes, column, **look)
                has_curve.add(heading)
            _mark_resonances(panel, dataset, mode)
        if points is not None and mode in points["influenced_dof"]:
            for heading in has_curve.intersection(checked):
                one = points.sel(influenced_dof=mode, wave_direction=heading)
                ends += _draw_points(panel, one, "excitation_force")
        words, unit = ("moment", "N·m") if is_turn(mode) else ("force", "N")
        _frame(panel, ends, _title(mode, words, f"{unit}/{per}"))
    labels = [_wave_label(label, heading) for label in datasets for heading in colors]
    note = panels.left_out_note(mode for mode in names if mode not in shown)
    style.add_legend(figure, columns=3, leading=labels, note=note, into=into)
    return figure


def _wave_label(label: str, heading: float) -> str:
    return f"{label}, towards {np.degrees(heading):.4g}°"


def _shared_modes(
    datasets: Mapping[str, xr.Dataset], modes: Sequence[str] | None, body: str | None
) -> list[str]:
    first, *others = (panels.chosen_modes(_names(dataset), modes, body) for dataset in datasets.values())
    return [name for name in first if all(name in other for other in others)]


def _names(dataset: xr.Dataset) -> list[str]:
    return list(dataset["influenced_dof"].values.tolist())


def _index(dataset: xr.Dataset, mode: str) -> int:
    return _names(dataset).index(mode)


def _title(mode: str, quantity: str, unit: str) -> str:
    """A flexible mode's units depend on how its shape is scaled."""
    title, of, body = panels.mode_title(mode).partition(" of ")
    if title not in DOFS:
        unit = "SI"
    return f"{title} {quantity}{of}{body} ({unit})"


def hull_length(dataset: xr.Dataset) -> float:
    """A size (m) by which to compare moments with forces. Tables from elsewhere may not give one."""
    return float(np.cbrt(dataset["volume"].max())) if "volume" in dataset else 1.0


def _radiating(dataset: xr.Dataset, name: str) -> list[str]:
    """The modes whose added mass, or damping, is not zero throughout."""
    own, names = np.diagonal(dataset[name].values, axis1=1, axis2=2), _names(dataset)
    # These are products of two modes, so a symmetry's round-off is squared.
    is_there = panels.is_nonzero(np.sqrt(np.abs(own)), names, 1 / hull_length(dataset))
    return [mode for mode, there in zip(names, is_there, strict=True) if there]


def _is_excited(dataset: xr.Dataset) -> Booleans:
    """Whether each heading excites each mode, shape (heading, mode)."""
    return panels.is_nonzero(dataset["excitation_force"].values, _names(dataset), 1 / hull_length(dataset))


def _headings(dataset: xr.Dataset, wanted_deg: Sequence[float] | None, checked: list[float]) -> list[int]:
    """Unless some are wanted, those that have points take the place of the nearest others."""
    listed = dataset["wave_direction"].values
    drawn = panels.chosen_headings(np.degrees(listed), wanted_deg)
    if wanted_deg is not None:
        return drawn
    for index in np.flatnonzero(np.isin(listed, checked)).tolist():
        if index not in drawn:
            others = [other for other in drawn if listed[other] not in checked]
            drawn[drawn.index(others[np.abs(listed[others] - listed[index]).argmin()])] = index
    return drawn


def _radiation_trace(dataset: xr.Dataset, mode: str, name: str) -> Trace:
    entry = dataset.sel(influenced_dof=[mode], radiating_dof=mode)
    curve = added_mass_curve(entry) if name == "added_mass" else damping_curve(entry)
    return curve_trace(curve, _resonances_of(dataset, mode))


def _force_trace(dataset: xr.Dataset, mode: str, headings: list[int]) -> Trace:
    """Its phase refers to the wave at the mode's own body, which leaves its amplitude as it is."""
    modes = modes_of(dataset)
    centers = dataset.get("center_of_mass", dataset["rotation_center"]).values
    center = modes.of_bodies(centers)[modes.owners[_index(dataset, mode)]]
    curve = force_curve(dataset.sel(influenced_dof=[mode]).isel(wave_direction=headings), center)
    return curve_trace(curve.mapped(lambda forces: forces[..., 0]), _resonances_of(dataset, mode))


def _resonances_of(dataset: xr.Dataset, mode: str) -> Floats:
    """The frequencies of the water's resonances in this mode, and in those that are coupled to it."""
    if "resonance_frequency" not in dataset:
        return np.empty(0)
    row, names = dataset["added_mass"].sel(influenced_dof=mode).values, _names(dataset)
    is_coupled = panels.is_nonzero(row, names, 1 / hull_length(dataset))
    is_own = np.isin(dataset["resonance_dof"].values, np.array(names)[is_coupled])
    return np.asarray(dataset["resonance_frequency"].values[is_own])


def _draw(
    panel: Axes, mode: xr.Dataset, name: str, curves: Trace, values: Floats, column: int, **look: Any
) -> list[float]:
    """Draw a curve. Return its range, less the tips of resonances that would flatten the rest of it."""
    omega, samples = mode["omega"].values, mode[name].values
    samples = np.abs(samples) if np.iscomplexobj(samples) else samples
    curves.draw(panel, curves.omega, values, column, linewidth=1.3, **look)
    if f"{name}_error" in mode and (errors := mode[f"{name}_error"].values).any():
        if curves.is_drawn[:, column].any():
            x, y, wide = curves.gapped(column, curves.omega, values, np.interp(curves.omega, omega, errors))
            panel.fill_between(x, y - wide, y + wide, color=look["color"], alpha=1.5 * style.BAND_ALPHA, lw=0)
        loose = np.isin(omega, curves.omega[curves.is_loose(column)])
        if loose.any():
            panel.vlines(omega[loose], (samples - errors)[loose], (samples + errors)[loose], look["color"])
    least, most = np.nanmin(values), np.nanmax(values)
    if len(samples) <= _FEW:
        return [least, most]
    low, high = np.quantile(samples, [0.1, 0.9])
    reach = max(high, 0) - min(low, 0)
    return [max(least, min(low, 0) - 2 * reach), min(most, high + 3 * reach)]


def _draw_points(panel: Axes, mode: xr.Dataset, name: str) -> list[float]:
    """Draw Capytaine's points, with bars for what its panels explain. Return their range."""
    values, errors = mode[name].values, mode[f"{name}_allowance"].values
    values = np.abs(values) if np.iscomplexobj(values) else values
    look: dict[str, Any] = {"color": style.INK, "markerfacecolor": "none", "markersize": 6, "elinewidth": 0.8}
    panel.errorbar(mode["omega"].values, values, errors, fmt="D", label="Capytaine", zorder=3, **look)
    return [values.min(), values.max()]


def _frame(panel: Axes, ends: list[float], title: str) -> None:
    panel.ticklabel_format(axis="y", scilimits=(-4, 8), useOffset=False)
    low, high = min(ends), max(ends)
    if high > low:
        panel.set_ylim(low - 0.05 * (high - low), high + 0.05 * (high - low))
    style.add_title(panel, title)


def _mark_resonances(panel: Axes, dataset: xr.Dataset, dof: str) -> None:
    if "resonance_frequency" not in dataset:
        return
    places, omega = dataset["resonance_frequency"].values, dataset["omega"].values
    shown = (dataset["resonance_dof"].values == dof) & (places >= omega[0]) & (places <= omega[-1])
    for kind, color in _RESONANCE_LINES.items():
        for place in places[shown & (dataset["resonance_kind"].values == kind)][:_MOST_RESONANCES]:
            label = f"{kind.capitalize()} resonance"
            panel.axvline(place, color=color, linestyle=":", linewidth=1, zorder=1, label=label)
