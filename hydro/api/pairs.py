"""Coefficients that are given together with a case."""

import json

import xarray as xr

from hydro.api.coefficients import adopted
from hydro.case.case import Case
from hydro.coefficients.matching import compared, other_loading, same_loading
from hydro.coefficients.schema import is_imported
from hydro.coefficients.setup import Setup
from hydro.core.errors import ConvergenceError, InputError, quietly, warn
from hydro.core.plain import to_plain

TWO_CASES = "Two cases are given; give one alone, or its coefficients and then the case."
_BODY_AND_WATER = {"hull", "loading", "support", "lines", "forces", "gangway", "water", "sump", "solver"}
_OF_LOADING = {"inertia_matrix", "hydrostatic_stiffness", "center_of_mass"}


def coefficients_and_case(
    call: str, coefficients: xr.Dataset | Case, case: Case | None
) -> tuple[xr.Dataset | None, Case]:
    """The coefficients, or None if the case came alone, and the case."""
    if isinstance(coefficients, Case):
        if case is not None:
            raise InputError(f"{call}: {TWO_CASES}")
        return None, coefficients
    if case is None:
        raise InputError(
            f"{call}: case is missing; give the coefficients and then their case, or the case alone."
        )
    return with_loading_of(case, coefficients), case


def with_loading_of(case: Case, coefficients: xr.Dataset) -> xr.Dataset:
    """Another solver's coefficients take the case's loading, as in `hydro convert --case`.

    They keep a whole loading of their own if the case has no inertia, or is for another hull.
    """
    if not is_imported(coefficients) or case.loading is None:
        return coefficients
    if not set(coefficients) >= _OF_LOADING:
        return adopted(coefficients, case, Setup.of(case), "The dataset")
    with quietly():
        try:
            setup = Setup.of(case)
        except (InputError, ConvergenceError):
            return coefficients  # `warn_if_for_another` says so
        moved, mismatch = compared(coefficients, setup)
    if mismatch or setup.body.inertia is None or same_loading(moved, setup.body):
        return coefficients
    if difference := other_loading(moved, setup.body):
        warn(
            f"The imported dataset has another loading than the case: {difference}. The result uses the "
            "case's. To use the dataset's, leave the inertia out of the case."
        )
    return adopted(coefficients, case, setup, "The dataset")


def warn_if_for_another(coefficients: xr.Dataset | None, case: Case, setup: Setup | None = None) -> None:
    """Warn of a mismatch. It is no error, because a program may pass a case for its [motions] alone."""
    if coefficients is None or not (mismatch := _mismatch(coefficients, case, setup)):
        return
    warn(
        f"The dataset is not for this case: {mismatch}. The result uses the dataset's forces, inertia and "
        "stiffness, and not the case's. If that is not what you want, solve this case."
    )


def _mismatch(coefficients: xr.Dataset, case: Case, setup: Setup | None) -> str | None:
    """How the dataset differs from the case, in words; None if it does not."""
    made_for = json.loads(coefficients.attrs.get("case", "{}"))
    made_for.setdefault("gangway", None)  # older files lack that key
    tables = to_plain(case.model_dump(include=_BODY_AND_WATER))
    same = {key for key, table in tables.items() if key in made_for and made_for[key] == table}
    if same == _BODY_AND_WATER and case.hull and not case.hull.source_path:  # a mesh file may have changed
        return None
    with quietly():
        try:
            setup = setup or Setup.of(case)
        except (InputError, ConvergenceError) as error:
            return f"the case's hull could not be floated ({str(error).rstrip('.')})"
        moved, mismatch = compared(coefficients.drop_dims(["time", "state"], errors="ignore"), setup)
    if mismatch:
        return mismatch
    if "loading" in same:  # then another inertia is the user's own edit
        return None
    return other_loading(moved, setup.body)
