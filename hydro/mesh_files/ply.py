"""PLY files. meshio takes few of the format's types, and no properties or elements beyond its own."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from hydro.core.errors import InputError
from hydro.core.files import decode_leniently
from hydro.geometry.mesh import Mesh
from hydro.mesh_files.cells import polygon_mesh
from hydro.mesh_files.numbers import all_numbers, content_lines, cut_short, unexpected

_OLD_TYPES = {"char": "int8", "uchar": "uint8", "short": "int16", "ushort": "uint16", "int": "int32"}
_OLD_TYPES |= {"uint": "uint32", "float": "float32", "double": "float64"}
_LONGEST_LIST = 1e6
_TYPES = {name: name for name in (*_OLD_TYPES.values(), "int64", "uint64")} | _OLD_TYPES


@dataclass
class _Element:
    """One kind of row that the header announces, such as the vertices.

    properties: for each name its type, which for a list follows the type of the list's length.
    """

    name: str
    count: int
    properties: dict[str, list[np.dtype[Any]]] = field(default_factory=dict)


def read_ply(data: bytes) -> Mesh:
    if "format ascii" in decode_leniently(data[:1000]):
        data = decode_leniently(data).encode()
    if not (end := re.search(rb"end_header[ \t]*(\r?\n|\r|$)", data)):
        raise cut_short("the line 'end_header' of a PLY file is missing")
    header, body = decode_leniently(data[: end.start()]), data[end.end() :]
    is_text = "format ascii" in header
    if is_text:  # as doubles, the numbers of a text file are read like a binary one
        lines = content_lines(data.decode())
        body = all_numbers([line for line in lines if line[0] > header.count("\n") + 1]).tobytes()
    tables, offset = {}, 0
    for element in _elements(header, is_text):
        tables[element.name], offset = _rows(element, body, offset)
    if is_text and offset < len(body):
        raise InputError("it holds more numbers than its header announces; write decimal points, not commas.")
    if not tables.get("face"):
        return Mesh()
    lists = [name for name in tables["face"][0].dtype.names if name in ("vertex_indices", "vertex_index")]
    if not lists or not tables.get("vertex") or not {*"xyz"} <= {*tables["vertex"][0].dtype.names}:
        raise InputError("its header lists no x, y and z of vertices, or no vertex_indices of faces.")
    points = np.concatenate([np.stack([rows[name] for name in "xyz"], axis=1) for rows in tables["vertex"]])
    faces = defaultdict(list)
    for rows in tables["face"]:
        faces[rows[lists[0]].shape[1:]].append(rows[lists[0]])
    return polygon_mesh(points, [np.concatenate(faces[size]) for size in sorted(faces)])


def _elements(header: str, is_text: bool) -> list[_Element]:
    order: Literal[">", "<"] = ">" if "big_endian" in header else "<"

    def dtype(name: str) -> np.dtype[Any]:
        if is_text:
            return np.dtype(float)
        return np.dtype(_TYPES[name]).newbyteorder(order)

    elements: list[_Element] = []
    for line in content_lines(header):
        match line[1].split():
            case ["element", name, count] if re.fullmatch(r"[0-9]{1,18}", count):
                elements.append(_Element(name, int(count)))
            case ["property", "list", length, kind, name] if elements and length in _TYPES and kind in _TYPES:
                elements[-1].properties[name] = [dtype(length), dtype(kind)]
            case ["property", kind, name] if elements and kind in _TYPES:
                elements[-1].properties[name] = [dtype(kind)]
            case ["element" | "property", *_]:
                raise unexpected(line, "an element with its count, or a property with its type")
    return elements


def _rows(element: _Element, body: bytes, offset: int) -> tuple[list[Any], int]:
    """An element as record arrays, one for each run of rows whose lists are equally long, and its end."""
    runs, left, most = [], element.count, element.count
    while left:
        layout = _layout(element, body, offset)
        if not 0 < layout.itemsize <= len(body) - offset:
            raise _too_few(element)
        count = min(left, most, (len(body) - offset) // layout.itemsize)
        rows = np.frombuffer(body, layout, count, offset)
        for name in layout.names or ():
            if name.endswith(" length") and (differs := rows[name] != rows[name][0]).any():
                rows = rows[: differs.argmax()]
        runs.append(rows)
        offset, left = offset + rows.nbytes, left - len(rows)
        most = 2 * len(rows) + 16  # where the lengths change often, looking far ahead would be slow
    return runs, offset


def _layout(element: _Element, body: bytes, offset: int) -> np.dtype[Any]:
    """The record type of the row that starts at `offset`."""
    fields: list[Any] = []
    for name, types in element.properties.items():
        if len(types) == 1:
            fields.append((name, types[0]))
            continue
        at = offset + np.dtype(fields).itemsize
        if at + types[0].itemsize > len(body):
            raise _too_few(element)
        length = np.frombuffer(body, types[0], 1, at)[0]
        if not 0 <= length < _LONGEST_LIST:
            raise _too_few(element)
        fields += [(f"{name} length", types[0]), (name, types[1], (int(length),))]
    return np.dtype(fields)


def _too_few(element: _Element) -> InputError:
    return cut_short(f"it announces {element.count} of the element '{element.name}', and holds fewer")
