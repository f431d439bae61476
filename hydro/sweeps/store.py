"""The folder where a sweep keeps what it has finished. Each file appears whole or not at all."""

import json
from pathlib import Path
from typing import Any

import xarray as xr

from hydro.coefficients.netcdf import read_netcdf, write_netcdf
from hydro.core.errors import InputError, warn
from hydro.core.files import check_writable, write_text
from hydro.core.plain import to_json


class Store:
    """Statics as JSON and solves as NetCDF, by key. The key covers the code, so the files need no version."""

    def __init__(self, output: Path) -> None:
        self.folder = output.with_name(f"{output.name}.designs")
        check_writable(self.folder / "probe")

    def statics(self, key: str) -> dict[str, Any] | None:
        path = self.folder / f"{key}.json"
        try:
            return dict(json.loads(path.read_bytes())) if path.exists() else None
        except (ValueError, TypeError):
            _discard(path)
            return None

    def keep_statics(self, key: str, record: dict[str, Any]) -> None:
        write_text(self.folder / f"{key}.json", to_json(record))

    def solve(self, key: str) -> xr.Dataset | None:
        path = self.folder / f"{key}.nc"
        try:
            return read_netcdf(path) if path.exists() else None
        except InputError:
            _discard(path)
            return None

    def keep_solve(self, key: str, coefficients: xr.Dataset) -> None:
        write_netcdf(coefficients, self.folder / f"{key}.nc")


def _discard(path: Path) -> None:
    warn(f"{path} is damaged, so that design is computed again.")
    path.unlink()
