"""The assessment of a case, with the checks of all that it rests on."""

import math
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace

from hydro.checks.check import DOUBT, Check, Words, of_kind
from hydro.checks.damping import damping_checks
from hydro.checks.in_motion import in_motion_checks
from hydro.checks.motions import heading_checks
from hydro.checks.plates import plate_checks
from hydro.core.errors import InputError, quietly
from hydro.core.modes import mode_name, mode_words
from hydro.core.wording import listed
from hydro.dynamics.equation import Equation, widest_gap_deg
from hydro.dynamics.natural import RESTORED_MODES
from hydro.dynamics.spectra import WELL_COVERED
from hydro.safety.attempts import adrift
from hydro.safety.events import SEA, WAVE, RandomSea
from hydro.safety.levels import Level
from hydro.safety.models import Model
from hydro.safety.policy import SAME_DEPTH
from hydro.safety.verdict import Assessment, Design, assess
from hydro.statics.body import level_bottom_is_assumed
from hydro.statics.boundaries import BOTTOM, LANDING, WALL


@dataclass(frozen=True, eq=False)
class Review:
    """An assessment, with the checks of what it rests on as its `conditions`."""

    design: Design
    assessment: Assessment
    conditions: tuple[Check, ...]

    def checks(self) -> list[Check]:
        """All its checks but those of the criteria."""
        return [*in_motion_checks(self.assessment), *self.conditions]

    def explaining(self, checks: Iterable[Check]) -> list[Check]:
        """Linear theory only explains a motion that the assessment has judged, and gives no danger."""
        if self.assessment.not_made or not self.assessment.utilisations:
            return list(checks)
        explaining = []
        for check in checks:
            if check.level == "danger" or (check.is_capped and check.level == "caution"):
                check = replace(check, level="caution", is_capped=False, is_outranked=True)
            explaining.append(check)
        return explaining


def review_of(design: Design, *, varies_damping: bool = True) -> Review:
    assessment = assess(design)
    conditions: list[Check] = []
    with quietly():  # the motions have given these warnings already
        if assessment.utilisations:
            conditions += _restrictions(design)
        conditions += _adrift(design) + _over_a_bank(design) + plate_checks(design, assessment)
        if varies_damping:
            conditions += damping_checks(design, assessment)
    return Review(design, _with_caveats(assessment, conditions), tuple(conditions))


def _with_caveats(assessment: Assessment, conditions: list[Check]) -> Assessment:
    """A sea of which too much was left out is not passed, and a clearance to a bank is less sure."""
    seas, banks = of_kind(SeaNotCovered, conditions), of_kind(SlopingBank, conditions)
    if not seas and not banks:
        return assessment
    utilisations = []
    for utilisation in assessment.utilisations:
        if seas and utilisation.event.name == SEA:
            utilisation = replace(utilisation, covered=seas[0].covered)
        if banks and utilisation.kind == BOTTOM:
            utilisation = replace(utilisation, is_over_a_bank=True)
        utilisations.append(utilisation)
    return replace(assessment, utilisations=tuple(utilisations))


def _restrictions(design: Design) -> list[Check]:
    """What the equations of the events hold still, take as given, or leave out."""
    models: dict[str, Model] = {}
    for name, event in design.events.items():
        with suppress(InputError):  # the assessment has given that reason
            model = event.model(design.models)
            if model is not None:
                models[name] = model
    if not models:
        return []
    checks = _held_and_given(design, next(iter(models.values())).equation)
    if WAVE in models:
        checks += heading_checks(widest_gap_deg(models[WAVE].equation))
        # One hull is solved at all the frequencies that it needs. Several bodies keep those that are listed.
        highest = models[WAVE].equation.omega[-1]
        parametric = 4 * math.pi / models[WAVE].period
        if not design.assembly.is_one_hull and highest < parametric:
            checks.append(FewFrequencies("caution", highest, parametric))
    if any(design.events[name].excitation.has_drift for name in models) and isinstance(design.drift, str):
        checks.append(NoDrift("caution", design.drift))
    sea = design.events.get(SEA)
    if isinstance(sea, RandomSea) and SEA in models:
        omega = models[SEA].equation.omega
        covered = sea.spectrum.share_within(omega)
        if covered < WELL_COVERED:
            checks.append(SeaNotCovered("caution", covered, omega[0], omega[-1]))
    return checks


def _held_and_given(design: Design, equation: Equation) -> list[Check]:
    held, given, hides_a_capsize = [], [], False
    for number, part in equation.each_alone().items():
        body, damping = design.assembly.bodies[number].name, part.settings.damping
        held += [mode_name(body, mode) for mode in part.settings.held]
        hides_a_capsize |= any(mode in RESTORED_MODES for mode in part.settings.held)
        if damping.factor:
            given += [mode_name(body, mode) for mode in RESTORED_MODES if mode in damping.given]
    checks: list[Check] = []
    if held:
        checks.append(HeldModes("caution" if hides_a_capsize else "note", held))
    if given:
        checks.append(DampingIsGiven("note", given))
    return checks


@dataclass(frozen=True, eq=False)
class HeldModes(Check):
    modes: list[str]

    usual_rank = DOUBT

    @property
    def in_words(self) -> str:
        return listed([mode_words(mode) for mode in self.modes])

    def words(self) -> Words:
        if self.level == "caution":
            outcome = "may capsize where this one cannot. Run it without `held` too"
        else:
            outcome = "moves otherwise"
        return "Held modes", f"The case holds {self.in_words}. A pontoon that is free {outcome}."

    def clause(self) -> str:
        return f"it is judged with {self.in_words} held, which can hide a capsize"


@dataclass(frozen=True, eq=False)
class DampingIsGiven(Check):
    modes: list[str]

    def words(self) -> Words:
        modes = listed([mode_words(mode) for mode in self.modes])
        return (
            "Viscous damping",
            f"The case gives that of {modes}. The verdict and the limits rest on those values.",
        )


@dataclass(frozen=True, eq=False)
class FewFrequencies(Check):
    """The `highest` solved frequency lies below `parametric`, that of the principal zone (rad/s)."""

    highest: float
    parametric: float

    caution_clause = "short waves were not judged"
    usual_rank = DOUBT

    def words(self) -> Words:
        return "Short waves", (
            f"The frequencies end at {self.highest:.3g} rad/s. Waves of {self.parametric:.3g} rad/s may "
            "start a parametric motion, and are not judged. Give waves.omega up to higher frequencies, or "
            "leave it out."
        )


@dataclass(frozen=True, eq=False)
class NoDrift(Check):
    reason: str

    caution_clause = "the drift force of the waves could not be counted"

    def words(self) -> Words:
        return "Drift force", (
            "The drift force of the waves is left out, so the true tensions may be larger and the clearances "
            f"smaller. {self.reason}"
        )


@dataclass(frozen=True, eq=False)
class SeaNotCovered(Check):
    """Only the share `covered` of the sea's energy lies between `lowest` and `highest` (rad/s)."""

    covered: float
    lowest: float
    highest: float

    caution_clause = "a part of the sea lies outside the solved frequencies"
    usual_rank = DOUBT

    def words(self) -> Words:
        return "Frequencies of the sea", (
            f"The coefficients run from {self.lowest:.3g} to {self.highest:.3g} rad/s, which holds only "
            f"{self.covered:.0%} of the sea's energy. The rest is not judged. Give waves.omega up to higher "
            "frequencies."
        )


@dataclass(frozen=True, eq=False)
class Adrift(Check):
    """Nothing keeps the hull from drifting to a boundary of this kind."""

    boundary: str

    caution_clause = "nothing keeps it from drifting out of its place"

    def words(self) -> Words:
        topic, outcome, what = {
            WALL: ("Drift in the sump", "against a wall", "The clearance to the walls"),
            BOTTOM: ("Drift to the bank", "onto the bank", "The clearance to the bank"),
            LANDING: ("Drift from the gangway", "away from its gangway", "The travel of the gangway"),
        }[self.boundary]
        return topic, (
            "Nothing keeps the hull at its place and its heading, so in time it will drift or turn "
            f"{outcome}. {what} holds only at the given place. Add [[lines]] or a mooring."
        )


def _adrift(design: Design) -> list[Check]:
    """The clearance to walls or a bank is for the given place, which only a hull that is held keeps."""
    checks: list[Check] = []
    for boundary in adrift(design.calm.bodies):
        checks.append(Adrift("caution", boundary.kind, body=design.assembly.bodies[boundary.number].name))
    return checks


@dataclass(frozen=True, eq=False)
class SlopingBank(Check):
    """The water under the hull has this `depth`, and the solve took a level bottom at `solved` (m)."""

    depth: float
    solved: float

    caution_clause = "the waves are solved for another depth than that over the bank"
    usual_rank = DOUBT

    def words(self) -> Words:
        text = level_bottom_is_assumed(self.solved, self.depth)
        if self.level == "caution":
            text += " Run the case with that depth as water.depth too."
        return "Sloping bank", text


def _over_a_bank(design: Design) -> list[Check]:
    """The solver knows only a level bottom, which should lie as deep as the bank does under the hull."""
    checks: list[Check] = []
    solved = design.assembly.domain.water.depth
    for body in design.assembly.moving:
        if body.site.bank is not None:
            level: Level = "note" if body.depth_under >= SAME_DEPTH * solved else "caution"
            checks.append(SlopingBank(level, body.depth_under, solved, body=body.name))
    return checks
