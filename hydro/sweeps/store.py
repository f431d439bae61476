"""The folder where a sweep keeps what it has finished. Each file appears whole or not at all."""

import hashlib
import json
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import xarray as xr

from hydro.coefficients.netcdf import read_netcdf, write_netcdf
from hydro.core.errors import InputError, warn
from hydro.core.files import check_writable, write_text
from hydro.core.plain import to_json

Record = TypeVar("Record")


class Store:
    """Statics as JSON and solves as NetCDF, by key. The key covers the code, so the files need no version."""

    def __init__(self, output: Path) -> None:
        self.folder = output.with_name(f"{output.name}.designs")
        check_writable(self.folder / "probe")

    def statics(self, key: str) -> dict[str, Any] | None:
        return self._read(f"{key}.json", _checked_record)

    def keep_statics(self, key: str, record: dict[str, Any]) -> None:
        text = to_json(record)
        write_text(self.folder / f"{key}.json", json.dumps({"checksum": _checksum(text), "record": text}))

    def solve(self, key: str) -> xr.Dataset | None:
        return self._read(f"{key}.nc", read_netcdf)

    def keep_solve(self, key: str, coefficients: xr.Dataset) -> None:
        write_netcdf(coefficients, self.folder / f"{key}.nc")

    def still(self, found: Record | None) -> Record:
        """What was read of a file that this run has seen or written before."""
        if found is None:
            raise InputError(f"Files disappeared from {self.folder} during the sweep; run it again.")
        return found

    def _read(self, name: str, read: Callable[[Path], Record]) -> Record | None:
        path = self.folder / name
        try:
            return read(path) if path.exists() else None
        except (ValueError, TypeError, KeyError):
            warn(f"{path} is damaged, so that design is computed again.")
            path.unlink(missing_ok=True)
            return None


def _checked_record(path: Path) -> dict[str, Any]:
    stored = json.loads(path.read_bytes())
    if stored["checksum"] != _checksum(str(stored["record"])):
        raise ValueError("The record does not match its checksum.")
    return dict(json.loads(stored["record"]))


def _checksum(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()
