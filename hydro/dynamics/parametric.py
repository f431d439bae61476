"""Parametric roll and pitch of a case: paper C's reading, and the pontoon's own thresholds."""

import math
from dataclasses import dataclass, replace

import numpy as np
import xarray as xr

from hydro.arrays import Booleans, Floats
from hydro.case.case import Case
from hydro.dynamics.damping import Viscous, viscous_damping
from hydro.dynamics.dynamic_factor import ROTATIONS
from hydro.dynamics.equation import Equation, equation_of_motion
from hydro.dynamics.modulation import Waterline, linear_sinkage, waterline_of
from hydro.dynamics.natural import UNDAMPED, Root, find_roots, hull_roots, why_no_root
from hydro.dynamics.paper_reading import PaperReading, paper_reading
from hydro.dynamics.standing_waves import CriticalSize, critical_sizes, standing_wave_thresholds
from hydro.dynamics.thresholds import HIGHEST, Oscillator, Threshold, Thresholds, travelling_wave_thresholds
from hydro.errors import InputError
from hydro.statics.body import Body, floating_body
from hydro.statics.equilibrium import has_capsized

_LEAST_SHARE = 0.1


@dataclass(frozen=True, eq=False)
class ParametricMode:
    """Roll or pitch, with added mass and damping at its own natural frequency (rad/s).

    stiffness_slope: (dC/ds)/C in a level sinkage s, from the hull's shape (1/m).
    linear_sinkage: the motion relative to the water (m) at which linear theory ends.
    stable, margin: `margin` is the least ratio of threshold to design wave, reached at `critical`; the
        mode is stable if it is over 1.
    easiest: the wave whose threshold is lowest against the steepest possible one.
    principal: the lowest threshold of the principal zone; None if no wave lies in it.
    sump_sizes: the sides of a sump that put a sloshing mode in the principal zone.
    """

    natural_frequency: float
    damping_ratio: float
    stiffness_slope: float
    linear_sinkage: float
    stable: bool
    margin: float
    critical: Threshold
    easiest: Threshold
    principal: Threshold | None
    thresholds: Thresholds
    sump_sizes: tuple[CriticalSize, ...]
    paper: PaperReading


@dataclass(frozen=True)
class ParametricStability:
    """stable: no mode grows in the design wave of `wave_height` (m); None if one could not be judged.
    capsized: it capsizes in still water, so the modes are those of the capsized hull.
    left_out: for each mode that is None, the reason.
    """

    stable: bool | None
    capsized: bool
    wave_height: float
    roll: ParametricMode | None
    pitch: ParametricMode | None
    left_out: dict[str, str]

    @property
    def modes(self) -> dict[str, ParametricMode]:
        """The modes that were judged."""
        return {name: mode for name, mode in (("roll", self.roll), ("pitch", self.pitch)) if mode is not None}


def parametric_stability(coefficients: xr.Dataset, case: Case) -> ParametricStability:
    """Threshold wave heights of parametric roll and pitch, beside the reading of paper C's (5.8).

    The stiffness swings with the hull's computed motion relative to the water and with its real shape.
    In open water the waves travel, at each of the dataset's headings; in a sump they are its modes.
    """
    equation = equation_of_motion(coefficients, case)
    if equation.tilted and case.sump is None:
        raise InputError("The coefficients are for a sump, and the case has no [sump]; use their own case.")
    viscous, body = viscous_damping(equation), floating_body(case)
    roots = {mode: _strong_roots(equation, mode) for mode in ROTATIONS}
    left_out = {mode: why_no_root(equation, mode) for mode in ROTATIONS if not roots[mode]}
    if len(left_out) == len(ROTATIONS):
        raise InputError(" ".join(left_out.values()))
    highest = HIGHEST * max(root.omega for found in roots.values() for root in found)
    waterline = waterline_of(case, body, 2 * math.pi / float(equation.wavenumber(highest)))
    analysis = _Analysis(coefficients, case, body, equation, viscous, waterline)
    modes = {mode: analysis.mode(mode, found) for mode, found in roots.items() if found}
    capsized = has_capsized(body.pose)
    stable = not capsized and all(mode.stable for mode in modes.values())
    unjudged = set(left_out) - set(case.motions.held)
    return ParametricStability(
        None if stable and unjudged else stable,
        capsized,
        case.motions.wave_height,
        modes.get("roll"),
        modes.get("pitch"),
        left_out,
    )


def _strong_roots(equation: Equation, mode: str) -> list[Root]:
    """The main root, and those others that are the pontoon's motion more than the water's."""
    roots = hull_roots(equation, mode)
    # Beside a sloshing mode the added mass changes fast, and the inertia of the decay sets a zone's width.
    return roots[:1] + [
        replace(root, inertia=max(root.inertia, root.decay_inertia))
        for root in roots[1:]
        if root.share >= _LEAST_SHARE
    ]


@dataclass(frozen=True, eq=False)
class _Analysis:
    coefficients: xr.Dataset
    case: Case
    body: Body
    equation: Equation
    viscous: Viscous
    waterline: Waterline

    def mode(self, name: str, roots: list[Root]) -> ParametricMode:
        oscillators = [self._oscillator(name, root) for root in roots]
        main, thresholds = oscillators[0], self._thresholds(oscillators)
        design = np.minimum(self.case.motions.wave_height, thresholds.steepest)
        margin = float((thresholds.height / design).min())
        alone = (find_roots(self.equation, name, coupled=False) or roots)[0]
        is_principal = thresholds.zone == 1
        return ParametricMode(
            natural_frequency=main.root.omega,
            damping_ratio=main.damping_ratio,
            stiffness_slope=float(main.sensitivity.sum()),
            linear_sinkage=main.linear_sinkage,
            stable=margin > 1,
            margin=margin,
            critical=_lowest(thresholds, design),
            easiest=_lowest(thresholds, thresholds.steepest),
            principal=_lowest(thresholds, design, is_principal) if is_principal.any() else None,
            thresholds=thresholds,
            sump_sizes=critical_sizes(self.equation, self.case.sump, self.waterline, main),
            paper=paper_reading(self.case, self.body, self.equation, name, alone, main.damping_ratio),
        )

    def _oscillator(self, name: str, root: Root) -> Oscillator:
        ratio = root.damping_ratio(self.viscous.linear)
        if ratio < -UNDAMPED:
            raise InputError(
                f"The damping of {name} is negative at {root.omega:.3g} rad/s, which no hull's is; "
                "solve again with a smaller solver.tolerance."
            )
        sinkage = linear_sinkage(self.case, self.body, self.waterline, root)
        return Oscillator(
            root, ratio if ratio >= UNDAMPED else 0.0, self.waterline.sensitivity(root), sinkage
        )

    def _thresholds(self, oscillators: list[Oscillator]) -> Thresholds:
        if self.equation.tilted and self.case.sump is not None:
            sump = self.case.sump
            return standing_wave_thresholds(
                self.coefficients, self.equation, sump, self.waterline, oscillators
            )
        self.equation.force(self.equation.omega[:1])  # refuses a dataset without excitation
        return travelling_wave_thresholds(self.equation, self.viscous, self.waterline, oscillators)


def _lowest(thresholds: Thresholds, scale: Floats, among: Booleans | bool = True) -> Threshold:
    """Without damping every zone reaches down to zero; of those the widest, the principal, is taken."""
    ratio = np.where(among, np.minimum(thresholds.height / scale, 1e300), np.inf)
    vanishing = (ratio < 1e-3) & (thresholds.zone == 1)
    return thresholds.at(int(np.where(vanishing, ratio - 1, ratio).argmin()))
