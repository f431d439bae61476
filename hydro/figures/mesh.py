"""The panel mesh in three dimensions."""

from typing import Any

import numpy as np
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator
from mpl_toolkits.mplot3d.art3d import Poly3DCollection

from hydro.bem.wetted import panels_of
from hydro.coefficients.setup import Setup
from hydro.core.arrays import Floats
from hydro.figures.style import INK, Target, new_figure
from hydro.geometry.mesh import Mesh

_HULL, _LID, _GAPS = "#8fc3e6", "#f5d58c", "#7fd1b9"
_AZIMUTH = -52.0


def mesh_figure(setup: Setup, *, resolution: int = 3, into: Target = None) -> Figure:
    """The wetted panels and their lid from above and below, to scale in water axes."""
    panels = panels_of(setup, resolution).unfolded()
    parts = {f"Wetted hull, {len(panels.hull):,} panels": (panels.hull, _HULL)}
    if len(panels.lid):
        parts[f"Lid inside the floats, {len(panels.lid):,}"] = (panels.lid.flipped(), _LID)
    if len(panels.gaps) and setup.solver.gap_damping > 0:
        parts[f"Damped gap water, {len(panels.gaps):,}"] = (panels.gaps.flipped(), _GAPS)
    hull, *surface = parts.values()

    solid = {"projection": "3d", "computed_zorder": False}
    figure, axes = new_figure(1, 2, height=3.4, layout=None, into=into, subplot_kw=solid)
    _draw(axes[0], "From above", 28.0, [hull, *surface])
    _draw(axes[1], "From below", -28.0, [*surface, hull])
    axes[1].set_axis_off()
    # The automatic layout does not see the labels of 3D axes.
    axes[0].set_position((0.02, 0.13, 0.44, 0.78))
    axes[1].set_position((0.57, 0.13, 0.42, 0.78))
    handles = [
        Patch(facecolor=colour, edgecolor=INK, lw=0.5, label=name) for name, (_, colour) in parts.items()
    ]
    figure.legend(handles=handles, loc="lower center", ncols=3, frameon=False)
    return figure


def _draw(axes: Any, title: str, elevation: float, layers: list[tuple[Mesh, str]]) -> None:
    """Layers go from far to near. Panels that face away are left out: matplotlib sorts depth roughly."""
    up, around = np.radians([elevation, _AZIMUTH])
    eye = np.array([np.cos(up) * np.cos(around), np.cos(up) * np.sin(around), np.sin(up)])
    for mesh, colour in layers:
        facing = mesh.normals @ eye
        shades = np.outer(0.62 + 0.38 * facing[facing > 0], to_rgb(colour))
        if len(shades):
            faces = Poly3DCollection(
                mesh.corners[facing > 0], facecolors=shades, edgecolors=INK, linewidths=0.2
            )
            faces.set(rasterized=len(mesh) > 5000, clip_on=False)
            axes.add_collection3d(faces)
    _frame(axes, np.concatenate([mesh.vertices for mesh, _ in layers]))
    axes.view_init(elevation, _AZIMUTH)
    axes.set_title(title, fontsize=10)


def _frame(axes: Any, points: Floats) -> None:
    low, high = points.min(axis=0), points.max(axis=0)
    extent = high - low
    axes.set_proj_type("ortho")
    # A flat hull leaves room to grow into.
    axes.set_box_aspect(tuple(extent), zoom=1.12 - 0.35 * extent[2] / extent.max())
    for name, ends in zip("xyz", np.stack([low, high], axis=1).round(9) + 0.0, strict=True):
        axes.set(**{f"{name}lim": ends})
        axis = getattr(axes, f"{name}axis")
        axis.set_pane_color("none", alpha=0)
        axis.set_major_locator(MaxNLocator(2 + int(4 * np.ptp(ends) / extent.max()), steps=[1, 2, 5, 10]))
        axis.set_label_text(f"{name} (m)")
        axis.labelpad = 8 if name == "z" else 12
    if extent[2] < 0.2 * extent.max():
        axes.set_zticks([low[2]], [f"−{-low[2]:.3g}"])
    axes.grid(False)
