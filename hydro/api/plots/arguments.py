"""The arguments that the plotting functions share."""

import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure
from numpy.typing import ArrayLike

from hydro.api.arguments import holds_case
from hydro.case.case import Case
from hydro.case.reader import load_case
from hydro.coefficients.netcdf import read_netcdf
from hydro.core.arguments import is_dict, refusal
from hydro.core.errors import InputError
from hydro.core.files import PathLike
from hydro.exchange.qtf import is_second_order_table, load_qtf
from hydro.figures.style import Target, check_empty

ModeNames = str | list[str] | tuple[str, ...] | None


class DatasetKind(NamedTuple):
    """A dataset other than coefficients: its name in messages, and how to recognise it."""

    words: str
    holds: Callable[[xr.Dataset], bool]


def target(ax: Axes | None, figure: Figure | SubFigure | None, call: str) -> Target:
    """What to draw in. Call it before any long work, since it refuses bad arguments."""
    if not isinstance(ax, Axes | None):
        raise refusal(ax, f"{call}: ax", "one matplotlib Axes")
    if not isinstance(figure, Figure | SubFigure | None):
        raise refusal(figure, f"{call}: figure", "an empty matplotlib Figure")
    if ax is not None and figure is not None:
        raise InputError("ax and figure are both given; give one of them.")
    if figure is not None:
        check_empty(figure)
    return figure if ax is None else ax


def as_names(modes: ModeNames, where: str) -> list[str] | None:
    if modes is None:
        return None
    if isinstance(modes, str):
        return [modes]
    if isinstance(modes, list | tuple) and modes and all(isinstance(mode, str) for mode in modes):
        return list(modes)
    raise refusal(modes, where, 'a name such as "roll", or a list of names')


def headings(headings_deg: ArrayLike | None) -> list[float] | None:
    if headings_deg is None:
        return None
    if not np.size(headings_deg):
        raise InputError("headings_deg: the list is empty; give a heading, or leave it out.")
    degrees: list[float] = np.asarray(headings_deg, dtype=float).ravel().tolist()
    return degrees


def opened(result: xr.Dataset | Case | PathLike, kind: DatasetKind, where: str) -> xr.Dataset | Case:
    """A dataset of that kind, or the case to compute it for."""
    if isinstance(result, Case) or (isinstance(result, xr.Dataset) and kind.holds(result)):
        return result
    wanted = f"{kind.words}, a hydro.Case, or the path of either"
    if not isinstance(result, str | os.PathLike):
        raise refusal(result, where, wanted)
    if holds_case(result):
        return load_case(result)
    dataset = load_qtf(result) if is_second_order_table(Path(result)) else read_netcdf(result)
    if not kind.holds(dataset):
        raise InputError(f"{where}: {result} holds something else; give {wanted}.")
    return dataset


def refuse_case(case: Case | None) -> None:
    if case is not None:
        raise InputError("case: it goes with coefficients only; leave it out here.")


def with_case(result: xr.Dataset | Case, case: Case | None) -> tuple[xr.Dataset | None, Case]:
    """The coefficients, if they are given, and their case."""
    if isinstance(result, Case):
        refuse_case(case)
        return None, result
    if case is None:
        raise InputError("case: is missing; give it after the coefficients.")
    return result, case


def check_labels(results: Mapping[str, object], name: str) -> None:
    """Refuse a dict of results to be drawn together that is empty, or whose keys are not texts."""
    if not is_dict(results):
        raise refusal(results, name, "a dict whose keys are texts")
    if not results:
        raise InputError(f"{name}: the dict is empty; give at least one entry.")
