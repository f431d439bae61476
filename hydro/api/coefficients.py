"""The coefficients of a case: solved, by the papers, or stored and checked against it."""

import numpy as np
import xarray as xr

from hydro.bem.panel_mesh import panels_of
from hydro.case.case import Case
from hydro.coefficients.library import Library
from hydro.coefficients.matching import completed
from hydro.coefficients.placement import check_by_trial
from hydro.coefficients.schema import labelled
from hydro.coefficients.setup import Setup
from hydro.coefficients.storage import check_coefficients
from hydro.core.errors import warn
from hydro.core.files import PathLike
from hydro.exchange.load import load_coefficients
from hydro.geometry.panels import Panels
from hydro.papers.model import paper_coefficients
from hydro.report.findings.accuracy import accuracy_warnings

WHOLE = "the case's own coefficients"  # their key in a library


def solve(case: Case) -> xr.Dataset:
    r"""Compute added mass, radiation damping and wave excitation by boundary elements.

    Meshes are refined until the estimated error of each coefficient is within `solver.tolerance` of its
    curve's peak. With `solver.refine = false`, one mesh is solved and there are no error estimates.

    Parameters
    ----------
    case
        The hull, its water and the frequencies.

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
    return solved(case, Setup.of(case))


def analytic_coefficients(case: Case) -> xr.Dataset:
    """Give the coefficients that papers A to C assume.

    Added mass is paper B's: constant, and diagonal about the centre of gravity. Nothing is radiated, so
    damping is zero. The waves act as in paper C's (4.2): the hull is restored towards the sloping surface at
    its centre of gravity, with no horizontal force. The papers excite roll and pitch only; heave follows the
    elevation by the same rule.

    Parameters
    ----------
    case
        The model knows no walls, so a sump is ignored.

    Returns
    -------
    xarray.Dataset
        In the form and units of `solve`. Its stated errors are zero, because the formulas are evaluated
        exactly, however far they are from the truth.

    Raises
    ------
    InputError
        If the case does not float.
    """
    return by_papers(case, Setup.of(case))


def panel_mesh(case: Case, *, resolution: int = 4) -> Panels:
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
    return panels_of(Setup.of(case), resolution)


def solved(case: Case, setup: Setup) -> xr.Dataset:
    from hydro.bem.solve import solve_setup  # its libraries take a second to load

    coefficients = labelled(solve_setup(setup), case, setup)
    for text in accuracy_warnings(coefficients):
        warn(text)
    return coefficients


def by_papers(case: Case, setup: Setup) -> xr.Dataset:
    return labelled(paper_coefficients(setup), case, setup)


def adopted(stored: xr.Dataset, case: Case, setup: Setup, path: PathLike) -> xr.Dataset:
    """The coefficients read from `path`, checked against the case and given its loading."""
    coefficients = completed(stored, setup, path)
    if "case" not in stored.attrs:
        from hydro.bem.solve import solve_setup

        check_by_trial(stored, setup, solve_setup, path)
    return labelled(coefficients, case)


def coefficients_for(case: Case, setup: Setup, given: PathLike | xr.Dataset | None = None) -> xr.Dataset:
    """Those `given`, or else a solve, which covers the natural frequencies even if [waves] lists others."""
    if given is None:
        return solved(case, setup.with_resonances().moored_by(case.motions.mooring))
    if isinstance(given, xr.Dataset):
        check_coefficients(given, "The dataset")
        return adopted(given, case, setup, "The dataset")
    return adopted(
        whole_of(load_coefficients(given, water=case.water), Library.read(given)), case, setup, given
    )


def whole_of(stored: xr.Dataset, library: Library) -> xr.Dataset:
    """A run's file shows the frequencies and headings that were asked for, and holds all that it solved."""
    if (whole := library.find(WHOLE)) is None:
        return stored
    shown = whole["added_mass"].reindex(omega=stored["omega"].values)
    return whole if np.array_equal(shown, stored["added_mass"]) else stored
