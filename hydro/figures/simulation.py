"""A simulated history."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from hydro.dynamics.time_domain.history import boundaries_of
from hydro.figures.panels import chosen_modes
from hydro.figures.style import DANGER, NEUTRAL, SERIES, Target, new_figure
from hydro.statics.boundaries import BROKEN_LINE, CAPSIZE, OPENING

# The label of each panel, the curves in it by the last part of their names, and the factor to its unit.
_PANELS = (
    ("Rotation (degrees)", ("roll_deg", "pitch_deg", "yaw_deg", "tilt_deg"), 1.0),
    ("Vertical (m)", ("heave", "elevation"), 1.0),
    ("Horizontal (m)", ("sway", "surge"), 1.0),
    ("Flexible modes", ("flexible",), 1.0),
    ("Tension (kN)", ("tension",), 1e-3),
    ("Power (kW)", ("power",), 1e-3),
)
_INPUTS = {"elevation": "Wave", "tilt_deg": "Tilt of gravity"}
_EVENTS = {CAPSIZE: ("Capsize", "--"), OPENING: ("Water gets in", "-."), BROKEN_LINE: ("A line breaks", "-.")}
_DASHES = ("-", "--", ":", "-.")  # for each body in turn
_MOST_LABELS = 12
# What round-off leaves in a mode that symmetry keeps still: in m or degrees, and of the largest motion.
_STILL, _STILL_SHARE = 1e-7, 1e-3


def simulation_figure(
    history: xr.Dataset, *, modes: Sequence[str] | None = None, into: Target = None
) -> Figure:
    """Each motion against time, with the waves or the tilt in grey. Modes that stay still are left out."""
    drawn = {kind for _, kinds, _ in _PANELS for kind in kinds}
    all_kinds = {str(name): _kind(history[name]) for name in history.data_vars}
    kinds = {name: kind for name, kind in all_kinds.items() if kind in drawn}
    moving = _moving(history, list(kinds))
    if modes is not None:
        known = {name.removesuffix("_deg"): name for name in kinds}
        chosen = {known[mode] for mode in chosen_modes(list(known), modes)}
        moving = [name for name in moving if name in chosen]
    panels = [panel for panel in _PANELS if any(kinds[name] in panel[1] for name in moving)] or [_PANELS[0]]
    figure, axes = new_figure(len(panels), height=0.8 + 1.9 * len(panels), sharex=True, into=into)
    for panel, (label, own, factor) in zip(axes, panels, strict=True):
        names = sorted(
            (name for name in moving if kinds[name] in own), key=lambda name: own.index(kinds[name])
        )
        owners = list(dict.fromkeys(name.rpartition("__")[0] for name in moving if kinds[name] in own))
        for number, name in enumerate(names):
            curve = history[name]
            if name in _INPUTS:
                panel.plot(curve["time"], curve, color=NEUTRAL, lw=0.7, zorder=1, label=_INPUTS[name])
                continue
            # Motions have a colour for each mode, and dashes for each body. The others just take turns.
            colour, dashes = own.index(kinds[name]), owners.index(name.rpartition("__")[0])
            if len(own) == 1:
                dashes, colour = divmod(number, len(SERIES))
            text = name.rpartition("__")[0] if kinds[name] in ("tension", "power") else curve.long_name
            style: dict[str, Any] = {
                "color": SERIES[colour],
                "linestyle": _DASHES[dashes % len(_DASHES)],
                "lw": 1.1,
            }
            panel.plot(
                curve["time"], factor * curve, label=text if len(names) <= _MOST_LABELS else None, **style
            )
        for boundary in boundaries_of(history):
            event, line = _EVENTS.get(boundary.kind, ("Contact", ":"))
            shown = f"{event} at {boundary.time:.1f} s" if panel is axes[0] else None
            panel.axvline(boundary.time, color=DANGER, linestyle=line, label=shown)
        panel.set_ylabel(label)
        panel.ticklabel_format(style="plain", useOffset=False)
        if not names:
            panel.text(0.5, 0.5, "Nothing moves.", transform=panel.transAxes, ha="center")
        elif labels := panel.get_legend_handles_labels()[1]:
            columns = 6 if sum(map(len, labels)) < 70 else 4
            panel.legend(loc="lower left", bbox_to_anchor=(0, 0.97), ncols=columns, frameon=False, fontsize=9)
    axes[-1].set_xlabel("Time (s)")
    return figure


def _kind(curve: xr.DataArray) -> str:
    return "flexible" if curve.attrs.get("units") == "1" else str(curve.name).rpartition("__")[2]


def _moving(history: xr.Dataset, names: list[str]) -> list[str]:
    """Each curve is compared with the others of its unit."""
    sizes, largest = {name: float(np.abs(history[name]).max()) for name in names}, {}
    for name in sorted(names, key=sizes.__getitem__):
        largest[history[name].attrs.get("units")] = sizes[name]
    return [
        name
        for name in names
        if sizes[name] > max(_STILL, _STILL_SHARE * largest[history[name].attrs.get("units")])
    ]
