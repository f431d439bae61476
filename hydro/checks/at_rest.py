"""Checks of the hull at rest: its floating position, initial stability, righting lever and lines."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from hydro.checks.check import Check, StillWaterCheck, Words
from hydro.core.modes import mode_words
from hydro.core.wording import listed, significant
from hydro.safety.policy import LEAST_SPARE
from hydro.statics.assembly import Assembly
from hydro.statics.equilibrium import breaks_at_rest
from hydro.statics.hydrostatics import Hydrostatics
from hydro.statics.rest import Equilibrium, LineLoad, equilibrium_of
from hydro.statics.righting import RightingLever, StabilityRange

CANNOT_STAY_UPRIGHT = "it cannot stay upright in still water"

_LEVEL_DEG = 0.05  # a smaller angle would be shown as 0.0°
_SAME_DRAFT = 5e-4  # m; a smaller difference would not show in three decimals


def hydrostatics_checks(result: Hydrostatics) -> list[Check]:
    if result.support:
        return [Supported("note", result), *tank_checks(result.tanks_without_weight)]
    checks: list[Check] = []
    if result.waterplane_area == 0:
        checks.append(Submerged("caution"))
    elif not result.capsized:
        is_under = result.freeboard is not None and result.freeboard < 0
        checks.append(FloatingPosition("danger" if is_under else "note", result))
    if result.gm_transverse is None or result.gm_longitudinal is None:
        return [*checks, NoLoading("note")]
    checks.append(_initial_stability(result, min(result.gm_transverse, result.gm_longitudinal)))
    if result.free_surface_transverse > 0:
        checks.append(FreeSurface("note", result))
    return checks + tank_checks(result.tanks_without_weight)


def body_checks(assembly: Assembly, results: Mapping[str, Hydrostatics]) -> list[Check]:
    """The checks of each body at rest, and of their lines.

    The metacentric height of a body that is joined or tied says nothing by itself. The stability of the whole
    takes its place.
    """
    checks = []
    for number, (name, result) in enumerate(results.items()):
        height_counts = result.capsized or assembly.floats_by_itself(number)
        for check in hydrostatics_checks(result):
            if height_counts or not isinstance(check, InitialStability):
                checks.append(replace(check, body=name))
    if assembly.unstable:
        checks.append(Unstable("danger", assembly.unstable))
    return checks + line_checks(equilibrium_of(assembly))


@dataclass(frozen=True, eq=False)
class Supported(StillWaterCheck):
    result: Hydrostatics

    def words(self) -> Words:
        result = self.result
        text = f"The hull is {result.support} at a draft of {result.draft:.3f} m."
        if self.result.pretension is not None:
            way = "down" if self.result.pretension >= 0 else "up"
            text += f" The tether pulls it {way} with {significant(abs(self.result.pretension) / 1000)} kN."
        return "Support", text


@dataclass(frozen=True, eq=False)
class Submerged(StillWaterCheck):
    def words(self) -> Words:
        return "Floating position", "The hull is fully submerged: it has no waterplane."


@dataclass(frozen=True, eq=False)
class FloatingPosition(StillWaterCheck):
    result: Hydrostatics

    danger_clause = "its deck edge is under water at rest"

    def words(self) -> Words:
        result = self.result
        text = f"The pontoon floats {_attitude(result)}, at a draft of {result.draft:.3f} m"
        if result.mean_draft is not None and result.draft - result.mean_draft >= _SAME_DRAFT:
            text += f" at its lowest point and {result.mean_draft:.3f} m in the middle"
        if result.freeboard is not None:
            text += f", with {freeboard_in_words(result.freeboard)}"
        return "Floating position", f"{text}."


@dataclass(frozen=True, eq=False)
class NoLoading(StillWaterCheck):
    def words(self) -> Words:
        return "Initial stability", "Without a [loading] it is not known."


@dataclass(frozen=True, eq=False)
class InitialStability(StillWaterCheck):
    """The stability upright. `gm` is the lesser of the two metacentric heights (m)."""

    result: Hydrostatics
    gm: float

    danger_clause = CANNOT_STAY_UPRIGHT
    caution_clause = "its metacentric height is very small"
    is_fundamental = True

    def words(self) -> Words:
        result = self.result
        across, along = result.gm_transverse, result.gm_longitudinal
        text = f"The metacentric height is {across:.3f} m across and {along:.3f} m along"
        if result.capsized:
            cause = "negative" if self.gm < 0 else "too small for the off-centre load"
            text += f", which is {cause}. The pontoon capsizes in still water, and lies {_attitude(result)}"
        elif self.level == "danger":
            text += ". It is negative, so the pontoon cannot stay upright"
            if result.heel_deg or result.trim_deg:
                text += f": it lolls {_attitude(result)}"
            else:
                text += "; its angle of loll is not known"
        elif self.level == "caution":
            text += (
                ". That is under 5 % of the metacentric radius, so a small error in the weights could use it "
                "up"
            )
        return "Initial stability", f"{text}."


def _initial_stability(result: Hydrostatics, gm: float) -> InitialStability:
    if result.capsized or gm < 0:
        return InitialStability("danger", result, gm)
    # GM is the small difference of BM and BG, so it is their size that an error in either is measured by.
    radius = result.bm_transverse if gm == result.gm_transverse else result.bm_longitudinal
    return InitialStability("caution" if gm < LEAST_SPARE * radius else "ok", result, gm)


@dataclass(frozen=True, eq=False)
class FreeSurface(StillWaterCheck):
    result: Hydrostatics

    def words(self) -> Words:
        return "Free surface", (
            f"The liquid in the tanks costs {self.result.free_surface_transverse:.2g} m of metacentric "
            f"height across and {self.result.free_surface_longitudinal:.2g} m along. The figures include "
            "that loss."
        )


@dataclass(frozen=True, eq=False)
class TanksWithoutWeight(StillWaterCheck):
    """Tanks that have no position. `masses` are those of the liquid in each (kg)."""

    masses: Mapping[str, float]

    def words(self) -> Words:
        tanks = listed([f"{name!r} ({significant(mass, 4)} kg)" for name, mass in self.masses.items()])
        return "Weight of the liquid", (
            f"The liquid in {tanks} is not added to the mass, so the loading must already count it. To have "
            "it added, give the tank a position."
        )


def tank_checks(without_weight: Mapping[str, float]) -> list[Check]:
    if not without_weight:
        return []
    return [TanksWithoutWeight("note", without_weight)]


@dataclass(frozen=True, eq=False)
class Unstable(StillWaterCheck):
    """A motion grows in still water. `mode` is the one that leads it."""

    mode: str

    danger_clause = "its position of rest is unstable"
    is_fundamental = True

    def words(self) -> Words:
        return "Stability at rest", (
            f"The position of rest is unstable, mostly in {mode_words(self.mode)}. The least push starts a "
            "loll or a capsize. Lower the weights, or stiffen the joints or the mooring."
        )


@dataclass(frozen=True, eq=False)
class LineAtRest(StillWaterCheck):
    name: str
    line: LineLoad

    danger_clause = "a line breaks at rest"

    def words(self) -> Words:
        name, line = self.name, self.line
        if line.share is not None and line.share >= 1:
            return "Lines at rest", breaks_at_rest(name, line.share)
        tension = significant(line.tension / 1000, 3)
        text = f"At rest the most loaded line is {name!r}, with {tension} kN at the hull."
        if line.share is not None:
            text += f" Its largest tension is {significant(100 * line.share, 3)} % of its breaking load."
        return "Lines at rest", text


def line_checks(rest: Equilibrium) -> list[Check]:
    """The check of the line that is nearest to breaking, or else of the tightest."""
    if not rest.lines:
        return []

    def load(name: str) -> tuple[float, float]:
        return round(rest.lines[name].share or 0, 9), round(rest.lines[name].tension, 6)

    name = max(rest.lines, key=load)
    line = rest.lines[name]
    return [LineAtRest("danger" if (line.share or 0) >= 1 else "note", name, line)]


@dataclass(frozen=True, eq=False)
class RangeOfStability(StillWaterCheck):
    result: RightingLever

    danger_clause = CANNOT_STAY_UPRIGHT
    is_fundamental = True

    def words(self) -> Words:
        result, weaker = self.result, _weaker_side(self.result)
        topic = "Righting lever" if result.axis == "roll" else "Righting lever in pitch"
        if weaker.vanishing_angle_deg is None:
            return topic, "There is no range of stability: the pontoon capsizes by itself."
        start = "The" if weaker is result and not result.equilibrium_deg else "On the weaker side the"
        text = (
            f"{start} righting lever peaks at {weaker.max_gz:.3f} m at {weaker.max_gz_angle_deg:.1f}° and "
            f"vanishes at {weaker.vanishing_angle_deg:.1f}°."
        )
        if weaker.deck_edge_angle_deg == weaker.equilibrium_deg:
            text += " The deck edge is under water at rest."
        elif weaker.deck_edge_angle_deg is not None:
            text += f" The deck edge goes under at {weaker.deck_edge_angle_deg:.1f}°."
        if result.gm < 0:
            text += (
                f" The metacentric height is negative: the angle of loll is {weaker.equilibrium_deg:.1f}°."
            )
        return topic, text


def righting_lever_checks(result: RightingLever) -> list[Check]:
    is_lost = _weaker_side(result).vanishing_angle_deg is None or result.gm < 0
    return [RangeOfStability("danger" if is_lost else "note", result)]


def _weaker_side(result: RightingLever) -> StabilityRange:
    return min(result, result.negative_side, key=lambda side: round(side.area, 9))


def _attitude(result: Hydrostatics) -> str:
    parts = []
    for name, angle in (("heel", result.heel_deg), ("trim", result.trim_deg)):
        if abs(angle) >= _LEVEL_DEG:
            parts.append(f"{abs(angle):.1f}° of {name}")
    if not parts:
        return "level"
    return f"with {' and '.join(parts)}"


def freeboard_in_words(freeboard: float) -> str:
    if freeboard >= 0:
        return f"{freeboard:.3f} m of freeboard"
    return f"the deck edge {-freeboard:.3f} m under water"
