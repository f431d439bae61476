"""The frequencies of one large solve as jobs: on Dask's workers, and kept in a folder so that it can resume.

The refinement itself stays in the caller's process. It is deterministic, so a second run asks for the same
meshes and frequencies, and finds them in the folder.
"""

import hashlib
import zipfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from hydro.bem.problem import Engine, Problem, Solution, shapes_of
from hydro.bem.roughness import Roughness
from hydro.core.errors import ConvergenceError, warn
from hydro.core.files import atomic_write
from hydro.sweeps.identity import code_digest
from hydro.sweeps.jobs import run_jobs
from hydro.sweeps.pools import Pool

_SUFFIX = ".frequency.npz"
_FORCES = ("radiation", "froude_krylov", "diffraction", "haskind")
_AT_A_TIME = 2  # frequencies in this process; a kill loses no more than these

Build = Callable[[Problem], Engine]

_last_engine: dict[str, Engine] = {}  # of a worker, whose next job is most often for the same mesh


@dataclass(frozen=True)
class FrequencyJobs:
    """Solves the frequencies of one mesh.

    pool: None solves in this process. folder: None keeps nothing. tolerance: the solver's.
    """

    pool: Pool | None
    folder: Path | None
    tolerance: float

    def __call__(
        self, build: Build, problem: Problem, omegas: Sequence[float], advance: Callable[[], None]
    ) -> list[Solution]:
        key, solutions = _key_of(problem, self.tolerance), {}
        for omega in omegas:
            if (kept := self._kept(key, omega)) is not None:
                solutions[omega] = kept
                advance()
        missing = [omega for omega in omegas if omega not in solutions]
        for solution in self._solved(key, build, problem, missing):
            self._keep(key, solution)
            solutions[solution.omega] = solution
            advance()
        return [solutions[omega] for omega in omegas]

    def _solved(self, key: str, build: Build, problem: Problem, omegas: list[float]) -> Iterator[Solution]:
        if self.pool is None:
            for start in range(0, len(omegas), _AT_A_TIME):
                yield from _solve(key, build, problem, omegas[start : start + _AT_A_TIME])
            return
        jobs = ((omega, (key, build, problem, [omega])) for omega in omegas)
        for omega, outcome in run_jobs(self.pool, _solve, jobs):
            if outcome.value is None:
                raise ConvergenceError(f"A worker could not solve {omega:g} rad/s. {outcome.failure}")
            for message in outcome.warnings:
                warn(message)
            yield from outcome.value

    def _path(self, key: str, omega: float) -> Path | None:
        return self.folder and self.folder / f"{key}-{omega!r}{_SUFFIX}"

    def _keep(self, key: str, solution: Solution) -> None:
        if (path := self._path(key, solution.omega)) is None:
            return
        arrays = {name: getattr(solution, name) for name in _FORCES}
        if solution.roughness is not None:
            arrays |= vars(solution.roughness)
        if solution.wave_height is not None:
            arrays["wave_height"] = solution.wave_height
        with atomic_write(path) as scratch, scratch.open("wb") as file:
            np.savez(file, **arrays)

    def _kept(self, key: str, omega: float) -> Solution | None:
        if (path := self._path(key, omega)) is None or not path.exists():
            return None
        try:
            with path.open("rb") as file:
                arrays = dict(np.load(file))
            forces = [arrays[name] for name in _FORCES]
        except (ValueError, KeyError, EOFError, OSError, zipfile.BadZipFile):
            warn(f"{path} is damaged, so that frequency is solved again.")
            return None
        roughness = Roughness(arrays["of_modes"], arrays["of_elements"]) if "of_modes" in arrays else None
        height = float(arrays["wave_height"]) if "wave_height" in arrays else None
        return Solution(omega, *forces, roughness=roughness, wave_height=height)  # type: ignore[misc]


def release_engine() -> None:
    _last_engine.clear()


def remove_kept(folder: Path) -> None:
    """Remove our own files only, and the folder if nothing else is in it."""
    for path in folder.glob(f"*{_SUFFIX}"):
        path.unlink()
    with suppress(OSError):
        folder.rmdir()


def _solve(key: str, build: Build, problem: Problem, omegas: list[float]) -> list[Solution]:
    if key not in _last_engine:
        release_engine()
        _last_engine[key] = build(problem)
    return _last_engine[key].solve(omegas)


def _key_of(problem: Problem, tolerance: float) -> str:
    """A digest of all that an engine is given, and of the code."""
    wetted, modes = problem.wetted, problem.modes
    words = code_digest(), tolerance, problem.water, problem.gap_damping, modes.names, modes.headings
    arrays = [problem.headings, problem.reference_point]
    for shape in shapes_of(wetted):
        whole = shape.unfolded()
        arrays += [whole.hull.normals, whole.lid.centers, whole.gaps.centers]
    for number, (centers, areas) in enumerate(wetted.wetted_bodies()):
        arrays += [centers, areas]
        arrays += [
            modes.shapes[name](centers) for name in modes.of_body(number).names if name in modes.shapes
        ]
    digest = hashlib.sha256(repr(words).encode())
    for array in arrays:
        digest.update(np.ascontiguousarray(array, dtype=float).tobytes())
    return digest.hexdigest()[:32]
