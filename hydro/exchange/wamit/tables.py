"""Each kind of table as a nondimensional array. An entry that is left out is zero."""

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from hydro.case.environment import MAX_FREQUENCIES, MAX_HEADINGS
from hydro.core.arrays import Booleans, Complexes, Floats, Integers
from hydro.core.errors import InputError, warn
from hydro.core.modes import MAX_MODES, Modes
from hydro.core.rigid_body import DOFS, HEAVE, PITCH, ROLL, YAW
from hydro.exchange.rows import Rows, read_rows

_MAX_ENTRIES = 20_000_000
_RIGID_HULL = Modes()
_GENERALISED = len(DOFS)  # the kind of any mode beyond a body's rigid ones
_WITHOUT_ADDED_MASS = {HEAVE: "a pile on the bottom", _GENERALISED: "a mode that moves no water"}
_NO_PHASE = 1e-9  # WAMIT writes a phase of 90° for any value that is well below this
# What a wrong column of phases holds for one radian.
_PHASE_UNITS = {1.0: "in radians", math.degrees(1) ** 2: "turned into degrees twice, as HAMS-MREL writes it"}
CUT_SHORT = "The file is cut short or has lost lines; copy it again."


@dataclass(frozen=True, eq=False)
class RadiationTable:
    """A `.1` file. `column` is its first column, rising, and `limits` holds the rows marked -1 and 0.

    is_solved: False for each mode that the run left out.
    """

    column: Floats
    added_mass: Floats
    damping: Floats
    limits: dict[float, Floats]
    is_solved: Booleans


@dataclass(frozen=True, eq=False)
class WaveTable:
    """A `.2`, `.3` or `.4` file, of shape (column, heading, mode), turned to the time factor exp(-iωt)."""

    column: Floats
    headings_deg: Floats
    values: Complexes


def radiation_rows(path: Path) -> Rows:
    return read_rows(path, ("period", "I", "J", "added mass", "damping"), optional=1)


def highest_mode(rows: Rows) -> int:
    """The highest mode of a `.1` file, counted from 1."""
    return int(max(mode_numbers(rows, column, MAX_MODES).max() for column in (1, 2))) + 1


def read_radiation(rows: Rows, modes: Modes, *, is_own: bool) -> RadiationTable:
    """Gather the rows of a `.1` file into matrices, and check that none is lost.

    is_own: this package wrote the table, so a zero that is written out is meant.
    """
    path, size = rows.path, len(modes)
    first, added_mass, damping = rows.values[:, [0, 3, 4]].T
    force, motion = mode_numbers(rows, 1, size), mode_numbers(rows, 2, size)
    rows.refuse((first < 0) & (first != -1), "a period is positive, or -1 or 0 for the two limits.")
    rows.refuse((first > 0) & np.isnan(damping), f"the damping is missing. {CUT_SHORT}")
    if not (first > 0).any():
        raise InputError(f"{path} holds only the limits and no finite period. {CUT_SHORT}")
    column, block = distinct(rows, 0, MAX_FREQUENCIES + 2, "periods")
    values = fill(
        rows, (block, force, motion), added_mass + 1j * np.nan_to_num(damping), (len(column), size, size)
    )
    _check_last_block(rows, block, size * force + motion)
    listed = np.isin(np.arange(size), force[force == motion])
    is_solved = _solved_modes(modes, force, motion)
    _check_diagonal(path, column, values.real, modes, listed, is_solved, is_own=is_own)
    among_solved = is_solved[force] & is_solved[motion]
    if (force < motion)[among_solved].any() != (force > motion)[among_solved].any():
        warn(f"{path} holds one triangle of each matrix; the other is taken to be its mirror image.")
        values = values + values.transpose(0, 2, 1) * (1 - np.eye(size))
    finite = column > 0
    _warn_of_holes(path, column[finite], values[finite])
    limits = dict(zip(column[~finite].tolist(), values[~finite].real, strict=True))
    return RadiationTable(column[finite], values[finite].real, values[finite].imag, limits, is_solved)


def read_waves(path: Path, modes: Modes = _RIGID_HULL) -> WaveTable:
    rows = read_rows(path, ("period", "heading", "I", "modulus", "phase", "real", "imaginary"))
    rows = rows.only(rows.values[:, 0] > 0)
    if len(rows.lines) == 0:
        raise InputError(f"{path} holds no positive period; check that it is the right file.")
    mode = mode_numbers(rows, 2, len(modes))
    check_polar_form(rows)
    real, imaginary = rows.values[:, 5:].T
    column, period = distinct(rows, 0, MAX_FREQUENCIES, "periods")
    headings, heading = distinct(rows, 1, MAX_HEADINGS, "headings")
    block = period * len(headings) + heading
    if len(missing := np.setdiff1d(np.arange(len(column) * len(headings)), block)):
        row, place = divmod(missing[0], len(headings))
        raise InputError(f"{path} has no heading {headings[place]:g} at period {column[row]:g}. {CUT_SHORT}")
    values = fill(
        rows, (period, heading, mode), real - 1j * imaginary, (len(column), len(headings), len(modes))
    )
    _check_last_block(rows, block, mode, heading)
    _warn_of_holes(path, column, values)
    return WaveTable(column, headings, values)


def read_stiffness(path: Path, modes: Modes, is_solved: Booleans) -> Floats:
    rows, size = read_rows(path, ("I", "J", "stiffness")), len(modes)
    force, motion = mode_numbers(rows, 0, size), mode_numbers(rows, 1, size)
    entries = (size * force + motion).tolist()
    began_in_full = entries == list(range(len(entries)))
    tilts = [place.start + tilt for place in modes.rigid.values() for tilt in (ROLL, PITCH)]
    needed = {(size + 1) * tilt for tilt in tilts if is_solved[tilt]}
    if (began_in_full and len(entries) < size**2) or not needed <= set(entries):
        raise InputError(f"{path} has only {len(entries)} entries. {CUT_SHORT}")
    return fill(rows, (force, motion), rows.values[:, 2].astype(complex), (size, size)).real


def are_printed_alike(first: Floats, second: Floats) -> bool:
    """Whether two lists of numbers agree to the digits that tables print."""
    return len(first) == len(second) and np.allclose(first, second, rtol=2e-4, atol=0)


def check_polar_form(rows: Rows) -> None:
    """The real and imaginary parts are what is read. Modulus and phase repeat them, and so show damage."""
    modulus, phase, real, imaginary = rows.values[:, -4:].T
    values = real + 1j * imaginary
    rounding = 0.02 * np.abs(modulus) + 1e-5 * np.abs(modulus).max() + _NO_PHASE
    is_wrong = np.abs(modulus * np.exp(1j * np.radians(phase)) - values) > rounding
    if not is_wrong.any():
        return
    # A program that mistakes the unit of the phase does so in every row, and damage does not.
    for factor, unit in _PHASE_UNITS.items():
        misses = np.abs(modulus * np.exp(1j * phase / factor) - values) > rounding
        if not misses.any():
            warn(
                f"{rows.path}: its column of phases is {unit}. That column is not used. The real and "
                "imaginary parts agree with it and with the modulus, and they are read."
            )
            return
        if misses.sum() < is_wrong.sum():
            is_wrong = misses
    rows.refuse(
        is_wrong,
        "modulus and phase (degrees) disagree with the real and imaginary parts; the file is damaged.",
    )


def mode_numbers(rows: Rows, column: int, count: int) -> Integers:
    """Read a column of modes, counted from 0. There are `count` modes at most."""
    modes = rows.values[:, column]
    rows.refuse(
        (modes < 1) | (modes % 1 != 0),
        f"column {column + 1} is no mode number; check that this is the right kind of table.",
    )
    advice = (
        "that is the limit" if count == MAX_MODES else "the other files have no more; give those of one run"
    )
    rows.refuse(modes > count, f"a mode above {count}, and {advice}.")
    return modes.astype(np.int64) - 1


def distinct(rows: Rows, column: int, limit: int, what: str) -> tuple[Floats, Integers]:
    """The rising values of a column, and for each row the place of its value among them."""
    values, index = np.unique(rows.values[:, column], return_inverse=True)
    if len(values) > limit:
        raise InputError(
            f"{rows.path} has {len(values)} {what}, over the limit of {limit}; remove some of them."
        )
    return values, index


def fill(rows: Rows, index: tuple[Integers, ...], values: Complexes, shape: tuple[int, ...]) -> Complexes:
    """Put each row's value at its index. A second, different value for one entry is refused."""
    if math.prod(shape) > _MAX_ENTRIES:
        raise InputError(
            f"{rows.path} makes {math.prod(shape):,} entries, over the limit of {_MAX_ENTRIES:,}; remove "
            "some of the periods."
        )
    filled = np.zeros(shape, dtype=complex)
    filled[index] = values
    rows.refuse(
        filled[index] != values,
        "this entry appears a second time, with another value; keep only one run in each file.",
    )
    return filled


def _check_last_block(rows: Rows, block: Integers, entry: Integers, kind: Integers | None = None) -> None:
    """Refuse a last block that stops before the entry on which every other block of its kind ends."""
    if kind is None:
        kind = np.zeros_like(block)
    ends = np.full(block.max() + 1, -1)
    np.maximum.at(ends, block, entry)
    others = np.unique(block[(kind == kind[-1]) & (block != block[-1])])
    if len(others) and ends[block[-1]] < ends[others].min():
        raise InputError(f"{rows.path}, line {rows.lines[-1]}: the last period stops early. {CUT_SHORT}")


def _warn_of_holes(path: Path, column: Floats, values: Complexes) -> None:
    """An entry is left out for being zero, so one between two large neighbours is more likely a lost line."""
    large = np.abs(values) > 1e-2 * np.median(np.abs(values).max(axis=0).max(axis=-1))
    holes = np.argwhere((values[1:-1] == 0) & large[:-2] & large[2:])
    if len(holes):
        warn(
            f"{path}: at period {column[holes[0, 0] + 1]:g} an entry is missing or zero, although it is "
            "large at the neighbouring periods. It is taken as zero; check that the file has lost no lines."
        )


def _solved_modes(modes: Modes, force: Integers, motion: Integers) -> Booleans:
    """A body that lacks a translation was solved for some modes only. Otherwise what it lacks is zero."""
    is_solved = np.ones(len(modes), dtype=bool)
    is_named = np.isin(np.arange(len(modes)), np.union1d(force, motion))
    for place in modes.rigid.values():
        if is_named[place].any() and not is_named[place][modes.is_translation[place]].all():
            is_solved[place] = is_named[place]
    return is_solved


def _check_diagonal(
    path: Path,
    column: Floats,
    added_mass: Floats,
    modes: Modes,
    listed: Booleans,
    is_solved: Booleans,
    *,
    is_own: bool,
) -> None:
    """A mode without added mass is a rotation of a body of revolution, or the heave of a pile."""
    diagonal = np.abs(np.diagonal(added_mass, axis1=1, axis2=2))
    kinds = np.where(modes.is_rigid, (np.cumsum(modes.is_rigid) - 1) % len(DOFS), _GENERALISED)
    for mode, values in enumerate(diagonal.T):
        entry, name, kind = f"entry {mode + 1} {mode + 1}", modes.keys[mode], kinds[mode]
        if values.any():
            if not values.all() and np.median(values) > 1e-6 * np.median(diagonal):
                raise InputError(f"{path} has no {entry} at period {column[values.argmin()]:g}. {CUT_SHORT}")
        elif kind == YAW or not is_solved[mode] or (is_own and listed[mode]):
            continue
        elif kind < HEAVE or (kind == HEAVE and not listed[mode]):
            raise InputError(
                f"{path} has no {name} ({entry}). It has lost lines, or the files beside it are of another "
                "run; copy them all again."
            )
        elif kind == _GENERALISED and not is_solved.all():
            raise InputError(
                f"{path} has only some modes, so they do not show how many bodies there are. Put the .pot or "
                ".out file of the run beside it, with the same name."
            )
        else:
            shape = _WITHOUT_ADDED_MASS.get(kind, "a sphere")
            warn(f"{path} has no {name} ({entry}), which is taken as zero; that is right only for {shape}.")
