"""The B-spline patches of WAMIT's high-order GDF files, which have IGDEF = 1.

Each patch has a line NUG NVG, a line KUG KVG, its knots in u and in v, and its control points with u running
fastest. NUG counts the intervals between knots, and the order KUG is the degree plus one.
"""

from collections import deque

import numpy as np

from hydro.core.arrays import Floats
from hydro.core.errors import InputError
from hydro.geometry.splines.patch import SplinePatch
from hydro.mesh_files.axes import axes_of
from hydro.mesh_files.numbers import Line, cut_short, leading_numbers, unexpected
from hydro.mesh_files.weld import ROUNDING

MAX_PATCHES = 2000
_HIGHEST_ORDER = 12
_LOW_ORDER_FILE = "Let WAMIT write its low-order panels (ILOWGDF), and give that file"


def read_patches(lines: list[Line], planes: str) -> list[SplinePatch]:
    """The smooth patches of the part that the file gives, with their normals out of the hull.

    lines: from the one with NPATCH and IGDEF on. planes: "x" if x = 0 is one of symmetry, and so "y".
    """
    count, kind = leading_numbers(lines[0][1])[:2]
    _check_kind(lines[0], kind)
    if count < 1 or count % 1:
        raise unexpected(lines[0], "the number of patches, and IGDEF")
    waiting = deque(lines[1:])
    _refuse_dipoles(lines[1:])
    patches = []
    for number in range(1, int(count) + 1):
        if not waiting:
            raise cut_short(f"it announces {count:g} patches and holds {number - 1}")
        patches += _patch(waiting, number).smooth_pieces()
        if len(patches) > MAX_PATCHES:
            raise InputError(f"it has over {MAX_PATCHES} smooth patches. {_LOW_ORDER_FILE}.")
    if more := next((line for line in waiting if leading_numbers(line[1])), None):
        raise InputError(
            f"it announces {count:g} patches, but more numbers follow them on line {more[0]}; correct the "
            f"count on line {lines[0][0]}. Trimming curves are not read."
        )
    return on_planes(patches, planes)


def on_planes(patches: list[SplinePatch], planes: str) -> list[SplinePatch]:
    """Put each side that only rounding keeps off a plane of symmetry on that plane."""
    size = np.ptp(np.concatenate([patch.control.reshape(-1, 3) for patch in patches]), axis=0).max()
    placed = []
    for patch in patches:
        control = patch.control.copy()
        for axis in axes_of(planes):
            for side in (control[0], control[-1], control[:, 0], control[:, -1]):
                if np.abs(side[:, axis]).max() <= ROUNDING / 2 * size:
                    side[:, axis] = 0
        placed.append(SplinePatch(patch.knots, control))
    return placed


def _check_kind(line: Line, kind: float) -> None:
    if kind == 1:
        return
    if kind % 1:
        raise unexpected(line, "the number of patches and IGDEF, both whole numbers")
    if kind == 2:
        source = "only names a MultiSurf model, and holds no surface"
    elif kind < 0:
        source = "holds only the dimensions for one of WAMIT's own routines (GEOMXACT), and no surface"
    else:
        source = "describes its surface in a way that is not read"
    raise InputError(
        f"this high-order GDF file has IGDEF = {kind:g}, so it {source}. Flat patches (IGDEF = 0) and "
        f"B-splines (IGDEF = 1) are read. {_LOW_ORDER_FILE}, or export the hull as B-splines."
    )


def _refuse_dipoles(lines: list[Line]) -> None:
    for number, text in lines:
        name = text.upper().partition("=")[0]
        if name.strip() in ("NPATCH_DIPOLE", "IPATCH_DIPOLE"):
            raise InputError(
                f"line {number} names dipole patches, which are not read from this file. Remove them and "
                "that line, or give them a thickness."
            )


def _patch(waiting: deque[Line], number: int) -> SplinePatch:
    start = waiting[0][0]
    what = f"patch {number}, which starts on line {start}"
    sizes = _numbers(waiting, 4, f"NUG, NVG, KUG and KVG of {what}")
    intervals, orders = sizes[:2], sizes[2:]
    if (sizes % 1).any() or intervals.min() < 1 or orders.min() < 2 or orders.max() > _HIGHEST_ORDER:
        raise InputError(
            f"{what}, has NUG, NVG, KUG, KVG = {', '.join(f'{size:g}' for size in sizes)}. They must be "
            f"whole numbers, the first two from 1 and the orders from 2 to {_HIGHEST_ORDER}. Correct them, "
            "or the counts of the patch before."
        )
    knots = []
    for name, count, order in zip("uv", map(int, intervals), map(int, orders), strict=True):
        values = _numbers(waiting, count + 2 * order - 1, f"the knots in {name} of {what}")
        if (np.diff(values) < 0).any() or values[order - 1] == values[-order]:
            raise InputError(
                f"the knots in {name} of {what}, do not rise. It needs {len(values)} of them, which is "
                f"N{name.upper()}G + 2·K{name.upper()}G - 1; correct the knots or those counts."
            )
        knots.append(values)
    rows, columns = map(int, intervals + orders - 1)
    control = _numbers(waiting, 3 * rows * columns, f"the {rows} × {columns} control points of {what}")
    if np.abs(control).max() >= 1e12:
        raise InputError(f"{what}, has coordinates beyond 1e12; the file is damaged, so export it again.")
    # WAMIT's normal, along u × v, points into the hull. So v comes first here.
    return SplinePatch((knots[1], knots[0]), control.reshape(columns, rows, 3))


def _numbers(waiting: deque[Line], count: int, meaning: str) -> Floats:
    """Take the next `count` numbers. As in Fortran they end with a line, where a remark may follow them."""
    numbers: list[float] = []
    while len(numbers) < count:
        if not waiting:
            raise cut_short(f"it ends within {meaning}")
        line = waiting.popleft()
        row = leading_numbers(line[1])
        if len(numbers) + len(row) > count:
            raise InputError(
                f"line {line[0]} has more numbers than belong to {meaning}. Correct the counts of that "
                "patch, and write decimal points, not commas."
            )
        if not row:
            raise unexpected(line, meaning)
        numbers += row
    return np.array(numbers)
