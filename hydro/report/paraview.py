"""Pressures and wave fields as VTU files, which ParaView opens."""

from collections.abc import Mapping

import meshio
import numpy as np
import xarray as xr

from hydro.core.arrays import Booleans, Complexes, Floats, Integers
from hydro.core.files import PathLike, atomic_write


def write_hull(pressure: xr.Dataset, path: PathLike) -> None:
    """Write the panels of `hull_pressure`, with its pressures per unit amplitude."""
    _write_panels(pressure, _by_wave(pressure, "pressure"), path)


def write_worst_wave(pressure: xr.Dataset, path: PathLike) -> None:
    """Write the pressures in one wave (Pa). Its complex amplitude at the worst moment is attrs["wave"]."""
    values = pressure["pressure"].values[0, 0] * complex(*pressure.attrs["wave"])
    wave = {
        "omega_rad_s": pressure["omega"].item(),
        "heading_deg": np.degrees(pressure["wave_direction"].item()),
    }
    arrays = {"pressure": values.real} | _parts("pressure", values)
    _write_panels(
        pressure, arrays | {name: np.full(len(values), value) for name, value in wave.items()}, path
    )


def write_field(field: xr.Dataset, is_wet: Booleans | None, path: PathLike) -> None:
    """Write a wave field. `is_wet` says which points of a grid it has, and is None for loose points."""
    points, cells = np.column_stack([field[axis].values for axis in "xyz"]), np.empty((0, 4), dtype=np.int64)
    if is_wet is not None:
        number = np.where(is_wet, np.cumsum(is_wet).reshape(is_wet.shape) - 1, -1)
        cells = np.stack([number[:-1, :-1], number[:-1, 1:], number[1:, 1:], number[1:, :-1]], -1).reshape(
            -1, 4
        )
        cells = cells[(cells >= 0).all(axis=1)]
    loose = np.setdiff1d(np.arange(len(points)), cells)[:, None]
    arrays = {
        key: values
        for name in ("elevation", "pressure", "velocity")
        if name in field
        for key, values in _by_wave(field, name).items()
    }
    _write(points, {"quad": cells, "vertex": loose}, path, point_data=arrays)


def _by_wave(dataset: xr.Dataset, name: str) -> dict[str, Floats]:
    arrays: dict[str, Floats] = {}
    for omega, rows in zip(dataset["omega"].values, dataset[name].values, strict=True):
        for heading, values in zip(np.degrees(dataset["wave_direction"].values), rows, strict=True):
            arrays |= _parts(f"{name}_omega{omega:.10g}_heading{heading:.10g}", values)
    return arrays


def _parts(name: str, values: Complexes) -> dict[str, Floats]:
    return {f"{name}_real": values.real, f"{name}_imag": values.imag, f"{name}_amplitude": np.abs(values)}


def _write_panels(pressure: xr.Dataset, arrays: Mapping[str, Floats], path: PathLike) -> None:
    points = pressure["corners"].values.reshape(-1, 3)
    labels = {"body_number": pressure["body_number"].values}
    if "is_plate" in pressure:  # there the pressure is the difference between two sides
        labels["is_plate"] = pressure["is_plate"].values.astype(np.int32)
    data = {name: [values] for name, values in {**arrays, **labels}.items()}
    _write(points, {"quad": np.arange(len(points)).reshape(-1, 4)}, path, cell_data=data)


def _write(points: Floats, cells: Mapping[str, Integers], path: PathLike, **data: object) -> None:
    blocks = [(kind, nodes) for kind, nodes in cells.items() if len(nodes)]
    with atomic_write(path) as scratch:
        meshio.write(scratch, meshio.Mesh(points, blocks, **data), file_format="vtu")
