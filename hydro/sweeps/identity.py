"""Keys that change whenever a stored result would, and not otherwise."""

import ast
import hashlib
import inspect
import json
import threading
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

import numpy as np

import hydro
from hydro.case.case import Case, only_hull
from hydro.case.hulls.hull import INNER_KEYS, Hull
from hydro.core.plain import to_plain

_PRESENTATION = ("papers", "checks", "figures", "report", "api", "plot.py", "cli")
_LIBRARIES = ("numpy", "scipy", "numba", "capytaine", "shapely", "meshio", "manifold3d", "cascadio", "xarray")
# Whatever is not named here counts, so that a new table of the case cannot be overlooked.
_NOT_STATIC = {"name", "hull", "waves", "solver", "motions", "simulation", "report"}
_POSE_DECIMALS = 7  # metres and radians: above the noise of the equilibrium, far below any error bar

# Python 3.11.7 raises a SystemError if two threads parse source at once.
_parsing = threading.Lock()


def statics_key(case: Case, file_digest: str) -> str:
    tables = case.model_dump(exclude=_NOT_STATIC)
    tables["motions"] = case.motions.model_dump(include={"mooring", "held"})  # these act at rest too
    return _key(case, file_digest, tables | only_hull(case, "a sweep").model_dump(include=INNER_KEYS))


def solve_key(case: Case, file_digest: str, pose: list[float]) -> str:
    """The loading counts only through the floating position, so designs that float alike share a key."""
    tables = case.model_dump(include={"water", "sump", "waves", "solver"})
    return _key(case, file_digest, tables | {"pose": np.round(pose, _POSE_DECIMALS) + 0.0})


@cache
def source_digest() -> str:
    """A digest of the source that computes. It is quick, and tells whether a worker has the same."""
    return _digest(_sources())


@cache
def code_digest() -> str:
    """A digest of that source without its words. A version number would miss a changed checkout."""
    return _digest({name: without_words(source) for name, source in _sources().items()})


@cache
def _sources() -> dict[str, str]:
    root = Path(hydro.__file__).parent
    names = sorted(path.relative_to(root).as_posix() for path in root.rglob("*.py"))
    computing = [name for name in names if name.split("/")[0] not in _PRESENTATION]
    return {name: (root / name).read_text(encoding="utf-8") for name in computing}


def without_words(source: str) -> str:
    """The syntax tree without its docstrings and the texts of its errors and warnings."""
    tree = ast.parse(source)
    for node in ast.walk(tree):
        if isinstance(node, ast.Expr) and _is_text(node.value):
            node.value = ast.Constant("")
        elif isinstance(node, ast.Call) and getattr(node.func, "id", "").endswith(("warn", "Error")):
            node.args = [argument for argument in node.args if not _is_text(argument)]
    return ast.dump(tree, annotate_fields=False)


def _is_text(node: ast.expr) -> bool:
    return isinstance(node, ast.JoinedStr) or (isinstance(node, ast.Constant) and isinstance(node.value, str))


def _key(case: Case, file_digest: str, tables: dict[str, Any]) -> str:
    hull = only_hull(case, "a sweep")
    with _parsing:
        code, shape = code_digest(), _shape_identity(hull)
    return _digest([code, _library_versions(), shape, hull.wetted_keys(), file_digest, tables])


def _shape_identity(hull: Hull) -> list[str]:
    """A user's own class can change while its name and fields stay, so its source and surface count."""
    shape = type(hull)
    identity = [shape.__qualname__]
    if shape.__module__.startswith("hydro."):
        return identity
    for ancestor in shape.__mro__[: shape.__mro__.index(Hull)]:
        with suppress(OSError, TypeError):  # a class typed at a prompt has no source
            identity.append(inspect.getsource(ancestor))
    return identity + [hashlib.sha256(mesh.corners.tobytes()).hexdigest() for mesh in hull.floats()]


@cache
def _library_versions() -> list[str]:
    return [library.version for name in _LIBRARIES for library in metadata.distributions(name=name)]


def _digest(value: Any) -> str:
    text = json.dumps(to_plain(value), sort_keys=True, default=str)
    return hashlib.sha256(text.encode()).hexdigest()[:32]
