"""The coefficients of a case: solved, by a formula, or stored and checked against it."""

from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

import numpy as np
import xarray as xr

from hydro.api.arguments import as_case
from hydro.case.case import Case
from hydro.coefficients.library import Library
from hydro.coefficients.matching import completed
from hydro.coefficients.placement import check_by_trial
from hydro.coefficients.schema import FORMULAS, labelled
from hydro.coefficients.setup import Setup
from hydro.coefficients.storage import check_coefficients
from hydro.core.arguments import as_choice, as_count, as_path, as_text, optional
from hydro.core.errors import InputError, warn
from hydro.core.files import PathLike, check_writable
from hydro.core.wording import listed
from hydro.exchange.load import load_coefficients
from hydro.geometry.panels import Panels
from hydro.papers.corrected import outside_range
from hydro.papers.model import ModelName, corrected_coefficients, model_of, paper_coefficients
from hydro.report.coefficients import accuracy_warnings
from hydro.report.formula import NO_WALLS, ONLY_FREQUENCIES, outside_range_in_words

OWN_KEY = "the case's own coefficients"  # their key in a library


def solve(
    case: Case | PathLike, *, scheduler: str | None = None, keep_in: PathLike | None = None
) -> xr.Dataset:
    r"""Compute added mass, radiation damping and wave excitation by boundary elements.

    Meshes are refined until the estimated error of each coefficient is within `solver.tolerance` of its
    curve's peak. With `solver.refine = false`, one mesh is solved and there are no error estimates.

    Parameters
    ----------
    case
        The hull, its water and the frequencies.
    scheduler
        The address of a Dask scheduler, whose workers then solve the frequencies. That pays for a farm.
    keep_in
        A folder that keeps each frequency as soon as it is solved. After a kill, the same call resumes from
        there. Remove the folder when you have stored the result.

    Returns
    -------
    xarray.Dataset
        `added_mass` (kg, kg·m, kg·m²), `radiation_damping` (the same per second) and `excitation_force` (N
        and N·m per metre of wave amplitude; in a sump, per radian of tilt) against `omega` (rad/s). Each has
        its estimated error in `<name>_error`. The time factor is exp(-iωt), and rotations are about
        `solver.reference_point`.

    Raises
    ------
    InputError
        If the case is beyond the limits on panels and memory. This is found before any long work.
        If `scheduler` or `keep_in` is given with a sump, without refinement, or with Capytaine's engine.
    ConvergenceError
        If a frequency cannot be solved.

    Warns
    -----
    HydroWarning
        If some frequencies miss the tolerance, as on a sharp gap resonance. They are False in
        `tolerance_met`.

    Notes
    -----
    The potential on the wetted hull obeys Green's identity, with the normal n into the water and the
    free-surface Green function G of Wehausen and Laitone (1960):

    .. math:: 2\pi\phi - \int \phi \, \partial_n G \, dS = -\int G \, \partial_n \phi \, dS
    .. math:: A_{ij} + \frac{i}{\omega} B_{ij} = -\rho \int \phi_j n_i \, dS

    Examples
    --------
    >>> import hydro
    >>> case = hydro.Case(
    ...     hull={"type": "box", "length": 4, "width": 2, "height": 2},
    ...     loading={"mass": 8000, "center_of_gravity": [0, 0, 0.5]},
    ...     waves={"omega": [1.0, 2.0]},
    ...     solver={"tolerance": 0.5},  # for a quick look
    ... )
    >>> hydro.solve(case)["added_mass"].shape
    (2, 6, 6)
    """
    scheduler = optional(as_text, scheduler, "solve: scheduler")
    keep_in = optional(as_path, keep_in, "solve: keep_in")
    case = as_case(case, "solve: case")

    if scheduler is None and keep_in is None:
        return solve_case(case, Setup.of(case))
    return _solve_as_jobs(case, scheduler, keep_in)


def solve_case(case: Case, setup: Setup) -> xr.Dataset:
    """Solve the setup, label the result with its case, and warn where it is inexact."""
    from hydro.bem.solve import solve_setup  # its libraries take a second to load

    coefficients = labelled(solve_setup(setup), case, setup)
    for text in accuracy_warnings(coefficients):
        warn(text)
    return coefficients


def _solve_as_jobs(case: Case, scheduler: str | None, keep_in: PathLike | None) -> xr.Dataset:
    """Solve each frequency as a job, which a cluster can run and a folder can keep."""
    from hydro.sweeps.frequencies import FrequencyJobs, release_engine
    from hydro.sweeps.pools import open_pool

    if not has_separate_frequencies(case):
        raise InputError(
            "Only the refined solve of the fast engine in open water can use a scheduler, or resume; leave "
            "out the scheduler and the folder."
        )
    folder = pool = None
    if keep_in is not None:
        folder = check_writable(Path(keep_in) / "probe").parent
    with ExitStack() as stack:
        if scheduler is not None:
            pool = stack.enter_context(open_pool(None, scheduler))
        stack.callback(release_engine)
        jobs = FrequencyJobs(pool, folder, case.solver.tolerance)
        return solve_case(case, replace(Setup.of(case), jobs=jobs))


def has_separate_frequencies(case: Case) -> bool:
    """Whether each frequency can be a job of its own. A sump's solver does them all together."""
    return case.sump is None and case.solver.refine and case.solver.engine == "fast"


def analytic_coefficients(case: Case | PathLike, *, model: ModelName = "papers") -> xr.Dataset:
    """Give the coefficients of a closed formula: those that papers A to C assume, or the corrected ones.

    The added mass is constant. Nothing is radiated, so damping is zero. The waves act as in paper C's (4.2):
    the hull is restored towards the sloping surface at its centre of gravity, with no horizontal force. The
    papers excite roll and pitch only; heave follows the elevation by the same rule.

    Parameters
    ----------
    case
        The models know no walls, so a sump is ignored.
    model
        "papers" is paper B's added mass, for any hull. It is diagonal about the centre of gravity.
        "corrected" is this package's formula for a raft of tubes, from the manual's findings. It gives the
        added masses of heave, roll and pitch at their natural frequencies, and is good for those frequencies
        only. It cannot show that a pontoon is safe, so `run` refuses it.

    Returns
    -------
    xarray.Dataset
        In the form and units of `solve`. The attribute `method` is "analytic model" or "corrected formula".
        The papers' stated errors are zero, because the formulas are evaluated exactly, however far they are
        from the truth. The corrected formula states no errors.

    Raises
    ------
    InputError
        If the case does not float, or the model is unknown. For "corrected", if the hull is not an upright
        raft of two or more equal tubes.

    Warns
    -----
    HydroWarning
        For "corrected", if the case has a sump or lies outside the range that the formula was fitted on.

    Examples
    --------
    >>> import hydro
    >>> case = hydro.load_case("examples/reference.toml")
    >>> natural = hydro.natural_frequencies(hydro.analytic_coefficients(case, model="corrected"))
    >>> round(natural["heave"].omega, 1)  # 3.0 by a solve, and 3.7 by the papers
    3.0
    """
    model = as_choice(model, ModelName, "analytic_coefficients: model")
    case = as_case(case, "analytic_coefficients: case")

    return formula_coefficients(case, Setup.of(case), model)


def panel_mesh(case: Case | PathLike, *, resolution: int = 4) -> Panels:
    """Make the wetted panels and the lid of a case at its floating position.

    Parameters
    ----------
    case
        A mesh file with `solver.refine = false` gives its own panels at any resolution.
    resolution
        Panel sides shrink as 1/`resolution`, and suit the case's shortest wave.

    Returns
    -------
    Panels
        In water axes (m).

    Raises
    ------
    InputError
        If the case does not float, or the resolution is out of range.
    """
    resolution = as_count(resolution, "panel_mesh: resolution")
    case = as_case(case, "panel_mesh: case")

    from hydro.bem.wetted import panels_of  # the closed formulas do without its libraries

    return panels_of(Setup.of(case), resolution)


def formula_coefficients(case: Case, setup: Setup, model: str) -> xr.Dataset:
    if model not in FORMULAS:
        raise InputError(f"The model is {model!r}; give {listed(list(map(repr, FORMULAS)), 'or')}.")
    if model == "papers":
        return labelled(paper_coefficients(setup), case, setup)
    coefficients = labelled(corrected_coefficients(setup), case, setup)
    _warn_of_range(case, setup)
    return coefficients


def _warn_of_range(case: Case, setup: Setup) -> None:
    if text := outside_range_in_words(outside_range(setup.body)):
        warn(text)
    if case.sump:
        warn(NO_WALLS)


def warn_if_corrected(coefficients: xr.Dataset | None) -> None:
    """Warn of the corrected formula, in any result that depends on damping or on the wave forces."""
    if coefficients is not None and model_of(coefficients) == "corrected":
        warn(ONLY_FREQUENCIES)


def refuse_corrected(coefficients: xr.Dataset, what: str) -> None:
    if model_of(coefficients) == "corrected":
        raise InputError(
            f"The coefficients are those of the corrected formula, which gives natural frequencies only. "
            f"{what} needs solved ones; leave the coefficients out, or give those of `hydro solve`."
        )


def adopted(stored: xr.Dataset, case: Case, setup: Setup, path: PathLike) -> xr.Dataset:
    """The coefficients read from `path`, checked against the case and given its loading."""
    coefficients = completed(stored, setup, path)
    if model_of(stored) == "corrected":
        _warn_of_range(case, setup)
    if "case" not in stored.attrs:
        from hydro.bem.solve import solve_setup

        check_by_trial(stored, setup, solve_setup, path)
    return labelled(coefficients, case)


def coefficients_for(case: Case, setup: Setup, stored: PathLike | xr.Dataset | None = None) -> xr.Dataset:
    """The `stored` coefficients, or else a solve that covers the natural frequencies besides [waves]."""
    if stored is None:
        return solve_case(case, setup.with_resonances().with_mooring_resonances())
    if isinstance(stored, xr.Dataset):
        check_coefficients(stored, "The dataset")
        return adopted(stored, case, setup, "The dataset")
    return adopted(_load_all_solved(stored, case), case, setup, stored)


def _load_all_solved(path: PathLike, case: Case) -> xr.Dataset:
    """A run's file shows the frequencies and headings that were asked for, and holds all that it solved."""
    shown = load_coefficients(path, water=case.water)
    whole = Library.read(path).find(OWN_KEY)
    if whole is None:
        return shown
    is_unedited = np.array_equal(
        whole["added_mass"].reindex(omega=shown["omega"].values), shown["added_mass"]
    )
    return whole if is_unedited else shown
