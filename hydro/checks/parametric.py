"""Checks of parametric roll and pitch by linear theory, which gives only the onset."""

import math
from dataclasses import dataclass, replace

import numpy as np

from hydro.checks.check import Bar, Check, Words, capped, share_of
from hydro.checks.motions import Capsized, heading_checks, left_out_checks
from hydro.core.wording import rough, significant, times
from hydro.dynamics.parametric.stability import ParametricMode, ParametricStability
from hydro.dynamics.parametric.thresholds import Threshold
from hydro.safety.policy import THIN_MARGIN


def parametric_checks(result: ParametricStability, *, has_travelling: bool = False) -> list[Check]:
    """The checks of each mode. `has_travelling` says whether travelling waves are judged too.

    A standing wave is two travelling ones of half its height, so it is no worse. A mere estimate for it then
    gives no danger.
    """
    if result.capsized:
        return [Capsized("danger")]
    checks: list[Check] = []
    for name, mode in result.modes.items():
        is_standing = mode.thresholds.heading_deg is None
        may_excuse = is_standing and has_travelling
        check = _check_of(name, mode, result.wave_height, excuses_estimates=may_excuse)
        check = replace(check, is_assumed=result.is_assumed)
        if is_standing and result.is_assumed:
            checks += capped([check], "caution")
        else:
            checks.append(check)
        if is_standing and mode.sump_sizes[0].span is not None:
            checks.append(ParametricSumpSizes("note", name, mode))
    checks += heading_checks(result.heading_gap_deg)
    return checks + left_out_checks("Parametric stability", result.left_out, result.held)


def _check_of(name: str, mode: ParametricMode, design: float, *, excuses_estimates: bool) -> Check:
    if mode.damping_ratio == 0 and not mode.stable:
        return UndampedOnset("danger", name, mode.critical)
    wave = mode.governing_wave
    if not wave.height <= wave.steepest:
        is_thin = not wave.height / wave.steepest >= THIN_MARGIN
        return OnsetBeyondReach("caution" if is_thin else "ok", name, wave, mode.principal)
    if mode.critical.height <= mode.critical.steepest:
        wave = mode.critical
    if mode.stable:
        return Onset("caution", name, wave, design)
    if excuses_estimates and _is_estimate(mode, design):
        return EstimatedOnset("caution", name, wave, design)
    return Onset("danger", name, wave, design)


def _is_estimate(mode: ParametricMode, design: float) -> bool:
    """Whether every wave that makes it grow is one in which the hull is taken to lie still."""
    waves = mode.thresholds
    return bool(waves.estimated[waves.height <= np.minimum(design, waves.steepest)].all())


@dataclass(frozen=True, eq=False)
class OnsetCheck(Check):
    """A check of the `wave` in which a mode begins to grow."""

    mode: str
    wave: Threshold

    @property
    def topic(self) -> str:
        return f"Parametric {self.mode}"

    @property
    def _design_wave(self) -> str:
        return "assumed design wave" if self.is_assumed else "design wave"

    def _bar_for(self, height: float) -> Bar:
        """The bar for waves of this `height` (m)."""
        used = share_of(height, self.wave.height)
        if math.isinf(self.wave.height):
            return Bar(used)
        return Bar(used, f"starts in {significant(self.wave.height, 2)} m waves")


@dataclass(frozen=True, eq=False)
class UndampedOnset(OnsetCheck):
    danger_clause = caution_clause = "nothing damps a parametric motion"

    def words(self) -> Words:
        return self.topic, (
            f"Nothing damps {self.mode}, so it grows in {_wave(self.wave)} of almost any height. Give "
            "[motions.damping] for a margin."
        )

    def bar(self) -> Bar:
        return Bar(math.inf, "starts in any wave")


@dataclass(frozen=True, eq=False)
class Onset(OnsetCheck):
    """The motion can grow in a real wave. `design` is the height of the design wave (m)."""

    design: float

    danger_clause = "waves start a parametric motion"
    caution_clause = "higher waves start a parametric motion"

    def words(self) -> Words:
        wave, design = self.wave, self.design
        if wave.height <= design:
            relation = "is under"
        else:
            relation = f"such a wave can reach: a margin of {times(wave.height / design)} on"
        text = (
            f"It grows in {_wave(wave)} from a height of {rough(wave.height)} m, which {relation} the "
            f"{self._design_wave}'s {design:g} m.{_caveats(wave)}{self.no_alarm('wave_height')}"
        )
        if self.is_outranked:
            text += " Linear theory gives only the onset. The simulations show how far it grows."
        return self.topic, text

    def clause(self) -> str:
        return self.danger_clause if self.is_outranked else super().clause()

    def bar(self) -> Bar:
        return self._bar_for(self.design)


@dataclass(frozen=True, eq=False)
class EstimatedOnset(OnsetCheck):
    """The motion may grow in a standing wave, for which the hull is taken to lie still."""

    design: float

    caution_clause = "sloshing may start a parametric motion"

    def words(self) -> Words:
        wave = self.wave
        return self.topic, (
            f"It may grow in {_wave(wave)} from a height of about {rough(wave.height)} m, which is under the "
            f"{self._design_wave}'s {self.design:g} m.{_caveats(wave)} Travelling waves are judged with the "
            "hull's motion, so their check decides whether this is a danger."
        )

    def bar(self) -> Bar:
        return self._bar_for(self.design)


@dataclass(frozen=True, eq=False)
class OnsetBeyondReach(OnsetCheck):
    """The wave would break before it is high enough. principal: the lowest threshold of that zone."""

    principal: Threshold | None

    caution_clause = "the steepest waves come near a parametric threshold"

    def words(self) -> Words:
        wave, principal = self.wave, self.principal
        if math.isinf(wave.height):
            return self.topic, f"None of the waves makes the stiffness of {self.mode} swing."
        text = (
            f"By linear theory no wave is steep enough to start it: even {_wave(wave)} would have to be "
            f"{rough(wave.height)} m high, {rough(wave.height / wave.steepest)} times the height at which it "
            "breaks"
        )
        if wave.zone != 1 and principal and math.isfinite(principal.height):
            text += f", and one in the principal zone {rough(principal.height / principal.steepest)} times"
        return self.topic, f"{text}.{_caveats(wave)}"

    def bar(self) -> Bar:
        return self._bar_for(self.wave.steepest)


@dataclass(frozen=True, eq=False)
class ParametricSumpSizes(Check):
    name: str
    mode: ParametricMode

    def words(self) -> Words:
        return "Parametric sump sizes", sump_sizes_in_words(self.name, self.mode)


def sump_sizes_in_words(name: str, mode: ParametricMode) -> str:
    first = mode.sump_sizes[0]
    text = (
        f"A sump sloshes at twice the natural frequency of {name} if a side is a whole multiple of "
        f"{first.size / first.half_waves:.3f} m"
    )
    if first.span is None:
        return f"{text}; damping keeps the principal zone closed even in the steepest such wave."
    return f"{text}, within {100 * (first.span[1] - first.span[0]) / (2 * first.size):.2g} %."


def _wave(threshold: Threshold) -> str:
    zone = "the principal zone" if threshold.zone == 1 else f"zone {threshold.zone}"
    if threshold.heading_deg is None:
        return f"a sloshing mode of {threshold.omega:.3g} rad/s ({zone})"
    return f"a wave of {threshold.omega:.3g} rad/s ({zone}, heading {threshold.heading_deg:g}°)"


def _caveats(threshold: Threshold) -> str:
    text = " The wave that the hull scatters is left out, which matters most in short waves."
    if threshold.height > threshold.linear_limit:
        text += f" Linear theory ends at {rough(threshold.linear_limit)} m there, so this is only a guide."
    if threshold.estimated:
        text += " The coefficients hold no motions for that wave, so the hull is taken to lie still in it."
    return text
