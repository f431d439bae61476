"""Refusing floats that share space, whose volume would count twice."""

from collections.abc import Sequence
from itertools import combinations
from typing import Any

import numpy as np

from hydro.core.errors import InputError
from hydro.geometry.mesh import Mesh

# Floats closer than this fraction of the smaller one's thickness are taken to touch.
_TOUCHING = 1e-4


def check_apart(floats: Sequence[Mesh]) -> None:
    """Refuse closed, welded surfaces of which any two overlap or touch."""
    bounds = np.array([[mesh.vertices.min(axis=0), mesh.vertices.max(axis=0)] for mesh in floats])
    for i, j in combinations(range(len(floats)), 2):
        low, high = bounds[[i, j]].transpose(1, 0, 2)
        least = _TOUCHING * (high - low).min()
        may_meet = (low.max(axis=0) - high.min(axis=0) < least).all()
        if may_meet and _solid(floats[i]).min_gap(_solid(floats[j]), 2 * least) < least:
            raise InputError(f"floats {i + 1} and {j + 1} overlap or touch; move them apart.")


def _solid(mesh: Mesh) -> Any:
    import manifold3d

    faces = mesh.faces.astype(np.uint64)
    triangles = np.concatenate([faces[:, :3], faces[faces[:, 2] != faces[:, 3]][:, [0, 2, 3]]])
    return manifold3d.Manifold(manifold3d.Mesh64(np.array(mesh.vertices), np.ascontiguousarray(triangles)))
