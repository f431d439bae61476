"""The largest roll and pitch of a shaken pontoon against the size and depth of its sump.

Each point is a coupled solve on one coarse mesh. No estimate from open water will do: in a closed basin
the hull's resonance loses its radiation damping, and a well damped hull calms the mode that meets it.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
import xarray as xr

from hydro.bem.engines import method_for, problem_for
from hydro.bem.refinement.irregular import lowest_irregular_frequency
from hydro.case.domain import Basin
from hydro.case.environment import Sump
from hydro.coefficients.library import Library, key_of
from hydro.coefficients.schema import build_dataset
from hydro.coefficients.setup import Setup
from hydro.core.arrays import Floats
from hydro.core.progress import task
from hydro.core.results import Printed
from hydro.core.waves import wave_frequency, wavenumber
from hydro.dynamics.damping import viscous_damping
from hydro.dynamics.equation import Equation, equation_of_motion
from hydro.dynamics.frequency.response import regular_motion
from hydro.dynamics.natural import find_roots
from hydro.geometry.mesh import Mesh
from hydro.papers import paper_c

PAPER_ZONES = (1, 4, 9)
TO_AVOID = 1.25  # times the angle of a hull that only follows the first sloshing mode

_SIZES = 12
_HIGHEST = 1.3  # times the natural frequency in open water
_LEAST_DAMPING = 0.005
_MOST_ENTRIES = 100_000  # of a mesh's matrices; beyond, the coarsest mesh is used


@dataclass(frozen=True, eq=False, repr=False)
class SizeMap(Printed):
    """The response of the hull in the middle of other sumps.

    Attributes
    ----------
    size
        For roll the sump's side across the hull, and for pitch that along it (m).
    depth
        Of the water (m).
    smallest
        The hull's own size that way (m).
    peak_factor
        The largest angle per unit tilt, shape (depth, size).
    following
        That of a hull which only follows the slope of the first mode, 2/πζ.
    to_avoid
        The ranges of size (m), at the case's depth, in which the peak is over 1.25 times `following`.
    parametric
        By depth, the half-wavelength at twice the natural frequency (m): the principal zone.
    paper
        By depth, the sizes of (5.9) for a = 1, 4 and 9, with the papers' own natural frequency (m).
    """

    size: Floats
    depth: Floats
    smallest: float
    peak_factor: Floats
    following: float
    to_avoid: tuple[tuple[float, float], ...]
    parametric: Floats
    paper: tuple[Floats, ...]


class TrialSumps:
    """A hull in the middle of other sumps, with the viscous damping that it has in open water."""

    def __init__(self, setup: Setup, open_water: Equation, highest: float) -> None:
        assert isinstance(setup.domain, Basin)
        self.damping, self._area = max(setup.domain.sump.damping, _LEAST_DAMPING), setup.domain.sides.prod()
        self._setup = replace(setup, solver=setup.solver.model_copy(update={"engine": "fast"}))
        self._body, self._water, self._highest = setup.body, setup.domain.water, highest
        self._settings, self._viscous = open_water.settings, viscous_damping(open_water)
        outline = self._body.vertices[:, :2]
        self._middle, self._extent = (outline.max(axis=0) + outline.min(axis=0)) / 2, np.ptp(outline, axis=0)
        panels = self._body.hull.panels(self._body.pose, 2, math.inf)
        if panels.copies * len(panels.hull) ** 2 > _MOST_ENTRIES:
            panels = self._body.hull.panels(self._body.pose, 1, math.inf)
        irregular = lowest_irregular_frequency(self._body.hull, self._body.pose, self._water.gravity)
        needs_lid = highest > 0.9 * irregular
        self._panels = panels if needs_lid else replace(panels, lid=Mesh())

    def peak_factor(self, mode: str, size: float, other_side: float, depth: float) -> float:
        length, width = (other_side, size) if mode == "roll" else (size, other_side)
        position = (-self._middle).round(9).tolist()
        sump = Sump(length=length, width=width, position=position, damping=self.damping)
        basin = Basin(self._water.model_copy(update={"depth": depth}), sump)
        first = float(wave_frequency(np.pi / size, depth, self._water.gravity))
        lowest = 0.7 * min(first, self._highest)
        # Steps of half the damping ratio cannot miss the peak of a mode.
        omega = np.exp(np.arange(math.log(lowest), math.log(self._highest), self.damping / 2))
        setup = replace(self._setup, domain=basin).at(omega)
        problem = problem_for(setup, self._panels, self._body.reference_point)
        solutions = method_for(setup, self._highest).build(problem).solve(omega.tolist())
        radiation = np.array([solution.radiation for solution in solutions])
        coefficients = build_dataset(
            setup,
            method="one coarse mesh",
            added_mass=radiation.real,
            radiation_damping=omega[:, None, None] * radiation.imag,
            excitation_force=[solution.froude_krylov + solution.diffraction for solution in solutions],
        )
        between = np.geomspace(omega[0], omega[-1], 3 * len(omega))
        equation = equation_of_motion(coefficients, self._settings, self._body)
        motion = regular_motion(equation, self._viscous, between)
        heading = 1 if mode == "roll" else 0  # the tilt across the hull, or along it
        return float(np.abs(motion[:, heading, equation.modes.index(mode)]).max())

    def size_map(self, mode: str, side: float, natural: float, by_paper: float, library: Library) -> SizeMap:
        """`side` is the case's own size (m); the natural frequencies are in open water, and by the papers."""
        own, gravity = self._water.depth, self._water.gravity
        depths = np.array([max(own / 2, (own + 3 * self._body.draft) / 4), own, 1.75 * own])
        paper = [[paper_c.critical_sump_size(by_paper, a, h, gravity) for h in depths] for a in PAPER_ZONES]
        length, breadth = self._extent.tolist()
        smallest, across = (breadth, length) if mode == "roll" else (length, breadth)
        sizes = np.geomspace(1.15 * smallest, max(1.5 * side, 1.05 * paper[-1][-1]), _SIZES)
        other_side = max(self._area / side, 1.15 * across)

        def solve() -> xr.Dataset:
            peaks = np.empty((len(depths), _SIZES))
            with task(f"Sumps of other sizes, {mode}", peaks.size) as advance:
                for row, column in np.ndindex(peaks.shape):
                    size, depth = float(sizes[column]), float(depths[row])
                    peaks[row, column] = self.peak_factor(mode, size, other_side, depth)
                    advance()
            return xr.Dataset({"peak_factor": (("depth", "size"), peaks)}, {"depth": depths, "size": sizes})

        motions = self._settings.model_dump(include={"held", "mooring", "tilt_deg"})
        loading = self._body.center_of_gravity, np.diag(self._body.stiffness), self._body.inertia
        key = [key_of(self._setup), mode, sizes, self._highest, motions, self._viscous, loading]
        peaks = library.get(key, solve)["peak_factor"].values
        following = 2 / (np.pi * self.damping)
        return SizeMap(
            size=sizes,
            depth=depths,
            smallest=smallest,
            peak_factor=peaks,
            following=following,
            to_avoid=_ranges_above(sizes, peaks[1], TO_AVOID * following),
            parametric=np.array([np.pi / wavenumber(2 * natural, depth, gravity) for depth in depths]),
            paper=tuple(np.array(paper)),
        )


def size_maps(
    setup: Setup, sides: dict[str, float], paper: Equation, true: Equation, library: Library
) -> dict[str, SizeMap]:
    """The map for each of the sump's `sides` (m), by mode. `true` is the computed equation in open water."""
    frequencies = {}
    for mode in sides:
        computed, by_paper = find_roots(true, mode), find_roots(paper, mode, coupled=False)
        if computed and by_paper:
            frequencies[mode] = computed[0].omega, by_paper[0].omega
    if not frequencies:
        return {}
    trials = TrialSumps(setup, true, _HIGHEST * max(natural for natural, _ in frequencies.values()))
    return {mode: trials.size_map(mode, sides[mode], *pair, library) for mode, pair in frequencies.items()}


def _ranges_above(sizes: Floats, peaks: Floats, limit: float) -> tuple[tuple[float, float], ...]:
    fine = np.linspace(sizes[0], sizes[-1], 1000)
    edges = np.flatnonzero(np.diff(np.r_[False, np.interp(fine, sizes, peaks) > limit, False]))
    return tuple((float(fine[first]), float(fine[beyond - 1])) for first, beyond in edges.reshape(-1, 2))
