"""A hull from a GDF file of WAMIT, which holds flat panels or B-spline patches."""

from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from hydro.case.hulls.mesh import MeshFile
from hydro.core.errors import InputError, warn
from hydro.geometry.elements import CurvedPanels
from hydro.geometry.panels import Panels
from hydro.geometry.pose import Pose
from hydro.mesh_files.axes import check_unit
from hydro.mesh_files.openings import opening_notices
from hydro.mesh_files.read import read_splines, stated_gravity
from hydro.mesh_files.repair import Repaired

if TYPE_CHECKING:
    from hydro.mesh_files.splines import SplineHull


class GdfFile(MeshFile):
    """The hull "mesh" with a GDF file. B-splines get elements on their surface, and facets for statics."""

    @cached_property
    def _splines(self) -> "SplineHull | None":
        try:
            _ = self.content_hash  # now, or it could be that of a later file than the surface
            patches, planes = read_splines(self.source_path)
        except InputError as error:
            raise InputError(f"hull.path: {error}") from None
        if not patches:
            return None
        from hydro.mesh_files.splines import spline_hull  # flat panels do without SciPy's splines

        try:
            check_unit(self.unit, stated_gravity(self.source_path))
            return spline_hull(patches, planes, self.unit, self.up, self.mirror or "", self.waterline or 0.0)
        except InputError as error:
            raise InputError(f"hull.path: {self.source_path}: {error}") from None

    def _load(self) -> Repaired:
        if self._splines is None:
            return super()._load()
        hull = self._splines.repaired
        return replace(hull, notices=hull.notices + opening_notices(hull, self.waterline))

    def curved_panels(self, pose: Pose, wavelength: float) -> CurvedPanels | None:
        if self._splines is None:
            return super().curved_panels(pose, wavelength)
        from hydro.meshing.curved.splines import curved_patches

        self.check_afloat(pose)
        patches, obstacle = self._splines.skin(self._hull, pose)
        if not obstacle:
            placed = [patch.moved(pose.rotation, pose.to_water(np.zeros(3))) for patch in patches]
            if panels := curved_patches(placed, self._splines.on_rim(patches, self._hull), wavelength):
                return panels
            obstacle = "they cannot be cut at this waterline"
        warn(
            f"{self.source_path.name}: The hull is solved on fine facets of its B-splines, "
            f"because {obstacle}."
        )
        return super().curved_panels(pose, wavelength)

    def given_panels(self, pose: Pose) -> Panels | None:  # type: ignore[override]
        """The facets of B-splines are far too many, so those are panelled as a generated hull is."""
        if self._splines is not None:
            return None
        return super().given_panels(pose)
