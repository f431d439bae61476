"""The figures of docs/findings.md."""

import itertools
import math

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.image import AxesImage

from hydro.papers.comparison.model import SOLE_SHARE
from hydro.report import style

MODES = ("heave", "roll", "pitch")
_LENGTH = 6.4
_COLORS = {1: style.NEUTRAL, 3: style.OPEN_WATER, 5: style.DANGER}


def errors_of(results: pd.DataFrame) -> pd.DataFrame:
    """With the computed added mass over the paper's, and the errors of the two frequencies in per cent."""
    return results.assign(
        mass_ratio=results.added_mass / results.paper_added_mass,
        frequency_miss=100 * (results.paper_omega / results.omega - 1),
        is_sole=results.share >= SOLE_SHARE,
        uncertainty=100 * results.omega_error / results.omega,
    )


def map_figure(results: pd.DataFrame) -> Figure:
    """Gap against draft in deep water. Each cell is one solve."""
    figure, axes = style.new_figure(2, 3, width=10, height=5.4, sharex=True, sharey=True)
    deep = results[(results.length == _LENGTH) & (results.depth == math.inf)]
    for panel, (count, mode) in zip(axes, itertools.product((3, 5), MODES), strict=True):
        cells = deep[(deep["count"] == count) & (deep["mode"] == mode)].pivot(index="draft", columns="gap")
        picture = _draw_cells(panel, cells.frequency_miss.where(cells.is_sole), cells.mass_ratio)
        panel.set(title=f"{count} tubes, {mode}", xlabel="Gap / diameter", ylabel="Draft / diameter")
        panel.label_outer()
    figure.colorbar(picture, ax=axes, label="Error of the paper's natural frequency (%)", extend="max")
    figure.supxlabel(
        "Bold: error of the paper's natural frequency, %.   ×: added mass, computed over the paper's.   "
        "Grey: no single natural frequency.",
        size=9,
    )
    return figure


def _draw_cells(panel: Axes, misses: pd.DataFrame, ratios: pd.DataFrame) -> AxesImage:
    panel.set_facecolor("#c9ccd1")
    panel.grid(False)
    picture = panel.imshow(misses, cmap="RdBu_r", vmin=-70, vmax=70, origin="lower", aspect="auto")
    for row, column in np.argwhere(misses.notna()):
        miss = misses.iloc[row, column]
        look = {"ha": "center", "color": "white" if abs(miss) > 42 else style.INK}
        panel.text(column, row, f"{round(miss):+d}", va="bottom", size=10, weight="bold", **look)
        panel.text(column, row - 0.05, f"×{ratios.iloc[row, column]:.2f}", va="top", size=8, **look)
    panel.set_xticks(range(misses.shape[1]), [f"{gap:g}" for gap in misses.columns])
    panel.set_yticks(range(misses.shape[0]), [f"{draft:g}" for draft in misses.index])
    return picture


def trend_figure(results: pd.DataFrame) -> Figure:
    """Slenderness and depth, for half-immersed tubes: one alone, and several at the closest spacing."""
    figure, axes = style.new_figure(2, 3, width=10, height=5.6, sharey="row")
    close = results[
        results.is_sole & (results.draft == 0.5) & results.gap.isin([results.gap.min(), math.inf])
    ]
    slices = (
        (close[close.depth == math.inf], lambda rows: rows.length, "Length / diameter"),
        (close[close.length == _LENGTH], lambda rows: 1 / rows.depth, "Diameter / water depth"),
    )
    for panel, ((chosen, across, label), mode) in zip(axes, itertools.product(slices, MODES), strict=True):
        panel.axhline(1, color=style.ANALYTIC, linestyle="--", label="Paper B")
        for count, rows in chosen[chosen["mode"] == mode].groupby("count"):
            errors = rows.added_mass_error / rows.paper_added_mass
            panel.errorbar(
                across(rows), rows.mass_ratio, errors, fmt="o-", color=_COLORS[count], label=_tubes(count)
            )
        panel.set(title=mode.capitalize(), xlabel=label, ylim=(0, 1.08 * chosen.mass_ratio.max()))
    for panel in axes[::3]:
        panel.set_ylabel("Added mass, computed / paper's")
    style.add_legend(figure)
    return figure


def _tubes(count: int) -> str:
    return "1 tube" if count == 1 else f"{count} tubes"
