"""Every check of one pontoon that can end in danger, in parts that can be made alone."""

import math
from collections.abc import Callable, Collection
from functools import cached_property, partial

from hydro.case.domain import Domain
from hydro.case.excitation import WAVES
from hydro.case.motions import Motions
from hydro.case.stability import Stability
from hydro.core.errors import ConvergenceError, InputError, quietly
from hydro.dynamics.parametric.stability import ParametricStability, parametric_thresholds
from hydro.dynamics.parametric.thresholds import Threshold
from hydro.dynamics.time_domain.capsize import Attempt
from hydro.safety.check import Check, capped
from hydro.safety.criteria import Criteria, Part
from hydro.safety.events import SEA, WAVE, Event, Exposures, Forces, Seaway, events_of
from hydro.safety.motions import parametric_checks, sea_parametric_checks
from hydro.safety.simulated import NEAR_THRESHOLD, SimulatedChecks
from hydro.safety.weather import Weather
from hydro.statics.body import FloatingBody

Checks = Callable[[], list[Check]]
STILL_WATER, SIMULATED, NOT_MADE = "still water", "simulated", "not made"

_LINEAR_UP_TO = 0.25  # of its allowed swing: linear theory decides for a motion that uses less


class Review:
    """A floating body under the loads and limits of a [stability] and the events of a [motions].

    not_made: the reason for each check that could not be made, by its event.
    may_omit: if given, a check that cannot be made in any other event counts as a danger.
    same_motions: a review that differs only in its loads. same_statics: one that differs only in its motions.
    """

    def __init__(
        self,
        body: FloatingBody,
        domain: Domain,
        limits: Stability,
        settings: Motions,
        forces: Forces,
        may_omit: Collection[str] | None = None,
        *,
        same_motions: "Review | None" = None,
        same_statics: "Review | None" = None,
    ) -> None:
        self.body, self.domain, self.limits, self.settings = body, domain, limits, settings
        self.criteria, self.events = Criteria(body, limits), events_of(settings, domain)
        self.exposures: Exposures = (
            same_motions.exposures if same_motions else Exposures(body, domain, settings, forces)
        )
        self.not_made: dict[str, str] = {}
        self._may_omit = may_omit
        self._motions_from, self._statics_from = same_motions, same_statics

    @cached_property
    def weather(self) -> Weather:
        if self._statics_from is not None:
            return self._statics_from.weather
        return Weather(self.body, self.domain, self.criteria)

    def parts(self) -> dict[str, Checks]:
        """Of the events that count, the cheapest first. The names of those in still water say so."""
        found: dict[str, Checks] = {
            f"{STILL_WATER} {index}": partial(self._criteria, part)
            for index, part in enumerate(self.criteria.parts())
        }
        found[f"{STILL_WATER} gust"] = lambda: self.weather.gust_checks()
        counted = [
            name
            for name, event in self.events.items()
            if event.most == "danger" and self.body.inertia is not None
        ]
        found |= {name: partial(self._linear, name) for name in counted}
        found |= {f"parametric {name}": partial(self._parametric, name) for name in counted}
        return found | {f"{SIMULATED} {name}": partial(self.simulated, name) for name in counted}

    def motion_checks(self, *, simulates: bool) -> list[Check]:
        """What the checks of one dataset's motions and thresholds cannot say.

        Shaking that is only assumed shows only where it would be a danger. Nothing is simulated once the
        pontoon is known to be in danger.
        """
        found = self.weather.gust_checks()
        for name, event in self.events.items() if self.body.inertia is not None else ():
            checks = self._linear(name) + self._made(name, partial(self._deck, event))
            checks = capped(checks + (self._parametric(name) if name == SEA else []), event.most)
            found += [check for check in checks if event.most != "note" or check.is_capped]
        for name, event in self.events.items() if simulates and self.body.inertia is not None else ():
            if event.most != "note" and all(check.level != "danger" for check in found):
                found += capped(self.simulated(name), event.most)
        return found

    def simulated(self, name: str, only: Attempt | None = None) -> list[Check]:
        def checks() -> list[Check]:
            event, seaway = self.events[name], self.exposures.seaway(name)
            if seaway is None or (only is None and self._is_linear(event)):
                return []
            return [self._simulations(seaway, event).check(only)]

        with quietly():  # of the fit and the spectrum, which the linear checks have told of
            return self._made(name, checks)

    @cached_property
    def thresholds(self) -> ParametricStability:
        """In travelling waves."""
        if self._motions_from is not None:
            return self._motions_from.thresholds
        seaway = self.exposures.open_water
        return parametric_thresholds(
            seaway.coefficients, seaway.equation, self.body, self.domain.without_walls()
        )

    @cached_property
    def bounded(self) -> dict[str, float]:
        """The modes that grow in the design wave but stay short of the lever's peak, with their angle (°).

        Linear theory gives only the onset. The simulation knows nothing of openings, or of waves that the
        coefficients do not reach.
        """
        found: dict[str, float] = {}
        for name, mode in () if len(self.body.hull.openings) else self.thresholds.modes.items():
            waves = [
                wave
                for wave in (mode.critical, *mode.principal_by_heading)
                if wave.height < min(self.settings.wave_height, wave.steepest)
            ]
            if waves and mode.damping_ratio > 0 and not any(wave.estimated for wave in waves):
                with quietly():
                    tests = self._simulations(self.exposures.open_water, self.events[WAVE])
                    worst = tests.parametric([wave.heading_deg or 0.0 for wave in waves])
                found |= {} if worst.capsized or worst.nearness >= 1 else {name: worst.inclination_deg}
        return found

    def _simulations(self, seaway: Seaway, event: Event) -> SimulatedChecks:
        return SimulatedChecks(self.body, self.weather, self.exposures, seaway, event, self._near(event))

    def _criteria(self, part: Part) -> list[Check]:
        failed = (each for each in part(self.body.condition) if not each.passed)
        return [Check("criterion", "danger", each.value, each.limit, each) for each in failed]

    def _made(self, name: str, checks: Checks) -> list[Check]:
        try:
            return checks()
        except (InputError, ConvergenceError) as error:
            self.not_made.setdefault(name, str(error))
            return [] if self._may_omit is None or name in self._may_omit else [Check(NOT_MADE, "danger")]

    def _linear(self, name: str) -> list[Check]:
        def checks() -> list[Check]:
            weather, given = self.weather, (self.events[name], self.exposures.of(name))
            return [
                weather.angle_check(*given),
                *weather.opening_checks(*given),
                *weather.clearance_checks(*given),
            ]

        return self._made(name, checks)

    def _deck(self, event: Event) -> list[Check]:
        return [self.weather.deck_check(event, self.exposures.of(event.name))]

    def _parametric(self, name: str) -> list[Check]:
        def checks() -> list[Check]:
            if name == SEA and self.exposures.spectrum.excitation is WAVES:
                return sea_parametric_checks(self.thresholds, self.exposures.spectrum)
            if name != WAVE:
                return []
            found, sump = parametric_checks(self.thresholds, self.bounded), self.exposures.sump
            if sump is not None and all(check.level != "danger" for check in found):
                sloshing = parametric_thresholds(sump.coefficients, sump.equation, self.body, self.domain)
                found += parametric_checks(sloshing, self.bounded, has_travelling=True)
            return found

        return self._made(name, checks)

    def _is_linear(self, event: Event) -> bool:
        """A sudden load makes a tied hull swing, and a slack line snatches. Only time shows that."""
        condition = self.body.condition
        if condition.grip is not None and (
            self.body.site.ties or any(load.pushes for load in self.criteria.loads)
        ):
            return False
        used = self.weather.angle_check(event, self.exposures.of(event.name)).value or 0.0
        return used < _LINEAR_UP_TO and not self._near(event)

    def _near(self, event: Event) -> dict[str, list[Threshold]]:
        """For roll and pitch, the principal zone's worst waves, if the event comes near their threshold."""
        if event.name == WAVE:
            names = list(self.thresholds.modes)
        else:
            checks = self._parametric(event.name)
            names = [check.mode for check in checks if NEAR_THRESHOLD * (check.value or 0.0) > 1]
        found: dict[str, list[Threshold]] = {}
        for name in names:
            waves = self.thresholds.modes[name].principal_by_heading
            for wave in waves:
                design = min(self.settings.wave_height, wave.steepest) if event.name == WAVE else math.inf
                lowest = min(each.height for each in waves)
                if wave.height < min(NEAR_THRESHOLD * design, 1.001 * lowest + 1e-9):
                    found.setdefault(name, []).append(wave)
        return found
