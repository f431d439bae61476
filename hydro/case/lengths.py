"""Lengths of a case that are out of all proportion to its hull, as those in millimetres are."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from hydro.case.case import Case
from hydro.core.errors import InputError
from hydro.core.table import Point
from hydro.geometry.mesh import Mesh

# In sizes of the hull. A light mast may be far taller than its buoy, but most of the mass cannot be there.
_WHOLE_MASS, _ANYTHING = 5.0, 12.0
_POINTS = ("center_of_gravity", "position", "positions", "point", "deck_edge", "head")
_LENGTHS = (
    "radii_of_gyration",
    "size",
    "radius",
    "length",
    "height",
    "min_freeboard",
    "min_float_freeboard",
    "post",
)


def check_lengths(case: Case, floats: Sequence[Mesh], tied: Mapping[str, Point]) -> None:
    """Refuse a point or a length that is far too large for the hull.

    tied: the points of the lines and the forces on this hull, by their keys.
    """
    vertices = np.concatenate([mesh.vertices for mesh in floats])
    middle, sides = (vertices.min(axis=0) + vertices.max(axis=0)) / 2, np.ptp(vertices, axis=0)
    if case.loading and case.loading.totals().mass > case.water.density * sides.prod():
        return  # the hull is what is too small, and the statics say so
    size = float(np.linalg.norm(sides))
    tables = case.model_dump(include={"loading", "support", "stability", "motions"}, exclude_none=True)
    for path, value in [*_leaves("", tables), *tied.items()]:
        key = path.rpartition(".")[2]
        if key not in _POINTS + _LENGTHS or path.startswith("motions.rockfall"):  # that is in the basin
            continue
        if key in _POINTS:
            value = np.asarray(value) - middle
        reach = np.abs(np.asarray(value)).max()
        limit = _WHOLE_MASS if path == f"loading.{key}" else _ANYTHING
        if reach > size * limit:
            raise InputError(
                f"{path}: reaches {reach:.4g} m, but the hull is only {size:.3g} m across. It looks like "
                "millimetres or centimetres; give it in metres, in hull axes."
            )


def _leaves(path: str, value: object) -> Iterator[tuple[str, object]]:
    """Yield each plain value inside nested tables, with its dotted key."""
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from _leaves(f"{path}.{key}".lstrip("."), inner)
    elif isinstance(value, tuple) and value and isinstance(value[0], dict):
        for number, inner in enumerate(value, 1):
            yield from _leaves(f"{path}[{number}]", inner)
    else:
        yield path, value
