"""The wave field round the bodies, from above."""

from itertools import islice, product
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hydro.core.arrays import Booleans, Floats
from hydro.figures import style
from hydro.figures.plans import draw_plan
from hydro.statics.assembly import Assembly

_MOST_ROWS = 4


def field_figure(
    field: xr.Dataset,
    grid: Floats | None,
    is_wet: Booleans | None,
    assembly: Assembly | None,
    *,
    into: style.Target = None,
) -> Figure:
    """The amplitude, and the field at time zero, for the first few frequencies and headings.

    grid: shape (row, column, xy or xyz). The field's points are those of it that are wet. Without a grid,
        each point is a dot. Axes get the amplitude alone.
    """
    every = field.sizes["omega"] * field.sizes["wave_direction"]
    waves = list(
        islice(product(range(field.sizes["omega"]), range(field.sizes["wave_direction"])), _MOST_ROWS)
    )
    x, y = (field["x"].values, field["y"].values) if grid is None else (grid[..., 0], grid[..., 1])
    shape = float(np.clip(np.ptp(y) / (np.ptp(x) or 1), 0.3, 1.5))
    columns = 1 if isinstance(into, Axes) else 2
    figure, axes = style.new_figure(
        len(waves), columns, height=len(waves) * (0.9 + 2.4 * shape), layout="compressed", into=into
    )
    name = "elevation" if "elevation" in field else "pressure"
    label = f"{name.capitalize()} ({field[name].attrs['units']})"
    for index, (row, column) in enumerate(waves):
        values = field[name].values[row, column]
        top, heading = np.abs(values).max(), np.degrees(field["wave_direction"].values[column])
        if is_wet is not None:
            values = np.full(is_wet.shape, np.nan, dtype=complex)  # a hull stays blank
            values[is_wet] = field[name].values[row, column]
        wave = f"{field['omega'].values[row]:.3g} rad/s, heading {heading:g}°"
        views = ((abs(values), "viridis", 0, "Amplitude"), (values.real, "RdBu_r", -top, "At time zero"))
        for panel, (shown, colors, low, title) in zip(axes[index * columns :][:columns], views, strict=False):
            look: dict[str, Any] = {"cmap": colors, "vmin": low, "vmax": top}
            drawn: Any
            if grid is None:
                drawn = panel.scatter(x, y, c=shown, edgecolors=style.NEUTRAL, linewidths=0.3, **look)
            else:
                drawn = panel.pcolormesh(x, y, shown, shading="nearest", rasterized=True, **look)
            if assembly is not None:
                draw_plan(panel, assembly, is_filled=False)
            panel.set_aspect("equal", adjustable="datalim" if grid is None else "box")
            panel.set(xlabel="x (m)", ylabel="y (m)")
            panel.set_title(f"{title}, {wave}", fontsize=10, loc="left")
            panel.grid(False)
            figure.colorbar(drawn, ax=panel, label=label, shrink=0.8)
    if every > len(waves):
        figure.supxlabel(f"These are the first {len(waves)} of {every} waves.", fontsize=10)
    return figure
