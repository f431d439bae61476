"""Checks of the range of water level, and of the hull aground."""

import math
from dataclasses import dataclass

from hydro.checks.check import Remark, StillWaterCheck, Words
from hydro.core.wording import in_a_sentence, listed, some_of
from hydro.safety import criteria
from hydro.safety.water_levels import NO_POSITION, LevelLimit, WaterLevels

_TOPIC = "Water level"
_BEYOND = {
    criteria.LINES: "a line breaks",
    criteria.BOTTOM_CLEARANCE: "the pontoon strikes the bottom",
    criteria.WALL_CLEARANCE: "the pontoon strikes a wall",
    criteria.TRAVEL: "the gangway rolls off its landing",
    criteria.GANGWAY_SLOPE: "the gangway is too steep",
    criteria.HEEL: "the pontoon heels too far",
    criteria.FREEBOARD: "the pontoon has too little freeboard",
}


@dataclass(frozen=True, eq=False)
class WaterLevelRange(StillWaterCheck):
    """All of `water_level_checks` in one note."""

    result: WaterLevels

    def words(self) -> Words:
        return _TOPIC, water_levels_in_words(self.result)


def water_level_checks(result: WaterLevels) -> list[Remark]:
    remarks = [_range(result)]
    failing = [repr(name) for name, ends in result.conditions.items() if ends is None]
    if result.lowest and failing:
        text = f"That range leaves out the conditions that pass at no level: {listed(failing)}."
        remarks.append(Remark("danger", _TOPIC, text))
    if result.failing_anyway:
        names = listed([in_a_sentence(name) for name in result.failing_anyway])
        text = f"These criteria fail even within the range: {names}."
        remarks.append(Remark("danger", _TOPIC, text))
    if result.unchecked_lines:
        names = some_of([repr(name) for name in result.unchecked_lines])
        text = f"These lines have no breaking_load, so they may break within the range: {names}."
        remarks.append(Remark("caution", _TOPIC, text))
    if result.grounding and result.grounded_limit:
        remarks.append(_aground(result, result.grounded_limit))
    return remarks


def water_levels_in_words(result: WaterLevels) -> str:
    return " ".join(remark.text for remark in water_level_checks(result))


def _beyond(limit: LevelLimit) -> str:
    """What happens past a limit."""
    if math.isinf(limit.level):
        return "nothing limits it"
    if limit.criterion == NO_POSITION:
        return f"the pontoon has no safe position ({limit.situation.rstrip('.')})"
    outcome = _BEYOND.get(limit.criterion, f"the criterion {limit.criterion!r} fails")
    return f"{outcome} ({limit.situation})"


def _range(result: WaterLevels) -> Remark:
    lowest, highest = result.lowest, result.highest
    if lowest is None or highest is None:
        text = (
            "No level was found at which the pontoon floats, and its lines, the bottom and its gangway pass"
        )
        return Remark("danger", _TOPIC, f"{text} in all conditions.")
    is_inside = lowest.level <= 0 <= highest.level
    sentences = []
    if not is_inside:
        sentences.append("The level of the case is outside the safe range.")
    for limit, verb, side, word in (
        (lowest, "fall", "Below", "lowest"),
        (highest, "rise", "Above", "highest"),
    ):
        where = f" in the condition {limit.condition!r}" if len(result.conditions) > 1 else ""
        if math.isinf(limit.level):
            sentences.append(f"Nothing in the case limits how far the water may {verb}.")
        else:
            sentences.append(f"The {word} level is {limit.level:+.2f} m. {side} it{where}, {_beyond(limit)}.")
    sentences.append("This is in still water, so keep a margin for the waves.")
    return Remark("note" if is_inside else "danger", _TOPIC, " ".join(sentences))


def _aground(result: WaterLevels, limit: LevelLimit) -> Remark:
    first, last = result.grounding[0], result.grounding[-1]
    sentences = [f"Without loads, the pontoon as given touches at a level of {first.level:+.2f} m."]
    if math.isfinite(limit.level) and limit.criterion != NO_POSITION:
        sentences.append(f"Below {limit.level:+.2f} m, {_BEYOND[limit.criterion]}.")
    if last.capsized:
        sentences.append(f"At {last.level:+.2f} m it tips over.")
    else:
        sentences.append(f"At {last.level:+.2f} m it lies at {last.slope_deg:.1f}°.")
    sentences.append("The bank is taken to be hard, and the hull does not slide on it.")
    return Remark("note", "Aground", " ".join(sentences))
