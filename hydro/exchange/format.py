"""What every export format gives to `export_coefficients`, and the checks that several of them make."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import ClassVar

import numpy as np
import xarray as xr

from hydro.coefficients.schema import UNKNOWN, modes_of
from hydro.core.arrays import Floats
from hydro.core.errors import InputError
from hydro.core.rigid_body import ROTATIONS

Setting = float | list[float]

FOR_ANY_MODES = "Export to wamit or csv, which hold every body and mode."
_FROM_CASE = "add it from the hull's case with `hydro convert FILE --case CASE`"
_ADVICE = {
    "excitation_force": "give coefficients with wave forces (a .3 table beside the .1)",
    "Froude_Krylov_force": "give coefficients with both parts of the wave force (.3fk and .3sc tables)",
    "diffraction_force": "give coefficients with both parts of the wave force (.3fk and .3sc tables)",
}
_ROUND_OFF = 1e-10  # of the largest moment of inertia


@dataclass(frozen=True, eq=False)
class Request:
    """What the user wants exported.

    qtf: second-order forces that the coefficients do not hold themselves.
    prefix: the path that the name of each file starts with.
    length_scale, omega: the options of `export_coefficients`.
    """

    coefficients: xr.Dataset
    qtf: xr.Dataset | None
    prefix: str
    length_scale: float
    omega: float | None

    @property
    def name(self) -> str:
        """The prefix without its folder."""
        return Path(self.prefix).name

    @property
    def second_order(self) -> xr.Dataset:
        """The dataset whose QTFs are exported, if it has any."""
        return self.coefficients if self.qtf is None else self.qtf


@dataclass(frozen=True)
class Contents:
    """An export before anything is written.

    files: a text or a NetCDF dataset for each ending of the prefix.
    settings: what the user must enter in the other program, under its names.
    """

    files: Mapping[str, str | xr.Dataset]
    settings: Mapping[str, Setting] = field(default_factory=dict)


class Format(ABC):
    """The files of one program. A subclass needs only its `program` and its `contents`."""

    # What messages call it.
    program: ClassVar[str]
    # The unit of each of its settings, by a regular expression for the setting's name.
    units: ClassVar[Mapping[str, str]] = {}

    # `export_coefficients` refuses what a format does not take.
    takes_length_scale: ClassVar[bool] = False
    takes_omega: ClassVar[bool] = False
    takes_qtf: ClassVar[bool] = True
    takes_sump: ClassVar[bool] = False
    takes_unsolved_modes: ClassVar[bool] = False

    @abstractmethod
    def contents(self, request: Request) -> Contents:
        """Make the files, without writing them."""

    def check(self, request: Request) -> None:  # noqa: B027
        """Refuse coefficients that the files cannot hold. This comes before the fit, which can be slow."""

    def holds_state_space(self, coefficients: xr.Dataset) -> bool:
        """Whether the files hold a state-space model, whose error is then stated."""
        return False

    def needs_fit(self, coefficients: xr.Dataset) -> bool:
        """Whether `contents` needs coefficients with a fitted model of the radiation."""
        return self.holds_state_space(coefficients)

    def caveats(self, request: Request, contents: Contents) -> list[str]:
        """The warnings to give once the files are written."""
        return []


def several_bodies(coefficients: xr.Dataset) -> list[str]:
    """The names of the bodies, or nothing if there is only one."""
    bodies = list(modes_of(coefficients).rigid)
    return bodies if len(bodies) > 1 else []


def further_modes(coefficients: xr.Dataset) -> list[str]:
    """The names of the modes that are not rigid."""
    modes = modes_of(coefficients)
    return [name for name, is_rigid in zip(modes.names, modes.is_rigid, strict=True) if not is_rigid]


def central_inertia(coefficients: xr.Dataset, body: int = 0) -> Floats | None:
    """The inertia tensor about the centre of gravity, whose entry xz is -∫xz dm; None if it is not known.

    It is along the body's own axes.
    """
    modes = modes_of(coefficients)
    place = list(modes.rigid.values())[body]
    if "inertia_matrix" not in coefficients or not coefficients["inertia_matrix"].values[place, place].any():
        return None
    transfer = modes.transfer(coefficients["rotation_center"].values - coefficients["center_of_mass"].values)
    central = transfer.T @ coefficients["inertia_matrix"].values @ transfer
    tensor = central[place, place][ROTATIONS, ROTATIONS]
    return np.where(np.abs(tensor) < _ROUND_OFF * tensor.max(), 0.0, tensor)


def require(coefficients: xr.Dataset, program: str, *names: str) -> None:
    """Refuse imported coefficients that lack something which `program` cannot do without."""
    for name in names:
        if name not in coefficients:
            advice = _ADVICE.get(name, _FROM_CASE)
            raise InputError(f"{program} needs {name}, which these coefficients lack; {advice}.")
        if name == "hydrostatic_stiffness" and UNKNOWN in coefficients.attrs:
            raise InputError(f"{program} needs the stiffness C45, which is unknown here; {_FROM_CASE}.")
