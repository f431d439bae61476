"""The results of every analysis of one case, with the reason for any that could not be made."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypeVar

import xarray as xr

from hydro.case.case import Case
from hydro.coefficients.setup import Setup
from hydro.core.errors import ConvergenceError, InputError
from hydro.dynamics.design_waves import BodyMotions, MeanLoad
from hydro.dynamics.equation import Equation
from hydro.dynamics.frequency.seakeeping import Seakeeping
from hydro.dynamics.parametric.stability import ParametricStability
from hydro.dynamics.time_domain.history import outcome
from hydro.papers.comparison.compare import Comparison
from hydro.papers.comparison.sump import sump_size_checks
from hydro.safety.assessment import StabilityAssessment
from hydro.safety.check import Check, capped
from hydro.safety.events import WAVE, Event
from hydro.safety.limits import Limits, Remedy
from hydro.safety.motions import motion_checks, parametric_checks, simulation_checks
from hydro.safety.still_water import hydrostatics_checks, righting_lever_checks, stability_checks
from hydro.statics.hydrostatics import Hydrostatics
from hydro.statics.righting import RightingLever

Result = TypeVar("Result")

PAPERS, OPEN_WATER, SUMP = "Papers", "Open water", "Sump"


@dataclass(eq=False)
class Supplement:
    """What is None has its reason in `omitted`, by topic.

    pressure: on the hull in the worst wave.
    cross_check: Capytaine's points, for the open-water coefficients `checked`.
    """

    drift: xr.Dataset | None = None
    mean_loads: list[MeanLoad] = field(default_factory=list)
    pressure: xr.Dataset | None = None
    cross_check: xr.Dataset | None = None
    checked: xr.Dataset | None = None
    omitted: dict[str, str] = field(default_factory=dict)


@dataclass(eq=False)
class BodiesAnalysis:
    """Of a hull that is held or flexible, or of several bodies. The hydrostatics are by each body's name."""

    case: Case
    setup: Setup
    hydrostatics: dict[str, Hydrostatics]
    own_coefficients: xr.Dataset
    motions: BodyMotions | None = None
    history: xr.Dataset | None = None
    supplement: Supplement = field(default_factory=Supplement)
    left_out: dict[str, str] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()


@dataclass(eq=False)
class Analysis:
    """What is None has its reason in `left_out`, by topic.

    coefficients, motions: by source (`PAPERS`, `OPEN_WATER`, `SUMP`); the last is the case's own.
    equations: of those motions, but for the papers'. They cover all that was solved.
    history: of the simulation, which is made only if the case has that table.
    parametric: in the case's own domain. In a sump, `parametric_in_waves` is that in travelling waves.
    motion_checks: of the loads and the motions together, in each of the `events`.
    bounded: the modes whose parametric motion ends short of a capsize, and at what angle (degrees).
    half_damping: whether the other checks would change with half the viscous damping; None without any.
    given_damping: the notes on damping that is far above the estimate.
    has_borrowed: whether the limits rest on the water's forces at another floating position.
    lacks_hulls: whether a remedy could not be tried, because its hull needs a solve.
    """

    case: Case
    setup: Setup
    hydrostatics: Hydrostatics
    source: str
    coefficients: dict[str, xr.Dataset] = field(default_factory=dict)
    righting_lever: RightingLever | None = None
    stability: StabilityAssessment | None = None
    comparison: Comparison | None = None
    motions: dict[str, Seakeeping] = field(default_factory=dict)
    equations: dict[str, Equation] = field(default_factory=dict)
    parametric: ParametricStability | None = None
    parametric_in_waves: ParametricStability | None = None
    history: xr.Dataset | None = None
    events: dict[str, Event] = field(default_factory=dict)
    motion_checks: list[Check] = field(default_factory=list)
    bounded: dict[str, float] = field(default_factory=dict)
    half_damping: Check | None = None
    given_damping: list[Check] = field(default_factory=list)
    limits: Limits | None = None
    remedies: list[Remedy] = field(default_factory=list)
    has_borrowed: bool = False
    lacks_hulls: bool = False
    supplement: Supplement = field(default_factory=Supplement)
    left_out: dict[str, str] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()

    @property
    def own_coefficients(self) -> xr.Dataset:
        return self.coefficients[self.source]

    @property
    def own_motions(self) -> Seakeeping | None:
        return self.motions.get(self.source)

    def checks(self) -> list[Check]:
        """All that bear on safety."""
        found = hydrostatics_checks(self.hydrostatics)
        if self.stability:
            # With limits, the highest centre of gravity is the one that counts the waves.
            found += [
                c for c in stability_checks(self.stability) if not self.limits or c.code != "highest_center"
            ]
        if self.righting_lever:
            found += righting_lever_checks(self.righting_lever)
        most = self.events[WAVE].most if self.events else "danger"
        if self.own_motions:
            found += motion_checks(self.own_motions, most if self.source == OPEN_WATER else "danger")
        if self.source == SUMP and (in_waves := self.motions.get(OPEN_WATER)):
            shown = ("resonance", "random", "natural_frequencies")
            found += [check for check in motion_checks(in_waves, most) if check.code in shown]
        has_travelling = self.parametric_in_waves is not None
        for result in filter(None, (self.parametric_in_waves, self.parametric)):
            found += capped(parametric_checks(result, self.bounded, has_travelling=has_travelling), most)
        if self.comparison and self.comparison.sump:
            found += sump_size_checks(self.comparison.sump)
        if self.history is not None:
            found += simulation_checks(outcome(self.history))
        return (
            found
            + self.motion_checks
            + self.given_damping
            + ([self.half_damping] if self.half_damping else [])
        )

    def attempt(self, topic: str, work: Callable[[], Result]) -> Result | None:
        try:
            return work()
        except (InputError, ConvergenceError) as error:
            self.left_out[topic] = str(error)
            return None
