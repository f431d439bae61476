"""The sump: its modes from above, and the sizes to avoid."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from shapely import get_parts

from hydro.bem.sump.basin import Basin
from hydro.case.case import Case
from hydro.geometry.waterplane import waterplane
from hydro.report.style import ANALYTIC, DANGER, INK, NEUTRAL, add_legend, new_figure
from hydro.statics.body import floating_body
from hydro.studies.sump.sizes import PAPER_ZONES, SizeMap
from hydro.studies.sump.verdict import SumpVerdict, coupled_modes

_LOWEST, _PICTURES = 4, 9


def surface_figure(case: Case, coefficients: xr.Dataset) -> Figure | None:
    """The four lowest modes, and those of the rest in which the hull has the largest share."""
    if case.sump is None or not (modes := coupled_modes(coefficients)):
        return None
    ranked = sorted(range(len(modes)), key=lambda index: (index >= _LOWEST, -modes[index].hull_share))
    shown = sorted(ranked[:_PICTURES])
    columns, aspect = min(3, len(shown)), float(np.clip(case.sump.width / case.sump.length, 0.3, 1.3))
    rows = -(-len(shown) // columns)
    figure, axes = new_figure(
        rows, columns, height=0.6 + rows * (0.6 + 2.1 * aspect), sharex=True, sharey=True
    )
    basin = Basin(case.sump, case.water.depth)
    floats = get_parts(waterplane(case.hull.panels(floating_body(case).pose, 2, np.inf).unfolded().hull))
    for panel, index in zip(axes, shown, strict=False):
        surface, mode = coefficients["coupled_surface"][index], modes[index]
        picture = panel.contourf(
            surface["sump_x"], surface["sump_y"], surface, np.linspace(-1.001, 1.001, 21), cmap="RdBu_r"
        )
        for ring in (ring for piece in floats for ring in (piece.exterior, *piece.interiors)):
            outline = basin.from_water(np.pad(np.array(ring.coords)[:, :2], ((0, 0), (0, 1))))
            panel.plot(*outline.T[:2], color=INK, linewidth=0.7)
        panel.set_title(
            f"{mode.frequency:.3f} rad/s, {mode.kind}\nhull's share {mode.hull_share:.0%}", fontsize=9
        )
        panel.set(aspect="equal", xlabel="Along the sump, m", ylabel="Across, m")
        panel.label_outer()
    for panel in axes[len(shown) :]:
        panel.set_visible(False)
    figure.colorbar(picture, ax=axes, label="Elevation over the highest crest", ticks=[-1, 0, 1], shrink=0.6)
    return figure


def sizes_figure(verdict: SumpVerdict) -> Figure | None:
    sides = [(mode, side, side.sizes_to_avoid) for mode, side in verdict.sides.items() if side.sizes_to_avoid]
    if not sides:
        return None
    figure, axes = new_figure(len(sides), 1)
    for panel, (mode, side, sizes) in zip(axes, sides, strict=True):
        largest = max(1.3 * side.size, 1.05 * sizes.paper[-1].max())
        _draw_sizes(panel, sizes, largest)
        panel.axvspan(
            0,
            sizes.smallest,
            facecolor="white",
            edgecolor=NEUTRAL,
            hatch="//",
            alpha=0.6,
            zorder=2.5,
            label="Smaller than the hull",
        )
        panel.plot(side.size, verdict.depth, "o", color=INK, label="This sump", clip_on=False)
        panel.set(
            xlim=(0, largest), ylim=sizes.depth[[-1, 0]], xlabel=f"Sump {side.name}, m", ylabel="Depth, m"
        )
        panel.set_title(mode.capitalize(), loc="left", pad=14)
        panel.grid(visible=False)
    add_legend(figure, columns=3)
    return figure


def _draw_sizes(panel: Axes, sizes: SizeMap, largest: float) -> None:
    low, high = sizes.resonant
    for n in range(1, min(int(largest / low.min()), 15) + 1, 2):
        label = "Resonance with n half-waves" if n == 1 else "_"
        panel.fill_betweenx(
            sizes.depth, n * low, n * high, color=DANGER, alpha=0.75 / n**0.7, linewidth=0, label=label
        )
        if (middle := n * (low[0] + high[0]) / 2) < largest:
            panel.text(middle, sizes.depth[0], f"n = {n}", ha="center", va="bottom", fontsize=8, color=DANGER)
    for n in range(1, min(int(largest / sizes.parametric.min()), 60) + 1):
        panel.plot(
            n * sizes.parametric, sizes.depth, color=NEUTRAL, linewidth=0.5, label="Principal parametric zone"
        )
    for a, line in zip(PAPER_ZONES, sizes.paper, strict=True):
        panel.plot(line, sizes.depth, "--", color=ANALYTIC, label="Paper C (5.9)")
        panel.annotate(
            f"a = {a}", (line[-1], sizes.depth[-1]), (3, 3), textcoords="offset points", fontsize=8
        )
