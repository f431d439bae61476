"""A raft of modular floats."""

import math
from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any, Literal, Self

import numpy as np
from manifold3d import CrossSection, Manifold
from pydantic import field_validator, model_validator

from hydro.case.hulls.hull import Hull
from hydro.core.arrays import Booleans
from hydro.core.table import Count, Length, TableError
from hydro.geometry.compartments import in_order
from hydro.geometry.mesh import Mesh
from hydro.geometry.panels import Panels
from hydro.geometry.pose import Pose
from hydro.geometry.solids import Interior, as_mesh
from hydro.meshing.facets.panelling import panel_surface

MAX_CUBES = 2000
CUBE, GAP = "#", "."
_DIVIDED = "each cube is one compartment already; remove this key."


class Cubes(Hull):
    """The hull "cubes": equal boxes that are pinned together. Each floods by itself.

    The middle of the plan is at x = y = 0, and the keel at z = 0. The cubes are numbered as the plan is
    read, and from the top layer down.

    Attributes
    ----------
    size
        Of one cube, along x, y and z (m).
    plan
        The raft from above, with x to the right and y upwards. Each row has "#" for a cube and "." for open
        water. It is a list of rows, or one text with a row on each line.
    count
        The numbers of cubes along x and along y, in place of a `plan` without gaps.
    layers
        How many cubes lie on top of each other.
    """

    type: Literal["cubes"] = "cubes"
    part_name = "cube"
    size: tuple[Length, Length, Length]
    plan: tuple[str, ...] | None = None
    count: tuple[Count, Count] | None = None
    layers: Count = 1

    _hints = dict.fromkeys(["compartments"], _DIVIDED)

    @field_validator("plan", mode="before")
    @classmethod
    def _split_rows(cls, plan: Any) -> Any:
        """Spaces only lay the plan out. One that stood for a gap leaves its row short, which is refused."""
        rows = plan.splitlines() if isinstance(plan, str) else plan
        if not isinstance(rows, list | tuple) or not all(isinstance(row, str) for row in rows):
            return plan
        return ["".join(row.split()) for row in rows if row.strip()]

    @model_validator(mode="after")
    def _check_plan(self) -> Self:
        if (self.plan is None) == (self.count is None):
            advice = 'give either plan = ["####", "#..#", "####"], or count = [4, 3] for a full rectangle.'
            raise TableError([("plan", advice)])
        if self.bulkheads is not None:
            raise TableError([("bulkheads", _DIVIDED)])
        if self.plan is not None and (problem := _problem_of(self.plan)):
            raise TableError([("plan", problem)])
        in_a_layer = math.prod(self.count) if self.count else "".join(self._rows).count(CUBE)
        if (cubes := in_a_layer * self.layers) > MAX_CUBES:
            advice = "take each block of cubes as one larger cube."
            raise TableError([("", f"there are {cubes} cubes, and the limit is {MAX_CUBES}; {advice}")])
        return self

    @property
    def _rows(self) -> tuple[str, ...]:
        if self.count:
            along_x, along_y = self.count
            return (CUBE * along_x,) * along_y
        return self.plan or ()

    def floats(self) -> tuple[Mesh, ...]:
        return _rafts(self._rows, self.size, self.layers)

    def skins(self) -> tuple[Mesh, ...]:
        """Every cube, in the order of their numbers."""
        cube = as_mesh(Manifold.cube(self.size))
        layers = reversed(range(self.layers))
        corners = [(x, y, layer) for layer in layers for x, y in _corners(self._rows)]
        return tuple(cube.moved(np.eye(3), np.multiply(corner, self.size)) for corner in corners)

    def watertight_parts(self) -> tuple[tuple[Mesh, ...], ...]:
        cubes = self.skins()
        middles = np.array([cube.bounds.mean(axis=0) for cube in cubes])
        inside = (np.flatnonzero(Interior(raft).layers(middles)) for raft in self.floats())
        return tuple(tuple(cubes[index] for index in indices) for indices in inside)

    def part_number(self, part: Mesh) -> int:
        x, y, layer = part.bounds[0] / self.size
        corners = _corners(self._rows)
        in_layer = int(np.abs(np.array(corners) - [x, y]).sum(axis=1).argmin())
        return (self.layers - 1 - round(float(layer))) * len(corners) + in_layer + 1

    def panel_family(self, pose: Pose, wavelength: float) -> Callable[[int], Panels]:
        return partial(panel_surface, self.floats(), pose, wavelength)


SHAPE = Cubes


def _problem_of(rows: tuple[str, ...]) -> str:
    """Say what is wrong with a plan; the text is empty if nothing is."""
    legend = f'write "{CUBE}" for a cube and "{GAP}" for open water'
    for number, row in enumerate(rows, 1):
        if others := sorted(set(row) - {CUBE, GAP}):
            return f"row {number} has {others[0]!r}; {legend}."
        if len(row) != len(rows[0]):
            return f"row {number} has {len(row)} places, and row 1 has {len(rows[0])}; {legend}."
    if CUBE not in "".join(rows):
        return f"has no cube; {legend}."
    grid = _grid(rows)
    is_chequered = (grid[:-1, :-1] == grid[1:, 1:]) & (grid[:-1, 1:] == grid[1:, :-1])
    is_chequered &= grid[:-1, :-1] != grid[:-1, 1:]
    if is_chequered.any():
        row, place = np.argwhere(is_chequered)[0] + 1
        return (
            f"two cubes meet only at a corner, in rows {row} and {row + 1} after place {place}; add a cube "
            "beside them, or remove one."
        )
    return ""


def _grid(rows: tuple[str, ...]) -> Booleans:
    return np.array([[sign == CUBE for sign in row] for row in rows])


@lru_cache(maxsize=8)
def _corners(rows: tuple[str, ...]) -> list[tuple[float, float]]:
    """The lowest x and y of each cube in one layer, in sizes of a cube from the middle of the plan."""
    grid = _grid(rows)
    down, across = np.nonzero(grid)
    x, y = across - grid.shape[1] / 2, grid.shape[0] / 2 - 1 - down
    return list(zip(x.tolist(), y.tolist(), strict=True))


@lru_cache(maxsize=8)  # the panels' pattern is kept for the same meshes
def _rafts(rows: tuple[str, ...], size: tuple[float, float, float], layers: int) -> tuple[Mesh, ...]:
    """Each group of cubes that touch, as one surface. It is united in whole numbers, which is exact."""
    squares = [np.array([(x, y), (x + 1, y), (x + 1, y + 1), (x, y + 1)]) for x, y in _corners(rows)]
    whole = Manifold.extrude(CrossSection(squares).simplify(1e-6), layers).scale(size)
    return tuple(in_order([as_mesh(raft) for raft in whole.decompose()]))
