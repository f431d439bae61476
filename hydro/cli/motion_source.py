"""Where `hydro motions` and `hydro mathieu` take their coefficients from."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from hydro.core.errors import InputError
from hydro.report.finding import Finding

if TYPE_CHECKING:
    import xarray as xr

    from hydro.case.case import Case
    from hydro.coefficients.setup import Setup

AnalyticOption = Annotated[
    bool, typer.Option("--analytic", help="Use a closed formula, by default the papers'; do not solve.")
]
ModelOption = Annotated[
    str | None,
    typer.Option(
        "--model",
        metavar="NAME",
        help="The closed formula: papers, or corrected for a raft of tubes. It implies --analytic.",
    ),
]


def chosen_model(analytic: bool, model: str | None) -> str | None:
    """The name of the closed formula to use; None for a solve or a file."""
    return "papers" if analytic and model is None else model


def motion_coefficients(case: "Case", setup: "Setup", path: Path | None, model: str | None) -> "xr.Dataset":
    from hydro.api.coefficients import coefficients_for, formula_coefficients
    from hydro.dynamics.frequency.seakeeping import check_motions
    from hydro.statics.assembly import naming

    if model is not None and path is not None:
        raise InputError(
            "--analytic (or --model) and --coefficients are two sources of the same thing; give one."
        )
    if path is None:
        for body in setup.assembly.moving:
            with naming(body.name):
                check_motions(body, case.motions)
    if "headings_deg" not in case.waves.model_fields_set:
        setup = setup.round_the_compass()
    if model is None:
        return coefficients_for(case, setup, path)
    return formula_coefficients(case, setup.filled_between(), model)


def as_far_as_known(findings: list[Finding], coefficients: "xr.Dataset") -> list[Finding]:
    """The findings that these coefficients can bear out."""
    from hydro.papers.model import model_of
    from hydro.report.formula import without_assurance

    return without_assurance(findings) if model_of(coefficients) == "corrected" else findings
