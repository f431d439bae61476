"""What the tables do not state, and the file in which an export records it."""

import json
import math
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from hydro.core.errors import InputError
from hydro.core.files import check_format_version, read_text
from hydro.core.modes import MAX_BODIES, Modes, mode_name
from hydro.core.rigid_body import DOFS
from hydro.core.table import Flag, NonNegative, Number, Point, Positive, Table, TableError

FORMAT_VERSION = 2  # it adds `bodies`; one rigid hull is still written as version 1
SUFFIX = ".parameters.json"
OF_A_BODY = ("mass", "volume", "center_of_mass", "center_of_buoyancy")


class GeneralisedMode(Table):
    """A mode beyond the six rigid ones.

    stiffness: that of the structure (N/m), which a `.hst` file does not hold.
    """

    name: Annotated[str, Field(min_length=1)]
    stiffness: NonNegative = 0.0


class BodyParameters(Table):
    """The parameters of one body, whose generalised `modes` follow its six rigid ones. One hull has no name.

    floats_freely: its mass is that of the water that it displaces, whatever the density.
    """

    name: str = ""
    reference_point: Point | None = None
    heading_deg: Number = 0.0
    mass: Positive | None = None
    floats_freely: Flag = False
    volume: Positive | None = None
    center_of_mass: Point | None = None
    center_of_buoyancy: Point | None = None
    modes: tuple[GeneralisedMode, ...] = ()


class Parameters(Table):
    """The parameters of a run; None is not stated. SI units, water axes."""

    length_scale: Positive | None = None
    density: Positive | None = None
    gravity: Positive | None = None
    depth: Annotated[float, Field(gt=0)] | None = None
    reference_point: Point | None = None
    mass: Positive | None = None
    volume: Positive | None = None
    center_of_mass: Point | None = None
    center_of_buoyancy: Point | None = None
    stiffness_includes_weight: Flag = True
    zero_frequency_is_stand_in: Flag = False
    assumed: Literal["center_of_mass"] | None = None
    bodies: tuple[BodyParameters, ...] = ()

    @model_validator(mode="after")
    def _check_bodies(self) -> Self:
        if len(self.bodies) > MAX_BODIES:
            raise TableError([("bodies", f"there are {len(self.bodies)}, and the limit is {MAX_BODIES}.")])
        for body in self.bodies:
            if not body.name and (len(self.bodies) > 1 or body.heading_deg):
                raise TableError([("bodies", "a body has no name; give each body a different name.")])
        return self

    @property
    def each_body(self) -> tuple[BodyParameters, ...]:
        """Without `bodies`, the other keys describe one rigid hull."""
        return self.bodies or (BodyParameters(**self.model_dump(include={"reference_point", *OF_A_BODY})),)

    @property
    def modes(self) -> Modes:
        names = [
            mode_name(body.name, name)
            for body in self.each_body
            for name in (*DOFS, *(mode.name for mode in body.modes))
        ]
        return Modes(tuple(names), headings=tuple(math.radians(body.heading_deg) for body in self.each_body))


def beside(table: Path, suffix: str) -> Path | None:
    """The file of the same name with another suffix, in either case, if there is one."""
    candidates = (table.with_name(table.stem + ending) for ending in (suffix, suffix.upper()))
    return next((path for path in candidates if path.is_file()), None)


def exported_parameters(table: Path) -> Parameters | None:
    """Read the parameters that an export left beside the table; None if another program wrote it."""
    if (path := beside(table, SUFFIX)) is None:
        return None
    text = read_text(path, 1)
    try:
        values = dict(json.loads(text))
    except (ValueError, TypeError, RecursionError):
        raise InputError(f"{path} is damaged; export the tables again, or remove that file.") from None
    check_format_version(values.pop("format_version", None), path, FORMAT_VERSION)
    try:
        parameters = Parameters(**values)
        len(parameters.modes)  # refuses a name that comes twice
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return parameters if values else None
