"""From what a case gives as its hull to the shape's class.

A module of this folder that defines `SHAPE` is a shape, and the module's name is its `hull.type`.
"""

import pkgutil
from importlib import import_module
from typing import Annotated, Any

from pydantic import BeforeValidator, SerializeAsAny

from hydro.case import hulls
from hydro.case.hulls.hull import Hull
from hydro.core.table import unknown_type
from hydro.mesh_files.foreign import is_mesh_object

_MODULES = [module.name for module in pkgutil.iter_modules(hulls.__path__)]


def shape_named(name: object) -> type[Hull] | None:
    """Import only that shape, because the libraries of the others take long to load."""
    if not isinstance(name, str) or name not in _MODULES:
        return None
    return getattr(import_module(f"{hulls.__name__}.{name}"), "SHAPE", None)


def all_shapes() -> dict[str, type[Hull]]:
    return {name: shape for name in _MODULES if (shape := shape_named(name))}


def _built(value: Any) -> Any:
    if is_mesh_object(value):
        value = {"mesh": value}
    if not isinstance(value, dict):
        return value
    if "mesh" in value and "path" not in value and value.get("type", "mesh") == "mesh":
        from hydro.case.hulls.mesh_object import MeshObject

        return MeshObject(**value)
    kind = value.get("type")
    if kind == "mesh" and str(value.get("path")).lower().endswith(".gdf"):
        from hydro.case.hulls.gdf import GdfFile

        return GdfFile(**value)
    shape = shape_named(kind)
    if shape is None:
        raise unknown_type(kind, all_shapes())
    return shape(**value)


AnyHull = Annotated[SerializeAsAny[Hull], BeforeValidator(_built)]
