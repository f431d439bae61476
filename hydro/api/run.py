"""The whole job: from a case to its coefficients, summary and report."""

from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import xarray as xr

from hydro.api.analysis import OnStatics, analyse
from hydro.api.arguments import as_case, refuse_swapped
from hydro.api.sources import as_stored
from hydro.case.case import Case
from hydro.core.arguments import as_flag, as_path, optional
from hydro.core.errors import InputError, warn
from hydro.core.files import PathLike, atomic_write, check_writable
from hydro.core.plain import to_json
from hydro.report.analysis import Analysis, BodiesAnalysis
from hydro.report.page import render_page
from hydro.report.paraview import write_worst_wave
from hydro.report.printed.dicts import Summary
from hydro.report.summary import summary_of
from hydro.report.terminal import conclusion_table
from hydro.report.verdict import verdict_on

FILES = ("coefficients.nc", "summary.json", "report.html")
PRESSURES = "hull.vtu"


def run(
    case: Case | PathLike,
    folder: PathLike,
    *,
    coefficients: PathLike | xr.Dataset | None = None,
    limits: bool = True,
) -> dict[str, Any]:
    """Make every analysis of a case, and write coefficients.nc, summary.json, report.html and hull.vtu.

    An analysis that the case cannot have is left out, with its reason. Fixed, tethered and flexible hulls get
    their motions and loads, but no verdict on a capsize. hull.vtu has the pressures at the worst roll. The
    files replace older ones only when all are complete.

    Parameters
    ----------
    case
        The pontoon, its water and its limits.
    folder
        Where the files go.
    coefficients
        A dataset of coefficients, or their file, to use in place of any solve. The coefficients.nc of a
        run gives that run's report again.
    limits
        Whether to find what the pontoon can take, and the changes that cure its failures. That is most of
        the work. The verdict is the same without it.

    Returns
    -------
    dict
        The contents of summary.json. An unsafe pontoon is a result, not an error. `print` shows the
        conclusion that `hydro run` ends with.

    Raises
    ------
    InputError
        If the case does not float, the folder cannot be written, or the file is for another hull or water.
        If the coefficients are those of the corrected formula, which cannot show that a pontoon is safe.
    ConvergenceError
        If the solve fails.
    """
    refuse_swapped("run", case=case, folder=folder, coefficients=coefficients)
    folder = as_path(folder, "run: folder")
    coefficients = optional(as_stored, coefficients, "run: coefficients")
    limits = as_flag(limits, "run: limits")
    case = as_case(case, "run: case")

    return run_case(case, folder, coefficients, limits)


def run_case(
    case: Case,
    folder: PathLike,
    coefficients: PathLike | xr.Dataset | None,
    limits: bool,
    on_statics: OnStatics = lambda *_: None,
    on_verdict: Callable[[Analysis | BodiesAnalysis], None] = lambda _: None,
) -> Summary:
    """`run`, with the two functions that `analyse` calls so that a command can print early results."""
    if Path(folder).is_file():
        raise InputError(f"{folder} is a file; give a folder to write the results to.")
    dataset_path, summary_path, page_path = (check_writable(Path(folder, name)) for name in FILES)
    pressure_path = check_writable(Path(folder, PRESSURES))

    analysis, cache = analyse(case, coefficients, limits=limits, on_statics=on_statics, on_verdict=on_verdict)
    verdict = verdict_on(analysis)
    summary = summary_of(analysis, verdict)
    page = render_page(analysis, verdict)

    with ExitStack() as files:  # none replaces an older one until all are written
        cache.save(files.enter_context(atomic_write(dataset_path)))
        for path, text in ((summary_path, to_json(summary) + "\n"), (page_path, page)):
            files.enter_context(atomic_write(path)).write_text(text, encoding="utf-8", newline="\n")
        if analysis.supplement.pressure is not None:
            write_worst_wave(analysis.supplement.pressure, files.enter_context(atomic_write(pressure_path)))
        elif pressure_path.exists():
            warn(f"{pressure_path} is left from an earlier run and does not belong to this one; remove it.")
    return Summary(summary, conclusion_table(analysis, verdict))
