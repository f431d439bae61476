"""STEP models, which OpenCASCADE divides into triangles."""

import math
import re
import subprocess
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path

from hydro.core.errors import InputError, warn
from hydro.geometry.mesh import Mesh
from hydro.mesh_files.numbers import cut_short
from hydro.mesh_files.obj import read_obj

SUFFIXES = (".step", ".stp")
# OpenCASCADE gives a circle 4π over this angle as sides, here 128. Its area is then 0.04 % short.
_ANGLE = 4 * math.pi / 128
_CONVERT = f"""import sys, cascadio
sys.exit(cascadio.step_to_obj(*sys.argv[1:], 1.0, {_ANGLE}, tol_relative=True, use_colors=False))"""
_MILLIMETRE = 1e-3  # OpenCASCADE's own unit, to which it converts the file's


def read_step(data: bytes) -> Mesh:
    """The faces of every part, in metres and in its place in the assembly."""
    if b"ISO-10303-21" not in data[:1000]:
        raise InputError("it does not start with 'ISO-10303-21', as a STEP file does; export it again.")
    if b"END-ISO-10303-21" not in data:
        raise cut_short("its last line 'END-ISO-10303-21' is missing")
    if not find_spec("cascadio"):
        raise InputError(
            "a STEP file needs the extra pontoon-hydro[step]. Run `pip install '.[step]'` in the folder of "
            "hydro's source, or export the hull as STL."
        )
    with tempfile.TemporaryDirectory() as folder:
        model, faces = Path(folder, "model.step"), Path(folder, "faces.obj")
        model.write_bytes(data[data.index(b"ISO-10303-21") :])
        # In a process of its own, since OpenCASCADE prints its complaints and can crash on a bad model.
        run = subprocess.run(
            [sys.executable, "-P", "-c", _CONVERT, model, faces], capture_output=True, check=False
        )
        said = " ".join(
            re.sub(r"\x1b\[[\d;]*m|\*", "", (run.stdout + run.stderr).decode(errors="replace")).split()
        )
        if run.returncode or not faces.exists():
            raise InputError(
                f"OpenCASCADE finds no surfaces in it ({said[-150:] or 'no cause given'}); export the hull "
                "again, as a solid."
            )
        if said:
            warn(f"OpenCASCADE found faults in the STEP file ({said[:150]}); check that no part is missing.")
        mesh = read_obj(faces.read_bytes())
    return Mesh(mesh.vertices * _MILLIMETRE, mesh.faces)
