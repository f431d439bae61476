"""The two ways in which an event moves the water, and all that a verdict does differently for them."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import ClassVar

import numpy as np
from scipy.interpolate import CubicSpline

from hydro.case.excitation import TILT, WAVES, Excitation
from hydro.case.simulation import Simulation
from hydro.core.arrays import Floats
from hydro.dynamics.drift import DriftTable
from hydro.dynamics.sloshing import ground_motion
from hydro.dynamics.time_domain.cummins import Cummins, Drive
from hydro.dynamics.time_domain.drift import drift_force, drift_of_short_waves
from hydro.dynamics.time_domain.forcing import drifting, sampled
from hydro.dynamics.time_domain.waves import harmonics
from hydro.safety.levels import Level
from hydro.safety.models import Model, Models
from hydro.safety.policy import LINEAR_UP_TO
from hydro.statics.assembly import Assembly

_DRIFT_STEP = 1.5  # rad of the fastest difference of two frequencies, which has hardly any force

# It gives the equation of the bodies without loads, and its step in time (s).
Unloaded = Callable[[], tuple[Cummins, float]]


class WaterMotion(ABC):
    """linear_up_to: the utilisation below which linear theory may judge an event without any simulation.
    is_searched_linearly: whether a search that only follows its leads finds the linear motion too.
    counts_storms: whether a random sea is also judged by whole storms, besides its groups.
    counts_bands: whether a band of high dynamic factors is a caution by itself.
    """

    excitation: ClassVar[Excitation]
    linear_up_to: ClassVar[float]
    is_searched_linearly: ClassVar[bool]
    counts_storms: ClassVar[bool]
    counts_bands: ClassVar[bool]

    @abstractmethod
    def model(self, models: Models) -> Model | None:
        """The equation that simulates it; None if that cannot be had."""

    @abstractmethod
    def is_linear_motion_known(self, assembly: Assembly) -> bool:
        """Whether its model gives the motion of each of these bodies against the water."""

    @abstractmethod
    def gravest_level(self, of_design_wave: Level, *, is_assumed: bool) -> Level:
        """The gravest level of a resonance, from that which the design wave can give."""

    @abstractmethod
    def fastest(self, model: Model, period: float, *, has_end: bool) -> float:
        """The highest frequency (rad/s) besides that of its `period`, which the steps in time must follow."""

    @abstractmethod
    def drive(
        self,
        model: Model,
        table: Simulation,
        heading_deg: float,
        drift: DriftTable | None,
        unloaded: Unloaded,
    ) -> Drive:
        """What the water does to the bodies in that simulation."""

    def for_a_storm(self, drive: Drive, times: Floats) -> Drive:
        """The same drive in the form that is quickest for a whole random storm."""
        return drive


class TravellingWaves(WaterMotion):
    """Waves that pass the hull. In a sump too they act on the bodies as they do in open water."""

    excitation = WAVES
    linear_up_to = 0.0
    is_searched_linearly = False
    counts_storms = True
    counts_bands = True

    def model(self, models: Models) -> Model:
        return models.open_water

    def is_linear_motion_known(self, assembly: Assembly) -> bool:
        return True

    def gravest_level(self, of_design_wave: Level, *, is_assumed: bool) -> Level:
        return of_design_wave

    def fastest(self, model: Model, period: float, *, has_end: bool) -> float:
        """Regular waves have no end. A random sea has one, and it has shorter waves too."""
        return 3 * math.pi / period if has_end else 0.0

    def drive(
        self,
        model: Model,
        table: Simulation,
        heading_deg: float,
        drift: DriftTable | None,
        unloaded: Unloaded,
    ) -> Drive:
        equation = model.equation
        heading = math.radians(heading_deg)
        waves = harmonics(equation, table)
        drive = model.forcing.waves(waves, heading_deg)
        if drift is None:
            return drive
        steady = drift_of_short_waves(drift, equation, heading, table)
        force = drift_force(drift, equation, waves, heading, steady)
        if not table.group:
            return drifting(drive, force)
        # A spline is quicker than the sums, which each leg would ask for again.
        assert table.ramp is not None
        step = _DRIFT_STEP / (np.ptp(waves.omega) + 1 / table.ramp)
        times = np.arange(0, table.duration + 2 * table.ramp, step)
        return drifting(drive, CubicSpline(times, force(times)))

    def for_a_storm(self, drive: Drive, times: Floats) -> Drive:
        return sampled(drive, times)


class Sloshing(WaterMotion):
    """The water of a sump that is shaken, or that a rock falls into."""

    excitation = TILT
    linear_up_to = LINEAR_UP_TO
    is_searched_linearly = True
    counts_storms = False
    counts_bands = False

    def model(self, models: Models) -> Model | None:
        return models.sump

    def is_linear_motion_known(self, assembly: Assembly) -> bool:
        return assembly.is_one_hull

    def gravest_level(self, of_design_wave: Level, *, is_assumed: bool) -> Level:
        """Shaking that is only assumed gives a note."""
        return "note" if is_assumed else "danger"

    def fastest(self, model: Model, period: float, *, has_end: bool) -> float:
        """Any sloshing mode of the coefficients may ring."""
        return float(model.equation.omega[-1])

    def drive(
        self,
        model: Model,
        table: Simulation,
        heading_deg: float,
        drift: DriftTable | None,
        unloaded: Unloaded,
    ) -> Drive:
        equation = model.equation
        tilt: Callable[[Floats], Floats] = harmonics(equation, table)
        if table.ground:
            ground = ground_motion(equation.settings.ground, equation.gravity)

            def tilt(times: Floats) -> Floats:
                return table.scale * ground(times - table.ground_time)

        cummins, step = unloaded()
        assert table.ramp is not None
        times = np.arange(0, table.duration + table.ramp, step)
        return model.forcing.shaking(cummins, tilt, heading_deg, times)


TRAVELLING_WAVES, SLOSHING = TravellingWaves(), Sloshing()


def water_motion(excitation: Excitation) -> WaterMotion:
    return TRAVELLING_WAVES if excitation.travels else SLOSHING
