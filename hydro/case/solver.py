"""The table [solver]."""

import unicodedata
from collections.abc import Iterable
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

    def wants(self, modes: Iterable[str]) -> list[bool]:
        """Whether each of these modes, such as "pump__heave", is to be solved."""
        wanted = set(map(_comparable, self.modes))
        return [not wanted or not wanted.isdisjoint(_names_for(mode)) for mode in modes]

    def unknown_modes(self, modes: Iterable[str]) -> list[str]:
        """The entries of the table's own `modes` that name none of these."""
        known = {name for mode in modes for name in _names_for(mode)}
        return [name for name in self.modes if _comparable(name) not in known]

    @model_serializer(mode="wrap")
    def _without_empty_modes(self, dump: SerializerFunctionWrapHandler) -> dict[str, Any]:
        """Leave the key out if it is empty, so that the stored results of earlier releases stay valid."""
        keys: dict[str, Any] = dump(self)
        if not self.modes:
            keys.pop("modes", None)
        return keys


def _names_for(mode: str) -> tuple[str, str]:
    """A mode is named with its body, or without."""
    name = _comparable(mode)
    return name, name.rpartition("__")[2]


def _comparable(name: str) -> str:
    """A name that is typed again may differ in its capitals, and in how its accents are stored."""
    return unicodedata.normalize("NFC", name).lower()
