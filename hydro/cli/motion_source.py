"""Where `hydro motions` and `hydro mathieu` take their coefficients from."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from hydro.errors import InputError

if TYPE_CHECKING:
    import xarray as xr

    from hydro.case.case import Case

AnalyticOption = Annotated[
    bool, typer.Option("--analytic", help="Use the papers' added masses; do not solve.")
]


def motion_coefficients(case: "Case", path: Path | None, analytic: bool) -> "xr.Dataset":
    from hydro.analytic.model import analytic_coefficients
    from hydro.dynamics.seakeeping import check_motions
    from hydro.statics.body import floating_body
    from hydro.studies.source import coefficients_for, with_frequencies_between

    if analytic and path is not None:
        raise InputError("--analytic and --coefficients are two sources of the same thing; give one.")
    if path is None:
        check_motions(case)
    if analytic:
        return analytic_coefficients(with_frequencies_between(case, floating_body(case), 0.0, float("inf")))
    return coefficients_for(case, path)
