"""The loads and the motions together: the check of each boundary in each event."""

import json
import math
from collections.abc import Iterator
from dataclasses import dataclass

from hydro.case.simulation import Simulation
from hydro.checks.check import LIMIT, Bar, Check, Words
from hydro.checks.stability import under
from hydro.core.wording import listed, significant
from hydro.dynamics.spectra import wind_sea
from hydro.safety.events import GROUND, ROCKFALL, SEA, SHAKING, WAVE, Event, RandomSea
from hydro.safety.policy import MOST_PROBABILITY, RAISED
from hydro.safety.utilisation import Probability, Utilisation
from hydro.safety.verdict import Assessment
from hydro.statics.boundaries import BOTTOM, BROKEN_LINE, CAPSIZE, DECK, LANDING, OPENING, WALL

EVENT_NAMES = {
    WAVE: "waves",
    SEA: "random sea",
    SHAKING: "shaking",
    GROUND: "ground motion",
    ROCKFALL: "rockfall",
}
# For each kind of boundary: its topic, and the clauses for reaching it and for coming near it.
_BOUNDARIES = {
    CAPSIZE: ("Capsize", "{it} capsizes", "{it} heels far towards a capsize"),
    DECK: ("Deck edge", "water comes on {deck}", "{its} deck only just stays dry"),
    OPENING: ("Downflooding", "water floods into {it}", "water comes near {its} openings"),
    BOTTOM: ("Clearance to the bottom", "{it} strikes the bottom", "{it} comes near the bottom"),
    WALL: ("Clearance to a wall", "{it} strikes a wall", "{it} comes near a wall"),
    LANDING: ("Travel of the gangway", "the gangway rolls off its landing", "the gangway nearly rolls off"),
    BROKEN_LINE: ("Line strength", "the line {it} breaks", "the line {it} nearly breaks"),
}
_RARE = 1e-6  # a smaller probability is not given in figures
_SIMULATED = {"waves": "waves are", "tilt": "shaking is"}  # by the name of the excitation


def in_motion_checks(assessment: Assessment) -> list["InMotion"]:
    """Shaking that is only assumed shows only where it would be a danger."""
    checks = [InMotion.of(utilisation) for utilisation in assessment.utilisations]
    return [
        check for check in checks if check.level != "note" or check.is_capped or check.utilisation.covered
    ]


@dataclass(frozen=True, eq=False)
class InMotion(Check):
    utilisation: Utilisation

    usual_rank = LIMIT

    @classmethod
    def of(cls, utilisation: Utilisation) -> "InMotion":
        level = utilisation.level
        is_capped = utilisation.is_loss and level != "danger"
        return cls(level, utilisation, is_assumed=utilisation.event.is_assumed, is_capped=is_capped)

    def words(self) -> Words:
        utilisation, event = self.utilisation, self.utilisation.event
        topic = _BOUNDARIES[utilisation.kind][0]
        if utilisation.part:
            topic += f" of {utilisation.part}"
        sentences = [f"In {event_in_words(event)} {_what_happens(utilisation)}.", _worst_case(utilisation)]
        sentences += _caveats(utilisation)
        if utilisation.is_loss and utilisation.simulation is not None:
            sentences.append(_how_to_see(utilisation.simulation, event))
        ending = self.no_alarm(event.excitation.key)
        return f"{topic} in {EVENT_NAMES[event.name]}", " ".join(sentences) + ending

    def clause(self) -> str:
        event = self.utilisation.event
        assumed = "assumed " if event.is_assumed else ""
        return f"{_outcome(self.utilisation)} in the {assumed}{EVENT_NAMES[event.name]}"

    def bar(self) -> Bar:
        return Bar(self.utilisation.used, _values_in_words(self.utilisation))


def _values_in_words(utilisation: Utilisation) -> str:
    """What stands beside its bar."""
    if utilisation.room is not None and utilisation.room > 0 and math.isfinite(utilisation.used):
        taken = significant(utilisation.used * utilisation.room, 3)
        return f"it takes {taken} of {significant(utilisation.room, 3)} m"
    if utilisation.used >= 1:
        return _outcome(utilisation)
    if utilisation.kind == CAPSIZE and utilisation.inclination_deg is not None:
        return f"it inclines by {significant(utilisation.inclination_deg, 3)}°"
    return ""


def part_of_the_sea(covered: float) -> str:
    return f"This counts only {covered:.0%} of the sea's energy, so it is not a pass."


def event_in_words(event: Event) -> str:
    settings = event.settings
    assumed = "assumed " if event.is_assumed else ""
    if event.name == WAVE:
        return f"{assumed}waves {settings.wave_height:g} m high"
    if event.name == SHAKING:
        return f"{assumed}steady shaking of {settings.tilt_deg:g}°"
    if event.name == ROCKFALL and settings.rockfall:
        return f"the waves of {settings.rockfall.volume:g} m³ of falling rock"
    sea = settings.sea
    if event.name == SEA and sea and sea.wind_speed and sea.fetch:
        height, period = wind_sea(sea.wind_speed, sea.fetch, event.domain.water.depth)
        return f"the wind's sea (significant height {height:.2g} m, peak period {period:.2g} s)"
    return f"the {EVENT_NAMES[event.name]}"


def _outcome(utilisation: Utilisation) -> str:
    _, reached, near = _BOUNDARIES[utilisation.kind]
    clause = reached if utilisation.used >= 1 else near
    if not utilisation.part:
        return clause.format(it="it", its="its", deck="deck")
    name = repr(utilisation.part)
    return clause.format(it=name, its=f"{name}'s", deck=f"the deck of {name}")


def _worst_case(utilisation: Utilisation) -> str:
    wave, situation = utilisation.attempt.wave, utilisation.attempt.situation
    details = []
    if wave.period is not None and utilisation.event.name != SEA:
        details.append(f"a period of {wave.period:.3g} s")
    if not math.isnan(wave.heading_deg):
        details.append(f"a heading of {wave.heading_deg:g}°")
    if not situation.loads:
        loads = "without any load"
    elif situation.starts_loaded:
        loads = f"under {under(utilisation.loads)}"
    else:
        loads = f"under {under(utilisation.loads)}, put on suddenly"
    if not details:
        return f"The worst case is {loads}."
    return f"The worst case is at {listed(details)}, {loads}."


def _caveats(utilisation: Utilisation) -> Iterator[str]:
    """Sentences on how the result was found, and how sure it is."""
    event, simulation = utilisation.event, utilisation.simulation
    if utilisation.attempt.wave.is_long:
        yield "Nothing holds the hull, so it drifts or turns there. Add [[lines]] or a mooring."
    if utilisation.probability is not None:
        yield _probability(utilisation.probability, event)
    elif isinstance(event, RandomSea):
        yield f"That is the motion which has a probability of {100 * MOST_PROBABILITY:g} %."
    if utilisation.is_over_a_bank:
        yield "The clearance is to the bank too, but the waves are solved for a level bottom."
    if utilisation.covered is not None and not utilisation.is_loss:
        yield part_of_the_sea(utilisation.covered)
    if utilisation.is_by_drift:
        yield _by_drift(event)
    elif simulation is None:
        yield "This is by linear theory."
    elif utilisation.kind != DECK:
        scale = simulation.scale if simulation.random_sea else RAISED
        cause = _SIMULATED[event.excitation.name]
        yield f"For safety, the simulated {cause} {100 * (scale - 1):.0f} % stronger."


def _by_drift(event: Event) -> str:
    higher = f"For safety, the waves are {100 * (RAISED - 1):.0f} % higher."
    if not isinstance(event, RandomSea):
        return f"This is the offset under the mean drift force, with the motion about it. {higher}"
    return (
        f"This is from the statistics of the mean and the slow drift, with the motion in the waves. {higher} "
        "The slow motion depends strongly on motions.damping of surge, sway and yaw."
    )


def _what_happens(utilisation: Utilisation) -> str:
    used, room = utilisation.used, utilisation.room
    if utilisation.kind == CAPSIZE and used < 1:
        if utilisation.inclination_deg is None:
            return f"it swings {used:.0%} of the way to a capsize"
        angle = utilisation.inclination_deg
        return f"it inclines by up to {angle:.1f}° to the water, which is {used:.0%} of the way to a capsize"
    if utilisation.kind == BROKEN_LINE and used < 1:
        return f"the tension is up to {used:.0%} of the breaking load"
    if room is None or room <= 0 or not math.isfinite(used):
        return _outcome(utilisation)
    if used >= 1:
        return f"{_outcome(utilisation)}, by {significant((used - 1) * room, 2)} m or more"
    left = significant((1 - used) * room, 3)
    if utilisation.kind in (DECK, OPENING):
        return f"{utilisation.kind} stays {left} m above the water, against {significant(room, 3)} m at rest"
    subject = "its foot" if utilisation.kind == LANDING else "the pontoon"
    return f"{subject} stays {left} m clear of {utilisation.kind}, against {significant(room, 3)} m at rest"


def _probability(probability: Probability, event: Event) -> str:
    assert isinstance(event, RandomSea)
    start = f"The probability of reaching it in {event.duration / 3600:.3g} h is"
    if probability.high < _RARE:
        return f"{start} under {_percent(_RARE)}."
    if probability.value < _RARE:
        return f"{start} at most {_percent(probability.high)}."
    low = _percent(probability.low) if probability.low >= _RARE else "0"
    return (
        f"{start} about {_percent(probability.value)}, and lies between {low} and "
        f"{_percent(probability.high)}."
    )


def _percent(share: float) -> str:
    digits = 1 if share < 0.1 else 2
    return f"{significant(100 * share, digits)} %"


def _how_to_see(simulation: Simulation, event: Event) -> str:
    keys = _inline(simulation.model_dump(exclude_defaults=True))
    text = f"To see it, run hydro simulate with simulation = {keys}"
    if simulation.random_sea:
        text += ", or with other seeds"
    if event.excitation is not event.domain.excitation:
        text += ", and without [sump]"
    return f"{text}."


def _inline(value: object) -> str:
    """The value as it is written in TOML."""
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {_inline(item)}" for key, item in value.items()) + " }"
    if isinstance(value, tuple):
        return "[" + ", ".join(map(_inline, value)) + "]"
    return f"{value:.6g}" if isinstance(value, float) else json.dumps(value)
