"""Bodies from above: their plan, a farm coloured by its motion or power, and its interaction factor."""

from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import Any

import numpy as np
import xarray as xr
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from hydro.core.arrays import Floats
from hydro.figures import panels, style
from hydro.figures.outlines import draw_plate, fill, shadow
from hydro.mechanics.lines import Catenary
from hydro.statics.assembly import Assembly

_MOST_LABELS = 12  # bodies
_MOVING, _FIXED = "#8fc3e6", "#c9ccd1"


def draw_plan(
    panel: Axes, assembly: Assembly, *, is_filled: bool = True, fills: Mapping[str, Any] | None = None
) -> None:
    """Each float as it is seen from above. fills: the colours of some bodies; the others are then grey."""
    edge = 0.3 if assembly.is_farm else 0.7
    for body, floats in zip(assembly.bodies, assembly.floats, strict=True):
        if fills is not None:
            color = fills.get(body.name, _FIXED)
        elif not is_filled:
            color = "none"
        elif body.is_fixed:
            color = _FIXED
        else:
            color = _MOVING
        if not body.hull.has_volume:
            continue
        for mesh in floats:
            fill(panel, shadow(mesh.triangles[..., :2]), facecolor=color, edgecolor=style.INK, linewidth=edge)
    for plates in assembly.plates:
        for plate in plates:
            draw_plate(panel, plate, np.eye(3, 2), zorder=0.9)
    panel.set(aspect="equal", xlabel="x (m)", ylabel="y (m)")


def plan_figure(assembly: Assembly, *, into: style.Target = None) -> Figure:
    figure, (panel,) = style.new_figure(height=4.0, into=into)
    draw_plan(panel, assembly)
    box = {"facecolor": "white", "alpha": 0.85, "linewidth": 0, "pad": 2}
    # A farm has room only for the names of its first and its last body.
    is_crowded = len(assembly.members) > _MOST_LABELS
    named = (assembly.bodies[0], assembly.bodies[-1]) if is_crowded else assembly.bodies
    for body in named:
        x, y, _ = body.placement.to_shared(body.center_of_buoyancy)
        panel.text(x, y, body.name, ha="center", va="center", bbox=box)
    frames = assembly.frames

    def plan_of(body: int, point: Floats) -> Floats:
        return np.asarray(
            frames["position"][body] + frames["rotation"][body] @ (point - frames["pivot"][body])
        )[:2]

    def label(name: str, at: Floats) -> None:
        if not is_crowded:
            panel.annotate(
                name, (at[0], at[1]), (5, 7), textcoords="offset points", bbox=box, parse_math=False
            )

    for number, dry in enumerate(assembly.dry, len(assembly.bodies)):
        center = frames["position"][number, :2]
        for joint in assembly.joints:
            if number in (joint.body, joint.other):
                panel.plot(
                    *np.transpose([center, plan_of(joint.body, joint.point)]), color=style.NEUTRAL, lw=4
                )
        panel.plot(*center, "s", color=style.NEUTRAL)
        label(dry.name, center)
    for line in assembly.system.of_kind(Catenary):
        panel.plot(*np.transpose([plan_of(line.body, line.point), line.anchor[:2]]), color=style.INK, lw=0.9)
        panel.plot(*line.anchor[:2], "x", color=style.INK)
        label(line.name, line.anchor)
    for joint in assembly.joints:
        panel.plot(*plan_of(joint.body, joint.point), "o", color=style.DANGER, ms=2 if is_crowded else 6)
        label(joint.name, plan_of(joint.body, joint.point))
    panel.margins(0.12)
    panel.autoscale_view()
    return figure


def farm_figure(
    assembly: Assembly,
    values: Mapping[str, float],
    label: str,
    *,
    wave: tuple[float, float] | None = None,
    into: style.Target = None,
) -> Figure:
    """The plan, coloured by the bodies' `values`; any other body is grey. `wave` is ω and heading (°)."""
    figure, (panel,) = style.new_figure(height=5.2, into=into)
    colors = ScalarMappable(Normalize(0, max(values.values(), default=0) or 1), colormaps["viridis"])
    fills = {name: colors.to_rgba(np.array(value)) for name, value in values.items()}
    draw_plan(panel, assembly, fills=fills)
    panel.margins(0.04)
    panel.autoscale_view()
    figure.colorbar(colors, ax=panel, label=label, shrink=0.85)
    if wave is not None:
        omega, heading = wave
        arrow = "→↗↑↖←↙↓↘"[round(heading / 45) % 8]
        panel.set_title(f"Waves of {omega:.3g} rad/s, heading {heading:g}° {arrow}", fontsize=10, loc="left")
    return figure


def interaction_figure(
    result: xr.Dataset, *, headings_deg: Sequence[float] | None = None, into: style.Target = None
) -> Figure:
    """The result of `interaction_factor`. It has points, since a farm's curves swing between them."""
    figure, (power, factor) = style.new_figure(2, into=into, sharex=True)
    omega, degrees = result["omega"].values, np.degrees(result["wave_direction"].values).round(9)
    for heading, color in zip(panels.chosen_headings(degrees, headings_deg), cycle(style.SERIES)):
        one = result.isel(wave_direction=heading)
        label = panels.heading_label(degrees[heading], "waves")
        power.plot(omega, one["power"] / 1000, ".-", color=color, linewidth=1, label=label)
        power.plot(omega, one["power_alone"] / 1000, "--", color=color, linewidth=1)
        factor.plot(omega, one["interaction_factor"], ".-", color=color, linewidth=1)
    power.plot([], [], "--", color=style.INK, linewidth=1, label="Each device alone")
    factor.axhline(1, color=style.NEUTRAL, linewidth=0.8)
    power.set_title("Power of all dampers in the design wave (kW)", fontsize=10, loc="left")
    factor.set_title("Interaction factor", fontsize=10, loc="left")
    power.set_ylim(bottom=0)
    factor.set_xlabel("Frequency (rad/s)")
    style.add_legend(figure, columns=3, into=into)
    return figure
