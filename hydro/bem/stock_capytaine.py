"""The one door to Capytaine: its import, its Green function and our panels as its body."""

import logging
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hydro.arrays import Floats
from hydro.geometry.mesh import Mesh
from hydro.geometry.panels import Panels


@contextmanager
def _root_logger_occupied() -> Iterator[None]:
    """Capytaine's import configures the root logger, unless that has a handler already."""
    placeholder = logging.NullHandler()
    logging.root.addHandler(placeholder)
    try:
        yield
    finally:
        logging.root.removeHandler(placeholder)


with _root_logger_occupied():
    import capytaine
    from capytaine.tools import prony_decomposition
    from capytaine.tools.cache_on_disk import cache_directory

__all__ = ["body_origin", "capytaine", "green_function", "seeded_fit", "stock_body"]


def body_origin(panels: Panels) -> Floats:
    """Where the origin of `stock_body` lies in water axes: Capytaine's symmetry planes pass through it."""
    return np.array([panels.mirror_x or 0.0, panels.mirror_y or 0.0, 0.0])


def stock_body(panels: Panels, reference_point: ArrayLike = (0, 0, 0), *, lid: bool = True) -> Any:
    """A `capytaine.FloatingBody` with six modes about `reference_point` (m, water axes).

    It keeps the symmetry planes, and its axes are the water axes moved to `body_origin(panels)`.
    """
    return capytaine.FloatingBody(
        _stock_mesh(panels.hull, panels),
        capytaine.rigid_body_dofs(rotation_center=np.asarray(reference_point) - body_origin(panels)),
        lid_mesh=_stock_mesh(panels.lid, panels) if lid and len(panels.lid) else None,
    )


def _stock_mesh(mesh: Mesh, panels: Panels) -> Any:
    faces = [face[:3] if face[2] == face[3] else face for face in mesh.faces.tolist()]
    stock = capytaine.Mesh(mesh.vertices - body_origin(panels), faces, auto_clean=False, auto_check=False)
    for plane, name in ((panels.mirror_y, "xOz"), (panels.mirror_x, "yOz")):
        if plane is not None:
            stock = capytaine.ReflectionSymmetricMesh(stock, plane=name)
    return stock


@cache
def green_function() -> Any:
    """Capytaine's default Green function. Its table reaches the disk whole, so workers cannot race."""
    folder = Path(cache_directory())
    if any(folder.glob("tabulation_float64_*.npz")):
        return capytaine.Delhommeau(tabulation_cache_dir=str(folder))
    with tempfile.TemporaryDirectory(dir=folder) as scratch:
        function = capytaine.Delhommeau(tabulation_cache_dir=scratch)
        for table in Path(scratch).iterdir():
            table.replace(folder / table.name)
    return function


@contextmanager
def seeded_fit() -> Iterator[None]:
    """Inside this block the random fit in the finite-depth Green function makes the same draws each time."""
    unseeded = prony_decomposition.RNG
    prony_decomposition.RNG = np.random.default_rng(0)
    try:
        yield
    finally:
        prony_decomposition.RNG = unseeded
