"""What the tables do not state, from WAMIT's own inputs and listings beside them."""

import math
import re
from pathlib import Path, PureWindowsPath
from typing import Any

import numpy as np

from hydro.core.errors import InputError, warn
from hydro.core.files import decode_leniently
from hydro.core.rigid_body import DOFS, turn_about_z
from hydro.core.table import TableError
from hydro.exchange.naming import bodies_named_after, check_counts, numbered_bodies
from hydro.exchange.rows import leading_numbers, with_plain_signs
from hydro.exchange.wamit.first_column import FirstColumn
from hydro.exchange.wamit.parameters import Parameters, beside

_HEAD_BYTES = 2_000_000  # a listing gives its parameters first, after one line for each period
_NUMBER = r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)"
_Values = dict[str, Any]
_HAMS_COLUMNS: tuple[FirstColumn, ...] = ("deep_wavenumber", "wavenumber", "omega", "period", "wavelength")


def run_parameters(table: Path, highest_mode: int) -> Parameters:
    """Read what the run's own files state.

    For six modes that is the listing (`.out`), or else the mesh (`.gdf`). More modes need more files.
    """
    listing, mesh = beside(table, ".out"), beside(table, ".gdf")
    values, bodies = _scales(listing), _origins(listing)
    if highest_mode > len(DOFS):
        depth, meshes, planned = _from_control_file(beside(table, ".pot"))
        values = {"depth": depth} | (values or _scales(beside(table, ".mmx")))
        if meshes:
            mesh = beside(table.with_name(PureWindowsPath(meshes[0].strip("'\"")).stem + ".gdf"), ".gdf")
        bodies = _with_modes(table, bodies or planned, highest_mode)
        names = numbered_bodies(len(bodies))
        if len(meshes) == len(bodies):
            names = bodies_named_after(meshes)
        statics: list[_Values] = [{}] * len(bodies)
        if values.get("length_scale") == 1:  # only then is it certain that volumes and centres are in metres
            statics = _hydrostatics(table, bodies)
        values["bodies"] = [
            {"name": name} | body | own for name, body, own in zip(names, bodies, statics, strict=True)
        ]
    else:
        bodies = bodies[:1]
        values["reference_point"] = bodies[0]["reference_point"] if bodies else None
    if len(bodies) == 1 and (turn := bodies[0].get("heading_deg")):
        raise InputError(f"{table}: the body's axes are turned by {turn:g}°; solve again with XBODY(4) = 0.")
    if "length_scale" not in values:
        values |= _from_mesh(mesh)
    try:
        return Parameters(**values)
    except TableError as error:
        raise InputError(f"{table}: in the .out, .pot, .mmx or .gdf file of this run, {error}") from None


def hams_first_column(table: Path) -> FirstColumn | None:
    """What HAMS was told to write, if the table still lies in the run's Output/Wamit_format."""
    folder = table.absolute().parent
    control = folder.parent.parent / "Input" / "ControlFile.in"
    if folder.name.lower() != "wamit_format" or not control.is_file():
        return None
    stated = re.search(r"(?im)^\s*Output_frequency_type\s+([1-5])\b", _head(control))
    return _HAMS_COLUMNS[int(stated[1]) - 1] if stated else None


def _scales(path: Path | None) -> _Values:
    text = _listing(path)
    labels = {"length_scale": "length scale:", "gravity": "gravity:", "density": "water density:"}
    values = {name: _after(label, text) for name, label in labels.items()}
    values["depth"] = _after("water depth:", text)
    if re.search(r"water depth:\s*infinite", text):
        values["depth"] = math.inf
    stated = {name: value for name, value in values.items() if value is not None}
    return stated if "length_scale" in stated else {}


def _origins(listing: Path | None) -> list[_Values]:
    axes = r"\s*".join(rf"{axis}body\s*={_NUMBER}" for axis in "xyz")
    origins = re.findall(rf"{axes}(?:\s*phibody\s*={_NUMBER})?", _listing(listing))
    return [_placed([float(value or 0) for value in xbody]) for xbody in origins]


def _placed(xbody: list[float]) -> _Values:
    return {"reference_point": xbody[:3], "heading_deg": xbody[3]}


def _from_control_file(path: Path | None) -> tuple[float | None, list[str], list[_Values]]:
    """Read the depth, the meshes and the origins. After NBODY come a mesh, XBODY and MODE for each body."""
    lines = [line.strip() for line in _head(path).split("\n")[1:] if line.strip()]
    lines = [line for line in lines if not re.match(r"\w+\s*=", line)]  # an option, such as NPERGROUP
    rows = list(map(leading_numbers, lines))
    # A mesh's name is a line without numbers between two lines with numbers.
    starts = [at for at in range(1, len(rows) - 1) if rows[at - 1] and not rows[at] and rows[at + 1]]
    if not starts:
        return None, [], []  # the older form names no mesh
    if rows[starts[0] - 1][0] != len(starts) or any(len(rows[at + 1]) < 4 for at in starts):
        raise InputError(
            f"{path} does not give NBODY, and then a mesh and the four numbers of XBODY for each body; "
            "copy it again, or remove it."
        )
    # Older versions may have options before the depth. It is the line before IRAD and IDIFF.
    depth = None
    if rows[0] and len(rows[1]) == 2:
        depth = rows[0][0] if rows[0][0] > 0 else math.inf
    return depth, [lines[at].split()[0] for at in starts], [_placed(rows[at + 1]) for at in starts]


def _with_modes(table: Path, bodies: list[_Values], highest_mode: int) -> list[_Values]:
    """The tables number the modes body by body, each with its NEWMDS after its six."""
    lines = re.findall(
        r"(?im)^\s*NEWMDS\s*(?:\(\s*(\d{1,9})\s*\))?\s*=\s*(\d{1,9})", _head(beside(table, ".cfg"))
    )
    further = {int(body or 1): int(count) for body, count in lines}
    if not bodies:
        count, rest = divmod(highest_mode - sum(further.values()), len(DOFS))
        if rest or count < 1:
            count = 1
        bodies = [{}] * count
        taken = f"{len(bodies)} bodies along the water axes" if len(bodies) > 1 else "one body"
        warn(
            f"{table} has {highest_mode} modes, which are taken to be those of {taken}. Put the .pot or "
            ".out file of the run beside it, with the same name, so that NBODY and XBODY can be read."
        )
    check_counts(table, len(bodies), len(DOFS) * len(bodies) + sum(further.values()))
    if len(bodies) == 1 and not any(further.values()):
        further = {1: highest_mode - len(DOFS)}
    placed, last = [], 0
    for number, body in enumerate(bodies, 1):
        first = last + len(DOFS)
        last = first + further.get(number, 0)
        placed.append(body | {"modes": [{"name": f"Mode{mode + 1}"} for mode in range(first, last)]})
    if highest_mode > last:
        raise InputError(
            f"{table} has {highest_mode} modes, and the files beside it explain {last}. Put the .cfg file of "
            "the run beside it, with the same name: its NEWMDS says which body has the others."
        )
    return placed


def _hydrostatics(table: Path, bodies: list[_Values]) -> list[_Values]:
    """Each body's volume and centres, which WAMIT prints in the body's own axes."""
    masses = _listing(beside(table, ".mmx"))
    text, three = masses or _listing(beside(table, ".out")), _NUMBER * 3
    volumes, buoyancy, gravity = (
        np.array(re.findall(rf"{label}\s*:?{three}", text), dtype=float)
        for label in (r"\(volx,voly,volz\)", r"\(xb,yb,zb\)", r"\(xg,yg,zg\)")
    )
    if not all("reference_point" in body for body in bodies) or not (len(volumes) or masses):
        return [{}] * len(bodies)
    if {len(volumes), len(buoyancy), len(gravity)} != {len(bodies)}:
        warn(
            f"{table}: its {'.mmx' if masses else '.out'} file does not give the volume and both centres of "
            f"{len(bodies)} bodies, so these are left out. Add them with `hydro convert --case`."
        )
        return [{}] * len(bodies)
    forms = re.findall(r"ialtfrcn\s*=\s*(\d)", masses)
    statics = []
    for number, body in enumerate(bodies):
        turn = turn_about_z(math.radians(body["heading_deg"]))
        statics.append(
            {
                "volume": float(np.median(volumes[number])) or None,
                "center_of_buoyancy": (body["reference_point"] + turn @ buoyancy[number]).tolist(),
                "center_of_mass": (body["reference_point"] + turn @ gravity[number]).tolist(),
                "floats_freely": len(forms) == len(bodies) and forms[number] == "1",
            }
        )
    return statics


def _from_mesh(path: Path | None) -> _Values:
    """Read ULEN and GRAV, which follow the title of a `.gdf` file."""
    numbers = leading_numbers(_head(path).partition("\n")[2].lstrip().partition("\n")[0])
    if len(numbers) < 2:
        return {}
    return {"length_scale": numbers[0], "gravity": numbers[1]}


def _listing(path: Path | None) -> str:
    """Read a listing in lower case, with single spaces and decimal points.

    WAMIT never parts numbers by commas there.
    """
    return re.sub(r"(?<=\d),(?=\d)", ".", re.sub(r"[ \t]+", " ", _head(path).lower()))


def _head(path: Path | None) -> str:
    if path is None:
        return ""
    try:
        with path.open("rb") as file:
            return with_plain_signs(decode_leniently(file.read(_HEAD_BYTES))).replace("\0", "")
    except OSError as error:
        raise InputError(f"{path} cannot be read ({error.strerror}); check its permissions.") from None


def _after(label: str, text: str) -> float | None:
    match = re.search(label + _NUMBER, text)
    return float(match[1]) if match else None
