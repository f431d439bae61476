"""Parametric roll and pitch: the thresholds of a floating body."""

from dataclasses import dataclass, field, replace

import numpy as np
import xarray as xr

from hydro.case.domain import Domain
from hydro.case.excitation import WAVES
from hydro.core.arrays import Booleans, Floats
from hydro.core.errors import InputError
from hydro.core.modes import ByMode
from hydro.core.results import Printed, keep_by_mode
from hydro.dynamics.damping import Viscous, viscous_damping
from hydro.dynamics.equation import Equation, widest_gap_deg
from hydro.dynamics.natural import TILTING_MODES, UNDAMPED, Root, hull_roots, why_no_root
from hydro.dynamics.parametric.chart import PaperReading
from hydro.dynamics.parametric.modulation import Waterline
from hydro.dynamics.parametric.standing_waves import CriticalSize, critical_sizes, standing_wave_thresholds
from hydro.dynamics.parametric.thresholds import (
    HIGHEST,
    Oscillator,
    Threshold,
    Thresholds,
    lowest_of,
    travelling_wave_thresholds,
)
from hydro.statics.body import FloatingBody

_LEAST_SHARE = 0.1


@dataclass(frozen=True, eq=False, repr=False)
class ParametricMode(Printed):
    """The parametric stability of roll or pitch.

    Attributes
    ----------
    natural_frequency
        In rad/s. Added mass and damping are taken there.
    damping_ratio
        Radiation and linear viscous damping, as a fraction of critical.
    stiffness_slope
        (dC/ds)/C for the stiffness C in a level sinkage s, from the hull's shape (1/m).
    linear_sinkage
        The motion relative to the water at which linear theory ends (m).
    stable
        Whether `margin` is over 1.
    margin
        The least ratio of threshold to design wave.
    critical
        The wave at which that ratio is reached.
    governing_wave
        The wave whose threshold is lowest against the steepest possible one.
    principal
        The lowest threshold of the principal zone; None if no wave lies in it.
    thresholds
        Of all waves.
    sump_sizes
        The sides of a sump that put a sloshing mode in the principal zone.
    paper
        Paper C's judgement of the same mode.
    principal_by_heading
        `principal` at each of the dataset's headings; empty in a sump.
    easiest
        The older name of `governing_wave`.
    """

    natural_frequency: float
    damping_ratio: float
    stiffness_slope: float
    linear_sinkage: float
    stable: bool
    margin: float
    critical: Threshold
    governing_wave: Threshold
    principal: Threshold | None
    thresholds: Thresholds
    sump_sizes: tuple[CriticalSize, ...]
    paper: PaperReading | None = None
    principal_by_heading: tuple[Threshold, ...] = ()
    easiest: Threshold = field(init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "easiest", self.governing_wave)


@dataclass(frozen=True, repr=False)
class ParametricStability(Printed):
    """Whether waves make roll or pitch grow by varying the stiffness.

    Attributes
    ----------
    stable
        Whether no mode grows in the design wave; None if one could not be judged.
    capsized
        Whether it capsizes in still water, so that the modes are those of the capsized hull.
    wave_height
        Of the design wave, from crest to trough (m).
    roll
        None if it was not judged.
    pitch
        None if it was not judged.
    left_out
        The reason for each mode that is None.
    held
        The modes that cannot move.
    is_assumed
        Whether the design wave is a default that the case does not give.
    heading_gap_deg
        The widest angle between the headings that were judged.
    """

    stable: bool | None
    capsized: bool
    wave_height: float
    roll: ParametricMode | None
    pitch: ParametricMode | None
    left_out: dict[str, str]
    held: tuple[str, ...]
    is_assumed: bool = False
    heading_gap_deg: float = 0.0

    def __post_init__(self) -> None:
        keep_by_mode(self, "left_out")

    @property
    def modes(self) -> dict[str, ParametricMode]:
        """The modes that were judged."""
        both = ("roll", self.roll), ("pitch", self.pitch)
        return ByMode((name, mode) for name, mode in both if mode is not None)


def parametric_thresholds(
    coefficients: xr.Dataset, equation: Equation, body: FloatingBody, domain: Domain
) -> ParametricStability:
    """Threshold wave heights of parametric roll and pitch.

    The stiffness swings with the wave's pressure on the real hull, as that moves in the wave.
    In open water the waves travel, at each of the dataset's headings; in a sump they are its modes.
    """
    if equation.excitation not in domain.excitations:
        raise InputError(
            "The coefficients are for a sump, and the case has no [sump]; use the case that they were "
            "solved for."
        )
    viscous = viscous_damping(equation)
    settings = equation.settings
    roots = {mode: _strong_roots(equation, mode) for mode in TILTING_MODES}
    left_out = {mode: why_no_root(equation, mode) for mode in TILTING_MODES if not roots[mode]}
    if len(left_out) == len(TILTING_MODES):
        raise InputError(" ".join(left_out.values()))
    highest = HIGHEST * max(root.omega for own in roots.values() for root in own)
    waterline = Waterline(body, float(equation.wavenumber(highest)))
    analysis = _Analysis(coefficients, domain, equation, viscous, waterline)
    modes = {mode: analysis.mode(mode, own) for mode, own in roots.items() if own}
    stable = not body.capsized and all(mode.stable for mode in modes.values())
    unjudged = set(left_out) - set(settings.held)
    return ParametricStability(
        stable=None if stable and unjudged else stable,
        capsized=body.capsized,
        wave_height=settings.wave_height,
        roll=modes.get("roll"),
        pitch=modes.get("pitch"),
        left_out=left_out,
        held=settings.held,
        is_assumed=WAVES.key not in settings.model_fields_set,
        heading_gap_deg=widest_gap_deg(equation),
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
    domain: Domain
    equation: Equation
    viscous: Viscous
    waterline: Waterline

    def mode(self, name: str, roots: list[Root]) -> ParametricMode:
        oscillators = [self._oscillator(name, root) for root in roots]
        main, by_heading = oscillators[0], self._thresholds(oscillators)
        thresholds = lowest_of(by_heading)
        design = np.minimum(self.equation.settings.wave_height, thresholds.steepest)
        margin = float((thresholds.height / design).min())
        is_principal = thresholds.zone == 1
        principals = []
        for own in by_heading:
            if own.heading_deg is not None and (own.zone == 1).any():
                principals.append(_lowest(own, design, own.zone == 1))
        return ParametricMode(
            natural_frequency=main.root.omega,
            damping_ratio=main.damping_ratio,
            stiffness_slope=self.waterline.stiffness_slope(main.root),
            linear_sinkage=main.linear_sinkage,
            stable=margin > 1,
            margin=margin,
            critical=_lowest(thresholds, design),
            governing_wave=_lowest(thresholds, thresholds.steepest),
            principal=_lowest(thresholds, design, is_principal) if is_principal.any() else None,
            thresholds=thresholds,
            sump_sizes=critical_sizes(self.equation, self.domain, self.waterline, main),
            principal_by_heading=tuple(principals),
        )

    def _oscillator(self, name: str, root: Root) -> Oscillator:
        ratio = root.damping_ratio(self.viscous.linear)
        if ratio < -UNDAMPED:
            raise InputError(
                f"The damping of {name} is negative at {root.omega:.3g} rad/s, which is physically "
                "impossible; solve again with a smaller solver.tolerance."
            )
        swing = self.waterline.swing(root)
        return Oscillator(
            root, ratio if ratio >= UNDAMPED else 0.0, swing, self.waterline.linear_sinkage(root)
        )

    def _thresholds(self, oscillators: list[Oscillator]) -> list[Thresholds]:
        equation, waterline = self.equation, self.waterline
        if not equation.excitation.travels:
            return [
                standing_wave_thresholds(self.coefficients, equation, self.domain, waterline, oscillators)
            ]
        equation.force(equation.omega[:1])  # refuses a dataset without excitation
        return travelling_wave_thresholds(equation, self.viscous, waterline, oscillators)


def _lowest(thresholds: Thresholds, scale: Floats, among: Booleans | bool = True) -> Threshold:
    """Without damping every zone reaches down to zero; of those the widest, the principal, is taken."""
    ratio = np.where(among, np.minimum(thresholds.height / scale, 1e300), np.inf)
    vanishing = (ratio < 1e-3) & (thresholds.zone == 1)
    return thresholds.at(int(np.where(vanishing, ratio - 1, ratio).argmin()))
