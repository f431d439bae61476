"""The modes of motion that coefficients are for."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hydro.core.arrays import Booleans, Floats, Integers
from hydro.core.errors import InputError
from hydro.core.rigid_body import DOFS, ROTATIONS, motion_transfer, turn_about_z

RIGID = slice(0, len(DOFS))  # of one body
MAX_BODIES, MAX_MODES = 500, 3000
FEW_BODIES = 20  # more are a farm, whose results are told for the whole and not body by body
_MOST_DENSE = 48  # modes; with more, a transfer skips its zeros

Value = TypeVar("Value")


def is_turn(mode: str) -> bool:
    return mode.rpartition("__")[2].capitalize() in DOFS[ROTATIONS]


def mode_name(body: str, mode: str) -> str:
    """The name as Capytaine has it: "pump__Heave", or "Heave" for a hull without a name."""
    return f"{body}__{mode}" if body else mode


def mode_words(name: str) -> str:
    """The name in a sentence: "pump__Roll" becomes "roll of pump"."""
    body, _, mode = name.rpartition("__")
    return f"{mode.lower()} of {body}" if body else mode.lower()


def is_rigid_mode(name: str) -> bool:
    return name.rpartition("__")[2].capitalize() in DOFS


def as_written(name: Any, known: Iterable[str]) -> Any:
    """The one of the `known` names that differs from `name` in case alone; otherwise `name` itself."""
    alike = [candidate for candidate in known if isinstance(name, str) and candidate.lower() == name.lower()]
    return alike[0] if len(alike) == 1 else name


class ByMode(dict[str, Value]):
    """A dict whose keys, the names of modes, can be looked up in upper or lower case."""

    def __missing__(self, key: str) -> Value:
        if key not in self:
            raise KeyError(key)
        return self[as_written(key, self)]

    def __contains__(self, key: object) -> bool:
        return super().__contains__(key) or super().__contains__(as_written(key, self))

    def get(self, key: str, default: Any = None) -> Any:
        return self[key] if key in self else default  # noqa: SIM401


@dataclass(frozen=True)
class Modes:
    """Each body's six rigid modes by name, then any others of its own, which no reference point changes.

    Points and offsets are in water axes: one for all the bodies, or a row for each.

    shapes: for each of the others, its displacement (..., xyz) at points (..., xyz) in water axes. Only a
        solver needs them; a dataset knows its modes by name alone.
    headings: by how much (rad) each body's rigid modes are turned about z; none by default.
    """

    names: tuple[str, ...] = DOFS
    shapes: Mapping[str, Callable[[Floats], Floats]] = field(default_factory=dict, compare=False)
    headings: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        if len(set(self.keys)) < len(self.names):
            raise InputError(f"the modes are {', '.join(self.names)}; name each mode once.")

    def __len__(self) -> int:
        return len(self.names)

    @cached_property
    def keys(self) -> tuple[str, ...]:
        """The names as cases and results write them, in lower case."""
        return tuple(name.lower() for name in self.names)

    @cached_property
    def rigid(self) -> dict[str, slice]:
        """By the name of each body, where its six rigid modes are."""
        places = {}
        for start, name in enumerate(self.names):
            body, place = name.rpartition("__")[0], slice(start, start + len(DOFS))
            if name.endswith(DOFS[0]) and self.names[place] == tuple(mode_name(body, dof) for dof in DOFS):
                places[body] = place
        return places

    @cached_property
    def owners(self) -> Integers:
        """For each mode, the number of its body."""
        starts = [place.start for place in self.rigid.values()]
        return np.asarray(np.searchsorted(starts[1:], np.arange(len(self)), side="right"))

    @cached_property
    def is_rigid(self) -> Booleans:
        is_rigid = np.zeros(len(self), dtype=bool)
        for place in self.rigid.values():
            is_rigid[place] = True
        return is_rigid

    @property
    def is_farm(self) -> bool:
        return len(self.rigid) > FEW_BODIES

    @property
    def is_rotation(self) -> Booleans:
        return self.is_rigid & np.isin([name.rpartition("__")[2] for name in self.names], DOFS[ROTATIONS])

    @property
    def is_translation(self) -> Booleans:
        return self.is_rigid & ~self.is_rotation

    def with_bodies(self, headings: Mapping[str, float]) -> "Modes":
        """With the rigid modes of more bodies, by their names, at the end."""
        if not headings:
            return self
        names = (*self.names, *(mode_name(body, dof) for body in headings for dof in DOFS))
        return Modes(names, self.shapes, (*(self.headings or [0.0] * len(self.rigid)), *headings.values()))

    def of_body(self, number: int) -> "Modes":
        """The modes of one body."""
        names = tuple(self.names[index] for index in np.flatnonzero(self.owners == number))
        return Modes(names, self.shapes, self.headings[number : number + 1])

    def only(self, chosen: Booleans) -> "Modes":
        names = tuple(name for name, is_chosen in zip(self.names, chosen, strict=True) if is_chosen)
        return SomeModes(names, self.shapes, self.headings, self, chosen)

    def index(self, name: str) -> int:
        return self.keys.index(name.lower())

    def padded(self, rigid: ArrayLike) -> Floats:
        """The 6×6 matrix of each body's rigid modes, with zeros for all else."""
        matrix = np.zeros((len(self), len(self)))
        blocks = np.reshape(rigid, (-1, len(DOFS), len(DOFS)))
        for place, block in zip(self.rigid.values(), blocks, strict=True):
            matrix[place, place] = block
        return matrix

    def of_bodies(self, points: ArrayLike) -> Floats:
        """A point, or an offset, for each body."""
        return np.broadcast_to(np.asarray(points, dtype=float), (len(self.rigid), 3))

    def turns(self) -> Floats:
        """The matrices that turn directions from each body's axes into water axes."""
        headings = self.headings or [0.0] * len(self.rigid)
        return np.array([turn_about_z(heading) for heading in headings]).reshape(-1, 3, 3)

    def transfer(self, offset: ArrayLike) -> Floats:
        """The matrix that turns a small motion about a point P into the motion about P + `offset`."""
        pairs = zip(self.of_bodies(offset), self.turns(), strict=True)
        of_bodies = [motion_transfer(shift @ turn) for shift, turn in pairs]
        return self.padded(of_bodies) + np.diag(~self.is_rigid)

    def normal_velocities(
        self, points: Floats, normals: Floats, reference_point: Floats, owners: Integers
    ) -> Floats:
        """How fast a surface moves along its normals at unit speed of each mode, shape (..., mode).

        owners: the number of the body that each point is on.
        """
        speeds = np.empty((*normals.shape[:-1], len(self)))
        centers = self.of_bodies(reference_point)
        for place, turn, center in zip(self.rigid.values(), self.turns(), centers, strict=True):
            moments = np.cross(points - center, normals)
            speeds[..., place] = np.concatenate([normals @ turn, moments @ turn], axis=-1)
        for index in np.flatnonzero(~self.is_rigid):
            # A body's own shape need not be defined on another body.
            own = np.broadcast_to(owners == self.owners[index], speeds.shape[:-1])
            speeds[own, index] = (self.shapes[self.names[index]](points[own]) * normals[own]).sum(axis=-1)
        return np.where(owners[..., None] == self.owners, speeds, 0.0)


@dataclass(frozen=True, eq=False)
class SomeModes(Modes):
    """The `chosen` ones among the `whole`. They have no meaning about any other reference point."""

    whole: Modes = field(default_factory=Modes)
    chosen: Booleans = field(default_factory=lambda: np.ones(len(DOFS), dtype=bool))

    @cached_property
    def owners(self) -> Integers:
        return self.whole.owners[self.chosen]

    @property
    def is_rotation(self) -> Booleans:
        return self.whole.is_rotation[self.chosen]

    def of_body(self, number: int) -> Modes:
        return self.whole.of_body(number).only(self.chosen[self.whole.owners == number])

    def of_bodies(self, points: ArrayLike) -> Floats:
        return self.whole.of_bodies(points)

    def transfer(self, offset: ArrayLike) -> Floats:
        if np.any(offset):
            raise ValueError("Only all the modes together can move to another point.")
        return np.eye(len(self))

    def normal_velocities(
        self, points: Floats, normals: Floats, reference_point: Floats, owners: Integers
    ) -> Floats:
        return self.whole.normal_velocities(points, normals, reference_point, owners)[..., self.chosen]


class Transfer:
    """A matrix T from `Modes.transfer`, or some of its rows. With many bodies it is nearly all zeros."""

    def __init__(self, matrix: Floats) -> None:
        self.is_identity = np.array_equal(matrix, np.eye(len(matrix)))
        self._transposed: Any = matrix.T
        if matrix.shape[1] > _MOST_DENSE:
            from scipy import sparse  # the statics do without SciPy

            self._transposed = sparse.csr_array(matrix.T)

    def along(self, values: NDArray[Any], axis: int) -> NDArray[Any]:
        """Tᵀ times the values along that axis. It gives `values` itself if T is the identity."""
        if self.is_identity:
            return values
        modes_first = np.moveaxis(values, axis, 0)
        columns = modes_first.reshape(len(modes_first), values.size // len(modes_first))
        product: NDArray[Any] = self._transposed @ columns
        return np.moveaxis(np.reshape(product, (len(product), *modes_first.shape[1:])), 0, axis)
