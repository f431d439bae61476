"""A hull from a mesh of Capytaine or meshio."""

from pathlib import Path
from typing import Annotated, Any

from pydantic import PlainSerializer, PlainValidator, model_validator

from hydro.case.hulls.faceted import FacetedHull
from hydro.core.errors import InputError
from hydro.geometry.pose import Pose
from hydro.mesh_files.objects import MeshCopy, copied, library_of
from hydro.mesh_files.repair import Repaired


class MeshObject(FacetedHull):
    """The hull "mesh" with the key `mesh` in place of `path`. The other keys are those of `MeshFile`.

    Attributes
    ----------
    mesh
        It is copied, and stored results keep only its digest. For Capytaine's, `waterline` is 0 by default.
    """

    mesh: Annotated[MeshCopy, PlainValidator(copied), PlainSerializer(lambda mesh: mesh.digest)]

    @model_validator(mode="before")
    @classmethod
    def _with_capytaines_waterline(cls, values: Any) -> Any:
        if isinstance(values, dict) and library_of(values.get("mesh")) == "Capytaine":
            return {"waterline": 0.0} | values
        return values

    @property
    def content_hash(self) -> str:
        return self.mesh.digest

    @property
    def source_path(self) -> Path:
        """This is only a name. The statics tell a mesh from a generated hull by it."""
        return Path(f"the {self.mesh.library} mesh")

    def _load(self) -> Repaired:
        try:
            return self._repair(self.mesh.faces, self.unit, is_in_water_axes=self.mesh.library == "Capytaine")
        except InputError as error:
            raise InputError(f"hull.mesh: {error}") from None

    def check_afloat(self, pose: Pose) -> None:
        try:
            super().check_afloat(pose)
        except InputError as error:
            raise InputError(str(error).replace("hull.path:", "hull.mesh:")) from None
