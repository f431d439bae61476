"""The sweep's NetCDF file, written one design at a time so that memory does not grow with their number."""

import json
import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import xarray as xr

from hydro.coefficients.netcdf import appending, netcdf_access, read_netcdf, write_netcdf
from hydro.coefficients.variables import VARIABLES
from hydro.core.arguments import as_path
from hydro.core.errors import InputError
from hydro.core.files import PathLike, atomic_write, check_format_version
from hydro.core.plain import to_plain
from hydro.dynamics.natural import RESTORED_MODES
from hydro.sweeps.designs import Designs, Index

if TYPE_CHECKING:
    import netCDF4

FORMAT_VERSION = 1
# Coordinates of one design's coefficients, which in a sweep have its dimensions too.
VARYING_COORDINATES = ["rho", "g", "water_depth", "rotation_center", "wavenumber", "wavelength"]

_SHARED_ATTRIBUTES = ("method", "domain", "excitation", "conventions", "versions")
_HYDROSTATICS = {
    "mass": VARIABLES["mass"][1:],
    "volume": VARIABLES["volume"][1:],
    "draft": ("m", "Depth of the lowest point"),
    "freeboard": ("m", "Height of the lowest point of the deck edge"),
    "heel_deg": ("degree", "Heel at rest"),
    "trim_deg": ("degree", "Trim at rest"),
    "waterplane_area": ("m^2", "Waterplane area"),
    "bm_transverse": ("m", "Transverse metacentric radius"),
    "bm_longitudinal": ("m", "Longitudinal metacentric radius"),
    "gm_transverse": ("m", "Transverse metacentric height"),
    "gm_longitudinal": ("m", "Longitudinal metacentric height"),
    "reserve_buoyancy": ("1", "Dry volume over wet volume"),
}
_CRITERIA = {
    "value": "Value, in criterion_unit; missing if the pontoon sinks or capsizes in that situation",
    "limit": "Limit, in criterion_unit",
    "margin": "Margin, in criterion_unit; positive on the safe side",
    "passed": "1 if the criterion is met, else 0",
}
_OVERVIEW = ("mass", "draft", "gm_transverse", "natural_frequency", "passed", "reason", "warnings")
_WORDS = {
    "status": "ok, or failed: then whatever could not be computed is missing",
    "reason": "Why the design failed",
    "criterion_situation": "The load or situation in which the margin is least",
    "warnings": "What the calculation of the design warned of, one to a line",
}


def load_sweep(path: PathLike) -> xr.Dataset:
    """Read the file of a sweep.

    Parameters
    ----------
    path
        A file that `sweep` wrote.

    Returns
    -------
    xarray.Dataset
        With its complex values joined. What a design lacks is NaN. One design selected from it is a dataset
        of coefficients, which the analyses take.

    Raises
    ------
    InputError
        If the file holds no sweep, or is of a newer format.
    """
    path = as_path(path, "load_sweep: path")
    dataset = read_netcdf(path)
    if "varied" not in dataset.attrs:
        raise InputError(f"{path} holds no sweep; give a file that `hydro sweep` wrote.")
    check_format_version(dataset.attrs.get("format_version"), path, FORMAT_VERSION)
    return dataset.set_coords([name for name in (*VARYING_COORDINATES, "period") if name in dataset])


@dataclass(frozen=True)
class Design:
    """The leading numbers of one design, or None where it has none.

    The mass is in kg, the draft and GM are in m, and the natural frequencies are in rad/s.
    """

    values: dict[str, float]
    mass: float | None
    draft: float | None
    gm: float | None
    natural: tuple[float | None, ...]
    passed: bool | None
    reason: str
    warnings: tuple[str, ...]


def overview(path: PathLike) -> Iterator[Design]:
    """The leading numbers of each design in a sweep's file, which is read without its coefficients."""
    file = read_netcdf(path, _OVERVIEW)
    keys = {key: file[key].values.tolist() for key in json.loads(file.attrs["varied"])}
    arrays = {name: file[name].values for name in _OVERVIEW if name in file}

    def number(name: str, *index: int) -> float | None:
        if name not in arrays or math.isnan(arrays[name][index]):
            return None
        return float(arrays[name][index])

    for index in np.ndindex(arrays["reason"].shape):
        passed = number("passed", *index)
        yield Design(
            values={key: keys[key][place] for key, place in zip(keys, index, strict=True)},
            mass=number("mass", *index),
            draft=number("draft", *index),
            gm=number("gm_transverse", *index),
            natural=tuple(number("natural_frequency", *index, mode) for mode in range(len(RESTORED_MODES))),
            passed=None if passed is None else bool(passed),
            reason=str(arrays["reason"][index]),
            warnings=tuple(str(arrays["warnings"][index]).splitlines()),
        )


class SweepFile:
    """Variables appear when a design first brings them, and stay missing for the designs that do not."""

    def __init__(self, file: "netCDF4.Dataset", keys: Sequence[str], criteria: Sequence[str]) -> None:
        self._file, self._keys, self._criteria = file, tuple(keys), criteria

    @netcdf_access()
    def write_verdict(self, index: Index, reason: str, warnings: Sequence[str]) -> None:
        words = {"status": "failed" if reason else "ok", "reason": reason, "warnings": "\n".join(warnings)}
        for name, text in words.items():
            self._write_text(index, name, text)

    @netcdf_access()
    def write_statics(self, index: Index, record: Mapping[str, Any]) -> None:
        for name, (units, long_name) in _HYDROSTATICS.items():
            value = np.array(record["hydrostatics"][name], dtype=float)
            self._write(index, name, xr.Variable((), value, {"units": units, "long_name": long_name}))
        if not record["criteria"]:
            return
        by_name = {criterion["name"]: criterion for criterion in record["criteria"]}
        for field, long_name in _CRITERIA.items():
            values = np.array([by_name.get(name, {}).get(field) for name in self._criteria], dtype=float)
            variable = xr.Variable("criterion", values, {"long_name": long_name})
            self._write(index, f"criterion_{field}", variable)
        situations = [by_name.get(name, {}).get("situation", "") for name in self._criteria]
        self._write_text(index, "criterion_situation", np.array(situations, dtype=object), "criterion")
        passed = all(criterion["passed"] for criterion in by_name.values())
        meaning = "1 if every criterion is met in every condition, else 0"
        self._write(index, "passed", xr.Variable((), passed, {"long_name": meaning}))

    @netcdf_access()
    def write_dynamics(self, index: Index, design: xr.Dataset) -> None:
        for name in (*design.dims, "period"):
            if name in design.coords and name not in self._file.variables:
                self._add_coordinate(str(name), design[name].variable)
        for name, data in design.data_vars.items():
            variable = data.variable
            if variable.dtype.kind == "c":
                parts = np.stack([variable.values.real, variable.values.imag])
                variable = xr.Variable(("complex", *variable.dims), parts, variable.attrs)
            self._write(index, str(name), variable)
        self._file.setncatts({key: design.attrs[key] for key in _SHARED_ATTRIBUTES})

    def _add_coordinate(self, name: str, variable: xr.Variable) -> None:
        (dimension,) = map(str, variable.dims)
        if dimension not in self._file.dimensions:
            self._file.createDimension(dimension, variable.size)
        is_text = variable.dtype.kind != "f"
        stored = self._file.createVariable(name, str if is_text else "f8", (dimension,))
        stored.setncatts(variable.attrs)
        stored[:] = variable.values.astype(object if is_text else float)

    def _write_text(self, index: Index, name: str, text: object, *dimensions: str) -> None:
        if name not in self._file.variables:
            self._file.createVariable(name, str, (*self._keys, *dimensions)).long_name = _WORDS[name]
        self._file[name][index] = text

    def _write(self, index: Index, name: str, variable: xr.Variable) -> None:
        leading = 1 if "complex" in variable.dims else 0  # it stays the first dimension, as in every file
        if name not in self._file.variables:
            dimensions = [str(dimension) for dimension in variable.dims]
            dimensions[leading:leading] = self._keys
            chunks = list(variable.shape)
            chunks[leading:leading] = [1] * len(self._keys)
            layout: dict[str, Any] = {}
            if "omega" in dimensions:
                # A chunk to a design, with no cache, or the library would hold megabytes of each variable.
                layout = {"chunksizes": chunks, "fletcher32": True, "chunk_cache": 1}
            stored = self._file.createVariable(name, "f8", dimensions, fill_value=np.nan, **layout)
            stored.setncatts(variable.attrs)
        self._file[name][(slice(None),) * leading + index] = variable.values.astype(float)


@contextmanager
def sweep_file(path: Path, designs: Designs, criteria: Mapping[str, str]) -> Iterator[SweepFile]:
    """A file that replaces `path` only if the block succeeds. `criteria` maps each name to its unit."""
    with atomic_write(path) as scratch:
        write_netcdf(_skeleton(designs, criteria), scratch)
        try:
            with appending(scratch) as file:
                yield SweepFile(file, list(designs.values), list(criteria))
        except RuntimeError as error:
            if "NetCDF" not in str(error):
                raise
            raise OSError(str(error)) from None  # how the library reports a full disk


def _skeleton(designs: Designs, criteria: Mapping[str, str]) -> xr.Dataset:
    coords: dict[str, Any] = {key: list(values) for key, values in designs.values.items()}
    coords |= {"mode": list(RESTORED_MODES), "complex": ["re", "im"]}
    if criteria:
        coords |= {"criterion": list(criteria), "criterion_unit": ("criterion", list(criteria.values()))}
    attrs = {
        "format_version": FORMAT_VERSION,
        "name": designs.case.name,
        "varied": json.dumps(list(designs.values)),
        "case": json.dumps(to_plain(designs.case.model_dump()), ensure_ascii=False),
    }
    return xr.Dataset(coords=coords, attrs=attrs)
