"""Names for the bodies and modes of other programs' results, which count them or name only their meshes."""

import re
from collections.abc import Sequence
from pathlib import Path, PureWindowsPath

from hydro.core.errors import InputError
from hydro.core.modes import MAX_BODIES, MAX_MODES, Modes, mode_name
from hydro.core.rigid_body import DOFS


def check_counts(path: Path, bodies: float, modes: float = 0) -> None:
    if not 1 <= bodies <= MAX_BODIES or bodies % 1:
        raise InputError(f"{path} is for {bodies:g} bodies; give the results of 1 to {MAX_BODIES}.")
    if modes > MAX_MODES:
        raise InputError(f"{path} has {modes:g} modes, and the limit is {MAX_MODES}; solve for fewer.")


def numbered_bodies(count: int) -> list[str]:
    """Name the bodies by their numbers. One hull has no name."""
    if count == 1:
        return [""]
    return [f"body{number}" for number in range(1, count + 1)]


def bodies_named_after(meshes: Sequence[str]) -> list[str]:
    """The names of the mesh files, if they tell the bodies apart."""
    names = [re.sub(r"[\W_]+", "_", PureWindowsPath(mesh.strip("'\"")).stem).strip("_") for mesh in meshes]
    are_distinct = len({name.lower() for name in names if name}) == len(names) > 1
    return names if are_distinct else numbered_bodies(len(names))


def rigid_modes(bodies: Sequence[str]) -> Modes:
    return Modes(tuple(mode_name(body, dof) for body in bodies for dof in DOFS))
