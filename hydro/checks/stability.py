"""Checks of the pontoon under its loads in still water: the criteria, flooding, leaks and removed parts."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from hydro.checks.at_rest import freeboard_in_words
from hydro.checks.check import DOUBT, LIMIT, Bar, Check, StillWaterCheck, Words
from hydro.checks.water_levels import WaterLevelRange
from hydro.core.wording import in_a_sentence, listed, significant, some_of, uncapitalised, with_unit
from hydro.safety import criteria as names
from hydro.safety.assessment import AFLOAT, CALCULATED, StabilityAssessment, governing_criterion, safety_of
from hydro.safety.criteria import Criterion
from hydro.safety.leak import Leak
from hydro.safety.levels import Level
from hydro.safety.policy import LEAST_SPARE
from hydro.safety.removals import MOST_TRIED, NO_WEIGHT, STRUCTURE, TOO_MANY, Removal
from hydro.statics.flooding import Flooding, in_words
from hydro.statics.heeling import Heeling
from hydro.statics.situations import ALL_LOADS, AT_REST, HOSE, LOSS_OF_LIFT, PEOPLE, WIND

NOT_ASSESSED = {AFLOAT: "has no floating position", CALCULATED: "could not be calculated"}

_FAILURES = {
    names.RESERVE: "it has too little reserve buoyancy",
    names.GM: "its metacentric height is too small",
    names.HEEL: "it heels too far",
    names.FREEBOARD: "it has too little freeboard",
    names.FLOATS: "its floats have too little freeboard",
    names.WIND: "the steady wind capsizes it",
    names.SUDDEN: "a sudden load capsizes it",
    names.GUST: "the gust capsizes it",
    names.DROP: "it capsizes if the lifted load is lost",
    names.OPENINGS: "water floods in",
    names.BOTTOM_CLEARANCE: "it strikes the bottom",
    names.WALL_CLEARANCE: "it strikes a wall",
    names.TRAVEL: "its gangway rolls off its landing",
    names.GANGWAY_SLOPE: "its gangway is too steep",
    names.LINES: "a line breaks",
}
_IN_FULL = 3  # removals that fail
_NOT_REMOVED = {
    STRUCTURE: "because they seem to be the hull itself",
    NO_WEIGHT: "because these tanks have no position",
    TOO_MANY: f"because only {MOST_TRIED} parts are",
}


def stability_checks(result: StabilityAssessment) -> list[Check]:
    checks = criteria_checks(result.criteria)
    checks += _windage_checks(result.criteria)
    if result.heeling:
        checks.append(_heeling_check(result.heeling))
    given = {heeling.load for heeling in result.heeling}
    missing = [name for name in (PEOPLE, HOSE, WIND) if name not in given]
    if missing:
        checks.append(LoadsNotGiven("note", missing))
    checks.append(flooding_check(result.flooding, result.lost_by_flooding, result.criteria))
    checks += leak_checks(result.leak)
    if result.limiting_criterion:
        highest = result.highest_center_of_gravity
        is_too_high = highest is None or highest < result.center_of_gravity_height
        checks.append(HighestCenter("caution" if is_too_high else "note", result))
    if result.water_levels is not None:  # the criteria judge the levels that the case gives
        checks.append(WaterLevelRange("note", result.water_levels))
    if result.removals or result.not_removed:
        is_needed = any(not removal.passed for removal in result.removals)
        checks.append(Removals("caution" if is_needed else "note", result))
    return checks


@dataclass(frozen=True, eq=False)
class CriteriaPassed(StillWaterCheck):
    """So many criteria all pass. The `thinnest` is the one with the least to spare."""

    count: int
    thinnest: Criterion

    caution_clause = "a criterion passes with under 5 % to spare"
    usual_rank = LIMIT

    def words(self) -> Words:
        thinnest = self.thinnest
        text = f"All {self.count} criteria are passed."
        if self.level != "ok" and thinnest.spare is not None:
            margin = with_unit(significant(thinnest.margin, 2), thinnest.unit)
            text += (
                f" The nearest is {in_a_sentence(thinnest.name)} ({thinnest.situation}), with only "
                f"{margin} or {significant(100 * thinnest.spare, 2)} % to spare."
            )
        return "Stability criteria", text


@dataclass(frozen=True, eq=False)
class FailedCriterion(StillWaterCheck):
    criterion: Criterion

    def words(self) -> Words:
        criterion = self.criterion
        return criterion.name, f"This criterion fails ({criterion.situation}): {self._how()}."

    def _how(self) -> str:
        name, value, limit = self.criterion.name, self.criterion.value, self.criterion.limit
        if value is None:
            return "the pontoon capsizes or sinks, or finds no steady position"
        if name == names.GUST and value == 0:
            return "the pontoon has no steady position in the gust, and capsizes"
        if name == names.SUDDEN and value == 0:
            return "the pontoon has no safe position under that load, sudden or steady"
        if name == names.DROP and value == 0:
            return "the pontoon has no safe position with the lifted load, or after its loss"
        if name in names.AREA_RATIOS:
            return f"the pontoon can absorb only {value:.0%} of the energy, and capsizes"
        if name == names.LINES:
            return (
                f"the line breaks, as its tension is {value:.0%} of its breaking load. The other results are "
                "for lines that hold"
            )

        def shown(number: float) -> str:
            digits = f"{number:.0f}" if abs(number) >= 1000 else f"{number:.3g}"
            return with_unit(digits, self.criterion.unit)

        return f"{shown(value)} misses the limit of {shown(limit)} by {shown(abs(value - limit))}"

    def clause(self) -> str:
        criterion = self.criterion
        if criterion.name == names.GUST:
            return f"{_FAILURES[names.GUST]} ({criterion.situation.removesuffix(', in the gust')})"
        if criterion.value is None:
            what = "it capsizes or sinks"
        elif criterion.standard is not None:
            title = uncapitalised(criterion.title)
            what = f"its {title} does not meet {criterion.standard} {criterion.clause}"
        else:
            what = _FAILURES[criterion.name]
        return f"{what} ({criterion.situation})"

    def rank(self) -> int:
        """A capsize is named before any other failure."""
        return DOUBT if self.criterion.name in names.AREA_RATIOS else LIMIT


def criteria_checks(criteria: Sequence[Criterion]) -> list[Check]:
    """A lost pontoon fails many criteria, and one stands for them. Flooding has a check of its own."""
    failed = [criterion for criterion in criteria if not criterion.passed]
    if not failed:
        thinnest = min(criteria, key=_spare)
        return [CriteriaPassed(level_of(thinnest), len(criteria), thinnest)]
    lost = [criterion for criterion in failed if criterion.value is None]
    shown = [
        criterion for criterion in failed if criterion.name != names.FLOODING and criterion.value is not None
    ]
    if not any(criterion.name in names.AREA_RATIOS for criterion in shown):
        shown += lost[:1]
    return [FailedCriterion("danger", criterion) for criterion in shown]


def _spare(criterion: Criterion) -> float:
    return math.inf if criterion.spare is None else criterion.spare


def level_of(criterion: Criterion) -> Level:
    if not criterion.passed:
        return "danger"
    if criterion.spare is not None and criterion.spare < LEAST_SPARE:
        return "caution"
    return "ok"


@dataclass(frozen=True, eq=False)
class AssumedWindage(StillWaterCheck):
    standards: list[str]

    caution_clause = "a standard's wind acts on an area that the case does not give"

    def words(self) -> Words:
        return "Area in the wind", (
            f"The case does not give it, so {listed(self.standards)} may pass with too small a wind load. "
            "Give stability.wind its speed, area and height."
        )


def _windage_checks(criteria: Sequence[Criterion]) -> list[Check]:
    standards = []
    for criterion in criteria:
        if criterion.standard and criterion.is_assumed and criterion.passed:
            standards.append(criterion.standard)
    if not standards:
        return []
    return [AssumedWindage("caution", list(dict.fromkeys(standards)))]


@dataclass(frozen=True, eq=False)
class HeelUnderLoads(StillWaterCheck):
    heeling: Heeling

    caution_clause = "a sudden load puts its deck edge under water"

    def words(self) -> Words:
        if self.heeling.load.startswith(LOSS_OF_LIFT):
            return "Heeling loads", _after_a_drop(self.heeling)
        return "Heeling loads", _under_a_load(self.heeling)

    def bar(self) -> Bar:
        if self.level == "danger":
            return Bar(values="it capsizes or sinks")
        return Bar(values="its deck edge goes under")


def _heeling_check(heelings: Sequence[Heeling]) -> HeelUnderLoads:
    """The check of the load that leaves the least freeboard when it comes suddenly."""
    for heeling in heelings:
        if heeling.sudden_freeboard is None:
            return HeelUnderLoads("danger", heeling)
    worst = min(heelings, key=lambda heeling: round(heeling.sudden_freeboard or 0.0, 6))
    is_dry = (worst.sudden_freeboard or 0.0) >= 0
    return HeelUnderLoads("note" if is_dry else "caution", worst)


def _under_a_load(heeling: Heeling) -> str:
    rail = ", with the people at the other rail," if heeling.other_rail else ""
    start = f"Under {under(heeling.load)}{rail} the pontoon"
    if heeling.steady_heel_deg is None or heeling.steady_freeboard is None:
        return f"{start} capsizes or sinks, even if that load comes slowly."
    verb = "heels" if heeling.axis == "roll" else "trims"
    text = f"{start} {verb} {_to(heeling.steady_heel_deg, heeling.steady_freeboard)}."
    if heeling.sudden_heel_deg is None or heeling.sudden_freeboard is None:
        return f"{text} If that load comes suddenly it capsizes."
    swing = _to(heeling.sudden_heel_deg, heeling.sudden_freeboard)
    return f"{text} If that load comes suddenly it swings {swing}."


def _after_a_drop(heeling: Heeling) -> str:
    start = f"After the {heeling.load} the pontoon"
    if heeling.sudden_heel_deg is None or heeling.sudden_freeboard is None:
        return f"{start} capsizes or sinks."
    return f"{start} swings back {_to(heeling.sudden_heel_deg, heeling.sudden_freeboard)}."


def _to(heel_deg: float, freeboard: float) -> str:
    return f"to {abs(heel_deg):.1f}°, with {freeboard_in_words(freeboard)}"


def under(loads: str) -> str:
    """The name of some loads, as it follows the word "under"."""
    return loads if loads.startswith(ALL_LOADS) else f"the {loads}"


@dataclass(frozen=True, eq=False)
class LoadsNotGiven(StillWaterCheck):
    loads: list[str]

    def words(self) -> Words:
        return "Not checked", f"The case gives no {listed(self.loads, 'or')} in [stability]."


@dataclass(frozen=True, eq=False)
class OneCompartment(StillWaterCheck):
    def words(self) -> Words:
        return "One float flooded", (
            "The hull is taken as one compartment, so a leak sinks it. If it is divided, give hull.bulkheads."
        )


@dataclass(frozen=True, eq=False)
class LostByFlooding(StillWaterCheck):
    lost: tuple[Flooding, ...]

    usual_rank = LIMIT

    def words(self) -> Words:
        sentences = []
        for outcome in dict.fromkeys(map(_outcome, self.lost)):
            alike = [flooding for flooding in self.lost if _outcome(flooding) == outcome]
            worst = _deepest(alike)
            sentences.append(
                f"The pontoon {outcome} if {in_words(alike, ' or ')} floods{_with_loads(worst)}."
            )
            if worst.worst_outcome == "floats":
                sentences.append(_how_it_lies(worst))
        return "One float flooded", " ".join(sentences)

    def clause(self) -> str:
        return f"it {_outcome(self.lost[0])} if a float floods"

    def bar(self) -> Bar:
        return Bar(values=f"it {_outcome(self.lost[0])}")


@dataclass(frozen=True, eq=False)
class SurvivesFlooding(StillWaterCheck):
    worst: Flooding

    caution_clause = "its deck edge goes under water if a float floods"

    def words(self) -> Words:
        worst = self.worst
        return "One float flooded", (
            f"It stays afloat with any one {worst.part} flooded. The worst is {in_words([worst])}"
            f"{_with_loads(worst)}. {_how_it_lies(worst)}"
        )

    def bar(self) -> Bar:
        return Bar(values="it stays afloat" if self.level == "ok" else "its deck goes under")


def flooding_check(
    floodings: Sequence[Flooding], lost: Sequence[Flooding], criteria: Sequence[Criterion]
) -> Check:
    """One compartment without foam sinks by any leak. That is no news, unless the case asks for more."""
    is_required = any(criterion.name == names.FLOODING for criterion in criteria)
    parts = Counter(flooding.body for flooding in floodings)

    def is_news(flooding: Flooding) -> bool:
        return is_required or parts[flooding.body] > 1 or flooding.reserve_buoyancy > -1

    floodings = [flooding for flooding in floodings if is_news(flooding)]
    lost = [flooding for flooding in lost if is_news(flooding)]
    if not floodings:
        return OneCompartment("note")
    if lost:
        return LostByFlooding("danger" if is_required else "caution", tuple(lost))
    worst = _deepest(floodings)
    is_dry = (worst.worst_freeboard or 0.0) >= 0
    return SurvivesFlooding("ok" if is_dry else "caution", worst)


def _deepest(floodings: Sequence[Flooding]) -> Flooding:
    """The one that leaves the least freeboard. It is rounded, so that the first of mirror images is taken."""
    return min(floodings, key=lambda flooding: round(flooding.worst_freeboard or 0.0, 6))


def _outcome(flooding: Flooding) -> str:
    """What is wrong with a flooded pontoon that does not pass, as it follows the word "it"."""
    if flooding.worst_outcome != "floats":
        return flooding.worst_outcome
    if flooding.heels_too_far:
        return "heels too far"
    return "has too little freeboard"


def _how_it_lies(flooding: Flooding) -> str:
    freeboard = freeboard_in_words(flooding.worst_freeboard or 0.0)
    return f"It then lies at {flooding.worst_slope_deg:.1f}°, with {freeboard}."


def _with_loads(flooding: Flooding) -> str:
    if flooding.worst_situation.endswith(AT_REST):
        return ""
    return f" ({flooding.worst_situation})"


@dataclass(frozen=True, eq=False)
class LeakWater(StillWaterCheck):
    leak: Leak

    def words(self) -> Words:
        leak = self.leak
        topic = "Leak water"
        cause = in_a_sentence(leak.criterion)
        if leak.volume is None:
            return (
                topic,
                "The criteria of the intact pontoon hold even if any one compartment is full of water.",
            )
        if not leak.compartment:
            return topic, f"There is no room for any, because a criterion fails without it ({cause})."
        if leak.volume == 0:
            return topic, f"Even a film of water in {leak.compartment} fails a criterion ({cause})."
        return topic, (
            f"With its free surface, more than {significant(1000 * leak.volume, 3)} litres in "
            f"{leak.compartment} fail a criterion ({cause}). That fills it to {100 * (leak.fill or 0.0):.0f} "
            "%. No other compartment fails with less."
        )


def leak_checks(leak: Leak | None) -> list[Check]:
    if leak is None:
        return []
    is_at_once = leak.volume == 0 and bool(leak.compartment)
    return [LeakWater("caution" if is_at_once else "note", leak)]


@dataclass(frozen=True, eq=False)
class HighestCenter(StillWaterCheck):
    result: StabilityAssessment

    def words(self) -> Words:
        topic = "Highest safe centre of gravity"
        highest = self.result.highest_center_of_gravity
        cause = in_a_sentence(self.result.limiting_criterion)
        if highest is None:
            return topic, f"None is safe: even at the keel a criterion fails ({cause})."
        room = highest - self.result.center_of_gravity_height
        side = "above" if room >= 0 else "below"
        return topic, (
            f"In still water the criteria hold with the centre of gravity up to z = {highest:.3f} m, "
            f"{abs(room):.3f} m {side} where it is (limit: {cause})."
        )


@dataclass(frozen=True, eq=False)
class Removals(StillWaterCheck):
    result: StabilityAssessment

    caution_clause = "it fails a criterion if one part is removed or one tank is drained"

    def words(self) -> Words:
        result = self.result
        failed = [removal for removal in result.removals if not removal.passed]
        failed.sort(key=lambda removal: safety_of(governing_criterion(removal.failed)))
        sentences = []
        for removal in failed[:_IN_FULL]:
            if removal.is_tank:
                change = f"With the tank {removal.name!r} drained"
            else:
                change = f"Without {removal.name!r}"
            sentences.append(f"{change}, the pontoon {failure_without(removal)}.")
        others = [repr(removal.name) for removal in failed[_IN_FULL:]]
        if others:
            sentences.append(f"It also fails without any one of {some_of(others)}.")
        if failed:
            sentences.append(
                "Judge such work as a loading condition. Mark a part that always stays as permanent."
            )
        elif result.removals:
            sentences.append(
                f"No further criterion fails in still water when one heavy part is removed or one tank is "
                f"drained. This was tried with {_counted(result.removals)}."
            )
        for reason, words in _NOT_REMOVED.items():
            parts = [repr(name) for name, why in result.not_removed.items() if why == reason]
            if parts:
                sentences.append(f"Not tried, {words}: {some_of(parts)}.")
        return "Removed parts", " ".join(sentences)

    def bar(self) -> Bar:
        return Bar(values="a criterion then fails")


def failure_without(removal: Removal) -> str:
    """What fails without a part, as it follows "the pontoon"."""
    worst = governing_criterion(removal.failed)
    if worst.name in NOT_ASSESSED:
        return NOT_ASSESSED[worst.name]
    if worst.value is None:
        return f"capsizes or sinks ({worst.situation})"
    return f"fails {subject_of(worst)} ({worst.situation})"


def subject_of(criterion: Criterion) -> str:
    return f"the criterion {criterion.name!r}"


def _counted(removals: Sequence[Removal]) -> str:
    tanks = sum(removal.is_tank for removal in removals)
    counts = []
    for kind, count in (("heavy part", len(removals) - tanks), ("tank", tanks)):
        if count == 1:
            counts.append(f"1 {kind}")
        elif count > 1:
            counts.append(f"{count} {kind}s")
    return listed(counts)
