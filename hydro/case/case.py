"""A case: one hull with its loading, or several, in their water."""

import math
from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from hydro.case.bodies import (
    Body,
    FlexibleMode,
    Joint,
    check_bodies,
    check_body,
    joint_names,
    one_body_only,
    stored_name,
    with_copies,
    with_names_of,
)
from hydro.case.conditions import LoadingCondition, check_conditions, named_condition
from hydro.case.environment import Sump, Water, Waves
from hydro.case.grid import bodies_laid_out, joints_laid_out
from hydro.case.hulls.hull import Hull
from hydro.case.hulls.shapes import AnyHull
from hydro.case.ice import Ice
from hydro.case.lines import AppliedForce, Line, by_key, check_lines, forces_laid_out, lines_laid_out
from hydro.case.loading import Loading
from hydro.case.motions import Damping, Motions, Rockfall
from hydro.case.shore import GANGWAY, Bank, Gangway
from hydro.case.simulation import Simulation
from hydro.case.solver import Solver
from hydro.case.stability import Stability
from hydro.case.support import Support
from hydro.case.title_block import TitleBlock
from hydro.core.errors import InputError
from hydro.core.results import Printed
from hydro.core.table import Table, TableError
from hydro.core.wording import some_of


class Case(Printed, Table):
    """One hull with its loading, or several, in their water: the tables of a case file.

    From Python, give each table as a dict. A case is immutable; `replace` gives a changed copy.

    Attributes
    ----------
    name
        The title of the report.
    hull
        A dict with a `type` and the dimensions of that shape, or a `LoftedHull` of your own.
    loading
        Mass and inertia. Only a mesh file with a `waterline`, or a fixed hull with a draft, needs none.
    support
        What holds the hull; None if it floats freely.
    modes
        The hull's flexible modes, each a dict with a `name` and a `displacement` function.
    bodies
        Several bodies, in place of `hull`, `loading`, `support` and `modes`.
    joints
        Between those bodies.
    lines
        Ropes, chains, cables and hoses, each from a body to an anchor.
    forces
        Constant forces on the bodies.
    gangway
        One that rests on the deck.
    water
        Density, gravity and depth.
    sump
        The walls of a basin; None in open water.
    bank
        A slope that rises from the bottom.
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
    conditions
        Loading conditions, each a change of the case. `stability`, `run` and `sweep` judge them all. Other
        functions take the case as given, or one condition from `in_condition`.
    ice
        Where ice settles, in the conditions that have any.
    report
        The project, the revision and the names at the head of the stability calculation.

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

    _how_to_make = (
        'give each table with its name, as in hull={"type": "box", ...}. '
        "To read a case file, use hydro.load_case(path)."
    )

    name: Annotated[str, Field(max_length=500)] = "Pontoon"
    hull: AnyHull | None = None
    loading: Loading | None = None
    support: Support | None = None
    modes: tuple[FlexibleMode, ...] = ()
    bodies: tuple[Body, ...] = ()
    joints: tuple[Joint, ...] = ()
    lines: tuple[Line, ...] = ()
    forces: tuple[AppliedForce, ...] = ()
    gangway: Gangway | None = None
    water: Water = Field(default_factory=Water)
    sump: Sump | None = None
    bank: Bank | None = None
    waves: Waves = Field(default_factory=Waves)
    solver: Solver = Field(default_factory=Solver)
    stability: Stability = Field(default_factory=Stability)
    motions: Motions = Field(default_factory=Motions)
    simulation: Simulation = Field(default_factory=Simulation)
    conditions: tuple[LoadingCondition, ...] = ()
    ice: Ice | None = None
    report: TitleBlock | None = None

    @field_validator("loading")
    @classmethod
    def _put_on_hull(cls, loading: Loading | None, info: ValidationInfo) -> Loading | None:
        return loading and loading.on(info.data.get("hull"))

    @field_validator("joints")
    @classmethod
    def _match_names(cls, joints: tuple[Joint, ...], info: ValidationInfo) -> tuple[Joint, ...]:
        return tuple(with_names_of(info.data.get("bodies", ()), joint) for joint in joints)

    @field_validator("lines", "forces")
    @classmethod
    def _match_bodies(cls, parts: tuple[Line | AppliedForce, ...], info: ValidationInfo) -> tuple[Table, ...]:
        return tuple(_on_stored_body(part, info) for part in parts)

    @field_validator("simulation", "gangway")
    @classmethod
    def _match_body(cls, table: Simulation | Gangway | None, info: ValidationInfo) -> Table | None:
        return table and _on_stored_body(table, info)

    @model_validator(mode="after")
    def _check_bodies(self) -> Self:
        if self.bodies:
            self._refuse_tables_of_one_hull()
        elif self.hull is None:
            raise TableError([("hull", "is missing; add it.")])
        else:
            check_body(self.hull, self.loading, self.support, self.modes)
        check_bodies(self.bodies, self.joints)
        check_lines(self.lines, self.forces, self.gangway, self.bodies, self.water.depth)
        return self

    def _refuse_tables_of_one_hull(self) -> None:
        tables = {
            "hull": self.hull,
            "loading": self.loading,
            "support": self.support,
            "modes": self.modes,
            "motions.held": self.motions.held,
            "motions.mooring": self.motions.mooring,
            "motions.damping": self.motions.damping != Damping(),
        }
        for key, value in tables.items():
            if value:
                advice = f"with [[bodies]], give `{key.rpartition('.')[2]}` inside each body instead."
                raise TableError([(key, f"is for a single hull; {advice}")])

    @model_validator(mode="after")
    def _check_what_is_tied(self) -> Self:
        """Lines and forces act on the rigid modes of a body that can move."""
        bodies = {body.name: body for body in with_copies(self.bodies)}
        for key, part in by_key(self.lines, self.forces, self.gangway).items():
            body: Body | Case
            if bodies:
                body = bodies[part.body or self.bodies[0].name]
                held = body.held
            else:
                body, held = self, self.motions.held
            if body.modes:
                raise TableError([(key, "can act only on a rigid body; remove that body's flexible modes.")])
            if body.support and body.support.type == "fixed":
                raise TableError(
                    [(key, "would do nothing, as its body is fixed; remove it, or the support.")]
                )
            if isinstance(part, Gangway) and isinstance(body, Body) and body.grid:
                raise TableError([(f"{key}.body", _one_copy(body))])
            if isinstance(part, Gangway) and body.hull is None:
                raise TableError([(key, "rests on a deck, and its body is dry; name a body with a hull.")])
            if isinstance(part, Line) and {"surge", "sway", "yaw"} & set(held):
                advice = "free its body's surge, sway and yaw, which `held` names."
                raise TableError([(key, f"cannot take a load unless its body can move; {advice}")])
        self._check_simulated_body(bodies)
        return self

    def _check_simulated_body(self, bodies: Mapping[str, Body]) -> None:
        name = self.simulation.body
        if name is None:
            return
        if name not in bodies:
            advice = "the case has one hull, so remove the key"
            if bodies:
                advice = f"the bodies are {some_of(bodies)}"
            raise TableError([("simulation.body", f"there is no body named {name[:50]!r}; {advice}.")])
        if bodies[name].grid:
            raise TableError([("simulation.body", _one_copy(bodies[name]))])

    @model_validator(mode="after")
    def _check_tables_agree(self) -> Self:
        if self.stability.standards and (self.bodies or self.support or self.modes or self.loading is None):
            advice = "are for one hull that floats freely, is rigid and has a [loading]; remove them."
            raise TableError([("stability.standards", advice)])
        if self.sump is not None and math.isinf(self.water.depth):
            raise TableError([("water.depth", "a sump needs a finite depth; set it in [water].")])
        for key in ("rockfall", "ground"):
            if self.sump is None and getattr(self.motions, key) is not None:
                raise TableError(
                    [(f"motions.{key}", "applies only in a sump; add [sump], or remove this table.")]
                )
        if self.motions.rockfall and self.sump:
            _check_in_sump(self.motions.rockfall, self.sump)
        return self

    @model_validator(mode="after")
    def _check_conditions(self) -> Self:
        check_conditions(self)
        return self

    def in_condition(self, name: str) -> "Case":
        """Make the case of one loading condition, for any function that takes a case.

        Parameters
        ----------
        name
            Of one of the case's `conditions`, or "as given".

        Returns
        -------
        Case
            With the changes of that condition, and with no conditions of its own.

        Raises
        ------
        InputError
            If no condition has that name.

        Examples
        --------
        >>> import hydro
        >>> case = hydro.Case(
        ...     hull={"type": "box", "length": 4, "width": 2, "height": 1},
        ...     loading={"mass": 4000, "center_of_gravity": [0, 0, 0.4]},
        ...     conditions=[{"name": "spares", "items": [{"mass": 800, "position": [0, 0, 1.2]}]}],
        ... )
        >>> round(hydro.hydrostatics(case.in_condition("spares")).draft, 3)
        0.6
        """
        return named_condition(self, str(name))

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
        return Case(**_changed_values(self, changes))


def _check_in_sump(rock: Rockfall, sump: Sump) -> None:
    x, y = rock.position
    if abs(x) > sump.length / 2 or abs(y) > sump.width / 2:
        advice = f"give it from the basin's centre, within ±{sump.length / 2:g} and ±{sump.width / 2:g} m."
        raise TableError([("motions.rockfall.position", f"is outside the sump; {advice}")])


def _on_stored_body(table: Line | AppliedForce | Gangway | Simulation, info: ValidationInfo) -> Table:
    if table.body is None:
        return table
    return table.model_copy(update={"body": stored_name(info.data.get("bodies", ()), table.body)})


def _one_copy(body: Body) -> str:
    return f"must be one body, and {body.name!r} is a grid; give one copy, such as '{body.name} 1-1'."


def laid_out(case: Case) -> Case:
    """Put the copies in place of each grid, with their joints, lines and forces."""
    if not any(body.grid for body in case.bodies):
        return case
    changes = {
        "bodies": bodies_laid_out(case.bodies),
        "joints": joints_laid_out(case.joints, joint_names(case.joints), case.bodies),
        "lines": lines_laid_out(case.lines, case.bodies),
        "forces": forces_laid_out(case.forces, case.bodies),
    }
    return case.model_copy(update=changes)


def forces_of(case: Case) -> tuple[AppliedForce, ...]:
    """The case's [[forces]], and the weight that its gangway puts on the deck."""
    if (gangway := case.gangway) is None:
        return case.forces
    weight = gangway.share * gangway.mass * case.water.gravity
    load = AppliedForce(name=GANGWAY, body=gangway.body, point=gangway.point, force=(0, 0, -weight))
    return *case.forces, load


def only_hull(case: Case, what: str) -> Hull:
    """The hull of the case. A case of [[bodies]] is refused, because `what` cannot take it."""
    if case.hull is None:
        raise InputError(one_body_only(what))
    return case.hull


def settings_of(case: Case, body: Body) -> Motions:
    """The case's [motions] with what is that body's own."""
    own = {key: getattr(body, key) for key in ("damping", "mooring", "held")}
    return case.motions.model_copy(update=own | {"rockfall": None, "ground": None, "point": None})


def alone(case: Case, body: Body) -> Case:
    """Make a case of one of the bodies in the same open water, at the origin and without its joints."""
    tables = {key: getattr(body, key) for key in ("name", "hull", "loading", "support", "modes")}
    return Case(
        **tables, water=case.water, waves=case.waves, solver=case.solver, motions=settings_of(case, body)
    )


class _Opened(dict[str, Any]):
    """The given keys of a table that is being changed. What is not opened stays, as a repaired mesh does."""

    def __init__(self, table: Table) -> None:
        keys = (key for key in type(table).model_fields if key in table.model_fields_set)
        super().__init__({key: getattr(table, key) for key in keys})
        self.kind = type(table)


def _changed_values(table: Table, changes: Mapping[str, Any]) -> dict[str, Any]:
    """Make the arguments of the table with some values changed, by their dotted keys."""
    if not hasattr(changes, "items") or not all(isinstance(key, str) for key, _ in changes.items()):
        raise TableError([("changes", 'give a dict of keys and values, such as {"hull.radius": 0.4}.')])
    values = _Opened(table)
    for key, value in changes.items():
        values = _with_value(values, table, key.split("."), value, key)
    return dict(_closed(values, ""))


def _with_value(edited: Any, current: Any, path: list[str], value: Any, key: str) -> Any:
    """Put `value` at `path` inside `edited`.

    current: the same place in the unchanged case, with its defaults. key: the whole dotted key, for messages.
    """
    if not path:
        return value.tolist() if hasattr(value, "tolist") else value
    step, rest = path[0], path[1:]
    if isinstance(current, tuple):
        if not step.isdecimal() or not 1 <= int(step) <= len(current):
            raise TableError(
                [(key, f"'{step}' is not a position in that list; count from 1 to {len(current)}.")]
            )
        items, index = list(current if edited is None else edited), int(step) - 1
        items[index] = _with_value(items[index], current[index], rest, value, key)
        return items
    if edited is not None and not isinstance(edited, dict | Table):
        raise TableError([(key, f"there is no '{step}' inside a plain value; remove that part of the key.")])
    table = _editable(edited)
    if isinstance(current, Table):
        step = current._own_key(step)
        if kept := current._other_forms().get(step):
            table.pop(kept, None)
    table[step] = _with_value(table.get(step), getattr(current, step, None), rest, value, key)
    return table


def _editable(table: Table | dict[str, Any] | None) -> dict[str, Any]:
    if isinstance(table, Table):
        return _Opened(table)
    if isinstance(table, _Opened):
        return table
    return dict(table or {})  # the caller's own dict stays as it is


def _closed(value: Any, key: str) -> Any:
    """Turn the opened tables into plain values again.

    A hull is made by its own class, which may be a user's.
    """
    if isinstance(value, list):
        return [_closed(item, f"{key}[{number}]") for number, item in enumerate(value, 1)]
    if not isinstance(value, dict):
        return value
    plain = {name: _closed(item, f"{key}.{name}".lstrip(".")) for name, item in value.items()}
    if not (isinstance(value, _Opened) and issubclass(value.kind, Hull)):
        return plain
    try:
        return value.kind(**plain)
    except TableError as error:
        raise TableError([(f"{key}.{inner}".rstrip("."), text) for inner, text in error.problems]) from None
