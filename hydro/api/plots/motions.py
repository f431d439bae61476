"""Figures of the motions."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure
from numpy.typing import ArrayLike

from hydro.api.arguments import as_case, refuse_swapped
from hydro.api.coefficients import coefficients_for
from hydro.api.motions import check_parametric, equation_for, parametric_stability_of, seakeeping_of
from hydro.api.plots.arguments import (
    DatasetKind,
    ModeNames,
    as_names,
    check_labels,
    headings,
    opened,
    refuse_case,
    target,
    with_case,
)
from hydro.api.plots.forces import source_label
from hydro.api.simulation import simulate_case
from hydro.api.sources import Source, as_source
from hydro.case.case import Case
from hydro.coefficients.setup import Setup
from hydro.core.arguments import as_numbers, as_text, optional
from hydro.core.errors import InputError
from hydro.core.files import PathLike
from hydro.dynamics.equation import Equation, equation_of_motion
from hydro.dynamics.frequency.seakeeping import Seakeeping, check_motions
from hydro.dynamics.natural import RESTORED_MODES, natural_frequency
from hydro.dynamics.parametric.stability import ParametricStability
from hydro.figures.mathieu import ince_strutt_figure, threshold_figure
from hydro.figures.motions import Responses, dynamic_factor_figure, rao_figure
from hydro.figures.simulation import simulation_figure

_HISTORY = DatasetKind(
    "the result of hydro.simulate", lambda dataset: "roll_deg" in dataset and "time" in dataset.dims
)


def rao(
    result: xr.Dataset | Case | PathLike | Seakeeping | xr.DataArray,
    case: Case | PathLike | None = None,
    *,
    modes: ModeNames = None,
    body: str | None = None,
    headings_deg: ArrayLike | None = None,
    ax: Axes | None = None,
    figure: Figure | SubFigure | None = None,
) -> Figure:
    """Draw the response amplitude operators (RAOs) against frequency.

    Parameters
    ----------
    result
        Coefficients, a case to solve, or the path of either. The motion is then computed closely round each
        resonance. The result of `hydro.rao` or `hydro.seakeeping` is drawn from its own frequencies.
    case
        With coefficients: gives the damping, mooring and joints, as in `hydro.rao`.
    modes
        The names of the modes to draw, in upper or lower case. By default all are drawn.
    body
        The name of one of the case's [[bodies]]. By default all are drawn.
    headings_deg
        The headings to draw, from those that were solved. By default up to four are drawn.
    ax
        Axes to draw in, in place of a figure, if there is only one panel.
    figure
        An empty figure or subfigure to draw in, such as `pyplot.figure()`. By default a new one is made.

    Returns
    -------
    matplotlib.figure.Figure
        Amplitudes (m and degrees) per metre of wave amplitude; in a sump, per degree of tilt. They are of
        each body's centre of gravity, unless `hydro.rao` was given a point. A motion that is zero by symmetry
        is left out. Where the frequencies are too few to show the shape of a curve, it has points and no
        line.

    Raises
    ------
    InputError
        If a mode, a heading or the body is unknown, or the coefficients lack the inertia or the excitation.

    Examples
    --------
    >>> import hydro
    >>> case = hydro.load_case("examples/reference.toml").replace({"motions.damping.roll": {"ratio": 0.01}})
    >>> figure = hydro.plot.rao(hydro.analytic_coefficients(case), case, modes="roll")
    >>> figure.axes[0].get_title("left")
    'Roll (° per m of wave amplitude)'
    """
    refuse_swapped("plot.rao", result=result, case=case)
    modes = as_names(modes, "plot.rao: modes")
    body = optional(as_text, body, "plot.rao: body")
    headings_deg = optional(as_numbers, headings_deg, "plot.rao: headings_deg")
    case = optional(as_case, case, "plot.rao: case")
    if not isinstance(result, Seakeeping | xr.DataArray):
        result = as_source(result, "plot.rao: result", case, also="a Seakeeping, or a DataArray")

    into = target(ax, figure, "plot.rao")
    wanted = headings(headings_deg)
    if isinstance(result, Seakeeping):
        refuse_case(case)
        responses = Responses.of_seakeeping(result)
    elif isinstance(result, xr.DataArray):
        refuse_case(case)
        responses = _of_array(result)
    else:
        equation = equation_for(result, case)
        restored = () if equation.parts else RESTORED_MODES  # joined bodies share their frequencies
        natural = {mode: natural_frequency(equation, mode) for mode in restored}
        responses = replace(Responses.of_equation(equation), natural=natural)
    bodies = () if body is None else (body,)
    return rao_figure(responses, modes=modes, bodies=bodies, headings_deg=wanted, into=into).figure


def dynamic_factor(
    result: Seakeeping | Source | Mapping[str, Seakeeping | Source],
    case: Case | PathLike | None = None,
    *,
    modes: ModeNames = None,
    ax: Axes | None = None,
    figure: Figure | SubFigure | None = None,
) -> Figure:
    """Draw the dynamic factor of roll and pitch, and its phase, against wavelength.

    Parameters
    ----------
    result
        From `hydro.seakeeping`; or coefficients, a case to solve, or the path of either. A dict of them, by
        label, draws them together.
    case
        Coefficients need their case too.
    modes
        "roll" or "pitch", in upper or lower case. By default both are drawn.
    ax
        Axes for the factor of one mode, without its phase.
    figure
        An empty figure or subfigure to draw in, such as `pyplot.figure()`. By default a new one is made.

    Returns
    -------
    matplotlib.figure.Figure
        The angle of the hull over the slope of the wave, or over the tilt of a sump. The last result has its
        dangerous bands shaded, and formula (4.9) of paper C beside it.

    Raises
    ------
    InputError
        If a mode is unknown, or the case has several bodies or no inertia.
    """
    refuse_swapped("plot.dynamic_factor", result=result, case=case)
    modes = as_names(modes, "plot.dynamic_factor: modes")
    case = optional(as_case, case, "plot.dynamic_factor: case")
    if isinstance(result, xr.Dataset) or not isinstance(result, Seakeeping | Mapping):
        result = as_source(result, "plot.dynamic_factor: result", case, also="a Seakeeping, or a dict")

    def motions(result: Seakeeping | xr.Dataset | Case) -> tuple[Seakeeping, Equation | None]:
        if isinstance(result, Seakeeping):
            return result, None
        stored, its_case = with_case(result, case)
        setup = Setup.of(its_case)
        check_motions(setup.assembly.only("the dynamic factor"), its_case.motions)
        forces = coefficients_for(its_case, setup, stored)
        return seakeeping_of(forces, setup, its_case.motions), equation_of_motion(
            forces, its_case.motions, setup.body
        )

    into = target(ax, figure, "plot.dynamic_factor")
    if isinstance(result, Seakeeping):
        refuse_case(case)
    if isinstance(result, xr.Dataset):
        results = {source_label(result): motions(result)}
    elif isinstance(result, Seakeeping | Case):
        results = {"Computed": motions(result)}
    else:
        check_labels(result, "result")
        results = {}
        for label, entry in result.items():
            if not isinstance(entry, Seakeeping):
                entry = as_source(entry, f"entry {label!r}: result", case, also="a Seakeeping")
            results[label] = motions(entry)
    _, equation = list(results.values())[-1]
    seakeepings = {label: seakeeping for label, (seakeeping, _) in results.items()}
    return dynamic_factor_figure(seakeepings, equation, modes=modes, into=into).figure


def mathieu(
    result: ParametricStability | xr.Dataset | Case | PathLike,
    case: Case | PathLike | None = None,
    *,
    modes: ModeNames = None,
    ax: Axes | None = None,
    figure: Figure | SubFigure | None = None,
) -> Figure:
    """Draw the Mathieu (Ince-Strutt) chart of roll and pitch.

    Parameters
    ----------
    result
        From `hydro.parametric_stability`; or coefficients, a case to solve, or the path of either.
    case
        Coefficients need their case too.
    modes
        "roll" or "pitch", in upper or lower case. By default both are drawn.
    ax
        Axes to draw in, in place of a figure, if there is only one panel.
    figure
        An empty figure or subfigure to draw in, such as `pyplot.figure()`. By default a new one is made.

    Returns
    -------
    matplotlib.figure.Figure
        The unstable zones in the plane of a and q, which `hydro.parametric_stability` defines. The motion
        grows where the line of the design wave lies in a zone that is unstable with damping.

    Raises
    ------
    InputError
        If a mode is unknown, or the case is not one rigid hull that floats freely.
    """
    refuse_swapped("plot.mathieu", result=result, case=case)
    modes = as_names(modes, "plot.mathieu: modes")
    case = optional(as_case, case, "plot.mathieu: case")
    if not isinstance(result, ParametricStability):
        result = as_source(result, "plot.mathieu: result", case, also="a ParametricStability")

    into = target(ax, figure, "plot.mathieu")
    return ince_strutt_figure(_parametric(result, case), modes=modes, into=into).figure


def thresholds(
    result: ParametricStability | xr.Dataset | Case | PathLike,
    case: Case | PathLike | None = None,
    *,
    modes: ModeNames = None,
    ax: Axes | None = None,
    figure: Figure | SubFigure | None = None,
) -> Figure:
    """Draw the wave heights from which roll and pitch grow parametrically.

    Parameters
    ----------
    result
        From `hydro.parametric_stability`; or coefficients, a case to solve, or the path of either.
    case
        Coefficients need their case too.
    modes
        "roll" or "pitch", in upper or lower case. By default both are drawn.
    ax
        Axes to draw in, in place of a figure, if there is only one panel.
    figure
        An empty figure or subfigure to draw in, such as `pyplot.figure()`. By default a new one is made.

    Returns
    -------
    matplotlib.figure.Figure
        Wave height from crest to trough (m) against frequency (rad/s). A threshold above the steepest
        possible wave cannot be reached.

    Raises
    ------
    InputError
        If a mode is unknown, or the case is not one rigid hull that floats freely.
    """
    refuse_swapped("plot.thresholds", result=result, case=case)
    modes = as_names(modes, "plot.thresholds: modes")
    case = optional(as_case, case, "plot.thresholds: case")
    if not isinstance(result, ParametricStability):
        result = as_source(result, "plot.thresholds: result", case, also="a ParametricStability")

    into = target(ax, figure, "plot.thresholds")
    return threshold_figure(_parametric(result, case), modes=modes, into=into).figure


def simulation(
    result: xr.Dataset | Case | PathLike,
    *,
    modes: ModeNames = None,
    ax: Axes | None = None,
    figure: Figure | SubFigure | None = None,
) -> Figure:
    """Draw the motions of a simulation against time.

    Parameters
    ----------
    result
        From `hydro.simulate`, or a case to solve and simulate, or the path of either.
    modes
        The names of the modes to draw, in upper or lower case. "elevation" is the wave, and "tilt" is the
        tilt of a sump. By default all are drawn.
    ax
        Axes to draw in, in place of a figure, if there is only one panel.
    figure
        An empty figure or subfigure to draw in, such as `pyplot.figure()`. By default a new one is made.

    Returns
    -------
    matplotlib.figure.Figure
        Rotations (degrees), vertical motions (m) and horizontal motions (m), each in one panel. A mode that
        stays still is left out. A capsize or a contact is marked.

    Raises
    ------
    InputError
        If a mode is unknown, or the case cannot be simulated.
    """
    modes = as_names(modes, "plot.simulation: modes")
    into = target(ax, figure, "plot.simulation")
    history = opened(result, _HISTORY, "plot.simulation: result")
    if isinstance(history, Case):
        history = simulate_case(history, None)
    return simulation_figure(history, modes=modes, into=into).figure


def _of_array(rao: xr.DataArray) -> Responses:
    is_whole = {"omega", "wave_direction", "radiating_dof"} <= set(rao.coords) and "units" in rao.attrs
    if not is_whole or not np.iscomplexobj(rao):
        raise InputError("result: this array is not the complex result of hydro.rao; give that as it is.")
    return Responses.of_array(rao)


def _parametric(result: ParametricStability | xr.Dataset | Case, case: Case | None) -> ParametricStability:
    if isinstance(result, ParametricStability):
        refuse_case(case)
        return result
    stored, case = with_case(result, case)
    setup = Setup.of(case)
    check_parametric(setup)
    check_motions(setup.body, case.motions)
    return parametric_stability_of(coefficients_for(case, setup, stored), setup, case.motions)
