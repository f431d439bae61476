"""The tables [water], [sump] and [waves]."""

import math
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, ValidationInfo, field_validator, model_validator

from hydro.core.table import Coordinate, Count, Length, Number, Table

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


class _FrequencyRange(Table):
    start: Frequency
    stop: Frequency
    count: Annotated[Count, Field(le=MAX_FREQUENCIES)]

    @model_validator(mode="after")
    def _rises(self) -> Self:
        if self.stop < self.start or (self.stop == self.start) != (self.count == 1):
            raise ValueError("both ends are included, so give start < stop and a count of 2 or more.")
        return self


class Waves(Table):
    """The table [waves].

    Attributes
    ----------
    omega
        Frequencies (rad/s), as a list or as a table of `start`, `stop` and `count`. By default a range that
        suits the hull.
    headings_deg
        Where the waves travel to, anticlockwise from +x.
    """

    omega: tuple[Frequency, ...] | None = None
    headings_deg: tuple[Annotated[Number, Field(ge=-360, le=360)], ...] = (90.0, 180.0)

    @field_validator("omega", "headings_deg", mode="before")
    @classmethod
    def _as_list(cls, value: Any) -> Any:
        return value.tolist() if isinstance(value, np.ndarray) else value

    @field_validator("omega", mode="before")
    @classmethod
    def _expand_range(cls, value: Any) -> Any:
        if not isinstance(value, dict):
            return value
        steps = _FrequencyRange(**value)
        return np.linspace(steps.start, steps.stop, steps.count).tolist()

    @field_validator("omega", "headings_deg")
    @classmethod
    def _sort(cls, values: tuple[float, ...] | None, info: ValidationInfo) -> tuple[float, ...] | None:
        if values is None:
            return None
        limit = MAX_HEADINGS if info.field_name == "headings_deg" else MAX_FREQUENCIES
        if not 1 <= len(values) <= limit:
            raise ValueError(f"has {len(values)} values; give from 1 to {limit}.")
        if len(set(values)) < len(values):
            twice = next(value for value in values if values.count(value) > 1)
            raise ValueError(f"holds {twice:g} twice; give each once, with a decimal point and not a comma.")
        return tuple(sorted(values))
