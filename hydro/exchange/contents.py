"""What an export is made of, before anything is written."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import xarray as xr

from hydro.core.errors import InputError

Setting = float | list[float]

_MENDS = {
    "excitation_force": "give coefficients with wave forces (a .3 table beside the .1)",
    "Froude_Krylov_force": "give coefficients with both parts of the wave force (.3fk and .3sc tables)",
    "diffraction_force": "give coefficients with both parts of the wave force (.3fk and .3sc tables)",
}


@dataclass(frozen=True)
class Contents:
    """files: text or a NetCDF dataset for each ending of the prefix.
    settings: what the user must enter in the other program, under its names.
    """

    files: Mapping[str, str | xr.Dataset]
    settings: Mapping[str, Setting] = field(default_factory=dict)


def require(coefficients: xr.Dataset, program: str, *names: str) -> None:
    """Refuse imported coefficients that lack something which `program` cannot do without."""
    for name in names:
        if name not in coefficients:
            mend = _MENDS.get(name, "add it from the hull's case with `hydro convert FILE --case CASE`")
            raise InputError(f"{program} needs {name}, which these coefficients lack; {mend}.")
