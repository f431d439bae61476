"""Checks of the motions by linear theory, of one hull and of several bodies."""

import math
from dataclasses import dataclass

from hydro.case.excitation import EXCITATIONS
from hydro.checks.at_rest import CANNOT_STAY_UPRIGHT, Unstable
from hydro.checks.check import DOUBT, Bar, Check, Words, capped, share_of
from hydro.checks.in_motion import part_of_the_sea
from hydro.core.modes import mode_words
from hydro.core.wording import listed, rough, significant, span, times, with_error
from hydro.dynamics.design_waves import BodyMotions
from hydro.dynamics.equation import MOST_GAP_DEG
from hydro.dynamics.frequency.dynamic_factor import FactorCurve
from hydro.dynamics.frequency.random_waves import RandomMotions
from hydro.dynamics.frequency.seakeeping import MooringResonance, Seakeeping
from hydro.dynamics.natural import TILTING_MODES, NaturalFrequency
from hydro.dynamics.several import NaturalMode
from hydro.dynamics.spectra import WELL_COVERED
from hydro.safety.levels import Level, gravest
from hydro.safety.policy import THIN_MARGIN
from hydro.safety.water_motion import water_motion

_LARGE_DEG = 15.0  # linear theory does not hold beyond this angle
_ROUND_OFF = 1e-9  # rad; a joint holds a mode that tilts less
_LIGHTLY_DAMPED = 0.005  # of the critical damping
_MOST_BANDS = 4  # in one sentence


def motion_checks(result: Seakeeping, most: Level = "danger") -> list[Check]:
    """The checks of one hull. `most` is the gravest level that the design wave can give."""
    if result.capsized:
        return [Capsized("danger")]
    most = water_motion(EXCITATIONS[result.excitation]).gravest_level(most, is_assumed=result.is_assumed)
    checks: list[Check] = []
    for mode, factor in result.dynamic_factor.items():
        if factor.computed is not None:
            checks += capped([_resonance(result, mode, factor.computed)], most)
        elif mode not in result.left_out:
            checks.append(NotExcited("note", mode))
    if result.random is not None:
        checks.append(_random_tilt(result, result.random))
    if any(result.natural_frequency.values()):
        checks.append(NaturalFrequencies("note", result))
    resonances = result.mooring_resonance
    if resonances:
        is_undamped = any(resonance.needs_damping for resonance in resonances.values())
        checks.append(MooringResonances("caution" if is_undamped else "note", resonances))
    checks += heading_checks(result.heading_gap_deg)
    return checks + left_out_checks("Motions", result.left_out, result.held)


def body_motion_checks(result: BodyMotions) -> list[Check]:
    checks: list[Check] = []
    if result.unstable:
        checks.append(Unstable("danger", result.unstable))
    tilts = {name: largest for name, largest in result.largest.items() if name.endswith(("Roll", "Pitch"))}
    if any(tilt.amplitude > _ROUND_OFF for tilt in tilts.values()):
        name = max(tilts, key=lambda name: tilts[name].amplitude)
        is_large = math.degrees(tilts[name].amplitude) > _LARGE_DEG
        checks.append(LargestTilt("caution" if is_large else "note", result, name))
    light = [mode for mode in result.natural_modes if mode.damping_ratio < _LIGHTLY_DAMPED]
    if light and result.equation.modes.is_farm:
        light = [min(light, key=lambda mode: mode.damping_ratio)]
    for mode in light:
        checks.append(LightlyDamped("caution", mode))
    return checks


@dataclass(frozen=True, eq=False)
class Capsized(Check):
    danger_clause = CANNOT_STAY_UPRIGHT
    is_fundamental = True

    def words(self) -> Words:
        return "Motions", "The pontoon capsizes in still water, so its motions do not matter."


@dataclass(frozen=True, eq=False)
class TiltCheck(Check):
    """An `angle` of roll or pitch against its `limit`, at which the righting lever peaks (degrees)."""

    mode: str
    angle: float
    limit: float | None
    result: Seakeeping

    def bar(self) -> Bar:
        if self.limit is None:
            return Bar()
        values = f"{significant(self.angle, 3)}°, at most {significant(self.limit, 3)}"
        return Bar(share_of(self.angle, self.limit), values)

    def _against_lever(self) -> str:
        angle, limit = self.angle, self.limit
        if limit is None:
            return "without topsides or loading it is not known what the hull can take"
        if angle >= limit:
            outcome = "where linear theory ends" if self.is_outranked else "so it may capsize"
            return f"that is past the {limit:.1f}° at which the righting lever peaks, {outcome}"
        if angle < limit / 1000:
            return f"the righting lever in {self.mode} peaks at {limit:.1f}°"
        return f"the righting lever peaks at {limit:.1f}°, a margin of {times(limit / angle)}"


def _level_against_lever(angle: float, limit: float | None) -> Level:
    """Beyond the peak of the righting lever the hull no longer resists more as it inclines more."""
    if limit is None:
        return "note"
    if angle >= limit:
        return "danger"
    if THIN_MARGIN * angle > limit:
        return "caution"
    return "ok"


@dataclass(frozen=True)
class _Terms:
    """How a resonance is told, in waves or in a shaken sump.

    peak: where the factor is largest. bands: where it is dangerous. design: the size of the design load.
    """

    topic: str
    slope: str
    peak: str
    bands: str
    design: str


def _terms_of_waves(result: Seakeeping, mode: str, curve: FactorCurve) -> _Terms:
    bands = ", ".join(span(band.wavelength, 3) for band in curve.bands[:_MOST_BANDS])
    return _Terms(
        topic=f"Resonant {mode}",
        slope="wave slope",
        peak=f"waves {significant(curve.peak_wavelength, 3)} m long",
        bands=f"in waves {bands} m long",
        design=f"waves {result.wave_height:g} m high",
    )


def _terms_of_shaking(result: Seakeeping, mode: str, curve: FactorCurve) -> _Terms:
    bands = ", ".join(span(band.omega, 3) for band in curve.bands[:_MOST_BANDS])
    return _Terms(
        topic=f"Resonant {mode} in sloshing",
        slope="tilt",
        peak=f"shaking at {significant(curve.peak_omega, 3)} rad/s",
        bands=f"at {bands} rad/s",
        design=f"shaking of {result.tilt_deg:g}°",
    )


_TERMS = {"waves": _terms_of_waves, "tilt": _terms_of_shaking}


@dataclass(frozen=True, eq=False)
class Resonance(TiltCheck):
    curve: FactorCurve

    danger_clause = "a resonance may capsize it"
    caution_clause = "it has a strong resonance"

    def words(self) -> Words:
        result, mode, curve = self.result, self.mode, self.curve
        terms = _TERMS[result.excitation](result, mode, curve)
        if math.isinf(curve.peak):
            advice = "Give [motions.damping] for a margin."
            return terms.topic, f"Nothing damps {mode}, so it has no bound in {terms.peak}. {advice}"
        text = f"{mode.capitalize()} is at most {significant(curve.peak, 3)} times the {terms.slope}"
        if curve.bands:
            text += f", in {terms.peak}, and over {result.dangerous_factor:g} times {terms.bands}"
        else:
            text += ", so no band is dangerous"
        if len(curve.bands) > _MOST_BANDS:
            text += " and elsewhere"
        design = f"assumed {terms.design}" if self.is_assumed else terms.design
        text += f". In {design} it reaches {significant(curve.largest_angle_deg, 3)}°"
        text += f" at {curve.largest_angle_omega:.3g} rad/s"
        text += f" and a heading of {curve.largest_angle_heading_deg:g}°"
        if curve.against_water_deg is not None:
            text += f". Against the water's own slope it is {significant(curve.against_water_deg, 3)}°"
        text += f"; {self._against_lever()}.{self.no_alarm(EXCITATIONS[result.excitation].key)}"
        if curve.gap_angle_deg > curve.largest_angle_deg:
            text += (
                f" A narrow resonance of the water in the gaps gives {significant(curve.gap_angle_deg, 3)}° "
                "or more, which potential flow overstates without solver.gap_damping."
            )
        if mode in result.left_out:
            text += " The resonance itself is not among the frequencies, so it may be far worse."
        elif not curve.resolved:
            text += " The frequencies step over a sharp peak, so it may be far worse; refine waves.omega."
        return terms.topic, text


def _resonance(result: Seakeeping, mode: str, curve: FactorCurve) -> Resonance:
    limit = result.max_gz_angle_deg[mode]
    angle = curve.largest_angle_deg if curve.against_water_deg is None else curve.against_water_deg
    levels = [_level_against_lever(angle, limit)]
    has_bands = bool(curve.bands) and water_motion(EXCITATIONS[result.excitation]).counts_bands
    is_large_in_gaps = _level_against_lever(curve.gap_angle_deg, limit) in ("caution", "danger")
    if has_bands or is_large_in_gaps or mode in result.left_out or not curve.resolved:
        levels.append("caution")
    if math.isinf(curve.peak):
        levels.append("danger")
    return Resonance(gravest(levels), mode, angle, limit, result, curve, is_assumed=result.is_assumed)


@dataclass(frozen=True, eq=False)
class RandomTilt(TiltCheck):
    danger_clause = "the random sea may capsize it"
    caution_clause = "it swings far in the random sea"

    def words(self) -> Words:
        result = self.result
        random = result.random
        assert random is not None
        headings = (*random.headings, *random.worst)
        vertical = max(heading.acceleration["z"].largest for heading in headings)
        along = max(
            heading.acceleration[axis].largest for heading in headings for axis in ("felt_x", "felt_y")
        )
        against = " against the water" if random.against_water_deg is not None else ""
        if result.excitation == "tilt":
            topic = "Random shaking"
            size = f"a significant tilt of {math.degrees(random.significant_height):.3g}°"
        else:
            topic, size = "Random waves", f"a significant height of {random.significant_height:.3g} m"
        text = (
            f"In {random.duration / 3600:.3g} h at {size}, the most probable largest {self.mode} is "
            f"{self.angle:.3g}°{against}; {self._against_lever()}. The chosen point feels up to "
            f"{rough(vertical)} m/s² "
            f"vertically and {rough(along)} m/s² along the deck."
        )
        if random.covered < WELL_COVERED:
            text += f" {part_of_the_sea(random.covered)}"
        return topic, text


def _random_tilt(result: Seakeeping, random: RandomMotions) -> RandomTilt:
    """The check of roll or of pitch, whichever comes nearer to its limit."""
    checks = []
    for mode in TILTING_MODES:
        largest = max(heading.motions[f"{mode}_deg"].largest for heading in random.worst)
        largest = (random.against_water_deg or {}).get(mode, largest)
        limit = result.max_gz_angle_deg[mode]
        level = _level_against_lever(largest, limit)
        if level == "ok" and random.covered < WELL_COVERED:
            level = "note"
        checks.append(RandomTilt(level, mode, largest, limit, result))

    def used(check: RandomTilt) -> float:
        if check.limit is None:
            return check.angle
        return check.angle / max(check.limit, 1e-9)

    return max(checks, key=used)


@dataclass(frozen=True, eq=False)
class NotExcited(Check):
    mode: str

    def words(self) -> Words:
        heading = 90 if self.mode == "roll" else 180
        return (
            f"Resonant {self.mode}",
            f"No heading excites it, so it is not judged; add {heading} to waves.headings_deg.",
        )


@dataclass(frozen=True, eq=False)
class NaturalFrequencies(Check):
    result: Seakeeping

    def words(self) -> Words:
        result = self.result
        frequencies = {mode: natural for mode, natural in result.natural_frequency.items() if natural}
        text = "; ".join(_natural(mode, natural) for mode, natural in frequencies.items())
        if result.excitation == "tilt" and any(natural.other_roots for natural in frequencies.values()):
            return "Resonances in the sump", (
                "Sloshing splits the natural frequency of each mode into several resonances. "
                f"The strongest are {text}."
            )
        return "Natural frequencies", f"{text[0].upper()}{text[1:]}."


def _natural(mode: str, natural: NaturalFrequency) -> str:
    remarks = f"{natural.period:.2f} s"
    if natural.other_roots:
        others = ", ".join(f"{omega:.2f}" for omega in natural.other_roots[:3])
        remarks += f", also {others} rad/s"
    return f"{mode} {with_error(natural.omega, natural.error)} rad/s ({remarks})"


@dataclass(frozen=True, eq=False)
class MooringResonances(Check):
    resonances: dict[str, MooringResonance]

    caution_clause = "its mooring has no damping"
    usual_rank = DOUBT

    def words(self) -> Words:
        resonances = self.resonances
        parts = [
            f"{mode} at {resonance.omega:.3g} rad/s ({2 * math.pi / resonance.omega:.3g} s)"
            for mode, resonance in resonances.items()
        ]
        text = f"The mooring makes it resonate in {listed(parts)}."
        undamped = [mode for mode, resonance in resonances.items() if resonance.needs_damping]
        if undamped:
            keys = listed([f"motions.damping.{mode}" for mode in undamped])
            text += (
                f" Only waves damp {listed(undamped)} there, so the computed motion is far too large; give "
                f"{keys}."
            )
        return "Mooring resonances", text


@dataclass(frozen=True, eq=False)
class FewHeadings(Check):
    gap_deg: float

    caution_clause = "not every heading was judged"
    usual_rank = DOUBT

    def words(self) -> Words:
        return "Headings", (
            f"The headings that were judged lie up to {self.gap_deg:g}° apart, so the worst may be missing. "
            "`hydro run` solves all of them, unless it is given coefficients."
        )


def heading_checks(gap_deg: float) -> list[Check]:
    if gap_deg > MOST_GAP_DEG:
        return [FewHeadings("caution", gap_deg)]
    return []


@dataclass(frozen=True, eq=False)
class LeftOut(Check):
    """A mode that could not be judged."""

    topic: str
    reason: str

    usual_rank = DOUBT

    def words(self) -> Words:
        return self.topic, self.reason


def left_out_checks(topic: str, reasons: dict[str, str], held: tuple[str, ...]) -> list[Check]:
    """One check for each mode in `reasons`. A mode that is held is left out on purpose, so it gets a note."""
    checks: list[Check] = []
    for mode, reason in reasons.items():
        level: Level = "note" if mode in held else "caution"
        checks.append(LeftOut(level, topic, reason))
    return checks


@dataclass(frozen=True, eq=False)
class LargestTilt(Check):
    result: BodyMotions
    mode: str

    caution_clause = "it tilts beyond what linear theory can show"

    def words(self) -> Words:
        worst = self.result.largest[self.mode]
        text = (
            f"In the {design_load(self.result)} the {mode_words(self.mode)} reaches "
            f"{significant(math.degrees(worst.amplitude), 3)}°, at {significant(worst.omega, 3)} rad/s and "
            f"heading {worst.heading_deg:g}°."
        )
        if self.level == "caution":
            text += " Linear theory does not hold at such angles."
        return "Largest tilt", text


def design_load(result: BodyMotions) -> str:
    return "design wave" if result.excitation == "waves" else "design tilt"


@dataclass(frozen=True, eq=False)
class LightlyDamped(Check):
    mode: NaturalMode

    caution_clause = "a natural mode has almost no damping"

    def words(self) -> Words:
        mode = self.mode
        return "Damping", (
            f"The natural mode at {significant(mode.omega, 3)} rad/s has almost no damping. It is mostly "
            f"{mode_words(next(iter(mode.shares)))}. Its peaks are too high until the case gives some."
        )
