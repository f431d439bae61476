"""What `hydro field` computes and writes."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import xarray as xr

from hydro.api.fields import at_frequencies, motion_of, warn_if_unmet
from hydro.bem.field import datasets
from hydro.bem.field.points import body_at, check_count, check_points
from hydro.bem.wetted import bounding_box
from hydro.case.case import Case
from hydro.case.domain import Basin
from hydro.coefficients.netcdf import write_netcdf
from hydro.coefficients.setup import Setup
from hydro.core.arrays import Booleans, Floats
from hydro.core.errors import InputError
from hydro.core.files import check_writable
from hydro.figures.field import field_figure
from hydro.figures.style import save_figure
from hydro.report.paraview import write_field, write_hull

_ENDINGS = (".nc", ".vtu", "_hull.nc", "_hull.vtu")
_CLEAR = 5e-4  # of a body's size: a point of the grid that is nearer to it is left out


def write_fields(
    case: Case,
    prefix: str,
    omega: Sequence[float],
    *,
    points: Floats | None,
    extent: Sequence[float] | None,
    count: int,
    z: float | None,
    velocity: bool,
) -> tuple[xr.Dataset, list[Path]]:
    """Write the field at the `points`, or else on a grid with `count` points along its longer side.

    It returns the field and the files. Only a grid gets a picture.
    """
    paths = [check_writable(prefix + ending) for ending in _ENDINGS]
    setup, grid, is_wet = at_frequencies(case, omega), None, None
    if points is None:
        paths.append(check_writable(prefix + ".png"))
        grid, is_wet = field_grid(setup, extent, count, z or 0.0, "--extent")
        points = grid[is_wet]
        if not z:  # points on the surface have no z, and get an elevation
            points = points[:, :2]
    check_points(setup, np.pad(points, ((0, 0), (0, 3 - points.shape[1]))))
    motion = motion_of(case, setup)
    field = datasets.field_dataset(setup, motion, points, has_velocity=velocity)
    warn_if_unmet(field, "field")
    pressure = datasets.pressure_dataset(setup, motion)
    warn_if_unmet(pressure, "pressure on the hull")
    if not isinstance(setup.domain, Basin):
        far = datasets.kochin_dataset(setup, datasets.THETA)
        warn_if_unmet(far, "Kochin function")
        field = field.assign(far.drop_vars("tolerance_met", errors="ignore").data_vars)
    write_netcdf(field, paths[0])
    write_field(field, is_wet, paths[1])
    write_netcdf(pressure, paths[2])
    write_hull(pressure, paths[3])
    if grid is not None and is_wet is not None:
        save_figure(field_figure(field, grid, is_wet, setup.assembly), paths[4])
    return field, paths


def field_grid(
    setup: Setup, extent: Sequence[float] | None, count: int, z: float, name: str
) -> tuple[Floats, Booleans]:
    """The grid, and which of its points are in the water. `name` is what a message calls the extent."""
    if extent is not None and not (
        len(extent) == 4 and np.isfinite(extent).all() and extent[0] < extent[1] and extent[2] < extent[3]
    ):
        raise InputError(f"{name}: give the least and the greatest x, and then y, such as -5,5,-3,3.")
    grid = _grid(setup, extent, count) + np.array([0, 0, z])
    return grid, body_at(setup, grid.reshape(-1, 3), _CLEAR).reshape(grid.shape[:2]) < 0


def _grid(setup: Setup, extent: Sequence[float] | None, count: int) -> Floats:
    """Points of shape (row, column, xyz). By default they cover a sump, or the bodies and a wavelength."""
    domain = setup.domain
    if extent is not None:
        low, high = np.reshape(extent, (2, 2)).T
    elif isinstance(domain, Basin):
        low, high = -domain.sides / 2, domain.sides / 2
    else:
        plan = bounding_box(setup.assembly)[:, :2]
        margin = min(domain.wavelength(setup.omega[0]), 2 * np.ptp(plan, axis=0).max())
        low, high = plan.min(axis=0) - margin, plan.max(axis=0) + margin
    counts = np.maximum(np.round(count * (high - low) / (high - low).max()), 2).astype(int)
    check_count(setup, int(counts[0]) * int(counts[1]))
    x, y = map(np.linspace, low, high, counts)
    grid = np.stack(np.broadcast_arrays(x, y[:, None], 0.0), axis=-1)
    return domain.to_water(grid) if extent is None and isinstance(domain, Basin) else grid
