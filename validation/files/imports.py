"""The readers of other solvers' results, on bodies that WEC-Sim's examples solve with several programs."""

from pathlib import Path

import numpy as np
import xarray as xr

import hydro
from hydro.core.errors import quietly
from hydro.exchange.plausibility import faults_of
from validation.common import not_rerun, public_projects, share, table

TITLE = "Imports from other solvers"
_EXAMPLES = "WEC-Sim/examples/BEMIO"
# Each body's folder, WAMIT's file, and the range of frequencies that is compared (rad/s).
_BODIES = {
    "Cylinder": ("cyl.1", 0.2, 5.5),
    "Sphere": ("sphere.1", 0.2, 1.8),
    "Ellipsoid": ("ellipsoid.1", 0.2, 2.0),
    "Cubes": ("cubes.1", 0.3, 1.5),
}
# The other files are for another depth or other positions than WAMIT's.
_SOURCES = {
    "NEMOH 2.3": ("NEMOH/NEMOH_v2.3/{Body}", tuple(_BODIES)),
    "NEMOH 3.0.2": ("NEMOH/NEMOH_v3.0.2/{Body}", tuple(_BODIES)),
    "AQWA": ("AQWA/{Body}/{body}.AH1", ("Cylinder", "Sphere", "Ellipsoid")),
    "Capytaine": ("CAPYTAINE/{body}/outputs/{body}_hydrodynamics.nc", ("Sphere", "Ellipsoid", "Cubes")),
}
_RUNS = {
    "WAMIT": "WAMIT/*/*.1",
    "NEMOH": "NEMOH/*/*/[Rr]esults/RadiationCoefficients.tec",
    "AQWA": "AQWA/*/*.AH1",
    "Capytaine": "CAPYTAINE/*/outputs/*.nc",
}
_VARIABLES = "added_mass", "radiation_damping", "excitation_force"


def _curves(coefficients: xr.Dataset, name: str, omega: np.ndarray) -> np.ndarray:
    """Per unit density, in surge, heave and pitch: (omega, mode) or (omega, mode, mode)."""
    modes = [index for index in range(coefficients.sizes["influenced_dof"]) if index % 2 == 0]
    values = coefficients[name].isel(influenced_dof=modes, radiating_dof=modes, missing_dims="ignore")
    if "wave_direction" in values.dims:
        values = values.sel(wave_direction=0.0)
    return values.interp(omega=omega, method="cubic").values / float(coefficients["rho"])


def _difference(found: np.ndarray, expected: np.ndarray) -> float:
    """A coupling term is measured against the peaks of its two modes."""
    peaks = np.abs(expected).max(axis=0)
    if peaks.ndim == 2:
        peaks = np.sqrt(np.outer(peaks.diagonal(), peaks.diagonal()))
    return float((np.abs(found - expected) / peaks).max())


def _row(folder: Path, source: str, body: str) -> list[str]:
    name, lowest, highest = _BODIES[body]
    wamit = hydro.load_coefficients(folder / "WAMIT" / body / name)
    other = hydro.load_coefficients(folder / _SOURCES[source][0].format(Body=body, body=body.lower()))
    omega = np.linspace(lowest, highest, 60)
    differences = [
        share(_difference(_curves(other, name, omega), _curves(wamit, name, omega))) if name in wamit else ""
        for name in _VARIABLES
    ]
    return [body, f"{lowest:g} to {highest:g}", source, *differences]


def _counted(bodies: list[str]) -> str:
    return f"{len(bodies)}: {', '.join(dict.fromkeys(bodies))}" if bodies else "0"


def _plausibility(folder: Path, program: str) -> list[str]:
    runs, doubted, refused = sorted(folder.glob(_RUNS[program])), [], []
    for path in runs:
        body = next(
            part for part in reversed(path.parent.parts) if part.lower() not in ("results", "outputs")
        )
        try:
            if faults_of(hydro.load_coefficients(path)):
                doubted.append(body)
        except hydro.InputError:
            refused.append(body)
    return [program, str(len(runs)), _counted(doubted), _counted(refused)]


def section() -> str:
    if not (folder := public_projects()):
        return not_rerun("imports", TITLE, because="HYDRO_PUBLIC_PROJECTS is not set")
    pairs = [(source, body) for body in _BODIES for source, (_, bodies) in _SOURCES.items() if body in bodies]
    with quietly():
        rows = [_row(folder / _EXAMPLES, *pair) for pair in pairs]
        judged = [_plausibility(folder / _EXAMPLES, program) for program in _RUNS]
    return f"""## {TITLE}

WEC-Sim's examples solve the same bodies with several programs. hydro
[reads](other-solvers.md#coefficients-from-other-solvers) each result, and the table gives its largest
difference from WAMIT's tables in surge, heave and pitch. That is a fraction of each curve's peak. The wave
force is compared as a complex number, so its phase counts too. The differences include those between the
programs and their meshes.

{table(["Body", "Range, rad/s", "Read from", "Added mass", "Damping", "Wave force"], rows)}

The two cubes are 100 m apart, and their coupling is compared too. WAMIT's wave forces on them were not at
hand. AQWA's examples of several bodies have another depth or other positions than WAMIT's, so they are not
compared.

All the examples' results also go through [the tests of plausibility](other-solvers.md#is-it-plausible).

{table(["Program", "Runs", "Read with a warning", "Refused"], judged)}

The refused runs have a large negative added mass in their longest waves. The runs with a warning have a
negative damping at some frequencies.
"""
