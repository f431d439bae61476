"""What a pontoon can take, and the smallest changes that cure its failures."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cache, partial

import numpy as np

from hydro.case.excitation import TILT, WAVES
from hydro.case.hulls.hull import MAX_COMPARTMENTS
from hydro.case.motions import Motions
from hydro.case.stability import Stability, Wind
from hydro.safety.criteria import FLOODING, survives
from hydro.safety.events import SHAKING, Forces
from hydro.safety.review import STILL_WATER, Review
from hydro.safety.search import Found, Search, Variants, subject
from hydro.statics.body import FloatingBody, float_hull
from hydro.statics.flooding import damages_of, floodings
from hydro.statics.reloading import Reloaded

CENTER, COMPARTMENTS = "center_of_gravity_z", "hull.compartments"
_MOST_ENLARGED = 2.0  # times the span or the length
_LEAST_WAVE = 1e-3  # of the hull's size
_ROUGH_FACET_DEG = 5.0
_LEAST_TILT_DEG, _MOST_TILT_DEG = 1e-4, 20.0


@dataclass(frozen=True)
class Limits:
    """The most that the pontoon can take of each load, while the others stay as the case has them.

    No check is in danger at a limit, with the design wave counted. A limit of zero, or None for the centre of
    gravity, means that no value is safe. Any other None is not known.

    Attributes
    ----------
    wave_height
        Of regular waves of any period and heading (m, crest to trough).
    payload
        More mass on the deck, above the centre of gravity (kg).
    wind_moment
        Of the steady wind, which also comes in gusts (N·m).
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
    """One change, with all else as the case has it. The changed pontoon was checked again.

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
    """The pontoon of a review, with one thing changed at a time.

    forces: the water's forces, for a rough review and for an exact one.
    """

    def __init__(self, review: Review, forces: Mapping[bool, Forces]) -> None:
        body, self._review, self._forces = review.body, review, forces
        self._size, self._height = body.condition.hull.size, float(body.condition.center_of_gravity[2])
        # A limit counts the design wave, even where the verdict does not.
        self._settings = review.settings.model_copy(update={WAVES.key: review.settings.wave_height})
        winds = (load for load in review.criteria.loads if load.name == "wind")
        self._wind_moment = next((load.pushes[0].moment for load in winds), 0.0)
        self._body, self._unchanged = cache(self._floated), cache(self._varied)

    def limits(self, *, is_safe: bool) -> Limits:
        """is_safe: whether the pontoon as it is passes every check, with the design wave counted."""
        review, condition = self._review, self._review.body.condition
        moment = self._wind_moment
        capacity = condition.displacement / condition.water.gravity * condition.reserve_buoyancy
        found = {CENTER: self._highest_center(is_safe=is_safe)}

        def search(variants: Variants, now: float, least: float, most: float, scale: float) -> Found:
            if is_safe and now < most:
                return Search(variants, most, now, scale, is_safe_at_end=True).run()
            result = Search(variants, now, least, scale).run()
            return replace(result, value=result.value or 0.0)

        found["payload"] = search(self._with_payload, 0.0, 0.0, capacity, 0.01 * condition.mass)
        least = _LEAST_WAVE * self._size
        if review.body.inertia is not None:
            found["wave_height"] = search(
                self._in_waves, self._settings.wave_height, least, self._size, 10 * least
            )
        most = condition.weight * self._size / 4
        found["wind_moment"] = search(self._in_wind, moment, 0.0, most, 0.002 * most)
        if SHAKING in review.events and review.body.inertia is not None:
            found["tilt_deg"] = self._highest_tilt()
        values = {name: each.value for name, each in found.items()}
        speed = review.limits.wind and review.limits.wind.speed
        return Limits(
            wave_height=values.get("wave_height"),
            payload=values["payload"],
            wind_moment=values["wind_moment"],
            wind_speed=speed * math.sqrt((values["wind_moment"] or 0.0) / moment)
            if speed and moment
            else None,
            center_of_gravity_z=values[CENTER],
            tilt_deg=values.get("tilt_deg"),
            limited_by={name: each.cause for name, each in found.items()},
        )

    def remedies(self, failures: frozenset[str], highest_center: float | None) -> list[Remedy]:
        """For each change that cures any of the `failures`; the smallest relative change comes first.

        highest_center: the limit, which is the remedy if there is one.
        """
        hull, found = self._review.body.hull, []
        searches: dict[str, tuple[float, Callable[[], Found]]] = {}
        if highest_center is not None:
            searches[CENTER] = self._height, lambda: Found(highest_center, "")
        else:
            searches[CENTER] = self._height, partial(self._highest_center, is_safe=False, may_remain=failures)
        for key in hull.enlarging_keys:
            if (now := getattr(hull, key)) > 0:
                search = Search(
                    partial(self._enlarged, key), now, _MOST_ENLARGED * now, now, may_remain=failures
                )
                searches[f"hull.{key}"] = now, search.run
        for key, (now, run) in searches.items() if failures else ():
            result = run()
            if result.value not in (None, now) and (cures := failures - result.uncured):
                found.append(Remedy(key, now, result.value or 0.0, tuple(sorted(cures)), not result.uncured))
        found.sort(key=lambda each: abs(each.new - each.old) / max(abs(each.old), 0.01 * self._size))
        divided = self._more_compartments(failures)
        return divided + found if FLOODING in failures else found + divided

    def _more_compartments(self, failures: frozenset[str]) -> list[Remedy]:
        """Also where the case does not ask to survive flooding."""
        review, hull = self._review, self._review.body.hull
        now = getattr(hull, "compartments", MAX_COMPARTMENTS + 1)
        for count in range(now, MAX_COMPARTMENTS + 1):
            damages = damages_of(hull.model_copy(update={"compartments": count}), review.body.condition.hull)
            results = floodings(review.body.condition, damages, review.criteria.deck)
            if all(survives(each, review.limits) for each in results):
                return (
                    []
                    if count == now
                    else [Remedy(COMPARTMENTS, now, count, (FLOODING,), failures <= {FLOODING})]
                )
        return []

    def _highest_center(self, *, is_safe: bool, may_remain: frozenset[str] = frozenset()) -> Found:
        condition, scale = self._review.body.condition, 0.05 * self._size
        if is_safe:
            metacentre = self._height + max(condition.afloat(np.eye(3)).least_metacentric_height, 0)
            return Search(self._raised, metacentre, self._height, scale, is_safe_at_end=True).run()
        keel = min(float(condition.hull.points[:, 2].min()), self._height)
        return Search(self._raised, self._height, keel, scale, may_remain=may_remain).run()

    def _highest_tilt(self) -> Found:
        """Against the checks of the shaking alone."""

        def variants(tilt: float, is_exact: bool) -> Review:
            review = self._varied(is_exact, settings=self._settings.model_copy(update={TILT.key: tilt}))
            review.events = {SHAKING: review.events[SHAKING]}
            return review

        calm = variants(_LEAST_TILT_DEG, False)
        still = (part() for name, part in calm.parts().items() if name.startswith(STILL_WATER))
        if failed := next((check for checks in still for check in checks), None):
            return Found(0.0, subject(failed))
        result = Search(variants, _MOST_TILT_DEG, _LEAST_TILT_DEG, 0.01, is_safe_at_end=True).run()
        return replace(result, value=0.0) if result.value in (None, _LEAST_TILT_DEG) else result

    def _in_waves(self, height: float, is_exact: bool) -> Review:
        return self._varied(is_exact, settings=self._settings.model_copy(update={WAVES.key: height}))

    def _in_wind(self, moment: float, is_exact: bool) -> Review:
        """A wind that is given by its speed keeps its force in proportion, since a mooring feels that too."""
        limits = self._review.limits
        wind = limits.wind or Wind(moment=0)
        if wind.speed:
            wind = wind.model_copy(update={"speed": wind.speed * math.sqrt(moment / self._wind_moment)})
        else:
            wind = Wind(moment=moment, gust_factor=wind.gust_factor)
        return self._varied(is_exact, limits=limits.model_copy(update={"wind": wind}))

    def _with_payload(self, mass: float, is_exact: bool) -> Review:
        return self._varied(is_exact, body=self._body(is_exact, payload=mass))

    def _raised(self, height: float, is_exact: bool) -> Review:
        return self._varied(is_exact, body=self._body(is_exact, rise=height - self._height))

    def _enlarged(self, key: str, size: float, is_exact: bool) -> Review:
        return self._varied(is_exact, body=self._body(is_exact, key=key, size=size))

    def _floated(
        self, is_exact: bool, rise: float = 0.0, payload: float = 0.0, key: str = "", size: float = 0.0
    ) -> FloatingBody:
        body = self._review.body
        assert body.loading is not None
        deck = float(self._review.criteria.deck[:, 2].max())
        hull = body.hull.model_copy(update={key: size}) if key else body.hull
        loading = Reloaded.of(body.loading, rise=rise, payload=payload, deck=deck)
        return replace(
            float_hull(hull, loading, body.site, None if is_exact else _ROUGH_FACET_DEG),
            reference_point=body.reference_point,
        )

    def _varied(
        self,
        is_exact: bool,
        body: FloatingBody | None = None,
        limits: Stability | None = None,
        settings: Motions | None = None,
    ) -> Review:
        base = self._review
        return Review(
            body or base.body,
            (body or base.body).domain,
            limits or base.limits,
            settings or self._settings,
            self._forces[is_exact],
            base.not_made,
            same_motions=self._unchanged(is_exact) if limits else None,
            same_statics=None if body or limits else base,
        )
