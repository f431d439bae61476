"""Design studies: every combination of some numbers of a case, and the search for the lightest hull."""

from collections.abc import Iterable, Mapping, Sequence

import xarray as xr

from hydro.api.arguments import as_case, refuse_swapped
from hydro.case.case import Case
from hydro.core.arguments import as_count, as_flag, as_path, as_text, check_dict, optional
from hydro.core.files import PathLike
from hydro.report.coefficients import accuracy_warnings
from hydro.sweeps.file import load_sweep
from hydro.sweeps.lightest import LightestHull, find_lightest
from hydro.sweeps.run import run_sweep


def sweep(
    case: Case | PathLike,
    vary: Mapping[str, Iterable[float]],
    path: PathLike,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    statics_only: bool = False,
) -> xr.Dataset:
    """Analyse every combination of some numbers of a case.

    A design that fails has a `status` and a `reason`, and stops nothing.

    Parameters
    ----------
    case
        The design that is varied.
    vary
        Values by dotted key, in the key's own unit, such as `{"hull.radius": [0.35, 0.4]}`.
    path
        The NetCDF file to write. Finished work is kept beside it, in a folder whose name adds ".designs", so
        a second call resumes.
    workers
        The number of local processes; one for each core by default.
    scheduler
        The address of a Dask scheduler, to run on its cluster instead.
    statics_only
        Whether to solve nothing. The dataset then has only the hydrostatics and the criteria.

    Returns
    -------
    xarray.Dataset
        The coefficients with their errors, the hydrostatics, the natural frequencies and the criteria, with a
        dimension for each key. Each criterion is that of its worst loading condition.

    Raises
    ------
    InputError
        If a key is no number of the case, or the file cannot be written.
    """
    refuse_swapped("sweep", case=case, path=path)
    check_dict(vary, "sweep: vary")
    path = as_path(path, "sweep: path")
    workers = optional(as_count, workers, "sweep: workers")
    scheduler = optional(as_text, scheduler, "sweep: scheduler")
    statics_only = as_flag(statics_only, "sweep: statics_only")
    case = as_case(case, "sweep: case")

    run_sweep(case, vary, path, accuracy_warnings, workers, scheduler, statics_only=statics_only)
    return load_sweep(path)


def lightest_hull(
    case: Case | PathLike,
    ranges: Mapping[str, Sequence[float]] | None = None,
    *,
    choices: Mapping[str, Iterable[float]] | None = None,
    move_parts: bool = False,
) -> LightestHull:
    """Find the lightest design that passes every criterion in still water, in every loading condition.

    Parameters
    ----------
    case
        The design that is varied. Its mass must follow its hull, as that of an item with shape = "hull" does.
    ranges
        The lowest and the highest value by dotted key, such as `{"hull.length": (5, 9)}`. Each is searched to
        a round step of at most a hundredth of it.
    choices
        The only values that a key may take, such as `{"hull.diameter": [0.8, 1.0, 1.2]}`.
    move_parts
        Whether the parts, the loads and the lines move with the hull's ends, sides and top. Otherwise only
        the varied numbers change.

    Returns
    -------
    LightestHull
        The values, the mass, and the condition and the criterion that govern. That no design passes is a
        result, not an error.

    Raises
    ------
    InputError
        If a key is no number of the case, or all designs have the same mass.

    Examples
    --------
    The box must carry 3 t with a freeboard of 0.6 m.

    >>> import hydro
    >>> plates = {"shape": "hull", "wall_thickness": 0.004}
    >>> case = hydro.Case(
    ...     hull={"type": "box", "length": 4, "width": 3, "height": 1},
    ...     loading={"items": [plates, {"mass": 3000, "position": [0, 0, 1.2]}]},
    ...     stability={"min_freeboard": 0.6},
    ... )
    >>> hydro.lightest_hull(case, {"hull.length": (2, 6)}).values
    {'hull.length': 3.36}
    """
    optional(check_dict, ranges, "lightest_hull: ranges")
    optional(check_dict, choices, "lightest_hull: choices")
    move_parts = as_flag(move_parts, "lightest_hull: move_parts")
    case = as_case(case, "lightest_hull: case")

    return find_lightest(case, ranges or {}, choices or {}, move_parts)
