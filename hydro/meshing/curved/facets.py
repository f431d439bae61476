"""Curved elements on any closed mesh. Each patch is divided until smooth sheets follow it closely enough."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from hydro.core.arrays import Floats
from hydro.core.errors import InputError
from hydro.geometry.elements import CurvedPanels, Elements
from hydro.geometry.mesh import Mesh
from hydro.geometry.pose import Pose
from hydro.geometry.topology import neighbours
from hydro.meshing.curved.assembly import with_lid_and_gaps
from hydro.meshing.curved.fitting import FLAT, GRAZING, Faceting, Fit, Window
from hydro.meshing.curved.nodes import elements_on_fits
from hydro.meshing.facets.patches import CORNER, Patch, patches
from hydro.meshing.facets.region import Region
from hydro.meshing.facets.wetted_side import MISMATCH, WettedSide, wetted_side

MAX_SHEETS = 2500  # on the side that is solved

# Folds from the first angle on are kept as edges. A rough part may start from the second, if it saves much.
_CREASES = np.radians([19, 40])
# Shares of the tolerance: the error that all smoothing may make, and the gain that is worth one more sheet.
_SHAPE_SHARE, _WORTH_A_SHEET = 0.25, 0.05
# A fit's error is that of a smooth sheet. One that follows some ripples can be off by 1.6 times as much.
_SAFETY = 2.0
_FEW_PATCHES = 8  # of one part; rounding its edges would save too little
_MOST_WINDOWS = 24  # of one patch
# Windows that hold a facet or two would bend round the folds, and converge slowly. Exact cuts may be more.
_CREASES_FOR_A_CUT = 3
_SPARE_SHEETS = 600  # that closer fits may add; what then remains of their error goes into the error bars
_MOST_LOST = 2e-3  # of the area, in strips that are thinner than the detail


def curved_surface(
    floats: tuple[Mesh, ...], pose: Pose, wavelength: float, tolerance: float, *, is_standing: bool = False
) -> CurvedPanels:
    """Fit elements to closed, outward floats of triangles, for a solve to that `tolerance`."""
    side = wetted_side(floats, pose, min(MISMATCH, _SHAPE_SHARE * tolerance))
    for detail in (side.detail, side.detail / 30):  # what the first try takes for rounding may be real
        fits = _Fitter(side, detail, tolerance * side.region.volume).fits(is_standing)
        try:
            return _assembled(fits, side, detail, wavelength, tolerance)
        except InputError:
            continue
    return _assembled(_facets(side.region), side, side.detail / 1000, wavelength, tolerance)


def _assembled(
    fits: list[Fit], side: WettedSide, detail: float, wavelength: float, tolerance: float
) -> CurvedPanels:
    """Lay elements on the fits. This raises InputError if they leave the surface or its waterline open."""
    # What only grazes the water would lie in the surface, where no element may be.
    fits = [fit for fit in fits if fit.points[..., 2].min() < -GRAZING * detail]
    _check_count(len(fits))
    hull = Elements(tuple(elements_on_fits(fits, side, detail, wavelength, tolerance)))
    region, exact = side.region, replace(hull, order=8)
    area = region.areas.sum()
    opening = exact.areas @ exact.normals - region.areas @ region.normals
    opening *= [plane is None for plane in (*side.mirrors, None)]  # the images close the rest
    if np.abs(opening).max() > _MOST_LOST * area or abs(exact.areas.sum() / area - 1) > 0.02:
        raise InputError(
            "hull: parts of its wetted surface are too thin or too rough to cover with elements; simplify "
            "the mesh, or solve its own faces with solver.refine = false."
        )
    # The pressure of a long wave pushes on an opening, and the true force is that of about volume over size.
    push = np.linalg.norm(opening[:2]) * np.ptp(region.vertices, axis=0).max()
    of_fits = sum(fit.error for fit in fits) + abs(exact.volume - side.volume / side.copies)
    error = float(np.hypot(_SAFETY * of_fits, push)) / region.volume
    panels = CurvedPanels(hull, mirror_x=side.mirrors[0], mirror_y=side.mirrors[1], shape_error=error)
    return with_lid_and_gaps(panels, wavelength)


def _check_count(sheets: int) -> None:
    if sheets > MAX_SHEETS:
        raise InputError(
            f"hull: its wetted surface has too many edges and details to solve (over {MAX_SHEETS} smooth "
            "patches); remove bolts and brackets, or solve its own faces with solver.refine = false."
        )


def _facets(region: Region) -> list[Fit]:
    """Each triangle as a sheet of its own, which is exact."""
    corners = region.vertices[region.triangles[region.areas > 1e-12 * region.areas.sum()]]
    _check_count(len(corners))
    return [Fit.of_triangle(triangle) for triangle in corners]


@dataclass
class _Fitter:
    """Divides the patches of a surface until their fits are close enough.

    detail: the length (m) below which the surface is not followed.
    allowed: the error (m³) of added mass over density that equals the tolerance.
    spare: how many more sheets the divisions may add.
    """

    side: WettedSide
    detail: float
    allowed: float
    spare: int = _SPARE_SHEETS

    def fits(self, is_standing: bool) -> list[Fit]:
        region = self.side.region
        windows: list[Window] = []
        parts = region.smooth_parts(_CREASES[-1])
        _check_count(len(parts))
        for triangles in parts:
            part = region.subset(triangles)
            # The solver closes the walls with the base, so a smoothed base would leak round exact walls.
            is_base = is_standing and part.vertices[:, 2].max() < region.vertices[:, 2].min() + self.detail
            if is_base:
                windows += map(self._window, self._patches(part, FLAT))
            else:
                windows += map(self._window, self._fewest_patches(part))
            _check_count(len(windows))
        return self._closer(windows, _SHAPE_SHARE * self.allowed)

    def _patches(self, region: Region, crease: float) -> Iterator[Patch]:
        """Where a crease ends on the border of a flat face, that face must have a corner too."""
        return patches(region, crease, self.side.axes, self.detail, min(crease, CORNER))

    def _fewest_patches(self, part: Region) -> list[Patch]:
        sharp = list(islice(self._patches(part, _CREASES[0]), MAX_SHEETS + 1))
        if len(sharp) < _FEW_PATCHES:
            return sharp
        rounded = list(islice(self._patches(part, _CREASES[1]), len(sharp) // 2 + 1))
        return rounded if len(rounded) <= len(sharp) // 2 else sharp

    def _window(self, patch: Patch) -> Window:
        return Window(patch, Faceting.of(patch.region, self.detail), [*self.side.mirrors, 0.0])

    def _closer(self, windows: list[Window], allowed: float) -> list[Fit]:
        """Fits of whole patches, of which the worst are divided until all together are within `allowed`."""
        level = _level(np.array([window.fit.error for window in windows]), allowed)
        worst_first = sorted(windows, key=lambda window: -window.fit.error)
        fits = {window: self._divided(window, level) for window in worst_first}
        return [fit for window in windows for fit in fits[window]]

    def _divided(self, whole: Window, allowed: float) -> list[Fit]:
        """One patch, cut along its own coordinates or along its creases, whichever costs less."""
        region = whole.patch.region
        if not self._spans(whole):
            return self._at_creases(region, allowed, self.spare) or _facets(region)
        windows, is_close = self._in_windows(whole, allowed)
        if len(windows) > 1:
            spare, worth = self.spare, _CREASES_FOR_A_CUT * (len(windows) - 1)
            fits = self._at_creases(region, allowed, worth if is_close else spare)
            if fits and (len(fits) <= worth or not is_close):
                return fits
            self.spare = spare - len(windows) + 1
        return [window.fit for window in windows]

    def _spans(self, whole: Window) -> bool:
        """Whether the patch's stations reach all its triangles."""
        region = whole.patch.region
        missed = np.linalg.norm(whole.vector_area - region.areas @ region.normals)
        size = np.linalg.norm(np.ptp(region.vertices, axis=0))
        return bool(missed <= 0.02 * region.areas.sum() + 3 * self.detail * size)

    def _in_windows(self, whole: Window, allowed: float) -> tuple[list[Window], bool]:
        """Keep halving the worst window of a patch, and say whether the fits are then close enough."""
        windows, worth = [whole], _WORTH_A_SHEET * self.allowed
        while True:
            worst = max(windows, key=lambda window: (not window.fit.is_within_faceting, window.fit.error))
            is_close = worst.fit.is_within_faceting and sum(other.fit.error for other in windows) <= allowed
            if len(windows) == _MOST_WINDOWS or (is_close and worst.fit.error < worth):
                return windows, is_close
            halves = worst.halves()
            gain = worst.fit.error - sum(half.fit.error for half in halves)
            if is_close and gain < max(worth, worst.fit.error / 2):
                return windows, True
            index = windows.index(worst)
            windows[index : index + 1] = halves

    def _at_creases(self, region: Region, allowed: float, most: int) -> list[Fit] | None:
        """A region parted at its sharpest folds and bends, or None if that gives over `most` patches."""
        inside = region.folds.ravel()[neighbours(region.triangles)[0]]
        bends = region.bends(1e-3 * self.detail)
        crease = float(np.r_[inside, bends[bends < CORNER], 0].max())
        while (crease := 0.6 * crease) > FLAT / 2:  # ever milder folds count as edges
            parts = list(islice(self._patches(region, crease), max(most, 0) + 1))
            if len(parts) > most:
                break
            if len(parts) > 1:
                self.spare -= len(parts) - 1
                return self._closer([self._window(part) for part in parts], allowed)
        return None


def _level(errors: Floats, allowed: float) -> float:
    """The level to which the largest errors must fall, so that the sum of all is `allowed`."""
    if errors.sum() <= allowed:
        return float(allowed - errors.sum() + errors.max(initial=0))
    errors = np.sort(errors)
    levels = (allowed - np.r_[0, np.cumsum(errors[:-1])]) / np.arange(len(errors), 0, -1)
    return float(levels[np.argmax(levels <= errors)])
