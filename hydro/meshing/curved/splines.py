"""Curved elements on the wet part of B-spline patches."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from hydro.core.arrays import Floats
from hydro.core.errors import InputError
from hydro.geometry.elements import CurvedPanels, Element, Elements
from hydro.geometry.lofts.curves import from_side, lengths
from hydro.geometry.lofts.loft import Loft
from hydro.geometry.splines.faceting import seam_tolerance
from hydro.geometry.splines.patch import SplinePatch
from hydro.geometry.splines.seams import seams_of
from hydro.meshing.curved.assembly import folded_elements, with_lid_and_gaps
from hydro.meshing.curved.lofts import strip_points
from hydro.meshing.curved.sheet import Sheet, SheetScales, elements_on
from hydro.meshing.lofts.waterline import wet_strips

_GRAZING, _PRECISION, _ROUGHNESS = 1e-4, 1e-6, 5e-5  # of the draft
_SURVEY = np.linspace(0, 1, 65)
_FARTHEST = 0.5  # of a patch: how far it may go on beyond its side to reach the water
_LEAST_EDGE = 0.2  # of a side; a shorter piece of sharp edge does not make it crowd its nodes

_FEW_SHEETS = 8  # so few cost little, and all get the full number of nodes
# In thicknesses of the hull. An element loses a node in a direction for each that it is shorter than.
_SHORT = np.array([2.5, 1.0])


def curved_patches(
    patches: Sequence[SplinePatch], rim: Sequence[Floats], wavelength: float
) -> CurvedPanels | None:
    """Lay elements on outward patches in water axes, for waves down to `wavelength` (m).

    The result is None if the patches cannot be cut at the waterline.

    rim: for each patch, whether its sides (axis, end) lie on the hull's open top.
    """
    draft = -min(patch.grid[..., 2].min() for patch in patches)
    if draft <= 0:
        return None
    scales = SheetScales(wavelength, _GRAZING * draft, _PRECISION * draft, _ROUGHNESS * draft)
    folds = _convex_folds(patches)
    try:
        sheets = []
        for patch, on_rim in zip(patches, rim, strict=True):
            sheets += _wet_sheets(patch, folds[patch], on_rim, scales.grazing)
        elements = [element for sheet in _marked(sheets) for element in elements_on(sheet, scales)]
        if len(sheets) > _FEW_SHEETS:
            whole = Elements(tuple(elements))
            thickness = 2 * whole.volume / whole.areas.sum()
            elements = [_thinned(element, thickness, wavelength) for element in elements]
        return with_lid_and_gaps(folded_elements(elements), wavelength)
    except InputError:  # a patch dips into the water twice both ways, or the waterline stays open
        return None


def _marked(sheets: Sequence[Sheet]) -> Iterator[Sheet]:
    """Only a sheet in the middle of the hull may need a cut for a plane of symmetry."""
    plans = np.array([sheet.points(_SURVEY[::8], _SURVEY[::8])[..., :2] for sheet in sheets])
    low, high = plans.min(axis=(1, 2)), plans.max(axis=(1, 2))
    offsets = np.abs(low + high - low.min(axis=0) - high.max(axis=0))
    for sheet, offset, extent in zip(sheets, offsets, high - low, strict=True):
        yield replace(sheet, is_folded=bool((offset >= 0.05 * extent).all()))


def _convex_folds(patches: Sequence[SplinePatch]) -> dict[SplinePatch, Floats]:
    """The angle (rad) at each side (axis, end). The flow is smooth enough in a concave edge, so it has 0."""
    folds = {patch: np.zeros((2, 2)) for patch in patches}
    for seam in seams_of(patches, seam_tolerance(patches)):
        if seam.second is None:
            continue
        fold = seam.fold()
        for stretch in (seam.first, seam.second):
            side = stretch.side
            if stretch.length > _LEAST_EDGE * side.girths[-1]:
                folds[side.patch][side.axis, side.end] = max(folds[side.patch][side.axis, side.end], fold)
    return folds


def _wet_sheets(patch: SplinePatch, folds: Floats, on_rim: Floats, grazing: float) -> list[Sheet]:
    heights = patch.on_grid(_SURVEY, _SURVEY)[..., 2]
    if heights.min() >= -grazing:
        return []
    reach = _reach(heights, on_rim, grazing)
    if heights.max() <= grazing and (reach == [0, 1]).all():
        return [Sheet(patch.on_grid, (tuple(folds[0]), tuple(folds[1])))]
    # The lines that are cut should cross the water steeply, and must not dip into it twice.
    is_wet = heights < 0
    crossings = [(np.diff(is_wet, axis=axis).any(axis=axis)).sum() for axis in (0, 1)]
    steep = int(crossings[1] >= crossings[0])
    if on_rim.any():
        steep = int(on_rim[1].any())
    try:
        return list(_cut_sheets(patch, folds, reach, steep, grazing))
    except InputError:
        return list(_cut_sheets(patch, folds, reach, 1 - steep, grazing))


def _reach(heights: Floats, on_rim: Floats, grazing: float) -> Floats:
    """The range (axis, end) of a and b. The patch goes on where a loading sinks its open top."""
    reach = np.array([[0.0, 1.0], [0.0, 1.0]])
    for axis, end in np.argwhere(on_rim):
        edge, below = from_side(heights, axis, end)[:2]
        if edge.min() < -grazing:
            further = 1.5 * _SURVEY[1] * (-edge / np.maximum(edge - below, 1e-300)).max()
            reach[axis, end] += (2 * end - 1) * min(further, _FARTHEST)
    return reach


def _cut_sheets(
    patch: SplinePatch, folds: Floats, reach: Floats, axis: int, grazing: float
) -> Iterator[Sheet]:
    """The patch is taken as one side of a loft, whose sections run along `axis`."""
    if axis == 1:
        (first, last), ends = reach[0], folds[0]
    else:  # the loft runs against b, which keeps the normal
        (first, last), ends = reach[1, ::-1], folds[1, ::-1]
    start, end = reach[axis]

    def surface(u: Floats, v: Floats) -> Floats:
        along, around = first + (last - first) * u, start + (end - start) * v
        return patch.points(along, around) if axis else patch.points(around, along)

    for strip in wet_strips(Loft(surface), grazing):
        along = ends * (np.array(strip.reach) == [0, 1])
        yield Sheet(strip_points(strip), ((along[0], along[1]), (folds[axis, 0], folds[axis, 1])))


def _thinned(element: Element, thickness: float, wavelength: float) -> Element:
    """Take nodes away in a direction in which it is short. The solver adds more where it finds an error."""
    scale = min(thickness, wavelength / 8 - element.grid[..., 2].max())
    sizes = [lengths(element.grid, axis).max() for axis in (0, 1)]
    for axis, size in enumerate(sizes):
        fewer = int(np.count_nonzero(size < _SHORT * scale))
        element = element.with_nodes(axis, extra=max(element.extra[axis] - fewer, -2))
    return element
