"""Coefficients as the argument of a public function: a dataset, its file, or a case to solve for them."""

import os

import xarray as xr

from hydro.api.arguments import A_CASE, as_case, holds_case, refuse_swapped
from hydro.case.case import Case
from hydro.core.arguments import optional, refusal
from hydro.core.errors import InputError
from hydro.core.files import PathLike
from hydro.core.rigid_body import DOFS
from hydro.exchange.load import load_coefficients

Source = xr.Dataset | Case | PathLike

_COEFFICIENTS = "the coefficients of one design, as hydro.solve gives, or the path of their file"


def as_pair(
    coefficients: xr.Dataset | Case | PathLike | None, case: Case | PathLike | None, call: str
) -> tuple[xr.Dataset | Case, Case | None]:
    """The first two arguments of an analysis. A case that comes alone is always the first."""
    if coefficients is None and case is not None:
        return as_case(case, f"{call}: case"), None
    refuse_swapped(call, coefficients=coefficients, case=case)
    case = optional(as_case, case, f"{call}: case")
    return as_source(coefficients, f"{call}: coefficients", case), case


def as_source(value: object, where: str, case: Case | None = None, *, also: str = "") -> xr.Dataset | Case:
    """Coefficients, or the case to solve for them.

    case: it gives the water of tables that do not state theirs, such as WAMIT's.
    also: what else the caller takes, for the message.
    """
    if isinstance(value, Case | str | os.PathLike) and holds_case(value):
        return as_case(value, where)
    wanted = ", or ".join(filter(None, (_COEFFICIENTS, A_CASE, also)))
    return as_coefficients(value, where, case, wanted)


def as_coefficients(
    value: object, where: str, case: Case | None = None, wanted: str = _COEFFICIENTS
) -> xr.Dataset:
    if not isinstance(value, str | os.PathLike) or holds_case(value):
        return _checked_dataset(value, where, wanted)
    try:
        return load_coefficients(value, water=None if case is None else case.water)
    except InputError as error:
        raise InputError(f"{where}: {error}") from None


def as_stored(value: xr.Dataset | PathLike, where: str) -> xr.Dataset | PathLike:
    """A dataset, or a path as it is, for a call that reads the file by itself."""
    if isinstance(value, str | os.PathLike):
        return value
    return _checked_dataset(value, where, f"a path, or {_COEFFICIENTS}")


def _checked_dataset(value: object, where: str, wanted: str) -> xr.Dataset:
    """Refuse a dataset that lacks some modes. A selection of frequencies or headings serves."""
    if not isinstance(value, xr.Dataset) or not _is_one_design(value):
        raise refusal(value, where, wanted)
    forces, motions = (value.sizes.get(name, 0) for name in ("influenced_dof", "radiating_dof"))
    if "radiating_dof" not in value.coords:  # a QTF has forces only
        motions = forces
    if forces != motions or motions < len(DOFS):
        raise InputError(
            f"{where} has only some of the modes; give all six modes, and select from the result."
        )
    if value.sizes.get("omega") == 0:
        raise InputError(f"{where} has no frequencies; give the dataset over its whole range.")
    return value


def _is_one_design(dataset: xr.Dataset) -> bool:
    """Whether it is the dataset of one design, and neither a whole sweep nor somebody else's data."""
    return "rotation_center" in dataset and dataset["rotation_center"].dims[:-1] in ((), ("body",))
