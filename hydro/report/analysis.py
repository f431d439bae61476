"""The results of every analysis of one case, with the reason for any that could not be made."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypeVar

import xarray as xr

from hydro.case.case import Case
from hydro.coefficients.setup import Setup
from hydro.core.errors import ConvergenceError, InputError
from hydro.dynamics.frequency.seakeeping import Seakeeping
from hydro.dynamics.parametric.stability import ParametricStability
from hydro.papers.comparison.compare import Comparison
from hydro.safety.assessment import StabilityAssessment
from hydro.statics.hydrostatics import Hydrostatics
from hydro.statics.righting import RightingLever

Result = TypeVar("Result")

PAPERS, OPEN_WATER, SUMP = "Papers", "Open water", "Sump"


@dataclass(eq=False)
class Analysis:
    """What is None has its reason in `left_out`, by topic.

    coefficients, motions: by source (`PAPERS`, `OPEN_WATER`, `SUMP`); the last is the case's own.
    history: of the simulation, which is made only if the case has that table.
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
    parametric: ParametricStability | None = None
    history: xr.Dataset | None = None
    left_out: dict[str, str] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()

    @property
    def own_coefficients(self) -> xr.Dataset:
        return self.coefficients[self.source]

    @property
    def own_motions(self) -> Seakeeping | None:
        return self.motions.get(self.source)

    def attempt(self, topic: str, work: Callable[[], Result]) -> Result | None:
        try:
            return work()
        except (InputError, ConvergenceError) as error:
            self.left_out[topic] = str(error)
            return None
