"""Plates without any hull."""

from collections.abc import Callable
from typing import Literal, Self

from pydantic import model_validator

from hydro.case.hulls.hull import Hull
from hydro.core.errors import InputError
from hydro.core.table import TableError
from hydro.geometry.elements import CurvedPanels, Elements
from hydro.geometry.mesh import Mesh
from hydro.geometry.panels import Panels
from hydro.geometry.pose import Pose


class PlatesAlone(Hull):
    """Only the `plates`. They do not float, so a support or a joint must hold them.

    The statics need closed surfaces. They are given slabs whose thickness is a millionth of their size.
    """

    type: Literal["plates"] = "plates"

    @model_validator(mode="after")
    def _check_plates(self) -> Self:
        if not self.plates:
            raise TableError([("plates", "is missing; give one plate or more.")])
        if self.bulkheads is not None:
            raise TableError([("bulkheads", "plates have no inside to divide; remove this key.")])
        return self

    @property
    def has_volume(self) -> bool:
        return False

    def floats(self) -> tuple[Mesh, ...]:
        return tuple(plate.slab() for plate in self.plate_shapes())

    def coarse_floats(self, facet_deg: float) -> tuple[Mesh, ...]:
        return self.floats()

    def panel_family(self, pose: Pose, wavelength: float) -> Callable[[int], Panels]:
        raise InputError("hull.plates: plates have no flat panels. Only curved elements can solve them.")

    def curved_panels(self, pose: Pose, wavelength: float) -> CurvedPanels:
        return CurvedPanels(Elements())


SHAPE = PlatesAlone
