"""Saving, exporting and changing a dataset of coefficients."""

import xarray as xr
from numpy.typing import ArrayLike

from hydro.api.arguments import refuse_swapped
from hydro.api.sources import as_coefficients, as_stored
from hydro.coefficients import reference_point, state_space, storage
from hydro.core.arguments import as_instance, as_number, as_numbers, as_path, optional
from hydro.core.files import PathLike
from hydro.core.modes import as_written
from hydro.exchange import export
from hydro.exchange.export import Export
from hydro.exchange.formats import FORMAT_NAMES


def move_reference_point(coefficients: xr.Dataset | PathLike, point: ArrayLike) -> xr.Dataset:
    """The same coefficients with rotations and moments about another point.

    Parameters
    ----------
    coefficients : xarray.Dataset
        From `solve`, `load_coefficients` or `load_qtf`.
    point : array_like of three floats
        The new reference point (m, water axes). Several bodies take one point for all, or a row for each.

    Returns
    -------
    xarray.Dataset
        A copy whose `rotation_center` is `point`. Wave phase still refers to the origin of the water axes.
        Modes beyond the six rigid ones keep their meaning, and only their coupling with those changes.

    Notes
    -----
    A small rotation θ about the new point moves the old point by θ × (old - new). Let T be the matrix that
    so turns a motion about the new point into one about the old. Virtual work is the same about both
    points, so a matrix M becomes TᵀMT and a force F becomes TᵀF. If buoyancy and weight differ, the
    stiffness also gains the moment of their difference. A mean drift or a QTF moves as any force does.

    An error E becomes :math:`|T|^T E |T|`. This holds whatever the signs of the errors, so it grows with each
    move.

    Examples
    --------
    About the centre of gravity the inertia in roll is the mass times the squared radius of gyration.

    >>> import hydro
    >>> case = hydro.Case(
    ...     hull={"type": "tubes", "count": 2, "radius": 0.4, "length": 5, "span": 2},
    ...     loading={"mass": 2000, "center_of_gravity": [0, 0, 0.8], "radii_of_gyration": [1, 1.4, 1.6]},
    ... )
    >>> coefficients = hydro.analytic_coefficients(case)
    >>> moved = hydro.move_reference_point(coefficients, coefficients["center_of_mass"])
    >>> round(float(moved["inertia_matrix"].loc["Roll", "Roll"]))
    2000
    """
    point = as_numbers(point, "move_reference_point: point")
    coefficients = as_coefficients(coefficients, "move_reference_point: coefficients")

    return reference_point.move_reference_point(coefficients, point)


def with_radiation_model(coefficients: xr.Dataset | PathLike) -> xr.Dataset:
    r"""Add a stable, passive state-space model of the radiation force, and its impulse responses.

    Parameters
    ----------
    coefficients
        A dataset of added mass and damping. A model that is there already is kept.

    Returns
    -------
    xarray.Dataset
        A copy with `state_space_a`, `state_space_b`, `state_space_c`, `state_space_added_mass`,
        `state_space_stiffness` and `impulse_response`, in SI units. `state_space_error` is the relative
        misfit at each frequency.

    Raises
    ------
    InputError
        If the dataset has too few frequencies for a fit.

    Notes
    -----
    The force on a hull that moves by x follows from the added mass A, the stiffness C and the states z:

    .. math:: F = -(A \ddot x + C x + c z), \qquad \dot z = a z + b \dot x

    The term cz is the convolution of `impulse_response` with the velocity, as in Cummins' equation.
    """
    coefficients = as_coefficients(coefficients, "with_radiation_model: coefficients")
    return state_space.with_radiation_model(coefficients)


def save_coefficients(coefficients: xr.Dataset | PathLike, path: PathLike) -> None:
    """Write coefficients to a NetCDF file, which plain `xarray.open_dataset` also opens.

    Complex values get a leading dimension `complex` = [re, im]. A failure leaves an older file intact.

    Parameters
    ----------
    coefficients : xarray.Dataset
        From `solve`, `load_coefficients` or `load_qtf`, in SI units. Any further modes follow the six rigid
        ones.
    path : str or path-like
        The file to write. Missing folders are made.

    Raises
    ------
    InputError
        If the dataset is incomplete or not finite, or the file cannot be written.

    See Also
    --------
    load_coefficients : Reads the file back, and has an example of both.
    """
    refuse_swapped("save_coefficients", coefficients=coefficients, path=path)
    path = as_path(path, "save_coefficients: path")
    coefficients = as_coefficients(coefficients, "save_coefficients: coefficients")

    storage.save_coefficients(coefficients, path)


def export_coefficients(
    coefficients: xr.Dataset | PathLike,
    prefix: PathLike,
    *,
    to: str,
    length_scale: float = 1.0,
    omega: float | None = None,
    qtf: xr.Dataset | PathLike | None = None,
) -> Export:
    """Write coefficients as the files of another program, in that program's conventions.

    No older file is replaced until all the new ones are written.

    Parameters
    ----------
    coefficients : xarray.Dataset
        From `solve`, `mean_drift`, `qtf` or `load_coefficients`. Only "csv" takes a sump. "wamit" and "csv"
        take any bodies and modes. "openfast" and "wecsim" take several rigid bodies, or one with flexible
        modes. "fossen" takes one rigid body. Second-order forces go to every format but "fossen".
    prefix : str or path-like
        How the names of the files start, as in "tables/pontoon".
    to : {"wamit", "openfast", "wecsim", "fossen", "csv"}
        The format. WAMIT tables are about the dataset's reference point. OpenFAST's are about the origin, or
        for several bodies about points at still water, and their stiffness leaves out the weight. WEC-Sim's
        file is about each centre of gravity. So are the constant matrices of "fossen", which have z down and
        are written as JSON and for Gazebo.
    length_scale : float, default 1
        WAMIT's ULEN (m), which makes the tables for "wamit" and "openfast" nondimensional.
    omega : float, optional
        For "fossen": the frequency (rad/s) of the added mass and damping. By default each mode has its
        natural frequency, which is zero for surge, sway and yaw.
    qtf : xarray.Dataset or path, optional
        Second-order forces from `qtf`, `mean_drift` or `load_qtf`, or their file. They may have other
        frequencies, headings and another reference point than the coefficients. By default those of the
        coefficients are exported, if they have any.

    Returns
    -------
    Export
        The files written, and the settings to enter in the other program. "openfast" and "wecsim" write a
        set of files for each range of headings that has no gap of over 30°. The settings are those of the
        set nearest to 0°. The names of the others go on after `prefix`, as in "_heading90". A QTF's
        headings divide the sets further, and "wecsim" takes only one of them in a set.

    Raises
    ------
    InputError
        If the format cannot hold these coefficients, or needs something that they lack. If the QTF is for
        other water or another hull.

    Warns
    -----
    HydroWarning
        If the frequencies are too few or too narrow for a simulator in the time domain, if the headings are
        too far apart, if the format leaves out the second-order forces, or if these miss their tolerance.

    Examples
    --------
    >>> import hydro
    >>> case = hydro.Case(
    ...     hull={"type": "tubes", "count": 2, "radius": 0.4, "length": 5, "span": 2},
    ...     loading={"mass": 2000, "center_of_gravity": [0, 0, 0.8], "radii_of_gyration": [1, 1.4, 1.6]},
    ... )
    >>> coefficients = hydro.analytic_coefficients(case)
    >>> import pathlib, tempfile
    >>> folder = tempfile.TemporaryDirectory()
    >>> path = pathlib.Path(folder.name, "pontoon")
    >>> export = hydro.export_coefficients(coefficients, path, to="wamit")
    >>> [pathlib.Path(file).name for file in export.files]
    ['pontoon.1', 'pontoon.3', 'pontoon.hst', 'pontoon.4', 'pontoon.parameters.json']
    >>> folder.cleanup()
    """
    refuse_swapped("export_coefficients", coefficients=coefficients, prefix=prefix)
    prefix = as_path(prefix, "export_coefficients: prefix")
    to = as_instance(to, str, "export_coefficients: to", " or ".join(map(repr, FORMAT_NAMES)))
    to = as_written(to, FORMAT_NAMES)
    length_scale = as_number(length_scale, "export_coefficients: length_scale")
    omega = optional(as_number, omega, "export_coefficients: omega")
    qtf = optional(as_stored, qtf, "export_coefficients: qtf")
    coefficients = as_coefficients(coefficients, "export_coefficients: coefficients")

    return export.export_coefficients(
        coefficients, prefix, to=to, length_scale=length_scale, omega=omega, qtf=qtf
    )
