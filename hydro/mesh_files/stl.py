"""STL files. meshio takes neither trailing bytes nor upper case, and misses a file that is cut short."""

import re

import numpy as np

from hydro.core.arrays import Floats
from hydro.core.errors import InputError
from hydro.core.files import decode_leniently
from hydro.geometry.mesh import Mesh
from hydro.mesh_files.numbers import cut_short, number_rows

_HEADER = 84
_FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attribute", "<u2")])


def read_stl(data: bytes) -> Mesh:
    """Read binary or text, whatever the first word says. The order of the corners counts, not the normal."""
    is_text = "\0" not in decode_leniently(data[:400]) and not fits_binary(data)
    if is_text:
        corners = _text_corners(decode_leniently(data))
    else:
        corners = _binary_corners(data)
    return Mesh(corners, np.arange(len(corners)).reshape(-1, 3)[:, [0, 1, 2, 2]])


def _announced(data: bytes) -> int:
    return int.from_bytes(data[_HEADER - 4 : _HEADER], "little")


def fits_binary(data: bytes) -> bool:
    return len(data) == _HEADER + _announced(data) * _FACET.itemsize


def _binary_corners(data: bytes) -> Floats:
    if len(data) < _HEADER:
        raise cut_short(f"it has {len(data)} bytes, less than the header of a binary STL")
    count, held = _announced(data), (len(data) - _HEADER) // _FACET.itemsize
    if held < count:
        raise InputError(
            f"the file is cut short, or is not an STL file: its header announces {count} triangles, and "
            f"there is room for {held}. Copy or export it again."
        )
    with np.errstate(invalid="ignore"):  # the caller names any NaN
        return np.frombuffer(data, _FACET, count, _HEADER)["corners"].reshape(-1, 3).astype(float)


def _text_corners(text: str) -> Floats:
    text = text.lower()
    lines = enumerate(map(str.strip, text.split("\n")), 1)
    vertices = [(number, line[6:]) for number, line in lines if line.startswith("vertex")]
    if not vertices and "solid" not in text[:400]:
        raise InputError("it is text without STL's words 'solid' and 'vertex'; check that it is the mesh.")
    if not re.search(r"end\s*solid", text[max(text.rfind("vertex"), 0) :]):
        raise cut_short("its last line 'endsolid' is missing")
    facets = text.count("outer")
    facets -= sum(name.count("outer") for name in re.findall(r"solid.*", text))
    if len(vertices) != 3 * facets:
        raise InputError(f"it has {facets} facets but {len(vertices)} vertices, not 3 each; export it again.")
    return number_rows(vertices, 3, "the x, y and z of a vertex")
