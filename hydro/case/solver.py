"""The table [solver]."""

from typing import Annotated, Literal

from pydantic import Field

from hydro.core.table import Flag, Number, Point, Table


class Solver(Table):
    """How the coefficients are computed.

    tolerance: error allowed, as a fraction of each curve's peak.
    refine: False solves once, on a mesh file's panels exactly as given.
    reference_point: of rotations and moments, in water axes (m).
    gap_damping: loss on the water surface between the floats, as a ratio of critical; 0 is none.
    """

    tolerance: Annotated[Number, Field(ge=1e-4, le=0.5)] = 0.01
    engine: Literal["fast", "capytaine"] = "fast"
    refine: Flag = True
    reference_point: Point = (0.0, 0.0, 0.0)
    gap_damping: Annotated[Number, Field(ge=0, le=1)] = 0.0
