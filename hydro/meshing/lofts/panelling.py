"""The wetted panels of a loft: one pattern of cells, each cut `resolution` times each way.

Mesh lines follow the waterline and are never cut by it, so there are no slivers, and results vary
smoothly with the resolution at any heel and trim.
"""

import math
from dataclasses import dataclass

import numpy as np

from hydro.core.arrays import Floats
from hydro.core.errors import InputError
from hydro.geometry.lofts.curves import OFF_TIES, graded, lengths, turning
from hydro.geometry.lofts.loft import Loft
from hydro.geometry.mesh import Mesh, grid, join
from hydro.meshing.lofts.end_plates import end_plate
from hydro.meshing.lofts.folds import fold_at_section, fold_at_side
from hydro.meshing.lofts.waterline import Strip, wet_strips

# Panel sides relative to even ones. The flow is singular at a knuckle and steep at the waterline.
_AT_KNUCKLE, _AT_WATERLINE, _EVEN = 0.0, 0.5, 1.0
_KNUCKLE = math.radians(12)
_CELL_TURN = math.radians(55)
# Cells on a stretch as long as the wet girth. Longer ones get more by the square root of their length,
# since the flow varies little far from their ends.
_CELLS_ALONG, _CELLS_AROUND = 3.0, 4.0
_SURVEY = np.linspace(0, 1, 17)


@dataclass(frozen=True)
class _Spacing:
    cells: int
    start: float
    end: float

    def fractions(self, resolution: int) -> Floats:
        return graded(self.cells * resolution, self.start, self.end)


class Pattern:
    """The cells on a loft in water axes, for waves down to `wavelength` (m)."""

    def __init__(self, loft: Loft, wavelength: float, grazing: float) -> None:
        self._loft, self._wavelength, self._grazing = loft, wavelength, grazing
        self._strips = wet_strips(loft, grazing)
        self._survey = {strip: strip.points(_SURVEY, _SURVEY) for strip in self._strips}
        reaches: dict[tuple[float, float], list[Strip]] = {}
        for strip in self._strips:
            reaches.setdefault(strip.reach, []).append(strip)
        girths = [np.sum([lengths(self._survey[s], 1) for s in row], axis=0) for row in reaches.values()]
        self._girth = float(np.max(girths, initial=0.0))
        # Waves shorten as they run up a hull that slopes away under water, as a tube nearly awash does.
        # Long, thin panels serve badly there.
        steepness = _steepness(join(grid(sheet) for sheet in self._survey.values()), grazing)
        self._at_waterline = _EVEN + (_AT_WATERLINE - _EVEN) * steepness
        self._cells_along = _CELLS_ALONG / max(steepness, 0.4)
        self._along = {reach: self._spacing_along(row) for reach, row in reaches.items()}
        self._around = {side: self._spacing_around(side) for side in {s.side for s in self._strips}}

    @property
    def cells(self) -> int:
        """How many cells there are, without those of the end plates."""
        return sum(self._along[s.reach].cells * self._around[s.side].cells for s in self._strips)

    def mesh(self, resolution: int) -> Mesh:
        """The welded wetted surface, with outward normals and its waterline at z = 0."""
        points = {}
        for strip in self._strips:
            along = self._along[strip.reach].fractions(resolution)
            around = self._around[strip.side].fractions(resolution)
            points[strip] = strip.points(along, around)
        parts = [grid(sheet) for sheet in points.values()]
        if not self._loft.is_endless:
            first = [sheet[0] for strip, sheet in points.items() if strip.reach[0] == 0]
            last = [sheet[-1] for strip, sheet in points.items() if strip.reach[1] == self._loft.bays]
            parts += [self._end(first, resolution), self._end(last, resolution).flipped()]
        mesh = self._settled(join(parts).welded())
        if len(mesh) and mesh.volume < 0:
            return mesh.flipped()
        return mesh

    def _end(self, sides: list[Floats], resolution: int) -> Mesh:
        if not any(side[:, 2].min() < -self._grazing for side in sides):
            return Mesh()
        return end_plate(sides, resolution, self._wavelength, self._loft.size)

    def _settled(self, mesh: Mesh) -> Mesh:
        """The mesh with its rim, which may graze the water, exactly on it."""
        rim = np.union1d(mesh.open_edges, np.flatnonzero(mesh.vertices[:, 2] > -1e-6 * self._grazing))
        if (np.abs(mesh.vertices[rim, 2]) > 10 * self._grazing).any():
            raise lost_waterline()
        vertices = mesh.vertices.copy()
        vertices[rim, 2] = 0.0
        return Mesh(vertices, mesh.faces).subset(vertices[mesh.faces, 2].any(axis=1)).welded()

    def _cells(self, strips: list[Strip], axis: int, per_girth: float) -> int:
        """Count the cells along an axis.

        The number is even, so that a plane of symmetry falls between panels.
        """
        sheets = [self._survey[strip] for strip in strips]
        sizes = np.array([lengths(sheet, axis) for sheet in sheets])
        turns = np.array([turning(np.diff(sheet, axis=axis), axis) for sheet in sheets])
        # A small curve, as at the tip of a cone, matters less than a large one.
        length, turn = sizes.max(), (turns * np.sqrt(sizes / sizes.max())).max()
        need = max(
            per_girth * math.sqrt(length / self._girth), turn / _CELL_TURN, 2 * length / self._wavelength
        )
        return 2 * max(1, math.ceil(need / 2 - 0.3 - OFF_TIES))

    def _spacing_along(self, row: list[Strip]) -> _Spacing:
        start, end = (self._step_at_section(u) for u in row[0].reach)
        return _Spacing(self._cells(row, 0, self._cells_along), start, end)

    def _step_at_section(self, u: float) -> float:
        is_cut = u % 1 != 0  # by the waterline, within a bay
        if is_cut or fold_at_section(self._loft, u) > _KNUCKLE:
            return _AT_KNUCKLE
        return _EVEN

    def _spacing_around(self, side: int) -> _Spacing:
        # Opposite sides of a four-sided section get equal counts, so that its end plates are grids.
        alike = {side}
        if self._loft.sides == 4 and not self._loft.is_endless:
            alike.add((side + 2) % 4)
        cells = self._cells([s for s in self._strips if s.side in alike], 1, _CELLS_AROUND)
        own = [strip for strip in self._strips if strip.side == side]
        start = end = self._at_waterline
        if any(strip.wet_start for strip in own):
            start = self._step_at_side(side)
        if any(strip.wet_end for strip in own):
            end = self._step_at_side(side + 1)
        return _Spacing(cells, start, end)

    def _step_at_side(self, v: int) -> float:
        loft = self._loft
        if loft.is_ring:
            return _EVEN if all(strip.wet_start for strip in self._strips) else self._at_waterline
        return _AT_KNUCKLE if fold_at_side(loft, v) > _KNUCKLE else _EVEN


def _steepness(wetted: Mesh, grazing: float) -> float:
    """The sine of the slope of a hull that faces up at its waterline; 1 if it is upright or flared."""
    wetted = wetted.subset(wetted.areas > 0)
    on_rim = wetted.corners[..., 2].max(axis=1) > -grazing
    if not on_rim.any():
        return 1.0
    volume = np.sum(wetted.centers[:, 2] * wetted.normals[:, 2] * wetted.areas)
    upward = np.maximum(np.sign(volume) * wetted.normals[on_rim, 2], 0)
    return math.sqrt(max(1 - np.average(upward, weights=wetted.areas[on_rim]) ** 2, 0))


def lost_waterline() -> InputError:
    return InputError(
        "the panels cannot follow the waterline at this heel and trim, where it runs along a float's "
        "sections; check the loading, or write the hull with `hydro mesh --part closed` and use that file."
    )
