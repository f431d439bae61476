"""A hull from a table of offsets."""

import hashlib
import math
import os
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Annotated, Any, ClassVar, Literal, Self

import numpy as np
from pydantic import Field, computed_field, field_validator, model_validator

from hydro.case.hulls.lofted import CLEAR_GAP, LoftedHull
from hydro.case.offsets.sheet import MAX_MEGABYTES
from hydro.case.offsets.stations import read_stations
from hydro.core.arrays import Floats
from hydro.core.errors import InputError, warn
from hydro.core.files import check_readable
from hydro.core.table import Coordinate, Count, Length, NonNegative, TableError
from hydro.core.units import LENGTH
from hydro.geometry.lofts.faceting import faceted_within
from hydro.geometry.lofts.loft import Loft
from hydro.geometry.mesh import Mesh
from hydro.geometry.offsets import FairedHull, faired
from hydro.mesh_files.axes import Unit

_FACET_DEG = 6.0  # as on a tube of the hull's thickness; the facets keep the volume to 1e-4
_WORKBOOKS = (".xls", ".xlsx", ".xlsm", ".ods", ".numbers")


class Offsets(LoftedHull):
    """The hull "offsets": a smooth hull through a table of half-breadths, which is read when first needed.

    Attributes
    ----------
    path
        A CSV file. Its x and z are hull axes.
    unit
        Of the numbers whose heading names no unit.
    station_spacing, waterline_spacing
        For a table that only numbers its stations or waterlines (m).
    chines
        The z of each waterline that is a chine (m). By default they are found from the table.
    knuckles
        The x of each station at which the lines along the hull have a corner (m). By default they are found.
    count
        Equal hulls side by side: 2 for a catamaran.
    span
        Between the centre planes of the outermost hulls (m).
    """

    type: Literal["offsets"] = "offsets"
    _unites_lofts = False
    path: str
    unit: Unit | None = None
    station_spacing: Length | None = None
    waterline_spacing: Length | None = None
    chines: tuple[Coordinate, ...] | None = None
    knuckles: tuple[Coordinate, ...] | None = None
    count: Annotated[Count, Field(le=10)] = 1
    span: Annotated[NonNegative, Field(le=1e4)] = 0.0

    _roughness: ClassVar[float] = 2e-5

    @model_validator(mode="before")
    @classmethod
    def _without_stored_digest(cls, values: dict[str, Any]) -> dict[str, Any]:
        return {key: value for key, value in values.items() if key != "sha256"}

    @field_validator("path", mode="before")
    @classmethod
    def _check_path(cls, path: Any) -> Any:
        if not isinstance(path, str | os.PathLike):
            return path
        if Path(path).suffix.lower() in _WORKBOOKS:
            raise InputError(f"{Path(path).name!r} is a workbook; save the sheet with the offsets as CSV.")
        return str(Path(path).absolute())

    @model_validator(mode="after")
    def _check_span(self) -> Self:
        if self.count > 1 and not self.span:
            raise TableError(
                [("span", "is missing or 0; give the distance between the outermost hulls' centres.")]
            )
        if self.count == 1 and self.span:
            raise TableError([("count", "is missing or 1, but there is a span; give 2 for a catamaran.")])
        return self

    @computed_field  # type: ignore[prop-decorator]
    @cached_property
    def sha256(self) -> str:
        """The digest of the file.

        It is stored with the case, and tells whether results are still this hull's.
        """
        try:
            with check_readable(self.path, MAX_MEGABYTES).open("rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest()
        except InputError as error:
            raise InputError(f"hull.path: {error}") from None

    @property
    def content_hash(self) -> str:
        return self.sha256

    @property
    def source_path(self) -> Path:
        return Path(self.path)

    @property
    def notices(self) -> tuple[str, ...]:
        return self._faired.notices

    @property
    def has_knots(self) -> bool:
        return True

    @property
    def deck_edge(self) -> Floats:
        edge = self._faired.deck_edge
        return np.concatenate([edge * [1, side, 1] + [0, y, 0] for y in self._centres for side in (-1, 1)])

    def lofts(self) -> list[Loft]:
        loft = self._faired.loft

        def moved(y: float) -> Loft:
            return replace(loft, surface=lambda u, v: loft.surface(u, v) + np.array([0, y, 0]))

        return [moved(y) for y in self._centres]

    def floats(self) -> tuple[Mesh, ...]:
        return self._floats

    def coarse_floats(self, facet_deg: float) -> tuple[Mesh, ...]:
        sagitta = self._faired.thickness / 2 * (1 - math.cos(math.radians(facet_deg) / 2))
        mesh = faceted_within(self._faired.loft, sagitta)
        return tuple(mesh.moved(np.eye(3), np.array([0, y, 0])) for y in self._centres)

    @cached_property
    def _floats(self) -> tuple[Mesh, ...]:
        return self.coarse_floats(_FACET_DEG)

    @property
    def _centres(self) -> Floats:
        return np.linspace(-self.span / 2, self.span / 2, self.count)

    @cached_property
    def _faired(self) -> FairedHull:
        _ = self.sha256  # now, or it could be that of a later file than the surface
        unit = LENGTH.factor(self.unit) if self.unit else None
        try:
            stations, notices = read_stations(
                self.source_path, unit, self.station_spacing, self.waterline_spacing
            )
            hull = faired(stations, self.chines, self.knuckles)
        except InputError as error:
            if str(error).startswith("hull."):
                raise
            if str(error).startswith(self.path):
                raise InputError(f"hull.path: {error}") from None
            raise InputError(f"hull.path: {self.path}: {error}") from None
        touching = (self.count - 1) * 2 * max(station.points[:, 1].max() for station in stations)
        if self.count > 1 and self.span <= touching * CLEAR_GAP:
            raise InputError(
                f"hull.span: is {self.span:g} m, so the {self.count} hulls overlap or touch; set the "
                f"centres of the outermost ones more than {touching:.4g} m apart."
            )
        hull = replace(hull, notices=(*notices, *hull.notices))
        for notice in hull.notices:
            warn(f"{self.source_path.name}: {notice}")
        return hull


SHAPE = Offsets
