"""The hull to scale, in section and plan, with its waterline and its centres."""

from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hydro.case.domain import Basin, Domain
from hydro.core.arrays import Floats
from hydro.figures import style
from hydro.figures.outlines import draw_plate, fill, section, shadow
from hydro.statics.body import FloatingBody
from hydro.statics.hydrostatics import Hydrostatics

# Lengths on the page are in pixels of a figure 560 wide, so that labels get their room at any scale.
_SECTION, _PLAN, _HIGH = 365, 185, 265
_LABELS, _LINE = 100, 24  # the column of the draft and the freeboard; a line of text
_FONT = 10.5
_WATER, _CUT, _BEYOND, _GROUND = "#dcedf9", "#c5cad3", "#eef0f3", "#d9cfbf"
_CENTERS = {
    "G": ("centre of gravity", "o", style.DANGER),
    "B": ("centre of buoyancy", "s", style.OPEN_WATER),
    "M": ("metacentre", "D", style.SUMP),
}
_LEAST_SHARE = 0.35  # of its size in the plan, that the hull keeps if the sump is to be drawn


def arrangement_figure(
    body: FloatingBody, statics: Hydrostatics, domain: Domain | None = None, *, into: style.Target = None
) -> Figure:
    """The section is in the plane in which the hull tilts most easily. Each view has its own scale.

    domain: a sump's walls are drawn in the plan, unless they would make the hull too small.
    """
    figure, (cut, plan) = style.new_figure(1, 2, width=5.6, height=3.2, layout=None, into=into)
    is_across = statics.bm_transverse <= statics.bm_longitudinal * (1 + 1e-3)
    # From water axes to (right, away, up): seen from astern, or else from the -y side.
    view = np.array([[0.0, -1, 0], [1, 0, 0], [0, 0, 1]]) if is_across else np.eye(3)
    floats = [mesh.triangles @ view.T for mesh in body.floats_in_water]
    centers = {name: view @ point for name, point in _centers(body, statics).items()}
    plates = [plate.facets.triangles @ view.T for plate in body.plates_in_water]
    points = np.concatenate([*floats, *plates]).reshape(-1, 3)
    if not body.hull.has_volume:
        floats = []
    _draw_section(cut, floats, points, centers, statics, body.condition.water.depth)
    _draw_plan(plan, floats, points[:, :2], centers, _walls(domain, view), is_across)
    for plate in body.plates_in_water:
        draw_plate(cut, plate, view.T[:, [0, 2]], zorder=1.2)
        draw_plate(plan, plate, view.T[:, :2], zorder=0.9)
    cut.set_title(_title(statics, is_across), fontsize=_FONT, loc="left", fontweight="bold")
    marks = {line.get_label(): line for line in cut.lines}
    key = {f"{name}: {words}": marks[name] for name, (words, _, _) in _CENTERS.items() if name in marks}
    key["Waterline"] = marks["Waterline"]
    tight = {"fontsize": 9, "handlelength": 1, "handletextpad": 0.4, "columnspacing": 1, "borderpad": 0}
    figure.legend(key.values(), key, loc="lower center", ncols=len(key), frameon=False, **tight)
    # The automatic layout would shrink the drawing, and with it the room that was left for the labels.
    for panel, left, width in ((cut, 4, _SECTION), (plan, _SECTION + 6, _PLAN)):
        panel.set_position((left / 560, 30 / 320, width / 560, _HIGH / 320))
    return figure


def _centers(body: FloatingBody, statics: Hydrostatics) -> dict[str, Floats]:
    """The centres B, G and M in water axes. M includes the tanks' loss, as GM does; a held hull has none."""
    centers, up = {"B": body.center_of_buoyancy}, np.array([0.0, 0, 1])
    if statics.center_of_gravity is not None:
        centers["G"] = body.center_of_gravity
    if statics.gm_at_rest is not None:
        centers["M"] = centers["G"] + statics.gm_at_rest * up
    elif not statics.support:
        centers["M"] = centers["B"] + min(statics.bm_transverse, statics.bm_longitudinal) * up
    return centers


def _title(statics: Hydrostatics, is_across: bool) -> str:
    words = ["Cross-section" if is_across else "Section along x"]
    if statics.capsized:
        return f"{words[0]}, capsized"
    angles = {"heel": statics.heel_deg, "trim": statics.trim_deg}
    words += [f"{name} {abs(angle):.1f}°" for name, angle in angles.items() if abs(angle) >= 0.05]
    if statics.support:
        words.append(statics.support)
    return ", ".join(words)


def _draw_section(
    panel: Axes,
    floats: list[Floats],
    points: Floats,
    centers: dict[str, Floats],
    statics: Hydrostatics,
    depth: float,
) -> None:
    """Draw the section, at a scale that keeps all the `points` in the picture."""
    (left, _, low), (right, _, high) = points.min(axis=0), points.max(axis=0)
    heights = [low, high, 0.0, statics.freeboard or 0.0]
    heights += [point[2] for name, point in centers.items() if name != "M"]
    low, high = min(heights), max(heights)
    room = _HIGH - 2.5 * _LINE
    pixel = max((right - left) / (_SECTION - _LABELS - 12), (high - low) / room)
    if "M" in centers:  # a far one may shrink the hull by a third, and beyond that it leaves the scale
        reach = 1.5 * room * pixel
        shown = float(np.clip(centers["M"][2], high - reach, low + reach))
        if shown != centers["M"][2]:
            pixel, reach = max(pixel, (high - low) / (0.75 * room)), 0.0
            shown = low + room * pixel if shown > high else high - room * pixel
        low, high = min(low, shown), max(high, shown)
        pixel = max(pixel, (high - low) / room)
    # A slender hull leaves the room on its right to the labels of the centres.
    spare = _SECTION - _LABELS - (right - left) / pixel
    start = left - (_LABELS + spare / 4) * pixel
    bottom = (low + high - _HIGH * pixel) / 2
    bottom = float(np.clip(bottom, (40 - _HIGH) * pixel, -40 * pixel))  # a label on each side of the water
    _frame(panel, start, bottom, _SECTION, pixel)

    panel.axhspan(bottom, 0, color=_WATER, linewidth=0, zorder=0)
    if -depth > bottom:
        panel.axhspan(bottom, -depth, color=_GROUND, linewidth=0, zorder=0)
    for triangles in floats:
        flat = triangles[..., [0, 2]]
        fill(panel, shadow(flat), facecolor=_BEYOND, edgecolor=style.NEUTRAL, linewidth=0.7)
        cut = section(flat, triangles[..., 1] - centers["B"][1] - 1e-4 * pixel)
        fill(panel, cut, facecolor=_CUT, edgecolor=style.INK, linewidth=1.1, zorder=1.5)
    panel.axhline(0, color=style.OPEN_WATER, linewidth=1.3, label="Waterline")

    _height(panel, "Draft", statics.draft, -statics.draft, (left - 10 * pixel, right), -pixel)
    if statics.freeboard is not None and not statics.capsized:
        _height(panel, "Freeboard", statics.freeboard, statics.freeboard, (left - 10 * pixel, right), pixel)
    _draw_centers(panel, centers, statics, (low, high), pixel)


def _height(panel: Axes, name: str, value: float, z: float, span: tuple[float, float], pixel: float) -> None:
    """A dimension from the waterline to `z`. Its label is above the water if `pixel` is positive."""
    at, size = span[0], abs(pixel)
    color = style.DANGER if value < 0 else style.INK
    panel.plot([at, sum(span) / 2], [z, z], color=style.NEUTRAL, linewidth=0.6, linestyle=(0, (4, 2)))
    panel.plot([at, at], [0, z], color=color, linewidth=1.1, marker="_", markersize=7, label=name)
    middle = pixel * max(z / pixel / 2, 20)
    panel.text(
        at - 7 * size, middle, f"{name}\n{_metres(value)}", ha="right", va="center", size=_FONT, color=color
    )


def _draw_centers(
    panel: Axes, centers: dict[str, Floats], statics: Hydrostatics, ends: tuple[float, float], pixel: float
) -> None:
    names = sorted(centers, key=lambda name: centers[name][2])
    heights = np.clip([centers[name][2] for name in names], *ends)
    rows = heights.copy()
    for index in range(1, len(rows)):
        lines = 1.3 if "M" in names[index - 1 : index + 1] else 1
        rows[index] = max(rows[index], rows[index - 1] + lines * _LINE * pixel)
    rows -= max(rows[-1] - ends[1] - 12 * pixel, 0)
    column = max(point[0] for point in centers.values()) + 20 * pixel
    box = {"boxstyle": "round,pad=0.15", "facecolor": "white", "alpha": 0.9, "linewidth": 0}
    for name, height, row in zip(names, heights, rows, strict=True):
        (across, _, true), (_, marker, color) = centers[name], _CENTERS[name]
        text = name
        if name == "M":
            text += _metacentric_height(statics)
        if height != true:
            marker = "^" if true > height else "v"
            text = f"M, off the scale{text[1:]}"
        size = 11 if name == "B" else 8  # so that B shows behind another centre
        panel.plot(across, height, marker, color=color, mec="white", ms=size, zorder=16 - size, label=name)
        panel.plot([across, column], [height, row], color=color, linewidth=0.8, zorder=4)
        panel.text(column, row, text, va="center", size=_FONT, color=style.INK, bbox=box, zorder=9)
    if "M" in centers:
        panel.vlines(centers["M"][0], heights[0], heights[-1], style.NEUTRAL, "dashdot", linewidth=0.7)


def _metacentric_height(statics: Hydrostatics) -> str:
    if statics.gm_at_rest is None or statics.gm_transverse is None or statics.gm_longitudinal is None:
        return ""
    value, even_keel = _metres(statics.gm_at_rest), min(statics.gm_transverse, statics.gm_longitudinal)
    return f"\nGM {value}" if value == _metres(even_keel) else f"\nGM at rest {value}"


def _walls(domain: Domain | None, view: Floats) -> Floats | None:
    if not isinstance(domain, Basin):
        return None
    corners = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) * domain.sides / 2
    return np.asarray(domain.to_water(np.pad(corners, ((0, 0), (0, 1)))) @ view.T)[:, :2]


def _draw_plan(
    panel: Axes,
    floats: list[Floats],
    points: Floats,
    centers: dict[str, Floats],
    walls: Floats | None,
    is_across: bool,
) -> None:
    low, high = points.min(axis=0), points.max(axis=0)
    room, around = np.array([_PLAN, _HIGH]) - 1.8 * _LINE, points
    pixel, title = float(((high - low) / room).max()), "Plan"
    if walls is not None:
        coarser = float((np.ptp(walls, axis=0) / room).max())
        if pixel > _LEAST_SHARE * coarser:
            pixel, around, title = coarser, walls, "Plan, with sump"
            sump = shapely.Polygon(walls)
            fill(panel, sump, facecolor=_WATER, edgecolor=style.INK, linewidth=1.6, zorder=0.5)
    first, last = around.min(axis=0), around.max(axis=0)
    start, bottom = (first + last - pixel * np.array([_PLAN - _LINE, _HIGH + _LINE])) / 2
    _frame(panel, start, bottom, _PLAN, pixel)
    for triangles in floats:
        fill(panel, shadow(triangles[..., :2]), facecolor=_CUT, edgecolor=style.INK, linewidth=1.1)
    name = "G" if "G" in centers else "B"
    panel.plot(*centers[name][:2], _CENTERS[name][1], color=_CENTERS[name][2], markeredgecolor="white", ms=8)

    line: dict[str, Any] = {"color": style.INK, "linewidth": 0.8, "markersize": 7}
    below, beside, (wide, long) = first[1] - 9 * pixel, last[0] + 9 * pixel, high - low
    across, along = ("← y", "x →") if is_across else ("x →", "y →")
    panel.plot([low[0], high[0]], [below, below], marker="|", **line)
    panel.plot([beside, beside], [low[1], high[1]], marker="_", **line)
    middle = (low + high) / 2
    panel.text(middle[0], below - 7 * pixel, f"{_metres(wide)}   {across}", ha="center", va="top", size=_FONT)
    panel.text(
        beside + 7 * pixel, middle[1], f"{_metres(long)}   {along}", rotation=90, va="center", size=_FONT
    )
    panel.set_title(title, fontsize=_FONT, fontweight="bold")


def _frame(panel: Axes, left: float, bottom: float, width: float, pixel: float) -> None:
    panel.set(xlim=(left, left + width * pixel), ylim=(bottom, bottom + _HIGH * pixel), aspect="equal")
    panel.set_axis_off()


def _metres(value: float) -> str:
    if abs(value) < 1:
        digits = 3
    elif abs(value) < 100:
        digits = 2
    else:
        digits = 0
    return f"{round(value, digits) + 0.0:.{digits}f} m".replace("-", "−")
