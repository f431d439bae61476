"""The papers against the boundary elements."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import xarray as xr

from hydro.api.arguments import as_case, refuse_swapped
from hydro.api.coefficients import coefficients_for, refuse_corrected
from hydro.api.sources import as_stored
from hydro.case.case import Case
from hydro.case.motions import Motions
from hydro.coefficients.library import Library
from hydro.coefficients.setup import Setup
from hydro.coefficients.unsolved import require_all_modes
from hydro.core.arguments import as_flag, check_function, optional
from hydro.core.files import PathLike
from hydro.papers.comparison.compare import Comparison, check_comparable, compare_datasets
from hydro.papers.comparison.formula import Formula, takes_frequency
from hydro.report.comparison import remarks_on


def compare(
    case: Case | PathLike,
    coefficients: PathLike | xr.Dataset | None = None,
    *,
    causes: bool = True,
    model: Callable[..., Any] | None = None,
) -> Comparison:
    """Test paper B's added masses, and what follows from them in paper C, against boundary elements.

    For a raft of tubes the corrected formula of `analytic_coefficients` stands beside the papers.

    Parameters
    ----------
    case
        Its loading must give the inertia.
    coefficients
        The case's own, if they are solved already.
    causes
        Whether to split the error by cause. This takes further solves: one tube, deep water, no walls.
    model
        Your own formula, to be tested beside the papers': a function of `(case)`, or of `(case, omega)` with
        one frequency in rad/s. It returns added masses about the centre of gravity (kg, kg·m²), as a dict
        such as `{"heave": 4400.0}` or as a 6 × 6 matrix. They take the place of paper B's in the papers'
        model. The results are in the field `model` of each quantity, and in `deviations`.

    Returns
    -------
    Comparison
        Both sides of each quantity, and the verdict on each claim.

    Raises
    ------
    InputError
        If the case has no inertia or capsizes, or the coefficients are for another hull or water. If
        `model` returns anything but finite added masses.
    ConvergenceError
        If a solve fails.
    """
    refuse_swapped("compare", case=case, coefficients=coefficients)
    coefficients = optional(as_stored, coefficients, "compare: coefficients")
    causes = as_flag(causes, "compare: causes")
    optional(check_function, model, "compare: model")
    case = as_case(case, "compare: case")

    setup = Setup.of(case)
    check_comparable(setup.assembly.only("the comparison with the papers"))
    formula = None
    if model is not None:
        formula = Formula(partial(model, case), setup, has_frequency=takes_frequency(model))
    computed = coefficients_for(case, setup, coefficients)
    refuse_corrected(computed, "The comparison")
    require_all_modes(computed, "The comparison")
    without_walls = None
    if case.sump and (causes or coefficients is None):
        without_walls = coefficients_for(case.replace({"sump": None}), setup.without_walls())
    return comparison_of(setup, case.motions, computed, without_walls, Library() if causes else None, formula)


def comparison_of(
    setup: Setup,
    settings: Motions,
    computed: xr.Dataset,
    without_walls: xr.Dataset | None,
    library: Library | None,
    formula: Formula | None = None,
) -> Comparison:
    comparison, caveats = compare_datasets(setup, settings, computed, without_walls, library, formula)
    return replace(comparison, remarks=remarks_on(caveats))
