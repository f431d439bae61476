"""Design studies."""

from collections.abc import Iterable, Mapping

import xarray as xr

from hydro.case.case import Case
from hydro.core.files import PathLike
from hydro.report.findings.accuracy import accuracy_warnings
from hydro.sweeps.file import load_sweep
from hydro.sweeps.run import run_sweep


def sweep(
    case: Case,
    vary: Mapping[str, Iterable[float]],
    path: PathLike,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
) -> xr.Dataset:
    """Every combination of the values in `vary`, such as {"hull.radius": [0.35, 0.4]}, as one dataset.

    It holds the coefficients with their errors, the hydrostatics, natural frequencies and criteria, with
    a dimension for each key, and is written to `path`. A design that fails has a `status` and a `reason`,
    and stops nothing. Finished work is kept in the folder `path`.designs, so a second call resumes.

    It runs on `workers` local processes (one for each core by default), or on the Dask cluster whose
    scheduler has the address `scheduler`.
    """
    run_sweep(case, vary, path, accuracy_warnings, workers, scheduler)
    return load_sweep(path)
