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
    one_body_only,
    with_names_of,
)
from hydro.case.changes import changed_values
from hydro.case.environment import Sump, Water, Waves
from hydro.case.hulls.hull import Hull
from hydro.case.hulls.shapes import AnyHull
from hydro.case.loading import Loading
from hydro.case.motions import Damping, Motions
from hydro.case.simulation import Simulation
from hydro.case.solver import Solver
from hydro.case.stability import Stability
from hydro.case.support import Support
from hydro.core.errors import InputError
from hydro.core.table import Table, TableError


class Case(Table):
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
    water: Water = Field(default_factory=Water)
    sump: Sump | None = None
    waves: Waves = Field(default_factory=Waves)
    solver: Solver = Field(default_factory=Solver)
    stability: Stability = Field(default_factory=Stability)
    motions: Motions = Field(default_factory=Motions)
    simulation: Simulation = Field(default_factory=Simulation)

    @field_validator("joints")
    @classmethod
    def _match_names(cls, joints: tuple[Joint, ...], info: ValidationInfo) -> tuple[Joint, ...]:
        return tuple(with_names_of(info.data.get("bodies", ()), joint) for joint in joints)

    @model_validator(mode="after")
    def _check_bodies(self) -> Self:
        if self.bodies:
            own = {key: getattr(self, key) for key in ("hull", "loading", "support", "modes")}
            own |= {"motions.held": self.motions.held, "motions.mooring": self.motions.mooring}
            own["motions.damping"] = self.motions.damping != Damping()
            for key in (key for key, value in own.items() if value):
                advice = f"with [[bodies]], give `{key.rpartition('.')[2]}` inside each body instead."
                raise TableError([(key, f"is for a single hull; {advice}")])
        elif self.hull is None:
            raise TableError([("hull", "is missing; add it.")])
        else:
            check_body(self.hull, self.loading, self.support, self.modes)
        check_bodies(self.bodies, self.joints)
        return self

    @model_validator(mode="after")
    def _check_tables_agree(self) -> Self:
        if self.sump is not None and math.isinf(self.water.depth):
            raise TableError([("water.depth", "a sump needs a finite depth; set it in [water].")])
        for key in ("rockfall", "ground"):
            if self.sump is None and getattr(self.motions, key) is not None:
                raise TableError(
                    [(f"motions.{key}", "applies only in a sump; add [sump], or remove this table.")]
                )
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
        return Case(**changed_values(self, changes))


def only_hull(case: Case, what: str) -> Hull:
    """Refuses a case of [[bodies]], which `what` cannot take."""
    if case.hull is None:
        raise InputError(one_body_only(what))
    return case.hull


def alone(case: Case, body: Body) -> Case:
    """One of the bodies in the same open water, at the origin and without its joints."""
    own = {key: getattr(body, key) for key in ("damping", "mooring", "held")}
    motions = case.motions.model_copy(update=own | {"rockfall": None, "ground": None, "point": None})
    tables = {key: getattr(body, key) for key in ("name", "hull", "loading", "support", "modes")}
    return Case(**tables, water=case.water, waves=case.waves, solver=case.solver, motions=motions)
