"""The loads and the motions together, in plain words."""

import math

from hydro.dynamics.spectra import wind_sea
from hydro.report.digits import significant
from hydro.report.findings.finding import Wordings, Words
from hydro.safety.check import Check
from hydro.safety.events import GROUND, ROCKFALL, SEA, SHAKING, WAVE, Event
from hydro.safety.simulated import RAISED, Tested
from hydro.safety.weather import NO_LOAD, Allowance, Encounter

EVENT_NAMES = {
    WAVE: "waves",
    SEA: "random sea",
    SHAKING: "shaking",
    GROUND: "ground motion",
    ROCKFALL: "rockfall",
}
_LOSSES = {
    "peak": "the righting lever peaks",
    "gust": "a gust would capsize it",
    "sudden": "that load would capsize it if it came suddenly",
}


def no_alarm(check: Check, key: str) -> str:
    """What to say after a failure under a load that the case does not give."""
    return (
        f" That load is only assumed, so this is not called a danger. Give motions.{key} to make it count."
        * check.is_capped
    )


def event_in_words(event: Event) -> str:
    settings, assumed = event.settings, "assumed " * event.is_assumed
    if event.name == WAVE:
        return f"{assumed}waves {settings.wave_height:g} m high"
    if event.name == SHAKING:
        return f"{assumed}steady shaking of {settings.tilt_deg:g}°"
    if event.name == ROCKFALL and settings.rockfall:
        return f"the waves of {settings.rockfall.volume:g} m³ of falling rock"
    if event.name == SEA and (sea := settings.sea) and sea.wind_speed and sea.fetch:
        height, period = wind_sea(sea.wind_speed, sea.fetch, event.depth)
        return f"the wind's sea (significant height {height:.2g} m, peak period {period:.2g} s)"
    return f"the {EVENT_NAMES[event.name]}"


def _where(encounter: Encounter) -> str:
    extreme, event = encounter.extreme, encounter.event
    details = [] if extreme.omega is None else [f"period {2 * math.pi / extreme.omega:.3g} s"]
    if extreme.heading_deg is not None:
        details.append(f"heading {extreme.heading_deg:g}°")
    return f"In {event_in_words(event)}" + (f" (worst at {' and '.join(details)})" if details else "")


def _ending(check: Check) -> str:
    return no_alarm(check, "wave_height" if check.worst_case.event.name == WAVE else "tilt_deg")


def _load(allowance: Allowance) -> str:
    load = allowance.trial.load
    return f"{'' if ' ' in load.name else 'the '}{load.name}{', at the other rail' * load.is_mirrored}"


def _weather(check: Check) -> Words:
    encounter: Encounter = check.worst_case
    allowance, used = encounter.allowance, check.value or 0.0
    assert allowance is not None
    trial, is_loaded = allowance.trial, allowance.trial.load.name != NO_LOAD
    topic = (
        f"{'Loads' if is_loaded else 'Roll and pitch'} {'and' if is_loaded else 'in'} "
        f"{EVENT_NAMES[encounter.event.name]}"
    )
    topic += " together" * is_loaded
    against = " against the water" * (encounter.event.name in (SHAKING, GROUND, ROCKFALL))
    text = (
        f"{_where(encounter)} it {'rolls' if check.mode == 'roll' else 'pitches'} by "
        f"{significant(encounter.angle_deg, 3)}°{against}. "
    )
    if trial.steady is None:
        return topic, f"{text}Under {_load(allowance)} it capsizes, sinks or floods even in still water."
    swing = f"{_LOSSES[allowance.cause]} after a swing of {math.degrees(allowance.angle):.1f}°."
    if allowance.has_openings:
        swing = f"it may flood or capsize after a swing of {math.degrees(allowance.angle):.1f}°."
    if allowance.angle == 0:
        swing = "no swing at all is safe."
    if is_loaded:
        text += f"Under {_load(allowance)} it lies at {abs(math.degrees(trial.steady)):.1f}°, and {swing}"
    else:
        text += swing.capitalize()
    if allowance.angle > 0:
        text += f" Roll and pitch together use {used:.0%} of what it can take" + (
            ", so it may capsize." if used >= 1 else "."
        )
    return topic, text + _ending(check)


def _gust(check: Check) -> Words:
    return (
        "Gust",
        f"Under {_load(check.worst_case)} a gust of {check.value:g} times the wind's moment capsizes it, "
        "even in still water.",
    )


def _swamped(check: Check) -> Words:
    when = {"peak": "", "gust": " in a gust", "sudden": " if that load comes suddenly"}[
        check.worst_case.cause
    ]
    return "Downflooding", f"Under {_load(check.worst_case)} water floods in{when}, even without waves."


def _wetting(check: Check) -> Words:
    rise, room = check.value or 0.0, check.limit or 0.0
    topic, edge = ("Deck edge", "the deck edge") if check.code == "deck" else ("Downflooding", "an opening")
    if room <= 0:
        return topic, f"Under the steady loads {edge} is under water even without waves."
    outcome = (
        f"it {'only just ' * (check.level != 'ok')}stays dry"
        if rise < room
        else "water comes on deck"
        if check.code == "deck"
        else "water floods in"
    )
    return topic, (
        f"{_where(check.worst_case)} the water rises {rise:.3f} m at {edge}. With any steady loads the "
        f"freeboard there is {room:.3f} m, so {outcome}.{_ending(check)}"
    )


def _clearance(check: Check) -> Words:
    place, move, room = check.worst_case.place, check.value or 0.0, check.limit or 0.0
    topic = f"Clearance to {place}"
    if room <= 0:
        return topic, f"Under the steady loads the hull touches {place} even without waves."
    outcome = "so it strikes" if move >= room else "so it stays clear"
    return topic, (
        f"{_where(check.worst_case)} the hull moves {significant(move, 3)} m towards {place}. It has "
        f"{significant(room, 3)} m there, {outcome}.{_ending(check)}"
    )


def _simulated(check: Check) -> Words:
    tested: Tested = check.worst_case
    result, event = tested.result, tested.event
    raised = "" if event.name == SEA else f", raised by {RAISED - 1:.0%} for safety"
    start = f"It was simulated in {event_in_words(event)}{raised}."
    if not result.capsized:
        return "Simulated capsize tests", (
            f"{start} It stays upright at the worst headings, with any loads to either side. Its "
            f"deck inclines by up to {result.inclination_deg:.1f}°."
        )
    period = "" if result.omega is None else f" and a period of {2 * math.pi / result.omega:.3g} s"
    towards = result.attempt.towards_deg
    loads = (
        "without heeling loads" if towards is None else f"with the loads and the gust towards {towards:g}°"
    )
    if result.broken_line:
        return "A line breaks in a simulation", (
            f"{start} The line {result.broken_line!r} breaks at a heading of "
            f"{result.attempt.heading_deg:g}°{period}, {loads}.{_ending(check)}"
        )
    return "Capsize in a simulation", (
        f"{start} It capsizes at a heading of {result.attempt.heading_deg:g}°{period}, "
        f"{loads}.{_ending(check)}"
    )


def _parametric_sea(check: Check) -> Words:
    topic, used = f"Parametric {check.mode} in the random sea", check.value or 0.0
    if math.isinf(used):
        return topic, f"Nothing damps {check.mode}, so it grows in any sea. Give [motions.damping]."
    outcome = ", so it may capsize" if used >= 1 else ""
    return topic, f"The sea has {used:.0%} of the height from which {check.mode} grows{outcome}."


WORDS: Wordings = {
    "weather": _weather,
    "gust": _gust,
    "swamped": _swamped,
    "deck": _wetting,
    "openings": _wetting,
    "clearance": _clearance,
    "simulated": _simulated,
    "parametric_sea": _parametric_sea,
}
