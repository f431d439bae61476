"""A sweep from start to end: float every design, solve each distinct hull once, and write the file."""

import hashlib
import json
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

import xarray as xr

from hydro.case.case import Case, only_hull
from hydro.coefficients.netcdf import read_netcdf, write_netcdf
from hydro.coefficients.setup import Setup
from hydro.core.errors import InputError, warn
from hydro.core.files import PathLike, check_writable, write_text
from hydro.core.plain import to_json
from hydro.core.progress import task
from hydro.sweeps import steps
from hydro.sweeps.designs import Designs, Index
from hydro.sweeps.file import SweepFile, sweep_file
from hydro.sweeps.identity import solve_key, statics_key
from hydro.sweeps.jobs import run_jobs
from hydro.sweeps.pools import Pool, open_pool

Jobs = Iterator[tuple[Index, tuple[Any, ...]]]
Cautions = Callable[[xr.Dataset], list[str]]
Advance = Callable[[], None]

Record = TypeVar("Record")


class Store:
    """The folder where a sweep keeps what it has finished. Each file appears whole or not at all.

    Statics as JSON and solves as NetCDF, by key. The key covers the code, so the files need no version.
    """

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

    def required(self, record: Record | None) -> Record:
        """Refuse to go on without the record of a file that this run has seen or written before."""
        if record is None:
            raise InputError(f"Files disappeared from {self.folder} during the sweep; run it again.")
        return record

    def _read(self, name: str, read: Callable[[Path], Record]) -> Record | None:
        path = self.folder / name
        try:
            return read(path) if path.exists() else None
        except (ValueError, TypeError, KeyError):
            warn(f"{path} is damaged, so that design is computed again.")
            path.unlink(missing_ok=True)
            return None


@dataclass(frozen=True)
class Tally:
    """What a sweep has done.

    solved, reused: the distinct solves that it made, and those that it found finished from an earlier run.
    """

    designs: int
    failed: int
    solved: int
    reused: int


def run_sweep(
    case: Case,
    vary: Mapping[str, Iterable[float]],
    path: PathLike,
    cautions: Cautions,
    workers: int | None = None,
    scheduler: str | None = None,
    *,
    statics_only: bool = False,
) -> Tally:
    """Run a sweep and write its file. `cautions` words the warnings of a solve, which are not stored."""
    designs, output = Designs.checked(_with_current_file(case), vary), check_writable(path)
    if not statics_only:
        designs = Designs(_with_common_frequencies(designs), designs.values)
    store = Store(output)
    try:
        with open_pool(workers, scheduler) as pool:
            work = _Sweep(designs, store, pool, cautions, statics_only)
            work.float_all()
            if not statics_only:
                work.solve_all()
            work.write(output)
    except KeyboardInterrupt:
        warn(
            f"The sweep is interrupted. Finished designs are kept in {store.folder}; run it again to resume."
        )
        raise
    failed = sum(bool(entry.reason) for entry in work.entries.values())
    if failed:
        warn(f"{failed} of {len(designs)} designs failed; the variable `reason` says why.")
    return Tally(len(designs), failed, work.solved, work.reused)


def _with_current_file(case: Case) -> Case:
    """Read a mesh file anew, so that its surface and its digest agree; both travel to the workers."""
    if case.modes:
        raise InputError("modes: a sweep is for a rigid hull; leave the flexible modes out.")
    old = only_hull(case, "a sweep")
    hull = type(old)(**{key: getattr(old, key) for key in old.model_fields_set})
    if hull.content_hash:
        hull.floats()
    return case.replace({"hull": hull})


def _with_common_frequencies(designs: Designs) -> Case:
    """Default frequencies follow the hull, so all take the case's, or a design's if the case cannot float."""
    case = designs.case
    if case.waves.omega is not None:
        return case
    for index in (None, *designs):
        try:
            model = case if index is None else designs[index]
            return case.replace({"waves.omega": Setup.of(model).omega})
        except InputError:
            continue
    return case


@dataclass(slots=True)
class _Entry:
    """What stays in memory of a design; its results wait in the store."""

    statics: str = ""
    solve: str = ""
    reason: str = ""
    warnings: list[str] = field(default_factory=list)


class _Sweep:
    def __init__(
        self, designs: Designs, store: Store, pool: Pool, cautions: Cautions, statics_only: bool
    ) -> None:
        self._statics_only = statics_only
        self._designs, self._store, self._pool, self._cautions = designs, store, pool, cautions
        self._mesh_digest = only_hull(designs.case, "a sweep").content_hash
        self._criteria: dict[str, str] = {}
        self.entries = {index: _Entry() for index in designs}
        self.solved = self.reused = 0

    def float_all(self) -> None:
        with task("Floating", len(self.entries)) as advance:
            for index, outcome in run_jobs(self._pool, steps.float_design, self._unfloated(advance)):
                entry = self.entries[index]
                if outcome.value is None:
                    entry.statics, entry.reason = "", outcome.failure
                else:
                    self._store.keep_statics(entry.statics, outcome.value | {"warnings": outcome.warnings})
                advance()
        # In the order of the designs, not that of the workers, so that every run gives the same file.
        for index, entry in self.entries.items():
            if entry.statics:
                self._take_statics(index, self._store.required(self._store.statics(entry.statics)))

    def solve_all(self) -> None:
        sharing: dict[str, list[Index]] = {}
        for index, entry in self.entries.items():
            if entry.solve:
                sharing.setdefault(entry.solve, []).append(index)
        missing = [key for key in sharing if self._store.solve(key) is None]
        self.reused = len(sharing) - len(missing)
        jobs = ((key, (self._designs[sharing[key][0]], self._mesh_digest)) for key in missing)
        with task("Solving", len(missing)) as advance:
            for key, outcome in run_jobs(self._pool, steps.solve_design, jobs):
                if outcome.value is None:
                    for index in sharing[key]:
                        self.entries[index].reason = outcome.failure
                else:
                    self._store.keep_solve(key, outcome.value.assign_attrs(told=json.dumps(outcome.warnings)))
                    self.solved += 1
                advance()

    def write(self, path: Path) -> None:
        with sweep_file(path, self._designs, self._criteria) as file:
            if not self._statics_only:
                self._write_dynamics(file)
            for index, entry in self.entries.items():
                if entry.statics:
                    file.write_statics(index, self._store.required(self._store.statics(entry.statics)))
                file.write_verdict(index, entry.reason, list(dict.fromkeys(entry.warnings)))

    def _unfloated(self, advance: Advance) -> Jobs:
        for index, entry in self.entries.items():
            try:
                case = self._designs[index]
                entry.statics = statics_key(case, self._mesh_digest)
            except InputError as error:
                entry.reason = str(error)
            if entry.statics and self._store.statics(entry.statics) is None:
                yield index, (case, self._mesh_digest)
            else:
                advance()

    def _take_statics(self, index: Index, record: dict[str, Any]) -> None:
        entry = self.entries[index]
        entry.warnings += record["warnings"]
        self._criteria |= {criterion["name"]: criterion["unit"] for criterion in record["criteria"]}
        if record["hydrostatics"]["capsized"]:
            entry.reason = "It capsizes in still water, so it is not solved."
        elif not self._statics_only:
            entry.solve = solve_key(self._designs[index], self._mesh_digest, record["pose"])

    def _write_dynamics(self, file: SweepFile) -> None:
        solved = [index for index, entry in self.entries.items() if not entry.reason]
        with task("Natural frequencies", len(solved)) as advance:
            for index, outcome in run_jobs(self._pool, steps.load_design, self._with_solves(solved)):
                self.entries[index].warnings += outcome.warnings
                self.entries[index].reason = outcome.failure
                if outcome.value is not None:
                    file.write_dynamics(index, outcome.value)
                advance()

    def _with_solves(self, indices: list[Index]) -> Jobs:
        for index in indices:
            entry = self.entries[index]
            coefficients = self._store.required(self._store.solve(entry.solve))
            entry.warnings += json.loads(coefficients.attrs["told"]) + self._cautions(coefficients)
            yield index, (self._designs[index], self._mesh_digest, coefficients)


def _checked_record(path: Path) -> dict[str, Any]:
    stored = json.loads(path.read_bytes())
    if stored["checksum"] != _checksum(str(stored["record"])):
        raise ValueError("The record does not match its checksum.")
    return dict(json.loads(stored["record"]))


def _checksum(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()
