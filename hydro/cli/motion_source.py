"""Where `hydro motions` and `hydro mathieu` take their coefficients from."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from hydro.core.errors import InputError

if TYPE_CHECKING:
    import xarray as xr

    from hydro.case.case import Case

AnalyticOption = Annotated[
    bool, typer.Option("--analytic", help="Use the papers' added masses; do not solve.")
]


def motion_coefficients(case: "Case", path: Path | None, analytic: bool) -> "xr.Dataset":
    from hydro.api.coefficients import by_papers, coefficients_for
    from hydro.coefficients.setup import Setup
    from hydro.dynamics.frequency.seakeeping import check_motions

    if analytic and path is not None:
        raise InputError("--analytic and --coefficients are two sources of the same thing; give one.")
    setup = Setup.of(case)
    if path is None:
        check_motions(setup.body, case.motions)
    if "headings_deg" not in case.waves.model_fields_set:
        setup = setup.round_the_compass()
    return by_papers(case, setup.filled_between()) if analytic else coefficients_for(case, setup, path)
