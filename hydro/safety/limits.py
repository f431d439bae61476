"""What a pontoon can take, and the smallest changes that cure its failures."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache, partial

import numpy as np

from hydro.case.excitation import TILT, WAVES
from hydro.case.hulls.hull import MAX_COMPARTMENTS, Hull
from hydro.case.loading import Loading, Totals
from hydro.case.motions import Motions
from hydro.case.stability import Wind
from hydro.core.threads import side_by_side
from hydro.dynamics.drift import DriftTable
from hydro.safety.criteria import FLOODING, survives
from hydro.safety.events import SHAKING, WAVE
from hydro.safety.models import Forces
from hydro.safety.policy import LIMIT_STEP, MOST_ENLARGED
from hydro.safety.search import LimitSearch, SearchResult
from hydro.safety.verdict import Assessment, Design
from hydro.statics.assembly import Assembly
from hydro.statics.boundaries import DECK
from hydro.statics.flooding import damages_of
from hydro.statics.situations import WIND

# The bodies at rest, when the one that carries the loads has another hull and loading.
Reassembled = Callable[[Hull, Loading], Assembly]
CENTER, COMPARTMENTS = "center_of_gravity_z", "hull.compartments"
_LEAST_WAVE = 1e-3  # of the hull's size
_LEAST_TILT_DEG, _MOST_TILT_DEG = 1e-4, 20.0


@dataclass(frozen=True)
class Limits:
    """The most that the pontoon can take of each load, while the others stay as the case has them.

    No check is in danger from the case up to a limit, with the design wave counted. A limit of zero, or None
    for the centre of gravity, means that no value is safe. Any other None is not known.

    Attributes
    ----------
    wave_height
        Of regular waves of any period and heading (m, crest to trough).
    payload
        More mass on the deck, above the centre of gravity (kg).
    wind_moment
        Of the steady wind, which also comes in gusts (N·m). If the sea is given by a fetch, it grows with it.
    wind_speed
        The same in m/s, if the case gives the wind by its speed.
    center_of_gravity_z
        The highest (m, hull axes).
    tilt_deg
        In a sump, of shaking that is held at the worst frequency.
    limited_by
        For each, what fails beyond it. It is empty if nothing fails within the search.
    """

    wave_height: float | None
    payload: float | None
    wind_moment: float | None
    wind_speed: float | None
    center_of_gravity_z: float | None
    tilt_deg: float | None
    limited_by: dict[str, str]


@dataclass(frozen=True)
class Remedy:
    """One change, with all else as the case has it. The changed pontoon got the whole assessment.

    Attributes
    ----------
    key
        "center_of_gravity_z", or a key of the case such as "hull.span".
    old
        Its value now.
    new
        The nearest value that cures the failures.
    cures
        Those failures.
    is_complete
        Whether no danger is left.
    """

    key: str
    old: float
    new: float
    cures: tuple[str, ...]
    is_complete: bool


class Variation:
    """A design with one thing changed at a time. Of several bodies, it is the one with the loads.

    forces: the water's forces, rough and exact.
    """

    def __init__(
        self, design: Design, assessment: Assessment, forces: Mapping[bool, Forces], reassembled: Reassembled
    ) -> None:
        self._own, self._assessment, self._forces, self._reassembled = design, assessment, forces, reassembled
        bodies = design.calm.bodies
        self._body, self._loads = design.assembly.bodies[bodies.number], bodies.loads
        self._height = float(self._body.condition.center_of_gravity[2])
        self._wind_moment = self._loads.pushes[WIND].moment if WIND in self._loads.pushes else 0.0
        self._changed = lru_cache(maxsize=1)(self._with_body)
        # A limit counts the design wave, even where the verdict does not.
        self._design = design.with_motions(partial(_with_size, WAVES.key, design.motions.wave_height))
        self._cause = _first_failure(assessment)
        self._cause_besides_waves = _first_failure(assessment, apart_from=WAVE)

    def limits(self) -> Limits:
        # Changes of the loading share their solves, so they keep one order.
        of_loading, of_loads = side_by_side(self._limits_of_loading, self._limits_of_loads)
        results = of_loading | of_loads
        values = {name: result.value for name, result in results.items()}
        wind, speed = self._loads.settings.wind, None
        if wind and wind.speed:
            speed = wind.speed * math.sqrt((values["wind_moment"] or 0.0) / self._wind_moment)
        return Limits(
            wave_height=values.get("wave_height"),
            payload=values["payload"],
            wind_moment=values["wind_moment"],
            wind_speed=speed,
            center_of_gravity_z=values[CENTER],
            tilt_deg=values.get("tilt_deg"),
            limited_by={name: result.cause for name, result in results.items()},
        )

    def remedies(self, highest_center: float | None) -> list[Remedy]:
        """One remedy for each change that cures any failure. The smallest relative change comes first.

        highest_center: the limit, which is the remedy if there is one.
        """
        failures = frozenset(self._assessment.failures)
        hull = self._body.hull
        remedies = []
        results: dict[str, tuple[float, SearchResult]] = {}
        if failures:
            if highest_center is None:
                results[CENTER] = self._height, self._lowered(failures)
            else:
                results[CENTER] = self._height, SearchResult(highest_center, "")
            for key in hull.enlarging_keys:
                # Plates would stay where they are, and a larger hull would swallow them.
                if (now := getattr(hull, key)) > 0 and not self._body.plates:
                    search = LimitSearch(partial(self._enlarged, key), self._assessment, now)
                    results[f"hull.{key}"] = now, search.towards_a_cure(now, MOST_ENLARGED * now, failures)
        for key, (now, result) in results.items():
            if result.value is not None and result.value != now and (cures := failures - result.uncured):
                remedies.append(Remedy(key, now, result.value, tuple(sorted(cures)), not result.uncured))
        remedies.sort(
            key=lambda remedy: abs(remedy.new - remedy.old) / max(abs(remedy.old), 0.01 * self._body.size)
        )
        divided = self._more_compartments(failures)
        if FLOODING in failures:
            return divided + remedies
        return remedies + divided

    def _limits_of_loading(self) -> dict[str, SearchResult]:
        condition = self._body.condition
        capacity = condition.displacement / condition.water.gravity * condition.reserve_buoyancy
        results = {CENTER: self._highest_center()}
        search = LimitSearch(self._with_payload, self._assessment, 0.01 * condition.mass)
        results["payload"] = self._limit(
            search, 0.0, 0.0, capacity, lambda mass: LIMIT_STEP * (condition.mass + mass)
        )
        return results

    def _limits_of_loads(self) -> dict[str, SearchResult]:
        moves = self._design.assembly.inertia is not None
        results = {}
        if moves:
            results["wave_height"] = self._highest_wave()
        most = self._body.condition.weight * self._body.size / 4
        search = LimitSearch(self._in_wind, self._assessment, 0.002 * most)
        results["wind_moment"] = self._limit(
            search, self._wind_moment, 0.0, most, partial(_growing, 0.04 * most)
        )
        if SHAKING in self._design.events and moves:
            results["tilt_deg"] = self._highest_tilt()
        return results

    def _limit(
        self, search: LimitSearch, now: float, least: float, most: float, step: Callable[[float], float]
    ) -> SearchResult:
        """Search outwards from the case. If that fails, search from the `least` value up to the case's."""
        if not self._cause:
            return search.outwards(now, max(now, search.rounded(most)), step)
        if now <= least:
            return SearchResult(0.0, self._cause)
        if cause := search.failure_at(least):
            return SearchResult(0.0, cause)
        result = search.outwards(least, now, lambda value: now / 2)
        return SearchResult(0.0 if result.value == least else result.value, result.cause or self._cause)

    def _highest_center(self) -> SearchResult:
        if self._cause:
            return self._lowered(frozenset())
        bodies = self._design.calm.bodies
        stiffness = bodies.rest.places["stiffness"][0, bodies.number]
        weakest = float(np.linalg.eigvalsh((stiffness + stiffness.T) / 2)[0])
        height = max(weakest / self._body.condition.weight, 0.0)  # the metacentric one
        search = LimitSearch(self._raised, self._assessment, 0.05 * self._body.size)
        step = max(LIMIT_STEP * height, 1e-3 * self._body.size)
        end = max(search.rounded(self._height + max(height, step)), self._height)
        return search.outwards(self._height, end, lambda value: step)

    def _lowered(self, may_remain: frozenset[str]) -> SearchResult:
        keel = min(float(self._body.condition.hull.points[:, 2].min()), self._height)
        search = LimitSearch(self._raised, self._assessment, 0.05 * self._body.size)
        return search.towards_a_cure(self._height, keel, may_remain)

    def _highest_wave(self) -> SearchResult:
        if self._cause_besides_waves:
            return SearchResult(0.0, self._cause_besides_waves)
        least = _LEAST_WAVE * self._body.size
        now = self._design.motions.wave_height
        search = LimitSearch(partial(self._sized, WAVES.key, WAVE), self._assessment, 10 * least)
        return self._limit(search, now, least, self._body.size, partial(_growing, 20 * least))

    def _highest_tilt(self) -> SearchResult:
        """The limit of the shaking, with no other event judged."""
        search = LimitSearch(partial(self._sized, TILT.key, SHAKING), self._assessment, 0.01)
        if cause := search.failure_at(_LEAST_TILT_DEG):
            return SearchResult(0.0, cause)
        result = search.outwards(
            _LEAST_TILT_DEG, _MOST_TILT_DEG, partial(_growing, self._design.motions.tilt_deg)
        )
        return replace(result, value=0.0) if result.value == _LEAST_TILT_DEG else result

    def _more_compartments(self, failures: frozenset[str]) -> list[Remedy]:
        """Even a case that need not survive flooding gets this remedy. Only the steel changes the rest."""
        calm, hull, number = self._own.calm, self._body.hull, self._own.calm.bodies.number
        now = getattr(hull, "compartments", MAX_COMPARTMENTS + 1)
        for flooding in calm.lost_by_flooding:
            if flooding.body != self._body.name and flooding.outcome != "sinks":
                return []
        for count in range(now, MAX_COMPARTMENTS + 1):
            is_heavier = count > now and bool(self._body.loading and self._body.loading.follows_hull)
            if is_heavier:
                calm = self._changed(key="compartments", size=count).calm
            divided = hull.model_copy(update={"compartments": count})
            damages = damages_of(divided, calm.bodies.conditions[number].hull)
            if not all(survives(calm.flooded(number, damage)[0], calm.limits) for damage in damages):
                continue
            if count == now:
                return []
            is_complete = failures <= {FLOODING}
            if is_complete and is_heavier:
                search = LimitSearch(partial(self._enlarged, "compartments"), self._assessment, 1.0)
                is_complete = not search.failure_at(count)
            return [Remedy(COMPARTMENTS, now, count, (FLOODING,), is_complete)]
        return []

    def _sized(self, key: str, event: str, size: float, is_exact: bool) -> Design:
        """No other event changes with that size."""
        return replace(self._design.with_motions(partial(_with_size, key, size)), only_event=event)

    def _in_wind(self, moment: float, is_exact: bool) -> Design:
        """A wind that is given by its speed keeps its force in proportion, since a mooring feels that too."""
        design, settings = self._design, self._loads.settings
        wind = settings.wind or Wind(moment=0)
        faster = math.sqrt(moment / self._wind_moment) if self._wind_moment else 1.0
        if wind.speed:
            wind = wind.model_copy(update={"speed": faster * wind.speed})
        else:
            wind = Wind(moment=moment, gust_factor=wind.gust_factor)
        if (sea := design.motions.sea) and sea.wind_speed:
            sea = sea.model_copy(update={"wind_speed": faster * sea.wind_speed}) if faster else None
            design = design.with_motions(lambda motions: motions.model_copy(update={"sea": sea}))
        return design.with_stability(settings.model_copy(update={"wind": wind}))

    def _with_payload(self, mass: float, is_exact: bool) -> Design:
        return replace(self._changed(payload=mass), forces=self._forces[is_exact])

    def _raised(self, height: float, is_exact: bool) -> Design:
        return replace(self._changed(rise=height - self._height), forces=self._forces[is_exact])

    def _enlarged(self, key: str, size: float, is_exact: bool) -> Design:
        return replace(self._changed(key=key, size=size), forces=self._forces[is_exact])

    def _with_body(self, rise: float = 0.0, payload: float = 0.0, key: str = "", size: float = 0.0) -> Design:
        body, design = self._body, self._design
        assert body.loading is not None
        deck = float(design.calm.boundary(DECK, design.calm.bodies.number).points[:, 2].max())
        hull = body.hull.model_copy(update={key: size}) if key else body.hull
        assembly = self._reassembled(hull, Reloaded.of(body.loading, rise=rise, payload=payload, deck=deck))
        drift = design.mean_drift
        if key and drift:
            own = assembly.bodies[design.calm.bodies.number]
            growth = np.ptp(own.vertices[:, :2], axis=0) / np.ptp(body.vertices[:, :2], axis=0)
            drift = partial(_larger, drift, max(float(growth.max()), 1.0))
        return Design.of(
            assembly, self._loads.settings, design.motions, design.forces, design.calm.resolution, drift
        )


def _first_failure(assessment: Assessment, apart_from: str = "") -> str:
    """The first criterion that fails, or else the first loss in an event apart from the one of that name."""
    for criterion in assessment.criteria:
        if not criterion.passed:
            return criterion.name
    for utilisation in assessment.utilisations:
        if utilisation.is_loss and utilisation.event.most != "note" and utilisation.event.name != apart_from:
            return utilisation.kind
    return ""


def _larger(drift: Callable[[], DriftTable], factor: float) -> DriftTable:
    """A larger hull reflects more of the waves, as far as it is wider or longer."""
    table = drift()
    return replace(table, mean=factor * table.mean)


def _growing(least: float, value: float) -> float:
    """The step of a load that only adds to the heel or to the motion."""
    return max(1.5 * value, least)


def _with_size(key: str, size: float, motions: Motions) -> Motions:
    return motions.model_copy(update={key: size})


class Reloaded(Loading):
    """A loading with more payload, or with its weights higher or lower.

    All weights raised by `rise` (m), with a `payload` (kg) above their centre at z = `deck` (m).
    """

    rise: float = 0.0
    payload: float = 0.0
    deck: float = 0.0

    @classmethod
    def of(cls, loading: Loading, **changes: float) -> "Reloaded":
        return cls(**{key: getattr(loading, key) for key in loading.model_fields_set}, **changes)

    def totals(self) -> Totals:
        before = super().totals()
        up = np.array([0.0, 0.0, 1.0])
        mass = before.mass + self.payload
        arm = self.deck - before.center_of_gravity[2] - self.rise
        center = before.center_of_gravity + (self.rise + arm * self.payload / mass) * up
        added = before.mass * self.payload / mass * arm**2 * np.diag(1 - up)
        return Totals(mass, center, None if before.inertia is None else before.inertia + added)
