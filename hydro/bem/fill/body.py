"""The user's Capytaine bodies as one body that lies between the bottom and the surface."""

import copy
from typing import Any

import numpy as np

from hydro.bem.stock_capytaine import QuickMesh, capytaine
from hydro.core.arrays import Floats
from hydro.core.errors import InputError, warn
from hydro.geometry.clipping import GRAZING
from hydro.geometry.panels import ON_BOTTOM
from hydro.mesh_files.objects import capytaine_faces

_ON_SURFACE = 1e-8  # m, as Capytaine has it
_ABOVE_FOOT = 1e-6  # of the depth; Capytaine's cut would keep the faces that lie in its plane
_GIVEN_MATRICES = ("inertia_matrix", "hydrostatic_stiffness")


def as_one_body(bodies: Any) -> Any:
    if not isinstance(bodies, list | tuple):
        return bodies
    names = [part.name for body in bodies for part in body.bodies]
    if len(set(names)) < len(names):
        raise InputError(f"body: the bodies are named {', '.join(names)}; give each a name of its own.")
    return bodies[0] if len(bodies) == 1 else capytaine.Multibody(list(bodies))


def wetted_body(body: Any, depths: Floats) -> Any:
    """The body without its lid, and cut by Capytaine, so that the panels are those that it would solve."""
    parts = [_wetted(part, depths) for part in body.bodies]
    if not isinstance(body, capytaine.Multibody):
        return _quick(parts[0])
    if any(part is not uncut for part, uncut in zip(parts, body.bodies, strict=True)):
        original, body = body, capytaine.Multibody(parts, name=body.name)
        vars(body).update(
            {name: getattr(original, name) for name in _GIVEN_MATRICES if hasattr(original, name)}
        )
    whole = _quick(body)
    whole.bodies, whole.as_FloatingBody = [_quick(part) for part in parts], _quick(body.as_FloatingBody)
    return whole


def _wetted(body: Any, depths: Floats) -> Any:
    heights, depth = capytaine_faces(body.mesh).corners[..., 2], float(depths.min())
    if not heights.size or heights.min() >= 0 or heights.max() <= -depth:
        raise InputError(
            f"body: {body.name} has no panel in the water; still water is at z = 0, and z is up."
        )
    low, high, bottom = heights.min(), heights.max(), -(1 - ON_BOTTOM) * depth
    if low < bottom and len(depths) > 1:
        raise InputError(
            f"test_matrix: {body.name} stands on the bottom at a water_depth of {depth:g} m, so its wetted "
            "surface is different at the other depths; solve each depth in a call of its own."
        )
    if high > -GRAZING * low:
        warn(f"The mesh of {body.name} reaches above the water, and is cut at z = 0.")
    if low < -(1 + ON_BOTTOM) * depth:
        warn(f"The mesh of {body.name} reaches below the bottom, and is cut at z = {-depth:g} m.")
    if low < -depth - _ON_SURFACE or (heights.max(axis=1) < bottom).any():
        floor = heights[heights < bottom].max() if low > -(1 + ON_BOTTOM) * depth else -depth
        return body.immersed_part(water_depth=(1 - _ABOVE_FOOT) * min(depth, -floor))
    return body.immersed_part() if high > _ON_SURFACE else body


def _quick(body: Any) -> Any:
    """A copy for Capytaine's problems and hydrostatics, which would take longer than our solve."""
    quick, faces = copy.copy(body), capytaine_faces(body.mesh)
    if (is_sliver := faces.areas <= 1e-14 * faces.areas.sum()).any():
        raise InputError(f"body: face {is_sliver.argmax()} of {body.name} has no area; remove it.")
    quick.mesh = quick.mesh_including_lid = QuickMesh(faces, _quadrature(body.mesh))
    quick.lid_mesh, quick.hull_mask = None, np.full(len(faces), True)
    quick.immersed_part = lambda *_, **__: quick
    return quick


def _quadrature(mesh: Any) -> Any:
    """The mesh's rule, which counts in Capytaine's hydrostatics. A symmetric mesh has it on its part."""
    part = getattr(mesh, "half", getattr(mesh, "wedge", None))
    return mesh.quadrature_method if part is None else _quadrature(part)
