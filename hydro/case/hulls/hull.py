"""What every hull shape gives to the rest of the package."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, ClassVar, Self

import numpy as np
from pydantic import Field, SerializerFunctionWrapHandler, model_serializer, model_validator

from hydro.case.plates import Plates
from hydro.core.arrays import Floats
from hydro.core.errors import InputError
from hydro.core.table import Coordinate, Number, Table, TableError
from hydro.geometry.compartments import ON_A_CORNER, divided_by_planes
from hydro.geometry.elements import CurvedPanels
from hydro.geometry.facets import simplified
from hydro.geometry.mesh import Mesh
from hydro.geometry.panels import Panels
from hydro.geometry.plates import Plate
from hydro.geometry.pose import Pose

MAX_COMPARTMENTS = 12
MAX_CELLS = 1000  # between the bulkheads
# The keys that say how the hull floods. The water outside does not depend on them.
INNER_KEYS = {"compartments", "bulkheads", "watertight_pieces", "permeability"}


class Bulkheads(Table):
    """The table [hull.bulkheads]: watertight planes through the whole hull (m, hull axes).

    Attributes
    ----------
    x
        Of those across the hull.
    y
        Of those along the hull.
    z
        Of the level ones, such as a double bottom.
    """

    x: tuple[Coordinate, ...] = ()
    y: tuple[Coordinate, ...] = ()
    z: tuple[Coordinate, ...] = ()

    @model_validator(mode="after")
    def _check_count(self) -> Self:
        if (cells := (len(self.x) + 1) * (len(self.y) + 1) * (len(self.z) + 1)) > MAX_CELLS:
            raise TableError([("", f"they make {cells} cells, over the limit of {MAX_CELLS}; give fewer.")])
        return self


class Hull(Table, ABC):
    """A hull shape. Its fields are its dimensions, and the keys of the case file's [hull].

    Every shape also has `bulkheads`, and the `permeability`: the share of a compartment that water can fill.
    And it may carry `plates` without thickness.
    """

    type: str = ""
    bulkheads: Bulkheads | None = None
    permeability: Annotated[Number, Field(ge=0, le=1)] = 1.0
    plates: Plates = ()

    _hints = dict.fromkeys(
        ["compartments"], "divide this shape by planes, as in bulkheads = { x = [-1, 1], y = [0] }."
    )
    # What messages call a compartment, if the hull numbers them itself in `part_number`.
    part_name: ClassVar[str] = ""

    # The keys that widen and that lengthen the hull, where a remedy can try them.
    enlarging_keys: ClassVar[tuple[str, ...]] = ()

    @model_serializer(mode="wrap")
    def _without_empty_plates(self, dump: SerializerFunctionWrapHandler) -> dict[str, Any]:
        """Store a hull without plates as earlier releases did, so that their results stay valid."""
        keys: dict[str, Any] = dump(self)
        if not self.plates and "plates" not in self._redefined_keys():
            keys.pop("plates", None)
        return keys

    def plate_shapes(self) -> tuple[Plate, ...]:
        """Its plates without thickness, in hull axes."""
        if not self.plates or "plates" in self._redefined_keys():
            return ()
        return tuple(plate.shape() for plate in self.plates)

    @abstractmethod
    def floats(self) -> tuple[Mesh, ...]:
        """The surface of each watertight float in hull axes, fine enough for statics to 1e-4."""

    def panels(self, pose: Pose, resolution: int, wavelength: float) -> Panels:
        """The wetted panels, lid and gaps in water axes.

        Panel sides shrink as 1/`resolution` (2, 3, 4, 6, 8, ...) within one pattern, so that results
        can be extrapolated. The pattern suits waves down to `wavelength` (m, or inf).
        """
        return self.panel_family(pose, wavelength)(resolution)

    def displacing(self, volume: float) -> "Hull":
        """The hull as it is when it displaces `volume` (m³): the sea fills the wells that it can reach."""
        return self

    def held_at(self, waterline: float, *, is_standing: bool) -> "Hull":
        """The hull with still water at that z (m). One that stands on the bottom may be open there."""
        return self

    def coarse_floats(self, facet_deg: float) -> tuple[Mesh, ...]:
        """The same floats with fewer facets, each of which spans about `facet_deg` of a curve."""
        return tuple(simplified(mesh, facet_deg) for mesh in self.floats())

    def skins(self) -> tuple[Mesh, ...]:
        """The closed surfaces that its plates cover, without any bulkhead."""
        return self.floats()

    def watertight_parts(self) -> tuple[tuple[Mesh, ...], ...]:
        """For each float, the parts that it has without the `bulkheads`."""
        return tuple((mesh,) for mesh in self.floats())

    def part_number(self, part: Mesh) -> int | None:
        """The number of one of the `watertight_parts`, counted over the whole hull."""
        return None

    def compartment_surfaces(self) -> tuple[tuple[Mesh, ...], ...]:
        """For each float, the surfaces of the parts that flood by themselves."""
        if not isinstance(self.bulkheads, Bulkheads):
            return self.watertight_parts()
        planes = self.bulkheads.x, self.bulkheads.y, self.bulkheads.z
        surfaces = []
        for parts in self.watertight_parts():
            surfaces.append(tuple(cell for part in parts for cell in divided_by_planes(part, planes)))
        return tuple(surfaces)

    def check_compartments(self) -> None:
        """Refuse a bulkhead that divides nothing, as one in millimetres does."""
        if not isinstance(self.bulkheads, Bulkheads):
            return
        low, high = np.array([mesh.bounds for mesh in self.floats()]).transpose(1, 2, 0)
        margin = ON_A_CORNER * (high - low).max(axis=0)
        for axis, key in enumerate("xyz"):
            for place in getattr(self.bulkheads, key):
                if not ((low[axis] + margin < place) & (place < high[axis] - margin)).any():
                    raise InputError(
                        f"hull.bulkheads.{key}: the plane at {place:g} m goes through no float. The hull "
                        f"reaches from {low[axis].min():.4g} to {high[axis].max():.4g} m in {key}. Give "
                        "the plane in metres and in hull axes, or remove it."
                    )

    def wetted_keys(self) -> dict[str, Any]:
        """The keys that the water's forces depend on. A mesh file may move, and bulkheads stay dry."""
        left_out = INNER_KEYS - self._redefined_keys()
        if self.source_path:
            left_out.add("path")
        return self.model_dump(exclude=left_out)

    @property
    def floodable_share(self) -> float:
        """The share of a compartment's volume that water can fill."""
        return 1.0 if "permeability" in self._redefined_keys() else self.permeability

    def _redefined_keys(self) -> set[str]:
        """A user's own shape may have a dimension with such a name. That keeps its own meaning."""
        keys = set()
        for key in ("bulkheads", "permeability", "plates"):
            own, base = type(self).model_fields[key], Hull.model_fields[key]
            if (own.annotation, own.metadata) != (base.annotation, base.metadata):
                keys.add(key)
        return keys

    def check_afloat(self, pose: Pose) -> None:
        """Refuse a floating position at which the hull is not sound."""

    @abstractmethod
    def panel_family(self, pose: Pose, wavelength: float) -> Callable[[int], Panels]:
        """`panels` as a function of the resolution; the pattern is laid once for them all."""

    def curved_panels(self, pose: Pose, wavelength: float) -> CurvedPanels | None:
        """The wetted surface as curved elements in water axes, or None to fit them to the `floats`."""
        return None

    @property
    def given_waterline(self) -> float | None:
        """The z of still water in hull axes, if the hull states it."""
        return None

    @property
    def has_topsides(self) -> bool:
        """Whether the floats go on above the waterline. If not, only the initial stability is known."""
        return True

    @property
    def has_volume(self) -> bool:
        """Whether the hull displaces any water. Plates alone do not."""
        return True

    @property
    def openings(self) -> Floats:
        """Points (n, 3) in hull axes (m) where water can flood in, such as the rim of an open boat."""
        return np.empty((0, 3))

    @property
    def deck_edge(self) -> Floats:
        """Points (n, 3) in hull axes (m) along a deck edge that is not level. Without any, the tops count."""
        return np.empty((0, 3))

    @property
    def ledges(self) -> Floats:
        """Points (n, 3) in hull axes (m) on the lower tops of a float, as of a deck that carries a mast."""
        return np.empty((0, 3))

    @property
    def facet_error(self) -> float:
        """The error that facets leave in coefficients, as a share of their value over the resolution."""
        return 0.0

    @property
    def has_knots(self) -> bool:
        """Whether the surface is faired through a table, so that many knots lie inside each element."""
        return False

    @property
    def source_path(self) -> Path | None:
        """The mesh file that the hull is read from; None for a generated one, whose surface is exact."""
        return None

    @property
    def content_hash(self) -> str:
        """A digest of that file, which tells whether stored results are still this hull's."""
        return ""

    @property
    def notices(self) -> tuple[str, ...]:
        """What was repaired or set aside in that file."""
        return ()

    def given_panels(self, pose: Pose) -> Panels | None:
        """The hull's own wetted faces in water axes, if it comes with any."""
        return None
