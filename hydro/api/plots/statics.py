"""Figures of the hull in still water."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure

from hydro.api import statics
from hydro.api.arguments import as_case
from hydro.api.plots.arguments import target
from hydro.case.case import Case
from hydro.coefficients.setup import Setup
from hydro.core.arguments import as_count, as_text, optional
from hydro.core.errors import InputError
from hydro.core.files import PathLike
from hydro.figures.arrangement import arrangement_figure
from hydro.figures.mesh import mesh_figure
from hydro.figures.plans import plan_figure
from hydro.figures.stability import heeling_figure, righting_lever_figure
from hydro.safety.assessment import StabilityAssessment
from hydro.statics.assembly import assemble_bodies
from hydro.statics.righting import RightingLever


def hull(
    case: Case | PathLike, *, body: str | None = None, figure: Figure | SubFigure | None = None
) -> Figure:
    """Draw the hull to scale in section and plan, with its waterline, draft, freeboard, G, B and M.

    Parameters
    ----------
    case
        A case or its path. The hull is drawn as it floats, with its heel and trim.
    body
        The name of one of the case's [[bodies]].
    figure
        An empty figure or subfigure to draw in, such as `pyplot.figure()`. By default a new one is made.

    Returns
    -------
    matplotlib.figure.Figure
        The section passes through the centre of buoyancy, in the plane in which the hull tilts most easily.
        M lies above G by `Hydrostatics.gm_at_rest`. Each view has its own scale.

    Raises
    ------
    InputError
        If the case does not float, or has several bodies and `body` names none of them.

    Examples
    --------
    >>> import hydro
    >>> hydro.plot.hull("examples/pontoon.toml").savefig("hull.png")
    """
    body = optional(as_text, body, "plot.hull: body")
    case = as_case(case, "plot.hull: case")

    into = target(None, figure, "plot.hull")
    assembly = assemble_bodies(case)
    bodies = {floating.name: floating for floating in assembly.bodies}
    name = body or ""
    if name not in bodies:
        if assembly.is_one_hull:
            raise InputError(f"body: there is no body named {body!r}; leave it out.")
        wrong = f"there is no body named {body!r}" if body else "the case has several bodies"
        raise InputError(f"body: {wrong}; choose from {', '.join(map(repr, bodies))}.")
    domain = assembly.domain if assembly.is_one_hull else None  # one of several is drawn in its own axes
    hydrostatics = statics.hydrostatics_by_body(case, assembly)[name]
    return arrangement_figure(bodies[name], hydrostatics, domain, into=into).figure


def plan(
    case: Case | PathLike, *, ax: Axes | None = None, figure: Figure | SubFigure | None = None
) -> Figure:
    """Draw all the bodies, their joints and their lines from above.

    Parameters
    ----------
    case
        A case or its path.
    ax
        Axes to draw in, in place of a figure.
    figure
        An empty figure or subfigure to draw in, such as `pyplot.figure()`. By default a new one is made.

    Returns
    -------
    matplotlib.figure.Figure
        In water axes (m). Fixed bodies are grey.

    Raises
    ------
    InputError
        If a body does not float, or two bodies overlap.
    """
    case = as_case(case, "plot.plan: case")
    return plan_figure(assemble_bodies(case), into=target(ax, figure, "plot.plan")).figure


def mesh(case: Case | PathLike, *, resolution: int = 3, figure: Figure | SubFigure | None = None) -> Figure:
    """Draw the wetted panels and the lid, from above and from below.

    Parameters
    ----------
    case
        A case or its path.
    resolution
        As in `hydro.panel_mesh`: panel sides shrink as 1/`resolution`.
    figure
        An empty figure or subfigure to draw in, such as `pyplot.figure()`. By default a new one is made.

    Returns
    -------
    matplotlib.figure.Figure
        To scale, in water axes (m). The panels are flat, even where a solve takes curved elements.

    Raises
    ------
    InputError
        If the case does not float, or the resolution is out of range.
    """
    resolution = as_count(resolution, "plot.mesh: resolution")
    case = as_case(case, "plot.mesh: case")

    return mesh_figure(Setup.of(case), resolution=resolution, into=target(None, figure, "plot.mesh")).figure


def righting_lever(
    result: RightingLever | Case | PathLike,
    *,
    ax: Axes | None = None,
    figure: Figure | SubFigure | None = None,
) -> Figure:
    """Draw the righting lever GZ against heel, with the range of stability.

    Parameters
    ----------
    result
        From `hydro.righting_lever`. A case or its path gives the curve for roll, with free trim.
    ax
        Axes to draw in, in place of a figure.
    figure
        An empty figure or subfigure to draw in, such as `pyplot.figure()`. By default a new one is made.

    Returns
    -------
    matplotlib.figure.Figure
        GZ (m) against the angle (degrees). A positive GZ rights a positive heel.

    Raises
    ------
    InputError
        If the case has no loading, or its hull ends at the waterline.

    Examples
    --------
    >>> import hydro
    >>> curve = hydro.righting_lever("examples/pontoon.toml", heel_deg=range(0, 41, 2), axis="pitch")
    >>> hydro.plot.righting_lever(curve).axes[0].get_xlabel()
    'Pitch angle (°)'
    """
    if not isinstance(result, RightingLever):
        result = as_case(result, "plot.righting_lever: result", also="a RightingLever")
    into = target(ax, figure, "plot.righting_lever")
    if isinstance(result, Case):
        result = statics.righting_lever(result)
    return righting_lever_figure(result, into=into).figure


def heeling(
    result: StabilityAssessment | Case | PathLike,
    *,
    ax: Axes | None = None,
    figure: Figure | SubFigure | None = None,
) -> Figure:
    """Draw the righting lever and the heeling lever under the heaviest load.

    Parameters
    ----------
    result
        From `hydro.stability`, or a case or its path.
    ax
        Axes to draw in, in place of a figure.
    figure
        An empty figure or subfigure to draw in, such as `pyplot.figure()`. By default a new one is made.

    Returns
    -------
    matplotlib.figure.Figure
        Levers (m) against the angle (degrees). A steady load heels the hull to where the levers cross. A
        sudden load heels it until the shaded areas are equal.

    Raises
    ------
    InputError
        If the case's [stability] has no load that leaves the hull afloat.
    """
    if not isinstance(result, StabilityAssessment):
        result = as_case(result, "plot.heeling: result", also="a StabilityAssessment")
    into = target(ax, figure, "plot.heeling")
    if isinstance(result, Case):
        result = statics.stability(result)
    drawn = heeling_figure(result, into=into)
    if drawn is None:
        raise InputError("stability: the figure needs people, a hose or wind that leave the hull afloat.")
    return drawn.figure
