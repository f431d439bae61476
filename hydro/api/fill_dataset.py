"""Capytaine's `fill_dataset`, by our engine."""

from contextlib import ExitStack
from typing import Any

import xarray as xr

from hydro.core.arguments import as_count, as_flag, as_text, optional, refusal
from hydro.core.errors import InputError
from hydro.core.progress import show_progress
from hydro.mesh_files.foreign import BODY_CLASS, is_of_class


def _check_matrix(value: object, where: str) -> None:
    if value is not None and not isinstance(value, xr.Dataset):
        raise refusal(value, where, "an xarray.Dataset with Capytaine's coordinates")


def _check_bodies(value: object, where: str) -> None:
    bodies = value if isinstance(value, list | tuple) and value else [value]
    if value is not None and not all(is_of_class(body, BODY_CLASS) for body in bodies):
        raise refusal(value, where, "a Capytaine FloatingBody or Multibody, or a list of them")


def _given_once(**names: Any) -> Any:
    """The value of an argument that has two names."""
    values = [value for value in names.values() if value is not None]
    if len(values) != 1:
        raise TypeError(f"fill_dataset: give either {' or '.join(names)}; they are names of one argument.")
    return values[0]


def fill_dataset(
    test_matrix: xr.Dataset | None = None,
    body: Any = None,  # Capytaine has no types
    *,
    dataset: xr.Dataset | None = None,
    bodies: Any = None,
    method: str | None = None,
    n_jobs: int = 1,
    n_threads: int | None = None,
    progress_bar: bool | None = None,
    hydrostatics: bool = True,
    mesh: bool = False,
    omega: bool = True,
    freq: bool = True,
    period: bool = True,
    wavenumber: bool = True,
    wavelength: bool = True,
    _check_wavelength: bool = True,
) -> xr.Dataset:
    """Solve a test matrix of Capytaine's, in place of its `BEMSolver().fill_dataset`.

    The body's own panels are solved once, by the direct method. Planes of symmetry are found and used.
    There is no refinement and no estimate of the error; `solve` has both.

    Parameters
    ----------
    test_matrix
        Its coordinates are `radiating_dof`, `wave_direction` (rad) or both, and one of `omega` (rad/s),
        `freq` (Hz), `period` (s), `wavenumber` (1/m) and `wavelength` (m). It may also have `water_depth`
        (m), `rho` (kg/m³), `g` (m/s²), and `theta` (rad) for the Kochin functions.
    body
        A `capytaine.FloatingBody` or `Multibody`, with any dofs. The bodies of a list are solved together,
        as one `Multibody`. If a body has a lid, our own lid is laid on every waterplane.
    dataset, bodies
        Capytaine's names for `test_matrix` and `body`. Give each under one name only.
    method
        None or "direct".
    n_jobs, n_threads
        If `n_threads` is given, their product limits the threads. No processes are started.
    progress_bar
        Whether to draw one on standard error.
    hydrostatics
        Whether to add Capytaine's own hydrostatics.
    mesh
        Whether to add the count of faces.
    omega, freq, period, wavenumber, wavelength
        Whether to add that form of the frequency as a coordinate.
    _check_wavelength
        Whether to warn of waves that are too short for the panels, and of irregular frequencies.

    Returns
    -------
    xarray.Dataset
        Capytaine's dataset, with its names, coordinates and conventions.

    Raises
    ------
    InputError
        For forward speed, the indirect method, a mesh that is open or faces inwards, or a problem beyond
        the limits on size. This is found before any long work.
    ConvergenceError
        If a frequency cannot be solved.

    Warns
    -----
    HydroWarning
        If the mesh is cut at the water's surface or the bottom, or if a result is NaN. Wave forces are NaN
        at zero and infinite frequency, as in Capytaine.

    Examples
    --------
    A floating hemisphere has half its displaced mass as added mass in heave, at infinite frequency.

    >>> import capytaine as cpt, numpy as np, xarray as xr, hydro
    >>> hull = cpt.mesh_sphere(radius=1, resolution=(16, 16)).immersed_part()
    >>> body = cpt.FloatingBody(hull, cpt.rigid_body_dofs(only=["Heave"]))
    >>> test_matrix = xr.Dataset(coords={"omega": [np.inf], "radiating_dof": ["Heave"]})
    >>> dataset = hydro.fill_dataset(test_matrix, body, hydrostatics=False)
    >>> round(dataset["added_mass"].item() / float(body.disp_mass()), 1)
    0.5
    """
    _check_matrix(test_matrix, "fill_dataset: test_matrix")
    _check_bodies(body, "fill_dataset: body")
    _check_matrix(dataset, "fill_dataset: dataset")
    _check_bodies(bodies, "fill_dataset: bodies")
    method = optional(as_text, method, "fill_dataset: method")
    n_jobs = as_count(n_jobs, "fill_dataset: n_jobs")
    n_threads = optional(as_count, n_threads, "fill_dataset: n_threads")
    progress_bar = optional(as_flag, progress_bar, "fill_dataset: progress_bar")
    hydrostatics = as_flag(hydrostatics, "fill_dataset: hydrostatics")
    mesh = as_flag(mesh, "fill_dataset: mesh")
    omega = as_flag(omega, "fill_dataset: omega")
    freq = as_flag(freq, "fill_dataset: freq")
    period = as_flag(period, "fill_dataset: period")
    wavenumber = as_flag(wavenumber, "fill_dataset: wavenumber")
    wavelength = as_flag(wavelength, "fill_dataset: wavelength")
    _check_wavelength = as_flag(_check_wavelength, "fill_dataset: _check_wavelength")

    test_matrix = _given_once(test_matrix=test_matrix, dataset=dataset)
    body = _given_once(body=body, bodies=bodies)
    if method is not None and method.lower() != "direct":
        raise InputError(
            f"fill_dataset: method is {method!r}, but this solver has only the direct method; leave it out."
        )
    if n_threads is not None and n_threads < 1:
        raise InputError(f"fill_dataset: n_threads is {n_threads}; give 1 or more, or leave it out.")
    from hydro.bem.fill.dataset import filled_dataset
    from hydro.core.threads import thread_limit

    contents = {
        "omega": omega,
        "freq": freq,
        "period": period,
        "wavenumber": wavenumber,
        "wavelength": wavelength,
        "mesh": mesh,
        "hydrostatics": hydrostatics,
    }
    with ExitStack() as stack:
        if n_threads is not None and n_jobs > 0:
            stack.enter_context(thread_limit(int(n_jobs * n_threads)))
        if progress_bar:
            stack.enter_context(show_progress())
        return filled_dataset(test_matrix, body, contents, checks_waves=_check_wavelength)
