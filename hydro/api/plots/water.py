"""Figures of the water: the wave field, and a sump."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure
from numpy.typing import ArrayLike

from hydro.api.arguments import as_case, refuse_swapped
from hydro.api.coefficients import coefficients_for
from hydro.api.comparison import compare
from hydro.api.field_files import field_grid
from hydro.api.fields import at_frequencies, motion_of, warn_if_unmet
from hydro.api.plots.arguments import DatasetKind, headings, opened, refuse_case, target, with_case
from hydro.api.sources import as_source
from hydro.bem.field.datasets import field_dataset, pressure_dataset
from hydro.bem.field.points import check_points
from hydro.case.case import Case
from hydro.coefficients.setup import Setup
from hydro.core.arguments import as_count, as_number, as_numbers, optional
from hydro.core.arrays import Booleans, Floats
from hydro.core.errors import InputError
from hydro.core.files import PathLike
from hydro.figures.field import field_figure
from hydro.figures.panels import chosen_headings
from hydro.figures.papers import sizes_figure, surface_figure
from hydro.figures.scene import pressure_figure, scene_of
from hydro.papers.comparison.compare import Comparison

_FIELD = DatasetKind(
    "the result of hydro.wave_field",
    lambda dataset: (
        "pressure" in dataset and dataset["pressure"].dims == ("omega", "wave_direction", "point")
    ),
)


def wave_field(
    result: xr.Dataset | Case | PathLike,
    omega: ArrayLike | None = None,
    *,
    headings_deg: ArrayLike | None = None,
    extent: ArrayLike | None = None,
    count: int = 60,
    ax: Axes | None = None,
    figure: Figure | SubFigure | None = None,
) -> Figure:
    """Draw the waves round the bodies from above: their amplitude, and the surface at time zero.

    Parameters
    ----------
    result
        A case, whose field is computed on a grid; or the result of `hydro.wave_field`; or the path of either.
        A result is drawn without the bodies, and as dots unless its points form a grid.
    omega
        One frequency or several (rad/s). A case needs it. Of a result, all are drawn by default.
    headings_deg
        Where the waves travel to. By default they are those of the case or the result.
    extent
        For a case: the least and the greatest x, and then y (m, water axes). By default the grid covers a
        whole sump, or the bodies and about a wavelength round them.
    count
        For a case: the number of points along the longer side of the grid.
    ax
        Axes for the amplitude alone, of one frequency and one heading.
    figure
        An empty figure or subfigure to draw in, such as `pyplot.figure()`. By default a new one is made.

    Returns
    -------
    matplotlib.figure.Figure
        The total elevation per metre of wave amplitude, or per radian of a sump's tilt. A result below the
        surface shows its pressure. There is a row for each frequency and heading, up to four.

    Raises
    ------
    InputError
        If a case has no `omega`, a result lacks a frequency or a heading, or the grid is not in the water.
    """
    omega = optional(as_numbers, omega, "plot.wave_field: omega")
    headings_deg = optional(as_numbers, headings_deg, "plot.wave_field: headings_deg")
    extent = optional(as_numbers, extent, "plot.wave_field: extent")
    count = as_count(count, "plot.wave_field: count")

    into = target(ax, figure, "plot.wave_field")
    wanted = headings(headings_deg)
    source = opened(result, _FIELD, "plot.wave_field: result")
    if isinstance(source, xr.Dataset):
        if extent is not None:
            raise InputError("extent: a result has its points already; leave it out, or give the case.")
        field, grid, is_wet = _on_grid(_selected(source, omega, wanted))
        return field_figure(field, grid, is_wet, None, into=into).figure
    if omega is None:
        raise InputError("omega: is missing; give the frequency of the wave (rad/s), such as omega=3.")
    if not (count >= 2 and float(count).is_integer()):
        raise InputError(f"count is {count}; give a whole number of 2 or more.")
    case = source if wanted is None else source.replace({"waves.headings_deg": wanted})
    setup = at_frequencies(case, omega)
    limits = None if extent is None else np.asarray(extent, dtype=float).ravel().tolist()
    grid, is_wet = field_grid(setup, limits, count, 0.0, "extent")
    check_points(setup, grid[is_wet])
    field = field_dataset(setup, motion_of(source, setup), grid[is_wet][:, :2], has_velocity=False)
    warn_if_unmet(field, "field")
    return field_figure(_selected(field, None, wanted), grid, is_wet, setup.assembly, into=into).figure


def pressure(
    case: Case | PathLike,
    omega: float,
    *,
    heading_deg: float = 90.0,
    figure: Figure | SubFigure | None = None,
) -> Figure:
    """Draw the hull from below as it moves in the design wave, coloured by the pressure of the water.

    Parameters
    ----------
    case
        The bodies and their water. Its [motions] gives the height of the wave, or the tilt of a sump.
    omega
        The frequency of the wave (rad/s).
    heading_deg
        Where the wave travels to. In a sump it is the direction of the tilt, 0 or 90.
    figure
        An empty figure or subfigure to draw in, such as `pyplot.figure()`. By default a new one is made.

    Returns
    -------
    matplotlib.figure.Figure
        The moment of the highest pressure (kPa), without the hydrostatic part. The motion is to scale.

    Raises
    ------
    InputError
        If the case cannot be solved, or a sump has no tilt in that direction.
    """
    omega = as_number(omega, "plot.pressure: omega")
    heading_deg = as_number(heading_deg, "plot.pressure: heading_deg")
    case = as_case(case, "plot.pressure: case")

    into = target(None, figure, "plot.pressure")
    setup = at_frequencies(case.replace({"waves.headings_deg": [heading_deg]}), omega)
    wanted = chosen_headings(np.degrees(setup.headings), [heading_deg])
    dataset = pressure_dataset(setup, motion_of(case, setup))
    warn_if_unmet(dataset, "pressure")
    dataset = dataset.isel(wave_direction=wanted)
    amplitude = setup.domain.excitation.design_amplitude(case.motions, np.array(np.inf))
    highest = max(dataset["pressure"].values.ravel(), key=abs)
    wave = amplitude * np.exp(-1j * np.angle(highest))  # in the phase at which that pressure peaks
    return pressure_figure(scene_of(setup.assembly, dataset, wave), into=into).figure


def sump_modes(
    result: xr.Dataset | Case | PathLike,
    case: Case | PathLike | None = None,
    *,
    figure: Figure | SubFigure | None = None,
) -> Figure:
    """Draw the modes of the pontoon and the water of a sump together, from above.

    Parameters
    ----------
    result
        The coefficients in the sump, a case to solve, or the path of either.
    case
        Coefficients need their case too.
    figure
        An empty figure or subfigure to draw in, such as `pyplot.figure()`. By default a new one is made.

    Returns
    -------
    matplotlib.figure.Figure
        The elevation in the four lowest modes, and in up to five more that move the pontoon most. The
        surface is smoothed, and does not resolve the gaps between the floats.

    Raises
    ------
    InputError
        If the case has no sump or several bodies, or the coefficients hold no such modes.
    """
    refuse_swapped("plot.sump_modes", result=result, case=case)
    case = optional(as_case, case, "plot.sump_modes: case")
    result = as_source(result, "plot.sump_modes: result", case)

    into = target(None, figure, "plot.sump_modes")
    stored, case = with_case(result, case)
    _require_sump(case)
    setup = Setup.of(case)
    setup.assembly.only("the figure of a sump's modes")
    if (drawn := surface_figure(setup, coefficients_for(case, setup, stored), into=into)) is None:
        raise InputError(
            "result: the coefficients hold no modes of the pontoon and the water together; solve the case "
            "with its inertia, over frequencies that reach the sloshing."
        )
    return drawn.figure


def sump_sizes(
    result: Comparison | xr.Dataset | Case | PathLike,
    case: Case | PathLike | None = None,
    *,
    figure: Figure | SubFigure | None = None,
) -> Figure:
    """Draw the sizes and depths of a sump that are to be avoided.

    Parameters
    ----------
    result
        From `hydro.compare`; or the coefficients in the sump, a case, or the path of either. All but the
        first need further solves, of other sumps.
    case
        Coefficients need their case too.
    figure
        An empty figure or subfigure to draw in, such as `pyplot.figure()`. By default a new one is made.

    Returns
    -------
    matplotlib.figure.Figure
        The largest roll and pitch per unit tilt, against the size and the depth of the sump (m). The dashed
        lines are the sizes that (5.9) of paper C calls critical.

    Raises
    ------
    InputError
        If the case has no sump, or the comparison was made with `causes=False`.
    """
    refuse_swapped("plot.sump_sizes", result=result, case=case)
    case = optional(as_case, case, "plot.sump_sizes: case")
    if not isinstance(result, Comparison):
        result = as_source(result, "plot.sump_sizes: result", case, also="a Comparison")

    into = target(None, figure, "plot.sump_sizes")
    if isinstance(result, Comparison):
        refuse_case(case)
    else:
        stored, case = with_case(result, case)
        _require_sump(case)
        result = compare(case, stored)
    if result.sump is None or (drawn := sizes_figure(result.sump, into=into)) is None:
        raise InputError(
            "result: the comparison has no map of sump sizes. It needs a case with a [sump], and "
            "hydro.compare with causes=True; its `remarks` give any other reason."
        )
    return drawn.figure


def _require_sump(case: Case) -> None:
    if case.sump is None:
        raise InputError("sump: is missing, and this figure needs it; add [sump] to the case.")


def _selected(field: xr.Dataset, omega: ArrayLike | None, headings_deg: list[float] | None) -> xr.Dataset:
    if headings_deg is not None:
        field = field.isel(
            wave_direction=chosen_headings(np.degrees(field["wave_direction"].values), headings_deg)
        )
    if omega is None:
        return field
    is_same = np.isclose(np.asarray(omega, dtype=float).reshape(-1, 1), field["omega"].values)
    if not (is_same.size and is_same.any(axis=1).all()):
        known = ", ".join(f"{frequency:g}" for frequency in field["omega"].values)
        raise InputError(f"omega: the result has other frequencies; choose from {known}.")
    return field.isel(omega=is_same.argmax(axis=1))


def _on_grid(field: xr.Dataset) -> tuple[xr.Dataset, Floats | None, Booleans | None]:
    """The field in the order of the grid that its points fill, if they fill most of one."""
    (x, columns), (y, rows) = (np.unique(field[name].values, return_inverse=True) for name in "xy")
    count = field.sizes["point"]
    has_repeats = len(np.unique(rows * len(x) + columns)) < count
    if min(len(x), len(y)) < 3 or len(x) * len(y) > 2 * count or has_repeats:
        return field, None, None
    is_wet = np.zeros((len(y), len(x)), dtype=bool)
    is_wet[rows, columns] = True
    return field.isel(point=np.lexsort((columns, rows))), np.stack(np.meshgrid(x, y), axis=-1), is_wet
