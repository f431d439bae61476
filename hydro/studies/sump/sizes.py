"""The widths and depths of sump that put a sloshing mode on a pontoon's natural frequency, or on twice it."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import PchipInterpolator

from hydro.analytic import paper_c
from hydro.arrays import Floats
from hydro.bem.refinement.refine import ROUGH
from hydro.bem.solve import solve
from hydro.case.case import Case
from hydro.dynamics.damping import viscous_damping
from hydro.dynamics.equation import equation_of_motion
from hydro.dynamics.natural import find_roots
from hydro.errors import quietly
from hydro.geometry.mesh import join
from hydro.statics.body import floating_body
from hydro.waves import wavenumber

PAPER_ZONES = (1, 4, 9)

_SOLVED_DEPTHS = 4
_DRAWN_DEPTHS = 24


@dataclass(frozen=True, eq=False)
class SizeMap:
    """For roll the size is the sump's side across the hull, for pitch that along it. Arrays are by `depth`.

    A mode of n half-waves meets a frequency where the size is n times the half-wavelength given here (m).

    smallest: the hull's own size that way.
    natural_frequency: rad/s, in open water of that depth, on coarse meshes.
    resonant: (shortest, longest) half-wavelength within the half-power band of that resonance. Shaking
        excites the odd n.
    parametric: the half-wavelength at twice the natural frequency, the principal Mathieu zone.
    paper: the sizes of (5.9) for a = 1, 4 and 9, with the papers' own natural frequency.
    """

    depth: Floats
    smallest: float
    natural_frequency: Floats
    resonant: tuple[Floats, Floats]
    parametric: Floats
    paper: tuple[Floats, ...]

    def resonant_sizes(self, half_waves: int, depth: float) -> tuple[float, float]:
        low, high = (half_waves * float(np.interp(depth, self.depth, edge)) for edge in self.resonant)
        return low, high


def size_maps(case: Case, natural: dict[str, float], by_paper: dict[str, float]) -> dict[str, SizeMap]:
    """`natural` and `by_paper` are each mode's frequency (rad/s) in open water of the case's depth."""
    gravity, own = case.water.gravity, case.water.depth
    # Beyond a depth of half a wavelength nothing changes any more.
    deepest = max(1.25 * own, math.pi * gravity / min(natural.values()) ** 2)
    body = floating_body(case)
    shallowest = min(own, 2 * body.draft, deepest / 2)
    length, breadth, _ = np.ptp(body.pose.to_water(join(case.hull.floats()).vertices), axis=0).tolist()
    solved = 1 / np.linspace(1 / shallowest, 1 / deepest, _SOLVED_DEPTHS)
    omega = np.linspace(0.4 * min(natural.values()), 1.2 * max(natural.values()), 24)
    found = [_resonances(case, depth, omega, list(natural)) for depth in solved.tolist()]
    maps = {}
    for mode in natural:
        known = [(depth, *one[mode]) for depth, one in zip(solved, found, strict=True) if mode in one]
        if len(known) >= 2:
            maps[mode] = _map(np.array(known), breadth if mode == "roll" else length, by_paper[mode], gravity)
    return maps


def _resonances(case: Case, depth: float, omega: Floats, modes: list[str]) -> dict[str, tuple[float, float]]:
    """Natural frequency and damping ratio of the modes that have one within `omega`."""
    changes = {"sump": None, "water.depth": depth, "waves.omega": omega, "solver.tolerance": ROUGH}
    with quietly():
        coefficients = solve(case.replace(changes))
        equation = equation_of_motion(coefficients, case.replace(changes | {"motions.sea": None}))
        linear = viscous_damping(equation).linear
        roots = {mode: find_roots(equation, mode) for mode in modes}
    return {mode: (found[0].omega, found[0].damping_ratio(linear)) for mode, found in roots.items() if found}


def _map(known: Floats, smallest: float, by_paper: float, gravity: float) -> SizeMap:
    depths = np.geomspace(known[0, 0], known[-1, 0], _DRAWN_DEPTHS)
    natural, ratio = PchipInterpolator(-1 / known[:, 0], known[:, 1:])(-1 / depths).T

    def half_wavelength(omega: Floats) -> Floats:
        return np.array([np.pi / wavenumber(w, h, gravity) for w, h in zip(omega, depths, strict=True)])

    spread = np.hypot(1, ratio) + ratio  # half-power frequencies are the natural one times and over this
    return SizeMap(
        depth=depths,
        smallest=smallest,
        natural_frequency=natural,
        resonant=(half_wavelength(natural * spread), half_wavelength(natural / spread)),
        parametric=half_wavelength(2 * natural),
        paper=tuple(
            np.array([paper_c.critical_sump_size(by_paper, a, depth, gravity) for depth in depths])
            for a in PAPER_ZONES
        ),
    )
