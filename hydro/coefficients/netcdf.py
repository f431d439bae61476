"""Datasets as NetCDF files. Complex values get a leading dimension `complex` = [re, im]."""

import math
import signal
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Literal

import netCDF4
import numpy as np
import xarray as xr

from hydro.core.errors import InputError
from hydro.core.files import PathLike, atomic_write, check_readable

MAX_MEGABYTES = 2000
_PACKED_FROM = 20_000  # values; the large arrays are mostly zeros
_SIGNATURES = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Put off Ctrl-C until the block ends: inside xarray's file access it leaves a lock held for ever."""
    handler = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or not callable(handler):
        yield
        return
    pressed: list[int] = []
    signal.signal(signal.SIGINT, lambda number, frame: pressed.append(number))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
        if pressed:
            handler(signal.SIGINT, None)


def write_netcdf(
    dataset: xr.Dataset,
    path: PathLike,
    file_format: Literal["NETCDF4", "NETCDF3_64BIT"] = "NETCDF4",
    groups: Mapping[str, xr.Dataset] | None = None,
) -> None:
    """Write any dataset atomically. NetCDF-4 data carry checksums, so that damage shows on reading."""
    with atomic_write(path) as scratch:
        for group, content in [(None, dataset), *(groups or {}).items()]:
            stored = _split_complex(content).drop_encoding()
            encoding = _encoding(stored, is_checked=file_format == "NETCDF4")
            try:
                with uninterrupted():
                    stored.to_netcdf(scratch, "a" if group else "w", file_format, group, "netcdf4", encoding)
            except RuntimeError as error:  # how the library reports a full disk
                raise OSError(str(error)) from None


def _encoding(stored: xr.Dataset, *, is_checked: bool) -> dict[Any, dict[str, Any]]:
    encoding: dict[Any, dict[str, Any]] = {}
    for name, variable in stored.variables.items():
        if variable.dtype.kind in "fib":
            encoding[name] = {"_FillValue": None}
            if is_checked and variable.ndim > 0 and variable.size > 0:
                encoding[name] |= {"fletcher32": True, "zlib": variable.size > _PACKED_FROM, "complevel": 1}
    return encoding


def is_netcdf(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(4) in _SIGNATURES


def read_netcdf(path: PathLike, group: str | None = None) -> xr.Dataset:
    """A file, or one `group` of it, in memory, with complex values joined again."""
    path = check_readable(path, MAX_MEGABYTES)
    if not is_netcdf(path):
        raise InputError(f"{path} is not a NetCDF file; check that it is the right one.")
    try:
        with uninterrupted():
            return _join_complex(_load(path, group)).drop_encoding()
    except InputError:
        raise
    except (OSError, RuntimeError, ValueError, KeyError, IndexError, TypeError, AttributeError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"{path} is cut short or damaged ({cause}); copy or compute it again.") from None


def _load(path: Path, group: str | None) -> xr.Dataset:
    with netCDF4.Dataset(path) as file:
        megabytes = sum(
            8e-6 * math.prod(variable.shape)
            for variable in (file[group] if group else file).variables.values()
        )
        is_classic = file.data_model in ("NETCDF3_CLASSIC", "NETCDF3_64BIT_OFFSET")
    if megabytes > MAX_MEGABYTES:
        raise InputError(f"{path} unpacks to {megabytes:.0f} MB, over the limit of {MAX_MEGABYTES} MB.")
    # The NetCDF library would read the missing end of a classic file as zeros; SciPy's reader refuses.
    options: dict[str, Any] = {"engine": "scipy", "mmap": False} if is_classic else {"engine": "netcdf4"}
    return xr.load_dataset(path, group=group, decode_times=False, decode_timedelta=False, **options)


def _split_complex(dataset: xr.Dataset) -> xr.Dataset:
    split = {
        name: (("complex", *data.dims), np.stack([data.values.real, data.values.imag]), data.attrs)
        for name, data in dataset.data_vars.items()
        if data.dtype.kind == "c"
    }
    return dataset.assign(split).assign_coords(complex=["re", "im"]) if split else dataset


def _join_complex(dataset: xr.Dataset) -> xr.Dataset:
    if "complex" not in dataset.dims:
        return dataset
    joined = {}
    for name, data in dataset.data_vars.items():
        if "complex" in data.dims:
            real, imaginary = (data.sel(complex=part).variable for part in ("re", "im"))
            joined[name] = real.copy(data=real.values + 1j * imaginary.values)
    return dataset.assign(joined).drop_vars("complex")
