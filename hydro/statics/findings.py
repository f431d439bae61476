"""The statics in plain words."""

from hydro.finding import Finding, Level
from hydro.statics.assessment import StabilityAssessment
from hydro.statics.criteria import FLOODING, SUDDEN, Criterion
from hydro.statics.flooding import Flooding
from hydro.statics.heeling import Heeling
from hydro.statics.hydrostatics import Hydrostatics
from hydro.statics.righting import RightingLever

NO_COMPLIANCE = (
    "The criteria are the papers' and the case's own; they show compliance with no code or register."
)


def hydrostatics_findings(result: Hydrostatics) -> list[Finding]:
    topic = "Floating position"
    if result.waterplane_area == 0:
        found = [Finding("caution", topic, "The hull is fully submerged: it has no waterplane.")]
    elif result.capsized:
        found = []
    else:
        under = result.freeboard is not None and result.freeboard < 0
        found = [Finding("danger" if under else "note", topic, _position(result))]
    if result.gm_transverse is None or result.gm_longitudinal is None:
        return [*found, Finding("note", "Initial stability", "Without a [loading] it is not known.")]
    found.append(_initial_stability(result, result.gm_transverse, result.gm_longitudinal))
    if result.free_surface_transverse > 0:
        loss = f"{result.free_surface_transverse:.2g} m of metacentric height across"
        text = f"The liquid in the tanks costs {loss} and {result.free_surface_longitudinal:.2g} m along."
        found.append(Finding("note", "Free surface", f"{text} The figures include that loss."))
    return found


def _attitude(heel_deg: float, trim_deg: float) -> str:
    parts = [
        f"{abs(a):.1f}° of {name}" for a, name in ((heel_deg, "heel"), (trim_deg, "trim")) if abs(a) >= 0.05
    ]
    return f"with {' and '.join(parts)}" if parts else "level"


def _deck(freeboard: float) -> str:
    return (
        f"{freeboard:.3f} m of freeboard"
        if freeboard >= 0
        else f"the deck edge {-freeboard:.3f} m under water"
    )


def _position(result: Hydrostatics) -> str:
    attitude = _attitude(result.heel_deg, result.trim_deg)
    text = f"The pontoon floats {attitude}, at a draft of {result.draft:.3f} m"
    return f"{text}." if result.freeboard is None else f"{text}, with {_deck(result.freeboard)}."


def _initial_stability(result: Hydrostatics, across: float, along: float) -> Finding:
    heights = f"The metacentric height is {across:.3f} m across and {along:.3f} m along"
    attitude = _attitude(result.heel_deg, result.trim_deg)
    if result.capsized:
        cause = "negative" if min(across, along) < 0 else "too small for the off-centre load"
        text = f"{heights}, which is {cause}. The pontoon capsizes in still water, and lies {attitude}."
    elif min(across, along) >= 0:
        return Finding("ok", "Initial stability", f"{heights}.")
    elif result.heel_deg or result.trim_deg:
        text = f"{heights}. It is negative, so the pontoon cannot stay upright: it lolls {attitude}."
    else:
        text = f"{heights}. It is negative, so the pontoon cannot stay upright; the loll is not known."
    return Finding("danger", "Initial stability", text)


def righting_lever_findings(result: RightingLever) -> list[Finding]:
    topic = "Righting lever" if result.axis == "roll" else "Righting lever in pitch"
    weaker = min(result, result.negative_side, key=lambda side: round(side.area, 9))
    if weaker.max_gz_angle_deg is None or weaker.vanishing_angle_deg is None:
        return [Finding("danger", topic, "There is no range of stability: the pontoon capsizes by itself.")]
    text = (
        f"{'The' if weaker is result and not result.equilibrium_deg else 'On the weaker side the'} righting "
        f"lever peaks at {weaker.max_gz:.3f} m at {weaker.max_gz_angle_deg:.1f}° and vanishes at "
        f"{weaker.vanishing_angle_deg:.1f}°."
    )
    if weaker.deck_edge_angle_deg == weaker.equilibrium_deg:
        text += " The deck edge is under water at rest."
    elif weaker.deck_edge_angle_deg is not None:
        text += f" The deck edge goes under at {weaker.deck_edge_angle_deg:.1f}°."
    if result.gm < 0:
        text += f" The metacentric height is negative: the angle of loll is {weaker.equilibrium_deg:.1f}°."
    return [Finding("danger" if result.gm < 0 else "note", topic, text)]


def stability_findings(result: StabilityAssessment) -> list[Finding]:
    failures = [(c.name, _failure(c)) for c in result.criteria if not c.passed]
    found = [Finding("danger", name, text) for name, text in failures if text]
    if result.passed:
        found.append(Finding("ok", "Stability criteria", f"All {len(result.criteria)} criteria are passed."))
    if result.heeling:
        found.append(_heeling(result.heeling[0]))
    else:
        text = "None were checked: give people, hose or wind in [stability]."
        found.append(Finding("note", "Heeling loads", text))
    required = any(criterion.name == FLOODING for criterion in result.criteria)
    return [*found, _flooding(result.flooding, required), _highest(result)]


def _failure(criterion: Criterion) -> str | None:
    """None where another finding says it: the one on flooding, or on the load that leaves no value."""
    start = f"{criterion.name} fails ({criterion.situation})"
    if criterion.value is None or criterion.margin is None or criterion.name == FLOODING:
        return None
    if criterion.name == SUDDEN and criterion.value == 0:
        return f"{start}: the pontoon has no safe position under that load, sudden or steady."
    if criterion.name == SUDDEN:
        return f"{start}: the pontoon can absorb only {criterion.value:.0%} of the energy, and capsizes."
    unit = criterion.unit if criterion.unit in ("", "°") else f" {criterion.unit}"
    value, limit, miss = (
        f"{number:.0f}{unit}" if abs(number) >= 1000 else f"{number:.3g}{unit}"
        for number in (criterion.value, criterion.limit, -criterion.margin)
    )
    return f"{start}: {value} misses the limit of {limit} by {miss}."


def _heeling(result: Heeling) -> Finding:
    topic, start = "Heeling loads", f"Under {'' if ' ' in result.load else 'the '}{result.load} the pontoon"
    if result.steady_heel_deg is None or result.steady_freeboard is None:
        return Finding("danger", topic, f"{start} capsizes or sinks, however gently that load comes on.")
    verb = "heels" if result.axis == "roll" else "trims"
    text = f"{start} {verb} to {abs(result.steady_heel_deg):.1f}°, with {_deck(result.steady_freeboard)}."
    if result.sudden_heel_deg is None or result.sudden_freeboard is None:
        return Finding("danger", topic, f"{text} If that load comes suddenly it capsizes.")
    swing = f"it swings to {abs(result.sudden_heel_deg):.1f}°, with {_deck(result.sudden_freeboard)}"
    level: Level = "note" if result.sudden_freeboard >= 0 else "caution"
    return Finding(level, topic, f"{text} If that load comes suddenly {swing}.")


def _flooding(floodings: tuple[Flooding, ...], required: bool) -> Finding:
    topic = "One float flooded"
    if len(floodings) == 1:
        return Finding("note", topic, "The hull is taken as one compartment, so a leak sinks it.")
    lost = [
        f"{outcome} if float {' or '.join(numbers)} floods"
        for outcome in ("sinks", "capsizes")
        if (numbers := [str(each.number) for each in floodings if each.outcome == outcome])
    ]
    if lost:
        text = f"The pontoon {', and '.join(lost)} (of {len(floodings)})."
        return Finding("danger" if required else "caution", topic, text)
    worst = min(floodings, key=lambda each: each.freeboard or 0.0)
    freeboard, attitude = worst.freeboard or 0.0, _attitude(worst.heel_deg or 0.0, worst.trim_deg or 0.0)
    text = f"It stays afloat with any one float flooded; at worst (float {worst.number}) it lies {attitude}"
    return Finding("ok" if freeboard >= 0 else "caution", topic, f"{text}, with {_deck(freeboard)}.")


def _highest(result: StabilityAssessment) -> Finding:
    topic, highest = "Highest safe centre of gravity", result.highest_center_of_gravity
    cause = result.limiting_criterion.lower()
    if highest is None:
        return Finding("caution", topic, f"None is safe: even at the keel a criterion fails ({cause}).")
    room = highest - result.center_of_gravity_height
    where = f"{abs(room):.3f} m {'above' if room >= 0 else 'below'} where it is"
    text = (
        f"The criteria hold with the centre of gravity up to z = {highest:.3f} m, {where} (limit: {cause})."
    )
    return Finding("note" if room >= 0 else "caution", topic, text)
