"""Exporting a dataset: the checks that all formats share, and writing all of its files or none."""

import os
from collections.abc import Mapping
from contextlib import ExitStack
from dataclasses import dataclass, replace
from pathlib import Path

import xarray as xr

from hydro.coefficients.netcdf import write_netcdf
from hydro.coefficients.schema import ASSUMED, FORMULAS
from hydro.coefficients.state_space import (
    GOOD_FIT,
    describe_fit,
    stored_model,
    with_radiation_model,
)
from hydro.coefficients.storage import check_coefficients
from hydro.coefficients.unsolved import require_all_modes
from hydro.core.errors import InputError, warn
from hydro.core.files import PathLike, atomic_write, check_writable, same_file
from hydro.core.results import Printed
from hydro.exchange.format import Contents, Format, Request, Setting
from hydro.exchange.formats import FORMAT_NAMES, format_named
from hydro.exchange.second_order import with_given_qtf
from hydro.exchange.wamit.scales import check_length_scale


@dataclass(frozen=True, repr=False)
class Export(Printed):
    """What `export_coefficients` wrote.

    Attributes
    ----------
    files : tuple of str
        The paths of the files.
    settings : dict
        What to enter in the other program, under its own names, in SI units.
    state_space : str or None
        The error of the state-space model in words, or None if the export holds no such model.
    """

    files: tuple[str, ...]
    settings: Mapping[str, Setting]
    state_space: str | None


def export_coefficients(
    coefficients: xr.Dataset,
    prefix: PathLike,
    *,
    to: str,
    length_scale: float = 1.0,
    omega: float | None = None,
    qtf: xr.Dataset | PathLike | None = None,
) -> Export:
    """Write the files of the program `to`. No older file is replaced until all the new ones are written."""
    check_coefficients(coefficients, "The dataset")
    if to not in FORMAT_NAMES:
        raise InputError(f"The format is {to!r}; give one of {', '.join(FORMAT_NAMES)}.")
    export_format = format_named(to)
    _check_options(export_format, to, length_scale, omega, has_qtf=qtf is not None)
    _check_domain(export_format, coefficients)
    sources = [coefficients.encoding.get("source")]
    coefficients, qtf = with_given_qtf(coefficients, qtf)
    if qtf is not None:
        sources.append(qtf.encoding.get("source"))
    if not export_format.takes_unsolved_modes:
        require_all_modes(coefficients, f"The export to {to}")
    request = Request(coefficients, qtf, _as_prefix(prefix), length_scale, omega)
    export_format.check(request)
    check_writable(request.prefix + ".nc")

    if export_format.needs_fit(coefficients):
        request = replace(request, coefficients=_with_fit(coefficients))
    contents = export_format.contents(request)
    files = _write(contents, request.prefix, sources)

    _warn_of_assumptions(coefficients)
    for caveat in export_format.caveats(request, contents):
        warn(caveat)
    fit = None
    if export_format.holds_state_space(coefficients):
        fit = _stated_fit(request.coefficients)
    return Export(files, contents.settings, fit)


def _as_prefix(path: PathLike) -> str:
    prefix = os.fspath(path)
    if prefix.endswith(("/", os.sep)) or Path(prefix).name in ("", ".."):
        raise InputError(f"The prefix {prefix!r} is a folder; add a name for the files, as in tables/hull.")
    return prefix


def _with_fit(coefficients: xr.Dataset) -> xr.Dataset:
    try:
        return with_radiation_model(coefficients)
    except InputError as reason:
        warn(f"The export holds no state-space model or impulse responses. {reason}")
        return coefficients


def _warn_of_assumptions(coefficients: xr.Dataset) -> None:
    if coefficients.attrs.get("method") == FORMULAS["corrected"]:
        warn(
            "This export is of the corrected formula. It gives the natural frequencies of heave, roll and "
            "pitch, but has no radiation damping and no true wave forces. Its added masses of surge, sway "
            "and yaw are too small. Solve the case for a simulation."
        )
    if ASSUMED in coefficients.attrs:
        warn(
            "The centre of gravity in this export is assumed, since the case had no [loading]: it is put "
            "in the waterplane, above the centre of buoyancy. Everything that depends on it is assumed "
            "too, such as the weight's part of the stiffness. Give the real centre of gravity with `hydro "
            "convert FILE --case CASE`."
        )


def _check_options(
    export_format: Format, to: str, length_scale: float, omega: float | None, *, has_qtf: bool
) -> None:
    if omega is not None and not export_format.takes_omega:
        raise InputError(f"The {to} export holds every frequency; leave omega out.")
    if length_scale != 1 and not export_format.takes_length_scale:
        raise InputError(f"The {to} export is in SI units and has no length scale; leave that out.")
    check_length_scale(length_scale)
    if has_qtf and not export_format.takes_qtf:
        raise InputError(
            f"{export_format.program} has no wave forces, and so cannot hold a QTF; leave that out."
        )


def _check_domain(export_format: Format, coefficients: xr.Dataset) -> None:
    if coefficients.attrs.get("domain") == "sump" and not export_format.takes_sump:
        raise InputError(
            f"These coefficients are for a sump, and cannot be exported to {export_format.program}. A closed "
            "basin has no travelling waves (its forces are per radian of tilt), and its added mass has "
            "sloshing peaks and no zero-frequency limit. Export to csv, which holds a state-space model of "
            "the sump, or solve the case without [sump]."
        )


def _write(contents: Contents, prefix: str, sources: list[str | None]) -> tuple[str, ...]:
    """No file replaces an older one until all are written, so that a set never mixes two runs."""
    with ExitStack() as pending:
        for ending, content in contents.files.items():
            if any(source and same_file(prefix + ending, source) for source in sources):
                raise InputError(f"The coefficients came from {prefix + ending}; choose another prefix.")
            scratch = pending.enter_context(atomic_write(prefix + ending))
            if isinstance(content, str):
                scratch.write_text(content, encoding="utf-8", newline="\n")
            else:
                write_netcdf(content, scratch, "NETCDF3_64BIT_OFFSET")
    return tuple(prefix + ending for ending in contents.files)


def _stated_fit(coefficients: xr.Dataset) -> str | None:
    """Describe the error of the state-space model, and warn if it is large."""
    model = stored_model(coefficients)
    if model is None or len(model.a) == 0:
        return None
    sentence = describe_fit(model, coefficients["omega"].values)
    if model.error > GOOD_FIT:
        cause = (
            "The model cannot fit errors in the coefficients. Solve with a tighter tolerance or closer "
            "frequencies."
        )
        met = coefficients.get("tolerance_met")
        if met is not None and not met.values[model.errors > GOOD_FIT].any():
            cause = "At each of those frequencies, the coefficients themselves miss the solver's tolerance."
        warn(f"{sentence} {cause}")
    return sentence
