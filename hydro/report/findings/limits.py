"""What the pontoon can take, and what cures its failures, in plain words."""

from hydro.report.analysis import Analysis
from hydro.report.findings.finding import Finding, listed
from hydro.report.findings.weather import event_in_words
from hydro.safety.events import WAVE
from hydro.safety.limits import CENTER, COMPARTMENTS, Limits, Remedy
from hydro.safety.search import REVIEWED

_NONE_IS_SAFE = "none is safe"
_SUBJECTS = {
    "weather": "loads and motion together",
    "gust": "the gust",
    "openings": "downflooding in motion",
    "swamped": "downflooding",
    "simulated": "capsize in a simulation",
    "not made": "a check that could not be made",
    "": "the end of the search",
}


def subject_in_words(subject: str) -> str:
    return _SUBJECTS.get(subject, subject.lower())


def limit_findings(analysis: Analysis) -> list[Finding]:
    if (limits := analysis.limits) is None:
        return []
    found = [Finding("note", "Remedy", _remedy(each)) for each in analysis.remedies]
    if not analysis.remedies and any(
        check.level == "danger" and check.code in REVIEWED for check in analysis.checks()
    ):
        text = (
            "No single change to the centre of gravity, the span, the length or the compartments removes "
            "the dangers."
        )
        text += " Other hulls were not tried, as they need a solve." * analysis.lacks_hulls
        found.append(Finding("note", "Remedy", text))
    return [*found, Finding("note", "Limits", f"{limits_in_words(limits)} {limits_note(analysis)}")]


def limits_in_words(limits: Limits) -> str:
    rows = [(name.lower(), amount) for name, amount, _ in limit_rows(limits)]
    safe = [f"{name} {amount}" for name, amount in rows if amount != _NONE_IS_SAFE]
    sentences = [f"It can take, one at a time: {', '.join(safe)}."] if safe else []
    if unsafe := [name for name, amount in rows if amount == _NONE_IS_SAFE]:
        sentences.append(f"No value is safe for the {listed(unsafe, 'or')}.")
    return " ".join(sentences)


def limit_rows(limits: Limits) -> list[tuple[str, str, str]]:
    """Each limit's name, its value with the unit, and what fails beyond it."""
    speed = "" if not limits.wind_speed else f" ({limits.wind_speed:.3g} m/s)"
    names = {
        "wave_height": ("Highest wave", " m"),
        "wind_moment": ("Wind", f" N·m{speed}"),
        "payload": ("Spare payload", " kg"),
        CENTER: ("Highest centre of gravity", " m"),
        "tilt_deg": ("Steady shaking", "°"),
    }
    rows = []
    for key, (name, unit) in names.items():
        if key in limits.limited_by:
            value = getattr(limits, key)
            amount = (
                _NONE_IS_SAFE if value is None or (value == 0 and key != CENTER) else f"{value:.12g}{unit}"
            )
            rows.append((name, amount, subject_in_words(limits.limited_by[key])))
    return rows


def limits_note(analysis: Analysis) -> str:
    event = analysis.events[WAVE]
    if analysis.limits is not None and analysis.limits.wave_height is None:
        return "They hold in still water only, because the motions were not checked."
    note = f"All but the highest wave are for {event_in_words(event)}."
    if analysis.has_borrowed:
        note += " They are approximate, because the stored coefficients are for one draft only."
    return note


def _remedy(remedy: Remedy) -> str:
    if remedy.key == COMPARTMENTS:
        return f"With {remedy.new:g} compartments in each float, it survives the flooding of any one."
    cured = (
        "every danger" if remedy.is_complete else listed([subject_in_words(each) for each in remedy.cures])
    )
    ending = "" if remedy.is_complete else ", but other dangers remain"
    if remedy.key == CENTER:
        return (
            f"Lowering the centre of gravity from z = {remedy.old:.3g} to {remedy.new:g} m cures "
            f"{cured}{ending}."
        )
    return (
        f"Increasing {remedy.key} from {remedy.old:g} to {remedy.new:g} m cures {cured}{ending}. Add the "
        "extra steel to the loading, move the people, and run the case again."
    )
