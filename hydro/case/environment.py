"""The tables [water], [sump] and [waves]."""

import math
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, ValidationInfo, field_validator, model_validator

from hydro.core.table import Coordinate, Count, Length, Number, Positive, Table

MAX_FREQUENCIES = 5000
MAX_HEADINGS = 361

Frequency = Annotated[Number, Field(ge=1e-4, le=1e3)]


class Water(Table):
    """The table [water].

    Attributes
    ----------
    density
        In kg/m³.
    gravity
        In m/s².
    depth
        In m, or infinite.
    """

    density: Annotated[Number, Field(ge=100, le=20_000)] = 1000.0
    gravity: Annotated[Number, Field(ge=0.1, le=100)] = 9.81
    depth: Annotated[float, Field(strict=True, gt=0)] = math.inf

    _hints = dict.fromkeys(
        ("length", "width", "position", "angle_deg", "damping"),
        "it belongs to a sump, so add the line [sump] above it.",
    )


class Sump(Table):
    """The table [sump]: a closed rectangular basin.

    Attributes
    ----------
    length
        Along the basin's own x (m).
    width
        Along its own y (m).
    position
        Of the origin of the water axes, from the basin's centre, in the basin's axes (m).
    angle_deg
        From the basin's x axis to the hull's, anticlockwise from above.
    damping
        Of the sloshing modes, as a fraction of critical; 0 is lossless.
    """

    length: Length
    width: Length
    position: tuple[Coordinate, Coordinate] = (0.0, 0.0)
    angle_deg: Annotated[Number, Field(ge=-360, le=360)] = 0.0
    damping: Annotated[Number, Field(ge=0, le=0.3)] = 0.01

    _hints = dict.fromkeys(("depth", "height"), "the depth of a sump is water.depth, so set it in [water].")


class _Range(Table):
    start: Positive
    stop: Positive
    count: Annotated[Count, Field(le=MAX_FREQUENCIES)]

    @model_validator(mode="after")
    def _rises(self) -> Self:
        if self.stop < self.start or (self.stop == self.start) != (self.count == 1):
            raise ValueError("both ends are included, so give start < stop and a count of 2 or more.")
        return self


class _Periods(Table):
    periods: tuple[Annotated[Number, Field(ge=0.01, le=6e4)], ...]

    @field_validator("periods", mode="before")
    @classmethod
    def _expand(cls, value: Any) -> Any:
        return _listed(value)

    @field_validator("periods")
    @classmethod
    def _sort(cls, values: tuple[float, ...]) -> tuple[float, ...]:
        return _rising(values, MAX_FREQUENCIES)


class Waves(Table):
    """The table [waves].

    Attributes
    ----------
    omega
        Frequencies (rad/s), as a list or as a table of `start`, `stop` and `count`. By default a range that
        suits the hull. `periods` (s) may be given in its place, in the same forms.
    headings_deg
        Where the waves travel to, anticlockwise from +x.
    """

    omega: tuple[Frequency, ...] | None = None
    headings_deg: tuple[Annotated[Number, Field(ge=-360, le=360)], ...] = (90.0, 180.0)

    _other_form = ("periods", "omega")
    _hints = dict.fromkeys(
        ("height", "wave_height"), "the design wave is motions.wave_height; set it in [motions]."
    )

    @classmethod
    def _converted(cls, value: Any) -> Any:
        return [2 * math.pi / period for period in _Periods(periods=value).periods]

    @field_validator("omega", "headings_deg", mode="before")
    @classmethod
    def _expand(cls, value: Any, info: ValidationInfo) -> Any:
        if isinstance(value, dict) and info.field_name != "omega":
            return value  # only frequencies may be given as a range
        return _listed(value)

    @field_validator("omega", "headings_deg")
    @classmethod
    def _sort(cls, values: tuple[float, ...] | None, info: ValidationInfo) -> tuple[float, ...] | None:
        if values is None:
            return None
        return _rising(values, MAX_FREQUENCIES if info.field_name == "omega" else MAX_HEADINGS)


def _listed(value: Any) -> Any:
    """Turn a range or an array into a list, and leave any other value for the table to judge."""
    if isinstance(value, dict):
        steps = _Range(**value)
        value = np.linspace(steps.start, steps.stop, steps.count)
    return value.tolist() if isinstance(value, np.ndarray) else value


def _rising(values: tuple[float, ...], limit: int) -> tuple[float, ...]:
    if not 1 <= len(values) <= limit:
        raise ValueError(f"has {len(values)} values; give from 1 to {limit}.")
    if len(set(values)) < len(values):
        twice = next(value for value in values if values.count(value) > 1)
        raise ValueError(f"holds {twice:g} twice; give each once, with a decimal point and not a comma.")
    return tuple(sorted(values))
