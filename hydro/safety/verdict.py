"""The one assessment of a design: every situation against every boundary, in still water and in each event.

`assess` is a pure function of its design. Half the damping, the limits and the remedies call it on a design
that has one thing changed.
"""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from hydro.case.motions import Motions
from hydro.case.stability import Stability
from hydro.core.errors import ConvergenceError, InputError, quietly
from hydro.core.modes import FEW_BODIES
from hydro.core.threads import serial_blas, thread_pool
from hydro.dynamics.drift import DriftTable
from hydro.dynamics.exposure import Exposure
from hydro.safety.attempts import adrift
from hydro.safety.calm_water import CalmWater, Suspects
from hydro.safety.criteria import Criterion
from hydro.safety.drift import drift_for_attempts, drift_utilisations, feels_drift
from hydro.safety.events import Event, RandomSea, events_of
from hydro.safety.linear import linear_utilisations
from hydro.safety.models import Forces, Model, Models
from hydro.safety.policy import RESOLUTION, Resolution
from hydro.safety.simulated import Search
from hydro.safety.utilisation import Attempt, Utilisation
from hydro.statics.assembly import Assembly, naming
from hydro.statics.boundaries import DECK
from hydro.statics.steady import LoadedBodies

_MOST_LEADS = 4  # attempts of one event


@dataclass(frozen=True, eq=False)
class Design:
    """Bodies at rest and under their loads, the [motions] of their case, and the water's forces on them.

    mean_drift: gives that of the case's own bodies in open water. It serves the designs nearby too.
    """

    assembly: Assembly
    motions: Motions
    calm: CalmWater
    forces: Forces
    mean_drift: Callable[[], DriftTable] | None = None
    only_event: str | None = None
    _first_models: dict[str, Model] = field(default_factory=dict)  # designs with other loads share these

    @classmethod
    def of(
        cls,
        assembly: Assembly,
        stability: Stability,
        motions: Motions,
        forces: Forces,
        resolution: Resolution = RESOLUTION,
        mean_drift: Callable[[], DriftTable] | None = None,
    ) -> "Design":
        """Refuses bodies that cannot be heeled to any angle."""
        if not assembly.moving:
            raise InputError("No hull can move, so none can capsize.")
        if assembly.is_farm:
            raise InputError(
                f"A verdict is for up to {FEW_BODIES} bodies, and the case has {len(assembly.members)}. To "
                "judge one float, give it a case of its own. That leaves out the waves of its neighbours."
            )
        for body in assembly.moving:
            with naming(body.name):
                body.require_large_angles("a verdict")
                body.require_rigid("a verdict")
        calm = CalmWater(LoadedBodies.of(assembly, stability), resolution)
        return cls(assembly, motions, calm, forces, mean_drift)

    def with_motions(self, change: Callable[[Motions], Motions]) -> "Design":
        """Each of several bodies has its own copy of the table."""
        assembly = self.assembly
        if assembly.settings:
            assembly = replace(assembly, settings=tuple(map(change, assembly.settings)))
        return replace(self, assembly=assembly, motions=change(self.motions))

    def with_stability(self, settings: Stability) -> "Design":
        return replace(self, calm=CalmWater(self.calm.bodies.under(settings), self.calm.resolution))

    @cached_property
    def events(self) -> dict[str, Event]:
        """The events by their names. None can be judged without the inertia."""
        if self.assembly.inertia is None:
            return {}
        events = events_of(self.motions, self.assembly.domain)
        return {name: event for name, event in events.items() if self.only_event in (None, name)}

    @cached_property
    def models(self) -> Models:
        return Models(self.assembly, self.motions, self.forces, self._first_models)

    @cached_property
    def drift(self) -> DriftTable | str | None:
        """The drift of its travelling waves, or why that cannot be had. None if it nears no boundary."""
        if not feels_drift(self.calm.bodies):
            return None
        if self.mean_drift is None:
            return "No mean drift is given."
        try:
            table, model = self.mean_drift(), self.models.open_water
        except (InputError, ConvergenceError) as error:
            return str(error)
        if any(table.column(heading) is None for heading in model.equation.headings):
            return "The mean drift lacks some headings of the waves."
        return drift_for_attempts(table, model)


@dataclass(frozen=True)
class Leads:
    """The worst cases of a design, which a search follows to the designs nearby."""

    in_calm: Suspects = field(default_factory=Suspects)
    attempts: Mapping[str, tuple[Attempt, ...]] = field(default_factory=dict)
    by_drift: frozenset[str] = frozenset()  # the events in which the statistics of the drift come nearest

    def __or__(self, other: "Leads") -> "Leads":
        """The other's attempts come first."""
        attempts = {}
        for event in (*other.attempts, *self.attempts):
            both = other.attempts.get(event, ()) + self.attempts.get(event, ())
            attempts[event] = tuple(dict.fromkeys(both))[:_MOST_LEADS]
        return Leads(self.in_calm | other.in_calm, attempts, self.by_drift | other.by_drift)


@dataclass(frozen=True, eq=False)
class Assessment:
    """utilisations: of each boundary in each event. not_made: by event, why it was not judged in full."""

    calm: CalmWater
    utilisations: tuple[Utilisation, ...]
    not_made: dict[str, str]

    @property
    def criteria(self) -> tuple[Criterion, ...]:
        return self.calm.criteria

    @cached_property
    def failures(self) -> tuple[str, ...]:
        """The names of the criteria that fail, and the kinds of the boundaries that are reached in motion."""
        failed = [criterion.name for criterion in self.criteria if not criterion.passed]
        failed += [utilisation.kind for utilisation in self.utilisations if utilisation.level == "danger"]
        return tuple(dict.fromkeys(failed))

    @property
    def events_with_a_loss(self) -> frozenset[str]:
        return frozenset(utilisation.event.name for utilisation in self.utilisations if utilisation.is_loss)

    @cached_property
    def leads(self) -> Leads:
        """The worst attempt of each event. Events with a loss come first."""
        attempts = {}
        situations = []
        by_drift = set()
        losses_first = sorted(self.utilisations, key=lambda utilisation: not utilisation.is_loss)
        for event in dict.fromkeys(utilisation.event for utilisation in losses_first):
            worst = _nearest_to_a_loss(own for own in self.utilisations if own.event is event)
            attempts[event.name] = (worst.attempt,)
            situations.append(worst.attempt.situation)
            if worst.is_by_drift:
                by_drift.add(event.name)
        return Leads(self.calm.suspects | Suspects(tuple(situations)), attempts, frozenset(by_drift))


def assess(design: Design) -> Assessment:
    """The whole assessment."""
    return _assessed(design, design.calm, list(design.events.values()), _Aim())


def assess_to_first_danger(
    design: Design,
    leads: Leads,
    *,
    unless: Collection[str] = (),
    only_leads: bool = False,
    only_events: Collection[str] | None = None,
    with_deck: bool = False,
) -> Assessment:
    """The same up to the first failure that is not among `unless`, without what cannot be a danger.

    leads: they are tried first. only_leads: nothing else is, for a search that checks its result in full.
    only_events: the names of the events that such a search follows; None for all.
    """
    calm = CalmWater(design.calm.bodies, only=leads.in_calm) if only_leads else design.calm
    order = [*leads.attempts, *design.events]
    events = [event for event in design.events.values() if event.most == "danger"]
    if only_events is not None:
        events = [event for event in events if event.name in only_events]
    if any(not criterion.passed and criterion.name not in unless for criterion in calm.criteria):
        events = []
    events.sort(key=lambda event: order.index(event.name))
    return _assessed(design, calm, events, _Aim(leads, only_leads, with_deck, unless))


@dataclass(frozen=True)
class _Aim:
    """unless: None for the whole assessment, which goes on after a failure."""

    leads: Leads = field(default_factory=Leads)
    only_leads: bool = False
    with_deck: bool = True
    unless: Collection[str] | None = None


@serial_blas()
def _assessed(design: Design, calm: CalmWater, events: list[Event], aim: _Aim) -> Assessment:
    utilisations: list[Utilisation] = []
    not_made: dict[str, str] = {}
    if calm.outcomes.is_lost.any():  # it has no steady position to move about
        events = []
    for event in events:
        try:
            with quietly():  # of the fit and the spectrum, which the motions have told of
                utilisations += _in_event(design, calm, event, aim, not_made)
        except (InputError, ConvergenceError) as error:
            not_made[event.name] = str(error)
        lost = {utilisation.kind for utilisation in utilisations if utilisation.is_loss}
        if aim.unless is not None and lost.difference(aim.unless):
            break
    return Assessment(calm, tuple(utilisations), not_made)


def _in_event(
    design: Design, calm: CalmWater, event: Event, aim: _Aim, not_made: dict[str, str]
) -> list[Utilisation]:
    """Linear theory decides what cannot be simulated, and the deck edge. Else it only shows where to look."""
    leads = aim.leads.attempts.get(event.name, ())
    wants_linear = not aim.only_leads or event.water.is_searched_linearly
    if not leads and not wants_linear:
        return []
    model = event.model(design.models)
    exposures: dict[int, Exposure] = {}
    if wants_linear and event.has_exposure(design.models):
        exposures = {number: event.exposure(design.models, number) for number in calm.bodies.hulls}
    linear = []
    for number, exposure in exposures.items():
        linear += linear_utilisations(calm, event, number, exposure, with_deck=aim.with_deck)
    if model is None or event.most == "note" or _needs_no_runs(calm, event, linear):
        return linear
    drift, drifted = None, []
    if event.excitation.has_drift and isinstance(design.drift, DriftTable):
        drift = design.drift
    if drift is not None and (not aim.only_leads or event.name in aim.leads.by_drift):
        try:
            drifted = drift_utilisations(calm, event, model, drift)
        except (InputError, ConvergenceError) as error:
            not_made[event.name] = f"The offset under the drift force was not found. {error}"
    with thread_pool() as pool:
        try:
            search = Search(calm, event, model, calm.resolution, pool, drift)
            if aim.only_leads:
                search.follow(leads or [utilisation.attempt for utilisation in linear])
            else:
                search.follow(leads)
                search.scan(exposures, linear + drifted, is_reported=aim.unless is None)
        except (InputError, ConvergenceError) as error:
            not_made[event.name] = f"It could not be simulated, so linear theory judges it. {error}"
            return _with_drift(linear, drifted)
        worst = {utilisation.key: utilisation for utilisation in search.utilisations()}
        if not worst:
            return _with_drift(linear, drifted)
        is_lost = any(utilisation.is_loss for utilisation in worst.values())  # a capsize wets any deck
        for estimate in linear:
            if estimate.kind == DECK and (is_lost or estimate.used >= worst[estimate.key].used):
                worst[estimate.key] = estimate
        if isinstance(event, RandomSea) and aim.unless is None:
            nearest = _nearest_to_a_loss(worst.values())
            worst[nearest.key] = replace(nearest, probability=search.probability(nearest))
    return _with_drift(list(worst.values()), drifted)


def _needs_no_runs(calm: CalmWater, event: Event, linear: list[Utilisation]) -> bool:
    """Whether the motion is small enough for linear theory, which knows no snatch and no drift."""
    if not linear or calm.bodies.system.restraints:
        return False
    return _nearest_to_a_loss(linear).used < event.water.linear_up_to and not adrift(calm.bodies)


def _nearest_to_a_loss(utilisations: Iterable[Utilisation]) -> Utilisation:
    """Water on deck is no loss."""
    losses = [utilisation for utilisation in utilisations if utilisation.kind != DECK]
    return max(losses, key=lambda utilisation: utilisation.used)


def _with_drift(utilisations: list[Utilisation], drifted: list[Utilisation]) -> list[Utilisation]:
    """The larger of the two for each boundary. A simulated loss stands, since its run can be shown."""
    worst = {utilisation.key: utilisation for utilisation in utilisations}
    for by_drift in drifted:
        other = worst.get(by_drift.key)
        if other is None or (by_drift.used > other.used and not (other.is_loss and other.simulation)):
            worst[by_drift.key] = by_drift
    return list(worst.values())
