"""The results of every analysis of one case, with the reason for any that could not be made."""

from dataclasses import dataclass, field

import xarray as xr

from hydro.case.case import Case
from hydro.checks.check import Check
from hydro.checks.review import Review
from hydro.coefficients.setup import Setup
from hydro.dynamics.design_waves import BodyMotions, MeanLoad
from hydro.dynamics.equation import Equation
from hydro.dynamics.frequency.seakeeping import Seakeeping
from hydro.dynamics.frequency.slow_drift import SlowDrift
from hydro.dynamics.parametric.stability import ParametricStability
from hydro.papers.comparison.compare import Comparison
from hydro.safety.assessment import StabilityAssessment
from hydro.safety.levels import Level
from hydro.safety.limits import Limits, Remedy
from hydro.statics.hydrostatics import Hydrostatics
from hydro.statics.righting import RightingLever


@dataclass(eq=False)
class Supplement:
    """What a run adds beside its verdict. What is None has its reason in `omitted`, by topic.

    pressure: on the hull in the worst wave.
    cross_check: Capytaine's points, for the open-water coefficients `checked`.
    """

    drift: xr.Dataset | None = None
    mean_loads: list[MeanLoad] = field(default_factory=list)
    slow_drift: SlowDrift | None = None
    pressure: xr.Dataset | None = None
    cross_check: xr.Dataset | None = None
    checked: xr.Dataset | None = None
    omitted: dict[str, str] = field(default_factory=dict)


@dataclass(eq=False)
class JudgedCondition:
    """One loading condition of a run. Without a `review` it was not judged in motion.

    is_complete: whether no check of it was left out. level: of all its checks, at rest and in motion.
    """

    name: str
    review: Review | None = None
    checks: list[Check] = field(default_factory=list)
    is_complete: bool = True
    level: Level = "caution"


@dataclass(eq=False, kw_only=True)
class Judged:
    """What every run has. What is None has its reason in `left_out`, by topic.

    history: of the simulation, which is made only if the case has that table.
    checks, level: all that bear on safety, and what they come to together with those of the accuracy.
    conditions: the case as given and its loading conditions; empty if it has none. All else is as given.
    has_borrowed: whether the limits rest on the water's forces at another floating position.
    lacks_hulls: whether a remedy could not be tried, because its hull needs a solve.
    """

    case: Case
    setup: Setup
    history: xr.Dataset | None = None
    review: Review | None = None
    checks: list[Check] = field(default_factory=list)
    level: Level = "caution"
    conditions: list[JudgedCondition] = field(default_factory=list)
    limits: Limits | None = None
    remedies: list[Remedy] = field(default_factory=list)
    has_borrowed: bool = False
    lacks_hulls: bool = False
    supplement: Supplement = field(default_factory=Supplement)
    left_out: dict[str, str] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()


@dataclass(eq=False, kw_only=True)
class BodiesAnalysis(Judged):
    """The analysis of a held or flexible hull, or of several bodies. The hydrostatics are by body name.

    interaction: the `interaction_factor` of a farm that has dampers.
    """

    hydrostatics: dict[str, Hydrostatics]
    own_coefficients: xr.Dataset
    motions: BodyMotions | None = None
    interaction: xr.Dataset | None = None


@dataclass(eq=False, kw_only=True)
class Analysis(Judged):
    """The analysis of one rigid hull that floats.

    coefficients, motions: by source (`PAPERS`, `OPEN_WATER`, `SUMP`); the last is the case's own.
    equations: of those motions, but for the papers'. They cover all that was solved.
    parametric: in the case's own domain. In a sump, `parametric_in_waves` is that in travelling waves.
    """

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

    @property
    def own_coefficients(self) -> xr.Dataset:
        return self.coefficients[self.source]

    @property
    def own_motions(self) -> Seakeeping | None:
        return self.motions.get(self.source)
