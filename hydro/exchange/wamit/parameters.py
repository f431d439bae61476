"""What the tables do not state, from the files that lie beside them."""

import json
import math
import re
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field

from hydro.core.errors import InputError
from hydro.core.files import check_format_version, read_text
from hydro.core.table import Flag, Point, Positive, Table, TableError

FORMAT_VERSION = 1
SUFFIX = ".parameters.json"
_HEAD_BYTES = 1_000_000  # a listing gives its parameters first, after one line for each period
_NUMBER = r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)"


class Parameters(Table):
    """The parameters of a run; None is not stated. SI units, water axes."""

    length_scale: Positive | None = None
    density: Positive | None = None
    gravity: Positive | None = None
    depth: Annotated[float, Field(gt=0)] | None = None
    reference_point: Point | None = None
    mass: Positive | None = None
    volume: Positive | None = None
    center_of_mass: Point | None = None
    center_of_buoyancy: Point | None = None
    stiffness_includes_weight: Flag = True
    zero_frequency_is_stand_in: Flag = False
    assumed: Literal["center_of_mass"] | None = None


def beside(table: Path, suffix: str) -> Path | None:
    """The file of the same name with another suffix, in either case, if there is one."""
    candidates = (table.with_name(table.stem + ending) for ending in (suffix, suffix.upper()))
    return next((path for path in candidates if path.is_file()), None)


def stated_parameters(table: Path) -> Parameters:
    """From this package's export, else WAMIT's listing (`.out`), else the head of the mesh (`.gdf`)."""
    for suffix, read in ((SUFFIX, _from_export), (".out", _from_listing), (".gdf", _from_mesh)):
        if (path := beside(table, suffix)) and (values := read(path)):
            try:
                return Parameters(**values)
            except TableError as error:
                raise InputError(f"{path}: {error}") from None
    return Parameters()


def _from_export(path: Path) -> dict[str, Any]:
    text = read_text(path, 1)
    try:
        values = dict(json.loads(text))
    except (ValueError, TypeError, RecursionError):
        raise InputError(f"{path} is damaged; export the tables again, or remove that file.") from None
    check_format_version(values.pop("format_version", None), path, FORMAT_VERSION)
    return values


def _from_listing(path: Path) -> dict[str, Any]:
    text = _head(path)
    labels = {"length_scale": "Length scale:", "gravity": "Gravity:", "density": "Water density:"}
    values: dict[str, Any] = {name: _after(label, text) for name, label in labels.items()}
    if values["length_scale"] is None:
        return {}
    values["depth"] = (
        math.inf if re.search(r"Water depth:\s*infinite", text) else _after("Water depth:", text)
    )
    origin = [_after(f"{axis}BODY =", text) for axis in "XYZ"]
    if turn := _after("PHIBODY =", text):
        raise InputError(f"{path}: the body's axes are turned by {turn:g}°; solve again with XBODY(4) = 0.")
    return values | ({} if None in origin else {"reference_point": origin})


def _from_mesh(path: Path) -> dict[str, Any]:
    found = re.match(rf"[^\n]*\n{_NUMBER}[ \t,]{_NUMBER}", _head(path))
    return {"length_scale": float(found[1]), "gravity": float(found[2])} if found else {}


def _head(path: Path) -> str:
    try:
        with path.open(encoding="latin-1") as file:
            return file.read(_HEAD_BYTES).replace("\0", "")
    except OSError as error:
        raise InputError(f"{path} cannot be read ({error.strerror}); check its permissions.") from None


def _after(label: str, text: str) -> float | None:
    found = re.search(label + _NUMBER, text)
    return float(found[1]) if found else None
