"""A case: one hull with its loading, in its water."""

import math
from collections.abc import Mapping
from importlib import import_module
from typing import Annotated, Any, Self

from pydantic import Field, SerializeAsAny, field_validator, model_validator

from hydro.case.environment import Sump, Water, Waves
from hydro.case.hulls.hull import Hull
from hydro.case.loading import Loading
from hydro.case.motions import Motions
from hydro.case.simulation import Simulation
from hydro.case.solver import Solver
from hydro.case.stability import Stability
from hydro.core.table import Table, TableError

# The values of hull.type, each with its class in the module hydro.case.hulls.<type>.
_SHAPES = {
    "tubes": "Tubes",
    "free_tubes": "FreeTubes",
    "frame": "Frame",
    "box": "Box",
    "cylinder": "Cylinder",
    "hemisphere": "Hemisphere",
    "mesh": "MeshFile",
}


class Case(Table):
    """One hull with its loading, in its water: the tables of a case file.

    From Python, give each table as a dict. A case is immutable; `replace` gives a changed copy.

    Attributes
    ----------
    name
        The title of the report.
    hull
        A dict with a `type` and the dimensions of that shape, or a `LoftedHull` of your own.
    loading
        Mass and inertia. Only a mesh file with a `waterline` can do without it.
    water
        Density, gravity and depth.
    sump
        The walls of a basin; None in open water.
    waves
        The frequencies and headings to solve for.
    solver
        How the coefficients are computed.
    stability
        Heeling loads and limits.
    motions
        Damping, mooring and the design waves.
    simulation
        The disturbance for `simulate`.

    Raises
    ------
    InputError
        If a key is unknown or missing, or a value is out of range. The message names the key.

    Examples
    --------
    >>> import hydro
    >>> case = hydro.Case(
    ...     hull={"type": "box", "length": 4, "width": 2, "height": 1},
    ...     loading={"mass": 4000, "center_of_gravity": [0, 0, 0.4]},
    ... )
    >>> case.replace({"hull.width": 3}).hull.width
    3.0
    """

    name: Annotated[str, Field(max_length=500)] = "Pontoon"
    hull: SerializeAsAny[Hull]
    loading: Loading | None = None
    water: Water = Field(default_factory=Water)
    sump: Sump | None = None
    waves: Waves = Field(default_factory=Waves)
    solver: Solver = Field(default_factory=Solver)
    stability: Stability = Field(default_factory=Stability)
    motions: Motions = Field(default_factory=Motions)
    simulation: Simulation = Field(default_factory=Simulation)

    @field_validator("hull", mode="before")
    @classmethod
    def _build_hull(cls, value: Any) -> Any:
        if not isinstance(value, dict):
            return value
        kind = value.get("type")
        if not isinstance(kind, str) or kind not in _SHAPES:
            found = "is missing" if kind is None else f"is {kind!r}"
            raise TableError([("type", f"{found}; give one of {', '.join(_SHAPES)}.")])
        return getattr(import_module(f"hydro.case.hulls.{kind}"), _SHAPES[kind])(**value)

    @model_validator(mode="after")
    def _check_tables_agree(self) -> Self:
        if self.loading is None and self.hull.given_waterline is None:
            advice = "add [loading] with mass and center_of_gravity (or give a mesh file's waterline)."
            raise TableError([("loading", f"is missing; {advice}")])
        if self.sump is not None and math.isinf(self.water.depth):
            raise TableError([("water.depth", "a sump needs a finite depth; set it in [water].")])
        for key in ("rockfall", "ground"):
            if self.sump is None and getattr(self.motions, key) is not None:
                raise TableError([(f"motions.{key}", "stirs the water of a sump; add [sump], or remove it.")])
        rock, sump = self.motions.rockfall, self.sump
        if (
            rock
            and sump
            and max(abs(rock.position[0]) / sump.length, abs(rock.position[1]) / sump.width) > 0.5
        ):
            advice = (
                f"give it from the basin's centre, within ±{sump.length / 2:g} and ±{sump.width / 2:g} m."
            )
            raise TableError([("motions.rockfall.position", f"is outside the sump; {advice}")])
        return self

    def replace(self, changes: Mapping[str, Any]) -> "Case":
        """Make a validated copy with some values changed.

        Parameters
        ----------
        changes
            New values by dotted key, such as "hull.radius". List entries count from 1, as in
            "loading.items.3.mass".

        Returns
        -------
        Case
            The copy.

        Raises
        ------
        InputError
            If a key is unknown, or the changed case is not valid.
        """
        if not hasattr(changes, "items") or not all(isinstance(key, str) for key, _ in changes.items()):
            raise TableError([("changes", 'give a dict of keys and values, such as {"hull.radius": 0.4}.')])
        values = self.model_dump(exclude_unset=True)
        shape = type(self.hull)
        values["hull"] = self.hull.model_dump()
        for key, value in changes.items():
            values = _with_value(values, self, key.split("."), value, key)
        if not any(key.split(".")[0] == "hull" for key in changes):
            values["hull"] = self.hull  # a mesh file is not read and repaired again
        elif "hull" not in changes:
            try:
                values["hull"] = shape(**values["hull"])
            except TableError as error:
                raise TableError([(f"hull.{k}".rstrip("."), text) for k, text in error.problems]) from None
        return Case(**values)


def _with_value(given: Any, current: Any, path: list[str], value: Any, key: str) -> Any:
    """`given` with `value` at `path`; `current` is the same place in the case, defaults included."""
    if not path:
        return value.tolist() if hasattr(value, "tolist") else value
    step, rest = path[0], path[1:]
    if isinstance(current, tuple):
        if not step.isdecimal() or not 1 <= int(step) <= len(current):
            raise TableError([(key, f"'{step}' is no place in that list; count from 1 to {len(current)}.")])
        items, index = list(current if given is None else given), int(step) - 1
        items[index] = _with_value(items[index], current[index], rest, value, key)
        return items
    if given is not None and not isinstance(given, dict):
        raise TableError([(key, f"there is no '{step}' inside a plain value; shorten the key.")])
    table = dict(given or {})
    if isinstance(current, Table) and (kept := current._other_forms().get(step)):
        table.pop(kept, None)
    table[step] = _with_value(table.get(step), getattr(current, step, None), rest, value, key)
    return table
