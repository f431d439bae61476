"""Which engine solves a case, and how large a mesh it may be given."""

import math
import os
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from hydro.bem.layout import stack
from hydro.bem.problem import Engine, Problem
from hydro.case.domain import Basin
from hydro.coefficients.setup import Setup
from hydro.core.arrays import Complexes, Floats
from hydro.core.errors import InputError
from hydro.core.waves import wave_frequency, wavenumber
from hydro.geometry.panels import Panels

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


def method_for(setup: Setup, highest_omega: float) -> Method:
    """The case's engine, for frequencies up to `highest_omega` (rad/s). Only that one is imported."""
    sump = setup.domain.sump if isinstance(setup.domain, Basin) else None
    if setup.solver.engine == "capytaine":
        if sump is not None or setup.solver.gap_damping > 0:
            lacking = "gap damping" if sump is None else "sump walls"
            raise InputError(f'solver.engine: Capytaine has no {lacking}; use engine = "fast".')
        from hydro.bem import capytaine_engine

        return Method(capytaine_engine.CapytaineEngine, capytaine_engine.memory_needed)
    if sump is not None:
        from hydro.bem.sump.engine import Plan, SumpEngine

        plan = Plan.of(sump, setup.domain.water, highest_omega, setup.solver.tolerance)
        memory = partial(plan.memory_needed, gap_damping=setup.solver.gap_damping)
        longest = math.pi / max(sump.length, sump.width)
        sloshing = float(wave_frequency(longest, setup.domain.water.depth, setup.domain.water.gravity))
        return Method(partial(SumpEngine, plan=plan), memory, 14, plan.basin.shared_symmetry, 0.8 * sloshing)
    from hydro.bem.fast import engine

    return Method(engine.FastEngine, partial(engine.memory_needed, gap_damping=setup.solver.gap_damping))


def check_shortest_wave(setup: Setup, highest_omega: float) -> None:
    """Refuse waves for which even the making of a mesh, at three panels to the wave, is hopeless."""
    wavelength = (
        2 * math.pi / float(wavenumber(highest_omega, setup.domain.water.depth, setup.domain.water.gravity))
    )
    if setup.body.volume / setup.body.draft * (3 / wavelength) ** 2 > MAX_PANELS:
        raise InputError(
            f"waves.omega: at {highest_omega:g} rad/s the waves are {wavelength:.3g} m long, and need more "
            f"panels than the limit of {MAX_PANELS:,}; lower the highest frequency."
        )


def problem_for(setup: Setup, panels: Panels, reference_point: Floats) -> Problem:
    """The case's question to an engine. Panels that face inwards would give plausible nonsense."""
    hull = panels.hull
    if np.sum(hull.centers[:, 2] * hull.normals[:, 2] * hull.areas) <= 0:
        raise InputError("the hull's panels face inwards; order their corners anticlockwise from the water.")
    return Problem(panels, setup.domain.water, setup.headings, reference_point, setup.solver.gap_damping)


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
