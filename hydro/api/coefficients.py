"""The coefficients of a case: solved, by the papers, or stored and checked against it."""

import xarray as xr

from hydro.bem.panel_mesh import panels_of
from hydro.case.case import Case
from hydro.coefficients.matching import completed
from hydro.coefficients.schema import labelled
from hydro.coefficients.setup import Setup
from hydro.core.errors import warn
from hydro.core.files import PathLike
from hydro.exchange.load import load_coefficients
from hydro.geometry.panels import Panels
from hydro.papers.model import paper_coefficients
from hydro.report.findings.accuracy import accuracy_warnings


def solve(case: Case) -> xr.Dataset:
    """Added mass, radiation damping and excitation of a case, by boundary elements.

    Meshes are refined until each coefficient's estimated error, stored as `<name>_error`, is within
    `solver.tolerance` of its curve's peak. Frequencies that cannot be brought there, as on a sharp gap
    resonance, are False in `tolerance_met` and named in a `HydroWarning`. With `solver.refine = false`
    one mesh is solved and there are no error estimates.

    Raises `InputError` for a case beyond the limits on panels and memory, before any long work, and
    `ConvergenceError` naming a frequency that fails.
    """
    return solved(case, Setup.of(case))


def analytic_coefficients(case: Case) -> xr.Dataset:
    """The coefficients that papers A to C assume, in the same form as `solve` gives the true ones.

    Added mass is paper B's: constant, and diagonal about the centre of gravity. Nothing is radiated, so
    damping is zero. The waves act as in paper C's (4.2): the hull is restored towards the sloping
    surface at its centre of gravity, with no horizontal force. The papers excite roll and pitch only;
    heave follows the elevation by the same rule. The model knows no walls, so a sump is ignored.
    Its stated errors are zero: the formulas are evaluated exactly, however far they are from the truth.
    """
    return by_papers(case, Setup.of(case))


def panel_mesh(case: Case, *, resolution: int = 4) -> Panels:
    """The wetted panels and lid of a case at its floating position, in water axes (m).

    Panel sides shrink as 1/`resolution` and suit the case's shortest wave. A mesh file with
    `solver.refine = false` gives its own panels at any resolution.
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
    return labelled(completed(stored, setup, path), case)


def coefficients_for(case: Case, setup: Setup, path: PathLike | None = None) -> xr.Dataset:
    """Load `path`, or else solve; a solve covers the natural frequencies even where [waves] lists others."""
    if path is None:
        return solved(case, setup.with_resonances())
    return adopted(load_coefficients(path, water=case.water), case, setup, path)
