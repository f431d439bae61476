"""Which engine solves a case, and how large a mesh it may be given."""

import math
import os
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from hydro.arrays import Complexes, Floats
from hydro.bem.layout import stack
from hydro.bem.problem import Engine, Problem
from hydro.case.case import Case
from hydro.coefficients.schema import TILT_DIRECTIONS
from hydro.errors import InputError
from hydro.geometry.panels import Panels
from hydro.statics.body import Body
from hydro.waves import wave_frequency, wavenumber

MAX_PANELS = 40_000
_BATCH = 8  # frequencies between steps of the progress bar; even, for two cores
_SHARE_OF_MEMORY = 0.6
_ASSUMED_MEMORY = 16e9  # where the system does not tell


@dataclass(frozen=True)
class Method:
    """An engine, not yet given a mesh.

    memory_needed: peak bytes for a mesh.
    fixed_solves: if any number of frequencies costs as much as so many, each is solved, not interpolated.
    as_solved: a mesh with the planes of symmetry that the engine can use.
    resonant_above: the frequency (rad/s) from which the water has sharp resonances everywhere.
    """

    build: Callable[[Problem], Engine]
    memory_needed: Callable[[Panels], float]
    fixed_solves: int | None = None
    as_solved: Callable[[Panels], Panels] = lambda panels: panels
    resonant_above: float = math.inf

    def obstacle(self, panels: Panels) -> str | None:
        """Why this mesh cannot be solved, in words, or None if it can."""
        needed, allowed = self.memory_needed(panels) / 1e9, _SHARE_OF_MEMORY * _memory() / 1e9
        if panels.count <= MAX_PANELS and needed <= allowed:
            return None
        return (
            f"{panels.count:,} panels need {needed:.1f} GB of memory, and the limits are {MAX_PANELS:,} "
            f"panels and, on this machine, {allowed:.1f} GB"
        )


def method_for(case: Case, highest_omega: float) -> Method:
    """The case's engine, for frequencies up to `highest_omega` (rad/s). Only that one is imported."""
    if case.solver.engine == "capytaine":
        if case.sump is not None or case.solver.gap_damping > 0:
            lacking = "gap damping" if case.sump is None else "sump walls"
            raise InputError(f'solver.engine: Capytaine has no {lacking}; use engine = "fast".')
        from hydro.bem import capytaine_engine

        return Method(capytaine_engine.CapytaineEngine, capytaine_engine.memory_needed)
    if case.sump is not None:
        from hydro.bem.sump.engine import Plan, SumpEngine

        plan = Plan.of(case.sump, case.water, highest_omega, case.solver.tolerance)
        memory = partial(plan.memory_needed, gap_damping=case.solver.gap_damping)
        longest = math.pi / max(case.sump.length, case.sump.width)
        sloshing = float(wave_frequency(longest, case.water.depth, case.water.gravity))
        return Method(partial(SumpEngine, plan=plan), memory, 14, plan.basin.shared_symmetry, 0.8 * sloshing)
    from hydro.bem.fast import engine

    return Method(engine.FastEngine, partial(engine.memory_needed, gap_damping=case.solver.gap_damping))


def check_shortest_wave(case: Case, body: Body, highest_omega: float) -> None:
    """Refuse waves for which even the making of a mesh, at three panels to the wave, is hopeless."""
    wavelength = 2 * math.pi / float(wavenumber(highest_omega, case.water.depth, case.water.gravity))
    if body.volume / body.draft * (3 / wavelength) ** 2 > MAX_PANELS:
        raise InputError(
            f"waves.omega: at {highest_omega:g} rad/s the waves are {wavelength:.3g} m long, and need more "
            f"panels than the limit of {MAX_PANELS:,}; lower the highest frequency."
        )


def headings_of(case: Case) -> Floats:
    """Of the waves, or in a sump of the tilt (rad)."""
    return np.radians(case.waves.headings_deg) if case.sump is None else np.array(TILT_DIRECTIONS)


def problem_for(case: Case, panels: Panels, reference_point: Floats) -> Problem:
    """The case's question to an engine. Panels that face inwards would give plausible nonsense."""
    hull = panels.hull
    if np.sum(hull.centers[:, 2] * hull.normals[:, 2] * hull.areas) <= 0:
        raise InputError("the hull's panels face inwards; order their corners anticlockwise from the water.")
    return Problem(panels, case.water, headings_of(case), reference_point, case.solver.gap_damping)


def solve_in_batches(engine: Engine, omega: Floats, advance: Callable[[], None]) -> Complexes:
    """The values at `omega`; `advance` is called for each frequency solved."""
    solutions = []
    for start in range(0, len(omega), _BATCH):
        for solution in engine.solve(omega[start : start + _BATCH].tolist()):
            solutions.append(solution)
            advance()
    return stack(solutions)


def _memory() -> float:
    """Bytes of the machine or its container. Free memory would make results depend on other programs."""
    if not hasattr(os, "sysconf"):
        return _ASSUMED_MEMORY
    installed = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    container = Path("/sys/fs/cgroup/memory.max")
    limit = container.read_text().strip() if container.exists() else ""
    return min(installed, int(limit)) if limit.isdecimal() else installed
