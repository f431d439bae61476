"""Checks of the pontoon in motion."""

import math

from hydro.dynamics.frequency.dynamic_factor import FactorCurve
from hydro.dynamics.frequency.random_waves import RandomMotions
from hydro.dynamics.frequency.seakeeping import Seakeeping
from hydro.dynamics.natural import TILTING_MODES
from hydro.dynamics.parametric.stability import ParametricMode, ParametricStability
from hydro.dynamics.time_domain.history import SimulationOutcome
from hydro.safety.check import THIN_MARGIN, Check, Level, gravest

_NEAR_CAPSIZE = 0.5  # of the angle at which a simulation ends


def motion_checks(result: Seakeeping) -> list[Check]:
    if result.capsized:
        return [Check("capsized", "danger")]
    found = []
    for mode, factor in result.dynamic_factor.items():
        if factor.computed is not None:
            found.append(_resonance(result, mode, factor.computed))
        elif mode not in result.left_out:
            found.append(Check("not_excited", "note", mode=mode))
    if result.random is not None:
        found.append(_random(result, result.random))
    if any(result.natural_frequency.values()):
        found.append(Check("natural_frequencies", "note", worst_case=result.natural_frequency))
    return found + _left_out("motions_left_out", result.left_out, result.held)


def parametric_checks(result: ParametricStability) -> list[Check]:
    if result.capsized:
        return [Check("capsized", "danger")]
    found = [_parametric(name, mode, result.wave_height) for name, mode in result.modes.items()]
    for name, mode in result.modes.items():
        if mode.thresholds.heading_deg is None and mode.sump_sizes[0].span is not None:
            found.append(Check("parametric_sizes", "note", worst_case=mode, mode=name))
    return found + _left_out("parametric_left_out", result.left_out, result.held)


def simulation_checks(result: SimulationOutcome) -> list[Check]:
    steepest, limit = result.largest["inclination_deg"], result.capsize_angle_deg
    is_near = result.growing or steepest > _NEAR_CAPSIZE * limit
    level: Level = "danger" if result.capsized else "caution" if is_near else "ok"
    contact = [Check("contact", "caution", worst_case=result)] if result.contact else []
    return [Check("simulation", level, steepest, limit, result), *contact]


def _left_out(code: str, reasons: dict[str, str], held: tuple[str, ...]) -> list[Check]:
    return [
        Check(code, "note" if mode in held else "caution", worst_case=reason, mode=mode)
        for mode, reason in reasons.items()
    ]


def _against_lever(angle: float, limit: float | None) -> Level:
    """Beyond the peak of the righting lever the hull no longer resists more as it inclines more."""
    if limit is None:
        return "note"
    return "danger" if angle >= limit else "caution" if THIN_MARGIN * angle > limit else "ok"


def _resonance(result: Seakeeping, mode: str, curve: FactorCurve) -> Check:
    limit = result.max_gz_angle_deg[mode]
    levels: list[Level] = [_against_lever(curve.largest_angle_deg, limit)]
    in_gaps = _against_lever(curve.gap_angle_deg, limit) in ("caution", "danger")
    if curve.bands or in_gaps or mode in result.left_out or not curve.resolved:
        levels.append("caution")
    if math.isinf(curve.peak):
        levels.append("danger")
    return Check("resonance", gravest(levels), curve.largest_angle_deg, limit, result, mode)


def _random(result: Seakeeping, random: RandomMotions) -> Check:
    def of_mode(mode: str) -> Check:
        largest = max(heading.motions[f"{mode}_deg"].largest for heading in random.headings)
        limit = result.max_gz_angle_deg[mode]
        return Check("random", _against_lever(largest, limit), largest, limit, result, mode)

    def used(check: Check) -> float:
        return (check.value or 0.0) / (1.0 if check.limit is None else max(check.limit, 1e-9))

    return max(map(of_mode, TILTING_MODES), key=used)


def _parametric(name: str, mode: ParametricMode, design: float) -> Check:
    wave = mode.governing_wave
    if mode.damping_ratio == 0 and not mode.stable:
        return Check("parametric_undamped", "danger", 0.0, design, mode, name)
    if wave.height <= wave.steepest:
        worst = mode.critical if mode.critical.height <= mode.critical.steepest else wave
        return Check("parametric", "caution" if mode.stable else "danger", worst.height, design, worst, name)
    level: Level = "ok" if wave.height / wave.steepest >= THIN_MARGIN else "caution"
    return Check("parametric_beyond_reach", level, wave.height, wave.steepest, mode, name)
