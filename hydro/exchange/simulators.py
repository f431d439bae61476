"""What the exports for simulators in the time domain share.

A simulator interpolates between the headings of its table. So each range of headings without a gap gets a
whole set of files of its own.
"""

import glob
from abc import abstractmethod
from collections.abc import Collection
from dataclasses import dataclass, replace
from pathlib import Path
from typing import ClassVar

import numpy as np
import xarray as xr

from hydro.coefficients.qtf import kinds_of
from hydro.coefficients.radiation_model.curves import curves_of
from hydro.coefficients.radiation_model.fit import MIN_FREQUENCIES
from hydro.coefficients.schema import modes_of
from hydro.core.arrays import Booleans
from hydro.core.errors import InputError, quietly, warn
from hydro.exchange.format import FOR_ANY_MODES, Contents, Format, Request, further_modes, several_bodies
from hydro.exchange.headings import (
    WIDEST_STEP_DEG,
    default_direction,
    heading_range,
    heading_tables,
    interpolation_fault,
    range_in_words,
    ranges_within,
    without_range,
)
from hydro.exchange.second_order import tolerance_faults
from hydro.exchange.structure import restraint_faults

_OTHER_HEADINGS = "_heading"  # follows the prefix in every set but the first
_END_VALUE = 0.15  # of the peak: damping that is cut off above this leaves ripples in the impulse response
_STEP = 0.3  # of the peak: a curve that jumps by more between two frequencies is not resolved
_NAMED = 6  # modes in one sentence


class Simulator(Format):
    """A format with a set of files for each range of headings."""

    # What messages call the part of the program that reads the files.
    reader: ClassVar[str]
    # Whether a QTF can have only one heading in a set.
    has_one_qtf_heading: ClassVar[bool] = False

    @abstractmethod
    def one_set(self, request: Request) -> Contents:
        """Make the files of one range of headings. The request's `qtf` is None if it has just a drift."""

    def check(self, request: Request) -> None:
        further = further_modes(request.coefficients)
        if further and several_bodies(request.coefficients):
            raise InputError(
                f"{self.program} reads flexible modes from such a file for one body only, and these "
                f"coefficients have {', '.join(further)} among several bodies. {FOR_ANY_MODES}"
            )
        if not request.name.isprintable():
            raise InputError(
                f"The prefix {request.prefix!r} holds a character that cannot be typed; choose another."
            )
        if kinds_of(request.second_order) and request.second_order.sizes["omega"] < 2:
            raise InputError(
                f"{self.reader} interpolates between the frequencies of a QTF, and this one has only one; "
                "compute it for a range of frequencies."
            )

    def contents(self, request: Request) -> Contents:
        tables = heading_tables(request.coefficients, self.reader)
        sets = self._sets(tables, request.qtf)
        first = self.one_set(sets[0].request(request, ""))
        files, names = dict(first.files), [request.name]
        for other in sets[1:]:
            ending = f"{_OTHER_HEADINGS}{round(default_direction(other.waves)) % 360}"
            name = request.name + ending
            if name in names:
                raise InputError(
                    f"Two headings of the QTF would both be written as {name}; leave one of them out."
                )
            with quietly():  # the first set has given the same warnings
                contents = self.one_set(other.request(request, ending))
            files |= {ending + suffix: content for suffix, content in contents.files.items()}
            names.append(name)
        _warn_of_sets(sets, names, self.reader)
        if fault := interpolation_fault(tables):
            warn(fault)
        return Contents(files, first.settings)

    def caveats(self, request: Request, contents: Contents) -> list[str]:
        return [
            *restraint_faults(request.coefficients),
            *tolerance_faults(request),
            *coverage_faults(request.coefficients),
        ]

    def _sets(self, tables: list[xr.Dataset], qtf: xr.Dataset | None) -> list["_Set"]:
        """Pair each table with each range of the QTF's headings that it covers, the nearest to 0° first."""
        sets = []
        for table in tables:
            ranges = self._second_order_ranges(table, qtf)
            sets += [_Set(table, part) for part in ranges]
            if not ranges:
                sets.append(_Set(table, None))
        if qtf is not None and (outside := without_range(qtf, tables)):
            headings = ", ".join(f"{heading:g}°" for heading in outside)
            text = (
                f"The QTF is for {headings}, where the coefficients give {self.reader} no first-order force"
            )
            if all(one_set.qtf is None for one_set in sets):
                raise InputError(f"{text}; solve both for the same headings.")
            warn(f"{text}. The export leaves that part of the QTF out.")
        return sorted(sets, key=_Set.rank)

    def _second_order_ranges(self, table: xr.Dataset, qtf: xr.Dataset | None) -> list[xr.Dataset]:
        if qtf is None and kinds_of(table):
            qtf = table
        if qtf is None:
            return []
        return ranges_within(qtf, table, one_heading=self.has_one_qtf_heading and bool(kinds_of(qtf)))


@dataclass(frozen=True, eq=False)
class _Set:
    """The coefficients of one set of files, and its second-order forces."""

    table: xr.Dataset
    qtf: xr.Dataset | None

    @property
    def waves(self) -> xr.Dataset:
        """The one of the two that limits the directions of the waves."""
        return self.table if self.qtf is None else self.qtf

    def rank(self) -> tuple[bool, float, float]:
        """Sets with a QTF come first, and among them the one that is nearest to 0°."""
        direction = default_direction(self.waves)
        return self.qtf is None, abs(direction), -direction

    def request(self, whole: Request, ending: str) -> Request:
        return replace(whole, coefficients=self.table, qtf=self.qtf, prefix=whole.prefix + ending)


def _warn_of_sets(sets: list[_Set], names: list[str], program: str) -> None:
    """Say which set of files serves which headings, unless one set serves all that were solved."""
    entries = []
    for name, one_set in zip(names, sets, strict=True):
        entry = f"{name} for {range_in_words(one_set.waves)}"
        if one_set.qtf is None and sets[0].qtf is not None:
            entry += " without the QTF"
        entries.append(entry)
    listed = ", ".join(entries)
    if any(heading_range(one_set.waves) != heading_range(one_set.table) for one_set in sets):
        warn(
            f"The second-order forces hold for fewer directions in {program} than the coefficients do. A set "
            f"of files is only for those of its QTF: {listed}."
        )
    elif len(sets) > 1:
        warn(
            f"Some headings are over {WIDEST_STEP_DEG:g}° apart, and {program} would give wrong forces "
            f"between them. So each range has its own set of files: {listed}. For one set, solve at least "
            f"every {WIDEST_STEP_DEG:g}°."
        )


def leftover_faults(prefix: str, contents: Contents, main: str, others: Collection[str] = ()) -> list[str]:
    """Name the older files that a reader would take for part of this export.

    main: the suffix of the file that every set has. others: the suffixes that a set may have.
    """
    folder, name = Path(prefix).parent, Path(prefix).name
    sets = folder.glob(f"{glob.escape(name)}{_OTHER_HEADINGS}[0-9]*{main}")
    endings = [*others, *sorted(path.name.removeprefix(name) for path in sets)]
    return [
        f"{prefix + ending} is left from an earlier export and does not belong to this one; remove it."
        for ending in endings
        if ending not in contents.files and Path(prefix + ending).exists()
    ]


def coverage_faults(coefficients: xr.Dataset) -> list[str]:
    """Say where the frequencies are too few for a simulator, which finds its impulse responses from them.

    There is one sentence for each way in which the range is too short or too coarse.
    """
    omega = coefficients["omega"].values
    if len(omega) < MIN_FREQUENCIES:
        return [
            f"The frequency range is too short and coarse for a time-domain simulator: it has {len(omega)} "
            "frequencies. Solve without waves.omega, for a range that suits the hull."
        ]
    damping = np.diagonal(coefficients["radiation_damping"].values, axis1=1, axis2=2)
    peaks = np.abs(damping).max(axis=0)
    relative = damping / np.where(curves_of(coefficients).active & (peaks > 0), peaks, np.inf)
    faults = []
    for end, advice in ((0, "Start waves.omega lower"), (-1, "Extend waves.omega")):
        if (cut := relative[end] > _END_VALUE).any():
            faults.append(
                f"The frequency range is too short for a time-domain simulator: at {omega[end]:.3g} rad/s "
                f"damping in {_modes(coefficients, cut)} is up to {100 * relative[end].max():.0f} % of its "
                f"peak. {advice}."
            )
    steps = np.abs(np.diff(relative, axis=0))
    if (jumps := steps.max(axis=0) > _STEP).any():
        worst = steps.max(axis=1).argmax()
        faults.append(
            f"The frequency range is too coarse for a time-domain simulator: damping in "
            f"{_modes(coefficients, jumps)} jumps by up to {100 * steps.max():.0f} % of its peak, between "
            f"{omega[worst]:.3g} and {omega[worst + 1]:.3g} rad/s. Add frequencies there; "
            "solver.gap_damping widens a gap resonance."
        )
    return faults


def _modes(coefficients: xr.Dataset, chosen: Booleans) -> str:
    names = np.array(modes_of(coefficients).keys)[chosen]
    listed = ", ".join(names[:_NAMED])
    if len(names) > _NAMED:
        listed += f" and {len(names) - _NAMED} more modes"
    return listed
