"""Which danger of the motions applies, and with what margin, in plain words."""

import math

from hydro.digits import significant, with_error
from hydro.dynamics.dynamic_factor import Band, DynamicFactor, FactorCurve
from hydro.dynamics.natural import NaturalFrequency
from hydro.dynamics.parametric import ParametricMode, ParametricStability
from hydro.dynamics.random_waves import RandomMotions
from hydro.dynamics.seakeeping import Seakeeping
from hydro.dynamics.thresholds import Threshold
from hydro.finding import Finding, Level

THIN_MARGIN = 1.5
_CAPSIZED = Finding(
    "danger", "Motions", "The pontoon capsizes in still water; its motions are beside the point."
)


def motion_findings(result: Seakeeping) -> list[Finding]:
    if result.capsized:
        return [_CAPSIZED]
    found = []
    for mode, factor in result.dynamic_factor.items():
        if factor.computed is not None:
            found.append(_resonance(result, mode, factor, factor.computed))
        elif mode not in result.left_out:
            heading = 90 if mode == "roll" else 180
            text = f"No heading excites it, so it is not judged; add {heading} to waves.headings_deg."
            found.append(Finding("note", f"Resonant {mode}", text))
    if result.random is not None:
        found.append(_random(result, result.random))
    if known := {mode: each for mode, each in result.natural_frequency.items() if each is not None}:
        text = "; ".join(_natural(mode, each) for mode, each in known.items())
        found.append(Finding("note", "Natural frequencies", f"{text[0].upper()}{text[1:]}."))
    return found + _left_out(result.left_out, "Motions")


def parametric_findings(result: ParametricStability) -> list[Finding]:
    if result.capsized:
        return [_CAPSIZED]
    found = [_parametric(name, mode, result.wave_height) for name, mode in result.modes.items()]
    for name, mode in result.modes.items():
        if mode.thresholds.heading_deg is None and mode.sump_sizes[0].span is not None:
            found.append(Finding("note", "Parametric sump sizes", sump_sizes_in_words(name, mode)))
    return found + _left_out(result.left_out, "Parametric stability")


def sump_sizes_in_words(name: str, mode: ParametricMode) -> str:
    first = mode.sump_sizes[0]
    text = (
        f"A sump sloshes at twice the natural frequency of {name} if a side is a whole multiple of "
        f"{first.size / first.half_waves:.3f} m"
    )
    if first.span is None:
        return f"{text}; damping keeps the principal zone closed even in the steepest such wave."
    return f"{text}, within {100 * (first.span[1] - first.span[0]) / (2 * first.size):.2g} %."


def _left_out(reasons: dict[str, str], topic: str) -> list[Finding]:
    return [
        Finding("note" if text.endswith("held.") else "caution", topic, text) for text in reasons.values()
    ]


def _natural(mode: str, found: NaturalFrequency) -> str:
    others = ", ".join(f"{omega:.2f}" for omega in found.other_roots[:3])
    remarks = f"{found.period:.2f} s" + (f", also {others} rad/s" if others else "")
    return f"{mode} {with_error(found.omega, found.error)} rad/s ({remarks})"


def _against_lever(mode: str, angle: float, limit: float | None) -> tuple[Level, str]:
    """Beyond the peak of the righting lever the hull no longer resists more as it inclines more."""
    if limit is None:
        return "note", "without topsides or loading it is not known what the hull can take"
    if angle >= limit:
        return "danger", f"that is past the {limit:.1f}° at which the righting lever peaks, so it may capsize"
    if angle < limit / 1000:
        return "ok", f"the righting lever in {mode} peaks at {limit:.1f}°"
    text = f"the righting lever peaks at {limit:.1f}°, a margin of {_rough(limit / angle)} times"
    return "caution" if limit / angle < THIN_MARGIN else "ok", text


def _resonance(result: Seakeeping, mode: str, factor: DynamicFactor, curve: FactorCurve) -> Finding:
    topic, shaken = f"Resonant {mode}", result.excitation == "tilt"

    def place(band: Band) -> str:
        low, high = band.omega if shaken else band.wavelength
        return f"{significant(low, 3)} to {significant(high, 3)}"

    waves = "shaking at {} rad/s" if shaken else "waves {} m long"
    peak = waves.format(significant(curve.peak_omega if shaken else curve.peak_wavelength, 3))
    if math.isinf(curve.peak):
        text = f"Nothing damps {mode}, so it has no bound in {peak}. Give [motions.damping] for a margin."
        return Finding("danger", topic, text)
    slope = "tilt" if shaken else "wave slope"
    text = f"{mode.capitalize()} is at most {significant(curve.peak, 3)} times the {slope}"
    if curve.bands:
        more = " and elsewhere" if len(curve.bands) > 4 else ""
        bands = ("at {} rad/s" if shaken else f"in {waves}").format(", ".join(map(place, curve.bands[:4])))
        text += f", in {peak}, and over {result.dangerous_factor:g} times {bands}{more}"
    else:
        text += ", so no band is dangerous"
    if factor.formula is not None and math.isfinite(factor.formula.peak):
        text += f" (paper C's formula: {significant(factor.formula.peak, 3)} times)"
    design = f"shaking of {result.tilt_deg:g}°" if shaken else f"waves {result.wave_height:g} m high"
    level, margin = _against_lever(mode, curve.largest_angle_deg, result.max_gz_angle_deg[mode])
    text += f". In {design} it reaches {significant(curve.largest_angle_deg, 3)}°; {margin}."
    if curve.gap_angle_deg > curve.largest_angle_deg:
        text += (
            f" A narrow resonance of the water in the gaps gives {significant(curve.gap_angle_deg, 3)}° "
            "or more, which potential flow overstates without solver.gap_damping."
        )
    gap_level, _ = _against_lever(mode, curve.gap_angle_deg, result.max_gz_angle_deg[mode])
    if mode in result.left_out:
        text += " The resonance itself is not among the frequencies, so it may be far worse."
    elif not curve.resolved:
        text += " The frequencies step over a sharp peak, so it may be far worse; refine waves.omega."
    doubtful = mode in result.left_out or not curve.resolved or gap_level in ("caution", "danger")
    if level != "danger" and (curve.bands or doubtful):
        level = "caution"
    return Finding(level, topic, text)


def _random(result: Seakeeping, random: RandomMotions) -> Finding:
    def largest(mode: str) -> float:
        return max(heading.motions[f"{mode}_deg"].largest for heading in random.headings)

    def used(mode: str) -> float:
        limit = result.max_gz_angle_deg[mode]
        return largest(mode) if limit is None else largest(mode) / max(limit, 1e-9)

    worse = max(("roll", "pitch"), key=used)
    level, margin = _against_lever(worse, largest(worse), result.max_gz_angle_deg[worse])
    vertical = max(heading.acceleration["z"].largest for heading in random.headings)
    along = max(each.acceleration[axis].largest for each in random.headings for axis in ("felt_x", "felt_y"))
    if result.excitation == "tilt":
        topic, size = (
            "Random shaking",
            f"a significant tilt of {math.degrees(random.significant_height):.3g}°",
        )
    else:
        topic, size = "Random waves", f"a significant height of {random.significant_height:.3g} m"
    text = (
        f"In {random.duration / 3600:.3g} h at {size}, the most probable largest {worse} is "
        f"{largest(worse):.3g}°; {margin}. The chosen point feels up to {_rough(vertical)} m/s² vertically "
        f"and {_rough(along)} m/s² along the deck."
    )
    return Finding(level, topic, text)


def _parametric(name: str, mode: ParametricMode, design: float) -> Finding:
    topic, easiest = f"Parametric {name}", mode.easiest
    if mode.damping_ratio == 0 and not mode.stable:
        text = f"Nothing damps {name}, so it grows in {_wave(mode.critical)} of almost any height."
        return Finding("danger", topic, f"{text} Give [motions.damping] for a margin.")
    if easiest.height <= easiest.steepest:
        worst = mode.critical if mode.critical.height <= mode.critical.steepest else easiest
        text = f"It grows in {_wave(worst)} from a height of {_rough(worst.height)} m"
        if mode.stable:
            text += f", which such a wave can reach: a margin of {_rough(worst.height / design)} times on"
        else:
            text += ", which is under"
        text += f" the design wave's {design:g} m.{_doubts(worst)}"
        return Finding("caution" if mode.stable else "danger", topic, text)
    if math.isinf(easiest.height):
        return Finding("ok", topic, f"None of the waves makes the stiffness of {name} swing.")
    margin = easiest.height / easiest.steepest
    text = (
        f"By linear theory no wave is steep enough to start it: even {_wave(easiest)} would have to be "
        f"{_rough(easiest.height)} m high, {_rough(margin)} times the height at which it breaks"
    )
    if easiest.zone != 1 and (principal := mode.principal) and math.isfinite(principal.height):
        text += f", and one in the principal zone {_rough(principal.height / principal.steepest)} times"
    return Finding("ok" if margin >= THIN_MARGIN else "caution", topic, f"{text}.{_doubts(easiest)}")


def _rough(value: float) -> str:
    return significant(value, 2)


def _wave(threshold: Threshold) -> str:
    kind = "sloshing mode" if threshold.heading_deg is None else "wave"
    zone = "the principal zone" if threshold.zone == 1 else f"zone {threshold.zone}"
    return f"a {kind} of {threshold.omega:.3g} rad/s ({zone})"


def _doubts(threshold: Threshold) -> str:
    text = ""
    if threshold.height > threshold.linear_limit:
        text += f" Linear theory ends at {_rough(threshold.linear_limit)} m there, so this is only a guide."
    if threshold.estimated:
        text += " The coefficients hold no motions for that wave, so the hull is taken to lie still in it."
    return text
