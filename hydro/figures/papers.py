"""Figures of the papers' topics: the modes and the sizes of a sump, and a hydraulic fender."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from shapely import get_parts

from hydro.coefficients.setup import Setup
from hydro.figures.style import ANALYTIC, DANGER, INK, NEUTRAL, Target, add_legend, new_figure
from hydro.geometry.waterplane import waterplane
from hydro.papers.comparison.sump import SumpComparison, coupled_modes
from hydro.papers.comparison.sump_sizes import PAPER_ZONES, TO_AVOID, SizeMap
from hydro.papers.paper_e import Fender

_LOWEST, _PICTURES = 4, 9
_PALE_BLUES = LinearSegmentedColormap.from_list("pale", ["white", "#6baed6"])  # lines and red show on them


def surface_figure(setup: Setup, coefficients: xr.Dataset, *, into: Target = None) -> Figure | None:
    """The four lowest modes, and those of the rest in which the hull has the largest share."""
    basin, body = setup.domain, setup.body
    modes = coupled_modes(coefficients)
    if not modes:
        return None
    ranked = sorted(range(len(modes)), key=lambda index: (index >= _LOWEST, -modes[index].hull_share))
    shown = sorted(ranked[:_PICTURES])
    columns, aspect = min(3, len(shown)), float(np.clip(basin.sides[1] / basin.sides[0], 0.3, 1.3))
    rows = -(-len(shown) // columns)
    figure, axes = new_figure(
        rows, columns, height=0.6 + rows * (0.6 + 2.1 * aspect), sharex=True, sharey=True, into=into
    )
    floats = []
    if body.hull.has_volume:
        floats = list(get_parts(waterplane(body.hull.panels(body.pose, 2, np.inf).unfolded().hull)))
    for panel, index in zip(axes, shown, strict=False):
        surface, mode = coefficients["coupled_surface"][index], modes[index]
        picture = panel.contourf(
            surface["sump_x"], surface["sump_y"], surface, np.linspace(-1.001, 1.001, 21), cmap="RdBu_r"
        )
        for ring in (ring for piece in floats for ring in (piece.exterior, *piece.interiors)):
            outline = basin.from_water(np.pad(np.array(ring.coords)[:, :2], ((0, 0), (0, 1))))
            panel.plot(*outline.T[:2], color=INK, linewidth=0.7)
        panel.set_title(
            f"{mode.frequency:.3f} rad/s, {mode.kind}\nhull's share {mode.hull_share:.0%}", fontsize=10
        )
        panel.set(aspect="equal", xlabel="Along the sump (m)", ylabel="Across (m)")
        panel.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
        panel.label_outer()
    for panel in axes[len(shown) :]:
        panel.set_visible(False)
    figure.colorbar(picture, ax=axes, label="Elevation over the highest crest", ticks=[-1, 0, 1], shrink=0.6)
    return figure


def sizes_figure(verdict: SumpComparison, *, into: Target = None) -> Figure | None:
    sides = [(mode, side, side.sizes_to_avoid) for mode, side in verdict.sides.items() if side.sizes_to_avoid]
    if not sides:
        return None
    figure, axes = new_figure(len(sides), 1, into=into)
    highest = max(max(sizes.peak_factor.max(), TO_AVOID * sizes.following) for _, _, sizes in sides)
    levels = MaxNLocator(12).tick_values(0, highest)
    for panel, (mode, side, sizes) in zip(axes, sides, strict=True):
        picture = panel.contourf(sizes.size, sizes.depth, sizes.peak_factor, levels, cmap=_PALE_BLUES)
        _draw_lines(panel, sizes)
        panel.plot(side.size, verdict.depth, "o", color=INK, markeredgecolor="white", label="This sump")
        panel.set(
            xlim=(0, sizes.size[-1]),
            ylim=sizes.depth[[-1, 0]],
            xlabel=f"Sump {side.name} (m)",
            ylabel="Depth (m)",
        )
        panel.set_title(mode.capitalize(), loc="left")
        panel.grid(visible=False)
    figure.colorbar(picture, ax=axes, label="Largest angle per unit tilt")
    add_legend(figure, columns=3)
    return figure


def _draw_lines(panel: Axes, sizes: SizeMap) -> None:
    panel.axvspan(
        0, sizes.smallest, fill=False, edgecolor="#d1d5db", hatch="//", label="Smaller than the hull"
    )
    limit = TO_AVOID * sizes.following
    if sizes.peak_factor.max() > limit:
        panel.contour(sizes.size, sizes.depth, sizes.peak_factor, [limit], colors=DANGER)
        over = [limit, sizes.peak_factor.max()]
        panel.contourf(sizes.size, sizes.depth, sizes.peak_factor, over, colors=DANGER, alpha=0.5)
        panel.fill([], [], color=DANGER, alpha=0.5, label=f"To avoid: over {limit:.0f}")
    for n in range(1, min(int(sizes.size[-1] / sizes.parametric.min()), 60) + 1):
        line = n * sizes.parametric
        panel.plot(line, sizes.depth, color=NEUTRAL, linewidth=0.4, label="Principal parametric zone")
    for a, line in zip(PAPER_ZONES, sizes.paper, strict=True):
        panel.plot(line, sizes.depth, "--", color=ANALYTIC, label="Paper C (5.9)")
        panel.annotate(
            f"a = {a}", (line[-1], sizes.depth[-1]), (3, 3), textcoords="offset points", fontsize=9
        )


def fender_figure(fender: Fender) -> Figure:
    """Speed, time, pressure and force against the piston's travel, for each berthing."""
    figure, axes = new_figure(2, 2, sharex=True)
    for berthing, line in zip(fender.berthings, ("-", "--", ":"), strict=False):
        curves = (berthing.speed, berthing.time, berthing.pressure / 1e3, berthing.force / 1e3)
        for panel, curve in zip(axes, curves, strict=True):
            panel.plot(berthing.position, curve, line, label=berthing.label)
    labels = ("Vessel's speed (m/s)", "Time (s)", "Pressure in a cylinder (kPa)", "Braking force (kN)")
    for panel, label in zip(axes, labels, strict=True):
        panel.set_ylabel(label)
        panel.set_ylim(bottom=0)
    for panel in axes[2:]:
        panel.set_xlabel("Travel (m)")
    add_legend(figure)
    return figure
