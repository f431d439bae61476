"""What the hulls that come as a mesh share: its checks and repairs, and the panels laid on it."""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, partial
from pathlib import Path
from typing import Literal, Self

import numpy as np

from hydro.case.hulls.hull import Hull
from hydro.core.arrays import Floats
from hydro.core.errors import InputError, warn
from hydro.core.table import Coordinate, Flag
from hydro.geometry.compartments import in_order
from hydro.geometry.mesh import Mesh, join
from hydro.geometry.panels import Panels
from hydro.geometry.pose import Pose
from hydro.geometry.solids import as_solid
from hydro.mesh_files.axes import Unit, Up, in_hull_axes, seems_y_up, with_mirror_images
from hydro.mesh_files.openings import check_dry, opening_notices, well_notices
from hydro.mesh_files.repair import Repaired, repair
from hydro.mesh_files.wells import sea_level_for, with_wells_dry
from hydro.meshing.facets.panelling import panel_surface, panels_as_given

_IN_NO_PIECE = 1e-3  # of a float's volume; more than that would never be flooded


class FacetedHull(Hull):
    """A mesh, which is checked and repaired when it is first needed. `MeshFile` describes the keys."""

    type: Literal["mesh"] = "mesh"
    unit: Unit = "m"
    up: Up = "z"
    waterline: Coordinate | None = None
    mirror: Literal["x", "y", "xy"] | None = None
    watertight_pieces: Flag = False
    _sea_level: float | None = None
    _is_held: bool = False
    _is_standing: bool = False

    @property
    @abstractmethod
    def source_path(self) -> Path:
        """What messages call the mesh."""

    @abstractmethod
    def _load(self) -> Repaired:
        """Get the faces, and pass them through `_repair`."""

    @cached_property
    def _repaired(self) -> Repaired:
        hull = self._load()
        for notice in hull.notices:
            warn(f"{self.source_path.name}: {notice}")
        return hull

    def _repair(self, mesh: Mesh, unit: Unit, *, is_in_water_axes: bool) -> Repaired:
        """A panel code's mesh `is_in_water_axes`: z is up from still water."""
        lid_level = self.waterline
        if lid_level is None and is_in_water_axes:
            lid_level = 0.0
        mesh = in_hull_axes(mesh, unit, self.up)
        hull = repair(with_mirror_images(mesh, self.mirror or "", "remove hull.mirror"), lid_level)
        hull.notices.extend(opening_notices(hull, self.waterline))
        is_whole = hull.has_deck and not is_in_water_axes and not hull.holes
        if is_whole and "up" not in self.model_fields_set and seems_y_up(join(hull.floats)):
            hull.notices.append(
                "The shape suggests that y is up in this file, so that the hull now lies on its side. Set "
                'hull.up = "y" if so, or hull.up = "z" if it is right as it is.'
            )
        return hull

    @cached_property
    def _hull(self) -> Repaired:
        floats, level = self._repaired.floats, self._sea_level
        if level is None:
            level = self.waterline
        if level is None:
            level = sea_level_for(floats, None)
        hull = self._repaired.with_sea_at(level)
        notices = well_notices(hull.wells, with_wells_dry(floats, -np.inf)[1])
        for notice in notices:
            warn(f"{self.source_path.name}: {notice}")
        holes = hull.holes
        if self._is_standing:  # the bottom closes the holes that lie on it
            floor = min(mesh.vertices[:, 2].min() for mesh in floats) + hull.tolerance
            holes = [hole for hole in holes if hole[..., 2].max() > floor]
        return replace(hull, holes=holes, notices=hull.notices + notices)

    def held_at(self, waterline: float, *, is_standing: bool) -> Hull:
        _ = self._repaired  # so that the copy need not read the file again
        hull = self._with_sea_at(waterline)
        hull._is_held, hull._is_standing = True, is_standing
        return hull

    def displacing(self, volume: float) -> Hull:
        floats = self._repaired.floats
        if not self._repaired.has_deck or not with_wells_dry(floats, -np.inf)[1]:
            return self
        level = sea_level_for(floats, volume)
        if self.waterline is not None:
            level = max(level, self.waterline)
        return self._with_sea_at(level)

    def _with_sea_at(self, level: float) -> Self:
        """Copy the hull with its repairs, so that only its wells are found again."""
        hull = self.model_copy()
        vars(hull).pop("_hull", None)
        hull._sea_level = level
        return hull

    @property
    def openings(self) -> Floats:
        """The rim of each space that is open to the sky and dry, at the level where water first runs in."""
        return np.concatenate([super().openings, *(well.rim for well in self._hull.wells)])

    @property
    def notices(self) -> tuple[str, ...]:
        """What was repaired or set aside; each was also a warning when the mesh was first used."""
        return tuple(self._hull.notices)

    @property
    def facet_error(self) -> float:
        """The panels meet the facets differently on each mesh."""
        return 0.008

    @property
    def given_waterline(self) -> float | None:
        return self.waterline

    @property
    def has_topsides(self) -> bool:
        return self._hull.has_deck

    def floats(self) -> tuple[Mesh, ...]:
        return self._hull.floats

    def watertight_parts(self) -> tuple[tuple[Mesh, ...], ...]:
        if not self.watertight_pieces:
            return super().watertight_parts()
        pieces = {piece: as_solid(piece) for piece in in_order(self._hull.pieces)}
        parts = []
        for number, mesh in enumerate(self.floats(), 1):
            whole = as_solid(mesh)
            own = [piece for piece, solid in pieces.items() if (solid ^ whole).volume() > piece.volume / 2]
            for piece in own:
                whole -= pieces[piece]
            if whole.volume() > _IN_NO_PIECE * mesh.volume:
                raise InputError(
                    f"hull.watertight_pieces: {whole.volume():.3g} m³ of float {number} lie in none of its "
                    "pieces, as the air between plates does. Remove this key, and give hull.bulkheads."
                )
            parts.append(tuple(own))
        return tuple(parts)

    def check_compartments(self) -> None:
        super().check_compartments()
        if self.watertight_pieces:
            self.watertight_parts()

    def check_afloat(self, pose: Pose) -> None:
        is_held = self._is_held or pose == Pose(self.waterline or 0.0)
        check_dry(self._hull, pose, str(self.source_path), is_held=is_held)

    def panel_family(self, pose: Pose, wavelength: float) -> Callable[[int], Panels]:
        self.check_afloat(pose)
        return partial(panel_surface, self.floats(), pose, wavelength)

    def given_panels(self, pose: Pose) -> Panels:
        """The mesh's own wetted faces in water axes, cut at still water, with a lid and any symmetry."""
        self.check_afloat(pose)
        return panels_as_given(self._hull, pose)
