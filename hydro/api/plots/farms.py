"""Figures of a farm."""

import math

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure
from numpy.typing import ArrayLike

from hydro.api.arguments import as_case, refuse_swapped
from hydro.api.farm import interaction_factor as interaction_of_case
from hydro.api.motions import equation_for
from hydro.api.plots.arguments import headings, target, with_case
from hydro.api.sources import as_source
from hydro.case.case import Case
from hydro.core.arguments import as_number, as_numbers, as_text, optional
from hydro.core.errors import InputError
from hydro.core.files import PathLike
from hydro.core.modes import is_turn
from hydro.core.rigid_body import DOFS
from hydro.dynamics.damping import viscous_damping
from hydro.dynamics.frequency.response import design_amplitude, regular_motion
from hydro.dynamics.power import dampers_of, power_of_bodies
from hydro.figures.panels import chosen_headings
from hydro.figures.plans import farm_figure, interaction_figure

_POWER = "power"


def farm(
    result: xr.Dataset | Case | PathLike,
    case: Case | PathLike | None = None,
    *,
    show: str | None = None,
    omega: float | None = None,
    heading_deg: float | None = None,
    ax: Axes | None = None,
    figure: Figure | SubFigure | None = None,
) -> Figure:
    """Draw the bodies from above, each coloured by its motion or its power in one regular design wave.

    Parameters
    ----------
    result
        Coefficients, a case to solve, or the path of either.
    case
        Coefficients need their case too.
    show
        "power", or a rigid mode such as "heave". By default it is the power if a joint has a damper, and the
        heave otherwise. A damper's power counts for the first body of its joint.
    omega
        The wave's frequency (rad/s). By default it is the solved one at which the sum over the bodies is
        largest.
    heading_deg
        One of the headings that were solved. By default it is the first.
    ax
        Axes to draw in, in place of a figure.
    figure
        An empty figure or subfigure to draw in, such as `pyplot.figure()`. By default a new one is made.

    Returns
    -------
    matplotlib.figure.Figure
        In water axes (m). A body that has no such value is grey.

    Raises
    ------
    InputError
        If `show` or the heading is unknown, or the case has only one hull.
    """
    refuse_swapped("plot.farm", result=result, case=case)
    show = optional(as_text, show, "plot.farm: show")
    omega = optional(as_number, omega, "plot.farm: omega")
    heading_deg = optional(as_number, heading_deg, "plot.farm: heading_deg")
    case = optional(as_case, case, "plot.farm: case")
    result = as_source(result, "plot.farm: result", case)

    into = target(ax, figure, "plot.farm")
    known = [_POWER, *(dof.lower() for dof in DOFS)]
    if show is not None and show.lower() not in known:
        raise InputError(f"show: is {show[:50]!r}; choose from {', '.join(known)}.")
    _, farm_case = with_case(result, case)
    if not farm_case.bodies:
        raise InputError("case: it has one hull, and this figure is for [[bodies]]; use hydro.plot.rao.")
    equation = equation_for(result, case).in_all_directions()
    assert equation.assembly is not None
    if show is None:
        show = _POWER if dampers_of(equation) else "heave"
    show = show.lower()
    if show == _POWER and not dampers_of(equation):
        raise InputError('show: no joint has a damper, so there is no power; give a mode, such as "heave".')
    degrees = np.degrees(equation.headings).round(9)
    heading = chosen_headings(degrees, None if heading_deg is None else [heading_deg])[0]
    frequencies = equation.omega if omega is None else np.array([omega], dtype=float)
    motion = regular_motion(equation, viscous_damping(equation), frequencies)[:, [heading]]
    motion *= design_amplitude(equation, frequencies)[:, None, None]
    if show == _POWER:
        values = {
            name: power / 1000 for name, power in power_of_bodies(equation, frequencies, motion).items()
        }
        label = "Mean power (kW)"
    else:
        scale, unit = (math.degrees(1), "°") if is_turn(show) else (1.0, "m")
        modes = {body.name: equation.modes.index(f"{body.name}__{show}") for body in equation.assembly.moving}
        values = {name: scale * np.abs(motion[..., mode]) for name, mode in modes.items()}
        label = f"Amplitude of {show} ({unit})"
    row = int(np.sum(list(values.values()), axis=0).argmax())
    chosen = {name: float(value[row, 0]) for name, value in values.items()}
    return farm_figure(
        equation.assembly, chosen, label, wave=(frequencies[row], degrees[heading]), into=into
    ).figure


def interaction_factor(
    result: xr.Dataset | Case | PathLike,
    case: Case | PathLike | None = None,
    *,
    headings_deg: ArrayLike | None = None,
    figure: Figure | SubFigure | None = None,
) -> Figure:
    """Draw the power of a farm and its interaction factor against frequency.

    Parameters
    ----------
    result
        Coefficients, a case to solve, or the path of either.
    case
        Coefficients need their case too.
    headings_deg
        The headings to draw, from those that were solved. By default up to four are drawn.
    figure
        An empty figure or subfigure to draw in, such as `pyplot.figure()`. By default a new one is made.

    Returns
    -------
    matplotlib.figure.Figure
        The results of `hydro.interaction_factor`, at the solved frequencies.

    Raises
    ------
    InputError
        As `hydro.interaction_factor` does, or if a heading is unknown.
    """
    refuse_swapped("plot.interaction_factor", result=result, case=case)
    headings_deg = optional(as_numbers, headings_deg, "plot.interaction_factor: headings_deg")
    case = optional(as_case, case, "plot.interaction_factor: case")
    result = as_source(result, "plot.interaction_factor: result", case)

    into = target(None, figure, "plot.interaction_factor")
    wanted = headings(headings_deg)
    return interaction_figure(interaction_of_case(result, case), headings_deg=wanted, into=into).figure
