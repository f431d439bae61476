"""The wetted surface of a loft as sheets: its strips, and the plates on its ends."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from hydro.core.arrays import Floats
from hydro.geometry.elements import CurvedPanels, Element, Elements, chebyshev_terms
from hydro.geometry.lofts.curves import lengths
from hydro.geometry.lofts.loft import Loft
from hydro.meshing.curved.assembly import folded_elements, with_lid_and_gaps
from hydro.meshing.curved.sheet import Sheet, SheetScales, elements_on
from hydro.meshing.lofts.end_plates import plate_outline
from hydro.meshing.lofts.folds import fold_at_section, fold_at_side
from hydro.meshing.lofts.waterline import Strip, wet_strips

_SQUARE = np.pi / 2
_GRAZING, _PRECISION = 1e-4, 1e-7  # of the draft
_PLACES = (1 - np.cos(np.linspace(0, np.pi, 41))) / 2
_TO_SERIES = np.linalg.inv(chebyshev_terms(_PLACES, len(_PLACES)))


def curved_lofts(lofts: list[Loft], wavelength: float, roughness: float = 0.0) -> CurvedPanels | None:
    """Lay elements on lofts in water axes, for waves down to `wavelength` (m). None means that all is dry.

    roughness: by how much the elements may miss lofts that are splines, as a share of the draft.
    """
    fine = np.linspace(0, 1, 65)
    draft = -min(loft.points(loft.bays * fine[:, None], loft.sides * fine)[..., 2].min() for loft in lofts)
    if draft <= 0:
        return None
    scales = SheetScales(wavelength, _GRAZING * draft, _PRECISION * draft, roughness * draft)
    elements = [element for loft in lofts for element in _loft_elements(loft, scales)]
    if not elements:
        return None
    return with_lid_and_gaps(folded_elements(elements), wavelength)


def _loft_elements(loft: Loft, scales: SheetScales) -> list[Element]:
    strips = wet_strips(loft, scales.grazing)
    elements = [element for strip in strips for element in elements_on(_strip_sheet(strip), scales)]
    if not loft.is_endless:
        elements += _plate_elements(loft, strips, 0, scales)
        elements += [element.flipped() for element in _plate_elements(loft, strips, 1, scales)]
    if Elements(tuple(elements)).volume > 0:
        return elements
    return [element.flipped() for element in elements]


def _plate_elements(loft: Loft, strips: list[Strip], end: int, scales: SheetScales) -> list[Element]:
    rim = [strip for strip in strips if strip.reach[end] == end * loft.bays]
    return [element for sheet in _plate_sheets(rim, end) for element in elements_on(sheet, scales)]


def _strip_sheet(strip: Strip) -> Sheet:
    loft = strip.loft
    along = [0.0 if u % 1 else fold_at_section(loft, u) for u in strip.reach]
    around = fold_at_side(loft, strip.side), fold_at_side(loft, strip.side + 1)
    return Sheet(strip_points(strip), ((along[0], along[1]), around))


def strip_points(strip: Strip) -> Callable[[Floats, Floats], Floats]:
    """Its points, in parameters of which they are smooth functions up to its ends."""
    start, end = (bool(u % 1) and _is_tangent(strip, side) for side, u in enumerate(strip.reach))
    if not (start or end):
        return strip.points
    first, last = -_SQUARE * start, _SQUARE * end

    def points(a: Floats, b: Floats) -> Floats:
        return strip.points((np.sin(first + (last - first) * a) + start) / (start + end), b)

    return points


def _is_tangent(strip: Strip, end: int) -> bool:
    """Whether the wet girth changes as the root of the distance there, as where a tube's keel comes out."""
    sides = strip.points(np.abs(end - np.array([0, 1e-4, 4e-4, 16e-4, 1])), np.array([0.0, 1.0]))
    first, second = np.linalg.norm(np.diff(sides[1:-1], axis=0), axis=2).max(axis=1)
    return bool(second < 3 * first)


def _plate_sheets(strips: list[Strip], end: int) -> Iterator[Sheet]:
    """A plate of four sides is one sheet, and any other a fan."""
    sides = [strip.points(np.array([float(end)]), _PLACES)[0] for strip in strips]
    if not any(side[:, 2].min() < -strip.grazing for side, strip in zip(sides, strips, strict=True)):
        return
    loft = strips[0].loft
    if (outline := plate_outline(sides, loft.size)) is None:
        return
    curves = [partial(_on_curve, _TO_SERIES @ side) for side in outline.sides]
    corners = [_corner(outline.sides[index - 1], side) for index, side in enumerate(outline.sides)]
    # In an open outline the first side starts at the waterline, and not at a corner.
    true_corners = corners[1:] if outline.is_open else corners
    if outline.side_count == 4 and min(true_corners) > _SQUARE / 2:
        yield Sheet(partial(_between, curves), ((_SQUARE, _SQUARE), (_SQUARE, _SQUARE)))
        return
    if outline.is_open:
        corners[0] = 0.0
    for index, curve in enumerate(curves):
        folds = corners[index], corners[(index + 1) % len(curves)]
        yield Sheet(partial(_fan, outline.center, curve), ((0, _SQUARE), folds))


def _corner(before: Floats, after: Floats) -> float:
    arriving, leaving = before[-1] - before[-2], after[1] - after[0]
    cosine = arriving @ leaving / (lengths(before[-2:]) * lengths(after[:2]))
    return float(np.arccos(np.clip(cosine, -1, 1)))


def _on_curve(series: Floats, places: Floats) -> Floats:
    return chebyshev_terms(places, len(series)) @ series


def _fan(center: Floats, curve: Callable[[Floats], Floats], a: Floats, b: Floats) -> Floats:
    return np.asarray(center + a[:, None, None] * (curve(b) - center))


def _between(curves: list[partial[Floats]], a: Floats, b: Floats) -> Floats:
    """A Coons patch from its top at a = 0, which is the waterline if there are only three curves."""
    (left, bottom, right), ends = curves[:3], np.array([0.0, 1.0])

    def rows(down: Floats) -> Floats:
        return np.asarray(left(down)[:, None] * (1 - b[:, None]) + right(1 - down)[:, None] * b[:, None])

    highest, lowest = rows(ends)
    top = curves[3](1 - b) - highest if len(curves) == 4 else 0.0
    return np.asarray(rows(a) + a[:, None, None] * (bottom(b) - lowest) + (1 - a[:, None, None]) * top)
