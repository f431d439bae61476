"""The wetted surface of lofts that are added and subtracted, as curved elements and as flat panels."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial

import numpy as np

from hydro.core.arrays import Booleans, Floats
from hydro.core.errors import InputError
from hydro.geometry.booleans import Operand, combined
from hydro.geometry.clipping import clip
from hydro.geometry.elements import CurvedPanels, Element, Elements, gauss_rule
from hydro.geometry.lofts.curves import OFF_TIES, graded, lengths, turning
from hydro.geometry.mesh import Mesh, grid, join
from hydro.geometry.panels import Panels, copies_of
from hydro.geometry.pose import Pose
from hydro.geometry.solids import Interior
from hydro.geometry.topology import unit
from hydro.meshing.curved.assembly import with_lid_and_gaps
from hydro.meshing.curved.sheet import Sheet, SheetScales, elements_on
from hydro.meshing.lid import with_lids
from hydro.meshing.trimmed.cells import RuledCell, cells_of
from hydro.meshing.trimmed.faces import LoftFace, LoftSolid, solid_of
from hydro.meshing.trimmed.trimming import Trimmer

_GRAZING, _PRECISION = 1e-4, 1e-6  # of the draft
_ASYMMETRY = 1e-6  # of the hull's size
_UNEQUAL_HALVES = 2e-6  # of the wetted area
_MOST_MISSED = 1e-4  # of the wetted area
_ELEMENT_TURN = math.radians(120)  # about the most that one element turns
_SURVEY = np.linspace(0, 1, 9)
_BEYOND_EDGE = np.radians(np.arange(2.5, 90, 5))

# An element that is shorter than these shares of the hull or of the wave has one node less, or two.
_SHORT = (0.06, 0.015)
_SHORT_IN_WAVES = (0.3, 0.1)
_STRAIGHT = np.radians([100, 25])  # and that turns by less than this
# A hull of so many elements starts with fewer nodes, and the solver adds more where it finds an error.
_MANY_ELEMENTS = 80
_SLIGHT = 1e-3  # of the wetted area: such an element may start with a single node each way
_BENT = math.radians(40)  # unless its normal turns by more
# Flat panels: the cells of the pattern on the whole wetted surface, and the most that one of them turns.
_CELLS, _CELL_TURN = 100, math.radians(55)


@dataclass(frozen=True, eq=False)
class TrimmedSurface:
    """The sheets on the high side of the planes of symmetry. immersed: the whole in the statics' facets."""

    sheets: list[Sheet]
    mirrors: tuple[float | None, float | None]
    immersed: Mesh

    @property
    def draft(self) -> float:
        return -float(self.immersed.bounds[0, 2])

    @property
    def copies(self) -> int:
        return copies_of(self.mirrors)

    def curved_panels(self, wavelength: float) -> CurvedPanels:
        size = math.sqrt(self.immersed.areas.sum())
        elements = [_leaner(element, size, wavelength) for element in self.elements(wavelength)]
        if len(elements) > _MANY_ELEMENTS:
            elements = [_among_many(element, size, 2 * _GRAZING * self.draft) for element in elements]
        panels = CurvedPanels(Elements(tuple(elements)), mirror_x=self.mirrors[0], mirror_y=self.mirrors[1])
        return with_lid_and_gaps(panels, wavelength)

    def elements(self, wavelength: float) -> list[Element]:
        scales = SheetScales(wavelength, _GRAZING * self.draft, _PRECISION * self.draft)
        return [element for sheet in self.sheets for element in elements_on(sheet, scales)]

    def cell_counts(self, wavelength: float) -> list[tuple[Element, list[int]]]:
        """The pattern of the flat panels: each element, and its cells along a and b."""
        size = min(math.sqrt(self.immersed.areas.sum() / _CELLS), wavelength / 2)
        pattern = []
        for element in self.elements(wavelength):
            length, turn = _extent(element)
            needs = np.maximum(np.sqrt(length / size), np.maximum(2 * length / wavelength, turn / _CELL_TURN))
            pattern.append((element, [max(1, math.ceil(need - 0.3 - OFF_TIES)) for need in needs]))
        return pattern

    def flat_panels(
        self, pattern: list[tuple[Element, list[int]]], resolution: int, wavelength: float
    ) -> Panels:
        grids = []
        for element, cells in pattern:
            a, b = (
                _panel_edges(count * resolution, power)
                for count, power in zip(cells, element.grading, strict=True)
            )
            grids.append(grid(element.points(a, b)))
        hull = join(grids)
        vertices, reach = hull.vertices.copy(), _GRAZING * self.draft / 5
        vertices[vertices[:, 2] > -reach, 2] = 0
        for axis, plane in enumerate(self.mirrors):
            if plane is not None:
                vertices[vertices[:, axis] < plane + reach, axis] = plane
        hull = Mesh(vertices, hull.faces)
        hull = hull.subset(hull.corners[..., 2].any(axis=1) & (hull.areas > 0))
        panels = Panels(hull, mirror_x=self.mirrors[0], mirror_y=self.mirrors[1])
        return with_lids(panels, wavelength=wavelength, divisions=resolution)


@lru_cache(maxsize=4)  # the same for any waves, and for elements and panels
def trimmed_surface(operands: tuple[Operand, ...], pose: Pose) -> TrimmedSurface:
    whole = pose.placed(join(combined(operands)))
    immersed = clip(whole, axis=2)
    if len(immersed) == 0:
        raise InputError("the hull is completely above the water, so it has no panels; check the loading.")
    mirrors = _mirror(whole, immersed, 0), _mirror(whole, immersed, 1)
    draft = -float(immersed.bounds[0, 2])
    solids = [solid_of(operand, pose) for operand in operands]
    for fineness in (1, 4):  # the first grid may miss a narrow strip
        trimmer = Trimmer(solids, mirrors, draft, _GRAZING * draft, fineness)
        sheets = [
            sheet for solid in solids for face in solid.faces for sheet in _sheets(trimmer, solid, face)
        ]
        surface = TrimmedSurface(sheets, mirrors, immersed)
        if _is_closed(surface):
            return surface
    raise InputError(
        "hull: the elements leave a gap where its solids meet each other or the water at a very small angle. "
        "Let such solids overlap more, or write the hull with `hydro mesh --part closed` and use that file."
    )


def _mirror(whole: Mesh, immersed: Mesh, axis: int) -> float | None:
    """The middle of the wetted part, if the points just off each facet and their images lie alike."""
    step = _ASYMMETRY * float(np.ptp(immersed.bounds, axis=0).max())
    plane = float(immersed.bounds[:, axis].mean())
    if abs(plane) <= step / 2:
        plane = 0.0
    half = clip(immersed, axis, plane)
    if abs(2 * half.areas.sum() / immersed.areas.sum() - 1) > _UNEQUAL_HALVES:
        return None
    facets = Mesh(half.vertices, half.faces[half.areas > step**2])
    sides = facets.corners.mean(axis=1) + np.multiply.outer([step, -step], facets.normals)
    images = sides.copy()
    images[..., axis] = 2 * plane - images[..., axis]
    interior = Interior(whole)
    layers = interior.layers(images.reshape(-1, 3)).reshape(2, -1)
    # Beside a sharp edge, a point itself may lie on the other side.
    odd = np.flatnonzero((layers != [[0], [1]]).any(axis=0))
    differs = (interior.layers(sides[:, odd].reshape(-1, 3)).reshape(2, -1) != layers[:, odd]).any(axis=0)
    if facets.areas[odd[differs]].sum() < _UNEQUAL_HALVES * facets.areas.sum():
        return plane
    return None


def _sheets(trimmer: Trimmer, solid: LoftSolid, face: LoftFace) -> list[Sheet]:
    region = trimmer.wetted(solid, face)
    is_reversed = (face.sense < 0) != solid.is_subtracted
    sheets = []
    for polygon in region.polygons:
        for cell in cells_of(polygon, region.tolerance, face.lengths_per_turn(_ELEMENT_TURN)):
            sheet = Sheet(partial(_on_cell, face, cell, is_reversed), is_folded=True)
            # What only grazes the water would lie in the surface, where no element may be.
            if sheet.points(_SURVEY, _SURVEY)[..., 2].min() < -2 * trimmer.grazing:
                sheets.append(replace(sheet, folds=_folds(sheet, trimmer.solids, 300 * region.tolerance)))
    return sheets


def _on_cell(face: LoftFace, cell: RuledCell, is_reversed: bool, a: Floats, b: Floats) -> Floats:
    places = cell.places(a, 1 - b if is_reversed else b)
    return face.chart(places.reshape(-1, 2)).reshape(len(a), len(b), 3)


def _folds(
    sheet: Sheet, solids: Sequence[LoftSolid], reach: float
) -> tuple[tuple[float, float], tuple[float, float]]:
    """How far (rad) the hull falls away beyond each side. A hollow corner needs no crowding, and is 0."""
    middles, step = np.array([0.15, 0.5, 0.85]), 1e-4
    along, across = np.r_[middles, middles + step], np.array([0, step, 1, 1 - step])
    sides = np.stack([sheet.points(across, along), sheet.points(along, across).swapaxes(0, 1)])
    sides = sides.reshape(2, 2, 2, 2, len(middles), 3)  # axis, end, step inwards, step along, place, xyz
    edge = sides[:, :, 0, 0]
    tangents, inwards = sides[:, :, 0, 1] - edge, sides[:, :, 1, 0] - edge
    normals = unit(np.cross(inwards, tangents)) * np.array([[1, -1], [-1, 1]])[..., None, None]
    onwards = unit(np.cross(normals, tangents))
    onwards *= -np.sign(np.sum(onwards * inwards, axis=-1, keepdims=True))
    rays = np.multiply.outer(np.cos(_BEYOND_EDGE), onwards) - np.multiply.outer(np.sin(_BEYOND_EDGE), normals)
    is_water = ~_is_in_hull(solids, (edge + reach * rays).reshape(-1, 3)).reshape(rays.shape[:-1])
    folds = np.logical_and.accumulate(is_water).mean(axis=0).max(axis=2) * np.pi / 2
    folds[np.linalg.norm(tangents, axis=-1).max(axis=2) < step * reach] = 0  # a side that is one point
    return (folds[0, 0], folds[0, 1]), (folds[1, 0], folds[1, 1])


def _is_in_hull(solids: Sequence[LoftSolid], points: Floats) -> Booleans:
    is_inside = np.zeros(len(points), dtype=bool)
    for solid in solids:
        is_inside[solid.contains(points)] = not solid.is_subtracted
    return is_inside


def _is_closed(surface: TrimmedSurface) -> bool:
    """Whether the sheets enclose the statics' volume, as seen along each axis."""
    nodes, weights = gauss_rule(24)
    volumes, area = np.zeros(3), 0.0
    middle = surface.immersed.bounds.mean(axis=0) * [1, 1, 0]
    for sheet in surface.sheets:
        points = sheet.points(nodes, nodes)
        along, across = sheet.points(nodes + 1e-7, nodes) - points, sheet.points(nodes, nodes + 1e-7) - points
        vectors = np.cross(along, across) * np.outer(weights, weights)[..., None] / 1e-14
        volumes += np.sum((points - middle) * vectors, axis=(0, 1))
        area += np.linalg.norm(vectors, axis=2).sum()
    immersed, copies = surface.immersed, surface.copies
    misses = np.abs(copies * volumes - immersed.volume) / np.ptp(immersed.bounds, axis=0)
    return bool(misses.max() < _MOST_MISSED * copies * area)


def _extent(element: Element) -> tuple[Floats, Floats]:
    """Its length (m) and the angle (rad) that it turns through, along a and b."""
    points = element.points(_SURVEY, _SURVEY)
    length = [lengths(points, axis).max() for axis in (0, 1)]
    turn = [turning(np.diff(points, axis=axis), axis).max() for axis in (0, 1)]
    return np.array(length), np.array(turn)


def _leaner(element: Element, size: float, wavelength: float) -> Element:
    """Take nodes away in a direction in which the element is short and does not turn much."""
    length, turn = _extent(element)
    extra = np.array(element.extra)
    for of_hull, of_wave, angle in zip(_SHORT, _SHORT_IN_WAVES, _STRAIGHT, strict=True):
        extra -= (length < min(of_hull * size, of_wave * wavelength)) & (turn < angle)
    return replace(element, extra=(int(extra[0]), int(extra[1])))


def _among_many(element: Element, size: float, grazing: float) -> Element:
    """Take further nodes away, unless the element reaches the waterline, where the waves are."""
    if element.grid[..., 2].max() > -grazing:
        return element
    inner = 0.05 + 0.9 * _SURVEY
    normals = np.cross(*element.tangents(inner, inner))
    is_slight = math.prod(element.lengths) < _SLIGHT * size**2
    extra = list(element.extra)
    for axis in (0, 1):
        if is_slight and turning(normals, axis).max() < 0.9 * _BENT:
            extra[axis] = max(extra[axis] - 2, -3)
        elif is_slight or abs(element.grading[axis]) > 1:  # a sharp edge has been given further nodes
            extra[axis] = max(extra[axis] - 2, -2)
        else:
            extra[axis] = max(extra[axis] - 1, -2)
    return replace(element, extra=(extra[0], extra[1]))


def _panel_edges(count: int, grading: int) -> Floats:
    """The places of the panels' edges from 0 to 1, which lie closer towards a sharp edge."""
    if abs(grading) == 1:
        return graded(count, 1, 1)
    if grading > 0:
        return graded(count, 0, 1.5)
    return graded(count, 1.5, 0)
