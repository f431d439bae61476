"""The mesh files of the panel codes WAMIT, Nemoh and HAMS. Each reader returns the whole hull.

Capytaine's readers take only one layout of each, and its import is too slow for the statics commands.
"""

import numpy as np

from hydro.core.errors import InputError
from hydro.core.files import decode_leniently
from hydro.geometry.mesh import Mesh, join
from hydro.mesh_files.numbers import (
    Line,
    all_numbers,
    content_lines,
    cut_short,
    leading_numbers,
    node_indices,
    number_rows,
    unexpected,
)

_NODE = "a node's number, x, y and z"


def read_gdf(data: bytes) -> Mesh:
    """WAMIT's low-order format. ULEN only makes results nondimensional: it does not scale the mesh."""
    lines = [line for line in _lines(data) if line[0] > 1]
    if len(lines) < 3:
        raise cut_short("a GDF file starts with a title, ULEN and GRAV, ISX and ISY, and the panel count")
    if len(leading_numbers(lines[0][1])) < 2:
        raise unexpected(lines[0], "ULEN and GRAV, under one line of title")
    flags = _flags(lines[1], leading_numbers(lines[1][1])[:2], 2, "ISX and ISY, each 0 or 1")
    count, *rest = leading_numbers(lines[2][1]) or [0]
    if rest and rest[0] != 0:
        raise InputError(
            f"this is a high-order GDF file (IGDEF = {rest[0]:g}), which holds patches and no panels; "
            "have WAMIT write its low-order panels (ILOWGDF) and give that file."
        )
    if count < 1 or count % 1:
        raise unexpected(lines[2], "the number of panels")
    numbers = all_numbers(lines[3:])
    if len(numbers) < 12 * count:
        raise cut_short(f"it announces {count:.0f} panels and holds {len(numbers) // 12}")
    if len(numbers) > 12 * count:
        raise InputError(
            f"it announces {count:.0f} panels of 12 numbers, but {len(numbers)} numbers follow; correct the "
            f"count on line {lines[2][0]}, and write decimal points, not commas."
        )
    return _whole(Mesh(numbers.reshape(-1, 3), np.arange(len(numbers) // 3).reshape(-1, 4)), *flags)


def read_nemoh(data: bytes) -> Mesh:
    """A line `2 symmetry`, then numbered nodes and then panels, each list ended by a line of zeros."""
    lines = _lines(data)
    header = leading_numbers(lines[0][1])
    meaning = "Nemoh's header: 2, then 1 for a half hull or 0 for a whole one"
    (mirror_y,) = _flags(lines[0], header[1:], 1, meaning)
    ends = [at for at, (_, line) in enumerate(lines) if at and leading_numbers(line)[:1] == [0]]
    if len(ends) < 2:
        raise cut_short(f"the line of zeros after the {'panels' if ends else 'nodes'} is missing")
    if ends[1] < len(lines) - 1:
        raise unexpected(lines[ends[1] + 1], "nothing: the line of zeros before it ends the mesh")
    nodes = number_rows(lines[1 : ends[0]], 4, _NODE)
    panels = number_rows(lines[ends[0] + 1 : ends[1]], 4, "the four nodes of a panel")
    return _whole(Mesh(nodes[:, 1:], node_indices(nodes[:, 0], panels)), False, mirror_y)


def read_hams(data: bytes) -> Mesh:
    """A line of counts and symmetry flags, then nodes and panels, with lines of text between."""
    lines = [line for line in _lines(data) if leading_numbers(line[1])]
    if not lines:
        raise cut_short("it holds no numbers")
    header = leading_numbers(lines[0][1])
    meaning = "the numbers of panels and nodes, and two symmetry flags of 0 or 1"
    flags = _flags(lines[0], header[2:], 2, meaning)
    if any(count < 1 or count % 1 for count in header[:2]):
        raise unexpected(lines[0], meaning)
    panel_count, node_count = map(int, header[:2])
    promised = f"it announces {node_count} nodes and {panel_count} panels, and lists {len(lines) - 1} in all"
    if len(lines) - 1 < node_count + panel_count:
        raise cut_short(promised)
    if len(lines) - 1 > node_count + panel_count:
        raise InputError(f"{promised}; correct the counts on line {lines[0][0]}.")
    nodes = number_rows(lines[1 : 1 + node_count], 4, _NODE)
    panels = np.array([_hams_panel(line) for line in lines[1 + node_count :]])
    return _whole(Mesh(nodes[:, 1:], node_indices(nodes[:, 0], panels)), *flags)


def _lines(data: bytes) -> list[Line]:
    text = decode_leniently(data)
    if "\0" in text:
        raise InputError("it is binary, and this format is text; check the suffix.")
    if not (lines := content_lines(text)):
        raise cut_short("it holds no numbers")
    return lines


def _hams_panel(line: Line) -> list[float]:
    numbers = leading_numbers(line[1])
    if len(numbers) not in (5, 6) or numbers[1] not in (3, len(numbers) - 2):
        raise unexpected(line, "a panel's number, 3 or 4, and that many nodes")
    return [*numbers[2:5], numbers[1 + int(numbers[1])]]


def _flags(line: Line, values: list[float], count: int, meaning: str) -> list[bool]:
    if len(values) != count or not set(values) <= {0, 1}:
        raise unexpected(line, meaning)
    return [value == 1 for value in values]


def _whole(mesh: Mesh, *mirrors: bool) -> Mesh:
    """The mesh with its images in the planes x = 0 and y = 0, as flagged."""
    for axis, mirror in enumerate(mirrors):
        if not mirror or not len(mesh):
            continue
        low, high = mesh.corners[..., axis].min(), mesh.corners[..., axis].max()
        if min(-low, high) > 1e-3 * (high - low):
            raise InputError(
                f"it is flagged as one half of a hull, but lies on both sides of {'xy'[axis]} = 0 (from "
                f"{low:g} to {high:g}); set that symmetry flag to 0, or keep one half only."
            )
        mesh = join([mesh, mesh.mirrored(axis)])
    return mesh
