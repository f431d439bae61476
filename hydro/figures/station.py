"""The general arrangement of a station: its hull, deck, parts, lines and loads, to one scale."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from hydro.case.stability import Stability
from hydro.core.arrays import Floats
from hydro.figures import style
from hydro.figures.outlines import PLATE, PLATE_EDGE, draw_plate, fill, shadow
from hydro.geometry.mesh import Mesh
from hydro.mechanics.lines import Catenary
from hydro.mechanics.loads import PointForce
from hydro.statics.body import FloatingBody
from hydro.statics.deck import deck_edge
from hydro.statics.outlines import half_sides
from hydro.statics.situations import CaseLoads
from hydro.statics.windage import windage_of

MOST_NUMBERED = 40  # the heaviest parts; more numbers would hide the drawing
_MOST_DRAWN = 300  # pieces
_WIDTH, _MOST_HEIGHT = 7.2, 7.0  # inches, for a page of A4
_LEFT, _BETWEEN, _UNDER, _OVER, _LEGEND = 0.45, 0.5, 0.4, 0.25, 0.62  # inches
_LEAST_PANEL, _NUMBER = 1.7, 0.15  # inches: the side of the plan of the lines; the circle round a number
_FONT = 7.5
_WATER, _HULL, _PART, _DECK = "#dcedf9", "#d5d9e0", "#f6cf73", "#7a4b00"
_GROUND = "#d9cfbf"
_LOAD, _LINE = style.DANGER, style.SUMP
_TANK: dict[str, Any] = {"fc": "none", "ec": style.OPEN_WATER, "lw": 0.9}
_SIDE, _END, _PLAN = (0, 2), (1, 2), (0, 1)
_ROUND = np.linspace(0, 2 * math.pi, 49)
_KEY: dict[str, dict[str, Any]] = {
    "Waterline at rest": {"color": style.OPEN_WATER, "linewidth": 1.2},
    "Deck edge": {"color": _DECK, "linewidth": 1.6},
    "Centre of gravity": {"color": style.INK, "marker": "X", "mec": "white", "ms": 9, "linestyle": ""},
    "Line": {"color": _LINE, "linewidth": 1.3},
    "Gangway": {"color": "#cc79a7", "linewidth": 3.5, "solid_capstyle": "butt"},
    "Bulkhead": {"color": style.INK, "linewidth": 0.6, "linestyle": (0, (3, 2))},
    "Mooring": {"color": _LINE, "marker": "D", "ms": 5, "linestyle": ""},
    "Force": {"color": _LINE, "marker": "^", "ms": 6, "linestyle": ""},
    "People": {"color": _LOAD, "marker": "o", "ms": 7, "linestyle": ""},
    "People, also tried": {"color": _LOAD, "marker": "o", "ms": 7, "linestyle": "", "fillstyle": "none"},
    "Pull of the hose": {"color": _LOAD, "marker": "s", "ms": 6, "linestyle": ""},
    "Height of the wind": {"color": _LOAD, "linewidth": 0.9, "linestyle": (0, (1, 2))},
    "Head of the davit": {"color": _LOAD, "marker": "v", "ms": 8, "linestyle": ""},
    "Slew of the davit": {"color": _LOAD, "linewidth": 0.9, "linestyle": (0, (5, 3))},
}

View = tuple[int, int]  # the hull's axes that run to the right and up


@dataclass(frozen=True, eq=False)
class _Piece:
    """One piece of a part, as it is drawn.

    number: of its part in the list, from 1. sides: of the box round it (m). axis: of a round one.
    """

    number: int
    mass: float
    center: Floats
    sides: Floats
    axis: int | None

    def outline(self, view: View) -> Floats:
        half, center = self.sides[list(view)] / 2, self.center[list(view)]
        if self.axis is not None and self.axis not in view:
            return np.asarray(center + half * np.column_stack([np.cos(_ROUND), np.sin(_ROUND)]))
        return np.asarray(center + half * np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]))


class _Tie(NamedTuple):
    """A line or a gangway. ends: on the hull and on the shore (m, hull axes)."""

    kind: str
    name: str
    ends: Floats


def station_figure(body: FloatingBody, settings: Stability) -> Figure:
    """Three views of one hull in its own axes, and the whole plan if it is tied to the shore."""
    pieces, marks = _pieces(body), dict(_marks(body, settings))
    corners = [piece.center + sign * piece.sides / 2 for piece in pieces for sign in (-1, 1)]
    corners += [plate.facets.bounds for plate in body.plates]
    points = np.vstack([body.condition.hull.points, *corners, *marks.values()])
    margin = 0.07 * np.ptp(points, axis=0).max()
    low, high = points.min(axis=0) - margin, points.max(axis=0) + margin
    ties = _ties(body)
    figure, panels, inch = _laid_out(high - low, has_ties=bool(ties))
    compartments = [parts for parts in body.hull.compartment_surfaces() if len(parts) > 1]
    titles = {_SIDE: "From the -y side", _END: "From the +x end", _PLAN: "Plan"}
    for (view, title), panel in zip(titles.items(), panels, strict=False):
        _frame(panel, title, view, low, high)
        _draw_hull(panel, view, body, low, high)
        _draw_bulkheads(panel, view, compartments)
        _draw_pieces(panel, view, pieces, body)
        for tie in ties:
            panel.plot(*tie.ends[:, view].T, **_KEY[tie.kind], zorder=4)
        for name, places in marks.items():
            panel.plot(*places[:, view].T, **_KEY[name], zorder=6 if "marker" in _KEY[name] else 4)
        taken = [places[:, view] for name, places in marks.items() if "marker" in _KEY[name]]
        _number(panel, view, pieces, np.vstack([np.empty((0, 2)), *taken]), _NUMBER * inch)
    if ties:
        _draw_ties(panels[-1], body, ties)
    key: dict[str, Any] = {}
    if pieces:
        key["Part, with its number"] = Patch(fc=_PART, ec=style.INK, lw=0.5)
    if body.loading and any(tank.position for tank in body.loading.tanks):
        key["Tank"] = Patch(**_TANK)
    if body.plates:
        key["Plate"] = Patch(fc=PLATE, ec=PLATE_EDGE, lw=1.4)
    lines = ["Waterline at rest"]
    if compartments:
        lines.append("Bulkhead")
    for name in [*lines, *marks, *(tie.kind for tie in ties)]:
        key[name] = Line2D([], [], **_KEY[name])
    figure.legend(key.values(), key, loc="lower center", ncols=4, frameon=False, fontsize=_FONT, borderpad=0)
    return figure


def _laid_out(sides: Floats, *, has_ties: bool) -> tuple[Figure, list[Axes], float]:
    """Put the side over the plan, and the end beside it. The last result is the metres to an inch."""
    length, breadth, height = sides
    across, down = _WIDTH - _LEFT - _BETWEEN - 0.05, _MOST_HEIGHT - _LEGEND - 2 * (_UNDER + _OVER)
    inch = max((length + breadth) / across, (height + breadth) / down)
    if has_ties:
        inch = max(inch, length / (across - _LEAST_PANEL), height / (down - _LEAST_PANEL))
    length, breadth, height = sides / inch
    right = lower = max(breadth, _LEAST_PANEL) if has_ties else breadth
    left, bottom = _LEFT + (across - length - right) / 2, _LEGEND + _UNDER
    top, beside = bottom + lower + _OVER + _UNDER, left + length + _BETWEEN
    boxes = [
        (left, top, length, height),
        (beside, top, breadth, height),
        (left, bottom + lower - breadth, length, breadth),
    ]
    if has_ties:
        boxes.append((beside, bottom, right, lower))
    size = np.array([_WIDTH, top + height + _OVER])
    figure, panels = style.new_figure(1, len(boxes), width=size[0], height=size[1], layout=None)
    for panel, box in zip(panels, boxes, strict=True):
        panel.set_position(tuple(np.array(box) / np.tile(size, 2)))
    return figure, panels, float(inch)


def _frame(panel: Axes, title: str, view: View, low: Floats, high: Floats) -> None:
    right, up = view
    panel.set(xlim=(low[right], high[right]), ylim=(low[up], high[up]))
    panel.set_title(title, fontsize=_FONT + 1, loc="left", fontweight="bold", y=1.0, pad=3)
    panel.set_xlabel(f"{'xyz'[right]} (m)", fontsize=_FONT, labelpad=1)
    panel.set_ylabel(f"{'xyz'[up]} (m)", fontsize=_FONT, labelpad=1)
    panel.tick_params(labelsize=_FONT, pad=1.5, length=2.5)
    inches = np.array(panel.bbox.size) / panel.figure.dpi
    for axis, room in zip((panel.xaxis, panel.yaxis), inches, strict=True):
        axis.set_major_locator(MaxNLocator(max(int(2.5 * room), 2), steps=[1, 2, 5, 10]))


def _draw_hull(panel: Axes, view: View, body: FloatingBody, low: Floats, high: Floats) -> None:
    for mesh in body.floats:
        fill(panel, shadow(mesh.triangles[..., view]), fc=_HULL, ec=style.INK, lw=1.0, zorder=2)
    for plate in body.plates:
        draw_plate(panel, plate, np.eye(3)[:, view], zorder=1.9)
    if view == _PLAN or body.capsized:
        return
    ends = np.tile(body.condition.hull.center, (2, 1))
    ends[:, view[0]] = low[view[0]], high[view[0]]
    up = body.rest.rotation[2]
    heights = (body.rest.sinkage - ends[:, :2] @ up[:2]) / up[2]
    panel.fill_between(ends[:, view[0]], low[2], heights, color=_WATER, linewidth=0, zorder=0)
    panel.plot(ends[:, view[0]], heights, **_KEY["Waterline at rest"], zorder=3.5)
    for normal, offset in zip(*body.bottom, strict=True):
        along = normal @ body.rest.rotation
        ground = (normal[2] * body.rest.sinkage - offset - ends[:, :2] @ along[:2]) / along[2]
        panel.fill_between(ends[:, view[0]], np.minimum(ground, low[2]), ground, color=_GROUND, zorder=1)


def _draw_bulkheads(panel: Axes, view: View, compartments: list[tuple[Mesh, ...]]) -> None:
    """A bulkhead is where two compartments of a float meet. It is drawn where it is seen on its edge."""
    for parts in compartments:
        whole = np.vstack([part.vertices for part in parts])
        high, near = whole.max(axis=0), 1e-4 * np.ptp(whole, axis=0).max()
        for part, (across, along) in product(parts, (view, view[::-1])):
            at = part.vertices[:, across].max()
            if at < high[across] - near:
                edge = part.vertices[part.vertices[:, across] > at - near]
                ends = edge[[edge[:, along].argmin(), edge[:, along].argmax()]]
                panel.plot(*ends[:, view].T, **_KEY["Bulkhead"], zorder=2.2)


def _pieces(body: FloatingBody) -> list[_Piece]:
    """The pieces, heaviest first. The hull's own plates and corrections of weight are not drawn."""
    if body.loading is None:
        return []
    pieces = []
    for number, item in enumerate(body.loading.parts, 1):
        if item.shape != "hull" and not item.correction:
            half, axis = half_sides(item) if item.outline else (np.zeros(3), None)
            pieces += [_Piece(number, mass, np.array(at), 2 * half, axis) for mass, at in item.places()]
    return sorted(pieces, key=lambda piece: -piece.mass)[:_MOST_DRAWN]


def _draw_pieces(panel: Axes, view: View, pieces: list[_Piece], body: FloatingBody) -> None:
    """A large outline is left open, since it stands for a deck or a rail, and must hide nothing."""
    whole = np.ptp(body.condition.hull.points[:, view], axis=0)
    for piece in sorted(pieces, key=lambda piece: -piece.sides[list(view)].prod()):
        shares = piece.sides[list(view)] / whole
        if not piece.sides.any():
            panel.plot(*piece.center[list(view)], "o", ms=4, mfc=_PART, mec=style.INK, mew=0.5, zorder=5)
        elif shares[0] > 0.8 and shares[1] > 0.25:
            panel.fill(*piece.outline(view).T, fc="none", ec=style.NEUTRAL, lw=0.5, zorder=2.5)
        else:
            panel.fill(*piece.outline(view).T, fc=_PART, ec=style.INK, lw=0.5, alpha=0.85, zorder=3)
    if body.loading is None:
        return
    for tank in body.loading.tanks:
        if tank.position is not None:
            walls = _Piece(0, 0.0, np.array(tank.position), np.array(tank.size), None)
            panel.fill(*walls.outline(view).T, **_TANK, zorder=3.2)


def _number(panel: Axes, view: View, pieces: list[_Piece], taken: Floats, size: float) -> None:
    """Each number takes the nearest free place, and a leader joins it to the centre of its part."""
    firsts = list({piece.number: piece for piece in reversed(pieces)}.values())
    firsts = sorted(firsts, key=lambda piece: -piece.mass)[:MOST_NUMBERED]
    if view == _END or not firsts:
        return
    centers = np.array([piece.center[list(view)] for piece in firsts])
    taken, turns = np.vstack([taken, centers]), np.radians(np.arange(60, 420, 30))
    rings = [ring * np.column_stack([np.cos(turns), np.sin(turns)]) for ring in (1.1, 1.7, 2.4, 3.2, 4.2)]
    low, high = np.transpose([panel.get_xlim(), panel.get_ylim()])
    circle = {"boxstyle": "circle,pad=0.15", "fc": "white", "ec": style.NEUTRAL, "lw": 0.4}
    for piece, center in zip(firsts, centers, strict=True):
        places = np.clip(center + size * np.vstack(rings), low + size / 2, high - size / 2)
        room = np.linalg.norm(places[:, None] - taken, axis=-1).min(axis=1)
        place = places[np.minimum(room, size).argmax()]
        taken = np.vstack([taken, place])
        panel.plot(*np.transpose([center, place]), color=style.INK, lw=0.4, marker=".", ms=2, zorder=7)
        panel.annotate(
            f"{piece.number}", tuple(place), size=6, ha="center", va="center", bbox=circle, zorder=8
        )


def _marks(body: FloatingBody, settings: Stability) -> Iterator[tuple[str, Floats]]:
    """The points (m, hull axes) of each entry of the key."""
    loads = CaseLoads(settings.model_copy(update={"wind": None}), body)
    deck = deck_edge(body, settings.deck_edge)
    yield "Deck edge", _round(deck)
    if body.loading is not None:
        yield "Centre of gravity", body.condition.center_of_gravity[None]
    forces = [force.point for force in body.condition.system.of_kind(PointForce) if force.name]
    if forces:
        yield "Force", np.array(forces)
    mooring = body.site.mooring
    if mooring is not None:
        yield "Mooring", np.array([mooring.point or body.condition.center_of_gravity])
    if loads.rails:
        yield "People", np.array(loads.rails[:1])
    if loads.rails[1:]:
        yield "People, also tried", np.array(loads.rails[1:])
    if settings.hose:
        yield "Pull of the hose", np.array([settings.hose.position])
    wind = settings.wind
    if wind and wind.moment is None:
        level = _round(deck)
        level[:, 2] = body.upright.sinkage + (
            wind.height or windage_of(body).towards(loads.axis_deg + 90).height
        )
        yield "Height of the wind", level
    if loads.davit is not None:
        yield "Head of the davit", loads.davit.head(0.0)[None]
        yield "Slew of the davit", np.array([loads.davit.head(slew) for slew in range(-180, 181, 5)])


def _round(points: Floats) -> Floats:
    """The points on the outline of their plan, in order and back to the first."""
    outline = shapely.get_coordinates(
        shapely.linestrings(np.vstack([points, points[:1]])).convex_hull, include_z=True
    )
    return np.asarray(outline)


def _ties(body: FloatingBody) -> list[_Tie]:
    ties = [
        _Tie("Line", line.name, np.array([line.point, body.pose.to_hull(line.anchor)]))
        for line in body.condition.system.of_kind(Catenary)
    ]
    landing = body.landing
    if landing is not None:
        ties.append(_Tie("Gangway", "gangway", body.pose.to_hull(np.array([landing.middle, landing.hinge]))))
    return ties


def _draw_ties(panel: Axes, body: FloatingBody, ties: list[_Tie]) -> None:
    """Draw the whole plan at a smaller scale, out to the shore."""
    points = np.vstack([body.condition.hull.points, *(tie.ends for tie in ties)])
    middle = (points.min(axis=0) + points.max(axis=0)) / 2
    reach = 0.62 * np.ptp(points[:, :2], axis=0).max()
    _frame(panel, "Whole plan, smaller scale", _PLAN, middle - reach, middle + reach)
    fill(panel, shapely.linestrings(body.condition.hull.points[:, :2]).convex_hull, fc=_HULL, ec=style.INK)
    for tie in ties:
        shore = tie.ends[1, :2]
        panel.plot(*tie.ends[:, :2].T, **_KEY[tie.kind])
        panel.plot(*shore, "x", color=style.INK, ms=4)
        is_left, is_low = shore < middle[:2]
        panel.annotate(
            tie.name if len(tie.name) <= 24 else f"{tie.name[:23]}…",
            tuple(shore),
            (-6 if is_left else 6, -4 if is_low else 4),
            textcoords="offset points",
            ha="left" if is_left else "right",
            va="top" if is_low else "bottom",
            size=_FONT - 1,
            parse_math=False,
        )
