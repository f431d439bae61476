"""STEP models, which OpenCASCADE divides into triangles."""

import math
import tempfile
from pathlib import Path

from hydro.core.errors import InputError
from hydro.geometry.mesh import Mesh
from hydro.mesh_files.numbers import cut_short
from hydro.mesh_files.obj import read_obj

SUFFIXES = (".step", ".stp")
# OpenCASCADE gives a circle 4π over this angle as sides, here 128. Its area is then 0.04 % short.
_ANGLE = 4 * math.pi / 128
_MILLIMETRE = 1e-3  # OpenCASCADE's own unit, to which it converts the file's


def read_step(data: bytes) -> Mesh:
    """The faces of every part, in metres and in its place in the assembly."""
    if b"ISO-10303-21" not in data[:1000]:
        raise InputError("it does not start with 'ISO-10303-21', as a STEP file does; export it again.")
    if b"END-ISO-10303-21" not in data:
        raise cut_short("its last line 'END-ISO-10303-21' is missing")
    try:
        import cascadio
    except ImportError:
        raise InputError(
            "a STEP file needs the extra 'step'; install it with `pip install 'pontoon-hydro[step]'`, or "
            "export the hull as STL."
        ) from None
    with tempfile.TemporaryDirectory() as folder:
        model, faces = Path(folder, "model.step"), Path(folder, "faces.obj")
        model.write_bytes(data[data.index(b"ISO-10303-21") :])
        status = cascadio.step_to_obj(
            str(model), str(faces), 1.0, _ANGLE, tol_relative=True, use_parallel=False, use_colors=False
        )
        if status or not faces.exists():
            raise InputError(
                "OpenCASCADE finds no surfaces in it; export the hull as a solid, not as curves."
            )
        mesh = read_obj(faces.read_bytes())
    return Mesh(mesh.vertices * _MILLIMETRE, mesh.faces)
