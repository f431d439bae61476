"""The mesh files of the panel codes WAMIT, Nemoh, HAMS and Diodore. Each reader returns the whole hull.

Capytaine's readers take only one layout of each, and its import is too slow for the statics commands.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from hydro.core.arrays import Floats
from hydro.core.errors import InputError
from hydro.core.files import decode_leniently
from hydro.geometry.mesh import Mesh
from hydro.mesh_files.axes import with_mirror_images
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

if TYPE_CHECKING:
    from hydro.geometry.splines.patch import SplinePatch

_NODE = "a node's number, x, y and z"


def read_gdf(data: bytes) -> Mesh:
    """WAMIT's panels, or fine facets of its B-splines. ULEN does not scale the mesh, but only results."""
    lines, flags = _gdf_header(data)
    if patches := _given_patches(lines, flags):
        from hydro.geometry.splines.faceting import facets_of

        return _whole(facets_of(patches), *flags)
    count = (leading_numbers(lines[2][1]) or [0])[0]
    if count < 1 or count % 1:
        raise unexpected(lines[2], "the number of panels")
    numbers = _gdf_corners(lines[3:], int(count), lines[2][0])
    return _whole(Mesh(numbers.reshape(-1, 3), np.arange(len(numbers) // 3).reshape(-1, 4)), *flags)


def gdf_patches(data: bytes) -> tuple[list["SplinePatch"], str]:
    """The B-splines that the file gives, if any, and the planes "x" and "y" in which they have images."""
    lines, flags = _gdf_header(data)
    return _given_patches(lines, flags), _planes(flags)


def _gdf_header(data: bytes) -> tuple[list[Line], list[bool]]:
    """The lines under the title, and ISX and ISY."""
    lines = [line for line in _lines(data) if line[0] > 1]
    if len(lines) < 3:
        raise cut_short("a GDF file starts with a title, ULEN and GRAV, ISX and ISY, and the panel count")
    if len(leading_numbers(lines[0][1])) < 2:
        raise unexpected(lines[0], "ULEN and GRAV, under one line of title")
    return lines, _flags(lines[1], leading_numbers(lines[1][1])[:2], 2, "ISX and ISY, each 0 or 1")


def _given_patches(lines: list[Line], flags: list[bool]) -> list["SplinePatch"]:
    """Read the B-splines. There are none with IGDEF = 0 or without IGDEF, where the file has flat panels."""
    if not any(leading_numbers(lines[2][1])[1:2]):
        return []
    from hydro.mesh_files.high_order import read_patches  # flat panels do without SciPy's splines

    return read_patches(lines[2:], _planes(flags))


def gdf_gravity(data: bytes) -> float:
    return next(leading_numbers(line)[1] for number, line in _lines(data) if number > 1)


def _gdf_corners(lines: list[Line], count: int, count_line: int) -> Floats:
    """Read twelve numbers for each panel.

    As in Fortran, a number or a remark may follow them on their line.
    """
    rows = [leading_numbers(line) for _, line in lines]
    if sum(map(len, rows)) == 12 * count:
        return np.concatenate(rows)
    numbers: list[float] = []
    miscounted = InputError(
        f"it announces {count} panels of 12 numbers, but {sum(map(len, rows))} numbers follow; correct the "
        f"count on line {count_line}, and write decimal points, not commas."
    )
    for at, (line, row) in enumerate(zip(lines, rows, strict=True)):
        if len(numbers) == 12 * count:
            if len(row) == 1 and row[0] > 0 and len(lines) > at + 1:
                raise InputError(
                    f"line {line[0]} announces {row[0]:g} dipole panels. They are plates without thickness, "
                    "which are not read from a file; give them a thickness, or remove them and list them in "
                    "hull.plates."
                )
            if any(map(any, rows[at:])):
                raise miscounted
            break
        wanted = 12 - len(numbers) % 12
        if len(row) < wanted:
            all_numbers([line])  # it refuses a word among the numbers
        elif len(row) > wanted + 1 or any(extra % 1 for extra in row[wanted:]):
            raise miscounted
        numbers += row[:wanted]
    if len(numbers) < 12 * count:
        raise cut_short(f"it announces {count} panels and holds {len(numbers) // 12}")
    return np.array(numbers)


def read_dat(data: bytes) -> Mesh:
    """Nemoh, Salome and Diodore all use this suffix, and their first lines tell them apart."""
    lines = _lines(data)
    header = leading_numbers(lines[0][1])
    if len(header) == 2 and header[0] > 3 and header[1] > 1:
        return _salome(lines, *map(int, header))
    ends = [at for at, (_, line) in enumerate(lines) if line.strip().upper() == "*RETURN"]
    if len(header) == 4 and ends:
        panels = [line for line in lines[ends[0] :] if leading_numbers(line[1])]
        return _numbered(lines[: ends[0]], [(line, leading_numbers(line[1])[1:]) for line in panels])
    return read_nemoh(data)


def _salome(lines: list[Line], node_count: int, cell_count: int) -> Mesh:
    """A cell's type is a hundred times its dimension, plus its number of nodes."""
    if len(lines) - 1 < node_count + cell_count:
        raise cut_short(
            f"it announces {node_count} nodes and {cell_count} cells, and lists {len(lines) - 1} in all"
        )
    cells = [(line, leading_numbers(line[1])) for line in lines[1 + node_count :]]
    for line, numbers in cells:
        if len(numbers) < 3 or numbers[1] % 100 != len(numbers) - 2:
            raise unexpected(line, "a cell's number, its type and its nodes")
    return _numbered(
        lines[1 : 1 + node_count], [(line, row[2:]) for line, row in cells if row[1] // 100 == 2]
    )


def _numbered(node_lines: list[Line], panels: list[tuple[Line, list[float]]]) -> Mesh:
    nodes = number_rows(node_lines, 4, _NODE)
    for line, corners in panels:
        if len(corners) not in (3, 4):
            raise unexpected(line, "a panel of three or four nodes")
    faces = np.reshape([[*corners[:3], corners[-1]] for _, corners in panels], (-1, 4))
    return Mesh(nodes[:, 1:], node_indices(nodes[:, 0], faces))


def read_nemoh(data: bytes) -> Mesh:
    """Read a line `2 symmetry`, then numbered nodes and then panels, each list ended by a line of zeros."""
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
    """Read a line of counts and symmetry flags, then nodes and panels, with lines of text between."""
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
    panels = [(line, _hams_panel(line)) for line in lines[1 + node_count :]]
    return _whole(_numbered(lines[1 : 1 + node_count], panels), *flags)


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


def _planes(flags: Sequence[bool]) -> str:
    return "".join(name for name, is_set in zip("xy", flags, strict=True) if is_set)


def _whole(mesh: Mesh, *flags: bool) -> Mesh:
    return with_mirror_images(mesh, _planes(flags), "set that symmetry flag to 0")
