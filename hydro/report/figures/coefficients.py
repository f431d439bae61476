"""Added mass, damping and excitation against frequency, with their errors and resonances."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hydro.core.arrays import Floats
from hydro.core.rigid_body import DOFS
from hydro.report import style
from hydro.report.figures.motions import color_of

_MAX_HEADINGS = 4
_LINES = ("-", "--", "-.", ":")
_FEW = 12  # frequencies, which get markers
_RESONANCE_LINES = {"gap": style.DANGER, "sloshing": style.NEUTRAL}
_MOST_RESONANCES = 6  # of a kind on one mode


@dataclass(frozen=True, eq=False)
class _Curve:
    omega: Floats
    values: Floats
    errors: Floats | None
    label: str
    color: str
    line: str


def coefficients_figure(datasets: Mapping[str, xr.Dataset]) -> Figure:
    """Each mode's added mass and damping, a curve for each labelled dataset."""
    figure, axes = style.new_figure(6, 2, height=12.5, sharex=True)
    for row, dof in enumerate(DOFS):
        arm = "·m²" if row >= 3 else ""
        for panel, name, title in (
            (axes[2 * row], "added_mass", f"{dof} added mass, kg{arm}"),
            (axes[2 * row + 1], "radiation_damping", f"{dof} damping, kg{arm}/s"),
        ):
            curves = []
            for label, dataset in datasets.items():
                mode, color = dataset.sel(influenced_dof=dof, radiating_dof=dof), color_of(label)
                curves.append(_curve(mode, name, label, color, "--" if color == style.ANALYTIC else "-"))
                _mark_resonances(panel, dataset, dof)
            _draw(panel, curves, title)
    return _finished(figure, axes)


def excitation_figure(datasets: Mapping[str, xr.Dataset]) -> Figure:
    """The amplitude of the force on each mode, for up to four headings of each labelled dataset."""
    figure, axes = style.new_figure(3, 2, sharex=True)
    per = "rad" if any(one.attrs.get("excitation") == "tilt" for one in datasets.values()) else "m"
    for index, dof in enumerate(DOFS):
        panel, curves = axes[2 * (index % 3) + index // 3], []
        for (label, dataset), line in zip(datasets.items(), _LINES, strict=False):
            headings = dataset["wave_direction"].values
            shown = np.unique(np.linspace(0, len(headings) - 1, _MAX_HEADINGS).round().astype(int))
            for heading, color in zip(headings[shown], style.SERIES, strict=False):
                mode = _without_round_off(dataset).sel(influenced_dof=dof, wave_direction=heading)
                name = f"{label}, towards {np.degrees(heading):.4g}°"
                curves.append(_curve(mode, "excitation_force", name, color, line))
            _mark_resonances(panel, dataset, dof)
        _draw(panel, curves, f"{dof} force, N/{per}" if index < 3 else f"{dof} moment, N·m/{per}")
    return _finished(figure, axes)


def _without_round_off(dataset: xr.Dataset) -> xr.Dataset:
    """A force that vanishes by symmetry would otherwise fill its panel with noise."""
    forces = dataset[[name for name in ("excitation_force", "excitation_force_error") if name in dataset]]
    return forces.where(abs(forces) > 1e-9 * abs(forces["excitation_force"]).max(), 0)


def _curve(mode: xr.Dataset, name: str, label: str, color: str, line: str) -> _Curve:
    values = mode[name].values
    errors = mode[f"{name}_error"].values if f"{name}_error" in mode else None
    return _Curve(
        mode["omega"].values,
        np.abs(values) if np.iscomplexobj(values) else values,
        errors,
        label,
        color,
        line,
    )


def _draw(panel: Axes, curves: list[_Curve], title: str) -> None:
    for curve in curves:
        marker = "o" if len(curve.omega) <= _FEW and curve.color != style.ANALYTIC else ""
        panel.plot(
            curve.omega,
            curve.values,
            curve.line + marker,
            label=curve.label,
            color=curve.color,
            linewidth=1.3,
            markersize=3,
        )
        if curve.errors is not None and curve.errors.any():
            below, above = curve.values - curve.errors, curve.values + curve.errors
            panel.fill_between(
                curve.omega, below, above, color=curve.color, alpha=1.5 * style.BAND_ALPHA, linewidth=0
            )
    panel.set_title(title, fontsize=10, loc="left")
    ends = [0.0, *(end for curve in curves for end in _frame(curve.values))]
    low, high = min(ends), max(ends)
    if high > low:
        panel.set_ylim(low - 0.05 * (high - low), high + 0.05 * (high - low))


def _frame(values: Floats) -> tuple[float, float]:
    """The curve's range, less the tips of resonances that would flatten the rest of it."""
    low, high = np.quantile(values, [0.1, 0.9])
    reach = max(high, 0) - min(low, 0)
    if len(values) <= _FEW:
        return values.min(), values.max()
    return max(values.min(), min(low, 0) - reach), min(values.max(), high + 1.5 * reach)


def _mark_resonances(panel: Axes, dataset: xr.Dataset, dof: str) -> None:
    if "resonance_frequency" not in dataset:
        return
    places, omega = dataset["resonance_frequency"].values, dataset["omega"].values
    shown = (dataset["resonance_dof"].values == dof) & (places >= omega[0]) & (places <= omega[-1])
    for kind, color in _RESONANCE_LINES.items():
        for place in places[shown & (dataset["resonance_kind"].values == kind)][:_MOST_RESONANCES]:
            label = f"{kind.capitalize()} resonance"
            panel.axvline(place, color=color, linestyle=":", linewidth=1, zorder=1, label=label)


def _finished(figure: Figure, axes: list[Axes]) -> Figure:
    for panel in axes[-2:]:
        panel.set_xlabel("Frequency, rad/s")
    style.add_legend(figure, columns=3)
    return figure
