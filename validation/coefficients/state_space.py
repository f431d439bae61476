"""How closely the state-space model of the radiation force follows the coefficients that it is fitted to."""

from pathlib import Path

import xarray as xr

import hydro
from hydro.core.errors import quietly
from validation.common import ROOT, not_rerun, reference_data, share, table

TITLE = "The state-space model"
_BELOW_GAP_RESONANCES = 4.5  # rad/s, for the reference pontoon
_EXAMPLES = "reference", "sump", "walkway"
_WAMIT_RUNS = {
    "WAMIT's cylinder": ("cylinder_h3/cyl.1", 3.0),
    "WAMIT's RM3 float and spar": ("rm3_two_bodies/rm3.1", None),
}


def _row(name: str, coefficients: xr.Dataset) -> list[object]:
    fitted = hydro.with_radiation_model(coefficients)
    error, omega = fitted["state_space_error"], fitted["omega"].values
    return [
        name,
        fitted.sizes["radiating_dof"],
        f"{omega[0]:.2g} to {omega[-1]:.2g}",
        fitted.sizes["state"],
        share(error.sel(omega=slice(_BELOW_GAP_RESONANCES)).max().item()),
        f"{share(error.max().item())} at {error.idxmax().item():.2g} rad/s",
    ]


def _imported(path: Path, depth: float | None) -> xr.Dataset:
    return hydro.load_coefficients(path, water={"depth": depth} if depth else None)


def section() -> str:
    if not (folder := reference_data()):
        return not_rerun("state_space", TITLE)
    with quietly():
        solved = {
            f"`examples/{name}.toml`": hydro.solve(hydro.load_case(ROOT / "examples" / f"{name}.toml"))
            for name in _EXAMPLES
        }
        imported = {name: _imported(folder / path, depth) for name, (path, depth) in _WAMIT_RUNS.items()}
        rows = [_row(name, coefficients) for name, coefficients in (solved | imported).items()]
    header = ["Coefficients", "Modes", "Range, rad/s", "States"]
    return f"""## {TITLE}

The table gives `state_space_error`, which is the error of
[the model](simulator-tables.md#the-error-of-the-fit) against the coefficients that it is fitted to. The
examples are solved as they are written. WAMIT's tables are from WEC-Sim's examples.

{table([*header, f"Largest error up to {_BELOW_GAP_RESONANCES} rad/s", "Largest error"], rows)}
"""
