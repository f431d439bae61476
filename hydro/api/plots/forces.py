"""Figures of the water's forces."""

from collections.abc import Mapping
from typing import Literal

import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure
from numpy.typing import ArrayLike

from hydro.api.coefficients import solve
from hydro.api.fields import mean_drift
from hydro.api.plots.arguments import DatasetKind, ModeNames, as_names, check_labels, headings, opened, target
from hydro.api.qtf import qtf as computed_qtf
from hydro.api.sources import Source, as_source
from hydro.case.case import Case
from hydro.coefficients.qtf import check_qtf, kinds_of
from hydro.core.arguments import as_choice, as_number, as_numbers, as_text, optional
from hydro.core.errors import InputError
from hydro.core.files import PathLike
from hydro.figures.coefficients import coefficients_figure, excitation_figure
from hydro.figures.drift import drift_figure, qtf_figure

_DRIFT = DatasetKind(
    "the result of hydro.mean_drift",
    lambda dataset: "drift_force" in dataset and dataset["drift_force"].ndim == 3,
)
_QTF = DatasetKind("the result of hydro.qtf or hydro.load_qtf", lambda dataset: bool(kinds_of(dataset)))


def coefficients(
    coefficients: Source | Mapping[str, Source],
    *,
    modes: ModeNames = None,
    body: str | None = None,
    figure: Figure | SubFigure | None = None,
) -> Figure:
    """Draw each mode's added mass and radiation damping against frequency.

    Parameters
    ----------
    coefficients
        A dataset, a case to solve, or the path of either. A dict of them, by label, draws them together.
    modes
        The names of the modes to draw, in upper or lower case. By default all are drawn.
    body
        The name of one of the case's [[bodies]]. By default all are drawn.
    figure
        An empty figure or subfigure to draw in, such as `pyplot.figure()`. By default a new one is made.

    Returns
    -------
    matplotlib.figure.Figure
        In SI units, with rotations about each dataset's reference point. Bands are the estimated errors. A
        curve that is zero throughout is left out. Where the frequencies are too few to show the shape of a
        curve, it has points and no line. The tip of a sharp resonance may be off the scale.

    Raises
    ------
    InputError
        If a mode or the body is unknown, or the datasets have different reference points.

    Examples
    --------
    >>> import hydro
    >>> by_papers = hydro.analytic_coefficients("examples/reference.toml")
    >>> hydro.plot.coefficients(by_papers, modes="heave").axes[0].get_title("left")
    'Heave added mass (kg)'
    """
    modes = as_names(modes, "plot.coefficients: modes")
    body = optional(as_text, body, "plot.coefficients: body")

    into = target(None, figure, "plot.coefficients")
    datasets = _datasets(coefficients, "plot.coefficients")
    return coefficients_figure(datasets, None, body, modes=modes, into=into).figure


def excitation(
    coefficients: Source | Mapping[str, Source],
    *,
    modes: ModeNames = None,
    body: str | None = None,
    headings_deg: ArrayLike | None = None,
    ax: Axes | None = None,
    figure: Figure | SubFigure | None = None,
) -> Figure:
    """Draw the amplitude of the excitation force on each mode against frequency.

    Parameters
    ----------
    coefficients
        A dataset, a case to solve, or the path of either. A dict of them, by label, draws them together.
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
        In N and N·m per metre of wave amplitude; in a sump, per radian of tilt. A force that is zero by
        symmetry is left out. Bands and points are as in `coefficients`.

    Raises
    ------
    InputError
        If a mode, a heading or the body is unknown, or a dataset has no excitation force. Datasets that are
        drawn together must share their reference point, and be all for waves or all for a tilt.
    """
    modes = as_names(modes, "plot.excitation: modes")
    body = optional(as_text, body, "plot.excitation: body")
    headings_deg = optional(as_numbers, headings_deg, "plot.excitation: headings_deg")

    into = target(ax, figure, "plot.excitation")
    wanted = headings(headings_deg)
    datasets = _datasets(coefficients, "plot.excitation")
    for label, dataset in datasets.items():
        if "excitation_force" not in dataset:
            raise InputError(
                f"coefficients: {label!r} holds no excitation force; plot.coefficients can draw it."
            )
    if len({dataset.attrs.get("excitation") for dataset in datasets.values()}) > 1:
        raise InputError(
            "coefficients: waves and a sump's tilt give forces in different units; draw them apart."
        )
    return excitation_figure(datasets, None, body, modes=modes, headings_deg=wanted, into=into).figure


def drift(
    result: xr.Dataset | Case | PathLike,
    *,
    modes: ModeNames = None,
    body: str | None = None,
    headings_deg: ArrayLike | None = None,
    ax: Axes | None = None,
    figure: Figure | SubFigure | None = None,
) -> Figure:
    """Draw the mean drift force in surge and sway, and its moment in yaw, against frequency.

    Parameters
    ----------
    result
        From `hydro.mean_drift`, or a case to compute it for, or the path of either.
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
        In N and N·m per square metre of wave amplitude. The line is from the flux of momentum, and the
        circles are from pressure integration. A force that is zero by symmetry is left out.

    Raises
    ------
    InputError
        If a mode, a heading or the body is unknown, or the case has a sump.
    """
    modes = as_names(modes, "plot.drift: modes")
    body = optional(as_text, body, "plot.drift: body")
    headings_deg = optional(as_numbers, headings_deg, "plot.drift: headings_deg")

    into = target(ax, figure, "plot.drift")
    wanted = headings(headings_deg)
    forces = opened(result, _DRIFT, "plot.drift: result")
    if isinstance(forces, Case):
        forces = mean_drift(forces)
    return drift_figure(forces, modes=modes, body=body, headings_deg=wanted, into=into).figure


def qtf(
    result: xr.Dataset | Case | PathLike,
    *,
    modes: ModeNames = None,
    kind: Literal["difference", "sum"] | None = None,
    heading_deg: float | None = None,
    ax: Axes | None = None,
    figure: Figure | SubFigure | None = None,
) -> Figure:
    """Draw the modulus of quadratic transfer functions (QTFs) over the frequencies of the two waves.

    Parameters
    ----------
    result
        From `hydro.qtf` or `hydro.load_qtf`, or a case to compute it for, or the path of any of these.
    modes
        The names of the modes to draw, in upper or lower case. By default those are drawn that reach a
        thousandth of the largest.
    kind
        "difference" or "sum". By default both are drawn, if the result has both.
    heading_deg
        The heading to draw, from those that were solved. By default it is the first.
    ax
        Axes to draw in, in place of a figure, if there is only one panel.
    figure
        An empty figure or subfigure to draw in, such as `pyplot.figure()`. By default a new one is made.

    Returns
    -------
    matplotlib.figure.Figure
        In N and N·m per square metre of wave amplitude, with moments about the dataset's reference point.
        Each pair of frequencies is one cell. A cross marks a pair that misses the solver's tolerance.

    Raises
    ------
    InputError
        If a mode, the kind or the heading is unknown, or the result holds no QTF.
    """
    modes = as_names(modes, "plot.qtf: modes")
    if kind is not None:
        kind = as_choice(kind, Literal["difference", "sum"], "plot.qtf: kind")
    heading_deg = optional(as_number, heading_deg, "plot.qtf: heading_deg")

    into = target(ax, figure, "plot.qtf")
    forces = opened(result, _QTF, "plot.qtf: result")
    if isinstance(forces, Case):
        forces = computed_qtf(forces, sums=kind != "difference")
    check_qtf(forces, "result: the dataset")
    return qtf_figure(forces, modes=modes, kind=kind, heading_deg=heading_deg, into=into).figure


def _datasets(sources: Source | Mapping[str, Source], call: str) -> dict[str, xr.Dataset]:
    """The coefficients to draw, by label. They must share their reference point."""
    if isinstance(sources, Mapping) and not isinstance(sources, xr.Dataset):
        check_labels(sources, "coefficients")
        datasets = {
            label: _solved(as_source(entry, f"entry {label!r}: coefficients"))
            for label, entry in sources.items()
        }
    else:
        single = _solved(as_source(sources, f"{call}: coefficients", also="a dict"))
        datasets = {source_label(single): single}
    first, *others = (dataset["rotation_center"].values for dataset in datasets.values())
    if any(other.shape != first.shape or abs(other - first).max() > 1e-9 for other in others):
        raise InputError(
            "coefficients: their reference points differ, so their rotations do not compare; use "
            "hydro.move_reference_point."
        )
    return datasets


def _solved(coefficients: xr.Dataset | Case) -> xr.Dataset:
    """The dataset, or the solve of a case. A dataset that is cut down too far to be drawn is refused."""
    dataset = solve(coefficients) if isinstance(coefficients, Case) else coefficients
    for name in ("omega", "wave_direction", "influenced_dof", "radiating_dof"):
        if name in dataset.coords and name not in dataset.dims:
            raise InputError(
                f"coefficients: one {name} is selected; give the whole dataset, or select a list."
            )
    if dataset["influenced_dof"].values.tolist() != dataset["radiating_dof"].values.tolist():
        raise InputError(
            "coefficients: some modes are dropped; give the whole dataset, and choose by `modes`."
        )
    return dataset


def source_label(dataset: xr.Dataset) -> str:
    method = str(dataset.attrs.get("method")).lower()
    if "paper" in method or "analytic" in method:
        return "Papers"
    return str(dataset.attrs.get("domain", "coefficients")).capitalize()
