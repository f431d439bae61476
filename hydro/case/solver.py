"""The table [solver]."""

from typing import Annotated, Any, Literal

from pydantic import Field, SerializerFunctionWrapHandler, model_serializer

from hydro.core.table import Flag, Number, Point, Table


class Solver(Table):
    """The table [solver]: how the coefficients are computed.

    Attributes
    ----------
    tolerance
        The error allowed, as a fraction of each curve's peak.
    engine
        "fast", or "capytaine" for a slow independent check.
    refine
        False solves once, on a mesh file's panels exactly as given.
    reference_point
        Of rotations and moments (m, water axes).
    gap_damping
        Loss on the water surface between the floats, as a fraction of critical; 0 is none.
    cross_check
        Whether `run` has Capytaine solve a few frequencies, as an independent check.
    modes
        Only these are solved, and the others are held. A plain name such as "heave" is that mode of every
        body, and "pump__roll" is that of one. Rotations are about the centre of gravity. By default, all
        modes are solved.
    """

    tolerance: Annotated[Number, Field(ge=1e-4, le=0.5)] = 0.01
    engine: Literal["fast", "capytaine"] = "fast"
    refine: Flag = True
    reference_point: Point = (0.0, 0.0, 0.0)
    gap_damping: Annotated[Number, Field(ge=0, le=1)] = 0.0
    cross_check: Flag = True
    modes: tuple[str, ...] = ()

    @model_serializer(mode="wrap")
    def _without_empty_modes(self, dump: SerializerFunctionWrapHandler) -> dict[str, Any]:
        """Leave the key out if it is empty, so that the stored results of earlier releases stay valid."""
        keys: dict[str, Any] = dump(self)
        if not self.modes:
            keys.pop("modes", None)
        return keys
