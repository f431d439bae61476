"""What an export is made of, before anything is written."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import xarray as xr

from hydro.coefficients.schema import UNKNOWN, modes_of
from hydro.core.arrays import Floats
from hydro.core.errors import InputError
from hydro.core.rigid_body import ROTATIONS

Setting = float | list[float]

_FROM_CASE = "add it from the hull's case with `hydro convert FILE --case CASE`"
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


def has_further_modes(coefficients: xr.Dataset) -> bool:
    return not modes_of(coefficients).is_rigid.all()


def central_inertia(coefficients: xr.Dataset, body: int = 0) -> Floats | None:
    """The inertia tensor about the centre of gravity, whose entry xz is -∫xz dm; None if it is not known.

    It is along the body's own axes.
    """
    modes = modes_of(coefficients)
    place = list(modes.rigid.values())[body]
    if "inertia_matrix" not in coefficients or not coefficients["inertia_matrix"].values[place, place].any():
        return None
    transfer = modes.transfer(coefficients["rotation_center"].values - coefficients["center_of_mass"].values)
    tensor = (transfer.T @ coefficients["inertia_matrix"].values @ transfer)[place, place][
        ROTATIONS, ROTATIONS
    ]
    return np.where(np.abs(tensor) < 1e-10 * tensor.max(), 0.0, tensor)


def require(coefficients: xr.Dataset, program: str, *names: str) -> None:
    """Refuse imported coefficients that lack something which `program` cannot do without."""
    for name in names:
        if name not in coefficients:
            advice = _MENDS.get(name, _FROM_CASE)
            raise InputError(f"{program} needs {name}, which these coefficients lack; {advice}.")
        if name == "hydrostatic_stiffness" and UNKNOWN in coefficients.attrs:
            raise InputError(f"{program} needs the stiffness C45, which is unknown here; {_FROM_CASE}.")
