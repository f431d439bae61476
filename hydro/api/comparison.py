"""The papers against the boundary elements."""

from dataclasses import replace

import xarray as xr

from hydro.api.coefficients import coefficients_for, refuse_corrected
from hydro.case.case import Case
from hydro.case.motions import Motions
from hydro.coefficients.library import Library
from hydro.coefficients.setup import Setup
from hydro.coefficients.unsolved import require_all_modes
from hydro.core.files import PathLike
from hydro.papers.comparison.compare import Comparison, check_comparable, compare_datasets
from hydro.report.findings.comparison import remarks_on


def compare(
    case: Case, coefficients: PathLike | xr.Dataset | None = None, *, causes: bool = True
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

    Returns
    -------
    Comparison
        Both sides of each quantity, and the verdict on each claim.

    Raises
    ------
    InputError
        If the case has no inertia or capsizes, or the coefficients are for another hull or water.
    ConvergenceError
        If a solve fails.
    """
    setup = Setup.of(case)
    check_comparable(setup.assembly.only("the comparison with the papers"))
    computed = coefficients_for(case, setup, coefficients)
    refuse_corrected(computed, "The comparison")
    require_all_modes(computed, "The comparison")
    without_walls = open_water_coefficients(case, setup) if causes or coefficients is None else None
    return comparison_of(setup, case.motions, computed, without_walls, Library() if causes else None)


def open_water_coefficients(case: Case, setup: Setup) -> xr.Dataset | None:
    """Of the same hull in the same depth without the walls; None if there are no walls."""
    return coefficients_for(case.replace({"sump": None}), setup.without_walls()) if case.sump else None


def comparison_of(
    setup: Setup,
    settings: Motions,
    computed: xr.Dataset,
    without_walls: xr.Dataset | None,
    library: Library | None,
) -> Comparison:
    comparison, caveats = compare_datasets(setup, settings, computed, without_walls, library)
    return replace(comparison, remarks=remarks_on(caveats))
