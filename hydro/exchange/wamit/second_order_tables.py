"""Tables of second-order forces as nondimensional arrays: the mean drift, and QTFs."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from hydro.case.environment import MAX_FREQUENCIES, MAX_HEADINGS
from hydro.coefficients.qtf import is_unsymmetric, with_waves_swapped
from hydro.core.arrays import Booleans, Complexes, Floats, Integers
from hydro.core.errors import InputError, warn
from hydro.core.modes import MAX_MODES, Modes
from hydro.core.rigid_body import DOFS, HORIZONTAL
from hydro.core.wording import some_of
from hydro.exchange.rows import Rows, read_rows
from hydro.exchange.wamit.tables import CUT_SHORT, check_polar_form, distinct, fill, mode_numbers

BY_MOMENTUM, BY_PRESSURE = "drift_force", "drift_force_by_pressure"  # what .8 and .9 are in a dataset
QTF_KINDS = {".12d": "difference", ".12s": "sum"}
SUFFIXES = (*QTF_KINDS, ".9", ".8")
_FORCE = ("heading", "second heading", "I", "modulus", "phase", "real", "imaginary")
_HEADING, _SECOND_HEADING, _MODE = -7, -6, -5  # columns, from the end of a row
_ROUNDING = 1e-4  # of a period that is printed with five digits, against the same with more
_NEGLIGIBLE = 1e-5  # of the largest entry
_UNIT_OF_FREQUENCY = re.compile(r"rad/s|\bHz\b", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class SecondOrderTable:
    """The forces of waves from one heading at a time, turned to the time factor exp(-iωt).

    column: what the first column holds, rising.
    values: of shape (column, heading, mode) for a drift, and (column, column, heading, mode) for a QTF.
    """

    column: Floats
    headings_deg: Floats
    values: Complexes


def second_order_rows(path: Path) -> Rows:
    """Read the rows, without the negative modes of a `.9` file. Those repeat the moments in moving axes."""
    periods = ["period"]
    if path.suffix.lower() in QTF_KINDS:
        periods.append("second period")
    rows = read_rows(path, (*periods, *_FORCE))
    rows.refuse(
        rows.values[:, : len(periods)].min(axis=1) <= 0,
        "a second-order force needs a positive period; remove the rows for zero and infinite frequency.",
    )
    check_polar_form(rows)
    is_kept = (rows.values[:, _MODE] >= 0) | (path.suffix != ".9")
    if not is_kept.any():
        raise InputError(f"{path} holds no mode with a positive number. {CUT_SHORT}")
    return rows.only(is_kept)


def highest_force(rows: Rows) -> int:
    """The highest mode, counted from 1."""
    return int(_modes(rows, MAX_MODES).max()) + 1


def names_frequencies(rows: Rows) -> bool:
    """Whether the header gives a unit of frequency, as NEMOH's does."""
    return bool(_UNIT_OF_FREQUENCY.search(rows.header))


def read_second_order(rows: Rows, modes: Modes, *, is_own: bool) -> SecondOrderTable:
    """Gather the rows into an array, and check that it is complete.

    is_own: this package wrote the table, so its rows of two headings are only there for HydroDyn.
    """
    path, kind = rows.path, QTF_KINDS.get(rows.path.suffix.lower())
    if kind and max(highest_force(rows), len(modes)) > len(DOFS):
        raise InputError(f"{path} is of a run with more than six modes; give the QTF of one rigid body.")
    if path.suffix == ".8" and len(modes.rigid) > 1:
        raise InputError(f"{path} holds only the sum of the drift over the bodies; give the .9 file.")
    rows = _of_one_heading(rows, is_own=is_own)
    column, places = _periods(rows, 2 if kind else 1)
    headings, heading = distinct(rows, _HEADING, MAX_HEADINGS, "headings")
    index = (*places, heading, _modes(rows, len(modes)))
    shape = (len(column),) * len(places) + (len(headings), len(modes))
    values = fill(rows, index, rows.values[:, -2] - 1j * rows.values[:, -1], shape)
    is_given = np.zeros(shape, dtype=bool)
    is_given[index] = True
    if kind:
        values, is_given = _whole_square(path, kind, values, is_given)
    table = SecondOrderTable(column, headings, values)
    _check_complete(path, table, is_given)
    expected = HORIZONTAL if path.suffix == ".8" else np.flatnonzero(modes.is_rigid)
    if missing := [modes.keys[mode] for mode in expected if not is_given[..., mode].any()]:
        warn(
            f"{path} has no {some_of(missing)}. These forces are taken as zero, as a symmetry may make them."
        )
    return table


def _modes(rows: Rows, count: int) -> Integers:
    return mode_numbers(rows, rows.values.shape[1] + _MODE, count)


def _of_one_heading(rows: Rows, *, is_own: bool) -> Rows:
    is_alike = (rows.values[:, _HEADING] - rows.values[:, _SECOND_HEADING]).round(4) == 0
    if not is_alike.any():
        raise InputError(
            f"{rows.path} holds only pairs of waves from two different headings; give a table in which both "
            "waves of a row have the same heading."
        )
    if not is_alike.all() and not is_own:
        warn(
            f"{rows.path}: {np.count_nonzero(~is_alike)} of its {len(is_alike)} rows are for waves from two "
            "different headings. They are left out, because a dataset is for one heading at a time."
        )
    return rows.only(is_alike)


def _periods(rows: Rows, count: int) -> tuple[Floats, tuple[Integers, ...]]:
    """The distinct periods of the first `count` columns, and for each column every row's place among them."""
    columns = [distinct(rows, column, MAX_FREQUENCIES, "periods")[0] for column in range(count)]
    periods = np.union1d(columns[0], columns[-1])
    if not np.array_equal(columns[0], columns[-1]):  # the two columns may have different numbers of digits
        periods = periods[np.diff(periods, prepend=0) > _ROUNDING * periods]
    places = np.searchsorted(periods, rows.values[:, :count], side="right") - 1
    return periods, tuple(places.T)


def _whole_square(path: Path, kind: str, values: Complexes, is_given: Booleans) -> tuple[Complexes, Booleans]:
    """Where both orders of a pair are given, their mean is taken. The force depends on nothing else."""
    is_opposite_given = is_given.swapaxes(0, 1)
    filled = np.where(is_given, values, with_waves_swapped(values, kind))
    if is_unsymmetric(filled, kind):
        rule = "the conjugate, and a real number on the diagonal" if kind == "difference" else "the same"
        raise InputError(
            f"{path} is not symmetric as a QTF of {kind} frequencies is: swapping the two waves must give "
            f"{rule}. Check that it is a {path.suffix} table."
        )
    return (filled + with_waves_swapped(filled, kind)) / 2, is_given | is_opposite_given


def _check_complete(path: Path, table: SecondOrderTable, is_given: Booleans) -> None:
    """At each heading, a mode that is not just round-off must be there for all periods or for none."""
    sizes = np.abs(table.values).reshape(-1, *is_given.shape[-2:]).max(axis=0)
    is_lost = ~is_given & (sizes > _NEGLIGIBLE * sizes.max())
    is_lost |= ~is_given.any(axis=-1, keepdims=True)
    if not is_lost.any():
        return
    *periods, heading, mode = np.argwhere(is_lost)[0]
    what = f"mode {mode + 1}" if is_given[(*periods, heading)].any() else "row"
    where = " and ".join(f"{table.column[place]:g}" for place in periods)
    noun, advice = "period", ""
    if len(periods) > 1:
        noun, advice = "periods", " A run of only some pairs cannot be read."
    raise InputError(
        f"{path} has no {what} for the {noun} {where} at the heading "
        f"{table.headings_deg[heading]:g}. {CUT_SHORT}{advice}"
    )
