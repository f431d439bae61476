"""Which engine solves a case, and how large a mesh it may be given."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from hydro.bem.problem import Engine, Problem
from hydro.case.case import Case
from hydro.errors import InputError
from hydro.geometry.panels import Panels

MAX_PANELS = 40_000
_SHARE_OF_MEMORY = 0.6
_ASSUMED_MEMORY = 16e9  # where the system does not tell


@dataclass(frozen=True)
class Method:
    """An engine, not yet given a mesh.

    memory_needed: peak bytes for a mesh.
    interpolated: False if frequencies cost so little that each is solved.
    """

    build: Callable[[Problem], Engine]
    memory_needed: Callable[[Panels], float]
    interpolated: bool = True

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
    from hydro.bem.fast import engine

    return Method(engine.FastEngine, engine.memory_needed)


def _memory() -> float:
    """Bytes of the machine or its container. Free memory would make results depend on other programs."""
    if not hasattr(os, "sysconf"):
        return _ASSUMED_MEMORY
    installed = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    container = Path("/sys/fs/cgroup/memory.max")
    limit = container.read_text().strip() if container.exists() else ""
    return min(installed, int(limit)) if limit.isdecimal() else installed
