"""Every solve that a report rests on, kept so that the same report needs no solver again."""

import hashlib
import json
from collections.abc import Callable, Iterable
from itertools import count, takewhile
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from hydro.coefficients.netcdf import is_netcdf, read_groups
from hydro.coefficients.setup import Setup
from hydro.core.arrays import Floats
from hydro.core.errors import InputError
from hydro.core.files import PathLike
from hydro.core.plain import to_plain
from hydro.statics.assembly import Assembly

_GROUP = "basis_{}"
_KEY, _PLACE = "basis_key", "basis_place"


class NotStoredError(InputError):
    """The stored coefficients lack a solve, and none may be made."""


class Library:
    """Datasets by a key, in the order in which they were first wanted."""

    def __init__(self, entries: Iterable[xr.Dataset] = (), *, may_solve: bool = True) -> None:
        self.entries, self.may_solve = list(entries), may_solve

    @classmethod
    def read(cls, path: PathLike) -> "Library":
        """That of a run's file, or an empty one. It solves nothing."""
        groups = read_groups(path) if Path(path).is_file() and is_netcdf(Path(path)) else {}
        names = takewhile(groups.__contains__, map(_GROUP.format, count()))
        return cls((groups[name] for name in names), may_solve=False)

    def groups(self) -> dict[str, xr.Dataset]:
        """The entries as a NetCDF file holds them."""
        return {_GROUP.format(index): entry for index, entry in enumerate(self.entries)}

    def find(self, key: Any, place: ArrayLike = 0.0, within: ArrayLike = 0.0) -> xr.Dataset | None:
        """The first with that key and a `place` near enough. Later entries thus change no earlier answer."""
        digest = _digest(key)
        for entry in self.entries:
            if (
                entry.attrs[_KEY] == digest
                and (np.abs(entry.attrs[_PLACE] - np.asarray(place)) <= within).all()
            ):
                found = entry.copy()
                del found.attrs[_KEY], found.attrs[_PLACE]
                return found
        return None

    def add(self, key: Any, dataset: xr.Dataset, place: ArrayLike = 0.0) -> xr.Dataset:
        self.entries.append(
            dataset.assign_attrs({_KEY: _digest(key), _PLACE: np.asarray(place, dtype=float)})
        )
        return dataset

    def get(
        self, key: Any, solve: Callable[[], xr.Dataset], place: ArrayLike = 0.0, within: ArrayLike = 0.0
    ) -> xr.Dataset:
        if (found := self.find(key, place, within)) is not None:
            return found
        if not self.may_solve:
            raise NotStoredError("The stored coefficients lack the solve for this; run without them.")
        return self.add(key, _slim(solve()), place)


def key_of(setup: Setup) -> list[Any]:
    """What the water's forces depend on, apart from the floating position and the frequencies."""
    key, tables = [], (setup.domain.water, getattr(setup.domain, "sump", None))
    for body in setup.assembly.bodies:
        facts = (
            type(body.hull).__name__,
            body.hull.content_hash,
            setup.solver.gap_damping,
            body.reference_point,
        )
        key += [body.hull.wetted_keys(), *facts]
    return [*key, *(table and table.model_dump() for table in tables)]


def place_of(assembly: Assembly) -> Floats:
    """Each hull's sinkage over its size, and its heel and trim (rad). Of several, also where they lie."""
    place = []
    for body in assembly.bodies:
        place += [body.pose.sinkage / body.size, body.pose.heel, body.pose.trim]
        if not assembly.is_one_hull:
            place += [body.placement.x / body.size, body.placement.y / body.size, body.placement.heading]
    return np.array(place)


def _slim(dataset: xr.Dataset) -> xr.Dataset:
    parts = ["Froude_Krylov_force", "diffraction_force"]
    return dataset.drop_dims("time", errors="ignore").drop_vars(parts, errors="ignore")


def _digest(key: Any) -> str:
    """Numbers count to nine digits, which another machine's round-off leaves alone."""
    rounded = json.loads(
        json.dumps(to_plain(key)), parse_float=lambda text: float(f"{float(text):.9g}") + 0.0
    )
    return hashlib.sha256(json.dumps(rounded, sort_keys=True).encode()).hexdigest()[:32]
