"""What the pontoon can take, and what cures its failures, in plain words."""

from dataclasses import replace

from hydro.checks.check import of_kind
from hydro.checks.in_motion import event_in_words
from hydro.checks.plates import Plates
from hydro.checks.review import DampingIsGiven
from hydro.core.wording import in_a_sentence, listed
from hydro.report.analysis import Judged
from hydro.report.finding import Finding
from hydro.safety.criteria import GUST
from hydro.safety.events import SEA, WAVE
from hydro.safety.limits import CENTER, COMPARTMENTS, Limits, Remedy
from hydro.safety.search import NOT_MADE
from hydro.statics.boundaries import BOTTOM, BROKEN_LINE, CAPSIZE, LANDING, OPENING, WALL

_NONE_IS_SAFE = "none is safe"
_SUBJECTS = {
    GUST: "the gust",
    CAPSIZE: "a capsize in motion",
    OPENING: "downflooding in motion",
    BOTTOM: "the bottom in motion",
    WALL: "a wall in motion",
    LANDING: "the gangway's travel in motion",
    BROKEN_LINE: "a line's strength in motion",
    NOT_MADE: "a check that could not be made",
    "": "the end of the search",
}


def subject_in_words(subject: str) -> str:
    return _SUBJECTS.get(subject, in_a_sentence(subject))


def limit_findings(analysis: Judged) -> list[Finding]:
    limits = analysis.limits
    if limits is None:
        return []
    scope = scope_of_limits(analysis)
    findings = [
        Finding("note", "Remedy", _remedy(remedy, _counts_steel(analysis))) for remedy in analysis.remedies
    ]
    if not analysis.remedies and analysis.review and analysis.review.assessment.failures:
        text = (
            "No single change to the centre of gravity, the span, the length or the compartments removes "
            "the dangers."
        )
        if analysis.lacks_hulls:
            text += " Other hulls were not tried, as they need a solve."
        findings.append(Finding("note", "Remedy", text))
    if analysis.conditions:
        findings = [replace(finding, text=f"{scope} {finding.text}") for finding in findings]
        dangerous = [condition.name for condition in analysis.conditions[1:] if condition.level == "danger"]
        if dangerous:
            text = f"None was sought for {listed(list(map(repr, dangerous)))}."
            findings.append(Finding("note", "Remedy", f"{text} Run with --condition NAME to find one."))
    text = f"{scope} {limits_in_words(limits)} {limits_note(analysis)}"
    return [*findings, Finding("note", "Limits", text.strip())]


def scope_of_limits(analysis: Judged) -> str:
    """What must stand before a limit or a remedy; empty if the case has no conditions and no plates."""
    sentences = []
    if analysis.conditions:
        name = analysis.conditions[0].name
        sentences.append(f"This is for {name!r} only, and not for the other loading conditions.")
    if of_kind(Plates, analysis.checks):
        sentences.append("These limits assume that no plate crosses the surface, so they may be too high.")
    return " ".join(sentences)


def limits_in_words(limits: Limits) -> str:
    rows = [(name.lower(), amount) for name, amount, _ in limit_rows(limits)]
    safe = [f"{name} {amount}" for name, amount in rows if amount != _NONE_IS_SAFE]
    unsafe = [name for name, amount in rows if amount == _NONE_IS_SAFE]
    sentences = []
    if safe:
        sentences.append(f"It can take, one at a time: {', '.join(safe)}.")
    if unsafe:
        sentences.append(f"No value is safe for the {listed(unsafe, 'or')}.")
    return " ".join(sentences)


def limit_rows(limits: Limits) -> list[tuple[str, str, str]]:
    """Each limit's name, its value with the unit, and what fails beyond it."""
    speed = f" ({limits.wind_speed:.3g} m/s)" if limits.wind_speed else ""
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
            if value is None or (value == 0 and key != CENTER):
                amount = _NONE_IS_SAFE
            else:
                amount = f"{value:.12g}{unit}"
            rows.append((name, amount, subject_in_words(limits.limited_by[key])))
    return rows


def limits_note(analysis: Judged) -> str:
    assert analysis.review is not None
    design = analysis.review.design
    if analysis.limits is not None and analysis.limits.wave_height is None:
        return "They hold in still water only, because the motions were not checked."
    note = f"All but the highest wave are for {event_in_words(design.events[WAVE])}."
    sea, wind = design.motions.sea, design.calm.limits.wind
    if SEA in design.events:
        if sea and sea.fetch and wind:
            note += " The random sea grows with the wind."
        else:
            note += " The random sea stays as the case gives it."
    if design.assembly.grip_on(design.calm.bodies.number) is not None and not (wind and wind.speed):
        note += " The wind is only a moment, without its pull on the mooring, so its true limit may be lower."
    if not design.assembly.is_one_hull:
        name = design.assembly.bodies[design.calm.bodies.number].name
        note += f" The loads, the payload and the centre of gravity are those of {name}."
    if of_kind(DampingIsGiven, analysis.checks):
        note += " They rest on the given damping."
    if analysis.has_borrowed:
        note += " They are approximate, because the stored coefficients are for one draft only."
    return note


def _counts_steel(analysis: Judged) -> bool:
    """Whether the mass of the body that the remedies change follows its hull."""
    if analysis.review is None:
        return False
    design = analysis.review.design
    loading = design.assembly.bodies[design.calm.bodies.number].loading
    return loading is not None and loading.follows_hull


def _remedy(remedy: Remedy, counts_steel: bool) -> str:
    if remedy.key == COMPARTMENTS:
        text = f"With {remedy.new:g} compartments in each float, it survives the flooding of any one."
        if counts_steel and not remedy.is_complete:
            text += " With the mass of those bulkheads, it fails other checks."
        return text
    if remedy.is_complete:
        cured = "every danger"
    else:
        cured = listed([subject_in_words(cure) for cure in remedy.cures]) + ", but other dangers remain"
    if remedy.key == CENTER:
        return f"Lowering the centre of gravity from z = {remedy.old:.3g} to {remedy.new:g} m cures {cured}."
    steel = "The hull's own plates are counted. Add any other extra" if counts_steel else "Add the extra"
    return (
        f"Increasing {remedy.key} from {remedy.old:g} to {remedy.new:g} m cures {cured}. {steel} "
        "steel to the loading, move the people, and run the case again."
    )
